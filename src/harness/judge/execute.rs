//! Runs a test's program: as a process, or in the interpreter of IR. After a native run of someone's
//! IR, the interpreter runs it again, to find what native code cannot tell. A run that fails is also
//! compared, step by step, with what it should have done.

use std::cell::RefCell;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::Instant;
use std::{fs, io};

use super::Judge;
use crate::harness::measure::Measured;
use crate::harness::outcome::{Setback, Verdict};
use crate::harness::subject::artifact::{Artifact, read_output};
use crate::harness::subject::assembly::NOTES_VARIABLE;
use crate::harness::subject::ir::{Inspection, Interpreted};
use crate::harness::subject::linker::Code;
use crate::harness::subject::request::{Purpose, Request};
use crate::harness::suite::file::File;
use crate::harness::text::section;
use crate::host::limits::Limits;
use crate::host::process::{self, Capture, Doubt, Ending, Finished};
use crate::tools::diverge::{self, Kind};
use crate::tools::interpret_ir::{FaultKind, Settings};

/// How many instructions a second look may take. It is no time, so every machine finds the same.
const FUEL_AFTER_A_PASS: u64 = 50_000_000;
const FUEL_AFTER_A_FAILURE: u64 = diverge::IR_INSTRUCTIONS;
const MEMORY_FOR_A_SECOND_LOOK: u64 = 512 << 20;

/// One run of a program.
#[derive(Clone, Copy)]
pub struct Launch<'a> {
    pub artifact: &'a Artifact,
    /// The test's file, which gives the program its name.
    pub file_name: &'a str,
    pub arguments: &'a [String],
    pub capture: Capture,
    pub measured: &'a RefCell<Option<Measured>>,
}

impl<'a> Launch<'a> {
    pub fn of(artifact: &'a Artifact, file: &'a File, arguments: &'a [String]) -> Self {
        let (file_name, measured) = (file.source.name(), &file.measured);
        Self { artifact, file_name, arguments, capture: Capture::Apart, measured }
    }

    pub fn name(&self) -> &OsStr {
        Path::new(self.file_name).file_stem().unwrap_or_default()
    }

    pub fn words(&self) -> Vec<Vec<u8>> {
        let arguments = self.arguments.iter().map(|argument| argument.as_bytes().to_vec());
        [self.name().as_bytes().to_vec()].into_iter().chain(arguments).collect()
    }

    /// The IR, if nothing has been linked that could run in its place.
    fn interpreted(&self) -> Option<&Inspection> {
        self.artifact.inspection.as_deref().filter(|_| self.artifact.words.is_empty())
    }
}

impl Judge<'_> {
    /// Reads the IR that a compiler gave, and links it unless it is to be interpreted.
    pub(super) fn make_ready(&self, artifact: &mut Artifact, request: &Request) -> Verdict {
        let Some(text) = &artifact.ir else { return Ok(()) };
        let is_linked = !artifact.words.is_empty();
        let inspection = artifact.inspection.insert(Box::new(Inspection::new(text, request)));
        let Inspection { source, reading, is_the_test, .. } = &**inspection;
        if is_linked || request.purpose != Purpose::Run && !is_the_test {
            return Ok(());
        }
        if self.interprets_ir && !reading.is_unread() {
            return match inspection.can_be_interpreted() {
                true => Ok(()),
                false if reading.has_meaning => {
                    Err(Setback::skipped("the interpreter cannot run the files that it links"))
                }
                false => Err(Setback::failed("the IR cannot be run", String::new())),
            };
        }
        if self.interprets_ir && !self.linker.has_toolchain() {
            return Err(Setback::skipped("oatc does not read all of its IR, and found no clang"));
        }
        // A test may have been written for the courses' parser. A compiler must write for clang.
        let mended = if *is_the_test { reading.text_for_clang(source) } else { None };
        match self.linker.link(Code::Ir(mended.as_ref().unwrap_or(text)), request) {
            Ok(linked) => (artifact.words, artifact.scratch) = (linked.words, linked.scratch),
            Err(refusal)
                if refusal.is_failed()
                    && *is_the_test
                    && reading.is_refused()
                    && inspection.can_be_interpreted() => {}
            Err(setback) => return Err(setback),
        }
        Ok(())
    }

    /// Runs the program, and has `compare` judge what it did.
    pub(super) fn check_run(
        &self,
        launch: Launch,
        request: &Request,
        compare: impl Fn(&Finished) -> Verdict,
    ) -> Verdict {
        let verdict = self.execute(launch).and_then(|finished| compare(&finished));
        if let (Ok(()), Some(unit)) = (&verdict, self.unit) {
            self.measure(unit, launch, compare)?;
        }
        let Some(inspection) = &launch.artifact.inspection else { return verdict };
        let mut fault = inspection.fault.borrow_mut();
        let failure = verdict.as_ref().err().filter(|setback| setback.is_failed());
        let mut divergence = inspection.divergence.borrow_mut();
        if failure.is_some() && inspection.can_be_interpreted() {
            let is_out_of_time = || self.limits.deadline.is_some_and(|time| Instant::now() > time);
            let settings = Settings {
                arguments: launch.words(),
                fuel: Some(FUEL_AFTER_A_FAILURE),
                memory_bytes: Some(MEMORY_FOR_A_SECOND_LOOK),
                is_out_of_time: Some(&is_out_of_time),
                ..Settings::default()
            };
            *divergence = inspection.diverge(request, &settings).map(Box::new);
        }
        let is_explained = divergence.as_ref().is_some_and(|one| one.kind != Kind::RuntimeError);
        let was_native = launch.interpreted().is_none();
        if fault.is_none() && was_native && !is_explained && inspection.can_be_interpreted() {
            let fuel = if failure.is_some() { FUEL_AFTER_A_FAILURE } else { FUEL_AFTER_A_PASS };
            let limits =
                Limits { time: None, memory: Some(MEMORY_FOR_A_SECOND_LOOK), ..self.limits };
            *fault = inspection.interpret(launch.words(), limits, Some(fuel), launch.capture).fault;
        }
        fault.take_if(|fault| match fault.kind {
            FaultKind::Bug => false,
            // A test may well expect these.
            FaultKind::Check | FaultKind::StackOverflow => failure.is_none(),
            // They show where an endless loop is.
            FaultKind::OutOfFuel | FaultKind::OutOfTime => {
                failure.is_none_or(|failure| failure.doubt() == Doubt::None)
            }
            FaultKind::OutOfMemory | FaultKind::Unsupported => true,
        });
        verdict
    }

    /// Runs the program. The test fails if a signal, a limit or a bug in its IR ends it.
    pub(super) fn execute(&self, launch: Launch) -> Verdict<Finished> {
        let finished = match launch.interpreted() {
            Some(inspection) => self.interpret(inspection, launch)?,
            None => self
                .run_natively(launch)
                .map_err(|error| Setback::cannot("run the program", &error))?,
        };
        if matches!(finished.ending, Ending::Exit(_)) {
            return Ok(finished);
        }
        let details = section("standard output", &finished.stdout)
            + &section("standard error", &finished.stderr);
        Err(Setback::ended("the program", &finished, details))
    }

    fn run_natively(&self, launch: Launch) -> io::Result<Finished> {
        let (mut command, scratch) = launch.artifact.command(launch.name(), launch.arguments);
        let Some(assembly) = launch.artifact.assembly.as_ref().filter(|one| one.is_watched) else {
            return process::run(command, scratch, self.limits, launch.capture);
        };
        let notes = scratch.join(".notes");
        command.env(NOTES_VARIABLE, &notes);
        let finished = process::run(command, scratch, self.limits, launch.capture);
        assembly.add_notes(&read_output(&notes, self.limits.user).unwrap_or_default());
        _ = fs::remove_file(notes);
        finished
    }

    fn interpret(&self, inspection: &Inspection, launch: Launch) -> Verdict<Finished> {
        let Interpreted { finished, fault, .. } =
            inspection.interpret(launch.words(), self.limits, None, launch.capture);
        let verdict = match &fault {
            Some(fault) if fault.kind == FaultKind::Bug => {
                Err(Setback::failed("the interpreter stopped the program", String::new()))
            }
            // A function that nothing defines may be one whose name the compiler got wrong.
            Some(fault) if fault.kind == FaultKind::Unsupported => {
                match inspection.reading.first_error().filter(|_| !inspection.is_the_test) {
                    Some(_) => Err(Setback::failed("the IR cannot be run", String::new())),
                    None => Err(Setback::skipped(&fault.message)),
                }
            }
            _ => Ok(finished),
        };
        inspection.fault.replace(fault);
        verdict
    }
}
