//! Defines terms. A bound variable is a de Bruijn index, which counts the lambdas between it and its
//! own: `\x. \y. x` is stored as `\. \. 1`. So substitution can never capture a variable. A lambda
//! keeps its written name only as a hint for printing. Terms never change, so they can share parts.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::operator::{Computed, Operator};
use crate::base::arena::{Arena, Id};
use crate::base::names::{Names, Symbol};

pub type Term = Id<TermNode>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A bound variable. The number counts the lambdas between it and the one that binds it.
    Bound(u32),
    Free(Symbol),
    Int(Number),
    Lambda(Symbol, Term),
    Apply(Term, Term),
    Operation(Operator, Term, Term),
    /// A definition that is still written as its name.
    Defined(Id<Definition>),
}

pub struct Definition {
    pub name: Symbol,
    /// Its body, in which other definitions are still names.
    pub folded: Term,
    /// Its body, with no definition left in it.
    pub expanded: Term,
}

/// An `i64` kept as bytes. As a plain `i64`, it would pad every node to a multiple of eight bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Number([u8; 8]);

impl Number {
    pub fn value(self) -> i64 {
        i64::from_ne_bytes(self.0)
    }
}

impl Kind {
    pub fn int(value: i64) -> Self {
        Self::Int(Number(value.to_ne_bytes()))
    }

    pub fn as_int(self) -> Option<i64> {
        if let Self::Int(number) = self { Some(number.value()) } else { None }
    }

    /// The same, with `change` applied to each part, from the left, and to how many binders it gains.
    pub fn map(self, mut change: impl FnMut(Term, u32) -> Term) -> Self {
        match self {
            Self::Lambda(hint, body) => Self::Lambda(hint, change(body, 1)),
            Self::Apply(function, argument) => {
                Self::Apply(change(function, 0), change(argument, 0))
            }
            Self::Operation(operator, left, right) => {
                Self::Operation(operator, change(left, 0), change(right, 0))
            }
            leaf => leaf,
        }
    }

    pub fn parts(self) -> impl DoubleEndedIterator<Item = (Term, u32)> {
        let parts = match self {
            Self::Lambda(_, body) => [Some((body, 1)), None],
            Self::Apply(left, right) | Self::Operation(_, left, right) => {
                [Some((left, 0)), Some((right, 0))]
            }
            _ => [None, None],
        };
        parts.into_iter().flatten()
    }
}

#[derive(Clone, Copy)]
pub struct TermNode {
    kind: Kind,
    /// How many binders it needs around it.
    reach: u32,
    /// Its nodes as a tree, which sharing can make far more than are stored. It saturates.
    size: u32,
    /// Whether no step of any strategy applies in it, and nothing in it is stuck.
    is_normal: bool,
    /// Whether it has a free variable, even inside a definition.
    is_open: bool,
    is_expanded: bool,
}

pub struct Terms {
    /// Parts come before what they are parts of.
    nodes: Vec<TermNode>,
    pub names: Names,
    pub definitions: Arena<Definition>,
    /// The Church booleans false and true, which a comparison gives.
    truths: [Term; 2],
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            nodes: Vec::new(),
            names: Names::default(),
            definitions: Arena::default(),
            truths: [Term::new(0); 2],
        };
        let [first, second] = [b"t", b"f"].map(|name| terms.names.intern(name));
        terms.truths = [0, 1].map(|index| {
            let chosen = terms.add(Kind::Bound(index));
            let inner = terms.add(Kind::Lambda(second, chosen));
            terms.add(Kind::Lambda(first, inner))
        });
        terms
    }
}

impl Terms {
    #[inline]
    pub fn add(&mut self, kind: Kind) -> Term {
        let node = |term: Term| self.nodes[term.index()];
        let leaf = TermNode {
            kind,
            reach: 0,
            size: 1,
            is_normal: true,
            is_open: false,
            is_expanded: true,
        };
        let new = match kind {
            Kind::Bound(index) => TermNode { reach: index + 1, ..leaf },
            Kind::Free(_) => TermNode { is_open: true, ..leaf },
            Kind::Int(_) => leaf,
            Kind::Defined(definition) => {
                let TermNode { is_normal, is_open, .. } =
                    node(self.definitions[definition].expanded);
                TermNode { is_normal, is_open, is_expanded: false, ..leaf }
            }
            Kind::Lambda(_, body) => {
                let body = node(body);
                let (reach, size) = (body.reach.saturating_sub(1), body.size.saturating_add(1));
                TermNode { kind, reach, size, ..body }
            }
            Kind::Apply(left, right) | Kind::Operation(_, left, right) => {
                let acts = matches!(
                    (kind, self.meaning(left), self.meaning(right)),
                    (_, Kind::Lambda(..), _)
                        | (Kind::Apply(..), Kind::Int(_), _)
                        | (Kind::Operation(..), _, Kind::Lambda(..))
                        | (_, Kind::Int(_), Kind::Int(_))
                );
                let (left, right) = (node(left), node(right));
                TermNode {
                    kind,
                    reach: left.reach.max(right.reach),
                    size: left.size.saturating_add(right.size).saturating_add(1),
                    is_normal: left.is_normal && right.is_normal && !acts,
                    is_open: left.is_open || right.is_open,
                    is_expanded: left.is_expanded && right.is_expanded,
                }
            }
        };
        self.nodes.push(new);
        Term::new(self.nodes.len() - 1)
    }

    pub fn computed(&mut self, value: Computed) -> Term {
        match value {
            Computed::Int(number) => self.add(Kind::int(number)),
            Computed::Truth(truth) => self.truth(truth),
        }
    }

    pub fn truth(&self, truth: bool) -> Term {
        self.truths[usize::from(truth)]
    }

    /// The kind of `term`, or of its body if it is the name of a definition.
    #[inline]
    pub fn meaning(&self, term: Term) -> Kind {
        match self.kind(term) {
            Kind::Defined(definition) => self.kind(self.definitions[definition].expanded),
            kind => kind,
        }
    }

    pub fn is_function(&self, term: Term) -> bool {
        matches!(self.meaning(term), Kind::Lambda(..))
    }

    /// `term`, or its body if it is the name of a definition. The names in that body stay.
    #[inline]
    pub fn unfolded(&self, mut term: Term) -> Term {
        while let Kind::Defined(definition) = self.kind(term) {
            term = self.definitions[definition].folded;
        }
        term
    }

    /// The name that `term` is, if no lambda binds it.
    pub fn unbound_name(&self, term: Term) -> Option<Symbol> {
        match self.kind(term) {
            Kind::Free(name) => Some(name),
            Kind::Defined(definition) => Some(self.definitions[definition].name),
            _ => None,
        }
    }

    #[inline]
    pub fn kind(&self, term: Term) -> Kind {
        self.nodes[term.index()].kind
    }

    pub fn reach(&self, term: Term) -> u32 {
        self.nodes[term.index()].reach
    }

    pub fn size(&self, term: Term) -> usize {
        self.nodes[term.index()].size as usize
    }

    pub fn is_normal(&self, term: Term) -> bool {
        self.nodes[term.index()].is_normal
    }

    pub fn is_open(&self, term: Term) -> bool {
        self.nodes[term.index()].is_open
    }

    pub fn is_expanded(&self, term: Term) -> bool {
        self.nodes[term.index()].is_expanded
    }

    /// How many nodes are stored.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Forgets all terms that were made since there were `len`.
    pub fn truncate(&mut self, len: usize) {
        self.nodes.truncate(len);
    }

    /// Each node of the tree from the left, conclusions first, with the number of binders around it.
    pub fn walk(&self, root: Term) -> impl Iterator<Item = (Term, u32)> {
        let mut pending = vec![(root, 0)];
        std::iter::from_fn(move || {
            let (term, depth) = pending.pop()?;
            pending.extend(
                self.kind(term).parts().rev().map(|(part, binders)| (part, depth + binders)),
            );
            Some((term, depth))
        })
    }

    /// The free variables of a term that is expanded, in the order of their first uses.
    pub fn free_variables(&self, term: Term) -> IndexSet<Symbol> {
        let mut free = IndexSet::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            if self.is_open(term) && seen.insert(term) {
                free.extend(self.unbound_name(term));
                pending.extend(self.kind(term).parts().rev().map(|(part, _)| part));
            }
        }
        free
    }

    /// Whether they differ at most in the names of bound variables.
    pub fn are_alpha_equivalent(&self, first: Term, second: Term) -> bool {
        self.agree(first, second, |_, _| true)
    }

    /// Whether they are written the same, even to the names of bound variables.
    pub fn are_identical(&self, first: Term, second: Term) -> bool {
        self.agree(first, second, |first, second| first == second)
    }

    fn agree(&self, first: Term, second: Term, hints_agree: fn(Symbol, Symbol) -> bool) -> bool {
        if self.size(first) != self.size(second) {
            return false;
        }
        let mut pending = vec![(first, second)];
        while let Some((first, second)) = pending.pop() {
            let kinds = (self.kind(first), self.kind(second));
            let tops_agree = match kinds {
                _ if first == second => continue,
                (Kind::Lambda(first, _), Kind::Lambda(second, _)) => hints_agree(first, second),
                (Kind::Apply(..), Kind::Apply(..)) => true,
                (Kind::Operation(first, ..), Kind::Operation(second, ..)) => first == second,
                (first, second) => first == second,
            };
            if !tops_agree || self.size(first) != self.size(second) {
                return false;
            }
            pending
                .extend(kinds.0.parts().zip(kinds.1.parts()).map(|(one, other)| (one.0, other.0)));
        }
        true
    }

    /// Frees the nodes from `floor` on that none of `roots` has as a part, and updates the roots.
    pub fn compact(&mut self, floor: usize, mut roots: Vec<&mut Term>) {
        let mut is_kept = vec![false; self.len() - floor];
        let keep = |is_kept: &mut [bool], term: Term| {
            if term.index() >= floor {
                is_kept[term.index() - floor] = true;
            }
        };
        for root in &roots {
            keep(&mut is_kept, **root);
        }
        // Parts come before their wholes, so one pass backwards finds all that is in use.
        for above in (0..is_kept.len()).rev() {
            if is_kept[above] {
                for (part, _) in self.nodes[floor + above].kind.parts() {
                    keep(&mut is_kept, part);
                }
            }
        }
        let mut moved_to = Vec::with_capacity(is_kept.len());
        let mut next = floor;
        let moved = |moved_to: &[Term], term: Term| {
            term.index().checked_sub(floor).map_or(term, |above| moved_to[above])
        };
        for (above, is_kept) in is_kept.into_iter().enumerate() {
            moved_to.push(Term::new(next));
            if is_kept {
                let node = self.nodes[floor + above];
                self.nodes[next] =
                    TermNode { kind: node.kind.map(|part, _| moved(&moved_to, part)), ..node };
                next += 1;
            }
        }
        self.truncate(next);
        for root in &mut roots {
            **root = moved(&moved_to, **root);
        }
    }
}
