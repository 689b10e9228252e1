//! Explains a word that is nearly a keyword or a declared name, such as `whlie`, `Return` or
//! `point` for `Point`. A word is suggested only if the statement parses with it.

use super::site::Site;
use super::trial::{MAX_TOKENS, first_stop};
use super::{Finding, Repair};
use crate::base::diagnostic::{Code, Diagnostic, suggest};
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::{self, *};

/// Other languages' words, which have better messages than that they are misspelt.
const FOREIGN_WORDS: [&str; 7] = ["val", "unit", "in", "not", "of", "True", "False"];

pub fn diagnose(site: &Site) -> Option<Finding> {
    if !site.is_careful || site.statement().len() > MAX_TOKENS {
        return None;
    }
    let suspects = [0, -1, -2, -3, site.first()].into_iter().filter(|&at| at >= site.first());
    let mut suspects = suspects.filter(|&at| matches!(site.token(at), Name | StructName));
    suspects.find_map(|at| misspelt(site, at))
}

fn misspelt(site: &Site, at: isize) -> Option<Finding> {
    let word = site.text(at);
    let known = site.vocabulary;
    let is_declared = known.has_value(&word) || known.structs.contains(word.as_str());
    if is_declared || FOREIGN_WORDS.contains(&word.as_str()) {
        return None;
    }
    let is_likely = |&(keyword, token): &(&str, Token)| {
        suggest::nearest(&word, [keyword]).is_some() && parses_with(site, at, token)
    };
    let keywords = Token::RESERVED_WORDS.into_iter().filter(is_likely).map(|(text, _)| text);
    let names: Vec<&str> = match (site.token(at), site.token(at - 1)) {
        (Name, _) => known.structs.iter().copied().collect(),
        (_, Dot) => known.fields.iter().copied().collect(),
        _ => known.values().chain(known.fields.iter().copied()).collect(),
    };
    let other_case = if site.token(at) == Name { StructName } else { Name };
    let names = if parses_with(site, at, other_case) { names } else { Vec::new() };

    let meant = suggest::nearest(&word, names.into_iter().chain(keywords))?;
    let keyword = Token::RESERVED_WORDS.into_iter().find(|&(text, _)| text == meant);
    let (code, message) = match (keyword, other_case) {
        (Some(_), _) => (Code::UnexpectedToken, format!("`{word}` is not a keyword")),
        (None, StructName) => (Code::MalformedType, format!("`{word}` is not a type")),
        (None, _) => (Code::BadName, format!("`{word}` must start with a lower-case letter")),
    };
    let error =
        Diagnostic::new(code, site.span(at), message).help(format!("did you mean `{meant}`?"));
    match keyword {
        Some((_, token)) => error.edit(site.span(at), meant).repaired(Repair::ReadAs(at, token)),
        None => error.repaired(Repair::Guess(at, other_case)),
    }
}

/// Whether the statement parses if `token` stands at the offset `at`.
fn parses_with(site: &Site, at: isize, token: Token) -> bool {
    let Some(stop) = first_stop(site.after) else { return false };
    let tokens = (site.first()..=stop as isize).map(|offset| match site.at(offset) {
        Lexeme { span, .. } if offset == at => Lexeme { token, span },
        lexeme => lexeme,
    });
    let follows_block = site.at(site.first() - 1).token == CloseBrace;
    let is_stray_else = token == Else && at == site.first() && !follows_block;
    !is_stray_else && site.trial().passes(&tokens.collect::<Vec<_>>())
}
