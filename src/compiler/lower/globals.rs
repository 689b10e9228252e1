//! Translates global variables. Their values are constants, so every string, array and struct in
//! them becomes a global of its own.

use super::runtime::routines::{Needs, Routine, Routines};
use super::types::TypeMap;
use crate::base::stack::with_room;
use crate::compiler::ir::global::{Constant, Global, Linkage, SymbolId};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::typing::tree::{ExprId, ExprKind, Program};

/// The function `open` becomes `@oat.open`. No C name has a `.` in it, so an Oat name can never
/// collide with a name in the C library or in LLVM.
pub fn mangle(name: &str) -> String {
    ["oat.", name].concat()
}

/// Who can see each kind of symbol.
#[derive(Clone, Copy, Default)]
pub struct Linkages {
    /// A function or a global that the program declares.
    pub declared: Linkage,
    /// An array or a struct in a global's value.
    pub object: Linkage,
    pub text: Linkage,
}

#[derive(Default)]
pub struct GlobalDefinitions {
    /// For each Oat global, its position among the module's.
    pub positions: Vec<usize>,
    /// The built-ins that the values name.
    pub needs: Needs,
    /// Each string, array and struct in those values, and the literal that it comes from.
    pub objects: Vec<(SymbolId, ExprId)>,
}

/// The symbols and types that a global's value may mention, and the globals made so far.
pub struct GlobalsBuilder<'a> {
    pub program: &'a Program,
    pub types: &'a TypeMap,
    pub routines: &'a Routines,
    pub functions: &'a [SymbolId],
    pub string_types: &'a [IrType],
    pub linkages: Linkages,
    pub module: &'a mut Module,
    pub globals: GlobalDefinitions,
}

impl GlobalsBuilder<'_> {
    /// ```text
    /// ⟦global x = e;⟧ = @oat.x = global ⟦t⟧ ⟦e⟧
    /// ```
    pub fn build(mut self) -> GlobalDefinitions {
        for global in self.program.globals.items() {
            let name = mangle(&self.program.names[global.name]);
            let value = self.constant(global.value, &name);
            let ty = self.types.of(self.program[global.value].ty);
            self.globals.positions.push(self.module.globals.len());
            self.define(name, Global { linkage: self.linkages.declared, ty, value });
        }
        self.globals
    }

    fn define(&mut self, name: String, global: Global) -> SymbolId {
        let symbol = self.module.declare(name, global.ty);
        self.module.globals.push((symbol, global));
        symbol
    }

    /// Defines the next object that the global named `owner` points to.
    fn object(&mut self, owner: &str, literal: ExprId, global: Global) -> Constant {
        let first = self.globals.positions.last().map_or(0, |last| last + 1);
        let symbol =
            self.define(format!("{owner}.{}", self.module.globals.len() - first + 1), global);
        self.globals.objects.push((symbol, literal));
        Constant::Address(symbol)
    }

    /// ```text
    /// ⟦"text"⟧          = @oat.x.n, where @oat.x.n = c"text\00"
    /// ⟦new t[]{e, …}⟧   = @oat.x.n, where @oat.x.n = { length, [⟦e⟧, …] }
    /// ⟦new S{f = e; …}⟧ = @oat.x.n, where @oat.x.n = { ⟦e⟧, … }
    /// ```
    fn constant(&mut self, expr: ExprId, owner: &str) -> Constant {
        let program = self.program;
        let ty = self.program[expr].ty;
        match program[expr].kind {
            ExprKind::Int(value) => Constant::Int(value),
            ExprKind::Bool(value) => Constant::Int(value.into()),
            ExprKind::Null => Constant::Null,
            ExprKind::Global(earlier) => {
                self.module.globals[self.globals.positions[earlier.index()]].1.value.clone()
            }
            ExprKind::Function(function) => Constant::Address(self.functions[function.index()]),
            ExprKind::Builtin(builtin) => {
                let routine = Routine::named(builtin);
                self.globals.needs.add(routine);
                Constant::Address(self.routines.symbol(routine))
            }
            ExprKind::String(text) => {
                let value = Constant::Text(program.strings[text].clone());
                let ty = self.string_types[text.index()];
                self.object(owner, expr, Global { linkage: self.linkages.text, ty, value })
            }
            ExprKind::ArrayLiteral(items) => {
                let values: Box<[Constant]> = with_room(|| {
                    program[items].iter().map(|&item| self.constant(item, owner)).collect()
                });
                let parts = [Constant::Int(items.len() as i64), Constant::Aggregate(values)];
                let element = program.types.element(ty);
                let layout = self.types.array_object(items.len(), element, &mut self.module.types);
                let value = Constant::Aggregate(parts.into());
                self.object(
                    owner,
                    expr,
                    Global { linkage: self.linkages.object, ty: layout, value },
                )
            }
            ExprKind::StructLiteral(fields) => {
                let mut values = vec![Constant::Int(0); fields.len().max(1)];
                for field in &program[fields] {
                    values[field.index as usize] = with_room(|| self.constant(field.value, owner));
                }
                let value = Constant::Aggregate(values.into());
                // A value struct is no object of its own.
                let Some(layout) = self.types.of(ty).pointee() else { return value };
                self.object(
                    owner,
                    expr,
                    Global { linkage: self.linkages.object, ty: layout, value },
                )
            }
            _ => unreachable!("the parser lets only a constant be a global's value"),
        }
    }
}
