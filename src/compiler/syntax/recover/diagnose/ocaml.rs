//! Explains habits from OCaml, in which students write their own compilers.

use super::site::Site;
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::syntax::foreign::lacks;
use crate::compiler::syntax::token::Token::*;

const MAX_COMMENT: usize = 10_000;

pub fn diagnose(site: &Site) -> Option<Finding> {
    punctuation(site)
        .or_else(|| keyword(site))
        .or_else(|| library(site))
        .or_else(|| application(site))
}

fn foreign(span: Span, message: impl Into<std::string::String>) -> Diagnostic {
    Diagnostic::new(Code::ForeignSyntax, span, message)
}

/// `(* ... *)`. The parser refuses its `(` or its `*`.
pub fn comment(site: &Site) -> Option<Finding> {
    let is_opener = |&at: &isize| {
        [site.token(at), site.token(at + 1)] == [OpenParen, Star] && site.is_glued(at)
    };
    let open = [0, -1].into_iter().find(is_opener)?;
    let opener = site.span(open).to(site.span(open + 1));
    // Its words need not be tokens, so its end is looked for in the text.
    let words = &site.source.text()[opener.end as usize..];
    let length = memchr::memmem::find(&words[..words.len().min(MAX_COMMENT)], b"*)")? as u32;
    let closer = Span::new(opener.end + length, opener.end + length + 2);
    let past =
        site.after.iter().position(|one| one.span.start >= closer.end || one.token == End)?;
    foreign(opener, "Oat has no `(* ... *)` comments")
        .help("write `/* ... */`")
        .edit(opener, "/*")
        .edit(closer, "*/")
        .repaired(Repair::Drop { from: open, to: past as isize })
}

fn punctuation(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    if site.text(0) == ":" && site.token(1) == Assign && site.is_glued(0) && site.expects("=") {
        let both = span.to(site.span(1));
        return lacks(both, "`:=` operator")
            .help("write `=`")
            .edit(both, "=")
            .repaired(Repair::Drop { from: 0, to: 1 });
    }
    match (site.token(-1), site.token(0)) {
        (Dot, OpenParen | OpenBracket) => {
            foreign(site.span(-1).to(span), "an index stands in square brackets, with no `.`")
                .help("write `a[i]`, or for a byte of a string `array_of_string(s)[i]`")
                .skipped()
        }
        (CloseParen, Semicolon) if site.token(-2) == OpenParen && site.token(-3) == Return => {
            let unit = Span::new(site.span(-3).end, site.span(-1).end);
            foreign(site.span(-2).to(site.span(-1)), "Oat has no value `()`")
                .help("a `void` function ends with `return;`")
                .edit(unit, "")
                .guessed(site.before[0].token != Void)
                .skipped()
        }
        _ => None,
    }
}

fn keyword(site: &Site) -> Option<Finding> {
    let first = site.first();
    let is_word = |at: isize, word: &str| site.text(at) == word && !site.vocabulary.has_value(word);
    let lacks_word = |at: isize| foreign(site.span(at), format!("Oat has no `{}`", site.text(at)));
    let on_line = || (0..40).take_while(|&at| at == 0 || !site.starts_line(at));
    let error = if site.token(first) == For
        && on_line().any(|at| is_word(at, "to") || is_word(at, "downto"))
    {
        foreign(site.span(first), "a `for` has three parts, in parentheses")
            .help("for `i` from 0 to `n`, write `for (var i = 0; i <= n; i = i + 1;) { ... }`")
    } else if site.is_header() && ["then", "do", "begin"].iter().any(|word| is_word(0, word)) {
        let error =
            lacks_word(0).help("the condition stands in parentheses, and the body in braces");
        if site.token(1) == OpenBrace && site.expects("{") {
            let word = Span::new(site.span(0).start, site.span(1).start);
            return error.edit(word, "").repaired(Repair::Drop { from: 0, to: 1 });
        }
        error
    } else if site.token(first) == Var && is_word(0, "in") && site.expects(";") {
        let word = Span::new(site.span(-1).end, site.span(0).end);
        return lacks_word(0)
            .help("end the declaration with `;`: the local lasts to the end of its block")
            .edit(word, ";")
            .repaired(Repair::ReadAs(0, Semicolon));
    } else if is_word(-1, "ref") && site.token(0).starts_operand() {
        lacks_word(-1).help("leave it out: every variable can be assigned with `=`")
    } else if site.token(0) == If && site.expects("integer") && first < 0 && !site.starts_line(0) {
        foreign(site.span(0), "an `if` is a statement, and has no value")
            .help("assign or return in each branch: `if (c) { x = a; } else { x = b; }`")
    } else {
        return type_suffix(site);
    };
    error.skipped()
}

/// `int array a` and `string option s`. The parser takes the second word for the name.
fn type_suffix(site: &Site) -> Option<Finding> {
    let help = match site.text(-1).as_str() {
        _ if site.token(0) != Name || !site.token(-2).starts_type() => return None,
        "array" => "an array's type is written `int[]`",
        "list" => "Oat has no lists; an array's type is written `int[]`",
        "option" if site.is_v1() => "in Oat v1, any string or array may be null",
        "option" => "a reference that may be null has a type such as `string?`",
        "ref" => "leave out `ref`: every variable can be assigned",
        _ => return None,
    };
    let span = site.span(-2).to(site.span(-1));
    Diagnostic::new(Code::MalformedType, span, format!("`{}` is not a type", site.show(span)))
        .help(help)
        .skipped()
}

/// `Array.length`, `Some x` and the like.
fn library(site: &Site) -> Option<Finding> {
    let module = site.text(-1);
    if site.token(-1) != StructName || site.vocabulary.structs.contains(module.as_str()) {
        return None;
    }
    if module == "Some" && !site.is_v1() {
        return foreign(site.span(-1), "Oat has no `Some`")
            .help("write the value alone: a `string` can stand where a `string?` is wanted")
            .skipped();
    }
    let member = site.text(1);
    let help = match (module.as_str(), member.as_str()) {
        _ if site.token(0) != Dot => return None,
        ("Array" | "List", "length") => site.length_advice("a"),
        ("Array", "make" | "init") => site.new_array_advice().to_owned(),
        ("String", "length") => "write `length_of_string(s)`".to_owned(),
        ("Printf" | "Format", _) => "print with `print_string`, `print_int` or `print_bool`".into(),
        ("Array" | "List" | "String" | "Int64" | "Char" | "Math", _) => {
            "Oat has no library beyond its built-in functions, so write your own".to_owned()
        }
        _ => return None,
    };
    foreign(site.span(-1).to(site.span(1)), format!("Oat has no `{module}.{member}`"))
        .help(help)
        .skipped()
}

/// `print_int x`.
fn application(site: &Site) -> Option<Finding> {
    let callee = site.text(-1);
    let is_function = site.token(-1) == Length
        || (site.token(-1) == Name
            && (site.vocabulary.functions.contains(callee.as_str())
                || callee.starts_with("print")));
    let is_called = site.expects("+") || site.token(-1) == Length;
    let has_argument = site.token(0).starts_operand() && site.token(1) != Assign;
    if !is_function || !is_called || !has_argument || site.starts_line(0) {
        return None;
    }
    let error = foreign(site.span(0), "a function's arguments stand in parentheses")
        .help(format!("write `{callee}(...)`, with `,` between the arguments"));
    let gap = Span::new(site.span(-1).end, site.span(0).start);
    match site.token(1) {
        Semicolon => error.edit(gap, "(").edit(Span::at(site.span(0).end), ")"),
        _ => error,
    }
    .skipped()
}
