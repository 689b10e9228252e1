//! Finds the global arrays whose first values are never read. A global's first value must be a literal,
//! so programs write `global board = new int[][]{};`, and assign the real board before they use it.
//!
//! It follows each function from its start, and notes which of them are sure to have been assigned.
//! Every doubt counts as a read, which only leaves a first value in its group.

use crate::base::stack::with_room;
use crate::compiler::optimize::calls::{CallGraph, called_node};
use crate::compiler::typing::tree::{
    ExprId, ExprKind, FunctionId, GlobalId, Node, Program, StmtId, StmtKind,
};

/// A set of the candidates, with a bit for each.
type Set = u64;

/// What a call does to the candidates.
#[derive(Clone, Copy)]
struct Summary {
    /// Those that it may read before it has assigned them.
    reads: Set,
    /// Those that it is sure to assign before it returns.
    assigns: Set,
}

pub fn placeholders(program: &Program, graph: &CallGraph, entry: FunctionId) -> Vec<GlobalId> {
    let arrays = program
        .globals
        .iter()
        .filter(|(_, global)| global.is_assigned && program[global.value].kind.makes_array());
    let candidates: Vec<GlobalId> = arrays.map(|(id, _)| id).take(Set::BITS as usize).collect();
    if candidates.is_empty() {
        return candidates;
    }
    let nothing = Summary { reads: 0, assigns: 0 };
    // A call within a cycle finds this, as its callee has not been walked yet.
    let summaries = vec![Summary { reads: Set::MAX, assigns: 0 }; program.functions.len() + 1];
    let mut walker = Walker { program, candidates, summaries, own: nothing, assigned: 0 };
    for node in graph.callees_first() {
        // A call of itself can read nothing first that the function does not.
        walker.summaries[node] = nothing;
        (walker.own, walker.assigned) = (Summary { reads: 0, assigns: Set::MAX }, 0);
        match program.functions.items().get(node) {
            Some(function) => walker.stmt(function.body),
            None => graph
                .callees(node)
                .iter()
                .for_each(|&to| walker.own.reads |= walker.summaries[to].reads),
        }
        walker.own.assigns &= walker.assigned;
        walker.summaries[node] = walker.own;
    }
    // `global b = a;` reads the first value of `a` too.
    (walker.own, walker.assigned) = (walker.summaries[entry.index()], 0);
    program.globals.items().iter().for_each(|global| walker.expr(global.value));
    walker.candidates.iter().copied().filter(|&id| walker.own.reads & walker.bit(id) == 0).collect()
}

struct Walker<'a> {
    program: &'a Program,
    candidates: Vec<GlobalId>,
    /// For each node of the call graph.
    summaries: Vec<Summary>,
    own: Summary,
    /// The candidates that are sure to have been assigned at this point.
    assigned: Set,
}

impl Walker<'_> {
    fn bit(&self, global: GlobalId) -> Set {
        self.candidates.binary_search(&global).map_or(0, |position| 1 << position)
    }

    /// Walks something that may not run, and gives what is assigned if it does.
    fn perhaps(&mut self, walk: impl FnOnce(&mut Self)) -> Set {
        let before = self.assigned;
        walk(self);
        std::mem::replace(&mut self.assigned, before)
    }

    fn stmts(&mut self, stmts: impl IntoIterator<Item = StmtId>) {
        with_room(|| stmts.into_iter().for_each(|stmt| self.stmt(stmt)));
    }

    fn stmt(&mut self, id: StmtId) {
        let program = self.program;
        match program[id].kind {
            StmtKind::Assign { target, value }
                if let ExprKind::Global(global) = program[target].kind =>
            {
                self.expr(value);
                self.assigned |= self.bit(global);
            }
            StmtKind::Return(value) => {
                value.into_iter().for_each(|value| self.expr(value));
                self.own.assigns &= self.assigned;
                // Nothing after it is reached this way.
                self.assigned = Set::MAX;
            }
            StmtKind::If { condition: tested, then, otherwise }
            | StmtKind::IfNotNull { value: tested, then, otherwise, .. } => {
                self.expr(tested);
                let after_then = self.perhaps(|this| this.stmts([then]));
                self.stmts(otherwise);
                self.assigned &= after_then;
            }
            StmtKind::While { condition, body } => self.repeat(Some(condition), body, None),
            StmtKind::For { declarations, condition, step, body } => {
                self.stmts(program[declarations].iter().copied());
                self.repeat(condition, body, step);
            }
            _ => program.for_each_child(Node::Stmt(id), &mut |child| match child {
                Node::Stmt(stmt) => self.stmts([stmt]),
                Node::Expr(expr) => self.expr(expr),
            }),
        }
    }

    /// A later turn starts with no less assigned than the first, so one walk is enough.
    fn repeat(&mut self, condition: Option<ExprId>, body: StmtId, step: Option<StmtId>) {
        condition.into_iter().for_each(|condition| self.expr(condition));
        self.perhaps(|this| this.stmts([body].into_iter().chain(step)));
    }

    fn expr(&mut self, id: ExprId) {
        let program = self.program;
        with_room(|| match program[id].kind {
            ExprKind::Global(global) => self.own.reads |= self.bit(global) & !self.assigned,
            ExprKind::Binary { left: first, right: later, .. }
            | ExprKind::NewArrayInit { length: first, value: later, .. } => {
                self.expr(first);
                self.perhaps(|this| this.expr(later));
            }
            _ => program.for_each_operand(id, &mut |operand| self.expr(operand)),
        });
        if let Some(callee) = called_node(program, id) {
            self.own.reads |= self.summaries[callee].reads & !self.assigned;
            self.assigned |= self.summaries[callee].assigns;
        }
    }
}
