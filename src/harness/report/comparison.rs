//! Writes the report of `oatc test --measure`, which has a column for each compiler and one for oatc.

use std::io;

use unicode_width::UnicodeWidthStr;

use super::csv::{self, as_text};
use super::human::Style;
use crate::harness::measure::figure::{mean_amount, mean_ratio, total_size};
use crate::harness::measure::{Unit, with_commas};
use crate::harness::outcome::{Outcome, Status};

pub const THE_MARK: &str = "oatc -O2";
const SIZES: &str = "each size includes a runtime, but for that of an {asm}";

pub struct Column {
    pub name: String,
    pub outcomes: Vec<Outcome>,
}

pub struct Comparison {
    unit: Unit,
    /// The first is the baseline for the ratios, and the last is oatc's.
    columns: Vec<Column>,
    notes: Vec<String>,
}

impl Comparison {
    pub fn new(
        unit: Unit,
        mut columns: Vec<Column>,
        mark: Vec<Outcome>,
        mut notes: Vec<String>,
    ) -> Self {
        if unit != Unit::IrInstructions {
            notes.push(SIZES.to_owned());
        }
        columns.push(Column { name: THE_MARK.to_owned(), outcomes: mark });
        Self { unit, columns, notes }
    }

    /// The outcomes that decide the exit status. oatc's own do so only if there are no others.
    pub fn tested(&self) -> impl Iterator<Item = &Outcome> {
        self.columns[..(self.columns.len() - 1).max(1)].iter().flat_map(|column| &column.outcomes)
    }

    /// A command is too long for a heading, so each has a number.
    fn label(&self, position: usize) -> String {
        if position + 1 == self.columns.len() {
            THE_MARK.to_owned()
        } else {
            format!("#{}", position + 1)
        }
    }

    fn row(&self, heading: &str, cell: impl Fn(&[Outcome]) -> String) -> Vec<String> {
        [heading.to_owned()]
            .into_iter()
            .chain(self.columns.iter().map(|column| cell(&column.outcomes)))
            .collect()
    }

    fn tests(&self) -> impl Iterator<Item = (usize, &str)> {
        self.columns[0].outcomes.iter().map(|outcome| &*outcome.name).enumerate()
    }

    fn ratio(&self, outcomes: &[Outcome]) -> Option<f64> {
        mean_ratio(outcomes, &self.columns[0].outcomes)
    }

    /// What failed, or could not be measured.
    pub fn troubles(&self, in_color: bool) -> String {
        let mut text = String::new();
        for (position, column) in self.columns.iter().enumerate() {
            for outcome in column.outcomes.iter().filter(|outcome| outcome.spoils_a_figure()) {
                let name = format!("{} with {}", outcome.name, self.label(position));
                text += &Style { in_color, is_quiet: false }
                    .outcome(&Outcome { name, ..outcome.clone() });
            }
        }
        text
    }

    pub fn table(&self, in_color: bool) -> String {
        let Self { unit, columns, notes } = self;
        let or_dash = |cell: Option<String>| cell.unwrap_or("-".to_owned());
        let cell = |outcome: &Outcome| match outcome.measurement() {
            Some(measurement) => unit.shown(measurement.amount as f64),
            None if outcome.status.is_failure() => "failed".to_owned(),
            None if outcome.status == Status::Skipped => "skipped".to_owned(),
            None => "-".to_owned(),
        };
        let labels = (0..columns.len()).map(|position| self.label(position));
        let mut rows = vec![[unit.description().to_owned()].into_iter().chain(labels).collect()];
        rows.extend(self.tests().map(|(test, name)| self.row(name, |all| cell(&all[test]))));
        rows.push(
            self.row("geometric mean", |all| {
                or_dash(mean_amount(all).map(|mean| unit.shown(mean)))
            }),
        );
        if columns.len() > 1 {
            rows.push(self.row("ratio to #1", |all| {
                or_dash(self.ratio(all).map(|ratio| format!("{ratio:.4}")))
            }));
        }
        let size =
            |all: &[Outcome]| or_dash(mean_amount(all).map(|_| with_commas(total_size(all))));
        rows.push(self.row(&format!("size, in {}", unit.size_description()), size));

        let mut text = self.troubles(in_color);
        for (position, column) in columns[..columns.len() - 1].iter().enumerate() {
            text += &format!("{}: {}\n", self.label(position), column.name);
        }
        text.extend(notes.iter().map(|note| format!("note: {note}\n")));
        if text.is_empty() { aligned(&rows) } else { text + "\n" + &aligned(&rows) }
    }

    /// It has the amounts of all the compilers, and then their sizes.
    pub fn csv(&self) -> io::Result<Vec<u8>> {
        let names = self.columns.iter().map(|column| &column.name);
        let headings = names
            .clone()
            .map(|name| as_text(name))
            .chain(names.map(|name| format!("size: {name}")));
        let mut rows = vec![["test".to_owned()].into_iter().chain(headings).collect()];
        for (test, name) in self.tests() {
            let measured = |all: &[Outcome]| all[test].measurement();
            let amounts = self.row(&as_text(name), |all| {
                measured(all).map(|one| self.unit.plain(one.amount as f64)).unwrap_or_default()
            });
            let sizes = self
                .row("", |all| measured(all).map(|one| one.size.to_string()).unwrap_or_default());
            rows.push([&amounts, &sizes[1..]].concat());
        }
        let means = self.row("geometric mean", |all| {
            mean_amount(all).map(|mean| self.unit.plain(mean)).unwrap_or_default()
        });
        let ratios = self.row("ratio", |all| {
            self.ratio(all).map(|ratio| format!("{ratio:.6}")).unwrap_or_default()
        });
        rows.extend(
            [means, ratios].map(|row| [row, vec![String::new(); self.columns.len()]].concat()),
        );
        csv::write(rows)
    }
}

/// The first column is aligned on the left, and the others on the right.
fn aligned(rows: &[Vec<String>]) -> String {
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|at| rows.iter().map(|row| row[at].width()).max().unwrap_or(0))
        .collect();
    let mut text = String::new();
    for row in rows {
        text += &(row[0].clone() + &" ".repeat(widths[0] - row[0].width()));
        text.extend(
            row.iter().zip(&widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}")),
        );
        text += "\n";
    }
    text
}
