//! Runs one test, and compares what happens with what it expects.

pub mod bless;
mod golden;
mod rejection;
pub mod witness;

use std::cell::OnceCell;
use std::path::Path;
use std::time::Instant;

use super::outcome::{Outcome, Pass, Setback, Verdict};
use super::subject::Compiler;
use super::subject::linker::Linker;
use super::subject::request::{Artifact, Compiled, Purpose, Request};
use super::suite::Test;
use super::suite::file::File;
use super::suite::ocaml::entry::{Answer, Demand};
use super::text::{self, section};
use crate::base::source::Source;
use crate::compiler::analysis::Goal;
use crate::compiler::options::{BoolOps, Edition, Flavor};
use crate::host::limits::Limits;
use crate::host::mirror::Mirror;
use crate::host::process::{self, Capture, Ending, Finished};
use crate::tools::test_file::{Expectation, Language, Run};
use witness::Witness;

pub struct Judge<'a> {
    pub compiler: Compiler,
    pub linker: &'a Linker,
    pub limits: Limits,
    pub defaults: Defaults,
    /// Whether `xfail` counts. In grading it does not: it is about another compiler than a student's.
    pub heeds_xfail: bool,
    pub witness: Witness<'a>,
    /// Where the files to link are, for a user who may not read the originals.
    pub mirror: Option<&'a Mirror>,
}

/// The settings for a test that does not choose its own.
#[derive(Clone, Copy, Default)]
pub struct Defaults {
    pub edition: Option<Edition>,
    pub bool_ops: Option<BoolOps>,
    pub flavor: Option<Flavor>,
}

impl Judge<'_> {
    pub fn run(&self, test: &Test) -> Outcome {
        Outcome::timed(&test.name, || {
            self.judge(test, &self.open(test)?)?;
            Ok(Pass::AsWritten)
        })
    }

    /// Reads a test, unless it is too late to start another.
    pub(super) fn open(&self, test: &Test) -> Verdict<File> {
        if self.limits.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return Err(Setback::past_deadline());
        }
        let mut file = File::read(test)?;
        if let Some(mirror) = self.mirror {
            file.linked = file.linked.iter().map(|path| mirror.place_of(path)).collect();
        }
        Ok(file)
    }

    pub(super) fn judge(&self, test: &Test, file: &File) -> Verdict {
        if let Some(Ok(demand)) = test.listed.as_ref().map(|listed| &listed.demand) {
            return self.listed(file, demand);
        }
        let verdict = self.own(test, file);
        match (&file.spec.xfail, verdict) {
            (Some(reason), Ok(())) if self.heeds_xfail => Err(Setback::failed(
                format!("it passes, but is marked xfail: {reason}"),
                String::new(),
            )),
            (Some(reason), Err(setback)) if self.heeds_xfail && setback.is_failed() => {
                Err(Setback::xfailed(reason))
            }
            (_, verdict) => verdict,
        }
    }

    pub(super) fn request<'f>(&self, file: &'f File, purpose: Purpose) -> Request<'f> {
        Request {
            source: &file.source,
            program: &file.program,
            language: file.language,
            linked: &file.linked,
            has_golden: false,
            edition: Some(file.spec.edition.or(self.defaults.edition).unwrap_or_default()),
            bool_ops: file.spec.bool_ops.or(self.defaults.bool_ops).unwrap_or_default(),
            flavor: file.spec.flavor.or(self.defaults.flavor).unwrap_or_default(),
            purpose,
            limits: self.limits,
            goal: self.compiler.goal(purpose),
            analysis: OnceCell::new(),
        }
    }

    /// A test that carries its own expectations.
    fn own(&self, test: &Test, file: &File) -> Verdict {
        let runs = match &file.spec.expectation {
            Expectation::Runs(runs) => runs,
            Expectation::Rejection(wanted) => {
                return self.rejected(&self.request(file, Purpose::Reject), Some(wanted));
            }
        };
        let request =
            Request { has_golden: test.golden().is_some(), ..self.request(file, file.purpose) };
        let artifact = self.accepted(&request)?;
        for (index, run) in runs.iter().enumerate() {
            let finished = self.execute(&artifact, &file.source, &run.args, Capture::Apart);
            if let Err(mut setback) = finished.and_then(|finished| self.compare(run, &finished)) {
                if runs.len() > 1 {
                    setback.summary =
                        format!("run {} of {}: {}", index + 1, runs.len(), setback.summary);
                }
                return Err(setback);
            }
        }
        let Some(path) = test.golden() else { return Ok(()) };
        let Some(actual) = self.ir(&request, &artifact)? else { return Ok(()) };
        match golden::check(&path, &actual, &request)? {
            Some((line, diff)) => Err(Setback::differs(
                format!("the IR differs from the golden file, first at its line {line}"),
                diff,
            )),
            None => Ok(()),
        }
    }

    pub(super) fn accepted(&self, request: &Request) -> Verdict<Artifact> {
        match self.compiler.compile(request, self.linker)? {
            Compiled::Accepted(artifact) => Ok(artifact),
            Compiled::Rejected { said, .. } => Err(Setback::failed("it was rejected", said)),
        }
    }

    /// Gives the IR to compare with a golden file, if the compiler makes any.
    pub(super) fn ir(&self, request: &Request, artifact: &Artifact) -> Verdict<Option<Vec<u8>>> {
        Ok(match self.compiler {
            Compiler::External(_) => artifact.ir.clone(),
            _ => request.plain_ir(request.flavor)?,
        })
    }

    /// Runs the program. The test fails if a signal or a limit ends it.
    pub(super) fn execute(
        &self,
        artifact: &Artifact,
        source: &Source,
        arguments: &[String],
        capture: Capture,
    ) -> Verdict<Finished> {
        let (command, scratch) =
            artifact.command(Path::new(source.name()).file_stem().unwrap_or_default(), arguments);
        let finished = process::run(command, scratch, self.limits, capture)
            .map_err(|error| Setback::cannot("run the program", &error))?;
        if matches!(finished.ending, Ending::Exit(_)) {
            return Ok(finished);
        }
        let details = section("standard output", &finished.stdout)
            + &section("standard error", &finished.stderr);
        Err(Setback::ended("the program", &finished, details))
    }

    pub(super) fn compare(&self, run: &Run, finished: &Finished) -> Verdict {
        let output_differs = finished.stdout != run.stdout.as_slice();
        let mut faults = Vec::new();
        if output_differs {
            faults.push("standard output differs".to_owned());
        }
        if finished.ending != Ending::Exit(run.exit.into()) {
            faults.push(format!("the program {}, not {}", finished.ending, run.exit));
        }
        faults.extend(self.stderr_fault(run, finished));
        if faults.is_empty() {
            return Ok(());
        }
        let summary = faults.join("; ");
        let stderr = section("standard error", &finished.stderr);
        let setback = if output_differs {
            Setback::differs(summary, text::diff(run.stdout.as_slice(), &finished.stdout) + &stderr)
        } else {
            Setback::failed(summary, stderr)
        };
        let is_unexpected_error = run.stderr.is_none() && !finished.stderr.is_empty();
        Err(setback.of_kind(if is_unexpected_error { "runtime error" } else { "wrong result" }))
    }

    pub(super) fn stderr_fault(&self, run: &Run, finished: &Finished) -> Option<String> {
        match &run.stderr {
            None => (!finished.stderr.is_empty()).then(|| "standard error is not empty".to_owned()),
            // Other compilers may word a runtime error as they like.
            Some(_) if matches!(self.compiler, Compiler::External(_)) => None,
            Some(text) => (!String::from_utf8_lossy(&finished.stderr).contains(text))
                .then(|| format!("standard error lacks `{text}`")),
        }
    }

    /// A test from one of the course's lists, which were written for what its driver does.
    fn listed(&self, file: &File, demand: &Demand) -> Verdict {
        // The course runs only its type checker on these, and that does not look for `program`.
        let type_check = Request { goal: Goal::Translate, ..self.request(file, file.purpose) };
        match demand {
            Demand::TypeChecks => self.accepted(&type_check).map(drop),
            Demand::IsIllTyped => self.rejected(&type_check, None),
            Demand::Runs { arguments, answer } => self.listed_run(file, arguments, answer),
        }
    }

    fn listed_run(&self, file: &File, arguments: &str, answer: &Answer) -> Verdict {
        let arguments = shell_words::split(arguments);
        let arguments =
            arguments.map_err(|_| Setback::error("its arguments have an unclosed quote"))?;
        let compiled = self.accepted(&Request {
            edition: self.defaults.edition,
            bool_ops: self.defaults.bool_ops.unwrap_or(BoolOps::Eager),
            flavor: self.defaults.flavor.unwrap_or(Flavor::Lite),
            ..self.request(file, Purpose::Run)
        });
        let is_for_clang =
            file.language == Language::Lite && matches!(self.compiler, Compiler::Own { .. });
        let artifact = match compiled {
            // The course's parser allows more than LLVM's, such as temporaries numbered out of order.
            Err(setback) if setback.is_failed() && is_for_clang => {
                return Err(setback.excused(
                    "clang does not accept it, so only a back end can be tested with it",
                ));
            }
            compiled => compiled?,
        };
        let is_interpreted = matches!(self.compiler, Compiler::Interpreter);
        let capture = if is_interpreted { Capture::Apart } else { Capture::Merged };
        let finished = self.execute(&artifact, &file.source, &arguments, capture)?;
        let Ending::Exit(status) = finished.ending else {
            unreachable!("`execute` fails any other ending")
        };
        let expected = match answer {
            Answer::Status(wanted) if *wanted == i64::from(status) => return Ok(()),
            Answer::Status(wanted) => {
                let summary = format!("the program {}, not {wanted}", finished.ending);
                return Err(Setback::failed(summary, section("it wrote", &finished.stdout)));
            }
            Answer::Text(expected) => expected,
        };
        // The interpreter's error is put where LLVMlite's would be.
        let mut output = [runtime_message(&finished.stderr).as_bytes(), &finished.stdout].concat();
        output.pop_if(|last| *last == b'\n');
        let with_status = [&output, status.to_string().as_bytes()].concat();
        let may_omit_status = file.language == Language::Lite;
        if with_status == *expected || may_omit_status && output == *expected {
            return Ok(());
        }
        Err(if may_omit_status && !output.is_empty() {
            Setback::differs("its output differs", text::diff(expected, &output))
        } else {
            Setback::differs(
                "its output, followed by its exit status, differs",
                text::diff(expected, &with_status),
            )
        })
    }
}

/// Gives the message of a runtime error, without the `file:line:column: ` before it.
pub(super) fn runtime_message(stderr: &[u8]) -> String {
    let text = String::from_utf8_lossy(stderr);
    text.lines().next().and_then(|line| line.rsplit(": ").next()).unwrap_or_default().to_owned()
}
