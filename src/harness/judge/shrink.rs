//! Implements `oatc test --reduce`, which shrinks a test that fails while it fails in the same way.

use std::io;
use std::time::{Duration, Instant};

use super::Judge;
use crate::compiler::options::{BoolOps, Flavor};
use crate::harness::outcome::{Outcome, Setback, Status, Verdict};
use crate::harness::subject::Compiler;
use crate::harness::subject::request::{Purpose, Request};
use crate::harness::suite::Test;
use crate::harness::suite::file::File;
use crate::harness::suite::ocaml::entry::Demand;
use crate::host::files::{self, Scratch};
use crate::host::limits::Limits;
use crate::tools::reduce::Reducer;
use crate::tools::test_file::{Expectation, Language, Run, Spec};

/// After this long, the smallest program so far is the result.
const TIME_IN_ALL: Duration = Duration::from_secs(120);
/// A program that loops would otherwise use up that time in a few tries.
const TIME_FOR_A_TRY: Duration = Duration::from_secs(2);

/// Gives a smaller test file, or else why there is none.
pub fn shrink(judge: &Judge, test: &Test) -> Verdict<Vec<u8>> {
    let file = File::read(test)?;
    if file.language != Language::Oat || file.purpose == Purpose::Reject || !file.linked.is_empty()
    {
        return Err(Setback::skipped("only a well-typed Oat program that links nothing can be"));
    }
    let mut request = judge.request(&file, Purpose::Accept);
    let mut judge = judge.plain_copy();
    if test.listed.is_some() {
        let bool_ops = judge.defaults.bool_ops.unwrap_or(BoolOps::Eager);
        request = Request { edition: judge.defaults.edition, bool_ops, ..request };
        judge.defaults.flavor.get_or_insert(Flavor::Lite);
    }
    if request.analysis().checked().is_none() {
        return Err(Setback::skipped("oatc rejects it"));
    }
    let scratch = Scratch::new()?;
    let program = scratch.join(test.program.file_name().unwrap_or_default());
    let trial = Test { name: test.name.clone(), program, listed: None };
    let try_out = |judge: &Judge, text: &[u8]| {
        files::write(&trial.program, text)?;
        let file = File { building: file.building.clone(), ..File::read(&trial)? };
        Ok(Outcome::timed(&trial.name, || judge.judge(&trial, &file)))
    };

    for arguments in argument_lists(test, &file) {
        let runs = Vec::from_iter(arguments.map(|args| Run { args, ..Run::default() }));
        let spec = Spec {
            bool_ops: Some(request.bool_ops),
            expectation: Expectation::Runs(runs),
            ..Spec::default()
        };
        let reducer = Reducer::new(request.analysis(), Some(spec));
        let Some(whole) = reducer.as_test() else { continue };
        for judge in [&hasty(&judge, true), &hasty(&judge, false), &judge] {
            let first: Outcome = try_out(judge, &whole)?;
            if first.status == Status::Failed && (first.cause.is_some() || !judge.interprets_ir) {
                let fails_alike = |text: &[u8]| {
                    let outcome: Verdict<Outcome> = try_out(judge, text);
                    outcome.is_ok_and(|one| one.status == Status::Failed && one.kind == first.kind)
                };
                return Ok(for_a_while(&reducer, whole.clone(), fails_alike));
            }
        }
    }
    Err(Setback::skipped(
        "the compiler agrees with the interpreter on it, or the interpreter cannot run it",
    ))
}

/// The arguments of each run of a test. One that is not run has a single `None`.
fn argument_lists(test: &Test, file: &File) -> Vec<Option<Vec<String>>> {
    match (test.listed.as_ref().map(|listed| &listed.demand), &file.spec.expectation) {
        (Some(Ok(Demand::Runs { arguments, .. })), _) => vec![shell_words::split(arguments).ok()],
        (None, Expectation::Runs(runs)) if !runs.is_empty() => {
            runs.iter().map(|run| Some(run.args.clone())).collect()
        }
        _ => vec![None],
    }
}

/// A judge that waits less. If it `interprets` a compiler's IR, it also spares the time of linking.
fn hasty<'a>(judge: &'a Judge, interprets: bool) -> Judge<'a> {
    let time = Some(judge.limits.time.map_or(TIME_FOR_A_TRY, |time| time.min(TIME_FOR_A_TRY)));
    let may_interpret =
        matches!(&judge.compiler, Compiler::External(other) if !other.makes_machine_code());
    Judge {
        limits: Limits { time, ..judge.limits },
        interprets_ir: judge.interprets_ir || interprets && may_interpret,
        ..judge.plain_copy()
    }
}

fn for_a_while(reducer: &Reducer, mut best: Vec<u8>, holds: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let start = Instant::now();
    let holds_in_time = |text: &[u8]| match start.elapsed() < TIME_IN_ALL {
        true => Ok(holds(text)),
        false => Err(io::ErrorKind::TimedOut.into()),
    };
    _ = reducer.reduce(holds_in_time, |smaller| {
        best = smaller.to_vec();
        Ok(())
    });
    best
}
