//! Sends a run's output to the page in batches, and ends a run that writes too much.

use std::cell::{Cell, RefCell};
use std::io::{self, Write};

use serde_json::{Value, json};

use super::boundary::{Channel, send};
use super::request::Answer;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;

/// A page that held more would be slow, and nobody would read it.
const MAX_MIB: usize = 4;
const MAX_LINES: usize = 200_000;

#[derive(Default)]
pub struct Console {
    /// What has not been sent yet, in order.
    waiting: RefCell<Vec<(Channel, Vec<u8>)>>,
    written: Cell<usize>,
    lines: Cell<usize>,
}

pub struct Stream<'a>(&'a Console, Channel);

impl Console {
    pub fn output(&self) -> Stream<'_> {
        Stream(self, Channel::Output)
    }

    pub fn errors(&self) -> Stream<'_> {
        Stream(self, Channel::Errors)
    }

    /// Writes a `report`, for which there is always room, and gives the answer for a run that failed.
    pub fn fail(&self, report: &str) -> Value {
        self.flush();
        send(Channel::Errors, report.as_bytes());
        json!({ "status": 1 })
    }

    /// Writes the `errors` that keep a program from starting.
    pub fn refuse<'a>(
        &self,
        source: &Source,
        errors: impl Iterator<Item = &'a Diagnostic>,
    ) -> Answer {
        self.fail(&Vec::from_iter(errors.map(|error| error.render(source))).join("\n"));
        Ok(json!({ "status": null }))
    }

    pub fn flush(&self) {
        self.waiting.take().iter().for_each(|(channel, bytes)| send(*channel, bytes));
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.flush();
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Self(Console { waiting, written, lines }, channel) = *self;
        let stopped =
            |limit| io::Error::other(format!("the run was stopped after {limit} of output"));
        if written.get() == MAX_MIB << 20 {
            return Err(stopped(format!("{MAX_MIB} MiB")));
        } else if lines.get() == MAX_LINES {
            return Err(stopped(format!("{MAX_LINES} lines")));
        }
        let mut bytes = &bytes[..bytes.len().min((MAX_MIB << 20) - written.get())];
        if let Some(last) = memchr::memchr_iter(b'\n', bytes).nth(MAX_LINES - lines.get() - 1) {
            bytes = &bytes[..=last];
        }
        written.set(written.get() + bytes.len());
        lines.set(lines.get() + memchr::memchr_iter(b'\n', bytes).count());
        let mut waiting = waiting.borrow_mut();
        match waiting.last_mut() {
            Some((last, earlier)) if *last == channel => earlier.extend(bytes),
            _ => waiting.push((channel, bytes.to_vec())),
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush();
        Ok(())
    }
}
