//! Finds which kinds of memory each function may write, itself or through the functions that it
//! calls. For example, a loop that only calls `void log() { count = count + 1; }` can still assume
//! that no array changes.
//!
//! It assumes that memory changes only by assignment, and that two cells of different kinds are never
//! one cell, which the type system ensures. A built-in writes only new objects, unless linked C may
//! have replaced it. Every doubt counts as a write, which keeps a read or a safepoint where it was.

use super::calls::{CallGraph, called_node, direct_callee};
use super::escape::Placement;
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
    /// What the allocator keeps for itself. Only code that writes this can cause a collection.
    Allocator,
}

impl Memory {
    /// The kind of the cell that `expr` names. A local is not memory: nothing else can reach it.
    pub fn of(program: &Program, expr: ExprId) -> Option<Self> {
        Some(match program[expr].kind {
            ExprKind::Global(global) => Self::Global(global),
            ExprKind::Index { .. } => Self::Item(program[expr].ty),
            ExprKind::Field { .. } => Self::Field(program.field(expr)?),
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
    /// For each node of the call graph. A node that is not here may write anything.
    writes: Vec<Writes>,
    /// Whether linked C may have replaced any part of the runtime with code that calls the program.
    is_open: bool,
}

/// Nothing is known, so any call may do anything.
impl Default for Effects {
    fn default() -> Self {
        Self { writes: Vec::new(), is_open: true }
    }
}

/// Whether it may make an object by itself, and not through a call.
#[deny(clippy::wildcard_enum_match_arm)]
pub fn is_new(program: &Program, expr: ExprId) -> bool {
    use ExprKind::*;
    match program[expr].kind {
        StructLiteral(_) => !program.types.is_value_struct(program[expr].ty),
        ArrayLiteral(_) | NewArray { .. } | NewArrayInit { .. } => true,
        Binary { op, .. } => !op.only_computes(),
        Int(_) | Bool(_) | String(_) | Null | Local(_) | Global(_) | Function(_) | Builtin(_) => {
            false
        }
        Index { .. } | Length(_) | Field { .. } | Call { .. } | Unary { .. } | Invalid { .. } => {
            false
        }
    }
}

fn is_allocating_builtin(program: &Program, expr: ExprId) -> bool {
    matches!(program[expr].kind, ExprKind::Builtin(builtin) if builtin.allocates())
}

/// Whether `expr` itself takes memory from the heap.
pub fn allocates(program: &Program, placement: &Placement, expr: ExprId) -> bool {
    let is_moved = || direct_callee(program, expr).and_then(|f| placement.result(f)).is_some();
    match program[expr].kind {
        ExprKind::Call { callee, .. } if is_allocating_builtin(program, callee) => true,
        _ => (is_new(program, expr) || is_moved()) && !placement.is_on_stack(expr),
    }
}

/// Whether a built-in that allocates is named more often than it is called.
fn has_allocating_value(program: &Program) -> bool {
    let is_allocating = |expr| is_allocating_builtin(program, expr);
    let named = program.exprs.iter().filter(|&(expr, _)| is_allocating(expr)).count();
    let calls =
        program.exprs.items().iter().filter(
            |expr| matches!(expr.kind, ExprKind::Call { callee, .. } if is_allocating(callee)),
        );
    named > calls.count()
}

impl Effects {
    /// `allocates` tells which expressions take memory from the heap themselves.
    pub fn of(
        program: &Program,
        graph: &CallGraph,
        allocates: impl Fn(ExprId) -> bool,
        is_open: bool,
    ) -> Self {
        let indirect = program.functions.len();
        let mut effects = Self { writes: vec![Writes::default(); indirect + 1], is_open };
        for (id, function) in program.functions.iter() {
            let mut writes = Writes::default();
            program.for_each_node(Node::Stmt(function.body), &mut |node| {
                effects.add_own_writes(program, node, &mut writes);
                if matches!(node, Node::Expr(expr) if allocates(expr)) {
                    writes.add(Memory::Allocator);
                }
            });
            effects.writes[id.index()] = writes;
        }
        if is_open {
            effects.writes[indirect].add_everything();
        } else if has_allocating_value(program) {
            effects.writes[indirect].add(Memory::Allocator);
        }

        // What a function writes spreads to its callers, until nothing more changes.
        let callers = graph.callers();
        let mut changed: Vec<usize> = (0..=indirect).rev().collect();
        while let Some(callee) = changed.pop() {
            let added = effects.writes[callee].clone();
            for &caller in &callers[callee] {
                if effects.writes[caller].add_all(&added) {
                    changed.push(caller);
                }
            }
        }
        effects
    }

    fn of_node(&self, node: usize) -> &Writes {
        static EVERYTHING: Writes = Writes { kinds: Vec::new(), is_everything: true };
        self.writes.get(node).unwrap_or(&EVERYTHING)
    }

    /// Adds what `node` may write, apart from its children and the Oat functions that it calls.
    fn add_own_writes(&self, program: &Program, node: Node, writes: &mut Writes) {
        match node {
            Node::Stmt(stmt) => {
                if let StmtKind::Assign { target, .. } = program[stmt].kind
                    && let Some(memory) = Memory::of(program, target)
                {
                    writes.add(memory);
                }
            }
            Node::Expr(expr) => {
                let kind = program[expr].kind;
                if self.is_open && (is_new(program, expr) || matches!(kind, ExprKind::Builtin(_))) {
                    writes.add_everything();
                }
            }
        }
    }

    /// Adds to `writes` what `node` may change, apart from what its children do.
    pub fn add_writes(&self, program: &Program, node: Node, writes: &mut Writes) {
        self.add_own_writes(program, node, writes);
        if let Node::Expr(expr) = node
            && let Some(callee) = called_node(program, expr)
        {
            writes.add_all(self.of_node(callee));
        }
    }

    /// Whether the Oat function that `call` calls may allocate.
    pub fn may_allocate(&self, program: &Program, call: ExprId) -> bool {
        let allocates = |callee| self.of_node(callee).may_change(Memory::Allocator);
        called_node(program, call).is_none_or(allocates)
    }
}
