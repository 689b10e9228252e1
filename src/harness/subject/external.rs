//! Runs somebody else's compiler on a test. It may have one `command` that compiles, and another
//! that only type-checks.

use std::borrow::Cow;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use regex_lite::Regex;

use super::artifact::{Artifact, Compiled, read_output};
use super::assembly::Assembly;
use super::command::{CompilerCommand, Makes, Reads};
use super::course::{self, Course, Homework};
use super::crash;
use super::input::input_for;
use super::linker::{Code, Linker};
use super::request::{Purpose, Request};
use crate::harness::measure::Unit;
use crate::harness::outcome::{Setback, Verdict};
use crate::harness::text::{generalised, section};
use crate::host::files::{Context, Scratch, failure};
use crate::host::process::{self, Capture, Doubt, Ending, Finished};
use crate::host::template::{ASSIGNMENT, LINK, Template};
use crate::tools::test_file::Language;

#[derive(Clone)]
pub struct ExternalCompiler {
    compiler: Option<CompilerCommand>,
    checker: Option<CompilerCommand>,
    /// If this is set, it chooses the command for each test.
    pub course: Option<Course>,
    reject_pattern: Option<Regex>,
    /// The value of `{dir}`. Relative paths in the command start here too.
    pub home: PathBuf,
    /// The value of `{assignment}`, when grading.
    pub assignment: Option<PathBuf>,
}

/// Makes a regular expression of what the user gave as `name`.
pub fn pattern(text: &str, name: &str) -> io::Result<Regex> {
    Regex::new(text).or_else(|error| failure(format!("the {name} is not valid: {error}")))
}

impl ExternalCompiler {
    pub fn new(
        compiler: Option<&str>,
        check: Option<&str>,
        reject_pattern: Option<&str>,
        home: PathBuf,
    ) -> io::Result<Self> {
        Ok(Self {
            compiler: compiler.map(CompilerCommand::compiling).transpose()?,
            checker: check.map(CompilerCommand::checking).transpose()?,
            reject_pattern: reject_pattern
                .map(|text| pattern(text, "reject pattern"))
                .transpose()?,
            course: None,
            home,
            assignment: None,
        })
    }

    pub fn of_course(course: Course, reject_pattern: Option<&str>) -> io::Result<Self> {
        let home = course.driver.parent().unwrap_or(&course.driver).to_owned();
        let pattern = reject_pattern.or(Some(course::REJECT_PATTERN));
        Ok(Self { course: Some(course), ..Self::new(None, None, pattern, home)? })
    }

    /// oatc itself at `-O2`, which is the mark to beat when programs are measured in this `unit`.
    pub fn the_mark(unit: Unit) -> io::Result<Self> {
        let oatc = process::quote([std::env::current_exe()?]);
        let output =
            if unit == Unit::IrInstructions { "--emit=ll -o {ll}" } else { "{link} -o {exe}" };
        let line = format!(
            "{oatc} build --quiet -O2 --std={{std}} --bool-ops={{bool-ops}} {{src}} {output}"
        );
        Self::new(Some(&line), None, None, std::env::temp_dir())
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        self.compiler.iter().chain(&self.checker).map(|command| &command.template)
    }

    pub fn needs_linker(&self) -> bool {
        self.compiler.as_ref().is_some_and(CompilerCommand::needs_linker)
    }

    /// Whether it is known to write something else than `{ll}`.
    pub fn makes_machine_code(&self) -> bool {
        self.compiler.as_ref().is_some_and(|command| command.makes != Some(Makes::Ir))
            || self.course.as_ref().is_some_and(|course| course.homework == Homework::BackEnd)
    }

    /// Whether all that it writes is `{ll}`.
    pub fn makes_ir(&self) -> bool {
        self.compiler.as_ref().is_some_and(|command| command.makes == Some(Makes::Ir))
    }

    /// Whether it is known to write only an executable, in which there is nothing to check.
    pub fn shows_nothing(&self) -> bool {
        let is_closed =
            |one: &CompilerCommand| one.makes == Some(Makes::Executable) && !one.writes_ir;
        self.compiler.as_ref().is_some_and(is_closed)
    }

    /// Whether any failure of the whole compiler would count as a rejection.
    pub fn takes_any_failure(&self) -> bool {
        let reads_oat =
            self.compiler.as_ref().is_some_and(|command| command.reads == Reads::Source);
        reads_oat && self.checker.is_none() && self.reject_pattern.is_none()
    }

    pub fn check_installed(&self) -> io::Result<()> {
        for program in self.templates().map(Template::program) {
            if !program.contains('{')
                && which::which_in(program, std::env::var_os("PATH"), &self.home).is_err()
            {
                return failure(format!("cannot find the compiler `{program}`"));
            }
        }
        Ok(())
    }

    pub fn check_applies(&self, request: &Request) -> Verdict {
        input_for(&*self.command_for(request)?, request).map(drop)
    }

    pub(super) fn compile(&self, request: &Request, linker: &Linker) -> Verdict<Compiled> {
        let command = self.command_for(request)?;
        let text = input_for(&command, request)?;
        let scratch = Scratch::new()?;
        let mut finished = self.run(&command, request, &text, &scratch)?;
        request.keeper.map_or(Ok(()), |keeper| keeper.gather(&scratch))?;

        finished.ending = crash::through_a_shell(finished.ending);
        let output = String::from_utf8_lossy(&finished.stdout);
        let said = section("the compiler wrote", &scratch.hide_in(&finished.stdout, &["in/"]));
        let ir = || read_output(&scratch.join(Makes::Ir.file_name()), request.limits.user).ok();
        match finished.ending {
            Ending::Exit(0) => {}
            // Running out of disk or memory is no judgment of the program.
            Ending::Exit(_) if finished.doubt() == Doubt::None => {
                self.check_rejection(request, &output, &said)?;
                let crash = crash::uncaught_exception(&output);
                return Ok(Compiled::Rejected { error: None, said, ir: ir(), crash });
            }
            Ending::Signal(signal) => {
                let signature = format!("signal {signal}: {}", generalised(&said));
                return Err(Setback::ended("the compiler", &finished, said).signed(signature));
            }
            _ => return Err(Setback::ended("the compiler", &finished, said)),
        }
        let Some(makes) = command.makes else { return Ok(Compiled::Accepted(Artifact::default())) };
        if !scratch.join(makes.file_name()).is_file() {
            let summary = "the compiler succeeded, but wrote no output file";
            return Err(Setback::failed(summary, said).signed(summary.to_owned()));
        }
        let beside = (command.writes_ir && makes != Makes::Ir).then(ir).flatten();
        let mut artifact = self.artifact(makes, scratch, request, linker)?;
        artifact.ir = artifact.ir.or(beside);
        Ok(Compiled::Accepted(artifact))
    }

    /// Takes what the compiler has made in `scratch`, and links it if it is assembly.
    fn artifact(
        &self,
        makes: Makes,
        scratch: Scratch,
        request: &Request,
        linker: &Linker,
    ) -> Verdict<Artifact> {
        let (output, is_run) = (scratch.join(makes.file_name()), request.purpose == Purpose::Run);
        if makes == Makes::Executable {
            if is_run && let Some(why) = crash::why_not_executable(&output) {
                let summary = format!("the compiler's output is no executable: {why}");
                return Err(Setback::failed(summary, String::new()).signed(why.to_owned()));
            }
            return Ok(Artifact::of_command(vec![output.into()], scratch));
        }
        let text = read_output(&output, request.limits.user)
            .map_err(|error| Setback::cannot("read the compiler's output", &error))?;
        if makes == Makes::Ir {
            return Ok(Artifact::of_ir(text));
        }
        let assembly =
            Assembly::new(&text, self.course.as_ref().is_none_or(Course::has_own_back_end));
        let linked = if is_run {
            linker.link(Code::Assembly(&assembly), request)?
        } else {
            Artifact::default()
        };
        Ok(Artifact { assembly: Some(Box::new(assembly)), ..linked })
    }

    /// The checker judges a program that is not run, unless the test looks at the compiler's output.
    fn command_for(&self, request: &Request) -> Verdict<Cow<'_, CompilerCommand>> {
        if let Some(course) = &self.course {
            return course.command_for(request).map(Cow::Owned);
        }
        let is_looked_at = self.compiler.as_ref().is_some_and(|command| {
            request.wants_ir && command.writes_ir
                || request.wants_assembly && command.makes == Some(Makes::Assembly)
        });
        let checker =
            self.checker.as_ref().filter(|_| request.purpose != Purpose::Run && !is_looked_at);
        let command = checker.or(self.compiler.as_ref()).map(Cow::Borrowed);
        command.ok_or(Setback::skipped("it has to be run, and there is only a command that checks"))
    }

    /// Writes `text` to a file in `scratch`, and runs the command on it.
    fn run(
        &self,
        command: &CompilerCommand,
        request: &Request,
        text: &[u8],
        scratch: &Scratch,
    ) -> Verdict<Finished> {
        // The input has a folder of its own, so its name can never be the output's.
        let folder = scratch.join("in");
        let is_oat = command.reads == Reads::Source && request.language == Language::Oat;
        let name =
            Path::new(request.source.name()).with_extension(if is_oat { "oat" } else { "ll" });
        let input = folder.join(name.file_name().unwrap_or_default());
        fs::create_dir(&folder).and_then(|()| fs::write(&input, text)).cannot("write", &input)?;

        let mut values = vec![
            (command.reads.placeholder(), input.as_os_str()),
            ("{std}", request.edition().spelling().as_ref()),
            ("{bool-ops}", request.bool_ops.spelling().as_ref()),
            ("{dir}", self.home.as_os_str()),
        ];
        let output =
            command.makes.map(|makes| (makes.placeholder(), scratch.join(makes.file_name())));
        values.extend(output.iter().map(|(placeholder, path)| (*placeholder, path.as_os_str())));
        let ir = scratch.join(Makes::Ir.file_name());
        values.push((Makes::Ir.placeholder(), ir.as_os_str()));
        values.extend(self.assignment.iter().map(|directory| (ASSIGNMENT, directory.as_os_str())));
        values.extend(request.linked.iter().map(|file| (LINK, file.as_os_str())));

        let mut process = command.template.command(&values, Some(&self.home));
        process.current_dir(&folder);
        process::run(process, scratch, request.limits, Capture::Merged).map_err(|error| {
            let setback = Setback::cannot(&format!("run `{}`", command.template.program()), &error);
            setback.signed(error.to_string())
        })
    }

    /// A failing exit status is a rejection, unless the message lacks the pattern that is asked for.
    fn check_rejection(&self, request: &Request, message: &str, said: &str) -> Verdict {
        match &self.reject_pattern {
            Some(pattern) if request.purpose == Purpose::Reject && !pattern.is_match(message) => {
                let summary =
                    format!("the compiler failed without a message that matches `{pattern}`");
                let setback = Setback::failed(summary, said.to_owned());
                Err(match crash::uncaught_exception(message) {
                    Some(exception) => setback.signed(generalised(&exception)),
                    None => setback,
                })
            }
            _ => Ok(()),
        }
    }
}
