//! Writes one student's own reports: a text to hand back, and their results in Gradescope's format.

use std::io;

use super::graded::{Award, Graded, points};
use super::score::Score;
use crate::grade::assignment::{Assignment, Group, Work};
use crate::harness::outcome::Outcome;
use crate::harness::report::gradescope::{self, Scored, Visibility};
use crate::harness::report::human::Style;
use crate::harness::text::readable_line;

/// It has only the score of a hidden group.
pub fn text(assignment: &Assignment, student: &str, graded: &Graded, score: &Score) -> String {
    let line = |text: String| readable_line(text.as_bytes()) + "\n";
    let (total, most) = (points(score.total()), points(assignment.points()));
    let mut text = line(format!("{}, {student}: {total} of {most}", assignment.name));
    let notes =
        graded.notes().into_iter().chain(score.items.iter().map(|item| item.sentence.clone()));
    text.extend(notes.map(|note| line(format!("note: {note}"))));
    text.extend(graded.build.iter().map(|build| format!("\n{}", Style::default().outcome(build))));
    for (group, earned) in assignment.groups.iter().zip(&score.groups) {
        let earned = earned.map_or("not yet scored, out".to_owned(), points);
        text += "\n";
        text += &line(format!("{}: {earned} of {}", group.name, points(group.points)));
        for award in graded
            .awards_in(group)
            .filter(|award| visibility_of(award, group) != Visibility::Hidden)
        {
            let worth = if award.most > 0.0 {
                format!(" {} of {}", points(award.points), points(award.most))
            } else {
                String::new()
            };
            text += &line(format!("  {}:{worth}", award.name));
            text.extend(award.text.lines().map(|sentence| line(format!("        {sentence}"))));
        }
        if group.visibility != Visibility::Hidden && graded.build.is_none() {
            let outcomes = &graded.outcomes[group.tasks.clone()];
            text.extend(outcomes.iter().map(|outcome| Style::default().outcome(outcome)));
        }
    }
    text
}

/// The scores of its tests add up to the total. So whatever changed that is a test too.
pub fn gradescope(assignment: &Assignment, graded: &Graded, score: &Score) -> io::Result<Vec<u8>> {
    let mut tests = Vec::new();
    for (task, outcome) in assignment.tasks.iter().zip(&graded.outcomes) {
        let group = &assignment.groups[task.group];
        let mut scored = Scored::new(outcome, graded.share(group), group.visibility);
        if matches!(task.work, Work::Test(_)) {
            scored.name = format!("{}: {}", group.name, outcome.name);
        }
        tests.push(scored);
    }
    for group in &assignment.groups {
        for award in graded.awards_in(group) {
            let name = format!("{}: {}", group.name, award.name);
            tests.push(Scored::apart(
                &name,
                &award.text,
                [award.points, award.most],
                visibility_of(award, group),
            ));
        }
    }
    for item in &score.items {
        let manual = item.group.map(|at| &assignment.groups[at]).filter(|group| group.is_manual);
        let (name, most) = manual.map_or(("Adjustment", 0.0), |group| (&group.name, group.points));
        tests.push(Scored::apart(name, &item.sentence, [item.points, most], Visibility::Visible));
    }
    let mut output = graded.notes();
    output.extend(graded.build.as_ref().map(Outcome::explanation));
    let seconds = graded.outcomes.iter().chain(&graded.build).map(|outcome| outcome.seconds).sum();
    gradescope::render(&tests, &graded.figures, &output.join("\n"), seconds)
}

fn visibility_of(award: &Award, group: &Group) -> Visibility {
    if award.is_always_shown { Visibility::Visible } else { group.visibility }
}
