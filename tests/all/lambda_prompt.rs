//! Tests the interactive prompt of `oatc lambda`, and what else it does only on a terminal.

use std::io::{Read, Write};
use std::process::{Child, Stdio};

use crate::skipped::{has, is_linux};
use crate::support::Folder;

const PROMPT: &str = "λ> ";
/// It never ends, and no term on its way comes back.
const COUNTS_UP: &str = r"(\f. f f 0) (\f n. f f (n + 1))";

struct Terminal(Child);

impl Terminal {
    fn open(folder: &Folder, arguments: &str) -> Option<Self> {
        if !has("script") || !is_linux() {
            return None;
        }
        // Inside the terminal, `timeout` would get each Ctrl-C too, and pass on a second one.
        let mut command = folder.command("timeout");
        command
            .args([
                "100",
                "script",
                "-qec",
                &format!("exec \"$OATC\" lambda {arguments}"),
                "/dev/null",
            ])
            .env("TERM", "xterm")
            .env("NO_COLOR", "1")
            .env("HOME", folder.path(""))
            .env("OATC_CACHE_DIR", folder.path("cache"));
        Some(Self(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()))
    }

    /// Types, and then waits for each text in turn. It gives all that appeared.
    #[track_caller]
    fn press(&mut self, keys: &str, awaited: &[&str]) -> String {
        self.0.stdin.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
        let mut screen = String::new();
        for text in awaited {
            let mut seen = Vec::new();
            let mut byte = [0];
            while !seen.ends_with(text.as_bytes()) {
                let read = self.0.stdout.as_mut().unwrap().read_exact(&mut byte);
                assert!(read.is_ok(), "no `{text}` in {}", String::from_utf8_lossy(&seen));
                seen.extend(byte);
            }
            screen += &String::from_utf8_lossy(&seen);
        }
        screen
    }

    /// Enters a line, whose answer must have `expected` in it.
    #[track_caller]
    fn answers(&mut self, line: &str, expected: &str) {
        self.press(&format!("{line}\r"), &["\n"]);
        let answer = self.press("", &[PROMPT]).replace('\r', "");
        assert!(answer.contains(expected), "no `{expected}` in {answer}");
    }

    fn leave(mut self) {
        self.press("\x04", &[]);
        assert!(self.0.wait().unwrap().success());
    }
}

fn at_prompt(folder: &Folder, flags: &str) -> Option<Terminal> {
    let mut terminal = Terminal::open(folder, flags)?;
    terminal.press("", &[PROMPT]);
    Some(terminal)
}

#[test]
fn ctrl_c_returns_to_the_prompt() {
    // The first term's result shows that the terminal is out of the editor's hands.
    let folder = Folder::with("t.lam", format!("1000 + 1\n{COUNTS_UP}"));
    let Some(mut terminal) = at_prompt(&folder, "--strategy=cbv --fuel 999999999999") else {
        return;
    };
    terminal.press("n = (20 +\r", &[".. "]);
    terminal.press("1)\r", &["\n", PROMPT]);
    terminal.press(":load t.lam\r", &["1001"]);
    terminal.press("\x03", &["interrupted", PROMPT]);
    terminal.answers("n + n", "42");
    terminal.answers("\x1b[A", "42");
    terminal.leave();
    assert!(folder.read("cache/lambda-history").contains("n + n"));
}

#[test]
fn settings_add_up() {
    let folder = Folder::new();
    let Some(mut terminal) = at_prompt(&folder, "") else { return };
    terminal.answers(r"(\x y. y x) (\z. z)", "λy. y (λz. z)\n");
    terminal.answers(":set --strategy=cbv --trace", "--trace");
    terminal.answers(":set --count", "--strategy=cbv --print=book --trace --count\n");
    terminal.answers(":set --nonsense", "error");
    terminal.answers(":set", "--strategy=cbv --print=book --trace --count\n");
    terminal.answers(r"(\x. x) 1", "[(λx. x) 1]");
    terminal.answers(":unset --trace", "--strategy=cbv --print=book --count\n");
    terminal.answers(":strategy cbn", "`:set --strategy=cbn`");
    terminal.answers("help", "`:help`");
    terminal.answers("exit", "`:quit`");
    terminal.leave();
}

#[test]
fn definitions_are_kept_listed_and_completed() {
    let folder = Folder::with("my terms.lam", "loaded = 6 * 7");
    let Some(mut terminal) = at_prompt(&folder, "") else { return };
    terminal.press("let tru = \\a b. b\r", &["\n", PROMPT]);
    terminal.answers(":prelude", "you keep your own `tru`");
    terminal.answers("tru p q", "q\n");
    terminal.answers(":defs", "tru = λa. λb. b\n");
    terminal.answers(":equal plus one one = two", "beta-equivalent");
    terminal.answers(":equal one = two", "different");
    terminal.press(":load \"~/my terms.lam\"\r", &["\n", PROMPT]);
    terminal.answers("loa\t", "42");
    terminal.answers(":load", "takes a file");
    terminal.leave();
}

#[test]
fn the_user_chooses_each_redex() {
    let folder = Folder::new();
    let Some(mut terminal) = at_prompt(&folder, "") else { return };
    let choices = ["1: [(λx. x x) ((λy. y) z)]", "2: (λx. x x) [(λy. y) z]", "step> "];
    terminal.press(":step (\\x. x x) ((\\y. y) z)\r", &choices);
    terminal.press("3\r", &["there is no redex 3", "step> "]);
    terminal.press("1\r", &["-> (λy. y) z ((λy. y) z)", "step> "]);
    terminal.press("u\r", &choices);
    terminal.press("2\r", &["-> (λx. x x) z", "step> "]);
    terminal.answers("", "This is a normal form: z z");
    terminal.leave();
}

#[test]
fn a_long_trace_is_cut_short_on_a_terminal() {
    let folder = Folder::with("t.lam", "equal (times ten ten) (power ten two) yes no");
    let Some(mut terminal) = Terminal::open(&folder, "t.lam --prelude --print=book --trace") else {
        return;
    };
    let screen = terminal.press("", &["--fuel", "\nyes\r\n"]);
    assert!(screen.lines().count() < 110, "{screen}");
    assert!(terminal.0.wait().unwrap().success());
}
