//! Runs the sessions in the documentation, so that the output which a page shows is real.
//!
//! In a `console` block, a line that starts with `$ ` is a command, and the lines up to the next
//! command are all that it writes.

use std::fs;
use std::os::unix::fs::symlink;

use crate::support::{Folder, repository};

/// Editors strip the spaces at the ends of lines, so those do not count.
fn trimmed(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

/// Gives how many commands the page has.
fn check_sessions(page: &str) -> usize {
    let folder = Folder::new();
    for name in ["docs", "examples", "tests"] {
        symlink(repository(name), folder.path(name)).unwrap();
    }
    let mut count = 0;
    for block in fs::read_to_string(repository(page)).unwrap().split("```console").skip(1) {
        let (session, _) = block.split_once("\n```").unwrap();
        for step in session.split("\n$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let ran =
                folder.shell(&format!("oatc() {{ \"$OATC\" \"$@\"; }}; exec 2>&1; {command}"));
            assert_eq!(trimmed(&ran.stdout), trimmed(shown), "in {page}, `{command}`");
            count += 1;
        }
    }
    count
}

#[test]
fn every_page_shows_real_output() {
    let names = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let pages = names.map(|name| format!("docs/{}", name.display()));
    let pages = pages.filter(|page| page.ends_with(".md")).chain(["README.md".to_owned()]);
    assert!(pages.map(|page| check_sessions(&page)).sum::<usize>() >= 15);
}

/// These pages send newcomers to files by name, so a move must update them.
#[test]
fn the_pages_on_oatc_itself_name_only_files_that_exist() {
    let page = ["architecture", "exercise", "memory", "optimiser"]
        .map(|name| fs::read_to_string(repository(&format!("docs/{name}.md"))).unwrap())
        .concat();
    let path = regex_lite::Regex::new(r"`([a-z_]+/[a-z_/]*(\.[a-z]+)?)`").unwrap();
    let mut count = 0;
    for found in path.captures_iter(&page) {
        let exists = |root: &str| fs::exists(repository(&format!("{root}{}", &found[1]))).unwrap();
        assert!(["", "src/", "src/compiler/"].into_iter().any(exists), "{}", &found[1]);
        count += 1;
    }
    assert!(count > 20);
}

/// Each change must have just one place to go, or none if a student has made it already.
#[test]
fn the_changes_of_the_exercise_still_apply() {
    let page = fs::read_to_string(repository("docs/exercise.md")).unwrap();
    let blocks = page.split("```diff").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let changes: Vec<&str> = blocks.flat_map(|block| block.split("\n--- ").skip(1)).collect();
    assert_eq!(changes.len(), 12);
    for change in changes {
        let (path, lines) = change.split_once('\n').unwrap();
        let text = fs::read_to_string(repository(path)).unwrap();
        let old = lines.lines().filter(|line| !line.starts_with('+'));
        let old: String = old.map(|line| format!("{}\n", &line[1..])).collect();
        let mut added = lines.lines().filter_map(|line| line.strip_prefix('+'));
        let is_new = added.any(|line| !text.contains(line.trim()));
        let applies = is_new && text.matches(&old).count() == 1;
        assert!(applies || text.contains("Remainder") || text.contains("Percent"), "{path}: {old}");
    }
}
