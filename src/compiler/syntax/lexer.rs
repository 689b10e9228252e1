//! Turns a source into tokens, each with its span. It never fails. Text that is not Oat, such as
//! `@`, becomes a token that the grammar refuses, and recovery then explains it.

use logos::Logos;

use super::limits;
use super::token::Token;
use crate::base::source::{Source, Span};
use crate::compiler::options::Edition;

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
}

/// Every token of `text`, comments included.
pub fn lex_with_comments(text: &[u8], edition: Edition) -> impl Iterator<Item = Lexeme> + '_ {
    let mut lexer = Token::lexer(text);
    std::iter::from_fn(move || {
        let token = match lexer.next()? {
            Ok(Token::Length | Token::Struct) if edition == Edition::V1 => Token::Name,
            Ok(token) => token,
            Err(()) if lexer.slice().starts_with(b"\"") => Token::UnclosedText,
            Err(()) if lexer.slice().starts_with(b"/*") => Token::UnclosedComment,
            Err(()) => Token::Stray,
        };
        Some(Lexeme { token, span: Span::of(lexer.span()) })
    })
}

/// The tokens that the parser reads.
pub fn lex(text: &[u8], edition: Edition) -> impl Iterator<Item = Lexeme> + '_ {
    lex_with_comments(text, edition).filter(|lexeme| lexeme.token != Token::Comment)
}

/// The tokens that the parser reads, from the byte `start` on.
pub fn lex_from(text: &[u8], start: u32, edition: Edition) -> impl Iterator<Item = Lexeme> + '_ {
    lex(&text[start as usize..], edition).map(move |Lexeme { token, span }| Lexeme {
        token,
        span: Span::new(start + span.start, start + span.end),
    })
}

/// Whether all of `source` is tokens of Oat.
pub fn is_all_tokens(source: &Source, edition: Edition) -> bool {
    limits::check_size(source).is_none()
        && lex(source.text(), edition).all(|lexeme| lexeme.token.is_oat())
}
