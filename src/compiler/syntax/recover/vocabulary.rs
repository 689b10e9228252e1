//! Collects the names that a file seems to declare, from its tokens alone. They tell `p->x` from
//! `x -> x`, and say what a misspelt name may have meant.

use std::collections::BTreeSet;

use crate::base::diagnostic::suggest;
use crate::base::source::Source;
use crate::compiler::builtin::Builtin;
use crate::compiler::syntax::layout::is_line_break;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::*;

#[derive(Default)]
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
    /// A variable, a parameter or a field.
    Value,
}

impl<'a> Vocabulary<'a> {
    pub fn of(source: &'a Source, tokens: &[Lexeme]) -> Self {
        let mut all = Self::default();
        all.functions.extend(Builtin::ALL.map(Builtin::name));
        let mut in_struct = false;
        for (index, lexeme) in tokens.iter().enumerate() {
            in_struct = lexeme.token == Struct || (in_struct && lexeme.token != CloseBrace);
            let names = match declared_at(source, tokens, index) {
                Some(Declared::Struct) => &mut all.structs,
                Some(Declared::Function) => &mut all.functions,
                Some(Declared::Value) if in_struct => &mut all.fields,
                Some(Declared::Value) => &mut all.variables,
                None => continue,
            };
            names.insert(word(source, *lexeme));
        }
        all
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

/// What the token at `index` is declared to be, if it is a name in a declaring place.
pub fn declared_at(source: &Source, tokens: &[Lexeme], index: usize) -> Option<Declared> {
    let &[previous, name, next] = tokens.get(index.checked_sub(1)?..index + 2)? else {
        return None;
    };
    if !matches!(name.token, Name | StructName) || is_line_break(source, previous, name) {
        return None;
    }
    // `Point NULL` looks like a declaration, but is a value.
    if suggest::nearest(word(source, name), ["null"]).is_some()
        && word(source, name).starts_with(['n', 'N'])
    {
        return None;
    }
    let after_brackets = previous.token == CloseBracket
        && index.checked_sub(2).is_some_and(|open| tokens[open].token == OpenBracket);
    let after_type = previous.token.starts_type() || previous.token == Question || after_brackets;
    match (previous.token, next.token) {
        (Struct, OpenBrace) => Some(Declared::Struct),
        (Var | Global, Assign) => Some(Declared::Value),
        (_, OpenParen) if after_type => Some(Declared::Function),
        (_, Assign | Comma | Semicolon | CloseParen | CloseBrace) if after_type => {
            Some(Declared::Value)
        }
        _ => None,
    }
}
