//! Parses each piece of a file, and puts the lines of each function together.

use super::mistakes::{self, Failure};
use super::split::{Piece, split};
use super::syntax::{Definition, File, Item, Line};
use super::token::{Lexeme, Token};
use crate::base::diagnostic::Diagnostics;
use crate::base::source::{Source, Span};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    grammar,
    "/llvm.rs"
);

pub fn parse(source: &Source, lexemes: &[Lexeme], diagnostics: &mut Diagnostics) -> File {
    let mut file = File::default();
    let mut pieces = split(lexemes).into_iter().peekable();
    while let Some(Piece::Item(tokens)) = pieces.next() {
        if informs_debugger(tokens) {
            continue;
        }
        let parse_item = |part: &_| grammar::ItemParser::new().parse(&mut file.tree, located(part));
        let item = attempt(source, tokens, parse_item, diagnostics);

        let mut span = span_of(tokens);
        let mut lines: Vec<Option<(Line, Span)>> = Vec::new();
        while let Some(Piece::Line(tokens)) = pieces.next_if(|next| matches!(next, Piece::Line(_)))
        {
            span = span.to(span_of(tokens));
            if !informs_debugger(tokens) {
                let parse_line =
                    |part: &_| grammar::LineParser::new().parse(&mut file.tree, located(part));
                let line = attempt(source, tokens, parse_line, diagnostics);
                lines.push(line.map(|line| (line, span_of(tokens))));
            }
        }
        let mut is_whole = lines.iter().all(Option::is_some);
        let lines = lines.into_iter().flatten().collect();
        if let Some(Piece::End(brace)) = pieces.next_if(|next| matches!(next, Piece::End(_))) {
            span = span.to(brace.span);
        } else if matches!(item, Some(Item::Define { .. })) && std::mem::take(&mut is_whole) {
            diagnostics.push(mistakes::unclosed_function(span_of(tokens), span));
        }
        match item {
            Some(item) => file.definitions.push(Definition { item, span, lines, is_whole }),
            None => file.broken_names.extend(names_of(tokens)),
        }
    }
    file
}

/// Parses one piece, or reports why it cannot.
fn attempt<T>(
    source: &Source,
    tokens: &[Lexeme],
    mut parse: impl FnMut(&[Lexeme]) -> Result<T, Failure>,
    diagnostics: &mut Diagnostics,
) -> Option<T> {
    let failure = match parse(tokens) {
        Ok(parsed) => return Some(parsed),
        Err(failure) => failure,
    };
    // A line that starts like nothing at all is no fault of the line above it.
    let (above, rest) = tokens.split_at(mistakes::position(tokens, &failure));
    let is_lost = rest.first().is_some_and(|first| first.starts_line) && parse(above).is_ok();
    diagnostics.push(match is_lost.then(|| parse(rest)) {
        Some(Err(failure)) => mistakes::explain(source, rest, failure),
        _ => mistakes::explain(source, tokens, failure),
    });
    None
}

fn located(tokens: &[Lexeme]) -> impl Iterator<Item = (u32, Token, u32)> {
    tokens.iter().map(|Lexeme { token, span, .. }| (span.start, *token, span.end))
}

fn span_of(tokens: &[Lexeme]) -> Span {
    tokens[0].span.to(tokens[tokens.len() - 1].span)
}

fn informs_debugger(tokens: &[Lexeme]) -> bool {
    tokens[tokens.len() - 1].token == Token::Metadata
}

/// The names that a faulty item may have been meant to define.
fn names_of(tokens: &[Lexeme]) -> impl Iterator<Item = Span> {
    let symbol = tokens.iter().find(|one| one.token == Token::Symbol);
    let ty = tokens.first().filter(|first| first.token == Token::Local);
    symbol.into_iter().chain(ty).map(|name| name.span)
}
