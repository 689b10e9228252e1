//! Evaluates the terms of one source, and prints their results, warnings and errors. Files, `-e` and
//! the REPL all come through here.

use std::io::{self, BufWriter, Write};

use crate::base::derivation::latex;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};
use crate::cli::check::Messages;
use crate::cli::{Exit, print, tell};
use crate::compiler::syntax::limits;
use crate::lambda::read::{Read, Reading};
use crate::lambda::session::{Session, no_term};

pub struct Runner {
    pub session: Session,
    pub messages: Messages,
    /// Where the last term was in the source that ran last, if it had one.
    pub last_term: Option<Span>,
}

impl Runner {
    fn reject(&self, source: &Source, error: &Diagnostic) -> Exit {
        self.messages.show(source, error);
        Exit::REJECTED
    }

    fn warn(&self, source: &Source, warnings: &[Diagnostic]) -> Exit {
        self.messages.status(source, warnings)
    }

    /// Runs every item, whether or not those before it fail.
    pub fn run(&mut self, source: &Source) -> io::Result<Exit> {
        self.last_term = None;
        if let Some(error) = limits::check_size(source) {
            return Ok(self.reject(source, &error));
        }
        let mut status = Exit::DONE;
        let mut out = BufWriter::new(io::stdout().lock());
        let mut script = self.session.script(source);
        while let Some(Reading { warnings, term }) = self.session.read(&mut script) {
            status = status.max(match term {
                Ok(Some(read)) => self.evaluate(source, read, warnings, &mut out)?,
                Ok(None) => self.warn(source, &warnings),
                Err(error) => self.reject(source, &error),
            });
        }
        Ok(status)
    }

    /// A file may be empty, but an empty `-e` is a mistake.
    pub fn run_argument(&mut self, text: &str) -> io::Result<Exit> {
        let source = Source::new("<term>", text);
        if self.session.script(&source).is_empty() {
            Ok(self.reject(&source, &no_term()))
        } else {
            self.run(&source)
        }
    }

    fn evaluate(
        &mut self,
        source: &Source,
        read: Read,
        mut warnings: Vec<Diagnostic>,
        out: &mut dyn Write,
    ) -> io::Result<Exit> {
        self.last_term = Some(read.span);
        // If a free variable is about to be an error, the warning about it becomes part of that.
        let refused = self.session.refused_variable(read);
        let cause = warnings.extract_if(.., |warning| Some(warning.span()) == refused).next();
        let status = self.warn(source, &warnings);
        let report = self.session.run(read, out)?;
        out.flush()?;
        if let Some(steps) = report.steps {
            tell(format!("steps: {steps}\n"));
        }
        let Some(mut error) = report.error else { return Ok(status) };
        if let Some(cause) = cause {
            error.notes.insert(0, cause.message);
            error.helps.extend(cause.helps);
        }
        Ok(self.reject(source, &error))
    }

    /// Reads a source that must be just one term. The status is for its warnings, or its error.
    pub fn read_term(&mut self, source: &Source) -> (Option<Read>, Exit) {
        match self.session.read_term(source) {
            (warnings, Ok(read)) => (Some(read), self.warn(source, &warnings)),
            (_, Err(error)) => (None, self.reject(source, &error)),
        }
    }

    pub fn compare(&mut self, texts: [&str; 2]) -> io::Result<Exit> {
        let sources =
            [("<A>", texts[0]), ("<B>", texts[1])].map(|(name, text)| Source::new(name, text));
        let (Some(first), status) = self.read_term(&sources[0]) else { return Ok(Exit::REJECTED) };
        let (Some(second), other) = self.read_term(&sources[1]) else { return Ok(Exit::REJECTED) };
        match self.session.compare([first, second]) {
            Ok(verdict) => print(format!("{verdict}\n")).map(|_| status.max(other)),
            Err((side, error)) => Ok(self.reject(&sources[side], &error)),
        }
    }

    pub fn write_document(&mut self) -> io::Result<()> {
        let trees = std::mem::take(&mut self.session.derivations);
        if trees.is_empty() { Ok(()) } else { print(latex::document(&trees)).map(drop) }
    }
}
