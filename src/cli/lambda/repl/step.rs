//! Runs the dialogue of `:step`, which lists the redexes and asks which one to contract.

use std::io;

use rustyline::error::ReadlineError;

use super::Repl;
use crate::base::source::Source;
use crate::cli::{print, tell};
use crate::host::files::failure;
use crate::lambda::session::Walk;

const HELP: &str =
    "Type a redex's number, or Enter for the first. `u` takes a step back, and `q` stops.\n";

impl Repl {
    pub fn step(&mut self, text: &str) -> io::Result<()> {
        if !text.is_empty() {
            self.last_term = Some(text.to_owned());
        }
        let Some(text) = self.last_term.clone() else {
            return failure("`:step` takes a term, as in `:step (\\x. x) y`");
        };
        let (Some(read), _) = self.runner.read_term(&Source::new("<input>", text)) else {
            return Ok(());
        };
        let mut walk = Walk::new(&mut self.runner.session, read).or_else(failure)?;
        if !walk.is_over() {
            tell(HELP);
        }
        print(walk.term() + &walk.choices())?;
        while !walk.is_over() {
            let line = match self.editor.readline("step> ") {
                Ok(line) => line,
                Err(ReadlineError::Interrupted | ReadlineError::Eof) => break,
                Err(error) => return Err(io::Error::other(error)),
            };
            let answer = line.trim().trim_start_matches(':');
            let shown = match answer.strip_prefix("step").unwrap_or(answer).trim() {
                "q" | "quit" => break,
                "u" | "undo" => walk.undo(),
                "" => walk.step(1),
                other if let Ok(number) = other.parse() => walk.step(number),
                _ => {
                    tell(HELP);
                    continue;
                }
            };
            match shown {
                Ok(lines) => _ = print(lines + &walk.choices())?,
                Err(message) => tell(format!("error: {message}\n")),
            }
        }
        Ok(())
    }
}
