//! Finds the small arrays that can live inside their structs, as `next` can in
//! `new Trie{next = new Trie?[26]; count = 0}`. That is one allocation, and `t.next[c]` is one read.
//!
//! It assumes that the field is never assigned, and that every struct which has it is made in a function,
//! with a new array of one length there. The array is laid out as ever, so any code can be given it.
//!
//! A reference to the array now keeps the whole struct alive. So nothing else may hold the array for
//! long: it is only [lent](super::loans). And if the struct could lead to a growing
//! chain of other objects, no collection may happen during such a loan.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Origins;
use super::loans::{for_each_loan, is_target};
use crate::compiler::optimize::effects::Effects;
use crate::compiler::optimize::escape::SmallObject;
use crate::compiler::typing::tree::{ExprId, ExprKind, Function, Node, Program, Slot};
use crate::compiler::typing::types::{Field, Prefix, Type, TypeKind};

/// The shape of the array in each field that has one inside its struct.
pub fn embedded_arrays(
    program: &Program,
    origins: &Origins,
    effects: &Effects,
    grids: &FxHashMap<ExprId, SmallObject>,
) -> FxHashMap<Prefix, SmallObject> {
    let mut shapes = FxHashMap::default();
    let mut refused = FxHashSet::default();
    for expr in program.exprs.items() {
        let ExprKind::StructLiteral(values) = expr.kind else { continue };
        for value in &program[values] {
            let field = &program.types.fields(expr.ty)[value.index as usize];
            let is_kept = origins.group_of(value.value).is_none_or(|id| origins.group(id).is_kept);
            match SmallObject::of_new(program, value.value) {
                Some(shape)
                    if shape.ty == field.ty && !is_kept && !grids.contains_key(&value.value) =>
                {
                    if *shapes.entry(field.prefix).or_insert(shape) != shape {
                        refused.insert(field.prefix);
                    }
                }
                _ => _ = refused.insert(field.prefix),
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
    let beside = neighbours(program);
    for function in program.functions.items() {
        for_each_loan(program, function, |expr, loan| {
            let ExprKind::Field { object, index } = program[expr].kind else { return };
            let field = program.types.fields(program[object].ty)[index as usize].prefix;
            let keeps_too_much = || {
                !is_harmless(program, function, object, beside[&field], loan.until)
                    && loan.may_allocate(program, effects)
            };
            if shapes.contains_key(&field)
                && (is_target(program, expr, loan.until) || keeps_too_much())
            {
                shapes.remove(&field);
            }
        });
    }
    shapes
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

/// Whether an array inside `object` may be lent until the end of `loan`, even if a collection happens.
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
