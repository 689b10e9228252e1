//! Collects the tests of a whole class, before anyone is graded, and makes them the tasks of their group.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;
use std::{fs, io};

use super::handed_in::{Accepted, HandedIn, Intake, fingerprint};
use crate::base::parallel::Pool;
use crate::grade::assignment::Assignment;
use crate::grade::contest::Entrant;
use crate::grade::grader::Setup;
use crate::grade::intake::with_upload;
use crate::grade::journal::{Journal, Key};
use crate::grade::moment::Moment;
use crate::grade::tree;
use crate::harness::outcome::{Outcome, Status};
use crate::host::files::{self, Context, Scratch};
use crate::host::pattern::pattern;
use crate::tools::test_file::Language;

/// One submission.
pub struct Author<'a> {
    pub team: &'a Entrant,
    pub handed_in: &'a Path,
    pub time: Option<Moment>,
}

pub struct Collection {
    pub group: usize,
    /// For each team, all that it handed in.
    pub files: Vec<Vec<HandedIn>>,
    /// For each task of the group, the position of its author, and that of its file among theirs.
    pub tests: Vec<(usize, usize)>,
    /// Each pair of a team and another that it may have copied from.
    pub copiers: Vec<(usize, usize)>,
    /// The names in `set-aside` that a test has.
    pub unwanted: Vec<String>,
    /// It has the files of the tests.
    _folder: Scratch,
}

/// That a team has written a test. Of several copies, the original is one that was accepted in an earlier run,
/// or else the first to be handed in. So the fields are in the order in which they decide that.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    is_new: bool,
    seconds: i64,
    team: usize,
    file: usize,
    fingerprint: String,
    /// The key under which the history has it.
    key: String,
}

/// Gives a collection for each group that has `student-tests`. The `history` says whose each test was in
/// earlier runs.
pub fn collect(
    assignment: &mut Assignment,
    authors: &[Author],
    history: &Journal,
    setup: &Setup,
) -> io::Result<Vec<Collection>> {
    let mut collections = Vec::new();
    for (position, group) in assignment.groups.iter().enumerate() {
        let Some(settings) = group.mutual() else { continue };
        let handout = handout(assignment)?;
        let (folder, judge) = (Scratch::new()?, assignment.judge(group, &group.compiler, setup));
        let intake = Intake { assignment, settings, handout: &handout, judge, folder: &folder };
        let look = |author: &Author| {
            with_upload(author.handed_in, assignment, |upload| intake.tests_in(upload, author.team))
        };
        let files = Pool::of(setup.jobs).try_map(authors, look, |_| {})?;
        let mut collection = Collection {
            group: position,
            files,
            tests: Vec::new(),
            copiers: Vec::new(),
            unwanted: Vec::new(),
            _folder: folder,
        };
        collection.keep_originals(authors, history)?;
        // This comes last, or a copy of an unwanted test would take its place.
        collection.set_aside(&settings.set_aside);
        collections.push(collection);
    }
    for collection in &collections {
        assignment.add_student_tests(
            collection.group,
            collection.accepted().map(|(_, _, one)| one.test.clone()),
        );
    }
    Ok(collections)
}

/// The fingerprints of the programs that the course has written.
fn handout(assignment: &Assignment) -> io::Result<HashSet<String>> {
    let skeleton = assignment.skeleton.iter().flatten().filter(|member| member.kind.is_file());
    let paths = skeleton
        .map(|member| &member.path)
        .chain(assignment.tasks.iter().flat_map(|task| &task.files));
    let programs = paths.filter(|path| Language::of(path).is_some());
    programs.map(|path| Ok(fingerprint(&files::read_source(path)?))).collect()
}

impl Collection {
    /// Each task's author, its path in their submission, and the test.
    pub fn accepted(&self) -> impl Iterator<Item = (usize, &str, &Accepted)> {
        self.tests.iter().filter_map(|&(team, file)| {
            let HandedIn { file, ruling } = &self.files[team][file];
            Some((team, &**file, ruling.as_ref().ok()?))
        })
    }

    /// One for each test that the referee has accepted, with the strongest first.
    fn claims(&self, authors: &[Author], history: &Journal) -> BTreeSet<Claim> {
        let start = authors.iter().find_map(|author| author.time);
        let mut claims = BTreeSet::new();
        for (team, (author, files)) in authors.iter().zip(&self.files).enumerate() {
            let seconds =
                author.time.zip(start).map_or(i64::MAX, |(time, start)| time.seconds_after(start));
            for (file, one) in files.iter().enumerate() {
                let Ok(Accepted { fingerprint, .. }) = &one.ruling else { continue };
                let key = Key::default().with(fingerprint).with(author.team.name()).finish();
                let (is_new, fingerprint) = (history.get(&key).is_none(), fingerprint.clone());
                claims.insert(Claim { is_new, seconds, team, file, fingerprint, key });
            }
        }
        claims
    }

    fn keep_originals(&mut self, authors: &[Author], history: &Journal) -> io::Result<()> {
        let mut originals = HashMap::<String, (usize, usize)>::new();
        for Claim { is_new, team, file, fingerprint, key, .. } in self.claims(authors, history) {
            let (owner, original) = *originals.entry(fingerprint).or_insert((team, file));
            let files = &mut self.files[team];
            if owner != team {
                self.copiers.push((team, owner));
                files[file].ruling = Err("it is a copy of another submission's test".to_owned());
            } else if original != file {
                files[file].ruling = Err(format!("it is a copy of `{}`", files[original].file));
            } else if is_new {
                history
                    .record(key, &Outcome::brief(&files[file].file, Status::Passed, "accepted"))?;
            }
        }
        self.copiers.sort();
        self.copiers.dedup();
        // In any other order, a report would hint at who wrote which.
        self.tests = originals.into_values().collect();
        self.tests.sort_by_key(|&(team, file)| {
            self.files[team][file].ruling.as_ref().ok().map(|one| &one.test.name)
        });
        Ok(())
    }

    fn set_aside(&mut self, names: &[String]) {
        self.tests.retain(|&(team, file)| {
            let ruling = &mut self.files[team][file].ruling;
            let Some(name) =
                names.iter().find(|&name| ruling.as_ref().is_ok_and(|one| one.test.name == *name))
            else {
                return true;
            };
            self.unwanted.push(name.clone());
            *ruling = Err("the instructor does not want it".to_owned());
            false
        });
    }

    /// Writes the accepted tests, and removes those that an earlier run wrote and this one does not accept.
    pub fn write_suite(&self, folder: &Path) -> io::Result<()> {
        let is_ours = pattern(r"^t-[0-9a-f]{12}\.(oat|ll)$");
        for earlier in tree::entries(folder).cannot("read the folder", folder)? {
            if is_ours.is_match(&earlier.relative.to_string_lossy()) {
                fs::remove_file(&earlier.path).cannot("remove", &earlier.path)?;
            }
        }
        self.accepted().try_for_each(|(_, _, Accepted { test, .. })| {
            files::write(&folder.join(&test.name), files::read(&test.program)?)
        })
    }
}
