//! Writes an assignment file for one of the courses' suites. It has the suite's groups and points,
//! and commands that build each program as the course's own harness does.

use std::io;
use std::path::{Path, PathBuf};

use crate::harness::subject::course;
use crate::harness::suite::list::{CourseList, parent_of};
use crate::harness::suite::ocaml::ListGroup;
use crate::harness::suite::ocaml::entry::{Demand, FileEntry, ListEntry};
use crate::harness::text::readable_line;
use crate::host::files::{failure, shown};
use crate::tools::test_file::Language;

/// OCaml keeps backtraces only for code that is compiled with `-g`.
const BUILD_WITH_BACKTRACES: &str = "env OCAMLPARAM=_,g=1 make";
/// The lines after a group's score that say which of its tests failed.
const RESULT_LINES: &str = r".*(?:\n(?:passed|FAILED|\t).*)*";
/// The course's harness runs every group, one test after another.
const HARNESS_SECONDS: u32 = 600;

/// The paths in the text are relative to `folder`, where the file is to be kept.
pub fn assignment_file(path: &Path, folder: &Path) -> io::Result<String> {
    let list = CourseList::read(path, None)?;
    if list.groups.iter().all(|group| group.name.is_none()) {
        return failure(format!(
            "`{}` has no suite, which is a list of `GradedTest` and `Test`",
            shown(path)
        ));
    }
    let is_dune = [list.folder.clone(), parent_of(&list.folder)]
        .iter()
        .any(|place| place.join("dune-project").is_file());
    let mut writer = AssignmentWriter {
        list: relative(path, folder)?.to_string_lossy().into_owned(),
        driver: if is_dune { "./oatc" } else { "./main.native" },
        compiler: None,
    };
    writer.compiler = list.groups.iter().find_map(|group| writer.compiler_for(group));

    let mut text = format!(
        "# From {}. Grade your own solution with it first.\n",
        readable_line(writer.list.as_bytes())
    );
    text += "# If students hand in only some files, name the handout's folder and those files:\n";
    text += "# skeleton = \"handout\"\n# submitted = [\"frontend.ml\"]\n";
    let mut entries = list.groups.iter().flat_map(files_of);
    let has_type_tests = entries.any(|entry| !matches!(entry.demand, Demand::Runs { .. }));
    text += &key("build", if has_type_tests { BUILD_WITH_BACKTRACES } else { "make" });
    text.extend(writer.compiler.iter().map(|line| key("compiler", line)));
    if writer.compiler.as_ref().is_some_and(|line| line.contains("--clang")) {
        text += "# For a front end, this command shows students the faulty line of their IR:\n# ";
        text += &key("compiler", &course::ir_command(writer.driver, &[]));
    }
    if has_type_tests {
        text += "# A program counts as well typed even if a stage after the type checker fails on it.\n";
        text += &key("check", &course::check_command(writer.driver));
    }
    text += &key("reject-pattern", course::REJECT_PATTERN);
    text.extend(list.groups.iter().map(|group| writer.group(group)));
    Ok(text)
}

struct AssignmentWriter {
    /// The list's path, as the file gives it.
    list: String,
    /// What the course's Makefile builds.
    driver: &'static str,
    /// The command for every group that does not have its own.
    compiler: Option<String>,
}

impl AssignmentWriter {
    fn group(&self, group: &ListGroup) -> String {
        let name = group.name.as_deref().unwrap_or_default();
        let points = group.points.unwrap_or(0).max(0);
        let mut text = format!("[[group]]\n{}points = {points}\n", key("name", name));
        if group.points.is_none() {
            text += "# oatc cannot work out this group's points from the list. Fill them in.\n";
        }
        if group.entries.is_empty() {
            let lines = text.lines().map(|line| format!("# {line}\n")).collect::<String>();
            return format!(
                "\n# The list has no tests for this group. Add your hidden ones.\n{lines}# tests = [\"hidden\"]\n"
            );
        }
        if points > 0 && files_of(group).count() < group.entries.len() {
            let pattern = format!(
                r"(?m)^{} \(([0-9.]+)/([0-9]+) points{RESULT_LINES}",
                regex_lite::escape(name)
            );
            text += "# Only the course's own harness can run these tests.\n";
            text += &key("command", &format!("{} --test", self.driver));
            text += &key("score-pattern", &pattern);
            return format!("\n{text}timeout = {HARNESS_SECONDS}\n");
        }
        text += &format!("tests = [{}]\n", toml_edit::Value::from(&self.list));
        text += &key("list-group", name);
        if let Some(own) =
            self.compiler_for(group).filter(|own| Some(own) != self.compiler.as_ref())
        {
            text += &key("compiler", &own);
        }
        format!("\n{text}")
    }

    /// The command that makes assembly of the programs of `group`, if it runs any. oatc links that,
    /// because the courses' drivers differ in what they link. Oat goes first, as it needs more.
    fn compiler_for(&self, group: &ListGroup) -> Option<String> {
        let is_oat = |entry: &FileEntry| entry.program.language() == Some(Language::Oat);
        let runs = files_of(group).filter(|entry| matches!(entry.demand, Demand::Runs { .. }));
        let entry = runs.min_by_key(|entry| !is_oat(entry))?;
        let mut flags = entry.building.flags.clone();
        if is_oat(entry) && !entry.building.uses_back_end {
            flags.push("--clang".to_owned());
        }
        Some(course::assembly_command(self.driver, &flags, "{src}"))
    }
}

fn files_of(group: &ListGroup) -> impl Iterator<Item = &FileEntry> {
    group.entries.iter().filter_map(|entry| match entry {
        ListEntry::File(file) => Some(file),
        ListEntry::Skipped { .. } => None,
    })
}

/// A line of TOML. Its value stays on that line, so that the line can be made a comment.
fn key(name: &str, value: &str) -> String {
    let quoted = if value.contains('\n') {
        serde_json::Value::from(value).to_string()
    } else {
        toml_edit::Value::from(value).to_string()
    };
    format!("{name} = {quoted}\n")
}

/// The path that leads from `folder` to the file at `path`.
fn relative(path: &Path, folder: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let folder = std::path::absolute(folder)?;
    Ok(path.strip_prefix(&folder).map_or_else(|_| path.clone(), Path::to_owned))
}
