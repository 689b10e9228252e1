//! Adds what `-g` asks for: metadata that tells a debugger about lines, scopes, variables and types.
//!
//! A metadata node is numbered by the offset of the source that it describes. So functions that are
//! translated on different threads never pick the same number.

use crate::base::source::{Position, Span, shorten};
use crate::compiler::ir::instr::{Metadata, Op, Value};
use crate::compiler::ir::print::{Printer, quoted};
use crate::compiler::ir::stream::Location;
use crate::compiler::lower::Lowering;
use crate::compiler::lower::module::Unit;
use crate::compiler::lower::types::{field_ends, size_of, struct_size};
use crate::compiler::typing::tree::{Global, Slot};
use crate::compiler::typing::types::{Signature, Type, TypeKind};

const COMPILE_UNIT: Metadata = Metadata(10);
const FILE: Metadata = Metadata(11);
const FLAGS: &str = "!llvm.dbg.cu = !{!10}
!llvm.module.flags = !{!12, !13}
!12 = !{i32 7, !\"Dwarf Version\", i32 4}
!13 = !{i32 2, !\"Debug Info Version\", i32 3}
declare void @llvm.dbg.declare(metadata, metadata, metadata)
";

#[derive(Clone, Copy)]
enum Entity {
    Function,
    Scope,
    Variable,
    GlobalExpression,
}

fn number(entity: Entity, span: Span) -> Metadata {
    Metadata(100_000_000 + 4 * span.start + entity as u32)
}

/// How a node refers to the description of `ty`.
fn type_node(ty: Type) -> String {
    if ty == Type::VOID { "null".to_owned() } else { format!("!{}", type_number(ty).0) }
}

fn type_number(ty: Type) -> Metadata {
    Metadata(1_000_000 + ty.index() as u32)
}

fn subroutine_type(signature: Option<&Signature>) -> String {
    let types = signature.into_iter().flat_map(|s| std::iter::once(&s.result).chain(&s.parameters));
    let types: Vec<_> = types.map(|&ty| type_node(ty)).collect();
    format!("!DISubroutineType(types: !{{{}}})", types.join(", "))
}

impl Lowering<'_> {
    /// Until the first `locate`, instructions have no line, so that a debugger counts the copying
    /// of the parameters as part of the prologue.
    pub fn begin_subprogram(&mut self) -> Option<Metadata> {
        self.unit.debug()?;
        let function = self.current();
        let scope = number(Entity::Function, function.span);
        let line = self.unit.source.line_of(function.span.start);
        let name = &self.program.names[function.name];
        let ty = subroutine_type(self.program.types.signature(function.ty));
        let text = format!(
            "distinct !DISubprogram(name: \"{name}\", scope: !{file}, file: !{file}, line: {line}, type: {ty}, \
             scopeLine: {line}, flags: DIFlagPrototyped, spFlags: DISPFlagDefinition, unit: !{unit})",
            file = FILE.0,
            unit = COMPILE_UNIT.0,
        );
        self.out.metadata.insert(scope, text);
        self.out.location = Some(Location { line: 0, column: 0, scope });
        Some(scope)
    }

    /// What is appended from here on comes from `span`.
    #[inline]
    pub fn locate(&mut self, span: Span) {
        if let Some(location) = &mut self.out.location {
            Position { line: location.line, column: location.column } =
                self.unit.source.position(span.start);
        }
    }

    /// Translates a part of the function whose locals end with it.
    pub fn in_scope(&mut self, span: Span, translate: impl FnOnce(&mut Self)) {
        let Some(outside) = self.out.location else { return translate(self) };
        let scope = number(Entity::Scope, span);
        let text = format!(
            "distinct !DILexicalBlock(scope: !{}, file: !{}, line: {})",
            outside.scope.0, FILE.0, outside.line
        );
        self.out.metadata.insert(scope, text);
        self.out.location = Some(Location { scope, ..outside });
        translate(self);
        self.out.location = self.out.location.map(|last| Location { scope: outside.scope, ..last });
    }

    pub fn describe(&mut self, slot: Slot, address: Value) {
        let Some(here) = self.out.location else { return };
        let function = self.current();
        let local = &function.locals[slot];
        let variable = number(Entity::Variable, local.span);
        let line = self.unit.source.line_of(local.span.start);
        let argument = if slot.index() < function.parameter_count { slot.index() + 1 } else { 0 };
        let text = format!(
            "!DILocalVariable(name: \"{}\", arg: {argument}, scope: !{}, file: !{}, line: {line}, type: {})",
            &self.program.names[local.name],
            here.scope.0,
            FILE.0,
            type_node(local.ty),
        );
        self.out.metadata.insert(variable, text);
        self.out.location = Some(Location { line, ..here });
        self.out.perform(Op::Describe { slot: address, variable });
        self.out.location = Some(here);
    }
}

/// Appends the `!dbg` that ends the definition of a global variable.
pub fn print_attachment(unit: &Unit, global: &Global, printer: &mut Printer) {
    if unit.debug().is_some() {
        printer.out.extend(
            format!(", !dbg !{}", number(Entity::GlobalExpression, global.name_span).0).bytes(),
        );
    }
}

/// The nodes that belong to no function.
pub fn print_unit(unit: &Unit, printer: &mut Printer) {
    let Some(options) = unit.debug() else { return };
    let program = unit.program;
    printer.out.extend(FLAGS.bytes());
    let name = quoted(unit.source.name());
    let directory = quoted(&options.directory);
    printer.metadata(FILE, &format!("!DIFile(filename: {name}, directory: {directory})"));

    let mut globals = Vec::new();
    for global in program.globals.items() {
        let variable = number(Entity::Variable, global.name_span);
        let expression = number(Entity::GlobalExpression, global.name_span);
        let text = format!(
            "distinct !DIGlobalVariable(name: \"{}\", scope: !{}, file: !{}, line: {}, type: {}, isLocal: true, isDefinition: true)",
            &program.names[global.name],
            COMPILE_UNIT.0,
            FILE.0,
            unit.source.line_of(global.name_span.start),
            type_node(program[global.value].ty),
        );
        printer.metadata(variable, &text);
        printer.metadata(
            expression,
            &format!("!DIGlobalVariableExpression(var: !{}, expr: !DIExpression())", variable.0),
        );
        globals.push(format!("!{}", expression.0));
    }
    // Debuggers know no Oat, and C's expressions are the nearest.
    let text = format!(
        "distinct !DICompileUnit(language: DW_LANG_C99, file: !{}, producer: \"oatc\", emissionKind: FullDebug, globals: !{{{}}})",
        FILE.0,
        globals.join(", "),
    );
    printer.metadata(COMPILE_UNIT, &text);
    for (ty, _) in program.types.iter() {
        if let Some(text) = describe_type(unit, ty) {
            printer.metadata(type_number(ty), &text);
        }
    }
}

fn describe_type(unit: &Unit, ty: Type) -> Option<String> {
    let program = unit.program;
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
        TypeKind::Nullable(reference) => return describe_type(unit, *reference),
        TypeKind::String => basic("char", 8, "signed_char"),
        TypeKind::Function(signature) => subroutine_type(Some(signature)),
        TypeKind::Struct(_) => {
            let fields = program.types.fields(ty);
            let members = fields.iter().zip(field_ends(fields)).map(|(field, end)| {
                member(
                    &program.names[field.name],
                    &type_node(field.ty),
                    end - size_of(field.ty),
                    size_of(field.ty),
                )
            });
            structure(struct_size(fields), &members.collect::<Vec<_>>())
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
