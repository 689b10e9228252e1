//! Words the syntax errors of IR. Each shows how the faulty kind of line is written.

use std::convert::Infallible;

use lalrpop_util::ParseError;

use super::token::{Keyword, Lexeme, Token, vocabulary};
use crate::base::diagnostic::suggest::did_you_mean;
use crate::base::diagnostic::{Code, Diagnostic, listed};
use crate::base::source::{Source, Span};

pub type Failure = ParseError<u32, Token, Infallible>;

/// How many of the `tokens` came before the failure.
pub fn position(tokens: &[Lexeme], failure: &Failure) -> usize {
    match *failure {
        ParseError::UnrecognizedToken { token: (start, ..), .. } => {
            tokens.partition_point(|one| one.span.start < start)
        }
        ParseError::UnrecognizedEof { .. } => tokens.len(),
        _ => tokens.len() - 1,
    }
}

/// The error for the `tokens` of one item or line.
pub fn explain(source: &Source, tokens: &[Lexeme], failure: Failure) -> Diagnostic {
    let at = position(tokens, &failure);
    let expected = match failure {
        ParseError::UnrecognizedToken { expected, .. }
        | ParseError::UnrecognizedEof { expected, .. } => expected,
        _ => Vec::new(),
    };
    let wanted = describe(&expected);
    let error = match tokens.get(at) {
        Some(&found) => {
            let text = source.excerpt(found.span, 40);
            Diagnostic::new(
                Code::NotIr,
                found.span,
                format!("expected {wanted}, found {}", source.quoted(found.span)),
            )
            .maybe_help(advice(&text, found.token, &wanted))
        }
        None => {
            let end = Span::at(tokens[at - 1].span.end);
            Diagnostic::new(Code::NotIr, end, format!("expected {wanted}, but the line ends"))
        }
    };
    match form(tokens, at) {
        Some(form) => error.note(format!("such a line is written as in `{form}`")),
        None => error,
    }
}

pub fn unclosed_function(header: Span, whole: Span) -> Diagnostic {
    Diagnostic::new(Code::NotIr, Span::at(whole.end), "this function has no `}` at its end")
        .also(header.last_byte(), "its body starts here")
        .edit(Span::at(whole.end), "\n}")
}

/// The one message for a file that has `what` oatc does not read.
pub fn unread(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(Code::UnreadLlvm, span, format!("oatc does not read {what}"))
        .note("it reads LLVMlite, and LLVM's plain instructions on integers")
        .note("the file may be right: `oatc build`, `oatc run` and `oatc test` leave it to clang")
}

/// `expected` has the grammar's names for the tokens that could come next, in quotes.
fn describe(expected: &[String]) -> String {
    let names: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
    let has = |name| names.contains(&name);
    let kinds = [
        ("define", "`define`, `declare`, a global or a type"),
        ("store", "an instruction"),
        ("null", "a value"),
        ("i64", if has("label") { "`label` or `i1`" } else { "a type" }),
        ("eq", "a comparison, such as `eq` or `slt`"),
        ("global", "`global`"),
    ];
    if let Some((_, kind)) = kinds.into_iter().find(|(sign, _)| has(sign)) {
        return kind.to_owned();
    }
    // A `*` or a `(` could always go on with a type, and is seldom what is missing.
    let likely = names.iter().filter(|name| !has("*") || !["*", "("].contains(name));
    let shown = likely.map(|&name| match name {
        "%name" | "@name" => format!("a name that starts with `{}`", &name[..1]),
        "number" => "a number".to_owned(),
        "quoted" => "a string".to_owned(),
        _ => format!("`{name}`"),
    });
    let shown: Vec<String> = shown.collect();
    if shown.is_empty() { "the end of the line".to_owned() } else { listed(&shown, "or") }
}

fn advice(text: &str, token: Token, wanted: &str) -> Option<String> {
    let wants_name = wanted == "a value" || wanted.starts_with("a name");
    let advice = match (token, text) {
        _ if token.is_opcode() && (wanted == "`type`" || wanted.starts_with("`define`")) => {
            "this is outside every function, and an instruction must be inside one"
        }
        (Token::Stray, _) if text.starts_with(['/', '#']) => "a comment starts with `;`",
        (Token::Stray, _) if text.contains('"') => "this string has no `\"` at its end",
        (Token::Stray, ":") => "no space may stand between a label and its `:`",
        (Token::Quoted, _) => "a string starts with `c`, as in `c\"hello\\00\"`",
        (Token::Number | Token::Symbol | Token::Keyword(Keyword::Null), _)
            if wanted == "a type" =>
        {
            "write the value's type before it"
        }
        (Token::Comma, _) if wanted == "a value" => "this needs both a type and a value",
        (Token::Primitive(_), _) if wanted == "a value" => {
            "the type is written only once, before the first operand"
        }
        (Token::Word, "int") => "a number's type is `i64`",
        (Token::Word, "bool") => "a truth value's type is `i1`",
        (Token::Word, "gep") => "it is spelt out, as `getelementptr`",
        (Token::Word, "cbr" | "jmp" | "goto") => "every jump is a `br`",
        (Token::Word, "div" | "mod" | "rem") => {
            "LLVMlite has no division; LLVM has `sdiv` and `srem`"
        }
        (Token::Word, _) if wants_name => {
            "a temporary or a label is used with `%`, and a global with `@`"
        }
        (Token::Word, _) => return did_you_mean(text, vocabulary().map(|(word, _)| word)),
        _ => return None,
    };
    Some(advice.to_owned())
}

/// An example of the kind of line that `tokens` begin, as far as they are right.
fn form(tokens: &[Lexeme], right: usize) -> Option<String> {
    tokens[..right].iter().find_map(|lexeme| {
        let form = match lexeme.token {
            Token::Arithmetic(op) => return Some(format!("%z = {} i64 %x, %y", op.mnemonic())),
            Token::Conversion(_) => "%q = bitcast i64* %p to i8*",
            Token::Symbol if lexeme.span == tokens[0].span => "@g = global i64 0",
            Token::Keyword(keyword) => match keyword {
                Keyword::Define => "define i64 @f(i64 %x, i8* %s) {",
                Keyword::Declare => "declare i64 @f(i64, i8*)",
                Keyword::Type => "%pair = type { i64, [2 x i8*] }",
                Keyword::Alloca => "%p = alloca i64",
                Keyword::Load => "%x = load i64, i64* %p",
                Keyword::Store => "store i64 %x, i64* %p",
                Keyword::Icmp => "%c = icmp slt i64 %x, %y",
                Keyword::Call => "%y = call i64 @f(i64 %x, i8* %s)",
                Keyword::Gep => "%q = getelementptr %pair, %pair* %p, i32 0, i32 1",
                Keyword::Select => "%z = select i1 %c, i64 %x, i64 %y",
                Keyword::Phi => "%z = phi i64 [ %x, %then ], [ %y, %else ]",
                Keyword::Ret => "ret i64 %x` or `ret void",
                Keyword::Br => "br label %next` or `br i1 %c, label %then, label %else",
                _ => return None,
            },
            _ => return None,
        };
        Some(form.to_owned())
    })
}
