//! Tests `oatc lsp` through the protocol. What it answers is tested more fully in `tools/ide`.

use std::io::Write;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value, json};

use crate::editor::{Editor, position, range};
use crate::skipped::has;
use crate::support::{Folder, repository};

pub const URI: &str = "untitled:Untitled 1 [%zz]#é";
pub const PROGRAM: &str = "struct Point { int x; int y }\r
/* Adds ``` up. */\r
int sum(Point p) {\r
  /* 😀é */ var total = p.x + p.y;\r
  return total;\r
}\r
";

pub fn started(folder: &Folder, flags: &str, initialize: Value) -> Editor {
    let mut editor = Editor::start(&mut folder.prepare(&format!("lsp {flags}"))).unwrap();
    assert!(
        editor.request("initialize", initialize).unwrap()["result"]["capabilities"].is_object()
    );
    editor.notify("initialized", json!({})).unwrap();
    editor
}

/// What an editor of today declares, as far as the tests need.
pub fn capable() -> Value {
    let kinds = json!({ "codeActionKind": { "valueSet": ["quickfix", "source"] } });
    json!({
        "textDocument": {
            "codeAction": { "codeActionLiteralSupport": kinds, "isPreferredSupport": true },
            "completion": { "completionItemKind": { "valueSet": Vec::from_iter(1..=25) } },
            "documentSymbol": { "symbolKind": { "valueSet": Vec::from_iter(1..=26) } },
            "publishDiagnostics": {
                "relatedInformation": true, "tagSupport": { "valueSet": [1] }, "versionSupport": true,
            },
            "rename": { "prepareSupport": true },
        },
        "window": { "showDocument": { "support": true } },
    })
}

pub fn with_program(folder: &Folder, capabilities: Value) -> Editor {
    let mut editor = started(folder, "--stdio", json!({ "capabilities": capabilities }));
    assert_eq!(editor.open(URI, PROGRAM).unwrap(), json!([]));
    editor
}

pub fn ask(editor: &mut Editor, method: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({ "uri": URI });
    let mut response = editor.request(&format!("textDocument/{method}"), params).unwrap();
    if response["error"].is_null() { response["result"].take() } else { response }
}

pub fn at(line: usize, character: usize) -> Value {
    json!({ "position": position(line, character) })
}

pub fn each(list: &Value, pointer: &str) -> Value {
    list.as_array().unwrap().iter().map(|one| one.pointer(pointer).unwrap().clone()).collect()
}

fn status_after_exit(mut editor: Editor) -> Option<i32> {
    editor.notify("exit", Value::Null).unwrap();
    editor.server.wait().unwrap().code()
}

#[test]
fn it_starts_and_stops_as_the_protocol_says() {
    let folder = Folder::new();
    let mut editor = Editor::start(&mut folder.prepare("lsp")).unwrap();
    assert_eq!(ask(&mut editor, "hover", at(0, 0))["error"]["code"], -32002);
    assert_eq!(status_after_exit(editor), Some(1));

    let mut editor = with_program(&folder, json!({}));
    assert_eq!(editor.request("shutdown", Value::Null).unwrap().get("result"), Some(&Value::Null));
    assert_eq!(ask(&mut editor, "hover", at(0, 0))["error"]["code"], -32600);
    assert_eq!(status_after_exit(editor), Some(0));
    folder.oatc("lsp").exits(1).prints("");
}

#[test]
fn columns_are_utf16_unless_the_editor_takes_utf8() {
    let folder = Folder::new();
    for (encodings, start) in [(json!(["utf-32"]), 16), (json!(["utf-16", "utf-8"]), 19)] {
        let mut editor =
            with_program(&folder, json!({ "general": { "positionEncodings": encodings } }));
        let total = range(3, start, start + 5);
        assert_eq!(ask(&mut editor, "definition", at(4, 9)), json!({ "uri": URI, "range": total }));
        let found = editor.change(URI, json!([{ "range": total, "text": "totl" }])).unwrap();
        assert_eq!(each(&found, "/code"), json!(["E0101"]));
    }
}

#[test]
fn every_question_has_its_answer() {
    let folder = Folder::new();
    let mut editor = with_program(
        &folder,
        json!({ "textDocument": {
            "hover": { "contentFormat": ["markdown"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        } }),
    );
    let hover = ask(&mut editor, "hover", at(2, 5));
    assert_eq!(
        hover["contents"]["value"],
        "````oat\n/* Adds ``` up. */\nint sum(Point p)\n````\n\nA function. It has the type `(Point) -> int`, by `TYP_FDECLOK`."
    );
    let everything = json!({ "range": { "start": position(0, 0), "end": position(99, 0) } });
    let hints = ask(&mut editor, "inlayHint", everything);
    assert_eq!(hints, json!([{ "position": position(3, 21), "label": ": int", "kind": 1 }]));

    let mut uses = at(2, 14);
    uses["context"] = json!({ "includeDeclaration": false });
    assert_eq!(
        each(&ask(&mut editor, "references", uses), "/range"),
        json!([range(3, 24, 25), range(3, 30, 31)])
    );
    assert_eq!(each(&ask(&mut editor, "documentHighlight", at(2, 14)), "/kind"), json!([3, 2, 2]));
    let symbols = ask(&mut editor, "documentSymbol", json!({}));
    assert_eq!(each(&symbols, "/name"), json!(["Point", "sum"]));
    assert_eq!(
        each(&symbols[0]["children"], "/selectionRange"),
        json!([range(0, 19, 20), range(0, 26, 27)])
    );

    assert_eq!(ask(&mut editor, "prepareRename", at(2, 9)), range(2, 8, 13));
    let rename = |new: &str| json!({ "position": position(3, 26), "newName": new });
    let edits = ask(&mut editor, "rename", rename("across"));
    assert_eq!(each(&edits["changes"][URI], "/range"), json!([range(0, 19, 20), range(3, 26, 27)]));
    assert_eq!(ask(&mut editor, "rename", rename("y"))["error"]["code"], -32803);

    editor
        .change(URI, json!([{ "range": range(4, 0, 0), "text": "  string_cat(\"a\", p.\n" }]))
        .unwrap();
    assert_eq!(each(&ask(&mut editor, "completion", at(4, 20)), "/label"), json!(["x", "y"]));
    let help = ask(&mut editor, "signatureHelp", at(4, 20));
    assert_eq!(
        each(&help["signatures"][0]["parameters"], "/label"),
        json!(["string first", "string second"])
    );
    assert_eq!(help["activeParameter"], 1);
    assert_eq!(ask(&mut editor, "formatting", json!({})), Value::Null);
}

/// The edits are in source order, so the last must be made first.
pub fn apply(editor: &mut Editor, edits: &Value) -> Value {
    let edits = edits.as_array().unwrap().iter().rev();
    editor
        .change(
            URI,
            edits.map(|edit| json!({ "range": edit["range"], "text": edit["newText"] })).collect(),
        )
        .unwrap()
}

#[test]
fn diagnostics_have_labels_and_fixes_that_work() {
    let folder = Folder::new();
    let mut editor = with_program(&folder, capable());
    let found = editor.open(URI, "int f(int n) {\n  n++;\n  return f(true);\n}").unwrap();
    assert_eq!(each(&found, "/code"), json!(["E0007", "E0106"]));
    assert!(found[1]["message"].as_str().unwrap().contains("\nrule: TYP_CALL"));
    assert_eq!(found[1]["relatedInformation"][0]["location"]["range"], range(0, 6, 11));

    let on_line =
        json!({ "range": range(1, 0, 0), "context": { "diagnostics": [], "only": ["quickfix"] } });
    let fixes = ask(&mut editor, "codeAction", on_line);
    assert_eq!(each(&fixes, "/diagnostics/0"), json!([found[0]]));
    assert_eq!(
        each(&apply(&mut editor, &fixes[0]["edit"]["changes"][URI]), "/code"),
        json!(["E0106"])
    );

    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } })).unwrap();
    assert_eq!(editor.diagnostics(URI).unwrap(), json!([]));
    assert_eq!(ask(&mut editor, "hover", at(0, 4)), Value::Null);
}

#[test]
fn formatting_changes_only_the_gaps_that_differ() {
    let folder = Folder::new();
    let mut editor = started(&folder, "", json!({}));
    editor.open(URI, "\u{feff}global a=1;\r\n\r\n\r\nglobal b = 2;").unwrap();
    let edits = ask(&mut editor, "formatting", json!({}));
    assert_eq!(each(&edits, "/newText"), json!([" ", " ", "\r\n\r\n", "\r\n"]));
    assert_eq!(edits[0]["range"], range(0, 9, 9));
    apply(&mut editor, &edits);
    assert_eq!(ask(&mut editor, "formatting", json!({})), json!([]));
}

#[test]
fn settings_choose_the_edition() {
    let folder = Folder::new();
    let mut editor =
        started(&folder, "--std=v2", json!({ "initializationOptions": { "edition": "v1" } }));
    assert_eq!(editor.open(URI, "void f() {}").unwrap(), json!([]));
    let dialect =
        editor.request("oatc/dialect", json!({ "textDocument": { "uri": URI } })).unwrap();
    assert_eq!(dialect["result"], json!({ "edition": "v1", "boolOps": "short" }));
    let mut codes_with = |settings: Value| {
        editor.notify("workspace/didChangeConfiguration", json!({ "settings": settings })).unwrap();
        each(&editor.diagnostics(URI).unwrap(), "/code")
    };
    assert_eq!(codes_with(json!({})), json!([]));
    assert_eq!(codes_with(json!({ "oat": { "edition": "auto" } })), json!(["E0120"]));
    assert_eq!(codes_with(json!({ "oat": { "edition": "v3" } })), json!(["E0120"]));
    assert!(
        editor.others[0]["params"]["message"].as_str().unwrap().contains(r#"`edition` is "v3""#)
    );
}

#[test]
fn commands_show_the_function_at_the_cursor() {
    let folder = Folder::new();
    let mut editor = with_program(&folder, capable());
    let actions = ask(&mut editor, "codeAction", json!({ "range": range(4, 3, 3) }));
    for (action, start) in [(0, "<!doctype html>"), (1, "define i64 @oat.sum(")] {
        let result =
            editor.request("workspace/executeCommand", actions[action]["command"].clone()).unwrap();
        let shown = editor.others.pop().unwrap();
        assert_eq!(
            (&shown["method"], &shown["params"]["external"]),
            (&json!("window/showDocument"), &json!(action == 0))
        );
        assert_eq!(shown["params"]["uri"], result["result"]["uri"]);
        let path = shown["params"]["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
        assert!(std::fs::read_to_string(path).unwrap().starts_with(start));
    }
    editor.change(URI, json!([{ "range": range(4, 9, 14), "text": "true" }])).unwrap();
    let mut execute =
        |params: &Value| editor.request("workspace/executeCommand", params.clone()).unwrap();
    assert!(execute(&actions[0]["command"])["result"].is_object());
    assert_eq!(
        execute(&actions[1]["command"])["error"]["message"],
        "there is no IR until the error on line 5 is mended"
    );
    let outside = json!({ "command": "oatc.explain", "arguments": [URI, position(0, 3)] });
    assert_eq!(execute(&outside)["error"]["message"], "the cursor is not in a function");
    status_after_exit(editor);
    assert_eq!(folder.leftovers(), 0);
}

#[test]
fn no_message_ends_the_server() {
    let folder = Folder::new();
    let mut editor = with_program(&folder, json!({}));
    let framed =
        |body: &[u8]| [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
    let deep = "[".repeat(100_000);
    for (bytes, code) in [
        (framed(b"{"), Some(-32700)),
        (framed(deep.as_bytes()), Some(-32700)),
        (framed(b"[1]"), Some(-32600)),
        (framed(br#"{"id": 1.5, "method": "shutdown"}"#), Some(-32600)),
        (framed(br#"{"id": "a", "method": "textDocument/what"}"#), Some(-32601)),
        (framed(br#"{"id": "a", "method": "textDocument/hover", "params": 7}"#), Some(-32602)),
        (framed(br#"{"id": "a", "method": "workspace/executeCommand"}"#), Some(-32602)),
        (framed(br#"{"method": "textDocument/didChange", "params": []}"#), None),
        (framed(br#"{"method": "$/cancelRequest", "params": {"id": 1}}"#), None),
        (framed(br#"{"id": 99, "result": null}"#), None),
        (b"noise\xff\n\r\nContent-Length: many\r\n\r\n".to_vec(), None),
        (b"content-length:1\nContent-Type: x\n\n{ and the rest".to_vec(), Some(-32700)),
    ] {
        editor.input.write_all(&bytes).unwrap();
        assert_eq!(ask(&mut editor, "definition", at(2, 5))["range"], range(2, 4, 7));
        let codes: Vec<_> =
            editor.others.drain(..).filter_map(|one| one["error"]["code"].as_i64()).collect();
        assert_eq!(codes, code.as_slice(), "{}", String::from_utf8_lossy(&bytes));
    }

    let halves =
        b"{\"method\": \"textDocument/didOpen\", \"params\": {\"textDocument\": {\"uri\": \"\",
        \"text\": \"/* \\ud83d \\ud83d\\ude00 \\\\ud83d \xff */ global a = b;\"}}}";
    editor.input.write_all(&framed(halves)).unwrap();
    assert_eq!(editor.diagnostics("").unwrap()[0]["range"], range(0, 31, 32));
}

#[test]
fn many_small_changes_give_what_one_whole_text_does() {
    let folder = Folder::new();
    let mut editor = with_program(&folder, json!({}));
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let pieces = [
        "",
        "\n",
        "\r\n",
        "\r",
        "😀",
        "é",
        "p.",
        "\"",
        "/*",
        "}",
        "var a = sum(",
        "\u{feff}",
        "\0",
        ";",
    ];
    let mut text = PROGRAM.to_owned();
    for _ in 0..300 {
        // Each place between two characters, apart from those inside a CRLF.
        let (mut places, mut line, mut column) = (Vec::new(), 0, 0);
        for (index, c) in text.char_indices().chain([(text.len(), ' ')]) {
            if !(c == '\n' && text[..index].ends_with('\r')) {
                places.push((index, position(line, column)));
                (line, column) =
                    if "\r\n".contains(c) { (line + 1, 0) } else { (line, column + c.len_utf16()) };
            }
        }
        let first = random.random_range(0..places.len());
        let (start, end) =
            (&places[first], &places[(first + random.random_range(0..3)).min(places.len() - 1)]);
        let new = pieces[random.random_range(0..pieces.len())];
        text.replace_range(start.0..end.0, new);
        let found = editor
            .change(URI, json!([{ "range": { "start": start.1, "end": end.1 }, "text": new }]))
            .unwrap();
        let whole = editor.open("whole", &text).unwrap();
        assert_eq!(
            [each(&found, "/range"), each(&found, "/code")],
            [each(&whole, "/range"), each(&whole, "/code")],
            "{text:?}"
        );
        for method in
            ["hover", "completion", "signatureHelp", "references", "documentSymbol", "formatting"]
        {
            assert!(ask(&mut editor, method, json!({ "position": start.1 }))["error"].is_null());
        }
    }
    assert_eq!(editor.others, [] as [Value; 0]);
}

#[test]
fn a_file_of_ir_has_diagnostics_and_definitions() {
    let folder = Folder::new();
    let mut editor = with_program(&folder, capable());
    let uri = "file:///my%20work/out.ll";
    let text = "%t = type { i64 }\n@g = global %t* 0\ndefine i64 @f(i64 %n) {\n  br label %n.1\nn.1:\n  %x = load %t*, %t** @g\n  ret i64 %n\n}\n";
    assert_eq!(each(&editor.open(uri, text).unwrap(), "/code"), json!(["E0309"]));
    let mut ask = |method: &str, mut params: Value| {
        params["textDocument"] = json!({ "uri": uri });
        editor.request(&format!("textDocument/{method}"), params).unwrap()["result"].take()
    };
    for (cursor, definition) in [
        (at(3, 12), range(4, 0, 4)),
        (at(5, 13), range(0, 0, 2)),
        (at(5, 24), range(1, 0, 2)),
        (at(6, 10), range(2, 18, 20)),
        (at(6, 3), Value::Null),
    ] {
        assert_eq!(ask("definition", cursor)["range"], definition);
    }
    // Oat's formatter and completions would be wrong here.
    assert_eq!(
        [ask("formatting", json!({})), ask("completion", at(6, 3))],
        [Value::Null, Value::Null]
    );
    let fixes =
        ask("codeAction", json!({ "range": range(1, 0, 0), "context": { "only": ["quickfix"] } }));
    assert_eq!(each(&fixes, "/title"), json!(["Replace `0` with `null`"]));
    let changes = json!([{ "range": range(1, 16, 17), "text": "null" }]);
    assert_eq!(editor.change(uri, changes).unwrap(), json!([]));
}

#[test]
fn the_ir_of_one_function_is_shown_without_errors() {
    let folder = Folder::new();
    let mut editor = with_program(&folder, json!({}));
    let command = json!({ "command": "oatc.showIr", "arguments": [URI, position(4, 3)] });
    let shown =
        editor.request("workspace/executeCommand", command).unwrap()["result"]["uri"].take();
    let fragment = "define i64 @f(%Point* %p) { ret i64 0 }";
    assert_eq!(editor.open(shown.as_str().unwrap(), fragment).unwrap(), json!([]));
    assert_ne!(editor.open("file:///f.ll", fragment).unwrap(), json!([]));
}

#[test]
fn neovim_works_with_the_lines_that_the_docs_give() {
    if !has("nvim") {
        return;
    }
    let page = std::fs::read_to_string(repository("docs/editors.md")).unwrap();
    let blocks: Vec<_> =
        page.split("```lua").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    let program = "struct Point { int x; int y }\r\nint sum(Point p){\r\n/* 😀 */ var total = p.x+p.y\r\nreturn total;}\r\n";
    let folder = Folder::with("points.oat", program);
    folder
        .write("init.lua", format!("if vim.lsp.config then {} else {} end", blocks[0], blocks[1]));
    let script = repository("tests/editors/neovim.lua");
    folder
        .shell(&format!(
            "export PATH=\"${{OATC%/*}}:$PATH\" HOME=\"$WORK\"; nvim --headless -n -i NONE -u init.lua -c 'luafile {script}'"
        ))
        .exits(0);
    assert!(folder.read("points.oat").contains("  p.y = total;\r\n"));
}
