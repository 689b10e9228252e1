//! Finds the small arrays that can live inside their structs, as `next` can in
//! `new Trie{next = new Trie?[26]; count = 0}`. That is one allocation, and `t.next[c]` is one read.
//!
//! It assumes that the field is never assigned, and that every struct which has it is made in a function,
//! with a new array of one length there. The array is laid out as ever, so any code can be given it.
//!
//! A reference to the array now keeps the whole struct alive. So nothing else may hold the array for
//! long: it is only *lent*, to an index, a call or a new local. And if the struct could lead to a growing
//! chain of other objects, no collection may happen during such a loan.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Origins;
use crate::base::stack::with_room;
use crate::compiler::optimize::effects::{Effects, is_new};
use crate::compiler::optimize::escape::SmallObject;
use crate::compiler::typing::tree::{ExprId, ExprKind, Function, Node, Program, Slot, StmtKind};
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
    if !shapes.is_empty() {
        let beside = neighbours(program);
        for function in program.functions.items() {
            let mut walker =
                Walker { program, effects, function, beside: &beside, shapes: &mut shapes };
            walker.visit(Node::Stmt(function.body), Node::Stmt(function.body));
        }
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

/// Takes out of `shapes` each field that is assigned, or is lent for too long.
struct Walker<'a> {
    program: &'a Program,
    effects: &'a Effects,
    function: &'a Function,
    beside: &'a FxHashMap<Prefix, Beside>,
    shapes: &'a mut FxHashMap<Prefix, SmallObject>,
}

impl Walker<'_> {
    /// The value of `node` is in use until the end of `loan` at the latest.
    fn visit(&mut self, node: Node, loan: Node) {
        let program = self.program;
        let mut inner_loan = node;
        match node {
            Node::Expr(expr) => {
                if let Some((object, field)) = self.embedded_field(expr)
                    && !self.may_lend(object, field, loan)
                {
                    self.shapes.remove(&field);
                }
                if self.is_target(expr, loan) {
                    inner_loan = loan;
                }
            }
            Node::Stmt(stmt) => match program[stmt].kind {
                StmtKind::Assign { target, .. }
                    if let Some((_, field)) = self.embedded_field(target) =>
                {
                    self.shapes.remove(&field);
                }
                StmtKind::Declare { .. } => inner_loan = Node::Stmt(self.function.body),
                _ => {}
            },
        }
        with_room(|| program.for_each_child(node, &mut |child| self.visit(child, inner_loan)));
    }

    /// In `a[i] = e;`, the array is in use until `e` has been computed.
    fn is_target(&self, expr: ExprId, parent: Node) -> bool {
        let Node::Stmt(stmt) = parent else { return false };
        matches!(self.program[stmt].kind, StmtKind::Assign { target, .. } if target == expr)
    }

    fn embedded_field(&self, expr: ExprId) -> Option<(ExprId, Prefix)> {
        let ExprKind::Field { object, index } = self.program[expr].kind else { return None };
        let field = self.program.types.fields(self.program[object].ty)[index as usize].prefix;
        self.shapes.contains_key(&field).then_some((object, field))
    }

    fn may_lend(&self, object: ExprId, field: Prefix, loan: Node) -> bool {
        let program = self.program;
        // The interpreter keeps a local's object anyway, so the program keeps no more than it does.
        let is_whole_function = loan == Node::Stmt(self.function.body);
        let lasts = |slot: Slot| !is_whole_function || !self.function.locals[slot].is_assigned;
        let allocates = |expr: ExprId| match program[expr].kind {
            ExprKind::Call { .. } => match program.builtin_call(expr) {
                Some((builtin, _)) => builtin.allocates(),
                None => self.effects.may_allocate(program, expr),
            },
            kind => is_new(kind),
        };
        match self.beside[&field] {
            Beside::Nothing => true,
            Beside::Ends if program.local(object).is_some_and(lasts) => true,
            _ => !program.any_expr(loan, allocates),
        }
    }
}
