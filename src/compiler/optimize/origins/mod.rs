//! Finds where each array and each function value may come from. Two expressions are in one *group* if
//! a value can go from one to the other, by any number of assignments and calls in either direction.
//! So what is true of all that a group makes is true of each of its expressions. This is Steensgaard's
//! analysis. It is no pass itself: `arrays`, `grids`, `ranges`, `targets` and `../embedding` read it.
//!
//! It assumes that it sees the whole program. All structs that have a field share one group for it,
//! because subtyping lets several types name one object.

pub mod arrays;
pub mod grids;
mod groups;
mod placeholders;
pub mod ranges;
pub mod targets;

use rustc_hash::FxHashMap;

use super::calls::CallGraph;
use crate::base::stack::with_room;
use crate::compiler::builtin::Builtin;
use crate::compiler::typing::tree::{
    Expr, ExprId, ExprKind, FunctionId, GlobalId, Node, Program, Slot, StmtId, StmtKind,
};
use crate::compiler::typing::types::{Prefix, Type, TypeKind};
use groups::Groups;
pub use groups::{Group, GroupId};

/// The parts of a group.
const ITEMS: usize = 0;
const RESULT: usize = 0;
const FIRST_PARAMETER: usize = 1;

#[derive(Default)]
pub struct Origins {
    groups: Groups,
    /// It has each expression whose value is an array or a function.
    exprs: FxHashMap<ExprId, GroupId>,
}

/// What has a name, and so has one group wherever it is mentioned.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Named {
    Local(FunctionId, Slot),
    Global(GlobalId),
    Field(Prefix),
    Function(FunctionId),
}

struct Walker<'a> {
    program: &'a Program,
    function: FunctionId,
    origins: Origins,
    names: FxHashMap<Named, GroupId>,
}

impl Origins {
    pub fn of(program: &Program, graph: &CallGraph, entry: FunctionId) -> Self {
        let (origins, names) = Default::default();
        let mut walker = Walker { program, function: entry, origins, names };
        let argv = walker.named(Named::Local(entry, Slot::new(1)));
        walker.group(argv).is_foreign |= program[entry].parameter_count == 2;
        let placeholders = placeholders::placeholders(program, graph, entry);
        for (id, global) in program.globals.iter().filter(|(id, _)| !placeholders.contains(id)) {
            let group = walker.named(Named::Global(id));
            walker.keep(global.value, group);
        }
        program.functions.iter().for_each(|(id, _)| walker.function(id));
        walker.origins
    }

    pub fn group_of(&self, expr: ExprId) -> Option<GroupId> {
        self.exprs.get(&expr).map(|&id| self.groups.leader(id))
    }

    pub fn group(&self, id: GroupId) -> &Group {
        self.groups.get(id)
    }

    /// What `conclude` makes of each group, if anything, for each expression of that group.
    pub fn conclude<T: Clone>(
        &self,
        conclude: impl Fn(&Group) -> Option<T>,
    ) -> FxHashMap<ExprId, T> {
        let facts = self.groups.leaders().filter_map(|(id, group)| Some((id, conclude(group)?)));
        let facts: FxHashMap<GroupId, T> = facts.collect();
        let fact_of = |&expr| Some((expr, facts.get(&self.group_of(expr)?)?.clone()));
        self.exprs.keys().filter_map(fact_of).collect()
    }
}

impl Walker<'_> {
    fn named(&mut self, name: Named) -> GroupId {
        *self.names.entry(name).or_insert_with(|| self.origins.groups.add())
    }

    fn group(&mut self, id: GroupId) -> &mut Group {
        self.origins.groups.get_mut(id)
    }

    fn part(&mut self, id: GroupId, index: usize) -> GroupId {
        self.origins.groups.part(id, index)
    }

    fn local(&mut self, slot: Slot) -> GroupId {
        self.named(Named::Local(self.function, slot))
    }

    fn field(&mut self, owner: Type, index: u32) -> GroupId {
        self.named(Named::Field(self.program.types.fields(owner)[index as usize].prefix))
    }

    fn function(&mut self, id: FunctionId) {
        self.function = id;
        let own = self.named(Named::Function(id));
        self.group(own).functions.push(id);
        for index in 0..self.program[id].parameter_count {
            let parameter = self.part(own, FIRST_PARAMETER + index);
            let local = self.local(Slot::new(index));
            self.origins.groups.join(parameter, local);
        }
        self.stmt(self.program[id].body);
    }

    fn stmt(&mut self, id: StmtId) {
        let program = self.program;
        match program[id].kind {
            StmtKind::Declare { slot, value } => {
                let local = self.local(slot);
                self.lend(value, local);
            }
            StmtKind::IfNotNull { slot, value, then, otherwise } => {
                let local = self.local(slot);
                self.lend(value, local);
                with_room(|| [then].into_iter().chain(otherwise).for_each(|one| self.stmt(one)));
            }
            StmtKind::Assign { target, value } => {
                match self.expr(target) {
                    Some(place) => self.keep(value, place),
                    None => _ = self.expr(value),
                }
                if let ExprKind::Index { array, .. } = program[target].kind {
                    self.group(self.origins.exprs[&array]).has_item_assigned = true;
                }
            }
            StmtKind::Return(Some(value)) => {
                let own = self.named(Named::Function(self.function));
                let result = self.part(own, RESULT);
                self.keep(value, result);
            }
            _ => program.for_each_child(Node::Stmt(id), &mut |child| match child {
                Node::Stmt(stmt) => with_room(|| self.stmt(stmt)),
                Node::Expr(expr) => _ = self.expr(expr),
            }),
        }
    }

    /// `value` goes to a parameter or a new local, which cannot outlast the statement or its block.
    fn lend(&mut self, value: ExprId, to: GroupId) {
        if let Some(group) = self.expr(value) {
            self.origins.groups.join(group, to);
        }
    }

    /// `value` goes to any other place.
    fn keep(&mut self, value: ExprId, to: GroupId) {
        self.lend(value, to);
        self.group(to).is_kept |= !self.program[value].kind.makes_array();
    }

    /// Walks `id`, and gives its group if its value is an array or a function.
    fn expr(&mut self, id: ExprId) -> Option<GroupId> {
        let Expr { ty, .. } = self.program[id];
        let group = with_room(|| self.group_by_kind(id));
        let types = &self.program.types;
        let kind = types.kind(types.non_null(ty).unwrap_or(ty));
        let group = group.filter(|_| matches!(kind, TypeKind::Array(_) | TypeKind::Function(_)))?;
        self.origins.exprs.insert(id, group);
        Some(group)
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn group_by_kind(&mut self, id: ExprId) -> Option<GroupId> {
        let program = self.program;
        Some(match program[id].kind {
            ExprKind::Null => self.origins.groups.add(),
            ExprKind::Local(slot) => self.local(slot),
            ExprKind::Global(global) => self.named(Named::Global(global)),
            ExprKind::Function(function) => self.named(Named::Function(function)),
            ExprKind::Builtin(_) => {
                // No built-in has more than two parameters, or an array inside an array.
                let builtin = self.origins.groups.add();
                for group in
                    [0, 1, 2].map(|index| self.part(builtin, index)).into_iter().chain([builtin])
                {
                    self.group(group).is_foreign = true;
                }
                builtin
            }
            ExprKind::Field { object, index } => {
                self.expr(object);
                self.field(program[object].ty, index)
            }
            ExprKind::Index { array, index } => {
                let (array, _) = (self.expr(array), self.expr(index));
                self.part(array?, ITEMS)
            }
            ExprKind::ArrayLiteral(items) => self.new_array(id, None, &program[items]),
            ExprKind::NewArray { length } => self.new_array(id, Some(length), &[]),
            ExprKind::NewArrayInit { length, value, .. } => {
                self.new_array(id, Some(length), &[value])
            }
            ExprKind::StructLiteral(fields) => {
                for field in &program[fields] {
                    let place = self.field(program[id].ty, field.index);
                    self.keep(field.value, place);
                }
                return None;
            }
            ExprKind::Call { callee, arguments } => self.call(id, callee, &program[arguments])?,
            ExprKind::Binary { left, right, .. } => {
                let is_null = |side: ExprId| matches!(program[side].kind, ExprKind::Null);
                for group in [self.expr(left), self.expr(right)].into_iter().flatten() {
                    self.group(group).is_compared |= !is_null(left) && !is_null(right);
                }
                return None;
            }
            ExprKind::Length(operand) | ExprKind::Unary { operand, .. } => {
                self.expr(operand);
                return None;
            }
            ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::String(_) => return None,
            ExprKind::Invalid { .. } => unreachable!("a checked program has no invalid expression"),
        })
    }

    fn new_array(&mut self, maker: ExprId, length: Option<ExprId>, items: &[ExprId]) -> GroupId {
        length.into_iter().for_each(|length| _ = self.expr(length));
        let array = self.origins.groups.add();
        self.group(array).makers.push(maker);
        let place = self.part(array, ITEMS);
        items.iter().for_each(|&item| self.keep(item, place));
        array
    }

    fn call(&mut self, id: ExprId, callee: ExprId, arguments: &[ExprId]) -> Option<GroupId> {
        match self.program[callee].kind {
            ExprKind::Builtin(Builtin::ArrayOfString) => {
                self.expr(arguments[0]);
                return Some(self.new_array(id, None, &[]));
            }
            ExprKind::Builtin(Builtin::StringOfArray) => {
                let items = self.expr(arguments[0])?;
                self.group(items).is_made_a_string = true;
                return None;
            }
            _ => {}
        }
        let function = self.expr(callee)?;
        for (index, &argument) in arguments.iter().enumerate() {
            let parameter = self.part(function, FIRST_PARAMETER + index);
            self.lend(argument, parameter);
        }
        Some(self.part(function, RESULT))
    }
}
