//! Keeps the calls in progress in two vectors, so that a program's recursion is none for the host.

use std::ops::{Index, IndexMut};

use super::code::{Register, Routine};
use super::fault::Cause;

/// More calls in progress than this, or more registers in them all, are a stack overflow.
const MAX_CALLS: usize = 1 << 22;
const MAX_REGISTERS: usize = 1 << 26;

pub struct Stack {
    values: Vec<i64>,
    /// Where in `values` the registers of the running call start.
    base: usize,
    /// The outermost comes first.
    pub callers: Vec<Caller>,
}

/// A call that waits for another to return.
#[derive(Clone, Copy)]
pub struct Caller {
    /// The position of its next instruction.
    pub next: u32,
    /// Its register for the result.
    pub result: Register,
    base: u32,
}

/// The registers of one call.
pub struct Frame<'a>(&'a mut [i64]);

impl Index<Register> for Frame<'_> {
    type Output = i64;

    #[inline(always)]
    fn index(&self, register: Register) -> &i64 {
        &self.0[register as usize]
    }
}

impl IndexMut<Register> for Frame<'_> {
    #[inline(always)]
    fn index_mut(&mut self, register: Register) -> &mut i64 {
        &mut self.0[register as usize]
    }
}

impl Stack {
    pub fn new(registers: usize) -> Self {
        Self { values: vec![0; registers], base: 0, callers: Vec::new() }
    }

    #[inline(always)]
    pub fn frame(&mut self) -> Frame<'_> {
        Frame(&mut self.values[self.base..])
    }

    pub fn registers(&self) -> &[i64] {
        &self.values[self.base..]
    }

    /// The registers of every call, up to the running one's register `end`.
    pub fn below(&self, end: Register) -> &[i64] {
        &self.values[..self.base + end as usize]
    }

    /// Begins a call of `callee`, whose arguments are in the registers from `first` on.
    #[inline(always)]
    pub fn enter(
        &mut self,
        callee: &Routine,
        first: Register,
        result: Register,
        next: usize,
    ) -> Result<(), Cause> {
        let base = self.base + first as usize;
        let end = base + callee.registers as usize;
        if end > self.values.len() || self.callers.len() == self.callers.capacity() {
            self.grow(end)?;
        }
        self.callers.push(Caller { next: next as u32, result, base: self.base as u32 });
        self.base = base;
        // What an earlier call has left in a local would keep garbage alive.
        if callee.locals > callee.parameters {
            self.values[base + callee.parameters as usize..base + callee.locals as usize].fill(0);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn leave(&mut self) -> Caller {
        let caller = self.callers.pop().expect("each function should have been called");
        self.base = caller.base as usize;
        caller
    }

    /// Makes room for one more call, and for so many `registers` in all.
    #[cold]
    fn grow(&mut self, registers: usize) -> Result<(), Cause> {
        if registers > MAX_REGISTERS || self.callers.len() >= MAX_CALLS {
            return Err(Cause::StackOverflow);
        }
        let added = registers.next_multiple_of(1 << 12).saturating_sub(self.values.len());
        let room = self.values.try_reserve(added).and_then(|()| self.callers.try_reserve(1));
        room.map_err(|_| Cause::StackOverflow)?;
        self.values.resize(self.values.len() + added, 0);
        Ok(())
    }
}
