//! Lists every way in which a number gets into a cell.

use rustc_hash::FxHashMap;

use super::Byte;
use super::range::Range;
use crate::compiler::builtin::Builtin;
use crate::compiler::optimize::calls::direct_callee;
use crate::compiler::optimize::origins::{GroupId, Origins};
use crate::compiler::typing::tree::{
    ExprId, ExprKind, FunctionId, GlobalId, Node, Program, Slot, StmtId, StmtKind,
};
use crate::compiler::typing::types::{Prefix, Type};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cell {
    Local(FunctionId, Slot),
    Global(GlobalId),
    Field(Prefix),
    Items(GroupId),
}

#[derive(Clone, Copy)]
pub enum Source {
    Known(Range),
    /// An expression, and the function that it is in.
    Computed(FunctionId, ExprId),
}

pub struct Flows<'a> {
    pub program: &'a Program,
    pub origins: &'a Origins,
    pub all: Vec<(Source, Cell)>,
    /// For each function, the numbers that it returns.
    pub returned: Vec<Vec<ExprId>>,
    /// The value of each local that is declared with a number, and never assigned.
    pub fixed: FxHashMap<(FunctionId, Slot), ExprId>,
}

impl<'a> Flows<'a> {
    pub fn of(program: &'a Program, origins: &'a Origins, entry: FunctionId) -> Self {
        let returned = vec![Vec::new(); program.functions.len()];
        let mut flows =
            Self { program, origins, all: Vec::new(), returned, fixed: FxHashMap::default() };
        for (id, global) in program.globals.iter() {
            flows.add(entry, global.value, Some(Cell::Global(id)));
            flows.walk(entry, Node::Expr(global.value));
        }
        for (id, function) in program.functions.iter() {
            if function.escapes || id == entry {
                let parameters =
                    (0..function.parameter_count).map(|at| Cell::Local(id, Slot::new(at)));
                flows.all.extend(parameters.map(|cell| (Source::Known(Range::ANY), cell)));
            }
            flows.walk(id, Node::Stmt(function.body));
        }
        flows
    }

    /// The cell that `expr`, in `function`, names.
    pub fn cell(&self, function: FunctionId, expr: ExprId) -> Option<Cell> {
        match self.program[expr].kind {
            ExprKind::Local(slot) => Some(Cell::Local(function, slot)),
            ExprKind::Global(global) => Some(Cell::Global(global)),
            ExprKind::Index { array, .. } => self.items(array),
            _ => self.program.field(expr).map(Cell::Field),
        }
    }

    /// The runtime may put any number in a foreign array, so its items are no cell.
    fn items(&self, array: ExprId) -> Option<Cell> {
        let group = self.origins.group_of(array)?;
        (!self.origins.group(group).is_foreign).then_some(Cell::Items(group))
    }

    fn add(&mut self, function: FunctionId, value: ExprId, to: Option<Cell>) {
        let known = self.program.constant(value).map(|value| Source::Known(Range::only(value)));
        let to = to.filter(|_| self.program[value].ty == Type::INT);
        self.all.extend(to.map(|to| (known.unwrap_or(Source::Computed(function, value)), to)));
    }

    fn add_known(&mut self, range: Range, to: Option<Cell>) {
        self.all.extend(to.map(|to| (Source::Known(range), to)));
    }

    fn walk(&mut self, function: FunctionId, root: Node) {
        self.program.for_each_node(root, &mut |node| match node {
            Node::Stmt(stmt) => self.stmt(function, stmt),
            Node::Expr(expr) => self.expr(function, expr),
        });
    }

    fn stmt(&mut self, function: FunctionId, id: StmtId) {
        match self.program[id].kind {
            StmtKind::Declare { slot, value } => {
                self.add(function, value, Some(Cell::Local(function, slot)));
                if !self.program[function].locals[slot].is_assigned {
                    self.fixed.insert((function, slot), value);
                }
            }
            StmtKind::Assign { target, value } => {
                self.add(function, value, self.cell(function, target))
            }
            StmtKind::Return(value) => self.returned[function.index()].extend(value),
            _ => {}
        }
    }

    fn expr(&mut self, function: FunctionId, id: ExprId) {
        let program = self.program;
        match program[id].kind {
            ExprKind::ArrayLiteral(items) => {
                program[items].iter().for_each(|&item| self.add(function, item, self.items(id)));
            }
            ExprKind::NewArray { .. } => self.add_known(Range::only(0), self.items(id)),
            ExprKind::NewArrayInit { length, index, value } => {
                let last = program.constant(length).map_or(i64::MAX, |length| length.max(1) - 1);
                self.add_known(Range::new(0, last), Some(Cell::Local(function, index)));
                self.add(function, value, self.items(id));
            }
            ExprKind::StructLiteral(values) => {
                for value in &program[values] {
                    let field = &program.types.fields(program[id].ty)[value.index as usize];
                    self.add(function, value.value, Some(Cell::Field(field.prefix)));
                }
            }
            ExprKind::Call { arguments, .. } if let Some(callee) = direct_callee(program, id) => {
                for (at, &argument) in program[arguments].iter().enumerate() {
                    self.add(function, argument, Some(Cell::Local(callee, Slot::new(at))));
                }
            }
            _ if let Some((Builtin::ArrayOfString, _)) = program.builtin_call(id) => {
                self.add_known(Byte::Signed.range(), self.items(id));
            }
            _ => {}
        }
    }
}
