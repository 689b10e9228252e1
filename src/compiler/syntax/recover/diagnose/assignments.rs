//! Explains C's short forms of assignment, `i++` and `i += 2`, and writes them out as edits.

use super::Finding;
use super::site::{Bracket, Site};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Span, to_text};
use crate::compiler::syntax::foreign::{is_repeatable, lacks, step_operator};
use crate::compiler::syntax::token::Token::{self, CloseParen, Minus, Name, Plus, Semicolon};

/// A longer place or value gets advice, but no edit.
const MAX_LOOKAHEAD: isize = 200;

/// `i++`, `i--` and `++i`. In `i--;` the parser reads `i - -` and stops after it.
pub fn step(site: &Site) -> Option<Finding> {
    let doubled = |at: isize, sign: Token| {
        site.token(at) == sign && site.token(at + 1) == sign && site.is_glued(at)
    };
    let at =
        [-1, 0].into_iter().find(|&at| doubled(at, Plus)).or(doubled(-2, Minus).then_some(-2))?;
    let sign = site.text(at);
    let operator = site.span(at).to(site.span(at + 1));
    let error = lacks(operator, &format!("`{sign}{sign}` operator"));
    let is_postfix = at > site.first() && site.token(at - 1).ends_expression();
    let has_right_side = site.token(at + 2).starts_operand() && !site.starts_line(at + 2);
    if is_postfix && has_right_side {
        return error.help("add numbers with `+`, and join strings with `string_cat`").skipped();
    }
    let end = if is_postfix { at + 2 } else { place_end(site, at + 2) };
    let place = match is_postfix {
        true => site.place_ending_at(at - 1),
        false => (site.token(at + 2) == Name).then(|| site.span(at + 2).to(site.span(end - 1))),
    };
    let Some(place) = place else {
        return error.help(format!("write an assignment, as in `i = i {sign} 1;`")).skipped();
    };
    let whole = Span::new(place.start.min(operator.start), place.end.max(operator.end));
    let statement = missing_end(site, whole.start, end).map(|semicolon| (whole, semicolon));
    step_operator(site.source, operator, &sign, place, statement).skipped()
}

/// The offset after the variable, element or field that starts at `start`.
fn place_end(site: &Site, start: isize) -> isize {
    let mut depth = 0;
    let is_past = |&at: &isize| {
        let is_part = depth > 0 || matches!(site.token(at), Name | Token::Dot | Token::OpenBracket);
        depth += site.token(at).nesting();
        !is_part || site.token(at) == Token::End
    };
    (start..start + MAX_LOOKAHEAD).find(is_past).unwrap_or(start + 1)
}

/// If the text from the byte `start` to the token at `end` stands as a statement, this gives the
/// `;` that it lacks. The step of a `for` lacks one when it is written as in C.
fn missing_end(site: &Site, start: u32, end: isize) -> Option<&'static str> {
    let starts_there = |at: isize| site.span(at).start == start;
    let header = site.inside(Bracket::ForHeader);
    let step = header.and_then(|open| (open..0).filter(|&at| site.token(at) == Semicolon).nth(1));
    let is_step = step.is_some_and(|semicolon| starts_there(semicolon + 1));
    match site.token(end) {
        Semicolon if is_step || starts_there(site.first()) => Some(""),
        CloseParen if is_step => Some(";"),
        _ => None,
    }
}

/// `x += 1;`, where `operator` is the span of the `+=`.
pub fn compound_assignment(site: &Site, error: Diagnostic, operator: Span) -> Diagnostic {
    let sign = site.text(-1);
    let mut depth = 0;
    let end = (1..MAX_LOOKAHEAD).find(|&at| {
        depth += site.token(at).nesting();
        depth < 0 || (depth == 0 && site.token(at) == Semicolon)
    });
    let place = site.place_ending_at(-2).filter(|&place| is_repeatable(site.source, place));
    let (Some(place), Some(end @ 2..)) = (place, end) else {
        return error.help(format!("write an assignment, as in `x = x {sign} 2;`"));
    };
    let value = site.span(1).to(site.span(end - 1));
    let (shown, shown_value) = (site.show(place), site.show(value));
    if sign == "+" && (site.token(1) == Token::Text || site.text(1).starts_with("string_")) {
        return error.help(format!("write `{shown} = string_cat({shown}, {shown_value});`"));
    }
    let mut depth = 0;
    let has_operator = (1..end).any(|at| {
        depth += site.token(at).nesting();
        depth == 0 && at > 1 && site.token(at).is_binary_operator()
    });
    let (open, close) = if has_operator { ("(", ")") } else { ("", "") };
    let error = error.help(format!("write `{shown} = {shown} {sign} {open}{shown_value}{close};`"));
    let Some(semicolon) = missing_end(site, place.start, end) else { return error };
    let place = to_text(site.source.bytes(place));
    let space = if site.is_glued(-2) { " " } else { "" };
    let written_out = format!("{space}= {place} {sign} {open}");
    let error = error.edit(Span::new(operator.start, value.start), written_out);
    match format!("{close}{semicolon}") {
        ending if ending.is_empty() => error,
        ending => error.edit(Span::at(value.end), ending),
    }
}
