//! Makes the trace of an Oat program, by watching the Oat interpreter run it.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::trace::{Act, Cell, Form, Object, ObjectId, Recording, Trace, Value};
use crate::base::source::Span;
use crate::compiler::analysis::Checked;
use crate::compiler::ir::global::SymbolId;
use crate::compiler::ir::module::Module;
use crate::compiler::ir::types::{self as ir, Shape};
use crate::compiler::typing::tree::{ExprKind, FunctionId, Node, Program};
use crate::compiler::typing::types::{Type, TypeKind};
use crate::tools::interpret::{self, Callee, Cause, Happening, Objects, Settings};

/// Gives the trace, and the program's functions in the `module`. That must have them all, and
/// an error is the name of one that it lacks.
pub fn record(
    checked: Checked,
    settings: &Settings,
    module: &Module,
) -> Result<(Trace, Vec<SymbolId>), String> {
    let mut recorder = Recorder::new(checked.program, module)?;
    let watcher = |heap: &Objects, happening: Happening| {
        recorder.note(heap, happening);
        if recorder.recording.is_full() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let fault = interpret::watch(checked, settings, watcher).and_then(Result::err);
    let mut recording = recorder.recording;
    match fault.map(|fault| (fault.cause, fault.place)) {
        // These are the interpreter's own limits, so the trace just ends.
        None | Some((Cause::OutOfFuel(_) | Cause::OutOfMemory | Cause::StackOverflow, _)) => {}
        Some((cause, place)) => {
            recording.effect(Act::Fail(cause.to_string()), place.unwrap_or(recording.statement()));
        }
    }
    Ok((recording.trace, recorder.twins.functions))
}

/// All that the recorder needs of the IR.
struct Twins {
    functions: Vec<SymbolId>,
    /// A compiler may give a global another name. It is then not compared.
    globals: Vec<Option<(SymbolId, ir::Type)>>,
    /// How many bytes a `bool` takes in an array, and in a struct.
    bool_item_bytes: u8,
    bool_field_bytes: u8,
}

impl Twins {
    fn new(program: &Program, module: &Module) -> Result<Self, String> {
        let symbols: FxHashMap<&str, SymbolId> =
            module.symbols.iter().map(|(id, symbol)| (&*symbol.name, id)).collect();
        // oatc's own IR has `oat.` before each name.
        let named =
            |name: &str| symbols.get(&*format!("oat.{name}")).or(symbols.get(name)).copied();
        let global_types: FxHashMap<SymbolId, ir::Type> =
            module.globals.iter().map(|(symbol, global)| (*symbol, global.ty)).collect();
        let functions = program.functions.items().iter().map(|function| {
            let name = &program.names[function.name];
            named(name).ok_or_else(|| name.to_owned())
        });
        let globals = program.globals.items().iter().map(|global| {
            let symbol = named(&program.names[global.name])?;
            Some((symbol, *global_types.get(&symbol)?))
        });

        let types = &module.types;
        let is_narrow = |ty: &ir::Type| [ir::Type::I1, ir::Type::I8].contains(ty);
        let has_narrow_items = types.shapes().any(|shape| match shape {
            Shape::Struct(parts) if let [ir::Type::I64, items] = **parts => {
                matches!(types.shape(items), Some(Shape::Array { item, .. }) if is_narrow(item))
            }
            _ => false,
        });
        let has_narrow_fields = types.definitions().any(|(_, fields)| fields.iter().any(is_narrow));
        Ok(Self {
            functions: functions.collect::<Result<_, _>>()?,
            globals: globals.collect(),
            bool_item_bytes: if has_narrow_items { 1 } else { 8 },
            bool_field_bytes: if has_narrow_fields { 1 } else { 8 },
        })
    }
}

struct Recorder<'a> {
    program: &'a Program,
    twins: Twins,
    recording: Recording,
    /// The result type of each call in progress.
    results: Vec<Type>,
    /// The calls that are to the right of `&` or `|`.
    skippable: FxHashSet<Span>,
    /// The type of each array and struct. A reference to it may have a supertype.
    types: FxHashMap<i64, Type>,
    /// The objects that the trace has, by their handles.
    known: FxHashMap<i64, ObjectId>,
    /// Those of them that still lack their cells.
    unfilled: Vec<(ObjectId, i64, Type)>,
    variables: Vec<Option<ObjectId>>,
    forms: FxHashMap<Type, Arc<Form>>,
}

impl<'a> Recorder<'a> {
    fn new(program: &'a Program, module: &Module) -> Result<Self, String> {
        let mut recorder = Self {
            program,
            twins: Twins::new(program, module)?,
            recording: Recording::default(),
            results: Vec::new(),
            skippable: FxHashSet::default(),
            types: FxHashMap::default(),
            known: FxHashMap::default(),
            unfilled: Vec::new(),
            variables: Vec::new(),
            forms: FxHashMap::default(),
        };
        for (id, function) in program.functions.iter() {
            program.for_each_node(Node::Stmt(function.body), &mut |node| {
                if let Node::Expr(expr) = node
                    && let ExprKind::Binary { op, right, .. } = program[expr].kind
                    && op.is_logical()
                {
                    program.for_each_node(Node::Expr(right), &mut |part| recorder.allow(id, part));
                }
            });
        }
        Ok(recorder)
    }

    /// If `node` is a call, a compiler may make it in `caller` or not.
    fn allow(&mut self, caller: FunctionId, node: Node) {
        let Node::Expr(expr) = node else { return };
        let ExprKind::Call { callee, .. } = self.program[expr].kind else { return };
        let callee = match self.program[callee].kind {
            ExprKind::Function(function) => Some(self.twins.functions[function.index()]),
            ExprKind::Builtin(_) => return,
            _ => None,
        };
        if self.skippable.insert(self.program[expr].span) {
            self.recording.trace.leeway.push((self.twins.functions[caller.index()], callee));
        }
    }

    fn note(&mut self, heap: &Objects, happening: Happening) {
        let program = self.program;
        // A compiler may fill a new array with zeros, item by item.
        self.recording.step(match happening {
            Happening::Made { object, .. } => 1 + heap.length(object) as u64,
            _ => 1,
        });
        match happening {
            Happening::Start { globals } => {
                self.variables =
                    (0..globals.len()).map(|at| self.global(heap, at, globals[at])).collect();
            }
            Happening::Statement(span) => self.recording.begin_statement(span),
            Happening::Made { object, ty } => {
                self.types.insert(object, ty);
                self.known.remove(&object);
            }
            Happening::Call { function: id, arguments, from } => {
                let function = &program[id];
                let typed = arguments.iter().zip(function.parameters());
                let values = typed.map(|(&bits, local)| self.value(heap, bits, local.ty)).collect();
                let at = from.unwrap_or(function.name_span);
                let symbol = self.twins.functions[id.index()];
                self.recording.enter(symbol, values, at, self.skippable.contains(&at));
                self.results.push(function.result);
            }
            Happening::Return(bits) => {
                let ty = self.results.pop().unwrap_or(Type::VOID);
                let result = self.value(heap, bits, ty);
                self.recording.leave(result);
            }
            Happening::Assign { target, object, index, value } => {
                let place = match target.kind {
                    ExprKind::Global(_) => self.variables[index].map(|id| (id, 0)),
                    ExprKind::Index { .. } => self.known.get(&object).map(|&id| (id, index + 1)),
                    _ => self.known.get(&object).map(|&id| (id, index)),
                };
                if let Some((object, cell)) = place {
                    let value = self.value(heap, value, target.ty);
                    self.recording.effect(Act::Write { object, cell, value }, target.span);
                }
            }
            Happening::Print(text) => {
                let text = self.recording.text(text);
                self.recording.effect(Act::Print(text), self.recording.statement());
            }
            Happening::Operation { .. } => {}
        }
    }

    /// Adds a global to the trace. Gives its variable, if the IR has one.
    fn global(&mut self, heap: &Objects, index: usize, bits: i64) -> Option<ObjectId> {
        let (symbol, stored) = self.twins.globals[index]?;
        let global = &self.program.globals.items()[index];
        let value = self.value(heap, bits, self.program[global.value].ty);
        let Some(width) = stored.bits() else {
            // Some compilers make the symbol the array or the string itself.
            self.recording.trace.globals.push((symbol, value));
            return None;
        };
        let variable = self.recording.trace.objects.add(Object {
            form: Arc::new(Form::Variable(self.program.names[global.name].to_owned())),
            cells: vec![Cell { offset: 0, bytes: width.div_ceil(8) as u8, value }],
        });
        self.recording.trace.globals.push((symbol, Value::Pointer(variable, 0)));
        Some(variable)
    }

    /// Gives a value, and adds all that it leads to. It does not recurse, as a list may be long.
    fn value(&mut self, heap: &Objects, bits: i64, ty: Type) -> Value {
        let value = self.shallow(heap, bits, ty);
        while let Some((id, handle, ty)) = self.unfilled.pop() {
            if self.recording.has_room_for(heap.length(handle)) {
                self.recording.trace.objects[id].cells = self.cells(heap, handle, ty);
            }
        }
        value
    }

    fn shallow(&mut self, heap: &Objects, bits: i64, ty: Type) -> Value {
        let types = &self.program.types;
        let ty = types.non_null(ty).unwrap_or(ty);
        match types.kind(ty) {
            TypeKind::Int => Value::Int(bits),
            TypeKind::Bool => Value::Bool(bits != 0),
            TypeKind::Void => Value::Any,
            _ if self.recording.is_full() => Value::Any,
            _ if bits == 0 => Value::Null,
            TypeKind::String => Value::Text(self.recording.text(heap.string(bits))),
            TypeKind::Function(_) => match Callee::of(bits) {
                Callee::Function(id) => Value::Function(self.twins.functions[id.index()]),
                // A compiler may put a function of its own around a built-in.
                Callee::Builtin(_) => Value::Any,
            },
            _ if let Some(&id) = self.known.get(&bits) => Value::Pointer(id, 0),
            _ => {
                let ty = self.types.get(&bits).copied().unwrap_or(ty);
                let object = Object { form: self.form(ty), cells: Vec::new() };
                let id = self.recording.trace.objects.add(object);
                self.known.insert(bits, id);
                self.unfilled.push((id, bits, ty));
                Value::Pointer(id, 0)
            }
        }
    }

    /// Lays out an object as the courses do: the length before the items, and the fields in order.
    fn cells(&mut self, heap: &Objects, handle: i64, ty: Type) -> Vec<Cell> {
        let types = &self.program.types;
        let (count, fields) = (heap.length(handle), types.fields(ty));
        let is_array = matches!(types.kind(ty), TypeKind::Array(_));
        let length = Cell { offset: 0, bytes: 8, value: Value::Int(count as i64) };
        let mut cells = Vec::from_iter(is_array.then_some(length));
        for index in 0..count {
            let ty = fields.get(index).map_or(types.element(ty), |field| field.ty);
            let bytes = match ty {
                Type::BOOL if is_array => self.twins.bool_item_bytes,
                Type::BOOL => self.twins.bool_field_bytes,
                _ => 8,
            };
            let end = cells.last().map_or(0, |last| last.offset + u32::from(last.bytes));
            let value = self.shallow(heap, heap.get(handle, index as i64).unwrap_or(0), ty);
            cells.push(Cell { offset: end.next_multiple_of(bytes.into()), bytes, value });
        }
        cells
    }

    fn form(&mut self, ty: Type) -> Arc<Form> {
        let program = self.program;
        let new = || match program.types.kind(ty) {
            TypeKind::Array(item) => Form::Array(program.show(*item)),
            _ => {
                let fields = program.types.fields(ty).iter();
                let fields = fields.map(|field| program.names[field.name].to_owned()).collect();
                Form::Struct { name: program.show(ty), fields }
            }
        };
        self.forms.entry(ty).or_insert_with(|| Arc::new(new())).clone()
    }
}
