//! Keeps the contexts `G` and `L`, which say what each global or local name stands for.

use rustc_hash::FxHashSet;

use super::tree::{FunctionId, GlobalId, Local, Slot};
use super::types::Type;
use crate::base::arena::Arena;
use crate::base::names::{Names, Symbol};
use crate::base::source::{Source, Span};
use crate::compiler::builtin::Builtin;
use crate::compiler::syntax::doubts::Doubt;

#[derive(Clone, Copy)]
pub enum Definition {
    Builtin(Builtin),
    Function(FunctionId),
    Variable(GlobalId),
    /// A global whose declaration, here, is yet to be checked.
    LaterVariable(Span),
}

pub struct Globals(Vec<Option<Definition>>);

impl Globals {
    pub fn with_builtins(names: &mut Names) -> Self {
        let symbols =
            Builtin::ALL.map(|builtin| (names.intern(builtin.name().as_bytes()), builtin));
        let mut globals = Self(vec![None; names.len()]);
        for (symbol, builtin) in symbols {
            globals.set(symbol, Definition::Builtin(builtin));
        }
        globals
    }

    pub fn get(&self, name: Symbol) -> Option<Definition> {
        self.0[name.index()]
    }

    pub fn set(&mut self, name: Symbol, definition: Definition) {
        self.0[name.index()] = Some(definition);
    }
}

/// The locals of the function being checked.
pub struct Locals {
    /// All that it has declared so far, in scope or not.
    pub declared: Arena<Local>,
    by_name: Vec<ByName>,
    /// The locals in scope, with the innermost last.
    trail: Vec<InScope>,
}

struct InScope {
    slot: Slot,
    name: Symbol,
    /// The outer local of the same name, which this one hides.
    hidden: Option<Slot>,
}

#[derive(Clone, Copy, Default)]
struct ByName {
    visible: Option<Slot>,
    latest: Option<Slot>,
}

/// The locals in scope at some point, to go back to.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl Locals {
    pub fn new(symbol_count: usize) -> Self {
        let by_name = vec![ByName::default(); symbol_count];
        Self { declared: Arena::default(), by_name, trail: Vec::new() }
    }

    pub fn get(&self, name: Symbol) -> Option<Slot> {
        self.by_name[name.index()].visible
    }

    /// The last local of this name, even if its scope has ended.
    pub fn latest(&self, name: Symbol) -> Option<&Local> {
        self.by_name[name.index()].latest.map(|slot| &self.declared[slot])
    }

    pub fn visible(&self) -> impl Iterator<Item = Symbol> {
        self.trail.iter().rev().map(|local| local.name)
    }

    /// The last local in scope.
    pub fn innermost(&self) -> Option<Slot> {
        self.trail.last().map(|local| local.slot)
    }

    pub fn declare(&mut self, name: Symbol, span: Span, ty: Type) -> Slot {
        let namesakes = self.latest(name).map_or(0, |earlier| earlier.namesakes + 1);
        let local = Local {
            name,
            span,
            ty,
            namesakes,
            outer: self.innermost(),
            initial: None,
            is_read: false,
            is_assigned: false,
        };
        let slot = self.declared.add(local);
        self.trail.push(InScope { slot, name, hidden: self.get(name) });
        self.by_name[name.index()] = ByName { visible: Some(slot), latest: Some(slot) };
        slot
    }

    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    pub fn restore(&mut self, mark: Mark) {
        for InScope { name, hidden, .. } in self.trail.drain(mark.0..).rev() {
            self.by_name[name.index()].visible = hidden;
        }
    }

    pub fn finish_function(&mut self) -> Arena<Local> {
        self.trail.clear();
        for local in self.declared.items() {
            self.by_name[local.name.index()] = ByName::default();
        }
        std::mem::take(&mut self.declared)
    }
}

/// What goes unreported because an earlier error may be its cause.
#[derive(Default)]
pub struct Excused {
    /// By declarations that did not parse.
    pub everywhere: Excuse,
    /// By statements of this function that did not parse.
    pub in_function: Excuse,
    /// Whether such a statement may have been a `return`.
    pub missing_return: bool,
}

/// The names that some faulty text may have meant to declare.
#[derive(Default)]
pub struct Excuse {
    pub names: FxHashSet<Symbol>,
    /// The text lacks a name, so that may have been any.
    pub covers_all: bool,
}

impl Excuse {
    pub fn add(&mut self, source: &Source, doubt: Doubt, names: &Names) {
        self.names.extend(words(source, doubt.span, names));
        self.covers_all |= doubt.hides_a_name;
    }

    pub fn contains(&self, name: Symbol) -> bool {
        self.covers_all || self.names.contains(&name)
    }
}

impl Excused {
    pub fn contains(&self, name: Symbol) -> bool {
        self.everywhere.contains(name) || self.in_function.contains(name)
    }
}

/// The known names among the words of `span`, which need not lex.
pub fn words(source: &Source, span: Span, names: &Names) -> Vec<Symbol> {
    // A declaration of `Total` is followed by uses of `total` as often as not, and the reverse.
    let spellings = |word: &[u8]| {
        let mut capitalised = word.to_vec();
        capitalised.iter_mut().take(1).for_each(u8::make_ascii_uppercase);
        [names.find(word), names.find(&word.to_ascii_lowercase()), names.find(&capitalised)]
    };
    source.words(span).flat_map(spellings).flatten().collect()
}
