//! Reads what the editor can do and how it is set up, and says what the server can do.

use serde_json::{Value, json};

use super::commands::View;
use super::text::Encoding;
use crate::tools::ide::edition::Settings;

#[derive(Clone, Copy, Default)]
pub struct Client {
    pub encoding: Encoding,
    pub reads_markdown: bool,
    pub nests_symbols: bool,
    /// Whether a parameter may be given as a range of its signature, and not as text to look for.
    pub takes_label_offsets: bool,
    pub shows_documents: bool,
}

impl Client {
    pub fn new(capabilities: &Value) -> Self {
        let is_set = |path: &str| capabilities.pointer(path).is_some_and(|value| value == true);
        let lists = |path: &str, item: &str| {
            let list = capabilities.pointer(path).and_then(Value::as_array);
            list.is_some_and(|list| list.iter().any(|listed| listed == item))
        };
        let takes_utf8 = lists("/general/positionEncodings", "utf-8");
        Self {
            encoding: if takes_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            reads_markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            nests_symbols: is_set("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            takes_label_offsets: is_set(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            shows_documents: is_set("/window/showDocument/support"),
        }
    }

    /// The result of `initialize`.
    pub fn greeting(self) -> Value {
        const INCREMENTAL: u8 = 2;
        json!({
            "serverInfo": { "name": "oatc", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": if self.encoding == Encoding::Utf8 { "utf-8" } else { "utf-16" },
                "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
                "hoverProvider": true,
                "inlayHintProvider": true,
                "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
                "definitionProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "renameProvider": { "prepareProvider": true },
                "completionProvider": { "triggerCharacters": ["."] },
                "documentFormattingProvider": true,
                "codeActionProvider": { "codeActionKinds": ["quickfix", "source"] },
                "executeCommandProvider": { "commands": View::ALL.map(View::command) },
            },
        })
    }
}

/// Changes `settings` by what is `given`, alone or in a section `oat`. The word `auto` brings back
/// what the command line said.
pub fn configure(settings: &mut Settings, given: &Value, flags: Settings) -> Result<(), String> {
    let given = given.get("oat").unwrap_or(given);
    let refuse = |key: &str, allowed: &str| {
        format!("the setting `{key}` is {}, but must be {allowed}", given[key])
    };
    match &given["edition"] {
        Value::Null => {}
        word if word == "auto" => settings.edition = flags.edition,
        word => {
            let edition = serde_json::from_value(word.clone());
            settings.edition = edition.map_err(|_| refuse("edition", r#""v1", "v2" or "auto""#))?;
        }
    }
    if !given["boolOps"].is_null() {
        let bool_ops = serde_json::from_value(given["boolOps"].clone());
        settings.bool_ops = bool_ops.map_err(|_| refuse("boolOps", r#""short" or "eager""#))?;
    }
    Ok(())
}
