//! Defines terms. A bound variable is a de Bruijn index, which counts the lambdas between it and its
//! own: `\x. \y. x` is stored as `\. \. 1`. So substitution can never capture a variable. A lambda
//! keeps its written name only as a hint for printing. Terms never change, so they can share parts.

use crate::base::arena::Id;
use crate::base::names::{Names, Symbol};
use crate::base::stack::with_room;

pub type Term = Id<TermNode>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A bound variable. The number counts the lambdas between it and the one that binds it.
    Bound(u32),
    Free(Symbol),
    Int(Number),
    Lambda(Symbol, Term),
    Apply(Term, Term),
    Add(Term, Term),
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
            Self::Add(left, right) => Self::Add(change(left, 0), change(right, 0)),
            leaf => leaf,
        }
    }

    pub fn parts(self) -> impl DoubleEndedIterator<Item = (Term, u32)> {
        let parts = match self {
            Self::Lambda(_, body) => [Some((body, 1)), None],
            Self::Apply(left, right) | Self::Add(left, right) => {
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
}

#[derive(Default)]
pub struct Terms {
    /// Parts come before what they are parts of.
    nodes: Vec<TermNode>,
    pub names: Names,
}

impl Terms {
    #[inline]
    pub fn add(&mut self, kind: Kind) -> Term {
        let node = |term: Term| &self.nodes[term.index()];
        let (reach, size, is_normal) = match kind {
            Kind::Bound(index) => (index + 1, 0, true),
            Kind::Free(_) | Kind::Int(_) => (0, 0, true),
            Kind::Lambda(_, body) => {
                (node(body).reach.saturating_sub(1), node(body).size, node(body).is_normal)
            }
            Kind::Apply(left, right) | Kind::Add(left, right) => {
                let (left, right) = (node(left), node(right));
                let acts = matches!(
                    (kind, left.kind, right.kind),
                    (_, Kind::Lambda(..), _)
                        | (Kind::Apply(..), Kind::Int(_), _)
                        | (Kind::Add(..), _, Kind::Lambda(..))
                        | (_, Kind::Int(_), Kind::Int(_))
                );
                (
                    left.reach.max(right.reach),
                    left.size.saturating_add(right.size),
                    left.is_normal && right.is_normal && !acts,
                )
            }
        };
        self.nodes.push(TermNode { kind, reach, size: size.saturating_add(1), is_normal });
        Term::new(self.nodes.len() - 1)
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

    /// How many nodes are stored.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Forgets all terms that were made since there were `len`.
    pub fn truncate(&mut self, len: usize) {
        self.nodes.truncate(len);
    }

    /// `term`, under `depth` binders of its own, with each variable that is bound outside those
    /// replaced. `replace` gets its index from there, and the depth at which it stands. It gives up,
    /// with a wrong result, once `ceiling` nodes are stored.
    pub fn replace_loose(
        &mut self,
        term: Term,
        depth: u32,
        ceiling: usize,
        replace: &mut impl FnMut(&mut Self, u32, u32) -> Term,
    ) -> Term {
        match self.kind(term) {
            _ if self.reach(term) <= depth || self.len() > ceiling => term,
            Kind::Bound(index) => replace(self, index - depth, depth),
            kind => {
                let kind = with_room(|| {
                    kind.map(|part, binders| {
                        self.replace_loose(part, depth + binders, ceiling, replace)
                    })
                });
                self.add(kind)
            }
        }
    }

    /// Applies the beta rule: gives a lambda's `body` with `argument` in the place of its variable.
    /// It gives `None` if that would take more than `room` new nodes.
    pub fn substitute(&mut self, body: Term, argument: Term, room: usize) -> Option<Term> {
        let ceiling = self.len() + room;
        let result =
            self.replace_loose(body, 0, ceiling, &mut |terms, index, depth| match (index, depth) {
                (0, 0) => argument,
                (0, _) => terms.replace_loose(argument, 0, ceiling, &mut |terms, index, inner| {
                    terms.add(Kind::Bound(index + inner + depth))
                }),
                _ => terms.add(Kind::Bound(index - 1 + depth)),
            });
        (self.len() <= ceiling).then_some(result)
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

    pub fn are_alpha_equivalent(&self, first: Term, second: Term) -> bool {
        let agree = |((first, _), (second, _))| match (self.kind(first), self.kind(second)) {
            // The parts of these are compared when the walks reach them.
            (Kind::Lambda(..), Kind::Lambda(..))
            | (Kind::Apply(..), Kind::Apply(..))
            | (Kind::Add(..), Kind::Add(..)) => true,
            (first, second) => first == second,
        };
        self.walk(first).zip(self.walk(second)).all(agree)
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
