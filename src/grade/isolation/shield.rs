//! Keeps the answers out of reach of the user that runs students' code, for `oatc grade --user`.
//!
//! That user loses all permission on the tests, the submissions, the results and oatc, until the run
//! ends. `{assignment}` then stands for a copy that has only what the commands need.

use std::collections::BTreeSet;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, io};

use super::machine;
use crate::grade::assignment::Assignment;
use crate::grade::assignment::instructor_files::InstructorFiles;
use crate::host::cleanup::{CleanupGuard, Leftover};
use crate::host::files::{Context, Scratch, failure, shown};
use crate::host::limits::Limits;
use crate::host::mirror::Mirror;
use crate::host::process::{self, Capture, Ending};
use crate::host::user::User;

/// Prints a `y` or an `n` for each path, to say whether it can be read, written or run.
const ACCESS_SCRIPT: &str = r#"for path; do if [ -r "$path" ] || [ -w "$path" ] || [ -x "$path" ]; then printf y; else printf n; fi; done"#;
/// So many paths fit on any command line.
const PATHS_AT_ONCE: usize = 200;

pub struct Shield {
    pub user: User,
    pub mirror: Mirror,
    /// Each gives a file its permissions back when it is dropped.
    closed: Vec<CleanupGuard>,
}

impl Shield {
    /// `private` has the submissions and the results. An error means that something cannot be hidden.
    pub fn raise(name: &str, assignment: &Assignment, private: &[PathBuf]) -> io::Result<Self> {
        let mut shield = Self { user: look_up(name)?, mirror: Mirror::new()?, closed: Vec::new() };
        let temporary = fs::canonicalize(env::temp_dir())?;
        if shield.accessible(&[shield.mirror.place_of(Path::new("/"))])?.is_empty() {
            return failure(format!(
                "the user `{name}` cannot get into `{}`; set TMPDIR to a folder such as /tmp",
                shown(&temporary)
            ));
        }
        shield.fill_mirror(assignment, private)?;

        let secrets = secrets(assignment, private)?.into_iter().flat_map(fs::canonicalize);
        let secrets = secrets.filter(|path| !temporary.starts_with(path));
        // A folder that is closed takes its files out of reach, and those can then stay as they are.
        let (folders, files): (BTreeSet<_>, _) = secrets.partition(|path| path.is_dir());
        for paths in [folders, files] {
            let open = shield.accessible(&Vec::from_iter(paths))?;
            open.iter().for_each(|path| shield.close(path));
            if let Some(path) = shield.accessible(&open)?.first() {
                return failure(format!(
                    "cannot hide `{}` from the user `{name}`, who must not own it",
                    shown(path)
                ));
            }
        }

        let mut programs = machine::programs_named(assignment)?;
        programs.retain(|program| !shield.mirror.place_of(program).exists());
        let usable = shield.accessible(&programs)?;
        match programs.iter().find(|program| !usable.contains(program)) {
            Some(program) => failure(format!(
                "the assignment runs `{}`, which the user `{name}` may not use",
                shown(program)
            )),
            None => Ok(shield),
        }
    }

    /// A test is copied only if a command names that very file.
    fn fill_mirror(&self, assignment: &Assignment, private: &[PathBuf]) -> io::Result<()> {
        let own_files = InstructorFiles::new(assignment, private);
        let mut needed = own_files.of_commands(assignment.templates());
        needed.extend(
            own_files.starting_from(
                assignment.tasks.iter().flat_map(|task| task.linked.clone()).collect(),
            ),
        );

        let tests = assignment.tasks.iter().flat_map(|task| task.files.clone());
        let withheld: BTreeSet<PathBuf> =
            tests.chain(giveaways(assignment)?).flat_map(fs::canonicalize).collect();
        let named: Vec<PathBuf> = assignment
            .templates()
            .flat_map(|template| template.paths_in(&assignment.directory))
            .collect();
        needed.retain(|path| {
            named.contains(path)
                || fs::canonicalize(path).is_ok_and(|real| !withheld.contains(&real))
        });
        needed.iter().chain([&assignment.directory]).try_for_each(|path| self.mirror.add(path))
    }

    /// If this fails, the next look at what is accessible will show it.
    fn close(&mut self, path: &Path) {
        let closed = CleanupGuard::new(|| {
            let earlier = fs::metadata(path)?.permissions();
            fs::set_permissions(path, Permissions::from_mode(earlier.mode() & !0o077))?;
            Ok(((), Leftover::Permissions(path.to_owned(), earlier)))
        });
        self.closed.extend(closed.map(|((), guard)| guard));
    }

    /// Those of `paths` that the user can do anything with. The system is asked, as that user.
    fn accessible(&self, paths: &[PathBuf]) -> io::Result<Vec<PathBuf>> {
        let limits = Limits { user: Some(self.user), ..Limits::default() };
        let mut found = Vec::new();
        for paths in paths.chunks(PATHS_AT_ONCE) {
            let mut command = Command::new("/bin/sh");
            command.args(["-c", ACCESS_SCRIPT, "sh"]).args(paths).current_dir("/");
            let finished = process::run(command, &Scratch::new()?, limits, Capture::Apart);
            let answers = finished.cannot("run, as another user,", Path::new("/bin/sh"))?.stdout;
            if answers.len() != paths.len() {
                return failure("cannot find out which files another user may read");
            }
            let open = paths.iter().zip(answers).filter(|&(_, answer)| answer == b'y');
            found.extend(open.map(|(path, _)| path.clone()));
        }
        Ok(found)
    }
}

/// Everything that the user must not get at.
fn secrets(assignment: &Assignment, private: &[PathBuf]) -> io::Result<Vec<PathBuf>> {
    let mut secrets = [private, &giveaways(assignment)?].concat();
    secrets.extend(assignment.groups.iter().flat_map(|group| group.places.clone()));
    secrets.extend(assignment.tasks.iter().flat_map(|task| task.files.clone()));
    secrets.extend(assignment.directory.ancestors().map(|folder| folder.join(".git")));
    Ok(secrets)
}

/// oatc can work out any answer, and the package for Gradescope has both oatc and the tests.
fn giveaways(assignment: &Assignment) -> io::Result<Vec<PathBuf>> {
    let installed = which::which_all("oatc").into_iter().flatten();
    Ok(installed
        .chain([env::current_exe()?, assignment.directory.join("autograder.zip")])
        .collect())
}

fn look_up(name: &str) -> io::Result<User> {
    if !rustix::process::geteuid().is_root() {
        return failure("only root can run commands as another user, so `--user` needs root");
    }
    let number = |flag| {
        let mut command = Command::new("/usr/bin/id");
        command.args([flag, "--", name]);
        let finished = process::run(command, &Scratch::new()?, Limits::default(), Capture::Apart);
        let finished = finished.cannot("run", Path::new("/usr/bin/id"))?;
        match String::from_utf8_lossy(&finished.stdout).trim().parse() {
            Ok(number) if finished.ending == Ending::Exit(0) => Ok(number),
            _ => failure(format!(
                "there is no user `{}`; most systems have `nobody`",
                shown(name.as_ref())
            )),
        }
    };
    let user = User { id: number("-u")?, group: number("-g")? };
    if user.id == 0 {
        return failure("nothing can be hidden from root; give `--user` a name such as `nobody`");
    }
    Ok(user)
}
