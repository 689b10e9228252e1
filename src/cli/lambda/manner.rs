//! Defines the flags that say how to evaluate and show a term. The command line and the REPL's
//! `:set` both take them.

use std::io::{self, IsTerminal};

use clap::{Args, ValueEnum};

use crate::cli::explain::Drawing;
use crate::host::files::failure;
use crate::lambda::Strategy;
use crate::lambda::print::Notation;
use crate::lambda::read::Variables;
use crate::lambda::session::{Encoding, SessionSettings, Tracing};

/// The flags that `:set` takes in the REPL.
#[derive(Args, Clone)]
pub struct Manner {
    /// How to evaluate. The default is normal, or cbv with --open, --derivation or --closures
    #[arg(long)]
    strategy: Option<Strategy>,
    /// Let cbv, cbn and need evaluate terms with free variables, which count as values
    #[arg(long)]
    open: bool,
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
    /// How the variables of terms are written
    #[arg(long, value_name = "NOTATION")]
    read: Option<Variables>,
    /// How to write terms. The default is named, or book at the prompt, or de-bruijn if terms are
    /// read so
    #[arg(long, value_name = "NOTATION")]
    print: Option<Notation>,
    /// Print each term's free variables, and evaluate nothing
    #[arg(long)]
    free_vars: bool,
    /// Read the result back as a number or a truth value
    #[arg(long, value_name = "TYPE")]
    decode: Option<Encoding>,
    /// Give up after N beta steps. The default is 100 million, or 10 million for applicative and
    /// for --check, or 10,000 with --trace
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
    /// Give up on a term of more than N nodes. The default is 25 million, or 5 million for --check
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000_000))]
    pub max_size: Option<u32>,
    #[command(flatten)]
    drawing: Drawing,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum TreeFormat {
    Text,
    Latex,
}

impl Manner {
    /// `notation` is the one to use if the flags choose none.
    pub fn settings(&self, notation: Notation) -> io::Result<SessionSettings> {
        let derives = self.derivation.is_some();
        let strategy = self.strategy.unwrap_or(if derives || self.closures || self.open {
            Strategy::Cbv
        } else {
            Strategy::Normal
        });
        let is_latex = self.tree_format() == Some(TreeFormat::Latex);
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
        let tracing = match self.trace {
            true if self.fuel.is_none() && io::stdout().is_terminal() => Tracing::Brief,
            true => Tracing::Full,
            false => Tracing::Off,
        };
        let variables = self.read.unwrap_or_default();
        let notation = if variables == Variables::DeBruijn { Notation::DeBruijn } else { notation };
        let usual = SessionSettings::new(strategy, tracing, self.print.unwrap_or(notation));
        Ok(SessionSettings {
            allows_open_terms: self.open,
            variables,
            counts: self.count,
            derives,
            style: (!is_latex).then(|| self.drawing.style()),
            shows_closures: self.closures,
            lists_free_variables: self.free_vars,
            decoding: self.decode,
            fuel: self.fuel.unwrap_or(usual.fuel),
            max_size: self.max_size.map_or(usual.max_size, |size| size as usize),
            ..usual
        })
    }

    fn tree_format(&self) -> Option<TreeFormat> {
        self.format.filter(|&format| format == TreeFormat::Latex).or(self.derivation)
    }

    /// The same, with the strategy and the notation that it comes to spelt out.
    pub fn with_defaults(&self, settings: &SessionSettings) -> Self {
        Self { strategy: Some(settings.strategy), print: Some(settings.notation), ..self.clone() }
    }

    /// Flags that would give this again.
    pub fn flags(&self) -> Vec<String> {
        fn choice(name: &str, value: Option<impl ValueEnum>) -> Option<String> {
            Some(format!("--{name}={}", value?.to_possible_value()?.get_name()))
        }
        let switch = |name: &str, is_on: bool| is_on.then(|| format!("--{name}"));
        let number = |name: &str, value: Option<u64>| Some(format!("--{name}={}", value?));
        let flags = [
            choice("strategy", self.strategy),
            switch("open", self.open),
            choice("read", self.read),
            choice("print", self.print),
            switch("trace", self.trace),
            switch("count", self.count),
            choice("derivation", self.tree_format()),
            switch("closures", self.closures),
            switch("free-vars", self.free_vars),
            choice("decode", self.decode),
            number("fuel", self.fuel),
            number("max-size", self.max_size.map(u64::from)),
            switch("ascii", self.drawing.ascii),
            number("width", self.drawing.width.map(u64::from)),
        ];
        flags.into_iter().flatten().collect()
    }
}
