//! This folder words the type errors. Nothing here decides whether a program is well typed.

mod blanks;
mod clues;
mod control;
mod conversion;
mod mismatch;
mod names;
mod nulls;
mod operands;

use super::Checker;
use super::tree::ExprId;
use super::types::Type;
use crate::base::diagnostic::{MAX_SHOWN, suggest};
use crate::base::source::{Span, shorten};

pub use clues::{Clue, Use};
pub use control::{step_returns, unreachable};
pub use mismatch::Wanted;
pub use names::duplicate_builtin;

impl Checker<'_> {
    fn span(&self, expr: ExprId) -> Span {
        self.program[expr].span
    }

    /// An expression's source, short enough for a message.
    fn text(&self, expr: ExprId) -> String {
        self.source.excerpt(self.span(expr), 40)
    }

    fn show(&self, ty: Type) -> String {
        shorten(&self.program.show(ty), 80)
    }

    /// "this has the type `int`"
    fn has_type(&self, expr: ExprId) -> String {
        format!("this has the type `{}`", self.show(self.type_of(expr)))
    }

    /// A name for a new local in some advice. It is `usual`, unless a local has that name.
    fn free_name(&self, usual: &str) -> String {
        let names = &self.program.names;
        let is_free = |name: &String| {
            names.find(name.as_bytes()).is_none_or(|symbol| self.locals.get(symbol).is_none())
        };
        let numbered = (2..10).map(|number| format!("{usual}{number}"));
        [usual.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or(usual.to_owned())
    }

    /// Looking through all names for each of very many errors would be quadratic.
    fn is_worth_detail(&self) -> bool {
        self.diagnostics.error_count() < 4 * MAX_SHOWN
    }

    fn nearest<'n>(
        &self,
        name: &str,
        candidates: impl Iterator<Item = &'n str>,
    ) -> Option<&'n str> {
        if self.is_worth_detail() { suggest::nearest(name, candidates) } else { None }
    }
}
