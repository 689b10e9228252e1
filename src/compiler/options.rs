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
    /// The IR is for x86-64, but not for one known processor. So it may have copies for AVX2.
    pub(crate) may_use_avx2: bool,
    /// Verifies the IR, as a debug build of oatc always does.
    pub(crate) verify: bool,
    /// The harness asks for an earlier translation, to recognise the golden files that hold it.
    pub(crate) vintage: Vintage,
}

/// The translations that golden files may hold, from the oldest to today's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Vintage {
    /// It passes `print_bool` one bit, and has nothing from `lower/lite.rs`.
    First,
    /// Its LLVMlite for v2 calls `oat_malloc` and `oat_assert_array_length`, and it says that the
    /// built-ins touch nothing even where linked C may replace them.
    Second,
    #[default]
    Current,
}

impl Options {
    pub(crate) fn is_optimized(&self) -> bool {
        self.optimize && self.flavor == Flavor::Native
    }

    /// The passes that may run. With `-g` nothing is inlined, so that a debugger sees every call.
    pub(crate) fn passes(&self) -> Passes {
        let hidden_calls = self.debug.iter().map(|_| Pass::Accessors).collect();
        let wanted = if self.is_optimized() { Passes::ALL } else { Passes::default() };
        wanted.without(self.passes_off).without(hidden_calls)
    }

    /// Whether the IR keeps within what the courses' own parser and back ends accept.
    pub(crate) fn suits_courses(&self) -> bool {
        self.flavor == Flavor::Lite && self.vintage > Vintage::First
    }

    /// Whether the IR calls only what every homework's runtime has.
    pub(crate) fn suits_any_runtime(&self, edition: Edition) -> bool {
        self.suits_courses() && (edition == Edition::V1 || self.vintage > Vintage::Second)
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
