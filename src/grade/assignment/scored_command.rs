//! Scores a group that has a command in the place of tests, such as the course's own unit tests.

use std::io;

use regex_lite::Regex;

use crate::harness::outcome::{Outcome, Pass, Setback, Verdict};
use crate::harness::subject::external::pattern;
use crate::harness::text::{last_lines, section};
use crate::host::files::failure;
use crate::host::process::{Ending, Finished};
use crate::host::template::Template;

pub struct ScoredCommand {
    pub line: String,
    pub template: Template,
    /// Its two captures are the points earned, and the points possible.
    score_pattern: Option<Regex>,
}

impl ScoredCommand {
    pub fn new(line: &str, score_pattern: Option<&str>) -> io::Result<Self> {
        let score_pattern = score_pattern.map(|text| pattern(text, "score pattern")).transpose()?;
        // The whole match counts as a capture too.
        if score_pattern.as_ref().is_some_and(|pattern| pattern.captures_len() != 3) {
            return failure(
                r"the score pattern needs two captures, earned and possible, as in `(\d+)/(\d+)`",
            );
        }
        Ok(Self { line: line.to_owned(), template: Template::parse(line)?, score_pattern })
    }

    pub fn outcome(&self, name: &str, finished: &Finished, seconds: f64) -> Outcome {
        let outcome = match self.score(finished) {
            Ok((earned, possible, _)) if earned >= possible => {
                Outcome::new(name, Ok(Pass::AsWritten), seconds)
            }
            Ok((earned, possible, said)) => {
                let setback =
                    Setback::failed(format!("the command scored {earned} of {possible}"), said);
                Outcome {
                    credit: Some(earned / possible),
                    ..Outcome::new(name, Err(setback), seconds)
                }
            }
            Err(setback) => Outcome::new(name, Err(setback), seconds),
        };
        Outcome { is_doubtful: outcome.status.is_failure() && finished.is_doubtful(), ..outcome }
    }

    /// Gives the points earned, the points possible, and what the pattern matched. The rest of the
    /// output is not shown, as it may be about a hidden group.
    fn score(&self, finished: &Finished) -> Verdict<(f64, f64, String)> {
        let failed =
            |summary| Setback::failed(summary, last_lines("the command wrote", &finished.stdout));
        let pattern = match (finished.ending, &self.score_pattern) {
            (Ending::Exit(0), None) => return Ok((1.0, 1.0, String::new())),
            (Ending::Exit(_), Some(pattern)) => pattern,
            _ => {
                let said = last_lines("the command wrote", &finished.stdout);
                return Err(Setback::ended("the command", finished, said));
            }
        };
        // A summary comes last, after anything that the student's code has printed.
        let output = String::from_utf8_lossy(&finished.stdout);
        let Some(found) = pattern.captures_iter(&output).last() else {
            return Err(failed(format!("the command wrote nothing that matches `{pattern}`")));
        };
        let number = |index| {
            let number: f64 = found.get(index)?.as_str().trim().parse().ok()?;
            (number.is_finite() && number >= 0.0).then_some(number)
        };
        match (number(1), number(2)) {
            (Some(earned), Some(possible)) if possible > 0.0 => {
                Ok((earned, possible, section("the command wrote", found[0].as_bytes())))
            }
            _ => Err(failed(format!("`{}` is not a score", &found[0]))),
        }
    }
}
