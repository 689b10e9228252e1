//! Finds the definitions that a result is equal to, so that `--print=book` can end with `= c1`.

use std::sync::atomic::AtomicBool;

use super::Session;
use crate::lambda::read::Scope;
use crate::lambda::reduce::{Budget, loops};
use crate::lambda::term::{Term, Terms};

/// A definition whose normal form takes more steps or nodes than this is compared only as written.
const EFFORT: usize = 10_000;
const MAX_NAMES: usize = 3;

/// The normal form of each definition so far, in their order, if it is cheap to find.
#[derive(Default)]
pub struct NormalForms(Vec<Option<Term>>);

impl NormalForms {
    pub fn update(&mut self, terms: &mut Terms, interrupt: &AtomicBool) {
        let limits = Budget { fuel: EFFORT as u64, size: EFFORT, interrupt };
        while let Some(definition) = terms.definitions.items().get(self.0.len()) {
            let (body, stored) = (definition.expanded, terms.len());
            let normal = loops::normal_form(terms, body, limits).ok();
            if normal.is_none() {
                terms.truncate(stored);
            }
            self.0.push(normal);
        }
    }
}

impl Session {
    /// What to write after a result, such as ` = c0 = fls`. It is empty unless names are kept.
    pub(super) fn names_of(&mut self, result: Term) -> String {
        let Scope { terms, definitions, .. } = &mut self.scope;
        if !self.settings.keeps_names() {
            return String::new();
        }
        let result = terms.expand(result);
        if terms.size(result) > self.settings.max_size {
            return String::new();
        }
        let mut equal = Vec::new();
        for (name, entry) in definitions.iter() {
            let normal = self.normal_forms.0.get(entry.definition.index()).copied().flatten();
            let mut forms =
                [Some(terms.definitions[entry.definition].expanded), normal].into_iter().flatten();
            if let Some(form) = forms.find(|&form| terms.are_alpha_equivalent(form, result)) {
                // `zero` and `fls` are one term, and its variables' names tell which was meant.
                let rank = (!terms.are_identical(form, result), entry.is_from_prelude);
                equal.push((rank, &terms.names[name]));
            }
        }
        equal.sort_by_key(|&(rank, _)| rank);
        equal.iter().take(MAX_NAMES).flat_map(|&(_, name)| [" = ", name]).collect()
    }
}
