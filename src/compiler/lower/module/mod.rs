//! Builds what the functions of one program share: its types, symbols and globals. All of it is
//! made first and then only read, so the functions can be translated in any order.

mod collector;
mod helpers;
mod share;
mod text;
pub mod translator;

use std::path::Path;

use rustc_hash::FxHashMap;

use super::globals::{GlobalDefinitions, GlobalsBuilder, Linkages, mangle};
use super::optimized::alias::{self, AliasTags};
use super::optimized::calls::with_hidden_parameters;
use super::optimized::copies::Copies;
use super::optimized::values::strings::give_literals_lengths;
use super::runtime::lite::MESSAGE_BYTES;
use super::runtime::routines::{Routine, Routines, Trust};
use super::types::{BYTES, Spellings, TypeMap};
use crate::base::source::Source;
use crate::compiler::builtin::Builtin;
use crate::compiler::ir::function::Header;
use crate::compiler::ir::global::{Constant, Global, Linkage, SymbolId};
use crate::compiler::ir::instr::Value;
use crate::compiler::ir::module::Module;
use crate::compiler::ir::passes::lite;
use crate::compiler::ir::types::{Shape, Type as IrType};
use crate::compiler::optimize::{Findings, Freedom};
use crate::compiler::options::{DebugOptions, Edition, Mode, Options};
use crate::compiler::passes::{Pass, Passes};
use crate::compiler::typing::entry;
use crate::compiler::typing::tree::{ExprKind, FunctionId, GlobalId, Program};
use crate::compiler::typing::types::Type;
use collector::Collector;
pub use share::Share;

pub struct Unit<'a> {
    pub module: Module,
    pub(super) source: &'a Source,
    pub(super) program: &'a Program,
    pub(super) options: &'a Options,
    pub(super) mode: Mode,
    pub(super) types: TypeMap,
    pub(super) routines: Routines,
    functions: Vec<SymbolId>,
    pub(super) globals: GlobalDefinitions,
    /// `[n x i8]` for each string literal, unless a pass has put a length before that.
    pub(super) string_types: Vec<IrType>,
    /// `[n x i8]` for the name of each function that counts its depth, and may report an overflow.
    pub(super) name_types: FxHashMap<FunctionId, IrType>,
    /// The type of the messages in the checks that `lite` defines.
    pub(super) message_type: IrType,
    /// `%place`: the file, line and column of a fault.
    pub(super) place: IrType,
    pub(super) file_name: (SymbolId, Global),
    pub(super) has_places: bool,
    /// `@heap.next` and `@heap.limit`.
    pub(super) heap: [SymbolId; 2],
    /// `@program`, and the function that it must call if that has another signature.
    pub(super) adapter: Option<(SymbolId, FunctionId)>,
    /// The function that is `@program` itself.
    start: Option<FunctionId>,
    /// Whether other object files may use the program's functions and globals.
    is_exported: bool,
    pub(super) linkages: Linkages,
    /// It is there if the program is collected.
    pub(super) collector: Option<Collector>,
    pub(super) passes: Passes,
    pub(super) findings: Findings,
    pub(super) alias_tags: AliasTags,
    pub(super) copies: Copies,
    pub(super) share: Share,
}

impl<'a> Unit<'a> {
    pub fn new(source: &'a Source, program: &'a Program, options: &'a Options) -> Self {
        Self::with_share(source, program, options, Share::default())
    }

    pub fn with_share(
        source: &'a Source,
        program: &'a Program,
        options: &'a Options,
        share: Share,
    ) -> Self {
        let (mode, passes) = (options.mode(), options.passes());
        let mut module = Module::default();
        let spellings = Spellings {
            bool_item: if passes.has(Pass::ByteBools) { IrType::I8 } else { IrType::I1 },
            no_parameters: if options.has_course_limits() { &[IrType::I64] } else { &[] },
        };
        let types = TypeMap::new(program, spellings, &mut module.types);

        let file_name = declare_file_name(source, options, &mut module);
        let place = module.types.intern(Shape::Named("place".into()));
        let has_places = mode != Mode::Lite && may_fault(program);
        if has_places {
            module.types.define(place, [file_name.1.ty.pointer(), IrType::I32, IrType::I32]);
        }
        let routines = Routines::declare(program, &types, place.pointer(), &mut module);

        let start_type =
            module.types.function(IrType::I64, [IrType::I64, types.of(Type::STRING_ARRAY)]);
        let entry = entry::find(program).ok();
        // With no entry point, LLVM would drop every internal function as unused.
        let is_exported = options.export || entry.is_none();
        let findings = if mode == Mode::Optimized {
            Findings::of(program, Freedom::of(program, options), passes)
        } else {
            Findings::default()
        };
        let start = entry.filter(|&id| types.of(program[id].ty) == start_type.pointer());
        let adapter = match (entry, start) {
            (Some(id), None) if !share.is_later => {
                Some((module.declare("program", start_type), id))
            }
            _ => None,
        };
        let functions = program.functions.iter().map(|(id, function)| {
            let name = if start == Some(id) {
                "program".into()
            } else {
                mangle(&program.names[function.name])
            };
            // One that is only called by name needs no stand-in for its lack of parameters.
            let ty = if function.parameter_count == 0 && !function.escapes {
                module.types.function(types.of(function.result), [])
            } else {
                types.of(function.ty).target()
            };
            let ty = with_hidden_parameters(ty, id, &findings, &types, &mut module.types);
            module.declare(name, ty)
        });
        let functions: Vec<_> = functions.collect();
        let strings = program.strings.items().iter();
        let mut string_types: Vec<_> =
            strings.map(|text| module.types.array(text.len() + 1, IrType::I8)).collect();
        let counted = program
            .functions
            .iter()
            .filter(|&(id, _)| findings.recursion.counted_cycle(id).is_some());
        let name_types = counted.map(|(id, function)| {
            (id, module.types.array(program.names[function.name].len() + 1, IrType::I8))
        });
        let name_types = name_types.collect();
        let message_type = module.types.array(MESSAGE_BYTES, IrType::I8);
        let heap = ["heap.next", "heap.limit"].map(|name| module.declare(name, BYTES));

        let linkages = linkages(mode, is_exported);
        let globals = GlobalsBuilder {
            program,
            types: &types,
            routines: &routines,
            functions: &functions,
            string_types: &string_types,
            linkages,
            module: &mut module,
            globals: GlobalDefinitions::default(),
        }
        .build();
        if options.has_course_limits() {
            lite::fit_globals(&mut module);
        }
        if passes.has(Pass::StringLengths) {
            give_literals_lengths(&mut string_types, &mut module);
        }

        // The plain text of `--emit=ll` has nothing to keep references visible in optimised code.
        let is_collected = !is_exported
            && (mode == Mode::Optimized || mode == Mode::Plain && options.is_for_toolchain);
        let start_symbol =
            adapter.map(|(symbol, _)| symbol).or(start.map(|id| functions[id.index()]));
        let mut alias_tags = AliasTags::default();
        if passes.has(Pass::AliasTags) {
            let symbols = globals.positions.iter().map(|&at| module.globals[at].0);
            alias_tags = AliasTags::new(program, &types, symbols);
            alias_tags.symbols.extend(heap.map(|symbol| (symbol, alias::ALLOCATOR)));
            // A string never changes, so only a collection can disturb the measuring of one.
            let measure = routines.symbol(Routine::Builtin(Builtin::LengthOfString));
            alias_tags.symbols.extend(is_collected.then_some((measure, alias::LENGTH)));
        }
        let mut unit = Self {
            share,
            collector: is_collected
                .then(|| Collector::declare(program, &globals, passes, &mut module)),
            alias_tags,
            mode,
            is_exported,
            copies: Copies::declare(&findings, &functions, start_symbol, &mut module),
            passes,
            findings,
            module,
            source,
            program,
            options,
            types,
            routines,
            functions,
            globals,
            string_types,
            name_types,
            message_type,
            place,
            file_name,
            has_places,
            heap,
            adapter,
            start,
            linkages,
        };
        unit.share_globals();
        unit
    }

    pub fn function_address(&self, id: FunctionId) -> Value {
        self.module.address(self.functions[id.index()])
    }

    pub fn global_address(&self, id: GlobalId) -> Value {
        self.module.address(self.module.globals[self.globals.positions[id.index()]].0)
    }

    fn trust(&self) -> Trust {
        match self.mode {
            Mode::Lite => Trust::Unstated,
            _ if self.collector.is_some() => Trust::Collecting,
            _ if self.is_exported => Trust::Replaceable,
            _ => Trust::NeverFreeing,
        }
    }

    fn has_attributes(&self) -> bool {
        self.mode != Mode::Lite || self.options.is_for_toolchain
    }

    /// Each module has its own copy of a helper, which no other program should see.
    pub fn helper_linkage(&self) -> Linkage {
        self.share.of_common(if self.has_attributes() {
            Linkage::Internal
        } else {
            Linkage::External
        })
    }

    pub fn debug(&self) -> Option<&DebugOptions> {
        self.options.debug.as_ref().filter(|_| self.mode != Mode::Lite)
    }

    pub fn header(&self, id: FunctionId) -> Header {
        let header = self.header_of(self.functions[id.index()], self.linkage_of(id));
        let attributes = match self.findings.recursion.counted_cycle(id) {
            _ if self.findings.sizes.is_huge(id) => " #0 noinline optnone",
            // It counts its own depth, so it may have tail calls.
            Some(_) => " nounwind",
            None => header.attributes,
        };
        Header { attributes, ..header }
    }

    pub fn header_of(&self, symbol: SymbolId, linkage: Linkage) -> Header {
        Header::new(symbol, linkage, if self.has_attributes() { " #0" } else { "" })
    }
}

fn linkages(mode: Mode, is_exported: bool) -> Linkages {
    let declared = if is_exported { Linkage::External } else { Linkage::Internal };
    match mode {
        // LLVMlite cannot write a linkage, so there all is external.
        Mode::Lite => Linkages::default(),
        _ => Linkages { declared, object: Linkage::Internal, text: Linkage::PrivateConstant },
    }
}

/// Whether any expression can fault at a place. If none can, the IR need not name its file.
#[deny(clippy::wildcard_enum_match_arm)]
fn may_fault(program: &Program) -> bool {
    use ExprKind as E;
    program.exprs.items().iter().any(|expr| match expr.kind {
        E::Index { .. } | E::ArrayLiteral(_) | E::NewArray { .. } | E::NewArrayInit { .. } => true,
        E::Builtin(builtin) => builtin == Builtin::StringOfArray || program.edition == Edition::V1,
        E::Binary { op, .. } => !op.only_computes(),
        E::Int(_) | E::Bool(_) | E::String(_) | E::Null | E::Local(_) | E::Global(_) => false,
        E::Function(_) | E::Length(_) | E::StructLiteral(_) | E::Field { .. } => false,
        E::Call { .. } | E::Unary { .. } | E::Invalid { .. } => false,
    })
}

fn declare_file_name(
    source: &Source,
    options: &Options,
    module: &mut Module,
) -> (SymbolId, Global) {
    let last_component = Path::new(source.name()).file_name().and_then(|name| name.to_str());
    let name = last_component.filter(|_| !options.is_for_toolchain).unwrap_or(source.name());
    let ty = module.types.array(name.len() + 1, IrType::I8);
    let value = Constant::Text(name.as_bytes().into());
    (module.declare("source.name", ty), Global { linkage: Linkage::PrivateConstant, ty, value })
}
