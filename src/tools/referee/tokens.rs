//! Looks at a program of either language as a row of tokens, with no comments.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::base::source::{Source, Span};
use crate::compiler::builtin::Builtin;
use crate::compiler::ir::read::token as lite;
use crate::compiler::options::Edition;
use crate::compiler::syntax::lexer;
use crate::compiler::syntax::token::Token;
use crate::tools::test_file::Language;

/// Where each token is, and whether it is a name that the author could have chosen.
fn tokens(source: &Source) -> Vec<(Span, bool)> {
    let is_builtin =
        |span| Builtin::ALL.iter().any(|one| one.name().as_bytes() == source.bytes(span));
    match Language::of(Path::new(source.name())).unwrap_or_default() {
        Language::Oat => lexer::lex(source.text(), Edition::V2)
            .map(|one| {
                (
                    one.span,
                    matches!(one.token, Token::Name | Token::StructName) && !is_builtin(one.span),
                )
            })
            .collect(),
        Language::Lite => lite::lex(source.text())
            .into_iter()
            .map(|one| {
                (
                    one.span,
                    matches!(
                        one.token,
                        lite::Token::Local | lite::Token::Symbol | lite::Token::Label
                    ),
                )
            })
            .collect(),
    }
}

/// What is left of a program without its comments, its layout and its choice of names. A copy has the same.
pub fn essence(source: &Source) -> Vec<u8> {
    let (mut numbers, mut essence) = (FxHashMap::default(), Vec::new());
    for (span, is_name) in tokens(source) {
        let text = source.bytes(span);
        if is_name {
            // A label is defined as `then:`, and used as `%then`.
            let name = text.strip_prefix(b"%").or(text.strip_suffix(b":")).unwrap_or(text);
            let next = numbers.len();
            essence.extend(format!("#{}", numbers.entry(name).or_insert(next)).bytes());
        } else {
            essence.extend(text);
        }
        essence.push(b' ');
    }
    essence
}

/// The layout stays, but for the lines that the comments leave empty.
pub fn without_comments(source: &Source) -> Vec<u8> {
    let (mut text, mut end) = (Vec::new(), 0);
    for (span, _) in tokens(source) {
        let gap = source.bytes(Span::new(end, span.start));
        let lines: Vec<&[u8]> =
            gap.split(|&byte| byte == b'\n' || byte == b'\r' && !gap.contains(&b'\n')).collect();
        let indent = lines[lines.len() - 1].iter().take_while(|byte| b" \t".contains(byte));
        if !text.is_empty() {
            match &lines[..] {
                [only] if only.trim_ascii().is_empty() => text.extend(*only),
                [] | [_] => text.push(b' '),
                [_, between @ .., _] => {
                    text.extend(
                        between.iter().any(|line| line.trim_ascii().is_empty()).then_some(b'\n'),
                    );
                    text.push(b'\n');
                    text.extend(indent);
                }
            }
        }
        text.extend(source.bytes(span));
        end = span.end;
    }
    text.push(b'\n');
    text
}
