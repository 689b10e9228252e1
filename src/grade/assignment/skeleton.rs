//! Lists the files of a skeleton, in such a way that a copy of them works anywhere.

use std::path::{Component, Path};
use std::{fs, io};

use crate::grade::tree::{self, Member};
use crate::host::files::{Context, failure, shown};

/// Links can lead in a circle, so only this many are followed, one inside another.
const MAX_LINKS: usize = 8;

pub fn read(folder: &Path) -> io::Result<Vec<Member>> {
    fs::read_dir(folder).cannot("read the skeleton", folder)?;
    members_of(folder, 0)
}

/// A link that leads out of `folder` would lead nowhere in a copy, so what it leads to takes its place.
fn members_of(folder: &Path, links: usize) -> io::Result<Vec<Member>> {
    if links > MAX_LINKS {
        return failure(format!("the links at `{}` lead in a circle", shown(folder)));
    }
    let mut members = Vec::new();
    for member in tree::members(folder, &[".git", "_build"])? {
        // What an earlier build left would be taken for the student's.
        if member.belongs_to_a_build() {
            continue;
        }
        let Some(target) =
            leads_outside(&member).then(|| fs::metadata(&member.path).ok()).flatten()
        else {
            members.push(member);
            continue;
        };
        members.push(Member { kind: target.file_type(), ..member.clone() });
        if target.is_dir() {
            let placed =
                |one: Member| Member { relative: member.relative.join(one.relative), ..one };
            members.extend(members_of(&member.path, links + 1)?.into_iter().map(placed));
        }
    }
    Ok(members)
}

fn leads_outside(member: &Member) -> bool {
    fs::read_link(&member.path).is_ok_and(|target| {
        let upwards = target.components().filter(|part| *part == Component::ParentDir).count();
        target.is_absolute() || upwards >= member.relative.iter().count()
    })
}
