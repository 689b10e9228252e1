//! Defines what is measured of a program that has passed its test. `judge/measuring.rs` runs the program,
//! `callgrind` counts machine instructions, and `figure` sums up many tests.

pub mod callgrind;
pub mod figure;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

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
