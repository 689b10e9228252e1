//! One HTML page, with nothing to fetch, that shows each student against each test.

use std::io::{self, BufWriter, Write};

use quick_xml::escape::escape;

use super::Row;
use super::assignment::Assignment;
use super::submission::points;
use crate::harness::outcome::Status;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

/// A cell's class, and the sign that says the same without colour.
fn look(status: Status) -> (&'static str, &'static str) {
    match status {
        Status::Passed => ("pass", "✓"),
        Status::Failed | Status::Error => ("fail", "✗"),
        Status::Skipped | Status::Xfailed => ("skip", "–"),
        Status::NotRun => ("late", "?"),
    }
}

pub fn write(assignment: &Assignment, rows: &[Row], out: &mut impl Write) -> io::Result<()> {
    let out = &mut BufWriter::new(out);
    let (name, max) = (escape(&assignment.name), points(assignment.points()));
    let mut totals: Vec<f64> = rows.iter().map(Row::total).collect();
    totals.sort_by(f64::total_cmp);
    let mean = points(totals.iter().sum::<f64>() / totals.len() as f64);
    let median = points((totals[(totals.len() - 1) / 2] + totals[totals.len() / 2]) / 2.0);
    write!(
        out,
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<link rel=\"icon\" href=\"data:,\">\n\
         <title>{name}: grades</title>\n<style>\n{STYLE}</style>\n<header>\n<h1>{name}</h1>\n\
         <p>{}, {}. Mean {mean}, median {median}, of {max}. \
         ✓ passed, ✗ failed, – does not apply, ? not finished.</p>\n</header>\n<main>\n<table>\n",
        crate::base::diagnostic::counted(rows.len(), "submission"),
        crate::base::diagnostic::counted(assignment.tests.len(), "test"),
    )?;
    write_head(assignment, out)?;
    writeln!(out, "<tbody>")?;
    for row in rows {
        let remark = if row.remark.is_empty() {
            String::new()
        } else {
            format!("<small>{}</small>", escape(&row.remark))
        };
        write!(
            out,
            "<tr><th scope=\"row\"><span>{}</span>{remark}<td class=\"total\">{}",
            escape(&row.student),
            points(row.total())
        )?;
        for (status, explanation) in &row.cells {
            match (look(*status), &**explanation) {
                ((class, sign), "") => write!(out, "<td class=\"{class}\">{sign}")?,
                ((class, sign), why) => write!(
                    out,
                    "<td class=\"{class}\" tabindex=\"0\" title=\"{}\">{sign}",
                    escape(why)
                )?,
            }
        }
        writeln!(out)?;
    }
    write!(out, "<tfoot>\n<tr><th scope=\"row\">Passed by<td>")?;
    for test in 0..assignment.tests.len() {
        write!(
            out,
            "<td>{}",
            rows.iter().filter(|row| row.cells[test].0 == Status::Passed).count()
        )?;
    }
    write!(
        out,
        "\n</table>\n</main>\n<footer aria-live=\"polite\"><h2 id=\"which\">Choose a ✗ to see why it failed.</h2>\
         <pre id=\"why\"></pre></footer>\n<script>\n{SCRIPT}</script>\n</html>\n"
    )?;
    out.flush()
}

fn write_head(assignment: &Assignment, out: &mut impl Write) -> io::Result<()> {
    write!(out, "<thead>\n<tr><th rowspan=\"2\" class=\"corner\">Student<th rowspan=\"2\">Total")?;
    for group in &assignment.groups {
        write!(
            out,
            "<th class=\"group\" colspan=\"{}\">{} ({})",
            group.tests.len(),
            escape(&group.name),
            points(group.points)
        )?;
    }
    write!(out, "\n<tr>")?;
    for test in &assignment.tests {
        let short =
            crate::base::source::shorten(test.name.rsplit('/').next().unwrap_or_default(), 32);
        write!(
            out,
            "<th class=\"test\" scope=\"col\" title=\"{}\"><span>{}</span>",
            escape(&test.name),
            escape(&short)
        )?;
    }
    writeln!(out)
}
