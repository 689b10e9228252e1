//! Words the errors for things that belong to another language, or to the other edition of Oat.
//! Both the parser's actions and error recovery can meet them.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Source, Span, to_text};

/// The error for a statement that is, or starts with, a keyword of another language.
pub fn foreign_statement(word: &str, span: Span) -> Option<Diagnostic> {
    let help = match word {
        "break" => "put a flag in the loop's condition, as in `while (!done & ...)`, or `return`",
        "continue" => "put the rest of the loop's body inside an `if`",
        "pass" => "a block may be empty: `{ }`",
        "elif" | "elsif" | "elseif" => "write `else if`",
        "do" | "repeat" | "loop" => "write `var again = true; while (again) { ...; again = ...; }`",
        "switch" | "match" | "case" => "write a chain of `if (x == 1) { ... } else if ...`",
        "goto" => "use `while`, `if` and `return`",
        "try" | "catch" | "throw" | "raise" => "return a value that says what went wrong",
        "delete" | "del" => "nothing is freed by hand; just stop using the value",
        "begin" | "end" | "done" => "a block stands in braces: `{ ... }`",
        "foreach" => "count over the indices with `for`",
        _ => return None,
    };
    Some(Diagnostic::new(Code::ForeignSyntax, span, format!("Oat has no `{word}`")).help(help))
}

/// The error for an operator that Oat does not have.
pub fn lacks(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(Code::ForeignOperator, span, format!("Oat has no {what}"))
}

/// The error for `++` or `--` on `place`. If that is all of a statement, then `statement` has its
/// span, and the `;` that it lacks.
pub fn step_operator(
    source: &Source,
    operator: Span,
    sign: &str,
    place: Span,
    statement: Option<(Span, &str)>,
) -> Diagnostic {
    let error = lacks(operator, &format!("`{sign}{sign}` operator"));
    if !is_repeatable(source, place) {
        return error.help(format!("write an assignment, as in `i = i {sign} 1;`"));
    }
    let (shown, whole) = (source.excerpt(place, 40), to_text(source.bytes(place)));
    match statement {
        Some((span, end)) => error
            .help(format!("write `{shown} = {shown} {sign} 1;`"))
            .edit(span, format!("{whole} = {whole} {sign} 1{end}")),
        None => {
            error.help(format!("write `{shown} = {shown} {sign} 1;` as a statement of its own"))
        }
    }
}

/// Whether `place` can be written twice. With a call in it, that would make two calls.
pub fn is_repeatable(source: &Source, place: Span) -> bool {
    let text = source.bytes(place);
    text.is_ascii()
        && !text.contains(&b'(')
        && !text.windows(2).any(|pair| pair == b"++" || pair == b"--")
}

/// The error for a `feature` that only Oat v2 has.
pub fn not_in_v1(span: Span, feature: &str) -> Diagnostic {
    Diagnostic::new(Code::OtherEdition, span, format!("Oat v1 has no {feature}"))
        .label("this is Oat v2")
}
