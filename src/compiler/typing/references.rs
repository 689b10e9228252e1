//! Records what each written name refers to, which the typed tree does not always say. Only an
//! editor asks for this table, so compiling does not make one.

use super::Checker;
use super::tree::{Expr, ExprId, ExprKind, FunctionId, GlobalId, Slot};
use super::types::StructId;
use crate::base::source::Span;
use crate::compiler::builtin::Builtin;
use crate::compiler::syntax::ast;

/// Something that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entity {
    Local(FunctionId, Slot),
    Global(GlobalId),
    Function(FunctionId),
    Builtin(Builtin),
    Struct(StructId),
    /// The field at this position in the struct.
    Field(StructId, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declaration,
    Read,
    Write,
}

/// One occurrence of a name.
#[derive(Clone, Copy)]
pub struct Reference {
    /// The name alone.
    pub span: Span,
    pub entity: Entity,
    pub role: Role,
}

/// An expression that a `.` or the `(` of a call follows.
#[derive(Clone, Copy)]
pub struct Subject {
    /// Where it ends, after any parentheses around it.
    pub end: u32,
    pub expr: ExprId,
}

/// The lists are in the order of checking, which is not that of the source.
#[derive(Default)]
pub struct References {
    pub names: Vec<Reference>,
    pub subjects: Vec<Subject>,
}

impl Checker<'_> {
    #[inline]
    pub(super) fn refer(&mut self, span: Span, entity: Entity, role: Role) {
        // A name that recovery made up has no text.
        if let Some(references) = self.references.as_mut().filter(|_| span.len() > 0) {
            references.names.push(Reference { span, entity, role });
        }
    }

    #[inline]
    pub(super) fn refer_to_local(&mut self, span: Span, slot: Slot, role: Role) {
        if let Some(function) = self.function {
            self.refer(span, Entity::Local(function, slot), role);
        }
    }

    /// Records an expression of this `kind`, if it is a name.
    #[inline]
    pub(super) fn refer_to_value(&mut self, expr: ExprId) {
        let Expr { kind, span, .. } = self.program[expr];
        match kind {
            ExprKind::Local(slot) => self.refer_to_local(span, slot, Role::Read),
            ExprKind::Global(id) => self.refer(span, Entity::Global(id), Role::Read),
            ExprKind::Function(id) => self.refer(span, Entity::Function(id), Role::Read),
            ExprKind::Builtin(builtin) => self.refer(span, Entity::Builtin(builtin), Role::Read),
            _ => {}
        }
    }

    /// Marks the name that ends `target`, which has just been checked. `a[i]` ends with none.
    #[inline]
    pub(super) fn mark_written(&mut self, target: ExprId) {
        let last = self.references.as_mut().and_then(|references| references.names.last_mut());
        if let Some(last) = last.filter(|last| last.span.end == self.program[target].span.end) {
            last.role = Role::Write;
        }
    }

    /// `expr` is what checking made of `written`.
    #[inline]
    pub(super) fn note_subject(&mut self, written: ast::ExprId, expr: ExprId) {
        if let Some(references) = &mut self.references {
            references.subjects.push(Subject { end: self.ast[written].span.end, expr });
        }
    }
}
