//! Tests `oatc grade` from a download to an upload: layouts, rosters, teams, adjustments and late work.

use crate::submissions::{class, rows, zip};
use crate::support::{Folder, Ran};

const CANVAS: &str = "\
Student,ID,SIS User ID,SIS Login ID,Section,Homework 2 (20),Homework 3: Back end (30),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,10.00,10.00,(read only)
\"Lee, Ann\",101,00111111,alee,A,7.50,,75.00
\"Ray, Bob\",102,22222222,bray,A,1.00,,10.00
\"Li, Wei\",103,33333333,wli1,A,,,
\"Li, Wei\",104,44444444,wli2,A,3.00,,
\"Öz, Eda\",105,55555555,eoz,A,,EX,
";

const MOODLE: &str = "\u{feff}\
Identifier,Full name,Email address,Status,Grade,Maximum grade,Grade can be changed,Last modified (submission),Last modified (grade)
Participant 7,Ann Lee,alee@example.edu,Submitted,,10.00,Yes,\"Wednesday, 25 November 2026, 11:59 PM\",-
Participant 8,Bob Ray,bray@example.edu,Submitted,,10.00,Yes,\"Friday, 27 November 2026, 12:01 AM\",-
Participant 9,Wei Li,wli1@example.edu,No submission,,10.00,Yes,-,-
";

const LATE: &str = "due = 2026-11-25T23:59:59+01:00\nlate-penalty = '10%'";

fn grade(folder: &Folder, rest: &str) -> Ran {
    folder.oatc(&format!("grade assignment.toml {rest}")).exits(0)
}

/// The cells of the upload under this `heading`.
fn uploaded(folder: &Folder, heading: &str) -> Vec<String> {
    let mut upload = csv::Reader::from_path(folder.path("grades/upload.csv")).unwrap();
    let column = upload.headers().unwrap().iter().position(|one| one == heading).unwrap();
    upload.records().map(|row| row.unwrap()[column].to_owned()).collect()
}

fn canvas_class() -> Folder {
    let folder = class("name = 'hw03'\nsubmitted = ['answer.txt']");
    let packed = zip(&[
        ("hw/answer.txt", b"right"),
        ("hw/team.txt", b"00-111-111,Ann Lee\r\n22222222 Bob Ray"),
    ]);
    let download = zip(&[
        ("leeann_101_9001_hw-1.zip", &packed),
        ("leeann_101_9002_report.pdf", b"words"),
        ("liwei_LATE_103_9003_answer.txt", b"wrong"),
        ("liwei_103_9010_answer-1.txt", b"right"),
        ("özeda_105_9004_answer.txt", b"right"),
        ("left_999_text.html", b""),
    ]);
    folder.write("download.zip", download).write("roster.csv", CANVAS);
    folder
}

#[test]
fn canvas_goes_from_the_download_to_the_upload() {
    let folder = canvas_class();
    grade(&folder, "download.zip --roster roster.csv --unpack files")
        .says("a download from Canvas, with 4 submissions")
        .says("nobody on the roster matches `left`")
        .says("nothing was handed in by `Li, Wei (104)`");
    let expected = [
        "Lee, Ann 10",
        "Li, Wei (103) 10 of several uploads of `answer.txt`, the newest counts",
        "Li, Wei (104) 0 they handed in nothing",
        "Ray, Bob 10",
        "left 0 nobody on the roster matches; it has no `answer.txt`",
        "Öz, Eda 10 the roster excuses them, so `upload.csv` has no grade",
    ];
    assert_eq!(rows(&folder), expected);
    let upload = CANVAS
        .replace("7.50,,", "7.50,10,")
        .replace("1.00,,", "1.00,10,")
        .replace("wli1,A,,", "wli1,A,,10");
    assert_eq!(folder.read("grades/upload.csv"), upload);
    folder
        .shell("cd files/Lee*+*Bob && ls && cat answer.txt")
        .prints("answer.txt\nreport.pdf\nteam.txt\nright");

    grade(&folder, "download.zip")
        .says("upload.csv` is from an earlier run")
        .shows("10 of 10  leeann");
    folder.write("assignment.toml", folder.read("assignment.toml").replace("hw03", "Back end"));
    let other = |flags| folder.oatc(&format!("grade assignment.toml download.zip {flags}"));
    other("--roster roster.csv")
        .exits(2)
        .says("give `--column` with `Homework 2 (20)` or `Homework 3");
    other("--roster roster.csv --column 'Homework 2'").exits(0);
    assert_eq!(uploaded(&folder, "Homework 2 (20)")[2..], ["10", "10", "10", "3.00", "10"]);
    other("--roster grades/upload.csv").exits(2).says("would overwrite the input");
}

#[test]
fn a_roster_is_read_as_excel_saves_it() {
    let folder = canvas_class();
    let german = CANVAS.replace(", ", "\0").replace(',', ";").replace('\0', ", ").replace('.', ",");
    let german =
        format!("sep=;\n{}\n;;;;;;;\n", german.replace("00111111", "111111")).replace('\n', "\r\n");
    let western: Vec<u8> = german.chars().map(|c| c as u8).collect();
    let wide = format!("\u{feff}{}", german.replace("sep=;\r\n", "").replace(';', "\t"));
    let wide: Vec<u8> = wide.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (bytes, lines) in [
        (western, ["Student;ID;", "\r\nRay, Bob;102;22222222;bray;A;1,00;10;10,00\r\n", "Öz"]),
        (wide, ["Student,ID,", "\r\n\"Ray, Bob\",102,22222222,bray,A,\"1,00\",10,", "Öz"]),
    ] {
        grade(folder.write("roster.csv", bytes), "download.zip --roster roster.csv");
        let upload = folder.read("grades/upload.csv");
        assert!(lines.iter().all(|line| upload.contains(line)), "{upload}");
        assert!(upload.starts_with("Student"), "{upload}");
    }
    for (roster, complaint) in [
        ("PK\x03\x04", "is a workbook"),
        ("Ann Lee,1\n", "has no row of headings"),
        ("name,id\r\n\r\nLee, Ann,1\r\n", "in line 3 of `roster.csv`, there are more cells"),
        ("name,id\n\"Ann,1\nBob,2\n", "a quote is never closed"),
    ] {
        let ran = folder
            .write("roster.csv", roster)
            .oatc("grade assignment.toml download.zip --roster roster.csv");
        ran.exits(2).says(complaint);
    }
}

#[test]
fn moodle_gives_times_by_its_worksheet() {
    let folder = class(LATE);
    folder
        .write("download/Ann Lee_7_assignsubmission_file/answer.txt", "right")
        .write("download/Ann Lee_7_assignsubmission_onlinetext/onlinetext.html", "")
        .write("download/Participant_8_assignsubmission_file_answer.txt", "right")
        .write("roster.csv", MOODLE);
    grade(&folder, "download --roster roster.csv").says("from Moodle, with 2 submissions");
    assert_eq!(uploaded(&folder, "Grade"), ["10", "8", ""]);
    let report = "assignment, Bob Ray: 8 of 10\nnote: it came at 2026-11-27 00:01:00 +01:00, 2 days late, which costs 2\n";
    assert!(folder.read("grades/students/Bob Ray.txt").starts_with(report));

    let extended = MOODLE.replace(
        "edu,Submitted",
        "edu,\"Extension granted until: Thursday, 26 November 2026, 11:00 PM\"",
    );
    grade(folder.write("roster.csv", extended), "download --roster roster.csv")
        .says("Bob Ray: from 8 to 9");
    grade(&folder, "download").says("gives a time for 2 students, so they have no late penalty");
}

#[test]
fn a_team_in_moodle_is_never_taken_for_the_student_who_has_its_number() {
    let folder = class("");
    let roster = "ID,Vollständiger Name,Status,Gruppe,Bewertung,Zuletzt geändert (Abgabe)\n\
        Teilnehmer/in7,Ann Lee,,Team_A,,-\nTeilnehmer/in8,Bob Ray,,Team_A,,-\nTeilnehmer/in9,Wei Li,,Team B,,-\n";
    folder
        .write("download/Team A_9_assignsubmission_file/answer.txt", "right")
        .write("download/Renamed_7_assignsubmission_file/answer.txt", "wrong")
        .write("roster.csv", roster);
    grade(&folder, "download --roster roster.csv").says("nobody on the roster matches `Renamed`");
    assert_eq!(uploaded(&folder, "Bewertung"), ["10", "10", ""]);
}

fn gradescope_class(keys: &str) -> Folder {
    let folder = class(keys);
    let metadata = "---
submission_11:
  :submitters:
  - :name: Ann Lee
    :sid: '00111111'
    :email: alee@example.edu
  - :name: '=Bob <b>Ray'
    :sid:
    :email: bray@example.edu
  :created_at: 2026-11-25 23:00:00.861687000 Z
  :results:
    output: |+
      ...

...
submission_12:
  :submitters:
  - :name: Ann Lee
    :email: alee@example.edu
  :created_at: 2026-11-20 10:00:00.000000000 Z
";
    folder
        .write("download/assignment_1_export/submission_metadata.yml", metadata)
        .write("download/assignment_1_export/submission_11/answer.txt", "right")
        .write("download/assignment_1_export/submission_12/answer.txt", "wrong");
    folder
}

#[test]
fn gradescope_names_teams_and_times() {
    let folder = gradescope_class(LATE);
    folder.write("roster.csv", "Class list\n\nLogin,Room\nalee,1\nbray,2\n");
    grade(&folder, "download --roster roster.csv")
        .says("from Gradescope")
        .shows("the newest counts");
    assert_eq!(
        folder.read("grades/upload.csv"),
        "Class list\nLogin,Room,assignment\nalee,1,9\nbray,2,9\n"
    );
    grade(&folder, "download");
    assert!(
        rows(&folder)[0]
            .starts_with("'=Bob <b>Ray 9 it came at 2026-11-26 00:00:00 +01:00, 1 day late")
    );
    assert!(!folder.read("grades/index.html").contains("<b>Ray"));

    gradescope_class("due = 2026-11-25")
        .oatc("grade assignment.toml download")
        .exits(2)
        .says("`due` needs one too");
    for keys in ["late-penalty = 5", "due = 'soon'", "due = 2026-11-25\nlate-penalty = 'half'"] {
        class(keys).oatc("grade assignment.toml .").exits(2).says("in `assignment.toml`: `");
    }
}

#[test]
fn adjustments_are_applied_and_never_overwritten() {
    let folder =
        gradescope_class(&format!("{LATE}\n[[group]]\nname = 'Report'\npoints = 5\nmanual = true"));
    grade(&folder, "download").says("the totals of 2 students still lack manual scores");
    assert_eq!(
        folder.read("adjustments.csv"),
        "\u{feff}student,group,points,extension,reason\n'=Bob <b>Ray,Report,,,\n"
    );
    assert!(folder.read("grades/gradebook.csv").contains("\nAnn Lee,9,15,,10,"));
    grade(&folder, "download").says("No total has changed");

    let adjustments = "Student;Group;Points;Extension;Reason\r\n'=Bob <b>Ray;report;4,5;;Clear\r\n\
        111111;;;1;Ill\r\nalee;All;8;;Regrade\r\nLee, Ann;;-0,5;;Wrong file\r\nGone;Report;;;\r\n";
    grade(folder.write("adjustments.csv", adjustments), "download")
        .says("Ray: from 9 to 11.25\n  Ann Lee: from 9 to 12\n");
    assert_eq!(folder.read("adjustments.csv"), adjustments);
    let report = folder.read("grades/students/Ann Lee.txt");
    for note in [
        "`Report` gets 4.5: Clear",
        "`All` gets 8 in the place of 10: Regrade",
        "26 23:59:59 +01:00: Ill",
        "loses 0.5",
    ] {
        assert!(report.contains(note), "{report}");
    }
    let results: serde_json::Value =
        serde_json::from_str(&folder.read("grades/students/Ann Lee.json")).unwrap();
    let scores =
        results["tests"].as_array().unwrap().iter().map(|test| test["score"].as_f64().unwrap());
    assert_eq!(scores.sum::<f64>(), 12.0);

    let gradebook = folder.read("grades/gradebook.csv");
    for (line, complaint) in [
        ("Ann Lee,Report,4,,", "there is no reason"),
        ("Anne,Report,4,,x", "`Anne` is nobody"),
        ("Ann Lee,Essay,4,,x", "`Essay` is no group"),
        ("Ann Lee,Report,6,,x", "from 0 to 5"),
        ("Ann Lee,,four,,x", "not a number of points"),
        ("Ann Lee,,,03/04/2026,x", "not a number of days"),
        ("Ann Lee,All,1,,x\nalee,All,2,,y", "in line 3 of"),
    ] {
        folder.write("adjustments.csv", format!("student,group,points,extension,reason\n{line}\n"));
        folder.oatc("grade assignment.toml download").exits(2).says(complaint);
    }
    assert_eq!(folder.read("grades/gradebook.csv"), gradebook);
}

#[test]
fn a_team_file_shares_a_score_but_takes_nobodys_away() {
    let folder = class("skeleton = 'handout'");
    let example = "12-345-678, First Last";
    folder.write("handout/answer.txt", "to do").write("handout/team.txt", example);
    for (student, answer, team) in [
        ("Ann Lee", "right", "11111, Ann Lee\n22222, Bob Ray"),
        ("Cy Fox", "right", example),
        ("Dan Roe", "wrong", "Dan Roe\nCy Fox"),
        ("pair-a", "right", "33333, Eda Oz\n44444, Fay Wu"),
        ("pair-b", "wrong", "33333, Eda Oz\n44444, Fay Wu"),
    ] {
        folder
            .write(&format!("class/{student}/answer.txt"), answer)
            .write(&format!("class/{student}/team.txt"), team);
    }
    grade(&folder, "class").says("it is unclear which submission counts for `Eda Oz` and `Fay Wu`");
    let unclear = "0 nothing says which of `pair-a` and `pair-b` is the newest, so none counts";
    let expected = [
        "Ann Lee 10",
        "Bob Ray 10",
        "Cy Fox 10 `Dan Roe` names them in `team.txt`, but their own submission counts",
        "Dan Roe 0",
        &format!("Eda Oz {unclear}"),
        &format!("Fay Wu {unclear}"),
        "pair-a 10 it is unclear whose this is",
        "pair-b 0 it is unclear whose this is",
    ];
    assert_eq!(rows(&folder), expected);
}

#[test]
fn plain_names_that_look_like_canvas_stay_plain() {
    let folder = class("");
    for name in ["ann_2026_11_hw", "bob_2026_11_hw"] {
        folder.write(&format!("class/{name}.zip"), zip(&[("answer.txt", b"right")]));
    }
    grade(&folder, "class").says("a plain folder");
    assert_eq!(rows(&folder), ["ann_2026_11_hw 10", "bob_2026_11_hw 10"]);
}

#[test]
fn nobodys_work_is_replaced_through_a_mistyped_id_or_a_shared_name() {
    let folder = class("");
    let mut metadata = String::new();
    for (day, (name, id, answer)) in (10..).zip([
        ("Zoe Quinn", "11111", "right"),
        ("Bobby Tables", "11111", "wrong"),
        ("Wei Li", "33333", "right"),
        ("Wei Li", "44444", "wrong"),
        ("Ann Lee", "N/A", "right"),
        ("Cy Fox", "N/A", "wrong"),
    ]) {
        metadata += &format!(
            "s{day}:\n  :submitters:\n  - :name: {name}\n    :sid: '{id}'\n  :created_at: 2026-11-{day} 10:00:00 Z\n"
        );
        folder.write(&format!("download/s{day}/answer.txt"), answer);
    }
    folder
        .write("download/submission_metadata.yml", metadata)
        .write("roster.csv", "name,id,grade\nZoe Quinn,11111,\nWei Li,33333,\n");
    grade(&folder, "download --roster roster.csv")
        .says("matches `Ann Lee`, `Bobby Tables`, `Cy Fox` and `Wei Li (44444)`");
    assert_eq!(uploaded(&folder, "grade"), ["10", "10"]);
}

#[test]
fn another_assignments_grades_are_never_lost_in_silence() {
    let folder = canvas_class();
    let graded = CANVAS.replace("Back end (30)", "Written (30)").replace("7.50,,", "7.50,4,");
    folder
        .write("roster.csv", &graded)
        .oatc("grade assignment.toml download.zip --roster roster.csv")
        .exits(2)
        .says("`--column`");
    folder.write("roster.csv", graded.replace("3: Written", "3"));
    grade(&folder, "download.zip --roster roster.csv")
        .says("changes the grades that `Lee, Ann` already have");
}

#[test]
fn canvas_has_groups_and_later_uploads() {
    let folder = class("submitted = ['answer.txt']");
    let packed = |answer: &str| zip(&[("answer.txt", answer.as_bytes())]);
    folder
        .write("download/team_1_101_9001_answer.txt", "right")
        .write("download/team_1_102_9001_answer.txt", "right")
        .write("download/liwei_103_9002_z.zip", packed("wrong"))
        .write("download/liwei_103_9090_a.zip", packed("right"))
        .write("download/liwei_104_9003_answer.txt", "wrong")
        .write("download/liwei_104_9070_hw.zip", packed("right"))
        .write("roster.csv", CANVAS);
    grade(&folder, "download --roster roster.csv --column 'Homework 2'");
    assert_eq!(uploaded(&folder, "Homework 2 (20)")[2..], ["10", "10", "10", "10", ""]);
}

#[test]
fn a_partners_later_report_does_not_replace_the_code() {
    let folder = class("submitted = ['answer.txt']");
    folder
        .write("download/leeann_101_1_answer.txt", "right")
        .write("download/leeann_101_2_team.txt", "Ann Lee\nBob Ray")
        .write("download/raybob_102_3_team.txt", "Bob Ray\nAnn Lee");
    grade(&folder, "download");
    assert_eq!(rows(&folder), ["leeann 10", "raybob 10"]);
}
