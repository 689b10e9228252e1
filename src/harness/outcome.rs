//! Defines how a test can end: whether it passed, and if not, why.

use std::io;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::measure::Measured;
use super::text::{readable, readable_line};
use crate::host::files;
use crate::host::process::{Doubt, Ending, Finished};

const REMARK: &str = "remark: ";

/// How one test went. Its text has no control characters. Grading saves this on disk, so a new
/// field needs a default.
#[derive(Clone, Serialize, Deserialize)]
pub struct Outcome {
    pub name: String,
    pub status: Status,
    /// One line that says what went wrong. For a pass, it may be a remark, or say that it was blessed.
    pub summary: String,
    /// A diff, or what a command wrote.
    pub details: String,
    pub seconds: f64,
    /// The part of its points that it earns, if it can earn some and not all. This is from 0 to 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub credit: Option<f64>,
    /// The points possible, as a command with a `score-pattern` gave them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub out_of: Option<f64>,
    /// Why an instructor should look at this outcome before it counts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub suspicion: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause>,
    /// It is there if the test has passed, and its program was to be measured.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub measured: Option<Measured>,
    /// Two failures or remarks that most likely have one cause have the same text here.
    #[serde(skip)]
    pub signature: Option<String>,
    /// Two failures of one kind have the same text here, whatever their details.
    #[serde(skip)]
    pub kind: String,
    /// Whether the details start with a diff, which a terminal may show in colour.
    #[serde(skip)]
    pub has_diff: bool,
    /// If a busy machine could be the cause, it may deserve another try.
    #[serde(skip)]
    pub doubt: Doubt,
}

/// Where in a compiler's IR or assembly a failure comes from.
#[derive(Clone, Serialize, Deserialize)]
pub struct Cause {
    pub kind: String,
    pub line: Option<u32>,
    /// The function that has that line.
    pub function: Option<String>,
}

/// Something that is wrong with what a compiler wrote, or that a test could not check.
#[derive(Default)]
pub struct Finding {
    pub summary: String,
    pub details: String,
    pub cause: Option<Cause>,
    pub signature: String,
    /// Whether the signature names the mistake itself, and not only the place where it shows.
    pub is_root: bool,
    /// Whether no right compiler's output has it.
    pub is_error: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Passed,
    Failed,
    /// It failed, as its `xfail` says.
    Xfailed,
    /// It does not apply to this compiler.
    Skipped,
    /// The run ended first. It counts as failed.
    NotRun,
    /// The test itself is at fault, or the machine is. It says nothing about the compiler.
    Error,
}

impl Status {
    pub fn is_failure(self) -> bool {
        matches!(self, Self::Failed | Self::NotRun | Self::Error)
    }

    /// Whether it counts towards a score.
    pub fn is_scored(self) -> bool {
        !matches!(self, Self::Xfailed | Self::Skipped)
    }
}

/// A step of a test either gives a `T`, or ends the test with a setback.
pub type Verdict<T = ()> = Result<T, Setback>;

/// How a test came to pass.
pub enum Pass {
    AsWritten,
    Remarked(Box<Finding>),
    /// It failed, and `--bless` rewrote it.
    Blessed {
        is_confirmed: bool,
    },
}

/// Why a test did not pass.
pub struct Setback {
    /// It is private, so that no setback can claim to be a pass.
    status: Status,
    pub summary: String,
    kind: String,
    details: String,
    /// It is boxed, because every step of a test returns a `Verdict`.
    known: Option<Box<(Option<Cause>, String)>>,
    has_diff: bool,
    doubt: Doubt,
}

impl Setback {
    fn new(status: Status, summary: impl Into<String>) -> Self {
        let summary = summary.into();
        Self {
            status,
            kind: summary.clone(),
            summary,
            details: String::new(),
            known: None,
            has_diff: false,
            doubt: Doubt::None,
        }
    }

    /// Names its kind, for a summary that differs between failures of one kind.
    pub fn of_kind(self, kind: &str) -> Self {
        Self { kind: kind.to_owned(), ..self }
    }

    /// Says that it has the same cause as any other failure with this `signature`.
    pub fn signed(self, signature: String) -> Self {
        let kind = format!("{}: {signature}", self.kind);
        Self { kind, known: Some(Box::new((None, signature))), ..self }
    }

    /// Puts its likely cause before all else that it says.
    pub fn led_by(self, finding: Finding) -> Self {
        let Finding { summary, details, cause, signature, is_root, .. } = finding;
        Self {
            summary: match self.summary.is_empty() {
                true => summary,
                false => format!("{summary}; {}", self.summary),
            },
            details: details + &self.details,
            kind: if is_root { signature.clone() } else { self.kind },
            known: Some(Box::new((cause, signature))),
            ..self
        }
    }

    /// Says what became of the failure, before the failure itself.
    pub fn after(self, words: &str) -> Self {
        Self { summary: format!("{words}: {}", self.summary), ..self }
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub fn failed(summary: impl Into<String>, details: String) -> Self {
        Self { details, ..Self::new(Status::Failed, summary) }
    }

    /// A failure that is shown as a `diff` between what was expected and what happened.
    pub fn differs(summary: impl Into<String>, diff: String) -> Self {
        Self { has_diff: true, ..Self::failed(summary, diff) }
    }

    /// A failure to `act` on what is being tested, such as to run it. The `error` says whose it is.
    pub fn cannot(act: &str, error: &io::Error) -> Self {
        let status = if files::is_the_machines(error) { Status::Error } else { Status::Failed };
        Self::new(status, format!("cannot {act}: {}", files::reason(error)))
    }

    /// The setback of a command that ended badly. `who` is such as "the compiler".
    pub fn ended(who: &str, finished: &Finished, details: String) -> Self {
        match finished.ending {
            Ending::Deadline => Self::past_deadline(),
            ending => Self::failed(format!("{who} {ending}"), details).with_doubt(finished.doubt()),
        }
    }

    /// Marks it as one that a busy machine could have caused.
    pub fn with_doubt(self, doubt: Doubt) -> Self {
        Self { doubt: self.doubt.max(doubt), ..self }
    }

    pub fn doubt(&self) -> Doubt {
        self.doubt
    }

    pub fn xfailed(reason: &str) -> Self {
        Self::new(Status::Xfailed, reason)
    }

    pub fn skipped(reason: &str) -> Self {
        Self::new(Status::Skipped, reason)
    }

    /// Makes it a skipped test, and keeps its details.
    pub fn excused(self, reason: &str) -> Self {
        Self { details: self.details, ..Self::skipped(reason) }
    }

    pub fn past_deadline() -> Self {
        Self::new(Status::NotRun, "not finished before the deadline")
    }

    /// The test itself is at fault, or the harness is.
    pub fn error(summary: impl Into<String>) -> Self {
        Self::new(Status::Error, summary)
    }

    /// Whether the compiler under test did something wrong.
    pub fn is_failed(&self) -> bool {
        self.status == Status::Failed
    }

    pub fn is_skipped(&self) -> bool {
        self.status == Status::Skipped
    }
}

/// Trouble with the harness's own files says nothing about the compiler.
impl From<io::Error> for Setback {
    fn from(error: io::Error) -> Self {
        let text = error.to_string();
        let (summary, details) = text.split_once('\n').unwrap_or((&text, ""));
        Self { details: details.to_owned(), ..Self::error(summary.to_owned()) }
    }
}

impl Outcome {
    pub fn new(name: &str, verdict: Verdict<Pass>, seconds: f64) -> Self {
        let mut outcome = match verdict {
            Ok(Pass::AsWritten) => Self::brief(name, Status::Passed, ""),
            Ok(Pass::Remarked(finding)) => Self {
                details: readable(finding.details.as_bytes()),
                signature: Some(finding.signature),
                ..Self::brief(name, Status::Passed, &format!("{REMARK}{}", finding.summary))
            },
            Ok(Pass::Blessed { is_confirmed: true }) => {
                Self::brief(name, Status::Passed, "blessed")
            }
            Ok(Pass::Blessed { is_confirmed: false }) => {
                Self::brief(name, Status::Passed, "blessed, but the interpreter cannot confirm it")
            }
            Err(Setback { status, summary, kind, details, known, has_diff, doubt }) => {
                let (cause, signature) = known.map(|known| *known).unzip();
                Self {
                    kind,
                    details: readable(details.as_bytes()),
                    cause: cause.flatten(),
                    signature,
                    has_diff,
                    doubt,
                    ..Self::brief(name, status, &summary)
                }
            }
        };
        outcome.seconds = seconds;
        outcome
    }

    /// Runs `work`, and notes how long it takes.
    pub fn timed(name: &str, work: impl FnOnce() -> Verdict<Pass>) -> Self {
        let start = Instant::now();
        let verdict = work();
        Self::new(name, verdict, start.elapsed().as_secs_f64())
    }

    /// An outcome that has no details and took no time.
    pub fn brief(name: &str, status: Status, summary: &str) -> Self {
        Self {
            name: name.to_owned(),
            status,
            summary: readable_line(summary.as_bytes()),
            details: String::new(),
            seconds: 0.0,
            credit: None,
            out_of: None,
            suspicion: None,
            cause: None,
            measured: None,
            signature: None,
            kind: String::new(),
            has_diff: false,
            doubt: Doubt::None,
        }
    }

    /// Notes what was `measured`, if the test has passed.
    pub fn with_measurement(mut self, measured: Option<Measured>) -> Self {
        let readable = |why: String| readable_line(why.as_bytes());
        self.measured =
            measured.filter(|_| self.status == Status::Passed).map(|one| one.map_err(readable));
        if let Some(Err(why)) = &self.measured {
            self.summary = format!("{REMARK}it could not be measured: {why}");
        }
        self
    }

    /// The part of its points that it earns, from 0 to 1.
    pub fn earned(&self) -> f64 {
        self.credit.unwrap_or(if self.status == Status::Passed { 1.0 } else { 0.0 })
    }

    pub fn has_remark(&self) -> bool {
        self.status == Status::Passed && self.summary.starts_with(REMARK)
    }

    /// The summary and the details.
    pub fn explanation(&self) -> String {
        format!("{}\n{}", self.summary, self.details).trim().to_owned()
    }
}
