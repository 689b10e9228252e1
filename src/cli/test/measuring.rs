//! Implements `oatc test --measure`, which runs the same tests on several compilers, and on oatc itself.

use std::io;
use std::ops::ControlFlow;

use super::TestCommand;
use crate::cli::check::uses_color;
use crate::cli::{Exit, tell};
use crate::harness::judge::Judge;
use crate::harness::measure::{Measure, Unit};
use crate::harness::outcome::{Outcome, Status};
use crate::harness::report::ReportFormat;
use crate::harness::report::comparison::{Column, Comparison};
use crate::harness::report::progress::progress_bar;
use crate::harness::schedule;
use crate::harness::subject::Compiler;
use crate::harness::subject::external::ExternalCompiler;
use crate::harness::subject::linker::Linker;
use crate::harness::suite::{Suite, Test};
use crate::host::files::{self, failure};

impl TestCommand {
    pub(super) fn compare(&self, measure: Measure) -> io::Result<Exit> {
        let (others, deadline) = (self.tested.others()?, self.pace.deadline());
        let unit = self.unit(measure, &others)?;
        let Suite { tests: all, mut notes } = self.suite()?;
        let tests = self.select(&all)?;
        let output = self.output_apart_from(&tests)?;
        let linker = Linker::with(self.pace.cc.clone());
        if unit == Unit::MachineInstructions {
            linker.counter(None)?;
        }

        let progress = progress_bar(tests.len() * (others.len() + 1));
        let jobs = if unit == Unit::Microseconds { 1 } else { self.pace.jobs() };
        let outcomes_of = |compiler: &Compiler| {
            let mut judge = Judge {
                unit: Some(unit),
                heeds_xfail: false,
                ..self.tested.judge(compiler, &linker, &all)
            };
            judge.limits.deadline = deadline;
            let (run, mut outcomes) = (|test: &Test| judge.run(test), Vec::new());
            schedule::run_tests(&tests, jobs, run, run, |_, outcome| {
                progress.inc(1);
                outcomes.push(outcome);
                ControlFlow::Continue(())
            });
            outcomes
        };
        notes.extend(
            others.iter().filter_map(|(_, compiler)| Some(compiler.course()?.description())),
        );
        let columns = others
            .into_iter()
            .map(|(name, compiler)| Column { name, outcomes: outcomes_of(&compiler) })
            .collect();
        let mark = outcomes_of(&Compiler::External(Box::new(ExternalCompiler::the_mark(unit)?)));
        progress.finish_and_clear();
        let comparison = Comparison::new(unit, columns, mark, notes);

        let is_piped = files::is_standard(output);
        let is_csv = matches!(self.format, ReportFormat::Csv);
        let in_color = uses_color(self.color, &io::stdout());
        if is_csv {
            files::write(output, comparison.csv()?)?;
        } else {
            files::write(output, comparison.table(in_color && is_piped))?;
        }
        if !is_piped {
            files::write("-".as_ref(), comparison.table(in_color))?;
        } else if is_csv {
            tell(comparison.troubles(false));
        }
        Ok(if comparison.tested().any(|one| one.status == Status::Error) {
            Exit::TROUBLE
        } else if comparison.tested().any(Outcome::spoils_a_figure) {
            Exit::REJECTED
        } else {
            Exit::DONE
        })
    }

    fn unit(&self, measure: Measure, others: &[(String, Compiler)]) -> io::Result<Unit> {
        let makes_ir =
            |(_, one): &(_, Compiler)| matches!(one, Compiler::External(other) if other.makes_ir());
        let of_ir = others.iter().filter(|&one| makes_ir(one)).count();
        match measure {
            Measure::Time if self.tested.interpret => {
                failure("`--measure=time` runs native programs, so it cannot have `--interpret`")
            }
            Measure::Instructions if (1..others.len()).contains(&of_ir) => failure(
                "instructions of IR and of machine code cannot be compared; let all the commands write {ll}, or none",
            ),
            _ => Ok(measure.unit(of_ir > 0 || self.tested.interpret)),
        }
    }
}
