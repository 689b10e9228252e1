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
    Field,
    /// A local, a parameter or a global.
    Variable,
}

impl<'a> Vocabulary<'a> {
    pub fn of(source: &'a Source, tokens: &[Lexeme], declarations: &[(usize, Declared)]) -> Self {
        let mut all = Self::default();
        all.functions.extend(Builtin::ALL.map(Builtin::name));
        for &(index, declared) in declarations {
            let names = match declared {
                Declared::Struct => &mut all.structs,
                Declared::Function => &mut all.functions,
                Declared::Field => &mut all.fields,
                Declared::Variable => &mut all.variables,
            };
            names.insert(word(source, tokens[index]));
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
    let text = word(source, name);
    let is_null = text.starts_with(['n', 'N']) && suggest::nearest(text, ["null"]).is_some();
    (!is_null && !is_line_break(source, previous, name)).then_some(declared)
}
