//! Defines the interpreter's instructions. Each works on the *registers* of the running call, which
//! are its locals and then its temporaries. With `n` in register 0, `return f(n - 1) * n;` is:
//!
//! ```text
//! AddInt   { to: 1, left: 0, right: -1 }
//! Call     { to: 1, function: f, first: 1 }      the callee's register 0 is this register 1
//! Multiply { to: 1, left: 1, right: 0 }
//! Return   { value: 1 }
//! ```

use std::ops::Range;

use crate::base::arena::{Arena, Id};
use crate::base::source::Span;
use crate::compiler::builtin::Builtin;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{ExprId, FunctionId, GlobalId};
use crate::compiler::typing::types::Type;

pub type Register = u32;
/// A position in the code. Until the code is complete, it is the number of a label.
pub type Target = u32;

#[derive(Default)]
pub struct Code {
    /// The first ones set up the globals, and call `program`.
    pub instrs: Vec<Instr>,
    /// For each instruction, where in the source it is from.
    pub places: Vec<Option<Span>>,
    /// One for each function, in the order of their code.
    pub routines: Vec<Routine>,
    pub notes: Arena<Note>,
    /// The most registers that any function uses.
    pub frame_size: usize,
}

/// Where a function starts, and what it needs.
pub struct Routine {
    pub start: Target,
    /// The locals in which a collection could find what an earlier call has left.
    pub cleared: Range<Register>,
}

#[derive(Clone, Copy)]
#[rustfmt::skip]
pub enum Instr {
    Int { to: Register, value: i64 },
    Move { to: Register, from: Register },

    Unary { op: UnaryOp, to: Register, operand: Register },
    Binary { op: BinaryOp, to: Register, left: Register, right: Register },
    BinaryInt { op: BinaryOp, to: Register, left: Register, right: i32 },
    // The commonest operators have instructions of their own, which saves choosing twice.
    Add { to: Register, left: Register, right: Register },
    AddInt { to: Register, left: Register, right: i32 },
    Subtract { to: Register, left: Register, right: Register },
    Multiply { to: Register, left: Register, right: Register },
    MaskInt { to: Register, left: Register, right: i32 },
    ShiftRightInt { to: Register, left: Register, right: i32 },

    Jump { target: Target },
    JumpIfLess { left: Register, right: Register, target: Target },
    JumpIfAtMost { left: Register, right: Register, target: Target },
    JumpIfEqual { left: Register, right: Register, target: Target },
    JumpIfUnequal { left: Register, right: Register, target: Target },
    JumpIfLessInt { left: Register, right: i32, target: Target },
    JumpIfGreaterInt { left: Register, right: i32, target: Target },
    JumpIfEqualInt { left: Register, right: i32, target: Target },
    JumpIfUnequalInt { left: Register, right: i32, target: Target },

    GetGlobal { to: Register, global: GlobalId },
    SetGlobal { global: GlobalId, value: Register },
    /// A field of a struct, or an item that is known to be there.
    GetPart { to: Register, object: Register, index: u32 },
    SetPart { object: Register, index: u32, value: Register },
    GetItem { to: Register, array: Register, index: Register },
    SetItem { array: Register, index: Register, value: Register },
    CheckIndex { array: Register, index: Register },
    Length { to: Register, array: Register },

    /// The arguments are in the registers from `first` on, and no later register is in use.
    Call { to: Register, function: FunctionId, first: Register },
    /// The same, for the function value that is in the register before `first`.
    CallValue { to: Register, first: Register },
    CallBuiltin { to: Register, builtin: Builtin, first: Register },
    Return { value: Register },
    ReturnInt { value: i64 },

    // No register from `to` on holds a reference that is in use, so a collection need not look there.
    NewArray { to: Register, length: Register, element: Type },
    NewStruct { to: Register, fields: u32 },
    NewArguments { to: Register },

    // Each of these does the work of two others; see `compile/pairs.rs`.
    GetPartOfField { to: Register, object: Register, field: u16, index: u32 },
    GetItemOfField { to: Register, object: Register, field: u16, index: Register },
    GetItemOfGlobal { to: Register, global: GlobalId, index: Register },
    GetItemAtSum { to: Register, array: u16, left: Register, right: Register },
    /// The second part goes to the register after `to`.
    GetTwoParts { to: Register, objects: [u16; 2], indices: [u16; 2] },
    MoveAndCall { to: Register, function: FunctionId, first: Register, from: u16 },
    JumpIfPastEnd { array: Register, index: Register, target: Target },
    MoveAndJumpIfZero { to: Register, from: Register, target: Target },
    MultiplyByInt { to: Register, left: u16, right: i64 },
    MoveTwo { to: Register, from: Register, then: Register },
    CountUp { counter: Register, bound: Register, target: Target },
    CountUpToInt { counter: Register, bound: i32, target: Target },

    /// Takes one unit of fuel. Only a run that has a limit has these.
    Spend,
    /// Pauses for a watcher. Only a run that is watched has these.
    Tell(Id<Note>),
    Exit { status: Register },
    NoEntryPoint,
}

/// Says what a watcher is to be told, and which registers have the details.
#[derive(Clone, Copy)]
pub enum Note {
    Start,
    Statement(Span),
    Made {
        object: Register,
        ty: Type,
    },
    Call(FunctionId),
    Return(Register),
    /// A global has no `object`, and only an item has an `index`.
    Assign {
        target: ExprId,
        object: Option<Register>,
        index: Option<Register>,
        value: Register,
    },
    Operation {
        expr: ExprId,
        operands: [Register; 2],
    },
}

impl Instr {
    pub fn may_collect(&self) -> bool {
        use Instr::*;
        matches!(
            self,
            Call { .. }
                | MoveAndCall { .. }
                | CallValue { .. }
                | CallBuiltin { .. }
                | NewArray { .. }
                | NewStruct { .. }
        )
    }

    pub fn target_mut(&mut self) -> Option<&mut Target> {
        match self {
            Self::Jump { target }
            | Self::JumpIfLess { target, .. }
            | Self::JumpIfAtMost { target, .. }
            | Self::JumpIfEqual { target, .. }
            | Self::JumpIfUnequal { target, .. }
            | Self::JumpIfLessInt { target, .. }
            | Self::JumpIfGreaterInt { target, .. }
            | Self::JumpIfEqualInt { target, .. }
            | Self::JumpIfUnequalInt { target, .. }
            | Self::JumpIfPastEnd { target, .. }
            | Self::MoveAndJumpIfZero { target, .. }
            | Self::CountUp { target, .. }
            | Self::CountUpToInt { target, .. } => Some(target),
            _ => None,
        }
    }
}

impl Code {
    /// The function whose code has this `position`. The first instructions are in none.
    pub fn function_at(&self, position: usize) -> Option<FunctionId> {
        let started = self.routines.partition_point(|routine| routine.start as usize <= position);
        started.checked_sub(1).map(FunctionId::new)
    }
}

/// What a function value stands for. As a number, a function counts up from 1, and a built-in down
/// from -1.
#[derive(Clone, Copy)]
pub enum Callee {
    Function(FunctionId),
    Builtin(Builtin),
}

impl Callee {
    pub fn value(self) -> i64 {
        match self {
            Self::Function(function) => function.index() as i64 + 1,
            Self::Builtin(builtin) => !(builtin as i64),
        }
    }

    #[inline]
    pub fn of(value: i64) -> Self {
        if value > 0 {
            Self::Function(FunctionId::new(value as usize - 1))
        } else {
            Self::Builtin(Builtin::ALL[!value as usize])
        }
    }
}
