//! Words the errors for things that belong to another language, or to the other edition of Oat.
//! Both the parser's actions and error recovery can meet them.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;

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
        "delete" | "del" => "memory is never freed by hand; just stop using the value",
        "foreach" => "count over the indices with `for`",
        _ => return None,
    };
    Some(Diagnostic::new(Code::ForeignSyntax, span, format!("Oat has no `{word}`")).help(help))
}

/// The error for a `feature` that only Oat v2 has.
pub fn not_in_v1(span: Span, feature: &str) -> Diagnostic {
    Diagnostic::new(Code::OtherEdition, span, format!("Oat v1 has no {feature}"))
        .label("this is Oat v2")
}
