//! Lists a file's declarations, and the types that its `var`s leave unwritten.

use super::Snapshot;
use crate::base::source::Span;
use crate::compiler::typing::references::{Entity, Reference, Role};
use crate::compiler::typing::types::Type;

/// What sort of thing a word names. An editor picks an icon by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Function,
    Struct,
    Field,
    Keyword,
}

impl Kind {
    pub(super) fn of(entity: Entity) -> Self {
        match entity {
            Entity::Local(..) | Entity::Global(_) => Self::Variable,
            Entity::Function(_) | Entity::Builtin(_) => Self::Function,
            Entity::Struct(_) => Self::Struct,
            Entity::Field(..) => Self::Field,
        }
    }
}

pub struct Declaration<'a> {
    pub name: &'a str,
    pub kind: Kind,
    pub detail: Option<String>,
    pub name_span: Span,
    pub whole: Span,
    /// The fields of a struct.
    pub children: Vec<Declaration<'a>>,
}

impl Snapshot {
    /// The structs, globals and functions, in source order.
    pub fn outline(&self) -> Vec<Declaration<'_>> {
        let mut outline: Vec<Declaration> = Vec::new();
        for Reference { span, entity, .. } in self.declarations() {
            if let Entity::Local(..) = entity {
                continue;
            }
            let declaration = Declaration {
                name: self.name(entity),
                kind: Kind::of(entity),
                detail: self.detail(entity),
                name_span: span,
                whole: self.declaring_text(entity).unwrap_or(span),
                children: Vec::new(),
            };
            match outline.last_mut() {
                Some(owner) if declaration.kind == Kind::Field => owner.children.push(declaration),
                _ => outline.push(declaration),
            }
        }
        outline
    }

    /// The type of each `var` whose name ends `within` this span, and that end.
    pub fn type_hints(&self, within: Span) -> Vec<(u32, String)> {
        let hint = |Reference { span, entity, .. }: Reference| {
            let is_inferred = match entity {
                Entity::Local(function, slot) => {
                    self.program[function].locals[slot].initial.is_some()
                }
                _ => false,
            };
            let is_wanted = is_inferred && (within.start..=within.end).contains(&span.end);
            let ty = self.type_of(entity).filter(|&ty| is_wanted && ty != Type::UNKNOWN)?;
            Some((span.end, self.program.show(ty)))
        };
        self.declarations().into_iter().filter_map(hint).collect()
    }

    fn declarations(&self) -> Vec<Reference> {
        let names = self.references.names.iter().copied();
        let mut declarations: Vec<_> = names.filter(|one| one.role == Role::Declaration).collect();
        declarations.sort_by_key(|one| one.span);
        declarations
    }

    /// What a list shows beside a name.
    pub(super) fn detail(&self, entity: Entity) -> Option<String> {
        let header = self.named_signature(entity).map(|signature| signature.label);
        header.or_else(|| Some(self.program.show(self.type_of(entity)?)))
    }
}
