//! Converts oatc's errors and warnings to the protocol's.

use serde_json::{Value, json};

use super::client::{Client, UNNECESSARY};
use super::document::Document;
use crate::base::diagnostic::{Annotation, Code, Diagnostic, Severity};

pub fn all(document: &Document, client: &Client) -> Value {
    document.findings().1.iter().map(|one| convert(document, client, one)).collect()
}

pub fn convert(document: &Document, client: &Client, diagnostic: &Diagnostic) -> Value {
    let mut converted = json!({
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
        "message": message(document, client, diagnostic),
    });
    if client.takes_related_places {
        let related = |label: &Annotation| {
            let location = json!({ "uri": document.uri, "range": document.text.range(label.span) });
            json!({ "location": location, "message": label.text })
        };
        converted["relatedInformation"] = diagnostic.secondary.iter().map(related).collect();
    }
    if client.fades_code && diagnostic.code == Code::UnusedLocal {
        converted["tags"] = json!([UNNECESSARY]);
    }
    converted
}

/// The summary, and under it all that a terminal would show but the source.
fn message(document: &Document, client: &Client, diagnostic: &Diagnostic) -> String {
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(Some(diagnostic.primary.text.clone()).filter(|label| !label.is_empty()));
    if !client.takes_related_places {
        let line = |label: &Annotation| document.findings().0.line_of(label.span.start);
        lines.extend(
            diagnostic
                .secondary
                .iter()
                .map(|label| format!("line {}: {}", line(label), label.text)),
        );
    }
    lines.extend(diagnostic.rule.map(|rule| format!("rule: {rule}")));
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.helps.iter().map(|help| format!("help: {help}")));
    lines.join("\n")
}
