//! Cuts a file into items, and each item into tokens. An item is a term or a definition. A line
//! break ends an item if the item is complete there and the next line is not indented.

use crate::base::source::{Span, characters};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    Integer,
    /// `\`, `λ` or `fun`
    Lambda,
    /// `.` or `->`
    Dot,
    Let,
    In,
    Equals,
    Semicolon,
    Plus,
    Open,
    Close,
    Stray,
}

pub type Item = Vec<(Token, Span)>;

/// What an item still needs.
#[derive(Default)]
struct Pending {
    parentheses: usize,
    lets: usize,
    is_among_binders: bool,
    has_operand: bool,
}

impl Pending {
    fn take(&mut self, token: Token) {
        match token {
            Token::Open => self.parentheses += 1,
            Token::Close => self.parentheses = self.parentheses.saturating_sub(1),
            Token::Let => self.lets += 1,
            Token::In => self.lets = self.lets.saturating_sub(1),
            _ => {}
        }
        self.is_among_binders =
            token == Token::Lambda || self.is_among_binders && token == Token::Name;
        self.has_operand =
            matches!(token, Token::Name | Token::Integer | Token::Close | Token::Stray);
    }

    fn is_complete(&self) -> bool {
        self.parentheses == 0 && self.lets == 0 && !self.is_among_binders && self.has_operand
    }
}

/// Whether the REPL should wait for another line.
pub fn is_unfinished(text: &[u8]) -> bool {
    let Some(item) = items(text).pop() else { return false };
    let mut pending = Pending::default();
    for (token, _) in item {
        pending.take(token);
    }
    !pending.is_complete()
}

pub fn items(text: &[u8]) -> Vec<Item> {
    let is_in_word = |c: char| c.is_alphanumeric() && c != 'λ' || c == '_' || c == '\'';
    let mut rest = characters(text).peekable();
    let mut items = Vec::<Item>::new();
    let mut pending = Pending::default();
    let mut line_start = 0;
    let mut is_line_blank = true;
    let mut follows_blank_line = false;
    while let Some((mut range, c)) = rest.next() {
        let token = match c {
            '\n' | '\r' => {
                let end = rest
                    .next_if(|&(_, next)| c == '\r' && next == '\n')
                    .map_or(range.end, |(range, _)| range.end);
                follows_blank_line |= std::mem::replace(&mut is_line_blank, true);
                line_start = end;
                continue;
            }
            _ if c.is_whitespace() => continue,
            '-' if rest.next_if(|&(_, next)| next == '-').is_some() => {
                while rest.next_if(|&(_, next)| next != '\n' && next != '\r').is_some() {}
                is_line_blank = false;
                continue;
            }
            '-' if rest.next_if(|&(_, next)| next == '>').is_some() => {
                range.end += 1;
                Token::Dot
            }
            _ if is_in_word(c) => {
                while let Some((next, _)) = rest.next_if(|&(_, next)| is_in_word(next)) {
                    range.end = next.end;
                }
                word(&text[range.clone()])
            }
            '\\' | 'λ' => Token::Lambda,
            '.' => Token::Dot,
            '=' => Token::Equals,
            ';' => Token::Semicolon,
            '+' => Token::Plus,
            '(' => Token::Open,
            ')' => Token::Close,
            _ => Token::Stray,
        };
        let may_start = std::mem::take(&mut follows_blank_line) || range.start == line_start;
        match items.last_mut().filter(|_| !(may_start && pending.is_complete())) {
            Some(item) => item.push((token, Span::of(range))),
            None => items.push(vec![(token, Span::of(range))]),
        }
        pending.take(token);
        is_line_blank = false;
    }
    items
}

fn word(text: &[u8]) -> Token {
    match text {
        b"fun" => Token::Lambda,
        b"let" => Token::Let,
        b"in" => Token::In,
        _ if text.iter().all(u8::is_ascii_digit) => Token::Integer,
        _ => Token::Name,
    }
}
