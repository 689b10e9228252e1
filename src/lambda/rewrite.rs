//! Makes new terms from old ones: by substituting, by shifting indices, and by expanding definitions.

use super::term::{Kind, Term, Terms};
use crate::base::names::Symbol;
use crate::base::stack::with_room;

impl Terms {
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
        let result = self.replace_loose(body, 0, ceiling, &mut |terms, index, depth| match index {
            0 => terms.shift_within(argument, depth.into(), ceiling),
            _ => terms.add(Kind::Bound(index - 1 + depth)),
        });
        (self.len() <= ceiling).then_some(result)
    }

    /// Adds `amount` to each index that points outside `term`. A term needs that when it is moved
    /// under more lambdas, or out from under some.
    pub fn shift(&mut self, term: Term, amount: i64) -> Term {
        self.shift_within(term, amount, usize::MAX)
    }

    fn shift_within(&mut self, term: Term, amount: i64, ceiling: usize) -> Term {
        if amount == 0 {
            return term;
        }
        self.replace_loose(term, 0, ceiling, &mut |terms, index, depth| {
            terms.add(Kind::Bound((i64::from(index + depth) + amount) as u32))
        })
    }

    /// `term`, which is under `depth` binders, with each free variable replaced if `replace` gives a
    /// term for it. `replace` gets its name, and the depth at which it stands.
    pub fn replace_free(
        &mut self,
        term: Term,
        depth: u32,
        replace: &mut impl FnMut(&mut Self, Symbol, u32) -> Option<Term>,
    ) -> Term {
        let old = match self.kind(self.unfolded(term)) {
            _ if !self.is_open(term) => return term,
            Kind::Free(name) => return replace(self, name, depth).unwrap_or(term),
            kind => kind,
        };
        let new = with_room(|| {
            old.map(|part, binders| self.replace_free(part, depth + binders, replace))
        });
        if new == old { term } else { self.add(new) }
    }

    /// `term`, with each definition replaced by its body.
    pub fn expand(&mut self, term: Term) -> Term {
        match self.kind(term) {
            _ if self.is_expanded(term) => term,
            Kind::Defined(definition) => self.definitions[definition].expanded,
            kind => {
                let kind = with_room(|| kind.map(|part, _| self.expand(part)));
                self.add(kind)
            }
        }
    }

    /// `whole`, with `new` in the place of the node that has the number `position` in [`Terms::walk`].
    pub fn replace_at(&mut self, whole: Term, position: usize, new: Term) -> Term {
        if position == 0 {
            return new;
        }
        let mut next = 1;
        let kind = self.kind(whole).map(|part, _| {
            let positions = next..next + self.size(part);
            next = positions.end;
            if positions.contains(&position) {
                with_room(|| self.replace_at(part, position - positions.start, new))
            } else {
                part
            }
        });
        self.add(kind)
    }
}
