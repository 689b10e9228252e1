//! `oatc lambda`, apart from its REPL.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::check::Messages;
use super::explain::Drawing;
use super::{Status, print, repl, tell};
use crate::base::derivation::latex;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Source, Span};
use crate::compiler::syntax::limits;
use crate::host::files::{self, failure};
use crate::lambda::print::Notation;
use crate::lambda::session::{Encoding, Session, Settings};
use crate::lambda::{Strategy, lexer};

#[derive(Args)]
pub struct Lambda {
    /// Terms and definitions; `-` is standard input [default: with no -e either, a REPL]
    file: Option<PathBuf>,
    /// A term to evaluate, after those of FILE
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

/// The flags that `:set` takes in the REPL.
#[derive(Args, Clone)]
pub struct Manner {
    /// How to evaluate [default: normal; with --derivation or --closures, cbv]
    #[arg(long)]
    strategy: Option<Strategy>,
    /// Print each step, with its redex in brackets
    #[arg(long)]
    trace: bool,
    /// Write the number of beta steps to standard error
    #[arg(long)]
    count: bool,
    /// Print the scope-checking and big-step trees, for cbv and cbn
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    derivation: Option<Format>,
    /// The format of the trees
    #[arg(long, requires = "derivation")]
    format: Option<Format>,
    /// Evaluate with environments, and show them
    #[arg(long)]
    closures: bool,
    /// How to write terms
    #[arg(long, value_enum, default_value_t, value_name = "NOTATION")]
    print: Notation,
    /// Print each term's free variables, and evaluate nothing
    #[arg(long)]
    free_vars: bool,
    /// Read the result back as a number or a truth value
    #[arg(long, value_name = "TYPE")]
    decode: Option<Encoding>,
    /// Give up after N beta steps [default: 100000000; for applicative 10000000; with --trace 10000]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// Give up on a term of more than N nodes
    #[arg(long, value_name = "N", default_value_t = 25_000_000, value_parser = clap::value_parser!(u32).range(1..=1_000_000_000))]
    max_size: u32,
    #[command(flatten)]
    drawing: Drawing,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Latex,
}

impl Manner {
    pub fn settings(&self) -> io::Result<Settings> {
        let derives = self.derivation.is_some();
        let strategy = self.strategy.unwrap_or(if derives || self.closures {
            Strategy::Cbv
        } else {
            Strategy::Normal
        });
        let is_latex = [self.derivation, self.format].contains(&Some(Format::Latex));
        match strategy {
            _ if is_latex && self.trace => {
                return failure("a LaTeX document has no place for `--trace`");
            }
            Strategy::Cbv | Strategy::Cbn => {}
            _ if derives => return failure("`--derivation` is for `--strategy=cbv` and `cbn`"),
            Strategy::Need => {}
            _ if self.closures => {
                return failure("`--closures` is for `--strategy=cbv`, `cbn` and `need`");
            }
            _ => {}
        }
        let fuel = match strategy {
            _ if self.trace => 10_000,
            Strategy::Applicative => 10_000_000,
            _ => 100_000_000,
        };
        Ok(Settings {
            strategy,
            notation: self.print,
            traces: self.trace,
            counts: self.count,
            derives,
            style: (!is_latex).then(|| self.drawing.style()),
            shows_closures: self.closures,
            lists_free_variables: self.free_vars,
            decoding: self.decode,
            fuel: self.fuel.unwrap_or(fuel),
            max_size: self.max_size as usize,
        })
    }
}

impl Lambda {
    pub fn run(self) -> io::Result<Status> {
        let mut session = Session::new(self.manner.settings()?);
        if self.prelude {
            session.load_prelude();
        }
        let has_input = self.file.is_some() || !self.terms.is_empty() || self.equal.is_some();
        if !has_input && io::stdin().is_terminal() {
            return repl::run(session, self.messages);
        }
        let file = self
            .file
            .as_deref()
            .or((!has_input).then_some(Path::new("-")))
            .map(files::read_source)
            .transpose()?;
        let mut status = Status::DONE;
        for source in file
            .into_iter()
            .chain(self.terms.iter().map(|term| Source::new("<term>", term.as_str())))
        {
            status = status.max(match (source.name(), lexer::items(source.text()).is_empty()) {
                ("<term>", true) => reject(&source, no_term(), self.messages),
                _ => run_source(&mut session, &source, self.messages)?,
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

fn reject(source: &Source, error: Box<Diagnostic>, messages: Messages) -> Status {
    messages.show(source, &error);
    Status::REJECTED
}

fn no_term() -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::NotATerm, Span::at(0), "expected one term"))
}

/// Runs every item, whether or not those before it fail.
pub fn run_source(
    session: &mut Session,
    source: &Source,
    messages: Messages,
) -> io::Result<Status> {
    if let Some(error) = limits::check_size(source) {
        return Ok(reject(source, Box::new(error), messages));
    }
    let (mut status, mut out) = (Status::DONE, BufWriter::new(io::stdout().lock()));
    for item in lexer::items(source.text()) {
        let report = session.run(source, &item, &mut out)?;
        out.flush()?;
        report.steps.into_iter().for_each(|steps| tell(format!("steps: {steps}\n")));
        status =
            status.max(report.error.map_or(Status::DONE, |error| reject(source, error, messages)));
    }
    Ok(status)
}

pub fn write_document(session: &mut Session) -> io::Result<()> {
    let trees = std::mem::take(&mut session.derivations);
    if trees.is_empty() { Ok(()) } else { print(latex::document(&trees)).map(drop) }
}

fn compare(session: &mut Session, texts: [&String; 2], messages: Messages) -> io::Result<Status> {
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
