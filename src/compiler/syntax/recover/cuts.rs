//! Finds a line that ends before its statement does. The parser notices only on a later line, or
//! not at all: it takes `p.` above `f(x);` for a call of `p.f`.

use super::diagnose::bodies::with_braces;
use super::diagnose::braces::missing_brace;
use super::diagnose::expected::{cut_short, missing_semicolon};
use super::site::{Bracket, Site};
use super::trial::{MAX_TOKENS, Trial};
use super::{Finding, Repair};
use crate::base::diagnostic::Code;
use crate::base::source::{Source, Span};
use crate::compiler::options::Edition;
use crate::compiler::syntax::layout::{indentation, is_line_break};
use crate::compiler::syntax::lexer::{Lexeme, lex};
use crate::compiler::syntax::token::Token::*;

pub fn diagnose(site: &Site) -> Option<Finding> {
    if site.first() == 0 || !site.is_careful {
        return None;
    }
    if site.token(0) == LineEnd {
        let mut error = cut_short(site, 0)
            .note("a line end does not end a statement, so the next line is read as its rest");
        error.code = Code::RunsOn;
        return error.repaired(Repair::Cut(0));
    }
    let earliest = if site.statement().len() > MAX_TOKENS { 0 } else { site.first() + 1 };
    let next = (earliest..=0).find(|&at| starts_anew(site, at))?;
    let ends_struct = site.token(site.first()) == Struct && next == 0 && site.expects("}");
    if ends_struct {
        return None;
    }
    if site.token(next - 1) == Semicolon && site.braces_open_at(next) > 0 && site.in_function() {
        let opener = (site.first()..next).rfind(|&at| site.token(at) == OpenBrace)?;
        return missing_brace(site, opener, next - 1).repaired(Repair::Cut(next));
    }
    if next == 0 && site.lacks_only_its_block(0) && site.unclosed_braces == 0 {
        // The next line is not indented, but may be the body all the same.
        return with_braces(site, cut_short(site, 0)).guessed(true).repaired(Repair::Cut(0));
    }
    let is_open = site.open.last().is_some_and(|open| open.index >= site.start);
    let may_be_whole = next == 0 && !is_open && blocks_lost_with_line(site, next) == 0;
    let only_semicolon = if may_be_whole { missing_semicolon(site) } else { None };
    only_semicolon.or_else(|| cut_short(site, next).repaired(Repair::Cut(next)))
}

/// How many blocks start on the line before the token at `next`, and lost their `}` with its end.
pub fn blocks_lost_with_line(site: &Site, next: isize) -> usize {
    let line_of = |lexeme: Lexeme| site.source.line_of(lexeme.span.start);
    let blocks = site.open.iter().filter(|open| open.kind == Bracket::Block);
    let on_line =
        blocks.filter(|open| line_of(site.before[open.index]) == line_of(site.at(next - 1)));
    on_line.count().min(site.unclosed_braces_elsewhere(next).max(0) as usize)
}

/// Whether the token at `offset` starts a line that is no part of the statement before it.
fn starts_anew(site: &Site, offset: isize) -> bool {
    let token = site.token(offset);
    if token == End || !site.starts_line(offset) {
        return token == End;
    }
    let first = site.first();
    let is_refused = offset == 0;
    let is_indented = site.indentation(offset) > site.indentation(first)
        && blocks_lost_with_line(site, offset) == 0;
    let in_braces = site.braces_open_at(offset) > 0;
    // Where the braces add up, a literal that is open here is closed further on.
    if in_braces && site.unclosed_braces <= 0 && !(is_refused && token.starts_statement()) {
        return false;
    }
    let trial = |in_function| Trial { in_function, ..site.trial() }.passes_first(site.from(offset));
    let lost_its_brace = site.is_header() && site.unclosed_braces < 0;
    let statement_may_follow = site.in_function() || lost_its_brace;
    match token {
        CloseBrace if in_braces => {
            let goes_on = matches!(site.token(offset + 1), Semicolon | Comma | CloseParen);
            site.in_function() && !goes_on
        }
        CloseBrace => statement_may_follow,
        // A body without braces has a message of its own.
        _ if site.lacks_only_its_block(offset) && is_indented && !lost_its_brace => false,
        OpenBrace => is_refused && site.is_header(),
        Else => is_refused && site.in_function(),
        _ if !is_refused && is_indented && !lost_its_brace => false,
        _ if is_refused && token.starts_statement() => statement_may_follow,
        // The next line may be unfinished too. It is enough that it has a place for the refused token.
        Name if site.in_function() && !is_refused && !is_indented && site.token(0) == Assign => {
            let line: Vec<Lexeme> = (offset..=0).map(|at| site.at(at)).collect();
            site.trial().passes(&line)
        }
        _ => (statement_may_follow && trial(true)) || (!is_indented && trial(false)),
    }
}

/// Finds the lines that parse as the rest of a statement with one of the type `errors`, but look
/// like statements of their own. It gives the offsets at which they start.
pub fn run_on_lines(source: &Source, edition: Edition, errors: &[Span]) -> Vec<u32> {
    if errors.is_empty() {
        return Vec::new();
    }
    let tokens: Vec<Lexeme> = lex(source.text(), edition).collect();
    let trial = Trial { source, edition, in_function: true };
    let is_boundary = |one: &&Lexeme| matches!(one.token, Semicolon | OpenBrace | CloseBrace);
    let inside = |one: &&Lexeme| !is_boundary(one);
    let mut starts = Vec::new();
    let places =
        errors.iter().map(|error| tokens.partition_point(|one| one.span.start < error.start));
    // A lone `var` above an assignment declares the wrong name, and its errors may be anywhere.
    let is_lone_var = |&at: &usize| {
        tokens[at - 1].token == Var && is_line_break(source, tokens[at - 1], tokens[at])
    };
    let lone_vars = (1..tokens.len()).filter(is_lone_var).take(errors.len());
    for at in places.chain(lone_vars) {
        let first = at - tokens[..at].iter().rev().take(MAX_TOKENS).take_while(inside).count();
        let end = at + tokens[at..].iter().take(MAX_TOKENS).take_while(inside).count();
        let depth = |index: usize| indentation(source, tokens[index].span.start);
        let run_on = (first + 1..end).find(|&index| {
            is_line_break(source, tokens[index - 1], tokens[index])
                && depth(index) <= depth(first)
                && trial.passes_first(tokens[index..].iter().copied())
        });
        // If the two lines do not parse as one, recovery has parted them already.
        let are_joined = |_: &usize| trial.passes_first(tokens[first..].iter().copied());
        starts.extend(run_on.filter(are_joined).map(|index| tokens[index].span.start));
    }
    starts.sort_unstable();
    starts.dedup();
    starts
}
