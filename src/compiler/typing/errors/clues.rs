//! Collects what the rules want of a *blank*: a mistake whose cure depends on a type, such as a bare
//! `null`. A blank has the unknown type. Each time a rule wants some type of it, that is a clue.

use super::Wanted;
use crate::base::source::Span;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::Checker;
use crate::compiler::typing::tree::{ExprId, ExprKind};
use crate::compiler::typing::types::Type;

/// Only the first few errors are shown, so the clues for later blanks would go unread.
const MAX_BLANKS: usize = 2000;

pub struct Clue {
    pub wanted: Type,
    /// Why no null can stand there, whatever its type.
    pub objection: Option<String>,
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

    /// `span` is where an `if?` should have its type.
    pub(in crate::compiler::typing) fn note_tested(&mut self, span: Span, wanted: Type) {
        self.add_clue(span, Clue { wanted, objection: None });
    }

    fn add_clue(&mut self, span: Span, clue: Clue) {
        let has_room = self.clues.len() < MAX_BLANKS || self.clues.contains_key(&span);
        if has_room && clue.wanted != Type::UNKNOWN {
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
                let (advice, cure) =
                    (self.needs_no_test(other), self.allow_null(wanted, Wanted::Target(other)));
                Some(cure.map_or(advice.clone(), |cure| format!("{advice}; or {cure}")))
            }
            Use::Other => None,
        }
    }
}
