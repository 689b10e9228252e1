//! Implements `oatc lambda`. It evaluates the terms of a file or of `-e`, or else starts the `repl`.

mod evaluate;
mod manner;
mod repl;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;

use super::check::Messages;
use super::{Exit, print};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Source, Span};
use crate::host::files;
use crate::lambda::lexer;
use crate::lambda::session::Session;
use evaluate::{reject, run_source, write_document};
use manner::Manner;

#[derive(Args)]
pub struct Lambda {
    /// A file of terms and definitions, or `-` for standard input. With no file and no -e, oatc
    /// starts an interactive prompt
    file: Option<PathBuf>,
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
    messages: Messages,
}

impl Lambda {
    pub fn run(self) -> io::Result<Exit> {
        let mut session = Session::new(self.manner.settings()?);
        if self.prelude {
            session.load_prelude();
        }
        let has_input = self.file.is_some() || !self.terms.is_empty() || self.equal.is_some();
        if !has_input && io::stdin().is_terminal() {
            return repl::run(session, self.messages);
        }
        let mut status = Exit::DONE;
        let path = if has_input { self.file.as_deref() } else { Some(Path::new("-")) };
        if let Some(path) = path {
            status = run_source(&mut session, &files::read_source(path)?, self.messages)?;
        }
        for term in &self.terms {
            let source = Source::new("<term>", term.as_str());
            // A file may be empty, but an empty `-e` is a mistake.
            status = status.max(if lexer::items(source.text()).is_empty() {
                reject(&source, no_term(), self.messages)
            } else {
                run_source(&mut session, &source, self.messages)?
            });
        }
        write_document(&mut session)?;
        match self.equal.as_deref() {
            Some([first, second]) => {
                Ok(status.max(compare(&mut session, [first, second], self.messages)?))
            }
            _ => Ok(status),
        }
    }
}

fn no_term() -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::NotATerm, Span::at(0), "expected one term"))
}

fn compare(session: &mut Session, texts: [&String; 2], messages: Messages) -> io::Result<Exit> {
    let sources =
        [("<A>", texts[0]), ("<B>", texts[1])].map(|(name, text)| Source::new(name, text.as_str()));
    let mut read = |side: usize| match &lexer::items(sources[side].text())[..] {
        [item] => session
            .read(&sources[side], item)
            .and_then(|term| term.ok_or_else(no_term))
            .map_err(|error| (side, error)),
        _ => Err((side, no_term())),
    };
    let both = read(0).and_then(|first| Ok([first, read(1)?]));
    match both.and_then(|both| session.compare(both)) {
        Ok(verdict) => print(format!("{verdict}\n")),
        Err((side, error)) => Ok(reject(&sources[side], error, messages)),
    }
}
