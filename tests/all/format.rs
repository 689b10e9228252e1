//! Tests `oatc fmt` on files and folders. The properties of its layout are tested beside its code.

use std::fs;
use std::os::unix::fs::MetadataExt;

use crate::support::{Folder, programs, repository};

/// A way in which an editor may save some text.
type Saving = dyn Fn(&str) -> Vec<u8>;

const MESSY: &str = "int f(){\nvar x=0xFF;return (x);}";
const TIDY: &str = "int f() {\n  var x = 0xFF;\n  return (x);\n}\n";

#[test]
fn the_style_is_the_one_in_the_sample() {
    let tidy = fs::read_to_string(repository("tests/format/tidy.oat")).unwrap();
    let messy = repository("tests/format/messy.oat");
    Folder::new().shell(&format!("\"$OATC\" fmt - < '{messy}'")).exits(0).prints(&tidy);
}

#[test]
fn a_folder_is_rewritten_apart_from_what_is_not_ours() {
    let folder = Folder::with("in/deep/a.OAT", MESSY);
    folder.write("in/.hidden/b.oat", MESSY).write("in/c.txt", MESSY).write("outside.oat", MESSY);
    folder.shell("ln -s ../outside.oat in/link.oat; ln -s nowhere in/broken.oat").exits(0);
    folder.oatc("fmt in").exits(0).prints("");
    assert_eq!(folder.read("in/deep/a.OAT"), TIDY);
    for name in ["in/.hidden/b.oat", "in/c.txt", "outside.oat"] {
        assert_eq!(folder.read(name), MESSY);
    }
    folder.oatc("fmt in/link.oat").exits(0);
    assert!(folder.path("in/link.oat").is_symlink());
    assert_eq!(folder.read("outside.oat"), TIDY);
}

#[test]
fn check_shows_a_diff_and_changes_nothing() {
    let folder = Folder::with("a.oat", "global a=1; /* \x1b[2J */\r\n");
    folder.write("b.oat", TIDY);
    folder.oatc("fmt --check .").exits(1).prints(
        "--- ./a.oat\n+++ ./a.oat\n@@ -1 +1 @@\n-global a=1; /* ␛[2J */\n+global a = 1; /* ␛[2J */\n",
    );
    assert!(folder.read("a.oat").starts_with("global a=1"));
    folder.oatc("fmt --check b.oat").exits(0).prints("");
    folder.write("mixed.oat", TIDY.replacen('\n', "\r\n", 1));
    folder.oatc("fmt --check mixed.oat").exits(1).shows("-int f() {␍\n+int f() {\n");
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        format!("\u{feff}/* é😀 */\n{text}").encode_utf16().flat_map(unit).collect()
    }
    let savings: [&Saving; 6] = [
        &|text| text.replace('\n', "\r\n").into(),
        &|text| text.replace('\n', "\r").into(),
        &|text| format!("\u{feff}{text}").into(),
        &|text| [b"/* caf\xe9 */\n", text.as_bytes()].concat(),
        &|text| utf16(text, u16::to_le_bytes),
        &|text| utf16(text, u16::to_be_bytes),
    ];
    for saved in savings {
        let folder = Folder::with("a.oat", saved(MESSY));
        folder.oatc("fmt a.oat").exits(0);
        assert_eq!(fs::read(folder.path("a.oat")).unwrap(), saved(TIDY));
    }
}

#[test]
fn a_rewritten_file_keeps_its_owner_its_mode_and_its_links() {
    let blessed = "int program(int argc, string[] argv) { return 7; }\n";
    for (command, text, sign) in [
        ("fmt", MESSY, "x = 0xFF"),
        ("fmt", "global  a  =  1;          \n\n\n", "a = 1;"),
        ("check --fix", "global a = 1", "a = 1;"),
        ("test --interpret --bless", blessed, " = 7"),
    ] {
        let folder = Folder::with("alone.oat", text);
        // Only root can give a file away. For anyone else, the owner is their own.
        let set_up = "ln linked.oat other.txt; chmod 640 *.oat; chown 1234:4321 *.oat || true";
        folder.write("linked.oat", text).shell(set_up).exits(0);
        let facts = || {
            let files =
                ["alone.oat", "linked.oat"].map(|name| folder.path(name).metadata().unwrap());
            files.map(|file| (file.uid(), file.gid(), file.mode(), file.nlink()))
        };
        let before = facts();
        folder.oatc(&format!("{command} alone.oat linked.oat")).exits(0);
        assert_eq!(facts(), before, "{command}");
        assert!(folder.read("alone.oat").contains(sign), "{command}");
        assert_eq!(folder.read("other.txt"), folder.read("alone.oat"));
    }
}

#[test]
fn a_linked_file_that_cannot_grow_is_left_whole() {
    let text = "global a=1;".repeat(40);
    let folder = Folder::with("a.oat", &text);
    folder.shell("ln a.oat b.oat; ulimit -f 1; \"$OATC\" fmt a.oat").exits(2).says("too large");
    assert_eq!(folder.read("b.oat"), text);
}

#[test]
fn what_cannot_be_formatted_is_left_whole() {
    let wrong = "int f(){return 1 +;}";
    let folder = Folder::with("a.oat", wrong);
    folder.write("b.oat", MESSY);
    folder.oatc("fmt a.oat b.oat").exits(1).says("error[E0001]");
    assert_eq!([folder.read("a.oat"), folder.read("b.oat")], [wrong, TIDY]);
    folder.shell("\"$OATC\" fmt - < a.oat").exits(1).prints(wrong);
    folder.oatc("fmt missing.oat b.oat").exits(2).says("cannot read `missing.oat`");

    folder.write("locked.oat", MESSY).shell("chmod a-w locked.oat").exits(0);
    folder.oatc("fmt locked.oat").exits(2).says("read-only");
    assert_eq!(folder.read("locked.oat"), MESSY);

    // Half of a surrogate pair could not be written back.
    let halved = b"\xff\xfe \0/\0*\0\x00\xd8*\0/\0";
    folder.write("halved.oat", halved).oatc("fmt halved.oat").exits(2).says("UTF-16");
    assert_eq!(fs::read(folder.path("halved.oat")).unwrap(), halved);
}

#[test]
fn a_test_that_names_a_line_keeps_its_lines() {
    for test in [
        "int f(){\nreturn true;}\n/* test\nreject = 'type'\nline = 2\n*/",
        "int f(){\nreturn +;}\n/* test\nreject = 'syntax'\nline = 2\n*/",
        "int f(){\nreturn 1;}\n/* test\nstderr = 'a.oat:2:8: Out'\n*/",
        "int f(){\nreturn 1;}\n/* test\nrejct = 'type'\nline = 2\n*/",
    ] {
        let folder = Folder::with("a.oat", test);
        folder.oatc("fmt a.oat").exits(0);
        folder.oatc("fmt --check a.oat").exits(0).prints("");
        assert_eq!(folder.read("a.oat"), test);
    }
}

#[test]
fn either_edition_is_taken() {
    let folder = Folder::with("a.oat", "global length=int[]{1,2};int struct(){return true;}");
    folder.oatc("fmt a.oat").exits(0);
    assert_eq!(
        folder.read("a.oat"),
        "global length = int[]{1, 2};\nint struct() { return true; }\n"
    );
}

#[test]
fn the_cases_still_pass_after_formatting() {
    let folder = Folder::new();
    for kind in ["accept", "run", "trap", "v1"] {
        for path in programs(&format!("tests/cases/{kind}")) {
            let name = format!("{kind}/{}", path.file_name().unwrap().display());
            folder.write(&name, fs::read(&path).unwrap());
        }
    }
    folder.oatc("fmt --check .").exits(1);
    folder.oatc("fmt .").exits(0);
    folder.oatc("fmt --check .").exits(0);
    folder.oatc("test --interpret .").exits(0);
}
