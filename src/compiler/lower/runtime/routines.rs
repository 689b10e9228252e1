//! Declares the functions of `runtime/` in the IR, and notes which of them a program calls.

use crate::compiler::builtin::Builtin;
use crate::compiler::ir::global::SymbolId;
use crate::compiler::ir::module::Module;
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::lower::types::{BYTES, TypeMap, WORDS};
use crate::compiler::typing::tree::Program;
use crate::compiler::typing::types::Type;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Routine {
    Builtin(Builtin),
    Helper(Helper),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Helper {
    Malloc,
    // Those of LLVMlite. The course's runtime has the first, and `lite` defines the checks.
    AllocArray,
    CheckIndex,
    CheckNotNull,
    // Those of native IR, which know where in the source they are called from.
    NewArray,
    StringOfArray,
    IndexFault,
    NullArrayFault,
    NullArgumentFault,
    // Those of a program that is collected.
    Refill,
    MakeObject,
    MakeArray,
    MakeGrid,
    MakeString,
    ZeroByteFault,
    StackOverflow,
    /// Not in the runtime: `module/helpers.rs` defines it in the IR, so that LLVM inlines it.
    NewStruct,
    /// Oat's `print_bool`. It is defined there too, to pass the runtime's function a whole word.
    PrintBit,
    // Two functions of the C library, for the checks that `lite` defines.
    Write,
    Exit,
}

impl From<Helper> for Routine {
    fn from(helper: Helper) -> Self {
        Self::Helper(helper)
    }
}

impl Routine {
    /// The routine that a program means when it names `builtin`.
    pub fn named(builtin: Builtin) -> Self {
        if builtin == Builtin::PrintBool { Helper::PrintBit.into() } else { Self::Builtin(builtin) }
    }

    /// Whether it allocates, in a program that is collected.
    pub fn may_collect(self) -> bool {
        use Helper::*;
        match self {
            Self::Builtin(builtin) => builtin.allocates(),
            Self::Helper(helper) => {
                matches!(
                    helper,
                    StringOfArray | Refill | MakeObject | MakeArray | MakeGrid | MakeString
                )
            }
        }
    }

    /// Whether the module defines it, and does not leave it to the linker.
    fn is_defined_here(self) -> bool {
        use Helper::*;
        matches!(self, Self::Helper(NewStruct | PrintBit | CheckIndex | CheckNotNull))
    }

    fn all() -> impl Iterator<Item = Self> {
        use Helper::*;
        let lite = [Malloc, AllocArray, CheckIndex, CheckNotNull];
        let native = [NewArray, StringOfArray, IndexFault, NullArrayFault, NullArgumentFault];
        let collected =
            [Refill, MakeObject, MakeArray, MakeGrid, MakeString, ZeroByteFault, StackOverflow];
        let others = [NewStruct, PrintBit, Write, Exit];
        let helpers =
            lite.into_iter().chain(native).chain(collected).chain(others).map(Self::Helper);
        Builtin::ALL.into_iter().map(Self::Builtin).chain(helpers)
    }

    fn index(self) -> usize {
        match self {
            Self::Builtin(builtin) => builtin as usize,
            Self::Helper(helper) => Builtin::ALL.len() + helper as usize,
        }
    }

    /// The attributes of its result and of itself. The runtime's own data is memory that the
    /// program cannot reach, so most calls leave all that LLVM knows of arrays and globals true.
    fn attributes(self, trust: Trust) -> (&'static str, &'static str) {
        use Helper::*;
        const ANY_MEMORY: &str = " nounwind";
        const OWN_MEMORY: &str = " nounwind inaccessiblememonly";
        const ARGUMENTS_TOO: &str = " nounwind inaccessiblemem_or_argmemonly";
        const FRESH: &str = "noalias nonnull ";
        let is_fault = matches!(
            self,
            Self::Helper(
                IndexFault | NullArrayFault | NullArgumentFault | ZeroByteFault | StackOverflow
            )
        );
        match (self, trust) {
            (_, Trust::Unstated) => ("", ""),
            (_, Trust::Replaceable) if is_fault => ("", " cold noreturn nounwind"),
            (_, Trust::Replaceable) => ("", ANY_MEMORY),
            _ if is_fault => ("", " cold noreturn nounwind inaccessiblemem_or_argmemonly"),
            (Self::Builtin(Builtin::PrintInt | Builtin::PrintBool), _) => ("", OWN_MEMORY),
            (Self::Builtin(Builtin::PrintString), _) => ("", ARGUMENTS_TOO),
            (Self::Builtin(Builtin::LengthOfString), _) => {
                ("", " nounwind argmemonly readonly willreturn")
            }
            // The rest allocate. A collection reads every reference, and then reuses dead objects.
            (Self::Helper(Refill), _) => ("", " cold nounwind"),
            // They are not `noalias`, which would let LLVM read an object after it has been freed.
            (_, Trust::Collecting) => ("nonnull ", ANY_MEMORY),
            (Self::Builtin(Builtin::StringOfInt) | Self::Helper(Malloc), _) => (FRESH, OWN_MEMORY),
            _ => (FRESH, ARGUMENTS_TOO),
        }
    }
}

/// What LLVM may be told about the runtime.
#[derive(Clone, Copy)]
pub enum Trust {
    /// LLVMlite has no attributes.
    Unstated,
    /// Linked C may replace any routine with one that calls the program.
    Replaceable,
    NeverFreeing,
    Collecting,
}

/// A set of routines. A module declares only those that it calls.
#[derive(Clone, Copy, Default)]
pub struct Needs(u32);

impl Needs {
    pub fn add(&mut self, routine: Routine) {
        self.0 |= 1 << routine.index();
    }

    pub fn has(self, routine: impl Into<Routine>) -> bool {
        self.0 & 1 << routine.into().index() != 0
    }

    pub fn include(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

pub struct Routines {
    symbols: Vec<SymbolId>,
}

impl Routines {
    /// `place` points to a file, a line and a column.
    pub fn declare(program: &Program, types: &TypeMap, place: IrType, module: &mut Module) -> Self {
        const I64: IrType = IrType::I64;
        const VOID: IrType = IrType::VOID;
        let declare = |routine| {
            let (name, result, parameters): (_, _, &[IrType]) = match routine {
                Routine::Builtin(Builtin::PrintBool) => ("print_bool", VOID, &[I64]),
                Routine::Builtin(builtin) => {
                    let pointer = types.of(program.builtin_types[builtin as usize]);
                    return module.declare(builtin.name(), pointer.target());
                }
                Routine::Helper(helper) => match helper {
                    Helper::Malloc => ("oat_malloc", WORDS, &[I64]),
                    Helper::AllocArray => ("oat_alloc_array", WORDS, &[I64]),
                    Helper::CheckIndex => ("check.index", VOID, &[WORDS, I64]),
                    Helper::CheckNotNull => ("check.null", VOID, &[BYTES]),
                    Helper::NewArray => ("oat_new_array", WORDS, &[place, I64, I64]),
                    Helper::StringOfArray => {
                        ("oat_string_of_array", BYTES, &[place, types.of(Type::INT_ARRAY)])
                    }
                    Helper::IndexFault => ("oat_index_fault", VOID, &[place, I64, I64]),
                    Helper::NullArrayFault => ("oat_null_array_fault", VOID, &[place]),
                    Helper::NullArgumentFault => ("oat_null_argument_fault", VOID, &[place]),
                    Helper::Refill => ("oat_refill", VOID, &[I64]),
                    Helper::MakeObject => ("oat_make_object", BYTES, &[I64, I64]),
                    Helper::MakeArray => ("oat_make_array", WORDS, &[place, I64, I64, I64]),
                    Helper::MakeGrid => {
                        ("oat_make_grid", WORDS, &[place, I64, place, I64, I64, I64])
                    }
                    Helper::MakeString => ("oat_make_string", BYTES, &[place, I64]),
                    Helper::ZeroByteFault => ("oat_zero_byte_fault", VOID, &[place]),
                    Helper::StackOverflow => ("oat_too_many_calls", VOID, &[BYTES]),
                    Helper::NewStruct => ("heap.new", BYTES, &[I64]),
                    Helper::PrintBit => ("bool.print", VOID, &[IrType::I1]),
                    Helper::Write => ("write", I64, &[I64, BYTES, I64]),
                    Helper::Exit => ("exit", VOID, &[I64]),
                },
            };
            let ty = module.types.function(result, parameters);
            module.declare(name, ty)
        };
        Self { symbols: Routine::all().map(declare).collect() }
    }

    pub fn symbol(&self, routine: impl Into<Routine>) -> SymbolId {
        self.symbols[routine.into().index()]
    }

    pub fn print_declarations(&self, needs: Needs, trust: Trust, printer: &mut Printer) {
        for routine in Routine::all().filter(|&one| needs.has(one) && !one.is_defined_here()) {
            let (of_result, of_function) = routine.attributes(trust);
            printer.declaration(self.symbol(routine), of_result, of_function);
        }
    }
}
