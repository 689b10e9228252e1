//! Gives free variables de Bruijn indices too, for `--read=de-bruijn`. They are numbered as if more
//! lambdas stood around the whole term, so the free variable 0 is written 2 under two binders.

use indexmap::IndexMap;

use crate::base::names::Symbol;
use crate::lambda::term::{Kind, Term, Terms};

/// The name of a free variable that was written as an index is this, and then its number.
const STEM: &str = "free";

pub fn name_of_free(number: u32) -> String {
    format!("{STEM}{number}")
}

/// The number of each free variable of one term. Textbooks call this the naming context.
#[derive(Default)]
pub struct Numbering(IndexMap<Symbol, u32>);

impl Numbering {
    /// One that was written as an index keeps its number. Those that have names come after them.
    pub fn of(terms: &Terms, term: Term) -> Self {
        let free = terms.free_variables(term);
        let written = |&name: &Symbol| written_number(&terms.names[name]);
        let mut unused = free.iter().filter_map(written).max().map_or(0, |last| last + 1)..;
        let number = |name: &Symbol| Some((*name, written(name).or_else(|| unused.next())?));
        Self(free.iter().filter_map(number).collect())
    }

    /// Says which numbers the named variables got, as in "a is 0".
    pub fn legend(&self, terms: &Terms) -> Vec<String> {
        let all = self.0.iter().map(|(&name, number)| (&terms.names[name], number));
        let named = all.filter(|(name, _)| written_number(name).is_none());
        named.map(|(name, number)| format!("{name} is {number}")).collect()
    }

    /// `term`, which is under `depth` binders, with an index in the place of each free variable.
    pub fn apply(&self, terms: &mut Terms, term: Term, depth: u32) -> Term {
        if self.0.is_empty() {
            return term;
        }
        terms.replace_free(term, depth, &mut |terms, name, depth| {
            self.0.get(&name).map(|number| terms.add(Kind::Bound(depth + number)))
        })
    }
}

/// The largest index that may be written. Shifting one can then never overflow.
pub const MAX_INDEX: u32 = 1_000_000_000;

fn written_number(name: &str) -> Option<u32> {
    let number = name.strip_prefix(STEM)?.parse().ok()?;
    (number <= MAX_INDEX && name_of_free(number) == name).then_some(number)
}
