//! Decides whether one step of a chain holds. `diagnose` says why, if it does not.

use super::homework::Homework;
use super::operator::{Form, Operator, Rule};
use crate::base::names::Symbol;
use crate::lambda::print::names;
use crate::lambda::reduce::reachability::{self, Answer};
use crate::lambda::reduce::redexes::{self, Redex};
use crate::lambda::reduce::stepper::{Stepper, plug};
use crate::lambda::reduce::{Budget, Stop, Strategy, loops};
use crate::lambda::term::{Kind, Term, Terms};

/// What one step makes of a term. Its binders keep their names, since a step never renames.
#[derive(Clone, Copy)]
pub struct Successor {
    pub term: Term,
    /// A variable that those names capture. The redex is then blocked until a binder is renamed.
    pub captured: Option<Symbol>,
}

pub struct Successors {
    pub found: Vec<Successor>,
    /// Whether the fuel lasted for every redex.
    pub is_complete: bool,
}

impl Successors {
    pub fn unblocked(&self) -> impl Iterator<Item = Term> {
        self.found.iter().filter(|one| one.captured.is_none()).map(|one| one.term)
    }
}

pub struct Judge<'a> {
    pub terms: &'a mut Terms,
    pub homework: &'a Homework,
    /// Each step gets all of this.
    pub limits: Budget<'a>,
}

impl Judge<'_> {
    pub fn expand(&mut self, term: Term) -> Term {
        self.homework.expand(self.terms, term)
    }

    /// `term` as `rule` sees it. Only `=a>` and `=b>` leave the definitions folded.
    pub fn seen_by(&mut self, rule: Rule, term: Term) -> Term {
        if matches!(rule, Rule::Alpha | Rule::Beta) { term } else { self.expand(term) }
    }

    /// Whether `operator` leads from `left` to `right`. Its suffix is checked by [`Judge::has_form`].
    pub fn holds(&mut self, operator: Operator, left: Term, right: Term) -> Answer {
        let Operator { rule, is_backward, form } = operator;
        let (from, to) = if is_backward { (right, left) } else { (left, right) };
        let (from, to) = (self.seen_by(rule, from), self.seen_by(rule, to));
        if self.terms.size(from).max(self.terms.size(to)) > self.limits.size {
            return Answer::Undecided;
        }
        let mut by_strategy =
            |strategy| reachability::by_strategy(self.terms, from, to, strategy, self.limits);
        match rule {
            Rule::NormalSteps => by_strategy(Strategy::Normal),
            Rule::ApplicativeSteps => by_strategy(Strategy::Applicative),
            Rule::AnySteps => reachability::in_any_order(self.terms, from, to, self.limits),
            Rule::Alpha => self.terms.are_alpha_equivalent(from, to).into(),
            Rule::Definitions => self.matches(from, to, form.is_some()).into(),
            Rule::Beta | Rule::Eta | Rule::NormalStep | Rule::ApplicativeStep => {
                let successors = self.successors(rule, from);
                match successors.unblocked().any(|next| self.matches(next, to, form.is_some())) {
                    false if !successors.is_complete => Answer::Undecided,
                    holds => holds.into(),
                }
            }
            Rule::NormalForm if !self.terms.is_normal(to) => Answer::No,
            Rule::NormalForm => match loops::normal_form(self.terms, from, self.limits) {
                Ok(normal) => self.terms.are_alpha_equivalent(normal, to).into(),
                Err(Stop::Loops { .. }) => Answer::No,
                Err(_) => Answer::Undecided,
            },
        }
    }

    /// A suffix makes the comparison loose: it then sees through definitions and bound names.
    fn matches(&mut self, found: Term, wanted: Term, is_loose: bool) -> bool {
        if is_loose {
            self.are_alike(found, wanted)
        } else {
            self.terms.are_identical(found, wanted)
        }
    }

    /// Whether they differ at most in definitions and in bound names.
    pub fn are_alike(&mut self, first: Term, second: Term) -> bool {
        let (first, second) = (self.expand(first), self.expand(second));
        self.terms.size(first) <= self.limits.size && self.terms.are_alpha_equivalent(first, second)
    }

    /// What each redex that `rule` may choose makes of `term`.
    pub fn successors(&mut self, rule: Rule, term: Term) -> Successors {
        let redexes = match rule {
            Rule::Eta => redexes::eta(self.terms, term),
            Rule::NormalStep => Vec::from_iter(self.next_redex(term, Strategy::Normal)),
            Rule::ApplicativeStep => Vec::from_iter(self.next_redex(term, Strategy::Applicative)),
            _ => redexes::beta(self.terms, term),
        };
        let mut found = Vec::new();
        let mut spent = 0;
        for redex in redexes {
            let next = redex.contract_in(self.terms, term, self.limits.size).ok();
            spent += next.map_or(0, |next| self.terms.size(next) as u64);
            let Some(next) = next.filter(|_| spent <= self.limits.fuel) else {
                return Successors { found, is_complete: false };
            };
            // The names of `term` capture nothing, so any that must change are the step's doing.
            let captured = names::choose(self.terms, next).renamings.first().map(|&(old, _)| old);
            found.push(Successor { term: next, captured });
        }
        Successors { found, is_complete: true }
    }

    fn next_redex(&mut self, term: Term, strategy: Strategy) -> Option<Redex> {
        let mut stepper = Stepper::new(self.terms, term, strategy, self.limits);
        stepper.find_redex(self.terms).ok().filter(|&is_found| is_found)?;
        let (_, position) = plug(self.terms, &stepper.context, stepper.focus);
        Some(Redex { position, term: stepper.focus })
    }

    pub fn has_form(&mut self, term: Term, form: Form) -> bool {
        let mut pending = vec![self.expand(term)];
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(term) = pending.pop() {
            match (self.terms.kind(term), form) {
                _ if self.terms.is_normal(term) || !seen.insert(term) => {}
                (_, Form::Strong) => return false,
                (Kind::Apply(function, _), _) if self.terms.is_function(function) => return false,
                (Kind::Apply(function, argument), Form::Weak) => {
                    pending.extend([function, argument])
                }
                (Kind::Apply(head, _) | Kind::Lambda(_, head), Form::Head) => pending.push(head),
                _ => {}
            }
        }
        true
    }
}
