//! Keeps the calls in progress in two vectors, so that a program's recursion is none for the host.

use std::ops::{Index, IndexMut, Range};

use super::code::{Register, Routine};
use super::fault::Cause;

/// More calls in progress than this, or more registers in them all, are a stack overflow. Endless
/// recursion that allocates must come to that before it has filled a laptop's memory.
const MAX_CALLS: usize = 1_500_000;
const MAX_REGISTERS: usize = 1 << 26;
const SMALL_FRAME: usize = 256;

pub struct Stack {
    values: Vec<i64>,
    /// Where in `values` the registers of the running call start.
    base: u32,
    /// No function has more registers than this, and `values` has so many from `base` on.
    frame_size: usize,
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

/// The registers of one call. If it `IS_SMALL`, it is `SMALL_FRAME` long and a register's number is a
/// byte. Rust can then see that each is in bounds, and leaves out its checks.
pub struct Frame<'a, const IS_SMALL: bool>(&'a mut [i64]);

impl<const IS_SMALL: bool> Index<Register> for Frame<'_, IS_SMALL> {
    type Output = i64;

    #[inline(always)]
    fn index(&self, register: Register) -> &i64 {
        &self.0[if IS_SMALL { usize::from(register as u8) } else { register as usize }]
    }
}

impl<const IS_SMALL: bool> IndexMut<Register> for Frame<'_, IS_SMALL> {
    #[inline(always)]
    fn index_mut(&mut self, register: Register) -> &mut i64 {
        &mut self.0[if IS_SMALL { usize::from(register as u8) } else { register as usize }]
    }
}

impl Stack {
    pub fn new(frame_size: usize) -> Self {
        let frame_size = frame_size.max(SMALL_FRAME);
        Self { values: vec![0; frame_size], base: 0, frame_size, callers: Vec::new() }
    }

    pub fn has_small_frames(&self) -> bool {
        self.frame_size == SMALL_FRAME
    }

    #[inline(always)]
    pub fn frame<const IS_SMALL: bool>(&mut self) -> Frame<'_, IS_SMALL> {
        let size = if IS_SMALL { SMALL_FRAME } else { self.frame_size };
        Frame(&mut self.values[self.base as usize..self.base as usize + size])
    }

    pub fn get(&self, register: Register) -> i64 {
        self.registers()[register as usize]
    }

    pub fn set(&mut self, register: Register, value: i64) {
        self.frame::<false>()[register] = value;
    }

    pub fn registers(&self) -> &[i64] {
        &self.values[self.base as usize..]
    }

    /// The registers of every call, up to the running one's register `end`.
    pub fn below(&self, end: Register) -> &[i64] {
        &self.values[..(self.base + end) as usize]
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
        let base = self.base + first;
        let end = base as usize + self.frame_size;
        if end > self.values.len() || self.callers.len() == self.callers.capacity() {
            self.grow(end)?;
        }
        self.callers.push(Caller { next: next as u32, result, base: self.base });
        self.base = base;
        if !callee.cleared.is_empty() {
            let Range { start, end } = callee.cleared;
            self.values[(base + start) as usize..(base + end) as usize].fill(0);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn leave(&mut self) -> Caller {
        let caller = self.callers.pop().expect("each function should have been called");
        self.base = caller.base;
        caller
    }

    /// Makes room for one more call, and for so many `registers` in all.
    #[cold]
    fn grow(&mut self, registers: usize) -> Result<(), Cause> {
        if registers > MAX_REGISTERS || self.callers.len() >= MAX_CALLS {
            return Err(Cause::StackOverflow);
        }
        let added = registers.next_multiple_of(1 << 12).saturating_sub(self.values.len());
        // `enter` comes here whenever `callers` is full, so its room must stop at the limit.
        let calls =
            (self.callers.len() + 1).next_power_of_two().min(MAX_CALLS) - self.callers.len();
        let room =
            self.values.try_reserve(added).and_then(|()| self.callers.try_reserve_exact(calls));
        room.map_err(|_| Cause::StackOverflow)?;
        self.values.resize(self.values.len() + added, 0);
        Ok(())
    }
}
