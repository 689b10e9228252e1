//! Parses a file of chains, and words its syntax errors.

use lalrpop_util::ParseError;

use super::lexer::Token;
use super::operator::Operator;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Source, Span};
use crate::lambda::read::tree::{SyntaxId, Tree};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    grammar,
    "/chains.rs"
);

pub enum Item {
    Let(Let),
    Chain(Chain),
}

#[derive(Clone, Copy)]
pub struct Written {
    pub syntax: SyntaxId,
    pub span: Span,
}

pub struct Let {
    pub name: Span,
    pub body: Written,
}

pub struct Chain {
    /// An `eval` must end in a normal form, and a `conf` need not.
    pub must_finish: bool,
    pub name: Span,
    pub first: Written,
    pub steps: Vec<Step>,
}

pub struct Step {
    pub operator: Operator,
    /// Where the operator is.
    pub span: Span,
    pub result: Written,
}

pub fn parse(
    source: &Source,
    tokens: &[(Token, Span)],
) -> Result<(Tree, Vec<Item>), Box<Diagnostic>> {
    let mut tree = Tree::default();
    let located = tokens.iter().map(|&(token, span)| (span.start, token, span.end));
    match grammar::FileParser::new().parse(&mut tree, located) {
        Ok(items) => Ok((tree, items)),
        Err(ParseError::UnrecognizedToken { token: (start, ..), .. }) => {
            let position = tokens.partition_point(|(_, span)| span.start < start);
            Err(Box::new(misplaced(source, &tokens[..position], Some(tokens[position]))))
        }
        Err(_) => Err(Box::new(misplaced(source, tokens, None))),
    }
}

/// The error for what is `found` after the tokens `before`. `None` is the end of the file.
fn misplaced(
    source: &Source,
    before: &[(Token, Span)],
    found: Option<(Token, Span)>,
) -> Diagnostic {
    let error = |span, message: String| Diagnostic::new(Code::NotChains, span, message);
    let (expected, unclosed) = expectation(before);
    let error = match found {
        Some((Token::UnclosedComment, span)) => {
            return error(
                Span::new(span.start, span.start + 2),
                "this comment has no `-}`".to_owned(),
            );
        }
        Some((Token::UnknownOperator, span)) => {
            let error = error(span, format!("there is no operator {}", source.quoted(span)));
            return error.note(format!("the operators are {}", Operator::listing()));
        }
        Some((_, span)) => {
            error(span, format!("expected {expected}, found {}", source.quoted(span)))
        }
        None => {
            let end = before.last().map_or(0, |(_, span)| span.end);
            error(Span::at(end), format!("expected {expected}, found the end"))
        }
    };
    match (found.and_then(|found| advice(source, before, found)), unclosed) {
        (Some(help), _) => error.help(help),
        (None, Some(opening)) => error.also(opening, "this is still open"),
        (None, None) => error,
    }
}

/// What could come after the tokens `before`, and the `(` that this would close.
fn expectation(before: &[(Token, Span)]) -> (&'static str, Option<Span>) {
    let mut opened = Vec::new();
    let mut is_in_chain = false;
    for &(token, span) in before {
        match token {
            Token::Open => opened.push(span),
            Token::Close => _ = opened.pop(),
            Token::Let | Token::Eval | Token::Conf => is_in_chain = token != Token::Let,
            _ => {}
        }
    }
    let mut backwards = before.iter().rev().map(|&(token, _)| token);
    let expected = match (backwards.clone().next(), backwards.find(|&token| token != Token::Name)) {
        (None, _) => "`let`, `eval` or `conf`",
        (Some(Token::Let | Token::Eval | Token::Conf | Token::Lambda), _) => "a name",
        (_, Some(Token::Let)) => "`=`",
        (_, Some(Token::Eval | Token::Conf)) => "`:`",
        (_, Some(Token::Lambda)) => "`->`",
        (Some(Token::Name | Token::Close), _) if !opened.is_empty() => {
            return ("`)`", opened.pop());
        }
        (Some(Token::Name | Token::Close), _) if is_in_chain => {
            "an operator, or the end of the chain"
        }
        (Some(Token::Name | Token::Close), _) => "the end of the definition",
        _ => "a term",
    };
    (expected, None)
}

fn advice(
    source: &Source,
    before: &[(Token, Span)],
    (token, span): (Token, Span),
) -> Option<&'static str> {
    let names = before.iter().rev().take_while(|(token, _)| *token == Token::Name).count();
    let before_names = before.iter().rev().nth(names).map(|&(token, _)| token);
    let follows_term = matches!(before.last(), Some((Token::Name | Token::Close, _)));
    Some(match (token, source.bytes(span), before_names) {
        (Token::Lambda, _, Some(Token::Lambda)) => r"write `\x y -> e`, with one backslash",
        (Token::Lambda, ..) if follows_term => "a lambda that is an argument needs parentheses",
        (Token::Arrow, ..) | (_, b".", _) => r"a function is written `\x -> e`",
        (Token::Name, _, Some(Token::Let)) => {
            r"a definition has no parameters, so write `let f = \x -> e`"
        }
        (Token::Name, _, Some(Token::Eval | Token::Conf)) | (Token::Colon, ..) => {
            "a chain starts with `eval NAME :` or `conf NAME :`"
        }
        (Token::Equals, ..) if follows_term => {
            "a definition starts with `let`, and an operator such as `=b>` has no spaces in it"
        }
        (Token::Let | Token::Eval | Token::Conf, _, Some(Token::Lambda)) => {
            "`let`, `eval` and `conf` are reserved"
        }
        (Token::Stray, [b'0'..=b'9' | b'_'], _) => {
            "a name starts with a letter, and there are no numbers here"
        }
        _ => return None,
    })
}
