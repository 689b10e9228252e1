//! Finds and runs the tools that turn IR into machine code: clang, or else `opt`, `llc` and `cc`.

mod overlap;
pub mod runtime;
pub mod target;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{env, fs};

use crate::host::files::{Context, Scratch, failure, shown};
use crate::host::limits::Limits;
use crate::host::process::{self, Capture, Ending, Finished};
use runtime::RuntimeObject;
use target::Target;

const HOST: &str = env!("OATC_HOST_TRIPLE");
/// The IR names no target, and `opt` would otherwise align an `i64` to four bytes.
const DATA_LAYOUT: &str = "--data-layout=e-i64:64-n8:16:32:64-S128";
/// For x86, LLVM turns a conditional move back into a branch where it guesses that the branch can
/// be predicted. In a `min` or a `max` of data, it cannot be.
const KEEP_CONDITIONAL_MOVES: &str = "-x86-cmov-converter=false";
/// LLVM takes each `if` that returns to halve the chance of what follows. It would then inline nothing
/// in the later part of a long chain of them.
const NO_CALL_IS_RARE: [&str; 2] = ["-mllvm", "-cold-callsite-rel-freq=0"];
/// A short loop is slower if it lies across two lines of the cache. An old clang ignores the flag.
const ALIGN_LOOPS: [&str; 2] = ["-falign-loops=64", "-Wno-ignored-optimization-argument"];
/// Unrolling a loop of unknown length gains a few percent at most, and makes much more code.
const SHORT_LOOPS: [&str; 2] = ["-mllvm", "-unroll-runtime=false"];

pub const WHAT_TO_INSTALL: &str = "found no clang, and no `opt`, `llc` and `cc` to use in its place
  Debian, Ubuntu: apt install clang
  Fedora:         dnf install clang
  macOS:          xcode-select --install
or name one with `--cc` or OATC_CLANG; `oatc run --interpret` needs none";

pub struct Toolchain {
    /// Compiles C and links. Without `llvm` it is clang, and compiles IR too.
    cc: PathBuf,
    llvm: Option<Llvm>,
    /// Shows each command line on standard error.
    pub is_verbose: bool,
    runtimes: Mutex<Vec<RuntimeObject>>,
}

struct Llvm {
    opt: PathBuf,
    llc: PathBuf,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    Executable,
    /// An object file. Like assembly, it is made from exactly one input.
    Object,
    Assembly,
}

/// The harness can blame the compiler under test only for a refusal.
pub enum BuildError {
    /// oatc could not write a file, start a tool or compile its own runtime.
    Trouble(io::Error),
    /// A tool ran, and did not succeed on its inputs.
    Refusal { tool: PathBuf, finished: Finished },
}

impl From<io::Error> for BuildError {
    fn from(error: io::Error) -> Self {
        Self::Trouble(error)
    }
}

impl From<BuildError> for io::Error {
    fn from(error: BuildError) -> Self {
        match error {
            BuildError::Trouble(error) => error,
            BuildError::Refusal { tool, finished } => {
                let said = String::from_utf8_lossy(&finished.stdout);
                Self::other(format!("`{}` {}\n{said}", shown(&tool), finished.ending).trim_end())
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct ToolFlags<'a> {
    pub product: Product,
    /// The optimisation level, from 0 to 3.
    pub level: u8,
    pub debug: bool,
    /// Tunes for this machine's CPU.
    pub native: bool,
    /// Prefers a quick build.
    pub runs_once: bool,
    /// The one input is oatc's own IR for an executable, so `overlap` may save some waiting.
    pub overlaps_steps: bool,
    pub target: Target,
    /// The runtime's object file, if it is to be linked.
    pub runtime: Option<&'a Path>,
    pub limits: Limits,
}

impl ToolFlags<'_> {
    /// Ends the C compiler's `command`, after its inputs.
    fn add_product(self, command: &mut Command, output: &Path) {
        match self.product {
            Product::Object => command.arg("-c"),
            Product::Assembly => command.arg("-S"),
            Product::Executable => {
                command.args(self.runtime).args(self.target.link_flags(HOST));
                // On Linux the runtime enlarges its own stack.
                command.args(cfg!(target_os = "macos").then_some("-Wl,-stack_size,0xC800000"))
            }
        };
        command.arg("-o").arg(output);
    }

    fn is_tuned_for_x86(self) -> bool {
        self.level >= 2 && HOST.starts_with("x86")
    }
}

impl Toolchain {
    /// The compiler that the user `chose`, or else the best that is installed, if any.
    pub fn find(chosen: Option<&Path>) -> io::Result<Option<Self>> {
        let with = |cc, llvm| Self { cc, llvm, is_verbose: false, runtimes: Mutex::default() };
        let variable = env::var_os("OATC_CLANG").filter(|name| !name.is_empty()).map(PathBuf::from);
        if let Some(name) = chosen.or(variable.as_deref()) {
            return match which::which(name) {
                Ok(clang) => Ok(Some(with(clang, None))),
                Err(_) => failure(format!(
                    "cannot find the compiler `{}`, named by `--cc` or OATC_CLANG",
                    shown(name)
                )),
            };
        }
        if let Some(clang) =
            versions_of("clang").find_map(|suffix| which::which(format!("clang{suffix}")).ok())
        {
            return Ok(Some(with(clang, None)));
        }
        // Bitcode from one version of `opt` suits only that version of `llc`.
        let llvm = versions_of("llc").find_map(|suffix| {
            let [opt, llc] =
                ["opt", "llc"].map(|tool| which::which(format!("{tool}{suffix}")).ok());
            Some(Llvm { opt: opt?, llc: llc? })
        });
        let cc = ["cc", "gcc"].into_iter().find_map(|name| which::which(name).ok());
        Ok(cc.zip(llvm).map(|(cc, llvm)| with(cc, Some(llvm))))
    }

    pub fn require(chosen: Option<&Path>) -> io::Result<Self> {
        Self::find(chosen)?.map_or_else(|| failure(WHAT_TO_INSTALL), Ok)
    }

    /// The programs that it runs.
    pub fn programs(&self) -> Vec<&Path> {
        let llvm = self.llvm.iter().flat_map(|llvm| [llvm.opt.as_path(), llvm.llc.as_path()]);
        llvm.chain([self.cc.as_path()]).collect()
    }

    /// What the C compiler says its version is. It may be a script that starts any other.
    pub fn version(&self) -> io::Result<Vec<u8>> {
        let mut command = Command::new(&self.cc);
        command.arg("--version");
        let finished = process::run(command, &Scratch::new()?, Limits::default(), Capture::Apart);
        Ok(finished.cannot("run", &self.cc)?.stdout)
    }

    /// Makes `output` from `.ll`, `.c`, `.s` and `.o` files. Gives the tools' warnings.
    pub(super) fn build(
        &self,
        flags: ToolFlags,
        inputs: &[PathBuf],
        scratch: &Scratch,
        output: &Path,
    ) -> Result<Vec<u8>, BuildError> {
        if let [input] = inputs
            && flags.overlaps_steps
            && let Some(warnings) = self.build_overlapped(flags, input, scratch, output)?
        {
            return Ok(warnings);
        }
        let mut warnings = Vec::new();
        let mut command = self.command(flags);
        for (index, input) in inputs.iter().enumerate() {
            // Beginning with `/`, a name cannot be taken for a flag.
            let input = std::path::absolute(input)?;
            match &self.llvm {
                Some(llvm) if input.extension().is_some_and(|extension| extension == "ll") => {
                    let is_last_step = flags.product != Product::Executable;
                    let made = if is_last_step {
                        output.to_owned()
                    } else {
                        scratch.join(format!("{index}.o"))
                    };
                    for step in
                        llvm.commands(flags, &input, &scratch.join(format!("{index}.bc")), &made)
                    {
                        warnings.extend(self.run(step, scratch, flags.limits)?);
                    }
                    if is_last_step {
                        return Ok(warnings);
                    }
                    command.arg(made)
                }
                _ => command.arg(input),
            };
        }
        flags.add_product(&mut command, output);
        warnings.extend(self.run(command, scratch, flags.limits)?);

        Ok(warnings)
    }

    /// The C compiler with its options, before any input.
    fn command(&self, flags: ToolFlags) -> Command {
        let mut command = Command::new(&self.cc);
        command.arg(format!("-O{}", flags.level)).args(flags.debug.then_some("-g"));
        command.args(flags.native.then_some(if HOST.starts_with("x86") {
            "-march=native"
        } else {
            "-mcpu=native"
        }));
        command.args(flags.target.compile_flags(HOST));
        if self.llvm.is_none() {
            command.args(["-Wno-override-module", "-Wno-unused-command-line-argument"]);
            if flags.is_tuned_for_x86() {
                command.args(["-mllvm", KEEP_CONDITIONAL_MOVES]).args(ALIGN_LOOPS);
                command.args(NO_CALL_IS_RARE);
                command.args(if flags.runs_once { &SHORT_LOOPS[..] } else { &[] });
            }
        }
        command
    }

    fn run(
        &self,
        command: Command,
        scratch: &Scratch,
        limits: Limits,
    ) -> Result<Vec<u8>, BuildError> {
        if self.is_verbose {
            _ = writeln!(io::stderr(), "{}", process::command_line(&command));
        }
        let tool = PathBuf::from(command.get_program());
        let finished =
            process::run(command, scratch, limits, Capture::Merged).cannot("run", &tool)?;
        match finished.ending {
            Ending::Exit(0) => Ok(finished.stdout),
            _ => Err(BuildError::Refusal { tool, finished }),
        }
    }
}

impl Llvm {
    fn commands(
        &self,
        flags: ToolFlags,
        input: &Path,
        bitcode: &Path,
        output: &Path,
    ) -> Vec<Command> {
        let tool = |path: &Path, input: &Path, output: &Path| {
            let mut command = Command::new(path);
            command.arg(format!("-O{}", flags.level)).arg(format!("-mtriple={HOST}"));
            command.args(flags.native.then_some("-mcpu=native")).arg(input).arg("-o").arg(output);
            command
        };
        let mut opt = tool(&self.opt, input, bitcode);
        opt.arg(DATA_LAYOUT);
        let mut llc = tool(&self.llc, if flags.level > 0 { bitcode } else { input }, output);
        llc.arg("-relocation-model=pic")
            .args(flags.is_tuned_for_x86().then_some(KEEP_CONDITIONAL_MOVES));
        llc.arg(if flags.product == Product::Assembly { "-filetype=asm" } else { "-filetype=obj" });
        if flags.level > 0 { vec![opt, llc] } else { vec![llc] }
    }
}

/// The suffixes under which `tool` may be installed: none, and then each `-N`, newest first.
fn versions_of(tool: &str) -> impl Iterator<Item = String> {
    let numbered = std::iter::once_with(move || {
        let path = env::var_os("PATH").unwrap_or_default();
        let entries = env::split_paths(&path).flat_map(fs::read_dir).flatten().flatten();
        let number = |name: &str| name.strip_prefix(tool)?.strip_prefix('-')?.parse::<u32>().ok();
        let mut numbers: Vec<u32> =
            entries.filter_map(|entry| number(entry.file_name().to_str()?)).collect();
        numbers.sort_unstable();
        numbers.into_iter().rev().map(|number| format!("-{number}"))
    });
    std::iter::once(String::new()).chain(numbered.flatten())
}
