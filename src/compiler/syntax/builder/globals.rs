//! Checks that a global's value is a constant. The grammar accepts any expression there, so that
//! `global x = 1 + 2;` can get a helpful message.

use super::{Builder, PartialType};
use crate::base::arena::List;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::options::Edition;
use crate::compiler::syntax::ast::*;
use crate::compiler::syntax::literal::spell_integer;
use crate::compiler::syntax::operator::UnaryOp;

impl Builder<'_> {
    pub fn global(&mut self, start: u32, name: NameId, value: ExprId, end: u32) {
        let mut pending = vec![value];
        while let Some(expr) = pending.pop() {
            use ExprKind::*;
            match self.ast[expr].kind {
                Int(_) | Bool(_) | String(_) | Null(_) | Name(_) | Broken => {}
                ArrayLiteral { .. } | StructLiteral { .. } => {
                    self.ast.for_each_operand(expr, &mut |part| pending.push(part));
                }
                _ => {
                    self.errors.push(self.not_constant(expr));
                    self.ast.exprs[expr].kind = Broken;
                }
            }
        }
        if self.edition == Edition::V1 {
            self.missing_news.clear();
        }
        self.decl(start, DeclKind::Global { name, value }, end);
    }

    /// `t[]{...}`, which only a global of v1 may hold. Its declaration is not yet known here.
    pub fn array_without_new(&mut self, element: PartialType, items: List<ExprId>) -> ExprKind {
        let element = self.finish_type(element);
        self.missing_news.push(self.ast[element].span);
        ExprKind::ArrayLiteral { element, items }
    }

    pub(super) fn report_missing_news(&mut self) {
        for span in self.missing_news.drain(..) {
            self.errors.push(
                Diagnostic::new(Code::OtherEdition, span, "an array literal starts with `new`")
                    .help(format!("write `new {}[]{{...}}`", self.source.excerpt(span, 40)))
                    .note("only a global of Oat v1 may leave it out")
                    .edit(Span::at(span.start), "new "),
            );
        }
    }

    fn not_constant(&self, expr: ExprId) -> Diagnostic {
        let Expr { kind, span } = self.ast[expr];
        let error = Diagnostic::new(Code::GlobalNotConstant, span, "a global starts as a constant");
        if let ExprKind::Unary { op: UnaryOp::Negate, operand } = kind
            && let ExprKind::Int(value) = self.ast[operand].kind
        {
            let literal = spell_integer(value.wrapping_neg());
            return error
                .label("`-` is an operator: Oat has no negative literals")
                .help(format!("write this number in two's complement, as `{literal}`"))
                .edit(span, literal);
        }
        let help = match kind {
            ExprKind::Parenthesized(_) => "leave out the parentheses, and write a constant".into(),
            ExprKind::NewArray { element, .. } | ExprKind::NewArrayInit { element, .. } => {
                let element = self.source.excerpt(self.ast[element].span, 40);
                format!("start with `new {element}[]{{}}`, and assign this array in `program`")
            }
            _ => "start with a literal, and assign this value in `program`".to_owned(),
        };
        error
            .label("this would have to be computed")
            .note("a constant is a literal, a name, or an array or struct literal of constants")
            .help(help)
    }
}
