//! Gives the IR type `⟦t⟧` of each Oat type, and the number of bytes that it takes.

use crate::compiler::ir::types::{Shape, Type as IrType, Types as IrTypes};
use crate::compiler::typing::tree::Program;
use crate::compiler::typing::types::{Type, TypeKind, Types};

pub const BYTES: IrType = IrType::I8.pointer();
pub const WORDS: IrType = IrType::I64.pointer();

pub struct TypeMap {
    translations: Vec<IrType>,
    spellings: Spellings,
}

/// The two places where a pass needs another type than the plain one.
#[derive(Clone, Copy)]
pub struct Spellings {
    /// A bool as an array's item, which is plainly an `i1`.
    pub bool_item: IrType,
    /// The parameters of a function value that has none in Oat, which are plainly none.
    pub no_parameters: &'static [IrType],
}

impl TypeMap {
    pub fn new(program: &Program, spellings: Spellings, ir: &mut IrTypes) -> Self {
        let mut map = Self { translations: Vec::new(), spellings };
        for (_, kind) in program.types.iter() {
            let translation = map.translate(program, kind, ir);
            map.translations.push(translation);
        }
        // A field may have any type, so the structs are defined once all are translated.
        for (ty, kind) in program.types.iter() {
            if let TypeKind::Struct(_) = kind {
                let named = map.of(ty).pointee().unwrap_or(map.of(ty));
                let mut fields: Vec<_> =
                    program.types.fields(ty).iter().map(|field| map.of(field.ty)).collect();
                if fields.is_empty() {
                    // Each `new` is distinct, so even an empty struct takes room.
                    fields.push(IrType::I64);
                }
                ir.define(named, fields);
            }
        }
        map
    }

    /// ```text
    /// ⟦int⟧ = i64    ⟦bool⟧ = i1    ⟦string⟧ = i8*    ⟦S⟧ = %S*    ⟦t?⟧ = ⟦t⟧
    /// ⟦t[]⟧ = { i64, [0 x ⟦t⟧] }*    ⟦(t1, …) -> t⟧ = ⟦t⟧ (⟦t1⟧, …)*
    /// ```
    fn translate(&self, program: &Program, kind: &TypeKind, ir: &mut IrTypes) -> IrType {
        match kind {
            TypeKind::Int => IrType::I64,
            TypeKind::Bool => IrType::I1,
            TypeKind::String => BYTES,
            TypeKind::Void => IrType::VOID,
            // Every program's table has this entry, but no expression of a checked program has it.
            TypeKind::Unknown => IrType::VOID,
            TypeKind::Nullable(reference) => self.of(*reference),
            TypeKind::Array(element) => self.array_object(0, *element, ir).pointer(),
            TypeKind::Struct(id) => {
                let declared = &program.types.structs[*id];
                let named = ir.intern(Shape::Named(program.names[declared.name].into()));
                if declared.is_value { named } else { named.pointer() }
            }
            TypeKind::Function(signature) => {
                let mut parameters: Vec<_> =
                    signature.parameters.iter().map(|&ty| self.of(ty)).collect();
                if parameters.is_empty() {
                    parameters.extend(self.spellings.no_parameters);
                }
                ir.function(self.of(signature.result), parameters).pointer()
            }
        }
    }

    pub fn of(&self, ty: Type) -> IrType {
        self.translations[ty.index()]
    }

    /// `{ i64, [length x ⟦element⟧] }`
    pub fn array_object(&self, length: usize, element: Type, ir: &mut IrTypes) -> IrType {
        let item = if element == Type::BOOL { self.spellings.bool_item } else { self.of(element) };
        let items = ir.array(length, item);
        ir.intern(Shape::Struct([IrType::I64, items].into()))
    }
}

/// The size of a value in bytes, on any 64-bit target. Up to 8, it is also its alignment.
pub fn size_of(types: &Types, ty: Type) -> usize {
    if ty == Type::BOOL { 1 } else { 8 * types.words(ty) }
}

/// Where each field of the struct `ty` ends, in bytes. A prefix of the fields is laid out as it would
/// be alone, which is what makes a wider struct a subtype.
pub fn field_ends(types: &Types, ty: Type) -> impl Iterator<Item = usize> {
    types.fields(ty).iter().scan(0_usize, |end, field| {
        let size = size_of(types, field.ty);
        *end = end.next_multiple_of(size.min(8)) + size;
        Some(*end)
    })
}

pub fn struct_size(types: &Types, ty: Type) -> usize {
    field_ends(types, ty).last().unwrap_or(1).next_multiple_of(8)
}
