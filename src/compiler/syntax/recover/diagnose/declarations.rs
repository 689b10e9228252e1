//! Explains mistakes in names, and in the declarations of functions, structs and globals.

use super::letter_case::{needs_lower_case, needs_upper_case};
use super::site::{Bracket, Site};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::syntax::foreign::not_in_v1;
use crate::compiler::syntax::token::Token::*;

const FUNCTION_ADVICE: &str =
    "a function starts with its result type: `int twice(int x) { return 2 * x; }`";

pub fn diagnose(site: &Site) -> Option<Finding> {
    let outside = || top_level(site).or_else(|| members(site));
    name(site).or_else(|| if site.in_function() { None } else { outside() })
}

fn foreign(span: Span, message: impl Into<std::string::String>) -> Diagnostic {
    Diagnostic::new(Code::ForeignSyntax, span, message)
}

fn name(site: &Site) -> Option<Finding> {
    let token = site.token(0);
    let span = site.span(0);
    let text = site.text(0);
    let only_a_name = site.expects("name") && !site.expects("integer");
    // `length` starts an expression, so the parser stops after it.
    let used_length = site.token(-1) == Length && token != OpenParen;
    let names_something = matches!(
        site.token(1),
        Assign | OpenParen | CloseParen | Comma | Semicolon | CloseBrace | Arrow
    );
    let declares_reserved =
        only_a_name && token.is_reserved_word() && site.token(-1) != Dot && names_something;
    if used_length || declares_reserved {
        let at = if used_length { -1 } else { 0 };
        let message = format!("`{}` is a reserved word, and cannot be a name", site.text(at));
        let error =
            Diagnostic::new(Code::BadName, site.span(at), message).help("choose another name");
        let in_v1 = "it is an ordinary name in Oat v1, which `--std=v1` selects";
        let error = if matches!(site.token(at), Length | Struct) {
            error.edition_note(in_v1)
        } else {
            error
        };
        return error.skipped();
    }
    if only_a_name && token == StructName && site.token(1) != Name {
        return needs_lower_case(&text, span).skipped();
    }
    if site.token(-1) == Struct && token == Name {
        return needs_upper_case(&text, span).skipped();
    }
    None
}

fn top_level(site: &Site) -> Option<Finding> {
    let token = site.token(0);
    let span = site.span(0);
    let first = site.first();
    if first == 0 {
        return first_token(site);
    }
    let error = match (site.token(first), token) {
        _ if !site.open.is_empty() => return None,
        (Global, _) if first == -1 && token.starts_type() => {
            foreign(span, "a global is declared without a type")
                .help("write `global name = ...;`: it gets the type of its value")
        }
        (Global, Semicolon) if first == -2 => {
            foreign(site.span(-1), "a global needs a first value")
                .help(format!("write `global {} = 0;`", site.text(-1)))
        }
        (Global | Struct, _) => return None,
        (_, Assign | Semicolon | OpenBracket) if site.token(-1) == Name => foreign(
            site.span(first).to(site.span(-2)),
            "a global is declared with `global`, not with a type",
        )
        .help(format!("write `global {} = ...;`", site.text(-1))),
        (_, Semicolon) if site.token(-1) == CloseParen && site.token(1) != OpenBrace => {
            foreign(span, "a function needs a body")
                .note("Oat has no prototypes: a function can be called from anywhere in the file")
        }
        _ => return None,
    };
    error.skipped()
}

fn first_token(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    let word = site.text(0);
    let error = match word.as_str() {
        ";" => {
            return Diagnostic::new(
                Code::BadSeparator,
                span,
                "no `;` follows a function or a struct",
            )
            .help("remove it")
            .edit(span, "")
            .repaired(Repair::Drop { from: 0, to: 1 });
        }
        "struct" if site.is_v1() => not_in_v1(span, "structs"),
        "let" if site.text(1) == "rec" || matches!(site.token(2), Name | OpenParen) => {
            foreign(span, "a function cannot be declared with `let`").help(FUNCTION_ADVICE)
        }
        "var" | "let" | "const" if site.column(0) == 1 => {
            foreign(span, "outside a function, a variable is declared with `global`")
                .help("write `global name = ...;`")
        }
        "def" | "fn" | "fun" | "func" | "function" => {
            foreign(span, format!("Oat has no `{word}`")).help(FUNCTION_ADVICE)
        }
        "class" | "typedef" | "type" | "enum" | "union" | "interface" => {
            let help =
                "the one kind of type to declare is a struct: `struct Point { int x; int y }`";
            foreign(span, format!("Oat has no `{word}`")).maybe_help(site.in_v2(help))
        }
        "import" | "using" | "package" | "from" | "open" | "module" => {
            foreign(span, format!("Oat has no `{word}`"))
                .note("a program is one file, and the built-in functions are always there")
        }
        "public" | "private" | "static" | "extern" | "inline" => {
            return foreign(span, format!("Oat has no `{word}`"))
                .help("leave it out")
                .edit(span, "")
                .repaired(Repair::Drop { from: 0, to: 1 });
        }
        _ if site.token(0) == Name && site.token(1) == Name => return unknown_type(site),
        _ if let Some(brace) = site.above.filter(|above| above.token == CloseBrace)
            && site.unclosed_braces < 0 =>
        {
            foreign(span, "a statement cannot stand outside a function")
                .also(brace.span, "the function ends here")
                .help("look for a `}` too many, or a missing `{`, in that function")
        }
        _ if site.token(0).starts_statement() || site.token(0) == Name => {
            foreign(span, "a statement cannot stand outside a function")
                .note("execution starts at `int program(int argc, string[] argv) { ... }`")
                .help("if it is meant to declare a function, start with its result type, or `void`")
        }
        _ => return None,
    };
    error.skipped()
}

/// A lower-case word where a type must stand.
pub fn unknown_type(site: &Site) -> Option<Finding> {
    let word = site.text(0);
    let help = match word.as_str() {
        "boolean" => "write `bool`",
        "str" => "write `string`",
        "unit" => "a function that returns nothing has the result `void`",
        "long" | "short" | "unsigned" | "byte" | "size_t" | "integer" => {
            "write `int`, which has 64 bits"
        }
        "char" => "a character is an `int`, and text is a `string`",
        "float" | "double" => "Oat's only numbers are of type `int`",
        _ if site.is_v1() => "the types are `int`, `bool`, `string` and arrays",
        _ => {
            "the types are `int`, `bool`, `string`, arrays, functions, and structs, which start in upper case"
        }
    };
    Diagnostic::new(Code::MalformedType, site.span(0), format!("`{word}` is not a type"))
        .help(help)
        .skipped()
}

/// Parameters and fields.
fn members(site: &Site) -> Option<Finding> {
    let token = site.token(0);
    let span = site.span(0);
    if site.token(site.first()) == Global || site.open.is_empty() {
        return None;
    }
    match (site.token(-1), token) {
        (Void, CloseParen) => foreign(site.span(-1), "a function without parameters has `()`")
            .edit(site.span(-1), "")
            .repaired(Repair::Drop { from: -1, to: 0 }),
        (Name, OpenBracket) => foreign(span, "the `[]` belongs to the type")
            .help(format!("write it before the name, as in `int[] {}`", site.text(-1)))
            .skipped(),
        (_, Star) => foreign(span, "Oat has no pointers")
            .help("leave out the `*`: an array, such as `int[]`, is a reference already")
            .maybe_help(site.in_v2("so is a struct, and `S?` is one that may be null"))
            .skipped(),
        (_, Struct) if site.token(2) != OpenBrace => {
            foreign(span, "a struct's type is just its name")
                .edit(span, "")
                .repaired(Repair::Drop { from: 0, to: 1 })
        }
        (Name, Assign) => foreign(span, "a field or a parameter has no default value").skipped(),
        (_, Name)
            if matches!(site.token(1), Comma | CloseParen)
                && site.inside(Bracket::Other).is_some()
                && site.expects("int")
                || site.text(1) == ":" && site.expects("int") =>
        {
            foreign(span, format!("`{}` needs its type before it", site.text(0)))
                .help(format!("write `int {}`, for example", site.text(0)))
                .skipped()
        }
        _ => None,
    }
}
