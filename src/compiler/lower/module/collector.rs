//! Declares the globals through which a module works with the garbage collector.

use rustc_hash::FxHashSet;

use crate::compiler::ir::global::{Constant, Global, Linkage, SymbolId};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::types::{Shape, Type as IrType};
use crate::compiler::lower::globals::GlobalDefinitions;
use crate::compiler::lower::optimized::allocate::RUN_WORDS;
use crate::compiler::lower::types::{BYTES, struct_size};
use crate::compiler::passes::{Pass, Passes};
use crate::compiler::typing::tree::{ExprKind, Program};

/// A global in which the program may store a reference, and its size in words.
type Root = (SymbolId, usize);

pub struct Collector {
    /// Those that the program can always reach.
    lasting: Vec<Root>,
    /// The others. These are objects, which the program may drop.
    literals: Vec<Root>,
    /// The runs of free cells.
    pub runs: SymbolId,
    /// The list of root frames.
    pub frames: SymbolId,
    has_frames: SymbolId,
    /// It is there if every string has its length before it.
    has_lengths: Option<SymbolId>,
    roots: SymbolId,
    literal_count: SymbolId,
    description: SymbolId,
}

impl Collector {
    pub fn declare(
        program: &Program,
        globals: &GlobalDefinitions,
        passes: Passes,
        module: &mut Module,
    ) -> Self {
        let (lasting, literals) = find_roots(program, globals, module);
        let runs = module.types.array(RUN_WORDS, BYTES);
        let root = module.types.intern(Shape::Struct([BYTES, IrType::I64].into()));
        let roots = module.types.array(lasting.len() + literals.len(), root);
        let description = module.types.intern(Shape::Struct([BYTES, IrType::I64, BYTES].into()));
        Self {
            lasting,
            literals,
            runs: module.declare("oat_runs", runs),
            frames: module.declare("oat_frames", BYTES),
            has_frames: module.declare("oat_has_frames", IrType::I64),
            has_lengths: passes
                .has(Pass::StringLengths)
                .then(|| module.declare("oat_has_lengths", IrType::I64)),
            roots: module.declare("heap.roots", roots),
            literal_count: module.declare("oat_literal_count", IrType::I64),
            description: module.declare("oat_description", description),
        }
    }

    /// Defining `oat_description` is what turns the collector on.
    pub fn print_description(
        &self,
        module: &Module,
        wide_start: Option<SymbolId>,
        printer: &mut Printer,
    ) {
        let Self { lasting, literals, .. } = self;
        let table = lasting.iter().chain(literals).map(|&(symbol, words)| {
            Constant::Aggregate([Constant::Address(symbol), Constant::Int(words as i64)].into())
        });
        let description = [
            Constant::Address(self.roots),
            Constant::Int(lasting.len() as i64),
            wide_start.map_or(Constant::Null, Constant::Address),
        ];
        let flags = [self.has_frames].into_iter().chain(self.has_lengths);
        let flags = flags.map(|flag| (flag, Linkage::External, Constant::Int(1)));
        let tables = [
            (self.roots, Linkage::PrivateConstant, Constant::Aggregate(table.collect())),
            (self.literal_count, Linkage::External, Constant::Int(literals.len() as i64)),
            (self.description, Linkage::External, Constant::Aggregate(description.into())),
        ];
        for (symbol, linkage, value) in tables.into_iter().chain(flags) {
            let ty = module.symbols[symbol].ty.target();
            printer.global(symbol, &Global { linkage, ty, value });
            printer.out.push("\n");
        }
    }
}

fn find_roots(
    program: &Program,
    globals: &GlobalDefinitions,
    module: &Module,
) -> (Vec<Root>, Vec<Root>) {
    let mut lasting = Vec::new();
    let mut never_dropped = FxHashSet::default();
    for (global, &position) in program.globals.items().iter().zip(&globals.positions) {
        let (symbol, Global { value, .. }) = &module.globals[position];
        if global.is_assigned && program.types.is_collected(program[global.value].ty) {
            lasting.push((*symbol, 1));
        } else if let Constant::Address(object) = value {
            never_dropped.insert(*object);
        }
    }
    let objects = globals.objects.iter().map(|&(symbol, literal)| (symbol, program[literal]));
    let scanned = objects.filter(|(_, literal)| program.types.holds_references(literal.ty));
    let sized = scanned.map(|(symbol, literal)| match literal.kind {
        ExprKind::ArrayLiteral(items) => (symbol, 1 + items.len()),
        _ => (symbol, struct_size(&program.types, literal.ty) / 8),
    });
    let (kept, literals): (Vec<_>, _) =
        sized.partition(|(symbol, _)| never_dropped.contains(symbol));
    ([lasting, kept].concat(), literals)
}
