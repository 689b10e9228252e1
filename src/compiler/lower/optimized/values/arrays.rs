//! Translates new arrays, lengths and indices, with what the passes know of their lengths and bounds.

use crate::compiler::ir::instr::Value;
use crate::compiler::lower::Lowering;
use crate::compiler::lower::optimized::known::Bounds;
use crate::compiler::lower::runtime::Items;
use crate::compiler::lower::runtime::routines::Helper;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind};

impl Lowering<'_> {
    /// Translates `id`, if it makes an array, gives the length of one, or reads a narrow item.
    pub fn array_expr(&mut self, id: ExprId) -> Option<Value> {
        let ty = self.program[id].ty;
        Some(match self.program[id].kind {
            ExprKind::Length(array) => {
                let value = self.expr(array);
                self.length_of(array, value)
            }
            ExprKind::Index { array, .. } => {
                let byte = self.byte_of(array)?;
                let (array, index) = self.checked_item(id);
                self.load_narrow(array, index, byte, self.item_hints())
            }
            ExprKind::ArrayLiteral(items) => {
                let array = self.array_of_length(id, Value::int(items.len() as i64), Items::Unset);
                self.store_items(array, ty, items);
                array
            }
            ExprKind::NewArray { length } => {
                let length = self.expr(length);
                self.array_of_length(id, length, Items::Zeros)
            }
            ExprKind::NewArrayInit { length, .. } => {
                let length = self.expr(length);
                let array = self.array_of_length(id, length, Items::Unset);
                self.initialize(array, id, length);
                array
            }
            _ => return None,
        })
    }

    /// The runtime stores the same length, but LLVM cannot see that.
    fn array_of_length(&mut self, id: ExprId, length: Value, items: Items) -> Value {
        let Expr { ty, span, .. } = self.program[id];
        let array = match self.byte_of(id) {
            Some(_) => self.narrow_array(length, items, span),
            None => self.new_array(ty, length, items, span),
        };
        self.store_length(array, length);
        array
    }

    pub fn store_length(&mut self, array: Value, length: Value) {
        let address = self.length_address(array);
        self.out.store(length, address);
    }

    /// The length of `value`, which is the value of the expression `array` and is not null.
    pub fn length_of(&mut self, array: ExprId, value: Value) -> Value {
        match self.unit.findings.lengths.get(&array) {
            Some(&length) => Value::int(length as i64),
            None => self.load_length(value),
        }
    }

    /// The array and the index of `item`, after whatever check they still need.
    pub fn checked_item(&mut self, item: ExprId) -> (Value, Value) {
        let Expr { kind: ExprKind::Index { array, index }, span, .. } = self.program[item] else {
            unreachable!("only an item should be translated as one")
        };
        let (value, index) = (self.expr(array), self.expr(index));
        match self.optimizer.known.bounds(item) {
            Some(Bounds::Proved) => {}
            Some(Bounds::Length(length)) => self.check_inside(index, length, span),
            None => {
                self.check_not_null(value, Helper::NullArrayFault, span);
                let length = self.length_of(array, value);
                self.check_inside(index, length, span);
            }
        }
        (value, index)
    }
}
