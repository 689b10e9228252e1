//! Writes `gradebook.csv`, and says how it differs from that of an earlier run.

use std::collections::HashMap;
use std::io;
use std::path::Path;

use super::Row;
use super::graded::points;
use crate::grade::assignment::Assignment;
use crate::grade::people::table;
use crate::harness::report::csv::{self, as_text};
use crate::harness::text::readable_line;

pub fn render(assignment: &Assignment, rows: &[Row]) -> io::Result<Vec<u8>> {
    let mut headings = Vec::from(["student", "total", "max"].map(String::from));
    headings.extend(
        assignment.groups.iter().map(|group| as_text(&readable_line(group.name.as_bytes()))),
    );
    headings.push("remark".to_owned());
    let cells = |row: &Row| {
        let mut cells =
            vec![as_text(&row.student), points(row.score.total()), points(assignment.points())];
        cells.extend(row.score.groups.iter().map(|score| score.map(points).unwrap_or_default()));
        cells.push(as_text(&row.remark()));
        cells
    };
    csv::write([headings].into_iter().chain(rows.iter().map(cells)))
}

/// A line for each student whose total is not the one in the `earlier` gradebook, if there is such a file.
pub fn changes(earlier: &Path, rows: &[Row]) -> Option<Vec<String>> {
    let earlier = earlier.is_file().then_some(earlier)?;
    let table =
        table::Table::read(earlier, |key| ["student", "total", "max"].contains(&key), "").ok()?;
    let mut totals: HashMap<&str, &str> =
        table.rows.iter().map(|row| (row.get(Some(0)), row.get(Some(1)))).collect();
    let mut lines = Vec::new();
    for Row { student, score, .. } in rows {
        let now = points(score.total());
        match totals.remove(as_text(student).trim()) {
            Some(before) if table::number(before) == table::number(&now) => {}
            Some(before) => lines.push(format!("{student}: from {before} to {now}")),
            None => lines.push(format!("{student}: new, with {now}")),
        }
    }
    let gone = table.rows.iter().filter_map(|row| totals.remove_entry(row.get(Some(0))));
    lines.extend(
        gone.map(|(student, before)| format!("{student}: had {before}, and now has no row")),
    );
    Some(lines.iter().map(|line| readable_line(line.as_bytes())).collect())
}
