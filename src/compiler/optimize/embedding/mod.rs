//! Finds the small objects that can live inside the struct that holds them: `arrays` and `structs`.
//! This file has what both need. `items` does the same for structs that an array holds.
//!
//! It assumes that every struct with such a field is made in a function. A reference to the inner object
//! now keeps the whole struct alive. So nothing else may hold that object for long: it is only
//! [lent](super::loans). And if the struct could lead to a growing chain of other objects, no collection
//! may happen during such a loan.

pub mod arrays;
mod fresh;
pub mod items;
pub mod structs;

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::Effects;
use super::escape::{Embedded, SmallObject};
use super::loans::{Loan, for_each_loan, is_target};
use crate::compiler::typing::tree::{ExprId, ExprKind, Function, Node, Program, Slot};
use crate::compiler::typing::types::{Field, Prefix, Type, TypeKind};

/// The fields to which every new struct gives an object of one shape, as `shape_of` sees it.
fn agreed_shapes(
    program: &Program,
    mut shape_of: impl FnMut(ExprId) -> Option<SmallObject>,
) -> Embedded {
    let mut shapes = Embedded::default();
    let mut refused = FxHashSet::default();
    for expr in program.exprs.items() {
        let ExprKind::StructLiteral(values) = expr.kind else { continue };
        for value in &program[values] {
            let field = &program.types.fields(expr.ty)[value.index as usize];
            let shape = shape_of(value.value).filter(|shape| shape.ty == field.ty);
            if shape.is_none_or(|shape| *shapes.entry(field.prefix).or_insert(shape) != shape) {
                refused.insert(field.prefix);
            }
        }
    }
    for global in program.globals.items() {
        program.for_each_node(Node::Expr(global.value), &mut |node| {
            if let Node::Expr(expr) = node {
                refused.extend(
                    program.types.fields(program[expr].ty).iter().map(|field| field.prefix),
                );
            }
        });
    }
    shapes.retain(|prefix, _| !refused.contains(prefix));
    shapes
}

/// Keeps the fields for which `allows` accepts every use, and no use keeps too much alive.
fn retain_by_loans(
    shapes: &mut Embedded,
    program: &Program,
    effects: &Effects,
    allows: impl Fn(ExprId, &Loan) -> bool,
) {
    if shapes.is_empty() {
        return;
    }
    let beside = neighbours(program);
    for function in program.functions.items() {
        for_each_loan(program, function, |expr, loan| {
            let (ExprKind::Field { object, .. }, Some(field)) =
                (program[expr].kind, program.field(expr))
            else {
                return;
            };
            let keeps_too_much = || {
                !is_target(program, expr, loan.until)
                    && !is_harmless(program, function, object, beside[&field], loan.until)
                    && loan.may_allocate(program, effects)
            };
            if shapes.contains_key(&field) && (!allows(expr, &loan) || keeps_too_much()) {
                shapes.remove(&field);
            }
        });
    }
}

/// What a struct keeps alive, apart from one of its fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Beside {
    Nothing,
    /// Strings, and other objects that lead no further.
    Ends,
    Chains,
}

/// For each field, the most that any struct has beside it.
fn neighbours(program: &Program) -> FxHashMap<Prefix, Beside> {
    let types = &program.types;
    // A struct may have more fields than its type says, so any struct may start a chain.
    let kept_by = |ty: Type| match types.kind(types.non_null(ty).unwrap_or(ty)) {
        _ if !types.is_collected(ty) => Beside::Nothing,
        TypeKind::String => Beside::Ends,
        TypeKind::Array(item) if !types.is_collected(*item) => Beside::Ends,
        _ => Beside::Chains,
    };
    let mut beside = FxHashMap::default();
    for fields in types.structs.items().iter().map(|one| &one.fields) {
        let mut kept: Vec<_> =
            fields.iter().map(|field| (kept_by(field.ty), field.prefix)).collect();
        kept.sort();
        for Field { prefix, .. } in fields {
            let other = kept.iter().rev().find(|(_, other)| other != prefix);
            let most = beside.entry(*prefix).or_insert(Beside::Nothing);
            *most = other.map_or(*most, |&(kept, _)| kept.max(*most));
        }
    }
    beside
}

/// Whether what is inside `object` may be lent until the end of `loan`, even if a collection happens.
fn is_harmless(
    program: &Program,
    function: &Function,
    object: ExprId,
    beside: Beside,
    loan: Node,
) -> bool {
    // The interpreter keeps a local's object anyway, so the program keeps no more than it does.
    let lasts =
        |slot: Slot| loan != Node::Stmt(function.body) || !function.locals[slot].is_assigned;
    beside == Beside::Nothing || beside == Beside::Ends && program.local(object).is_some_and(lasts)
}
