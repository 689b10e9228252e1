//! Counts the machine instructions that a program executes, with valgrind's tool callgrind.
//!
//! Start-up is left out in two ways. Nothing in the dynamic loader counts, and what an empty `main` takes
//! is subtracted. So the count does not depend on the environment, and needs no symbol from the program.

use std::ffi::OsStr;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use crate::harness::subject::artifact::{Artifact, read_output};
use crate::harness::text::readable_line;
use crate::host::files::{Context, Scratch, failure};
use crate::host::limits::Limits;
use crate::host::process::{self, Capture, Ending, Finished};

const MISSING: &str = "counting machine instructions needs valgrind, which is not installed; \
    install it, or measure `time` instead";
/// `%q{TMPDIR}` is the run's own folder, and `%p` tells the processes apart.
const FLAGS: [&str; 7] = [
    "--tool=callgrind",
    "--trace-children=yes",
    "--vgdb=no",
    "--compress-strings=no",
    "--callgrind-out-file=%q{TMPDIR}/count.%p",
    "--log-file=%q{TMPDIR}/log.%p",
    "--",
];
/// The rest of the environment is cleared, since a program takes longer to search a larger one.
const KEPT_VARIABLES: [&str; 2] = ["LD_LIBRARY_PATH", "VALGRIND_LIB"];

pub struct Counter {
    valgrind: PathBuf,
    start_up: u64,
}

impl Counter {
    pub fn find_valgrind() -> io::Result<PathBuf> {
        which::which("valgrind").or_else(|_| failure(MISSING))
    }

    /// Counts the `empty` program, which also proves that valgrind works.
    pub fn new(valgrind: PathBuf, empty: &Artifact, limits: Limits) -> io::Result<Self> {
        let bare = Self { valgrind, start_up: 0 };
        match bare.count(empty, "empty".as_ref(), &[], limits, Capture::Merged)? {
            (Finished { ending: Ending::Exit(0), .. }, Some(start_up)) => {
                Ok(Self { start_up, ..bare })
            }
            (Finished { ending, stdout, .. }, _) => failure(format!(
                "valgrind cannot count an empty program: it {ending}, and wrote `{}`",
                readable_line(&stdout)
            )),
        }
    }

    /// Runs the program under this `name`. There is no count if valgrind did not finish one.
    pub fn count(
        &self,
        artifact: &Artifact,
        name: &OsStr,
        arguments: &[String],
        limits: Limits,
        capture: Capture,
    ) -> io::Result<(Finished, Option<u64>)> {
        let (plain, home) = artifact.command(name, arguments);
        // valgrind gives a program the name by which it has found it on the PATH.
        let scratch = Scratch::new()?;
        let links = scratch.join("bin");
        fs::create_dir(&links)
            .and_then(|()| symlink(plain.get_program(), links.join(name)))
            .cannot("write", &links)?;
        let path = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([links].into_iter().chain(env::split_paths(&path)))
            .map_err(io::Error::other)?;

        let mut command = Command::new(&self.valgrind);
        command.args(FLAGS).arg(name).args(plain.get_args()).current_dir(home.path());
        let kept = KEPT_VARIABLES.iter().filter_map(|name| Some((name, env::var_os(name)?)));
        command.env_clear().envs(kept).env("PATH", path);
        let finished =
            process::run(command, &scratch, limits, capture).cannot("run", &self.valgrind)?;

        let files = fs::read_dir(scratch.path())?.flatten().map(|entry| entry.path());
        let count = |file: PathBuf| {
            outside_the_loader(&String::from_utf8_lossy(&read_output(&file, limits.user).ok()?))
        };
        let counts: Option<Vec<u64>> =
            files.filter(|file| file.file_stem() == Some("count".as_ref())).map(count).collect();
        let total = counts.and_then(|counts| counts.into_iter().reduce(u64::saturating_add));
        Ok((finished, total.map(|total| total.saturating_sub(self.start_up))))
    }
}

/// Adds up one of callgrind's files. A line of costs is a position and a count, for the object file that
/// the last `ob=` has named. The one after `calls=` repeats the callee's costs.
fn outside_the_loader(profile: &str) -> Option<u64> {
    let (mut total, mut is_loader, mut lines) = (0_u64, false, profile.lines());
    while let Some(line) = lines.next() {
        if let Some(object) = line.strip_prefix("ob=") {
            let name = Path::new(object).file_name().unwrap_or_default().to_string_lossy();
            is_loader = name.starts_with("ld-") && name.contains(".so");
        } else if line.starts_with("calls=") {
            lines.next();
        } else if line.starts_with("totals:") {
            return Some(total);
        } else if !is_loader && line.starts_with(|c: char| c.is_ascii_digit() || "+-*".contains(c))
        {
            total = total.saturating_add(line.split(' ').nth(1).map_or(Ok(0), str::parse).ok()?);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_programs_own_costs_count_and_only_in_a_whole_file() {
        let costs = "events: Ir\nsummary: 1115\n\nob=/lib/ld-linux-x86-64.so.2\nfn=_dl_start\n0 1000\n\
            ob=/tmp/ld-test/program\nfn=main\n3 10\ncob=/lib/libc.so.6\ncfn=puts\ncalls=1 0\n* 100\n+1 5\n\
            ob=/lib/libc.so.6\nfn=puts\n-4 100\n";
        assert_eq!(outside_the_loader(&format!("{costs}\ntotals: 1115\n")), Some(115));
        assert_eq!(outside_the_loader(costs), None);
    }
}
