//! Writes the machine's values with their environments, for `--closures`.

use rustc_hash::FxHashSet;

use crate::base::stack::with_room;
use crate::lambda::print::{self, Style};
use crate::lambda::reduce::heap::{Address, Cell, Heap};
use crate::lambda::reduce::unload::Unloader;
use crate::lambda::term::{Kind, Term, Terms};

/// Closures share their environments, so the text could be exponential. It stops after this.
const MAX_TEXT: usize = 20_000;

/// Writes closures as `⟨\y. x, {x = 1}⟩`.
pub struct Closures<'a> {
    pub heap: &'a Heap,
    pub style: Style,
}

impl Closures<'_> {
    /// `term`, with the names that `environment` gives its variables.
    pub fn code(&self, terms: &mut Terms, term: Term, environment: Address) -> String {
        let named = terms.replace_loose(term, 0, usize::MAX, &mut |terms, index, depth| {
            let name = self.heap.bindings(environment).nth(index as usize).map(|(name, _)| name);
            terms.add(name.map_or(Kind::Bound(index + depth), Kind::Free))
        });
        print::show(terms, named, self.style)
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
                if !matches!(terms.kind(term), Kind::Int(_) | Kind::Free(_) | Kind::Defined(_)) =>
            {
                out.extend(["⟨", &self.code(terms, term, environment), ", "]);
                with_room(|| self.write_environment(terms, environment, out));
                out.push('⟩');
            }
            _ => {
                let term = Unloader::new(self.heap).term(terms, cell);
                *out += &print::show(terms, term, self.style);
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
