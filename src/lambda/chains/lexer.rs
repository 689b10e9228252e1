//! Cuts a file of chains into tokens. The format is another tool's, so it is read just as strictly:
//! a homework that passes here must pass there too.

use super::operator::Operator;
use crate::base::source::{Span, characters};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    Let,
    Eval,
    Conf,
    Lambda,
    Arrow,
    Equals,
    Colon,
    Open,
    Close,
    Operator(Operator),
    // The grammar has no place for the rest.
    UnknownOperator,
    UnclosedComment,
    Stray,
}

pub fn lex(text: &[u8]) -> Vec<(Token, Span)> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = first_character(&text[start..]) {
        let (token, length) = next(&text[start..], first);
        tokens.extend(token.map(|token| (token, Span::of(start..start + length))));
        start += length;
    }
    tokens
}

/// It comes with its length in bytes.
fn first_character(text: &[u8]) -> Option<(char, usize)> {
    characters(&text[..text.len().min(4)]).next().map(|(range, c)| (c, range.end))
}

/// The token at the start of `rest`, or `None` for a space or a comment, and its length.
fn next(rest: &[u8], (first, width): (char, usize)) -> (Option<Token>, usize) {
    let (token, length) = match (first, rest.get(1)) {
        _ if first.is_whitespace() => return (None, width),
        ('-', Some(b'-')) => {
            return (None, memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
        }
        ('{', Some(b'-')) => match memchr::memmem::find(&rest[2..], b"-}") {
            Some(inside) => return (None, inside + 4),
            None => (Token::UnclosedComment, rest.len()),
        },
        ('-', Some(b'>')) => (Token::Arrow, 2),
        ('=' | '<', _) if let Some(operator) = operator(rest) => operator,
        ('=', _) => (Token::Equals, 1),
        ('\\', _) => (Token::Lambda, 1),
        (':', _) => (Token::Colon, 1),
        ('(', _) => (Token::Open, 1),
        (')', _) => (Token::Close, 1),
        _ if first.is_alphabetic() => word(rest),
        _ => (Token::Stray, width),
    };
    (Some(token), length)
}

/// Anything with the shape of an operator is one token, so that a wrong one gets a clear error.
fn operator(rest: &[u8]) -> Option<(Token, usize)> {
    let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || b"*~:".contains(byte);
    let length = rest[1..].iter().take(8).take_while(is_inside).count() + 2;
    let text =
        rest.get(..length).filter(|text| matches!(text, [b'=', .., b'>'] | [b'<', .., b'=']))?;
    let operator = Operator::parse(str::from_utf8(text).ok()?);
    Some((operator.map_or(Token::UnknownOperator, Token::Operator), length))
}

fn word(rest: &[u8]) -> (Token, usize) {
    let mut length = 0;
    while let Some((c, width)) = first_character(&rest[length..])
        && (c.is_alphanumeric() || matches!(c, '_' | '#' | '\''))
    {
        length += width;
    }
    let token = match &rest[..length] {
        b"let" => Token::Let,
        b"eval" => Token::Eval,
        b"conf" => Token::Conf,
        _ => Token::Name,
    };
    (token, length)
}
