//! The analyses behind `-O1` and above. They read the typed tree and change nothing: `effects`
//! finds what each function may write, and `loops` what a loop can do once and not every time
//! round. Lowering acts on the answers.

mod effects;
mod loops;

pub use effects::{Effects, Memory};
pub use loops::{Access, Amount, Counter, Loop, Plan};
