//! The compiler under test: oatc, its interpreter, or any other. Each turns a program into
//! something to run, or rejects it.

use std::ffi::{OsStr, OsString};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::{fs, io};

use regex_lite::Regex;

use super::outcome::{Setback, Status};
use super::text::{self, section};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::compiler::analysis::{self, Checked};
use crate::compiler::options::{BoolOps, Edition, Flavor, Options};
use crate::compiler::typing::entry;
use crate::host::files::{self, Context, Scratch, failure};
use crate::host::process::{self, Capture, Ending, Limits};
use crate::host::template::Template;
use crate::host::toolchain::runtime::Runtime;
use crate::host::toolchain::{Job, Toolchain};

pub enum Compiler {
    Own { level: u8 },
    Interpreter,
    Other(Box<Other>),
}

/// Somebody else's compiler.
#[derive(Clone)]
pub struct Other {
    template: Template,
    /// `{src}` or `{lite}`.
    input: &'static str,
    /// `{exe}`, `{ll}` or `{asm}`, and the name of that file.
    output: (&'static str, &'static str),
    reject_pattern: Option<Regex>,
    /// What relative paths in the command are relative to, and `{dir}`.
    pub home: PathBuf,
    /// `{assignment}`, when grading.
    pub assignment: Option<PathBuf>,
}

/// The toolchain, found when a test first needs it.
#[derive(Default)]
pub struct Linker {
    pub cc: Option<PathBuf>,
    found: OnceLock<Result<Toolchain, String>>,
}

/// A program to compile, and how.
pub struct Order<'a> {
    pub source: &'a Source,
    /// Its text without the test comment.
    pub program: &'a [u8],
    pub edition: Edition,
    pub bool_ops: BoolOps,
    pub flavor: Flavor,
    pub purpose: Purpose,
    pub limits: Limits,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    Accept,
    Reject,
}

pub enum Compiled {
    /// With the first error, if the compiler is ours.
    Rejected {
        error: Option<Box<Diagnostic>>,
        said: String,
    },
    Accepted(Artifact),
}

#[derive(Default)]
pub struct Artifact {
    /// What runs it, if it is to be run.
    words: Vec<OsString>,
    /// The IR of a compiler that gives `{ll}`.
    pub ir: Option<PathBuf>,
    scratch: Option<Scratch>,
}

impl Artifact {
    pub fn command(&self, name: &OsStr, arguments: &[String]) -> Command {
        let mut words = self.words.iter();
        let mut command = Command::new(words.next().cloned().unwrap_or_default());
        command.arg0(name).args(words).args(arguments);
        command.current_dir(self.scratch.as_ref().map_or(Path::new("."), Scratch::path));
        command
    }
}

impl Other {
    pub fn new(line: &str, reject_pattern: Option<&str>, home: PathBuf) -> io::Result<Self> {
        let template = Template::parse(line)?;
        let inputs: Vec<_> =
            ["{src}", "{lite}"].into_iter().filter(|name| template.mentions(name)).collect();
        let outputs = [("{exe}", "program"), ("{ll}", "output.ll"), ("{asm}", "output.s")];
        let outputs: Vec<_> =
            outputs.into_iter().filter(|(name, _)| template.mentions(name)).collect();
        let (&[input], &[output]) = (&inputs[..], &outputs[..]) else {
            return failure(
                "the compiler's command needs one of {src} and {lite}, and one of {exe}, {ll} and {asm}",
            );
        };
        let reject_pattern = reject_pattern.map(Regex::new).transpose();
        let reject_pattern = reject_pattern
            .or_else(|error| failure(format!("the reject pattern is not valid: {error}")))?;
        Ok(Self { template, input, output, reject_pattern, home, assignment: None })
    }

    pub fn needs_linker(&self) -> bool {
        self.output.0 != "{exe}"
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

    /// The file that the compiler is given, and its extension.
    fn input_for(&self, order: &Order) -> Result<(Vec<u8>, &'static str), Setback> {
        let skip = |reason| Err(Setback::new(Status::Skipped, reason));
        let lacks_start =
            || entry::find(&analysis::check(order.source, order.edition).program).is_err();
        if order.purpose == Purpose::Accept && !self.needs_linker() && lacks_start() {
            return skip("it has no `program`, so no executable can be made of it");
        }
        if self.input == "{src}" {
            return Ok((order.program.to_vec(), "oat"));
        }
        if order.purpose == Purpose::Reject {
            return skip("a back end gets no rejected program");
        }
        let analysis = analysis::check(order.source, order.edition);
        let checked = analysis.checked().ok_or(Setback::new(
            Status::Error,
            "oatc rejects it, so there is no LLVMlite to give",
        ))?;
        Ok((ir(checked, order.bool_ops, Flavor::Lite)?, "ll"))
    }

    fn compile(&self, order: &Order, linker: &Linker) -> Result<Compiled, Setback> {
        let (text, extension) = self.input_for(order)?;
        let scratch = Scratch::new()?;
        let name = Path::new(order.source.name()).with_extension(extension);
        // Beside the input's folder, the output can have any name without being the input.
        let (folder, output) = (scratch.join("in"), scratch.join(self.output.1));
        let input = folder.join(name.file_name().unwrap_or_default());
        fs::create_dir(&folder).and_then(|()| fs::write(&input, text)).cannot("write", &input)?;

        let (edition, bool_ops) = (order.edition.spelling(), order.bool_ops.spelling());
        let mut values = vec![(self.input, input.as_os_str()), (self.output.0, output.as_os_str())];
        values.extend([
            ("{std}", edition.as_ref()),
            ("{bool-ops}", bool_ops.as_ref()),
            ("{dir}", self.home.as_os_str()),
        ]);
        values.extend(
            self.assignment.as_ref().map(|directory| ("{assignment}", directory.as_os_str())),
        );
        let mut command = self.template.command(&values, Some(&self.home));
        command.current_dir(&folder).env("TMPDIR", scratch.path());
        let finished = process::run(command, order.limits, Capture::Merged).map_err(|error| {
            Setback::failed(
                format!("cannot run `{}`: {}", self.template.program(), files::reason(&error)),
                String::new(),
            )
        })?;

        let said = section("the compiler wrote", &finished.stdout);
        match finished.ending {
            Ending::Exit(0) if output.is_file() => {}
            Ending::Exit(0) => {
                return Err(Setback::failed(
                    "the compiler succeeded, but wrote no output file",
                    said,
                ));
            }
            Ending::Exit(_) => {
                let pattern = self.reject_pattern.as_ref();
                return match pattern
                    .filter(|pattern| !pattern.is_match(&String::from_utf8_lossy(&finished.stdout)))
                {
                    Some(pattern) => Err(Setback::failed(
                        format!("the compiler failed without a message that matches `{pattern}`"),
                        said,
                    )),
                    None => Ok(Compiled::Rejected { error: None, said }),
                };
            }
            Ending::Deadline => return Err(Setback::past_deadline()),
            stopped => return Err(Setback::failed(format!("the compiler {stopped}"), said)),
        }
        let ir = (self.output.0 == "{ll}").then(|| output.clone());
        // Unoptimised, a student's IR means what it says, even where LLVM calls it undefined.
        let executable = if self.needs_linker() && order.purpose == Purpose::Run {
            linker.link(output, 0, order, &scratch)?
        } else {
            output
        };
        Ok(Compiled::Accepted(Artifact {
            words: vec![executable.into()],
            ir,
            scratch: Some(scratch),
        }))
    }
}

impl Linker {
    pub fn with(cc: Option<PathBuf>) -> Self {
        Self { cc, found: OnceLock::new() }
    }

    /// With its runtime ready, so that a later failure is the fault of what is linked.
    pub fn toolchain(&self) -> io::Result<&Toolchain> {
        let find = || {
            Toolchain::require(self.cc.as_deref())
                .and_then(|found| found.runtime_object(Runtime::Alone).map(|_| found))
        };
        self.found
            .get_or_init(|| find().map_err(|error| error.to_string()))
            .as_ref()
            .or_else(failure)
    }

    fn link(
        &self,
        input: PathBuf,
        level: u8,
        order: &Order,
        scratch: &Scratch,
    ) -> Result<PathBuf, Setback> {
        // The limit on memory is meant for the compiler under test and its programs.
        let job = Job {
            level,
            runtime: Some(Runtime::Alone),
            limits: Limits { memory: None, ..order.limits },
            ..Job::default()
        };
        let executable = scratch.join("program");
        match self.toolchain()?.build(job, &[input], scratch, &executable) {
            Ok(_) => Ok(executable),
            Err(error) if error.kind() == io::ErrorKind::TimedOut => Err(Setback::past_deadline()),
            Err(error) => Err(Setback::failed(
                "the compiler's output does not assemble and link",
                text::clip(&error.to_string()),
            )),
        }
    }
}

/// The plain translation, as `--emit=ll` writes it.
pub fn ir(checked: Checked, bool_ops: BoolOps, flavor: Flavor) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    checked
        .write_llvm(&Options { bool_ops, flavor, verify: true, ..Options::default() }, &mut text)
        .map(|()| text)
}

impl Compiler {
    pub fn compile(&self, order: &Order, linker: &Linker) -> Result<Compiled, Setback> {
        if let Self::Other(other) = self {
            return other.compile(order, linker);
        }
        let mut analysis = analysis::check(order.source, order.edition);
        // A program may be wrong only in how it starts, but a library is not wrong for that.
        if order.purpose == Purpose::Run
            || order.purpose == Purpose::Reject && entry::is_attempted(&analysis.program)
        {
            analysis.require_entry_point();
        }
        let Some(checked) = analysis.checked() else {
            let error = analysis.first_error().cloned().map(Box::new);
            let said = error
                .as_ref()
                .map(|error| text::clip(&error.render(order.source)))
                .unwrap_or_default();
            return Ok(Compiled::Rejected { error, said });
        };
        if order.purpose != Purpose::Run {
            // Its translation must still pass the verifier.
            ir(checked, order.bool_ops, order.flavor)?;
            return Ok(Compiled::Accepted(Artifact::default()));
        }
        let scratch = Scratch::new()?;
        let words = match *self {
            Self::Own { level } => {
                let (bool_ops, flavor) = (order.bool_ops, order.flavor);
                let options = Options {
                    bool_ops,
                    flavor,
                    optimize: level > 0,
                    is_for_toolchain: true,
                    verify: true,
                    ..Options::default()
                };
                let path = scratch.join("program.ll");
                fs::File::create(&path)
                    .and_then(|mut file| checked.write_llvm(&options, &mut file))
                    .cannot("write", &path)?;
                vec![linker.link(path, level, order, &scratch)?.into()]
            }
            _ => interpreter_words(order, &scratch)?,
        };
        Ok(Compiled::Accepted(Artifact { words, ir: None, scratch: Some(scratch) }))
    }
}

/// The interpreter runs as a process of its own, so that the limits hold for it too.
fn interpreter_words(order: &Order, scratch: &Scratch) -> io::Result<Vec<OsString>> {
    let name = Path::new(order.source.name()).file_name().unwrap_or_default();
    fs::write(scratch.join(name), order.source.text()).cannot("write", &scratch.join(name))?;
    let flags = format!(
        "run --interpret --quiet --std={} --bool-ops={}",
        order.edition.spelling(),
        order.bool_ops.spelling()
    );
    let flags = flags.split(' ').map(OsString::from);
    Ok([std::env::current_exe()?.into()]
        .into_iter()
        .chain(flags)
        .chain([name.into(), "--".into()])
        .collect())
}
