//! Implements `--trace`. It prints the term before and after each step, with brackets around the
//! part that is reduced next.

use std::io::Write;

use super::Trouble;
use super::closures::Closures;
use super::writer::Writer;
use crate::lambda::reduce::heap::Cell;
use crate::lambda::reduce::machine::{Continuation, Machine};
use crate::lambda::reduce::snapshot::{self, Snapshot};
use crate::lambda::reduce::stepper::{Frame, Stepper, plug};
use crate::lambda::reduce::unload::Unloader;
use crate::lambda::reduce::{Budget, Stop};
use crate::lambda::term::{Kind, Term, Terms};

/// A trace that has written this much is of no more use to anyone.
const MAX_BYTES: usize = 32 << 20;
/// A brief trace ends at the first of these two.
const BRIEF_STEPS: usize = 100;
const BRIEF_BYTES: usize = 64 << 10;

/// A brief trace may be cut short.
/// That gives `None`, and the evaluation must then be done without a trace.
type Traced<T> = Result<Option<T>, Trouble>;

pub struct Tracer<'a> {
    terms: &'a mut Terms,
    out: &'a mut dyn Write,
    writer: &'a Writer,
    limits: Budget<'a>,
    is_brief: bool,
    lines: usize,
    bytes: usize,
    /// What the next line starts with, which says how it came from the one before.
    lead: &'static str,
}

impl<'a> Tracer<'a> {
    pub fn new(
        terms: &'a mut Terms,
        out: &'a mut dyn Write,
        writer: &'a Writer,
        limits: Budget<'a>,
        is_brief: bool,
    ) -> Self {
        Self { terms, out, writer, limits, is_brief, lines: 0, bytes: 0, lead: "   " }
    }

    /// Whether the trace ends before a line of about `length` bytes. If so, this has said why.
    fn is_cut_short(&mut self, length: usize) -> Result<bool, Trouble> {
        let is_cut =
            self.is_brief && (self.lines > BRIEF_STEPS || self.bytes + length > BRIEF_BYTES);
        if is_cut {
            writeln!(
                self.out,
                "   -- and so on; to see more of the steps, give a `--fuel` such as 10000"
            )?;
        }
        Ok(is_cut)
    }

    fn write(&mut self, text: &str) -> Result<(), Trouble> {
        writeln!(self.out, "{}{text}", std::mem::replace(&mut self.lead, "-> "))?;
        self.lines += 1;
        self.bytes += text.len() + 4;
        Ok(if self.bytes > MAX_BYTES { Err(Stop::TooLarge) } else { self.limits.check(0) }?)
    }

    /// Writes `focus` in `context`, and gives the whole under the names that it was written with.
    fn line(&mut self, context: &[Frame], focus: Term, is_redex: bool) -> Traced<Term> {
        let (whole, position) = plug(self.terms, context, focus);
        if self.is_cut_short(self.terms.size(whole))? {
            return Ok(None);
        }
        if self.terms.size(whole) > self.limits.size {
            return Err(Stop::TooLarge.into());
        }
        let (term, renamings) = self.writer.rename(self.terms, whole);
        let text = self.writer.show_marked(self.terms, term, is_redex.then_some(position));
        let legend = if self.lines == 0 { self.writer.legend(self.terms) } else { String::new() };
        self.write(&(text + &renamings + &legend))?;
        if is_redex && let Some(shifts) = self.writer.shifts(self.terms, term, position) {
            self.out.write_all(shifts.as_bytes())?;
            self.bytes += shifts.len();
        }
        if matches!(self.terms.kind(focus), Kind::Defined(_)) {
            // Writing a definition out is no step.
            self.lead = "=  ";
        }
        Ok(Some(term))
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
            let Some(named) = self.line(context, focus, found == Ok(true))? else {
                return Ok(None);
            };
            if !found? {
                return Ok(Some(named));
            }
            // Going on from the new names keeps them from changing back.
            stepper.restart(named);
            stepper.find_redex(self.terms)?;
            stepper.contract(self.terms)?;
        }
    }

    /// The machine's state is written as a term, in which a shared argument changes everywhere at
    /// once. With `shows_closures`, only each redex is written, with its environments.
    pub fn by_machine(&mut self, machine: &mut Machine, shows_closures: bool) -> Traced<()> {
        machine.pause_after = Some(0);
        loop {
            let is_done = machine.run(self.terms)?;
            let stored = self.terms.len();
            let written =
                if shows_closures { self.redex(machine)? } else { self.state(machine, is_done)? };
            self.terms.truncate(stored);
            if is_done || written.is_none() {
                return Ok(written);
            }
            machine.pause_after = Some(1);
        }
    }

    fn state(&mut self, machine: &Machine, is_done: bool) -> Traced<()> {
        let mut unloader = Unloader::new(&machine.heap);
        let Snapshot { context, focus } =
            snapshot::take(machine, usize::MAX, &mut unloader, self.terms);
        Ok(self.line(&context, focus, !is_done)?.map(drop))
    }

    fn redex(&mut self, machine: &Machine) -> Traced<()> {
        let closures = Closures { heap: &machine.heap, style: self.writer.style };
        let mut show = |cell: Cell| closures.value(self.terms, cell);
        let text = match machine.stack.last() {
            Some(&Continuation::Function(argument)) => {
                format!("[{} {}]", show(machine.current), show(machine.heap[argument]))
            }
            Some(&Continuation::Argument(function)) => {
                format!("[{} {}]", show(machine.heap[function]), show(machine.current))
            }
            Some(&Continuation::Right(operator, left)) => {
                format!(
                    "[{} {} {}]",
                    show(machine.heap[left]),
                    operator.sign(),
                    show(machine.current)
                )
            }
            _ => show(machine.current),
        };
        if self.is_cut_short(text.len())? { Ok(None) } else { self.write(&text).map(Some) }
    }
}
