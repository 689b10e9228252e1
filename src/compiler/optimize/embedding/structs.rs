//! Finds the small structs that can live inside the struct that alone holds them, as a ball's
//! `position` can. Then `b.position.x` is one read, and `b.position = plus(p, v);` allocates nothing: it
//! copies the new fields over the old ones.
//!
//! No program can tell that copy from the object, because:
//!
//! - Whatever is put in the field is [fresh](super::fresh), so nothing else could see it change.
//! - Whatever is read from the field is only looked at, or lent to a variable that does not keep it.
//! - No such field is assigned during a loan, so nothing could still want the old object.

use super::fresh::Freshness;
use super::{Embedded, agreed_shapes, retain_by_loans};
use crate::compiler::optimize::calls::direct_callee;
use crate::compiler::optimize::effects::{Effects, Memory};
use crate::compiler::optimize::escape::{Placement, SmallObject};
use crate::compiler::optimize::loans::is_target;
use crate::compiler::typing::tree::{ExprId, ExprKind, FunctionId, Node, Program, Slot, StmtKind};

/// A larger struct is not worth copying.
const MAX_FIELDS: usize = 8;

/// The shape of `value`, if it is a fresh struct that is worth copying.
pub fn fresh_shape(
    program: &Program,
    freshness: &mut Freshness,
    value: ExprId,
) -> Option<SmallObject> {
    let ty = program[value].ty;
    let shape = SmallObject::of_struct(&program.types, ty, MAX_FIELDS)?;
    (!program.types.fields(ty).is_empty() && freshness.is_fresh(value)).then_some(shape)
}

/// The fields that are only ever given fresh structs. It remains to see how they are read.
pub fn fresh_fields(program: &Program) -> Embedded {
    let mut freshness = Freshness::new(program);
    let mut shape_of = |value| fresh_shape(program, &mut freshness, value);
    let mut shapes = agreed_shapes(program, &mut shape_of);
    for stmt in program.stmts.items() {
        if let StmtKind::Assign { target, value } = stmt.kind
            && let Some(field) = program.field(target)
            && shapes.get(&field).is_some_and(|&shape| shape_of(value) != Some(shape))
        {
            shapes.remove(&field);
        }
    }
    shapes
}

/// Those of the `fresh` fields whose structs are only lent. A struct that has one of the `arrays` or
/// another struct inside it is not just its fields, so it cannot be copied.
pub fn embedded_structs(
    program: &Program,
    fresh: &Embedded,
    arrays: &Embedded,
    placement: &Placement,
    effects: &Effects,
) -> Embedded {
    let mut shapes = fresh.clone();
    if shapes.is_empty() {
        return shapes;
    }
    retain_by_loans(&mut shapes, program, effects, |expr, loan| {
        let may_be_assigned = |field| loan.may_change(program, effects, field);
        is_target(program, expr, loan.until)
            || !Memory::of(program, expr).is_some_and(may_be_assigned)
    });
    for_each_kept(program, placement, |expr| {
        if let Some(field) = program.field(expr) {
            shapes.remove(&field);
        }
    });
    let inner = shapes.clone();
    shapes.retain(|_, shape| {
        let mut fields = program.types.fields(shape.ty).iter().map(|field| field.prefix);
        !fields.any(|field| inner.contains_key(&field) || arrays.contains_key(&field))
    });
    shapes
}

/// Shows `visit` each expression whose value is more than lent.
pub fn for_each_kept(program: &Program, placement: &Placement, mut visit: impl FnMut(ExprId)) {
    for (id, function) in program.functions.iter() {
        program.for_each_node(Node::Stmt(function.body), &mut |parent| {
            let mut position = 0;
            program.for_each_child(parent, &mut |child| {
                if let Node::Expr(expr) = child
                    && !is_lent(program, placement, id, parent, position)
                {
                    visit(expr);
                }
                position += 1;
            });
        });
    }
}

/// Whether `parent`, in `function`, does not keep the value of its child at `position`.
fn is_lent(
    program: &Program,
    placement: &Placement,
    function: FunctionId,
    parent: Node,
    position: usize,
) -> bool {
    match parent {
        Node::Stmt(stmt) => match program[stmt].kind {
            StmtKind::Declare { slot, .. } => !placement.may_keep(function, slot),
            StmtKind::Assign { .. } => position == 0,
            _ => false,
        },
        // The callee is the first child of a call.
        Node::Expr(call) if let Some(callee) = direct_callee(program, call) => {
            position > 0 && !placement.may_keep(callee, Slot::new(position - 1))
        }
        Node::Expr(expr) => {
            matches!(program[expr].kind, ExprKind::Field { .. } | ExprKind::Binary { .. })
        }
    }
}
