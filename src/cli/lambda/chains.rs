//! Implements `oatc lambda --check`. It prints a line for each chain, and then how many hold.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;

use super::manner::Manner;
use crate::base::source::{Source, to_display};
use crate::cli::check::Messages;
use crate::cli::{Exit, complain, print};
use crate::compiler::syntax::limits;
use crate::host::files::{self, failure};
use crate::lambda::chains::{Checker, Demands, Operator, Unjudged};

#[derive(Args)]
#[command(next_help_heading = "Checking written steps")]
pub struct Checking {
    /// Check the chains of steps in each FILE, which is in the `.lc` format
    #[arg(long, requires = "files", conflicts_with_all = [
        "terms", "equal", "prelude", "strategy", "open", "trace", "count", "derivation", "closures",
        "read", "print", "free_vars", "decode",
    ])]
    pub check: bool,
    /// Reject a chain that uses this operator, as in --forbid '=*>'
    #[arg(long, value_name = "OP", requires = "check", value_delimiter = ',', value_parser = operator)]
    forbid: Vec<Operator>,
    /// Judge only the chains of these names
    #[arg(long, value_name = "NAME", requires = "check", value_delimiter = ',')]
    chain: Vec<String>,
    /// Judge the chains of this file, and demand that its definitions and goals are unchanged
    #[arg(long, value_name = "FILE", requires = "check")]
    handout: Option<PathBuf>,
}

/// In `--forbid=*>` the `=` belongs to the flag, so an operator may come without its ends.
fn operator(text: &str) -> Result<Operator, String> {
    let text = text.trim();
    let spellings = [text.to_owned(), format!("={text}"), format!("={text}>")];
    let known = spellings.iter().find_map(|spelling| Operator::parse(spelling));
    known.ok_or_else(|| {
        format!("the operators are {}; a shell needs them in quotes", Operator::listing())
    })
}

/// How many chains hold, of how many.
#[derive(Default)]
struct Tally {
    holding: usize,
    all: usize,
}

impl Checking {
    pub fn run(self, paths: &[PathBuf], manner: &Manner, messages: Messages) -> io::Result<Exit> {
        let usual = Demands::default();
        let mut checker = Checker::new(Demands {
            forbidden: self.forbid,
            only: self.chain,
            fuel: manner.fuel.unwrap_or(usual.fuel),
            max_size: manner.max_size.map_or(usual.max_size, |size| size as usize),
        });
        if let Some(path) = &self.handout {
            let source = read(path)?;
            if let Err(error) = checker.hand_out(&source) {
                messages.show(&source, &error);
                return failure("the handout has an error, so nothing was checked");
            }
        }
        let mut tally = Tally::default();
        let mut status = Exit::DONE;
        for path in paths {
            status = status.max(match read(path) {
                Ok(source) => check(&mut checker, &source, &mut tally, messages)?,
                Err(error) => {
                    tally.all += checker.required_count();
                    complain(&error)
                }
            });
        }
        print(format!("{} of {} chains hold\n", tally.holding, tally.all)).map(|_| status)
    }
}

fn read(path: &Path) -> io::Result<Source> {
    let source = files::read_source(path)?;
    match limits::check_size(&source) {
        Some(error) => {
            failure(format!("cannot read `{}`: {}", files::shown(path), error.message()))
        }
        None => Ok(source),
    }
}

fn check(
    checker: &mut Checker,
    source: &Source,
    tally: &mut Tally,
    messages: Messages,
) -> io::Result<Exit> {
    let verdicts = match checker.check(source) {
        Ok(verdicts) => verdicts,
        Err(Unjudged { error, chains }) => {
            messages.show(source, &error);
            tally.all += chains;
            return Ok(Exit::REJECTED);
        }
    };
    let mut lines = String::new();
    let mut status = Exit::DONE;
    for verdict in verdicts {
        let holds = !verdict.diagnostic.is_error();
        // A person has the line below, and needs no note as well.
        if !holds || messages.is_json() && !messages.quiet {
            messages.show(source, &verdict.diagnostic);
        }
        lines += &to_display(
            format!("{}: {}: {}", source.name(), verdict.chain, verdict.summary()).as_bytes(),
        );
        lines += "\n";
        tally.all += 1;
        tally.holding += usize::from(holds);
        status = status.max(if holds { Exit::DONE } else { Exit::REJECTED });
    }
    print(lines).map(|_| status)
}
