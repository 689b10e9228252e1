//! Words the syntax errors, and says how we write what people bring from other notations.

use super::lexer::Token;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Source, Span};

/// The error for the token at `position`, or for the end of the item. Its term begins at `start`.
pub fn misplaced(
    source: &Source,
    tokens: &[(Token, Span)],
    start: usize,
    position: usize,
) -> Diagnostic {
    let (expected, unclosed) = expectation(&tokens[start..position]);
    let (span, found) = match tokens.get(position) {
        Some(&(_, span)) => (span, source.quoted(span)),
        None => (Span::at(tokens[position - 1].1.end), "the end".to_owned()),
    };
    let help = advice(source, tokens, position);
    let error =
        Diagnostic::new(Code::NotATerm, span, format!("expected {expected}, found {found}"));
    match (unclosed, help) {
        // What is open is not to blame for a mistake that we can name.
        (_, Some(help)) => error.help(help),
        (Some(opening), None) => error.also(opening, "this is still open"),
        (None, None) => error,
    }
}

/// What could come after the tokens `before`, and the token that this would close.
fn expectation(before: &[(Token, Span)]) -> (&'static str, Option<Span>) {
    let mut opened = Vec::new();
    for &(token, span) in before {
        if matches!(
            token,
            Token::Close | Token::In | Token::Then | Token::Else | Token::Slash | Token::CloseBrace
        ) {
            opened.pop();
        }
        if matches!(
            token,
            Token::Open | Token::Let | Token::If | Token::Then | Token::OpenBrace | Token::Slash
        ) {
            opened.push((token, span));
        }
    }
    let before_names =
        before.iter().rev().map(|&(token, _)| token).find(|&token| token != Token::Name);
    let last = before.last().map(|&(token, _)| token);
    match (last, before_names, opened.last()) {
        (Some(Token::Lambda | Token::Let | Token::Semicolon | Token::Slash), ..) => {
            ("a name", None)
        }
        (_, Some(Token::Lambda), _) => ("`.` or `->` after the names", None),
        (_, Some(Token::Let | Token::Semicolon), _) => ("`=`", None),
        _ if !last.is_some_and(Token::ends_operand) => ("a term", None),
        (.., None) => ("the end of the term", None),
        (.., Some(&(opener, span))) => {
            let closer = match opener {
                Token::Open => "`)`",
                Token::If => "`then`",
                Token::Then => "`else`",
                Token::OpenBrace => "`/`",
                Token::Slash => "`}`",
                _ => "`;` or `in`",
            };
            (closer, Some(span))
        }
    }
}

fn advice(source: &Source, tokens: &[(Token, Span)], position: usize) -> Option<&'static str> {
    let text = |at: usize| tokens.get(at).map_or(&b""[..], |&(_, span)| source.bytes(span));
    let (token, span) = *tokens.get(position)?;
    let last = position.checked_sub(1).map(|at| tokens[at].0);
    let names =
        tokens[..position].iter().rev().take_while(|(token, _)| *token == Token::Name).count();
    let is_among_binders = position > names && tokens[position - names - 1].0 == Token::Lambda;
    let has_word_lambda = (position - names..position).any(|at| text(at) == b"lambda");
    Some(match (token, source.excerpt(span, 40).as_str()) {
        (_, ":") if position == 0 => "commands such as `:set` work only at the interactive prompt",
        (_, ":") if position == 2 && matches!(text(0), b"eval" | b"conf") => {
            "to check a file of chains, use `oatc lambda --check FILE`"
        }
        (_, ":") if has_word_lambda => r"write `\x. e` for `lambda x: e`",
        (_, ":") if is_among_binders => r"terms have no types here, so write `\x. e`",
        (_, ",") if is_among_binders => r"write `\x y. e`, with no commas",
        (_, ",") => "write `f a b` to give `f` two arguments",
        (Token::Dot | Token::Integer | Token::Lambda, _)
            if last == Some(Token::Lambda)
                && !(text(position - 1) == b"\\" && text(position) == b"\\") =>
        {
            "to read terms in de Bruijn form, add `--read=de-bruijn`"
        }
        (Token::Lambda, _) if last == Some(Token::Lambda) => {
            "a function starts with just one backslash"
        }
        (Token::Dot, _) if names > 0 => r"a function starts with `\` or `λ`, as in `\x. x`",
        (Token::Minus, _) if !last.is_some_and(Token::ends_operand) => {
            "a sign goes right before its digits; to negate anything else, write `0 - x`"
        }
        (Token::Equals | Token::Compares, _)
            if last.is_some_and(Token::ends_operand) && !is_among_binders =>
        {
            "to compare the result of a comparison, put that in parentheses"
        }
        (Token::In, _) if !tokens[..position].iter().any(|(token, _)| *token == Token::Let) => {
            "this has no `let`; the bindings of one `let` need a `;` between them"
        }
        (Token::Slash, _) if text(position + 1) == b"/" => "a comment starts with `--` or `#`",
        (Token::Times, _) if last == Some(Token::Open) => "a comment starts with `--` or `#`",
        (Token::Slash | Token::Stray, "/" | "%" | "<" | ">" | "!" | "&" | "|" | "^") => {
            "the operators are `+`, `-`, `*` and `=`"
        }
        (_, "[" | "]") => {
            "group with `(` and `)`; a substitution of `v` for `x` is written `e{v/x}`"
        }
        (_, "$" | "~") => "leave out the LaTeX around the term",
        (_, "#") => "a comment needs a space before its `#`",
        _ => return None,
    })
}
