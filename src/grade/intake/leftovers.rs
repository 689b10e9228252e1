//! Leaves out what a build on the student's own machine made, so that it is made again from the source.

use std::collections::HashSet;
use std::env;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::grade::assignment::Assignment;
use crate::grade::assignment::makefile::Makefile;
use crate::grade::tree::{self, Member};
use crate::host::files::has_extension;

/// What the compilers of C and of OCaml make of a source file.
const OBJECTS: [&str; 5] = ["o", "obj", "cmi", "cmo", "cmx"];

pub fn remove(members: &mut Vec<Member>, assignment: &Assignment) {
    if assignment.skeleton.is_none() && assignment.build.is_none() {
        return;
    }
    members.retain(|member| !member.belongs_to_a_build() && !is_for_another_machine(member));
    let Some(skeleton) = &assignment.skeleton else { return };

    let is_object = |path: &Path| OBJECTS.iter().any(|extension| has_extension(path, extension));
    let paths = skeleton.iter().chain(&*members).map(|member| &member.relative);
    let sources: HashSet<PathBuf> = paths
        .filter(|path| path.extension().is_some() && !is_object(path))
        .map(|path| path.with_extension(""))
        .collect();
    // The courses' Makefiles do not say what the driver depends on, so any old one would do for them.
    let makefile = assignment.skeleton_folder().and_then(|folder| Makefile::read(&folder));
    let is_target = |member: &Member| {
        makefile.as_ref().is_some_and(|makefile| makefile.has_target(&member.relative))
            && machine_of(&member.path).is_some()
    };
    members.retain(|member| {
        let has_source = sources.contains(&member.relative.with_extension(""));
        !(member.kind.is_file() && (is_object(&member.relative) && has_source || is_target(member)))
    });
}

fn is_for_another_machine(member: &Member) -> bool {
    static OURS: LazyLock<Option<Vec<u8>>> =
        LazyLock::new(|| machine_of(&env::current_exe().ok()?));
    member.kind.is_file()
        && OURS.is_some()
        && machine_of(&member.path).is_some_and(|machine| Some(machine) != *OURS)
}

/// For a file of machine code, the bytes that give its system and its processor.
fn machine_of(path: &Path) -> Option<Vec<u8>> {
    match &tree::first_bytes(path, 20)[..] {
        [0x7f, b'E', b'L', b'F', .., low, high] => Some(vec![*low, *high]),
        mach_o @ [0xcf, 0xfa, 0xed, 0xfe, ..] => Some(mach_o.iter().take(8).copied().collect()),
        windows @ [b'M', b'Z', ..] if windows.contains(&0) => Some(b"Windows".to_vec()),
        _ => None,
    }
}
