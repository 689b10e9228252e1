//! Runs a program again once it has passed, to measure it. Each such run must pass too, so that nothing is
//! gained by a program that notices it and stops early.

use super::Judge;
use super::execute::Launch;
use crate::compiler::ir::function::Function;
use crate::harness::measure::{Measured, Measurement, Unit};
use crate::harness::outcome::{Setback, Status, Verdict};
use crate::harness::subject::artifact::{Artifact, read_output};
use crate::harness::subject::assembly;
use crate::host::elf::Elf;
use crate::host::limits::Limits;
use crate::host::process::{self, Ending, Finished};

const TIMED_RUNS: usize = 5;
/// Counting is so much slower than running, at worst.
const SLOWNESS: u32 = 200;
/// valgrind needs so much memory of its own.
const VALGRIND_BYTES: u64 = 512 << 20;

impl Judge<'_> {
    /// Adds this run to the test's measurement. A program that cannot be measured has still passed.
    pub(super) fn measure(
        &self,
        unit: Unit,
        launch: Launch,
        compare: impl Fn(&Finished) -> Verdict,
    ) -> Verdict {
        let check = |finished: &Finished| match finished.ending {
            Ending::Exit(_) => compare(finished),
            _ => Err(Setback::ended("the program", finished, String::new())),
        };
        let amount = match unit {
            Unit::IrInstructions => self.count_ir(launch, check),
            Unit::MachineInstructions => self.count_machine_code(launch, check),
            Unit::Microseconds => self.least_time(launch, check),
        };
        let earlier = launch.measured.take().transpose();
        let measured: Measured = match amount {
            Ok(amount) => earlier.map(|earlier| Measurement {
                amount: amount.max(1).saturating_add(earlier.map_or(0, |one| one.amount)),
                size: earlier.map_or_else(|| self.size_of(launch.artifact, unit), |one| one.size),
            }),
            Err(trouble) if matches!(trouble.status(), Status::Error | Status::NotRun) => {
                return Err(trouble);
            }
            Err(setback) => Err(setback.summary),
        };
        launch.measured.replace(Some(measured));
        Ok(())
    }

    fn limits_for_counting(&self) -> Limits {
        let memory = self.limits.memory.map(|bytes| bytes.saturating_add(VALGRIND_BYTES));
        Limits { time: self.limits.time.map(|time| time * SLOWNESS), memory, ..self.limits }
    }

    fn count_ir(&self, launch: Launch, check: impl Fn(&Finished) -> Verdict) -> Verdict<u64> {
        let inspection = launch.artifact.inspection.as_deref();
        let Some(inspection) = inspection.filter(|one| one.can_be_interpreted()) else {
            return Err(Setback::failed("oatc's interpreter cannot run its IR", String::new()));
        };
        let limits = Limits { memory: None, ..self.limits_for_counting() };
        let run = inspection.interpret(launch.words(), limits, None, launch.capture);
        check(&run.finished).map(|()| run.instructions).map_err(|setback| {
            match run.fault {
                Some(fault) if setback.is_failed() => Setback::failed(fault.message, String::new()),
                _ => setback,
            }
            .after("in oatc's interpreter")
        })
    }

    fn count_machine_code(
        &self,
        launch: Launch,
        check: impl Fn(&Finished) -> Verdict,
    ) -> Verdict<u64> {
        let Launch { artifact, arguments, capture, .. } = launch;
        let counter = self.linker.counter(self.limits.user)?;
        let (finished, count) = counter.count(
            artifact,
            launch.name(),
            arguments,
            self.limits_for_counting(),
            capture,
        )?;
        check(&finished).map_err(|setback| setback.after("under valgrind"))?;
        count.ok_or(Setback::failed("valgrind gave no count", String::new()))
    }

    /// Nothing else may be running, as this goes by the time that all of oatc's children have taken.
    fn least_time(&self, launch: Launch, check: impl Fn(&Finished) -> Verdict) -> Verdict<u64> {
        let mut least = u64::MAX;
        for _ in 0..TIMED_RUNS {
            let (command, scratch) = launch.artifact.command(launch.name(), launch.arguments);
            let before = process::microseconds_of_children();
            let finished = process::run(command, scratch, self.limits, launch.capture);
            least = least.min(process::microseconds_of_children() - before);
            check(&finished.map_err(|error| Setback::cannot("run the program", &error))?)
                .map_err(|setback| setback.after("when it was run again"))?;
        }
        Ok(least)
    }

    /// In an executable that oatc has linked, the labels of the assembly tell its code from the runtime's.
    fn size_of(&self, artifact: &Artifact, unit: Unit) -> u64 {
        if let (Unit::IrInstructions, Some(inspection)) = (unit, &artifact.inspection) {
            return inspection
                .reading
                .module
                .functions
                .iter()
                .map(Function::instruction_count)
                .sum::<usize>() as u64;
        }
        let Some(program) = artifact.words.first() else { return 0 };
        let bytes = read_output(program.as_ref(), self.limits.user).unwrap_or_default();
        let of_code =
            |elf: Elf| elf.distance_between(assembly::LINE_LABEL).unwrap_or(elf.code_size());
        Elf::new(&bytes).map_or(bytes.len(), of_code) as u64
    }
}
