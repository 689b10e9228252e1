//! Finds a roster's column for this assignment's grades, and fills it in to make `upload.csv`.

use std::io;
use std::sync::LazyLock;

use regex_lite::Regex;

use super::kind::Kind;
use crate::base::diagnostic::listed;
use crate::grade::assignment::Assignment;
use crate::grade::people::table::{self, Table, key};
use crate::harness::report::csv::as_text;
use crate::host::files::failure;
use crate::host::pattern::pattern;

const MOODLES_GRADES: [&str; 3] = ["grade", "bewertung", "note"];
/// In English, a "note" is no grade.
const PLAIN_GRADES: [&str; 5] = ["grade", "bewertung", "score", "points", "totalscore"];
const MAXIMA: [&str; 3] = ["maximumgrade", "bestwertung", "maxpoints"];

pub struct GradeColumn {
    pub position: usize,
    /// The most that the roster allows, if it says.
    pub maximum: Option<f64>,
    /// Whether its heading is only like the assignment's name.
    pub is_inferred: bool,
}

impl GradeColumn {
    /// An error is made to follow the roster's name. A plain list gets a new column if it has none.
    pub fn find(
        table: &mut Table,
        kind: Kind,
        assignment: &Assignment,
        given: Option<&str>,
    ) -> io::Result<Self> {
        if kind == Kind::Moodle && table.column(&["scale", "skala"]).is_some() {
            return failure("has a scale for this assignment; in Moodle, grade it by points");
        }
        let name = given.unwrap_or(&assignment.name);
        let usual = match kind {
            Kind::Canvas => only_empty_assignment(table, name),
            Kind::Moodle => table.column(&MOODLES_GRADES),
            // A column that is filled in may be another homework's.
            Kind::Plain => table.column(&PLAIN_GRADES).filter(|&at| is_empty(table, at)),
        };
        let position = match (&named(table, name)[..], usual.filter(|_| given.is_none())) {
            (_, Some(usual)) if kind == Kind::Moodle => usual,
            (&[only], _) | (&[], Some(only)) => only,
            ([], None) if kind == Kind::Plain => {
                table.headings.push(as_text(name));
                table.rows.iter_mut().for_each(|row| row.cells.push(String::new()));
                table.headings.len() - 1
            }
            (found, _) => {
                let count = if found.is_empty() { "no" } else { "more than one" };
                let all = if kind == Kind::Canvas {
                    assignments(table)
                } else {
                    (0..table.headings.len()).collect()
                };
                let all: Vec<String> =
                    all.iter().map(|&at| format!("`{}`", table.headings[at])).collect();
                return failure(match all.is_empty() {
                    true => "has no assignment; publish it in Canvas, and export again".to_owned(),
                    false => format!(
                        "has {count} column for `{name}`; give `--column` with {}",
                        listed(&all, "or")
                    ),
                });
            }
        };
        let maximum = match kind {
            Kind::Canvas => table
                .rows
                .iter()
                .find(|row| is_points_possible(row))
                .map(|row| row.get(Some(position))),
            _ => {
                let maxima = table.column(&MAXIMA);
                table.rows.iter().map(|row| row.get(maxima)).find(|cell| !cell.is_empty())
            }
        };
        let is_inferred = given.is_none()
            && Some(position) != usual
            && !is_called(&table.headings[position], name);
        Ok(Self { position, maximum: maximum.and_then(table::number), is_inferred })
    }

    /// The grade that the roster has in this row already.
    pub fn earlier(&self, table: &Table, row: usize) -> Option<f64> {
        table::number(table.rows[row].get(Some(self.position)))
    }

    /// Canvas has these for a student who is excused, and for one who was not set the assignment.
    pub fn is_exempt(&self, table: &Table, row: usize) -> bool {
        ["ex", "na"].contains(&&*key(table.rows[row].get(Some(self.position))))
    }

    /// The roster, with these `grades` in the rows that they name.
    pub fn filled(
        &self,
        table: &Table,
        kind: Kind,
        grades: &[(usize, String)],
    ) -> io::Result<Vec<u8>> {
        let mut table = table.clone();
        // Both systems read a decimal point in any language, but a spreadsheet may not.
        let has_comma = |cell: &String| cell.contains(',') && table::number(cell).is_some();
        let wants_comma = kind == Kind::Plain
            && table.separator != b','
            && table.rows.iter().flat_map(|row| &row.cells).any(has_comma);
        for (row, grade) in grades {
            table.rows[*row].cells[self.position] =
                grade.replace('.', if wants_comma { "," } else { "." });
        }
        if kind != Kind::Plain {
            // Canvas may not find its first heading after a mark that it did not write.
            table.needs_mark &= kind != Kind::Canvas;
            table.above.clear();
            table.rows.retain(|row| row.cells.iter().any(|cell| !cell.trim().is_empty()));
            table.separator = if table.separator == b';' { b';' } else { b',' };
        }
        table.to_bytes()
    }
}

/// The columns that have this `name`. If none has, those of the homework that has its number. But one such as
/// "Homework 3 Written" may be another assignment, so it must have no grades to lose.
fn named(table: &Table, name: &str) -> Vec<usize> {
    let those = |fits: &dyn Fn(usize, &str) -> bool| -> Vec<usize> {
        (0..table.headings.len()).filter(|&at| fits(at, &table.headings[at])).collect()
    };
    let has_its_number =
        |heading: &str| homework(name).is_some() && homework(heading) == homework(name);
    let found = [
        those(&|_, heading| key(heading) == key(name)),
        those(&|_, heading| is_called(heading, name)),
        those(&|_, heading| {
            has_its_number(heading) && !heading.ends_with(" Score") && !heading.ends_with(" Points")
        }),
    ];
    match found {
        [exact, ..] | [_, exact, _] if !exact.is_empty() => exact,
        [.., loose] if loose.len() > 1 || loose.iter().all(|&at| is_empty(table, at)) => loose,
        _ => Vec::new(),
    }
}

/// Whether the heading has this `name` and no more. "hw05" is "Homework 5".
fn is_called(heading: &str, name: &str) -> bool {
    let short =
        |text: &str| NUMBERED.replace(&text.trim().to_lowercase(), "hw $number$after").into_owned();
    key(&short(title(heading).unwrap_or(heading))) == key(&short(name))
}

static NUMBERED: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^(?:hw|homework)[ _#-]*0*(?<number>\d+(?:\.\d+)?)(?<after>\W|$)"));

/// The 5 of "hw05" or of "Homework 5: Oat v2".
fn homework(name: &str) -> Option<String> {
    Some(NUMBERED.captures(&name.trim().to_lowercase())?["number"].to_owned())
}

/// Canvas heads an assignment's column "Title (1234)".
fn title(heading: &str) -> Option<&str> {
    let (title, id) = heading.trim().strip_suffix(')')?.rsplit_once('(')?;
    id.parse::<u64>().is_ok().then_some(title)
}

fn assignments(table: &Table) -> Vec<usize> {
    (0..table.headings.len()).filter(|&at| title(&table.headings[at]).is_some()).collect()
}

fn only_empty_assignment(table: &Table, name: &str) -> Option<usize> {
    let [only] = assignments(table)[..] else { return None };
    let numbers = homework(&table.headings[only]).zip(homework(name));
    (is_empty(table, only) && numbers.is_none_or(|(own, wanted)| own == wanted)).then_some(only)
}

fn is_empty(table: &Table, column: usize) -> bool {
    let mut students = table.rows.iter().filter(|row| !is_points_possible(row));
    students.all(|row| table::number(row.get(Some(column))).is_none())
}

fn is_points_possible(row: &table::Row) -> bool {
    key(row.get(Some(0))) == "pointspossible"
}
