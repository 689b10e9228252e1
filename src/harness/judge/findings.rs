//! Puts what the verifier and the interpreter have found into a test's verdict. It comes first in the
//! report of a failure, and is a remark on a pass. Only a strict judge lets it change the verdict.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::harness::outcome::{Pass, Setback, Verdict};
use crate::harness::subject::ir::Inspection;
use crate::harness::text::clip;
use crate::tools::interpret_ir::{Fault, FaultKind};

/// One mistake in a compiler is usually in its output many times.
const MAX_DIAGNOSTICS: usize = 2;

struct Finding {
    summary: String,
    details: String,
    /// Whether no right compiler's IR has it.
    is_error: bool,
}

pub fn weigh(inspection: &Inspection, verdict: Verdict, is_strict: bool) -> Verdict<Pass> {
    let verdict = match verdict {
        Err(setback) if setback.is_failed() => return Err(explain(inspection, setback)),
        other => other,
    };
    let Some(Finding { summary, details, is_error }) = all_in_one(inspection, verdict.is_err())
    else {
        return verdict.map(|()| Pass::AsWritten);
    };
    let fails = is_strict && is_error;
    match verdict {
        Err(setback) if !(fails && setback.is_skipped()) => Err(setback),
        _ if fails => Err(Setback::failed(summary, details).of_kind("faulty IR")),
        _ => Ok(Pass::Remarked { remark: summary, details }),
    }
}

/// Puts the likely cause of a `failure` before it.
pub fn explain(inspection: &Inspection, failure: Setback) -> Setback {
    match all_in_one(inspection, true) {
        Some(cause) => failure.led_by(&cause.summary, &cause.details),
        None => failure,
    }
}

/// The first finding, with the details of them all.
fn all_in_one(inspection: &Inspection, has_failed: bool) -> Option<Finding> {
    let findings = findings(inspection, has_failed);
    let details = clip(&findings.iter().map(|one| one.details.as_str()).collect::<String>());
    Some(Finding { details, ..findings.into_iter().next()? })
}

/// The likeliest cause comes first.
fn findings(inspection: &Inspection, has_failed: bool) -> Vec<Finding> {
    let reading = &inspection.reading;
    if reading.is_unread() {
        return Vec::new();
    }
    // Some clangs take names that others refuse, so those are errors in a compiler's output.
    let is_error = |one: &&Diagnostic| {
        one.is_error() || one.code == Code::ClangRefuses && !inspection.is_the_test
    };
    let errors = reading.diagnostics.iter().filter(is_error).take(MAX_DIAGNOSTICS);
    let mut findings: Vec<_> = errors.map(|one| of_diagnostic(inspection, one, true)).collect();
    let fault = inspection.fault.borrow();
    findings.extend(fault.as_deref().map(|fault| of_fault(inspection, fault)));

    // It would mislead beside a failure that it cannot have caused.
    let overflows = fault.as_ref().is_some_and(|fault| fault.kind == FaultKind::StackOverflow);
    if overflows || !has_failed && !inspection.is_the_test {
        let warning = reading.diagnostics.iter().find(|one| one.code == Code::AllocaInLoop);
        findings.extend(warning.map(|one| of_diagnostic(inspection, one, false)));
    }
    findings
}

fn of_diagnostic(inspection: &Inspection, diagnostic: &Diagnostic, is_error: bool) -> Finding {
    let line = inspection.source.line_of(diagnostic.span().start);
    Finding {
        summary: format!("line {line} of the IR: {}", diagnostic.message),
        details: diagnostic.render(&inspection.source),
        is_error,
    }
}

fn of_fault(inspection: &Inspection, fault: &Fault) -> Finding {
    let message = fault.message.lines().next().unwrap_or_default();
    Finding {
        summary: match fault.line(&inspection.source) {
            Some(line) => format!("line {line} of the IR: {message}"),
            None => message.to_owned(),
        },
        details: fault.report(&inspection.source),
        is_error: fault.kind == FaultKind::Bug,
    }
}
