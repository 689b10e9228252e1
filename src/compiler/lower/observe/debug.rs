//! Adds what `-g` asks for: metadata that tells a debugger about lines, scopes, variables and types.
//!
//! A metadata node is numbered by the offset of the source that it describes. So functions that are
//! translated on different threads never pick the same number.

use rustc_hash::{FxHashMap, FxHashSet};

use super::debug_types::{describe_type, subroutine_type, type_node, type_number};
use super::trace::{Judgment, Step};
use crate::base::source::{Position, Source, Span};
use crate::compiler::ir::instr::{Instr, Location, Metadata, Op, Operand};
use crate::compiler::ir::print::{Printer, quoted};
use crate::compiler::ir::stream::Element;
use crate::compiler::lower::Lowering;
use crate::compiler::options::DebugOptions;
use crate::compiler::typing::tree::{ExprKind, Global, Node, Program, Slot, StmtKind};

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

/// The local that an `if?` or an initializer binds, and the one part of it that can see that local.
fn binding(program: &Program, node: Node) -> Option<(Slot, Node)> {
    match node {
        Node::Stmt(id) if let StmtKind::IfNotNull { slot, then, .. } = program[id].kind => {
            Some((slot, Node::Stmt(then)))
        }
        Node::Expr(id) if let ExprKind::NewArrayInit { index, value, .. } = program[id].kind => {
            Some((index, Node::Expr(value)))
        }
        _ => None,
    }
}

impl Lowering<'_> {
    /// Describes the function that has just been translated, from its trace. Gives its own node.
    pub fn add_debug_information(&mut self) -> Metadata {
        let trace = self.trace.take().unwrap_or_default();
        let subprogram = self.describe_function();
        // Until the first statement there is no line, so that a debugger counts the copying of the
        // parameters as part of the prologue.
        let nowhere = Location { line: 0, column: 0, scope: subprogram };
        self.out.locations = vec![nowhere; self.out.elements.len()];
        self.add_lines(&trace);
        let bound: FxHashMap<Slot, Node> =
            trace.iter().filter_map(|step| binding(self.program, step.node)).collect();
        self.add_scopes(&trace, &bound.values().copied().collect());
        self.describe_variables(&bound);
        self.trace = Some(trace);
        subprogram
    }

    fn describe_function(&mut self) -> Metadata {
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
        scope
    }

    /// A statement or a condition starts a line, which lasts until the next one starts.
    fn add_lines(&mut self, trace: &[Step]) {
        let program = self.program;
        let condition = |step: &Step| match step.node {
            Node::Stmt(stmt) => match program[stmt].kind {
                StmtKind::If { condition, .. } | StmtKind::While { condition, .. } => {
                    Some(condition)
                }
                StmtKind::For { condition, .. } => condition,
                _ => None,
            },
            Node::Expr(_) => None,
        };
        let conditions: FxHashSet<_> = trace.iter().filter_map(condition).collect();
        let mut starts = vec![None; self.out.elements.len() + 1];
        // Of the steps that start at one position, the last in the source is the innermost.
        for step in trace {
            if !matches!(step.node, Node::Expr(expr) if !conditions.contains(&expr)) {
                let start = &mut starts[step.elements.start];
                *start =
                    (*start).max(Some((!step.elements.is_empty(), program.span(step.node).start)));
            }
        }
        if let Some(body) = trace.last() {
            starts[body.elements.end] = Some((true, self.current().span.last_byte().start));
        }
        let mut current = Position { line: 0, column: 0 };
        for (location, start) in self.out.locations.iter_mut().zip(starts) {
            current = start.map_or(current, |(_, offset)| self.unit.source.position(offset));
            Position { line: location.line, column: location.column } = current;
        }
    }

    /// A block and a `for` have locals that end with them. So has the value of an initializer, which is
    /// one of the nodes that have a `bound` local.
    fn add_scopes(&mut self, trace: &[Step], bound: &FxHashSet<Node>) {
        let program = self.program;
        let has_scope = |step: &&Step| match step.node {
            Node::Stmt(id) => matches!(program[id].kind, StmtKind::Block(_) | StmtKind::For { .. }),
            Node::Expr(_) => step.judgment == Judgment::Value && bound.contains(&step.node),
        };
        // Backwards, each scope comes before those inside it.
        for Step { node, elements, .. } in trace.iter().rev().filter(has_scope) {
            let span = program.span(*node);
            let scope = number(Entity::Scope, span);
            let locations = &mut self.out.locations[elements.clone()];
            let Some(outside) = locations.first().map(|first| first.scope.0) else { continue };
            let line = self.unit.source.line_of(span.start);
            let text = format!(
                "distinct !DILexicalBlock(scope: !{outside}, file: !{}, line: {line})",
                FILE.0
            );
            self.out.metadata.insert(scope, text);
            locations.iter_mut().for_each(|location| location.scope = scope);
        }
    }

    /// Says which local each slot holds, just after its `alloca`.
    fn describe_variables(&mut self, bound: &FxHashMap<Slot, Node>) {
        let (program, function, source) = (self.program, self.current(), self.unit.source);
        let slots = function.locals.iter().zip(&self.slots);
        let slots =
            slots.filter_map(|((slot, _), &address)| Some((address?.operand, (slot, address?))));
        let slots: FxHashMap<Operand, _> = slots.collect();
        self.out.rewrite(|out, position, element| {
            out.push(element);
            let Element::Entry(Instr { result: Some(temp), .. }) = element else { return };
            let Some(&(slot, address)) = slots.get(&Operand::Temp(temp)) else { return };
            let Some(here) = out.location(position) else { return };
            let scope = bound.get(&slot).map_or(here.scope, |&node| number(Entity::Scope, program.span(node)));
            // A node with no instructions has no scope.
            if !out.metadata.contains_key(&scope) {
                return;
            }
            let local = &function.locals[slot];
            let variable = number(Entity::Variable, local.span);
            let line = source.line_of(local.span.start);
            let argument = if slot.index() < function.parameter_count { slot.index() + 1 } else { 0 };
            let text = format!(
                "!DILocalVariable(name: \"{}\", arg: {argument}, scope: !{}, file: !{}, line: {line}, type: {})",
                &program.names[local.name],
                scope.0,
                FILE.0,
                type_node(local.ty),
            );
            out.metadata.insert(variable, text);
            let location = Location { line, scope, ..here };
            out.perform(Op::Describe { slot: address, variable, location });
        });
    }
}

/// Appends the `!dbg` that ends the definition of a global variable.
pub fn print_attachment(global: &Global, printer: &mut Printer) {
    let node = number(Entity::GlobalExpression, global.name_span);
    printer.out.push(format!(", !dbg !{}", node.0));
}

/// The nodes that belong to no function.
pub fn print_unit(
    source: &Source,
    program: &Program,
    options: &DebugOptions,
    printer: &mut Printer,
) {
    printer.out.push(FLAGS);
    let name = quoted(source.name());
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
            source.line_of(global.name_span.start),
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
        if let Some(text) = describe_type(program, ty) {
            printer.metadata(type_number(ty), &text);
        }
    }
}
