//! This folder reads terms and definitions. `lexer` makes tokens, `layout` groups them into items,
//! and `keywords` settles what some of them mean. `parse` makes a `tree` of each item, and `resolve`
//! makes that a term. The rest word the errors and warnings.

mod keywords;
mod layout;
pub mod lexer;
mod mistakes;
mod parse;
pub(super) mod resolve;
mod run_together;
mod script;
pub(super) mod tree;
mod warnings;

pub use lexer::Variables;
pub(super) use script::Scope;
pub use script::{Read, Reading, Script, is_unfinished, two_terms};
