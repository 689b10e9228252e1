//! Runs the flat code, one step at a time.

use std::io;

use super::code::{Index, Input, Register, Step};
use super::fault::{FaultKind, Stop};
use super::memory;
use super::word::{NOWHERE, Place, Word};
use super::{Machine, Ran};
use crate::compiler::ir::instr::Arithmetic;

/// Reading the clock at every step would be slow.
const STEPS_BETWEEN_CHECKS: u64 = 1 << 14;
const BYTES_BETWEEN_CHECKS: u64 = 1 << 20;

impl Machine<'_> {
    pub fn run(mut self) -> io::Result<Ran> {
        let Err(stop) = self.start().and_then(|()| self.run_until_stopped());
        let ending = match *stop {
            Stop::Exit(status) => Ok(status),
            Stop::Fault(fault) => Err(Box::new(fault)),
            Stop::CannotWrite(error) => return Err(error),
        };
        Ok(Ran { ending, instructions: self.granted - self.fuel })
    }

    fn run_until_stopped(&mut self) -> Result<std::convert::Infallible, Box<Stop>> {
        loop {
            self.run_a_while()?;
        }
    }

    /// A browser optimises a busy function only for its next call, so this one returns now and then.
    #[cfg_attr(target_family = "wasm", inline(never))]
    fn run_a_while(&mut self) -> Result<(), Box<Stop>> {
        for _ in 0..STEPS_BETWEEN_CHECKS {
            self.advance()?;
        }
        Ok(())
    }

    /// Runs the next step.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<(), Box<Stop>> {
        let step = &self.program.steps[self.next as usize];
        self.next += 1;
        if self.fuel == 0 {
            self.refuel()?;
        }
        self.fuel -= 1;
        self.step(step)
    }

    #[inline(always)]
    fn step(&mut self, step: &Step) -> Result<(), Box<Stop>> {
        match *step {
            Step::Binary { op, width, to, left, right } => {
                let (left, right) = (self.get(left), self.get(right));
                let result = match left.is_unwritten | right.is_unwritten {
                    false => Word::of(
                        width
                            .compute(op, left.bits, right.bits)
                            .ok_or_else(|| self.bad_division(right))?,
                    ),
                    true if divides(op) && right.is_unwritten => {
                        return Err(self.unwritten("divides by", right));
                    }
                    true => width.compute_unwritten(op, left, right),
                };
                self.set(to, result);
            }
            Step::Compare { test, width, to, left, right } => {
                let (left, right) = (self.get(left), self.get(right));
                let known = Word::of(width.compare(test, left.bits, right.bits).into());
                self.set(
                    to,
                    if left.is_unwritten {
                        left
                    } else if right.is_unwritten {
                        right
                    } else {
                        known
                    },
                );
            }
            Step::Convert { signed, width, to, from } => {
                let from = self.get(from);
                let known = Word::of(width.unsigned(signed.signed(from.bits) as u64));
                self.set(to, if from.is_unwritten { from } else { known });
            }
            Step::Select { to, condition, yes, no } => {
                let condition = self.get(condition);
                let chosen = self.get(if condition.bits != 0 { yes } else { no });
                self.set(to, if condition.is_unwritten { condition } else { chosen });
            }
            Step::Copy { to, from } => self.set(to, self.get(from)),
            Step::Pass { to, from } => {
                self.fuel += 1;
                self.set(to, self.get(from));
            }
            Step::Variable(variable) => self.set(variable, Word::unwritten(self.place(), NOWHERE)),
            Step::LoadVariable { to, variable } => {
                let mut word = self.get(Input::Register(variable));
                if word.is_unwritten
                    && let (allocated, NOWHERE) = word.origin()
                {
                    word = Word::unwritten(allocated, self.place());
                }
                self.set(to, word);
            }
            Step::Alloca { to, count, site } => {
                let pointer = self.alloca(site, self.known(count, "allocates room for")?)?;
                self.set(to, Word::of(pointer));
            }
            Step::Load { width, to, address } => {
                let pointer = self.known(address, "loads through")?;
                let word = self.memory.load(pointer, width, || self.place());
                self.set(to, word.ok_or_else(|| self.bad_access("loads", pointer, width))?);
            }
            Step::Store { width, value, address } => {
                let pointer = self.known(address, "stores through")?;
                let stored = self.memory.store(pointer, width, self.get(value));
                stored.ok_or_else(|| self.bad_access("stores", pointer, width))?;
            }
            Step::Address { to, base, mut bytes, indices } => {
                for &Index { input, width, item_bytes } in &self.program.indices[indices] {
                    let index = width.signed(self.known(input, "indexes by")?);
                    bytes = bytes.wrapping_add(index.wrapping_mul(item_bytes as i64));
                }
                let base = self.get(base);
                self.set(
                    to,
                    if base.is_unwritten {
                        base
                    } else {
                        Word::of(memory::moved(base.bits, bytes))
                    },
                );
            }
            Step::Call { to, callee, arguments, signature } => {
                self.call(
                    self.known(callee, "calls")?,
                    &self.program.inputs[arguments],
                    signature,
                    to,
                )?;
            }
            Step::Return(value) => self.leave(self.get(value))?,
            Step::Jump(target) => self.next = target,
            Step::Branch { condition, yes, no } => {
                self.next = if self.known(condition, "branches on")? != 0 { yes } else { no };
            }
            Step::Unreachable => {
                return Err(self.bug("Unreachable code is reached".to_owned(), &[]));
            }
            Step::Unsupported => {
                return Err(self.lacks("a way to use a whole array or struct as one value"));
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn get(&self, input: Input) -> Word {
        self.stack.words[match input {
            Input::Register(register) => self.stack.base + register as usize,
            Input::Constant(position) => position as usize,
        }]
    }

    #[inline(always)]
    pub fn set(&mut self, register: Register, word: Word) {
        self.stack.words[self.stack.base + register as usize] = word;
    }

    /// The value of an `input` on which the program is about to act. `act` is such as "branches on".
    #[inline(always)]
    fn known(&self, input: Input, act: &str) -> Result<u64, Box<Stop>> {
        let word = self.get(input);
        if word.is_unwritten { Err(self.unwritten(act, word)) } else { Ok(word.bits) }
    }

    /// Where the running instruction is.
    pub fn place(&self) -> Place {
        self.next.checked_sub(1).map_or(NOWHERE, |running| self.program.places[running as usize])
    }

    #[cold]
    fn refuel(&mut self) -> Result<(), Box<Stop>> {
        self.fuel =
            (self.settings.fuel.unwrap_or(u64::MAX) - self.granted).min(STEPS_BETWEEN_CHECKS);
        self.granted += self.fuel;
        if self.fuel == 0 {
            let message = format!("Out of fuel after {} instructions", self.granted);
            return Err(self.fault(FaultKind::OutOfFuel, message, &[]));
        }
        self.check_time()
    }

    /// Notes that one instruction has worked through so many `bytes`, which may have taken long.
    pub fn exert(&mut self, bytes: u64) -> Result<(), Box<Stop>> {
        if let (Some(rate), Some(limit)) = (self.settings.bytes_per_step, self.settings.fuel) {
            self.granted =
                (self.granted - std::mem::take(&mut self.fuel) + bytes / rate).min(limit);
        }
        self.effort += bytes;
        if self.effort > BYTES_BETWEEN_CHECKS { self.check_time() } else { Ok(()) }
    }

    fn check_time(&mut self) -> Result<(), Box<Stop>> {
        self.effort = 0;
        match self.settings.is_out_of_time {
            Some(is_out_of_time) if is_out_of_time() => {
                Err(self.fault(FaultKind::OutOfTime, "Out of time".to_owned(), &[]))
            }
            _ => Ok(()),
        }
    }
}

fn divides(op: Arithmetic) -> bool {
    matches!(op, Arithmetic::Sdiv | Arithmetic::Udiv | Arithmetic::Srem | Arithmetic::Urem)
}
