//! The passes behind `-O1` and above, on the typed tree. `inline` opens up small accessors,
//! `effects` finds what each function may write, and `loops` what a loop can do once and not every
//! time round. Lowering acts on the answers.

mod effects;
mod inline;
mod loops;

pub use effects::{Effects, Memory};
pub use inline::inline_accessors;
pub use loops::{Access, Amount, Counter, Loop, Plan};
