//! Says what is wrong with a step that does not hold. It tries the usual mistakes one by one, from
//! the nearest miss to the farthest.

use super::operator::{Operator, Rule};
use super::rules::{Judge, Successors};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::names::Symbol;
use crate::base::source::Span;
use crate::lambda::print::{self, Notation};
use crate::lambda::reduce::reachability::{self, Answer};
use crate::lambda::reduce::{Stop, loops};
use crate::lambda::term::{Kind, Term};

/// A step between larger terms is only said to be invalid.
const MAX_SIZE: usize = 100_000;
const MAX_LISTED: usize = 5;

/// A step that does not hold. If its operator is backward, the terms have been swapped.
#[derive(Clone, Copy)]
pub struct Claim {
    pub operator: Operator,
    pub span: Span,
    pub from: Term,
    pub to: Term,
}

impl Claim {
    fn error(self, why: impl AsRef<str>) -> Diagnostic {
        Diagnostic::new(Code::InvalidStep, self.span, format!("invalid step: {}", why.as_ref()))
    }

    /// How to write `rule` in the place of this step's operator.
    fn spelt(self, rule: Rule) -> Operator {
        let plain = Operator::from(rule);
        plain.reversed().filter(|_| self.operator.is_backward).unwrap_or(plain)
    }

    /// What messages call the term that is reduced, and the one that it should become.
    fn sides(self) -> [&'static str; 2] {
        let mut sides = ["the term before it", "the term after it"];
        sides.rotate_left(self.operator.is_backward.into());
        sides
    }
}

impl Judge<'_> {
    pub fn quoted(&mut self, term: Term) -> String {
        format!("`{}`", print::shortened(self.terms, term, Notation::Lc.into(), 200))
    }

    pub fn diagnose(&mut self, claim: Claim) -> Diagnostic {
        let both = [claim.from, claim.to].map(|term| self.expand(term));
        if both.iter().any(|&term| self.terms.size(term) > MAX_SIZE) {
            return claim
                .error(format!("`{}` does not lead from one term to the other", claim.operator));
        }
        let error = match claim.operator.rule {
            Rule::Alpha => self.renaming(claim),
            Rule::Definitions => self.unfolding(claim, both),
            Rule::Beta | Rule::Eta | Rule::NormalStep | Rule::ApplicativeStep => {
                self.one_step(claim, both)
            }
            _ => self.many_steps(claim, both),
        };
        let mut free = both.into_iter().flat_map(|term| self.terms.free_variables(term)).take(20);
        error.maybe_help(free.find_map(|name| self.homework.misspelling(self.terms, name)))
    }

    fn is(&mut self, rule: Rule, from: Term, to: Term) -> bool {
        self.holds(rule.into(), from, to) == Answer::Yes
    }

    /// The error if the step is right, but has the wrong operator.
    fn wrong_operator(&mut self, claim: Claim) -> Option<Diagnostic> {
        let Claim { operator, from, to, .. } = claim;
        if self.terms.are_identical(from, to) {
            return Some(claim.error("the two terms are the same, so no step was taken"));
        }
        let is_ordered = matches!(operator.rule, Rule::NormalStep | Rule::ApplicativeStep);
        let kinds = [
            (Rule::Alpha, "only bound names differ"),
            (Rule::Definitions, "this only folds or unfolds definitions"),
            (
                Rule::Beta,
                if is_ordered {
                    "this beta step is not the next one in that order"
                } else {
                    "this is a beta step"
                },
            ),
            (Rule::Eta, "this is an eta step"),
        ];
        if let Some((rule, why)) = kinds.into_iter().find(|&(rule, _)| self.is(rule, from, to)) {
            return Some(
                claim.error(why).help(format!("the operator for that is `{}`", claim.spelt(rule))),
            );
        }
        let reversed = operator.reversed().filter(|_| self.is(operator.rule, to, from))?;
        Some(
            claim
                .error("this step goes the other way")
                .help(format!("the operator for that is `{reversed}`")),
        )
    }

    fn renaming(&mut self, claim: Claim) -> Diagnostic {
        if let Some(name) = self.captured_by_renaming(claim.from, claim.to) {
            let name = &self.terms.names[name];
            return claim
                .error(format!("this captures `{name}`"))
                .help(format!("choose a new name that is not in use there, as `{name}` is"));
        }
        self.wrong_operator(claim).unwrap_or_else(|| match self.are_alike(claim.from, claim.to) {
            true => {
                claim.error("this needs `=d>` first").note("`=a>` does not look inside definitions")
            }
            false => claim.error("the terms differ in more than bound names"),
        })
    }

    /// If the terms have one shape, this gives a variable that a nearer binder has taken over in `to`.
    fn captured_by_renaming(&self, from: Term, to: Term) -> Option<Symbol> {
        let mut binders: Vec<[Symbol; 2]> = Vec::new();
        let mut captured = None;
        for ((old, depth), (new, _)) in self.terms.walk(from).zip(self.terms.walk(to)) {
            binders.truncate(depth as usize);
            let binder = |index: u32| binders[(depth - 1 - index) as usize];
            let (name, index) = match (self.terms.kind(old), self.terms.kind(new)) {
                (Kind::Lambda(old, _), Kind::Lambda(new, _)) => {
                    binders.push([old, new]);
                    continue;
                }
                (Kind::Apply(..), Kind::Apply(..)) => continue,
                (old, new) if old == new => continue,
                (Kind::Free(name), Kind::Bound(index)) => (name, index),
                (Kind::Bound(old), Kind::Bound(index)) if index < old => (binder(old)[1], index),
                _ => return None,
            };
            captured = Some(name).filter(|&name| binder(index)[1] == name);
            captured?;
        }
        captured
    }

    fn unfolding(&mut self, claim: Claim, [from, to]: [Term; 2]) -> Diagnostic {
        self.wrong_operator(claim).unwrap_or_else(|| {
            let error = match self.terms.are_alpha_equivalent(from, to) {
                true => claim
                    .error("only bound names differ, so this needs `=a>` first")
                    .note("`=d>` does not rename"),
                false => claim.error("the terms differ in more than definitions"),
            };
            error
                .note(format!("the term before it expands to {}", self.quoted(from)))
                .note(format!("the term after it expands to {}", self.quoted(to)))
        })
    }

    fn one_step(&mut self, claim: Claim, expanded: [Term; 2]) -> Diagnostic {
        let rule = claim.operator.rule;
        let (from, to) = (self.seen_by(rule, claim.from), self.seen_by(rule, claim.to));
        let next = self.successors(rule, from);
        let why = self.capture(claim, &next, to).or_else(|| self.wrong_operator(claim));
        let why = why
            .or_else(|| self.near_miss(claim, &next, to))
            .or_else(|| self.too_far(claim, &next, expanded));
        let [start, _] = claim.sides();
        let error = why.unwrap_or_else(|| match next.found.is_empty() {
            true => claim
                .error(format!("`{}` finds no redex in {start}", claim.operator))
                .maybe_help(self.hidden_redex(from, expanded[0])),
            false => claim.error(format!("no one `{}` step gives this term", claim.operator)),
        });
        self.with_successors(error, &next)
    }

    /// The help line for a term that has a redex only inside its definitions, or across one.
    pub fn hidden_redex(&self, term: Term, expanded: Term) -> Option<String> {
        (self.terms.is_normal(term) && !self.terms.is_normal(expanded))
            .then(|| "a redex shows once `=d>` has written out the definitions".to_owned())
    }

    /// Adds a note for each term that one step can give.
    pub fn with_successors(&mut self, mut error: Diagnostic, next: &Successors) -> Diagnostic {
        let mut notes: indexmap::IndexSet<String> = next
            .found
            .iter()
            .take(10 * MAX_LISTED)
            .map(|one| match one.captured {
                None => format!("one step can give {}", self.quoted(one.term)),
                Some(name) => format!(
                    "one step, after renaming `{}`, can give {}",
                    self.terms.names[name].to_owned(),
                    self.quoted(one.term)
                ),
            })
            .collect();
        if notes.len() > MAX_LISTED {
            notes.truncate(MAX_LISTED);
            notes.insert("and there are more".to_owned());
        }
        error.notes.extend(notes);
        error
    }

    /// The error if the step contracts a blocked redex.
    fn capture(&mut self, claim: Claim, next: &Successors, to: Term) -> Option<Diagnostic> {
        let as_written =
            |this: &Self, term| print::show_marked(this.terms, term, Notation::Lc.into(), None);
        let wanted = as_written(self, to);
        next.found.iter().find_map(|one| {
            let name = self.terms.names[one.captured?].to_owned();
            let error = if self.terms.size(one.term) == self.terms.size(to)
                && as_written(self, one.term) == wanted
            {
                claim.error(format!("this captures `{name}`"))
            } else if self.are_alike(one.term, to) {
                claim.error("this needs `=a>` first").note(format!(
                    "a step never renames, and without renaming this one would capture `{name}`"
                ))
            } else {
                return None;
            };
            Some(
                error.help(format!("rename the bound `{name}` first, in an `=a>` step of its own")),
            )
        })
    }

    /// The error if the step is right, but renames or unfolds as well.
    fn near_miss(&mut self, claim: Claim, next: &Successors, to: Term) -> Option<Diagnostic> {
        if next.unblocked().any(|one| self.terms.are_alpha_equivalent(one, to)) {
            let error = claim.error("only bound names differ from what the step gives");
            return Some(
                error.help("a step never renames, so do that in an `=a>` step of its own"),
            );
        }
        let error = next
            .unblocked()
            .any(|one| self.are_alike(one, to))
            .then(|| claim.error("this needs `=d>` first, or afterwards"))?;
        Some(error.help(
            "`=b>` neither folds nor unfolds definitions, so do that in a `=d>` step of its own",
        ))
    }

    /// The error if the step needs a definition's body, or stands for several steps.
    fn too_far(
        &mut self,
        claim: Claim,
        next: &Successors,
        [from, to]: [Term; 2],
    ) -> Option<Diagnostic> {
        let rule = claim.operator.rule;
        for middle in next.found.iter().take(100) {
            let second = self.successors(rule, middle.term);
            if second.found.iter().any(|one| self.are_alike(one.term, claim.to)) {
                return Some(claim.error("that is two steps").help(format!(
                    "write the term between them too, which is {}",
                    self.quoted(middle.term)
                )));
            }
        }
        if rule == Rule::Eta
            || reachability::in_any_order(self.terms, from, to, self.limits) != Answer::Yes
        {
            return None;
        }
        let needs_bodies = rule == Rule::Beta
            && reachability::in_any_order(self.terms, claim.from, claim.to, self.limits)
                == Answer::No;
        Some(match rule {
            _ if needs_bodies && self.terms.are_alpha_equivalent(from, to) => {
                claim.error("this is no beta step; it needs `=d>` and `=a>`, one at a time")
            }
            _ if needs_bodies => claim.error("this needs `=d>` first").help(
                "`=b>` does not look inside definitions, so write out the one that is applied",
            ),
            Rule::Beta => claim.error("that is more than two steps"),
            _ => claim
                .error("other beta steps lead to this term, but not the next one in that order"),
        })
    }

    fn many_steps(&mut self, claim: Claim, [from, to]: [Term; 2]) -> Diagnostic {
        let [start, end] = claim.sides();
        let rule = claim.operator.rule;
        let error = match rule {
            Rule::NormalForm if !self.terms.is_normal(to) => {
                claim.error(format!("{end} is not a normal form"))
            }
            Rule::NormalForm => claim.error(format!("this is not the normal form of {start}")),
            Rule::NormalSteps | Rule::ApplicativeSteps if self.is(Rule::AnySteps, from, to) => {
                return claim
                    .error("some beta steps lead to this term, but not those of that order");
            }
            _ if self.is(rule, to, from) => return claim.error("these steps go the other way"),
            _ => claim.error(format!("no beta steps lead from {start} to {end}")),
        };
        match loops::normal_form(self.terms, from, self.limits) {
            Ok(normal) => {
                error.note(format!("the normal form of {start} is {}", self.quoted(normal)))
            }
            Err(Stop::Loops { .. }) => error.note(format!("{start} has no normal form")),
            Err(_) => error,
        }
    }
}
