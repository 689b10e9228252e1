//! Reads the keys of the two kinds of group in which submissions are set against one another.

use std::io;
use std::path::PathBuf;

use super::keys::{AssignmentKeys, GroupKeys, Shares};
use super::submitted::Pattern;
use crate::harness::measure::Unit;
use crate::harness::subject::external::ExternalCompiler;
use crate::host::files::{failure, shown};
use crate::tools::referee::Rules;

const DEFAULT_STEPS: u64 = 10_000_000;
const DEFAULT_MAX_TESTS: usize = 100;

pub enum Contest {
    Measured(Box<Measured>),
    Mutual(Mutual),
}

/// A group that has `measure`.
pub struct Measured {
    pub unit: Unit,
    /// The command as it is written, and its compiler.
    pub baseline: Option<(String, ExternalCompiler)>,
    /// Ratios with their points, from the lowest ratio up.
    pub scale: Option<Vec<(f64, f64)>>,
}

/// A group that has `student-tests`.
pub struct Mutual {
    pub patterns: Vec<Pattern>,
    /// They add up to the group's points.
    pub shares: Shares,
    pub rules: Rules,
    pub max_tests: usize,
    /// The names of tests that the instructor does not want.
    pub set_aside: Vec<String>,
}

impl Contest {
    pub fn of(
        group: &GroupKeys,
        keys: &AssignmentKeys,
        compiler: &ExternalCompiler,
    ) -> io::Result<Option<Self>> {
        let (is_measured, is_mutual) = (group.measure.is_some(), group.student_tests.is_some());
        let needs = [
            ("baseline", group.baseline.is_some(), "measure", is_measured),
            ("scale", group.scale.is_some(), "baseline", group.baseline.is_some()),
            ("measure", is_measured, "tests", !group.tests.is_empty()),
            ("shares", group.shares.is_some(), "student-tests", is_mutual),
            ("max-steps", group.max_steps.is_some(), "student-tests", is_mutual),
            ("max-tests", group.max_tests.is_some(), "student-tests", is_mutual),
            ("set-aside", !group.set_aside.is_empty(), "student-tests", is_mutual),
        ];
        if let Some((key, _, other, _)) =
            needs.iter().find(|&&(_, is_given, _, has_other)| is_given && !has_other)
        {
            return failure(format!("`{key}` needs `{other}`"));
        }
        if let Some(patterns) = &group.student_tests {
            return Ok(Some(Self::Mutual(Mutual::new(patterns, group, keys)?)));
        }
        let Some(measure) = group.measure else { return Ok(None) };
        let unit = measure.unit(compiler.makes_ir());
        let mut baseline = None;
        if let Some(line) = &group.baseline {
            let other = ExternalCompiler::new(Some(line), None, None, PathBuf::new())?;
            if measure.unit(other.makes_ir()) != unit {
                return failure(
                    "the `baseline` and the `compiler` must both write {ll}, or both machine code",
                );
            }
            baseline = Some((line.clone(), other));
        }
        let scale =
            group.scale.clone().map(|steps| sorted_scale(steps, group.points)).transpose()?;
        Ok(Some(Self::Measured(Box::new(Measured { unit, baseline, scale }))))
    }
}

fn sorted_scale(mut steps: Vec<(f64, f64)>, most: f64) -> io::Result<Vec<(f64, f64)>> {
    steps.sort_by(|one, other| one.0.total_cmp(&other.0));
    let is_sound = |&(ratio, points): &(f64, f64)| {
        ratio > 0.0 && ratio.is_finite() && (0.0..=most).contains(&points)
    };
    if steps.len() < 2 || !steps.iter().all(is_sound) {
        return failure(format!(
            "`scale` needs two or more pairs of a ratio above 0 and points from 0 to {most}, as in [[1.0, 0], [0.5, {most}]]"
        ));
    }
    if !steps.is_sorted_by(|one, other| one.0 < other.0 && one.1 >= other.1) {
        return failure(
            "in `scale`, the ratios must differ, and a lower one is better, so it cannot have fewer points",
        );
    }
    Ok(steps)
}

/// The points go in a straight line from one step to the next, and stay level past the ends.
pub fn points_on(scale: &[(f64, f64)], ratio: f64) -> f64 {
    let Some(next) = scale.iter().position(|&(step, _)| ratio < step) else {
        return scale[scale.len() - 1].1;
    };
    let ((low, low_points), (high, high_points)) = (scale[next.saturating_sub(1)], scale[next]);
    if next == 0 {
        low_points
    } else {
        low_points + (high_points - low_points) * (ratio - low) / (high - low)
    }
}

impl Mutual {
    fn new(patterns: &[PathBuf], group: &GroupKeys, keys: &AssignmentKeys) -> io::Result<Self> {
        if patterns.is_empty() {
            return failure("`student-tests` names no file");
        }
        if let Some(path) =
            patterns.iter().find(|path| path.is_absolute() || path.iter().any(|part| part == ".."))
        {
            return failure(format!(
                "`{}` in `student-tests` is not a path inside a submission",
                shown(path)
            ));
        }
        let Shares { valid, passing, catching } =
            group.shares.unwrap_or(Shares { valid: 1.0, passing: 2.0, catching: 1.0 });
        let sum = valid + passing + catching;
        if !(sum > 0.0 && sum.is_finite()) || valid.min(passing).min(catching) < 0.0 {
            return failure("`shares` must be 0 or more, and not all 0");
        }
        if group.max_steps == Some(0) || group.max_tests == Some(0) {
            return failure("`max-steps` and `max-tests` must be above 0");
        }
        let [valid, passing, catching] =
            [valid, passing, catching].map(|share| group.points * share / sum);
        // A bare name fits in any folder.
        let anywhere = |path: &PathBuf| match path.strip_prefix(".") {
            Ok(from_the_top) => from_the_top.to_owned(),
            Err(_) if path.iter().count() == 1 => PathBuf::from("**").join(path),
            Err(_) => path.clone(),
        };
        let steps = group.max_steps.unwrap_or(DEFAULT_STEPS);
        Ok(Self {
            patterns: patterns.iter().map(anywhere).map(Pattern::new).collect::<io::Result<_>>()?,
            shares: Shares { valid, passing, catching },
            rules: Rules { edition: keys.std.unwrap_or_default(), bool_ops: keys.bool_ops, steps },
            max_tests: group.max_tests.unwrap_or(DEFAULT_MAX_TESTS),
            set_aside: group.set_aside.clone(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scale_is_straight_between_its_steps_and_level_past_them() {
        let scale = sorted_scale(vec![(1.0, 2.0), (0.25, 10.0), (0.5, 6.0)], 10.0).unwrap();
        let points = [0.1, 0.25, 0.375, 0.5, 0.75, 1.0, 9.0].map(|ratio| points_on(&scale, ratio));
        assert_eq!(points, [10.0, 10.0, 8.0, 6.0, 4.0, 2.0, 2.0]);
        assert!(sorted_scale(vec![(1.0, 10.0), (0.5, 0.0)], 10.0).is_err());
    }
}
