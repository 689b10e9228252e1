//! Keeps the stack: the calls in progress, their registers, and the objects that their `alloca`s made.

use super::Machine;
use super::code::*;
use super::fault::{FaultKind, Stop};
use super::memory::{self, Kind, Object};
use super::word::Word;
use crate::base::diagnostic::counted;
use crate::compiler::ir::global::SymbolId;

/// As much as oatc's runtime gives a native program.
const STACK_BYTES: u64 = 100 << 20;

pub struct Stack {
    /// The program's constants, and then the registers of each call.
    pub words: Vec<Word>,
    /// Where those of the running function start.
    pub base: usize,
    pub frames: Vec<Frame>,
    /// The address and the site of each live object.
    objects: Vec<(u64, u32)>,
    /// For each site, its objects that have ended. Only that site uses their places again, so a stale
    /// pointer still leads to the `alloca` that made it.
    ended: Vec<Vec<u64>>,
    /// About how much of its stack native code would have used.
    native_bytes: u64,
    /// The function of the library that is running, if any. It has no frame.
    pub routine: Option<SymbolId>,
}

/// A call in progress, and what to go back to after it.
pub struct Frame {
    pub function: SymbolId,
    pub caller_next: Counter,
    result: Register,
    caller_base: u32,
    caller_objects: u32,
    caller_native_bytes: u32,
}

impl Stack {
    pub fn new(program: &Program) -> Self {
        Self {
            words: program.constants.clone(),
            base: 0,
            frames: Vec::new(),
            objects: Vec::new(),
            ended: vec![Vec::new(); program.sites.len()],
            native_bytes: 0,
            routine: None,
        }
    }
}

impl Machine<'_> {
    #[inline(always)]
    pub fn call(
        &mut self,
        pointer: u64,
        arguments: &[Input],
        signature: Option<Signature>,
        to: Register,
    ) -> Result<(), Box<Stop>> {
        let first = self.stack.words.len();
        for &argument in arguments {
            self.stack.words.push(self.get(argument));
        }
        self.call_with(pointer, first, signature, to)
    }

    /// Calls the function at `pointer`, whose arguments are the words from `first` on.
    pub fn call_with(
        &mut self,
        pointer: u64,
        first: usize,
        signature: Option<Signature>,
        to: Register,
    ) -> Result<(), Box<Stop>> {
        let callees = &self.program.callees;
        let symbol =
            memory::symbol_at(pointer, callees.len()).ok_or_else(|| self.bad_callee(pointer))?;
        let (callee, own) = callees[symbol.index()];
        let own = own.ok_or_else(|| self.bad_callee(pointer))?;
        let needed = match callee {
            Callee::Function(_) if let Some(used) = signature.filter(|&used| used != own) => {
                return Err(self.wrong_signature(symbol, own, used));
            }
            Callee::Function(body) => body.parameters as usize,
            Callee::Library(routine) => routine.parameters(),
            Callee::Absent => {
                return Err(self.lacks(&format!("the function `@{}`", self.name(symbol))));
            }
        };
        let given = self.stack.words.len() - first;
        if given < needed {
            let (name, needed) = (self.name(symbol), counted(needed, "argument"));
            return Err(
                self.bug(format!("Wrong call: `@{name}` needs {needed}, and gets {given}"), &[])
            );
        }
        self.stack.words.truncate(first + needed);
        match callee {
            Callee::Function(body) => self.enter(symbol, body, first, to),
            Callee::Library(routine) => self.run_routine(routine, symbol, first, to),
            Callee::Absent => Ok(()),
        }
    }

    pub fn enter(
        &mut self,
        function: SymbolId,
        body: Body,
        first: usize,
        result: Register,
    ) -> Result<(), Box<Stop>> {
        let stack = &mut self.stack;
        let end = first + body.registers as usize;
        let held = end * size_of::<Word>() + stack.frames.len() * size_of::<Frame>();
        let native_bytes = stack.native_bytes + u64::from(body.frame_bytes);
        let has_room = held as u64 <= self.memory.room
            && stack
                .words
                .try_reserve(body.registers as usize)
                .and(stack.frames.try_reserve(1))
                .is_ok();
        if native_bytes > self.settings.stack_bytes.unwrap_or(STACK_BYTES) || !has_room {
            return Err(self.overflow(held as u64));
        }
        stack.frames.push(Frame {
            function,
            caller_next: self.next,
            result,
            caller_base: stack.base as u32,
            caller_objects: stack.objects.len() as u32,
            caller_native_bytes: stack.native_bytes as u32,
        });
        stack.words.resize(end, Word::UNDEFINED);
        (stack.base, stack.native_bytes, self.next) = (first, native_bytes, body.start);
        Ok(())
    }

    /// The stack is blamed for a lack of memory only if it `holds` a good part of it.
    #[cold]
    fn overflow(&self, holds: u64) -> Box<Stop> {
        if holds < self.memory.room || holds > self.settings.memory_limit() / 4 {
            return self.fault(FaultKind::StackOverflow, "Stack overflow".to_owned(), &[]);
        }
        self.out_of_memory()
    }

    #[inline(always)]
    pub fn leave(&mut self, value: Word) -> Result<(), Box<Stop>> {
        let stack = &mut self.stack;
        let Some(frame) = stack.frames.pop_if(|frame| frame.caller_next > 0) else {
            return Err(self.finish(value));
        };
        while stack.objects.len() > frame.caller_objects as usize
            && let Some((pointer, site)) = stack.objects.pop()
        {
            self.memory.free(pointer);
            stack.ended[site as usize].push(pointer);
        }
        stack.words.truncate(stack.base);
        stack.base = frame.caller_base as usize;
        stack.native_bytes = frame.caller_native_bytes.into();
        self.next = frame.caller_next;
        self.give(frame.result, value);
        Ok(())
    }

    /// Hands the result of a call to its caller.
    #[inline(always)]
    pub fn give(&mut self, to: Register, value: Word) {
        if to != NO_REGISTER {
            self.set(to, value);
        }
    }

    pub fn alloca(&mut self, site: u32, count: u64) -> Result<u64, Box<Stop>> {
        let Site { item_bytes, rounding, has_length } = self.program.sites[site as usize];
        let size = item_bytes.saturating_mul(count).min(2 * STACK_BYTES);
        self.stack.native_bytes += size.max(1).next_multiple_of(rounding);
        if self.stack.native_bytes > self.settings.stack_bytes.unwrap_or(STACK_BYTES) {
            let message = "Stack overflow: there is no room for this `alloca`".to_owned();
            return Err(self.fault(FaultKind::StackOverflow, message, &[]));
        }
        self.exert(size)?;
        let object = Object::new(Kind::Stack, self.place(), has_length);
        let reused =
            self.stack.ended[site as usize].pop().and_then(|old| self.memory.reuse(old, size));
        let pointer = reused.or_else(|| self.memory.allocate(object, size));
        let pointer = pointer.ok_or_else(|| self.out_of_memory())?;
        self.stack.objects.push((pointer, site));
        Ok(pointer)
    }
}
