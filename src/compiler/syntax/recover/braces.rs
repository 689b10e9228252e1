//! Explains braces that do not match. The parser notices this late, so the indentation is used to
//! find the brace that is at fault.

use super::site::{Bracket, Site};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::*;

/// How many more `{` than `}` there are.
pub fn balance(tokens: &[Lexeme]) -> isize {
    let count = |token| tokens.iter().filter(|lexeme| lexeme.token == token).count() as isize;
    count(OpenBrace) - count(CloseBrace)
}

pub fn diagnose(site: &Site) -> Option<Finding> {
    let first = site.first();
    if site.token(0) == CloseBrace && site.before.is_empty() {
        return Diagnostic::new(Code::Unclosed, site.span(0), "this `}` closes nothing")
            .help("remove it, or look for a missing `{` above")
            .repaired(Repair::Replace(None));
    }
    let innermost = site.before[site.open.last()?.index];
    let at_end = site.token(0) == End;
    if !site.in_function() {
        let next_declaration =
            site.starts_line(0) && site.column(0) == 1 && site.unclosed_braces > 0;
        let is_unclosed = at_end || (next_declaration && innermost.token == OpenBrace);
        return if is_unclosed { unclosed(site, innermost.span, 0).skipped() } else { None };
    }
    let starts_function = site.token(0) == Name && site.token(1) == OpenParen && first < 0;
    let starts_declaration = matches!(site.token(first), Global | Struct)
        || (starts_function && site.token(first).starts_type());
    if at_end || (starts_declaration && site.unclosed_braces > 0) {
        let culprit = match site.inside(Bracket::Block) {
            Some(_) => outdented(site).unwrap_or(innermost.span),
            None => innermost.span,
        };
        return unclosed(site, culprit, if at_end { 0 } else { first })
            .repaired(Repair::EndFunction);
    }
    if site.token(0) == Else && first == 0 && site.unclosed_braces > 0 && site.open.len() > 1 {
        return unclosed(site, innermost.span, 0).repaired(Repair::Insert(CloseBrace));
    }
    if starts_declaration {
        let message = "a declaration cannot stand inside a function";
        return Diagnostic::new(Code::ForeignSyntax, site.span(first).to(site.span(0)), message)
            .help("move it out: functions, structs and globals are declared at the top level")
            .skipped();
    }
    None
}

fn unclosed(site: &Site, opener: Span, noticed: isize) -> Diagnostic {
    let (open, close) = match site.source.bytes(opener) {
        b"(" => ("(", ")"),
        b"[" => ("[", "]"),
        _ => ("{", "}"),
    };
    let place =
        if site.token(noticed) == End { "the file ends here" } else { "it must come before this" };
    Diagnostic::new(Code::Unclosed, opener, format!("this `{open}` is never closed"))
        .label(format!("it needs a `{close}`"))
        .also(site.span(noticed), place)
}

/// The first `{` whose `}` is indented less than its line, and so was meant for an outer block.
fn outdented(site: &Site) -> Option<Span> {
    let mut open: Vec<(Span, u32)> = Vec::new();
    let mut indent = 1;
    for offset in -(site.before.len() as isize)..0 {
        let starts_line = site.starts_line(offset);
        if starts_line {
            indent = site.column(offset);
        }
        match site.token(offset) {
            OpenBrace => open.push((site.span(offset), indent)),
            CloseBrace => {
                let (opener, opener_indent) = open.pop()?;
                if starts_line
                    && open.iter().rev().take(8).any(|&(_, outer)| outer == indent)
                    && indent < opener_indent
                {
                    return Some(opener);
                }
            }
            _ => {}
        }
    }
    None
}
