//! Parses each piece of a file, and puts the lines of each function together.

use std::convert::Infallible;

use lalrpop_util::ParseError;

use super::mistakes;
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

pub type Failure = ParseError<u32, Token, Infallible>;

pub fn parse(source: &Source, lexemes: &[Lexeme], diagnostics: &mut Diagnostics) -> File {
    let mut file = File::default();
    let mut pieces = split(lexemes).into_iter().peekable();
    while let Some(Piece::Item(tokens)) = pieces.next() {
        if informs_debugger(tokens) {
            continue;
        }
        let item = grammar::ItemParser::new().parse(&mut file.tree, located(tokens));
        let item = item.map_err(|error| diagnostics.push(mistakes::explain(source, tokens, error)));

        let mut span = span_of(tokens);
        let mut lines: Vec<Result<(Line, Span), ()>> = Vec::new();
        while let Some(Piece::Line(tokens)) = pieces.next_if(|next| matches!(next, Piece::Line(_)))
        {
            span = span.to(span_of(tokens));
            if !informs_debugger(tokens) {
                let line = grammar::LineParser::new().parse(&mut file.tree, located(tokens));
                let report = |error| diagnostics.push(mistakes::explain(source, tokens, error));
                lines.push(line.map(|line| (line, span_of(tokens))).map_err(report));
            }
        }
        let mut is_whole = lines.iter().all(Result::is_ok);
        let lines = lines.into_iter().flatten().collect();
        if let Some(Piece::End(brace)) = pieces.next_if(|next| matches!(next, Piece::End(_))) {
            span = span.to(brace.span);
        } else if matches!(item, Ok(Item::Define { .. })) && std::mem::take(&mut is_whole) {
            diagnostics.push(mistakes::unclosed_function(span_of(tokens), span));
        }
        match item {
            Ok(item) => file.definitions.push(Definition { item, span, lines, is_whole }),
            Err(()) => file.broken_names.extend(names_of(tokens)),
        }
    }
    file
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
