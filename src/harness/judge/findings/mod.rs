//! Puts what has been found in a compiler's `ir` or `assembly` into a test's verdict. It comes first in
//! the report of a failure, and is a remark on a pass. Only a strict judge lets it change the verdict.

mod assembly;
mod ir;

use crate::harness::outcome::{Finding, Pass, Setback, Verdict};
use crate::harness::subject::artifact::Artifact;
use crate::harness::text::clip;

pub fn weigh(artifact: &Artifact, verdict: Verdict, is_strict: bool) -> Verdict<Pass> {
    let Some(finding) = all_in_one(artifact, verdict.is_err()) else {
        return verdict.map(|()| Pass::AsWritten);
    };
    let fails = is_strict && finding.is_error;
    match verdict {
        Err(setback) if setback.is_failed() => Err(setback.led_by(finding)),
        Err(setback) if !(fails && setback.is_skipped()) => Err(setback),
        _ if fails => Err(Setback::failed("", String::new()).led_by(finding)),
        _ => Ok(Pass::Remarked(Box::new(finding))),
    }
}

/// The likeliest cause, with the details of all the findings.
fn all_in_one(artifact: &Artifact, has_failed: bool) -> Option<Finding> {
    let in_ir = artifact.inspection.iter().flat_map(|one| ir::findings(one, has_failed));
    let in_assembly = artifact.assembly.iter().flat_map(|one| assembly::findings(one, has_failed));
    let mut findings: Vec<Finding> = in_ir.chain(in_assembly).collect();
    if !has_failed {
        findings.sort_by_key(|one| !one.is_error);
    }
    let details = clip(&findings.iter().map(|one| one.details.as_str()).collect::<String>());
    Some(Finding { details, ..findings.into_iter().next()? })
}
