//! Runs the compiler under test, which is oatc, oatc's interpreter, or any other compiler. Each of
//! them either turns a program into something to run, or rejects it.

pub mod artifact;
pub mod assembly;
mod command;
pub mod course;
mod crash;
pub mod entry_point;
pub mod external;
mod input;
pub mod ir;
pub mod keeper;
pub mod linker;
pub mod request;

use std::ffi::OsString;
use std::path::Path;
use std::{fs, io};

use super::outcome::{Setback, Verdict};
use super::text;
use crate::compiler::analysis::Goal;
use crate::host::files::{Context, Scratch};
use crate::tools::test_file::Language;
use artifact::{Artifact, Compiled};
use course::Course;
use external::ExternalCompiler;
use linker::{Code, Linker};
use request::{Purpose, Request};

#[derive(Clone)]
pub enum Compiler {
    Own { level: u8 },
    Interpreter,
    External(Box<ExternalCompiler>),
}

impl Compiler {
    pub fn course(&self) -> Option<&Course> {
        if let Self::External(other) = self { other.course.as_ref() } else { None }
    }

    /// What oatc checks a program for, in a test that has this `purpose`.
    pub fn goal(&self, purpose: Purpose) -> Goal {
        match (self, purpose) {
            // Whether the program is right is for the other compiler to say.
            (Self::External(_), _) | (_, Purpose::Accept) => Goal::Translate,
            (_, Purpose::Run) => Goal::RUN_ALONE,
            (_, Purpose::Reject) => Goal::FindError,
        }
    }

    pub fn compile(&self, request: &Request, linker: &Linker) -> Verdict<Compiled> {
        if let Self::External(other) = self {
            return other.compile(request, linker);
        }
        if request.language == Language::Lite {
            return Ok(Compiled::Accepted(Artifact::of_ir(request.program.to_vec())));
        }
        if matches!(self, Self::Interpreter) && !request.linked.is_empty() {
            return Err(Setback::skipped("the interpreter cannot run the files that it links"));
        }
        let Some(checked) = request.analysis().checked() else {
            let error =
                request.analysis().first_error().expect("a rejected program should have an error");
            let said = text::clip(&error.render(request.source));
            let error = Some(Box::new(error.clone()));
            return Ok(Compiled::Rejected { error, said, ir: None, crash: None });
        };
        if request.purpose != Purpose::Run {
            // Its translation must still pass the verifier.
            request.plain_ir(request.flavor)?;
            return Ok(Compiled::Accepted(Artifact::default()));
        }
        if let Self::Own { level } = *self {
            return linker.link(Code::Program(checked, level), request).map(Compiled::Accepted);
        }
        let scratch = Scratch::new()?;
        let words = interpreter_words(request, &scratch)?;
        Ok(Compiled::Accepted(Artifact::of_command(words, scratch)))
    }
}

/// The interpreter runs as a process of its own, so that the limits hold for it too.
fn interpreter_words(request: &Request, scratch: &Scratch) -> io::Result<Vec<OsString>> {
    let name = Path::new(request.source.name()).file_name().unwrap_or_default();
    fs::write(scratch.join(name), request.source.text()).cannot("write", &scratch.join(name))?;
    let flags = format!(
        "run --interpret --quiet --std={} --bool-ops={}",
        request.edition().spelling(),
        request.bool_ops.spelling()
    );
    let flags = flags.split(' ').map(OsString::from);
    Ok([std::env::current_exe()?.into()]
        .into_iter()
        .chain(flags)
        .chain([name.into(), "--".into()])
        .collect())
}
