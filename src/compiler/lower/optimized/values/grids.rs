//! Translates the grids that have their rows inside them; `optimize/origins/arrays.rs` chooses those. Each item of
//! such a grid is a whole row, laid out as any array is, and not the address of one:
//!
//! ```text
//! number of rows | length, items of row 0 | length, items of row 1 | ...
//! ```

use crate::compiler::ir::instr::{Arithmetic, Value};
use crate::compiler::lower::Lowering;
use crate::compiler::lower::runtime::native::Contents;
use crate::compiler::lower::runtime::routines::Helper;
use crate::compiler::lower::types::BYTES;
use crate::compiler::optimize::SmallObject;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind};

impl Lowering<'_> {
    /// Translates `id`, if it makes such a grid or names a row of one.
    pub fn grid_expr(&mut self, id: ExprId) -> Option<Value> {
        let (grids, Expr { kind, ty, span }) = (&self.unit.findings.grids, self.program[id]);
        match kind {
            ExprKind::Index { array, .. } => {
                let &row = grids.get(&array)?;
                let (grid, index) = self.checked_item(id);
                Some(self.row(grid, index, row))
            }
            ExprKind::NewArrayInit { length, index: counter, value } => {
                let &row = grids.get(&id)?;
                let (length, place) = (self.expr(length), self.place(span));
                let [bytes, zeros] =
                    [self.bytes_of(row) as i64, Contents::Zeros as i64].map(Value::int);
                let memory = self.call_routine(Helper::MakeArray, &[place, length, bytes, zeros]);
                let grid = self.out.cast(memory, self.ty(ty));
                self.store_length(grid, length);
                self.declare(counter, Value::int(0));
                let counter = (self.name_of(counter), self.slot(counter));
                self.count_up(counter, length, |this, index| {
                    let storage = this.row(grid, index, row);
                    this.build_in_zeros(storage, value, row);
                });
                Some(grid)
            }
            _ => None,
        }
    }

    fn row(&mut self, grid: Value, index: Value, row: SmallObject) -> Value {
        let start = self.out.cast(grid, BYTES);
        let first = self.out.offset("rows", start, Value::int(8));
        let distance =
            self.out.binary(Arithmetic::Mul, index, Value::int(self.bytes_of(row) as i64));
        let address = self.out.offset("row", first, distance);
        self.out.cast(address, self.ty(row.ty))
    }
}
