//! Knows how to call the driver that the courses hand out, for `--course` and for `--from-list`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use walkdir::WalkDir;

use super::command::CompilerCommand;
use super::entry_point::TRIVIAL_PROGRAM;
use super::request::{Building, Purpose, Request};
use crate::base::source::Source;
use crate::compiler::analysis;
use crate::compiler::options::Edition;
use crate::harness::outcome::{Setback, Verdict};
use crate::host::files::{Context, Scratch, failure, shown};
use crate::host::limits::ChosenLimits;
use crate::host::process::{self, Capture, Ending};
use crate::tools::test_file::Language;

/// The course's compiler lets this exception end it, and OCaml then prints its name.
pub const REJECT_PATTERN: &str = "TypeError";
/// Where the courses' Makefiles put the driver.
pub const DRIVERS: [&str; 7] = [
    "main.native",
    "oatc",
    "main.byte",
    "main.exe",
    "bin/main.exe",
    "_build/default/bin/main.exe",
    "_build/main.native",
];
/// What the last homework asks of a back end.
const BEST_FLAGS: [&str; 5] = ["-O1", "--liveness", "dataflow", "--regalloc", "better"];

/// The course's driver chooses the name of its assembly, so this moves it to where it is wanted.
pub fn assembly_command(driver: &str, flags: &[String], input: &str) -> String {
    let flags = shell_words::join(flags.iter().map(String::as_str).chain(["-S"]));
    format!(r#"sh -c '"$@" && mv output/*.s "$0"' {{asm}} {driver} {flags} {input}"#)
}

/// The driver fails if clang refuses its IR, or is not there. oatc wants the IR all the same.
pub fn ir_command(driver: &str, flags: &[String]) -> String {
    let flags = shell_words::join(flags.iter().map(String::as_str).chain(["--clang", "-S"]));
    let script = r#""$@"; status=$?; mv output/*.ll "$0" 2>/dev/null || exit $status"#;
    format!("sh -c '{script}' {{ll}} {driver} {flags} {{src}}")
}

/// The assembly is what is judged, and the IR is there to explain a failure.
fn both_command(driver: &str, flags: &[String]) -> String {
    let script = concat!(
        r#"ll=$1; shift; "$@"; status=$?; mv output/*.ll "$ll" 2>/dev/null; "#,
        r#"[ $status = 0 ] || exit $status; mv output/*.s "$0""#
    );
    format!("sh -c '{script}' {{asm}} {{ll}} {driver} {} -S {{src}}", shell_words::join(flags))
}

/// The course's driver has no flag that stops it after the type checker. So this lets it go on, and
/// takes a failure as an acceptance if OCaml's backtrace shows that it came from a later stage.
pub fn check_command(driver: &str) -> String {
    let script = concat!(
        r#"said=$(OCAMLRUNPARAM=b "$0" -S "$1" 2>&1) && exit; status=$?; echo "$said"; "#,
        r#"echo "$said" | grep -Eq "(front|back)end[.]ml" || exit $status"#
    );
    format!("sh -c '{script}' {driver} {{src}}")
}

/// A course's compiler that has been built.
#[derive(Clone)]
pub struct Course {
    pub driver: PathBuf,
    pub homework: Homework,
    /// Some handouts leave out the back end of an earlier homework, and have clang do its work.
    needs_clang: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Homework {
    BackEnd,
    FrontEnd,
    TypeChecker,
    Optimiser,
}

impl Course {
    pub fn find(folder: &Path) -> io::Result<Self> {
        fs::read_dir(folder).cannot("read the folder", folder)?;
        let is_driver = |path: &PathBuf| path.is_file() && which::which(path).is_ok();
        let whole = std::path::absolute(folder)?;
        let Some(driver) = DRIVERS.iter().map(|name| whole.join(name)).find(is_driver) else {
            return failure(format!(
                "`{}` has no `main.native`, `oatc` or `bin/main.exe`; run `make` there first",
                shown(folder)
            ));
        };
        let has = |name: &str| {
            WalkDir::new(folder)
                .max_depth(3)
                .into_iter()
                .flatten()
                .any(|one| one.file_name() == name)
        };
        let (is_compiled, said) = try_out(&driver, &["-S", "trivial.oat"])?;
        let homework = if said.contains("unsupported file type") {
            Homework::BackEnd
        } else if try_out(&driver, &["--help"])?.1.contains("--regalloc") {
            Homework::Optimiser
        } else if has("frontend.ml") && !has("typechecker.ml") {
            Homework::FrontEnd
        } else {
            Homework::TypeChecker
        };
        Ok(Self { driver, homework, needs_clang: !is_compiled && homework != Homework::Optimiser })
    }

    /// The edition of a test that does not choose, if the homework decides that.
    pub fn edition(&self) -> Option<Edition> {
        (self.homework == Homework::FrontEnd).then_some(Edition::V1)
    }

    /// In the other homeworks, the course hands out the back end.
    pub fn has_own_back_end(&self) -> bool {
        matches!(self.homework, Homework::BackEnd | Homework::Optimiser)
    }

    pub fn description(&self) -> String {
        let what = match self.homework {
            Homework::BackEnd => "a back end".to_owned(),
            Homework::FrontEnd => "a front end for Oat v1".to_owned(),
            Homework::TypeChecker => "a type checker and a front end".to_owned(),
            Homework::Optimiser => {
                format!(
                    "a whole compiler, with `{}` unless a list says otherwise",
                    BEST_FLAGS.join(" ")
                )
            }
        };
        format!("`{}` was tested as {what}", shown(&self.driver))
    }

    pub(super) fn command_for(&self, request: &Request) -> Verdict<CompilerCommand> {
        let driver = process::quote([&self.driver]);
        let is_optimiser = self.homework == Homework::Optimiser;
        let own_flags = BEST_FLAGS.iter().filter(|_| is_optimiser).map(|&flag| flag.to_owned());
        let usual = Building { uses_back_end: !self.needs_clang, flags: own_flags.collect() };
        let Building { uses_back_end, flags } = request.building.unwrap_or(&usual);
        let only_checks =
            request.purpose != Purpose::Run && !request.wants_ir && !request.wants_assembly;
        let line = match self.homework {
            _ if request.language == Language::Lite && request.is_interpreted => {
                return Err(Setback::skipped(
                    "it tests a back end, whose work cannot be interpreted",
                ));
            }
            _ if request.language == Language::Lite => assembly_command(&driver, flags, "{lite}"),
            Homework::BackEnd => assembly_command(&driver, flags, "{lite}"),
            Homework::FrontEnd if request.purpose == Purpose::Reject => {
                return Err(Setback::skipped("this homework has no type checker"));
            }
            Homework::FrontEnd if request.building.is_none() && is_only_v2(request.source) => {
                return Err(Setback::skipped(
                    "it is Oat v2; for this homework, generate tests with `--std=v1`",
                ));
            }
            Homework::TypeChecker | Homework::Optimiser if only_checks => {
                return Ok(CompilerCommand::checking(&check_command(&driver))?);
            }
            _ if request.is_interpreted => ir_command(&driver, flags),
            _ if *uses_back_end => both_command(&driver, flags),
            _ => both_command(&driver, &[&flags[..], &["--clang".to_owned()]].concat()),
        };
        Ok(CompilerCommand::compiling(&line)?)
    }
}

fn is_only_v2(source: &Source) -> bool {
    let is_valid = |edition| analysis::check(source, edition).checked().is_some();
    !is_valid(Edition::V1) && is_valid(Edition::V2)
}

/// Runs the `driver` in a folder that has a trivial program. Gives whether it succeeds, and what it writes.
fn try_out(driver: &Path, arguments: &[&str]) -> io::Result<(bool, String)> {
    let scratch = Scratch::new()?;
    let program = scratch.join("trivial.oat");
    fs::write(&program, TRIVIAL_PROGRAM).cannot("write", &program)?;
    let mut command = Command::new(driver);
    command.args(arguments).current_dir(scratch.path());
    let limits = ChosenLimits::default().for_test();
    let finished =
        process::run(command, &scratch, limits, Capture::Merged).cannot("run", driver)?;
    Ok((finished.ending == Ending::Exit(0), String::from_utf8_lossy(&finished.stdout).into_owned()))
}
