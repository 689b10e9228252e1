//! Runs the compiler under test, which is oatc, oatc's interpreter, or any other compiler. Each of
//! them either turns a program into something to run, or rejects it.

use std::ffi::OsString;
use std::path::Path;
use std::{fs, io};

use super::linker::{Code, Linker};
use super::order::{Artifact, Compiled, Order, Purpose};
use super::other::Other;
use super::outcome::{Setback, Verdict};
use super::text;
use crate::compiler::analysis::Goal;
use crate::host::files::{Context, Scratch};
use crate::tools::test_file::Language;

#[derive(Clone)]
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
            // oatc has no back end of its own, so clang compiles a `.ll` test.
            return linker.link(Code::Ir(order.program), order).map(Compiled::Accepted);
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
        if let Self::Own { level } = *self {
            return linker.link(Code::Program(checked, level), order).map(Compiled::Accepted);
        }
        let scratch = Scratch::new()?;
        let words = interpreter_words(order, &scratch)?;
        Ok(Compiled::Accepted(Artifact { words, ir: None, scratch: Some(scratch) }))
    }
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
