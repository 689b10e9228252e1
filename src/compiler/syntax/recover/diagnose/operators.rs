//! Explains operators of C, Java and Python that Oat lacks or spells differently, such as `&&`.

use super::assignments::compound_assignment;
use super::site::{Bracket, Site};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::options::BoolOps;
use crate::compiler::syntax::foreign::lacks;
use crate::compiler::syntax::token::Token::{self, Assign, Equal, Name, NotEqual};

pub fn diagnose(site: &Site) -> Option<Finding> {
    two_characters(site).or_else(|| missing(site)).or_else(|| word(site))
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
    let error = error.edit(span, sign);
    match site.dialect.bool_ops {
        BoolOps::Short => error
            .help(format!("write `{sign}`, which also skips its right side when the left decides"))
            .note("the course's compiler differs: it always evaluates both sides, as `--bool-ops=eager` does")
            .guessed(sign == "&" && has_single_bar_beside(site)),
        // The fix could make a right program go out of bounds, so it is only a guess.
        BoolOps::Eager => error
            .help(format!("write `{sign}`, but it always evaluates both sides"))
            .help(match sign {
                "&" => "if the right side is safe only when the left is true, nest two `if`s",
                _ => "if the right side is safe only when the left is false, test it in an `else if`",
            })
            .guessed(true),
    }
}

/// In C, `a && b | c` does the `|` first. In Oat, `a & b | c` does it last.
fn has_single_bar_beside(site: &Site) -> bool {
    const REACH: isize = 200;
    let is_single = |at: isize| {
        let Span { start, end } = site.span(at);
        let around = &site.source.text()[start.saturating_sub(1) as usize..];
        site.text(at) == "|"
            && !around.starts_with(b"||")
            && site.source.text().get(end as usize) != Some(&b'|')
    };
    [-1, 1].into_iter().any(|direction| {
        let mut depth = 0;
        let levels = (1..REACH).map(|steps| steps * direction).map_while(|at| {
            depth += direction * site.token(at).nesting();
            let is_end = depth == 0 && matches!(site.token(at), Token::Comma | Token::Semicolon);
            (depth >= 0 && !is_end).then_some((at, depth))
        });
        levels.into_iter().any(|(at, depth)| depth == 0 && is_single(at))
    })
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
        "&" | "*" if site.expects("integer") && site.token(1) == Name && site.is_glued(0) => {
            lacks(span, "pointers")
                .note("arrays and structs are references, and are shared when passed")
        }
        "=" if follows_value
            && site.is_glued(0)
            && matches!(site.token(1), Token::Less | Token::Greater) =>
        {
            let (both, meant) = (span.to(site.span(1)), site.text(1) + "=");
            lacks(both, &format!("`{}` operator", site.show(both)))
                .help(format!("write `{meant}`"))
                .edit(both, meant)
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
