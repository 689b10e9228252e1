//! Warns of a loop whose index reaches the length of its array, as with `i <= length(a)`.

use super::loops::Loop;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, shorten, to_text};
use crate::compiler::builtin::Builtin;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{ExprId, ExprKind, Stmt, StmtKind};

/// A value that a loop's counter has in one of its turns.
struct Limit {
    counter: ExprId,
    value: ExprId,
    /// The comparison that lets it get so far. There is none if it starts there.
    test: Option<ExprId>,
}

pub fn warning(one: &Loop) -> Option<Diagnostic> {
    let limit = last_value(one).or_else(|| first_value(one))?;
    let (program, all) = (one.program, one.expressions()?);
    let is_counter = |expr: ExprId| one.are_alike(expr, limit.counter);
    let (array, place) = all.iter().find_map(|expr| match expr.kind {
        ExprKind::Index { array, index }
            if is_counter(index) && is_length(one, limit.value, array) =>
        {
            Some((array, expr.span))
        }
        _ => None,
    })?;
    // The body may test the counter first, or change it or the array.
    let body = program[one.body].span;
    let comes_first = |span: Span| (body.start..place.start).contains(&span.end);
    let is_inner_loops = |span: Span| {
        one.statements.iter().any(|stmt| match stmt.kind {
            StmtKind::While { condition, .. }
            | StmtKind::For { condition: Some(condition), .. } => program[condition].span == span,
            _ => false,
        })
    };
    let is_tested = all.iter().any(|expr| {
        let ExprKind::Binary { op, left, right } = expr.kind else { return false };
        let is_guard = |one, other| is_counter(one) && program.constant(other) != Some(0);
        (op.is_ordering() || op.is_equality())
            && (is_guard(left, right) || is_guard(right, left))
            && comes_first(expr.span)
            && !is_inner_loops(expr.span)
    });
    // A longer stride may step over the length.
    let skips = |stmt: &Stmt| match stmt.kind {
        StmtKind::Assign { target, value } if is_counter(target) && limit.test.is_some() => {
            !matches!(program[value].kind, ExprKind::Binary { left, right, .. } if [left, right].iter().any(|&side| program.constant(side) == Some(1)))
        }
        _ => false,
    };
    let is_changed = one.targets().any(|(target, span)| {
        (is_counter(target) && comes_first(span)) || one.are_alike(target, array)
    });
    (!is_tested && !is_changed && !one.statements.iter().any(skips))
        .then(|| worded(one, &limit, array, place))
}

fn worded(one: &Loop, limit: &Limit, array: ExprId, place: Span) -> Diagnostic {
    let [counter, value] =
        [limit.counter, limit.value].map(|expr| to_text(one.source.bytes(one.program[expr].span)));
    let array = one.text(array);
    let (span, label, cure) = match limit.test {
        Some(test) => (
            test,
            format!("`{counter}` goes up to the length of `{array}`"),
            format!("{counter} < {value}"),
        ),
        None => (
            limit.value,
            format!("`{counter}` starts at the length of `{array}`"),
            format!("{value} - 1"),
        ),
    };
    let span = one.program[span].span;
    Diagnostic::new(
        Code::IndexReachesLength,
        span,
        format!("this loop goes past the end of `{array}`"),
    )
    .label(label)
    .also(place, "the program then stops here")
    .note("indices start at 0, so the last is one less than the length")
    .help(format!("write `{}`", shorten(&cure, 60)))
    .edit(span, cure)
    .guessed(true)
}

/// The `n` of a condition `i <= n` or `i < n + 1`, which may be the first of several that `&` joins.
fn last_value(one: &Loop) -> Option<Limit> {
    // A second limit may stop the counter sooner.
    let is_ordering = |expr: ExprId| matches!(one.program[expr].kind, ExprKind::Binary { op, .. } if op.is_ordering());
    let mut test = one.condition;
    loop {
        let ExprKind::Binary { op, left, right } = one.program[test].kind else { return None };
        let (counter, value) = match op {
            BinaryOp::LessEqual => (left, right),
            BinaryOp::GreaterEqual => (right, left),
            BinaryOp::Less => match one.program[right].kind {
                ExprKind::Binary { op: BinaryOp::Add, left: value, right }
                    if one.program.constant(right) == Some(1) =>
                {
                    (left, value)
                }
                _ => return None,
            },
            BinaryOp::And if !is_ordering(right) => {
                test = left;
                continue;
            }
            _ => return None,
        };
        return one.program.local(counter).map(|_| Limit { counter, value, test: Some(test) });
    }
}

/// The `n` of `for (var i = n; i >= 0; ...`.
fn first_value(one: &Loop) -> Option<Limit> {
    let ExprKind::Binary { op: BinaryOp::Greater | BinaryOp::GreaterEqual, left: counter, .. } =
        one.program[one.condition].kind
    else {
        return None;
    };
    one.declarations.iter().find_map(|&declaration| match one.program[declaration].kind {
        StmtKind::Declare { slot, value } if one.program.local(counter) == Some(slot) => {
            Some(Limit { counter, value, test: None })
        }
        _ => None,
    })
}

/// Whether `value` is sure to be the length of `array`.
fn is_length(one: &Loop, value: ExprId, array: ExprId) -> bool {
    let program = one.program;
    let (number, made) = (origin(one, value), origin(one, array));
    // A length that was noted earlier holds only if the array is still the same one.
    let is_its_length = matches!(program[number].kind, ExprKind::Length(of) if one.are_alike(of, array))
        && (number == value || is_never_assigned(one, array));
    let is_as_made = match program[made].kind {
        ExprKind::NewArray { length } | ExprKind::NewArrayInit { length, .. } => {
            (one.are_alike(length, value) && is_never_assigned(one, value))
                || (program.constant(number).is_some()
                    && program.constant(origin(one, length)) == program.constant(number))
        }
        ExprKind::ArrayLiteral(items) => program.constant(number) == Some(items.len() as i64),
        _ => match (program.builtin_call(made), program.builtin_call(number)) {
            (
                Some((Builtin::ArrayOfString, &[first])),
                Some((Builtin::LengthOfString, &[second])),
            ) => one.are_alike(first, second) && is_never_assigned(one, first),
            _ => false,
        },
    };
    is_its_length || is_as_made
}

fn is_never_assigned(one: &Loop, expr: ExprId) -> bool {
    match one.program[expr].kind {
        ExprKind::Local(slot) => !one.function.locals[slot].is_assigned,
        ExprKind::Global(global) => !one.program[global].is_assigned,
        _ => false,
    }
}

/// The first value of a variable that is never assigned. Anything else is its own origin.
fn origin(one: &Loop, expr: ExprId) -> ExprId {
    match one.program[expr].kind {
        _ if !is_never_assigned(one, expr) => expr,
        ExprKind::Local(slot) => one.function.locals[slot].initial.unwrap_or(expr),
        ExprKind::Global(global) => one.program[global].value,
        _ => expr,
    }
}
