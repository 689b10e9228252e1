//! This folder has the passes that change the tree. They come first, and work on a copy of it.

mod constants;
mod inline;
mod outlining;
mod value_structs;

use std::borrow::Cow;

use super::freedom::Freedom;
use crate::compiler::options::Options;
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::Program;
pub use outlining::is_outlined;

/// The tree to lower, after the passes that change it.
pub fn rewritten<'a>(program: &'a Program, options: &Options) -> Cow<'a, Program> {
    let (mut program, passes) = (Cow::Borrowed(program), options.passes());
    if let Freedom::Whole { .. } = Freedom::of(&program, options) {
        if passes.has(Pass::Constants) {
            constants::propagate_constants(&mut program);
        }
        if passes.has(Pass::Outlining) {
            outlining::outline_rare_branches(&mut program);
        }
        if passes.has(Pass::ValueStructs) {
            value_structs::mark_value_structs(&mut program);
        }
    }
    if passes.has(Pass::Accessors)
        && let Some(inlined) = inline::inline_accessors(&program)
    {
        return Cow::Owned(inlined);
    }
    program
}
