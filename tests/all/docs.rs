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
fn the_architecture_page_shows_every_stage_as_it_is() {
    assert!(check_sessions("docs/architecture.md") >= 8);
}

#[test]
fn the_other_pages_show_real_output() {
    for page in [
        "README.md",
        "docs/editors.md",
        "docs/explain.md",
        "docs/lambda.md",
        "docs/lambda-chains.md",
    ] {
        assert!(check_sessions(page) > 0, "{page}");
    }
}

/// These pages send newcomers to files by name, so a move must update them.
#[test]
fn the_pages_on_oatc_itself_name_only_files_that_exist() {
    let page = ["architecture", "memory", "optimiser"]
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
