//! Explains mistakes inside expressions and lists, such as another language's literal or a wrong
//! separator.

use super::declarations::unknown_type;
use super::site::{Bracket, Site};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::syntax::token::Token::*;

pub fn diagnose(site: &Site) -> Option<Finding> {
    separator(site).or_else(|| literal(site)).or_else(|| upper_case_value(site)).or_else(|| {
        let wants_type = site.expects("int") && !site.expects("integer");
        if wants_type && site.token(0) == Name { unknown_type(site) } else { None }
    })
}

fn separator(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    let misplaced = |span, message: &str| Diagnostic::new(Code::BadSeparator, span, message);
    let braces = site.inside(Bracket::Braces);
    let in_struct = braces.is_some_and(|open| site.token(open - 1) == StructName);
    let in_array = braces.is_some_and(|open| site.token(open - 2) == OpenBracket);
    match (site.token(-1), site.token(0)) {
        (Semicolon, CloseBrace) if in_struct => {
            misplaced(site.span(-1), "no `;` follows the last field")
                .help("remove it: `;` stands between fields")
                .edit(site.span(-1), "")
                .repaired(Repair::DropPrevious)
        }
        (Comma, CloseBrace | CloseParen) => {
            misplaced(site.span(-1), "no `,` follows the last item")
                .help("remove it")
                .edit(site.span(-1), "")
                .repaired(Repair::DropPrevious)
        }
        (_, Comma) if in_struct && site.expects(";") => {
            let error = misplaced(span, "fields are separated by `;`, not by `,`");
            if site.token(1) == Name && site.token(2) != Assign {
                return error.help("give each field its own type: `int x; int y`").skipped();
            }
            error.edit(span, ";").repaired(Repair::Replace(Some(Semicolon)))
        }
        (_, Semicolon) if in_array && site.expects(",") && !site.starts_line(1) => {
            misplaced(span, "elements are separated by `,`, not by `;`")
                .edit(span, ",")
                .repaired(Repair::Replace(Some(Comma)))
        }
        (Name, _) if in_struct && site.text(0) == ":" && site.expects("=") => {
            misplaced(span, "a field gets its value with `=`, not with `:`")
                .edit(span, " =")
                .repaired(Repair::Replace(Some(Assign)))
        }
        (_, Comma) if site.expects("]") && site.expects("+") => {
            misplaced(span, "one pair of brackets holds one index")
                .help("for an array of arrays, write `a[i][j]`")
                .skipped()
        }
        _ => None,
    }
}

fn literal(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    let foreign = |span: Span, message: &str| Diagnostic::new(Code::ForeignSyntax, span, message);
    let wants_value = site.expects("integer") && site.first() < 0;
    let error = match (site.token(-1), site.token(0)) {
        (_, Null) if site.expects("integer") => untyped_null(span),
        (Dot, Length) => {
            let array = site.place_ending_at(-2);
            let shown = array.map_or("a".to_owned(), |array| site.show(array));
            foreign(site.span(-1).to(span), "`length` is not a field").help(format!(
                "write `length({shown})`, or for a string `length_of_string({shown})`"
            ))
        }
        (Dot, Integer) if site.token(-2) == Integer => {
            Diagnostic::new(Code::BadNumber, site.span(-2).to(span), "Oat has no fractions")
                .help("its only numbers are integers; count in hundredths, for example")
        }
        (_, OpenBrace | OpenBracket) if wants_value => foreign(
            span,
            "a literal starts with `new` and its type",
        )
        .help("write `new int[]{1, 2, 3}` for an array, or `new Point{x = 1; y = 2}` for a struct"),
        (StructName, OpenParen | Semicolon) if site.token(-2) == New => {
            foreign(span, "Oat has no constructors")
                .help(format!("name each field: `new {}{{field = value; ...}}`", site.text(-1)))
        }
        (StructName, OpenBrace) if site.expects("null") => {
            foreign(site.span(-1), "a struct literal starts with `new`")
                .edit(Span::at(site.span(-1).start), "new ")
        }
        (CloseParen, _) if site.expects("->") && site.expects("null") => {
            foreign(site.span(-2), "Oat has no casts")
                .help("convert with a function, such as `string_of_int`, or with an `if`")
        }
        (Int | Bool | String, OpenParen) if site.expects("null") => {
            foreign(site.span(-1), "a type is not a function")
                .help("convert with a function, such as `string_of_int`, or with an `if`")
        }
        (CloseBracket, Semicolon) if site.token(-2) == OpenBracket && site.expects("{") => {
            foreign(site.span(-2).to(site.span(-1)), "a new array needs a length or elements")
                .help("write `new int[10]`, or `new int[]{1, 2, 3}`")
        }
        (OpenBrace, _) | (Name, Comma | CloseBrace) if is_in_initializer(site) => {
            foreign(span, "an array with a length takes an initializer, not elements")
                .help("write `new int[]{1, 2, 3}` without the length, or `new int[3]{i -> i + 1}`")
        }
        _ => return None,
    };
    error.skipped()
}

fn is_in_initializer(site: &Site) -> bool {
    let open = site.inside(Bracket::Braces).filter(|&open| open >= -2);
    open.is_some_and(|open| {
        site.token(open - 1) == CloseBracket && site.token(open - 2) != OpenBracket
    })
}

fn untyped_null(span: Span) -> Diagnostic {
    Diagnostic::new(Code::UntypedNull, span, "a null names its type")
        .help("write `string null`, `int[] null` or `Point null`")
        .help("to use a value only when it is not null, write `if? (string s = maybe) { ... }`")
}

/// The parser takes `True` or `Total` for a struct's name, and stops after it.
fn upper_case_value(site: &Site) -> Option<Finding> {
    let at = match (site.token(-2), site.token(-1)) {
        (_, StructName) => -1,
        (StructName, OpenBracket) if site.expects("]") && !site.expects("integer") => -2,
        _ => return None,
    };
    if !site.in_function() && site.token(site.first()) != Global || site.token(at - 1) == New {
        return None;
    }
    let word = site.text(at);
    let span = site.span(at);
    let bad_name = |message| Diagnostic::new(Code::BadName, span, message);
    let error = match word.as_str() {
        "NULL" | "Null" | "None" | "Nil" => untyped_null(span),
        "True" | "False" | "TRUE" | "FALSE" => {
            bad_name(format!("`{}` is written in lower case", word.to_lowercase()))
                .edit(span, word.to_lowercase())
        }
        "System" | "Console" => {
            Diagnostic::new(Code::ForeignSyntax, span, format!("Oat has no `{word}`"))
                .help("print with `print_string`, `print_int` or `print_bool`")
        }
        _ if site.token(0) == Name || site.token(at - 2) == IfNotNull => return None,
        _ => bad_name(format!("`{word}` is the name of a struct type, not of a value"))
            .note("variables and functions start with a lower-case letter"),
    };
    error.skipped()
}
