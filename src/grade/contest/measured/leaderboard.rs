//! Ranks the submissions of a measured group by one figure each, of which the lowest is the best.

use super::yardsticks::Yardsticks;
use crate::base::diagnostic::listed;
use crate::grade::assignment::Group;
use crate::grade::assignment::contest::{Measured, points_on};
use crate::grade::contest::Field;
use crate::grade::output::graded::Award;
use crate::harness::measure::figure::{mean_amount, mean_ratio, ratio, total_size};
use crate::harness::measure::with_commas;
use crate::harness::outcome::Outcome;
use crate::harness::report::comparison::THE_MARK;

pub struct Leaderboard<'a> {
    pub field: Field<'a>,
    pub group: &'a Group,
    pub settings: &'a Measured,
    pub yardsticks: &'a Yardsticks,
    /// Each team with its rank, from the best down. Equal figures share a rank, and those with none come last.
    pub ranking: Vec<(usize, Option<usize>)>,
}

impl<'a> Leaderboard<'a> {
    pub fn of(field: Field<'a>, yardsticks: &'a Yardsticks) -> Self {
        let group = &field.assignment.groups[yardsticks.group];
        let settings = group.measured().expect("only a measured group should have yardsticks");
        let board = Self { field, group, settings, yardsticks, ranking: Vec::new() };
        Self { ranking: board.rank(), ..board }
    }

    pub fn outcomes(&self, team: usize) -> &'a [Outcome] {
        &self.field.results[team].outcomes[self.group.tasks.clone()]
    }

    /// It is a ratio if there is a baseline, and otherwise an amount.
    pub fn figure(&self, outcomes: &[Outcome]) -> Option<f64> {
        match &self.yardsticks.baseline {
            Some(baseline) => mean_ratio(outcomes, baseline),
            None => mean_amount(outcomes),
        }
    }

    /// The same for the `test` at one position of the group.
    pub fn figure_of_test(&self, outcomes: &[Outcome], test: usize) -> Option<f64> {
        match &self.yardsticks.baseline {
            Some(baseline) => ratio(&outcomes[test], &baseline[test]),
            None => outcomes[test].measurement().map(|one| one.amount as f64),
        }
    }

    pub fn shown(&self, figure: f64) -> String {
        if self.yardsticks.baseline.is_some() {
            format!("{figure:.4}")
        } else {
            self.settings.unit.shown(figure)
        }
    }

    pub fn plain(&self, figure: f64) -> String {
        if self.yardsticks.baseline.is_some() {
            format!("{figure:.6}")
        } else {
            self.settings.unit.plain(figure)
        }
    }

    pub fn heading(&self) -> &'static str {
        if self.yardsticks.baseline.is_some() { "ratio" } else { self.settings.unit.heading() }
    }

    /// What a figure is, to follow "is".
    pub fn meaning(&self) -> String {
        let divided =
            if self.yardsticks.baseline.is_some() { ", divided by the baseline's" } else { "" };
        format!("the geometric mean of each test's {}{divided}", self.settings.unit.description())
    }

    /// The positions in the group of the tests that someone has a measurement for, with their names.
    pub fn tests(&self) -> Vec<(usize, &'a str)> {
        let is_measured = |test: usize| {
            (0..self.field.teams.len()).any(|team| self.outcomes(team)[test].measured.is_some())
        };
        let is_wanted = |test: usize| {
            self.yardsticks
                .baseline
                .as_ref()
                .map_or_else(|| is_measured(test), |all| all[test].measured.is_some())
        };
        let names =
            self.field.assignment.tasks[self.group.tasks.clone()].iter().map(|task| &*task.name);
        names.enumerate().filter(|&(test, _)| is_wanted(test)).collect()
    }

    /// The baseline and the mark, with their names.
    pub fn references(&self) -> impl Iterator<Item = (&'static str, &'a [Outcome])> {
        let Yardsticks { baseline, mark, .. } = self.yardsticks;
        [("baseline", baseline), (THE_MARK, mark)]
            .into_iter()
            .filter_map(|(name, all)| Some((name, all.as_deref()?)))
    }

    fn rank(&self) -> Vec<(usize, Option<usize>)> {
        let figures: Vec<Option<f64>> =
            (0..self.field.teams.len()).map(|team| self.figure(self.outcomes(team))).collect();
        let rank = |own: f64| 1 + figures.iter().flatten().filter(|other| **other < own).count();
        let mut ranking: Vec<_> =
            figures.iter().map(|figure| figure.map(rank)).enumerate().collect();
        ranking.sort_by_key(|&(_, rank)| rank.unwrap_or(usize::MAX));
        ranking
    }

    pub fn why_no_figure(&self, outcomes: &[Outcome]) -> String {
        match outcomes.iter().find(|outcome| outcome.spoils_a_figure()) {
            Some(Outcome { name, measured: Some(Err(why)), .. }) => {
                format!("`{name}` could not be measured: {why}")
            }
            Some(outcome) => format!("`{}` did not pass", outcome.name),
            None if self.yardsticks.baseline.iter().flatten().any(Outcome::spoils_a_figure) => {
                "the baseline was not finished".to_owned()
            }
            None => "the tests to measure were skipped".to_owned(),
        }
    }

    pub fn award(&self, team: usize) -> Award {
        let (outcomes, scale) = (self.outcomes(team), self.settings.scale.as_deref());
        let figure = self.figure(outcomes);
        let mut text = match figure {
            Some(figure) => {
                let (size, unit) =
                    (with_commas(total_size(outcomes)), self.settings.unit.size_description());
                format!(
                    "Your figure is {}, which is {}.\nThe code has {size} {unit}.",
                    self.shown(figure),
                    self.meaning()
                )
            }
            None if self.field.results[team].build.is_some() => {
                "You have no rank, as the submission was not built.".to_owned()
            }
            None => format!("You have no rank, as {}.", self.why_no_figure(outcomes)),
        };
        let ranks: Vec<_> =
            self.ranking.iter().copied().filter_map(|(team, rank)| Some((team, rank?))).collect();
        if let (Some((_, rank)), Some(pseudonym)) =
            (ranks.iter().find(|one| one.0 == team), &self.field.teams[team].pseudonym)
        {
            text += &format!(
                "\nYour rank is {rank} of {}. On the leaderboard, you are {pseudonym}.",
                ranks.len()
            );
        }
        if let Some(mark) = self.yardsticks.mark.as_ref().and_then(|mark| self.figure(mark)) {
            text += &format!("\nThe mark to beat is {}, by {THE_MARK}.", self.shown(mark));
        }
        Award {
            group: self.group.name.clone(),
            name: "measurement",
            text,
            points: scale.zip(figure).map_or(0.0, |(scale, ratio)| points_on(scale, ratio)),
            most: if scale.is_some() { self.group.points } else { 0.0 },
            is_always_shown: figure.is_some(),
        }
    }

    pub fn gradescope_entry(&self, team: usize) -> Option<(String, f64)> {
        let figure = self.plain(self.figure(self.outcomes(team))?).parse().ok()?;
        Some((format!("{} ({})", self.group.name, self.heading()), figure))
    }

    pub fn warning(&self) -> Option<String> {
        let name = &self.group.name;
        let is_unlucky = |&team: &usize| {
            let outcomes = self.outcomes(team);
            self.figure(outcomes).is_none()
                && !outcomes.iter().any(|outcome| outcome.status.is_failure())
        };
        let described = |team: usize| {
            format!(
                "`{}` ({})",
                self.field.teams[team].name(),
                self.why_no_figure(self.outcomes(team))
            )
        };
        let unlucky: Vec<String> =
            (0..self.field.teams.len()).filter(is_unlucky).map(described).collect();
        (!unlucky.is_empty()).then(|| {
            format!(
                "in `{name}`, no test failed and yet there is no rank for {}",
                listed(&unlucky, "or")
            )
        })
    }
}
