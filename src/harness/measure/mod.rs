//! Defines what is measured of a program that has passed its test, and how the measurements of many
//! tests become one figure. `callgrind` counts machine instructions, and `judge/measuring.rs` runs the programs.

pub mod callgrind;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::outcome::Outcome;

/// What the user asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Measure {
    /// The instructions that a program executes. For {asm} and {exe}, this needs valgrind
    Instructions,
    /// The least CPU time of several runs, with no other test running
    Time,
}

/// What that comes to for one compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    IrInstructions,
    MachineInstructions,
    Microseconds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Measurement {
    /// The sum for all the runs of a test. It is at least 1, so that it has a logarithm.
    pub amount: u64,
    /// How many instructions the IR has, or how many bytes the machine code has.
    pub size: u64,
}

/// A test's measurement, or why a program that passed could not be measured.
pub type Measured = Result<Measurement, String>;

impl Measure {
    pub fn unit(self, is_of_ir: bool) -> Unit {
        match self {
            Self::Instructions if is_of_ir => Unit::IrInstructions,
            Self::Instructions => Unit::MachineInstructions,
            Self::Time => Unit::Microseconds,
        }
    }
}

impl Unit {
    pub fn description(self) -> &'static str {
        match self {
            Self::IrInstructions => "IR instructions",
            Self::MachineInstructions => "machine instructions",
            Self::Microseconds => "CPU time",
        }
    }

    pub fn size_description(self) -> &'static str {
        if self == Self::IrInstructions { "IR instructions" } else { "bytes" }
    }

    /// What `plain` gives.
    pub fn heading(self) -> &'static str {
        if self == Self::Microseconds { "seconds" } else { "instructions" }
    }

    /// An amount for a spreadsheet.
    pub fn plain(self, amount: f64) -> String {
        if self == Self::Microseconds {
            format!("{:.6}", amount / 1e6)
        } else {
            format!("{amount:.0}")
        }
    }

    /// An amount for a person.
    pub fn shown(self, amount: f64) -> String {
        match self {
            Self::Microseconds => format!("{:.1} ms", amount / 1e3),
            _ => with_commas(amount.round() as u64),
        }
    }
}

pub fn with_commas(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", with_commas(number / 1000), number % 1000),
    }
}

impl Outcome {
    pub fn measurement(&self) -> Option<Measurement> {
        self.measured.as_ref()?.as_ref().ok().copied()
    }

    /// Whether it costs its compiler a figure: it failed, or it passed and could not be measured.
    pub fn spoils_a_figure(&self) -> bool {
        self.status.is_failure() || matches!(self.measured, Some(Err(_)))
    }
}

/// The geometric mean of what was measured. Every test weighs the same in that, however long it runs.
pub fn mean_amount(outcomes: &[Outcome]) -> Option<f64> {
    let amounts = outcomes.iter().filter_map(Outcome::measurement).map(|one| one.amount as f64);
    geometric_mean(amounts).filter(|_| !outcomes.iter().any(Outcome::spoils_a_figure))
}

/// The geometric mean of the ratios to a `baseline`, which ran the same tests. Below 1 is better than that.
pub fn mean_ratio(outcomes: &[Outcome], baseline: &[Outcome]) -> Option<f64> {
    let pairs = outcomes.iter().zip(baseline).filter(|(_, base)| base.measurement().is_some());
    let ratios: Vec<f64> = pairs.map(|(own, base)| ratio(own, base)).collect::<Option<_>>()?;
    let is_spoilt = outcomes.iter().chain(baseline).any(Outcome::spoils_a_figure);
    geometric_mean(ratios.into_iter()).filter(|_| !is_spoilt)
}

pub fn ratio(own: &Outcome, baseline: &Outcome) -> Option<f64> {
    Some(own.measurement()?.amount as f64 / baseline.measurement()?.amount as f64)
}

pub fn total_size(outcomes: &[Outcome]) -> u64 {
    outcomes.iter().filter_map(Outcome::measurement).map(|one| one.size).sum()
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = values.map(f64::ln).collect();
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::outcome::Status;

    fn measured(amount: u64) -> Outcome {
        let measured = Some(Ok(Measurement { amount, size: 1 }));
        Outcome { measured, ..Outcome::brief("t", Status::Passed, "") }
    }

    #[test]
    fn a_figure_needs_every_test_that_the_baseline_ran() {
        let [skipped, failed] =
            [Status::Skipped, Status::Failed].map(|s| Outcome::brief("t", s, ""));
        let baseline = [measured(100), measured(1000), skipped.clone()];
        let ratio =
            |outcomes: &[Outcome]| mean_ratio(outcomes, &baseline).map(|r| format!("{r:.3}"));
        assert_eq!(ratio(&[measured(200), measured(125), measured(7)]).unwrap(), "0.500");
        assert_eq!(ratio(&[measured(1), skipped.clone(), skipped]), None);
        assert_eq!(ratio(&[measured(1), measured(1), failed.clone()]), None);
        assert_eq!(mean_amount(&[measured(2), measured(8)]).map(f64::round), Some(4.0));
        assert_eq!(mean_amount(&[measured(2), failed]), None);
    }
}
