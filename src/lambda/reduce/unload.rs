//! Turns the machine's cells back into a term, by doing the substitutions that the machine put off.

use rustc_hash::FxHashMap;

use super::heap::{Address, Cell, Heap};
use crate::base::stack::with_room;
use crate::lambda::term::{Kind, Term, Terms};

pub struct Unloader<'a> {
    heap: &'a Heap,
    /// The term for each cell seen so far. A cell that is used twice becomes one shared term.
    done: FxHashMap<Address, Term>,
    /// How many more cells and nodes it may deal with.
    allowance: usize,
}

impl<'a> Unloader<'a> {
    pub fn new(heap: &'a Heap) -> Self {
        Self::limited(heap, usize::MAX)
    }

    /// It gives up after about `allowance` cells and nodes.
    pub fn limited(heap: &'a Heap, allowance: usize) -> Self {
        Self { heap, done: FxHashMap::default(), allowance }
    }

    /// If it has, the terms that it gave are wrong.
    pub fn has_given_up(&self) -> bool {
        self.allowance == 0
    }

    /// From here on, the cell at `address` is taken to be `term`.
    pub fn assume(&mut self, address: Address, term: Term) {
        self.done.insert(address, term);
    }

    pub fn at(&mut self, terms: &mut Terms, address: Address) -> Term {
        if let Some(&term) = self.done.get(&address) {
            return term;
        }
        let term = with_room(|| self.term(terms, self.heap[address]));
        self.done.insert(address, term);
        term
    }

    /// No value has a loose index, so there is none to shift.
    pub fn term(&mut self, terms: &mut Terms, cell: Cell) -> Term {
        let cost = match cell {
            Cell::Thunk(term, _) | Cell::Closure(term, _) if terms.reach(term) > 0 => {
                terms.size(term)
            }
            _ => 1,
        };
        self.allowance = self.allowance.saturating_sub(cost);
        let kind = match cell {
            _ if self.has_given_up() => Kind::int(0),
            Cell::Thunk(term, environment) | Cell::Closure(term, environment) => {
                return terms.replace_loose(term, 0, usize::MAX, &mut |terms, index, _| {
                    self.at(terms, self.heap.look_up(environment, index))
                });
            }
            Cell::Int(value) => Kind::int(value),
            Cell::Free(name) => Kind::Free(name),
            // The term will be outside this variable's lambda. No other name is all digits.
            Cell::Level(level) => Kind::Free(terms.names.intern(level.to_string().as_bytes())),
            Cell::Apply(function, argument) => {
                Kind::Apply(self.at(terms, function), self.at(terms, argument))
            }
            Cell::Operation(operator, left, right) => {
                Kind::Operation(operator, self.at(terms, left), self.at(terms, right))
            }
            Cell::Binding(..) | Cell::Moved(_) => unreachable!("these are not values"),
        };
        terms.add(kind)
    }
}
