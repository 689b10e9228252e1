//! Writes a diagnostic as one line of JSON, for `--message-format=json`.

use serde_json::{Value, json};

use super::Diagnostic;
use crate::base::source::{Source, Span};

pub fn to_json(diagnostic: &Diagnostic, source: &Source) -> String {
    let located = |span: Span, mut object: Value| {
        let (start, end) = (source.position(span.start), source.position(span.end));
        object["line"] = start.line.into();
        object["column"] = start.column.into();
        object["end_line"] = end.line.into();
        object["end_column"] = end.column.into();
        object
    };
    let labels = std::iter::once(&diagnostic.primary).chain(&diagnostic.secondary);
    let labels = labels.map(|label| located(label.span, json!({ "message": label.text })));
    let edits = diagnostic.edits.iter();
    let edits = edits.map(|edit| located(edit.span, json!({ "replacement": edit.replacement })));
    let mut object = located(
        diagnostic.span(),
        json!({
            "severity": diagnostic.severity.as_str(),
            "code": diagnostic.code(),
            "stage": diagnostic.code.stage().as_str(),
            "message": diagnostic.message,
            "file": source.name(),
        }),
    );
    object["rule"] = json!(diagnostic.rule);
    object["labels"] = labels.collect();
    object["notes"] = json!(diagnostic.notes);
    object["help"] = json!(diagnostic.helps);
    (object["edits"], object["possible_edits"]) = match diagnostic.is_guess {
        true => (json!([]), edits.collect()),
        false => (edits.collect(), json!([])),
    };
    object["rendered"] = diagnostic.render(source).into();
    object.to_string()
}
