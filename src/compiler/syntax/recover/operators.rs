//! Explains operators of C, Java and Python that Oat lacks or spells differently, such as `&&`.

use super::site::{Bracket, Site};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::syntax::token::Token::{
    self, Assign, CloseParen, Equal, Minus, Name, NotEqual, Plus,
};

pub fn diagnose(site: &Site) -> Option<Finding> {
    step(site).or_else(|| two_characters(site)).or_else(|| missing(site)).or_else(|| word(site))
}

fn lacks(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(Code::ForeignOperator, span, format!("Oat has no {what}"))
}

/// `i++`, `i--` and `++i`. In `i--;` the parser reads `i - -` and stops after it.
fn step(site: &Site) -> Option<Finding> {
    let doubled = |at: isize, sign: Token| {
        site.token(at) == sign && site.token(at + 1) == sign && site.is_glued(at)
    };
    let at =
        [-1, 0].into_iter().find(|&at| doubled(at, Plus)).or(doubled(-2, Minus).then_some(-2))?;
    let sign = site.text(at);
    let operator = site.span(at).to(site.span(at + 1));
    let error = lacks(operator, &format!("`{sign}{sign}` operator"));
    let following = (site.token(at + 2) == Name).then(|| site.span(at + 2));
    let Some(place) = site.place_ending_at(at - 1).or(following) else {
        return error.help(format!("write an assignment, as in `i = i {sign} 1;`")).skipped();
    };
    let name = site.show(place);
    let error = error.help(format!("write `{name} = {name} {sign} 1;` as a statement of its own"));
    let is_whole_statement = site.token(at + 2) == Token::Semicolon && at - 1 == site.first();
    if is_whole_statement && name.len() == place.len() {
        return error.edit(operator, format!(" = {name} {sign} 1")).skipped();
    }
    error.skipped()
}

fn two_characters(site: &Site) -> Option<Finding> {
    let is_operator = site.token(-1).is_binary_operator() || site.token(-1) == Assign;
    if !is_operator || !site.is_glued(-1) {
        return None;
    }
    let span = site.span(-1).to(site.span(0));
    let written = site.show(span);
    let first = site.text(-1);
    let error = lacks(span, &format!("`{written}` operator"));
    match written.as_str() {
        "&&" | "||" => error
            .help(format!("write `{first}`, which also skips its right side when the left decides"))
            .edit(span, first)
            .repaired(Repair::Replace(None)),
        "**" => error.help("multiply in a loop; for a power of two, write `1 << n`").skipped(),
        "<>" => error.help("write `!=`").edit(span, "!=").skipped(),
        "<<<" => error.help("write `<<`").edit(span, "<<").repaired(Repair::Replace(None)),
        _ if site.token(0) != Assign => None,
        _ if matches!(site.token(-1), Equal | NotEqual) => {
            error.help(format!("write `{first}`")).edit(span, first).repaired(Repair::Replace(None))
        }
        _ => {
            let place = site.place_ending_at(-2).map_or("x".to_owned(), |place| site.show(place));
            let value =
                match (site.token(2), (2..12).find(|&at| site.token(at) == Token::Semicolon)) {
                    (Token::Semicolon | CloseParen, _) => site.text(1),
                    (_, Some(end)) => {
                        format!("({})", site.show(site.span(1).to(site.span(end - 1))))
                    }
                    _ => "(...)".to_owned(),
                };
            error.help(format!("write `{place} = {place} {first} {value};`")).skipped()
        }
    }
}

fn missing(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    let follows_value = site.token(-1).ends_expression() && site.first() < 0;
    let error = match site.text(0).as_str() {
        "*" if site.text(1) == "/" && site.is_glued(0) => return stray_comment_end(site, 0),
        "/" if site.token(-1) == Token::Star && site.is_glued(-1) => {
            return stray_comment_end(site, -1);
        }
        "/" => lacks(span, "division operator")
            .help("to divide by 2, 4, 8, ... shift: `x >>> 1` halves `x`, rounding down")
            .help("for other divisors, write a function that subtracts in a loop"),
        "%" => lacks(span, "remainder operator")
            .help("for 2, 4, 8, ... mask: `(x [&] 1) == 1` tests whether `x` is odd")
            .help("for other divisors, write a function that subtracts in a loop"),
        "^" => lacks(span, "`^` operator")
            .help("for exclusive or, write `(a [|] b) [&] ~(a [&] b)`, or `a != b` on booleans")
            .help("for a power, multiply in a loop"),
        "?" if follows_value && site.expects("+") => {
            lacks(span, "`? :` operator").help("write `var x = b; if (condition) { x = a; }`")
        }
        "->" if follows_value && site.expects(".") && site.inside(Bracket::Braces).is_none() => {
            return lacks(span, "`->` for fields")
                .help("write `.`: a struct is always a reference")
                .edit(span, ".")
                .repaired(Repair::Replace(Some(Token::Dot)));
        }
        "&" | "*" if site.expects("integer") && site.token(1) == Name && site.is_glued(0) => {
            lacks(span, "pointers")
                .note("arrays and structs are references, and are shared when passed")
        }
        "=" if follows_value && site.expects("==") && site.expects(")") => {
            Diagnostic::new(Code::ForeignOperator, span, "an assignment is not an expression")
                .help("to compare, write `==`")
        }
        "=" if follows_value && site.statement().iter().any(|lexeme| lexeme.token == Assign) => {
            if site.inside(Bracket::Block).is_none() || site.starts_line(-1) {
                return None;
            }
            Diagnostic::new(Code::ForeignOperator, span, "an assignment is not an expression")
                .help("write one statement for each `=`")
        }
        _ => return None,
    };
    error.skipped()
}

fn stray_comment_end(site: &Site, at: isize) -> Option<Finding> {
    let span = site.span(at).to(site.span(at + 1));
    Diagnostic::new(Code::Unclosed, span, "this `*/` closes no comment").skipped()
}

/// Python's `and`, `or` and `not`, and the like.
fn word(site: &Site) -> Option<Finding> {
    if site.text(-1) == "not" && site.token(0) != CloseParen && !site.starts_line(0) {
        return lacks(site.span(-1), "`not` operator").help("write `!`").skipped();
    }
    if site.token(0) != Name || !site.expects("&") || site.starts_line(0) {
        return None;
    }
    let word = site.text(0);
    let span = site.span(0);
    let error = lacks(span, &format!("`{word}` operator"));
    let (spelling, token) = match word.as_str() {
        "and" => ("&", Token::And),
        "or" => ("|", Token::Or),
        "is" => return error.help("write `==`, or `if?` to test for null").skipped(),
        "mod" => return error.note("Oat has no remainder operator").skipped(),
        _ => return None,
    };
    error
        .help(format!("write `{spelling}`"))
        .edit(span, spelling)
        .repaired(Repair::Replace(Some(token)))
}
