//! Warns of a loop in which nothing can change the condition, as when the loop over `j` steps `i`.

use super::loops::Loop;
use crate::base::diagnostic::{Code, Diagnostic, listed};
use crate::compiler::builtin;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, StmtKind};

/// A condition with more parts is taken to change.
const MAX_PARTS: usize = 100;

pub fn warning(one: &Loop) -> Option<Diagnostic> {
    let program = one.program;
    let variables = unchanging_variables(one)?;
    let has_return = one.statements.iter().any(|stmt| matches!(stmt.kind, StmtKind::Return(_)));
    // With a `return` inside, a flag that stays true is a way to write `while (true)`.
    let is_flag = match program[one.condition].kind {
        ExprKind::Binary { op, left, right } => {
            op.is_equality()
                && program.local(left).is_some()
                && matches!(program[right].kind, ExprKind::Int(_) | ExprKind::Bool(_))
        }
        _ => true,
    };
    let turns_once = one.step.into_iter().chain([one.body]).any(|part| program[part].returns);
    if variables.is_empty() || turns_once || (has_return && is_flag) {
        return None;
    }
    let mut names: Vec<String> = Vec::new();
    for name in variables.iter().map(|&variable| format!("`{}`", one.text(variable))) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let message = "nothing in this loop can change its condition";
    let ending = if has_return { "only a `return` can end it" } else { "it never ends" };
    let warning =
        Diagnostic::new(Code::ConditionNeverChanges, program[one.condition].span, message)
            .label(format!("the loop never assigns {}", listed(&names, "or")))
            .note(format!("once the loop starts, {ending}"));
    Some(match one.step.map(|step| program[step].kind) {
        Some(StmtKind::Assign { target, .. }) => {
            warning.also(program[target].span, format!("the step changes `{}`", one.text(target)))
        }
        _ => warning,
    })
}

/// The variables of the condition, if no part of it can change from one turn to the next.
fn unchanging_variables(one: &Loop) -> Option<Vec<ExprId>> {
    let (mut parts, mut variables) = (vec![one.condition], Vec::new());
    for _ in 0..MAX_PARTS {
        let Some(part) = parts.pop() else {
            variables.reverse();
            return Some(variables);
        };
        if may_change(one, part) {
            return None;
        }
        if matches!(one.program[part].kind, ExprKind::Local(_) | ExprKind::Global(_)) {
            variables.push(part);
        }
        one.program.for_each_operand(part, &mut |operand| parts.push(operand));
    }
    None
}

/// Whether `part` may get another value, although its operands keep theirs.
fn may_change(one: &Loop, part: ExprId) -> bool {
    use ExprKind::*;
    let program = one.program;
    // Two arrays or two structs may be one and the same, so any store of the right kind counts.
    let is_written_by = |target: ExprId| match (program[part].kind, program[target].kind) {
        (Index { .. }, Index { .. }) => program[part].ty == program[target].ty,
        (Field { .. }, Field { .. }) => program.field(part) == program.field(target),
        _ => one.are_alike(part, target),
    };
    let is_written = || one.targets().any(is_written_by);
    // No built-in changes what a program can see.
    let is_own_call = |expr: &Expr| match expr.kind {
        Call { callee, .. } => !matches!(program[callee].kind, Builtin(_)),
        _ => false,
    };
    let calls = || one.expressions().is_none_or(|all| all.iter().any(is_own_call));
    match program[part].kind {
        Local(_) => is_written(),
        Global(global) => is_written() || (program[global].is_assigned && calls()),
        Index { .. } | Field { .. } => is_written() || calls(),
        Call { callee, .. } => {
            !matches!(program[callee].kind, Builtin(builtin::Builtin::LengthOfString))
        }
        Int(_) | Bool(_) | String(_) | Null | Function(_) | Builtin(_) => false,
        Length(_) | Unary { .. } | Binary { .. } => false,
        _ => true,
    }
}
