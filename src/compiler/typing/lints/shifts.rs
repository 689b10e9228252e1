//! Warns of a sum beside a shift, as in `a - b << c`. The typed tree has no parentheses, so this
//! looks at the operands as they were written.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::syntax::ast::{ExprId, ExprKind};
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::Checker;

impl Checker<'_> {
    pub(in crate::compiler::typing) fn lint_sum_beside_shift(
        &mut self,
        shift: BinaryOp,
        left: ExprId,
        right: ExprId,
    ) {
        let ast = self.ast;
        let as_sum = |operand: ExprId| match ast[operand].kind {
            ExprKind::Binary { op: sign @ (BinaryOp::Add | BinaryOp::Subtract), left, right } => {
                Some((operand, sign, left, right))
            }
            _ => None,
        };
        // `n + 7 >> 3 << 3` rounds, and is written by someone who knows the order.
        let is_shifted_again = || {
            let after = self.source.after(ast[right].span);
            after.starts_with(b"<<") || after.starts_with(b">>")
        };
        let sum = as_sum(left).filter(|_| !is_shifted_again()).or_else(|| as_sum(right));
        let Some((sum, sign, first, second)) =
            sum.filter(|&(sum, ..)| ast.doubts.around(ast[sum].span).is_none())
        else {
            return;
        };
        let whole = ast[left].span.to(ast[right].span);
        let with_parentheses = |part: Span| {
            let pieces = [Span::new(whole.start, part.start), part, Span::new(part.end, whole.end)];
            let [before, inside, after] = pieces.map(|piece| self.source.excerpt(piece, 30));
            format!("{before}({inside}){after}")
        };
        let shift_alone =
            if sum == left { ast[second].span.to(whole) } else { whole.to(ast[first].span) };
        let (sign, shift) = (sign.spelling(), shift.spelling());
        self.diagnostics.push(
            Diagnostic::new(
                Code::SumBesideShift,
                ast[sum].span,
                format!("this `{sign}` is done before the `{shift}`"),
            )
            .note("a shift binds more loosely than `+` and `-`, although it multiplies or divides")
            .help(format!("if that is right, write `{}`", with_parentheses(ast[sum].span)))
            .help(format!("to shift first, write `{}`", with_parentheses(shift_alone))),
        );
    }
}
