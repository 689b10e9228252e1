//! Describes the surroundings of a refused token: its neighbours, its statement, and the brackets
//! that are open. Tokens are named by offset, so `token(0)` is the refused one and `token(-1)` is
//! the one before it.

use super::Recovery;
use super::trial::{Expected, Trial};
use super::vocabulary::Vocabulary;
use crate::base::source::{Source, Span};
use crate::compiler::options::{Dialect, Edition};
use crate::compiler::syntax::layout;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::{self, *};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracket {
    Block,
    /// The braces of a struct declaration, a literal or an initializer.
    Braces,
    /// The parentheses after `for`, which hold semicolons.
    ForHeader,
    Other,
}

#[derive(Clone, Copy)]
pub struct Open {
    pub kind: Bracket,
    /// The opening token's place in `Site::before`.
    pub index: usize,
    /// Where the statement that holds the bracket starts.
    statement: usize,
}

/// The structure of tokens that the parser has accepted.
#[derive(Default)]
struct Nesting {
    open: Vec<Open>,
    /// Where the unfinished statement, or declaration, starts.
    statement: usize,
    declaration: usize,
}

impl Nesting {
    fn of(tokens: &[Lexeme]) -> Self {
        let mut nesting = Self::default();
        for (index, lexeme) in tokens.iter().enumerate() {
            let previous = index.checked_sub(1).map(|previous| tokens[previous].token);
            let is_struct = tokens[nesting.statement].token == Struct;
            match (previous, lexeme.token) {
                (Some(CloseParen | Else | BrokenHeader), OpenBrace) => {
                    nesting.enter(Bracket::Block, index);
                    nesting.statement = index + 1;
                }
                (_, OpenBrace) => nesting.enter(Bracket::Braces, index),
                (Some(For), OpenParen) => nesting.enter(Bracket::ForHeader, index),
                (_, OpenParen | OpenBracket) => nesting.enter(Bracket::Other, index),
                (_, CloseBrace | CloseParen | CloseBracket) => {
                    let Some(closed) = nesting.open.pop() else { continue };
                    nesting.statement = closed.statement;
                    if closed.kind == Bracket::Block || is_struct {
                        nesting.end_statement(index);
                    }
                }
                (_, Semicolon | Broken) => nesting.end_statement(index),
                _ => {}
            }
        }
        nesting
    }

    fn enter(&mut self, kind: Bracket, index: usize) {
        self.open.push(Open { kind, index, statement: self.statement });
    }

    fn end_statement(&mut self, last: usize) {
        match self.open.last() {
            None => (self.statement, self.declaration) = (last + 1, last + 1),
            Some(open) if open.kind == Bracket::Block => self.statement = last + 1,
            Some(_) => {}
        }
    }
}

/// How many of the accepted `tokens` belong to finished declarations.
pub fn finished_declarations(tokens: &[Lexeme]) -> usize {
    Nesting::of(tokens).declaration
}

pub struct Site<'a> {
    pub source: &'a Source,
    pub dialect: Dialect,
    pub vocabulary: &'a Vocabulary<'a>,
    /// Whether to try guesses on the parser. That is too slow for errors that nobody will see.
    pub is_careful: bool,
    /// The last token of the declaration above.
    pub above: Option<Lexeme>,
    /// The accepted tokens of this declaration.
    pub before: &'a [Lexeme],
    /// The refused token and all after it. The last is `End`.
    pub after: &'a [Lexeme],
    pub expected: &'a Expected,
    pub unclosed_braces: isize,
    pub open: Vec<Open>,
    /// Where in `before` the statement, or outside a function the declaration, starts.
    pub start: usize,
}

impl<'a> Site<'a> {
    pub(super) fn new(recovery: &'a Recovery, expected: &'a Expected, is_careful: bool) -> Self {
        let before = &recovery.done[recovery.restart..];
        let Nesting { open, statement: start, .. } = Nesting::of(before);
        Self {
            source: recovery.source,
            dialect: recovery.dialect,
            vocabulary: &recovery.vocabulary,
            is_careful,
            above: recovery.done[..recovery.restart].last().copied(),
            before,
            after: recovery.rest(),
            expected,
            unclosed_braces: recovery.unclosed_braces,
            open,
            start,
        }
    }

    pub fn is_v1(&self) -> bool {
        self.dialect.edition == Edition::V1
    }

    /// For trying other tokens in the place of this statement or declaration.
    pub fn trial(&self) -> Trial<'a> {
        Trial {
            source: self.source,
            edition: self.dialect.edition,
            in_function: self.in_function(),
        }
    }

    /// The place in `before` of the token at `offset`.
    pub fn index(&self, offset: isize) -> usize {
        self.before.len().saturating_add_signed(offset)
    }

    /// The tokens from `offset` on, which is not past the refused one.
    pub fn from(&self, offset: isize) -> impl Iterator<Item = Lexeme> {
        self.before[self.index(offset)..].iter().chain(self.after).copied()
    }

    pub fn found(&self) -> Lexeme {
        self.after[0]
    }

    /// The token `offset` places after the refused one, or before it. Past either end it is `End`.
    pub fn at(&self, offset: isize) -> Lexeme {
        let lexeme = match usize::try_from(offset) {
            Ok(ahead) => self.after.get(ahead),
            Err(_) => self.before.len().checked_add_signed(offset).map(|at| &self.before[at]),
        };
        lexeme.copied().unwrap_or(Lexeme { token: End, span: Span::at(self.found().span.start) })
    }

    pub fn token(&self, offset: isize) -> Token {
        self.at(offset).token
    }

    pub fn span(&self, offset: isize) -> Span {
        self.at(offset).span
    }

    pub fn text(&self, offset: isize) -> std::string::String {
        self.show(self.span(offset))
    }

    pub fn show(&self, span: Span) -> std::string::String {
        self.source.excerpt(span, 40)
    }

    /// Whether the token at `offset` touches the next one.
    pub fn is_glued(&self, offset: isize) -> bool {
        self.token(offset + 1) != End && self.span(offset).end == self.span(offset + 1).start
    }

    /// The offset of the statement's first token.
    pub fn first(&self) -> isize {
        -(self.statement().len() as isize)
    }

    /// The accepted part of the statement.
    pub fn statement(&self) -> &'a [Lexeme] {
        &self.before[self.start..]
    }

    pub fn expects(&self, terminal: &str) -> bool {
        self.expected.has(terminal)
    }

    /// Whether this statement or declaration is one that has a block.
    pub fn is_header(&self) -> bool {
        let first = self.token(self.first());
        match self.in_function() {
            true => matches!(first, If | IfNotNull | Else | While | For),
            false => first.starts_type() || first == OpenParen,
        }
    }

    /// Whether its tokens before `offset` are a whole header.
    pub fn lacks_only_its_block(&self, offset: isize) -> bool {
        let depth: isize = (self.first()..offset).map(|at| self.token(at).nesting()).sum();
        self.is_header() && depth == 0 && matches!(self.token(offset - 1), CloseParen | Else)
    }

    /// How many of its `{` are open at `offset`.
    pub fn braces_open_at(&self, offset: isize) -> isize {
        let count = |brace| (self.first()..offset).filter(|&at| self.token(at) == brace).count();
        count(OpenBrace) as isize - count(CloseBrace) as isize
    }

    /// As `unclosed_braces`, but without those of its own that are open at `offset`.
    pub fn unclosed_braces_elsewhere(&self, offset: isize) -> isize {
        self.unclosed_braces - self.braces_open_at(offset)
    }

    pub fn in_function(&self) -> bool {
        self.open.iter().any(|open| open.kind == Bracket::Block)
    }

    /// The offset of the innermost open bracket, if it is of this kind.
    pub fn inside(&self, kind: Bracket) -> Option<isize> {
        let open = self.open.last().filter(|open| open.kind == kind)?;
        Some(open.index as isize - self.before.len() as isize)
    }

    /// Whether the token at `offset` is on a later line than the one before it ends.
    pub fn starts_line(&self, offset: isize) -> bool {
        let previous = self.at(offset - 1);
        previous.token == End || layout::is_line_break(self.source, previous, self.at(offset))
    }

    /// How far the line of the token at `offset` is indented.
    pub fn indentation(&self, offset: isize) -> u32 {
        layout::indentation(self.source, self.span(offset).start)
    }

    pub fn column(&self, offset: isize) -> u32 {
        self.source.position(self.span(offset).start).column
    }

    /// The variable, element or field that ends at `last`.
    pub fn place_ending_at(&self, last: isize) -> Option<Span> {
        let mut depth = 0;
        for offset in (self.first()..=last).rev() {
            match self.token(offset) {
                CloseBracket => depth += 1,
                OpenBracket if depth > 0 => depth -= 1,
                Name if depth == 0 && self.token(offset - 1) != Dot => {
                    return Some(self.span(offset).to(self.span(last)));
                }
                Name | Dot => {}
                _ if depth > 0 => {}
                _ => break,
            }
        }
        None
    }
}
