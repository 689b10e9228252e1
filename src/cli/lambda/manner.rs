//! Defines the flags that say how to evaluate and show a term. The command line and the REPL's
//! `:set` both take them.

use std::io;

use clap::{Args, ValueEnum};

use crate::cli::explain::Drawing;
use crate::host::files::failure;
use crate::lambda::Strategy;
use crate::lambda::print::Notation;
use crate::lambda::session::{Encoding, SessionSettings};

/// The flags that `:set` takes in the REPL.
#[derive(Args, Clone)]
pub struct Manner {
    /// How to evaluate. The default is normal, or cbv with --derivation or --closures
    #[arg(long)]
    strategy: Option<Strategy>,
    /// Print each step, with brackets around the part that is reduced next
    #[arg(long)]
    trace: bool,
    /// Write the number of beta steps to standard error
    #[arg(long)]
    count: bool,
    /// Print the derivations of scope checking and of evaluation. This is for cbv and cbn
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    derivation: Option<TreeFormat>,
    /// The format of the derivations
    #[arg(long, requires = "derivation")]
    format: Option<TreeFormat>,
    /// Show each function as a closure, with the values of its variables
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
    /// Give up after N beta steps. The default is 100 million, or 10 million for applicative, or
    /// 10,000 with --trace
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// Give up on a term of more than N nodes
    #[arg(long, value_name = "N", default_value_t = 25_000_000, value_parser = clap::value_parser!(u32).range(1..=1_000_000_000))]
    max_size: u32,
    #[command(flatten)]
    drawing: Drawing,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum TreeFormat {
    Text,
    Latex,
}

impl Manner {
    pub fn settings(&self) -> io::Result<SessionSettings> {
        let derives = self.derivation.is_some();
        let strategy = self.strategy.unwrap_or(if derives || self.closures {
            Strategy::Cbv
        } else {
            Strategy::Normal
        });
        let is_latex = [self.derivation, self.format].contains(&Some(TreeFormat::Latex));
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
        Ok(SessionSettings {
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
