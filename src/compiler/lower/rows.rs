//! Checks the second index of `grid[y][x]` without reading the row's length, which is often not in
//! the cache when `y` keeps changing.
//!
//! For each type of row, a global holds the least length of any row that has been put in an array.
//! An index below that is inside every row. Any other index gets the usual check.

use rustc_hash::FxHashMap;

use super::Lowering;
use super::runtime::Helper;
use crate::compiler::ir::global::{Constant, Global, Linkage, SymbolId};
use crate::compiler::ir::instr::{Comparison, Label, Value};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::optimize::Memory;
use crate::compiler::typing::tree::{ExprId, ExprKind, Node, Program};
use crate::compiler::typing::types::{Type, TypeKind};

/// The global for each type of row that the program indexes in this way, and its first value.
#[derive(Default)]
pub struct ShortestRows(FxHashMap<Type, (SymbolId, i64)>);

/// The type of the row, if `access` is `grid[y][x]`.
fn row_type(program: &Program, access: ExprId) -> Option<Type> {
    let ExprKind::Index { array: row, .. } = program[access].kind else { return None };
    matches!(program[row].kind, ExprKind::Index { .. }).then_some(program[row].ty)
}

impl ShortestRows {
    /// No other code may store a row, and no row may be null.
    pub fn declare(program: &Program, module: &mut Module) -> Self {
        let mut rows = FxHashMap::default();
        for ty in program.exprs.iter().filter_map(|(id, _)| row_type(program, id)) {
            let number = rows.len();
            rows.entry(ty).or_insert_with(|| {
                (module.declare(format!("rows.shortest.{number}"), IrType::I64), i64::MAX)
            });
        }
        for global in program.globals.items() {
            program.for_each_node(Node::Expr(global.value), &mut |node| {
                if let Node::Expr(expr) = node
                    && let ExprKind::ArrayLiteral(rows_here) = program[expr].kind
                    && let TypeKind::Array(ty) = program.types.kind(program[expr].ty)
                    && let Some((_, shortest)) = rows.get_mut(ty)
                {
                    let lengths = program[rows_here].iter().map(|&row| first_length(program, row));
                    *shortest = lengths.fold(*shortest, i64::min);
                }
            });
        }
        Self(rows)
    }

    pub fn print(&self, printer: &mut Printer) {
        let mut globals: Vec<_> = self.0.values().collect();
        globals.sort();
        for &(symbol, shortest) in globals {
            printer.global(
                symbol,
                &Global {
                    linkage: Linkage::Internal,
                    ty: IrType::I64,
                    value: Constant::Int(shortest),
                },
            );
            printer.out.push(b'\n');
        }
    }
}

/// The length of a row in a global's first value. For one that is only named, 0 is safe.
fn first_length(program: &Program, row: ExprId) -> i64 {
    if let ExprKind::ArrayLiteral(items) = program[row].kind { items.len() as i64 } else { 0 }
}

impl Lowering<'_> {
    /// The address of the global for rows of this type, if there is one.
    pub(super) fn shortest_row(&self, row: Type) -> Option<Value> {
        self.unit.shortest_rows.0.get(&row).map(|&(symbol, _)| self.unit.module.address(symbol))
    }

    /// This goes with each store of a `row` into an array.
    pub(super) fn note_row(&mut self, row: Value, shortest: Value) {
        let hints = self.hints(Memory::Allocator);
        let (length, least) = (self.length(row), self.out.load("least", shortest, hints));
        let noted = self.out.new_label("noted");
        self.go_on_if(Comparison::Slt, length, least, noted);
        self.out.store(length, shortest, hints);
        self.out.jump(noted);
        self.out.label(noted);
    }

    /// Jumps over the check of `access` if `index` is inside every row. It gives the label to put
    /// after that check.
    pub(super) fn skip_check_of_row(&mut self, access: ExprId, index: Value) -> Option<Label> {
        let shortest = self.shortest_row(row_type(self.program, access)?)?;
        let least = self.out.load("least", shortest, self.hints(Memory::Allocator));
        let is_inside = self.out.compare(Comparison::Ult, index, least);
        let is_inside = self.call_routine(Helper::Expect.into(), &[is_inside, Value::bool(true)]);
        let [inside, unsure] = ["inside", "unsure"].map(|hint| self.out.new_label(hint));
        self.out.branch(is_inside, inside, unsure);
        self.out.label(unsure);
        Some(inside)
    }
}
