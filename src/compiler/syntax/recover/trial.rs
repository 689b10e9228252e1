//! Tries tokens on the parser. Recovery tests each guess this way before it tells anyone.

use crate::base::source::{Source, Span};
use crate::compiler::options::Edition;
use crate::compiler::syntax::builder::Builder;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::{self, *};
use crate::compiler::syntax::{ParseError, run_parser};

/// A longer statement is not tried, because each try reads all of it.
pub const MAX_TOKENS: usize = 400;

/// How far the parser got.
pub struct Reading {
    pub accepted: usize,
    /// What it wanted next. There is nothing here if the tokens were a whole program.
    pub expected: Option<Expected>,
    /// Whether what it accepted has an error, as `1 = 2;` has.
    has_errors: bool,
}

/// The grammar's names, in quotes, of the tokens that could have come next.
#[derive(Default)]
pub struct Expected(Vec<std::string::String>);

impl Expected {
    pub fn has(&self, terminal: &str) -> bool {
        self.0.iter().any(|name| name.trim_matches('"') == terminal)
    }
}

#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub source: &'a Source,
    pub edition: Edition,
    /// Whether the tokens to try are statements, not declarations.
    pub in_function: bool,
}

impl Trial<'_> {
    pub fn read(self, tokens: impl Iterator<Item = Lexeme>) -> Reading {
        let mut tokens = tokens.peekable();
        let opening: &[Token] = match tokens.peek().map(|first| first.token) {
            _ if !self.in_function => &[],
            Some(Else) => &[
                BrokenHeader,
                OpenParen,
                CloseParen,
                OpenBrace,
                BrokenHeader,
                OpenBrace,
                CloseBrace,
            ],
            _ => &[BrokenHeader, OpenParen, CloseParen, OpenBrace],
        };
        let mut count = 0;
        let all = made_up(opening, 0).chain(tokens).inspect(|_| count += 1);
        let mut builder = Builder::new(self.source, self.edition);
        let (refused, expected) = match run_parser(&mut builder, all) {
            Ok(()) => (0, None),
            Err(ParseError::UnrecognizedEof { expected, .. }) => (0, Some(Expected(expected))),
            Err(ParseError::UnrecognizedToken { expected, .. }) => (1, Some(Expected(expected))),
            Err(_) => (1, Some(Expected::default())),
        };
        let accepted = count - opening.len() - refused;
        Reading { accepted, expected, has_errors: builder.has_errors() }
    }

    /// What may follow `tokens`, which the parser accepts.
    pub fn expected_after(self, tokens: &[Lexeme]) -> Expected {
        self.read(tokens.iter().copied()).expected.unwrap_or_default()
    }

    /// Whether `tokens` are a right statement or declaration, or the start of one.
    pub fn passes(self, tokens: &[Lexeme]) -> bool {
        // The parser makes a statement's node only when it sees what follows.
        let reading = self.read(tokens.iter().copied().chain(made_up(&[CloseBrace], 0)));
        reading.accepted >= tokens.len() && !reading.has_errors
    }

    /// Whether `tokens` are right as far as their first `;` or `{`.
    pub fn passes_first(self, tokens: impl Iterator<Item = Lexeme>) -> bool {
        let tokens: Vec<Lexeme> = tokens.take(MAX_TOKENS).collect();
        first_stop(&tokens).is_some_and(|stop| self.passes(&tokens[..=stop]))
    }
}

/// The place of the first `;` or `{`.
pub fn first_stop(tokens: &[Lexeme]) -> Option<usize> {
    tokens.iter().take(MAX_TOKENS).position(|one| matches!(one.token, Semicolon | OpenBrace))
}

/// Tokens that have no text, at `offset`.
pub fn made_up(tokens: &[Token], offset: u32) -> impl Iterator<Item = Lexeme> {
    tokens.iter().map(move |&token| Lexeme { token, span: Span::at(offset) })
}
