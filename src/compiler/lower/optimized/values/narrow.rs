//! Translates narrow arrays; `optimize/origins/ranges/` chooses those. One has the IR type of any `int[]`,
//! and its length in the usual place. But each item is cut down when it is stored, and widened when it is read.

use crate::base::source::Span;
use crate::compiler::ir::instr::{Conversion, Hints, Value};
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::lower::Lowering;
use crate::compiler::lower::runtime::Items;
use crate::compiler::lower::runtime::routines::Helper;
use crate::compiler::lower::types::BYTES;
use crate::compiler::optimize::Byte;
use crate::compiler::typing::tree::{ExprId, ExprKind};
use crate::compiler::typing::types::Type;

impl Lowering<'_> {
    /// Translates `target = value;`, if `target` is an item of a narrow array, and says whether it did.
    pub fn assign_narrow(&mut self, target: ExprId, value: ExprId) -> bool {
        let ExprKind::Index { array, .. } = self.program[target].kind else { return false };
        if self.byte_of(array).is_none() {
            return false;
        }
        let (array, index) = self.checked_item(target);
        self.store_narrow(array, index, value);
        true
    }

    pub fn byte_of(&self, array: ExprId) -> Option<Byte> {
        self.unit.findings.narrow.get(&array).copied()
    }

    pub fn item_hints(&self) -> Hints {
        Hints { alias_tag: self.unit.alias_tags.of_part(self.ty(Type::INT_ARRAY), 1), range: None }
    }

    pub fn narrow_array(&mut self, length: Value, items: Items, span: Span) -> Value {
        let (place, contents) = (self.place(span), self.contents(Type::INT_ARRAY, items));
        let memory =
            self.call_routine(Helper::MakeArray, &[place, length, Value::int(1), contents]);
        self.out.cast(memory, self.ty(Type::INT_ARRAY))
    }

    pub fn load_narrow(&mut self, array: Value, index: Value, byte: Byte, hints: Hints) -> Value {
        let address = self.narrow_address(array, index);
        let item = self.out.load_with("item", address, hints);
        let how = match byte {
            Byte::Signed => Conversion::Sext,
            Byte::Unsigned => Conversion::Zext,
        };
        self.out.convert(how.mnemonic(), how, item, IrType::I64)
    }

    pub fn store_narrow(&mut self, array: Value, index: Value, value: ExprId) {
        let value = self.expr(value);
        let address = self.narrow_address(array, index);
        let item = self.out.convert("trunc", Conversion::Trunc, value, IrType::I8);
        self.out.store_with(item, address, self.item_hints());
    }

    fn narrow_address(&mut self, array: Value, index: Value) -> Value {
        let first = self.item_address(array, Type::INT, Value::int(0));
        let items = self.out.cast(first, BYTES);
        self.out.offset("ptr", items, index)
    }
}
