//! Runs one test, and compares what happens with what it expects.

pub mod bless;
mod execute;
mod findings;
mod golden;
mod listed;
mod measuring;
mod output;
mod rejection;
pub mod shrink;
pub mod witness;

use std::cell::OnceCell;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::measure::Unit;
use super::outcome::{Outcome, Pass, Setback, Verdict};
use super::subject::Compiler;
use super::subject::artifact::{Artifact, Compiled};
use super::subject::ir::Inspection;
use super::subject::keeper::{self, Keeper};
use super::subject::linker::Linker;
use super::subject::request::{Purpose, Request};
use super::suite::Test;
use super::suite::file::File;
use super::text::{self, section};
use crate::compiler::options::{BoolOps, Edition, Flavor};
use crate::host::files::shown;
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
    /// What is measured of each program that passes.
    pub unit: Option<Unit>,
    pub witness: Witness<'a>,
    /// Where the files to link are, for a user who may not read the originals.
    pub mirror: Option<&'a Mirror>,
    /// The folder in which the files of each failure are kept.
    pub keep: Option<&'a Path>,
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
        self.run_with(test, |file| self.judge(test, file))
    }

    /// Opens a test, has `work` give its verdict, and keeps its files if it fails.
    fn run_with(&self, test: &Test, work: impl FnOnce(&File) -> Verdict<Pass>) -> Outcome {
        let (mut kept, mut measured) = (None, None);
        let mut outcome = Outcome::timed(&test.name, || {
            let file = self.open(test)?;
            let verdict = work(&file);
            if verdict.as_ref().is_err_and(Setback::is_failed) {
                kept = self.keep_files(test, &file)?;
            }
            measured = file.measured.take();
            verdict
        });
        if let Some(folder) = kept {
            outcome.details += &format!("its files are in {}\n", shown(&folder));
        }
        outcome.with_measurement(measured)
    }

    /// Fails if `test` is faulty, or would be skipped for this compiler. It runs nothing.
    pub fn check_applies(&self, test: &Test) -> Verdict {
        let (file, Compiler::External(compiler)) = (File::read(test)?, &self.compiler) else {
            return Ok(());
        };
        compiler.check_applies(&self.request(&file, file.purpose))
    }

    /// A judge like this one, that keeps no files and remembers nothing.
    fn plain_copy(&self) -> Judge<'_> {
        let (compiler, witness) = (self.compiler.clone(), Witness::among([]));
        Judge { compiler, witness, keep: None, unit: None, ..*self }
    }

    /// Gives the folder that now has the files of a failure, if they are wanted.
    fn keep_files(&self, test: &Test, file: &File) -> io::Result<Option<PathBuf>> {
        let (Some(root), Some(keeper)) = (self.keep, &file.keeper) else { return Ok(None) };
        let name = test.program.file_name().unwrap_or_default();
        keeper.add(name, file.source.text())?;
        // clang makes an executable of IR in one step, so the assembly has to be asked for.
        let level = if let Compiler::Own { level } = self.compiler { level } else { 0 };
        let ir = keeper.files("ll").into_iter().min_by_key(|path| !path.ends_with("output.ll"));
        if keeper.files("s").is_empty()
            && !self.interprets_ir
            && let Some(assembly) = ir.and_then(|path| self.linker.assembly_of(&path, level))
        {
            keeper.add("output.s", &assembly)?;
        }
        let folder = keeper::folder_for(root, &test.name);
        keeper.put_in(&folder).map(|()| Some(folder))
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
        file.keeper = self.keep.map(|_| Keeper::new()).transpose()?;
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
            wants_ir: file.has_golden || file.spec.ir_check.is_some(),
            wants_assembly: file.spec.asm_check.is_some(),
            is_interpreted: self.interprets_ir,
            building: file.building.as_ref(),
            keeper: file.keeper.as_ref(),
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
        let request = self.request(file, file.purpose);
        let mut unchecked = None;
        let pass = self.with_program(&request, |artifact| {
            self.each_run(runs, artifact, file, &request)?;
            unchecked = self.look_at_output(test, file, artifact, &request)?;
            Ok(())
        })?;
        Ok(match (pass, unchecked) {
            (Pass::AsWritten, Some(remark)) => Pass::Remarked(Box::new(remark)),
            (pass, _) => pass,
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
        findings::weigh(&artifact, verdict, self.is_strict)
    }

    fn each_run(
        &self,
        runs: &[Run],
        artifact: &Artifact,
        file: &File,
        request: &Request,
    ) -> Verdict {
        for (index, run) in runs.iter().enumerate() {
            let launch = Launch::of(artifact, file, &run.args);
            match self.check_run(launch, request, |finished| self.compare(run, finished)) {
                Err(setback) if runs.len() > 1 => {
                    return Err(setback.after(&format!("run {} of {}", index + 1, runs.len())));
                }
                verdict => verdict?,
            }
        }
        Ok(())
    }

    pub(super) fn accepted(&self, request: &Request) -> Verdict<Artifact> {
        let (said, ir, crash) = match self.compiler.compile(request, self.linker)? {
            Compiled::Accepted(artifact) => return Ok(artifact),
            Compiled::Rejected { said, ir, crash, .. } => (said, ir, crash),
        };
        let name = Path::new(request.source.name()).file_name().unwrap_or_default();
        let signature = text::generalised(
            &crash.as_ref().unwrap_or(&said).replace(&*name.to_string_lossy(), ""),
        );
        let setback = match crash {
            Some(exception) => Setback::failed(format!("the compiler crashed: {exception}"), said),
            None => Setback::failed("it was rejected", said),
        };
        let setback = setback.of_kind("no output");
        let setback = if signature.is_empty() { setback } else { setback.signed(signature) };
        let inspection = ir.map(|text| Box::new(Inspection::new(&text, request)));
        let unlinked = Artifact { inspection, ..Artifact::default() };
        findings::weigh(&unlinked, Err(setback), self.is_strict).map(|_| unlinked)
    }

    pub(super) fn compare(&self, run: &Run, finished: &Finished) -> Verdict {
        let (expected, actual) = (run.stdout.as_slice(), &finished.stdout[..]);
        let (mut faults, mut diff) = (Vec::new(), None);
        match text::side_by_side(expected, actual) {
            _ if expected == actual => {}
            Some(both) => faults.push(format!("standard output differs: {both}")),
            None => {
                faults.push("standard output differs".to_owned());
                diff = Some(text::diff(expected, actual));
            }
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
        let setback = match diff {
            Some(diff) => Setback::differs(summary, diff + &stderr),
            None => Setback::failed(summary, stderr),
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
