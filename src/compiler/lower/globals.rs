//! Translates global variables. Their values are constants, so every string, array and struct in
//! them becomes a global of its own.

use rustc_hash::FxHashSet;

use super::module::symbols::{Linkages, mangle};
use super::runtime::routines::{Needs, Routines};
use super::types::{TypeMap, struct_size};
use crate::base::stack::with_room;
use crate::compiler::ir::global::{Constant, Global, Linkage, SymbolId};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::types::{Shape, Type as IrType};
use crate::compiler::typing::tree::{ExprId, ExprKind, GlobalId, Program};
use crate::compiler::typing::types::Type;

#[derive(Default)]
pub struct GlobalDefinitions {
    /// For each Oat global, its position in `definitions`.
    pub positions: Vec<usize>,
    pub definitions: Vec<(SymbolId, Global)>,
    /// The built-ins that the values name.
    pub needs: Needs,
    /// The definitions in which the program may store a reference, with their sizes in bytes. It can
    /// always reach these.
    pub roots: Vec<(SymbolId, usize)>,
    /// The other such definitions. These are objects, which the program may drop.
    pub literals: Vec<(SymbolId, usize)>,
}

impl GlobalDefinitions {
    pub fn symbol(&self, global: GlobalId) -> SymbolId {
        self.definitions[self.positions[global.index()]].0
    }
}

/// The symbols and types that a global's value may mention, and the globals made so far.
pub struct GlobalsBuilder<'a> {
    pub program: &'a Program,
    pub types: &'a TypeMap,
    pub routines: &'a Routines,
    pub functions: &'a [SymbolId],
    pub string_types: &'a [IrType],
    pub linkages: Linkages,
    /// One of the courses' parsers has no `bitcast` in constants. For it, whatever holds an address
    /// has the exact type of that address.
    pub avoids_casts: bool,
    pub module: &'a mut Module,
    pub globals: GlobalDefinitions,
}

impl GlobalsBuilder<'_> {
    pub fn build(mut self) -> GlobalDefinitions {
        let mut never_dropped = FxHashSet::default();
        for global in self.program.globals.items() {
            let name = mangle(&self.program.names[global.name]);
            let value = self.constant(global.value, &name);
            if let (Constant::Address(object), false) = (&value, global.is_assigned) {
                never_dropped.insert(*object);
            }
            let ty = self.type_holding(&value, self.types.of(self.program[global.value].ty));
            self.globals.positions.push(self.globals.definitions.len());
            let symbol =
                self.define(name, Global { linkage: self.linkages.of_declared(), ty, value });
            if global.is_assigned && self.program.types.is_collected(self.program[global.value].ty)
            {
                self.globals.roots.push((symbol, 8));
            }
        }
        let GlobalDefinitions { roots, literals, .. } = &mut self.globals;
        roots.extend(literals.extract_if(.., |(object, _)| never_dropped.contains(object)));
        self.globals
    }

    fn define(&mut self, name: String, global: Global) -> SymbolId {
        let symbol = self.module.declare(name, global.ty);
        self.globals.definitions.push((symbol, global));
        symbol
    }

    /// The type of a place that holds `value`, and that would usually have the type `usual`.
    fn type_holding(&self, value: &Constant, usual: IrType) -> IrType {
        match *value {
            Constant::Address(symbol) if self.avoids_casts => self.module.symbols[symbol].ty,
            _ => usual,
        }
    }

    /// The name of the next object that the global named `owner` points to.
    fn object_name(&self, owner: &str) -> String {
        let first = self.globals.positions.last().map_or(0, |last| last + 1);
        format!("{owner}.{}", self.globals.definitions.len() - first + 1)
    }

    fn object(&mut self, owner: &str, linkage: Linkage, ty: IrType, value: Constant) -> Constant {
        let global = Global { linkage: self.linkages.allowed(linkage), ty, value };
        Constant::Address(self.define(self.object_name(owner), global))
    }

    /// Defines an object that has a struct type of its own, if its `parts` would otherwise need
    /// casts to their `usual` types. It is laid out just as it would have been.
    fn exact_object(
        &mut self,
        owner: &str,
        parts: &[Constant],
        usual: &[IrType],
    ) -> Option<Constant> {
        let exact: Vec<IrType> =
            parts.iter().zip(usual).map(|(part, &ty)| self.type_holding(part, ty)).collect();
        if exact == usual {
            return None;
        }
        let name = self.object_name(owner) + ".type";
        let ty = self.module.types.intern(Shape::Named(name.into()));
        self.module.types.define(ty, exact);
        Some(self.object(owner, Linkage::Internal, ty, Constant::Aggregate(parts.into())))
    }

    /// Gives back `object`, which has the type `ty` and takes this many `bytes`.
    fn noting_literal(&mut self, object: Constant, ty: Type, bytes: usize) -> Constant {
        if let Constant::Address(symbol) = object
            && self.program.types.holds_references(ty)
        {
            self.globals.literals.push((symbol, bytes));
        }
        object
    }

    fn constant(&mut self, expr: ExprId, owner: &str) -> Constant {
        let program = self.program;
        let ty = self.program[expr].ty;
        match program[expr].kind {
            ExprKind::Int(value) => Constant::Int(value),
            ExprKind::Bool(value) => Constant::Int(value.into()),
            ExprKind::Null => Constant::Null,
            ExprKind::Global(earlier) => {
                self.globals.definitions[self.globals.positions[earlier.index()]].1.value.clone()
            }
            ExprKind::Function(function) => Constant::Address(self.functions[function.index()]),
            ExprKind::Builtin(builtin) => {
                let routine = self.routines.named(builtin);
                self.globals.needs.add(routine);
                Constant::Address(self.routines.symbol(routine))
            }
            ExprKind::String(text) => {
                let value = Constant::Text(program.strings[text].clone());
                self.object(owner, Linkage::PrivateConstant, self.string_types[text.index()], value)
            }
            ExprKind::ArrayLiteral(items) => {
                let values: Box<[Constant]> = with_room(|| {
                    program[items].iter().map(|&item| self.constant(item, owner)).collect()
                });
                let length = Constant::Int(items.len() as i64);
                if self.avoids_casts {
                    let mut usual = vec![self.types.item(program.types.element(ty)); items.len()];
                    usual.insert(0, IrType::I64);
                    let parts = [std::slice::from_ref(&length), &values].concat();
                    if let Some(object) = self.exact_object(owner, &parts, &usual) {
                        return object;
                    }
                }
                let value = [length, Constant::Aggregate(values)];
                let layout = self.types.array_object(
                    items.len(),
                    program.types.element(ty),
                    &mut self.module.types,
                );
                let array = self.object(
                    owner,
                    Linkage::Internal,
                    layout,
                    Constant::Aggregate(value.into()),
                );
                self.noting_literal(array, ty, 8 + 8 * items.len())
            }
            ExprKind::StructLiteral(fields) => {
                let mut values = vec![Constant::Int(0); fields.len().max(1)];
                for field in &program[fields] {
                    values[field.index as usize] = with_room(|| self.constant(field.value, owner));
                }
                let layout = self.types.of(ty).target();
                let usual =
                    self.module.types.fields(layout).expect("a struct should have fields").to_vec();
                let object = self.exact_object(owner, &values, &usual).unwrap_or_else(|| {
                    self.object(
                        owner,
                        Linkage::Internal,
                        layout,
                        Constant::Aggregate(values.into()),
                    )
                });
                self.noting_literal(object, ty, struct_size(program.types.fields(ty)))
            }
            _ => unreachable!("the parser lets only a constant be a global's value"),
        }
    }
}
