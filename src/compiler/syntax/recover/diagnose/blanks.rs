//! Explains a bare `null`, a character literal, and an `if?` with no type. The right advice depends on a
//! type, so each is read as a hole, and `typing/errors/blanks.rs` then improves on what is said here.

use super::locals::WORDS_FOR_VAR;
use super::site::Site;
use super::{Finding, Repair};
use crate::base::diagnostic::{Blank, Code, Diagnostic, set_apart};
use crate::base::source::to_display;
use crate::compiler::syntax::literal;
use crate::compiler::syntax::token::Token::*;

/// The token at `at` is `null`, or another language's word for it.
pub fn untyped_null(site: &Site, at: isize) -> Option<Finding> {
    let example = site.vocabulary.structs.first().unwrap_or(&"string");
    let error = Diagnostic::new(Code::UntypedNull, site.span(at), "a null names its type")
        .help(format!("write the type before it, as in `{example} null` or `int[] null`"));
    as_value(site, at, error.blank(Blank::Null))
}

pub fn single_quoted(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    let number = |digits: &[u8], base| u8::from_str_radix(&to_display(digits), base).ok();
    let inner = &site.source.bytes(span)[1..span.len() - 1];
    let byte = match inner {
        [byte] => Some(*byte),
        br"\r" => Some(b'\r'),
        [b'\\', b'x', digits @ ..] => number(digits, 16),
        // Where there are character literals, such digits are octal.
        [b'\\', digits @ ..] if digits[0].is_ascii_digit() => number(digits, 8),
        [b'\\', letter] => literal::escape(&[*letter]).0,
        _ => None,
    };
    let error = match byte {
        Some(byte) => Diagnostic::new(Code::ForeignSyntax, span, "Oat has no character literals")
            .help(format!("write its code, `{byte}`, or the string `{}`", literal::quote(&[byte])))
            .note("`array_of_string` gives the codes of a string's characters")
            .edit(span, set_apart(site.source, span, &byte.to_string()))
            .guessed(true)
            .blank(Blank::Character(byte)),
        None => in_double_quotes(site),
    };
    as_value(site, 0, error)
}

fn in_double_quotes(site: &Site) -> Diagnostic {
    let span = site.span(0);
    let error = Diagnostic::new(Code::ForeignSyntax, span, "a string stands in double quotes");
    let inner = &site.source.bytes(span)[1..span.len() - 1];
    let Ok(inner) = std::str::from_utf8(inner) else { return error };
    let mut string = std::string::String::from('"');
    let mut is_escaped = false;
    for c in inner.chars() {
        string.extend((c == '"' && !is_escaped).then_some('\\'));
        string.push(c);
        is_escaped = c == '\\' && !is_escaped;
    }
    string.push('"');
    // One character, such as `'é'` or `'\999'`, may be meant as a number.
    let may_be_code = inner.chars().count() == 1
        || inner.contains(|c: char| c.is_ascii_digit()) && inner.starts_with('\\');
    error
        .help(format!("write `{}`", to_display(string.as_bytes())))
        .edit(span, string)
        .guessed(may_be_code)
}

/// Reads the token at `at` as a value, if one can stand there. If not, no fix would mend the statement.
fn as_value(site: &Site, at: isize, mut error: Diagnostic) -> Option<Finding> {
    let next = site.token(at + 1);
    let ends_value =
        next.is_binary_operator() || next.nesting() < 0 || matches!(next, Comma | Semicolon);
    let is_in_statement = at > site.first() && (at < 0 || site.expects("integer"));
    if is_in_statement && (ends_value || ["and", "or"].contains(&site.text(at + 1).as_str())) {
        return error.repaired(Repair::ReadAs(at, Hole));
    }
    error.edits.clear();
    error.skipped()
}

/// The refused token follows `if? (`, and is no type.
pub fn untyped_test(site: &Site) -> Option<Finding> {
    let error =
        Diagnostic::new(Code::ForeignSyntax, site.span(0), "`if?` names a type and a new variable");
    let help = |name: &str, value: &str| {
        format!(
            "write `if? (Type {name} = {value}) {{ ... }}`, where `Type` is the value's type without its `?`"
        )
    };
    let is_keyword = site.token(0) == Var || WORDS_FOR_VAR.contains(&site.text(0).as_str());
    match [0, 1, 2].map(|at| site.token(at)) {
        [_, Name, Assign] if is_keyword => error
            .help(help(&site.text(1), "..."))
            .blank(Blank::Type)
            .repaired(Repair::ReadAs(0, Hole)),
        [Name, Assign, _] => {
            error.help(help(&site.text(0), "...")).blank(Blank::Type).repaired(Repair::Insert(Hole))
        }
        [Name, CloseParen, _] => error.help(help("name", &site.text(0))).skipped(),
        _ => error.help(help("name", "...")).skipped(),
    }
}
