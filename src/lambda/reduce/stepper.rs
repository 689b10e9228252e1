//! Reduces a term one step at a time, by substitution. A redex is a part that can take a step, such
//! as `(\x. x) y`. The stepper remembers where the last one was, so the search for the next does not
//! start again from the top.

use super::{Budget, Stop, Strategy, compute};
use crate::base::names::Symbol;
use crate::lambda::operator::Operator;
use crate::lambda::term::{Kind, Term, Terms};

/// One level of an evaluation context. It holds the part that is not the hole.
#[derive(Clone, Copy)]
pub enum Frame {
    /// `□ e`
    Function(Term),
    /// `e □`
    Argument(Term),
    /// `□ + e`
    Left(Operator, Term),
    /// `e + □`
    Right(Operator, Term),
    /// `\x. □`
    Body(Symbol),
}

impl Frame {
    fn around(self, hole: Term) -> Kind {
        match self {
            Self::Function(argument) => Kind::Apply(hole, argument),
            Self::Argument(function) => Kind::Apply(function, hole),
            Self::Left(operator, right) => Kind::Operation(operator, hole, right),
            Self::Right(operator, left) => Kind::Operation(operator, left, hole),
            Self::Body(hint) => Kind::Lambda(hint, hole),
        }
    }

    fn other(&mut self) -> Option<&mut Term> {
        match self {
            Self::Function(term)
            | Self::Argument(term)
            | Self::Left(_, term)
            | Self::Right(_, term) => Some(term),
            Self::Body(_) => None,
        }
    }
}

/// The whole term of `focus` in `context`, outermost frame first, and the number of the focus in it.
pub fn plug(terms: &mut Terms, context: &[Frame], focus: Term) -> (Term, usize) {
    context.iter().rev().fold((focus, 0), |(hole, position), &frame| {
        let skipped = if let Frame::Argument(left) | Frame::Right(_, left) = frame {
            terms.size(left)
        } else {
            0
        };
        (terms.add(frame.around(hole)), position + skipped + 1)
    })
}

/// What `redex` becomes in one step, which may take `room` new nodes.
#[inline]
pub fn contract(terms: &mut Terms, redex: Term, room: usize) -> Result<Term, Stop> {
    let kind = |term| terms.kind(terms.unfolded(term));
    match terms.kind(redex) {
        Kind::Apply(function, argument) if let Kind::Lambda(_, body) = kind(function) => {
            terms.substitute(body, argument, room).ok_or(Stop::TooLarge)
        }
        Kind::Operation(operator, left, right)
            if let (Some(left), Some(right)) = (kind(left).as_int(), kind(right).as_int()) =>
        {
            Ok(terms.computed(compute(left, operator, right)?))
        }
        Kind::Defined(_) => Ok(terms.unfolded(redex)),
        _ => unreachable!("only a redex can be contracted"),
    }
}

pub struct Stepper<'a> {
    pub strategy: Strategy,
    pub limits: Budget<'a>,
    pub context: Vec<Frame>,
    pub focus: Term,
    pub steps: u64,
    /// The nodes of the whole term.
    pub size: usize,
    /// How many nodes it has made.
    pub work: u64,
    /// How many frames, from the outermost, it has not looked at since this was last set.
    pub unseen: usize,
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
            unseen: 0,
        }
    }

    /// Goes on from `term`, which is the present one under other names.
    pub fn restart(&mut self, term: Term) {
        self.context.clear();
        self.focus = term;
    }

    /// Runs to the end, and lets `watch` look at each redex before it is contracted.
    pub fn run(
        &mut self,
        terms: &mut Terms,
        mut watch: impl FnMut(&Self, &mut Terms) -> Result<(), Stop>,
    ) -> Result<Term, Stop> {
        let floor = terms.len();
        let mut kept = 0;
        while self.find_redex(terms)? {
            watch(self, terms)?;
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

    /// Moves the focus to the next redex. If there is none, the focus is the result. The name
    /// of a definition counts as a redex if the next step is inside its body.
    pub fn find_redex(&mut self, terms: &mut Terms) -> Result<bool, Stop> {
        let by_value = self.strategy.is_by_value();
        // The others stop at a variable, and leave alone whatever is to its right.
        let passes_variables = by_value || self.strategy.is_strong();
        loop {
            if self.descend(terms) {
                return Ok(true);
            }
            // The focus is done with. Go up until there is a redex, or a part still to do.
            loop {
                let Some(frame) = self.context.pop() else { return Ok(false) };
                let done = self.focus;
                self.unseen = self.unseen.min(self.context.len());
                let is_lambda = |term| terms.is_function(term);
                let number = |term| terms.meaning(term).as_int();
                let (next, is_redex) = match frame {
                    Frame::Function(_) if let Some(number) = number(done) => {
                        return Err(Stop::AppliesNumber(number));
                    }
                    Frame::Left(operator, _) | Frame::Right(operator, _) if is_lambda(done) => {
                        return Err(Stop::FunctionAsOperand(operator));
                    }
                    Frame::Function(_) if is_lambda(done) && !by_value => (None, true),
                    Frame::Function(argument) if passes_variables => {
                        (Some((Frame::Argument(done), argument)), false)
                    }
                    Frame::Left(operator, right) if number(done).is_some() || passes_variables => {
                        (Some((Frame::Right(operator, done), right)), false)
                    }
                    Frame::Argument(function) => (None, is_lambda(function)),
                    Frame::Right(_, left) => (None, number(left).and(number(done)).is_some()),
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

    /// Goes down the left side, for as long as there may be something to do there. It gives whether
    /// it has stopped at a name that must be unfolded.
    fn descend(&mut self, terms: &Terms) -> bool {
        while !terms.is_normal(self.focus) {
            if terms.is_function(self.focus) && !self.enters_lambda() {
                break;
            }
            let (frame, part) = match terms.kind(self.focus) {
                Kind::Apply(function, argument) => (Frame::Function(argument), function),
                Kind::Operation(operator, left, right) => (Frame::Left(operator, right), left),
                Kind::Lambda(hint, body) => (Frame::Body(hint), body),
                // Every other leaf is normal, so this one is a definition.
                _ => return true,
            };
            self.context.push(frame);
            self.focus = part;
        }
        false
    }

    /// Whether to go on inside the lambda at the focus.
    fn enters_lambda(&mut self) -> bool {
        if self.strategy != Strategy::Normal {
            return self.strategy.is_strong();
        }
        // Outermost first: what is done with this lambda comes before what is in it.
        self.unseen = self.unseen.min(self.context.len().saturating_sub(1));
        !matches!(
            self.context.last(),
            Some(Frame::Function(_) | Frame::Left(..) | Frame::Right(..))
        )
    }

    /// Takes the step at the focus, which is a redex.
    pub fn contract(&mut self, terms: &mut Terms) -> Result<(), Stop> {
        let redex = self.focus;
        let stored = terms.len();
        let is_beta = matches!(terms.kind(redex), Kind::Apply(..));
        if is_beta && self.steps == self.limits.fuel {
            return Err(Stop::OutOfFuel);
        }
        self.focus = contract(terms, redex, self.limits.size)?;
        self.steps += u64::from(is_beta);
        self.size = (self.size + terms.size(self.focus)).saturating_sub(terms.size(redex));
        self.work += (terms.len() - stored) as u64;
        if self.work / 4 > self.limits.work() {
            return Err(Stop::TooSlow);
        }
        self.limits.check(self.size)
    }
}
