//! Which kinds of memory each function may write, itself or through the functions that it calls.

use std::ops::BitOrAssign;

use crate::base::stack::with_room;
use crate::compiler::typing::tree::{ExprId, ExprKind, GlobalId, Node, Program, StmtKind};
use crate::compiler::typing::types::{Prefix, Type};

/// A kind of memory. Cells of different kinds are different cells.
#[derive(Clone, Copy)]
pub enum Memory {
    /// An item of this type, in any array.
    Item(Type),
    /// A field, in any struct that has it after the same earlier fields: subtyping lets one
    /// object be named by all those types.
    Field(Prefix),
    Global(GlobalId),
    Length,
    Allocator,
}

impl Memory {
    /// The kind of the cell that `expr` names. A local is not memory: nothing else can reach it.
    pub fn of(program: &Program, expr: ExprId) -> Option<Self> {
        Some(match program[expr].kind {
            ExprKind::Global(global) => Self::Global(global),
            ExprKind::Index { .. } => Self::Item(program[expr].ty),
            ExprKind::Field { object, index } => {
                Self::Field(program.types.fields(program[object].ty)[index as usize].prefix)
            }
            ExprKind::Length(_) => Self::Length,
            _ => return None,
        })
    }
}

/// A set of kinds of memory. In a large program some kinds share a bit, which errs on the safe side.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Writes(u128);

impl Writes {
    fn only(memory: Memory) -> Self {
        Self(match memory {
            Memory::Item(ty) => 1 << (ty.index() % 32),
            Memory::Field(prefix) => 1 << (32 + prefix.index() % 48),
            Memory::Global(global) => 1 << (80 + global.index() % 48),
            Memory::Length | Memory::Allocator => 0,
        })
    }

    pub fn may_change(self, memory: Memory) -> bool {
        self.0 & Self::only(memory).0 != 0
    }
}

impl BitOrAssign for Writes {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

pub struct Effects {
    /// For each function, and last for a call through a value, which may reach any that escapes.
    writes: Vec<Writes>,
}

/// What one node does, apart from its children.
enum Effect {
    Write(Memory),
    /// A position in [`Effects::writes`].
    Call(usize),
}

fn effect(program: &Program, node: Node) -> Option<Effect> {
    match node {
        Node::Stmt(stmt) => match program[stmt].kind {
            StmtKind::Assign { target, .. } => Memory::of(program, target).map(Effect::Write),
            _ => None,
        },
        Node::Expr(expr) => match program[expr].kind {
            ExprKind::Call { callee, .. } => match program[callee].kind {
                ExprKind::Builtin(_) => None,
                ExprKind::Function(function) => Some(Effect::Call(function.index())),
                _ => Some(Effect::Call(program.functions.len())),
            },
            _ => None,
        },
    }
}

fn for_each_effect(program: &Program, node: Node, visit: &mut impl FnMut(Effect)) {
    effect(program, node).into_iter().for_each(&mut *visit);
    with_room(|| program.for_each_child(node, &mut |child| for_each_effect(program, child, visit)));
}

impl Effects {
    pub fn of(program: &Program) -> Self {
        let indirect = program.functions.len();
        let mut writes = vec![Writes::default(); indirect + 1];
        let mut callers = vec![Vec::new(); indirect + 1];
        for (caller, function) in program.functions.items().iter().enumerate() {
            for_each_effect(program, Node::Stmt(function.body), &mut |effect| match effect {
                Effect::Write(memory) => writes[caller] |= Writes::only(memory),
                Effect::Call(callee) => callers[callee].push(caller),
            });
            if function.escapes {
                callers[caller].push(indirect);
            }
        }
        let mut changed: Vec<usize> = (0..indirect).rev().collect();
        while let Some(callee) = changed.pop() {
            for &caller in &callers[callee] {
                let (before, added) = (writes[caller], writes[callee]);
                writes[caller] |= added;
                if writes[caller] != before {
                    changed.push(caller);
                }
            }
        }
        Self { writes }
    }

    /// What `node` may write, apart from what its children do.
    pub fn of_node(&self, program: &Program, node: Node) -> Writes {
        match effect(program, node) {
            Some(Effect::Write(memory)) => Writes::only(memory),
            Some(Effect::Call(callee)) => self.writes[callee],
            None => Writes::default(),
        }
    }
}
