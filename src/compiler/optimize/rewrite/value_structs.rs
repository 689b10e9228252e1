//! Finds the small structs that can be passed about as numbers are, such as `struct Point { int x; int y }`.
//! Such a *value struct* is never on the heap by itself. Each variable, field or item has its own copy, so a
//! `Point[]` is one block of numbers.
//!
//! No program can tell a copy from the object, because no field of it is ever assigned, it is never
//! compared, and no other type can name it: there is no `Point?`, and it has no subtype or supertype.
//! It assumes that it sees the whole program.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiler::typing::tree::{ExprKind, Program, StmtKind};
use crate::compiler::typing::types::{Prefix, Struct, Type, TypeKind};

/// More would not stay in registers, and would make arrays and frames too much larger.
const MAX_FIELDS: usize = 4;

pub fn mark_value_structs(program: &mut Cow<Program>) {
    let (refused, related) = (types_with_identity(program), Relatives::of(program));
    let is_fit = |one: &Struct| {
        (1..=MAX_FIELDS).contains(&one.fields.len())
            && one.fields.iter().all(|field| field.ty == Type::INT)
            && related.has_none(one)
    };
    let chosen = program.types.iter().filter_map(|(ty, kind)| match *kind {
        TypeKind::Struct(id) if !refused.contains(&ty) && is_fit(&program.types.structs[id]) => {
            Some(id)
        }
        _ => None,
    });
    for id in Vec::from_iter(chosen) {
        program.to_mut().types.structs[id].is_value = true;
    }
}

/// The types for which it may matter which object a value is, or whether it is one.
fn types_with_identity(program: &Program) -> FxHashSet<Type> {
    let nullable = program.types.iter().filter_map(|(ty, _)| program.types.non_null(ty));
    let compared = program.exprs.items().iter().filter_map(|expr| match expr.kind {
        ExprKind::Binary { left, .. } => Some(program[left].ty),
        _ => None,
    });
    let changed = program.stmts.items().iter().filter_map(|stmt| {
        let StmtKind::Assign { target, .. } = stmt.kind else { return None };
        let ExprKind::Field { object, .. } = program[target].kind else { return None };
        Some(program[object].ty)
    });
    nullable.chain(compared).chain(changed).collect()
}

/// One struct is a subtype of another if it starts with all the other's fields.
#[derive(Default)]
struct Relatives {
    /// How many structs have each field.
    owners: FxHashMap<Prefix, usize>,
    /// The last field of each struct. An empty struct has none, and is a supertype of all.
    ends: FxHashSet<Option<Prefix>>,
}

impl Relatives {
    fn of(program: &Program) -> Self {
        let mut relatives = Self::default();
        for Struct { fields, .. } in program.types.structs.items() {
            for field in fields {
                *relatives.owners.entry(field.prefix).or_default() += 1;
            }
            relatives.ends.insert(fields.last().map(|last| last.prefix));
        }
        relatives
    }

    fn has_none(&self, one: &Struct) -> bool {
        let Some((last, earlier)) = one.fields.split_last() else { return false };
        let mut shorter = earlier.iter().map(|field| Some(field.prefix)).chain([None]);
        self.owners[&last.prefix] == 1 && !shorter.any(|end| self.ends.contains(&end))
    }
}
