//! Provides the oatc for a command that starts with `oatc lambda`. It is the grader's own, since
//! `--user` hides every other one, and Gradescope has none on its `PATH`.

use std::path::PathBuf;
use std::process::Command;
use std::{env, io};

use crate::host::mirror::Mirror;
use crate::host::template::Template;

/// `oatc lambda` only reads a submission's files, so no student's code gets to use this oatc.
pub fn is_for(template: &Template) -> bool {
    template.starts_with(&["oatc", "lambda"])
}

pub struct OwnOatc {
    path: PathBuf,
    /// A copy that every user may run. It is removed before any other command starts.
    _copy: Option<Mirror>,
}

impl OwnOatc {
    pub fn new(is_for_another_user: bool) -> io::Result<Self> {
        let path = env::current_exe()?;
        if !is_for_another_user {
            return Ok(Self { path, _copy: None });
        }
        let copy = Mirror::new()?;
        copy.add(&path)?;
        Ok(Self { path: copy.place_of(&path), _copy: Some(copy) })
    }

    /// A command that gives this oatc the arguments of `written`.
    pub fn in_place_of(&self, written: &Command) -> Command {
        let mut command = Command::new(&self.path);
        command.args(written.get_args());
        command
    }
}
