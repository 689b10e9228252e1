//! Asks whether a class's results can be believed. A mistake in the assignment, or in the way that work was
//! handed in, looks like a zero that a student has earned. Each doubt is a warning, and a remark in its rows.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use indexmap::IndexMap;

use super::graded::{REPLACED_NOTHING, points};
use super::{Digest, Row};
use crate::base::diagnostic::{counted, listed};
use crate::grade::assignment::Assignment;
use crate::grade::intake::Effect;
use crate::harness::text::generalised;
use crate::host::files::{failure, shown};

/// If nobody scored, and most students' own Makefiles lacked the same tool, it is the grader that does.
pub fn refuse_common_lack(rows: &[Row]) -> io::Result<()> {
    let digests = digests(rows);
    let is_common = |tool: &&String| {
        let count = digests.iter().filter(|one| one.missing_tools.contains(*tool)).count();
        count > 1 && 2 * count > digests.len()
    };
    match digests.iter().flat_map(|one| &one.missing_tools).find(is_common) {
        Some(tool) if digests.iter().all(|one| one.earned() == 0.0) => {
            failure(format!("nobody scored, and most submissions could not find `{tool}`"))
        }
        _ => Ok(()),
    }
}

/// Gives the warnings.
pub fn raise(assignment: &Assignment, rows: &mut [Row]) -> Vec<String> {
    let mut warnings = nobody_scored(assignment, rows);
    warnings.extend(skeleton_graded(assignment, rows));
    warnings.extend(stubs_graded(assignment, rows));
    warnings.extend(odd_totals(assignment, rows));
    warnings
}

/// Those whose rows fit, as "Ann, Bob and Cy". Every name is there, since each needs the instructor to do something.
pub fn names(rows: &[Row], fits: impl Fn(&Row) -> bool) -> Option<String> {
    let fitting = rows.iter().filter(|row| fits(row));
    let names: Vec<String> = fitting.map(|row| format!("`{}`", row.student)).collect();
    (!names.is_empty()).then(|| listed(&names, "and"))
}

/// Adds `remark` to the rows that fit, and gives their names.
pub fn remark_on(rows: &mut [Row], fits: impl Fn(&Row) -> bool, remark: &str) -> Option<String> {
    rows.iter_mut().filter(|row| fits(row)).for_each(|row| row.remarks.push(remark.to_owned()));
    names(rows, fits)
}

fn digests(rows: &[Row]) -> Vec<&Digest> {
    rows.iter().filter_map(|row| row.digest.as_deref()).collect()
}

impl Digest {
    fn earned(&self) -> f64 {
        self.groups.iter().map(|group| group.earned).sum()
    }

    fn is_perfect(&self, assignment: &Assignment) -> bool {
        let tested = assignment.groups.iter().filter(|group| !group.is_manual);
        points(self.earned()) == points(tested.map(|group| group.points).sum())
    }
}

fn nobody_scored(assignment: &Assignment, rows: &mut [Row]) -> Vec<String> {
    let all = digests(rows);
    let built: Vec<&Digest> = all.iter().copied().filter(|one| one.build.is_none()).collect();
    let (remark, warnings) = if built.is_empty() {
        let why = commonest(all.iter().map(|one| one.build.as_deref()));
        let why = why.map_or(String::new(), |why| format!(", and most fail alike: {why}"));
        (
            "no submission could be built".to_owned(),
            vec![format!("no submission could be built{why}")],
        )
    } else {
        let mut groups_by_cause: IndexMap<String, Vec<String>> = IndexMap::new();
        // One submission is no class, unless all of it fails.
        let says_enough = all.len() > 1 || built[0].earned() == 0.0;
        for (at, group) in
            assignment.groups.iter().enumerate().filter(|(_, group)| group.points > 0.0)
        {
            let why = commonest(built.iter().map(|one| one.groups[at].first_failure.as_deref()));
            if let Some(why) =
                why.filter(|_| says_enough && built.iter().all(|one| one.groups[at].earned == 0.0))
            {
                groups_by_cause.entry(why).or_default().push(format!("`{}`", group.name));
            }
        }
        let groups = match &groups_by_cause.values().flatten().cloned().collect::<Vec<_>>()[..] {
            [] => return Vec::new(),
            few @ ([_] | [_, _]) => listed(few, "or"),
            many => counted(many.len(), "group"),
        };
        let warning = |(why, groups): (String, Vec<String>)| {
            format!("nobody scored in {}, and they fail alike: {why}", listed(&groups, "or"))
        };
        (format!("nobody scored in {groups}"), groups_by_cause.into_iter().map(warning).collect())
    };
    remark_on(rows, |row| row.digest.is_some(), &remark);
    warnings
}

/// One of the `failures`, if more than half of them have the same summary but for its numbers.
fn commonest<'a>(failures: impl ExactSizeIterator<Item = Option<&'a str>>) -> Option<String> {
    let (count, mut kinds) = (failures.len(), IndexMap::<String, Vec<&str>>::new());
    for failure in failures.flatten() {
        kinds
            .entry(generalised(failure.lines().next().unwrap_or_default()))
            .or_default()
            .push(failure);
    }
    let example = kinds.into_values().find(|alike| 2 * alike.len() > count)?[0];
    Some(match example.trim_end().split_once('\n') {
        Some((summary, line)) => format!("{summary} ({line})"),
        None => example.trim_end().to_owned(),
    })
}

/// Some assignments have students only add files. So that is odd only if others do more, or if it earns nothing.
fn skeleton_graded(assignment: &Assignment, rows: &mut [Row]) -> Option<String> {
    let all = digests(rows);
    let some_replace = all.iter().any(|one| one.effect == Effect::Replaces && one.build.is_none());
    let is_odd = |row: &Row| {
        row.digest.as_ref().is_some_and(|one| match one.effect {
            Effect::Nothing => true,
            Effect::OnlyAdds => {
                !one.is_perfect(assignment) && (some_replace || one.earned() == 0.0)
            }
            Effect::Replaces => false,
        })
    };
    let names = remark_on(rows, is_odd, REPLACED_NOTHING)?;
    Some(format!(
        "only the skeleton was graded for {names}, as nothing that they handed in replaced a file of it"
    ))
}

/// If most of the class changed a file of the skeleton, one who did not may have given theirs another name.
fn stubs_graded(assignment: &Assignment, rows: &mut [Row]) -> Vec<String> {
    let all = digests(rows);
    let mut counts = BTreeMap::<PathBuf, usize>::new();
    all.iter()
        .flat_map(|one| &one.replaced)
        .for_each(|file| *counts.entry(file.clone()).or_default() += 1);
    counts.retain(|_, count| 2 * *count > all.len());
    let mut warnings = Vec::new();
    for file in counts.keys() {
        let is_odd = |row: &Row| {
            row.digest.as_ref().is_some_and(|one| {
                !one.replaced.is_empty()
                    && !one.replaced.contains(file)
                    && !one.is_perfect(assignment)
            })
        };
        let remark = format!("the skeleton's `{}` was graded", shown(file));
        let names = remark_on(rows, is_odd, &remark);
        warnings.extend(
            names.map(|names| {
                format!("{remark} for {names}, although most of the class has its own")
            }),
        );
    }
    warnings
}

/// A harness gives everyone's score out of the same number, unless a student's code printed that score.
fn odd_totals(assignment: &Assignment, rows: &mut [Row]) -> Vec<String> {
    let mut warnings = Vec::new();
    for (at, group) in assignment.groups.iter().enumerate() {
        let out_of = |row: &Row| row.digest.as_ref()?.groups[at].out_of;
        let all: Vec<f64> = rows.iter().filter_map(out_of).collect();
        let count = |total: f64| all.iter().filter(|&&other| other == total).count();
        let Some(&usual) = all.iter().max_by_key(|&&total| (count(total), total.to_bits())) else {
            continue;
        };
        for row in rows.iter_mut() {
            if let Some(own) = out_of(row).filter(|&own| own != usual) {
                row.remarks.push(format!(
                    "its score in `{}` is out of {own}, and others' are out of {usual}",
                    group.name
                ));
            }
        }
        let odd = names(rows, |row| out_of(row).is_some_and(|own| own != usual));
        warnings.extend(odd.map(|odd| {
            format!("in `{}`, the command gave an unusual total for {odd}", group.name)
        }));
    }
    warnings
}
