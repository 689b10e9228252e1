//! Chooses the names to print for bound variables. Each keeps the name that it was written with,
//! unless that would capture another variable. So `(\x. \y. x) y` gives `\y'. y`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::names::Symbol;
use crate::base::stack::with_room;
use crate::lambda::term::{Kind, Term, Terms};

const NEVER: u32 = u32::MAX;

/// A term whose hints capture nothing, and the binders that had to be renamed for that.
pub struct Named {
    pub term: Term,
    pub renamings: Vec<(Symbol, Symbol)>,
}

/// Nodes are numbered in the order of [`Terms::walk`], so a body is a run of numbers, and a name is
/// safe for a binder if its present holder is not used again within that run.
pub fn choose(terms: &mut Terms, term: Term) -> Named {
    let Uses { next, mut free, taken } = Uses::find(terms, term);
    let mut chosen = Vec::new();
    let mut renamings = Vec::new();
    let mut binders: Vec<OpenBinder> = Vec::new();
    // For each name, the depth of the binder that now has it.
    let mut holders: FxHashMap<Symbol, usize> = FxHashMap::default();
    let mut renamed_in_scope: FxHashMap<Symbol, usize> = FxHashMap::default();
    let mut pending = vec![(term, 0)];
    for (position, &next_use) in next.iter().enumerate() {
        let (term, depth) = pending.pop().expect("there should be a node for each position");
        for OpenBinder { name, hint, hidden, .. } in binders.drain(depth..).rev() {
            holders.remove(&name);
            if let Some(depth) = hidden {
                holders.insert(name, depth);
            }
            renamed_in_scope.entry(hint).and_modify(|count| *count -= usize::from(name != hint));
        }
        let kind = terms.kind(term);
        pending.extend(kind.parts().rev().map(|(part, binders)| (part, depth + binders as usize)));
        match kind {
            Kind::Bound(index) => binders[depth - 1 - index as usize].upcoming = next_use,
            _ if let Some(name) = terms.unbound_name(term) => _ = free.insert(name, next_use),
            Kind::Lambda(hint, _) => {
                let holder = holders.get(&hint).map(|&depth| binders[depth].upcoming);
                let upcoming = holder.or(free.get(&hint).copied()).unwrap_or(NEVER);
                let mut name = hint;
                if (upcoming as usize) < position + terms.size(term) {
                    let count = renamed_in_scope.entry(hint).or_default();
                    *count += 1;
                    name = variant(terms, hint, *count, |name| {
                        !taken.contains(&name) && !holders.contains_key(&name)
                    });
                    renamings.push((hint, name));
                }
                chosen.push(name);
                binders.push(OpenBinder {
                    name,
                    hint,
                    hidden: holders.insert(name, depth),
                    upcoming: next_use,
                });
            }
            _ => {}
        }
    }
    let term =
        if renamings.is_empty() { term } else { with_hints(terms, term, &mut chosen.into_iter()) };
    Named { term, renamings }
}

struct OpenBinder {
    name: Symbol,
    hint: Symbol,
    /// The depth of the binder that had this name before.
    hidden: Option<usize>,
    /// The number of its next use.
    upcoming: u32,
}

struct Uses {
    /// For a binder or a variable, the number of that variable's next use.
    next: Vec<u32>,
    /// The first use of each free variable or definition.
    free: FxHashMap<Symbol, u32>,
    /// Every name in the term. A new name is none of these, so that it makes no other give way.
    taken: FxHashSet<Symbol>,
}

impl Uses {
    fn find(terms: &Terms, term: Term) -> Self {
        let mut uses = Self {
            next: vec![NEVER; terms.size(term)],
            free: FxHashMap::default(),
            taken: FxHashSet::default(),
        };
        let mut latest = Vec::new();
        let mut latest_free = FxHashMap::default();
        for (position, (term, depth)) in (0..).zip(terms.walk(term)) {
            latest.truncate(depth as usize);
            let before = match terms.kind(term) {
                Kind::Bound(index) => {
                    Some(std::mem::replace(&mut latest[(depth - 1 - index) as usize], position))
                }
                _ if let Some(name) = terms.unbound_name(term) => {
                    uses.taken.insert(name);
                    uses.free.entry(name).or_insert(position);
                    latest_free.insert(name, position)
                }
                Kind::Lambda(hint, _) => {
                    uses.taken.insert(hint);
                    latest.push(position);
                    None
                }
                _ => None,
            };
            if let Some(before) = before {
                uses.next[before as usize] = position;
            }
        }
        uses
    }
}

/// The first that `is_new` of `x'`, `x''`, `x'3`, `x'4` and so on, from the one numbered `first`.
fn variant(
    terms: &mut Terms,
    hint: Symbol,
    first: usize,
    is_new: impl Fn(Symbol) -> bool,
) -> Symbol {
    let stem = terms.names[hint].to_owned();
    let spell = |number: usize| {
        if number < 3 { stem.clone() + &"'".repeat(number) } else { format!("{stem}'{number}") }
    };
    (first..)
        .map(|number| terms.names.intern(spell(number).as_bytes()))
        .find(|&name| is_new(name))
        .expect("there should be no end of names to try")
}

fn with_hints(terms: &mut Terms, term: Term, hints: &mut impl Iterator<Item = Symbol>) -> Term {
    let kind = match terms.kind(term) {
        Kind::Lambda(_, body) => {
            Kind::Lambda(hints.next().expect("each binder should have a name"), body)
        }
        other => other,
    };
    let kind = with_room(|| kind.map(|part, _| with_hints(terms, part, hints)));
    if kind == terms.kind(term) { term } else { terms.add(kind) }
}
