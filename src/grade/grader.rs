//! Prepares what is the same for every submission: a machine that has been proved, the protection of
//! the answers, and the hashes by which saved results are found.

use std::collections::BTreeSet;
use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Instant;

use indicatif::ProgressBar;

use super::assignment::instructor_files::InstructorFiles;
use super::assignment::{Assignment, Group, Work};
use super::isolation::machine::Machine;
use super::isolation::shield::Shield;
use super::journal::Key;
use super::shards::Shard;
use super::tree;
use crate::harness::judge::Judge;
use crate::harness::judge::witness::Witness;
use crate::harness::schedule::Scheduler;
use crate::harness::subject::Compiler;
use crate::harness::subject::external::ExternalCompiler;
use crate::harness::subject::linker::Linker;
use crate::host::files::Context;
use crate::host::limits::Limits;

/// What the command line chooses.
pub struct Setup<'a> {
    pub linker: &'a Linker,
    pub deadline: Option<Instant>,
    pub jobs: usize,
    /// The name of the user that runs students' code.
    pub user: Option<&'a str>,
    pub shard: Option<Shard>,
}

pub struct Grader<'a> {
    pub assignment: &'a Assignment,
    pub setup: &'a Setup<'a>,
    pub machine: Machine<'a>,
    pub shield: Option<Shield>,
    pub scheduler: Scheduler,
    own_files: InstructorFiles<'a>,
    /// The hash of this machine, and then those of any others whose results it takes for its own.
    pub machines: Vec<String>,
    /// A hash of all that the build depends on, apart from the machine and the submission.
    pub build_key: Key,
    /// For each task, a hash of all else that its result depends on.
    pub task_keys: Vec<String>,
    /// The tools that the assignment itself needs and cannot find, once a submission has lacked one.
    pub own_missing_tools: OnceLock<BTreeSet<String>>,
    pub progress: ProgressBar,
}

impl<'a> Grader<'a> {
    /// `private` has the submissions and the results. An error means that nobody can be graded.
    pub fn new(
        assignment: &'a Assignment,
        setup: &'a Setup<'a>,
        private: &[PathBuf],
    ) -> io::Result<Self> {
        let shield = setup.user.map(|name| Shield::raise(name, assignment, private)).transpose()?;
        let user = shield.as_ref().map(|shield| shield.user);
        let machine = Machine::inspect(assignment, setup.linker, user)?;
        let own_files = InstructorFiles::new(assignment, private);
        Ok(Self {
            machines: vec![machine.fingerprint()?.finish()],
            build_key: build_key(assignment, &own_files)?,
            task_keys: task_keys(assignment, &own_files)?,
            own_files,
            assignment,
            setup,
            machine,
            shield,
            scheduler: Scheduler::new(setup.jobs),
            own_missing_tools: OnceLock::new(),
            progress: ProgressBar::hidden(),
        })
    }

    /// A hash of a compiler's command `line`, and of the files that it reaches.
    pub fn key_of_command(&self, line: &str, compiler: &ExternalCompiler) -> io::Result<String> {
        let reached = self.own_files.of_commands(compiler.templates());
        Ok(with_files(Key::default().with(line), &reached)?.finish())
    }
}

impl Assignment {
    /// A judge of this `compiler` on the tests of a `group`, with oatc's own permissions.
    pub fn judge<'a>(
        &'a self,
        group: &Group,
        compiler: &ExternalCompiler,
        setup: &Setup<'a>,
    ) -> Judge<'a> {
        let tests = self.tasks.iter().filter_map(|task| match &task.work {
            Work::Test(test) => Some(test),
            Work::Command(_) => None,
        });
        Judge {
            compiler: Compiler::External(Box::new(compiler.clone())),
            linker: setup.linker,
            limits: Limits { deadline: setup.deadline, ..group.limits },
            defaults: self.defaults,
            heeds_xfail: false,
            interprets_ir: false,
            is_strict: group.is_strict,
            unit: group.unit(),
            witness: Witness::among(tests),
            keep: None,
            mirror: None,
        }
    }
}

fn build_key(assignment: &Assignment, own_files: &InstructorFiles) -> io::Result<Key> {
    let Assignment { keys, build_limits, skeleton, .. } = assignment;
    let key =
        Key::default().with(format!("{:?}", (&keys.build, build_limits, keys.std, keys.bool_ops)));
    let key = with_files(key, &own_files.of_commands(&assignment.build))?;
    tree::hash(key, skeleton.as_deref().unwrap_or_default())
}

fn task_keys(assignment: &Assignment, own_files: &InstructorFiles) -> io::Result<Vec<String>> {
    let mut keys = Vec::new();
    for group in &assignment.groups {
        let reached = own_files.of_commands(assignment.templates_of(group));
        let group_key = with_files(Key::default().with(&group.settings), &reached)?;
        for task in &assignment.tasks[group.tasks.clone()] {
            let mut files = own_files.starting_from(task.linked.clone());
            files.extend(task.files.iter().cloned());
            keys.push(with_files(group_key.clone().with(&task.name), &files)?.finish());
        }
    }
    Ok(keys)
}

fn with_files(mut key: Key, paths: &BTreeSet<PathBuf>) -> io::Result<Key> {
    for path in paths.iter().filter(|path| path.is_file()) {
        let name = path.file_name().unwrap_or_default();
        key = key.with(name.as_encoded_bytes()).with_file(path).cannot("read", path)?;
    }
    Ok(key)
}
