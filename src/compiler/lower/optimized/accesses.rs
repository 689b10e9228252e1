//! Goes over a finished stream, and tells LLVM more about its loads and stores: that each address is in
//! bounds, which [kind of memory](super::alias) it is in, and that a length is not negative.
//!
//! It also makes the items of a `bool[]` bytes, because LLVM vectorises loops over `i8` but not over `i1`.
//! The memory is the same, since an `i1` is stored as a byte that is 0 or 1.

use super::alias::LENGTH_RANGE;
use crate::compiler::ir::instr::{Comparison, Conversion, Hints, Instr, Op, Operand, Value};
use crate::compiler::ir::stream::Element;
use crate::compiler::ir::types::{Shape, Type as IrType};
use crate::compiler::lower::Lowering;
use crate::compiler::lower::types::BYTES;

/// What is known of the memory at the address in one temporary.
#[derive(Clone, Copy, Default)]
struct Target {
    hints: Hints,
    is_byte: bool,
}

impl Lowering<'_> {
    pub fn annotate_accesses(&mut self) {
        let (types, tags) = (&self.unit.module.types, &self.unit.alias_tags);
        let mut targets = vec![Target::default(); self.out.local_count()];
        let target = |targets: &[Target], address| match address {
            Operand::Temp(temp) => targets[temp.index()],
            Operand::Symbol(symbol) => {
                let hints = Hints { alias_tag: tags.symbols.get(&symbol).copied(), range: None };
                Target { hints, is_byte: false }
            }
            _ => Target::default(),
        };
        let mut has_bytes = false;
        for element in &mut self.out.elements {
            let Element::Instr(Instr { result, op }) = element else { continue };
            match op {
                Op::Address { base, indices, is_in_bounds }
                    if let (Some(result), [_, field, item @ ..]) =
                        (result, &self.out.lists[*indices]) =>
                {
                    *is_in_bounds = true;
                    let is_array = matches!(types.shape(base.ty.target()), Some(Shape::Struct(_)));
                    let hints = Hints {
                        alias_tag: field.constant().and_then(|field| tags.of_part(base.ty, field)),
                        range: (is_array && item.is_empty()).then_some(LENGTH_RANGE),
                    };
                    let is_byte = !item.is_empty()
                        && types.follow(base.ty, [None, Some(1), None].into_iter()) == Some(BYTES);
                    has_bytes |= is_byte;
                    targets[result.index()] = Target { hints, is_byte };
                }
                Op::Load { address, hints } if hints.alias_tag.is_none() => {
                    *hints = target(&targets, address.operand).hints;
                }
                Op::Store { address, hints, .. } if hints.alias_tag.is_none() => {
                    hints.alias_tag = target(&targets, *address).hints.alias_tag;
                }
                Op::Call {
                    callee: Value { operand: callee @ Operand::Symbol(_), .. },
                    hints,
                    ..
                } => {
                    hints.alias_tag = target(&targets, *callee).hints.alias_tag;
                }
                _ => {}
            }
        }
        if has_bytes {
            self.convert_bytes(|address| target(&targets, address).is_byte);
        }
    }

    /// The rules took these addresses for `i1*`, so each load and store needs a conversion.
    fn convert_bytes(&mut self, is_byte: impl Fn(Operand) -> bool) {
        self.out.rewrite(|out, _, element| match element {
            Element::Instr(Instr { result, op: Op::Load { address, hints } })
                if is_byte(address.operand) =>
            {
                let byte = out.load_with("byte", Value::new(BYTES, address.operand), hints);
                let op = Op::Compare { test: Comparison::Ne, left: byte, right: Operand::Int(0) };
                out.push(Element::Instr(Instr { result, op }));
            }
            Element::Instr(Instr { op: Op::Store { value, address, hints }, .. })
                if is_byte(address) =>
            {
                let byte = out.convert("wide", Conversion::Zext, value, IrType::I8);
                out.store_with(byte, Value::new(BYTES, address), hints);
            }
            _ => out.push(element),
        });
    }
}
