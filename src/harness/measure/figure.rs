//! Makes one figure of the measurements of many tests.

use super::Measurement;
use crate::harness::outcome::Outcome;

impl Outcome {
    pub fn measurement(&self) -> Option<Measurement> {
        self.measured.as_ref()?.as_ref().ok().copied()
    }

    /// Whether it costs its compiler a figure: it failed, or it passed and could not be measured.
    pub fn spoils_a_figure(&self) -> bool {
        self.status.is_failure() || matches!(self.measured, Some(Err(_)))
    }
}

/// The geometric mean of what was measured. Every test weighs the same in that, however long it runs.
pub fn mean_amount(outcomes: &[Outcome]) -> Option<f64> {
    let amounts = outcomes.iter().filter_map(Outcome::measurement).map(|one| one.amount as f64);
    geometric_mean(amounts).filter(|_| !outcomes.iter().any(Outcome::spoils_a_figure))
}

/// The geometric mean of the ratios to a `baseline`, which ran the same tests. Below 1 is better than that.
pub fn mean_ratio(outcomes: &[Outcome], baseline: &[Outcome]) -> Option<f64> {
    let pairs = outcomes.iter().zip(baseline).filter(|(_, base)| base.measurement().is_some());
    let ratios: Vec<f64> = pairs.map(|(own, base)| ratio(own, base)).collect::<Option<_>>()?;
    let is_spoilt = outcomes.iter().chain(baseline).any(Outcome::spoils_a_figure);
    geometric_mean(ratios.into_iter()).filter(|_| !is_spoilt)
}

pub fn ratio(own: &Outcome, baseline: &Outcome) -> Option<f64> {
    Some(own.measurement()?.amount as f64 / baseline.measurement()?.amount as f64)
}

pub fn total_size(outcomes: &[Outcome]) -> u64 {
    outcomes.iter().filter_map(Outcome::measurement).map(|one| one.size).sum()
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = values.map(f64::ln).collect();
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::outcome::Status;

    fn measured(amount: u64) -> Outcome {
        let measured = Some(Ok(Measurement { amount, size: 1 }));
        Outcome { measured, ..Outcome::brief("t", Status::Passed, "") }
    }

    #[test]
    fn a_figure_needs_every_test_that_the_baseline_ran() {
        let [skipped, failed] =
            [Status::Skipped, Status::Failed].map(|s| Outcome::brief("t", s, ""));
        let baseline = [measured(100), measured(1000), skipped.clone()];
        let ratio =
            |outcomes: &[Outcome]| mean_ratio(outcomes, &baseline).map(|r| format!("{r:.3}"));
        assert_eq!(ratio(&[measured(200), measured(125), measured(7)]).unwrap(), "0.500");
        assert_eq!(ratio(&[measured(1), skipped.clone(), skipped]), None);
        assert_eq!(ratio(&[measured(1), measured(1), failed.clone()]), None);
        assert_eq!(mean_amount(&[measured(2), measured(8)]).map(f64::round), Some(4.0));
        assert_eq!(mean_amount(&[measured(2), failed]), None);
    }
}
