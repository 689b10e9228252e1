//! Implements `--reduce`. It picks the shortest failing program of each cause, and has it shrunk.

use std::{fs, io};

use crate::base::diagnostic::counted;
use crate::base::parallel::Pool;
use crate::cli::tell;
use crate::harness::judge::Judge;
use crate::harness::judge::shrink::shrink;
use crate::harness::report::Report;
use crate::harness::subject::keeper;
use crate::harness::suite::Test;
use crate::harness::text::readable;
use crate::host::files;

/// Each may take minutes, and one bug that oatc cannot name may look like many causes.
const MAX_REDUCED: usize = 6;

pub fn reduce_one_of_each(
    report: &mut Report,
    tests: &[&Test],
    judge: &Judge,
    jobs: usize,
) -> io::Result<()> {
    let mut groups = report.failures_by_cause();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    if groups.len() > MAX_REDUCED {
        let all = groups.len();
        report
            .notes
            .push(format!("of {all} causes, only the {MAX_REDUCED} commonest were reduced"));
        groups.truncate(MAX_REDUCED);
    }
    if groups.is_empty() {
        return Ok(());
    }
    tell(format!("Reducing {}...\n", counted(groups.len(), "failure")));
    let size = |&position: &usize| {
        fs::metadata(&tests[position].program).map_or(u64::MAX, |file| file.len())
    };
    let chosen: Vec<usize> =
        groups.into_iter().filter_map(|group| group.into_iter().min_by_key(size)).collect();
    let shrunk =
        Pool::of(jobs).try_map(&chosen, |&at| io::Result::Ok(shrink(judge, tests[at])), |_| {})?;
    for (position, result) in chosen.into_iter().zip(shrunk) {
        let name = &tests[position].name;
        match result {
            Ok(program) => {
                if let Some(root) = judge.keep {
                    files::write(&keeper::folder_for(root, name).join("reduced.oat"), &program)?;
                }
                report.tests[position].reduced = Some(readable(&program));
            }
            Err(why) => report.notes.push(format!("{name} was not reduced: {}", why.summary)),
        }
    }
    Ok(())
}
