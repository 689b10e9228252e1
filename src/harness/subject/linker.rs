//! Turns a test's program, or what a compiler made of it, into an executable. It blames a failure on
//! what was linked only after the toolchain has shown that it works.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{fs, io};

use super::artifact::Artifact;
use super::assembly::Assembly;
use super::keeper::NUMBERED_ASSEMBLY;
use super::request::Request;
use crate::compiler::analysis::Checked;
use crate::harness::measure::callgrind::Counter;
use crate::harness::outcome::{Setback, Verdict};
use crate::harness::text;
use crate::host::driver::{Input, Recipe};
use crate::host::files::{Context, Scratch, failure};
use crate::host::limits::{ChosenLimits, Limits};
use crate::host::process::{self, Capture, Ending};
use crate::host::toolchain::target::Target;
use crate::host::toolchain::{BuildError, Product, Toolchain};
use crate::host::user::User;
use crate::tools::test_file::Language;

/// With a toolchain that works, this prints 42 and exits with 7.
const KNOWN_PROGRAM: &str = "declare void @print_int(i64)
define i64 @program() {
  call void @print_int(i64 42)
  ret i64 7
}
";

const EMPTY_PROGRAM: &str = "define i32 @main() {\n  ret i32 0\n}\n";

/// What there is to link.
#[derive(Clone, Copy)]
pub enum Code<'a> {
    /// A program that oatc compiles, at this level of optimisation.
    Program(Checked<'a>, u8),
    /// It is compiled at -O0, where it means what it says even if LLVM calls it undefined.
    Ir(&'a [u8]),
    Assembly(&'a Assembly),
    /// The same, without the labels by which the runtime finds its lines.
    PlainAssembly(&'a Assembly),
}

/// It looks for the toolchain only when a test first needs one, as some runs never do.
pub struct Linker {
    cc: Option<PathBuf>,
    found: OnceLock<Result<Toolchain, String>>,
    counter: OnceLock<Result<Counter, String>>,
}

impl Linker {
    pub fn with(cc: Option<PathBuf>) -> Self {
        Self { cc, found: OnceLock::new(), counter: OnceLock::new() }
    }

    pub fn toolchain(&self) -> io::Result<&Toolchain> {
        let find = || Toolchain::require(self.cc.as_deref()).map_err(|error| error.to_string());
        self.found.get_or_init(find).as_ref().or_else(failure)
    }

    /// What counts machine instructions. It is first tried as this `user`.
    pub fn counter(&self, user: Option<User>) -> io::Result<&Counter> {
        let make = || {
            let (valgrind, scratch) = (Counter::find_valgrind()?, Scratch::new()?);
            let (path, limits) = (scratch.join("empty.ll"), Limits { user, ..tool_limits() });
            fs::write(&path, EMPTY_PROGRAM).cannot("write", &path)?;
            let recipe = Recipe { limits, ..Recipe::default() };
            let built = recipe.build(
                Product::Executable,
                &[Input::Extra(&path)],
                self.toolchain()?,
                &scratch,
            )?;
            Counter::new(valgrind, &Artifact::of_command(vec![built.path.into()], scratch), limits)
        };
        self.counter
            .get_or_init(|| make().map_err(|error| error.to_string()))
            .as_ref()
            .or_else(failure)
    }

    /// Whether a toolchain is installed, or the user has named one.
    pub fn has_toolchain(&self) -> bool {
        !matches!(Toolchain::find(self.cc.as_deref()), Ok(None))
    }

    pub fn link(&self, code: Code, request: &Request) -> Verdict<Artifact> {
        let recipe = Recipe {
            bool_ops: request.bool_ops,
            flavor: request.flavor,
            level: if let Code::Program(_, level) = code { level } else { 0 },
            verify: true,
            runs_once: true,
            target: if let Code::Assembly(assembly) = code {
                Target::of_assembly(assembly.source.text())
            } else {
                Target::Host
            },
            // A small limit on memory is meant for the compiler under test and its programs.
            limits: Limits {
                memory: request.limits.memory.and(tool_limits().memory),
                ..request.limits
            },
            ..Recipe::default()
        };
        let build = |code| self.build(code, &recipe, Some(request));
        let built = match build(code) {
            Err(BuildError::Refusal { finished, .. })
                if matches!(finished.ending, Ending::Exit(_) | Ending::Signal(_)) =>
            {
                self.prove(recipe.target, request.limits.user)?;
                // The toolchain works now, but it may not have a moment ago.
                build(if let Code::Assembly(text) = code {
                    Code::PlainAssembly(text)
                } else {
                    code
                })
            }
            built => built,
        };
        built.map_err(|error| match error {
            BuildError::Trouble(error) => error.into(),
            BuildError::Refusal { tool, finished } => {
                let (ending, doubt) = (finished.ending, finished.doubt());
                let said = io::Error::from(BuildError::Refusal { tool, finished }).to_string();
                if ending == Ending::Deadline {
                    return Setback::past_deadline();
                }
                let is_complaint =
                    |line: &&str| line.contains("error: ") || line.contains("undefined ");
                let complaint = said.lines().find(is_complaint).unwrap_or(&said);
                let complaint = complaint.rsplit("): ").next().unwrap_or(complaint);
                Setback::failed(
                    "the compiler's output does not assemble and link",
                    text::clip(&said),
                )
                .signed(text::generalised(complaint))
                .with_doubt(doubt)
            }
        })
    }

    /// The assembly that the toolchain makes of the IR at `path`, if it can make any.
    pub fn assembly_of(&self, path: &Path, level: u8) -> Option<Vec<u8>> {
        let (recipe, scratch) =
            (Recipe { level, limits: tool_limits(), ..Recipe::default() }, Scratch::new().ok()?);
        let built = recipe.build(
            Product::Assembly,
            &[Input::Extra(path)],
            self.toolchain().ok()?,
            &scratch,
        );
        fs::read(built.ok()?.path).ok()
    }

    /// Builds and runs a known program as `user`. An error means that the toolchain is broken.
    pub fn prove(&self, target: Target, user: Option<User>) -> io::Result<()> {
        self.toolchain()?;
        let limits = Limits { user, ..tool_limits() };
        let recipe = Recipe { target, limits, ..Recipe::default() };
        let run = || {
            let built = self.build(Code::Ir(KNOWN_PROGRAM.as_bytes()), &recipe, None)?;
            let (command, scratch) = built.command("known".as_ref(), &[]);
            let finished = process::run(command, scratch, limits, Capture::Merged)?;
            if finished.ending == Ending::Exit(7) && finished.stdout == b"42" {
                return Ok(());
            }
            let output = text::readable_line(&finished.stdout);
            failure(format!("the program wrote `{output}` and {}", finished.ending))
        };
        run().or_else(|error: io::Error| {
            failure(format!("the toolchain fails on a program that is known to be right: {error}"))
        })
    }

    /// Each build has a new folder, where nothing that the compiler under test left can be in the way.
    fn build(
        &self,
        code: Code,
        recipe: &Recipe,
        request: Option<&Request>,
    ) -> Result<Artifact, BuildError> {
        let scratch = Scratch::new()?;
        let (name, text) = match code {
            Code::Program(..) => ("", Cow::default()),
            Code::Ir(text) => ("output.ll", text.into()),
            Code::Assembly(assembly) if cfg!(target_os = "linux") => {
                (NUMBERED_ASSEMBLY, assembly.numbered().into())
            }
            Code::Assembly(assembly) | Code::PlainAssembly(assembly) => {
                ("output.s", assembly.source.text().into())
            }
        };
        let path = scratch.join(name);
        let main = match code {
            Code::Program(checked, _) => Input::Program(checked),
            _ => {
                fs::write(&path, text).cannot("write", &path)?;
                // Like a C file, a `.ll` test may have its own `main`.
                match request.map(|request| request.language) {
                    Some(Language::Lite) => Input::Extra(&path),
                    _ => Input::Translated(&path),
                }
            }
        };
        let mut inputs = vec![main];
        inputs.extend(request.iter().flat_map(|one| one.linked).map(|path| Input::Extra(path)));
        let mut built = recipe.build(Product::Executable, &inputs, self.toolchain()?, &scratch);
        if let Err(BuildError::Refusal { finished, .. }) = &mut built {
            finished.stdout = scratch.hide_in(&finished.stdout, &[]);
        }
        request
            .and_then(|request| request.keeper)
            .map_or(Ok(()), |keeper| keeper.gather(&scratch))?;
        Ok(Artifact::of_command(vec![built?.path.into()], scratch))
    }
}

fn tool_limits() -> Limits {
    ChosenLimits::default().for_build()
}
