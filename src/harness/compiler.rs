//! Runs the compiler under test, which is oatc, oatc's interpreter, or any other compiler. Each of
//! them either turns a program into something to run, or rejects it.

use std::ffi::OsString;
use std::path::Path;
use std::{fs, io};

use super::linker::Linker;
use super::order::{Artifact, Compiled, Order, Purpose};
use super::other::Other;
use super::outcome::{Setback, Verdict};
use super::text;
use crate::compiler::analysis::Goal;
use crate::host::driver::Input;
use crate::host::files::{Context, Scratch};
use crate::tools::test_file::Language;

pub enum Compiler {
    Own { level: u8 },
    Interpreter,
    Other(Box<Other>),
}

impl Compiler {
    /// What oatc checks a program for, in a test that has this `purpose`.
    pub fn goal(&self, purpose: Purpose) -> Goal {
        match (self, purpose) {
            // Whether the program is right is for the other compiler to say.
            (Self::Other(_), _) | (_, Purpose::Accept) => Goal::Translate,
            (_, Purpose::Run) => Goal::RUN_ALONE,
            (_, Purpose::Reject) => Goal::FindError,
        }
    }

    pub fn compile(&self, order: &Order, linker: &Linker) -> Verdict<Compiled> {
        if let Self::Other(other) = self {
            return other.compile(order, linker);
        }
        if matches!(self, Self::Interpreter)
            && (order.language == Language::Lite || !order.linked.is_empty())
        {
            return Err(Setback::skipped(
                "the interpreter runs only Oat, with nothing linked to it",
            ));
        }
        if order.language == Language::Lite {
            return link_lite(order, linker);
        }
        let Some(checked) = order.analysis().checked() else {
            let error =
                order.analysis().first_error().expect("a rejected program should have an error");
            let said = text::clip(&error.render(order.source));
            return Ok(Compiled::Rejected { error: Some(Box::new(error.clone())), said });
        };
        if order.purpose != Purpose::Run {
            // Its translation must still pass the verifier.
            order.plain_ir(order.flavor)?;
            return Ok(Compiled::Accepted(Artifact::default()));
        }
        let scratch = Scratch::new()?;
        let words = match *self {
            Self::Own { level } => {
                vec![linker.link(Input::Program(checked), level, order, &scratch)?.into()]
            }
            _ => interpreter_words(order, &scratch)?,
        };
        Ok(Compiled::Accepted(Artifact { words, ir: None, scratch: Some(scratch) }))
    }
}

/// oatc has no back end of its own, so clang compiles a `.ll` test. At -O0 it means what it says.
fn link_lite(order: &Order, linker: &Linker) -> Verdict<Compiled> {
    let scratch = Scratch::new()?;
    let path = scratch.join("program.ll");
    fs::write(&path, order.program).cannot("write", &path)?;
    let executable = linker.link(Input::Translated(&path), 0, order, &scratch)?;
    Ok(Compiled::Accepted(Artifact {
        words: vec![executable.into()],
        ir: None,
        scratch: Some(scratch),
    }))
}

/// The interpreter runs as a process of its own, so that the limits hold for it too.
fn interpreter_words(order: &Order, scratch: &Scratch) -> io::Result<Vec<OsString>> {
    let name = Path::new(order.source.name()).file_name().unwrap_or_default();
    fs::write(scratch.join(name), order.source.text()).cannot("write", &scratch.join(name))?;
    let flags = format!(
        "run --interpret --quiet --std={} --bool-ops={}",
        order.edition().spelling(),
        order.bool_ops.spelling()
    );
    let flags = flags.split(' ').map(OsString::from);
    Ok([std::env::current_exe()?.into()]
        .into_iter()
        .chain(flags)
        .chain([name.into(), "--".into()])
        .collect())
}
