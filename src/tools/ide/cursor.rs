//! Reads the tokens around the cursor. They are there even where the tree has only a guess.

use super::Snapshot;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token;
use crate::compiler::typing::tree::ExprId;

impl Snapshot {
    /// The token or comment that has the byte at `offset`.
    pub(super) fn lexeme_at(&self, offset: u32) -> Option<Lexeme> {
        let lexemes = self.lexemes();
        let found = lexemes.get(lexemes.partition_point(|one| one.span.end <= offset));
        found.copied().filter(|one| one.span.start <= offset)
    }

    /// The tokens that end by `offset`, the nearest first.
    pub(super) fn tokens_before(&self, offset: u32) -> impl Iterator<Item = Lexeme> + Clone {
        let lexemes = self.lexemes();
        let before = &lexemes[..lexemes.partition_point(|one| one.span.end <= offset)];
        before.iter().rev().copied().filter(|one| one.token != Token::Comment)
    }

    /// The tokens that start at `offset` or later.
    pub(super) fn tokens_from(&self, offset: u32) -> impl Iterator<Item = Lexeme> + Clone {
        let lexemes = self.lexemes();
        let after = &lexemes[lexemes.partition_point(|one| one.span.start < offset)..];
        after.iter().copied().filter(|one| one.token != Token::Comment)
    }

    pub(super) fn token_before(&self, later: Lexeme) -> Option<Lexeme> {
        self.tokens_before(later.span.start).next()
    }

    /// The `{` of the innermost braces that are open at `offset`.
    pub(super) fn open_brace(&self, offset: u32) -> Option<Lexeme> {
        let mut depth = 0;
        self.tokens_before(offset).find(|one| {
            depth += i32::from(one.token == Token::OpenBrace);
            depth -= i32::from(one.token == Token::CloseBrace);
            depth > 0
        })
    }

    /// The expression to which this `.`, or this `(` of a call, applies.
    pub(super) fn subject_of(&self, suffix: Lexeme) -> Option<ExprId> {
        let end = self.token_before(suffix)?.span.end;
        self.references.subjects.iter().find(|subject| subject.end == end).map(|found| found.expr)
    }
}
