//! Collects the names that a file seems to declare, from its tokens alone. They tell `p->x` from
//! `x -> x`, and say what a misspelt name may have meant.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::base::diagnostic::suggest;
use crate::base::source::Source;
use crate::compiler::builtin::Builtin;
use crate::compiler::syntax::layout::is_line_break;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::*;

pub struct Vocabulary<'a> {
    pub structs: BTreeSet<&'a str>,
    pub fields: BTreeSet<&'a str>,
    pub functions: BTreeSet<&'a str>,
    pub variables: BTreeSet<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Declared {
    Struct,
    Function,
    Field,
    /// A local, a parameter or a global.
    Variable,
}

impl<'a> Vocabulary<'a> {
    pub fn of(source: &'a Source, tokens: &[Lexeme], declarations: &[(usize, Declared)]) -> Self {
        let of_kind = |wanted: Declared| {
            let found = declarations.iter().filter(|&&(_, declared)| declared == wanted);
            // Most names are declared many times, and hashing drops the repeats faster than sorting.
            let distinct: FxHashSet<&[u8]> =
                found.map(|&(index, _)| source.bytes(tokens[index].span)).collect();
            distinct.into_iter().flat_map(std::str::from_utf8).collect::<BTreeSet<_>>()
        };
        let mut functions = of_kind(Declared::Function);
        functions.extend(Builtin::ALL.map(Builtin::name));
        Self {
            structs: of_kind(Declared::Struct),
            fields: of_kind(Declared::Field),
            functions,
            variables: of_kind(Declared::Variable),
        }
    }

    pub fn values(&self) -> impl Iterator<Item = &'a str> {
        self.variables.iter().chain(&self.functions).copied()
    }

    pub fn has_value(&self, name: &str) -> bool {
        self.variables.contains(name) || self.functions.contains(name)
    }
}

/// The text of a name.
pub fn word(source: &Source, name: Lexeme) -> &str {
    std::str::from_utf8(source.bytes(name.span)).unwrap_or_default()
}

/// The places of the names that are being declared, and what each is declared to be.
pub fn declarations(source: &Source, tokens: &[Lexeme]) -> Vec<(usize, Declared)> {
    let mut found = Vec::new();
    let mut in_struct = false;
    for (index, lexeme) in tokens.iter().enumerate() {
        in_struct = lexeme.token == Struct || (in_struct && lexeme.token != CloseBrace);
        if matches!(lexeme.token, Name | StructName)
            && let Some(declared) = declared_at(source, tokens, index)
        {
            let is_field = in_struct && declared == Declared::Variable;
            found.push((index, if is_field { Declared::Field } else { declared }));
        }
    }
    found
}

/// What the name at `index` is declared to be, if it is in a declaring place.
fn declared_at(source: &Source, tokens: &[Lexeme], index: usize) -> Option<Declared> {
    let &[previous, name, next] = tokens.get(index.checked_sub(1)?..index + 2)? else {
        return None;
    };
    let after_brackets = previous.token == CloseBracket
        && index.checked_sub(2).is_some_and(|open| tokens[open].token == OpenBracket);
    let after_type = previous.token.starts_type() || previous.token == Question || after_brackets;
    let declared = match (previous.token, next.token) {
        (Struct, OpenBrace) => Declared::Struct,
        (Var | Global, Assign) => Declared::Variable,
        (_, OpenParen) if after_type => Declared::Function,
        (_, Assign | Comma | Semicolon | CloseParen | CloseBrace) if after_type => {
            Declared::Variable
        }
        _ => return None,
    };
    // `Point NULL` looks like a declaration, but is a value.
    let is_null = matches!(source.bytes(name.span), [b'n' | b'N', ..])
        && suggest::nearest(word(source, name), ["null"]).is_some();
    (!is_null && !is_line_break(source, previous, name)).then_some(declared)
}
