//! Keeps watch on the machine that does the grading. It proves that the tools work before anyone is
//! graded, and again whenever they may have changed.

use std::collections::BTreeSet;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, io};

use super::own_oatc;
use crate::grade::assignment::Assignment;
use crate::grade::journal::Key;
use crate::harness::measure::callgrind::Counter;
use crate::harness::subject::linker::Linker;
use crate::host::files::{Context, failure, shown};
use crate::host::template::ASSIGNMENT;
use crate::host::toolchain::target::Target;
use crate::host::user::User;

/// For each file that is watched, what changes whenever it does: its number, and its change time.
type Snapshot = Vec<Option<(u64, i64, i64)>>;

pub struct Machine<'a> {
    /// It is `None` if the assignment needs no toolchain, and none is installed.
    linker: Option<&'a Linker>,
    user: Option<User>,
    /// Every program that the run may use, as nobody can tell which a Makefile will.
    programs: BTreeSet<PathBuf>,
    /// The folders of `PATH`, and the programs that are sure to be used.
    watched: Vec<PathBuf>,
    /// How those were when the tools were last proved.
    proved: Mutex<Option<Snapshot>>,
}

impl<'a> Machine<'a> {
    /// An error means that this machine cannot grade the assignment.
    pub fn inspect(
        assignment: &Assignment,
        tools: &'a Linker,
        user: Option<User>,
    ) -> io::Result<Self> {
        let mut used = programs_named(assignment)?;
        // A student's compiler may run the toolchain too, so one that is installed has to work.
        let needs_linker =
            assignment.groups.iter().any(|group| !group.is_manual && group.compiler.needs_linker());
        let linker = (needs_linker || tools.has_toolchain()).then_some(tools);
        if let Some(linker) = linker {
            used.extend(linker.toolchain()?.programs().into_iter().map(Path::to_owned));
        }
        if assignment.needs_valgrind() {
            used.push(Counter::find_valgrind()?);
            tools.counter(user)?;
        }
        let path = env::var_os("PATH").unwrap_or_default();
        let folders: Vec<PathBuf> =
            env::split_paths(&path).filter(|folder| folder.is_absolute()).collect();
        let entries = folders.iter().flat_map(fs::read_dir).flatten().flatten();
        let programs = entries.map(|entry| entry.path()).filter(|path| is_program(path));
        let machine = Self {
            linker,
            user,
            programs: programs.chain(used.clone()).collect(),
            watched: [folders, used].concat(),
            proved: Mutex::default(),
        };
        machine.check()?;
        Ok(machine)
    }

    /// A hash that changes if oatc, the toolchain or any other program does.
    pub fn fingerprint(&self) -> io::Result<Key> {
        let mut key = Key::default().with(format!("{:?}", (env!("CARGO_PKG_VERSION"), self.user)));
        if let Some(linker) = self.linker {
            key = key.with(linker.toolchain()?.version()?);
        }
        for program in self.programs.iter().chain([&env::current_exe()?]) {
            let about = fs::metadata(program).cannot("read", program)?;
            key = key.with(format!("{:?}", (program, about.len(), about.modified()?)));
        }
        Ok(key)
    }

    /// Does `work`, and says whether the tools changed meanwhile. An error means that they are now
    /// broken, so what the work gave is worth nothing.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> io::Result<(T, bool)> {
        let before = self.snapshot();
        let result = work();
        Ok((result, self.check()? != before))
    }

    /// Proves the tools, unless they are as they were at the last proof.
    fn check(&self) -> io::Result<Snapshot> {
        let mut proved = self.proved.lock().unwrap_or_else(PoisonError::into_inner);
        let now = self.snapshot();
        if proved.as_ref() != Some(&now) {
            if let Some(lost) = self.programs.iter().find(|program| !is_program(program)) {
                return failure(format!("the program `{}` has gone", shown(lost)));
            }
            if let Some(linker) = self.linker {
                linker.prove(Target::Host, self.user)?;
            }
            *proved = Some(now.clone());
        }
        Ok(now)
    }

    fn snapshot(&self) -> Snapshot {
        let files = self.watched.iter().map(|path| fs::metadata(path).ok());
        files.map(|file| file.map(|file| (file.ino(), file.ctime(), file.ctime_nsec()))).collect()
    }
}

/// The programs with which the assignment's commands start, apart from a submission's and the grader.
pub fn programs_named(assignment: &Assignment) -> io::Result<Vec<PathBuf>> {
    let mut programs = Vec::new();
    let others = assignment.templates().filter(|template| !own_oatc::is_for(template));
    for word in others.map(|template| template.program()) {
        let name = match word.strip_prefix(ASSIGNMENT) {
            Some(rest) => assignment.directory.join(rest.trim_start_matches('/')),
            None if word.contains('/') && !word.starts_with('/') => continue,
            None => word.into(),
        };
        if word.trim_start_matches(ASSIGNMENT).contains('{') {
            continue;
        }
        let Ok(program) = which::which(&name) else {
            return failure(format!(
                "the assignment runs `{word}`, but this machine has no such program"
            ));
        };
        programs.push(program);
    }
    Ok(programs)
}

fn is_program(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.mode() & 0o111 != 0)
}
