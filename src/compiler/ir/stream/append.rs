//! Has a method for each thing that can be appended to a stream. One that has a result gives that
//! as an operand, with a new name.

use super::{Element, Stream};
use crate::base::arena::Id;
use crate::compiler::ir::global::Global;
use crate::compiler::ir::instr::*;
use crate::compiler::ir::types::Type;

impl Stream {
    pub fn new_label(&mut self, hint: &str) -> Label {
        Label(self.fresh(hint))
    }

    #[inline]
    pub fn push(&mut self, element: Element) {
        self.elements.push(element);
    }

    /// A number of any size, as an operand.
    pub fn number(&mut self, value: i64) -> Value {
        if self.names_wide_numbers && i32::try_from(value).is_err() {
            return self.binary(Arithmetic::Add, Value::int(0), Value::int(value));
        }
        Value::int(value)
    }

    /// Adds the parameter `%name.arg`.
    pub fn parameter(&mut self, name: &str, ty: Type) -> Value {
        let value = Value::new(ty, Operand::Temp(Temp(self.local(&[name, ".arg"], 0))));
        self.parameters.push(value);
        value
    }

    /// Hoists the `alloca` of `%name.addr`. `namesakes` counts the earlier ones of that name.
    pub fn variable(&mut self, name: &str, namesakes: u32, ty: Type) -> Value {
        let slot = Temp(self.local(&[name, ".addr"], namesakes));
        self.alloca(slot, ty, None)
    }

    /// Hoists an `alloca` that stands for no variable.
    pub fn scratch(&mut self, hint: &str, ty: Type) -> Value {
        self.scratch_row(hint, ty, 1)
    }

    /// Hoists an `alloca` of `count` values in a row.
    pub fn scratch_row(&mut self, hint: &str, ty: Type, count: usize) -> Value {
        let slot = Temp(self.fresh(hint));
        self.alloca(slot, ty, (count != 1).then(|| Value::index(count as u32)))
    }

    fn alloca(&mut self, slot: Temp, ty: Type, count: Option<Value>) -> Value {
        self.push(Element::Entry(Instr { result: Some(slot), op: Op::Alloca { ty, count } }));
        Value::new(ty.pointer(), Operand::Temp(slot))
    }

    /// Hoists a cast of an `alloca`, so that the whole function can use it.
    pub fn entry_cast(&mut self, value: Value, to: Type) -> Value {
        let result = Temp(self.fresh("cast"));
        let op = Op::Convert { how: Conversion::Bitcast, value, to };
        self.push(Element::Entry(Instr { result: Some(result), op }));
        Value::new(to, Operand::Temp(result))
    }

    /// Hoists a global, named by `prefix` and a number.
    pub fn hoist(&mut self, prefix: &[&str], global: Global) -> Id<Global> {
        let name = self.words.add(prefix, self.globals.len() as u32 + 1);
        self.global_names.push(name);
        let id = self.globals.add(global);
        self.push(Element::Global(id));
        id
    }

    pub fn label(&mut self, label: Label) {
        self.push(Element::Label(label));
    }

    pub fn terminate(&mut self, terminator: Terminator) {
        self.push(Element::Terminator(terminator));
    }

    pub fn jump(&mut self, target: Label) {
        self.terminate(Terminator::Jump(target));
    }

    pub fn branch(&mut self, condition: Value, yes: Label, no: Label) {
        self.terminate(Terminator::Branch { condition: condition.operand, yes, no });
    }

    /// Appends an instruction that has a result of type `ty`.
    #[inline(always)]
    pub fn compute(&mut self, hint: &str, ty: Type, op: Op) -> Value {
        let result = Temp(self.fresh(hint));
        self.push(Element::Instr(Instr { result: Some(result), op }));
        Value::new(ty, Operand::Temp(result))
    }

    /// Appends an instruction that has no result.
    #[inline]
    pub fn perform(&mut self, op: Op) {
        self.push(Element::Instr(Instr { result: None, op }));
    }

    pub fn binary(&mut self, op: Arithmetic, left: Value, right: Value) -> Value {
        let hint = match op {
            Arithmetic::AddNoWrap => "add",
            Arithmetic::SubNoWrap => "sub",
            _ => op.mnemonic(),
        };
        self.compute(hint, left.ty, Op::Binary { op, left, right: right.operand })
    }

    pub fn compare(&mut self, test: Comparison, left: Value, right: Value) -> Value {
        self.compute("cmp", Type::I1, Op::Compare { test, left, right: right.operand })
    }

    /// The first of the `choices` if `condition` holds, and else the second.
    pub fn select(&mut self, hint: &str, condition: Value, choices: [Value; 2]) -> Value {
        let op = Op::Select { condition: condition.operand, choices: self.lists.add_all(choices) };
        self.compute(hint, choices[0].ty, op)
    }

    pub fn load(&mut self, hint: &str, address: Value) -> Value {
        self.load_with(hint, address, Hints::default())
    }

    pub fn store(&mut self, value: Value, address: Value) {
        self.store_with(value, address, Hints::default());
    }

    pub fn load_with(&mut self, hint: &str, address: Value, hints: Hints) -> Value {
        self.compute(hint, address.ty.target(), Op::Load { address, hints })
    }

    pub fn store_with(&mut self, value: Value, address: Value, hints: Hints) {
        self.perform(Op::Store { value, address: address.operand, hints });
    }

    /// The address that is `count` objects after `base`.
    pub fn offset(&mut self, hint: &str, base: Value, count: Value) -> Value {
        let indices = self.lists.add_all([count]);
        self.compute(hint, base.ty, Op::Address { base, indices, is_in_bounds: false })
    }

    /// The address of the part of `object` that `path` leads to. That part is a `ty`.
    pub fn part(&mut self, object: Value, path: &[Value], ty: Type) -> Value {
        let indices = self.lists.add_all([Value::index(0)].into_iter().chain(path.iter().copied()));
        let op = Op::Address { base: object, indices, is_in_bounds: false };
        self.compute("ptr", ty.pointer(), op)
    }

    /// A call whose `result` is void gives a value that must not be used.
    pub fn call(
        &mut self,
        result: Type,
        callee: Value,
        arguments: &[Value],
        hints: CallHints,
    ) -> Value {
        let op = Op::Call {
            hints,
            result,
            callee,
            arguments: self.lists.add_all(arguments.iter().copied()),
        };
        if result == Type::VOID {
            self.perform(op);
            return Value::VOID;
        }
        self.compute("call", result, op)
    }

    pub fn convert(&mut self, hint: &str, how: Conversion, value: Value, to: Type) -> Value {
        self.compute(hint, to, Op::Convert { how, value, to })
    }

    /// `value` as the pointer type `to`. It takes an instruction only if the type differs.
    pub fn cast(&mut self, value: Value, to: Type) -> Value {
        if value.ty == to || value.operand == Operand::Null {
            return Value::new(to, value.operand);
        }
        self.convert("cast", Conversion::Bitcast, value, to)
    }
}
