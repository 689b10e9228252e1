//! Runs one test, and compares what happens with what it expects.

use std::cell::OnceCell;
use std::path::Path;
use std::time::Instant;

use super::compiler::Compiler;
use super::discover::{Listed, Test};
use super::golden;
use super::linker::Linker;
use super::order::{Artifact, Compiled, Order, Purpose};
use super::outcome::{Outcome, Pass, Setback, Verdict};
use super::text::{self, section};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::compiler::options::{BoolOps, Edition, Flavor};
use crate::host::files;
use crate::host::process::{self, Capture, Ending, Finished, Limits};
use crate::tools::test_file::{Comment, Expectation, Rejection, Run, Spec};

pub struct Judge<'a> {
    pub compiler: Compiler,
    pub linker: &'a Linker,
    pub limits: Limits,
    pub defaults: Defaults,
    /// Whether `xfail` counts. In grading it does not: it is about another compiler than a student's.
    pub heeds_xfail: bool,
}

/// The settings for a test that does not choose its own.
#[derive(Clone, Copy, Default)]
pub struct Defaults {
    pub edition: Option<Edition>,
    pub bool_ops: Option<BoolOps>,
    pub flavor: Option<Flavor>,
}

/// A test file that has been read and parsed.
pub struct File {
    pub source: Source,
    pub comment: Option<Comment>,
    pub spec: Spec,
    program: Vec<u8>,
}

impl File {
    /// Reads a test. If it comes from a list, the list says what to expect, and not the file.
    pub fn read(test: &Test) -> Verdict<Self> {
        let source = files::read_source(&test.program)?;
        let comment = Comment::find(&source).map_err(Setback::error)?;
        let spec = match &comment {
            Some(comment) if test.listed.is_none() => {
                comment.parse(&source).map_err(Setback::error)?
            }
            None if test.golden().is_some() => {
                Spec { expectation: Expectation::Runs(Vec::new()), ..Spec::default() }
            }
            _ => Spec::default(),
        };
        let program = comment
            .as_ref()
            .map_or_else(|| source.text().to_vec(), |comment| comment.strip(&source));
        Ok(Self { source, comment, spec, program })
    }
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
        match self.limits.deadline {
            Some(deadline) if Instant::now() > deadline => Err(Setback::past_deadline()),
            _ => File::read(test),
        }
    }

    pub(super) fn judge(&self, test: &Test, file: &File) -> Verdict {
        if let Some(listed) = &test.listed {
            return self.listed(file, listed);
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

    pub(super) fn order<'f>(&self, file: &'f File, purpose: Purpose) -> Order<'f> {
        Order {
            source: &file.source,
            program: &file.program,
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
            Expectation::Rejection(wanted) => return self.rejected(file, wanted),
        };
        let order = self.order(file, if runs.is_empty() { Purpose::Accept } else { Purpose::Run });
        let artifact = self.accepted(&order)?;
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
        let Some(actual) = self.ir(&order, &artifact)? else { return Ok(()) };
        match golden::compare(Source::new("", files::read(&path)?).text(), &actual) {
            Some((line, diff)) => Err(Setback::differs(
                format!("the IR differs from the golden file, first at its line {line}"),
                diff,
            )),
            None => Ok(()),
        }
    }

    /// A test that expects its program to be rejected.
    fn rejected(&self, file: &File, wanted: &Rejection) -> Verdict {
        match self.compiler.compile(&self.order(file, Purpose::Reject), self.linker)? {
            Compiled::Rejected { error: Some(error), said } => {
                match mismatch(&error, wanted, &file.source) {
                    Some(summary) => Err(Setback::failed(summary, said)),
                    None => Ok(()),
                }
            }
            Compiled::Rejected { error: None, .. } => Ok(()),
            Compiled::Accepted(_) => {
                let summary = format!("it was accepted, but has a {} error", wanted.stage.as_str());
                Err(Setback::failed(summary, String::new()))
            }
        }
    }

    pub(super) fn accepted(&self, order: &Order) -> Verdict<Artifact> {
        match self.compiler.compile(order, self.linker)? {
            Compiled::Accepted(artifact) => Ok(artifact),
            Compiled::Rejected { said, .. } => Err(Setback::failed("it was rejected", said)),
        }
    }

    /// Gives the IR to compare with a golden file, if the compiler makes any.
    pub(super) fn ir(&self, order: &Order, artifact: &Artifact) -> Verdict<Option<Vec<u8>>> {
        Ok(match self.compiler {
            Compiler::Other(_) => artifact.ir.as_deref().map(files::read).transpose()?,
            _ => order.plain_ir(order.flavor)?,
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
        let command =
            artifact.command(Path::new(source.name()).file_stem().unwrap_or_default(), arguments);
        let finished = process::run(command, self.limits, capture)
            .map_err(|error| Setback::cannot("run the program", &error))?;
        match finished.ending {
            Ending::Exit(_) => Ok(finished),
            Ending::Deadline => Err(Setback::past_deadline()),
            stopped => {
                let details = section("standard output", &finished.stdout)
                    + &section("standard error", &finished.stderr);
                Err(Setback::failed(format!("the program {stopped}"), details))
            }
        }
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
        if output_differs {
            Err(Setback::differs(
                summary,
                text::diff(run.stdout.as_slice(), &finished.stdout) + &stderr,
            ))
        } else {
            Err(Setback::failed(summary, stderr))
        }
    }

    pub(super) fn stderr_fault(&self, run: &Run, finished: &Finished) -> Option<String> {
        match &run.stderr {
            None => (!finished.stderr.is_empty()).then(|| "standard error is not empty".to_owned()),
            // Other compilers may word a runtime error as they like.
            Some(_) if matches!(self.compiler, Compiler::Other(_)) => None,
            Some(text) => (!String::from_utf8_lossy(&finished.stderr).contains(text))
                .then(|| format!("standard error lacks `{text}`")),
        }
    }

    /// A test from one of the course's lists, which were written for what its driver does.
    fn listed(&self, file: &File, listed: &Listed) -> Verdict {
        let arguments = shell_words::split(&listed.arguments);
        let arguments =
            arguments.map_err(|_| Setback::error("its arguments have an unclosed quote"))?;
        let artifact = self.accepted(&Order {
            edition: self.defaults.edition,
            bool_ops: self.defaults.bool_ops.unwrap_or(BoolOps::Eager),
            flavor: self.defaults.flavor.unwrap_or(Flavor::Lite),
            ..self.order(file, Purpose::Run)
        })?;
        let is_interpreted = matches!(self.compiler, Compiler::Interpreter);
        let capture = if is_interpreted { Capture::Apart } else { Capture::Merged };
        let finished = self.execute(&artifact, &file.source, &arguments, capture)?;
        // The interpreter's error is put where LLVMlite's would be.
        let mut actual = [runtime_message(&finished.stderr).as_bytes(), &finished.stdout].concat();
        actual.pop_if(|last| *last == b'\n');
        if let Ending::Exit(status) = finished.ending {
            actual.extend(status.to_string().bytes());
        }
        if actual == listed.expected {
            return Ok(());
        }
        Err(Setback::differs(
            "its output, followed by its exit status, differs",
            text::diff(&listed.expected, &actual),
        ))
    }
}

/// Gives the message of a runtime error, without the `file:line:column: ` before it.
pub(super) fn runtime_message(stderr: &[u8]) -> String {
    let text = String::from_utf8_lossy(stderr);
    text.lines().next().and_then(|line| line.rsplit(": ").next()).unwrap_or_default().to_owned()
}

/// How the first error falls short of what a test wants, if it does.
fn mismatch(error: &Diagnostic, wanted: &Rejection, source: &Source) -> Option<String> {
    let stage = error.code.stage();
    let line = source.line_of(error.span().start);
    if stage != wanted.stage {
        return Some(format!(
            "the first error is a {} error, not a {} error",
            stage.as_str(),
            wanted.stage.as_str()
        ));
    }
    if let Some(wanted) = wanted.line.filter(|&wanted| wanted != line) {
        return Some(format!("the first error is on line {line}, not {wanted}"));
    }
    wanted
        .mentions
        .iter()
        .find(|text| !error.mentions(text))
        .map(|text| format!("the first error does not mention `{text}`"))
}
