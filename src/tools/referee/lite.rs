//! Referees a test in LLVMlite. The interpreter of IR stops at any use of memory that was never written,
//! and at whatever else native code could get away with.

use std::io;
use std::ops::ControlFlow;

use super::{
    Conduct, MAX_HEAP_MIB, NAMES, Objection, Rules, Tally, depends_on, not_well_formed,
    refuse_c_names, too_long, too_much_memory, words,
};
use crate::base::source::Source;
use crate::compiler::ir::module::Module;
use crate::compiler::ir::read::{read, token};
use crate::compiler::ir::types::Type;
use crate::tools::interpret_ir::watch::{Happening, Operation, watch};
use crate::tools::interpret_ir::{self, Fault, FaultKind, Settings};

pub fn conduct(source: &Source, rules: Rules, arguments: &[String]) -> Result<Conduct, Objection> {
    let reading = read(source);
    if let Some(error) =
        reading.first_error().or(reading.diagnostics.first().filter(|_| !reading.has_meaning))
    {
        return Err(not_well_formed(source, error));
    }
    let is_foreign =
        |one: &token::Lexeme| one.token.is_past_llvmlite() || one.token == token::Token::HintGroup;
    if let Some(word) = token::lex(source.text()).into_iter().find(is_foreign) {
        let (word, line) = (source.excerpt(word.span, 40), source.line_of(word.span.start));
        return Err(format!("`{word}` on line {line} is not LLVMlite"));
    }
    let module = &reading.module;
    let defined = module
        .functions
        .iter()
        .map(|one| one.header.symbol)
        .chain(module.globals.iter().map(|one| one.0));
    refuse_c_names(defined.map(|symbol| &*module.symbols[symbol].name), &[])?;
    let entry = ["main", "program"].into_iter().find_map(|name| module.function_named(name));
    if entry.is_some_and(|entry| {
        module.types.result(module.symbols[entry.header.symbol].ty) == Type::VOID
    }) {
        return Err(
            "its first function returns nothing, so correct compilers give different exit statuses"
                .to_owned(),
        );
    }
    let [usual, renamed] = NAMES.map(|name| Settings {
        arguments: words(name, arguments),
        fuel: Some(rules.steps),
        // The interpreter needs two bytes for each of the program's.
        memory_bytes: Some((2 * MAX_HEAP_MIB as u64) << 20),
        is_out_of_time: None,
    });
    let usual = run(source, module, &usual)?;
    match run(source, module, &renamed) {
        Ok(done) if done == usual => Ok(usual),
        _ => Err(depends_on("its own name, `argv[0]`")),
    }
}

fn run(source: &Source, module: &Module, settings: &Settings) -> Result<Conduct, Objection> {
    let (mut tally, mut objection) = (Tally::default(), None);
    watch(source, module, settings, &mut |_, place, happening| {
        objection = match happening {
            Happening::Call { .. } => tally.call().err(),
            Happening::Print(text) => tally.print(text).err(),
            Happening::Operation(Operation {
                name: "shl" | "lshr" | "ashr",
                operands: [_, count],
                ..
            }) => Tally::shift(count, source.line_of(place)).err(),
            Happening::Return(_) => {
                tally.depth -= 1;
                None
            }
            _ => None,
        };
        if objection.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    objection.map_or(Ok(()), Err)?;

    // A watcher is not told the exit status, or what goes to standard error.
    let mut errors = [0; 0];
    let ran = interpret_ir::run(source, module, settings, &mut io::sink(), &mut &mut errors[..]);
    let ran = ran.map_err(|_| "it writes to standard error".to_owned())?;
    let exit = ran.ending.map_err(|fault| objection_to(&fault, source, settings))?;
    Ok(Conduct { stdout: tally.stdout, exit, error: None })
}

fn objection_to(fault: &Fault, source: &Source, settings: &Settings) -> Objection {
    let line = fault.line(source).map_or(String::new(), |line| format!(" on line {line}"));
    match fault.kind {
        FaultKind::OutOfFuel => too_long(settings.fuel.unwrap_or_default()),
        FaultKind::OutOfMemory => too_much_memory(),
        _ => format!("the interpreter stops it{line}: {}", fault.message.trim_end()),
    }
}
