//! Turns a file of chains into terms, and checks its definitions and its names.
//!
//! In these terms a definition is just a free name, since some operators do not look inside one.

use indexmap::{IndexMap, IndexSet};

use super::lexer::Token;
use super::operator::Operator;
use super::syntax::{self, Item, Written};
use crate::base::diagnostic::{Code, Diagnostic, suggest};
use crate::base::names::Symbol;
use crate::base::source::{Source, Span};
use crate::lambda::definitions::Definitions;
use crate::lambda::read::resolve::{FreeUse, Resolver, symbol};
use crate::lambda::term::{Term, Terms};

#[derive(Clone, Copy)]
pub struct Located {
    pub term: Term,
    pub span: Span,
}

pub struct Let {
    pub name: Span,
    pub body: Term,
    /// Whether the body has a name that nothing binds, as the blank `undefined` does.
    pub is_open: bool,
    /// The first such definition that this one needs. It may be this one.
    needs_blank: Option<Symbol>,
    expanded: Term,
}

pub struct Chain {
    pub must_finish: bool,
    pub name: Span,
    pub first: Located,
    pub steps: Vec<Step>,
}

pub struct Step {
    pub operator: Operator,
    /// Where the operator is.
    pub span: Span,
    pub result: Located,
}

impl Chain {
    pub fn last(&self) -> Located {
        self.steps.last().map_or(self.first, |step| step.result)
    }
}

#[derive(Default)]
pub struct Homework {
    pub lets: IndexMap<Symbol, Let>,
    pub chains: IndexMap<Symbol, Chain>,
    /// The names that its definitions leave unbound.
    pub unbound: IndexSet<Symbol>,
}

type Outcome<T> = Result<T, Box<Diagnostic>>;

impl Homework {
    /// It gives the first syntax error, or else the first faulty `let`, or else the first chain
    /// whose name is taken. Only a name that `may_be_unbound` can be free in a definition.
    pub fn read(
        source: &Source,
        tokens: &[(Token, Span)],
        may_be_unbound: impl Fn(Symbol) -> bool,
        terms: &mut Terms,
    ) -> Outcome<Self> {
        let (tree, items) = syntax::parse(source, tokens)?;
        let resolve = |terms: &mut Terms, written: Written| {
            Resolver::new(source, &tree, &Definitions::default(), terms)
                .resolve(written.syntax, None)
        };
        let mut homework = Self::default();
        let defined = items.iter().rev().filter_map(|item| match item {
            Item::Let(one) => Some((symbol(terms, source, one.name), one.name)),
            Item::Chain(_) => None,
        });
        let places: IndexMap<Symbol, Span> = defined.collect();
        for item in &items {
            let Item::Let(syntax::Let { name: span, body }) = *item else { continue };
            let (name, body) = (symbol(terms, source, span), resolve(terms, body)?);
            if let Some(first) = homework.lets.get(&name) {
                return Err(repeated("definition", &terms.names[name], span, first.name));
            }
            let needs_blank = homework.blank_among(body.free.iter().map(|one| one.name));
            let mut is_open = false;
            for &one in body.free.iter().filter(|one| !homework.lets.contains_key(&one.name)) {
                let later = places.get(&one.name).copied();
                if !may_be_unbound(one.name) {
                    return Err(Box::new(homework.not_closed(terms, name, one, later)));
                }
                if later.is_none() || one.name == name {
                    homework.unbound.insert(one.name);
                    is_open = true;
                }
            }
            let (expanded, needs_blank) =
                (homework.expand(terms, body.term), needs_blank.or(is_open.then_some(name)));
            homework
                .lets
                .insert(name, Let { name: span, body: body.term, is_open, needs_blank, expanded });
        }
        for item in &items {
            let Item::Chain(chain) = item else { continue };
            let name = symbol(terms, source, chain.name);
            if let Some(first) = homework.chains.get(&name) {
                return Err(repeated("chain", &terms.names[name], chain.name, first.name));
            }
            let mut locate = |written: Written| {
                Outcome::Ok(Located { term: resolve(terms, written)?.term, span: written.span })
            };
            let first = locate(chain.first)?;
            let step = |step: &syntax::Step| {
                Ok(Step { operator: step.operator, span: step.span, result: locate(step.result)? })
            };
            let steps = chain.steps.iter().map(step).collect::<Outcome<_>>()?;
            homework.chains.insert(
                name,
                Chain { must_finish: chain.must_finish, name: chain.name, first, steps },
            );
        }
        Ok(homework)
    }

    /// `term`, with the definitions written out. A name that is free in one stays free.
    pub fn expand(&self, terms: &mut Terms, term: Term) -> Term {
        terms.replace_free(term, 0, &mut |_, name, _| self.lets.get(&name).map(|one| one.expanded))
    }

    /// The first blank that the definitions with these `names` need.
    pub fn blank_among(&self, mut names: impl Iterator<Item = Symbol>) -> Option<Symbol> {
        names.find_map(|name| self.lets.get(&name)?.needs_blank)
    }

    /// The help line for a `name` that is nearly that of a definition.
    pub fn misspelling(&self, terms: &Terms, name: Symbol) -> Option<String> {
        let defined = self.lets.keys().map(|&defined| &terms.names[defined]);
        let name = &terms.names[name];
        let help = suggest::did_you_mean(name, defined).filter(|_| name.chars().count() > 2)?;
        Some(format!("`{name}` is not defined; {help}"))
    }

    /// `later` is where the free name is defined, if it is defined at all.
    fn not_closed(
        &self,
        terms: &Terms,
        defined: Symbol,
        one: FreeUse,
        later: Option<Span>,
    ) -> Diagnostic {
        let message = format!(
            "`{}` is free in the definition of `{}`",
            &terms.names[one.name], &terms.names[defined]
        );
        let error =
            Diagnostic::new(Code::OpenDefinition, one.span, message).label("nothing binds this");
        match later {
            _ if one.name == defined => {
                error.help("definitions are not recursive; use a fixed point, such as `Y`")
            }
            Some(later) => error
                .also(later, "it is defined only here")
                .help("a definition may use only those above it"),
            None => error.maybe_help(self.misspelling(terms, one.name)),
        }
    }
}

fn repeated(what: &str, name: &str, span: Span, first: Span) -> Box<Diagnostic> {
    let error = Diagnostic::new(
        Code::RepeatedName,
        span,
        format!("there is already a {what} called `{name}`"),
    );
    Box::new(error.also(first, "the first one"))
}
