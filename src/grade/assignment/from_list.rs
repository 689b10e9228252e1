//! Writes an assignment file for one of the courses' suites. It has the suite's groups and points,
//! and commands that build each program as the course's own harness does.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

use super::keys::FROM_THE_HANDOUT;
use super::makefile::Makefile;
use crate::harness::subject::course;
use crate::harness::suite::list::{CourseList, parent_of};
use crate::harness::suite::ocaml::ListGroup;
use crate::harness::suite::ocaml::entry::{Demand, FileEntry, ListEntry};
use crate::harness::text::readable_line;
use crate::host::files::{failure, shown};
use crate::tools::test_file::Language;

/// OCaml keeps backtraces only for code that is compiled with `-g`.
const WITH_BACKTRACES: &str = "env OCAMLPARAM=_,g=1 ";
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
    let places = [list.folder.clone(), parent_of(&list.folder)];
    let handout = places.iter().find_map(|place| Some((place, Makefile::read(place)?)));
    let is_dune = places.iter().any(|place| place.join("dune-project").is_file());
    let driver = handout.as_ref().and_then(|(_, makefile)| makefile.driver());
    let driver = driver.unwrap_or_else(|| if is_dune { "oatc" } else { "main.native" }.to_owned());
    let mut writer = AssignmentWriter {
        list: relative(path, folder)?.to_string_lossy().into_owned(),
        driver: &shell_words::join([format!("./{driver}")]),
        compiler: None,
    };
    writer.compiler = list.groups.iter().find_map(|group| writer.compiler_for(group));

    let mut text = format!(
        "# From {}. Grade your own solution with it first.\n",
        readable_line(writer.list.as_bytes())
    );
    let mut build = "make".to_owned();
    if let Some((place, makefile)) = &handout {
        text += &handout_keys(place, makefile, folder)?;
        build = makefile.command_for(&driver);
    } else {
        text += "# There is no Makefile beside the list. If students hand in only some files, name the\n";
        text += "# handout's folder and those files:\n";
        text += "# skeleton = \"handout\"\n# submitted = [\"frontend.ml\"]\n";
    }
    let mut entries = list.groups.iter().flat_map(files_of);
    let has_type_tests = entries.any(|entry| !matches!(entry.demand, Demand::Runs { .. }));
    text += &key("build", &format!("{}{build}", if has_type_tests { WITH_BACKTRACES } else { "" }));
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

/// The lines that say what the handout at `place` is, and which of its files students hand in.
fn handout_keys(place: &Path, makefile: &Makefile, folder: &Path) -> io::Result<String> {
    let place = std::path::absolute(place.join("."))?;
    let is_telling = |name: &&OsStr| {
        let name = name.to_string_lossy().to_lowercase();
        (name.starts_with("hw") || name.starts_with("homework"))
            && name.contains(|c: char| c.is_ascii_digit())
    };
    let numbered = place.iter().rev().take(2).find(is_telling);
    let name = makefile.homework().or(numbered.map(|name| name.to_string_lossy().into_owned()));
    let mut lines = Vec::from_iter(name.map(|name| key("name", &name)));

    // The submissions and the grades will be beside the assignment file, and must not be in a skeleton.
    if std::path::absolute(folder)?.starts_with(&place) {
        let advice =
            "# To lay submissions over the handout, write this file in the folder above it.\n";
        return Ok(marked(&lines) + advice);
    }
    lines.push(key("skeleton", &relative(&place, folder)?.to_string_lossy()));
    let Some(names) = makefile.submitted() else {
        let advice =
            "# The Makefile does not say what students hand in, so all their files are taken.\n";
        return Ok(marked(&lines) + advice + "# submitted = [\"backend.ml\"]\n");
    };
    lines.push(format!("submitted = {}", toml_edit::Array::from_iter(names)));
    Ok(marked(&lines))
}

fn marked(lines: &[String]) -> String {
    lines.iter().map(|line| format!("{}  {FROM_THE_HANDOUT}\n", line.trim_end())).collect()
}

struct AssignmentWriter<'a> {
    /// The list's path, as the file gives it.
    list: String,
    /// What the course's Makefile builds.
    driver: &'a str,
    /// The command for every group that does not have its own.
    compiler: Option<String>,
}

impl AssignmentWriter<'_> {
    fn group(&self, group: &ListGroup) -> String {
        let name = group.name.as_deref().unwrap_or_default();
        let points = group.points.unwrap_or(0).max(0);
        let mut text = format!("[[group]]\n{}points = {points}\n", key("name", name));
        if group.points.is_none() {
            text += "# oatc cannot work out this group's points from the list. Fill them in.\n";
        }
        if name.to_lowercase().contains("hidden") {
            text += &key("visibility", "hidden");
        }
        if group.entries.is_empty() {
            let lines = text.lines().map(|line| format!("# {line}\n")).collect::<String>();
            return format!(
                "\n# The list has no tests for this group. Add your own, or write `manual = true`.\n{lines}# tests = [\"hidden\"]\n"
            );
        }
        if group.entries.iter().all(is_manual) {
            return format!("\n{text}manual = true\n");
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

/// The courses give a test that a person scores this name, and an assertion that always fails.
fn is_manual(entry: &ListEntry) -> bool {
    matches!(entry, ListEntry::Skipped { name, .. } if name.to_lowercase().starts_with("manual"))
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
