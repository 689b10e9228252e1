//! Writes `index.html`, which has the warnings, an overview, and each student's scores and tests. The page is
//! one file, so it works offline.

use std::cmp::Reverse;

use super::graded::points;
use super::grid::{Authors, Grids, short_name};
use super::{Digest, Row};
use crate::base::diagnostic::counted;
use crate::base::html::{Html, html};
use crate::base::source::shorten;
use crate::grade::assignment::{Assignment, Group, Task};

const BARS: usize = 10;
const MOST_FAILED: usize = 10;

pub fn render(
    assignment: &Assignment,
    rows: &[Row],
    warnings: &[String],
    contests: Html,
    authors: &Authors,
) -> String {
    let graded: Vec<(&Row, &Digest)> =
        rows.iter().filter_map(|row| Some((row, row.digest.as_deref()?))).collect();
    let mut totals: Vec<f64> = graded.iter().map(|(row, _)| row.score.total()).collect();
    totals.sort_by(f64::total_cmp);
    let middle =
        &totals[totals.len().saturating_sub(1) / 2..totals.len().min(totals.len() / 2 + 1)];
    let group_mean = |at: usize| {
        let scores: Vec<f64> = graded.iter().filter_map(|(row, _)| row.score.groups[at]).collect();
        html!("<td>{mean}", mean = mean(&scores))
    };
    let mut grids = Grids { assignment, graded: &graded, authors, reasons: Default::default() };
    let page = html!(
        include_str!("page.html"),
        name = assignment.name,
        head = head(assignment, "grades"),
        script = Html::ours(include_str!("page.js")),
        students = counted(rows.len(), "student"),
        tests = counted(assignment.tasks.len(), "test"),
        mean = mean(&totals),
        median = mean(middle),
        max = points(assignment.points()),
        warnings = warnings.iter().map(warning).collect::<Html>(),
        histogram = histogram(&totals, assignment.points()),
        most_failed = most_failed(assignment, &graded),
        group_headings = assignment.groups.iter().map(group_heading).collect::<Html>(),
        scores = rows.iter().map(scores).collect::<Html>(),
        group_means = (0..assignment.groups.len()).map(group_mean).collect::<Html>(),
        contests,
        grids = grids.all(),
        reasons = grids.reasons.iter().map(|why| html!("<li>{why}</li>", why)).collect::<Html>(),
    );
    page.into_string()
}

/// The start of any page about the `assignment`, up to the end of its style.
pub fn head(assignment: &Assignment, topic: &str) -> Html {
    let style = Html::ours(include_str!("page.css"));
    html!(include_str!("head.html"), name = assignment.name, topic, style)
}

fn mean(values: &[f64]) -> String {
    if values.is_empty() {
        "–".to_owned()
    } else {
        points(values.iter().sum::<f64>() / values.len() as f64)
    }
}

fn warning(text: &String) -> Html {
    html!("<p class=\"warning\" role=\"alert\"><b>Warning:</b> {text}.</p>\n", text)
}

/// The last bar has the full score too.
fn histogram(totals: &[f64], most: f64) -> Html {
    let mut counts = [0_usize; BARS];
    for total in totals {
        // A total that is just on a border must not fall below it by a rounding error.
        counts[((total / most * BARS as f64 + 1e-9) as usize).min(BARS - 1)] += 1;
    }
    let highest = counts.into_iter().max().unwrap_or(0).max(1);
    let bar = |(position, count): (usize, usize)| {
        html!(
            r#"<div>{count}<div class="bar" style="height: {height:.1}%"></div><div class="range">{from}+</div></div>"#,
            count,
            height = 80.0 * count as f64 / highest as f64,
            from = points(most * position as f64 / BARS as f64),
        )
    };
    counts.into_iter().enumerate().map(bar).collect()
}

/// A submission that was not built says nothing about any one test.
fn most_failed(assignment: &Assignment, graded: &[(&Row, &Digest)]) -> Html {
    let built: Vec<&Digest> =
        graded.iter().map(|(_, one)| *one).filter(|one| one.build.is_none()).collect();
    let failures = |at: usize| built.iter().filter(|one| one.cells[at].0.is_failure()).count();
    let mut tests: Vec<(usize, &Task)> =
        assignment.tasks.iter().enumerate().map(|(at, test)| (failures(at), test)).collect();
    tests.retain(|&(count, _)| count > 0);
    tests.sort_by_key(|&(count, _)| Reverse(count));
    let item = |&(count, test): &(usize, &Task)| {
        let (all, group) = (built.len(), &assignment.groups[test.group].name);
        html!(
            "<li><b>{count}</b> of {all}: {name} ({group})",
            count,
            all,
            name = short_name(&test.name),
            group
        )
    };
    match tests.is_empty() {
        true => Html::ours("<p>No submission that was built failed a test.</p>"),
        false => html!(
            "<ol id=\"most-failed\">{items}</ol>",
            items = tests.iter().take(MOST_FAILED).map(item).collect::<Html>()
        ),
    }
}

fn group_heading(group: &Group) -> Html {
    html!(
        r#"<th scope="col" class="upright" title="{name}"><span>{short}</span><br>{points}"#,
        name = group.name,
        short = shorten(&group.name, 24),
        points = points(group.points),
    )
}

fn scores(row: &Row) -> Html {
    let subtotal =
        |score: &Option<f64>| html!("<td>{score}", score = score.map_or("?".to_owned(), points));
    html!(
        "<tr><th scope=\"row\" title=\"{name}\">{name}<td class=\"total\">{total}{subtotals}<td class=\"remark\">{remark}\n",
        name = row.student,
        total = points(row.score.total()),
        subtotals = row.score.groups.iter().map(subtotal).collect::<Html>(),
        remark = row.remark(),
    )
}
