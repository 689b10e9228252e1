//! Finds which kinds of memory each function may write, itself or through the functions that it
//! calls. For example, a loop that only calls `void log() { count = count + 1; }` can still assume
//! that no array changes.

use crate::base::stack::with_room;
use crate::compiler::typing::tree::{ExprId, ExprKind, GlobalId, Node, Program, StmtKind};
use crate::compiler::typing::types::{Prefix, Type};

/// A kind of memory. Cells of different kinds are different cells.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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

/// Without a limit, a long chain of calls would take quadratic time and memory.
const MAX_KINDS: usize = 128;

/// A set of kinds of memory. It is exact, so that it depends only on the code that it is about.
#[derive(Clone, Default)]
pub struct Writes {
    /// Sorted, and empty once `is_everything` is set.
    kinds: Vec<Memory>,
    /// Set once there are more than `MAX_KINDS`. Assuming too many writes is safe.
    is_everything: bool,
}

impl Writes {
    /// Gives whether the set grew.
    fn add(&mut self, memory: Memory) -> bool {
        let Err(position) = self.kinds.binary_search(&memory) else { return false };
        if self.is_everything || self.kinds.len() == MAX_KINDS {
            return self.add_everything();
        }
        self.kinds.insert(position, memory);
        true
    }

    fn add_everything(&mut self) -> bool {
        let grows = !self.is_everything;
        *self = Self { kinds: Vec::new(), is_everything: true };
        grows
    }

    fn add_all(&mut self, other: &Self) -> bool {
        if other.is_everything {
            return self.add_everything();
        }
        let mut has_grown = false;
        for &memory in &other.kinds {
            has_grown |= self.add(memory);
        }
        has_grown
    }

    pub fn may_change(&self, memory: Memory) -> bool {
        // No statement can change the length of an array.
        memory != Memory::Length
            && (self.is_everything || self.kinds.binary_search(&memory).is_ok())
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
    if let Some(own) = effect(program, node) {
        visit(own);
    }
    with_room(|| program.for_each_child(node, &mut |child| for_each_effect(program, child, visit)));
}

impl Effects {
    pub fn of(program: &Program) -> Self {
        let indirect = program.functions.len();
        let mut writes = vec![Writes::default(); indirect + 1];
        let mut callers = vec![Vec::new(); indirect + 1];
        for (caller, function) in program.functions.items().iter().enumerate() {
            for_each_effect(program, Node::Stmt(function.body), &mut |effect| match effect {
                Effect::Write(memory) => _ = writes[caller].add(memory),
                Effect::Call(callee) => callers[callee].push(caller),
            });
            if function.escapes {
                callers[caller].push(indirect);
            }
        }
        // What a function writes spreads to its callers, until nothing more changes.
        let mut changed: Vec<usize> = (0..indirect).rev().collect();
        while let Some(callee) = changed.pop() {
            let added = writes[callee].clone();
            for &caller in &callers[callee] {
                if writes[caller].add_all(&added) {
                    changed.push(caller);
                }
            }
        }
        Self { writes }
    }

    /// Adds to `writes` what `node` may write, apart from what its children do.
    pub fn add_writes(&self, program: &Program, node: Node, writes: &mut Writes) {
        match effect(program, node) {
            Some(Effect::Write(memory)) => _ = writes.add(memory),
            Some(Effect::Call(callee)) => _ = writes.add_all(&self.writes[callee]),
            None => {}
        }
    }
}
