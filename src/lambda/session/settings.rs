//! Defines the settings that say how a term is read, evaluated and shown.

use std::sync::atomic::AtomicBool;

use crate::base::derivation::TextStyle;
use crate::lambda::print::{Notation, Style};
use crate::lambda::read::resolve::FreeUse;
use crate::lambda::read::{Read, Variables};
use crate::lambda::reduce::{Budget, Strategy};
use crate::lambda::term::Term;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// A Church numeral
    Nat,
    /// A Church boolean
    Bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tracing {
    Off,
    /// Only as many steps are shown as a person would read on a terminal.
    Brief,
    Full,
}

#[derive(Clone, Copy)]
pub struct SessionSettings {
    pub strategy: Strategy,
    /// Whether every strategy accepts free variables.
    pub allows_open_terms: bool,
    pub variables: Variables,
    pub notation: Notation,
    pub tracing: Tracing,
    pub counts: bool,
    pub derives: bool,
    /// Derivations are written in this style, or if there is none, kept for a LaTeX document.
    pub style: Option<TextStyle>,
    pub shows_closures: bool,
    pub lists_free_variables: bool,
    pub decoding: Option<Encoding>,
    pub fuel: u64,
    pub max_size: usize,
}

impl SessionSettings {
    /// The settings for which nothing else has been chosen.
    pub fn new(strategy: Strategy, tracing: Tracing, notation: Notation) -> Self {
        Self {
            strategy,
            allows_open_terms: false,
            variables: Variables::Named,
            notation,
            tracing,
            counts: false,
            derives: false,
            style: Some(TextStyle { width: 80, is_ascii: false }),
            shows_closures: false,
            lists_free_variables: false,
            decoding: None,
            fuel: match strategy {
                _ if tracing == Tracing::Full => 10_000,
                Strategy::Applicative => 10_000_000,
                _ => 100_000_000,
            },
            max_size: 25_000_000,
        }
    }

    pub(super) fn budget<'a>(&self, interrupt: &'a AtomicBool) -> Budget<'a> {
        Budget { fuel: self.fuel, size: self.max_size, interrupt }
    }

    pub(super) fn term_style(&self) -> Style {
        Style { notation: self.notation, is_ascii: self.style.is_none_or(|style| style.is_ascii) }
    }

    /// The first free variable of `read`, if these settings accept none.
    pub(super) fn refused_variable(&self, read: Read) -> Option<FreeUse> {
        let accepts = self.allows_open_terms || self.lists_free_variables;
        read.first_free.filter(|_| self.strategy.needs_closed_terms() && !accepts)
    }

    /// Whether terms are both read and written with indices alone.
    pub(super) fn is_nameless(&self) -> bool {
        self.variables == Variables::DeBruijn && self.notation == Notation::DeBruijn
    }

    pub(super) fn keeps_names(&self) -> bool {
        self.notation == Notation::Book
    }

    /// The form of `read` that evaluation starts from.
    pub(super) fn start(&self, read: Read) -> Term {
        if self.keeps_names() { read.folded } else { read.expanded }
    }
}
