//! Picks from a submission the files that the assignment names in `submitted`.

use std::path::Path;

use super::landmarks::{Landmarks, may_stand_for};
use super::{Upload, keep_any};
use crate::grade::assignment::submitted::{Pattern, Wanted};
use crate::grade::tree::{Member, is_clearly_after};
use crate::host::files::shown;

impl Upload {
    /// The work is in the folder `top`. A file that is not there is looked for among `all` the others.
    pub(super) fn keep_only(
        &mut self,
        wanted: &[Wanted],
        top: &Path,
        all: &[Member],
        landmarks: &Landmarks,
    ) {
        let (mut kept, mut missing) = (Vec::new(), Vec::new());
        for one in wanted {
            let found = match one {
                Wanted::File(place) => {
                    Vec::from_iter(self.find(place, wanted, top, all, landmarks))
                }
                Wanted::Files(pattern) => self.matching(pattern),
            };
            if found.is_empty() {
                missing.push(format!("`{one}`"));
            }
            kept.extend(found);
        }
        if !missing.is_empty() {
            let remark = format!("it has no {}", missing.join(" or "));
            match kept.is_empty() {
                true => self.lack = Some(remark),
                false => self.remarks.push(remark),
            }
        }
        self.others.append(&mut self.members);
        self.others.retain(|other| kept.iter().all(|one| one.path != other.path));
        self.members = kept;
    }

    /// Finds a file by its name, and gives it its `place`.
    fn find(
        &mut self,
        place: &Path,
        wanted: &[Wanted],
        top: &Path,
        all: &[Member],
        landmarks: &Landmarks,
    ) -> Option<Member> {
        let is_for_another = |file: &Member| {
            let mut places = wanted.iter().filter_map(Wanted::place);
            places.any(|other| !place.ends_with(other) && file.relative.ends_with(other))
        };
        let mut found: Vec<&Member> = all
            .iter()
            .filter(|file| may_stand_for(&file.relative, place) && !is_for_another(file))
            .collect();
        let everywhere = found.clone();
        keep_any(&mut found, |file, _| !landmarks.is_given(file));
        keep_any(&mut found, |file, _| file.path.starts_with(top));
        keep_any(&mut found, |file, _| file.relative.ends_with(place));
        keep_any(&mut found, |file, _| file.relative.file_name() == place.file_name());
        keep_any(&mut found, |file, rest| !rest.iter().any(|other| is_below(file, other)));
        keep_any(&mut found, |file, rest| {
            !rest.iter().any(|other| is_clearly_after(other.modified(), file.modified()))
        });
        let best = *found.last()?;
        if everywhere.iter().any(|other| !other.is_like(best)) {
            let (count, name) = (everywhere.len(), shown(&best.relative));
            self.remarks.push(format!("of {count} files with that name, `{name}` was used"));
        } else {
            self.remarks.extend(renaming(&best.relative, place));
        }
        Some(Member { relative: place.to_owned(), ..best.clone() })
    }

    /// Files that were uploaded one by one have lost their folder. So if none is where the pattern says,
    /// those whose names fit are put there.
    fn matching(&self, pattern: &Pattern) -> Vec<Member> {
        let files = || self.members.iter().filter(|member| member.kind.is_file());
        let placed: Vec<Member> =
            files().filter(|file| pattern.matches(&file.relative)).cloned().collect();
        if !placed.is_empty() {
            return placed;
        }
        let loose = files().chain(&self.others).filter(|file| file.relative.iter().count() == 1);
        loose
            .map(|file| Member { relative: pattern.folder.join(&file.relative), ..file.clone() })
            .filter(|file| pattern.matches(&file.relative))
            .collect()
    }
}

/// Whether `file` is in a folder beside `other`, as a backup would be.
fn is_below(file: &Member, other: &Member) -> bool {
    let [inner, outer] = [file, other].map(|one| one.relative.parent().unwrap_or(Path::new("")));
    inner != outer && inner.starts_with(outer)
}

/// The remark for a file that is `given` under another name than it should have.
pub(super) fn renaming(given: &Path, place: &Path) -> Option<String> {
    (given.file_name() != place.file_name())
        .then(|| format!("`{}` was taken for `{}`", shown(given), shown(place)))
}
