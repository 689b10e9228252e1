//! Implements `oatc lambda`. It evaluates the terms of files or of `-e`, or checks `chains` of steps,
//! or else starts the `repl`.

mod chains;
mod evaluate;
mod manner;
mod repl;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;

use super::Exit;
use super::check::Messages;
use crate::base::source::Source;
use crate::host::files::{self, failure};
use crate::lambda::print::Notation;
use crate::lambda::session::Session;
use chains::Checking;
use evaluate::Runner;
use manner::Manner;

#[derive(Args)]
pub struct Lambda {
    /// Files of terms and definitions, or `-` for standard input. With no file and no -e, oatc
    /// starts an interactive prompt
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A term to evaluate. It may use the definitions in FILE
    #[arg(short = 'e', value_name = "TERM", allow_hyphen_values = true)]
    terms: Vec<String>,
    /// Say whether two terms are alpha-equivalent, beta-equivalent or different
    #[arg(long, num_args = 2, value_names = ["A", "B"], conflicts_with = "terms")]
    equal: Option<Vec<String>>,
    /// Define Church booleans, pairs, lists and numerals, Y, fix and omega
    #[arg(long)]
    prelude: bool,
    #[command(flatten)]
    manner: Manner,
    #[command(flatten)]
    checking: Checking,
    #[command(flatten)]
    messages: Messages,
}

impl Lambda {
    pub fn run(mut self) -> io::Result<Exit> {
        if self.checking.check {
            return self.checking.run(&self.files, &self.manner, self.messages);
        }
        let has_input = !self.files.is_empty() || !self.terms.is_empty() || self.equal.is_some();
        let is_interactive = !has_input && io::stdin().is_terminal();
        let notation = if is_interactive { repl::NOTATION } else { Notation::Named };
        let session = Session::new(self.manner.settings(notation)?);
        let mut runner = Runner { session, messages: self.messages, last_term: None };
        if self.prelude {
            runner.session.load_prelude();
        }
        if is_interactive {
            return repl::run(runner, self.manner);
        }
        self.files.extend((!has_input).then(|| "-".into()));
        let mut status = Exit::DONE;
        for path in &self.files {
            status = status.max(runner.run(&read(path)?)?);
        }
        for term in &self.terms {
            status = status.max(runner.run_argument(term)?);
        }
        runner.write_document()?;
        match self.equal.as_deref() {
            Some([first, second]) => Ok(status.max(runner.compare([first, second])?)),
            _ => Ok(status),
        }
    }
}

/// What is given as a file may well have been meant as a term.
fn read(path: &Path) -> io::Result<Source> {
    files::read_source(path).or_else(|error| {
        if path.exists() || !path.to_string_lossy().contains(['\\', 'λ', '(', ' ']) {
            return Err(error);
        }
        failure(format!("{}\nhelp: to evaluate a term, put `-e` before it", files::reason(&error)))
    })
}
