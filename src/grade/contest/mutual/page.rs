//! Writes the part of the instructor's page that ranks the students' tests, and lists those that were set aside.
//! The matrix itself is drawn as every table of tests is.

use std::cmp::Reverse;

use super::matrix::{Column, Matrix};
use crate::base::diagnostic::counted;
use crate::base::html::{Html, html};

/// The others are folded away, as are those that tell nothing.
const SHOWN_AT_FIRST: usize = 10;

pub fn section(matrix: &Matrix) -> Html {
    let teams = matrix.field.teams;
    let mut columns: Vec<&Column> = matrix.columns.iter().collect();
    columns.sort_by_key(|column| Reverse((column.pairs(), column.caught)));
    let (best, rest) =
        columns.split_at(columns.partition_point(|column| column.pairs() > 0).min(SHOWN_AT_FIRST));

    let files = matrix
        .collection
        .files
        .iter()
        .zip(teams)
        .flat_map(|(files, team)| files.iter().map(move |one| (team, one)));
    let set_aside: Vec<Html> = files
        .filter_map(|(team, one)| {
            Some(html!(
                "<li>{team}, {file}: {why}</li>\n",
                team = team.name(),
                file = one.file,
                why = one.ruling.as_ref().err()?
            ))
        })
        .collect();
    let folded = |count: usize, noun: &str, after: &str, contents: Html| match count {
        0 => Html::default(),
        _ => html!(
            "<details><summary>{count}{after}</summary>{contents}</details>\n",
            count = counted(count, noun),
            after,
            contents
        ),
    };
    html!(
        "<section class=\"student-tests\">\n<h2>{group}: the tests that tell most compilers apart</h2>\n<p>A test tells two compilers apart if one passes it and the other fails. It catches those that fail it, but pass the staff's tests.</p>\n{best}{rest}{set_aside}</section>\n",
        group = matrix.group.name,
        best = if best.is_empty() {
            Html::ours("<p>No test tells two apart.</p>")
        } else {
            table(matrix, best)
        },
        rest = folded(rest.len(), "other test", "", table(matrix, rest)),
        set_aside = folded(
            set_aside.len(),
            "test",
            " set aside",
            html!("<ul>{items}</ul>", items = set_aside.into_iter().collect::<Html>())
        ),
    )
}

fn table(matrix: &Matrix, columns: &[&Column]) -> Html {
    let row = |column: &&Column| {
        html!(
            "<tr><th scope=\"row\">{name}<td class=\"name\">{author}<td class=\"name\">{file}<td class=\"total\">{pairs}<td>{passed}<td>{failed}<td>{caught}\n",
            name = column.name,
            author = matrix.field.teams[column.author].name(),
            file = column.file,
            pairs = column.pairs(),
            passed = column.passed,
            failed = column.failed,
            caught = column.caught,
        )
    };
    html!(
        r#"<table>
<thead><tr><th scope="col" class="name">Test<th scope="col" class="name">Author<th scope="col" class="name">File<th scope="col">Pairs told apart<th scope="col">Passed<th scope="col">Failed<th scope="col">Caught
<tbody>
{rows}</table>
"#,
        rows = columns.iter().map(row).collect::<Html>()
    )
}
