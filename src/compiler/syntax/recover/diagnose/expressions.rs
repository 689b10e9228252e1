//! Explains mistakes inside expressions and lists, such as another language's literal or a wrong
//! separator.

use super::blanks::untyped_null;
use super::declarations::unknown_type;
use super::site::{Bracket, Site};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic, suggest};
use crate::base::source::Span;
use crate::compiler::options::Edition;
use crate::compiler::syntax::token::Token::{self, *};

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
    let is_call = site.token(0) == CloseParen && site.in_function();
    match (site.token(-1), site.token(0)) {
        (Semicolon, CloseBrace) if in_struct => {
            misplaced(site.span(-1), "no `;` follows the last field")
                .help("remove it: `;` stands between fields")
                .edit(site.span(-1), "")
                .repaired(Repair::Drop { from: -1, to: 0 })
        }
        (Comma, CloseBrace | CloseParen) => {
            misplaced(site.span(-1), "no `,` follows the last item")
                .help("remove it, or add the item that is missing")
                .edit(site.span(-1), "")
                .guessed(is_call)
                .repaired(if is_call { Repair::Skip } else { Repair::Drop { from: -1, to: 0 } })
        }
        (_, Comma) if in_struct && site.expects(";") => {
            let error = misplaced(span, "fields are separated by `;`, not by `,`");
            if site.token(1) == Name && site.token(2) != Assign {
                return error.help("give each field its own type: `int x; int y`").skipped();
            }
            error.edit(span, ";").repaired(Repair::ReadAs(0, Semicolon))
        }
        (_, Semicolon) if in_array && site.expects(",") && !site.starts_line(1) => {
            misplaced(span, "elements are separated by `,`, not by `;`")
                .edit(span, ",")
                .repaired(Repair::ReadAs(0, Comma))
        }
        (Name, _) if in_struct && site.text(0) == ":" && site.expects("=") => {
            misplaced(span, "a field gets its value with `=`, not with `:`")
                .edit(span, " =")
                .repaired(Repair::ReadAs(0, Assign))
        }
        (_, Comma) if site.expects("]") && site.expects("+") => {
            let before = site.before[site.open.last()?.index.checked_sub(1)?].token;
            let is_length = before.starts_type() || before == Question;
            let (holds, example) = match site.trial().edition {
                _ if !is_length => ("index", "`a[i][j]`"),
                Edition::V1 => {
                    ("length", "`new int[][rows]`, and give each row a `new int[columns]`")
                }
                Edition::V2 => ("length", "`new int[][rows]{i -> new int[columns]}`"),
            };
            misplaced(span, &format!("one pair of brackets holds one {holds}"))
                .help(format!("for an array of arrays, write {example}"))
                .skipped()
        }
        _ => None,
    }
}

fn literal(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    let foreign = |span: Span, message: &str| Diagnostic::new(Code::ForeignSyntax, span, message);
    let wants_value = site.expects("integer") && site.first() < 0;
    let is_operand = site.token(0).starts_operand() || matches!(site.token(0), OpenParen | Minus);
    let error = match (site.token(-1), site.token(0)) {
        (_, Null) if site.expects("integer") => return untyped_null(site, 0),
        (Dot, Length) => {
            let array = site.place_ending_at(-2);
            let shown = array.map_or("a".to_owned(), |array| site.show(array));
            let for_string = format!("for a string, write `length_of_string({shown})`");
            let error = foreign(site.span(-1).to(span), "`length` is not a field")
                .help(site.length_advice(&shown))
                .help(for_string);
            match array.filter(|_| !matches!(site.token(1), OpenParen | Assign)) {
                Some(array) => error
                    .edit(Span::at(array.start), "length(")
                    .edit(Span::new(array.end, span.end), ")"),
                None => error,
            }
        }
        (Dot, Integer) if site.token(-2) == Integer => {
            Diagnostic::new(Code::BadNumber, site.span(-2).to(span), "Oat has no fractions")
                .help("its only numbers are integers; count in hundredths, for example")
        }
        (_, OpenBrace | OpenBracket) if wants_value && !site.is_header() => {
            foreign(span, "a literal starts with `new` and its type")
                .help("for an array, write `new int[]{1, 2, 3}`")
                .maybe_help(site.in_v2("for a struct, write `new Point{x = 1; y = 2}`"))
        }
        (StructName, OpenParen | Semicolon) if site.token(-2) == New => {
            foreign(span, "Oat has no constructors")
                .help(format!("name each field: `new {}{{field = value; ...}}`", site.text(-1)))
        }
        (OpenBracket, _) if is_operand && lacks_new(site) => {
            foreign(site.span(-2), "a new array starts with `new`")
                .edit(Span::at(site.span(-2).start), "new ")
        }
        (StructName, OpenBrace) if site.expects("null") => {
            foreign(site.span(-1), "a struct literal starts with `new`")
                .edit(Span::at(site.span(-1).start), "new ")
        }
        (CloseParen, _) if site.expects("null") && !site.expects("integer") && is_operand => {
            foreign(site.span(-2), "Oat has no casts").maybe_help(conversion(site.token(-2)))
        }
        (Int | Bool | String, OpenParen) if site.expects("null") && site.token(-2) != New => {
            foreign(site.span(-1), "a type is not a function")
                .maybe_help(conversion(site.token(-1)))
        }
        (CloseBracket, Semicolon) if site.token(-2) == OpenBracket && site.expects("{") => {
            foreign(site.span(-2).to(site.span(-1)), "a new array needs a length or elements")
                .help("write `new int[10]`, or `new int[]{1, 2, 3}`")
        }
        (OpenBrace, _) | (Name, Comma | CloseBrace) if is_in_initializer(site) => {
            foreign(span, "an array with a length takes no list of elements")
                .help(site.new_array_advice())
        }
        _ => return None,
    };
    error.skipped()
}

/// `= int[3]`
fn lacks_new(site: &Site) -> bool {
    let is_type = matches!(site.token(-2), Int | Bool | String)
        || site.vocabulary.structs.contains(site.text(-2).as_str());
    is_type && matches!(site.token(-3), Assign | Return | OpenParen | Comma) && site.in_function()
}

fn is_in_initializer(site: &Site) -> bool {
    let open = site.inside(Bracket::Braces).filter(|&open| open >= -2);
    open.is_some_and(|open| {
        site.token(open - 1) == CloseBracket && site.token(open - 2) != OpenBracket
    })
}

/// How to get a value of the type that ends with `token`.
fn conversion(token: Token) -> Option<std::string::String> {
    let help = match token {
        Int => "for a `bool`, write `var n = 0; if (b) { n = 1; }`",
        Bool => "for an `int`, write `n != 0`",
        String => "for an `int`, write `string_of_int(n)`",
        StructName => "a struct can stand for one whose fields it starts with, but not the reverse",
        _ => return None,
    };
    Some(help.to_owned())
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
        "NULL" | "Null" | "None" | "Nil" => return untyped_null(site, at),
        "True" | "False" | "TRUE" | "FALSE" => {
            bad_name(format!("`{}` is written in lower case", word.to_lowercase()))
                .edit(span, word.to_lowercase())
        }
        "System" | "Console" => {
            Diagnostic::new(Code::ForeignSyntax, span, format!("Oat has no `{word}`"))
                .help("print with `print_string`, `print_int` or `print_bool`")
        }
        _ if site.token(0) == Name || site.token(at - 2) == IfNotNull => return None,
        _ if site.vocabulary.structs.contains(word.as_str()) => {
            bad_name(format!("`{word}` is the name of a struct type, not of a value"))
                .help(format!("write `new {word}{{...}}` for a new one, or `{word} null`"))
        }
        _ => bad_name(format!("`{word}` cannot be the name of a value"))
            .note("variables and functions start with a lower-case letter")
            .maybe_help(suggest::did_you_mean(&word, site.vocabulary.values())),
    };
    error.skipped()
}
