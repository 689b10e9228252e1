//! Turns a source into tokens, each with its span. It never fails. Text that is not Oat, such as
//! `@`, becomes a token that the grammar refuses, and recovery then explains it.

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
    Lexer { text, at: 0, edition, keeps_comments: true }
}

/// The tokens that the parser reads.
pub fn lex(text: &[u8], edition: Edition) -> impl Iterator<Item = Lexeme> + '_ {
    lex_from(text, 0, edition)
}

/// The tokens that the parser reads, from the byte `start` on.
pub fn lex_from(text: &[u8], start: u32, edition: Edition) -> impl Iterator<Item = Lexeme> + '_ {
    Lexer { text, at: start as usize, edition, keeps_comments: false }
}

/// Whether each byte is a letter, a digit or `_`.
static IS_IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

struct Lexer<'a> {
    text: &'a [u8],
    at: usize,
    edition: Edition,
    keeps_comments: bool,
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    #[inline(always)]
    fn next(&mut self) -> Option<Lexeme> {
        loop {
            let start = self.at + run_of(&self.text[self.at..], |byte| b" \t\r\n".contains(&byte));
            let (token, length) = first_token(&self.text[start..], self.edition)?;
            self.at = start + length;
            if token != Token::Comment || self.keeps_comments {
                return Some(Lexeme { token, span: Span::of(start..self.at) });
            }
        }
    }
}

/// The longest token that `text` starts with, and its length.
#[inline(always)]
fn first_token(text: &[u8], edition: Edition) -> Option<(Token, usize)> {
    use Token::*;
    let word = || &text[..run_of(text, |byte| IS_IN_WORD[usize::from(byte)])];
    Some(match text {
        [] => return None,
        [b'i', b'f', b'?', ..] => (IfNotNull, 3),
        [b'a'..=b'z', ..] => name_or_keyword(word(), edition),
        [b'A'..=b'Z', ..] => (StructName, word().len()),
        [b'0'..=b'9', ..] => (Integer, word().len()),
        [b'"', ..] => string(text),
        [b'/', b'*', ..] => comment(text),

        // The first arm that fits is taken, so the longer operators come first.
        [b'[', b'&', b']', ..] => (BitAnd, 3),
        [b'[', b'|', b']', ..] => (BitOr, 3),
        [b'>', b'>', b'>', ..] => (ShiftRightSigned, 3),
        [b'>', b'>', ..] => (ShiftRight, 2),
        [b'<', b'<', ..] => (ShiftLeft, 2),
        [b'<', b'=', ..] => (LessEqual, 2),
        [b'>', b'=', ..] => (GreaterEqual, 2),
        [b'=', b'=', ..] => (Equal, 2),
        [b'!', b'=', ..] => (NotEqual, 2),
        [b'-', b'>', ..] => (Arrow, 2),
        [b'(', ..] => (OpenParen, 1),
        [b')', ..] => (CloseParen, 1),
        [b'[', ..] => (OpenBracket, 1),
        [b']', ..] => (CloseBracket, 1),
        [b'{', ..] => (OpenBrace, 1),
        [b'}', ..] => (CloseBrace, 1),
        [b',', ..] => (Comma, 1),
        [b';', ..] => (Semicolon, 1),
        [b'.', ..] => (Dot, 1),
        [b'?', ..] => (Question, 1),
        [b'=', ..] => (Assign, 1),
        [b'!', ..] => (Bang, 1),
        [b'~', ..] => (Tilde, 1),
        [b'*', ..] => (Star, 1),
        [b'+', ..] => (Plus, 1),
        [b'-', ..] => (Minus, 1),
        [b'<', ..] => (Less, 1),
        [b'>', ..] => (Greater, 1),
        [b'&', ..] => (And, 1),
        [b'|', ..] => (Or, 1),

        // These are not Oat.
        [b'/', b'/', ..] | [b'#', ..] => {
            (LineComment, run_of(text, |byte| !b"\r\n".contains(&byte)))
        }
        [b'\'', ..] => single_quoted(text),
        [b'_', ..] => (UnderscoreName, word().len()),
        [0x80..=0xff, ..] => (Stray, run_of(text, |byte| !byte.is_ascii())),
        _ => (Stray, 1),
    })
}

/// How many bytes at the start of `text` are of one kind.
#[inline(always)]
fn run_of(text: &[u8], is_of_kind: impl Fn(u8) -> bool) -> usize {
    text.iter().position(|&byte| !is_of_kind(byte)).unwrap_or(text.len())
}

#[inline(always)]
fn name_or_keyword(word: &[u8], edition: Edition) -> (Token, usize) {
    let token = match word {
        b"length" | b"struct" if edition == Edition::V1 => Token::Name,
        b"bool" => Token::Bool,
        b"else" => Token::Else,
        b"false" => Token::False,
        b"for" => Token::For,
        b"global" => Token::Global,
        b"if" => Token::If,
        b"int" => Token::Int,
        b"length" => Token::Length,
        b"new" => Token::New,
        b"null" => Token::Null,
        b"return" => Token::Return,
        b"string" => Token::String,
        b"struct" => Token::Struct,
        b"true" => Token::True,
        b"var" => Token::Var,
        b"void" => Token::Void,
        b"while" => Token::While,
        _ => Token::Name,
    };
    (token, word.len())
}

/// Reads to the closing quote.
fn string(text: &[u8]) -> (Token, usize) {
    let mut at = 1;
    while let Some(&byte) = text.get(at) {
        match byte {
            b'"' => return (Token::Text, at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
    (Token::UnclosedText, text.len())
}

/// Reads to the `*/` that matches, since comments nest.
fn comment(text: &[u8]) -> (Token, usize) {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match &text[at..] {
            [] => return (Token::UnclosedComment, at),
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    (Token::Comment, at)
}

/// Reads to a closing `'`, if one comes soon and on the same line. If not, what it has read is stray.
fn single_quoted(text: &[u8]) -> (Token, usize) {
    const MAX_CHARACTERS: usize = 40;
    let (mut at, mut characters) = (1, 0);
    loop {
        at += match &text[at..] {
            [b'\'', ..] => return (Token::SingleQuoted, at + 1),
            // This byte goes on with the character before it.
            [0x80..=0xbf, ..] => {
                at += 1;
                continue;
            }
            _ if characters == MAX_CHARACTERS => return (Token::Stray, at),
            [] | [b'\r' | b'\n', ..] => return (Token::Stray, at),
            [b'\\'] | [b'\\', b'\r' | b'\n', ..] => return (Token::Stray, at + 1),
            [b'\\', ..] => 2,
            _ => 1,
        };
        characters += 1;
    }
}

/// Whether all of `source` is tokens of Oat.
pub fn is_all_tokens(source: &Source, edition: Edition) -> bool {
    limits::check_size(source).is_none()
        && lex(source.text(), edition).all(|lexeme| lexeme.token.is_oat())
}

#[cfg(test)]
mod tests {
    use super::*;
    use Token::*;

    fn tokens(text: &str, edition: Edition) -> Vec<(Token, &str)> {
        let all = lex_with_comments(text.as_bytes(), edition);
        all.map(|Lexeme { token, span }| (token, &text[span.range()])).collect()
    }

    #[test]
    fn each_reserved_word_is_its_token() {
        for (word, token) in Token::RESERVED_WORDS {
            assert_eq!(tokens(word, Edition::V2), [(token, word)]);
            let in_v1 = if let Length | Struct = token { Name } else { token };
            assert_eq!(tokens(word, Edition::V1), [(in_v1, word)]);
            assert_eq!(tokens(&format!("{word}_"), Edition::V2)[0].0, Name);
        }
    }

    #[test]
    fn the_longest_token_wins() {
        let cases: &[(&str, &[(Token, &str)])] = &[
            (">>>>=", &[(ShiftRightSigned, ">>>"), (GreaterEqual, ">=")]),
            ("[&][&", &[(BitAnd, "[&]"), (OpenBracket, "["), (And, "&")]),
            ("if?if ?", &[(IfNotNull, "if?"), (If, "if"), (Question, "?")]),
            ("0x1G_-->", &[(Integer, "0x1G_"), (Minus, "-"), (Arrow, "->")]),
            ("/*/**/*//", &[(Comment, "/*/**/*/"), (Stray, "/")]),
            ("/*/", &[(UnclosedComment, "/*/")]),
            (r#""\"""\"#, &[(Text, r#""\"""#), (UnclosedText, r#""\"#)]),
            ("'\\''é€\x0c", &[(SingleQuoted, "'\\''"), (Stray, "é€"), (Stray, "\x0c")]),
            ("'a;\nb", &[(Stray, "'a;"), (Name, "b")]),
            ("#a\r_//", &[(LineComment, "#a"), (UnderscoreName, "_"), (LineComment, "//")]),
        ];
        for (text, expected) in cases {
            assert_eq!(tokens(text, Edition::V2), *expected);
        }
    }
}
