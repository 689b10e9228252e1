//! Tests the language server's fixes, and that it sends only what the editor has declared that it takes.

use serde_json::{Value, json};

use crate::editor::{Editor, range};
use crate::lsp::{URI, apply, ask, at, capable, each, with_program};
use crate::support::Folder;

const HABITS: &str = "bool f(int n) {\n  return n > 0 && n < 5 && n != 'a' && n != nn;\n}\n\
    void g(int n) {\n  if (n > 0) n++;\n}\n";

fn actions(editor: &mut Editor, line: usize, only: Value) -> Value {
    ask(editor, "codeAction", json!({ "range": range(line, 0, 0), "context": { "only": only } }))
}

#[test]
fn a_line_offers_each_fix_once() {
    let folder = Folder::new();
    let mut editor = with_program(&folder, capable());
    editor.open(URI, HABITS).unwrap();
    let fixes = actions(&mut editor, 1, json!(["quickfix"]));
    assert_eq!(
        each(&fixes, "/title"),
        json!([
            "Replace `&&` with `&` (3 places)",
            "Replace `'a'` with `97`",
            "Replace `nn` with `n`",
            "Fix all that is certain (7 mistakes)"
        ])
    );
    assert_eq!([&fixes[0]["isPreferred"], &fixes[2]["isPreferred"]], [true, false]);
    let left = apply(&mut editor, &fixes[0]["edit"]["changes"][URI]);
    assert!(!each(&left, "/code").as_array().unwrap().contains(&json!("E0007")));
}

#[test]
fn fix_all_leaves_only_what_needs_a_choice() {
    let folder = Folder::new();
    let mut editor = with_program(&folder, capable());
    assert_eq!(actions(&mut editor, 0, json!(["source.fixAll"])), json!([]));
    editor.open(URI, HABITS).unwrap();
    for only in [json!(["source"]), Value::Null] {
        assert_eq!(actions(&mut editor, 2, only)[0]["kind"], "source.fixAll");
    }
    let all = actions(&mut editor, 0, json!(["source.fixAll"]));
    assert_eq!(
        each(&apply(&mut editor, &all[0]["edit"]["changes"][URI]), "/code"),
        json!(["E0101"])
    );
    assert_eq!(actions(&mut editor, 0, json!(["source.fixAll"])), json!([]));
}

#[test]
fn an_editor_without_literals_gets_commands() {
    let folder = Folder::new();
    let mut editor = with_program(&folder, json!({}));
    editor.open(URI, HABITS).unwrap();
    let offered = actions(&mut editor, 1, Value::Null);
    assert_eq!(each(&offered, "/command"), json!(["oatc.explain", "oatc.showIr"]));

    let mut editor = with_program(&folder, json!({ "workspace": { "applyEdit": true } }));
    let before = editor.open(URI, HABITS).unwrap();
    let fix = actions(&mut editor, 1, Value::Null)[0].take();
    assert_eq!(
        (&fix["command"], fix.get("edit"), fix.get("kind")),
        (&json!("oatc.fix"), None, None)
    );
    assert!(editor.request("workspace/executeCommand", fix.clone()).unwrap()["error"].is_null());
    let request = editor.others.pop().unwrap();
    assert_eq!(request["method"], "workspace/applyEdit");
    let after = apply(&mut editor, &request["params"]["edit"]["changes"][URI]);
    assert_eq!(after.as_array().unwrap().len() + 3, before.as_array().unwrap().len());
    let stale = editor.request("workspace/executeCommand", fix).unwrap();
    assert_eq!(stale["error"]["message"], "the file has changed since this fix was offered");
}

#[test]
fn each_optional_part_is_sent_only_if_it_was_declared() {
    let folder = Folder::new();
    let answers = |capabilities: Value| {
        let mut editor = Editor::start(&mut folder.prepare("lsp")).unwrap();
        let greeting =
            editor.request("initialize", json!({ "capabilities": capabilities })).unwrap();
        let offered = &greeting["result"]["capabilities"];
        let text = "struct Pt { int x }\nint f() { var unused = new Pt{x = 1}; return 0; }";
        let document = json!({ "uri": URI, "version": 7, "text": text });
        editor.notify("textDocument/didOpen", json!({ "textDocument": document })).unwrap();
        let published =
            editor.wait_for(|one| one["params"]["uri"] == URI).unwrap()["params"].take();
        let completions = ask(&mut editor, "completion", at(1, 28));
        let of_struct = completions.as_array().unwrap().iter().find(|one| one["label"] == "Pt");
        json!([
            offered["renameProvider"],
            offered["codeActionProvider"],
            ask(&mut editor, "documentSymbol", json!({}))[0]["kind"],
            of_struct.unwrap()["kind"],
            published["version"],
            published["diagnostics"][0]["tags"],
            published["diagnostics"][0]["relatedInformation"],
        ])
    };
    assert_eq!(answers(json!({})), json!([true, true, 5, 7, null, null, null]));
    let kinds = json!({ "codeActionKinds": ["quickfix", "source", "source.fixAll"] });
    assert_eq!(answers(capable()), json!([{ "prepareProvider": true }, kinds, 23, 22, 7, [1], []]));

    let only_fixes = json!({ "codeActionKind": { "valueSet": ["quickfix"] } });
    let capabilities =
        json!({ "textDocument": { "codeAction": { "codeActionLiteralSupport": only_fixes } } });
    let mut editor = with_program(&folder, capabilities);
    let found = editor.open(URI, "int f(int n) {\n  var b = f(true); n++;\n}").unwrap();
    assert!(found.to_string().contains("line 1: the parameter is declared here"), "{found}");
    let offered = actions(&mut editor, 1, Value::Null);
    assert_eq!(
        [&offered[0]["kind"], &offered[0]["isPreferred"]],
        [&json!("quickfix"), &Value::Null]
    );
    assert!(offered.as_array().unwrap()[1..].iter().all(|one| one.get("kind").is_none()));
}
