//! Runs `oatc` in a folder of its own, and looks at what it did.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Duration;
use std::{fs, thread};

use crate::skipped::{has, report_at_exit};

pub const OATC: &str = env!("CARGO_BIN_EXE_oatc");
pub const HELLO: &str = "int program() { print_string(\"hello\"); return 3; }\n";

/// The start of a compiler's script, with which it earns its rejections. It gets `{src} {exe}`.
pub const ACCEPTS_TRIVIAL: &str = "case $1 in */trivial.oat) exec touch \"$2\";; esac";

pub fn repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// The `.oat` files directly in a folder of the repository, by name.
pub fn programs(folder: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(repository(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths.filter(|path| path.extension() == Some("oat".as_ref())).collect();
    assert!(!paths.is_empty());
    paths.sort();
    paths
}

/// The last line of a report in which every program in these `folders` passes, and none is skipped.
pub fn all_passed(folders: &str) -> String {
    let paths = folders.split(' ').map(|folder| folder.replace("$R/", &repository("")));
    let files = paths.flat_map(walkdir::WalkDir::new).map(|entry| entry.unwrap().into_path());
    let count = files.filter(|path| path.extension() == Some("oat".as_ref())).count();
    assert!(count > 0);
    format!("{count} passed, 0 failed\n")
}

/// `statements` as the body of `program`.
pub fn in_program(statements: &str) -> String {
    format!("int program(int argc, string[] argv) {{\n{statements}\nreturn 0;\n}}\n")
}

/// `line` so many times, with its number in the place of each `#`.
pub fn numbered(count: usize, line: &str) -> String {
    (0..count).map(|number| line.replace('#', &number.to_string())).collect()
}

/// The errors of `text`, as JSON.
pub fn errors_in(text: &str, edition: oatc::Edition) -> Vec<serde_json::Value> {
    let source = oatc::Source::new("t.oat", text);
    let analysis = oatc::check(&source, edition);
    let errors = analysis.diagnostics().iter().filter(|one| one.is_error());
    errors.map(|one| serde_json::from_str(&one.to_json(&source)).unwrap()).collect()
}

/// `text` after the edits of all the `errors`.
pub fn with_edits(text: &str, errors: &[serde_json::Value]) -> String {
    let offset = |line: &serde_json::Value, column: &serde_json::Value| {
        let above = text.split_inclusive('\n').take(line.as_u64().unwrap() as usize - 1);
        let start: usize = above.map(str::len).sum();
        let before = text[start..].chars().take(column.as_u64().unwrap() as usize - 1);
        start + before.map(char::len_utf8).sum::<usize>()
    };
    let mut edits: Vec<_> =
        errors.iter().flat_map(|one| one["edits"].as_array().unwrap()).collect();
    edits.sort_by_key(|edit| offset(&edit["line"], &edit["column"]));
    let mut edited = text.to_owned();
    for edit in edits.iter().rev() {
        edited.replace_range(
            offset(&edit["line"], &edit["column"])..offset(&edit["end_line"], &edit["end_column"]),
            edit["replacement"].as_str().unwrap(),
        );
    }
    edited
}

/// Each clang that is installed, once, although one often has two names.
pub fn clangs() -> BTreeSet<PathBuf> {
    let numbered = (14..40).map(|version| format!("clang-{version}"));
    let names = numbered.chain(has("clang").then(|| "clang".to_owned()));
    names.filter_map(|name| which::which(name).ok()?.canonicalize().ok()).collect()
}

pub fn wait_until(what: &str, holds: impl Fn() -> bool) {
    assert!(
        (0..6000).any(|_| holds() || {
            thread::sleep(Duration::from_millis(10));
            false
        }),
        "never: {what}"
    );
}

pub fn signal(name: &str, pid: impl ToString) -> bool {
    Command::new("sh")
        .args(["-c", "kill -s $0 $1 2>/dev/null", name, &pid.to_string()])
        .status()
        .unwrap()
        .success()
}

/// A zombie that nobody has reaped counts as ended.
pub fn is_running(pid: &str) -> bool {
    signal("0", pid.trim())
        && !fs::read_to_string(format!("/proc/{}/stat", pid.trim()))
            .is_ok_and(|stat| stat.contains(") Z"))
}

pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

pub fn run(command: &mut Command) -> Ran {
    command.output().unwrap().into()
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Its standard output is just this.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert_eq!(self.stdout, text, "\n{}", self.stderr);
        self
    }

    /// Its standard output has this in it.
    #[track_caller]
    pub fn shows(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no `{text}` in\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Its standard error has this in it.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no `{text}` in\n{}", self.stderr);
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    pub fn diagnostics(&self) -> Vec<serde_json::Value> {
        self.stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub struct Folder {
    root: tempfile::TempDir,
}

impl Folder {
    pub fn new() -> Self {
        report_at_exit();
        let folder = Self { root: tempfile::tempdir().unwrap() };
        ["work", "tmp"]
            .iter()
            .for_each(|name| fs::create_dir(folder.root.path().join(name)).unwrap());
        folder
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, contents);
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root.path().join("work").join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    /// Another process writes it: a file that this one has had open may be busy in a child.
    pub fn script(&self, name: &str, body: &str) -> &Self {
        self.write(name, "");
        self.shell(&format!(
            "printf '#!/bin/sh\\n%s\\n' {} > new; mv new {}",
            shell_words::quote(body),
            shell_words::quote(name)
        ))
        .exits(0);
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn listing(&self) -> Vec<String> {
        let names = fs::read_dir(self.path(""))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.collect();
        names.sort();
        names
    }

    /// What oatc is given as `TMPDIR`.
    pub fn temporary(&self) -> PathBuf {
        self.root.path().join("tmp")
    }

    /// How many files oatc has left in its temporary directory.
    pub fn leftovers(&self) -> usize {
        fs::read_dir(self.temporary()).unwrap().count()
    }

    /// A directory, for `PATH`, with just these tools.
    pub fn only_tools(&self, tools: &[&str]) -> PathBuf {
        let directory = self.root.path().join("bin");
        fs::create_dir_all(&directory).unwrap();
        tools
            .iter()
            .for_each(|tool| symlink(which::which(tool).unwrap(), directory.join(tool)).unwrap());
        directory
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.path(""))
            .env("TMPDIR", self.temporary())
            .env("WORK", self.path(""))
            .env("OATC", OATC);
        command
            .env("OATC_CACHE_DIR", env!("CARGO_TARGET_TMPDIR"))
            .env_remove("NO_COLOR")
            .env_remove("COLUMNS");
        command
    }

    /// `oatc` with the words of `line`, in which `$R/` is the repository.
    pub fn prepare(&self, line: &str) -> Command {
        let mut command = self.command(OATC);
        let words = shell_words::split(line).unwrap().into_iter();
        command.args(words.map(|word| {
            word.replace("$R/", &repository("")).replace("$OATC", &shell_words::quote(OATC))
        }));
        command
    }

    pub fn oatc(&self, line: &str) -> Ran {
        run(&mut self.prepare(line))
    }

    /// As `oatc`, but the programs that it runs collect garbage after each so many allocations.
    pub fn stressed(&self, period: u32, line: &str) -> Ran {
        run(self.prepare(line).env("OAT_GC_STRESS", period.to_string()))
    }

    /// `$OATC` is the command under test, and `$WORK` is this folder.
    pub fn shell(&self, script: &str) -> Ran {
        run(self.command("sh").args(["-c", script]))
    }
}

/// Random choices that are the same on every run.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    pub fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }
}

/// The number in the environment variable `name`, which lets a seeded test run for longer.
pub fn count_from(name: &str, usual: usize) -> usize {
    std::env::var(name).map_or(usual, |text| text.parse().unwrap())
}
