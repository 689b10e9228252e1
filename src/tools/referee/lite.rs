//! Referees a test in LLVMlite. The interpreter of IR stops at any use of memory that was never written,
//! and at whatever else native code could get away with.

use std::hash::{Hash, Hasher};
use std::io;
use std::ops::ControlFlow;

use rustc_hash::FxHasher;

use super::{
    BYTES_PER_STEP, Conduct, MAX_HEAP_MIB, NAMES, Objection, Rules, Tally, depends_on,
    not_well_formed, refuse_c_names, too_long, too_much_memory, words,
};
use crate::base::source::Source;
use crate::compiler::ir::global::SymbolId;
use crate::compiler::ir::instr::{Instr, Op, Operand};
use crate::compiler::ir::module::{Module, Name};
use crate::compiler::ir::read::read;
use crate::compiler::ir::read::token::{Keyword, Token, lex};
use crate::compiler::ir::stream::Element;
use crate::compiler::ir::types::Type;
use crate::tools::interpret_ir::watch::{Happening, Operation, watch};
use crate::tools::interpret_ir::{self, Fault, FaultKind, Routine, Settings};

/// Half of the usual stack, since a back end's frames may be larger than LLVM's.
const STACK_BYTES: u64 = 4 << 20;
/// With this before it, all the objects of a program have other addresses.
const PADDING: &[u8] = b"@referee.padding = global i64 0\n";

pub fn conduct(source: &Source, rules: Rules, arguments: &[String]) -> Result<Conduct, Objection> {
    let reading = read(source);
    if let Some(error) =
        reading.first_error().or(reading.diagnostics.first().filter(|_| !reading.has_meaning))
    {
        return Err(not_well_formed(source, error));
    }
    refuse_more_than_llvmlite(source, &reading.module)?;
    refuse_unfit_symbols(&reading.module)?;

    let [settings, renamed] = NAMES.map(|name| Settings {
        arguments: words(name, arguments),
        fuel: Some(rules.steps),
        bytes_per_step: Some(BYTES_PER_STEP),
        stack_bytes: Some(STACK_BYTES),
        // The interpreter needs two bytes for each of the program's.
        memory_bytes: Some((2 * MAX_HEAP_MIB as u64) << 20),
        is_out_of_time: None,
    });
    let usual = run(source, &reading.module, &settings)?;
    if !run(source, &reading.module, &renamed).is_ok_and(|(conduct, _)| conduct == usual.0) {
        return Err(depends_on("its own name, `argv[0]`"));
    }
    let moved = Source::new(source.name(), [PADDING, source.text()].concat());
    if !run(&moved, &read(&moved).module, &settings).is_ok_and(|again| again == usual) {
        return Err(depends_on("where in memory its objects are"));
    }
    Ok(usual.0)
}

/// The courses' back ends give every scalar eight bytes, so LLVMlite has an `i8` only behind a pointer.
fn refuse_more_than_llvmlite(source: &Source, module: &Module) -> Result<(), Objection> {
    let is_foreign = |token: Token| {
        token.is_past_llvmlite()
            || matches!(
                token,
                Token::HintGroup | Token::Keyword(Keyword::SourceFilename | Keyword::DataLayout)
            )
    };
    if let Some(word) = lex(source.text()).into_iter().find(|word| is_foreign(word.token)) {
        let (word, line) = (source.excerpt(word.span, 40), source.line_of(word.span.start));
        return Err(format!("`{word}` on line {line} is not LLVMlite"));
    }
    let is_on_a_byte = |element: &Element| match element {
        Element::Instr(Instr { op: Op::Load { address, .. }, .. }) => {
            address.ty.pointee() == Some(Type::I8)
        }
        Element::Instr(Instr { op: Op::Store { value, .. }, .. }) => value.ty == Type::I8,
        _ => false,
    };
    match module.functions.iter().any(|function| function.stream.elements.iter().any(is_on_a_byte))
    {
        true => Err("it loads or stores an `i8`, which is not LLVMlite".to_owned()),
        false => Ok(()),
    }
}

fn refuse_unfit_symbols(module: &Module) -> Result<(), Objection> {
    let name = |symbol: SymbolId| &*module.symbols[symbol].name;
    let functions = module.functions.iter().map(|one| one.header.symbol);
    let defined: Vec<_> = functions.chain(module.globals.iter().map(|one| one.0)).collect();
    refuse_c_names(defined.iter().map(|&symbol| name(symbol)), &[])?;
    // A linker wants even what is used only on a path that is never taken.
    for mention in module.mentions.iter().filter(|one| one.definition != Some(one.span)) {
        if let Name::Operand(Operand::Symbol(symbol)) = mention.name
            && !defined.contains(&symbol)
            && Routine::named(name(symbol)).is_none()
        {
            return Err(format!(
                "it uses `@{}`, which neither it nor the interpreter has",
                name(symbol)
            ));
        }
    }
    let entry = ["main", "program"].into_iter().find_map(|name| module.function_named(name));
    match entry.map(|entry| module.types.result(module.symbols[entry.header.symbol].ty)) {
        Some(Type::VOID) => {
            Err("it returns no exit status, so correct compilers give different ones".to_owned())
        }
        _ => Ok(()),
    }
}

/// Gives a hash of the numbers that it has worked with, too. That changes if an address was among them.
fn run(source: &Source, module: &Module, settings: &Settings) -> Result<(Conduct, u64), Objection> {
    let (mut tally, mut numbers, mut objection) = (Tally::default(), FxHasher::default(), None);
    watch(source, module, settings, &mut |_, place, happening| {
        objection = follow(&mut tally, &mut numbers, happening, || source.line_of(place)).err();
        if objection.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    objection.map_or(Ok(()), Err)?;

    // A watcher is not told the exit status, or what goes to standard error. This stream has no room.
    let mut errors = [0; 0];
    let ran = interpret_ir::run(source, module, settings, &mut io::sink(), &mut &mut errors[..]);
    let ran = ran.map_err(|_| "it writes to standard error".to_owned())?;
    let exit = ran.ending.map_err(|fault| objection_to(&fault, source, settings))?;
    Ok((Conduct { stdout: tally.stdout, exit, error: None }, numbers.finish()))
}

fn follow(
    tally: &mut Tally,
    numbers: &mut FxHasher,
    happening: Happening,
    line: impl Fn() -> u32,
) -> Result<(), Objection> {
    match happening {
        Happening::Call { .. } => tally.call()?,
        Happening::Print(text) => tally.print(text)?,
        Happening::Return(word) => {
            tally.depth -= 1;
            (tally.depth == 0).then_some(word.bits).hash(numbers);
        }
        Happening::Operation(Operation { name: "eq" | "ne", .. }) => {}
        // The top half of a pointer names its object. Two places in one object are in the same order everywhere.
        Happening::Operation(Operation { is_comparison: true, operands: [one, other], .. })
            if one >> 32 == other >> 32 => {}
        Happening::Operation(Operation { name, operands: operands @ [_, count], .. }) => {
            if ["shl", "lshr", "ashr"].contains(&name) {
                Tally::shift(count, line)?;
            }
            operands.hash(numbers);
        }
        _ => {}
    }
    Ok(())
}

fn objection_to(fault: &Fault, source: &Source, settings: &Settings) -> Objection {
    let line = fault.line(source).map_or(String::new(), |line| format!(" on line {line}"));
    match fault.kind {
        FaultKind::OutOfFuel => too_long(settings.fuel.unwrap_or_default()),
        FaultKind::OutOfMemory => too_much_memory(),
        _ => format!("the interpreter stops it{line}: {}", fault.message.trim_end()),
    }
}
