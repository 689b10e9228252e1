//! Turns syntax into a term. Each name turns out to be a bound variable, a definition, or else a
//! free variable. It also notes where the free ones are, for errors and warnings to point at.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::spelling;
use super::tree::{Syntax, SyntaxId, Tree};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::names::Symbol;
use crate::base::source::{Source, Span};
use crate::base::stack::with_room;
use crate::lambda::definitions::Definitions;
use crate::lambda::print::indices::{MAX_INDEX, name_of_free};
use crate::lambda::term::{Kind, Term, Terms};

/// Explicit substitutions may make this many nodes. A few nested ones can ask for far more.
const MAX_SUBSTITUTED: usize = 5_000_000;

pub struct Resolved {
    /// Its definitions are still names.
    pub term: Term,
    /// In the order of the source.
    pub free: Vec<FreeUse>,
    pub binders: Vec<Binder>,
}

#[derive(Clone, Copy)]
pub struct FreeUse {
    pub name: Symbol,
    pub span: Span,
    /// Whether the span is the name of a definition, which has the free variable in its body.
    pub is_indirect: bool,
    pub is_applied: bool,
    /// The innermost binder around it.
    pub scope: Option<usize>,
    /// Whether it is in the value of a definition or a `let`, and whether that has its own name.
    pub is_in_value: bool,
    pub is_recursive: bool,
}

pub struct Binder {
    pub name: Symbol,
    pub span: Span,
    pub is_let: bool,
    pub is_used: bool,
    /// The innermost binder around this one.
    pub scope: Option<usize>,
}

#[derive(Clone, Copy)]
enum Meaning {
    /// A binder, and how many others are around it.
    Bound { binder: usize, level: u32 },
    /// The `x` of `e{v/x}`. It is free in `e`, until it is replaced.
    Replaced,
}

pub struct Resolver<'a> {
    source: &'a Source,
    tree: &'a Tree,
    definitions: &'a Definitions,
    terms: &'a mut Terms,
    meanings: FxHashMap<Symbol, Meaning>,
    depth: u32,
    scope: Option<usize>,
    /// The names whose values are being read, and how many times over.
    being_defined: FxHashMap<Symbol, usize>,
    free: Vec<FreeUse>,
    binders: Vec<Binder>,
    open_definitions: FxHashSet<Symbol>,
    substituted: usize,
}

type Outcome<T> = Result<T, Box<Diagnostic>>;

pub fn symbol(terms: &mut Terms, source: &Source, span: Span) -> Symbol {
    let name = source.bytes(span);
    if name.is_ascii() {
        terms.names.intern(name)
    } else {
        terms.names.intern(spelling(name).as_bytes())
    }
}

impl<'a> Resolver<'a> {
    pub fn new(
        source: &'a Source,
        tree: &'a Tree,
        definitions: &'a Definitions,
        terms: &'a mut Terms,
    ) -> Self {
        Self {
            source,
            tree,
            definitions,
            terms,
            meanings: FxHashMap::default(),
            depth: 0,
            scope: None,
            being_defined: FxHashMap::default(),
            free: Vec::new(),
            binders: Vec::new(),
            open_definitions: FxHashSet::default(),
            substituted: 0,
        }
    }

    /// `defined` is the name that `root` is the definition of, if it is one.
    pub fn resolve(mut self, root: SyntaxId, defined: Option<Symbol>) -> Outcome<Resolved> {
        self.being_defined.extend(defined.map(|name| (name, 1)));
        let term = self.term(root)?;
        if self.substituted > 0 {
            // In `1{y/x}`, the `y` is thrown away.
            let expanded = self.terms.expand(term);
            let left = self.terms.free_variables(expanded);
            self.free.retain(|one| left.contains(&one.name));
            self.free.sort_by_key(|one| one.span);
        }
        Ok(Resolved { term, free: self.free, binders: self.binders })
    }

    fn term(&mut self, syntax: SyntaxId) -> Outcome<Term> {
        with_room(|| {
            let kind = match self.tree.get(syntax) {
                Syntax::Name(span) => self.name(span, false),
                Syntax::Integer(span) => self.integer(span)?,
                Syntax::Index(span) => self.index(span)?,
                Syntax::Lambda(name, body) => self.lambda(name, false, body)?,
                Syntax::Nameless(body) => self.nameless(body)?,
                Syntax::Apply(function, argument) => {
                    let function = match self.tree.get(function) {
                        Syntax::Name(span) => {
                            let kind = self.name(span, true);
                            self.terms.add(kind)
                        }
                        _ => self.term(function)?,
                    };
                    Kind::Apply(function, self.term(argument)?)
                }
                Syntax::Operation(operator, left, right) => {
                    Kind::Operation(operator, self.term(left)?, self.term(right)?)
                }
                // `let x = e in b` is `(\x. b) e`.
                Syntax::Let { name, value, body } => {
                    let value = self.value_of(name, value)?;
                    let function = self.lambda(name, true, body)?;
                    Kind::Apply(self.terms.add(function), value)
                }
                Syntax::Substitute { body, value, name } => {
                    return self.substitute(body, value, name);
                }
            };
            Ok(self.terms.add(kind))
        })
    }

    fn value_of(&mut self, name: Span, value: SyntaxId) -> Outcome<Term> {
        let name = symbol(self.terms, self.source, name);
        *self.being_defined.entry(name).or_default() += 1;
        let value = self.term(value);
        if let Some(count @ 2..) = self.being_defined.remove(&name) {
            self.being_defined.insert(name, count - 1);
        }
        value
    }

    /// Reads `body` while `name` has the `meaning`.
    fn with_meaning(&mut self, name: Symbol, meaning: Meaning, body: SyntaxId) -> Outcome<Term> {
        let hidden = self.meanings.insert(name, meaning);
        let body = self.term(body);
        match hidden {
            Some(meaning) => self.meanings.insert(name, meaning),
            None => self.meanings.remove(&name),
        };
        body
    }

    fn lambda(&mut self, span: Span, is_let: bool, body: SyntaxId) -> Outcome<Kind> {
        let name = symbol(self.terms, self.source, span);
        let (binder, level) = (self.binders.len(), self.depth);
        let scope = self.scope.replace(binder);
        self.binders.push(Binder { name, span, is_let, is_used: false, scope });
        self.depth += 1;
        let body = self.with_meaning(name, Meaning::Bound { binder, level }, body)?;
        (self.depth, self.scope) = (level, scope);
        Ok(Kind::Lambda(name, body))
    }

    /// The hint is needed only if the term is printed with names.
    fn nameless(&mut self, body: SyntaxId) -> Outcome<Kind> {
        let hint = self.terms.names.intern(&[b'a' + (self.depth % 26) as u8]);
        self.depth += 1;
        let body = self.term(body)?;
        self.depth -= 1;
        Ok(Kind::Lambda(hint, body))
    }

    fn substitute(&mut self, body: SyntaxId, value: SyntaxId, span: Span) -> Outcome<Term> {
        let name = symbol(self.terms, self.source, span);
        let body = self.with_meaning(name, Meaning::Replaced, body)?;
        let value = self.term(value)?;
        let expanded = self.terms.expand(body);
        self.substituted += self.terms.size(expanded);
        let mut result = body;
        if self.substituted <= MAX_SUBSTITUTED {
            result = self.terms.replace_free(body, 0, &mut |terms, free, depth| {
                self.substituted += if free == name { terms.size(value) } else { 0 };
                (free == name && self.substituted <= MAX_SUBSTITUTED)
                    .then(|| terms.shift(value, depth.into()))
            });
        }
        if self.substituted > MAX_SUBSTITUTED {
            let message = format!("the substitutions here make more than {MAX_SUBSTITUTED} nodes");
            return Err(Box::new(Diagnostic::new(Code::NoResult, span, message)));
        }
        Ok(result)
    }

    fn name(&mut self, span: Span, is_applied: bool) -> Kind {
        let name = symbol(self.terms, self.source, span);
        match (self.meanings.get(&name), self.definitions.get(name)) {
            (Some(&Meaning::Bound { binder, level }), _) => {
                self.binders[binder].is_used = true;
                Kind::Bound(self.depth - level - 1)
            }
            (Some(Meaning::Replaced), _) => Kind::Free(name),
            (None, Some(entry)) => {
                let body = self.terms.definitions[entry.definition].expanded;
                if self.terms.is_open(body) && self.open_definitions.insert(name) {
                    for free in self.terms.free_variables(body) {
                        self.free.push(FreeUse { is_indirect: true, ..self.free_use(free, span) });
                    }
                }
                Kind::Defined(entry.definition)
            }
            (None, None) => {
                self.free.push(FreeUse { is_applied, ..self.free_use(name, span) });
                Kind::Free(name)
            }
        }
    }

    fn free_use(&self, name: Symbol, span: Span) -> FreeUse {
        FreeUse {
            name,
            span,
            is_indirect: false,
            is_applied: false,
            scope: self.scope,
            is_in_value: !self.being_defined.is_empty(),
            is_recursive: self.being_defined.contains_key(&name),
        }
    }

    fn integer(&self, span: Span) -> Outcome<Kind> {
        let text = spelling(self.source.bytes(span));
        text.trim_start_matches('#').parse().map(Kind::int).map_err(|_| {
            let error =
                Diagnostic::new(Code::BadNumber, span, "this number does not fit in 64 bits");
            Box::new(error.note(format!("the largest is {}", i64::MAX)))
        })
    }

    fn index(&mut self, span: Span) -> Outcome<Kind> {
        let Ok(index @ ..=MAX_INDEX) = spelling(self.source.bytes(span)).parse() else {
            let error = Diagnostic::new(Code::BadNumber, span, "this index is too large");
            return Err(Box::new(error.note(format!("the largest is {MAX_INDEX}"))));
        };
        let Some(number) = index.checked_sub(self.depth) else { return Ok(Kind::Bound(index)) };
        let name = self.terms.names.intern(name_of_free(number).as_bytes());
        self.free.push(self.free_use(name, span));
        Ok(Kind::Free(name))
    }
}
