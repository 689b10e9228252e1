//! Cuts a file's tokens into pieces that can be parsed one at a time: items, the lines of a function, and
//! the `}` that ends it. Line ends mean nothing to LLVM, so this goes by how each piece begins.

use super::token::{Keyword, Lexeme, Token};

pub enum Piece<'a> {
    /// If it is a function's header, it goes up to the `{`.
    Item(&'a [Lexeme]),
    Line(&'a [Lexeme]),
    End(Lexeme),
}

/// Drops each hint, and the comma before it if it ends an instruction.
pub fn without_hints(mut lexemes: Vec<Lexeme>, text: &[u8]) -> Vec<Lexeme> {
    let mut kept = 0;
    let mut at = 0;
    while let Some(&lexeme) = lexemes.get(at) {
        let last = lexemes[..kept].last().map(|last| last.token);
        at += 1;
        match lexeme.token {
            Token::Hint | Token::HintGroup => {
                let written = &text[lexeme.span.range()];
                let has_comma = written.starts_with(b"align ") || written.starts_with(b"!");
                kept -= usize::from(has_comma && last == Some(Token::Comma));
            }
            // After a function's parameters, a hint may be `"key"` or `"key"="value"`.
            Token::Quoted if last == Some(Token::CloseParen) => {
                at += if token_at(&lexemes, at) == Some(Token::Equals) { 2 } else { 0 };
            }
            _ => {
                lexemes[kept] = lexeme;
                kept += 1;
            }
        }
    }
    lexemes.truncate(kept);
    lexemes
}

pub fn split(mut rest: &[Lexeme]) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let mut is_in_function = false;
    while let Some(&first) = rest.first() {
        let length;
        if is_in_function && first.token == Token::CloseBrace {
            (length, is_in_function) = (1, false);
            pieces.push(Piece::End(first));
        } else if is_in_function && !starts_item(rest) {
            length = line_length(rest);
            pieces.push(Piece::Line(&rest[..length]));
        } else {
            (length, is_in_function) = item_length(rest);
            pieces.push(Piece::Item(&rest[..length]));
        }
        rest = &rest[length..];
    }
    pieces
}

fn token_at(lexemes: &[Lexeme], at: usize) -> Option<Token> {
    lexemes.get(at).map(|lexeme| lexeme.token)
}

fn starts_item(rest: &[Lexeme]) -> bool {
    use Keyword::*;
    matches!(
        [0, 1, 2].map(|at| token_at(rest, at)),
        [Some(Token::Keyword(Define | Declare | Target | SourceFilename)), ..]
            | [Some(Token::Symbol), Some(Token::Equals), _]
            | [Some(Token::Local), Some(Token::Equals), Some(Token::Keyword(Type))]
    )
}

/// How many tokens the first item has, and whether it is the header of a function.
fn item_length(rest: &[Lexeme]) -> (usize, bool) {
    let is_header = rest[0].token == Token::Keyword(Keyword::Define);
    for at in 1..rest.len() {
        let token = rest[at].token;
        // A type's `{` never follows a `)`, so this one opens the body.
        let opens_body = token == Token::OpenBrace && rest[at - 1].token == Token::CloseParen;
        if is_header && opens_body {
            return (at + 1, true);
        }
        if is_header && starts_instruction(rest, at) {
            return (at, true);
        }
        if starts_item(&rest[at..]) {
            return (at, false);
        }
    }
    (rest.len(), false)
}

fn line_length(rest: &[Lexeme]) -> usize {
    if rest[0].token == Token::Label {
        return 1;
    }
    let mut depth = 0;
    let ends_line = |&at: &usize| {
        depth += nesting(rest[at - 1].token);
        let Lexeme { token, starts_line, .. } = rest[at];
        let is_last = at + 1 == rest.len() || starts_item(&rest[at + 1..]);
        match token {
            Token::CloseBrace => is_last || starts_line && depth <= 0,
            Token::Word | Token::Stray => starts_line,
            _ => starts_item(&rest[at..]) || starts_instruction(rest, at),
        }
    };
    (1..rest.len()).find(ends_line).unwrap_or(rest.len())
}

/// Whether a label or an instruction starts `at` this token, which is not the first.
fn starts_instruction(lexemes: &[Lexeme], at: usize) -> bool {
    // The `=` of `%x = add` may be missing, and the two still belong together.
    let names_result = |at: usize| match lexemes[at..] {
        [Lexeme { token: Token::Local, starts_line, .. }, next, ..] => {
            next.token == Token::Equals
                || starts_line && !next.starts_line && next.token.is_opcode()
        }
        _ => false,
    };
    let is_constant = token_at(lexemes, at + 1) == Some(Token::OpenParen);
    let has_result = lexemes[at - 1].token == Token::Equals || names_result(at - 1);
    match lexemes[at].token {
        Token::Label => true,
        Token::Local => names_result(at) && !starts_item(&lexemes[at..]),
        token => token.is_opcode() && !is_constant && !has_result,
    }
}

fn nesting(token: Token) -> i32 {
    match token {
        Token::OpenParen | Token::OpenBrace | Token::OpenBracket => 1,
        Token::CloseParen | Token::CloseBrace | Token::CloseBracket => -1,
        _ => 0,
    }
}
