//! Explains a local that is declared as in another language, such as `int x = 1;`.

use super::site::{Bracket, Site};
use super::trial::{MAX_TOKENS, made_up};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, to_text};
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::*;

/// What other languages write where Oat has `var`.
pub const WORDS_FOR_VAR: [&str; 4] = ["let", "const", "auto", "val"];

pub fn diagnose(site: &Site) -> Option<Finding> {
    let first = site.first();
    let declared = |span: Span, message: &str| Diagnostic::new(Code::ForeignSyntax, span, message);
    let after_name = matches!(site.token(1), Assign | Semicolon | OpenBracket | Comma);
    let follows_type = first < 0
        && site.inside(Bracket::Block).is_some()
        && !site.starts_line(0)
        && (site.expects("null") && !site.expects("integer")
            || (first == -1 && site.token(-1) == Name));
    if site.token(0) == Name && follows_type && site.statement().iter().all(|t| t.token != Assign) {
        let ty = site.span(first).to(site.span(-1));
        let word = site.text(first);
        let is_keyword = WORDS_FOR_VAR.contains(&word.as_str());
        let is_value = site.token(first) == Name && site.vocabulary.has_value(&word);
        if site.token(first) != Return && !is_value && (after_name || is_keyword) {
            if word == "let" && matches!(site.token(1), Name | OpenParen) {
                return declared(ty, "a function cannot be declared with `let`")
                    .help("declare it at the top level: `int twice(int x) { return 2 * x; }`")
                    .skipped();
            }
            let wrong = if is_keyword { format!("`{word}`") } else { "a type".to_owned() };
            let error =
                declared(ty, &format!("a local is declared with `var`, not with {wrong}")).help(
                    format!("write `var {} = ...;`: it gets the type of its value", site.text(0)),
                );
            return with_var(site, error, ty, is_keyword);
        }
    }
    if site.token(-1) == Var && site.token(0).starts_type() && site.token(1) != Assign
        || site.token(-2) == Var && site.text(0) == ":"
    {
        return declared(site.span(0), "a local is declared without a type")
            .help("write `var name = ...;`: it gets the type of its value")
            .skipped();
    }
    if site.token(-2) == Var && matches!(site.token(0), Semicolon | Comma) {
        let name = site.text(-1);
        return declared(site.span(-1), &format!("`{name}` needs a first value"))
            .help(format!(
                "write `var {name} = 0;`, or for a reference `var {name} = string null;`"
            ))
            .skipped();
    }
    let second_variable = site.token(0) == Comma && site.inside(Bracket::Block).is_some();
    if site.token(first) == Var && second_variable {
        return declared(site.span(0), "a `var` declares one variable")
            .help("write `var a = 1; var b = 2;`")
            .skipped();
    }
    None
}

/// Adds the fix for a local that is declared with `ty`. With `var`, it could get another type.
fn with_var(site: &Site, error: Diagnostic, ty: Span, is_keyword: bool) -> Option<Finding> {
    if site.token(1) != Assign {
        return error.skipped();
    }
    let error = error.edit(ty, "var");
    let is_foreign = site.token(site.first()) == Name || site.text(site.first()) == "String";
    let is_reference = !is_foreign && !matches!(site.token(-1), Int | Bool);
    if is_reference && [site.token(2), site.token(3)] == [Null, Semicolon] {
        let written = to_text(site.source.bytes(ty));
        return error
            .edit(site.span(2), format!("{} null", written.trim_end_matches('?')))
            .skipped();
    }
    if !is_foreign && parses_as_declaration(site) {
        // The checker will say whether the value has just this type.
        return error.guessed(true).repaired(Repair::Declare);
    }
    let has_no_subtype = matches!(site.token(-1), Int | Bool | String | CloseBracket)
        || ["boolean", "long", "String"].contains(&site.show(ty).as_str());
    let is_made_here = site.token(2) == New && site.text(3) == site.text(-1);
    error.guessed(!(is_keyword || has_no_subtype || is_made_here)).skipped()
}

/// Whether the statement has no other mistake, but for those that are read as holes.
fn parses_as_declaration(site: &Site) -> bool {
    let mut tokens: Vec<Lexeme> = made_up(&[Var, Hole], 0).collect();
    let mut depth = 0;
    for mut lexeme in site.from(site.first()).take(MAX_TOKENS) {
        let follows_type = tokens
            .last()
            .is_some_and(|last| last.token.starts_type() || last.token == CloseBracket);
        if lexeme.token == SingleQuoted || (lexeme.token == Null && !follows_type) {
            lexeme.token = Hole;
        }
        tokens.push(lexeme);
        depth += lexeme.token.nesting();
        if lexeme.token == Semicolon && depth == 0 {
            return site.is_careful && site.trial().passes(&tokens);
        }
    }
    false
}
