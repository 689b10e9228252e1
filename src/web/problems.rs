//! Writes errors and warnings for the page, each with its fix.

use serde_json::{Value, json};

use super::text::Places;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;

pub fn all(source: &Source, places: &Places, diagnostics: &[Diagnostic]) -> Value {
    let problem = |one: &Diagnostic| {
        let fix = || json!({ "title": one.fix_title(source), "edits": places.edits(&one.edits) });
        let problem = json!({
            "severity": one.severity.as_str(),
            "code": one.code(),
            "message": one.message,
            "line": source.line_of(one.span().start),
            "help": one.helps,
            "rule": one.rule,
            "rendered": one.render(source),
            "fix": (!one.edits.is_empty()).then(fix),
        });
        places.ranged(one.span(), problem)
    };
    diagnostics.iter().map(problem).collect()
}
