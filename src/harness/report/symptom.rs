//! Describes how a command fails on a program, so that `oatc reduce` can keep to that one failure.
//!
//! The exit status of `oatc test` does not tell a wrong answer from a program that does not link.
//! So when the command runs `oatc test`, that writes the kind of each failure to a log.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use regex_lite::Regex;

use crate::harness::outcome::Outcome;
use crate::host::files::{Context, Scratch};
use crate::host::limits::ChosenLimits;
use crate::host::pattern::pattern;
use crate::host::process::{self, Capture, Ending};
use crate::host::template::Template;

/// The environment variable that names the log.
const LOG_VARIABLE: &str = "OATC_FAILURE_LOG";

/// Two failures are the same if all of this is.
#[derive(PartialEq)]
pub struct Symptom {
    /// Any time limit is left out, as the first run's is longer.
    pub ending: Ending,
    /// Whether the output matches the user's pattern, if there is one.
    pub matches: bool,
    logged: Vec<u8>,
    exception: Option<String>,
}

/// Runs one command on one program after another.
pub struct Probe {
    template: Template,
    matching: Option<Regex>,
    /// An OCaml compiler exits with 2 at every stage, so the exception that ended it says which.
    /// For the commonest exception, `Failure`, it takes the message's first word too.
    exception: Regex,
    program: PathBuf,
    scratch: Scratch,
}

impl Probe {
    /// Each program is given to the command in a file called `name`.
    pub fn new(template: Template, name: &OsStr, matching: Option<Regex>) -> io::Result<Self> {
        let scratch = Scratch::new()?;
        let exception = pattern(r#"Fatal error: exception (Failure\("\w+|[\w.]+)"#);
        Ok(Self { template, matching, exception, program: scratch.join(name), scratch })
    }

    pub fn run(&self, text: &[u8], time: Duration) -> io::Result<Symptom> {
        let log = self.scratch.join(".failures");
        fs::write(&self.program, text).cannot("write", &self.program)?;
        fs::write(&log, "").cannot("write", &log)?;
        let mut command = self.template.command(&[("{src}", self.program.as_os_str())], None);
        command.env(LOG_VARIABLE, &log);
        let limits = ChosenLimits { time: Some(time), ..ChosenLimits::default() }.for_test();
        let finished = process::run(command, &Scratch::new()?, limits, Capture::Merged);
        let finished = finished.cannot("run", self.template.program().as_ref())?;

        let output = String::from_utf8_lossy(&finished.stdout);
        Ok(Symptom {
            ending: match finished.ending {
                Ending::TimeLimit(_) => Ending::TimeLimit(Duration::ZERO),
                ending => ending,
            },
            matches: self.matching.as_ref().is_none_or(|pattern| pattern.is_match(&output)),
            logged: fs::read(&log).cannot("read", &log)?,
            exception: self.exception.find(&output).map(|found| found.as_str().to_owned()),
        })
    }
}

/// Adds a line for the kind of each failure to the log, if `oatc reduce` has asked for one.
pub fn log_failures<'a>(outcomes: impl Iterator<Item = &'a Outcome>) -> io::Result<()> {
    let Some(path) = std::env::var_os(LOG_VARIABLE) else { return Ok(()) };
    let failures = outcomes.filter(|outcome| outcome.status.is_failure());
    let lines: String = failures.map(|outcome| format!("{}\n", outcome.kind)).collect();
    let log = File::options().append(true).open(&path);
    log.and_then(|mut log| log.write_all(lines.as_bytes())).cannot("write", Path::new(&path))
}
