//! Lays out expressions and types.

use super::gaps::Gap::*;
use super::gaps::{INDENT, Layout};
use super::text::{Doc, line_ends};
use crate::base::source::Span;
use crate::base::stack::with_room;
use crate::compiler::syntax::ast::{ExprId, ExprKind, FieldValue, TypeId};
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::syntax::token::Token;

impl<'a> Layout<'a> {
    pub fn expr(&mut self, expr: ExprId) -> Doc<'a> {
        with_room(|| self.by_kind(expr))
    }

    fn by_kind(&mut self, expr: ExprId) -> Doc<'a> {
        use ExprKind::*;
        let ast = self.ast;
        match ast[expr].kind {
            Int(_) | Bool(_) | String(_) | Name(_) => self.token(),
            Null(reference) => self.ty(reference) + self.after(Space),
            ArrayLiteral { element, items } => {
                self.new_array(element) + self.token() + self.token() + self.items(&ast[items])
            }
            NewArray { element, length } => self.new_array(element) + self.enclosed(length),
            NewArrayInit { element, length, initializer } => {
                let array = self.new_array(element) + self.enclosed(length);
                let index = self.token() + self.token() + self.after(Space);
                let value = ast[initializer].value;
                let inside = self.gap(SpaceOrBreak) + self.expr(value) + self.gap(TightOrBreak);
                let written = ast[value].span.to(ast[expr].span);
                array + index + self.group_as_written(inside.nest(INDENT), written) + self.token()
            }
            StructLiteral { fields, .. } => {
                let field =
                    |this: &mut Self, one: FieldValue| this.token() + this.assigned(one.value);
                self.token() + self.after(Space) + self.list(TightOrBreak, &ast[fields], field)
            }
            Length(array) => self.token() + self.enclosed(array),
            Index { array, index } => self.expr(array) + self.enclosed(index),
            Field { object, .. } => self.expr(object) + self.token() + self.token(),
            Call { callee, arguments } => self.expr(callee) + self.arguments(&ast[arguments]),
            Unary { op, operand } => {
                let sign = self.token();
                // `--x` would look like an operator of C.
                let is_doubled = op == UnaryOp::Negate && self.peek().token == Token::Minus;
                sign + self.gap(if is_doubled { Space } else { Tight }) + self.expr(operand)
            }
            Binary { op, .. } => self.chain(expr, op, INDENT),
            Parenthesized(inner) => self.enclosed(inner),
            UnfinishedField(_) | Broken => {
                unreachable!("a file with a syntax error is not laid out")
            }
        }
    }

    /// A condition that breaks has lines of its own, so its operands line up.
    pub fn condition(&mut self, condition: ExprId) -> Doc<'a> {
        match self.ast[condition].kind {
            ExprKind::Binary { op, .. } => self.chain(condition, op, 0),
            _ => self.expr(condition),
        }
    }

    /// `= value`. A value with no good place to break moves to the next line whole.
    pub fn assigned(&mut self, value: ExprId) -> Doc<'a> {
        let sign = self.after(Space);
        let breaks_well = self.is_literal(value)
            || matches!(self.ast[value].kind, ExprKind::Binary { .. } | ExprKind::Call { .. });
        match breaks_well {
            true => sign + self.gap(Space) + self.expr(value),
            false => sign + (self.gap(SpaceOrBreak) + self.expr(value)).nest(INDENT).group(),
        }
    }

    /// Whether `expr` is a `new` that ends in braces.
    fn is_literal(&self, expr: ExprId) -> bool {
        use ExprKind::*;
        matches!(
            self.ast[expr].kind,
            ArrayLiteral { .. } | StructLiteral { .. } | NewArrayInit { .. }
        )
    }

    /// An expression in brackets that do not break.
    fn enclosed(&mut self, inner: ExprId) -> Doc<'a> {
        self.token() + self.gap(Tight) + self.expr(inner) + self.token()
    }

    fn arguments(&mut self, arguments: &[ExprId]) -> Doc<'a> {
        match *arguments {
            // Its own braces can break.
            [only] if self.is_literal(only) => self.enclosed(only),
            _ => self.list(TightOrBreak, arguments, Self::expr),
        }
    }

    /// Operators of one precedence, as in `a + b - c`. They break together, each before its operator.
    fn chain(&mut self, whole: ExprId, last: BinaryOp, indent: isize) -> Doc<'a> {
        let mut first = whole;
        let mut others = Vec::new();
        while let ExprKind::Binary { op, left, right } = self.ast[first].kind
            && op.precedence() == last.precedence()
        {
            others.push(right);
            first = left;
        }
        let mut doc = self.expr(first);
        for &operand in others.iter().rev() {
            // A comment after an operator may end the line, and then one break is enough.
            let [before, after] = match self.comment_follows_next_token() {
                true => [Space, SpaceOrBreak],
                false => [SpaceOrBreak, Space],
            };
            doc += (self.after(before) + self.gap(after) + self.expr(operand)).nest(indent);
        }
        doc.group()
    }

    /// `new t`. A global of v1 may leave out `new`.
    fn new_array(&mut self, element: TypeId) -> Doc<'a> {
        match self.peek().token {
            Token::New => self.token() + self.gap(Space) + self.ty(element),
            _ => self.ty(element),
        }
    }

    /// The braces of an array literal. Items that share a line in the source are a row of a table.
    fn items(&mut self, items: &[ExprId]) -> Doc<'a> {
        if items.is_empty() {
            return self.empty_brackets(Tight);
        }
        let share_a_line = |&left: &ExprId, &right: &ExprId| {
            let between = Span::new(self.ast[left].span.end, self.ast[right].span.start);
            line_ends(self.source.bytes(between)).next().is_none()
        };
        let rows: Vec<&[ExprId]> = items.chunk_by(share_a_line).collect();
        self.bracketed(TightOrBreak, |this| this.separated(Break, &rows, Self::row))
    }

    /// A row that is too long wraps like a paragraph, if its items are single words.
    fn row(&mut self, row: &[ExprId]) -> Doc<'a> {
        let gap = if row.iter().all(|&item| self.is_word(item)) { Wrap } else { SpaceOrBreak };
        self.separated(gap, row, Self::expr).group()
    }

    fn is_word(&self, expr: ExprId) -> bool {
        use ExprKind::*;
        match self.ast[expr].kind {
            Unary { operand, .. } => matches!(self.ast[operand].kind, Int(_) | Name(_)),
            kind => matches!(kind, Int(_) | Bool(_) | String(_) | Name(_) | Null(_)),
        }
    }

    /// The tree has no node for a type's parentheses, so this goes by its tokens.
    pub fn ty(&mut self, ty: TypeId) -> Doc<'a> {
        let mut previous = self.peek().token;
        let mut doc = self.token();
        while self.peek().span.start < self.ast[ty].span.end {
            let next = self.peek().token;
            let is_spaced = matches!(previous, Token::Comma | Token::Arrow) || next == Token::Arrow;
            doc += self.after(if is_spaced { Space } else { Tight });
            previous = next;
        }
        doc
    }
}
