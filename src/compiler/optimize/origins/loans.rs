//! Tells how long the value of an expression is in use, if it is only *lent*: to an index, a call or a new
//! local. An array that lies inside another object keeps all of that alive for just so long.

use crate::base::stack::with_room;
use crate::compiler::optimize::effects::{Effects, is_new};
use crate::compiler::typing::tree::{ExprId, ExprKind, Function, Node, Program, StmtKind};

/// Shows `visit` each expression of `function`, and the node by whose end its loan is over.
pub fn for_each_loan(program: &Program, function: &Function, mut visit: impl FnMut(ExprId, Node)) {
    let body = Node::Stmt(function.body);
    walk(program, body, body, body, &mut visit);
}

fn walk(
    program: &Program,
    body: Node,
    node: Node,
    loan: Node,
    visit: &mut impl FnMut(ExprId, Node),
) {
    let inner_loan = match node {
        Node::Stmt(stmt) if matches!(program[stmt].kind, StmtKind::Declare { .. }) => body,
        Node::Stmt(_) => node,
        Node::Expr(expr) => {
            visit(expr, loan);
            // In `a[i] = e;`, the array is in use until `e` has been computed.
            if is_target(program, expr, loan) { loan } else { node }
        }
    };
    with_room(|| {
        program.for_each_child(node, &mut |child| walk(program, body, child, inner_loan, visit))
    });
}

/// Whether `parent` assigns to `expr`.
pub fn is_target(program: &Program, expr: ExprId, parent: Node) -> bool {
    let Node::Stmt(stmt) = parent else { return false };
    matches!(program[stmt].kind, StmtKind::Assign { target, .. } if target == expr)
}

/// Whether a collection may happen during `loan`.
pub fn may_allocate(program: &Program, effects: &Effects, loan: Node) -> bool {
    program.any_expr(loan, |expr| match (program[expr].kind, program.builtin_call(expr)) {
        (_, Some((builtin, _))) => builtin.allocates(),
        (ExprKind::Call { .. }, None) => effects.may_allocate(program, expr),
        (kind, None) => is_new(kind),
    })
}
