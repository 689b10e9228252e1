//! Implements `--trace`. It prints the term before and after each step, with brackets around the
//! part that is reduced next.

use std::io::{self, Write};

use super::heap::Cell;
use super::machine::{Continuation, Machine};
use super::names::{self, Named};
use super::print::{Notation, show_marked};
use super::stepper::{Frame, Stepper, plug};
use super::term::{Term, Terms};
use super::unload::{Closures, Unloader};
use super::{Budget, Stop};

/// A trace that has written this much is of no more use to anyone.
const MAX_BYTES: usize = 32 << 20;

pub struct Tracer<'a> {
    pub terms: &'a mut Terms,
    pub out: &'a mut dyn Write,
    pub notation: Notation,
    pub limits: Budget<'a>,
    pub written: usize,
}

type Traced<T> = io::Result<Result<T, Stop>>;

impl Tracer<'_> {
    fn write(&mut self, text: &str) -> Traced<()> {
        writeln!(self.out, "{}{text}", if self.written == 0 { "   " } else { "-> " })?;
        self.written += text.len() + 4;
        Ok(if self.written > MAX_BYTES { Err(Stop::TooLarge) } else { self.limits.check(0) })
    }

    /// Writes `focus` in `context`, and gives the whole under the names that it was written with.
    fn line(&mut self, context: &[Frame], focus: Term, is_redex: bool) -> Traced<Term> {
        let (whole, position) = plug(self.terms, context, focus);
        if self.terms.size(whole) > self.limits.size {
            return Ok(Err(Stop::TooLarge));
        }
        let Named { term, mut renamings } = names::choose(self.terms, whole);
        let mut text = show_marked(self.terms, term, self.notation, is_redex.then_some(position));
        renamings.dedup();
        for (position, &(old, new)) in
            renamings.iter().enumerate().filter(|_| self.notation != Notation::DeBruijn)
        {
            let lead = if position == 0 { "    -- renamed" } else { "," };
            text += &format!("{lead} {} to {}", &self.terms.names[old], &self.terms.names[new]);
        }
        Ok(self.write(&text)?.map(|()| term))
    }

    pub fn by_substitution(&mut self, stepper: &mut Stepper) -> Traced<Term> {
        let floor = self.terms.len();
        loop {
            let mut start = plug(self.terms, &stepper.context, stepper.focus).0;
            self.terms.compact(floor, vec![&mut start]);
            stepper.restart(start);
            let found = stepper.find_redex(self.terms);
            let (context, focus) = if found.is_ok() {
                (&stepper.context[..], stepper.focus)
            } else {
                (&[][..], start)
            };
            let named = self.line(context, focus, found == Ok(true))?;
            let (Ok(true), Ok(named)) = (found, named) else { return Ok(found.and(named)) };
            // Going on from the new names keeps them from changing back.
            stepper.restart(named);
            if let Err(stop) =
                stepper.find_redex(self.terms).and_then(|_| stepper.contract(self.terms))
            {
                return Ok(Err(stop));
            }
        }
    }

    /// The machine's state is written as a term, in which a shared argument changes everywhere at
    /// once. With `shows_closures`, only each redex is written, with its environments.
    pub fn by_machine(&mut self, machine: &mut Machine, shows_closures: bool) -> Traced<()> {
        machine.pause_after = Some(0);
        loop {
            let is_done = match machine.run(self.terms) {
                Ok(is_done) => is_done,
                Err(stop) => return Ok(Err(stop)),
            };
            let stored = self.terms.len();
            let written =
                if shows_closures { self.redex(machine)? } else { self.state(machine, is_done)? };
            self.terms.truncate(stored);
            if is_done || written.is_err() {
                return Ok(written);
            }
            machine.pause_after = Some(1);
        }
    }

    fn state(&mut self, machine: &Machine, is_done: bool) -> Traced<()> {
        let mut unloader = Unloader::new(&machine.heap);
        let mut focus = unloader.term(self.terms, machine.current);
        // From the inside out, so that a thunk under evaluation is known before its other uses.
        let mut redex = None;
        for &frame in machine.stack.iter().rev() {
            let frame = match frame {
                Continuation::Function(argument) => {
                    Frame::Function(unloader.at(self.terms, argument))
                }
                Continuation::Argument(function) => {
                    Frame::Argument(unloader.at(self.terms, function))
                }
                Continuation::Left(right) => Frame::Left(unloader.at(self.terms, right)),
                Continuation::Right(left) => Frame::Right(unloader.at(self.terms, left)),
                Continuation::Update(thunk) => {
                    unloader.assume(thunk, focus);
                    continue;
                }
            };
            focus = plug(self.terms, &[frame], focus).0;
            redex.get_or_insert((focus, Vec::new())).1.push(frame);
        }
        let (focus, mut context) = redex.unwrap_or((focus, Vec::new()));
        context.reverse();
        // The innermost frame is part of the redex.
        context.pop();
        Ok(self.line(&context, focus, !is_done)?.map(drop))
    }

    fn redex(&mut self, machine: &Machine) -> Traced<()> {
        let closures = Closures { heap: &machine.heap, notation: self.notation };
        let mut show = |cell: Cell| closures.value(self.terms, cell);
        let text = match machine.stack.last() {
            Some(&Continuation::Function(argument)) => {
                format!("[{} {}]", show(machine.current), show(machine.heap[argument]))
            }
            Some(&Continuation::Argument(function)) => {
                format!("[{} {}]", show(machine.heap[function]), show(machine.current))
            }
            Some(&Continuation::Right(left)) => {
                format!("[{} + {}]", show(machine.heap[left]), show(machine.current))
            }
            _ => show(machine.current),
        };
        self.write(&text)
    }
}
