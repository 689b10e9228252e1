//! Parses the tokens of one item into a term. Each name turns out to be a bound variable, a
//! definition, or else a free variable.

use lalrpop_util::ParseError;
use rustc_hash::FxHashMap;

use super::lexer::{Item, Token};
use super::term::{Kind, Term, Terms};
use crate::base::arena::{Arena, Id};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::names::Symbol;
use crate::base::source::{Source, Span, to_display};
use crate::base::stack::with_room;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    grammar,
    "/lambda.rs"
);

pub type SyntaxId = Id<Syntax>;

#[derive(Clone, Copy)]
pub enum Syntax {
    Name(Span),
    Integer(i64),
    Lambda(Span, SyntaxId),
    Apply(SyntaxId, SyntaxId),
    Add(SyntaxId, SyntaxId),
}

pub struct SyntaxBuilder<'a> {
    source: &'a Source,
    tree: Arena<Syntax>,
    too_large: Option<Span>,
}

impl SyntaxBuilder<'_> {
    pub fn add(&mut self, syntax: Syntax) -> SyntaxId {
        self.tree.add(syntax)
    }

    pub fn integer(&mut self, span: Span) -> SyntaxId {
        let Ok(value) = to_display(self.source.bytes(span)).parse() else {
            // `read` reports this once the whole item has parsed, so the 0 is never used.
            self.too_large.get_or_insert(span);
            return self.add(Syntax::Integer(0));
        };
        self.add(Syntax::Integer(value))
    }

    pub fn lambda(&mut self, names: Vec<Span>, body: SyntaxId) -> SyntaxId {
        names.into_iter().rev().fold(body, |body, name| self.add(Syntax::Lambda(name, body)))
    }

    /// `let x = e in b` is `(\x. b) e`.
    pub fn bind(&mut self, bindings: Vec<(Span, SyntaxId)>, body: SyntaxId) -> SyntaxId {
        bindings.into_iter().rev().fold(body, |body, (name, value)| {
            let function = self.add(Syntax::Lambda(name, body));
            self.add(Syntax::Apply(function, value))
        })
    }
}

/// A term, and the first name in it that is not bound.
#[derive(Clone, Copy)]
pub struct Read {
    pub term: Term,
    /// If a definition brings the variable in, the span is where the definition is used.
    pub free: Option<(Symbol, Span)>,
    pub span: Span,
}

/// A definition stands for its term, and costs no step.
pub type Definitions = FxHashMap<Symbol, Read>;

/// Gives the name that the item defines, if it does.
pub fn read(
    source: &Source,
    item: &Item,
    definitions: &Definitions,
    terms: &mut Terms,
) -> Result<(Option<Symbol>, Read), Box<Diagnostic>> {
    let span =
        item.first().zip(item.last()).map_or(Span::at(0), |(first, last)| first.1.to(last.1));
    let mut builder = SyntaxBuilder { source, tree: Arena::default(), too_large: None };
    let tokens = item.iter().map(|&(token, span)| (span.start, token, span.end));
    let (name, root) =
        grammar::ItemParser::new().parse(&mut builder, tokens).map_err(|error| match error {
            ParseError::UnrecognizedToken { token: (start, ..), .. }
            | ParseError::ExtraToken { token: (start, ..) } => {
                misplaced(source, item, item.partition_point(|(_, span)| span.start < start))
            }
            _ => misplaced(source, item, item.len()),
        })?;
    if let Some(span) = builder.too_large {
        let error = Diagnostic::new(Code::BadNumber, span, "this number does not fit in 64 bits");
        return Err(Box::new(error.note(format!("the largest is {}", i64::MAX))));
    }
    let mut resolver = Resolver {
        source,
        tree: &builder.tree,
        definitions,
        terms,
        levels: FxHashMap::default(),
        free: None,
    };
    let term = resolver.resolve(root, 0);
    Ok((name.map(|name| resolver.symbol(name)), Read { term, free: resolver.free, span }))
}

/// The error for the token at `position`, or for the end of the item.
fn misplaced(source: &Source, item: &Item, position: usize) -> Box<Diagnostic> {
    let before = &item[..position];
    let mut opened = Vec::new();
    for &(token, span) in before {
        match token {
            Token::Open | Token::Let => opened.push((token, span)),
            Token::Close | Token::In => _ = opened.pop(),
            _ => {}
        }
    }
    let before_names =
        before.iter().rev().map(|&(token, _)| token).find(|&token| token != Token::Name);
    let last = before.last().map(|&(token, _)| token);
    let ends_operand = matches!(last, Some(Token::Name | Token::Integer | Token::Close));
    // What could come next, and the `(` or `let` that this would close.
    let (expected, unclosed) = match (last, before_names, opened.last()) {
        (Some(Token::Lambda | Token::Let | Token::Semicolon), ..) => ("a name", None),
        (_, Some(Token::Lambda), _) => ("`.` or `->` after the names", None),
        (_, Some(Token::Let | Token::Semicolon), _) => ("`=`", None),
        (.., Some(&(Token::Open, opening))) if ends_operand => ("`)`", Some(opening)),
        (.., Some(&(_, opening))) if ends_operand => ("`;` or `in`", Some(opening)),
        _ if ends_operand => ("the end of the term", None),
        _ => ("a term", None),
    };
    let (span, found) = match item.get(position) {
        Some(&(_, span)) => (span, format!("`{}`", source.excerpt(span, 40))),
        None => (Span::at(before.last().map_or(0, |(_, span)| span.end)), "the end".to_owned()),
    };
    let error =
        Diagnostic::new(Code::NotATerm, span, format!("expected {expected}, found {found}"));
    Box::new(match unclosed {
        Some(opening) => error.also(opening, "this is still open"),
        None => error,
    })
}

struct Resolver<'a> {
    source: &'a Source,
    tree: &'a Arena<Syntax>,
    definitions: &'a Definitions,
    terms: &'a mut Terms,
    /// For each bound name, how many binders are around its binder.
    levels: FxHashMap<Symbol, u32>,
    free: Option<(Symbol, Span)>,
}

impl Resolver<'_> {
    fn symbol(&mut self, span: Span) -> Symbol {
        self.terms.names.intern(to_display(self.source.bytes(span)).as_bytes())
    }

    fn resolve(&mut self, syntax: SyntaxId, depth: u32) -> Term {
        let kind = with_room(|| match self.tree[syntax] {
            Syntax::Name(span) => self.name(span, depth),
            Syntax::Integer(value) => Kind::int(value),
            Syntax::Lambda(span, body) => {
                let name = self.symbol(span);
                let hidden = self.levels.insert(name, depth);
                let body = self.resolve(body, depth + 1);
                match hidden {
                    Some(level) => self.levels.insert(name, level),
                    None => self.levels.remove(&name),
                };
                Kind::Lambda(name, body)
            }
            Syntax::Apply(function, argument) => {
                Kind::Apply(self.resolve(function, depth), self.resolve(argument, depth))
            }
            Syntax::Add(left, right) => {
                Kind::Add(self.resolve(left, depth), self.resolve(right, depth))
            }
        });
        self.terms.add(kind)
    }

    fn name(&mut self, span: Span, depth: u32) -> Kind {
        let name = self.symbol(span);
        let (kind, free) = match (self.levels.get(&name), self.definitions.get(&name)) {
            (Some(level), _) => (Kind::Bound(depth - level - 1), None),
            (None, Some(definition)) => {
                (self.terms.kind(definition.term), definition.free.map(|(free, _)| free))
            }
            (None, None) => (Kind::Free(name), Some(name)),
        };
        // A `let` is resolved body first, so the earliest is not always the first found.
        self.free = self
            .free
            .into_iter()
            .chain(free.map(|free| (free, span)))
            .min_by_key(|&(_, span)| span);
        kind
    }
}
