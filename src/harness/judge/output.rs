//! Looks at what a compiler wrote, for a test that has a golden file, an `ir-check` or an `asm-check`.

use std::collections::BTreeSet;

use super::{Judge, golden};
use crate::base::source::Source;
use crate::compiler::options::Options;
use crate::harness::outcome::{Finding, Setback, Verdict};
use crate::harness::subject::Compiler;
use crate::harness::subject::artifact::Artifact;
use crate::harness::subject::request::Request;
use crate::harness::suite::Test;
use crate::harness::suite::file::File;
use crate::tools::call_list::quote_lines;
use crate::tools::filecheck::Checks;
use crate::tools::test_file::Language;

/// How many lines are quoted from the one at which a check fails.
const QUOTED_LINES: u32 = 6;

impl Judge<'_> {
    /// Gives a remark if the test has checks that this compiler gives nothing to match with.
    pub(super) fn look_at_output(
        &self,
        test: &Test,
        file: &File,
        artifact: &Artifact,
        request: &Request,
    ) -> Verdict<Option<Finding>> {
        let ir = self.ir(file, artifact, request)?;
        if let (Some(path), Some(ir)) = (test.golden(), &ir)
            && let Some((line, diff)) = golden::check(&path, ir, request)?
        {
            let summary = format!("the IR differs from the golden file, first at its line {line}");
            return Err(Setback::differs(summary, diff));
        }
        let ir = ir.map(|text| Source::new("the IR", text));
        let assembly = artifact.assembly.as_ref().map(|assembly| &assembly.source);
        let no_ir = if file.spec.is_ir_optimized {
            "it is about oatc's own optimiser"
        } else {
            "the compiler writes no {ll}"
        };
        let mut remark = None;
        for (key, checks, output, why_not) in [
            ("ir-check", &file.spec.ir_check, ir.as_ref().map(|ir| (ir, "the IR")), no_ir),
            (
                "asm-check",
                &file.spec.asm_check,
                assembly.map(|text| (text, "the assembly")),
                "the compiler writes no {asm}",
            ),
        ] {
            match (checks, output) {
                (Some(checks), Some((source, what))) => apply(key, checks, source, what)?,
                (Some(_), None) => remark = Some(format!("its `{key}` is not used, as {why_not}")),
                (None, _) => {}
            }
        }
        Ok(remark.map(|summary| Finding {
            signature: summary.clone(),
            summary,
            ..Finding::default()
        }))
    }

    /// Gives the IR that the test looks at, if it wants any and the compiler makes it.
    pub(super) fn ir(
        &self,
        file: &File,
        artifact: &Artifact,
        request: &Request,
    ) -> Verdict<Option<Vec<u8>>> {
        let optimize = file.spec.is_ir_optimized;
        Ok(match self.compiler {
            _ if !request.wants_ir => None,
            Compiler::External(_) => artifact.ir.clone().filter(|_| !optimize),
            _ if file.language == Language::Lite => None,
            // The optimiser works only on native IR.
            _ if optimize => request.ir_with(Options { optimize, ..Options::default() })?,
            _ => request.plain_ir(request.flavor)?,
        })
    }
}

fn apply(key: &str, checks: &Checks, source: &Source, what: &str) -> Verdict {
    let Err(failure) = checks.apply(source.text()) else { return Ok(()) };
    let last = source.line_of(source.text().len() as u32);
    let first = failure.line.min(last);
    let lines = BTreeSet::from_iter(first..=last.min(first + QUOTED_LINES - 1));
    let summary =
        format!("{key}: `{}` {} line {first} of {what}", failure.directive, failure.problem);
    Err(Setback::failed(summary, failure.values + &quote_lines(source, &lines, Some(first))))
}
