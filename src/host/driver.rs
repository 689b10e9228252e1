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
use crate::base::parallel::{Pool, core_count};
use crate::compiler::analysis::Checked;
use crate::compiler::emit::Modules;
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
    /// The program is run once and thrown away, so a quick build matters more than its last bit of speed.
    pub runs_once: bool,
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
        let options = Options {
            export: inputs.len() > 1,
            is_for_toolchain: true,
            is_alone: product == Product::Executable && inputs.len() == 1,
            may_use_avx2: cfg!(target_arch = "x86_64")
                && self.level >= 2
                && !self.native
                && !self.runs_once,
            ..self.options()?
        };
        let Self { level, debug, native, runs_once, target, limits, .. } = *self;
        let flags = ToolFlags {
            product,
            level,
            debug,
            native,
            runs_once,
            target,
            limits,
            runtime: None,
            overlaps_steps: false,
        };
        let (mut files, mut warnings) = (Vec::new(), Vec::new());
        for (position, input) in inputs.iter().enumerate() {
            match *input {
                Input::Program(checked) => match checked.modules(&options) {
                    whole if whole.count() == 1 => {
                        let number =
                            if position == 0 { String::new() } else { position.to_string() };
                        files.push(write_module(
                            &whole,
                            0,
                            scratch.join(format!("program{number}.ll")),
                        )?);
                    }
                    parts => {
                        for part in compile_parts(&parts, flags, toolchain, scratch)? {
                            files.push(part.path);
                            warnings.extend(part.warnings);
                        }
                    }
                },
                Input::Translated(path) | Input::Extra(path) | Input::Runtime(path) => {
                    files.push(path.to_owned());
                }
            }
        }
        let runtime = runtime_for(inputs).filter(|_| product == Product::Executable);
        let runtime =
            runtime.map(|runtime| toolchain.write_runtime(runtime, target, scratch)).transpose()?;
        let is_one_module = matches!(inputs, [Input::Program(_)]) && files.len() == 1;
        let overlaps_steps = runs_once && is_one_module && product == Product::Executable;
        let flags = ToolFlags { runtime: runtime.as_deref(), overlaps_steps, ..flags };
        let path = scratch.join("program");
        warnings.extend(toolchain.build(flags, &files, scratch, &path)?);
        Ok(Built { path, warnings })
    }
}

fn write_module(modules: &Modules, index: usize, path: PathBuf) -> io::Result<PathBuf> {
    let mut file = fs::File::create(&path).cannot("write", &path)?;
    modules.write(index, &mut file).cannot("write", &path)?;
    Ok(path)
}

/// Makes an object file of each part of a large program, on all the cores.
fn compile_parts(
    parts: &Modules,
    flags: ToolFlags,
    toolchain: &Toolchain,
    scratch: &Scratch,
) -> Result<Vec<Built>, BuildError> {
    let flags = ToolFlags { product: Product::Object, ..flags };
    let compile = |&index: &usize| {
        let (own, path) = (Scratch::new()?, scratch.join(format!("part{index}.o")));
        let ir = write_module(parts, index, own.join("part.ll"))?;
        Ok(Built { warnings: toolchain.build(flags, &[ir], &own, &path)?, path })
    };
    Pool::of(core_count()).try_map(&Vec::from_iter(0..parts.count()), compile, |_| {})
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
