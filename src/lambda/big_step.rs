//! Builds the two trees that `--derivation` shows. `G ⊢ e` says that every variable of `e` is in
//! scope, and `e ⇓ v` says that `e` evaluates to `v`.

use super::heap::{Address, Cell, EMPTY, Heap};
use super::print::Notation;
use super::term::{Kind, Term, Terms};
use super::unload::{Closures, Unloader};
use super::{Stop, add};
use crate::base::derivation::{Derivation, Formula, Inference, Sign, code, formula, words};
use crate::base::source::shorten;
use crate::base::stack::with_room;

/// Nobody reads a larger tree, or a longer term in one.
pub const MAX_NODES: usize = 5_000;
const MAX_SHOWN: usize = 400;

pub struct TreeMaker<'a> {
    terms: &'a mut Terms,
    heap: Heap,
    notation: Notation,
    tree: Derivation,
    /// How many judgments have been begun.
    begun: usize,
}

impl<'a> TreeMaker<'a> {
    pub fn new(terms: &'a mut Terms, notation: Notation, title: &str) -> Self {
        let tree = Derivation { title: words(title).into(), ..Derivation::default() };
        Self { terms, heap: Heap::default(), notation, tree, begun: 0 }
    }

    fn begin(&mut self) -> Result<(), Stop> {
        self.begun += 1;
        if self.begun > MAX_NODES { Err(Stop::TooLarge) } else { Ok(()) }
    }

    fn closures(&mut self, show: impl FnOnce(Closures, &mut Terms) -> String) -> Formula {
        code(shorten(
            &show(Closures { heap: &self.heap, notation: self.notation }, self.terms),
            MAX_SHOWN,
        ))
        .into()
    }

    /// `cell` as a term, with its variables substituted.
    fn substituted(&mut self, cell: Cell) -> Result<Formula, Stop> {
        let term = Unloader::new(&self.heap).term(self.terms, cell);
        if self.terms.size(term) > MAX_NODES {
            return Err(Stop::TooLarge);
        }
        Ok(self.closures(|closures, terms| closures.code(terms, term, EMPTY)))
    }

    /// A free variable is a premise that fails.
    pub fn scope(mut self, term: Term) -> Result<Derivation, Stop> {
        if self.terms.size(term) > MAX_NODES {
            return Err(Stop::TooLarge);
        }
        self.in_scope(term, EMPTY);
        Ok(self.tree)
    }

    fn in_scope(&mut self, term: Term, context: Address) -> usize {
        let mut names: Vec<&str> =
            self.heap.bindings(context).map(|(name, _)| &self.terms.names[name]).collect();
        names.reverse();
        let names: Formula = if names.is_empty() {
            Sign::EMPTY.into()
        } else {
            code(shorten(&names.join(", "), MAX_SHOWN)).into()
        };
        let kind = self.terms.kind(term);
        let subject = self.closures(|closures, terms| closures.code(terms, term, context));
        let (rule, inner) = match kind {
            Kind::Bound(_) | Kind::Free(_) => ("VAR", context),
            Kind::Int(_) => ("INT", context),
            Kind::Lambda(name, _) => ("FUN", self.heap.add(Cell::Binding(name, EMPTY, context))),
            Kind::Apply(..) => ("APP", context),
            Kind::Add(..) => ("ADD", context),
        };
        let mut premises: Vec<usize> =
            with_room(|| kind.parts().map(|(part, _)| self.in_scope(part, inner)).collect());
        if let Kind::Bound(_) | Kind::Free(_) = kind {
            let failure = matches!(kind, Kind::Free(_)).then(String::new);
            premises.push(self.tree.add(Inference {
                conclusion: formula![subject.clone(), Sign::IN, names.clone()],
                failure,
                ..Inference::default()
            }));
        }
        self.tree.add(Inference {
            rule,
            conclusion: formula![names, Sign::TURNSTILE, subject],
            premises,
            ..Inference::default()
        })
    }

    /// The tree of the evaluation of `term`, which must be closed.
    pub fn evaluation(mut self, term: Term, semantics: Semantics) -> Result<Derivation, Stop> {
        self.evaluate(Cell::Thunk(term, EMPTY), semantics).map(|_| self.tree)
    }

    /// Environments serve for substitution too: there they are substituted as each line is written.
    fn evaluate(&mut self, subject: Cell, semantics: Semantics) -> Result<(Cell, usize), Stop> {
        self.begin()?;
        let mut premises = Vec::new();
        let mut premise = |this: &mut Self, cell| {
            let (value, node) = with_room(|| this.evaluate(cell, semantics))?;
            premises.push(node);
            Ok(value)
        };
        let (term, environment) = if let Cell::Thunk(term, environment) = subject {
            (Some(term), environment)
        } else {
            (None, EMPTY)
        };
        let thunk = |term| Cell::Thunk(term, environment);
        let (rule, value) = match (term.map(|term| (term, self.terms.kind(term))), subject) {
            (None, Cell::Int(_)) => ("INT", subject),
            (None, _) => ("FUN", subject),
            (Some((term, Kind::Lambda(..))), _) => ("FUN", Cell::Closure(term, environment)),
            (Some((_, Kind::Bound(index))), _) => {
                match self.heap[self.heap.look_up(environment, index)] {
                    found if !semantics.shows_closures => {
                        return with_room(|| self.evaluate(found, semantics));
                    }
                    found @ Cell::Thunk(..) => ("VAR", premise(self, found)?),
                    found => ("VAR", found),
                }
            }
            (Some((_, Kind::Add(left, right))), _) => {
                let mut number = |side| {
                    if let Cell::Int(number) = premise(self, thunk(side))? {
                        Ok(number)
                    } else {
                        Err(Stop::AddsFunction)
                    }
                };
                ("ADD", Cell::Int(add(number(left)?, number(right)?)?))
            }
            (Some((_, Kind::Apply(function, argument))), _) => {
                let function = premise(self, thunk(function))?;
                if let Cell::Int(number) = function {
                    return Err(Stop::AppliesNumber(number));
                }
                let argument = if semantics.is_by_value {
                    premise(self, thunk(argument))?
                } else {
                    thunk(argument)
                };
                let argument = self.heap.add(argument);
                let (_, body) = self.heap.instantiate(self.terms, function, argument);
                ("APP", premise(self, body)?)
            }
            (Some((_, Kind::Int(number))), _) => ("INT", Cell::Int(number.value())),
            (Some((_, Kind::Free(_))), _) => unreachable!("only a closed term is evaluated"),
        };
        let conclusion = match term.filter(|_| semantics.shows_closures) {
            Some(term) => formula![
                self.closures(|closures, terms| closures.environment(terms, environment)),
                Sign::TURNSTILE,
                self.closures(|closures, terms| closures.code(terms, term, environment)),
                Sign::EVALUATES,
                self.closures(|closures, terms| closures.value(terms, value)),
            ],
            None => formula![self.substituted(subject)?, Sign::EVALUATES, self.substituted(value)?],
        };
        Ok((value, self.tree.add(Inference { rule, conclusion, premises, ..Inference::default() })))
    }
}

#[derive(Clone, Copy)]
pub struct Semantics {
    pub is_by_value: bool,
    pub shows_closures: bool,
}
