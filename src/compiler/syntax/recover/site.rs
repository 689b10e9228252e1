//! Describes the surroundings of a refused token: its neighbours, its statement, and the brackets
//! that are open. Tokens are named by offset, so `token(0)` is the refused one and `token(-1)` is
//! the one before it.

use crate::base::source::{Source, Span};
use crate::compiler::options::Edition;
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
    pub edition: Edition,
    /// The accepted tokens of this declaration.
    pub before: &'a [Lexeme],
    /// The refused token and all after it. The last is `End`.
    pub after: &'a [Lexeme],
    /// The grammar's names, in quotes, of the tokens that could have stood here.
    expected: &'a [std::string::String],
    pub unclosed_braces: isize,
    pub open: Vec<Open>,
    /// Where in `before` the statement, or outside a function the declaration, starts.
    pub start: usize,
}

impl<'a> Site<'a> {
    pub fn new(
        source: &'a Source,
        edition: Edition,
        before: &'a [Lexeme],
        after: &'a [Lexeme],
        expected: &'a [std::string::String],
        unclosed_braces: isize,
    ) -> Self {
        let Nesting { open, statement: start, .. } = Nesting::of(before);
        Self { source, edition, before, after, expected, unclosed_braces, open, start }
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
        self.expected.iter().any(|name| name.trim_matches('"') == terminal)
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
        let gap = previous.span.end as usize..self.span(offset).start as usize;
        let has_line_end = |gap: &[u8]| memchr::memchr2(b'\n', b'\r', gap).is_some();
        previous.token == End || self.source.text().get(gap).is_some_and(has_line_end)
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
