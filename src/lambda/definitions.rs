//! Keeps the definitions that are in force. A definition stands for its term, and costs no step.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::term::{Definition, Kind, Term, Terms};
use crate::base::arena::Id;
use crate::base::names::Symbol;

pub const PRELUDE: &str = include_str!("prelude.lam");

#[derive(Clone, Copy)]
pub struct Entry {
    pub definition: Id<Definition>,
    pub is_from_prelude: bool,
}

#[derive(Default)]
pub struct Definitions {
    entries: IndexMap<Symbol, Entry, FxBuildHasher>,
    /// For each definition, those whose bodies have its name.
    users: FxHashMap<Id<Definition>, Vec<Id<Definition>>>,
}

impl Definitions {
    pub fn get(&self, name: Symbol) -> Option<Entry> {
        self.entries.get(&name).copied()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// They come in the order in which their names were first defined.
    pub fn iter(&self) -> impl Iterator<Item = (Symbol, Entry)> {
        self.entries.iter().map(|(&name, &entry)| (name, entry))
    }

    pub fn names<'a>(&'a self, terms: &'a Terms) -> impl Iterator<Item = &'a str> {
        self.entries.keys().map(|&name| &terms.names[name])
    }

    pub fn has(&self, terms: &Terms, name: &str) -> bool {
        terms.names.find(name.as_bytes()).is_some_and(|name| self.entries.contains_key(&name))
    }

    pub fn define(&mut self, terms: &mut Terms, name: Symbol, folded: Term) {
        let expanded = terms.expand(folded);
        let definition = terms.definitions.add(Definition { name, folded, expanded });
        let used = terms.walk(folded).filter_map(|(part, _)| match terms.kind(part) {
            Kind::Defined(used) => Some(used),
            _ => None,
        });
        for used in used.collect::<IndexSet<_>>() {
            self.users.entry(used).or_default().push(definition);
        }
        let entry = Entry { definition, is_from_prelude: false };
        if let Some(replaced) = self.entries.insert(name, entry) {
            self.retire(terms, replaced);
        }
    }

    /// Takes in the prelude's definitions. It gives the names that the user has defined too, which
    /// keep the user's meaning.
    pub fn add_prelude(&mut self, terms: &mut Terms, prelude: Self) -> Vec<Symbol> {
        self.users.extend(prelude.users);
        let mut kept = Vec::new();
        for (name, entry) in prelude.entries {
            match self.get(name) {
                None => _ = self.entries.insert(name, Entry { is_from_prelude: true, ..entry }),
                Some(earlier) => {
                    kept.extend((!earlier.is_from_prelude).then_some(name));
                    self.retire(terms, entry);
                }
            }
        }
        kept
    }

    /// The name of `old` now means something else, so those who use it must not show that name.
    fn retire(&mut self, terms: &mut Terms, old: Entry) {
        for user in self.users.remove(&old.definition).unwrap_or_default() {
            terms.definitions[user].folded = terms.definitions[user].expanded;
        }
    }
}

/// The names of the prelude's definitions.
pub fn prelude_names() -> impl Iterator<Item = &'static str> {
    PRELUDE.lines().filter_map(|line| Some(line.split_once(" = ")?.0))
}

/// The numbers in words, from zero. The prelude defines some of them.
pub const NUMBER_WORDS: [&str; 13] = [
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten",
    "eleven", "twelve",
];

/// How the Church numeral for a small `number` is written with the prelude.
pub fn numeral(number: usize) -> Option<String> {
    let word = *NUMBER_WORDS.get(number)?;
    Some(match number {
        _ if prelude_names().any(|name| name == word) => word.to_owned(),
        7..10 => format!("(plus six {})", NUMBER_WORDS[number - 6]),
        _ => format!("(plus ten {})", NUMBER_WORDS[number - 10]),
    })
}
