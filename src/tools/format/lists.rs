//! Lays out what stands in brackets: parameters, arguments, fields, and the items of an array.

use pretty::DocAllocator;

use super::gaps::Gap::{self, *};
use super::gaps::{INDENT, Layout};
use super::text::Doc;
use crate::compiler::syntax::token::Token;

impl<'a> Layout<'a> {
    /// A pair of brackets, with an `edge` just inside each. If they break, the inside is indented.
    /// Braces that were written on two lines always break.
    pub fn bracketed(&mut self, edge: Gap, inside: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        let (first, opening) = (self.peek(), self.token());
        let inside = (self.gap(edge) + inside(self) + self.gap(edge)).nest(INDENT);
        let inside = match first.token {
            Token::OpenBrace => self.group_as_written(inside, first.span.to(self.peek().span)),
            _ => inside.group(),
        };
        opening + inside + self.token()
    }

    /// Brackets with nothing in them but comments, which get this `padding`. Braces that were written on
    /// two lines stay so.
    pub fn empty_brackets(&mut self, padding: Gap) -> Doc<'a> {
        let (first, opening) = (self.peek(), self.token());
        let is_open = first.token == Token::OpenBrace
            && self.has_several_lines(first.span.to(self.peek().span));
        let gap = if self.is_at_comment() {
            padding
        } else if is_open {
            Break
        } else {
            Tight
        };
        opening + self.gap(gap).nest(INDENT) + self.token()
    }

    /// Items in brackets. They are all on one line, or each on its own.
    pub fn list<T: Copy>(
        &mut self,
        edge: Gap,
        items: &[T],
        item: impl Fn(&mut Self, T) -> Doc<'a>,
    ) -> Doc<'a> {
        if items.is_empty() {
            return self.empty_brackets(if edge == SpaceOrBreak { Space } else { Tight });
        }
        self.bracketed(edge, |this| this.separated(SpaceOrBreak, items, item))
    }

    /// Items with a `,` or a `;` between each two, and `gap` after that.
    pub fn separated<T: Copy>(
        &mut self,
        gap: Gap,
        items: &[T],
        item: impl Fn(&mut Self, T) -> Doc<'a>,
    ) -> Doc<'a> {
        let mut doc = self.arena.nil();
        for (position, &one) in items.iter().enumerate() {
            if position > 0 {
                doc += self.token() + self.gap(gap);
            }
            doc += item(self, one);
        }
        doc
    }
}
