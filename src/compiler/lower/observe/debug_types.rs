//! Describes Oat's types to a debugger.

use crate::base::source::shorten;
use crate::compiler::ir::instr::Metadata;
use crate::compiler::ir::print::quoted;
use crate::compiler::lower::types::{field_ends, size_of, struct_size};
use crate::compiler::typing::tree::Program;
use crate::compiler::typing::types::{Signature, Type, TypeKind};

/// How a node refers to the description of `ty`.
pub fn type_node(ty: Type) -> String {
    if ty == Type::VOID { "null".to_owned() } else { format!("!{}", type_number(ty).0) }
}

pub fn type_number(ty: Type) -> Metadata {
    Metadata(1_000_000 + ty.index() as u32)
}

pub fn subroutine_type(signature: Option<&Signature>) -> String {
    let types = signature.into_iter().flat_map(|s| std::iter::once(&s.result).chain(&s.parameters));
    let types: Vec<_> = types.map(|&ty| type_node(ty)).collect();
    format!("!DISubroutineType(types: !{{{}}})", types.join(", "))
}

pub fn describe_type(program: &Program, ty: Type) -> Option<String> {
    let basic = |name: &str, bits: u32, encoding: &str| {
        format!("!DIBasicType(name: \"{name}\", size: {bits}, encoding: DW_ATE_{encoding})")
    };
    let member = |name: &str, ty: &str, start: usize, size: usize| {
        let offset = 8 * start;
        let size = 8 * size;
        format!(
            "!DIDerivedType(tag: DW_TAG_member, name: \"{name}\", baseType: {ty}, size: {size}, offset: {offset})"
        )
    };
    let structure = |size: usize, members: &[String]| {
        let name = quoted(&shorten(&program.show(ty), 200));
        let size = 8 * size;
        let members = members.join(", ");
        format!(
            "!DICompositeType(tag: DW_TAG_structure_type, name: {name}, size: {size}, elements: !{{{members}}})"
        )
    };
    let pointee = match program.types.kind(ty) {
        TypeKind::Void | TypeKind::Unknown => return None,
        TypeKind::Int => return Some(basic("int", 64, "signed")),
        TypeKind::Bool => return Some(basic("bool", 8, "boolean")),
        TypeKind::Nullable(reference) => return describe_type(program, *reference),
        TypeKind::String => basic("char", 8, "signed_char"),
        TypeKind::Function(signature) => subroutine_type(Some(signature)),
        TypeKind::Struct(_) => {
            let fields = program.types.fields(ty);
            let members = fields.iter().zip(field_ends(&program.types, ty)).map(|(field, end)| {
                let size = size_of(&program.types, field.ty);
                member(&program.names[field.name], &type_node(field.ty), end - size, size)
            });
            structure(struct_size(&program.types, ty), &members.collect::<Vec<_>>())
        }
        TypeKind::Array(item) => {
            let items = format!(
                "!DICompositeType(tag: DW_TAG_array_type, baseType: {}, elements: !{{!DISubrange(count: -1)}})",
                type_node(*item),
            );
            structure(
                8,
                &[member("length", &type_node(Type::INT), 0, 8), member("items", &items, 8, 0)],
            )
        }
    };
    Some(format!("!DIDerivedType(tag: DW_TAG_pointer_type, baseType: {pointee}, size: 64)"))
}
