//! Sends a run's output to the page in batches, and ends a run that writes too much.

use std::cell::{Cell, RefCell};
use std::io::{self, Write};

use serde_json::{Value, json};

use super::Answer;
use super::boundary::{Channel, send};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;

/// A page that held more would be slow, and nobody would read it.
const MAX_MIB: usize = 4;

#[derive(Default)]
pub struct Console {
    /// What has not been sent yet, in order.
    waiting: RefCell<Vec<(Channel, Vec<u8>)>>,
    written: Cell<usize>,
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
        let Self(Console { waiting, written }, channel) = *self;
        let room = (MAX_MIB << 20) - written.get();
        if room == 0 {
            return Err(io::Error::other(format!(
                "the run was stopped after {MAX_MIB} MiB of output"
            )));
        }
        let bytes = &bytes[..bytes.len().min(room)];
        written.set(written.get() + bytes.len());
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
