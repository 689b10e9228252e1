//! Cuts text into tokens, and notes how each line begins. It takes the characters that people paste
//! from slides and from LaTeX for the ones that they look like.

use std::iter::Peekable;
use std::ops::Range;

use crate::base::source::{Span, characters};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    /// It may have a sign.
    Integer,
    /// `\`, `λ` or `fun`
    Lambda,
    /// `.` or `->`
    Dot,
    Let,
    In,
    /// `=`, which either defines or compares
    Equals,
    /// `:=`
    Defines,
    /// `==`
    Compares,
    Semicolon,
    Plus,
    Minus,
    Times,
    Open,
    Close,
    OpenBrace,
    Slash,
    CloseBrace,
    Stray,
    // The lexer gives none of the rest. `keywords` finds them from what is around them.
    If,
    Then,
    Else,
    /// The `λ.` of a term in de Bruijn form.
    Nameless,
    /// A variable in de Bruijn form.
    Index,
}

impl Token {
    pub fn ends_operand(self) -> bool {
        matches!(self, Self::Name | Self::Integer | Self::Index | Self::Close | Self::CloseBrace)
    }
}

/// How variables are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Variables {
    #[default]
    Named,
    DeBruijn,
}

#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
    /// How many columns its line is indented.
    pub indent: u32,
    pub starts_line: bool,
    pub follows_blank_line: bool,
}

fn is_lambda(c: char) -> bool {
    matches!(c, 'λ' | 'ƛ' | '𝛌' | '𝜆' | '𝝀' | '𝝺' | '𝞴')
}

/// These take no room on the screen, and come along with text that is copied from the web.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() && !is_lambda(c) || matches!(c, '_' | '\'' | '′' | '″' | '’')
}

/// The text of a name or a number, as it would have been typed.
pub fn spelling(bytes: &[u8]) -> String {
    let mut text = String::new();
    for (_, c) in characters(bytes) {
        match c {
            '′' | '’' => text.push('\''),
            '″' => text += "''",
            '−' => text.push('-'),
            _ if is_invisible(c) => {}
            _ => text.push(c),
        }
    }
    text
}

pub fn lex(text: &[u8], variables: Variables) -> Vec<Lexeme> {
    let mut lexer = Lexer { text, rest: characters(text).peekable(), end: 0, variables };
    let mut lexemes = Vec::<Lexeme>::new();
    let mut indent = 0;
    let mut is_line_blank = true;
    let mut follows_blank_line = false;
    while let Some((range, c)) = lexer.rest.next() {
        lexer.end = range.end;
        let touches_operand = lexemes
            .last()
            .is_some_and(|last| last.token.ends_operand() && last.span.end as usize == range.start);
        match c {
            '\n' | '\r' => {
                lexer.take_if(|next| c == '\r' && next == '\n');
                follows_blank_line |= std::mem::replace(&mut is_line_blank, true);
                indent = 0;
            }
            '\t' if is_line_blank => indent += 8 - indent % 8,
            _ if c.is_whitespace() => indent += u32::from(is_line_blank),
            // The first is what a web page puts between a function and its argument.
            _ if c == '\u{2061}' || is_invisible(c) => {}
            _ => {
                let starts_line = std::mem::take(&mut is_line_blank);
                if let Some(token) = lexer.token(c, range.start, touches_operand) {
                    lexemes.push(Lexeme {
                        token,
                        span: Span::of(range.start..lexer.end),
                        indent,
                        starts_line,
                        follows_blank_line: std::mem::take(&mut follows_blank_line),
                    });
                }
            }
        }
    }
    lexemes
}

struct Lexer<'a, I: Iterator> {
    text: &'a [u8],
    rest: Peekable<I>,
    /// Where the characters taken so far end.
    end: usize,
    variables: Variables,
}

impl<I: Iterator<Item = (Range<usize>, char)>> Lexer<'_, I> {
    fn take_if(&mut self, is_wanted: impl Fn(char) -> bool) -> bool {
        let taken = self.rest.next_if(|&(_, c)| is_wanted(c));
        taken.map(|(range, _)| self.end = range.end).is_some()
    }

    fn take(&mut self, wanted: char) -> bool {
        self.take_if(|c| c == wanted)
    }

    /// Takes the rest of the token that begins with `c`. It gives `None` for what means nothing.
    fn token(&mut self, c: char, start: usize, touches_operand: bool) -> Option<Token> {
        let ahead = &self.text[self.end..];
        let digit_follows = ahead.first().is_some_and(u8::is_ascii_digit);
        Some(match c {
            '#' if self.variables == Variables::DeBruijn
                && matches!(ahead, [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..]) =>
            {
                self.take('-');
                self.number()
            }
            '#' if !touches_operand || ahead.first().is_none_or(u8::is_ascii_whitespace) => {
                return self.comment();
            }
            '-' if self.take('-') => return self.comment(),
            '-' | '=' if self.take('>') => Token::Dot,
            // `f -1` applies `f`, but `n-1` and `n - 1` subtract.
            '-' | '−' if digit_follows && !touches_operand => self.number(),
            // These are LaTeX's spaces.
            '\\' if self.take_if(|next| matches!(next, ',' | ';' | ':' | '!')) => return None,
            _ if c == '\\' || is_lambda(c) => Token::Lambda,
            _ if is_in_word(c) => self.word(start),
            '.' | '→' | '⟶' | '↦' | '⇒' => Token::Dot,
            '=' if self.take('=') => Token::Compares,
            '=' => Token::Equals,
            ':' if self.take('=') => Token::Defines,
            '≔' | '≜' | '≡' => Token::Defines,
            ';' => Token::Semicolon,
            '+' => Token::Plus,
            '-' | '−' => Token::Minus,
            '*' | '×' => Token::Times,
            '(' => Token::Open,
            ')' => Token::Close,
            '{' => Token::OpenBrace,
            '/' => Token::Slash,
            '}' => Token::CloseBrace,
            _ => Token::Stray,
        })
    }

    fn comment(&mut self) -> Option<Token> {
        while self.take_if(|c| c != '\n' && c != '\r') {}
        None
    }

    /// Takes the digits after a sign.
    fn number(&mut self) -> Token {
        if self.word(self.end) == Token::Integer { Token::Integer } else { Token::Stray }
    }

    fn word(&mut self, start: usize) -> Token {
        while self.take_if(|c| is_in_word(c) || is_invisible(c)) {}
        let word = &self.text[start..self.end];
        if word.is_ascii() { classify(word) } else { classify(spelling(word).as_bytes()) }
    }
}

fn classify(word: &[u8]) -> Token {
    match word {
        b"fun" => Token::Lambda,
        b"let" => Token::Let,
        b"in" => Token::In,
        _ if word.iter().all(u8::is_ascii_digit) => Token::Integer,
        _ => Token::Name,
    }
}
