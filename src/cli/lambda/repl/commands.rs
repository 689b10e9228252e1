//! Obeys one entry at the prompt, which is a command such as `:load`, or else terms and definitions.

use std::io;
use std::path::PathBuf;

use super::{Repl, set};
use crate::base::diagnostic::{listed, suggest};
use crate::base::source::{Source, to_text};
use crate::cli::{print, tell};
use crate::host::files::{self, failure};
use crate::lambda::read::two_terms;
use crate::lambda::session::PRELUDE;

/// Each command, what follows it, and its line of help.
pub const COMMANDS: [(&str, &str, &str); 9] = [
    (":step", "TERM", "reduce a term, or else the last one, by choosing each redex"),
    (":equal", "A = B", "say whether two terms are equivalent"),
    (":set", "FLAGS", "add flags, as in `:set --strategy=cbv --trace`; alone, show those in force"),
    (":unset", "FLAGS", "drop flags, as in `:unset --trace`; alone, drop them all"),
    (":defs", "", "list the definitions"),
    (":load", "FILE", "run a file"),
    (":prelude", "", "load the prelude, and show it"),
    (":help", "", "show this"),
    (":quit", "", "leave, as Ctrl-D does"),
];

fn help() -> String {
    let lines = COMMANDS
        .map(|(name, operand, help)| format!("  {:<14}{help}\n", format!("{name} {operand}")));
    format!(
        "Type a term, or a definition such as `id = \\x. x`.\n{}Tab completes a name, and Ctrl-C stops an evaluation.\n",
        lines.concat()
    )
}

impl Repl {
    pub fn obey(&mut self, text: &str) -> io::Result<()> {
        let (command, rest) =
            text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
        let rest = rest.trim();
        let is_free_word =
            rest.is_empty() && !self.runner.session.defined_names().any(|name| name == command);
        match command {
            ":help" | ":h" | ":?" => print(help()).map(drop),
            ":step" => self.step(rest),
            ":equal" => self.equal(rest),
            ":set" => self.set(rest),
            ":unset" => self.unset(rest),
            ":defs" => self.list_definitions(),
            ":load" => self.run(&files::read_source(&path(rest)?)?),
            ":prelude" => self.load_prelude(),
            _ if command.starts_with(':') => failure(unknown(command, rest)),
            "help" | "?" if is_free_word => failure("commands start with a colon, so type `:help`"),
            "quit" | "exit" if is_free_word => {
                failure("commands start with a colon, so type `:quit`")
            }
            _ => self.run(&Source::new("<input>", text)),
        }
    }

    fn run(&mut self, source: &Source) -> io::Result<()> {
        self.runner.run(source)?;
        if let Some(span) = self.runner.last_term {
            self.last_term = Some(to_text(source.bytes(span)));
        }
        Ok(())
    }

    fn equal(&mut self, text: &str) -> io::Result<()> {
        let quoted = text.chars().next().filter(|c| matches!(c, '\'' | '"')).and_then(|quote| {
            let (first, second) =
                text[1..].strip_suffix(quote)?.split_once(&format!("{quote} {quote}"))?;
            Some([first, second])
        });
        match quoted.or_else(|| two_terms(text, self.runner.session.settings.variables)) {
            Some(both) => self.runner.compare(both).map(drop),
            None => failure("`:equal` takes two terms, as in `:equal id id = \\x. x`"),
        }
    }

    fn list_definitions(&mut self) -> io::Result<()> {
        let lines = self.runner.session.definitions();
        if lines.is_empty() {
            tell("Nothing is defined yet. `:prelude` defines the usual names.\n");
        }
        print(lines.into_iter().map(|line| line + "\n").collect::<String>()).map(drop)
    }

    fn load_prelude(&mut self) -> io::Result<()> {
        let kept = self.runner.session.load_prelude();
        print(PRELUDE)?;
        let kept: Vec<String> = kept.iter().map(|name| format!("`{name}`")).collect();
        if !kept.is_empty() {
            tell(format!(
                "note: you keep your own {}; the prelude's other definitions use the prelude's\n",
                listed(&kept, "and")
            ));
        }
        Ok(())
    }
}

/// There is no shell to take off the quotes, or to expand `~`.
fn path(text: &str) -> io::Result<PathBuf> {
    let unquoted =
        ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    let name = unquoted.map_or_else(|| text.replace("\\ ", " "), str::to_owned);
    match (name.strip_prefix("~/"), std::env::home_dir()) {
        _ if name.is_empty() => failure("`:load` takes a file, as in `:load terms.lam`"),
        (Some(inside), Some(home)) => Ok(home.join(inside)),
        _ => Ok(name.into()),
    }
}

fn unknown(command: &str, rest: &str) -> String {
    let flag = format!("--{}", &command[1..]);
    let advice = if set::flag_names().contains(&flag) {
        let value = if rest.is_empty() { String::new() } else { format!("={rest}") };
        format!("try `:set {flag}{value}`")
    } else {
        suggest::did_you_mean(command, COMMANDS.map(|(name, ..)| name))
            .unwrap_or_else(|| "try `:help`".to_owned())
    };
    format!("there is no command `{command}`; {advice}")
}
