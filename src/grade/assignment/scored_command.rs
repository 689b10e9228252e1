//! Scores a group that has a command in the place of tests, such as the course's own unit tests.

use std::io;

use regex_lite::{Captures, Regex};

use crate::base::source::shorten;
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

/// A score in a command's output.
#[derive(Clone)]
struct Claim {
    earned: f64,
    possible: f64,
    text: String,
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
        let claims = self.claims(finished);
        let score = self.score(finished, &claims);
        let out_of = score.as_ref().ok().map(|claim| claim.possible);
        let mut outcome = match score {
            Ok(Claim { earned, possible, .. }) if earned >= possible => {
                Outcome::new(name, Ok(Pass::AsWritten), seconds)
            }
            Ok(Claim { earned, possible, text }) => {
                // The rest of the output is not shown, as it may be about a hidden group.
                let said = section("the command wrote", text.as_bytes());
                let summary = format!("the command scored {earned} of {possible}");
                let failure = Outcome::new(name, Err(Setback::failed(summary, said)), seconds);
                Outcome { credit: Some(earned / possible), ..failure }
            }
            Err(setback) => Outcome::new(name, Err(setback), seconds),
        };
        if outcome.status.is_failure() {
            outcome.doubt = finished.doubt();
        }
        Outcome { out_of, suspicion: self.suspicion(name, finished, &claims), ..outcome }
    }

    /// Each match of the pattern. One that has no numbers that make a score is an `Err`.
    fn claims(&self, finished: &Finished) -> Vec<Result<Claim, String>> {
        let output = String::from_utf8_lossy(&finished.stdout);
        let claim = |found: Captures| {
            let number = |index| {
                let number: f64 = found.get(index)?.as_str().trim().parse().ok()?;
                (number.is_finite() && number >= 0.0).then_some(number)
            };
            let text = found[0].to_owned();
            match (number(1), number(2)) {
                (Some(earned), Some(possible)) if possible > 0.0 => {
                    Ok(Claim { earned, possible, text })
                }
                _ => Err(text),
            }
        };
        self.score_pattern
            .iter()
            .flat_map(|pattern| pattern.captures_iter(&output))
            .map(claim)
            .collect()
    }

    /// A summary comes last, after anything that the student's code has printed.
    fn score(&self, finished: &Finished, claims: &[Result<Claim, String>]) -> Verdict<Claim> {
        let said = || last_lines("the command wrote", &finished.stdout);
        let summary = match (finished.ending, &self.score_pattern, claims.last()) {
            (Ending::Exit(0), None, _) => {
                return Ok(Claim { earned: 1.0, possible: 1.0, text: String::new() });
            }
            (Ending::Exit(_), _, Some(Ok(claim))) => return Ok(claim.clone()),
            (Ending::Exit(_), _, Some(Err(text))) => format!("`{text}` is not a score"),
            (Ending::Exit(_), Some(pattern), None) => {
                format!("the command wrote nothing that matches `{pattern}`")
            }
            _ => return Err(Setback::ended("the command", finished, said())),
        };
        Err(Setback::failed(summary, said()))
    }

    /// The student's code runs inside the command. So it can print a score of its own, or end the command
    /// before that has come to the tests of this `group`.
    fn suspicion(
        &self,
        group: &str,
        finished: &Finished,
        claims: &[Result<Claim, String>],
    ) -> Option<String> {
        let claims: Vec<&Claim> = claims.iter().flatten().collect();
        let ended = || format!("`{}` {}", shorten(&self.line, 40), finished.ending);
        let Ending::Exit(status) = finished.ending else {
            return (finished.ending != Ending::Deadline).then(ended);
        };
        self.score_pattern.as_ref()?;
        let Some(last) = claims.last() else { return Some(ended() + " without giving a score") };
        let score = |claim: &Claim| format!("{} of {}", claim.earned, claim.possible);
        if let Some(other) = claims.iter().find(|claim| score(claim) != score(last)) {
            let (first, last) = (score(other), score(last));
            return Some(format!(
                "the output gives `{group}` both {first} and {last}, and the last counts"
            ));
        }
        // Many harnesses end with status 1 if a test fails. A shell gives a higher one for a crash.
        let has_crashed = status > 125
            || status != 0 && last.earned >= last.possible
            || status != 0 && memchr::memmem::find(&finished.stdout, b"Fatal error").is_some();
        has_crashed.then(|| ended() + ", so the score that it printed may be false")
    }
}
