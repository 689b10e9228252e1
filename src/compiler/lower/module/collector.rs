//! Declares the globals through which a module works with the garbage collector.

use crate::compiler::ir::global::{Constant, Global, Linkage, SymbolId};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::types::{Shape, Type as IrType};
use crate::compiler::lower::globals::GlobalDefinitions;
use crate::compiler::lower::optimized::allocate::RUN_WORDS;
use crate::compiler::lower::types::BYTES;

pub struct Collector {
    /// The runs of free cells.
    pub runs: SymbolId,
    /// The list of root frames.
    pub frames: SymbolId,
    has_frames: SymbolId,
    roots: SymbolId,
    literal_count: SymbolId,
    description: SymbolId,
}

impl Collector {
    pub fn declare(globals: &GlobalDefinitions, module: &mut Module) -> Self {
        let runs = module.types.array(RUN_WORDS, BYTES);
        let root = module.types.intern(Shape::Struct([BYTES, IrType::I64].into()));
        let roots = module.types.array(globals.roots.len() + globals.literals.len(), root);
        let description = module.types.intern(Shape::Struct([BYTES, IrType::I64, BYTES].into()));
        Self {
            runs: module.declare("oat_runs", runs),
            frames: module.declare("oat_frames", BYTES),
            has_frames: module.declare("oat_has_frames", IrType::I64),
            roots: module.declare("heap.roots", roots),
            literal_count: module.declare("oat_literal_count", IrType::I64),
            description: module.declare("oat_description", description),
        }
    }

    /// Defining `oat_description` is what turns the collector on.
    pub fn print(
        &self,
        module: &Module,
        globals: &GlobalDefinitions,
        wide_start: Option<SymbolId>,
        printer: &mut Printer,
    ) {
        let GlobalDefinitions { roots, literals, .. } = globals;
        let table = roots.iter().chain(literals).map(|&(symbol, bytes)| {
            Constant::Aggregate([Constant::Address(symbol), Constant::Int(bytes as i64 / 8)].into())
        });
        let description = [
            Constant::Address(self.roots),
            Constant::Int(roots.len() as i64),
            wide_start.map_or(Constant::Null, Constant::Address),
        ];
        for (symbol, linkage, value) in [
            (self.roots, Linkage::PrivateConstant, Constant::Aggregate(table.collect())),
            (self.literal_count, Linkage::External, Constant::Int(literals.len() as i64)),
            (self.description, Linkage::External, Constant::Aggregate(description.into())),
            (self.has_frames, Linkage::External, Constant::Int(1)),
        ] {
            let ty = module.symbols[symbol].ty.target();
            printer.global(symbol, &Global { linkage, ty, value });
            printer.out.push(b'\n');
        }
        printer.imported_global(self.runs);
        printer.imported_global(self.frames);
    }
}
