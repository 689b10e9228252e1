//! Chooses the functions that get a second copy, compiled for AVX2. Those instructions work on four
//! integers at once, which speeds up a simple loop over arrays. Each copy adds to the time of a
//! build, so only a function with such a loop gets one, and the functions that lead to it.
//!
//! Any choice gives the same results, because a copy has the same instructions as its original. The
//! rules here only guess where LLVM will gain.

use super::calls::CallGraph;
use super::counting::Step;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{
    ExprId, ExprKind, FunctionId, Node, Program, Slot, StmtId, StmtKind,
};
use crate::compiler::typing::types::Type;

/// LLVM unrolls a loop with fewer turns, and leaves no loop to speed up.
const MIN_TURNS: i64 = 32;
/// LLVM is unlikely to inline a larger function into a loop.
const MAX_INLINED_NODES: usize = 60;
const MAX_LOOP_NODES: usize = 200;

/// For each function, whether it gets a copy.
pub fn functions_to_widen(program: &Program, graph: &CallGraph, entry: FunctionId) -> Vec<bool> {
    let callers = graph.callers();
    let mut is_widened = vec![false; program.functions.len()];
    // Wide registers take twice the room in a frame, and a recursive function has many frames.
    let gains = |id| !graph.is_recursive(id) && has_simple_loop(program, id);
    let mut pending: Vec<usize> =
        (0..program.functions.len()).filter(|&index| gains(FunctionId::new(index))).collect();
    while let Some(index) = pending.pop() {
        // A function has one address, so a call through a value always reaches the plain copy.
        if index < is_widened.len() && !std::mem::replace(&mut is_widened[index], true) {
            pending.extend(&callers[index]);
        }
    }
    if is_widened[entry.index()] { is_widened } else { Vec::new() }
}

fn has_simple_loop(program: &Program, function: FunctionId) -> bool {
    let mut found = false;
    program.for_each_node(Node::Stmt(program[function].body), &mut |node| {
        let Node::Stmt(stmt) = node else { return };
        found |= match program[stmt].kind {
            StmtKind::While { condition, body } => is_simple(program, condition, body, None),
            StmtKind::For { condition: Some(condition), step, body, .. } => {
                is_simple(program, condition, body, step)
            }
            _ => false,
        };
    });
    found
}

/// Whether the loop steps a counter by one to its bound, and does nothing but compute with the
/// items that the counter leads to.
fn is_simple(program: &Program, condition: ExprId, body: StmtId, step: Option<StmtId>) -> bool {
    let ExprKind::Binary { op, left, right } = program[condition].kind else { return false };
    let StmtKind::Block(stmts) = program[body].kind else { return false };
    let last = step.or(program[stmts].last().copied());
    let Some(step) = last.and_then(|last| Step::of(program, last)) else {
        return false;
    };
    let is_short = step.is_added && program.constant(right).is_some_and(|bound| bound < MIN_TURNS);
    let is_bounded =
        op.is_ordering() && [left, right].into_iter().any(|side| program.mentions(side, step.slot));
    if !is_bounded || is_short || program.constant(step.amount) != Some(1) {
        return false;
    }
    let mut work = Work::default();
    work.add(program, Node::Stmt(body), Some(step.slot));
    !work.is_hopeless && work.follows_counter
}

fn stores_an_item(program: &Program, branch: StmtId) -> bool {
    let StmtKind::Block(stmts) = program[branch].kind else { return false };
    program[stmts].iter().any(|&stmt| {
        matches!(program[stmt].kind, StmtKind::Assign { target, .. } if matches!(program[target].kind, ExprKind::Index { .. }))
    })
}

fn is_arithmetic(program: &Program, index: ExprId) -> bool {
    !program.any_expr(Node::Expr(index), |part| {
        matches!(program[part].kind, ExprKind::Call { .. } | ExprKind::Index { .. })
    })
}

/// Whether the assignment makes each turn wait for the one before, as `hash = hash * 31 + x` does.
fn is_serial(program: &Program, target: ExprId, value: ExprId) -> bool {
    let is_target = |expr: ExprId| match (program[expr].kind, program[target].kind) {
        (ExprKind::Local(one), ExprKind::Local(other)) => one == other,
        (ExprKind::Global(one), ExprKind::Global(other)) => one == other,
        _ => false,
    };
    use BinaryOp::{Multiply, ShiftLeft, ShiftRight};
    program.any_expr(Node::Expr(value), |expr| match program[expr].kind {
        ExprKind::Binary { op: Multiply | ShiftLeft | ShiftRight, left, right } => {
            is_target(left) || is_target(right)
        }
        _ => false,
    })
}

#[derive(Default)]
struct Work {
    nodes: usize,
    is_hopeless: bool,
    follows_counter: bool,
}

impl Work {
    /// Inside a function that the loop calls, there is no `counter`.
    fn add(&mut self, program: &Program, node: Node, counter: Option<Slot>) {
        self.nodes += 1;
        self.is_hopeless |= self.nodes > MAX_LOOP_NODES;
        match node {
            Node::Stmt(stmt) => match program[stmt].kind {
                StmtKind::While { .. } | StmtKind::For { .. } | StmtKind::IfNotNull { .. } => {
                    self.is_hopeless = true;
                }
                StmtKind::Assign { target, value } => {
                    self.is_hopeless |= is_serial(program, target, value)
                }
                // AVX2 can store just some of four items, but many processors are slow at it.
                StmtKind::If { then, otherwise: None, .. } => {
                    self.is_hopeless |= stores_an_item(program, then)
                }
                StmtKind::Return(_) => self.is_hopeless |= counter.is_some(),
                _ => {}
            },
            Node::Expr(expr) => self.add_expr(program, expr, counter),
        }
        program.for_each_child(node, &mut |child| {
            if !self.is_hopeless {
                self.add(program, child, counter);
            }
        });
    }

    fn add_expr(&mut self, program: &Program, expr: ExprId, counter: Option<Slot>) {
        match program[expr].kind {
            ExprKind::Index { index, .. } => match counter {
                Some(counter) if !program.mentions(index, counter) => {}
                Some(_)
                    if matches!(program[expr].ty, Type::INT | Type::BOOL)
                        && is_arithmetic(program, index) =>
                {
                    self.follows_counter = true;
                }
                // A column, an array of structs and `a[b[i]]` are all scattered in memory.
                _ => self.is_hopeless = true,
            },
            ExprKind::Call { callee, .. } => match program[callee].kind {
                ExprKind::Builtin(_) => self.is_hopeless = true,
                ExprKind::Function(function) => {
                    let before = self.nodes;
                    self.add(program, Node::Stmt(program[function].body), None);
                    self.is_hopeless |= self.nodes - before > MAX_INLINED_NODES;
                }
                // LLVM often finds out which function a parameter is.
                _ => {}
            },
            ExprKind::ArrayLiteral(_)
            | ExprKind::NewArray { .. }
            | ExprKind::NewArrayInit { .. }
            | ExprKind::StructLiteral(_) => self.is_hopeless = true,
            _ => {}
        }
    }
}
