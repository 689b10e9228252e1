//! Draws a leaderboard as a table with a bar in each row. The instructor's page has it with names. The
//! public one has only pseudonyms, in an order that says nothing of the names.

use super::leaderboard::Leaderboard;
use crate::base::diagnostic::counted;
use crate::base::html::{Html, html};
use crate::grade::output::grid::short_name;
use crate::grade::output::page::head;
use crate::harness::measure::figure::total_size;
use crate::harness::measure::{Unit, with_commas};
use crate::harness::outcome::Outcome;
use crate::harness::report::comparison::THE_MARK;
use crate::harness::report::gradescope::Visibility;

/// A bar is cut off at so many times the median, or one very slow compiler would flatten the rest.
const LONGEST_BAR: f64 = 3.0;

struct Line<'a> {
    rank: Option<usize>,
    name: String,
    /// That of a team, or else it is a yardstick's line.
    pseudonym: Option<&'a str>,
    figure: Option<f64>,
    outcomes: &'a [Outcome],
}

impl Line<'_> {
    fn is_the_mark(&self) -> bool {
        self.pseudonym.is_none() && self.name.starts_with(THE_MARK)
    }
}

pub fn public(boards: &[Leaderboard]) -> Option<String> {
    let assignment = boards.first()?.field.assignment;
    let page = html!(
        include_str!("page.html"),
        name = assignment.name,
        head = head(assignment, "leaderboard"),
        sections = boards.iter().map(|board| section(board, true)).collect::<Html>(),
    );
    Some(page.into_string())
}

pub fn section(board: &Leaderboard, is_public: bool) -> Html {
    let lines = lines(board, is_public);
    let figures: Vec<f64> = lines.iter().filter_map(|line| line.figure).collect();
    let longest =
        figures.last().map_or(1.0, |worst| worst.min(LONGEST_BAR * figures[figures.len() / 2]));
    let is_secret = is_public && board.group.visibility != Visibility::Visible;
    let tests = if is_secret { Vec::new() } else { board.tests() };
    let heading = |&(_, name): &(usize, &str)| {
        html!(
            r#"<th scope="col" class="upright" title="{name}"><span>{short}</span>"#,
            name,
            short = short_name(name)
        )
    };
    let unranked = board.ranking.iter().filter(|(_, rank)| rank.is_none()).count();
    let mut remarks = String::new();
    if unranked > 0 {
        remarks += &format!(
            " There is no rank for {} that did not pass every test.",
            counted(unranked, "submission")
        );
    }
    if let Some(mark) =
        board.yardsticks.mark.as_deref().filter(|mark| !is_public && board.figure(mark).is_none())
    {
        remarks += &format!(" {THE_MARK} has no figure, as {}.", board.why_no_figure(mark));
    }
    html!(
        r#"<section class="leaderboard">
<h2>{group}</h2>
<p>The figure is {meaning}. Lower is better.{remarks}</p>
<div class="wide" role="region" aria-label="The leaderboard of {group}" tabindex="0"><table>
<thead><tr><th scope="col">Rank<th scope="col" class="name">Compiler{pseudonym}<th scope="col" colspan="2">Figure<th scope="col">Size, in {unit}{tests}
<tbody>
{rows}</table></div>
</section>
"#,
        group = board.group.name,
        meaning = board.meaning(),
        remarks,
        pseudonym =
            Html::ours(if is_public { "" } else { r#"<th scope="col" class="name">Pseudonym"# }),
        unit = board.settings.unit.size_description(),
        tests = tests.iter().map(heading).collect::<Html>(),
        rows =
            lines.iter().map(|line| row(board, line, &tests, longest, is_public)).collect::<Html>(),
    )
}

/// The teams and the yardsticks, from the best figure down.
fn lines<'a>(board: &Leaderboard<'a>, is_public: bool) -> Vec<Line<'a>> {
    let line = |rank, name, pseudonym, outcomes| Line {
        rank,
        name,
        pseudonym,
        figure: board.figure(outcomes),
        outcomes,
    };
    let mut lines = Vec::new();
    for (name, outcomes) in
        board.references().filter(|(_, outcomes)| board.figure(outcomes).is_some())
    {
        lines.push(line(
            None,
            if name == THE_MARK { format!("{name}, the mark to beat") } else { name.to_owned() },
            None,
            outcomes,
        ));
    }
    for (position, rank) in
        board.ranking.iter().copied().filter(|(_, rank)| rank.is_some() || !is_public)
    {
        let team = &board.field.teams[position];
        let pseudonym = team.pseudonym.as_deref().unwrap_or_default();
        let name = if is_public { pseudonym.to_owned() } else { team.name() };
        lines.push(line(rank, name, Some(pseudonym), board.outcomes(position)));
    }
    let figure = |line: &Line| line.figure.unwrap_or(f64::INFINITY);
    lines.sort_by(|one, other| {
        figure(one).total_cmp(&figure(other)).then(one.name.cmp(&other.name))
    });
    lines
}

fn row(
    board: &Leaderboard,
    line: &Line,
    tests: &[(usize, &str)],
    longest: f64,
    is_public: bool,
) -> Html {
    let shown = |figure: Option<f64>| figure.map_or("–".to_owned(), |figure| board.shown(figure));
    let cell = |&(test, _): &(usize, &str)| {
        html!("<td>{figure}", figure = shown(board.figure_of_test(line.outcomes, test)))
    };
    let chart = match line.figure {
        Some(figure) => html!(
            r#"<div class="bar{cut}" style="width: {width:.1}%"></div>"#,
            cut = if figure > longest { " cut" } else { "" },
            width = 100.0 * (figure / longest).min(1.0),
        ),
        None => html!("{why}", why = board.why_no_figure(line.outcomes)),
    };
    // oatc's executable has a whole runtime in it, so its size is nothing to compare with.
    let has_size = !line.is_the_mark() || board.settings.unit == Unit::IrInstructions;
    let pseudonym = html!(r#"<td class="name">{name}"#, name = line.pseudonym.unwrap_or_default());
    html!(
        "<tr class=\"{kind}\"><td>{rank}<th scope=\"row\" title=\"{name}\">{name}{pseudonym}<td class=\"total\">{figure}<td class=\"chart\">{chart}<td>{size}{cells}\n",
        kind = if line.pseudonym.is_some() { "team" } else { "yardstick" },
        rank = line.rank.map(|rank| rank.to_string()).unwrap_or_default(),
        name = line.name,
        pseudonym = if is_public { Html::default() } else { pseudonym },
        figure = shown(line.figure),
        chart,
        size = line
            .figure
            .filter(|_| has_size)
            .map_or("–".to_owned(), |_| with_commas(total_size(line.outcomes))),
        cells = tests.iter().map(cell).collect::<Html>(),
    )
}
