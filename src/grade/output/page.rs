//! Writes `index.html`, a table with a row for each student and a column for each test. The page is
//! one file, so it works offline.

use super::graded::points;
use crate::base::diagnostic::counted;
use crate::base::html::{Html, html};
use crate::base::source::shorten;
use crate::grade::Row;
use crate::grade::assignment::{Assignment, Group, Task};
use crate::harness::outcome::Status;

/// There must be at least one row.
pub fn render(assignment: &Assignment, rows: &[Row]) -> String {
    let mut totals: Vec<f64> = rows.iter().map(Row::total).collect();
    totals.sort_by(f64::total_cmp);
    let pass_count = |test: usize| {
        let count = rows.iter().filter(|row| row.cells[test].0 == Status::Passed).count();
        html!("<td>{count}", count)
    };
    let page = html!(
        include_str!("page.html"),
        name = assignment.name,
        style = Html::ours(include_str!("page.css")),
        script = Html::ours(include_str!("page.js")),
        submissions = counted(rows.len(), "submission"),
        tests = counted(assignment.tasks.len(), "test"),
        mean = points(totals.iter().sum::<f64>() / totals.len() as f64),
        median = points((totals[(totals.len() - 1) / 2] + totals[totals.len() / 2]) / 2.0),
        max = points(assignment.points()),
        group_headings = assignment.groups.iter().map(group_heading).collect::<Html>(),
        test_headings = assignment.tasks.iter().map(test_heading).collect::<Html>(),
        students = rows.iter().map(student).collect::<Html>(),
        pass_counts = (0..assignment.tasks.len()).map(pass_count).collect::<Html>(),
    );
    page.into_string()
}

fn group_heading(group: &Group) -> Html {
    html!(
        r#"<th class="group" colspan="{tests}">{name} ({points})"#,
        tests = group.tasks.len(),
        name = group.name,
        points = points(group.points),
    )
}

fn test_heading(test: &Task) -> Html {
    html!(
        r#"<th class="test" scope="col" title="{name}"><span>{short}</span>"#,
        name = test.name,
        short = shorten(test.name.rsplit('/').next().unwrap_or(&test.name), 40),
    )
}

fn student(row: &Row) -> Html {
    let remark = if row.remark.is_empty() {
        Html::default()
    } else {
        html!("<small>{remark}</small>", remark = row.remark)
    };
    html!(
        "<tr><th scope=\"row\"><span>{name}</span>{remark}<td class=\"total\">{total}{cells}\n",
        name = row.student,
        remark,
        total = points(row.total()),
        cells = row.cells.iter().map(|(status, why)| cell(*status, why)).collect::<Html>(),
    )
}

fn cell(status: Status, why: &str) -> Html {
    // The sign says the same as the class's colour, for readers who cannot see the colour.
    let (class, sign) = match status {
        Status::Passed => ("pass", "✓"),
        Status::Failed | Status::Error => ("fail", "✗"),
        Status::Skipped | Status::Xfailed => ("skip", "–"),
        Status::NotRun => ("late", "?"),
    };
    if why.is_empty() {
        html!(r#"<td class="{class}">{sign}"#, class, sign)
    } else {
        html!(r#"<td class="{class}" tabindex="0" title="{why}">{sign}"#, class, why, sign)
    }
}
