//! Tells from its headings which system has written a roster.

use crate::grade::people::table::Table;

pub const MOODLES_TIMES: [&str; 2] = ["lastmodifiedsubmission", "zuletztgeandertabgabe"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Canvas,
    Moodle,
    Plain,
}

pub fn kind_of(table: &Table) -> Kind {
    let has = |keys: &[&str]| table.column(keys).is_some();
    // Moodle's first column has "Participant 7", in whatever language.
    let mut firsts = table.rows.iter().map(|row| row.get(Some(0))).filter(|cell| !cell.is_empty());
    let has_participants = firsts.next().is_some_and(|cell| participant(cell).is_some());
    if has(&["student", "lastname"]) && has(&["id"]) && has(&["section"]) {
        Kind::Canvas
    } else if has_participants
        && (has(&["identifier"]) || has(&MOODLES_TIMES) || table.headings.len() >= 9)
    {
        Kind::Moodle
    } else {
        Kind::Plain
    }
}

/// The 7 of "Participant 7".
pub fn participant(cell: &str) -> Option<&str> {
    let start = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    (start.len() > 5 && start.len() < cell.len()).then(|| &cell[start.len()..])
}
