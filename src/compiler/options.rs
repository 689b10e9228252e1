//! Defines the options that change what a program means, or what IR it becomes.

use serde::Deserialize;

use super::passes::{Pass, Passes};

/// An edition of the language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Edition {
    /// The smaller language of the earlier homework.
    V1,
    /// The full language.
    #[default]
    V2,
}

/// How `&` and `|` evaluate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BoolOps {
    /// The right operand is skipped when the left one decides the result.
    #[default]
    Short,
    /// Both operands are always evaluated, as in the course's compiler.
    Eager,
}

/// The language that a program is read in. Its errors' advice must be true of that language.
#[derive(Clone, Copy, Default)]
pub struct Dialect {
    pub edition: Edition,
    pub bool_ops: BoolOps,
}

impl From<Edition> for Dialect {
    fn from(edition: Edition) -> Self {
        Self { edition, bool_ops: BoolOps::default() }
    }
}

/// Which part of LLVM the IR may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Flavor {
    /// All of LLVM, with bounds checks written inline.
    #[default]
    Native,
    /// LLVMlite, the subset that students' back ends read.
    Lite,
}

/// How to translate a checked program. The default is the plain native translation.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How `&` and `|` evaluate.
    pub bool_ops: BoolOps,
    /// Which part of LLVM the IR may use.
    pub flavor: Flavor,
    /// Runs oatc's own passes, as `-O1` and above do. LLVMlite has none.
    pub optimize: bool,
    /// The passes that `optimize` leaves out.
    pub(crate) passes_off: Passes,
    /// Describes lines and variables for a debugger.
    pub(crate) debug: Option<DebugOptions>,
    /// Lets other object files link to the functions and globals.
    pub(crate) export: bool,
    /// The IR goes straight to the toolchain, and nobody reads it. So runtime errors may name the
    /// file as it was given, not just by its last component, and even LLVMlite may have attributes.
    pub(crate) is_for_toolchain: bool,
    /// The IR becomes an executable with oatc's own runtime, and with nothing else.
    pub(crate) is_alone: bool,
    /// The IR is for x86-64, but not for one known processor. So it may have copies for AVX2.
    pub(crate) may_use_avx2: bool,
    /// Verifies the IR, as a debug build of oatc always does.
    pub(crate) verify: bool,
    /// Leaves out `ir/passes/lite.rs`, and so gives LLVMlite that only clang is sure to read.
    pub(crate) skips_course_limits: bool,
}

/// Which of its three kinds of IR the compiler writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Native IR by the lecture's rules alone.
    Plain,
    /// LLVMlite by those rules.
    Lite,
    /// Native IR with oatc's own passes.
    Optimized,
}

impl Options {
    pub(crate) fn mode(&self) -> Mode {
        match self.flavor {
            Flavor::Lite => Mode::Lite,
            Flavor::Native if self.optimize => Mode::Optimized,
            Flavor::Native => Mode::Plain,
        }
    }

    /// The passes that may run. With `-g` nothing is inlined, so that a debugger sees every call.
    pub(crate) fn passes(&self) -> Passes {
        let unsuited = [
            (Pass::Accessors, self.debug.is_some()),
            (Pass::Avx2, !self.may_use_avx2),
            // Other code could hand the program a string that has no length before it.
            (Pass::StringLengths, !self.is_alone),
            (Pass::DirectStrings, !self.is_alone),
            // These need more of the runtime, or of LLVM, than oatc's interpreter of IR has.
            (Pass::NarrowItems, !self.is_alone),
            (Pass::EvenGrids, !self.is_alone),
            (Pass::ValueStructs, !self.is_alone),
        ];
        let unsuited = unsuited.into_iter().filter_map(|(pass, is_so)| is_so.then_some(pass));
        let wanted = if self.mode() == Mode::Optimized { Passes::ALL } else { Passes::default() };
        wanted.without(self.passes_off).without(unsuited.collect())
    }

    /// Whether the IR keeps within what the courses' own parser and back ends accept.
    pub(crate) fn has_course_limits(&self) -> bool {
        self.mode() == Mode::Lite && !self.skips_course_limits
    }
}

#[derive(Clone, Debug)]
pub struct DebugOptions {
    /// What a relative source name is relative to.
    pub directory: String,
}

impl Edition {
    pub(crate) fn other(self) -> Self {
        if self == Self::V1 { Self::V2 } else { Self::V1 }
    }

    /// How flags and test files write it.
    pub(crate) fn spelling(self) -> &'static str {
        match self {
            Self::V1 => "v1",
            Self::V2 => "v2",
        }
    }
}

impl BoolOps {
    /// How flags and test files write it.
    pub(crate) fn spelling(self) -> &'static str {
        match self {
            Self::Short => "short",
            Self::Eager => "eager",
        }
    }
}

impl Flavor {
    /// How flags and test files write it.
    pub(crate) fn spelling(self) -> &'static str {
        match self {
            Self::Native => "native",
            Self::Lite => "lite",
        }
    }
}
