//! Reduces a term one step at a time, by substitution. A redex is a part that can take a step, such
//! as `(\x. x) y`. The stepper remembers where the last one was, so the search for the next does not
//! start again from the top.

use super::term::{Kind, Term, Terms};
use super::{Budget, Stop, Strategy, add};
use crate::base::names::Symbol;

/// One level of an evaluation context. It holds the part that is not the hole.
#[derive(Clone, Copy)]
pub enum Frame {
    /// `□ e`
    Function(Term),
    /// `e □`
    Argument(Term),
    /// `□ + e`
    Left(Term),
    /// `e + □`
    Right(Term),
    /// `\x. □`
    Body(Symbol),
}

impl Frame {
    fn around(self, hole: Term) -> Kind {
        match self {
            Self::Function(argument) => Kind::Apply(hole, argument),
            Self::Argument(function) => Kind::Apply(function, hole),
            Self::Left(right) => Kind::Add(hole, right),
            Self::Right(left) => Kind::Add(left, hole),
            Self::Body(hint) => Kind::Lambda(hint, hole),
        }
    }

    fn other(&mut self) -> Option<&mut Term> {
        match self {
            Self::Function(term) | Self::Argument(term) | Self::Left(term) | Self::Right(term) => {
                Some(term)
            }
            Self::Body(_) => None,
        }
    }
}

/// The whole term of `focus` in `context`, outermost frame first, and the number of the focus in it.
pub fn plug(terms: &mut Terms, context: &[Frame], focus: Term) -> (Term, usize) {
    context.iter().rev().fold((focus, 0), |(hole, position), &frame| {
        let skipped = if let Frame::Argument(left) | Frame::Right(left) = frame {
            terms.size(left)
        } else {
            0
        };
        (terms.add(frame.around(hole)), position + skipped + 1)
    })
}

pub struct Stepper<'a> {
    strategy: Strategy,
    limits: Budget<'a>,
    pub context: Vec<Frame>,
    pub focus: Term,
    pub steps: u64,
    /// The nodes of the whole term.
    size: usize,
    work: u64,
}

impl<'a> Stepper<'a> {
    /// Sharing cannot be written as a term, so here `need` is `cbn`.
    pub fn new(terms: &Terms, term: Term, strategy: Strategy, limits: Budget<'a>) -> Self {
        Self {
            strategy,
            limits,
            context: Vec::new(),
            focus: term,
            steps: 0,
            size: terms.size(term),
            work: 0,
        }
    }

    /// Goes on from `term`, which is the present one under other names.
    pub fn restart(&mut self, term: Term) {
        self.context.clear();
        self.focus = term;
    }

    pub fn run(&mut self, terms: &mut Terms) -> Result<Term, Stop> {
        let floor = terms.len();
        let mut kept = 0;
        while self.find_redex(terms)? {
            self.contract(terms)?;
            if terms.len() - floor > 2 * (kept + self.context.len()) + (1 << 16) {
                terms.compact(
                    floor,
                    self.context
                        .iter_mut()
                        .filter_map(Frame::other)
                        .chain([&mut self.focus])
                        .collect(),
                );
                kept = terms.len() - floor;
            }
        }
        Ok(self.focus)
    }

    /// Moves the focus to the next redex. If there is none, the focus is the result.
    pub fn find_redex(&mut self, terms: &mut Terms) -> Result<bool, Stop> {
        let by_value = matches!(self.strategy, Strategy::Cbv | Strategy::Applicative);
        loop {
            self.descend(terms);
            // The focus is done with. Go up until there is a redex, or a part still to do.
            loop {
                let Some(frame) = self.context.pop() else { return Ok(false) };
                let done = self.focus;
                let is_lambda = |term| matches!(terms.kind(term), Kind::Lambda(..));
                let number = |term| terms.kind(term).as_int();
                let (next, is_redex) = match frame {
                    Frame::Function(_) if let Some(number) = number(done) => {
                        return Err(Stop::AppliesNumber(number));
                    }
                    Frame::Left(_) | Frame::Right(_) if is_lambda(done) => {
                        return Err(Stop::AddsFunction);
                    }
                    Frame::Function(_) if is_lambda(done) && !by_value => (None, true),
                    Frame::Function(argument) if is_lambda(done) || self.strategy.is_strong() => {
                        (Some((Frame::Argument(done), argument)), false)
                    }
                    Frame::Left(right) if number(done).is_some() || self.strategy.is_strong() => {
                        (Some((Frame::Right(done), right)), false)
                    }
                    Frame::Argument(function) => (None, is_lambda(function)),
                    Frame::Right(left) => (None, number(left).and(number(done)).is_some()),
                    _ => (None, false),
                };
                if let Some((frame, part)) = next {
                    self.context.push(frame);
                    self.focus = part;
                    break;
                }
                self.focus = terms.add(frame.around(done));
                self.work += 1;
                if is_redex {
                    return Ok(true);
                }
            }
        }
    }

    /// Goes down the left side, for as long as there may be something to do there.
    fn descend(&mut self, terms: &Terms) {
        while !terms.is_normal(self.focus) {
            let (frame, part) = match (terms.kind(self.focus), self.context.last()) {
                (Kind::Apply(function, argument), _) => (Frame::Function(argument), function),
                (Kind::Add(left, right), _) => (Frame::Left(right), left),
                // Outermost first: what is done with this lambda comes before what is in it.
                (_, Some(Frame::Function(_) | Frame::Left(_) | Frame::Right(_)))
                    if self.strategy == Strategy::Normal =>
                {
                    return;
                }
                (Kind::Lambda(hint, body), _) if self.strategy.is_strong() => {
                    (Frame::Body(hint), body)
                }
                _ => return,
            };
            self.context.push(frame);
            self.focus = part;
        }
    }

    /// Takes the step at the focus, which is a redex.
    pub fn contract(&mut self, terms: &mut Terms) -> Result<(), Stop> {
        let redex = self.focus;
        let stored = terms.len();
        match terms.kind(redex) {
            Kind::Apply(..) if self.steps == self.limits.fuel => return Err(Stop::OutOfFuel),
            Kind::Apply(function, argument) if let Kind::Lambda(_, body) = terms.kind(function) => {
                self.focus =
                    terms.substitute(body, argument, self.limits.size).ok_or(Stop::TooLarge)?;
                self.steps += 1;
            }
            Kind::Add(left, right) => {
                let [left, right] = [left, right]
                    .map(|side| terms.kind(side).as_int().expect("a redex should add numbers"));
                self.focus = terms.add(Kind::int(add(left, right)?));
            }
            _ => unreachable!("the focus should be a redex"),
        }
        self.size = (self.size + terms.size(self.focus)).saturating_sub(terms.size(redex));
        self.work += (terms.len() - stored) as u64;
        if self.work / 4 > self.limits.work() {
            return Err(Stop::TooSlow);
        }
        self.limits.check(self.size)
    }
}
