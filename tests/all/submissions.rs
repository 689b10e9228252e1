//! Tests `oatc grade` on submissions as students hand them in, and on groups with their own commands.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::skipped::has;
use crate::support::{Folder, run};

/// Ten points for having `answer.txt` at the top.
fn class(keys: &str) -> Folder {
    let group = "[[group]]\nname = 'All'\npoints = 10\ncommand = 'grep -q right answer.txt'\n";
    Folder::with("assignment.toml", format!("{keys}\n{group}"))
}

/// Each student's name, total and remark.
fn grades(folder: &Folder) -> Vec<String> {
    folder.oatc("grade assignment.toml class").exits(0);
    assert_eq!(folder.leftovers(), 0);
    let mut gradebook = csv::Reader::from_path(folder.path("grades/gradebook.csv")).unwrap();
    let line = |row: csv::StringRecord| {
        format!("{} {} {}", &row[0], &row[1], &row[row.len() - 1]).trim_end().to_owned()
    };
    gradebook.records().map(|row| line(row.unwrap())).collect()
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = rawzip::ZipArchiveWriter::new(Vec::new());
    for &(name, contents) in files {
        let (mut entry, checksum) =
            zip.new_file(rawzip::path::EntryPath::verbatim(name.as_bytes())).start().unwrap();
        let mut writer = checksum.wrap(&mut entry);
        writer.write_all(contents).unwrap();
        let descriptor = writer.finish().unwrap().1;
        entry.finish(descriptor).unwrap();
    }
    zip.finish().unwrap()
}

/// An entry whose contents start with `->` is a link.
fn tar_gz(files: &[(&str, &str)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    for &(name, contents) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(0);
        if let Some(target) = contents.strip_prefix("->") {
            header.set_entry_type(tar::EntryType::Symlink);
            tar.append_link(&mut header, name, target).unwrap();
        } else {
            header.set_size(contents.len() as u64);
            tar.append_data(&mut header, name, contents.as_bytes()).unwrap();
        }
    }
    tar.into_inner().unwrap().finish().unwrap()
}

#[test]
fn work_is_found_however_it_is_wrapped() {
    let folder = class("");
    let flat = zip(&[("answer.txt", b"right")]);
    folder
        .write("class/flat/answer.txt", "right")
        .write("class/nested/hw/answer.txt", "right")
        .write("class/nested/.DS_Store", "")
        .write(
            "class/mac.ZIP",
            zip(&[("hw 1/answer.txt", b"right"), ("__MACOSX/hw 1/._answer.txt", b"")]),
        )
        .write("class/windows.zip", zip(&[("hw\\answer.txt", b"right")]))
        .write("class/inside/submit.zip", &flat)
        .write("class/tarred.tar.gz", tar_gz(&[("./hw/answer.txt", "right")]))
        .write("class/twice.zip", zip(&[("hw/again.zip", &flat)]))
        .write("class/flat.zip", zip(&[("answer.txt", b"wrong")]))
        .write("class/cut.zip", &flat[..40])
        .write("class/notes.txt", "");
    assert_eq!(
        grades(&folder),
        [
            "cut 0 cannot unpack `cut.zip`: it is not a whole zip file",
            "flat 10",
            "flat.zip 0",
            "inside 10",
            "mac 10",
            "nested 10",
            "notes.txt 0 it is not a folder, a .zip or a .tar.gz",
            "tarred 10",
            "twice 10",
            "windows 10",
        ]
    );
    assert_eq!(
        folder.oatc("grade assignment.toml --single class/twice.zip").json()["tests"][0]["score"],
        10.0
    );
}

#[test]
fn a_lone_folder_that_the_build_expects_stays() {
    for build in ["cp src/answer.txt .", "sh {assignment}/build.sh"] {
        let folder = class(&format!("build = '{build}'"));
        folder.write("build.sh", "cp src/answer.txt .").write("class/ann/src/answer.txt", "right");
        assert_eq!(grades(&folder), ["ann 10"]);
    }
}

#[test]
fn an_archive_stays_in_its_folder_and_within_its_limit() {
    let folder = class("");
    let outside = folder.path("outside").display().to_string();
    folder
        .write("outside/kept", "")
        .write("class/up.zip", zip(&[("../../../work/outside/new", b"")]))
        .write("class/absolute.zip", zip(&[(&format!("{outside}/new"), b"")]))
        .write(
            "class/link.tgz",
            tar_gz(&[
                ("a", &format!("->{outside}")),
                ("a/new", ""),
                ("a/other", "->x"),
                ("answer.txt", "right"),
            ]),
        );
    folder
        .shell("head -c 270000000 /dev/zero > big && tar czf class/bomb.tgz big && rm big")
        .exits(0);
    let rows = grades(&folder);
    assert!(
        rows[0].ends_with("would be outside its folder")
            && rows[3].ends_with("would be outside its folder"),
        "{rows:?}"
    );
    assert_eq!(
        rows[1..3],
        ["bomb 0 cannot unpack `bomb.tgz`: it holds more than 256 MiB", "link 10"]
    );
    assert_eq!(std::fs::read_dir(outside).unwrap().count(), 1);
}

fn class_with_skeleton() -> Folder {
    let folder =
        class("skeleton = 'handout'\nsubmitted = ['work.txt', 'team.txt']\nbuild = 'sh build'");
    folder
        .write("handout/build", "cp bin/work.txt answer.txt")
        .write("handout/bin/work.txt", "to do");
    folder
}

#[test]
fn only_the_submitted_files_are_laid_over_the_skeleton() {
    let folder = class_with_skeleton();
    folder
        .write("class/ann.zip", zip(&[("work.txt", b"right"), ("team.txt", b"")]))
        .write("class/bob/a/b/work.txt", "right")
        .write("class/bob/_build/work.txt", "stale")
        .write("class/cheat/build", "echo right > answer.txt")
        .write("class/cheat/work.txt", "")
        .write("class/cheat/team.txt", "")
        .write("class/copies/bin/work.txt", "right")
        .write("class/copies/work.txt", "older")
        .write("class/copies/team.txt", "")
        .write("class/empty/readme", "");
    let rows = [
        "ann 10",
        "bob 10 it has no `team.txt`",
        "cheat 0",
        "copies 10 of 2 files with that name, `bin/work.txt` was used",
        "empty 0 it has no `bin/work.txt` or `team.txt`",
    ];
    assert_eq!(grades(&folder), rows);
    assert_eq!(folder.read("handout/bin/work.txt"), "to do");

    // A change to the skeleton makes the saved results useless.
    assert_eq!(grades(folder.write("handout/build", "true"))[0], "ann 0");
    folder
        .oatc("grade assignment.toml class -o handout/grades")
        .exits(2)
        .says("inside the skeleton");
    class("submitted = ['../x']")
        .oatc("grade assignment.toml .")
        .exits(2)
        .says("not a path inside");
}

#[test]
#[ignore = "long"]
fn the_package_has_the_skeleton_and_unwraps_too() {
    if !has("unzip") {
        return;
    }
    let folder = class_with_skeleton();
    folder.oatc("grade --package assignment.toml").exits(0);
    folder
        .shell("mkdir -p root/source && unzip -q autograder.zip -d root/source && rm -r handout")
        .exits(0);
    folder.write("root/submission/hw.zip", zip(&[("hw/work.txt", b"right")]));
    run(folder
        .command("bash")
        .arg("root/source/run_autograder")
        .env("AUTOGRADER_ROOT", folder.path("root")))
    .exits(0);
    let results: serde_json::Value =
        serde_json::from_str(&folder.read("root/results/results.json")).unwrap();
    assert!(
        results["tests"][0]["score"] == 10.0 && results["output"] == "it has no `team.txt`",
        "{results}"
    );
}

#[test]
fn a_command_is_scored_by_its_last_match() {
    let group = |name| {
        format!(
            "[[group]]\nname = '{name}'\npoints = 8\ncommand = 'sh units'\ntimeout = 2\nscore-pattern = '{name} (\\S+) of (\\S+)'\n"
        )
    };
    let folder = Folder::with("assignment.toml", group("a") + &group("b"));
    for (student, script) in [
        (
            "fair",
            "test -e ran && exit; touch ran; echo a 9 of 9; echo a 1 of 4; echo b 3 of 4; exit 1",
        ),
        ("greedy", "echo a 50 of 1; echo b inf of 1"),
        ("hangs", "echo a 1 of 1; sleep 600"),
        ("odd", "echo a 0 of 0; echo b -1 of 2"),
    ] {
        folder.write(&format!("class/{student}/units"), script);
    }
    for _from_state in [false, true] {
        assert_eq!(grades(&folder), ["fair 8", "greedy 8", "hangs 0", "odd 0"]);
    }
    assert!(
        folder
            .read("grades/students/fair.txt")
            .contains("a: 2 of 8\nFAIL    a: the command scored 1 of 4")
    );
    assert!(folder.read("grades/students/fair.json").contains("\"score\": 6.0"));
}

#[test]
fn a_group_may_have_its_own_commands() {
    let group = |name, keys| {
        format!("[[group]]\nname = '{name}'\npoints = 1\ntests = ['bad.oat']\n{keys}\n")
    };
    let groups = [
        group("plain", ""),
        group("worded", "reject-pattern = 'Oops'"),
        group("checked", "check = 'true {src}'"),
        group("small", "reject-pattern = 'error'\noutput-limit = 5"),
        group("back end", "compiler = 'cp {lite} {ll}'"),
    ];
    let folder = Folder::with(
        "assignment.toml",
        format!("compiler = './cc {{src}} {{ll}}'\n{}", groups.concat()),
    );
    folder.write("bad.oat", "int f() { return true; }\n/* test\nreject = 'type'\n*/\n");
    folder.script("class/ann/cc", "exec \"$OATC\" build --emit=ll \"$1\" -o \"$2\"");
    let ran = folder
        .oatc("grade assignment.toml class")
        .exits(0)
        .says("warning: in the group `plain`, any failure");
    assert_eq!(ran.stderr.matches("warning").count(), 1);
    assert!(
        folder
            .read("grades/gradebook.csv")
            .ends_with("ann,1,5,1,0,0,0,0,every test of `back end` was skipped\n")
    );

    folder.write("assignment.toml", folder.read("assignment.toml").replace("Oops", "error"));
    folder.oatc("grade assignment.toml class").shows("2 of 5");

    for (keys, complaint) in [
        ("tests = ['bad.oat']", "need a `compiler` or a `check`"),
        ("tests = ['bad.oat']\ncommand = 'true'", "either some `tests` or a `command`"),
        ("command = 'true'\nscore-pattern = '(a)'", "needs two captures"),
    ] {
        folder.write("other.toml", format!("[[group]]\nname = 'g'\npoints = 1\n{keys}"));
        folder.oatc("grade other.toml class").exits(2).says(complaint);
    }
}
