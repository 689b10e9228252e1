//! Chooses how each recursive function is translated.
//!
//! LLVM can turn `return f(n - 1);` and `return n * f(n - 1);` into a loop. But endless recursion
//! must end in `Stack overflow`, and a loop uses no stack. So such a function takes a hidden
//! parameter, which counts how many more calls it may make.
//!
//! That assumes that every call of the cycle is by name, so that it can pass the count. The limit is
//! deeper than the stack could go, so no program that ends at `-O0` reaches it. Unfolding a function
//! into itself changes no result, and doubles a frame only by making it serve two calls.

use super::calls::{CallGraph, direct_callee};
use crate::base::source::Span;
use crate::base::stack::with_room;
use crate::compiler::passes::{Pass, Passes};
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{
    ExprId, ExprKind, FunctionId, Node, Program, StmtId, StmtKind,
};

/// More calls in progress than this would not fit on the stack, even at 16 bytes each.
pub const MAX_DEPTH: i64 = 14_000_000;
/// A larger function gains little from saving a call.
const MAX_UNFOLDED_NODES: usize = 80;

#[derive(Default)]
pub struct Recursion {
    /// For each function that counts its depth, the cycle that it counts it in.
    cycles: Vec<Option<usize>>,
    is_unfolded: Vec<bool>,
}

impl Recursion {
    pub fn of(program: &Program, graph: &CallGraph, entry: FunctionId, passes: Passes) -> Self {
        let nodes = program.functions.len() + 1;
        let (mut may_loop, mut is_open) = (vec![false; nodes], vec![false; nodes]);
        let mut is_unfolded = vec![false; nodes];
        for (id, function) in program.functions.iter().filter(|&(id, _)| graph.is_recursive(id)) {
            let cycle = graph.component(id);
            // Whoever calls these does not know of the hidden parameter.
            is_open[cycle] |= function.escapes || id == entry;
            let is_in_cycle = |call| {
                direct_callee(program, call).is_some_and(|callee| graph.component(callee) == cycle)
            };
            may_loop[cycle] |= passes.has(Pass::TailCalls)
                && ends_with_call(program, function.body, true, &is_in_cycle);
            is_unfolded[id.index()] =
                passes.has(Pass::Unfolding) && is_worth_unfolding(program, id);
        }
        let cycles = program.functions.iter().map(|(id, _)| {
            Some(graph.component(id)).filter(|&cycle| may_loop[cycle] && !is_open[cycle])
        });
        Self { cycles: cycles.collect(), is_unfolded }
    }

    /// Functions with the same number here pass their count on to each other.
    pub fn counted_cycle(&self, function: FunctionId) -> Option<usize> {
        self.cycles.get(function.index()).copied().flatten()
    }

    /// Whether its calls of itself are replaced by its body, once.
    pub fn is_unfolded(&self, function: FunctionId) -> bool {
        self.is_unfolded.get(function.index()) == Some(&true)
    }
}

/// Whether `stmt` has a call that `is_wanted`, after which the function has nearly nothing to do.
/// `is_last` says that the function returns right after `stmt`.
fn ends_with_call(
    program: &Program,
    stmt: StmtId,
    is_last: bool,
    is_wanted: &impl Fn(ExprId) -> bool,
) -> bool {
    let inside = |stmt, is_last| with_room(|| ends_with_call(program, stmt, is_last, is_wanted));
    match program[stmt].kind {
        StmtKind::Call(call) => is_last && is_wanted(call),
        StmtKind::Return(Some(value)) => {
            // In `f(n - 1) + f(n - 2)`, the calls that would stay lose more than the loop gains.
            let mut calls = 0;
            program.for_each_node(Node::Expr(value), &mut |node| {
                calls += usize::from(matches!(node, Node::Expr(expr) if is_wanted(expr)));
            });
            calls == 1 && is_last_operand(program, value, is_wanted)
        }
        StmtKind::If { then, otherwise, .. } | StmtKind::IfNotNull { then, otherwise, .. } => {
            [then].into_iter().chain(otherwise).any(|branch| inside(branch, is_last))
        }
        StmtKind::While { body, .. } | StmtKind::For { body, .. } => inside(body, false),
        StmtKind::Block(stmts) => {
            let stmts = &program[stmts];
            let is_return = |&next: &StmtId| matches!(program[next].kind, StmtKind::Return(None));
            (0..stmts.len())
                .any(|at| inside(stmts[at], stmts.get(at + 1).map_or(is_last, is_return)))
        }
        _ => false,
    }
}

/// LLVM keeps a running total for the operators whose order does not matter.
fn is_last_operand(program: &Program, value: ExprId, is_wanted: &impl Fn(ExprId) -> bool) -> bool {
    use BinaryOp::*;
    match program[value].kind {
        ExprKind::Binary { op: Add | Multiply | BitAnd | BitOr | And | Or, left, right } => {
            is_wanted(right) || is_wanted(left)
        }
        _ => is_wanted(value),
    }
}

/// A small function that calls itself twice spends most of its time on calls that return at once.
/// But a chain like `f(f(n))` goes deep, and its returns are better predicted if all go to one place.
fn is_worth_unfolding(program: &Program, function: FunctionId) -> bool {
    let mut nodes = 0;
    let mut own_calls = Vec::new();
    program.for_each_node(Node::Stmt(program[function].body), &mut |node| {
        nodes += 1;
        if let Node::Expr(expr) = node
            && direct_callee(program, expr) == Some(function)
        {
            own_calls.push(program[expr].span);
        }
    });
    let is_chain = |outer: &Span| {
        let is_inside = |call: &&Span| outer.start < call.start && call.end < outer.end;
        own_calls.iter().filter(is_inside).count() == 1
    };
    nodes <= MAX_UNFOLDED_NODES
        && (2..=4).contains(&own_calls.len())
        && !own_calls.iter().any(is_chain)
}
