//! Lists a program's loops, and what each does in a turn, for the warnings about them.
//!
//! The checker adds a node to the tree just after its parts. So all that is inside a loop lies side by
//! side in the tree's arenas, and can be read with no walk.

use crate::base::arena::List;
use crate::base::source::Source;
use crate::compiler::typing::tree::{
    Expr, ExprId, ExprKind, Function, Program, Stmt, StmtId, StmtKind,
};

/// A loop with more statements or expressions is not looked into, so that deep nests take linear time.
const MAX_NODES: usize = 2000;

/// A `while` or a `for` that has a condition.
pub struct Loop<'a> {
    pub source: &'a Source,
    pub program: &'a Program,
    pub function: &'a Function,
    pub declarations: &'a [StmtId],
    pub condition: ExprId,
    pub step: Option<StmtId>,
    pub body: StmtId,
    /// The statements of its step and of its body, at any depth.
    pub statements: &'a [Stmt],
}

pub fn all<'a>(source: &'a Source, program: &'a Program) -> impl Iterator<Item = Loop<'a>> {
    let (stmts, functions) = (program.stmts.items(), program.functions.items());
    stmts.iter().enumerate().filter_map(move |(index, stmt)| {
        let (declarations, condition, step, body) = match stmt.kind {
            StmtKind::While { condition, body } => (List::EMPTY, condition, None, body),
            StmtKind::For { declarations, condition, step, body } => {
                (declarations, condition?, step, body)
            }
            _ => return None,
        };
        let function = &functions[functions.partition_point(|one| one.body.index() < index)];
        let is_inside = |inner: &&Stmt| inner.span.start >= program[condition].span.end;
        let count = stmts[..index].iter().rev().take(MAX_NODES).take_while(is_inside).count();
        let (declarations, statements) = (&program[declarations], &stmts[index - count..index]);
        (count < MAX_NODES).then_some(Loop {
            source,
            program,
            function,
            declarations,
            condition,
            step,
            body,
            statements,
        })
    })
}

impl<'a> Loop<'a> {
    /// The expressions of its step and of its body, at any depth.
    pub fn expressions(&self) -> Option<&'a [Expr]> {
        let later = &self.program.exprs.items()[self.condition.index() + 1..];
        let end = self.program[self.body].span.end;
        let count = later.iter().take(MAX_NODES).take_while(|inner| inner.span.end <= end).count();
        (count < MAX_NODES).then_some(&later[..count])
    }

    /// The left side of each of its assignments.
    pub fn targets(&self) -> impl Iterator<Item = ExprId> {
        self.statements.iter().filter_map(|stmt| match stmt.kind {
            StmtKind::Assign { target, .. } => Some(target),
            _ => None,
        })
    }

    /// Whether the two are written alike, and are made only of variables, numbers, fields and elements.
    pub fn are_alike(&self, first: ExprId, second: ExprId) -> bool {
        use ExprKind::*;
        let (mut first, mut second) = (first, second);
        let is_same_word = |a: ExprId, b: ExprId| match (self.program[a].kind, self.program[b].kind)
        {
            (Local(a), Local(b)) => a == b,
            (Global(a), Global(b)) => a == b,
            (Int(a), Int(b)) => a == b,
            _ => false,
        };
        loop {
            (first, second) = match (self.program[first].kind, self.program[second].kind) {
                (Field { object: a, index: i }, Field { object: b, index: j }) if i == j => (a, b),
                (Index { array: a, index: i }, Index { array: b, index: j })
                    if is_same_word(i, j) =>
                {
                    (a, b)
                }
                _ => return is_same_word(first, second),
            }
        }
    }

    pub fn text(&self, expr: ExprId) -> String {
        self.source.excerpt(self.program[expr].span, 40)
    }
}
