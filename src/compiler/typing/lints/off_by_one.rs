//! Warns of a loop whose index reaches the length of its array, as with `i <= length(a)`.

use super::loops::Loop;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, shorten, to_text};
use crate::compiler::builtin::Builtin;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, StmtKind};

/// A value that a loop's counter has in one of its turns.
struct Limit {
    counter: ExprId,
    value: ExprId,
    /// The comparison that lets it get so far. There is none if it starts there.
    test: Option<ExprId>,
}

pub fn warning(one: &Loop) -> Option<Diagnostic> {
    let limit = last_value(one).or_else(|| first_value(one))?;
    let all = one.expressions()?;
    let is_counter = |expr: ExprId| one.are_alike(expr, limit.counter);
    let (array, place) = all.iter().find_map(|expr| match expr.kind {
        ExprKind::Index { array, index }
            if is_counter(index) && is_length(one, limit.value, array) =>
        {
            Some((array, expr.span))
        }
        _ => None,
    })?;
    let is_safe =
        is_tested_first(one, limit.counter, all, place) || is_changed(one, &limit, array, place);
    (!is_safe).then(|| worded(one, &limit, array, place))
}

/// Whether `span` is in the body, and ends before `place` starts.
fn comes_before(one: &Loop, span: Span, place: Span) -> bool {
    (one.program[one.body].span.start..place.start).contains(&span.end)
}

/// Whether one of the loop's `expressions` may keep the `counter` from being used at `place`.
/// A test for 0 does not, and nor does the condition of an inner loop.
fn is_tested_first(one: &Loop, counter: ExprId, expressions: &[Expr], place: Span) -> bool {
    let program = one.program;
    let is_inner_loops = |span: Span| {
        one.statements.iter().any(|stmt| match stmt.kind {
            StmtKind::While { condition, .. }
            | StmtKind::For { condition: Some(condition), .. } => program[condition].span == span,
            _ => false,
        })
    };
    let is_guard = |side, other| one.are_alike(side, counter) && program.constant(other) != Some(0);
    expressions.iter().any(|expr| {
        let ExprKind::Binary { op, left, right } = expr.kind else { return false };
        (op.is_ordering() || op.is_equality())
            && (is_guard(left, right) || is_guard(right, left))
            && comes_before(one, expr.span, place)
            && !is_inner_loops(expr.span)
    })
}

/// Whether the loop replaces the array, moves the counter before `place`, or may step over the limit.
fn is_changed(one: &Loop, limit: &Limit, array: ExprId, place: Span) -> bool {
    let is_one = |expr: ExprId| one.program.constant(expr) == Some(1);
    let is_single_step = |value: ExprId| match one.program[value].kind {
        ExprKind::Binary { left, right, .. } => is_one(left) || is_one(right),
        _ => false,
    };
    one.statements.iter().any(|stmt| match stmt.kind {
        StmtKind::Assign { target, value } if one.are_alike(target, limit.counter) => {
            comes_before(one, stmt.span, place) || (limit.test.is_some() && !is_single_step(value))
        }
        StmtKind::Assign { target, .. } => one.are_alike(target, array),
        _ => false,
    })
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
    let is_ordering = |expr: ExprId| match one.program[expr].kind {
        ExprKind::Binary { op, .. } => op.is_ordering(),
        _ => false,
    };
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
    let origin = |expr: ExprId| program.origin(one.function, expr);
    let is_never_assigned = |expr: ExprId| program.is_never_assigned(one.function, expr);
    let (number, made) = (origin(value), origin(array));
    // A length that was noted earlier holds only if the array is still the same one.
    let is_same_array = number == value || is_never_assigned(array);
    let is_its_length = match program[number].kind {
        ExprKind::Length(measured) => is_same_array && one.are_alike(measured, array),
        _ => false,
    };
    let is_as_made = match program[made].kind {
        ExprKind::NewArray { length } | ExprKind::NewArrayInit { length, .. } => {
            (one.are_alike(length, value) && is_never_assigned(value))
                || (program.constant(number).is_some()
                    && program.constant(origin(length)) == program.constant(number))
        }
        ExprKind::ArrayLiteral(items) => program.constant(number) == Some(items.len() as i64),
        _ => match (program.builtin_call(made), program.builtin_call(number)) {
            (
                Some((Builtin::ArrayOfString, &[first])),
                Some((Builtin::LengthOfString, &[second])),
            ) => one.are_alike(first, second) && is_never_assigned(first),
            _ => false,
        },
    };
    is_its_length || is_as_made
}
