//! Tests `oatc grade` on submissions as students hand them in, and on groups with their own commands.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::skipped::has;
use crate::support::{Folder, run};

/// Ten points for having `answer.txt` at the top.
pub fn class(keys: &str) -> Folder {
    let group = "[[group]]\nname = 'All'\npoints = 10\ncommand = 'grep -q right answer.txt'\n";
    Folder::with("assignment.toml", format!("{keys}\n{group}"))
}

/// Each student's name, total and remark.
fn grades(folder: &Folder) -> Vec<String> {
    folder.oatc("grade assignment.toml class").exits(0);
    rows(folder)
}

pub fn rows(folder: &Folder) -> Vec<String> {
    assert_eq!(folder.leftovers(), 0);
    let mut gradebook = csv::Reader::from_path(folder.path("grades/gradebook.csv")).unwrap();
    let line = |row: csv::StringRecord| {
        format!("{} {} {}", &row[0], &row[1], &row[row.len() - 1]).trim_end().to_owned()
    };
    gradebook.records().map(|row| line(row.unwrap())).collect()
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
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
    assert_eq!(grades(folder.write("handout/build", "true"))[0], "ann 0 nobody scored in `All`");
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
        let rows = [
            "fair 8 the output gives `a` both 9 of 9 and 1 of 4, and the last counts",
            "greedy 8 `sh units` exited with status 0 without giving a score; its score in `a` is out of 1, and others' are out of 4",
            "hangs 0 `sh units` timed out after 2 s",
            "odd 0 `sh units` exited with status 0 without giving a score",
        ];
        assert_eq!(grades(&folder), rows);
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

const WITH_SKELETON: [&str; 3] =
    ["", "skeleton = 'handout'", "skeleton = 'handout'\nsubmitted = ['answer.txt']"];

#[test]
fn right_work_scores_in_any_company_and_under_any_like_name() {
    let right = zip(&[("answer.txt", b"right")]);
    let mut deflate64 = b"PK\x03\x04\x15\0\0\0\x09\0\0\0\x21\0".to_vec();
    let sizes = b"\x14\x75\xca\xb4\x0a\0\0\0\x05\0\0\0\x0a\0\0\0";
    deflate64.extend([&sizes[..], b"answer.txt\x01\x05\0\xfa\xffright"].concat());
    deflate64.extend(
        [b"PK\x01\x02\x15\0\x15\0\0\0\x09\0\0\0\x21\0", &sizes[..], &[0; 14], b"answer.txt"]
            .concat(),
    );
    deflate64.extend(b"PK\x05\x06\0\0\0\0\x01\0\x01\0\x38\0\0\0\x32\0\0\0\0\0");
    for keys in WITH_SKELETON {
        let folder = class(keys);
        folder
            .write("handout/answer.txt", "to do")
            .write("class/beside/hw.zip", &right)
            .write("class/beside/notes.c", "")
            .write("class/twice/hw.zip", &right)
            .write("class/twice/hw (1).zip", &right)
            .write(
                "class/readme.zip",
                zip(&[("README", b""), ("desktop.ini", b""), ("hw/answer.txt", b"right")]),
            )
            .write("class/dropbox.zip", zip(&[("/", b""), ("answer.txt", b"right")]))
            .write("class/deflate64.zip", &deflate64)
            .write("class/capital/Answer.txt", "right")
            .write("class/copy/answer (1).txt", "right")
            .write("class/attempts/new/answer.txt", "right")
            .write("class/attempts/old/answer.txt", "wrong")
            .write("answer.txt", "right");
        let pack = "touch -t 202001010000 class/attempts/old/*; tar czf class/named-twice.tgz answer.txt answer.txt
            gzip < class/named-twice.tgz > class/renamed.tar-1.gz";
        folder.shell(pack).exits(0);
        for (tool, extension) in
            [("xz", "xz"), ("bzip2", "bz2")].into_iter().filter(|(tool, _)| has(tool))
        {
            folder
                .shell(&format!("tar c answer.txt | {tool} > class/{tool}.tar.{extension}"))
                .exits(0);
        }
        let rows = grades(&folder);
        assert!(
            rows.len() >= 10 && rows.iter().all(|row| row.split(' ').nth(1) == Some("10")),
            "{rows:#?}"
        );
        assert!(rows[0].starts_with("attempts 10 ") && rows[0].contains("`new"), "{rows:#?}");
        assert!(rows.contains(&"capital 10 `Answer.txt` was taken for `answer.txt`".to_owned()));
        assert!(rows.contains(&"twice 10".to_owned()));
    }
}

#[test]
fn a_name_from_an_old_zip_keeps_its_letters() {
    let folder = class("");
    let mut bytes = zip(&[("ZoX/answer.txt", b"right"), ("Al/answer.txt", b"")]);
    let places: Vec<usize> = memchr::memmem::find_iter(&bytes, b"ZoX").collect();
    places.into_iter().for_each(|at| bytes[at + 2] = 0x89);
    folder.write("class.zip", bytes).oatc("grade assignment.toml class.zip").shows("10 of 10  Zoë");
}

#[test]
fn what_a_students_own_build_left_is_made_again() {
    if !has("make") {
        return;
    }
    let folder = class("skeleton = 'handout'\nbuild = './build'");
    let makefile = "answer.txt: a.o made driver\n\tcat a.o made driver > answer.txt\na.o: a.c\n\tcp a.c a.o\n\
        made: a.c\n\t: > made\ndriver:\n\t: > driver\n";
    folder
        .write("handout/Makefile", makefile)
        .write("handout/a.c", "to do")
        .script("handout/build", "make");
    for student in ["object", "older", "windows", "driver"] {
        folder.write(
            &format!("class/{student}/a.c"),
            if student == "object" || student == "windows" { "right" } else { "" },
        );
    }
    folder.write("class/object/a.o", "stale").write("class/windows/build", "#!/bin/sh\r\nmake\r\n");
    // These two would score only if what they left were kept.
    folder
        .write("class/older/made", "right")
        .write("class/driver/driver", b"\xcf\xfa\xed\xfe right");
    folder.write("handout/made", "right").shell("touch -t 202001010000 class/older/made").exits(0);
    folder.shell("touch -t 202001020000 class/older/a.c").exits(0);
    assert_eq!(grades(&folder), ["driver 0", "object 10", "older 0", "windows 10"]);
}

#[test]
fn patterns_take_files_where_they_are_or_put_them_there() {
    let keys = "submitted = ['*.txt', 'tests/**/*.ll']\nbuild = 'sh -c \"cat tests/*.ll tests/*/*.ll >> answer.txt; true\"'";
    let folder = class(keys);
    folder
        .write("class/placed/answer.txt", "")
        .write("class/placed/tests/deep/a.ll", "right")
        .write("class/loose/answer.txt", "")
        .write("class/loose/a.ll", "right")
        .write("class/elsewhere/answer.txt", "")
        .write("class/elsewhere/other/a.ll", "right");
    assert_eq!(grades(&folder), ["elsewhere 0 it has no `tests/**/*.ll`", "loose 10", "placed 10"]);
}

#[test]
fn a_zero_that_may_be_the_assignments_is_never_silent() {
    let folder = class("skeleton = 'handout'");
    folder.write("handout/answer.txt", "to do").write("class/ann/answer.txt", "right");
    folder.write("class/bob/final_answer.c", "right").write("class/cy/answer.txt", "to do");
    let warning = "only the skeleton was graded for `bob` and `cy`";
    folder.oatc("grade assignment.toml class").exits(0).says(warning);
    let nothing = "0 nothing of it replaced a file of the skeleton";
    assert_eq!(
        rows(&folder),
        ["ann 10".to_owned(), format!("bob {nothing}"), format!("cy {nothing}")]
    );
    let page = folder.read("grades/index.html");
    assert!(page.find(warning).unwrap() < page.find("<main>").unwrap());

    let assignment = folder.read("assignment.toml");
    folder.write("assignment.toml", assignment.replace("grep -q", "./grep -q"));
    folder
        .oatc("grade assignment.toml class")
        .says("nobody scored in `All`, and they fail alike: cannot run");
    assert_eq!(rows(&folder)[0], "ann 0 nobody scored in `All`");
    folder.write("assignment.toml", format!("build = 'false'\n{assignment}"));
    folder
        .oatc("grade assignment.toml class")
        .says("no submission could be built, and most fail alike");
}

#[test]
fn a_score_that_a_crash_follows_gets_a_remark() {
    let group =
        "[[group]]\nname = 'G'\npoints = 5\ncommand = 'sh units'\nscore-pattern = '(\\d+)/(\\d+)'";
    let folder = Folder::with("assignment.toml", group);
    folder
        .write("class/crash/units", "echo 5/5; exit 2")
        .write("class/plain/units", "echo 4/5; exit 1");
    let crash =
        "crash 5 `sh units` exited with status 2, so the score that it printed may be false";
    assert_eq!(grades(&folder), [crash, "plain 4"]);
}

#[test]
fn a_file_that_may_have_been_meant_gets_a_remark() {
    let folder = class("skeleton = 'handout'");
    folder
        .write("handout/answer.txt", "to do")
        .write("handout/b.txt", "")
        .write("handout/gradedtests.ml", "all");
    for (student, file) in [
        ("ann", "answer.txt"),
        ("bob", "answer.txt"),
        ("cy", "answer.txt"),
        ("deep", "src/answer.txt"),
        ("other", "final.txt"),
    ] {
        folder
            .write(&format!("class/{student}/{file}"), "right")
            .write(&format!("class/{student}/b.txt"), "own");
    }
    folder.write("class/ann/gradedtests.ml", "fewer");
    let stub = "the skeleton's `answer.txt` was graded";
    let expected = [
        "ann 10 the skeleton's `gradedtests.ml` was used, and not its own",
        "bob 10",
        "cy 10",
        &format!("deep 0 `src/answer.txt` was not taken for `answer.txt`; {stub}"),
        &format!("other 0 {stub}"),
    ];
    assert_eq!(grades(&folder), expected);
}

#[test]
fn a_copy_of_the_handout_or_a_backups_notes_are_no_newer_attempt() {
    for keys in &WITH_SKELETON[1..] {
        let folder = class(keys);
        folder
            .write("handout/answer.txt", "to do")
            .write("class/ann/a/answer.txt", "right")
            .write("class/ann/backup/answer.txt", "wrong")
            .write("class/ann/backup/notes.c", "")
            .write("class/ann/given/answer.txt", "to do");
        folder
            .shell(
                "cd class/ann; touch -t 202001020000 a/*; touch -t 202001010000 backup/answer.txt",
            )
            .exits(0);
        assert!(grades(&folder)[0].starts_with("ann 10 "));
    }
}
