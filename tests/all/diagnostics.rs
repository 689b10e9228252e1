//! Tests errors and warnings, both as a person sees them and as JSON.

use std::fs;

use oatc::Edition;

use crate::skipped::{has, is_linux};
use crate::support::{Folder, errors_in, in_program, programs, repository, with_edits};

fn rendered(folder: &str) -> String {
    let work = Folder::new();
    let render = |path: std::path::PathBuf| {
        let name = path.file_name().unwrap().to_str().unwrap();
        let text = fs::read_to_string(&path).unwrap();
        let edition = if text.contains("std = \"v1\"") { "v1" } else { "v2" };
        work.write(name, &text)
            .oatc(&format!("build --quiet --std={edition} {name}"))
            .exits(1)
            .stderr
    };
    programs(folder).into_iter().map(render).collect()
}

#[test]
fn rejections_read_well() {
    insta::assert_snapshot!(rendered("tests/cases/reject"));
}

#[test]
fn mistakes_read_well() {
    insta::assert_snapshot!(rendered("tests/cases/mistakes"));
}

#[test]
fn habits_read_well() {
    insta::assert_snapshot!(rendered("tests/programs/habits"));
}

/// A unit test in `catalog.rs` makes sure that the page has every code. The snapshot holds the
/// message that each wrong program gets.
#[test]
fn each_code_has_a_wrong_and_a_right_program() {
    let page = fs::read_to_string(repository("docs/errors.md")).unwrap();
    let folder = Folder::new();
    let mut shown = String::new();
    for section in page.split("\n## ").skip(1) {
        let code = &section[..5];
        let [_, wrong, _, right, _] = section.split("```").collect::<Vec<_>>()[..] else {
            panic!("{section}")
        };
        let try_on = |block: &str| {
            let (kind, text) = block.split_once('\n').unwrap();
            let name = if kind == "llvm" { "t.ll" } else { "t" };
            folder.write(name, text.replace('␀', "\0")).oatc(match (kind, code) {
                ("llvm", _) => "check t.ll",
                (_, "E0126") => "build t -o out",
                (_, "E0204") => "lambda t --strategy=cbv --decode=nat",
                (_, "E0210") => "lambda --check t --forbid '=*>'",
                (_, "E0211") => "lambda --check t --chain first",
                ("lc", _) => "lambda --check t --fuel 1000",
                (_, "W0201" | "W0203") => "lambda t",
                (_, "W0202" | "W0204") => "lambda t --prelude",
                ("lambda", _) => "lambda t --strategy=cbv --fuel 100",
                ("oat v1", _) => "check t --std=v1",
                _ => "check t",
            })
        };
        if wrong.starts_with("llvm") && has("llvm-as-14") {
            let is_valid = ["E0023", "W0301", "W0303"].contains(&code);
            for (block, status) in [(wrong, i32::from(!is_valid)), (right, 0)] {
                folder.write("t.ll", &block["llvm".len()..]).shell("llvm-as-14 t.ll").exits(status);
            }
        }
        if code == "N0201" {
            // This is the one code that a right program gets, and only in JSON.
            try_on(wrong).exits(1);
            try_on(right).exits(0);
            folder.oatc("lambda --check t --message-format=json").says(code);
            continue;
        }
        let said = try_on(wrong)
            .exits(i32::from(!code.starts_with('W')))
            .says(&format!("[{code}]"))
            .stderr;
        shown += &said[said
            .rfind(&format!(
                "{}[{code}]",
                ["error", "warning", "note"]["EWN".find(&code[..1]).unwrap()]
            ))
            .unwrap()..];
        assert_eq!(try_on(right).exits(0).stderr, "", "{code}");
        folder
            .oatc(&format!("explain {}", code.to_lowercase()))
            .exits(0)
            .shows(code)
            .shows("Wrong")
            .shows("\n    ");
    }
    folder.oatc("explain E9999").exits(2);
    insta::assert_snapshot!(shown);
}

#[test]
fn independent_errors_are_all_reported_in_order() {
    let text = "int f() { return true }\nstruct S { int x; }\nint g() {\n  var a = nowhere + 1;\n  a++;\n  print_int(a);\n  return \"s\";\n}\n";
    let found = Folder::with("t.oat", text)
        .oatc("check --message-format=json t.oat")
        .exits(1)
        .diagnostics();
    let summary: Vec<_> = found
        .iter()
        .map(|one| {
            format!(
                "{} {} {}",
                one["line"],
                one["stage"].as_str().unwrap(),
                one["code"].as_str().unwrap()
            )
        })
        .collect();
    assert_eq!(
        summary,
        [
            "1 type E0106",
            "1 syntax E0002",
            "2 syntax E0010",
            "4 type E0101",
            "5 syntax E0007",
            "7 type E0106"
        ]
    );
    assert!(found.iter().all(|one| one["file"] == "t.oat"
        && one["severity"] == "error"
        && one["column"].is_u64()
        && one["rendered"].is_string()));
}

#[test]
fn past_fifty_the_rest_are_counted() {
    let ran = Folder::with("t.oat", in_program(&"print_int(true);\n".repeat(73)))
        .oatc("check -q t.oat")
        .exits(1)
        .says("23 more errors not shown");
    assert_eq!(ran.stderr.matches("error[").count(), 50);
}

/// A certain fix leaves no error at its place.
#[test]
fn edits_mend_what_they_are_for() {
    let mut mended = 0;
    for path in ["tests/cases/mistakes", "tests/programs/habits"].into_iter().flat_map(programs) {
        let text = fs::read_to_string(&path).unwrap();
        let before = errors_in(&text, Edition::V2);
        if before.first().is_none_or(|first| first["edits"][0].is_null()) {
            continue;
        }
        let text = with_edits(&text, &before[..1]);
        assert!(errors_in(&text, Edition::V2).len() < before.len(), "{}:\n{text}", path.display());
        mended += 1;
    }
    assert!(mended >= 25, "{mended}");
}

#[test]
fn the_other_edition_is_named() {
    Folder::with("t.oat", "void f() {}").oatc("check t.oat").exits(1).says("--std=v1");
    Folder::with("t.oat", "struct S {}").oatc("check --std=v1 t.oat").exits(1).says("--std=v2");
}

#[test]
fn warnings_can_be_denied_or_hidden() {
    let folder = Folder::with("t.oat", in_program("var unused = 1;"));
    folder.oatc("check t.oat").exits(0).says("warning[W0101]");
    assert_eq!(folder.oatc("check --quiet t.oat").exits(0).stderr, "");
    folder.oatc("build --deny-warnings t.oat").exits(1).says("error[W0101]");
    assert_eq!(folder.listing(), ["t.oat"]);
}

#[test]
fn colour_follows_the_terminal_and_the_flags() {
    let folder = Folder::with("t.oat", "int");
    let is_colored = |script: &str| {
        let ran = folder.shell(script).exits(1);
        (ran.stdout + &ran.stderr).contains('\x1b')
    };
    assert!(
        !is_colored("$OATC check t.oat")
            && is_colored("NO_COLOR=1 $OATC check --color=always t.oat")
    );
    if has("script") && is_linux() {
        let on_terminal = |words: &str, flags: &str| {
            is_colored(&format!(
                "TERM=xterm {words} script -qec \"$OATC check {flags} t.oat\" /dev/null"
            ))
        };
        assert_eq!(
            [on_terminal("", ""), on_terminal("NO_COLOR=1", ""), on_terminal("", "--color=never")],
            [true, false, false]
        );
    }
}
