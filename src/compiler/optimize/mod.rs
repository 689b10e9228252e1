//! This folder has the passes behind `-O1` and above, which work on the typed tree. `inline` opens
//! up small accessors, `effects` finds what each function may write, and `loops` finds the work that
//! a loop need do only once. Lowering then acts on their answers.

mod effects;
mod inline;
mod loops;

pub use effects::{Effects, Memory};
pub use inline::inline_accessors;
pub use loops::{Access, Amount, Counter, Loop, Plan};
