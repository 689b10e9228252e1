//! Explains braces that do not match. The parser notices this late, so the indentation is used to
//! find the brace that is at fault.

use super::site::{Bracket, Site};
use super::trial::{Trial, first_stop, made_up};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::{self, *};

/// How many more `{` than `}` there are.
pub fn balance(tokens: &[Lexeme]) -> isize {
    let count = |token| tokens.iter().filter(|lexeme| lexeme.token == token).count() as isize;
    count(OpenBrace) - count(CloseBrace)
}

pub fn diagnose(site: &Site) -> Option<Finding> {
    if site.token(0) == CloseBrace && site.before.is_empty() {
        return Diagnostic::new(Code::Unclosed, site.span(0), "this `}` closes nothing")
            .help("remove it, or look for a missing `{` above")
            .repaired(Repair::Drop { from: 0, to: 1 });
    }
    unclosed_literal(site).or_else(|| unclosed_block(site)).or_else(|| nested_declaration(site))
}

/// `new int[]{1, 2;` and `f(new int[]{1, 2)`.
fn unclosed_literal(site: &Site) -> Option<Finding> {
    let open = site.inside(Bracket::Braces).filter(|_| site.unclosed_braces > 0)?;
    let ends = site.token(0) == End || (site.expects("}") && parses_after(site, CloseBrace));
    if !ends {
        return None;
    }
    // An inner literal may have taken the `}` that was meant for this one.
    let error = match outdented(site).filter(|&inner| inner > open) {
        Some(inner) => never_closed(site.span(inner)),
        None => missing_brace(site, open, 0),
    };
    error.repaired(if site.token(0) == End { Repair::Skip } else { Repair::Insert(CloseBrace) })
}

/// The error for the literal or struct at `opener`, whose `}` should come before the token at `next`.
pub fn missing_brace(site: &Site, opener: isize, next: isize) -> Diagnostic {
    let place = Span::at(site.span(next - 1).end);
    Diagnostic::new(Code::Unclosed, place, format!("expected `}}` after `{}`", site.text(next - 1)))
        .label("add `}` here")
        .also(site.span(opener), "this `{` is never closed")
        .edit(place, "}")
}

fn never_closed(opener: Span) -> Diagnostic {
    Diagnostic::new(Code::Unclosed, opener, "this `{` is never closed").label("it needs a `}`")
}

/// A `{` that is missing here, and whose `}` the file has.
pub fn unopened(site: &Site) -> Option<Finding> {
    if site.unclosed_braces >= 0 || !site.expects("{") {
        return None;
    }
    let opens_block = site.lacks_only_its_block(0);
    if !opens_block && !parses_after(site, OpenBrace) {
        return None;
    }
    let place = Span::at(site.span(-1).end);
    let code = if opens_block { Code::MissingBraces } else { Code::UnexpectedToken };
    Diagnostic::new(code, place, format!("expected `{{` after `{}`", site.text(-1)))
        .label("add `{` here")
        .edit(place, " {")
        .repaired(Repair::Insert(OpenBrace))
}

/// Whether the parser gets on if `brace` is put before the refused token.
fn parses_after(site: &Site, brace: Token) -> bool {
    let ahead = first_stop(site.after).map_or(3, |stop| (stop + 1).min(3));
    let ahead = site.after.iter().copied().take(ahead).filter(|lexeme| lexeme.token != End);
    let added = made_up(std::slice::from_ref(&brace), site.span(0).start);
    let tokens: Vec<Lexeme> = site.statement().iter().copied().chain(added).chain(ahead).collect();
    site.is_careful && site.trial().read(tokens.iter().copied()).accepted == tokens.len()
}

fn starts_declaration(site: &Site) -> bool {
    let first = site.first();
    let starts_function = site.token(0) == Name && site.token(1) == OpenParen && first < 0;
    matches!(site.token(first), Global | Struct)
        || (starts_function && (site.token(first).starts_type() || site.token(first) == OpenParen))
}

fn unclosed_block(site: &Site) -> Option<Finding> {
    let first = site.first();
    let innermost = site.inside(Bracket::Block)?;
    let is_stray_else = site.token(first) == Else && first == 0 && site.open.len() > 1;
    let is_noticed = (site.token(0) == End && first == 0)
        || (site.unclosed_braces > 0 && (starts_declaration(site) || is_stray_else));
    if !is_noticed {
        return None;
    }
    let opener = left_open_on_its_line(site).or_else(|| outdented(site)).unwrap_or(innermost);
    let by_layout = end_of_block(site, opener);
    let noticed = by_layout.unwrap_or(first);
    let place =
        if site.token(noticed) == End { "the file ends here" } else { "it must come before this" };
    let count = if by_layout.is_some() || is_stray_else { 1 } else { site.open.len() };
    never_closed(site.span(opener)).also(site.span(noticed), place).repaired(Repair::Close {
        opener,
        before: noticed,
        count,
    })
}

fn nested_declaration(site: &Site) -> Option<Finding> {
    if !site.in_function() || !starts_declaration(site) || site.starts_line(0) && site.first() < 0 {
        return None;
    }
    let message = "a declaration cannot stand inside a function";
    Diagnostic::new(Code::ForeignSyntax, site.span(site.first()).to(site.span(0)), message)
        .help("move it out: functions, structs and globals are declared at the top level")
        .skipped()
}

/// Each `{` before the refused token that has a `}`, with the offset of that, in the order of closing.
fn pairs(site: &Site) -> Vec<(isize, isize)> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for offset in (-(site.before.len() as isize)..0).filter(|_| site.is_careful) {
        match site.token(offset) {
            OpenBrace => open.push(offset),
            CloseBrace => pairs.extend(open.pop().map(|opener| (opener, offset))),
            _ => {}
        }
    }
    pairs
}

/// Whether the block at `opener` is begun as `if (c) { x = 1; }` is, in the middle of a line.
fn is_one_line(site: &Site, opener: isize) -> bool {
    matches!(site.token(opener - 1), CloseParen | Else)
        && !site.starts_line(opener)
        && !site.starts_line(opener + 1)
}

/// The first block that is begun as one line, but whose `}` starts a later line.
fn left_open_on_its_line(site: &Site) -> Option<isize> {
    let mut pairs = pairs(site).into_iter();
    pairs
        .find(|&(opener, closer)| is_one_line(site, opener) && site.starts_line(closer))
        .map(|pair| pair.0)
}

/// The first `{` whose `}` is indented less than its line, and so was meant for an outer block.
fn outdented(site: &Site) -> Option<isize> {
    let is_outdented = |&(opener, closer): &(isize, isize)| {
        site.starts_line(closer) && site.indentation(closer) < block_indentation(site, opener)
    };
    pairs(site).into_iter().find(is_outdented).map(|(opener, _)| opener)
}

/// The indentation of the statement that has the `{` at `opener`. Its header may take many lines.
fn block_indentation(site: &Site, opener: isize) -> u32 {
    let mut depth = 0;
    let header = (1..100).map(|back| opener - back).take_while(|&offset| {
        depth += site.token(offset).nesting();
        depth < 0 || !matches!(site.token(offset), Semicolon | OpenBrace | End)
    });
    let keyword =
        header.filter(|&at| matches!(site.token(at), If | IfNotNull | While | For | Else));
    site.indentation(keyword.into_iter().next().unwrap_or(opener))
}

/// The first line after `opener` that is not indented as a part of its block, if a `}` fits there.
fn end_of_block(site: &Site, opener: isize) -> Option<isize> {
    let indentation =
        if is_one_line(site, opener) { u32::MAX } else { block_indentation(site, opener) };
    let mut depth = 0;
    let end = (opener + 1..site.first()).find(|&offset| {
        let is_between_statements =
            depth == 0 && matches!(site.token(offset - 1), Semicolon | OpenBrace | CloseBrace);
        depth += site.token(offset).nesting();
        is_between_statements && site.starts_line(offset) && site.indentation(offset) <= indentation
    });
    let end = end.filter(|_| site.is_careful)?;
    let (before, after) = site.before[..site.start].split_at(site.index(end));
    let tokens =
        before.iter().copied().chain(made_up(&[CloseBrace], 0)).chain(after.iter().copied());
    let reading = Trial { in_function: false, ..site.trial() }.read(tokens);
    (reading.accepted == site.start + 1).then_some(end)
}
