//! Reads who is in the class from Canvas's gradebook, Moodle's grading worksheet or a plain CSV file.

mod column;
pub mod kind;

use std::io;
use std::path::Path;

use super::person::{Number, Person, plain_id};
use super::table::{Row, Table, key};
use crate::grade::assignment::Assignment;
use crate::grade::moment::Moment;
use crate::host::files::{failure, shown};
use column::GradeColumn;
use kind::{Kind, MOODLES_TIMES, kind_of, participant};

// The headings, in English and German, as `table::key` gives them.
const NAMES: [&str; 6] =
    ["fullname", "vollstandigername", "student", "studentname", "name", "participant"];
const FIRST_NAMES: [&str; 4] = ["firstname", "givenname", "first", "vorname"];
const LAST_NAMES: [&str; 5] = ["lastname", "familyname", "surname", "last", "nachname"];
const TEAMS: [&str; 3] = ["team", "group", "gruppe"];
const TIMES: [&str; 5] =
    [MOODLES_TIMES[0], MOODLES_TIMES[1], "submissiontime", "submittedat", "submitted"];
/// Moodle gives a person's own due date in one of these, if they have one.
const EXTENSIONS: [&str; 3] = ["status", "duedate", "falligkeitsdatum"];
/// A heading that starts with one of these, or ends in "ID", is that of an ID.
const IDS: [&str; 12] = [
    "email",
    "mail",
    "login",
    "username",
    "anmeldename",
    "identifier",
    "idnum",
    "studentn",
    "matri",
    "legi",
    "nethz",
    "pennkey",
];

/// Some headings, how a cell under them may start, and what that means.
const MOODLES_DOUBTS: [(&[&str], [&str; 2], &str); 2] = [
    (&["status"], ["draft", "entwurf"], "Moodle has it only as a draft"),
    (
        &["gradecanbechanged", "bewertungkanngeandertwerden"],
        ["no", "nein"],
        "Moodle has locked their grade, and will skip it",
    ),
];

pub struct Roster {
    pub kind: Kind,
    pub table: Table,
    pub column: GradeColumn,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    /// Its position among the table's rows.
    pub row: usize,
    pub person: Person,
    pub team: String,
    /// When they handed in, as it is written.
    pub time: String,
    pub extension: Option<Moment>,
    /// What the instructor should know if they get a grade.
    pub remarks: Vec<String>,
}

impl Roster {
    /// `column` is the heading under which the grades go, if the instructor has given it.
    pub fn read(path: &Path, assignment: &Assignment, column: Option<&str>) -> io::Result<Self> {
        let is_known = |key: &str| {
            [&NAMES[..], &FIRST_NAMES, &LAST_NAMES].concat().contains(&key) || is_id(key)
        };
        let mut table =
            Table::read(path, is_known, "a roster needs one such as `name`, `id` or `email`")?;
        let kind = kind_of(&table);
        let entries: Vec<Entry> =
            (0..table.rows.len()).filter_map(|row| entry(&table, kind, row)).collect();
        if entries.is_empty() {
            return failure(format!("`{}` names no student", shown(path)));
        }
        let column = GradeColumn::find(&mut table, kind, assignment, column)
            .or_else(|error| failure(format!("`{}` {error}", shown(path))))?;
        Ok(Self { kind, table, column, entries })
    }

    pub fn description(&self) -> &'static str {
        match self.kind {
            Kind::Canvas => "Canvas's gradebook",
            Kind::Moodle => "Moodle's grading worksheet",
            Kind::Plain => "a plain list",
        }
    }
}

fn is_id(key: &str) -> bool {
    let is_word =
        ["paid", "valid", "said", "grid", "hybrid"].iter().any(|word| key.ends_with(word));
    key.ends_with("id") && !is_word
        || IDS.iter().any(|start| key.starts_with(start)) && key != "studentname"
}

/// Gives nothing for a row that is not a person's.
fn entry(table: &Table, kind: Kind, position: usize) -> Option<Entry> {
    let row: &Row = &table.rows[position];
    let cell = |keys: &[&str]| row.get(table.column(keys));
    let name = match (cell(&FIRST_NAMES), cell(&LAST_NAMES), cell(&NAMES)) {
        // Moodle's name is in its second column, whatever the language.
        ("", "", "")
            if kind == Kind::Moodle
                && table.column(&["status"]) != Some(1)
                && !row.get(Some(1)).contains('@') =>
        {
            row.get(Some(1)).to_owned()
        }
        (first, "", whole) if !whole.contains(first) => format!("{first} {whole}"),
        (first, last, "") => format!("{first} {last}").trim().to_owned(),
        (.., whole) => whole.to_owned(),
    };
    let number = match kind {
        Kind::Canvas => Some(Number::Canvas(plain_id(cell(&["id"])))),
        Kind::Moodle => Some(Number::Moodle(participant(row.get(Some(0)))?.to_owned())),
        Kind::Plain => None,
    };
    let is_an_id = |&at: &usize| {
        let heading = key(&table.headings[at]);
        is_id(&heading)
            && !(kind == Kind::Canvas && heading == "id")
            && !heading.contains("submission")
            || row.get(Some(at)).contains('@') && !row.get(Some(at)).contains(' ')
    };
    let ids = (0..row.cells.len()).filter(is_an_id).map(|at| row.get(Some(at)).to_owned());
    let mut ids: Vec<String> = ids.filter(|id| !id.is_empty()).collect();
    // A column called "student" may have logins.
    ids.extend(
        (kind == Kind::Plain && !name.is_empty() && !name.contains(' ')).then(|| name.clone()),
    );

    let is_no_person = kind == Kind::Canvas && cell(&["id"]).is_empty() && ids.is_empty()
        || row.cells == table.headings;
    let doubts = MOODLES_DOUBTS.iter().filter(|(headings, starts, _)| {
        kind == Kind::Moodle && starts.iter().any(|start| key(cell(headings)).starts_with(start))
    });
    let remarks = doubts.map(|(.., remark)| (*remark).to_owned()).collect();
    let extensions = EXTENSIONS.iter().filter(|_| kind == Kind::Moodle);
    (!is_no_person && (!name.is_empty() || !ids.is_empty())).then(|| Entry {
        row: position,
        remarks,
        person: Person { name, number, ids },
        team: cell(&TEAMS).to_owned(),
        time: cell(&TIMES).trim_matches('-').to_owned(),
        extension: extensions.filter_map(|&heading| Moment::parse(cell(&[heading]))).next(),
    })
}
