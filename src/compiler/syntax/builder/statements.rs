//! Checks the two statements for which the grammar accepts any expression: an assignment needs a
//! place left of its `=`, and an expression that stands alone must be a call.

use super::Builder;
use crate::base::diagnostic::{Code, Diagnostic, suggest};
use crate::base::source::Span;
use crate::compiler::syntax::ast::*;
use crate::compiler::syntax::foreign::{foreign_statement, lacks, step_operator};
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};

impl Builder<'_> {
    pub fn assign(&mut self, target: ExprId, value: ExprId) -> StmtKind {
        let Expr { kind, span } = self.ast[target];
        let help = match kind {
            _ if self.is_place(target) => return StmtKind::Assign { target, value },
            ExprKind::Parenthesized(inner) if self.is_place(inner) => {
                Some("leave out the parentheses")
            }
            ExprKind::Length(_) => {
                Some("an array keeps its length; make a new array for another one")
            }
            _ => None,
        };
        let message = format!("cannot assign to `{}`", self.text(target));
        self.errors.push(
            Diagnostic::new(Code::NotAssignable, span, message)
                .label("this is a value, not a place")
                .note("left of `=` stands a variable `x`, an element `a[i]` or a field `s.f`")
                .maybe_help(help.map(str::to_owned)),
        );
        StmtKind::Broken
    }

    pub fn call_statement(&mut self, expr: ExprId) -> StmtKind {
        match self.ast[expr].kind {
            ExprKind::Call { .. } => return StmtKind::Call(expr),
            ExprKind::Broken => return StmtKind::Broken,
            _ => self.errors.push(self.not_a_statement(expr)),
        }
        self.stray_values.push(self.ast[expr].span);
        StmtKind::Value(expr)
    }

    fn is_place(&self, expr: ExprId) -> bool {
        use ExprKind::*;
        matches!(self.ast[expr].kind, Name(_) | Index { .. } | Field { .. } | Broken)
    }

    fn text(&self, expr: ExprId) -> String {
        self.source.excerpt(self.ast[expr].span, 40)
    }

    fn negated(&self, expr: ExprId) -> Option<ExprId> {
        match self.ast[expr].kind {
            ExprKind::Unary { op: UnaryOp::Negate, operand } => Some(operand),
            _ => None,
        }
    }

    fn not_a_statement(&self, expr: ExprId) -> Diagnostic {
        let Expr { kind, span } = self.ast[expr];
        if let Some(error) =
            foreign_statement(&self.text(expr), span).or(self.arrow_assignment(expr))
        {
            return error;
        }
        if let Some(place) = self.negated(expr).and_then(|inner| self.negated(inner))
            && self.is_place(place)
        {
            return step_operator(self.source, span, "-", self.ast[place].span, Some((span, "")));
        }
        let first_word = self.source.bytes(span).split(|byte| !byte.is_ascii_alphabetic()).next();
        let first_word = String::from_utf8_lossy(first_word.unwrap_or_default());
        let help = match kind {
            _ if suggest::nearest(&first_word, ["return"]).is_some() => {
                "did you mean `return`?".into()
            }
            ExprKind::Binary { op: BinaryOp::Equal, left, right } if self.is_place(left) => {
                let (left, right) = (self.text(left), self.text(right));
                format!("`==` compares; to assign, write `{left} = {right};`")
            }
            ExprKind::Name(_) => format!(
                "to call a function, write `{0}();`; to give a value back, write `return {0};`",
                self.text(expr)
            ),
            _ => "keep the value with `var name = ...;`, or give it back with `return ...;`".into(),
        };
        Diagnostic::new(Code::NotAStatement, span, "this expression is not a statement")
            .label("its value would be thrown away")
            .note("of the expressions, only a call can stand alone")
            .help(help)
    }

    /// OCaml's `a[i] <- v`, which Oat reads as `a[i] < -v`.
    fn arrow_assignment(&self, mut expr: ExprId) -> Option<Diagnostic> {
        let mut right_side = None;
        while let ExprKind::Binary { left, right, .. } = self.ast[expr].kind {
            (expr, right_side) = (left, Some(right));
        }
        let minus = self.ast[right_side?].span.start;
        let arrow = Span::new(minus.checked_sub(1)?, minus + 1);
        (self.is_place(expr) && self.source.text().get(arrow.range()) == Some(b"<-"))
            .then(|| lacks(arrow, "`<-` operator").help("write `=`").edit(arrow, "="))
    }
}
