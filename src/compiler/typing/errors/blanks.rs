//! Finishes the advice and the fix for a [`Blank`], from the [clues](super::clues) to its type.

use super::Clue;
use crate::base::diagnostic::{Blank, Diagnostic, set_apart};
use crate::base::source::{Span, to_text};
use crate::compiler::syntax::literal;
use crate::compiler::typing::Checker;
use crate::compiler::typing::tree::ExprId;
use crate::compiler::typing::types::Type;

impl Checker<'_> {
    /// Finishes the fix for `T name = value;`, where `T` is `written` there and is the type `ty`.
    pub(in crate::compiler::typing) fn fix_typed_local(
        &mut self,
        written: Span,
        ty: Type,
        name: Span,
        value: ExprId,
    ) {
        let (types, found) = (&self.program.types, self.type_of(value));
        let start =
            types.non_null(ty).filter(|_| found != Type::UNKNOWN && types.is_subtype(found, ty));
        let start = start.map(|inner| self.program.show(inner));
        // In `Node? n = f(n);`, the second `n` would come to mean the new variable.
        let is_reused =
            self.source.words(self.span(value)).any(|word| word == self.source.bytes(name));
        let Some(error) =
            self.diagnostics.error_at(written).filter(|error| !error.edits.is_empty())
        else {
            return;
        };
        if found == ty && ty != Type::UNKNOWN {
            error.is_guess = false;
        } else if let Some(inner) = start {
            let (name, end) = (to_text(self.source.bytes(name)), Span::at(name.end));
            error.helps = vec![format!(
                "for a variable that may be null, start with `var {name} = {inner} null;` and then assign it"
            )];
            *error = error.clone().edit(end, format!(" = {inner} null; {name}")).guessed(is_reused);
        }
    }

    pub(in crate::compiler::typing) fn fill_blanks(&mut self) {
        if self.clues.is_empty() {
            return;
        }
        let mut diagnostics = std::mem::take(self.diagnostics);
        for error in diagnostics.first_errors() {
            if let (Some(blank), Some(clues)) = (error.blank, self.clues.get(&error.span())) {
                *error = self.filled(error.clone(), blank, clues);
            }
        }
        *self.diagnostics = diagnostics;
    }

    /// The first clue gives the fix. That is certain if all the others agree.
    fn filled(&self, error: Diagnostic, blank: Blank, clues: &[Clue]) -> Diagnostic {
        let types = &self.program.types;
        let plain = |clue: &Clue| types.non_null(clue.wanted).unwrap_or(clue.wanted);
        let (wanted, span) = (plain(&clues[0]), error.span());
        let is_guess = clues.iter().any(|clue| plain(clue) != wanted);
        let (ty, whole) = (self.show(wanted), self.program.show(wanted));
        let advised = |help: String| {
            let mut error = error.clone().with_edits(Vec::new()).guessed(is_guess);
            error.helps = vec![help];
            error
        };
        let replaced =
            |help, words: &str| advised(help).edit(span, set_apart(self.source, span, words));
        match (blank, &clues[0].objection) {
            (Blank::Null, _) if !wanted.is_reference() => {
                advised(format!("this must be of the type `{ty}`, which has no null"))
            }
            (Blank::Null, Some(objection)) => replaced(objection.clone(), &format!("{whole} null"))
                .note(format!("this would be `{ty} null`, but a `{ty}` may not be null"))
                .guessed(true),
            (Blank::Null, None) => replaced(format!("write `{ty} null`"), &format!("{whole} null")),
            (Blank::Character(code), _) if wanted == Type::INT => {
                replaced(format!("write its code, `{code}`"), &code.to_string())
            }
            (Blank::Character(code), _) if wanted == Type::STRING => {
                let string = literal::quote(&[code]);
                replaced(format!("write the string `{string}`"), &string)
            }
            (Blank::Character(_), _) => error,
            (Blank::Type, _) => {
                let (help, replacement) = self.tested_type(span, &ty, &whole);
                advised(help + ": that is the value's type, without its `?`")
                    .edit(span, replacement)
            }
            (Blank::Elements, _) => self.with_elements(error, types.element(wanted), is_guess),
        }
    }

    /// The advice for an `if?`, and what to put at `span`. That is the word that stands for the type, or
    /// else the variable's name.
    fn tested_type(&self, span: Span, shown: &str, whole: &str) -> (String, String) {
        let lacks_word = self.source.after(span).starts_with(b"=");
        let word = self.source.excerpt(span, 40);
        match lacks_word {
            true => (
                format!("write `{shown} {word}`"),
                format!("{whole} {}", to_text(self.source.bytes(span))),
            ),
            false => (format!("write `{shown}` in the place of `{word}`"), whole.to_owned()),
        }
    }

    /// Of the two cures for `new S[n]`, this keeps the one that gives the `wanted` elements.
    fn with_elements(&self, mut error: Diagnostic, wanted: Type, is_guess: bool) -> Diagnostic {
        let nullable = error.edits.first().map(|edit| edit.replacement.clone()).unwrap_or_default();
        let inner = self.program.types.non_null(wanted);
        let is_written = |ty: Type| self.show_before_suffix(ty) + "?" == nullable;
        if inner.is_some_and(is_written) {
            error.helps = vec![format!(
                "write `{nullable}` for the elements: a `{nullable}[]` is wanted here"
            )];
            return error.guessed(is_guess);
        }
        if is_written(wanted) {
            error.helps.truncate(1);
            error.edits.clear();
        }
        error
    }
}
