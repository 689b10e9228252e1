//! Explains operators of C, Java and Python that Oat lacks or spells differently, such as `&&`.

use super::site::{Bracket, Site};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, to_text};
use crate::compiler::options::BoolOps;
use crate::compiler::syntax::foreign::{is_repeatable, step_operator};
use crate::compiler::syntax::token::Token::{
    self, Assign, CloseParen, Equal, Minus, Name, NotEqual, Plus, Semicolon,
};

/// A longer place or value gets advice, but no edit.
const MAX_LOOKAHEAD: isize = 200;

pub fn diagnose(site: &Site) -> Option<Finding> {
    lambda(site).or_else(|| two_characters(site)).or_else(|| missing(site)).or_else(|| word(site))
}

fn lacks(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(Code::ForeignOperator, span, format!("Oat has no {what}"))
}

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

/// `x -> x + 1`, `x => x + 1` and `fun x -> x + 1`.
fn lambda(site: &Site) -> Option<Finding> {
    let is_fat_arrow =
        [site.token(0), site.token(1)] == [Assign, Token::Greater] && site.is_glued(0);
    let left = site.text(-1);
    let is_arrow = site.token(0) == Token::Arrow && !reads_field(site) && site.expects("+");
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

fn two_characters(site: &Site) -> Option<Finding> {
    let is_operator = site.token(-1).is_binary_operator() || site.token(-1) == Assign;
    if !is_operator || !site.is_glued(-1) {
        return None;
    }
    let span = site.span(-1).to(site.span(0));
    let written = site.show(span);
    let first = site.text(-1);
    let error = lacks(span, &format!("`{written}` operator"));
    let drop_second = Repair::Drop { from: 0, to: 1 };
    match written.as_str() {
        "&&" | "||" => logical(site, error, span, &first).repaired(drop_second),
        "**" => error.help("multiply in a loop; for a power of two, write `1 << n`").skipped(),
        "<>" => error.help("write `!=`").edit(span, "!=").skipped(),
        "<<<" => error.help("write `<<`").edit(span, "<<").repaired(drop_second),
        _ if site.token(0) != Assign => None,
        _ if matches!(
            site.token(-1),
            Equal | NotEqual | Token::LessEqual | Token::GreaterEqual
        ) =>
        {
            error.help(format!("write `{first}`")).edit(span, first).repaired(drop_second)
        }
        _ => compound_assignment(site, error, span).skipped(),
    }
}

/// The advice for an operator of another language that skips its right side. Oat's is `sign`.
fn logical(site: &Site, error: Diagnostic, span: Span, sign: &str) -> Diagnostic {
    match site.dialect.bool_ops {
        BoolOps::Short => error
            .help(format!("write `{sign}`, which also skips its right side when the left decides"))
            .note("the course's compiler differs: it always evaluates both sides, as `--bool-ops=eager` does")
            .edit(span, sign),
        // The edit could make a right program go out of bounds, so there is none.
        BoolOps::Eager => error
            .help(format!("write `{sign}`, but it always evaluates both sides"))
            .help(match sign {
                "&" => "if the right side is safe only when the left is true, nest two `if`s",
                _ => "if the right side is safe only when the left is false, test it in an `else if`",
            }),
    }
}

/// `x += 1;`, where `operator` is the span of the `+=`.
fn compound_assignment(site: &Site, error: Diagnostic, operator: Span) -> Diagnostic {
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
    let error =
        error.edit(Span::new(operator.start, value.start), format!("= {place} {sign} {open}"));
    match format!("{close}{semicolon}") {
        ending if ending.is_empty() => error,
        ending => error.edit(Span::at(value.end), ending),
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
        "^" if [-1, 1].iter().any(|&at| site.token(at) == Token::Text) => {
            lacks(span, "`^` operator").help("join strings with `string_cat(a, b)`")
        }
        "^" => lacks(span, "`^` operator")
            .help("for exclusive or, write `(a [|] b) [&] ~(a [&] b)`, or `a != b` on booleans")
            .help("for a power, multiply in a loop; to join strings, write `string_cat(a, b)`"),
        "?" if follows_value && site.token(1) == Token::Dot => lacks(span, "`?.` operator")
            .maybe_help(site.in_v2("test for null first: `if? (Point p = maybe) { ... }`")),
        "?" if follows_value && site.expects("+") => {
            lacks(span, "`? :` operator").help("write `if (condition) { x = a; } else { x = b; }`")
        }
        "->" if follows_value && reads_field(site) => {
            return lacks(span, "`->` for fields")
                .help("write `.`: a struct is always a reference")
                .edit(span, ".")
                .repaired(Repair::ReadAs(0, Token::Dot));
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
    if site.text(-1) == "not" && site.token(0).starts_operand() && !site.starts_line(0) {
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
        "land" => ("[&]", Token::BitAnd),
        "lor" => ("[|]", Token::BitOr),
        "lsl" => ("<<", Token::ShiftLeft),
        "lsr" => (">>", Token::ShiftRight),
        "asr" => (">>>", Token::ShiftRightSigned),
        "is" => return error.help("write `==`").skipped(),
        "lxor" | "xor" => return error.help("write `(a [|] b) [&] ~(a [&] b)`").skipped(),
        "mod" => return error.help("write a function that subtracts in a loop").skipped(),
        _ => return None,
    };
    if matches!(token, Token::And | Token::Or) {
        return logical(site, error, span, spelling).repaired(Repair::ReadAs(0, token));
    }
    // OCaml's operators on bits bind more tightly than Oat's, so no edit is certain.
    error.help(format!("write `{spelling}`, and put the operation in parentheses")).skipped()
}
