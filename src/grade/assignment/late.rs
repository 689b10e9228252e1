//! Says when work is due, and what it costs to be late.

use std::io;

use super::keys::{AssignmentKeys, Due, Penalty};
use crate::grade::moment::Moment;
use crate::host::files::failure;

pub struct LateRule {
    pub due: Moment,
    /// Each day that has begun costs so many points, and this share of the score.
    points: f64,
    share: f64,
}

impl LateRule {
    pub fn of(keys: &AssignmentKeys) -> io::Result<Option<Self>> {
        let due = match &keys.due {
            Some(Due::Bare(time)) => time.to_string(),
            Some(Due::Quoted(text)) => text.clone(),
            None if keys.late_penalty.is_some() => return failure("`late-penalty` needs `due`"),
            None => return Ok(None),
        };
        let Some(due) = Moment::deadline(&due) else {
            return failure("`due` must be a time such as 2026-11-25T23:59:59+01:00");
        };
        let (points, percent) = match &keys.late_penalty {
            None => (0.0, Some(0.0)),
            Some(Penalty::Points(points)) => (*points, Some(0.0)),
            Some(Penalty::Share(text)) => {
                (0.0, text.trim().strip_suffix('%').and_then(|number| number.trim().parse().ok()))
            }
        };
        match percent.filter(|percent| (0.0..=100.0).contains(percent)) {
            Some(percent) if points.is_finite() && points >= 0.0 => {
                Ok(Some(Self { due, points, share: percent / 100.0 }))
            }
            _ => failure(r#"`late-penalty` must be a number of points, or a share such as "10%""#),
        }
    }

    /// What so many `days` take from a `score`.
    pub fn cost(&self, days: u64, score: f64) -> f64 {
        (days as f64 * (self.points + self.share * score)).min(score)
    }
}
