//! Lists every place in a term where a step can be taken, for those who choose their own steps.

use super::Stop;
use super::stepper;
use crate::lambda::term::{Kind, Term, Terms};

/// A part that can take a step, and its number in [`Terms::walk`] of the whole term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Redex {
    pub position: usize,
    pub term: Term,
}

impl Redex {
    /// `whole`, after this redex has taken its step, which may take `room` new nodes.
    pub fn contract_in(self, terms: &mut Terms, whole: Term, room: usize) -> Result<Term, Stop> {
        let result = match terms.kind(self.term) {
            // `\x. f x` becomes `f`.
            Kind::Lambda(_, body) if let Kind::Apply(function, _) = terms.kind(body) => {
                terms.shift(function, -1)
            }
            _ => stepper::contract(terms, self.term, room)?,
        };
        Ok(terms.replace_at(whole, self.position, result))
    }
}

/// They come from left to right, and each comes before those inside it.
fn all(terms: &Terms, whole: Term, is_redex: impl Fn(Term) -> bool) -> Vec<Redex> {
    let parts = terms.walk(whole).enumerate().map(|(position, (term, _))| Redex { position, term });
    parts.filter(|part| is_redex(part.term)).collect()
}

/// The applications of a lambda that is written out, and not just named.
pub fn beta(terms: &Terms, whole: Term) -> Vec<Redex> {
    all(terms, whole, |term| match terms.kind(term) {
        Kind::Apply(function, _) => matches!(terms.kind(function), Kind::Lambda(..)),
        _ => false,
    })
}

/// The parts `\x. f x`, in which `f` does not use `x`.
pub fn eta(terms: &Terms, whole: Term) -> Vec<Redex> {
    all(terms, whole, |term| {
        let Kind::Lambda(_, body) = terms.kind(term) else { return false };
        let Kind::Apply(function, argument) = terms.kind(body) else { return false };
        terms.kind(argument) == Kind::Bound(0)
            && terms.walk(function).all(|(part, depth)| terms.kind(part) != Kind::Bound(depth))
    })
}

/// What any strategy might reduce next: a call, arithmetic, or a name with a step inside its body.
pub fn of_any_kind(terms: &Terms, whole: Term) -> Vec<Redex> {
    let is_number = |term| terms.meaning(term).as_int().is_some();
    all(terms, whole, |term| match terms.kind(term) {
        Kind::Apply(function, _) => terms.is_function(function),
        Kind::Operation(_, left, right) => is_number(left) && is_number(right),
        Kind::Defined(_) => !terms.is_normal(term),
        _ => false,
    })
}
