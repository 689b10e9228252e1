//! Tells a compiler that has crashed from one that has refused a program, and says why what it wrote
//! for `{exe}` cannot run.

use std::fs::File;
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::LazyLock;

use regex_lite::Regex;

use crate::base::source::shorten;
use crate::host::pattern::pattern;
use crate::host::process::Ending;

/// A shell adds this to the number of the signal that ended a command.
const SHELL_SIGNAL_BASE: i32 = 128;

/// How the compiler itself ended, if a script around it may have ended in this way for it.
pub fn through_a_shell(ending: Ending) -> Ending {
    match ending {
        Ending::Exit(status) if (1..32).contains(&(status - SHELL_SIGNAL_BASE)) => {
            Ending::Signal(status - SHELL_SIGNAL_BASE)
        }
        _ => ending,
    }
}

/// The exception that ended a compiler in OCaml, Java, Python or Rust. The courses report errors in a
/// program by exceptions too, and those are no crashes.
pub fn uncaught_exception(output: &str) -> Option<String> {
    static PATTERNS: LazyLock<[Regex; 2]> = LazyLock::new(|| {
        let uncaught = concat!(
            r#"Fatal error: exception (.+)|Exception in thread "[^"]*" (.+)|"#,
            r"Traceback \(most recent call last\):\n(?: .*\n)*(.+)|panicked at .*\n(.+)"
        );
        let about_the_program = r"(?i)^[^(:]*(type_?error|pars|lex|syntax)|(parse|syntax) error";
        [uncaught, about_the_program].map(pattern)
    });
    let [uncaught, about_the_program] = &*PATTERNS;
    let exception = uncaught.captures(output)?.iter().skip(1).flatten().next()?.as_str();
    let is_pythons_own = exception.starts_with("TypeError: ");
    (is_pythons_own || !about_the_program.is_match(exception))
        .then(|| shorten(exception.trim(), 160))
}

/// What the file at `path` is, if it is plainly nothing that can be run.
pub fn why_not_executable(path: &Path) -> Option<&'static str> {
    let file = File::open(path).ok()?;
    let may_run = file.metadata().ok()?.permissions().mode() & 0o111 != 0;
    let mut start = Vec::new();
    file.take(1 << 16).read_to_end(&mut start).ok()?;
    let has_line = |word: &str| {
        let mut lines = start.split(|&byte| byte == b'\n');
        lines.any(|line| line.trim_ascii_start().starts_with(word.as_bytes()))
    };
    Some(match &start[..] {
        [] => "it is empty",
        [0x7f, b'E', b'L', b'F', ..] if start.get(16) == Some(&1) => OBJECT,
        [0xcf, 0xfa, 0xed, 0xfe, ..] if start.get(12) == Some(&1) => OBJECT,
        [0xcf, 0xfa, 0xed, 0xfe, ..] if !cfg!(target_os = "macos") => "it is made for macOS",
        [b'M', b'Z', ..] => "it is made for Windows",
        _ if start.starts_with(b"#!") || start.contains(&0) => {
            return (!may_run).then_some(NOT_PERMITTED);
        }
        _ if has_line("define ") => "it is LLVM IR, so write {ll} in the place of {exe}",
        _ if has_line(".text") || has_line(".globl") => {
            "it is assembly, so write {asm} in the place of {exe}"
        }
        _ => return (!may_run).then_some(NOT_PERMITTED),
    })
}

const OBJECT: &str = "it is an object file, which has still to be linked";
const NOT_PERMITTED: &str = "it lacks the permission to run, which `chmod +x` gives";
