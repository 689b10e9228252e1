//! Makes findings of what the verifier and the interpreters have to say about some IR.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::harness::outcome::{Cause, Finding};
use crate::harness::subject::ir::Inspection;
use crate::harness::text::{generalised, readable_line};
use crate::tools::diverge::{Divergence, Kind};
use crate::tools::interpret_ir::word::NOWHERE;
use crate::tools::interpret_ir::{Fault, FaultKind};

/// One mistake in a compiler is usually in its output many times.
const MAX_DIAGNOSTICS: usize = 2;

/// The likeliest cause comes first.
pub fn findings(inspection: &Inspection, has_failed: bool) -> Vec<Finding> {
    let reading = &inspection.reading;
    if reading.is_unread() {
        return Vec::new();
    }
    // Some clangs take names that others refuse, so those are errors in a compiler's output.
    let is_error = |one: &&Diagnostic| {
        one.is_error() || one.code == Code::ClangRefuses && !inspection.is_the_test
    };
    let errors = reading.diagnostics.iter().filter(is_error).take(MAX_DIAGNOSTICS);
    let errors: Vec<&Diagnostic> = errors.collect();
    let mut findings: Vec<_> =
        errors.iter().map(|one| of_diagnostic(inspection, one, true)).collect();
    let (fault, divergence) = (inspection.fault.borrow(), inspection.divergence.borrow());
    if let Some(mut found) = of_run(inspection, fault.as_deref(), divergence.as_deref()) {
        let may_explain =
            |one: &Divergence| errors.iter().any(|error| may_cause(inspection, error, one));
        if divergence.as_deref().is_some_and(|one| !may_explain(one)) {
            findings.insert(0, found);
        } else {
            if !findings.is_empty() && divergence.is_some() {
                found.details = format!("{}:\n{}", found.summary, found.details);
            }
            findings.push(found);
        }
    }

    // It would mislead beside a failure that it cannot have caused.
    let overflows = fault.as_ref().is_some_and(|fault| fault.kind == FaultKind::StackOverflow);
    if overflows || !has_failed && !inspection.is_the_test {
        let warning = reading.diagnostics.iter().find(|one| one.code == Code::AllocaInLoop);
        findings.extend(warning.map(|one| of_diagnostic(inspection, one, false)));
    }
    findings
}

/// The courses' back ends ignore most types. So a compiler may have wrong ones all over, even in the tests
/// that it passes.
fn may_cause(inspection: &Inspection, error: &Diagnostic, divergence: &Divergence) -> bool {
    let places = [error.span().start, divergence.place];
    let [first, second] =
        places.map(|at| inspection.reading.module.function_at(at).map(|one| one.span));
    let [line, other] = places.map(|at| inspection.source.line_of(at));
    !divergence.is_root
        && if error.code == Code::IrMismatch { line == other } else { first == second }
}

/// A fault that comes after a divergence is only its effect.
fn of_run(
    inspection: &Inspection,
    fault: Option<&Fault>,
    divergence: Option<&Divergence>,
) -> Option<Finding> {
    let Some(divergence) = divergence else { return fault.map(|one| of_fault(inspection, one)) };
    let Divergence { kind, place, sentence, lines, root, signature, is_root } = divergence;
    let finding = match fault.filter(|_| *kind == Kind::RuntimeError) {
        // The fault is itself the divergence, and its own report says more.
        Some(fault) if fault.kind != FaultKind::Check => of_fault(inspection, fault),
        _ => Finding {
            summary: sentence.clone(),
            details: lines.clone(),
            cause: Some(cause(inspection, kind.spelling(), *place)),
            signature: signature.clone(),
            ..Finding::default()
        },
    };
    Some(Finding {
        details: finding.details + root,
        signature: if *is_root { signature.clone() } else { finding.signature },
        is_root: *is_root || finding.is_root,
        ..finding
    })
}

fn of_diagnostic(inspection: &Inspection, diagnostic: &Diagnostic, is_error: bool) -> Finding {
    let place = diagnostic.span().start;
    let line = inspection.source.line_of(place);
    Finding {
        summary: format!("line {line} of the IR: {}", diagnostic.message),
        details: diagnostic.render(&inspection.source),
        cause: Some(cause(inspection, "invalid-ir", place)),
        signature: generalised(&diagnostic.message),
        is_root: true,
        is_error,
    }
}

fn of_fault(inspection: &Inspection, fault: &Fault) -> Finding {
    let message = fault.message.lines().next().unwrap_or_default();
    let kind = match fault.kind {
        FaultKind::Bug => "undefined-behaviour",
        FaultKind::OutOfFuel | FaultKind::OutOfTime => Kind::EndlessLoop.spelling(),
        _ => Kind::RuntimeError.spelling(),
    };
    Finding {
        summary: match fault.line(&inspection.source) {
            Some(line) => format!("line {line} of the IR: {message}"),
            None => message.to_owned(),
        },
        details: fault.report(&inspection.source),
        cause: Some(cause(inspection, kind, fault.place)),
        // Many mistakes lead to a failed check or to a loop, so those say little of their cause.
        signature: match fault.kind {
            FaultKind::Bug => generalised(message),
            _ => fault.report(&inspection.source),
        },
        is_root: fault.kind == FaultKind::Bug,
        is_error: fault.kind == FaultKind::Bug,
    }
}

fn cause(inspection: &Inspection, kind: &str, place: u32) -> Cause {
    let module = &inspection.reading.module;
    let function = module.function_at(place).map(|one| &module.symbols[one.header.symbol].name);
    Cause {
        kind: kind.to_owned(),
        line: (place != NOWHERE).then(|| inspection.source.line_of(place)),
        function: function.map(|name| readable_line(name.as_bytes())),
    }
}
