//! Gives the message for when no familiar mistake explains a token. It lists what could have stood
//! there, in words such as "an expression".

use super::site::{Bracket, Site};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic, listed};
use crate::base::source::Span;
use crate::compiler::syntax::token::Token;

/// Reported at the end of the line that lacks it, not at the token where the parser noticed.
pub fn missing_semicolon(site: &Site) -> Option<Finding> {
    let token = site.token(0);
    let ends_step = token == Token::CloseParen && site.inside(Bracket::ForHeader).is_some();
    let is_next = token.starts_statement() || matches!(token, Token::CloseBrace | Token::End);
    if !site.expects(";") || !(site.starts_line(0) || is_next || ends_step) {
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
    let message = format!("expected {}, found {found}", listed(&expectations(site), "or"));
    let error = Diagnostic::new(Code::UnexpectedToken, span, message);
    let can_close = [")", "]"].iter().any(|closer| site.expects(closer))
        || (site.expects("}") && site.inside(Bracket::Braces).is_some());
    match site.open.last().map(|open| site.before[open.index].span) {
        Some(opener) if can_close => {
            error.also(opener, format!("this `{}` is still open", site.show(opener)))
        }
        _ => error,
    }
}

fn expectations(site: &Site) -> Vec<String> {
    let phrase = if site.expects("global") || site.before.is_empty() {
        Some("a function, a struct or a global")
    } else if site.expects("while") {
        Some("a statement")
    } else if site.expects("integer") {
        Some("an expression")
    } else if site.expects("int") {
        Some("a type")
    } else if site.expects("name") {
        Some("a name")
    } else if site.expects("struct name") {
        Some("the name of a struct")
    } else {
        None
    };
    let after_value = site.expects("+");
    let mut marks = vec![";", ",", ")", "]", "}"];
    if phrase.is_none() && !after_value {
        marks.extend(["=", "(", "{", "->", "null"]);
    }
    let marks = marks.into_iter().filter(|mark| site.expects(mark)).map(|mark| format!("`{mark}`"));
    let mut all: Vec<String> = phrase.map(str::to_owned).into_iter().chain(marks).collect();
    if after_value {
        all.push("an operator".to_owned());
    } else if all.is_empty() {
        all.push("`[`".to_owned());
    }
    all
}
