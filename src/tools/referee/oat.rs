//! Referees a test in Oat. It runs the program once as oatc would, and then once in each way in which
//! another correct compiler might. All the runs must do the same.

use std::ops::ControlFlow;

use super::{
    BYTES_PER_STEP, Conduct, MAX_HEAP_MIB, NAMES, Objection, Rules, Tally, depends_on,
    not_well_formed, refuse_c_names, too_long, too_much_memory, words,
};
use crate::base::diagnostic::Stage;
use crate::base::source::Source;
use crate::compiler::analysis::{self, Analysis, Checked, Goal};
use crate::compiler::options::{BoolOps, Dialect, Edition};
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::entry;
use crate::compiler::typing::tree::{Expr, ExprKind};
use crate::compiler::typing::types::Type;
use crate::tools::interpret::{self, Cause, Happening, Liberty, Objects, Settings};

/// Another way of running may take some more steps, and be right all the same.
const SPARE_STEPS: u64 = 4;

fn analyse(goal: Goal, source: &Source, rules: Rules) -> Analysis<'_> {
    let dialect = Dialect { edition: rules.edition, bool_ops: rules.bool_ops.unwrap_or_default() };
    analysis::check_for(goal, source, dialect)
}

pub fn confirm_rejection(source: &Source, rules: Rules, wanted: Stage) -> Result<(), Objection> {
    let analysis = analyse(Goal::Translate, source, rules);
    match analysis.first_error().map(|error| error.code.stage()) {
        None => Err("it expects to be rejected, but it has no error".to_owned()),
        Some(stage) if stage != wanted => Err(format!(
            "it expects a {} error, but its first is a {} error",
            wanted.as_str(),
            stage.as_str()
        )),
        Some(Stage::Type) if rules.edition == Edition::V1 => {
            Err("a compiler for v1 need not find a type error".to_owned())
        }
        Some(_) => Ok(()),
    }
}

pub fn confirm_acceptance(source: &Source, rules: Rules) -> Result<(), Objection> {
    well_formed(&analyse(Goal::Translate, source, rules), source).map(drop)
}

fn well_formed<'a>(analysis: &'a Analysis, source: &Source) -> Result<Checked<'a>, Objection> {
    let why = || {
        not_well_formed(
            source,
            analysis.first_error().expect("a rejected program should have an error"),
        )
    };
    analysis.checked().ok_or_else(why)
}

pub fn conduct(source: &Source, rules: Rules, arguments: &[String]) -> Result<Conduct, Objection> {
    let analysis = analyse(Goal::RUN_ALONE, source, rules);
    let checked = well_formed(&analysis, source)?;
    refuse_unset_results(checked)?;
    let program = checked.program;
    let names = program
        .functions
        .items()
        .iter()
        .map(|one| one.name)
        .chain(program.globals.items().iter().map(|one| one.name));
    refuse_c_names(names.map(|name| &program.names[name]), &["main"])?;
    let settings = |steps| Settings {
        bool_ops: rules.bool_ops.unwrap_or_default(),
        arguments: words(NAMES[0], arguments),
        fuel: Some(steps),
        bytes_per_step: Some(BYTES_PER_STEP),
        heap_bytes: Some(MAX_HEAP_MIB << 20),
        ..Settings::default()
    };
    let usual = run(checked, &settings(rules.steps))?;

    let other = || settings(rules.steps.saturating_mul(SPARE_STEPS));
    let taking = |liberty| Settings { liberty: Some(liberty), ..other() };
    let ways = [
        (
            true,
            Settings { arguments: words(NAMES[1], arguments), ..other() },
            "its own name, `argv[0]`",
        ),
        (
            rules.bool_ops.is_none(),
            Settings { bool_ops: BoolOps::Eager, ..other() },
            "whether `&` and `|` skip their right side",
        ),
        (
            true,
            taking(Liberty::ArgumentsBackwards),
            "the order in which a call's arguments are evaluated",
        ),
        (true, taking(Liberty::OperandsBackwards), "the order in which operands are evaluated"),
        (
            rules.edition == Edition::V1,
            taking(Liberty::UnclearedArrays),
            "an item of an array that was never written",
        ),
    ];
    let differs = |settings: &Settings| !run(checked, settings).is_ok_and(|done| done == usual);
    match ways.iter().find(|(is_allowed, settings, _)| *is_allowed && differs(settings)) {
        Some((.., what)) => Err(depends_on(what)),
        None => Ok(usual),
    }
}

/// oatc gives these a value, where another compiler leaves whatever was in a register.
fn refuse_unset_results(Checked { program, .. }: Checked) -> Result<(), Objection> {
    if entry::find(program).is_ok_and(|entry| program[entry].result != Type::INT) {
        return Err("its `program` does not return an `int`, so correct compilers give different exit statuses".to_owned());
    }
    let mut functions = program.functions.items().iter();
    match functions
        .find(|function| function.result != Type::VOID && !program[function.body].returns)
    {
        Some(function) => {
            Err(format!("`{}` may reach its end with no `return`", &program.names[function.name]))
        }
        None => Ok(()),
    }
}

fn run(checked: Checked, settings: &Settings) -> Result<Conduct, Objection> {
    let (mut tally, mut objection) = (Tally::default(), None);
    let ending = interpret::watch(checked, settings, |heap, happening| {
        objection = follow(&mut tally, checked, heap, happening).err();
        if objection.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let (exit, error) =
        match ending.ok_or_else(|| objection.unwrap_or_default())?.map_err(|fault| fault.cause) {
            Ok(status) => (status, None),
            // Every compiler for v2 must check an index. No other runtime error is asked of them.
            Err(cause @ Cause::Index { .. }) if checked.program.edition == Edition::V2 => {
                (1, Some(cause.to_string()))
            }
            Err(Cause::OutOfFuel(steps)) => return Err(too_long(steps)),
            Err(Cause::OutOfMemory) => return Err(too_much_memory()),
            Err(cause) => {
                return Err(format!(
                    "it stops with `{cause}`, which a correct compiler need not check"
                ));
            }
        };
    Ok(Conduct { stdout: tally.stdout, exit, error })
}

fn follow(
    tally: &mut Tally,
    Checked { program, source }: Checked,
    heap: &Objects,
    happening: Happening,
) -> Result<(), Objection> {
    use BinaryOp::*;
    match happening {
        Happening::Call { .. } => tally.call()?,
        Happening::Return(_) => tally.depth -= 1,
        Happening::Print(text) => tally.print(text)?,
        Happening::Operation {
            expr: Expr { kind: ExprKind::Binary { op, left, .. }, span, .. },
            operands: [one, other],
            ..
        } => {
            let is_literal =
                |value| program.strings.iter().any(|(text, _)| Objects::literal(text) == value);
            let is_string = || {
                program.types.non_null(program[left].ty).unwrap_or(program[left].ty) == Type::STRING
            };
            match op {
                ShiftLeft | ShiftRight | ShiftRightSigned => {
                    Tally::shift(other, || source.line_of(span.start))?
                }
                Equal | NotEqual
                    if one != other
                        && is_string()
                        && is_literal(one)
                        && is_literal(other)
                        && heap.string(one) == heap.string(other) =>
                {
                    return Err(depends_on(
                        "whether two string literals with the same text are one object",
                    ));
                }
                _ => {}
            }
        }
        _ => {}
    }
    Ok(())
}
