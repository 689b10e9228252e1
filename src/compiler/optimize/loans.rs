//! Tells how long the value of an expression is in use, if it is only *lent*: to an index, a call or a new
//! local. An object that lies inside another object keeps all of that alive for just so long.

use std::cell::OnceCell;

use crate::base::stack::with_room;
use crate::compiler::optimize::effects::{Effects, Memory, Writes, is_new};
use crate::compiler::typing::tree::{ExprId, ExprKind, Function, Node, Program, StmtKind};

/// Lasts until the end of a statement or an expression.
pub struct Loan<'a> {
    pub until: Node,
    whole_function: &'a WholeFunction,
}

/// The loans to locals all last for the whole function, so they share their answers.
struct WholeFunction {
    body: Node,
    may_allocate: OnceCell<bool>,
    writes: OnceCell<Writes>,
}

impl Loan<'_> {
    /// Whether a collection may happen before it is over.
    pub fn may_allocate(&self, program: &Program, effects: &Effects) -> bool {
        let allocates = |expr: ExprId| match (program[expr].kind, program.builtin_call(expr)) {
            (_, Some((builtin, _))) => builtin.allocates(),
            (ExprKind::Call { .. }, None) => effects.may_allocate(program, expr),
            (_, None) => is_new(program, expr),
        };
        let (search, whole) = (|| program.any_expr(self.until, allocates), self.whole_function);
        if self.until == whole.body { *whole.may_allocate.get_or_init(search) } else { search() }
    }

    /// Whether a cell of this kind may be assigned before it is over.
    pub fn may_change(&self, program: &Program, effects: &Effects, memory: Memory) -> bool {
        let search = || {
            let mut writes = Writes::default();
            program.for_each_node(self.until, &mut |node| {
                effects.add_writes(program, node, &mut writes)
            });
            writes
        };
        if self.until == self.whole_function.body {
            return self.whole_function.writes.get_or_init(search).may_change(memory);
        }
        search().may_change(memory)
    }
}

/// Shows `visit` each expression of `function`, with its loan.
pub fn for_each_loan(program: &Program, function: &Function, mut visit: impl FnMut(ExprId, Loan)) {
    let body = Node::Stmt(function.body);
    let whole_function =
        &WholeFunction { body, may_allocate: OnceCell::new(), writes: OnceCell::new() };
    walk(program, body, body, body, &mut |expr, until| visit(expr, Loan { until, whole_function }));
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
