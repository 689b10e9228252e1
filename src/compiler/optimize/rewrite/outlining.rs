//! Moves the rare branch of a small function into a function of its own, so that LLVM can inline the
//! rest. In `push`, the branch that makes a larger array is nearly all of the code, and seldom runs:
//!
//! ```text
//! void push(Stack s, int x) { if (s.used == length(s.items)) { push.rare(s); } ... }
//! ```
//!
//! It assumes that the branch neither returns nor assigns a local from outside it, so a copy of each such
//! local will do. Its nodes keep their spans, so a runtime error is still reported at its line.

use std::borrow::Cow;

use crate::base::arena::Arena;
use crate::compiler::typing::tree::{
    Expr, ExprId, ExprKind, Function, FunctionId, Local, Node, Program, Slot, Stmt, StmtId,
    StmtKind,
};
use crate::compiler::typing::types::Type;

/// LLVM would not inline a function that has more than this left.
const MAX_REST_NODES: usize = 60;

pub fn outline_rare_branches(program: &mut Cow<Program>) {
    for id in (0..program.functions.len()).map(FunctionId::new) {
        if let Some((branch, outer)) = rare_branch(program, id) {
            outline(program.to_mut(), id, branch, &outer);
        }
    }
}

fn nodes_of(program: &Program, stmt: StmtId) -> Vec<Node> {
    let mut nodes = Vec::new();
    program.for_each_node(Node::Stmt(stmt), &mut |node| nodes.push(node));
    nodes
}

/// The branch of a function's `if` that makes an array and has a loop, and the locals that it reads from
/// outside. The rest of the function must be short and straight.
fn rare_branch(program: &Program, function: FunctionId) -> Option<(StmtId, Vec<Slot>)> {
    let body = program[function].body;
    let StmtKind::Block(stmts) = program[body].kind else { return None };
    let makes_array = |expr: ExprId| program[expr].kind.makes_array();
    let branch = program[stmts].iter().find_map(|&stmt| match program[stmt].kind {
        StmtKind::If { then, otherwise: None, .. }
            if program.any_expr(Node::Stmt(then), makes_array) =>
        {
            Some(then)
        }
        _ => None,
    })?;
    let (all, inside) = (nodes_of(program, body), nodes_of(program, branch));
    let loops = |nodes: &[Node]| nodes.iter().filter(|&&node| program.is_loop(node)).count();
    let is_worth_it =
        all.len() - inside.len() <= MAX_REST_NODES && (1..=loops(&inside)).contains(&loops(&all));
    // A call could lead back here, and then the new function's frame would be on the stack many times.
    let calls = program.any_expr(Node::Stmt(branch), |expr| {
        matches!(program[expr].kind, ExprKind::Call { .. }) && program.builtin_call(expr).is_none()
    });
    if !is_worth_it || calls {
        return None;
    }
    let (mut declared, mut outer) = (Vec::new(), Vec::new());
    for node in inside {
        match node {
            Node::Stmt(stmt) => match program[stmt].kind {
                StmtKind::Return(_) => return None,
                StmtKind::Declare { slot, .. } | StmtKind::IfNotNull { slot, .. } => {
                    declared.push(slot)
                }
                StmtKind::Assign { target, .. }
                    if program.local(target).is_some_and(|slot| !declared.contains(&slot)) =>
                {
                    return None;
                }
                _ => {}
            },
            Node::Expr(expr) => match program[expr].kind {
                ExprKind::NewArrayInit { index, .. } => declared.push(index),
                ExprKind::Local(slot) if !declared.contains(&slot) && !outer.contains(&slot) => {
                    outer.push(slot)
                }
                _ => {}
            },
        }
    }
    Some((branch, outer))
}

/// The new function takes the `outer` locals as parameters, and then has a copy of every local.
fn outline(program: &mut Program, id: FunctionId, branch: StmtId, outer: &[Slot]) {
    let (original, stmt @ Stmt { span, .. }) = (program[id].clone(), program[branch]);
    let renumbered = |slot: Slot| {
        Slot::new(outer.iter().position(|&one| one == slot).unwrap_or(outer.len() + slot.index()))
    };
    for node in nodes_of(program, branch) {
        let slot = match node {
            Node::Stmt(stmt) => match &mut program.stmts[stmt].kind {
                StmtKind::Declare { slot, .. } | StmtKind::IfNotNull { slot, .. } => slot,
                _ => continue,
            },
            Node::Expr(expr) => match &mut program.exprs[expr].kind {
                ExprKind::Local(slot) | ExprKind::NewArrayInit { index: slot, .. } => slot,
                _ => continue,
            },
        };
        *slot = renumbered(*slot);
    }
    let parameters =
        outer.iter().map(|&slot| Local { initial: None, ..original.locals[slot].clone() });
    let mut locals = Arena::default();
    for (number, local) in (0..).zip(parameters.chain(original.locals.items().iter().cloned())) {
        locals.add(Local { namesakes: number, ..local });
    }
    let types: Vec<Type> = outer.iter().map(|&slot| original.locals[slot].ty).collect();
    let ty = program.types.function(types.clone(), Type::VOID);
    // No name in Oat has a `.` in it.
    let name = program.names.intern(format!("{}.rare", &program.names[original.name]).as_bytes());
    let body = program.stmts.add(stmt);
    let (result, parameter_count) = (Type::VOID, outer.len());
    let rare =
        Function { name, ty, result, parameter_count, locals, body, escapes: false, ..original };

    let callee = ExprKind::Function(program.functions.add(rare));
    let mut add = |kind, ty| program.exprs.add(Expr { kind, ty, span });
    let callee = add(callee, ty);
    let arguments: Vec<ExprId> =
        outer.iter().zip(types).map(|(&slot, ty)| add(ExprKind::Local(slot), ty)).collect();
    let kind = ExprKind::Call { callee, arguments: program.expr_lists.add_all(arguments) };
    let call = program.exprs.add(Expr { kind, ty: Type::VOID, span });
    program.stmts[branch].kind = StmtKind::Call(call);
}

/// Whether this pass has made `function`. LLVM must not put it back.
pub fn is_outlined(program: &Program, function: FunctionId) -> bool {
    program.names[program[function].name].ends_with(".rare")
}
