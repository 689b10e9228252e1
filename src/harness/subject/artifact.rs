//! Defines what a compiler gives back for one test, and reads it from a file.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::{self, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use super::assembly::Assembly;
use super::ir::Inspection;
use crate::base::diagnostic::Diagnostic;
use crate::host::files::{Scratch, failure};
use crate::host::user::User;

/// The most IR or assembly that oatc will hold in memory for one test.
const MAX_OUTPUT_MIB: u64 = 256;

pub enum Compiled {
    /// `said` is what the compiler wrote. Only oatc gives its first `error` as data too.
    Rejected {
        error: Option<Box<Diagnostic>>,
        said: String,
        /// The `{ll}` that it wrote before it failed. A course's driver fails if clang refuses that.
        ir: Option<Vec<u8>>,
        /// The uncaught exception or the like that ended it, if that is no error message.
        crash: Option<String>,
    },
    Accepted(Artifact),
}

#[derive(Default)]
pub struct Artifact {
    /// The command that runs the program. It is empty if nothing has been linked.
    pub words: Vec<OsString>,
    /// A `.ll` test, or the IR of a compiler that gives `{ll}`. The judge links or interprets it.
    pub ir: Option<Vec<u8>>,
    pub inspection: Option<Box<Inspection>>,
    /// What a back end wrote for `{asm}`.
    pub assembly: Option<Box<Assembly>>,
    /// The directory that holds the program.
    pub scratch: Option<Scratch>,
}

impl Artifact {
    pub fn of_command(words: Vec<OsString>, scratch: Scratch) -> Self {
        Self { words, scratch: Some(scratch), ..Self::default() }
    }

    pub fn of_ir(text: Vec<u8>) -> Self {
        Self { ir: Some(text), ..Self::default() }
    }

    /// The command that runs the program under this `name`, and the directory that it runs in.
    pub fn command(&self, name: &OsStr, arguments: &[String]) -> (Command, &Scratch) {
        let ([program, words @ ..], Some(scratch)) = (&self.words[..], &self.scratch) else {
            unreachable!("the program should have been compiled to run")
        };
        let mut command = Command::new(program);
        command.arg0(name).args(words).args(arguments).current_dir(scratch.path());
        (command, scratch)
    }
}

/// Reads what a compiler wrote. If another `user` ran it, the file must be that user's own: a link to
/// a test would otherwise have oatc read the answers for them.
pub fn read_output(path: &Path, user: Option<User>) -> io::Result<Vec<u8>> {
    // Opening a named pipe would wait for ever.
    let file = fs::File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
    let about = file.metadata()?;
    if !about.is_file() || user.is_some_and(|user| !user.owns(&about)) {
        return failure("it is not a file of the compiler's own");
    }
    if about.len() > MAX_OUTPUT_MIB << 20 {
        return failure(format!("it is larger than {MAX_OUTPUT_MIB} MiB"));
    }
    let mut text = Vec::new();
    file.take(about.len()).read_to_end(&mut text)?;
    Ok(text)
}
