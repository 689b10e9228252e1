//! Answers the requests about one file. Each function asks `tools/ide`, and writes what that gives
//! in the protocol's terms.

use serde_json::{Value, json};

use super::actions::Offer;
use super::client::{Client, STRUCT};
use super::document::Document;
use super::params::{self, Answer, At, Failure, Rename, Within};
use crate::base::source::Span;
use crate::compiler::options::Dialect;
use crate::compiler::typing::references::{Reference, Role};
use crate::tools::format::{self, Outcome};
use crate::tools::ide::outline::{Declaration, Kind};

pub struct Query<'a> {
    pub document: &'a Document,
    pub client: &'a Client,
    pub params: Value,
}

pub fn handler(method: &str) -> Option<fn(Query) -> Answer> {
    if method == "oatc/dialect" {
        return Some(dialect);
    }
    Some(match method.strip_prefix("textDocument/")? {
        "hover" => hover,
        "inlayHint" => inlay_hints,
        "signatureHelp" => signature_help,
        "definition" => definition,
        "references" => references,
        "documentHighlight" => highlights,
        "documentSymbol" => symbols,
        "prepareRename" => prepare_rename,
        "rename" => rename,
        "completion" => completion,
        "formatting" => formatting,
        "codeAction" => code_actions,
        _ => return None,
    })
}

/// The same for a `.ll` file. To any other request, the answer is that there is nothing.
pub fn handler_for_ir(method: &str) -> fn(Query) -> Answer {
    match method {
        "textDocument/definition" => ir_definition,
        "textDocument/codeAction" => code_actions,
        _ => |_| Ok(Value::Null),
    }
}

impl Query<'_> {
    fn cursor(&self) -> Result<u32, Failure> {
        let At { position } = params::parse(self.params.clone())?;
        Ok(self.document.text.offset(position))
    }

    fn selection(&self) -> Result<Span, Failure> {
        let Within { range } = params::parse(self.params.clone())?;
        Ok(self.document.text.span(range))
    }

    fn range(&self, span: Span) -> Value {
        json!(self.document.text.range(span))
    }

    fn location(&self, span: Span) -> Value {
        json!({ "uri": self.document.uri, "range": self.range(span) })
    }
}

fn hover(query: Query) -> Answer {
    let Some(hover) = query.document.snapshot().hover(query.cursor()?) else {
        return Ok(Value::Null);
    };
    let contents = if query.client.prefers_markdown {
        // The fence is longer than any in the user's comment, so that cannot close it.
        let longest = hover.code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(2) + 1);
        let value = format!("{fence}oat\n{}\n{fence}\n\n{}", hover.code, hover.prose);
        json!({ "kind": "markdown", "value": value })
    } else {
        json!({ "kind": "plaintext", "value": format!("{}\n\n{}", hover.code, hover.prose) })
    };
    Ok(json!({ "contents": contents, "range": query.range(hover.span) }))
}

fn inlay_hints(query: Query) -> Answer {
    const TYPE: u8 = 1;
    let hints = query.document.snapshot().type_hints(query.selection()?).into_iter();
    let hint = |(offset, ty): (u32, String)| {
        let position = query.document.text.position(offset);
        json!({ "position": position, "label": format!(": {ty}"), "kind": TYPE })
    };
    Ok(hints.map(hint).collect())
}

fn signature_help(query: Query) -> Answer {
    let Some(help) = query.document.snapshot().call_help(query.cursor()?) else {
        return Ok(Value::Null);
    };
    let label = &help.signature.label;
    let parameters =
        help.signature.parameters.iter().map(|range| match query.client.takes_label_offsets {
            true => json!({ "label": [range.start, range.end] }),
            false => json!({ "label": label[range.clone()] }),
        });
    let mut signature = json!({ "label": label, "parameters": parameters.collect::<Value>() });
    if let Some(text) = help.documentation {
        signature["documentation"] = text.into();
    }
    Ok(json!({ "signatures": [signature], "activeSignature": 0, "activeParameter": help.argument }))
}

fn definition(query: Query) -> Answer {
    let snapshot = query.document.snapshot();
    let found =
        snapshot.reference_at(query.cursor()?).and_then(|name| snapshot.declaration(name.entity));
    Ok(found.map_or(Value::Null, |span| query.location(span)))
}

fn ir_definition(query: Query) -> Answer {
    let cursor = query.cursor()?;
    let name = query.document.ir().and_then(|(_, reading)| reading.module.mention_at(cursor));
    Ok(name.and_then(|name| name.definition).map_or(Value::Null, |span| query.location(span)))
}

fn references(query: Query) -> Answer {
    let with_declaration = query.params["context"]["includeDeclaration"] != false;
    let found = query.document.snapshot().occurrences(query.cursor()?).into_iter();
    let wanted = found.filter(|one| with_declaration || one.role != Role::Declaration);
    Ok(wanted.map(|one| query.location(one.span)).collect())
}

fn highlights(query: Query) -> Answer {
    const READ: u8 = 2;
    const WRITE: u8 = 3;
    let highlight = |one: Reference| {
        let kind = if one.role == Role::Read { READ } else { WRITE };
        json!({ "range": query.range(one.span), "kind": kind })
    };
    Ok(query.document.snapshot().occurrences(query.cursor()?).into_iter().map(highlight).collect())
}

/// The protocol's numbers for `kind`, as a symbol and as a completion.
fn numbers(kind: Kind, client: &Client) -> (u8, u8) {
    const CLASS: (u8, u8) = (5, 7);
    match kind {
        Kind::Variable => (13, 6),
        Kind::Function => (12, 3),
        Kind::Struct => (
            if client.has_struct_symbols { STRUCT.0 } else { CLASS.0 },
            if client.has_struct_completions { STRUCT.1 } else { CLASS.1 },
        ),
        Kind::Field => (8, 5),
        Kind::Keyword => (20, 14),
    }
}

fn symbols(query: Query) -> Answer {
    let outline = query.document.snapshot().outline();
    if query.client.nests_symbols {
        return Ok(outline.iter().map(|one| nested_symbol(&query, one)).collect());
    }
    let flat = outline.iter().flat_map(|outer| {
        let fields = outer.children.iter().map(|field| (field, outer.name));
        [(outer, "")].into_iter().chain(fields)
    });
    let symbol = |(one, container): (&Declaration, &str)| {
        json!({
            "name": one.name,
            "kind": numbers(one.kind, query.client).0,
            "location": query.location(one.whole),
            "containerName": container,
        })
    };
    Ok(flat.map(symbol).collect())
}

fn nested_symbol(query: &Query, declaration: &Declaration) -> Value {
    json!({
        "name": declaration.name,
        "kind": numbers(declaration.kind, query.client).0,
        "detail": declaration.detail.as_deref().unwrap_or_default(),
        "range": query.range(declaration.whole),
        "selectionRange": query.range(declaration.name_span),
        "children": declaration.children.iter().map(|one| nested_symbol(query, one)).collect::<Value>(),
    })
}

fn prepare_rename(query: Query) -> Answer {
    Ok(query.range(query.document.snapshot().name_to_rename(query.cursor()?)?.span))
}

fn rename(Query { document, params, .. }: Query) -> Answer {
    let Rename { position, new_name } = params::parse(params)?;
    let edits = document.snapshot().rename(document.text.offset(position), &new_name)?;
    Ok(document.workspace_edit(&edits))
}

fn completion(query: Query) -> Answer {
    let found = query.document.snapshot().completions(query.cursor()?);
    let items = found.into_iter().enumerate().map(|(rank, one)| {
        let (kind, rank) = (numbers(one.kind, query.client).1, format!("{rank:06}"));
        let mut item = json!({ "label": one.word, "kind": kind, "sortText": rank });
        if let Some(detail) = one.detail {
            item["detail"] = detail.into();
        }
        item
    });
    Ok(items.collect())
}

/// An editor may format at every save, so a file that must be left alone is no error.
fn formatting(Query { document, .. }: Query) -> Answer {
    let source = &document.snapshot().source;
    Ok(match format::format(source) {
        Outcome::Formatted(text) => document.text_edits(&format::changes(source, &text)),
        Outcome::Pinned | Outcome::SyntaxErrors(_) => Value::Null,
    })
}

fn code_actions(query: Query) -> Answer {
    let only = query.params["context"]["only"].as_array();
    let only = only.map(|kinds| kinds.iter().filter_map(Value::as_str).collect());
    let offer = Offer { document: query.document, client: query.client, only };
    Ok(offer.actions(query.selection()?).into())
}

/// This is oatc's own request. With it, an editor can run a file in the edition that it is checked in.
fn dialect(query: Query) -> Answer {
    let Dialect { edition, bool_ops } = query.document.snapshot().dialect;
    Ok(json!({ "edition": edition.spelling(), "boolOps": bool_ops.spelling() }))
}
