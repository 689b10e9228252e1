//! Runs somebody else's compiler, which is given as a command such as `./main {src} -o {exe}`.
//! The placeholders in the command say what the compiler reads and what it writes.

use std::path::{Path, PathBuf};
use std::{fs, io};

use regex_lite::Regex;

use super::linker::Linker;
use super::order::{Artifact, Compiled, Order, Purpose};
use super::outcome::{Setback, Verdict};
use super::text::section;
use crate::compiler::options::Flavor;
use crate::host::driver::Input;
use crate::host::files::{Context, Scratch, failure};
use crate::host::process::{self, Capture, Ending, Finished};
use crate::host::template::Template;

/// What the compiler is given.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reads {
    Source,
    /// oatc's LLVMlite for the program. Such a compiler is a back end.
    Lite,
}

/// What the compiler makes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Makes {
    Executable,
    Ir,
    Assembly,
}

impl Reads {
    const ALL: [Self; 2] = [Self::Source, Self::Lite];

    fn placeholder(self) -> &'static str {
        match self {
            Self::Source => "{src}",
            Self::Lite => "{lite}",
        }
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Source => "oat",
            Self::Lite => "ll",
        }
    }
}

impl Makes {
    const ALL: [Self; 3] = [Self::Executable, Self::Ir, Self::Assembly];

    fn placeholder(self) -> &'static str {
        match self {
            Self::Executable => "{exe}",
            Self::Ir => "{ll}",
            Self::Assembly => "{asm}",
        }
    }

    fn file_name(self) -> &'static str {
        match self {
            Self::Executable => "program",
            Self::Ir => "output.ll",
            Self::Assembly => "output.s",
        }
    }
}

#[derive(Clone)]
pub struct Other {
    template: Template,
    reads: Reads,
    makes: Makes,
    reject_pattern: Option<Regex>,
    /// The value of `{dir}`. Relative paths in the command start here too.
    pub home: PathBuf,
    /// The value of `{assignment}`, when grading.
    pub assignment: Option<PathBuf>,
}

impl Other {
    pub fn new(line: &str, reject_pattern: Option<&str>, home: PathBuf) -> io::Result<Self> {
        let template = Template::parse(line)?;
        let reads: Vec<Reads> =
            Reads::ALL.into_iter().filter(|one| template.mentions(one.placeholder())).collect();
        let makes: Vec<Makes> =
            Makes::ALL.into_iter().filter(|one| template.mentions(one.placeholder())).collect();
        let (&[reads], &[makes]) = (&reads[..], &makes[..]) else {
            return failure(
                "the compiler's command needs one of {src} and {lite}, and one of {exe}, {ll} and {asm}",
            );
        };
        let reject_pattern = reject_pattern.map(Regex::new).transpose();
        let reject_pattern = reject_pattern
            .or_else(|error| failure(format!("the reject pattern is not valid: {error}")))?;
        Ok(Self { template, reads, makes, reject_pattern, home, assignment: None })
    }

    pub fn needs_linker(&self) -> bool {
        self.makes != Makes::Executable
    }

    pub fn check_installed(&self) -> io::Result<()> {
        let program = self.template.program();
        match which::which_in(program, std::env::var_os("PATH"), &self.home) {
            Err(_) if !program.contains('{') => {
                failure(format!("cannot find the compiler `{program}`"))
            }
            _ => Ok(()),
        }
    }

    /// The text that the compiler is given, unless the test does not apply to it.
    fn input_for(&self, order: &Order) -> Verdict<Vec<u8>> {
        if order.purpose == Purpose::Accept
            && self.makes == Makes::Executable
            && !order.analysis().can_start()
        {
            return Err(Setback::skipped(
                "it has no `program`, so no executable can be made of it",
            ));
        }
        match self.reads {
            Reads::Source => Ok(order.program.to_vec()),
            Reads::Lite if order.purpose == Purpose::Reject => {
                Err(Setback::skipped("a back end gets no rejected program"))
            }
            Reads::Lite => order
                .plain_ir(Flavor::Lite)?
                .ok_or(Setback::error("oatc rejects it, so there is no LLVMlite to give")),
        }
    }

    pub(super) fn compile(&self, order: &Order, linker: &Linker) -> Verdict<Compiled> {
        let text = self.input_for(order)?;
        let scratch = Scratch::new()?;
        let output = scratch.join(self.makes.file_name());
        let finished = self.run(order, &text, &output, &scratch)?;

        let said = section("the compiler wrote", &finished.stdout);
        match finished.ending {
            Ending::Exit(0) if output.is_file() => {}
            Ending::Exit(0) => {
                return Err(Setback::failed(
                    "the compiler succeeded, but wrote no output file",
                    said,
                ));
            }
            Ending::Exit(_) => return self.rejection(&finished.stdout, said),
            Ending::Deadline => return Err(Setback::past_deadline()),
            stopped => return Err(Setback::failed(format!("the compiler {stopped}"), said)),
        }
        let ir = (self.makes == Makes::Ir).then(|| output.clone());
        // At -O0 a student's IR means what it says, even where LLVM calls it undefined.
        let executable = if self.needs_linker() && order.purpose == Purpose::Run {
            linker.link(Input::Translated(&output), 0, order, &scratch)?
        } else {
            output
        };
        Ok(Compiled::Accepted(Artifact {
            words: vec![executable.into()],
            ir,
            scratch: Some(scratch),
        }))
    }

    /// Writes `text` to a file in `scratch`, and runs the command on it.
    fn run(
        &self,
        order: &Order,
        text: &[u8],
        output: &Path,
        scratch: &Scratch,
    ) -> Verdict<Finished> {
        // The input has a folder of its own, so its name can never be the output's.
        let folder = scratch.join("in");
        let name = Path::new(order.source.name()).with_extension(self.reads.extension());
        let input = folder.join(name.file_name().unwrap_or_default());
        fs::create_dir(&folder).and_then(|()| fs::write(&input, text)).cannot("write", &input)?;

        let mut values = vec![
            (self.reads.placeholder(), input.as_os_str()),
            (self.makes.placeholder(), output.as_os_str()),
            ("{std}", order.edition().spelling().as_ref()),
            ("{bool-ops}", order.bool_ops.spelling().as_ref()),
            ("{dir}", self.home.as_os_str()),
        ];
        if let Some(directory) = &self.assignment {
            values.push(("{assignment}", directory.as_os_str()));
        }
        let mut command = self.template.command(&values, Some(&self.home));
        command.current_dir(&folder).env("TMPDIR", scratch.path());
        process::run(command, order.limits, Capture::Merged)
            .map_err(|error| Setback::cannot(&format!("run `{}`", self.template.program()), &error))
    }

    /// A failing exit status is a rejection, unless the message lacks the pattern that is asked for.
    fn rejection(&self, message: &[u8], said: String) -> Verdict<Compiled> {
        match &self.reject_pattern {
            Some(pattern) if !pattern.is_match(&String::from_utf8_lossy(message)) => {
                let summary =
                    format!("the compiler failed without a message that matches `{pattern}`");
                Err(Setback::failed(summary, said))
            }
            _ => Ok(Compiled::Rejected { error: None, said }),
        }
    }
}
