//! Explains an arrow that is no part of a type or an initializer. It is either C's way to a field,
//! or an anonymous function.

use super::site::{Bracket, Site};
use super::{Finding, Repair};
use crate::compiler::syntax::foreign::lacks;
use crate::compiler::syntax::token::Token::{self, Assign, CloseParen, Name};

pub fn diagnose(site: &Site) -> Option<Finding> {
    if site.token(0) != Token::Arrow || !site.expects("+") || !reads_field(site) {
        return lambda(site);
    }
    lacks(site.span(0), "`->` for fields")
        .help("write `.`: a struct is always a reference")
        .edit(site.span(0), ".")
        .repaired(Repair::ReadAs(0, Token::Dot))
}

/// `x -> x + 1`, `x => x + 1` and `fun x -> x + 1`.
fn lambda(site: &Site) -> Option<Finding> {
    let is_fat_arrow =
        [site.token(0), site.token(1)] == [Assign, Token::Greater] && site.is_glued(0);
    let left = site.text(-1);
    let is_arrow = site.token(0) == Token::Arrow && site.expects("+");
    let has_keyword = ["fun", "function", "lambda", "fn"].contains(&left.as_str())
        && !site.vocabulary.has_value(&left);
    let follows_parameter = matches!(site.token(-1), Name | CloseParen) && !site.is_header();
    let is_lambda =
        has_keyword || is_arrow || (is_fat_arrow && follows_parameter) || is_in_parameters(site);
    if !is_lambda || !site.in_function() {
        return None;
    }
    let error = lacks(site.span(if has_keyword { -1 } else { 0 }), "anonymous functions");
    let makes_array = site.statement().iter().any(|lexeme| lexeme.token == Token::New);
    match makes_array {
        true => error.help(site.new_array_advice()),
        false => {
            error.maybe_help(site.in_v2("declare a function at the top level, and use its name"))
        }
    }
    .skipped()
}

/// Whether the `->` here is C's way to a field.
fn reads_field(site: &Site) -> bool {
    let (left, right) = (site.text(-1), site.text(1));
    let is_tight = site.is_glued(-1) && site.is_glued(0);
    let is_field = site.vocabulary.fields.contains(right.as_str());
    let is_variable = site.vocabulary.variables.contains(left.as_str());
    site.token(1) == Name
        && left != right
        && (is_tight && (is_field || is_variable) || is_field && site.token(-1) != CloseParen)
}

/// Whether the error is in the parentheses of `(int x, int y) -> x + y`.
fn is_in_parameters(site: &Site) -> bool {
    let close = (0..12).find(|&at| site.token(at).nesting() != 0);
    let has_arrow = close.is_some_and(|at| {
        [site.token(at - 1), site.token(at), site.token(at + 1)] == [Name, CloseParen, Token::Arrow]
    });
    has_arrow && site.inside(Bracket::Other).is_some() && !site.is_header()
}
