//! Decides whether some beta steps lead from one term to another. Neither may have a definition in it.
//!
//! Trying every redex would take exponential time. But by the standardisation theorem, any steps can
//! be put in this order: first some at the head of the term, and then only steps inside its parts.
//! So the search follows the head, and tries the parts wherever the two terms have the same shape.

use super::loops::{self, Memory};
use super::stepper::{Stepper, plug};
use super::{Budget, Stop, Strategy};
use crate::base::stack::with_room;
use crate::lambda::term::{Kind, Term, Terms};

/// The search could go on for ever, so there is a third answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    Undecided,
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

/// Whether steps in any order lead from `start` to `goal`. Each node that the search makes or
/// compares costs one unit of the fuel.
pub fn in_any_order(terms: &mut Terms, start: Term, goal: Term, limits: Budget) -> Answer {
    let stored = terms.len();
    // Reducing a term never changes its normal form, and the machine finds those fast.
    let mut normal_form = |term| loops::normal_form(terms, term, limits);
    let mut answer = match normal_form(start).map(|ours| (ours, normal_form(goal))) {
        Ok((ours, Ok(theirs))) if !terms.are_alpha_equivalent(ours, theirs) => Answer::No,
        Ok((_, Ok(_))) if terms.is_normal(goal) => Answer::Yes,
        _ => Answer::Undecided,
    };
    terms.truncate(stored);
    // A part that never ends must not hide what comes after it. So at first each gets little patience.
    let mut search = Search { terms, limits, fuel: limits.fuel, patience: 8 };
    while answer == Answer::Undecided && search.fuel > 0 {
        answer = search.reach(start, goal);
        search.patience = search.patience.saturating_mul(4);
    }
    answer
}

/// Whether the steps of `strategy` lead from `start` to `goal`.
pub fn by_strategy(
    terms: &mut Terms,
    start: Term,
    goal: Term,
    strategy: Strategy,
    limits: Budget,
) -> Answer {
    if strategy == Strategy::Normal && terms.is_normal(goal) {
        return in_any_order(terms, start, goal, limits);
    }
    let mut search = Search { terms, limits, fuel: limits.fuel, patience: u64::MAX };
    search.follow(start, goal, strategy, |search, term| {
        search.terms.are_alpha_equivalent(term, goal).into()
    })
}

/// Whether the two terms reduce to the same one, as `Y f` and `f (Y f)` do. It tries only the first
/// few steps in normal order as places to meet.
pub fn are_found_to_meet(terms: &mut Terms, both: [Term; 2], limits: Budget) -> bool {
    let limits = Budget { fuel: 20_000, size: 20_000, ..limits };
    [both, [both[1], both[0]]].into_iter().any(|[ours, theirs]| {
        let mut stepper = Stepper::new(terms, ours, Strategy::Normal, limits);
        while stepper.steps < 100 && stepper.find_redex(terms) == Ok(true) {
            let (place, _) = plug(terms, &stepper.context, stepper.focus);
            if in_any_order(terms, theirs, place, limits) == Answer::Yes {
                return true;
            }
            if stepper.contract(terms).is_err() {
                break;
            }
        }
        false
    })
}

struct Search<'a> {
    terms: &'a mut Terms,
    limits: Budget<'a>,
    /// What is left of the fuel.
    fuel: u64,
    /// How many steps to follow any one term for.
    patience: u64,
}

impl Search<'_> {
    fn spend(&mut self, work: u64) {
        self.fuel = self.fuel.saturating_sub(work);
    }

    fn reach(&mut self, start: Term, goal: Term) -> Answer {
        with_room(|| {
            self.follow(start, goal, Strategy::Whnf, |this, term| this.by_parts(term, goal))
        })
    }

    /// Whether steps inside the parts of `term` lead to `goal`.
    fn by_parts(&mut self, mut term: Term, mut goal: Term) -> Answer {
        let mut parts = Vec::new();
        while let (Kind::Apply(ours, our_argument), Kind::Apply(theirs, their_argument)) =
            (self.terms.kind(term), self.terms.kind(goal))
        {
            parts.push((our_argument, their_argument));
            (term, goal) = (ours, theirs);
        }
        self.spend(parts.len() as u64);
        match (self.terms.kind(term), self.terms.kind(goal)) {
            (Kind::Lambda(_, ours), Kind::Lambda(_, theirs)) => parts.push((ours, theirs)),
            _ if self.terms.are_alpha_equivalent(term, goal) => {}
            _ => return Answer::No,
        }
        let mut all = Answer::Yes;
        for (ours, theirs) in parts.into_iter().rev() {
            match self.reach(ours, theirs) {
                Answer::Yes => {}
                Answer::No => return Answer::No,
                Answer::Undecided => all = Answer::Undecided,
            }
        }
        all
    }

    /// Whether `arrives` holds for `start`, or for any term that `strategy` takes it to.
    fn follow(
        &mut self,
        start: Term,
        goal: Term,
        strategy: Strategy,
        arrives: impl Fn(&mut Self, Term) -> Answer,
    ) -> Answer {
        if self.terms.size(start) == self.terms.size(goal) {
            if self.terms.are_alpha_equivalent(start, goal) {
                return Answer::Yes;
            }
            self.spend(self.terms.size(start) as u64);
        }
        if self.terms.is_normal(start) {
            return Answer::No;
        }
        let stored = self.terms.len();
        let mut stepper = Stepper::new(self.terms, start, strategy, self.limits);
        let mut memory = Memory::new(&mut stepper, self.terms);
        let mut so_far = Answer::No;
        let answer = loop {
            if self.fuel == 0 || stepper.steps > self.patience {
                break Answer::Undecided;
            }
            // The first frame is the memory's, and is no part of the term.
            let (term, _) = plug(self.terms, &stepper.context[1..], stepper.focus);
            match arrives(self, term) {
                Answer::Yes => break Answer::Yes,
                Answer::No => {}
                Answer::Undecided => so_far = Answer::Undecided,
            }
            let work = stepper.work;
            let has_ended = stepper.find_redex(self.terms) != Ok(true)
                || memory.look(&mut stepper, self.terms) == Some(Stop::Loops { grows: false });
            if has_ended {
                break so_far;
            }
            if stepper.contract(self.terms).is_err() {
                self.fuel = 0;
            }
            self.spend(1 + stepper.work - work + stepper.context.len() as u64);
        };
        self.terms.truncate(stored);
        answer
    }
}
