//! Translates the grids that have their rows inside them; `optimize/origins/grids.rs` chooses those. A row
//! is laid out as any array is. A grid of small rows needs no addresses, since each is a known distance
//! after the one before. A grid of even rows is read as any grid is, but takes one allocation.
//! The arrays of structs that `optimize/embedding/items.rs` chooses are like grids of small rows.
//!
//! ```text
//! small: number of rows |                     length, items of row 0 | length, items of row 1 | ...
//! even:  number of rows | addresses of rows | length, items of row 0 | length, items of row 1 | ...
//! ```

use crate::compiler::ir::instr::{Arithmetic, Value};
use crate::compiler::lower::Lowering;
use crate::compiler::lower::runtime::native::Contents;
use crate::compiler::lower::runtime::routines::Helper;
use crate::compiler::lower::types::{BYTES, size_of};
use crate::compiler::optimize::{Rows, SmallObject};
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, Slot};
use crate::compiler::typing::types::Type;

impl Lowering<'_> {
    /// Translates `id`, if it makes such a grid or names a small row of one.
    pub fn grid_expr(&mut self, id: ExprId) -> Option<Value> {
        let (grids, Expr { kind, ty, span }) = (&self.unit.findings.grids, self.program[id]);
        match kind {
            ExprKind::Index { array, .. } if let Some(&Rows::Small(shape)) = grids.get(&array) => {
                let (grid, index) = self.checked_item(id);
                Some(self.small_row(grid, index, shape))
            }
            ExprKind::NewArrayInit { length, index: counter, value: row } => {
                let &rows = grids.get(&id)?;
                let (length, place) = (self.expr(length), self.place(span));
                Some(match rows {
                    Rows::Small(shape) => {
                        let [bytes, zeros] =
                            [self.bytes_of(shape) as i64, Contents::Zeros as i64].map(Value::int);
                        let memory =
                            self.call_routine(Helper::MakeArray, &[place, length, bytes, zeros]);
                        self.fill_grid(memory, ty, length, counter, |this, grid, index| {
                            let storage = this.small_row(grid, index, shape);
                            this.build_in_zeros(storage, row, shape);
                        })
                    }
                    Rows::Even => {
                        let (memory, columns) = self.even_rows(place, length, row);
                        self.fill_grid(memory, ty, length, counter, |this, grid, index| {
                            let address = this.item_address(grid, this.program[row].ty, index);
                            let storage = this.out.load("row", address);
                            this.initialize(storage, row, columns);
                        })
                    }
                })
            }
            _ => None,
        }
    }

    /// Memory for so many rows as `row` makes, with their addresses and lengths filled in, and that length.
    fn even_rows(&mut self, place: Value, count: Value, row: ExprId) -> (Value, Value) {
        let (types, Expr { kind, ty, span }) = (&self.program.types, self.program[row]);
        let (columns, contents) = match kind {
            ExprKind::NewArray { length } => (length, Contents::Zeros),
            ExprKind::NewArrayInit { length, .. } => (length, Contents::Unfilled),
            _ => unreachable!("an even row should be made with a length"),
        };
        let size = if self.byte_of(row).is_some() { 1 } else { size_of(types, types.element(ty)) };
        let (columns, row_place) = (self.expr(columns), self.place(span));
        let arguments = [
            place,
            count,
            row_place,
            columns,
            Value::int(size as i64),
            Value::int(contents as i64),
        ];
        (self.call_routine(Helper::MakeGrid, &arguments), columns)
    }

    /// Takes `memory` as a `ty`, and calls `fill_row` with that and each value of the `counter`.
    fn fill_grid(
        &mut self,
        memory: Value,
        ty: Type,
        length: Value,
        counter: Slot,
        fill_row: impl FnOnce(&mut Self, Value, Value),
    ) -> Value {
        let grid = self.out.cast(memory, self.ty(ty));
        self.store_length(grid, length);
        self.declare(counter, Value::int(0));
        let counter = (self.name_of(counter), self.slot(counter));
        self.count_up(counter, length, |this, index| fill_row(this, grid, index));
        grid
    }

    fn small_row(&mut self, grid: Value, index: Value, shape: SmallObject) -> Value {
        let start = self.out.cast(grid, BYTES);
        let first = self.out.offset("rows", start, Value::int(8));
        let distance =
            self.out.binary(Arithmetic::Mul, index, Value::int(self.bytes_of(shape) as i64));
        let address = self.out.offset("row", first, distance);
        self.out.cast(address, self.ty(shape.ty))
    }
}
