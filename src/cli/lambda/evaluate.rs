//! Evaluates the terms of one source, and prints their results and errors. Files, `-e` and the
//! REPL all come through here.

use std::io::{self, BufWriter, Write};

use crate::base::derivation::latex;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::cli::check::Messages;
use crate::cli::{Exit, print, tell};
use crate::compiler::syntax::limits;
use crate::lambda::lexer;
use crate::lambda::session::Session;

pub fn reject(source: &Source, error: Box<Diagnostic>, messages: Messages) -> Exit {
    messages.show(source, &error);
    Exit::REJECTED
}

/// Runs every item, whether or not those before it fail.
pub fn run_source(session: &mut Session, source: &Source, messages: Messages) -> io::Result<Exit> {
    if let Some(error) = limits::check_size(source) {
        return Ok(reject(source, Box::new(error), messages));
    }
    let mut status = Exit::DONE;
    let mut out = BufWriter::new(io::stdout().lock());
    for item in lexer::items(source.text()) {
        let report = session.run(source, &item, &mut out)?;
        out.flush()?;
        if let Some(steps) = report.steps {
            tell(format!("steps: {steps}\n"));
        }
        if let Some(error) = report.error {
            status = reject(source, error, messages);
        }
    }
    Ok(status)
}

pub fn write_document(session: &mut Session) -> io::Result<()> {
    let trees = std::mem::take(&mut session.derivations);
    if trees.is_empty() { Ok(()) } else { print(latex::document(&trees)).map(drop) }
}
