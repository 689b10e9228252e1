//! Asks oatc's interpreters about what is to be blessed. Otherwise a bug in the compiler under test would
//! become what the test expects.

use crate::harness::judge::execute::Launch;
use crate::harness::judge::{Judge, runtime_message};
use crate::harness::outcome::{Setback, Verdict};
use crate::harness::subject::Compiler;
use crate::harness::subject::request::Purpose;
use crate::harness::suite::file::File;
use crate::host::process::{Ending, Finished};
use crate::tools::interpret::Cause;
use crate::tools::test_file::{Bytes, Run};

pub const REFUSAL: &str = "not blessed, as the interpreter contradicts it";

/// Gives whether the interpreter could confirm what a run has done. It fails if that does otherwise.
pub fn confirm(
    judge: &Judge,
    file: &File,
    arguments: &[String],
    finished: &Finished,
) -> Verdict<bool> {
    if matches!(judge.compiler, Compiler::Interpreter) {
        return Ok(true);
    }
    let Some(right) = interpreted(judge, file, arguments) else { return Ok(false) };
    let Ending::Exit(status) = right.ending else { return Ok(false) };
    let run = Run {
        args: Vec::new(),
        stdout: Bytes::Numbers(right.stdout),
        exit: status as u8,
        // Any wording of a runtime error will do.
        stderr: (!right.stderr.is_empty()).then(String::new),
    };
    judge.compare(&run, finished).map(|()| true).map_err(|setback: Setback| setback.after(REFUSAL))
}

/// What the test's own program does. Where it runs out of room, it says nothing about native code.
pub fn interpreted(judge: &Judge, file: &File, arguments: &[String]) -> Option<Finished> {
    let judge =
        Judge { compiler: Compiler::Interpreter, interprets_ir: true, ..judge.plain_copy() };
    let request = judge.request(file, Purpose::Run);
    let mut artifact = judge.accepted(&request).ok()?;
    judge.make_ready(&mut artifact, &request).ok()?;
    let finished = judge.execute(Launch::of(&artifact, file, arguments)).ok()?;
    let limits = [Cause::StackOverflow, Cause::OutOfMemory].map(|cause| cause.to_string());
    (!limits.contains(&runtime_message(&finished.stderr))).then_some(finished)
}
