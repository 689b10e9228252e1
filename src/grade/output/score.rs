//! Works out one student's score from the tests' results, the adjustments and the time of the submission.

use super::graded::{Graded, points};
use crate::base::diagnostic::counted;
use crate::grade::assignment::Assignment;
use crate::grade::download::Submission;
use crate::grade::moment::Moment;
use crate::grade::people::adjustments::{Adjustment, Change};

pub struct Score {
    /// A manual group has none until a person gives it one.
    pub groups: Vec<Option<f64>>,
    /// All that makes the total differ from what the tests gave, in the order in which it was applied.
    pub items: Vec<Item>,
}

pub struct Item {
    pub sentence: String,
    /// What it adds to the total.
    pub points: f64,
    /// The position of the group whose score it sets.
    pub group: Option<usize>,
}

impl Score {
    /// What the tests alone give. A student who handed in nothing has no results.
    pub fn of_tests(assignment: &Assignment, graded: Option<&Graded>) -> Self {
        let groups = assignment.groups.iter().map(|group| match graded {
            Some(_) if group.is_manual => None,
            Some(graded) => Some(graded.score(group)),
            None => Some(0.0),
        });
        Self { groups: groups.collect(), items: Vec::new() }
    }

    pub fn total(&self) -> f64 {
        let outside = self.items.iter().filter(|item| item.group.is_none()).map(|item| item.points);
        self.groups
            .iter()
            .flatten()
            .copied()
            .chain(outside)
            .fold(0.0, |sum, part| sum + part)
            .max(0.0)
    }

    /// Of several scores for one group, the first counts.
    pub fn set_groups(&mut self, assignment: &Assignment, adjustments: &[&Adjustment]) {
        for Adjustment { change, reason, .. } in adjustments {
            let &Change::Score(group, score) = change else { continue };
            if self.items.iter().any(|item| item.group == Some(group)) {
                continue;
            }
            let (name, earlier) =
                (&assignment.groups[group].name, self.groups[group].replace(score));
            let was = earlier
                .map_or(String::new(), |earlier| format!(" in the place of {}", points(earlier)));
            let sentence = format!("`{name}` gets {}{was}: {reason}", points(score));
            self.items.push(Item {
                sentence,
                points: score - earlier.unwrap_or(0.0),
                group: Some(group),
            });
        }
    }

    /// The roster may give the student an `extension`, and so may their `own` adjustments.
    pub fn apply_lateness(
        &mut self,
        assignment: &Assignment,
        submission: &Submission,
        extension: Option<Moment>,
        own: &[&Adjustment],
    ) {
        let Some(rule) = &assignment.late_rule else { return };
        let given = own.iter().find_map(|one| match one.change {
            Change::Due(due) => Some((due, &*one.reason)),
            _ => None,
        });
        let on_the_roster = extension.filter(|due| due.seconds_after(rule.due) > 0);
        let extension =
            given.or(on_the_roster.map(|due| (due.in_zone_of(rule.due), "the roster says so")));
        if let Some((due, reason)) = extension {
            self.add(format!("it was due at {due}: {reason}"), 0.0);
        }
        let due = extension.map_or(rule.due, |(due, _)| due);
        if let Some(time) = submission.time.filter(|time| time.days_after(due) > 0) {
            let days = time.days_after(due);
            let cost = rule.cost(days, self.total());
            let (time, days) = (time.in_zone_of(due), counted(days, "day"));
            self.add(
                format!("it came at {time}, {days} late, which costs {}", points(cost)),
                -cost,
            );
        }
    }

    pub fn add_extras(&mut self, own: &[&Adjustment]) {
        for Adjustment { change, reason, .. } in own {
            if let &Change::Extra(extra) = change {
                let verb = if extra < 0.0 { "loses" } else { "gains" };
                self.add(format!("the total {verb} {}: {reason}", points(extra.abs())), extra);
            }
        }
    }

    fn add(&mut self, sentence: String, points: f64) {
        self.items.push(Item { sentence, points, group: None });
    }
}
