//! Notices when an evaluation can never end, because a term has come back.
//!
//! Suppose that the part `t` is being evaluated, and that some steps later `t` is being evaluated
//! again, perhaps deeper down. If those steps looked at nothing outside `t`, they will be taken for
//! ever. `(\x. x x) (\x. x x)` comes back as it was, and `Y f` comes back inside `f (...)`.
//!
//! Comparing terms is slow, so a long evaluation only stops now and then for a short search.

use super::machine::{Machine, Passing};
use super::snapshot;
use super::stepper::{Frame, Stepper, plug};
use super::unload::Unloader;
use super::{Budget, Stop, Strategy};
use crate::lambda::term::{Term, Terms};

/// The first search comes after this many steps. Each later one comes after four times as many.
const FIRST_PAUSE: u64 = 1 << 14;
/// How many of the innermost frames a search takes in.
const FRAMES: usize = 64;
/// No search goes on with a term of more nodes.
const MAX_SIZE: usize = 100_000;

/// Remembers one earlier redex, and compares each new one with it. The one that it remembers is
/// replaced less and less often, so it finds a loop of any length. This is Brent's method.
pub struct Memory {
    context: Vec<Frame>,
    redex: Option<Term>,
    looks: u64,
}

impl Memory {
    /// The stepper must not have begun. It gets an outermost frame that changes nothing, so that
    /// looking past the edge of the term counts as looking at a frame.
    pub fn new(stepper: &mut Stepper, terms: &mut Terms) -> Self {
        stepper.context.push(Frame::Body(terms.names.intern(b"_")));
        Self { context: Vec::new(), redex: None, looks: 0 }
    }

    /// Gives [`Stop::Loops`] if the redex that `stepper` has found shows a loop.
    pub fn look(&mut self, stepper: &mut Stepper, terms: &Terms) -> Option<Stop> {
        if let Some(redex) = self.redex
            && terms.size(redex) == terms.size(stepper.focus)
            && stepper.context.len() >= self.context.len()
        {
            let seen = &self.context[stepper.unseen..];
            let now = stepper.context.iter().rev();
            stepper.work += terms.size(redex) as u64;
            if terms.are_alpha_equivalent(redex, stepper.focus)
                && seen.iter().rev().zip(now).all(|(&old, &new)| are_alike(terms, old, new))
            {
                return Some(Stop::Loops { grows: stepper.context.len() > self.context.len() });
            }
        }
        if self.looks == 0 || self.looks.is_power_of_two() {
            self.context.clone_from(&stepper.context);
            self.redex = Some(stepper.focus);
            stepper.unseen = stepper.context.len();
        }
        self.looks += 1;
        None
    }
}

fn are_alike(terms: &Terms, first: Frame, second: Frame) -> bool {
    match (first, second) {
        (Frame::Body(_), Frame::Body(_)) => true,
        (Frame::Function(first), Frame::Function(second))
        | (Frame::Argument(first), Frame::Argument(second)) => {
            terms.are_alpha_equivalent(first, second)
        }
        (Frame::Left(one, first), Frame::Left(other, second))
        | (Frame::Right(one, first), Frame::Right(other, second)) => {
            one == other && terms.are_alpha_equivalent(first, second)
        }
        _ => false,
    }
}

/// Evaluates `term` until it has made about `effort` nodes. If it loops in that time, this gives the
/// reason to stop, and after how many beta steps that was clear.
pub fn find(
    terms: &mut Terms,
    term: Term,
    strategy: Strategy,
    limits: Budget,
    effort: u64,
) -> Option<(Stop, u64)> {
    let stored = terms.len();
    let limits = Budget { fuel: u64::MAX, size: MAX_SIZE, ..limits };
    let mut stepper = Stepper::new(terms, term, strategy, limits);
    let mut memory = Memory::new(&mut stepper, terms);
    let mut found = None;
    while stepper.work < effort && stepper.size <= MAX_SIZE && stepper.find_redex(terms) == Ok(true)
    {
        found = memory.look(&mut stepper, terms).map(|stop| (stop, stepper.steps));
        if found.is_some() || stepper.contract(terms).is_err() {
            break;
        }
    }
    terms.truncate(stored);
    found
}

/// How much a search may do. It is a small share of what the evaluation has done so far.
fn effort_after(steps: u64) -> u64 {
    (steps / 32).clamp(1_000, 1_000_000)
}

/// A machine that has no pause set, and so will find no loop, gets its first.
pub fn watched(mut machine: Machine) -> Machine {
    machine.pause_after = Some(FIRST_PAUSE.min(machine.limits.fuel));
    machine
}

/// Searches from where a paused machine is, and sets its next pause.
pub fn watch_machine(machine: &mut Machine, terms: &mut Terms) -> Result<(), Stop> {
    machine.pause_after = Some(3 * machine.steps.max(FIRST_PAUSE));
    let strategy = match machine.passing {
        Passing::Value => Strategy::Cbv,
        // The frames that are left out might apply this part, and so never need its normal form.
        _ if machine.is_normalizing && machine.stack.len() <= FRAMES => Strategy::Normal,
        _ => Strategy::Whnf,
    };
    let stored = terms.len();
    let effort = effort_after(machine.steps);
    let mut unloader = Unloader::limited(&machine.heap, effort.try_into().unwrap_or(usize::MAX));
    let snapshot = snapshot::take(machine, FRAMES, &mut unloader, terms);
    let (part, _) = plug(terms, &snapshot.context, snapshot.focus);
    let found = if unloader.has_given_up() {
        None
    } else {
        find(terms, part, strategy, machine.limits, effort)
    };
    terms.truncate(stored);
    found.map_or(Ok(()), |(stop, _)| Err(stop))
}

/// Makes the same searches for a stepper. It must go by value, since only then is every part
/// around the redex evaluated in full, whatever is outside that part.
pub fn watch_stepper() -> impl FnMut(&Stepper, &mut Terms) -> Result<(), Stop> {
    let mut next = FIRST_PAUSE;
    move |stepper, terms| {
        if stepper.steps < next.min(stepper.limits.fuel) {
            return Ok(());
        }
        next *= 4;
        let innermost = &stepper.context[stepper.context.len().saturating_sub(FRAMES)..];
        let (part, _) = plug(terms, innermost, stepper.focus);
        let effort = effort_after(stepper.steps);
        let found = find(terms, part, stepper.strategy, stepper.limits, effort);
        found.map_or(Ok(()), |(stop, _)| Err(stop))
    }
}

/// The normal form of `term`, by the fastest way.
pub fn normal_form(terms: &mut Terms, term: Term, limits: Budget) -> Result<Term, Stop> {
    if terms.is_normal(term) && terms.size(term) <= limits.size {
        return Ok(term);
    }
    watched(Machine::new(term, Passing::Need, limits)).normalize(terms, watch_machine)
}
