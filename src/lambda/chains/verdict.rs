//! Judges one chain: each of its steps in turn, and then whether it is finished.

use super::diagnose::Claim;
use super::homework::{Chain, Located, Step};
use super::operator::{Form, Operator, Rule};
use super::rules::Judge;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::lambda::reduce::reachability::Answer;
use crate::lambda::term::Term;

/// The steps that are left are not shown for a larger term.
const MAX_SIZE: usize = 100_000;

impl Judge<'_> {
    /// The first thing that is wrong with `chain`.
    pub fn fault(&mut self, chain: &Chain, forbidden: &[Operator]) -> Option<Diagnostic> {
        let stored = self.terms.len();
        let mut left = chain.first.term;
        let fault = chain.steps.iter().find_map(|step| {
            let left = std::mem::replace(&mut left, step.result.term);
            let fault = banned(step, forbidden).or_else(|| self.faulty_step(left, step));
            self.terms.truncate(stored);
            fault
        });
        let fault = match fault {
            None if chain.must_finish => self.unfinished(chain.last()),
            fault => fault,
        };
        self.terms.truncate(stored);
        fault
    }

    fn faulty_step(&mut self, left: Term, step: &Step) -> Option<Diagnostic> {
        let Step { operator, span, result } = *step;
        let right = result.term;
        match self.holds(operator, left, right) {
            Answer::Yes => {}
            Answer::No => {
                let (from, to) = if operator.is_backward { (right, left) } else { (left, right) };
                return Some(self.diagnose(Claim { operator, span, from, to }));
            }
            Answer::Undecided => {
                let error = Diagnostic::new(
                    Code::UndecidedStep,
                    span,
                    "undecided step: the check reached its limits with no answer",
                );
                return Some(error.label("this may be false, or just long").help(
                    "split it into shorter steps, or give a larger `--fuel` or `--max-size`",
                ));
            }
        }
        let form = operator
            .form
            .filter(|&form| operator.rule != Rule::NormalForm && !self.has_form(right, form))?;
        let (name, place) = match form {
            Form::Strong => ("normal form", "in it"),
            Form::Weak => ("weak normal form", "outside its lambdas"),
            Form::Head => ("head normal form", "at its head"),
        };
        let error = Diagnostic::new(
            Code::InvalidStep,
            span,
            format!("invalid step: its suffix demands a {name}"),
        );
        Some(error.also(result.span, format!("this has a redex {place}")))
    }

    fn unfinished(&mut self, last: Located) -> Option<Diagnostic> {
        let expanded = self.expand(last.term);
        if self.terms.is_normal(expanded) {
            return None;
        }
        let error = |why: &str| {
            Diagnostic::new(Code::UnfinishedChain, last.span, format!("unfinished: {why}"))
        };
        let reducible = error("the last term can still be reduced");
        if self.terms.size(expanded) > MAX_SIZE {
            return Some(reducible);
        }
        let hidden = self.hidden_redex(last.term, expanded);
        let next = self.successors(Rule::Beta, if hidden.is_some() { expanded } else { last.term });
        let blocked = next
            .found
            .first()
            .and_then(|one| one.captured)
            .filter(|_| next.unblocked().next().is_none());
        let error = match blocked {
            Some(name) => {
                let help = format!(
                    "the next step would capture `{}`, so rename that with `=a>`",
                    &self.terms.names[name]
                );
                error("the last term still has a redex; rename first").help(help)
            }
            None => reducible,
        };
        Some(self.with_successors(error.maybe_help(hidden), &next))
    }
}

fn banned(step: &Step, forbidden: &[Operator]) -> Option<Diagnostic> {
    let ban = forbidden.iter().find(|ban| ban.covers(step.operator))?;
    let error = Diagnostic::new(
        Code::ForbiddenOperator,
        step.span,
        format!("forbidden operator: `{}` may not be used here", step.operator),
    );
    Some(error.note(format!("this file is checked with `--forbid '{ban}'`")))
}
