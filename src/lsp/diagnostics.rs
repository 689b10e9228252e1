//! Converts oatc's errors and warnings to the protocol's, and their edits to quick fixes.

use serde_json::{Value, json};

use super::document::Document;
use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::base::source::Span;

/// The tag that makes an editor fade code out.
const UNNECESSARY: u8 = 1;

pub fn all(document: &Document) -> Value {
    document.findings().1.iter().map(|one| convert(document, one)).collect()
}

/// The fixes for the diagnostics on the lines of `selection`. A missing `;` has no text that the
/// cursor could be in.
pub fn quick_fixes(document: &Document, selection: Span) -> Vec<Value> {
    let (source, diagnostics) = document.findings();
    let line = |offset: u32| source.line_of(offset);
    let is_selected = |span: Span| {
        line(span.start) <= line(selection.end) && line(selection.start) <= line(span.end)
    };
    let fixable = diagnostics.iter().filter(|one| !one.edits.is_empty() && is_selected(one.span()));
    let fix = |diagnostic: &Diagnostic| {
        json!({
            "title": diagnostic.fix_title(source),
            "kind": "quickfix",
            "isPreferred": true,
            "diagnostics": [convert(document, diagnostic)],
            "edit": document.workspace_edit(&diagnostic.edits),
        })
    };
    fixable.map(fix).collect()
}

fn convert(document: &Document, diagnostic: &Diagnostic) -> Value {
    let labels = diagnostic.secondary.iter().map(|label| {
        let location = json!({ "uri": document.uri, "range": document.text.range(label.span) });
        json!({ "location": location, "message": label.text })
    });
    let is_unused = diagnostic.code == Code::UnusedLocal;
    json!({
        "range": document.text.range(diagnostic.span()),
        "severity": match diagnostic.severity {
            // The file may well be right.
            _ if diagnostic.code == Code::UnreadLlvm => 3,
            Severity::Error => 1,
            Severity::Warning => 2,
            Severity::Note => 3,
        },
        "code": diagnostic.code(),
        "source": "oatc",
        "message": message(diagnostic),
        "relatedInformation": labels.collect::<Value>(),
        "tags": is_unused.then_some(UNNECESSARY).as_slice(),
    })
}

/// The summary, and under it all that a terminal would show but the source.
fn message(diagnostic: &Diagnostic) -> String {
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(Some(diagnostic.primary.text.clone()).filter(|label| !label.is_empty()));
    lines.extend(diagnostic.rule.map(|rule| format!("rule: {rule}")));
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.helps.iter().map(|help| format!("help: {help}")));
    lines.join("\n")
}
