//! Translates the structs that have arrays inside them; `optimize/origins/embedding.rs` chooses those. The
//! arrays lie just before the struct, in the same cell:
//!
//! ```text
//! second array | first array | the struct's fields
//!                            ↑ a reference to the struct
//! ```
//!
//! So the fields are where they always are, and each array is equally far away in every subtype. This
//! assumes that the collector keeps a whole cell for a reference to any part of it.

use crate::base::arena::List;
use crate::compiler::ir::instr::Value;
use crate::compiler::lower::Lowering;
use crate::compiler::lower::types::{BYTES, struct_size};
use crate::compiler::optimize::SmallObject;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, FieldValue};
use crate::compiler::typing::types::{Field, Type};

impl Lowering<'_> {
    /// Translates `id`, if it makes such a struct or names such an array.
    pub fn embedding_expr(&mut self, id: ExprId) -> Option<Value> {
        let (program, Expr { kind, ty, .. }) = (self.program, self.program[id]);
        match kind {
            _ if self.unit.findings.embedded.is_empty() => None,
            ExprKind::Field { object, index } => {
                let fields = &program.types.fields(program[object].ty)[..=index as usize];
                self.embedded_shape(fields.last()?)?;
                let object = self.expr(object);
                self.embedded_array(object, fields)
            }
            ExprKind::StructLiteral(values) if self.bytes_before(program.types.fields(ty)) > 0 => {
                Some(self.struct_with_arrays(ty, values))
            }
            _ => None,
        }
    }

    fn embedded_shape(&self, field: &Field) -> Option<SmallObject> {
        self.unit.findings.embedded.get(&field.prefix).copied()
    }

    /// How much room the arrays of these `fields` take.
    fn bytes_before(&self, fields: &[Field]) -> usize {
        let shapes = fields.iter().filter_map(|field| self.embedded_shape(field));
        shapes.map(|shape| self.bytes_of(shape)).sum()
    }

    /// The array of the last of `fields`, if it is inside `object`.
    fn embedded_array(&mut self, object: Value, fields: &[Field]) -> Option<Value> {
        let shape = self.embedded_shape(fields.last()?)?;
        let start = self.out.cast(object, BYTES);
        let array =
            self.out.offset("inside", start, Value::int(-(self.bytes_before(fields) as i64)));
        Some(self.out.cast(array, self.ty(shape.ty)))
    }

    /// The cell comes first, because an array is built in place. It starts as zeros, so a collection may
    /// happen while it is being filled. The field of such an array stays null, as nothing reads it.
    fn struct_with_arrays(&mut self, ty: Type, values: List<FieldValue>) -> Value {
        let fields = self.program.types.fields(ty);
        let before = self.bytes_before(fields);
        let cell = self.allocate_zeros(ty, before + struct_size(fields));
        let start = self.out.offset("struct", cell, Value::int(before as i64));
        let object = self.out.cast(start, self.ty(ty));
        for &FieldValue { index, value } in &self.program[values] {
            let field = &fields[index as usize];
            let array = self.embedded_array(object, &fields[..=index as usize]);
            if let Some((array, shape)) = array.zip(self.embedded_shape(field)) {
                self.build_in_zeros(array, value, shape);
            } else {
                let value = self.expr_as(value, field.ty);
                let address = self.field_address(object, ty, index);
                self.out.store(value, address);
            }
        }
        object
    }
}
