//! Turns a test's program, or what a compiler made of it, into an executable.

use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;

use super::order::Order;
use super::outcome::{Setback, Verdict};
use super::text;
use crate::host::driver::{BuildError, Input, Recipe};
use crate::host::files::{self, Scratch, failure, has_extension};
use crate::host::process::Limits;
use crate::host::toolchain::runtime::Runtime;
use crate::host::toolchain::target::Target;
use crate::host::toolchain::{Product, Toolchain};
use crate::tools::test_file::Language;

/// It looks for the toolchain only when a test first needs one, as some runs never do.
pub struct Linker {
    cc: Option<PathBuf>,
    found: OnceLock<Result<Toolchain, String>>,
}

impl Linker {
    pub fn with(cc: Option<PathBuf>) -> Self {
        Self { cc, found: OnceLock::new() }
    }

    /// The toolchain, with its runtime compiled. So a later failure is the fault of what is linked.
    pub fn toolchain(&self) -> io::Result<&Toolchain> {
        let find = || {
            let toolchain = Toolchain::require(self.cc.as_deref())?;
            toolchain.runtime_object(Runtime::Alone, Target::Host)?;
            io::Result::Ok(toolchain)
        };
        self.found
            .get_or_init(|| find().map_err(|error| error.to_string()))
            .as_ref()
            .or_else(failure)
    }

    /// Makes an executable in `scratch`, at the optimisation `level`, and gives its path.
    pub fn link(
        &self,
        input: Input,
        level: u8,
        order: &Order,
        scratch: &Scratch,
    ) -> Verdict<PathBuf> {
        let recipe = Recipe {
            bool_ops: order.bool_ops,
            flavor: order.flavor,
            level,
            verify: true,
            target: match input {
                Input::Translated(path) if has_extension(path, "s") => {
                    Target::of_assembly(&files::read(path)?)
                }
                _ => Target::Host,
            },
            // The limit on memory is meant for the compiler under test and its programs.
            limits: Limits { memory: None, ..order.limits },
            ..Recipe::default()
        };
        let mut inputs = match (input, order.language) {
            // Like a C file, a `.ll` test may have its own `main`.
            (Input::Translated(path), Language::Lite) => vec![Input::Extra(path)],
            _ => vec![input],
        };
        inputs.extend(order.linked.iter().map(|path| Input::Extra(path)));
        match recipe.build(Product::Executable, &inputs, self.toolchain()?, scratch) {
            Ok(built) => Ok(built.path),
            Err(BuildError::Writing(error)) => Err(error.into()),
            Err(BuildError::Tools(error)) if error.kind() == io::ErrorKind::TimedOut => {
                Err(Setback::past_deadline())
            }
            Err(BuildError::Tools(error)) => Err(Setback::failed(
                "the compiler's output does not assemble and link",
                text::clip(&error.to_string()),
            )),
        }
    }
}
