//! Steps through the tokens, and lays out the gap between each two, with any comments in it.
//!
//! A comment that starts a line still does, and so does one that ends a line. One in the middle of a
//! line goes with the token after it, unless that is a closing bracket or a separator, or the comment
//! follows a statement or a field.

use pretty::DocAllocator;
use unicode_width::UnicodeWidthStr;

use super::text::{Arena, Doc, MARK, line_ends, with_width};
use crate::base::source::{Source, Span, to_text};
use crate::compiler::syntax::ast::Ast;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token;

pub const INDENT: isize = 2;

/// What lies between two tokens. A group is on one line if it fits, and is otherwise *broken*.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Tight,
    Space,
    /// Nothing, or a line end if the group is broken.
    TightOrBreak,
    /// A space, or a line end if the group is broken.
    SpaceOrBreak,
    /// A space, or a line end if the line is full.
    Wrap,
    /// A line end, and a blank line if the source has any there.
    Break,
}

/// Makes the document for a program. Its methods must be called in the order of the source.
pub struct Layout<'a> {
    pub arena: &'a Arena<'a>,
    pub source: &'a Source,
    pub ast: &'a Ast,
    /// The tokens and the comments.
    lexemes: &'a [Lexeme],
    /// The first of them that is not in the document yet.
    next: usize,
}

impl<'a> Layout<'a> {
    pub fn new(
        arena: &'a Arena<'a>,
        source: &'a Source,
        ast: &'a Ast,
        lexemes: &'a [Lexeme],
    ) -> Self {
        Self { arena, source, ast, lexemes, next: 0 }
    }

    fn at(&self, index: usize) -> Lexeme {
        let end = Lexeme { token: Token::End, span: Span::at(self.source.text().len() as u32) };
        self.lexemes.get(index).copied().unwrap_or(end)
    }

    fn next_token_index(&self) -> usize {
        let comments =
            self.lexemes[self.next..].iter().take_while(|one| one.token == Token::Comment);
        self.next + comments.count()
    }

    /// The next token, past any comments.
    pub fn peek(&self) -> Lexeme {
        self.at(self.next_token_index())
    }

    pub fn is_at_comment(&self) -> bool {
        self.at(self.next).token == Token::Comment
    }

    /// `doc` as a group. If the `span` of the source that it came from has several lines, it is broken.
    pub fn group_as_written(&self, doc: Doc<'a>, span: Span) -> Doc<'a> {
        match self.has_several_lines(span) {
            true => (doc + self.arena.nil().flat_alt(self.arena.hardline())).group(),
            false => doc.group(),
        }
    }

    pub fn has_several_lines(&self, span: Span) -> bool {
        self.source.line_of(span.start) != self.source.line_of(span.end)
    }

    pub fn comment_follows_next_token(&self) -> bool {
        self.at(self.next_token_index() + 1).token == Token::Comment
    }

    /// Takes the next token. If no gap has been laid out before it, that gap is tight.
    pub fn token(&mut self) -> Doc<'a> {
        self.gap(Gap::Tight) + self.take(true)
    }

    /// Takes a gap and the token after it.
    pub fn after(&mut self, gap: Gap) -> Doc<'a> {
        self.gap(gap) + self.token()
    }

    /// Takes the comments up to the next token.
    pub fn gap(&mut self, gap: Gap) -> Doc<'a> {
        let token = self.next_token_index();
        if token == self.next {
            return self.white_space(gap);
        }
        // A separator may move up to the line of its item.
        let is_separator = matches!(self.at(token).token, Token::Comma | Token::Semicolon);
        let last = if is_separator { token - 1 } else { token };
        if (self.next..=last).any(|index| self.line_ends_before(index) > 0) {
            self.comments_on_their_lines(gap)
        } else {
            self.comments_within_line(gap)
        }
    }

    fn white_space(&self, gap: Gap) -> Doc<'a> {
        match gap {
            Gap::Tight => self.arena.nil(),
            Gap::Space => self.arena.space(),
            Gap::TightOrBreak => self.arena.line_(),
            Gap::SpaceOrBreak => self.arena.line(),
            Gap::Wrap => self.arena.softline(),
            Gap::Break => self.line_end(),
        }
    }

    /// A line end gets the indentation of what follows it. So one that ends an indented part leaves
    /// the closing bracket further out.
    fn line_end(&self) -> Doc<'a> {
        let is_at_edge = self.follows_opening() || self.at(self.next).token.nesting() < 0;
        match self.line_ends_before(self.next) > 1 && !is_at_edge {
            true => self.arena.hardline() + self.arena.hardline(),
            false => self.arena.hardline(),
        }
    }

    fn follows_opening(&self) -> bool {
        self.lexemes[..self.next].last().is_some_and(|last| last.token.nesting() > 0)
    }

    fn line_ends_before(&self, index: usize) -> usize {
        let start = self.lexemes[..index].last().map_or(0, |last| last.span.end);
        line_ends(self.source.bytes(Span::new(start, self.at(index).span.start))).count()
    }

    /// As in `f(/* rows */ 3, 4 /* columns */)`.
    fn comments_within_line(&mut self, gap: Gap) -> Doc<'a> {
        let hugs_bracket = self.follows_opening() && gap != Gap::Space;
        let previous = self.lexemes[..self.next].last().map(|last| last.token);
        let follows_statement = matches!(previous, Some(Token::Semicolon | Token::CloseBrace))
            && matches!(gap, Gap::Break | Gap::SpaceOrBreak);
        let mut comments = self.take(true);
        while self.is_at_comment() {
            comments += self.arena.space() + self.take(true);
        }
        let apart = if hugs_bracket { self.arena.nil() } else { self.arena.space() };
        let next = self.peek().token;
        if follows_statement
            || next.nesting() < 0
            || matches!(next, Token::Comma | Token::Semicolon | Token::End)
        {
            return apart + comments + self.white_space(gap);
        }
        let before = if gap == Gap::Tight { apart } else { self.white_space(gap) };
        before + comments + self.arena.space()
    }

    /// Keeps each line end that is beside a comment.
    fn comments_on_their_lines(&mut self, gap: Gap) -> Doc<'a> {
        let mut doc = self.arena.nil();
        // A comment after code has no width, so that a long one does not break that code up.
        while self.is_at_comment() && self.line_ends_before(self.next) == 0 {
            doc += with_width(self.arena, " ", 0) + self.take(false);
        }
        while self.is_at_comment() {
            doc += self.space_or_line_end() + self.take(true);
        }
        let next = self.peek().token;
        let is_closing = next.nesting() < 0;
        doc += if is_closing { self.line_end() } else { self.space_or_line_end() };

        let lines_up = is_closing || matches!(next, Token::Else | Token::OpenBrace);
        match gap {
            // The rest of an unfinished line is indented. The empty text brings it into this part.
            Gap::Tight | Gap::Space if !lines_up => {
                (doc + with_width(self.arena, "", 0)).nest(INDENT)
            }
            _ => doc,
        }
    }

    fn space_or_line_end(&self) -> Doc<'a> {
        if self.line_ends_before(self.next) > 0 { self.line_end() } else { self.arena.space() }
    }

    /// Takes one token or comment.
    fn take(&mut self, has_width: bool) -> Doc<'a> {
        let bytes = self.source.bytes(self.at(self.next).span);
        self.next += 1;
        let first_line = &bytes[..memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len())];
        let width = match has_width {
            false => 0,
            true if first_line.is_ascii() => first_line.len(),
            true => to_text(first_line).width(),
        };
        let mark = with_width(self.arena, MARK, width);
        if first_line.len() == bytes.len() {
            return mark;
        }
        // A string or a comment with several lines can never be in a group of one line.
        mark.flat_alt(self.arena.hardline())
    }
}
