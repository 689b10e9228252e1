//! Runs one test, and compares what happens with what it expects.

pub mod bless;
mod execute;
mod findings;
mod golden;
mod listed;
mod rejection;
pub mod witness;

use std::cell::OnceCell;
use std::time::Instant;

use super::outcome::{Outcome, Pass, Setback, Verdict};
use super::subject::Compiler;
use super::subject::artifact::{Artifact, Compiled};
use super::subject::ir::Inspection;
use super::subject::linker::Linker;
use super::subject::request::{Purpose, Request};
use super::suite::Test;
use super::suite::file::File;
use super::text::{self, section};
use crate::compiler::options::{BoolOps, Edition, Flavor};
use crate::host::limits::Limits;
use crate::host::mirror::Mirror;
use crate::host::process::{Ending, Finished};
use crate::tools::test_file::{Expectation, Run};
use execute::Launch;
use witness::Witness;

pub struct Judge<'a> {
    pub compiler: Compiler,
    pub linker: &'a Linker,
    pub limits: Limits,
    pub defaults: Defaults,
    /// Whether `xfail` counts. In grading it does not: it is about another compiler than a student's.
    pub heeds_xfail: bool,
    /// Whether IR runs in oatc's interpreter, so that no clang is needed.
    pub interprets_ir: bool,
    /// Whether an error in the IR fails a test that would pass.
    pub is_strict: bool,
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
        Outcome::timed(&test.name, || self.judge(test, &self.open(test)?))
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

    pub(super) fn judge(&self, test: &Test, file: &File) -> Verdict<Pass> {
        if let Some(Ok(demand)) = test.listed.as_ref().map(|listed| &listed.demand) {
            return self.listed(file, demand);
        }
        let verdict = self.own(test, file);
        match (&file.spec.xfail, verdict) {
            (Some(reason), Ok(_)) if self.heeds_xfail => Err(Setback::failed(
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
    fn own(&self, test: &Test, file: &File) -> Verdict<Pass> {
        let runs = match &file.spec.expectation {
            Expectation::Runs(runs) => runs,
            Expectation::Rejection(wanted) => {
                return self.rejected(&self.request(file, Purpose::Reject), Some(wanted));
            }
        };
        let request =
            Request { has_golden: test.golden().is_some(), ..self.request(file, file.purpose) };
        self.with_program(&request, |artifact| {
            self.each_run(runs, artifact, file)?;
            self.golden(test, artifact, &request)
        })
    }

    /// Compiles the program, and has `check` judge it. What is wrong with its IR joins the verdict.
    fn with_program(
        &self,
        request: &Request,
        check: impl FnOnce(&Artifact) -> Verdict,
    ) -> Verdict<Pass> {
        let mut artifact = self.accepted(request)?;
        let verdict = self.make_ready(&mut artifact, request).and_then(|()| check(&artifact));
        match &artifact.inspection {
            Some(inspection) => findings::weigh(inspection, verdict, self.is_strict),
            None => verdict.map(|()| Pass::AsWritten),
        }
    }

    fn each_run(&self, runs: &[Run], artifact: &Artifact, file: &File) -> Verdict {
        for (index, run) in runs.iter().enumerate() {
            let launch = Launch::of(artifact, file, &run.args);
            if let Err(mut setback) = self.check_run(launch, |finished| self.compare(run, finished))
            {
                if runs.len() > 1 {
                    setback.summary =
                        format!("run {} of {}: {}", index + 1, runs.len(), setback.summary);
                }
                return Err(setback);
            }
        }
        Ok(())
    }

    fn golden(&self, test: &Test, artifact: &Artifact, request: &Request) -> Verdict {
        let Some(path) = test.golden() else { return Ok(()) };
        let Some(actual) = self.ir(request, artifact)? else { return Ok(()) };
        match golden::check(&path, &actual, request)? {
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
            Compiled::Rejected { said, ir, .. } => {
                let setback = Setback::failed("it was rejected", said);
                Err(match ir {
                    Some(text) => findings::explain(&Inspection::new(&text, request), setback),
                    None => setback,
                })
            }
        }
    }

    /// Gives the IR to compare with a golden file, if the compiler makes any.
    pub(super) fn ir(&self, request: &Request, artifact: &Artifact) -> Verdict<Option<Vec<u8>>> {
        Ok(match self.compiler {
            Compiler::External(_) => artifact.ir.clone(),
            _ => request.plain_ir(request.flavor)?,
        })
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
}

/// Gives the message of a runtime error, without the `file:line:column: ` before it.
pub(super) fn runtime_message(stderr: &[u8]) -> String {
    let text = String::from_utf8_lossy(stderr);
    text.lines().next().and_then(|line| line.rsplit(": ").next()).unwrap_or_default().to_owned()
}
