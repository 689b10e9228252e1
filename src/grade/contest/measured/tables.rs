//! Writes `leaderboard.csv` and `measurements.csv`.

use std::io;

use super::leaderboard::Leaderboard;
use crate::harness::outcome::Outcome;
use crate::harness::report::csv::{self, as_text};

impl Leaderboard<'_> {
    /// It has a row for each person.
    pub fn ranks_as_csv(&self) -> io::Result<Vec<u8>> {
        let tests = self.tests();
        let headings = ["rank", "student", self.heading()]
            .into_iter()
            .chain(tests.iter().map(|&(_, name)| name));
        let mut rows = vec![headings.map(as_text).collect()];
        for &(team, rank) in &self.ranking {
            let outcomes = self.outcomes(team);
            let of_tests = tests.iter().map(|&(test, _)| self.figure_of_test(outcomes, test));
            let figures = [self.figure(outcomes)].into_iter().chain(of_tests);
            let cells: Vec<String> = figures
                .map(|figure| figure.map(|one| self.plain(one)).unwrap_or_default())
                .collect();
            let rank = rank.map(|rank| rank.to_string()).unwrap_or_default();
            let members = self.field.teams[team].members.iter();
            rows.extend(
                members.map(|member| [vec![rank.clone(), as_text(member)], cells.clone()].concat()),
            );
        }
        csv::write(rows)
    }

    /// It has a row for each compiler and test, with what was really counted.
    pub fn measurements_as_csv(&self) -> io::Result<Vec<u8>> {
        let unit = self.settings.unit;
        let mut rows =
            vec![Vec::from(["compiler", "test", unit.heading(), "size"].map(String::from))];
        let mut add = |name: &str, outcomes: &[Outcome]| {
            for (outcome, measurement) in
                outcomes.iter().filter_map(|one| Some((one, one.measurement()?)))
            {
                rows.push(vec![
                    as_text(name),
                    as_text(&outcome.name),
                    unit.plain(measurement.amount as f64),
                    measurement.size.to_string(),
                ]);
            }
        };
        self.references().for_each(|(name, outcomes)| add(name, outcomes));
        self.field
            .teams
            .iter()
            .enumerate()
            .for_each(|(at, team)| add(&team.name(), self.outcomes(at)));
        csv::write(rows)
    }
}
