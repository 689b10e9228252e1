//! Translates the structs that have arrays or structs inside them; `optimize/embedding/` chooses those. The
//! inner objects lie just before the struct, in the same cell:
//!
//! ```text
//! second object | first object | the struct's fields
//!                              ↑ a reference to the struct
//! ```
//!
//! So the fields are where they always are, and each object is equally far away in every subtype. This
//! assumes that the collector keeps a whole cell for a reference to any part of it.

use crate::base::arena::List;
use crate::compiler::ir::instr::Value;
use crate::compiler::lower::Lowering;
use crate::compiler::lower::types::{BYTES, struct_size};
use crate::compiler::optimize::{Findings, Rows, SmallObject};
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, FieldValue};
use crate::compiler::typing::types::{Field, Type};

impl Lowering<'_> {
    /// Translates `id`, if it makes such a struct or names what is inside one.
    pub fn embedding_expr(&mut self, id: ExprId) -> Option<Value> {
        let (program, Expr { kind, ty, .. }) = (self.program, self.program[id]);
        match kind {
            _ if self.unit.findings.embedded.is_empty() => None,
            ExprKind::Field { object, index } => {
                let fields = &program.types.fields(program[object].ty)[..=index as usize];
                self.embedded_shape(fields.last()?)?;
                let object = self.expr(object);
                self.inner_object(object, fields)
            }
            ExprKind::StructLiteral(values) if self.bytes_before(program.types.fields(ty)) > 0 => {
                Some(self.struct_with_objects(ty, values))
            }
            _ => None,
        }
    }

    /// Translates `target = value;`, if `target` is a struct inside another object, and says whether it did.
    pub fn assign_embedded(&mut self, target: ExprId, value: ExprId) -> bool {
        let Findings { embedded, grids, .. } = &self.unit.findings;
        let shape = match self.program[target].kind {
            ExprKind::Index { array, .. } if let Some(Rows::Small(shape)) = grids.get(&array) => {
                Some(shape)
            }
            _ => self.program.field(target).and_then(|field| embedded.get(&field)),
        };
        let Some(&shape) = shape else { return false };
        let inner = self.expr(target);
        self.copy_in(inner, value, shape);
        true
    }

    fn embedded_shape(&self, field: &Field) -> Option<SmallObject> {
        self.unit.findings.embedded.get(&field.prefix).copied()
    }

    /// How much room the objects of these `fields` take.
    fn bytes_before(&self, fields: &[Field]) -> usize {
        let shapes = fields.iter().filter_map(|field| self.embedded_shape(field));
        shapes.map(|shape| self.bytes_of(shape)).sum()
    }

    /// The object of the last of `fields`, if it is inside `object`.
    fn inner_object(&mut self, object: Value, fields: &[Field]) -> Option<Value> {
        let shape = self.embedded_shape(fields.last()?)?;
        let start = self.out.cast(object, BYTES);
        let inner =
            self.out.offset("inside", start, Value::int(-(self.bytes_before(fields) as i64)));
        Some(self.out.cast(inner, self.ty(shape.ty)))
    }

    /// The cell comes first, because an inner object is built in place. It starts as zeros, so a collection may
    /// happen while it is being filled. The field of such an object stays null, as nothing reads it.
    fn struct_with_objects(&mut self, ty: Type, values: List<FieldValue>) -> Value {
        let fields = self.program.types.fields(ty);
        let before = self.bytes_before(fields);
        let cell = self.allocate_zeros(ty, before + struct_size(&self.program.types, ty));
        let start = self.out.offset("struct", cell, Value::int(before as i64));
        let object = self.out.cast(start, self.ty(ty));
        for &FieldValue { index, value } in &self.program[values] {
            let field = &fields[index as usize];
            let inner = self.inner_object(object, &fields[..=index as usize]);
            if let Some((inner, shape)) = inner.zip(self.embedded_shape(field)) {
                self.build_in_zeros(inner, value, shape);
            } else {
                let value = self.expr_as(value, field.ty);
                let address = self.field_address(object, ty, index);
                self.out.store(value, address);
            }
        }
        object
    }
}
