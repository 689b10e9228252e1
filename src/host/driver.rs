//! Turns checked programs into machine code. `oatc build`, `oatc run`, the course's command line and
//! the test harness all come through here.
//!
//! The driver writes each program's IR to a temporary file, picks the runtime that suits the
//! inputs, and has the toolchain do the rest.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use super::files::{Context, Scratch, failure};
use super::limits::Limits;
use super::toolchain::runtime::Runtime;
use super::toolchain::target::Target;
use super::toolchain::{BuildError, Product, ToolFlags, Toolchain};
use crate::compiler::analysis::Checked;
use crate::compiler::optimize::is_too_large_to_optimize;
use crate::compiler::options::{BoolOps, DebugOptions, Flavor, Options};
use crate::compiler::passes::Passes;

#[derive(Clone, Copy)]
pub enum Input<'a> {
    Program(Checked<'a>),
    /// The `.ll` or `.s` file that some other compiler made of an Oat program.
    Translated(&'a Path),
    /// A `.c`, `.o`, `.a`, `.s` or `.ll` file to link with the program.
    Extra(&'a Path),
    /// A runtime to use in the place of oatc's own.
    Runtime(&'a Path),
}

/// How to compile.
#[derive(Clone, Copy, Default)]
pub struct Recipe {
    pub bool_ops: BoolOps,
    pub flavor: Flavor,
    /// The optimisation level, from 0 to 3.
    pub level: u8,
    pub debug: bool,
    /// Tunes for this machine's CPU.
    pub native: bool,
    pub target: Target,
    /// Runs oatc's own verifier on the IR.
    pub verify: bool,
    /// The limits on each run of a tool.
    pub limits: Limits,
}

pub struct Built {
    /// It is in the scratch directory.
    pub path: PathBuf,
    /// What the tools wrote, although they succeeded.
    pub warnings: Vec<u8>,
}

impl Recipe {
    /// The compiler's options for IR that a person will read.
    pub fn options(&self) -> io::Result<Options> {
        let mut options = Options {
            bool_ops: self.bool_ops,
            flavor: self.flavor,
            optimize: self.level > 0,
            passes_off: passes_off()?,
            verify: self.verify,
            ..Options::default()
        };
        if self.debug {
            let directory = env::current_dir()?.to_string_lossy().into_owned();
            options.debug = Some(DebugOptions { directory });
        }
        Ok(options)
    }

    /// Makes `product` from `inputs`. Only an executable can have more than one input.
    pub fn build(
        &self,
        product: Product,
        inputs: &[Input],
        toolchain: &Toolchain,
        scratch: &Scratch,
    ) -> Result<Built, BuildError> {
        let is_too_large = |input: &Input| matches!(input, Input::Program(checked) if is_too_large_to_optimize(checked.program));
        if self.level > 0 && inputs.iter().any(is_too_large) {
            return Self { level: 0, ..*self }.build(product, inputs, toolchain, scratch);
        }
        let files = self.files_for(product, inputs, scratch)?;
        let Self { level, debug, native, target, limits, .. } = *self;
        let runtime = runtime_for(inputs).filter(|_| product == Product::Executable);
        let runtime =
            runtime.map(|runtime| toolchain.write_runtime(runtime, target, scratch)).transpose()?;
        let flags = ToolFlags {
            product,
            level,
            debug,
            native,
            target,
            limits,
            runtime: runtime.as_deref(),
        };
        let path = scratch.join("program");
        let warnings = toolchain.build(flags, &files, scratch, &path)?;
        Ok(Built { path, warnings })
    }

    /// Gives a file for each input, by writing the IR of those that are programs.
    fn files_for(
        &self,
        product: Product,
        inputs: &[Input],
        scratch: &Scratch,
    ) -> io::Result<Vec<PathBuf>> {
        let options = Options {
            export: inputs.len() > 1,
            is_for_toolchain: true,
            is_alone: product == Product::Executable && inputs.len() == 1,
            may_use_avx2: cfg!(target_arch = "x86_64") && self.level >= 2 && !self.native,
            ..self.options()?
        };
        let mut files = Vec::new();
        for (position, input) in inputs.iter().enumerate() {
            match *input {
                Input::Program(checked) => {
                    let name = if position == 0 {
                        "program.ll".to_owned()
                    } else {
                        format!("program{position}.ll")
                    };
                    let path = scratch.join(name);
                    let mut file = fs::File::create(&path).cannot("write", &path)?;
                    checked.write_llvm(&options, &mut file).cannot("write", &path)?;
                    files.push(path);
                }
                Input::Translated(path) | Input::Extra(path) | Input::Runtime(path) => {
                    files.push(path.to_owned());
                }
            }
        }
        Ok(files)
    }
}

/// This switch is for developing oatc, so it is a variable and no flag.
fn passes_off() -> io::Result<Passes> {
    let names = env::var_os("OATC_PASSES_OFF").unwrap_or_default();
    Passes::named(&names.to_string_lossy())
        .or_else(|why| failure(format!("OATC_PASSES_OFF: {why}")))
}

fn runtime_for(inputs: &[Input]) -> Option<Runtime> {
    if inputs.iter().any(|input| matches!(input, Input::Runtime(_))) {
        None
    } else if inputs.iter().any(|input| matches!(input, Input::Extra(_))) {
        Some(Runtime::WithC)
    } else {
        Some(Runtime::Alone)
    }
}
