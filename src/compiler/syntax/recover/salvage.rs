//! Keeps what can be kept of a faulty statement or function header. `f(p.` becomes `f(p.□);`, where
//! `□` is a `Hole` token, so the tree still has `p` and its type.

use super::site::Site;
use super::trial::{MAX_TOKENS, Trial, made_up};
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::{self, *};

/// The tokens that may be added, under the grammar's names. The first that fits is taken.
const FILLERS: [(&str, Token); 7] = [
    ("hole", Hole),
    ("]", CloseBracket),
    (")", CloseParen),
    ("}", CloseBrace),
    (";", Semicolon),
    ("=", Assign),
    ("{", OpenBrace),
];
const MAX_ADDED: usize = 16;
const MAX_DROPPED: usize = 6;

/// A whole statement, or all of one that stands before its block.
pub struct Finished {
    pub tokens: Vec<Lexeme>,
    pub needs_block: bool,
}

/// Finishes `start`. If it must, it first drops tokens from the end, such as the `new` of `x = new`.
pub fn finish(site: &Site, start: &[Lexeme]) -> Option<Finished> {
    if !site.is_careful || start.len() > MAX_TOKENS {
        return None;
    }
    let mut lengths = (1..=start.len()).rev().take(MAX_DROPPED);
    lengths.find_map(|length| fill(site.trial(), start[..length].to_vec()))
}

fn fill(trial: Trial, mut tokens: Vec<Lexeme>) -> Option<Finished> {
    let end = tokens.last()?.span.end;
    for _ in 0..MAX_ADDED {
        let last = tokens.last()?.token;
        let is_closed = depth(&tokens) == 0;
        if is_closed && last == Semicolon {
            return Some(Finished { tokens, needs_block: false });
        }
        let expected = trial.expected_after(&tokens);
        if is_closed && matches!(last, CloseParen | Else) && expected.has("{") {
            return Some(Finished { tokens, needs_block: true });
        }
        let &(_, filler) = FILLERS.iter().find(|(name, _)| expected.has(name))?;
        tokens.extend(made_up(&[filler], end));
    }
    None
}

fn depth(tokens: &[Lexeme]) -> isize {
    tokens.iter().map(|lexeme| lexeme.token.nesting()).sum()
}

/// The parameters of a faulty `header` that are right, in parentheses.
pub fn parameters(site: &Site, header: &[Lexeme]) -> Vec<Lexeme> {
    let end = header.last().map_or(0, |last| last.span.end);
    let opens_list = |pair: &[Lexeme]| {
        pair[1].token == OpenParen && !matches!(pair[0].token, Arrow | OpenParen | Comma)
    };
    let is_worth_it = site.is_careful && header.len() <= MAX_TOKENS;
    let list = header.windows(2).position(opens_list).filter(|_| is_worth_it);
    let list = list.map_or(&[][..], |before| &header[before + 2..]);

    let mut level = 0;
    let parts = list.split(|lexeme| {
        level += lexeme.token.nesting();
        level < 0 || (level == 0 && lexeme.token == Comma)
    });
    let mut kept: Vec<Lexeme> = made_up(&[OpenParen], end).collect();
    for part in parts.filter(|part| is_parameter(site.trial(), part)) {
        if kept.len() > 1 {
            kept.extend(made_up(&[Comma], end));
        }
        kept.extend(part);
    }
    kept.extend(made_up(&[CloseParen], end));
    kept
}

fn is_parameter(trial: Trial, part: &[Lexeme]) -> bool {
    let opening = made_up(&[BrokenHeader, OpenParen], 0);
    let header: Vec<Lexeme> =
        opening.chain(part.iter().copied()).chain(made_up(&[CloseParen, OpenBrace], 0)).collect();
    !part.is_empty() && trial.passes(&header)
}
