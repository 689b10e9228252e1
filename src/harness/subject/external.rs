//! Runs somebody else's compiler on a test. It may have one `command` that compiles, and another
//! that only type-checks.

use std::fs;
use std::io::{self, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use regex_lite::Regex;

use super::artifact::{Artifact, Compiled};
use super::command::{CompilerCommand, Makes, Reads};
use super::entry_point;
use super::linker::{Code, Linker};
use super::request::{Purpose, Request};
use crate::base::source::Source;
use crate::compiler::lower::beyond_the_parser;
use crate::compiler::options::Flavor;
use crate::compiler::typing::entry;
use crate::harness::outcome::{Setback, Verdict};
use crate::harness::text::section;
use crate::host::files::{Context, Scratch, failure, shown};
use crate::host::process::{self, Capture, Ending, Finished};
use crate::host::template::{ASSIGNMENT, LINK, Template};
use crate::host::user::User;
use crate::tools::test_file::Language;

/// The most IR or assembly that oatc will hold in memory for one test.
const MAX_OUTPUT_MIB: u64 = 256;

#[derive(Clone)]
pub struct ExternalCompiler {
    compiler: Option<CompilerCommand>,
    checker: Option<CompilerCommand>,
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
            home,
            assignment: None,
        })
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

    pub(super) fn compile(&self, request: &Request, linker: &Linker) -> Verdict<Compiled> {
        let command = self.command_for(request)?;
        let text = input_for(command, request)?;
        let scratch = Scratch::new()?;
        let finished = self.run(command, request, &text, &scratch)?;

        let said = section("the compiler wrote", &finished.stdout);
        match finished.ending {
            Ending::Exit(0) => {}
            // Running out of disk or memory is no judgment of the program.
            Ending::Exit(_) if !finished.is_doubtful() => {
                self.check_rejection(request, &finished.stdout, &said)?;
                let ir = read_output(&scratch.join(Makes::Ir.file_name()), request.limits.user);
                return Ok(Compiled::Rejected { error: None, said, ir: ir.ok() });
            }
            _ => return Err(Setback::ended("the compiler", &finished, said)),
        }
        let Some(makes) = command.makes else { return Ok(Compiled::Accepted(Artifact::default())) };
        let output = scratch.join(makes.file_name());
        if !output.is_file() {
            return Err(Setback::failed("the compiler succeeded, but wrote no output file", said));
        }
        if makes == Makes::Executable {
            return Ok(Compiled::Accepted(Artifact::of_command(vec![output.into()], scratch)));
        }
        let text = read_output(&output, request.limits.user)
            .map_err(|error| Setback::cannot("read the compiler's output", &error))?;
        Ok(Compiled::Accepted(match (makes, request.purpose) {
            (Makes::Ir, _) => Artifact::of_ir(text),
            (_, Purpose::Run) => linker.link(Code::Assembly(&text), request)?,
            _ => Artifact::default(),
        }))
    }

    /// The checker judges a program that is not run, unless the compiler's IR is wanted of it.
    fn command_for(&self, request: &Request) -> Verdict<&CompilerCommand> {
        let makes_ir =
            self.compiler.as_ref().is_some_and(|command| command.makes == Some(Makes::Ir));
        let needs_compiler = request.purpose == Purpose::Run || request.has_golden && makes_ir;
        let checker = self.checker.as_ref().filter(|_| !needs_compiler);
        let command = checker.or(self.compiler.as_ref());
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
        values.extend(self.assignment.iter().map(|directory| (ASSIGNMENT, directory.as_os_str())));
        values.extend(request.linked.iter().map(|file| (LINK, file.as_os_str())));

        let mut process = command.template.command(&values, Some(&self.home));
        process.current_dir(&folder);
        process::run(process, scratch, request.limits, Capture::Merged).map_err(|error| {
            Setback::cannot(&format!("run `{}`", command.template.program()), &error)
        })
    }

    /// A failing exit status is a rejection, unless the message lacks the pattern that is asked for.
    fn check_rejection(&self, request: &Request, message: &[u8], said: &str) -> Verdict {
        match &self.reject_pattern {
            Some(pattern)
                if request.purpose == Purpose::Reject
                    && !pattern.is_match(&String::from_utf8_lossy(message)) =>
            {
                let summary =
                    format!("the compiler failed without a message that matches `{pattern}`");
                Err(Setback::failed(summary, said.to_owned()))
            }
            _ => Ok(()),
        }
    }
}

/// Reads what a compiler wrote. If another `user` ran it, the file must be that user's own: a link to
/// a test would otherwise have oatc read the answers for them.
fn read_output(path: &Path, user: Option<User>) -> io::Result<Vec<u8>> {
    // Opening a named pipe would wait for ever.
    let file = fs::File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
    let about = file.metadata()?;
    if !about.is_file() || user.is_some_and(|user| !user.owns(&about)) {
        return failure("it is not a file of the compiler's own");
    }
    if about.len() > MAX_OUTPUT_MIB << 20 {
        return failure(format!("it is larger than {MAX_OUTPUT_MIB} MiB"));
    }
    let mut text = Vec::new();
    file.take(about.len()).read_to_end(&mut text)?;
    Ok(text)
}

/// The text that the command is given, unless the test does not apply to it.
fn input_for(command: &CompilerCommand, request: &Request) -> Verdict<Vec<u8>> {
    let links_itself = command.makes == Some(Makes::Executable);
    let is_left_out = |file: &&PathBuf| {
        !command.template.mentions(LINK)
            && !command.template.names_file(file.file_name().unwrap_or_default())
    };
    if links_itself && let Some(file) = request.linked.iter().find(is_left_out) {
        let name = shown(Path::new(file.file_name().unwrap_or_default()));
        return Err(Setback::skipped(&format!(
            "it needs `{name}`, and the command has no {LINK} to take it"
        )));
    }
    match (request.language, command.reads) {
        (Language::Lite, Reads::Source) if command.makes == Some(Makes::Ir) => Err(
            Setback::skipped("a compiler from {src} to {ll} is a front end, and this is not Oat"),
        ),
        (Language::Lite, _) => Ok(request.program.to_vec()),
        (Language::Oat, Reads::Source) => oat_input(command, request),
        (Language::Oat, Reads::Lite) if request.purpose == Purpose::Reject => {
            Err(Setback::skipped("a back end gets no rejected program"))
        }
        (Language::Oat, Reads::Lite) => {
            let source = Source::new(request.source.name(), oat_input(command, request)?);
            lite_input(&Request { source: &source, analysis: Default::default(), ..*request })
        }
    }
}

fn oat_input(command: &CompilerCommand, request: &Request) -> Verdict<Vec<u8>> {
    let is_compared = request.has_golden && command.makes == Some(Makes::Ir);
    if request.purpose == Purpose::Run || is_compared {
        return Ok(request.program.to_vec());
    }
    if request.purpose == Purpose::Reject
        && !entry_point::declares_program(request.program)
        && request.analysis().checked().is_some_and(|checked| entry::is_attempted(checked.program))
    {
        return Err(Setback::skipped("it only lacks `program`, which is for a linker to find"));
    }
    Ok(entry_point::add_if_missing(request.program))
}

fn lite_input(request: &Request) -> Verdict<Vec<u8>> {
    if let Some(part) =
        request.analysis().checked().and_then(|checked| beyond_the_parser(checked.program))
    {
        return Err(Setback::skipped(&format!("the course's LLVMlite cannot express {part}")));
    }
    request
        .plain_ir(Flavor::Lite)?
        .ok_or(Setback::error("oatc rejects it, so there is no LLVMlite to give"))
}
