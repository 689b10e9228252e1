//! Finishes the advice for a mistake whose cure depends on a type, such as a bare `null`. Such a
//! *blank* has the unknown type. Each time a rule wants some type of it, that is a clue.

use super::Wanted;
use crate::base::diagnostic::{Blank, Diagnostic, set_apart};
use crate::base::source::{Span, to_text};
use crate::compiler::syntax::literal;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::Checker;
use crate::compiler::typing::tree::{ExprId, ExprKind};
use crate::compiler::typing::types::Type;

pub struct Clue {
    wanted: Type,
    /// Why no null can stand there, whatever its type.
    objection: Option<String>,
}

/// Why a type is wanted of a value.
#[derive(Clone, Copy)]
pub enum Use {
    Fitting(Wanted),
    /// It is compared with this.
    Beside(ExprId),
    Other,
}

impl Checker<'_> {
    /// Notes a clue, if `value` is a blank or a variable that starts as one.
    #[inline]
    pub(in crate::compiler::typing) fn note_use(&mut self, value: ExprId, wanted: Type, how: Use) {
        if self.type_of(value) == Type::UNKNOWN {
            self.note_use_of_unknown(value, wanted, how);
        }
    }

    #[cold]
    fn note_use_of_unknown(&mut self, value: ExprId, wanted: Type, how: Use) {
        let (blank, objection) = match self.program[value].kind {
            _ if !self.is_worth_detail() => return,
            ExprKind::Local(slot) => (self.locals.declared[slot].initial.unwrap_or(value), None),
            ExprKind::Global(global) => (self.program[global].value, None),
            _ => (value, self.objection(wanted, how)),
        };
        self.add_clue(self.span(blank), Clue { wanted, objection });
    }

    /// Notes the clues of an operator that takes the type `wanted`. In other languages `+` and `*` take
    /// strings too, so there only the other operand can tell.
    pub(in crate::compiler::typing) fn note_operands(
        &mut self,
        op: BinaryOp,
        [left, right]: [ExprId; 2],
        wanted: Type,
    ) {
        for (one, other) in [(left, right), (right, left)] {
            let clue = match (op, self.type_of(other)) {
                (_, Type::STRING) => Type::STRING,
                (BinaryOp::Multiply, _) | (BinaryOp::Add, Type::UNKNOWN) => continue,
                _ => wanted,
            };
            self.note_use(one, clue, Use::Other);
        }
    }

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
            *error = error.clone().edit(end, format!(" = {inner} null; {name}")).guessed(false);
        }
    }

    /// `span` is where an `if?` should have its type.
    pub(in crate::compiler::typing) fn note_tested(&mut self, span: Span, wanted: Type) {
        self.add_clue(span, Clue { wanted, objection: None });
    }

    fn add_clue(&mut self, span: Span, clue: Clue) {
        if clue.wanted != Type::UNKNOWN {
            self.clues.entry(span).or_default().push(clue);
        }
    }

    fn objection(&self, wanted: Type, how: Use) -> Option<String> {
        if self.is_v1() || self.program.types.non_null(wanted).is_some() {
            return None;
        }
        match how {
            Use::Fitting(origin) => self.allow_null(wanted, origin),
            Use::Beside(other) => {
                let cure = self.allow_null(wanted, Wanted::Target(other));
                Some(
                    [self.needs_no_test(other)]
                        .into_iter()
                        .chain(cure)
                        .collect::<Vec<_>>()
                        .join("; or "),
                )
            }
            Use::Other => None,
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
            (Blank::Null, Some(objection)) => advised(objection.clone())
                .note(format!("this would be `{ty} null`, but a `{ty}` may not be null"))
                .edit(span, set_apart(self.source, span, &format!("{whole} null")))
                .guessed(true),
            (Blank::Null, None) => replaced(format!("write `{ty} null`"), &format!("{whole} null")),
            (Blank::Character(code), _) if wanted == Type::INT => {
                replaced(format!("write its code, `{code}`"), &code.to_string())
            }
            (Blank::Character(code), _) if wanted == Type::STRING => {
                let string = literal::of_byte(code);
                replaced(format!("write the string `{string}`"), &string)
            }
            (Blank::Character(_), _) => error,
            (Blank::Type, _) => self.with_tested_type(advised(String::new()), &ty, &whole),
            (Blank::Elements, _) => self.with_elements(error, types.element(wanted), is_guess),
        }
    }

    /// The error is at the word that stands for the type, or else at the variable's name.
    fn with_tested_type(&self, mut error: Diagnostic, shown: &str, whole: &str) -> Diagnostic {
        let span = error.span();
        let lacks_word =
            self.source.text()[span.end as usize..].trim_ascii_start().starts_with(b"=");
        let word = self.source.excerpt(span, 40);
        let (help, replacement) = match lacks_word {
            true => (
                format!("write `{shown} {word}`"),
                format!("{whole} {}", to_text(self.source.bytes(span))),
            ),
            false => (format!("write `{shown}` in the place of `{word}`"), whole.to_owned()),
        };
        error.helps = vec![help + ": that is the value's type, without its `?`"];
        error.edit(span, replacement)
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
