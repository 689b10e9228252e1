//! Reports a name that is declared in the wrong letter case, as in `global LIMIT = 9;`. Its tokens
//! are then read as its author meant them, so that its uses are not errors too.

use rustc_hash::FxHashSet;

use super::vocabulary::{Declared, Vocabulary, word};
use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::source::{Source, Span, shorten};
use crate::compiler::syntax::doubts::Doubt;
use crate::compiler::syntax::layout::is_line_break;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::{self, *};

/// Gives a doubt for each such declaration, because a use may have the right case.
pub fn mend(
    source: &Source,
    vocabulary: &Vocabulary,
    declarations: &[(usize, Declared)],
    tokens: &mut [Lexeme],
    diagnostics: &mut Diagnostics,
) -> Vec<Doubt> {
    let mut misnamed = FxHashSet::default();
    let mut doubts = Vec::new();
    for &(index, declared) in declarations {
        let lexeme = tokens[index];
        let name = || word(source, lexeme);
        diagnostics.push(match (declared, lexeme.token) {
            (Declared::Struct, Name) => needs_upper_case(name(), lexeme.span),
            (Declared::Function | Declared::Field | Declared::Variable, StructName)
                if !vocabulary.structs.contains(name()) =>
            {
                needs_lower_case(name(), lexeme.span)
            }
            _ => continue,
        });
        misnamed.insert(name());
        doubts.push(Doubt { span: lexeme.span, hides_a_name: false });
    }
    if misnamed.is_empty() {
        return doubts;
    }
    for index in 0..tokens.len() {
        let token = tokens[index].token;
        if matches!(token, Name | StructName) && misnamed.contains(word(source, tokens[index])) {
            let is_type = stands_as_type(source, tokens, index);
            tokens[index].token = if is_type { StructName } else { Name };
        }
    }
    doubts
}

/// A variable may have the name of its type, as in `point point`, so each place is looked at.
fn stands_as_type(source: &Source, tokens: &[Lexeme], index: usize) -> bool {
    let token = |at: usize| tokens.get(at).map_or(End, |lexeme| lexeme.token);
    matches!(token(index.wrapping_sub(1)), Struct | New)
        || match (token(index + 1), token(index + 2)) {
            (Name, _) => !is_line_break(source, tokens[index], tokens[index + 1]),
            (Question | Null, _) | (OpenBracket, CloseBracket) => true,
            _ => false,
        }
}

pub fn needs_lower_case(name: &str, span: Span) -> Diagnostic {
    let name = shorten(name, 40);
    let better = match name == name.to_uppercase() {
        true => name.to_lowercase(),
        false => name[..1].to_lowercase() + &name[1..],
    };
    let is_free = !Token::RESERVED_WORDS.iter().any(|&(reserved, _)| reserved == better);
    Diagnostic::new(Code::BadName, span, format!("`{name}` must start with a lower-case letter"))
        .note("only the name of a struct starts with an upper-case letter")
        .maybe_help(is_free.then(|| format!("call it `{better}`")))
}

pub fn needs_upper_case(name: &str, span: Span) -> Diagnostic {
    let name = shorten(name, 40);
    let message = "the name of a struct must start with an upper-case letter";
    Diagnostic::new(Code::BadName, span, message).help(format!(
        "call it `{}{}`",
        name[..1].to_uppercase(),
        &name[1..]
    ))
}
