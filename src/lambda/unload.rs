//! Turns the machine's cells back into something to read. It can make a term, by doing the
//! substitutions that the machine put off, or text that shows the environments themselves.

use rustc_hash::{FxHashMap, FxHashSet};

use super::heap::{Address, Cell, Heap};
use super::print::{self, Notation};
use super::term::{Kind, Term, Terms};
use crate::base::stack::with_room;

/// Closures share their environments, so the text could be exponential. It stops after this.
const MAX_TEXT: usize = 20_000;

pub struct Unloader<'a> {
    heap: &'a Heap,
    /// The term for each cell seen so far. A cell that is used twice becomes one shared term.
    done: FxHashMap<Address, Term>,
}

impl<'a> Unloader<'a> {
    pub fn new(heap: &'a Heap) -> Self {
        Self { heap, done: FxHashMap::default() }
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

    /// Only normalisation goes under a lambda, so no value here has a loose index to shift.
    pub fn term(&mut self, terms: &mut Terms, cell: Cell) -> Term {
        let kind = match cell {
            Cell::Thunk(term, environment) | Cell::Closure(term, environment) => {
                return terms.replace_loose(term, 0, usize::MAX, &mut |terms, index, _| {
                    self.at(terms, self.heap.look_up(environment, index))
                });
            }
            Cell::Int(value) => Kind::int(value),
            Cell::Free(name) => Kind::Free(name),
            Cell::Apply(function, argument) => {
                Kind::Apply(self.at(terms, function), self.at(terms, argument))
            }
            Cell::Add(left, right) => Kind::Add(self.at(terms, left), self.at(terms, right)),
            Cell::Level(_) | Cell::Binding(..) | Cell::Moved(_) => {
                unreachable!("these are not the values of a weak strategy")
            }
        };
        terms.add(kind)
    }
}

/// Writes closures as `⟨\y. x, {x = 1}⟩`.
pub struct Closures<'a> {
    pub heap: &'a Heap,
    pub notation: Notation,
}

impl Closures<'_> {
    /// `term`, with the names that `environment` gives its variables.
    pub fn code(&self, terms: &mut Terms, term: Term, environment: Address) -> String {
        let named = terms.replace_loose(term, 0, usize::MAX, &mut |terms, index, depth| {
            let name = self.heap.bindings(environment).nth(index as usize).map(|(name, _)| name);
            terms.add(name.map_or(Kind::Bound(index + depth), Kind::Free))
        });
        print::show(terms, named, self.notation)
    }

    pub fn value(&self, terms: &mut Terms, cell: Cell) -> String {
        let mut text = String::new();
        self.write_value(terms, cell, &mut text);
        text
    }

    pub fn environment(&self, terms: &mut Terms, environment: Address) -> String {
        let mut text = String::new();
        self.write_environment(terms, environment, &mut text);
        text
    }

    fn write_value(&self, terms: &mut Terms, cell: Cell, out: &mut String) {
        match cell {
            _ if out.len() > MAX_TEXT => out.push('…'),
            Cell::Thunk(term, environment) | Cell::Closure(term, environment)
                if terms.kind(term).as_int().is_none() =>
            {
                out.extend(["⟨", &self.code(terms, term, environment), ", "]);
                with_room(|| self.write_environment(terms, environment, out));
                out.push('⟩');
            }
            _ => {
                let term = Unloader::new(self.heap).term(terms, cell);
                *out += &print::show(terms, term, self.notation);
            }
        }
    }

    /// The outermost variable first, and none that is hidden.
    fn write_environment(&self, terms: &mut Terms, environment: Address, out: &mut String) {
        let mut seen = FxHashSet::default();
        let visible: Vec<_> =
            self.heap.bindings(environment).filter(|&(name, _)| seen.insert(name)).collect();
        out.push('{');
        for (position, &(name, value)) in visible.iter().rev().enumerate() {
            out.extend([if position > 0 { ", " } else { "" }, &terms.names[name], " = "]);
            self.write_value(terms, self.heap[value], out);
            if out.len() > MAX_TEXT {
                break;
            }
        }
        out.push('}');
    }
}
