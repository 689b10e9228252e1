//! Defines a term as it was written, before anything is known about its names.

use crate::base::arena::{Arena, Id};
use crate::base::source::Span;
use crate::lambda::operator::Operator;

pub type SyntaxId = Id<Syntax>;

#[derive(Clone, Copy)]
pub enum Syntax {
    Name(Span),
    Integer(Span),
    Index(Span),
    Lambda(Span, SyntaxId),
    Nameless(SyntaxId),
    Apply(SyntaxId, SyntaxId),
    Operation(Operator, SyntaxId, SyntaxId),
    /// `let name = value in body`
    Let {
        name: Span,
        value: SyntaxId,
        body: SyntaxId,
    },
    /// `body{value/name}`
    Substitute {
        body: SyntaxId,
        value: SyntaxId,
        name: Span,
    },
}

#[derive(Default)]
pub struct Tree(Arena<Syntax>);

impl Tree {
    pub fn get(&self, id: SyntaxId) -> Syntax {
        self.0[id]
    }

    pub fn add(&mut self, syntax: Syntax) -> SyntaxId {
        self.0.add(syntax)
    }

    /// `\x y. e` is `\x. \y. e`.
    pub fn lambda(&mut self, names: &[Span], body: SyntaxId) -> SyntaxId {
        names.iter().rev().fold(body, |body, &name| self.add(Syntax::Lambda(name, body)))
    }

    /// `let x = a; y = b in e` is `let x = a in let y = b in e`.
    pub fn bind(&mut self, bindings: Vec<(Span, SyntaxId)>, body: SyntaxId) -> SyntaxId {
        let bind = |body, (name, value)| self.add(Syntax::Let { name, value, body });
        bindings.into_iter().rev().fold(body, bind)
    }
}
