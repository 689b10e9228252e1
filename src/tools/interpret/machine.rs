//! Runs the instructions. All the state of a run is in a [`Machine`], so it can stop at any point
//! and go on later. It needs no thread and no clock: whoever drives it keeps the time.

use std::io::{self, Write};

use super::code::{Callee, Code, Instr, Note, Register};
use super::compile::compile;
use super::fault::Cause;
use super::heap::Objects;
use super::operators::{binary, unary};
use super::stack::Stack;
use super::{Ending, Settings};
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::Program;

pub struct Machine<'a> {
    pub(super) settings: &'a Settings,
    pub(super) is_watched: bool,
    pub(super) code: Code,
    /// The position of the next instruction.
    pub(super) next: usize,
    pub(super) stack: Stack,
    pub(super) globals: Vec<i64>,
    pub heap: Objects,
    /// What the program has printed. Whoever drives the machine takes it away.
    pub output: Vec<u8>,
    pub(super) fuel: u64,
    /// How many more jumps and calls it may make before it pauses.
    pub(super) allowance: u64,
    allocations: u64,
}

/// Why the machine has stopped.
pub enum Progress {
    /// It has used its allowance, or has done something slow, or has output that should not wait.
    Paused,
    /// Only a watched run stops for this.
    Noted(Note),
    Ended(Ending),
}

impl<'a> Machine<'a> {
    pub fn new(program: &Program, settings: &'a Settings) -> Self {
        Self::with_watcher(program, settings, false)
    }

    pub(super) fn with_watcher(
        program: &Program,
        settings: &'a Settings,
        is_watched: bool,
    ) -> Self {
        let code = compile(program, settings, is_watched);
        Self {
            settings,
            is_watched,
            next: 0,
            stack: Stack::new(code.frame_size),
            code,
            globals: vec![0; program.globals.len()],
            heap: Objects::new(program.strings.items(), settings.heap_bytes.unwrap_or(usize::MAX)),
            output: Vec::new(),
            fuel: settings.fuel.unwrap_or(u64::MAX),
            allowance: 0,
            allocations: 0,
        }
    }

    /// Runs the program to its end, and writes what it prints to `out`.
    pub fn finish(&mut self, out: &mut dyn Write) -> io::Result<Ending> {
        loop {
            let progress = self.advance(u64::MAX);
            out.write_all(&self.output)?;
            self.output.clear();
            if let Progress::Ended(ending) = progress {
                return Ok(ending);
            }
        }
    }

    /// Runs for at most so many `jumps`, which is a bound on its time, since each call and each turn of
    /// a loop has one. It must not be called again once the program has ended.
    pub fn advance(&mut self, jumps: u64) -> Progress {
        self.allowance = jumps;
        let stopped =
            if self.stack.has_small_frames() { self.run::<true>() } else { self.run::<false>() };
        stopped.unwrap_or_else(|cause| Progress::Ended(Err(self.fault(cause))))
    }

    /// Runs the instructions that need the whole machine, and leaves the rest to `run_simple`.
    fn run<const IS_SMALL: bool>(&mut self) -> Result<Progress, Cause> {
        while self.allowance > 0
            && let Some(instr) = self.run_simple::<IS_SMALL>()?
        {
            let (to, value) = match instr {
                Instr::CallBuiltin { to, builtin, first } => {
                    match self.builtin(builtin, first, to)? {
                        Some(note) => return Ok(Progress::Noted(note)),
                        None => continue,
                    }
                }
                Instr::NewArray { to, length, element } => {
                    self.collect_if_due(to)?;
                    (to, self.heap.new_array(element, self.stack.get(length))?)
                }
                Instr::NewStruct { to, fields } => {
                    self.collect_if_due(to)?;
                    (to, self.heap.new_struct(fields as usize)?)
                }
                Instr::NewArguments { to } => {
                    (to, self.heap.new_strings(&self.settings.arguments)?)
                }
                Instr::Tell(note) => return Ok(Progress::Noted(self.code.notes[note])),
                Instr::Exit { status } => {
                    return Ok(Progress::Ended(Ok(self.stack.get(status) as u8)));
                }
                Instr::NoEntryPoint => return Err(Cause::NoEntryPoint),
                _ => unreachable!("any other instruction is simple"),
            };
            self.stack.set(to, value);
        }
        Ok(Progress::Paused)
    }

    /// Runs instructions until one is not simple, and gives that. It gives none if its allowance ends.
    ///
    /// Nearly all the time goes here. So what it changes most is in locals, which Rust keeps in the
    /// processor's registers.
    #[inline(always)]
    fn run_simple<const IS_SMALL: bool>(&mut self) -> Result<Option<Instr>, Cause> {
        let Self { code, stack, globals, heap, fuel, .. } = self;
        let (instrs, routines) = (&code.instrs[..], &code.routines[..]);
        let (mut rest, mut allowance) = (instrs[self.next..].iter(), self.allowance);
        let mut r = stack.frame::<IS_SMALL>();
        macro_rules! or_stop {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(cause) => break Err(cause),
                }
            };
        }
        macro_rules! jump_if {
            ($condition:expr, $target:expr) => {
                if $condition {
                    rest = instrs[$target as usize..].iter();
                    allowance = allowance.saturating_sub(1);
                    if allowance == 0 {
                        break Ok(None);
                    }
                }
            };
        }
        macro_rules! call {
            ($function:expr, $first:expr, $to:expr) => {{
                let callee = &routines[$function.index()];
                or_stop!(stack.enter(callee, $first, $to, instrs.len() - rest.len()));
                r = stack.frame();
                jump_if!(true, callee.start);
            }};
        }
        macro_rules! give_back {
            ($result:expr) => {{
                let (result, caller) = ($result, stack.leave());
                (rest, r) = (instrs[caller.next as usize..].iter(), stack.frame());
                r[caller.result] = result;
            }};
        }
        let stop = loop {
            let instr = rest.next().expect("each function should end with a return");
            use {BinaryOp as Op, Instr::*};
            match *instr {
                Int { to, value } => r[to] = value,
                Move { to, from } => r[to] = r[from],

                Unary { op, to, operand } => r[to] = unary(op, r[operand]),
                Binary { op, to, left, right } => r[to] = binary(op, r[left], r[right]),
                BinaryInt { op, to, left, right } => r[to] = binary(op, r[left], right.into()),
                Add { to, left, right } => r[to] = binary(Op::Add, r[left], r[right]),
                AddInt { to, left, right } => r[to] = binary(Op::Add, r[left], right.into()),
                Subtract { to, left, right } => r[to] = binary(Op::Subtract, r[left], r[right]),
                Multiply { to, left, right } => r[to] = binary(Op::Multiply, r[left], r[right]),
                MaskInt { to, left, right } => r[to] = binary(Op::BitAnd, r[left], right.into()),
                ShiftRightInt { to, left, right } => {
                    r[to] = binary(Op::ShiftRight, r[left], right.into())
                }

                Jump { target } => jump_if!(true, target),
                JumpIfLess { left, right, target } => jump_if!(r[left] < r[right], target),
                JumpIfAtMost { left, right, target } => jump_if!(r[left] <= r[right], target),
                JumpIfEqual { left, right, target } => jump_if!(r[left] == r[right], target),
                JumpIfUnequal { left, right, target } => jump_if!(r[left] != r[right], target),
                JumpIfLessInt { left, right, target } => jump_if!(r[left] < right.into(), target),
                JumpIfGreaterInt { left, right, target } => {
                    jump_if!(r[left] > right.into(), target)
                }
                JumpIfEqualInt { left, right, target } => {
                    jump_if!(r[left] == i64::from(right), target)
                }
                JumpIfUnequalInt { left, right, target } => {
                    jump_if!(r[left] != i64::from(right), target)
                }

                GetGlobal { to, global } => r[to] = globals[global.index()],
                SetGlobal { global, value } => globals[global.index()] = r[value],
                GetPart { to, object, index } => {
                    r[to] = or_stop!(heap.get(r[object], index.into()))
                }
                SetPart { object, index, value } => {
                    or_stop!(heap.set(r[object], index.into(), r[value]))
                }
                GetItem { to, array, index } => r[to] = or_stop!(heap.get(r[array], r[index])),
                SetItem { array, index, value } => or_stop!(heap.set(r[array], r[index], r[value])),
                CheckIndex { array, index } => _ = or_stop!(heap.get(r[array], r[index])),
                Length { to, array } => r[to] = heap.length(r[array]) as i64,

                Call { to, function, first } => call!(function, first, to),
                CallValue { to, first } => match Callee::of(r[first - 1]) {
                    Callee::Function(function) => call!(function, first, to),
                    Callee::Builtin(builtin) => break Ok(Some(CallBuiltin { to, builtin, first })),
                },
                Return { value } => give_back!(r[value]),
                ReturnInt { value } => give_back!(value),

                GetPartOfField { to, object, field, index } => {
                    let inner = or_stop!(heap.get(r[object], field.into()));
                    r[to] = or_stop!(heap.get(inner, index.into()));
                }
                GetItemOfField { to, object, field, index } => {
                    let array = or_stop!(heap.get(r[object], field.into()));
                    r[to] = or_stop!(heap.get(array, r[index]));
                }
                GetItemOfGlobal { to, global, index } => {
                    r[to] = or_stop!(heap.get(globals[global.index()], r[index]));
                }
                GetItemAtSum { to, array, left, right } => {
                    r[to] = or_stop!(heap.get(r[array.into()], binary(Op::Add, r[left], r[right])));
                }
                GetTwoParts { to, objects, indices } => {
                    r[to] = or_stop!(heap.get(r[objects[0].into()], indices[0].into()));
                    r[to + 1] = or_stop!(heap.get(r[objects[1].into()], indices[1].into()));
                }
                MoveAndCall { to, function, first, from } => {
                    r[first] = r[from.into()];
                    call!(function, first, to);
                }
                JumpIfPastEnd { array, index, target } => {
                    jump_if!(heap.length(r[array]) as i64 <= r[index], target)
                }
                MoveAndJumpIfZero { to, from, target } => {
                    r[to] = r[from];
                    jump_if!(r[to] == 0, target);
                }
                MultiplyByInt { to, left, right } => {
                    r[to] = binary(Op::Multiply, r[left.into()], right)
                }
                MoveTwo { to, from, then } => {
                    r[to] = r[from];
                    r[to + 1] = r[then];
                }
                CountUp { counter, bound, target } => {
                    r[counter] = binary(Op::Add, r[counter], 1);
                    jump_if!(r[counter] < r[bound], target);
                }
                CountUpToInt { counter, bound, target } => {
                    r[counter] = binary(Op::Add, r[counter], 1);
                    jump_if!(r[counter] < bound.into(), target);
                }

                Spend if *fuel == 0 => {
                    break Err(Cause::OutOfFuel(self.settings.fuel.unwrap_or(0)));
                }
                Spend => *fuel -= 1,
                CallBuiltin { .. } | NewArray { .. } | NewStruct { .. } | NewArguments { .. } => {
                    break Ok(Some(*instr));
                }
                Tell(_) | Exit { .. } | NoEntryPoint => break Ok(Some(*instr)),
            }
        };
        (self.next, self.allowance) = (instrs.len() - rest.len(), allowance);
        stop
    }

    /// This comes before each allocation. Every handle in use is in a global, or below `unused`.
    #[inline(always)]
    pub(super) fn collect_if_due(&mut self, unused: Register) -> Result<(), Cause> {
        self.allocations += 1;
        let period = self.settings.stress_period;
        if self.heap.is_collection_due() || period != 0 && self.allocations.is_multiple_of(period) {
            // A few instructions that allocate much can take long, and they all come this way.
            self.allowance = 0;
            self.heap.collect([&self.globals, self.stack.below(unused)])?;
        }
        Ok(())
    }
}
