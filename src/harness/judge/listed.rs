//! Judges a test from one of the course's lists, which were written for what its driver does.

use super::execute::Launch;
use super::{Judge, runtime_message};
use crate::compiler::analysis::Goal;
use crate::compiler::options::{BoolOps, Flavor};
use crate::harness::outcome::{Pass, Setback, Verdict};
use crate::harness::subject::Compiler;
use crate::harness::subject::request::{Purpose, Request};
use crate::harness::suite::file::File;
use crate::harness::suite::ocaml::entry::{Answer, Demand};
use crate::harness::text::{self, section};
use crate::host::process::{Capture, Ending, Finished};
use crate::tools::test_file::Language;

impl Judge<'_> {
    pub(super) fn listed(&self, file: &File, demand: &Demand) -> Verdict<Pass> {
        // The course runs only its type checker on these, and that does not look for `program`.
        let type_check = Request { goal: Goal::Translate, ..self.request(file, file.purpose) };
        match demand {
            Demand::TypeChecks => self.with_program(&type_check, |_| Ok(())),
            Demand::IsIllTyped => self.rejected(&type_check, None),
            Demand::Runs { arguments, answer } => self.listed_run(file, arguments, answer),
        }
    }

    fn listed_run(&self, file: &File, arguments: &str, answer: &Answer) -> Verdict<Pass> {
        let arguments = shell_words::split(arguments);
        let arguments =
            arguments.map_err(|_| Setback::error("its arguments have an unclosed quote"))?;
        let request = Request {
            edition: self.defaults.edition,
            bool_ops: self.defaults.bool_ops.unwrap_or(BoolOps::Eager),
            flavor: self.defaults.flavor.unwrap_or(Flavor::Lite),
            ..self.request(file, Purpose::Run)
        };
        let is_ir = file.language == Language::Lite;
        let is_interpreted_oat = matches!(self.compiler, Compiler::Interpreter) && !is_ir;
        let capture = if is_interpreted_oat { Capture::Apart } else { Capture::Merged };
        let mut has_run = false;
        let verdict = self.with_program(&request, |artifact| {
            has_run = true;
            let launch = Launch { capture, ..Launch::of(artifact, file, &arguments) };
            self.check_run(launch, &request, |finished| compare(answer, finished, is_ir))
        });
        let has_no_back_end = is_ir && !matches!(self.compiler, Compiler::External(_));
        verdict.map_err(|setback| match setback.is_failed() && !has_run && has_no_back_end {
            // A student's back end may make sense of more than oatc and clang do.
            true => setback.excused("it is not valid IR, so only a back end can be tested with it"),
            false => setback,
        })
    }
}

fn compare(answer: &Answer, finished: &Finished, may_omit_status: bool) -> Verdict {
    let Ending::Exit(status) = finished.ending else {
        unreachable!("`execute` fails any other ending")
    };
    let expected = match answer {
        Answer::Status(wanted) if *wanted == i64::from(status) => return Ok(()),
        Answer::Status(wanted) => {
            let summary = format!("the program {}, not {wanted}", finished.ending);
            return Err(Setback::failed(summary, section("it wrote", &finished.stdout))
                .of_kind("wrong result"));
        }
        Answer::Text(expected) => expected,
    };
    // The interpreter's error is put where LLVMlite's would be.
    let mut output = [runtime_message(&finished.stderr).as_bytes(), &finished.stdout].concat();
    output.pop_if(|last| *last == b'\n');
    let with_status = [&output, status.to_string().as_bytes()].concat();
    if with_status == *expected || may_omit_status && output == *expected {
        return Ok(());
    }
    Err(if may_omit_status && !output.is_empty() {
        differs("its output differs", expected, &output)
    } else {
        differs("its output, followed by its exit status, differs", expected, &with_status)
    })
}

fn differs(summary: &str, expected: &[u8], actual: &[u8]) -> Setback {
    let setback = match text::side_by_side(expected, actual) {
        Some(both) => Setback::failed(format!("{summary}: {both}"), String::new()),
        None => Setback::differs(summary, text::diff(expected, actual)),
    };
    setback.of_kind("wrong result")
}
