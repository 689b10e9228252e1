//! Reads what the editor can do and how it is set up, and says what the server can do.

use serde_json::{Value, json};

use super::commands::{FIX_COMMAND, View};
use super::text::Encoding;
use crate::tools::ide::edition::Settings;

/// Each answer keeps to what the editor has declared here.
#[derive(Clone, Default)]
pub struct Client {
    pub encoding: Encoding,
    pub prefers_markdown: bool,
    pub nests_symbols: bool,
    /// Whether a parameter may be given as a range of its signature, and not as text to look for.
    pub takes_label_offsets: bool,
    pub shows_documents: bool,
    /// Whether the server may ask it to make an edit.
    pub applies_edits: bool,
    pub prepares_renames: bool,
    /// Whether it has the kind "struct" for a symbol, and for a completion. The other kinds that oatc
    /// uses are in every version of the protocol.
    pub has_struct_symbols: bool,
    pub has_struct_completions: bool,
    /// Whether a diagnostic may point at other places, be faded, and come with its text's version.
    pub takes_related_places: bool,
    pub fades_code: bool,
    pub takes_versions: bool,
    /// The kinds of code action that it knows. If there is no list, it takes only commands.
    pub action_kinds: Option<Vec<String>>,
    pub takes_preferred_actions: bool,
}

/// The protocol's numbers for a struct, as a symbol and as a completion.
pub const STRUCT: (u8, u8) = (23, 22);
/// The tag that makes an editor fade code out.
pub const UNNECESSARY: u8 = 1;
/// The kinds of code action that oatc has.
pub const QUICK_FIX: &str = "quickfix";
pub const SOURCE: &str = "source";
pub const FIX_ALL: &str = "source.fixAll";

/// Kinds form a tree, whose root is the empty one.
pub fn is_within(kind: &str, outer: &str) -> bool {
    outer.is_empty()
        || kind.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

impl Client {
    pub fn new(capabilities: &Value) -> Self {
        let is_set = |path: &str| capabilities.pointer(path).is_some_and(|value| value == true);
        let list =
            |path: &str| capabilities.pointer(path).and_then(Value::as_array).into_iter().flatten();
        let lists = |path: &str, item: Value| list(path).any(|listed| *listed == item);
        let takes_utf8 = lists("/general/positionEncodings", json!("utf-8"));
        let mut formats = list("/textDocument/hover/contentFormat");
        let literals = "/textDocument/codeAction/codeActionLiteralSupport";
        let kinds = list(&format!("{literals}/codeActionKind/valueSet")).filter_map(Value::as_str);
        Self {
            encoding: if takes_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            prefers_markdown: formats.next().is_some_and(|first| first == "markdown"),
            nests_symbols: is_set("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            takes_label_offsets: is_set(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            shows_documents: is_set("/window/showDocument/support"),
            applies_edits: is_set("/workspace/applyEdit"),
            prepares_renames: is_set("/textDocument/rename/prepareSupport"),
            has_struct_symbols: lists(
                "/textDocument/documentSymbol/symbolKind/valueSet",
                json!(STRUCT.0),
            ),
            has_struct_completions: lists(
                "/textDocument/completion/completionItemKind/valueSet",
                json!(STRUCT.1),
            ),
            takes_related_places: is_set("/textDocument/publishDiagnostics/relatedInformation"),
            fades_code: lists(
                "/textDocument/publishDiagnostics/tagSupport/valueSet",
                json!(UNNECESSARY),
            ),
            takes_versions: is_set("/textDocument/publishDiagnostics/versionSupport"),
            action_kinds: capabilities
                .pointer(literals)
                .filter(|one| one.is_object())
                .map(|_| kinds.map(str::to_owned).collect()),
            takes_preferred_actions: is_set("/textDocument/codeAction/isPreferredSupport"),
        }
    }

    /// Whether it has listed this kind of code action, or one that this is a special case of.
    pub fn knows(&self, kind: &str) -> bool {
        self.action_kinds.iter().flatten().any(|known| is_within(kind, known))
    }

    /// The result of `initialize`.
    pub fn greeting(&self) -> Value {
        const INCREMENTAL: u8 = 2;
        let options_if = |are_taken: bool, options| if are_taken { options } else { json!(true) };
        let kinds = Vec::from_iter(
            [QUICK_FIX, SOURCE, FIX_ALL].into_iter().filter(|kind| self.knows(kind)),
        );
        let commands =
            Vec::from_iter(View::ALL.map(View::command).into_iter().chain([FIX_COMMAND]));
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
                "renameProvider": options_if(self.prepares_renames, json!({ "prepareProvider": true })),
                "completionProvider": { "triggerCharacters": ["."] },
                "documentFormattingProvider": true,
                "codeActionProvider": options_if(!kinds.is_empty(), json!({ "codeActionKinds": kinds })),
                "executeCommandProvider": { "commands": commands },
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
