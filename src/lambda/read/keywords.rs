//! Decides what the tokens are that mean different things in different places. Words such as `then`
//! and `lambda` are not reserved, so they stay names wherever the user has made them names.

use super::layout::Item;
use super::lexer::{Token, Variables};
use crate::base::source::{Source, Span};

type Tokens = Vec<(Token, Span)>;

/// `defines_keyword` says whether `then` or `else` is a definition.
pub fn settle(source: &Source, item: &Item, variables: Variables, defines_keyword: bool) -> Tokens {
    let mut tokens = with_plain_lambdas(source, &item.tokens);
    if variables == Variables::DeBruijn {
        tokens = with_indices(source, &tokens);
    }
    mark_conditionals(source, &mut tokens, defines_keyword);
    tokens
}

/// For each position, whether only names and lambdas come between it and the next dot.
fn leads_to_dot(tokens: &[(Token, Span)]) -> Vec<bool> {
    let mut leads = vec![false; tokens.len() + 1];
    for (at, &(token, _)) in tokens.iter().enumerate().rev() {
        leads[at] = match token {
            Token::Dot => true,
            Token::Name => leads[at + 1],
            Token::Lambda => leads[at + 1] && tokens[at + 1].0 == Token::Name,
            _ => false,
        };
    }
    leads
}

/// Turns `\lambda x.` and `lambda x.` into `\x.`, `\x\y.` into `\x y.`, and `let rec f` into `let f`.
/// A warning will say that `f` cannot call itself.
fn with_plain_lambdas(source: &Source, tokens: &[(Token, Span)]) -> Tokens {
    let leads_to_dot = leads_to_dot(tokens);
    let is_word = |at: usize, word: &[u8]| source.bytes(tokens[at].1) == word;
    let is_name = |at: usize| tokens.get(at).is_some_and(|&(token, _)| token == Token::Name);
    let starts_binders = |at: usize| is_name(at) && leads_to_dot[at];
    let is_latex =
        |at: usize| at > 0 && is_word(at - 1, b"\\") && tokens[at - 1].1.end == tokens[at].1.start;
    let uses_lambda_as_name =
        (0..tokens.len()).any(|at| is_word(at, b"lambda") && !starts_binders(at + 1));
    let mut plain = Tokens::new();
    let mut is_among_binders = false;
    for (at, &(token, span)) in tokens.iter().enumerate() {
        let token = match (token, source.bytes(span)) {
            (_, b"lambda") if starts_binders(at + 1) && !is_among_binders => Token::Lambda,
            (_, b"lambda") if is_latex(at) && !uses_lambda_as_name => continue,
            (Token::Lambda, _) if is_among_binders && is_name(at - 1) && starts_binders(at + 1) => {
                continue;
            }
            (_, b"rec") if at > 0 && tokens[at - 1].0 == Token::Let && is_name(at + 1) => continue,
            _ => token,
        };
        is_among_binders = token == Token::Lambda || is_among_binders && token == Token::Name;
        plain.push((token, span));
    }
    plain
}

/// In de Bruijn form, plain digits are a variable, and a lambda needs neither a name nor a dot.
fn with_indices(source: &Source, tokens: &[(Token, Span)]) -> Tokens {
    let leads_to_dot = leads_to_dot(tokens);
    let mut changed = Tokens::new();
    for (at, &(token, span)) in tokens.iter().enumerate() {
        let token = match token {
            Token::Integer if source.bytes(span)[0].is_ascii_digit() => Token::Index,
            Token::Lambda if !leads_to_dot[at] => Token::Nameless,
            Token::Dot if at > 0 && tokens[at - 1].0 == Token::Lambda => continue,
            _ => token,
        };
        changed.push((token, span));
    }
    changed
}

/// The inside of a pair of brackets, or one binding of a `let`. A binder's scope ends with its group.
#[derive(Default)]
struct Group {
    /// Whether `then` or `else` is a variable here.
    binds_keyword: bool,
    /// Whether it will be one after this binding.
    defines_keyword: bool,
    is_binding: bool,
    /// The position of each `if` that has no `else` yet, and of its `then`.
    unfinished: Vec<(usize, Option<usize>)>,
}

/// Makes keywords of each `if`, `then` and `else` that come in that order in one group, with
/// something after each. Any other `if` is a name, as it is in the prelude.
fn mark_conditionals(source: &Source, tokens: &mut Tokens, defines_keyword: bool) {
    let mut outer = Vec::new();
    let mut group = Group { binds_keyword: defines_keyword, ..Group::default() };
    let mut is_among_binders = false;
    let mut is_in_header = false;
    for at in 0..tokens.len() {
        let (token, span) = tokens[at];
        let is_followed = tokens.get(at + 1).is_some_and(|&(next, _)| next != Token::Close);
        match (token, source.bytes(span)) {
            (Token::Open | Token::OpenBrace | Token::Let, _) => {
                let inner = Group {
                    binds_keyword: group.binds_keyword,
                    is_binding: token == Token::Let,
                    ..Group::default()
                };
                outer.push(std::mem::replace(&mut group, inner));
            }
            (Token::Close | Token::CloseBrace, _) => group = outer.pop().unwrap_or_default(),
            (Token::Semicolon | Token::In, _) if group.is_binding => {
                let mut around = outer.pop().unwrap_or_default();
                around.binds_keyword |= group.defines_keyword;
                group = Group {
                    binds_keyword: around.binds_keyword,
                    is_binding: true,
                    ..Group::default()
                };
                if token == Token::In { group = around } else { outer.push(around) }
            }
            (_, b"then" | b"else") if is_among_binders => group.binds_keyword = true,
            (_, b"then" | b"else") if is_in_header => {
                // The first name is the one defined, and the others are its parameters.
                if tokens[at - 1].0 == Token::Name {
                    group.binds_keyword = true
                } else {
                    group.defines_keyword = true
                }
            }
            _ if is_among_binders || is_in_header || !is_followed => {}
            (_, b"if") => group.unfinished.push((at, None)),
            _ if group.binds_keyword => {}
            (_, b"then") => {
                if let Some((_, then @ None)) =
                    group.unfinished.last_mut().filter(|(start, _)| start + 1 < at)
                {
                    *then = Some(at);
                }
            }
            (_, b"else") => {
                while group.unfinished.pop_if(|(_, then)| then.is_none()).is_some() {}
                if let Some((start, Some(then))) = group.unfinished.pop()
                    && then + 1 < at
                {
                    tokens[start].0 = Token::If;
                    tokens[then].0 = Token::Then;
                    tokens[at].0 = Token::Else;
                }
            }
            _ => {}
        }
        is_among_binders = token == Token::Lambda || is_among_binders && token == Token::Name;
        is_in_header =
            matches!(token, Token::Let | Token::Semicolon) || is_in_header && token == Token::Name;
    }
}
