//! Gives the message for when no familiar mistake explains a token. It lists what could have stood
//! there, in words such as "an expression".

use super::site::{Bracket, Site};
use super::trial::{Expected, made_up};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic, listed};
use crate::base::source::Span;
use crate::compiler::syntax::token::Token;

const FIELD: &str = "a field's name";
const TOP_LEVEL: &str = "a function, a struct or a global";

/// Reported at the end of the line that lacks it, not at the token where the parser noticed.
pub fn missing_semicolon(site: &Site) -> Option<Finding> {
    let token = site.token(0);
    let ends_step = token == Token::CloseParen && site.inside(Bracket::ForHeader).is_some();
    let is_next = token.starts_statement() || matches!(token, Token::CloseBrace | Token::End);
    if !site.expects(";") || !(site.starts_line(0) || is_next || ends_step) {
        return None;
    }
    // A `;` would not mend `x + 1`, which is no statement.
    let with_semicolon: Vec<_> =
        site.statement().iter().copied().chain(made_up(&[Token::Semicolon], 0)).collect();
    let is_value = || site.in_function() && !site.trial().passes(&with_semicolon);
    if site.token(-1) == Token::Semicolon || (site.is_careful && is_stray(site) && is_value()) {
        return None;
    }
    let place = Span::at(site.span(-1).end);
    let message = format!("expected `;` after `{}`", site.text(-1));
    let mut error = Diagnostic::new(Code::MissingSemicolon, place, message).label("add `;` here");
    if ends_step {
        error = error.note("each of the three parts of a `for` ends with `;`, the step too");
    }
    error.edit(place, ";").repaired(Repair::Insert(Token::Semicolon))
}

/// Whether the statement so far is an expression alone.
pub fn is_stray(site: &Site) -> bool {
    let is_more = |token: Token| token == Token::Assign || token.starts_statement();
    !site.statement().iter().any(|lexeme| is_more(lexeme.token))
}

/// The error for a statement or declaration that stops before the token at `next`.
pub fn cut_short(site: &Site, next: isize) -> Diagnostic {
    let written = &site.before[site.start..site.index(next)];
    let expected = site.trial().expected_after(written);
    let mut open = Vec::new();
    for lexeme in written {
        match lexeme.token.nesting() {
            1 => open.push(*lexeme),
            -1 => _ = open.pop(),
            _ => {}
        }
    }
    let is_alone = open.is_empty() && site.in_function() && expected.has(";") && is_stray(site);
    let wanted = match site.token(next - 1) {
        Token::Dot => FIELD.to_owned(),
        _ if is_alone => "the rest of an assignment or a call".to_owned(),
        _ => listed(&expectations(&expected), "or"),
    };
    let is_at_end = site.token(next) == Token::End;
    let code = match open.last().map(|opener| opener.token) {
        Some(opener) if opener == Token::OpenBrace || is_at_end => Code::Unclosed,
        _ if site.lacks_only_its_block(next) && site.in_function() => Code::MissingBraces,
        _ => Code::UnexpectedToken,
    };
    let message = format!("expected {wanted} after `{}`", site.text(next - 1));
    let error = Diagnostic::new(code, Span::at(site.span(next - 1).end), message)
        .label(if is_at_end { "the file ends here" } else { "the line ends here" })
        .maybe_help(
            (is_alone && site.token(next) == Token::CloseBrace)
                .then(|| "a block has no value; to give one back, write `return ...;`".to_owned()),
        );
    match open.last() {
        Some(opener) => still_open(site, error, opener.span),
        None => error,
    }
}

fn still_open(site: &Site, error: Diagnostic, opener: Span) -> Diagnostic {
    error.also(opener, format!("this `{}` is still open", site.show(opener)))
}

pub fn unexpected(site: &Site) -> Diagnostic {
    let span = site.span(0);
    let text = site.text(0);
    let found = match site.token(0) {
        Token::Stray => {
            return Diagnostic::new(
                Code::StrayCharacter,
                span,
                format!("`{text}` has no meaning in Oat"),
            )
            .label("only a string or a comment can hold it");
        }
        Token::End => "the end of the file".to_owned(),
        Token::Text => "a string".to_owned(),
        _ => format!("`{text}`"),
    };
    let wanted = match site.before {
        [] => TOP_LEVEL.to_owned(),
        [.., last] if last.token == Token::Dot => FIELD.to_owned(),
        _ => listed(&expectations(site.expected), "or"),
    };
    // If a line starts as a line of a list may, it is the line before it that lacks something.
    let starts_well = site.token(0).starts_operand() || site.token(0) == Token::CloseBrace;
    let is_late = site.starts_line(0) && starts_well && site.first() < 0;
    let error = if is_late {
        let message = format!("expected {wanted} after `{}`", site.text(-1));
        Diagnostic::new(Code::UnexpectedToken, Span::at(site.span(-1).end), message)
            .also(span, "it must come before this")
    } else {
        Diagnostic::new(Code::UnexpectedToken, span, format!("expected {wanted}, found {found}"))
    };
    let can_close = [")", "]"].iter().any(|closer| site.expects(closer))
        || (site.expects("}") && site.inside(Bracket::Braces).is_some());
    match site.open.last().map(|open| site.before[open.index].span) {
        Some(opener) if can_close => still_open(site, error, opener),
        _ => error,
    }
}

fn expectations(expected: &Expected) -> Vec<String> {
    let phrase = if expected.has("global") {
        Some(TOP_LEVEL)
    } else if expected.has("while") {
        Some("a statement")
    } else if expected.has("integer") {
        Some("an expression")
    } else if expected.has("int") {
        Some("a type")
    } else if expected.has("name") {
        Some("a name")
    } else if expected.has("struct name") {
        Some("the name of a struct")
    } else {
        None
    };
    let after_value = expected.has("+");
    let mut marks = vec![";", ",", ")", "]", "}"];
    if phrase.is_none() && !after_value {
        marks.extend(["=", "(", "{", "->", "null"]);
    }
    let marks = marks.into_iter().filter(|mark| expected.has(mark)).map(|mark| format!("`{mark}`"));
    let mut all: Vec<String> = phrase.map(str::to_owned).into_iter().chain(marks).collect();
    if after_value {
        all.push("an operator".to_owned());
    } else if all.is_empty() {
        all.push("`[`".to_owned());
    }
    all
}
