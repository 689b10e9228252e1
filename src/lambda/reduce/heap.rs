//! Holds the machine's memory, which is one vector of cells with a copying garbage collector.
//! Nothing is freed by recursion, so a long chain of cells cannot overflow the stack.

use crate::base::arena::Id;
use crate::base::names::Symbol;
use crate::lambda::operator::{Computed, Operator};
use crate::lambda::term::{Kind, Term, Terms};

pub type Address = Id<Cell>;

/// The environment with nothing in it.
pub const EMPTY: Address = Address::new(0);

#[derive(Clone, Copy)]
// With a tag of one byte, cells are copied in odd pieces, which the processor is slow to read back.
#[repr(u32)]
pub enum Cell {
    /// An argument that is not yet evaluated, and its environment.
    Thunk(Term, Address),
    /// A lambda, or the name of one, and its environment.
    Closure(Term, Address),
    Int(i64),
    // What is stuck on a variable:
    Free(Symbol),
    /// The variable of a lambda that normalisation has gone under, by the number of binders outside it.
    Level(u32),
    Apply(Address, Address),
    Operation(Operator, Address, Address),
    /// An environment: its innermost variable's name and value, and the rest.
    Binding(Symbol, Address, Address),
    /// Left behind by the collector.
    Moved(Address),
}

impl Cell {
    #[inline]
    pub fn of(terms: &Terms, value: Computed) -> Self {
        match value {
            Computed::Int(number) => Self::Int(number),
            Computed::Truth(truth) => Self::Closure(terms.truth(truth), EMPTY),
        }
    }

    pub fn for_each_address(&mut self, mut visit: impl FnMut(&mut Address)) {
        match self {
            Self::Thunk(_, only) | Self::Closure(_, only) => visit(only),
            Self::Apply(first, second)
            | Self::Operation(_, first, second)
            | Self::Binding(_, first, second) => {
                visit(first);
                visit(second);
            }
            Self::Int(_) | Self::Free(_) | Self::Level(_) | Self::Moved(_) => {}
        }
    }
}

pub struct Heap {
    cells: Vec<Cell>,
    /// The other half, kept for its memory.
    spare: Vec<Cell>,
}

impl Default for Heap {
    fn default() -> Self {
        Self { cells: vec![Cell::Moved(EMPTY)], spare: Vec::new() }
    }
}

impl std::ops::Index<Address> for Heap {
    type Output = Cell;
    fn index(&self, address: Address) -> &Cell {
        &self.cells[address.index()]
    }
}

impl Heap {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub fn add(&mut self, cell: Cell) -> Address {
        self.cells.push(cell);
        Address::new(self.cells.len() - 1)
    }

    pub fn set(&mut self, address: Address, cell: Cell) {
        self.cells[address.index()] = cell;
    }

    /// The names and values of an environment, the innermost first.
    #[inline]
    pub fn bindings(&self, mut environment: Address) -> impl Iterator<Item = (Symbol, Address)> {
        std::iter::from_fn(move || {
            let Cell::Binding(name, value, rest) = self[environment] else { return None };
            environment = rest;
            Some((name, value))
        })
    }

    #[inline]
    pub fn look_up(&self, environment: Address, index: u32) -> Address {
        let binding = self.bindings(environment).nth(index as usize);
        let (_, value) = binding.expect("a bound variable should be in its environment");
        value
    }

    /// A closure's variable, and its body as a thunk in which that is bound to `argument`.
    #[inline(always)]
    pub fn instantiate(
        &mut self,
        terms: &Terms,
        closure: Cell,
        argument: Address,
    ) -> (Symbol, Cell) {
        if let Cell::Closure(lambda, environment) = closure
            && let Kind::Lambda(name, body) = terms.kind(terms.unfolded(lambda))
        {
            return (name, Cell::Thunk(body, self.add(Cell::Binding(name, argument, environment))));
        }
        unreachable!("only the closure of a lambda can be given an argument")
    }

    /// Cheney's algorithm. `roots` must show its argument every address that is held outside.
    pub fn collect(&mut self, roots: impl FnOnce(&mut dyn FnMut(&mut Address))) {
        let mut old = std::mem::replace(&mut self.cells, std::mem::take(&mut self.spare));
        let new = &mut self.cells;
        new.push(Cell::Moved(EMPTY));
        let mut evacuate = |new: &mut Vec<Cell>, address: &mut Address| {
            let cell = &mut old[address.index()];
            if !matches!(cell, Cell::Moved(_)) {
                new.push(std::mem::replace(cell, Cell::Moved(Address::new(new.len()))));
            }
            if let Cell::Moved(to) = *cell {
                *address = to;
            }
        };
        roots(&mut |root| evacuate(new, root));
        let mut scanned = 0;
        while let Some(mut cell) = new.get(scanned).copied() {
            cell.for_each_address(|address| evacuate(new, address));
            new[scanned] = cell;
            scanned += 1;
        }
        old.clear();
        self.spare = old;
    }
}
