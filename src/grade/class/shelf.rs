//! Keeps the details of each submission's results on disk until the whole class has been graded. A report
//! needs them, but a hundred compilers may each fail a hundred tests at length.

use std::io;

use crate::grade::output::graded::Graded;
use crate::host::files::{self, Scratch};

pub struct Shelf(Scratch);

impl Shelf {
    pub fn new() -> io::Result<Self> {
        Scratch::new().map(Self)
    }

    /// Gives the results of the `team` at this position, without their details.
    pub fn put(&self, team: usize, mut graded: Graded) -> io::Result<Graded> {
        let details: Vec<String> =
            graded.outcomes.iter_mut().map(|one| std::mem::take(&mut one.details)).collect();
        files::write(&self.0.join(team.to_string()), serde_json::to_vec(&details)?)?;
        Ok(graded)
    }

    /// Gives them whole again.
    pub fn take(&self, team: usize, graded: &Graded) -> io::Result<Graded> {
        let details: Vec<String> =
            serde_json::from_slice(&std::fs::read(self.0.join(team.to_string()))?)?;
        let mut graded = graded.clone();
        graded
            .outcomes
            .iter_mut()
            .zip(details)
            .for_each(|(outcome, details)| outcome.details = details);
        Ok(graded)
    }
}
