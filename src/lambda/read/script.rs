//! Reads the items of one source in turn, and takes in the definitions among them.

use rustc_hash::FxHashMap;

use super::layout::{self, Item};
use super::lexer::{Token, Variables, lex};
use super::resolve::{FreeUse, Resolved, Resolver, symbol};
use super::warnings::{self, Suspicions};
use super::{keywords, parse};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::names::Symbol;
use crate::base::source::{Source, Span};
use crate::lambda::definitions::Definitions;
use crate::lambda::term::{Term, Terms};

/// All that has been read so far, from any source.
#[derive(Default)]
pub struct Scope {
    pub terms: Terms,
    pub definitions: Definitions,
    /// For each name that was free in a definition, the name of that definition.
    awaited: FxHashMap<Symbol, Symbol>,
}

/// A term that is ready to evaluate.
#[derive(Clone, Copy)]
pub struct Read {
    /// Its definitions are still names.
    pub(in crate::lambda) folded: Term,
    pub(in crate::lambda) expanded: Term,
    pub(in crate::lambda) first_free: Option<FreeUse>,
    /// The `-1` of `n -1`, which may have been meant as a subtraction.
    pub(in crate::lambda) signed_argument: Option<Span>,
    /// How many nodes were stored before it. The later ones can go once it has been evaluated.
    pub(in crate::lambda) floor: usize,
    pub span: Span,
}

pub struct Reading {
    pub warnings: Vec<Diagnostic>,
    /// A definition gives `None`.
    pub term: Result<Option<Read>, Box<Diagnostic>>,
}

pub struct Script<'a> {
    source: &'a Source,
    variables: Variables,
    items: std::vec::IntoIter<Item>,
    suspicions: Suspicions,
}

impl<'a> Script<'a> {
    pub(in crate::lambda) fn new(
        source: &'a Source,
        variables: Variables,
        terms: &mut Terms,
    ) -> Self {
        let items = layout::items(source, variables);
        let mut suspicions = Suspicions::default();
        for header in items.iter().filter_map(|item| parse::header(&item.tokens, item.is_bare_let))
        {
            let name = header.names[0];
            suspicions.defined_at.entry(symbol(terms, source, name)).or_insert(name);
        }
        Self { source, variables, items: items.into_iter(), suspicions }
    }

    pub fn is_empty(&self) -> bool {
        self.items.len() == 0
    }

    pub(in crate::lambda) fn is_one_term(&self) -> bool {
        matches!(self.items.as_slice(), [item] if parse::header(&item.tokens, item.is_bare_let).is_none())
    }

    pub(in crate::lambda) fn next(&mut self, scope: &mut Scope) -> Option<Reading> {
        let item = self.items.next()?;
        let mut warnings = Vec::new();
        let term = self.read(&item, scope, &mut warnings);
        Some(Reading { warnings, term })
    }

    fn read(
        &mut self,
        item: &Item,
        scope: &mut Scope,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<Read>, Box<Diagnostic>> {
        let Scope { terms, definitions, .. } = scope;
        let floor = terms.len();
        let defines_keyword = ["then", "else"].iter().any(|word| definitions.has(terms, word));
        let tokens = keywords::settle(self.source, item, self.variables, defines_keyword);
        let header = parse::header(&tokens, item.is_bare_let);
        let (tree, root) = parse::parse(self.source, &tokens, header.as_ref())?;
        let defined =
            header.map(|header| (symbol(terms, self.source, header.names[0]), header.names[0]));
        let resolver = Resolver::new(self.source, &tree, definitions, terms);
        let resolved = resolver.resolve(root, defined.map(|(name, _)| name))?;
        if defined.is_none() {
            refuse_equation(self.source, &tokens, &resolved)?;
        }
        *warnings = self.suspicions.warnings(terms, definitions, &resolved);
        if let Some((name, span)) = defined {
            warnings.extend(self.define(scope, name, span, &resolved));
            return Ok(None);
        }
        let is_signed_argument = |pair: &&[(Token, Span)]| {
            pair[0].0.ends_operand()
                && self.source.bytes(pair[1].1).starts_with(b"-")
                && pair[1].0 == Token::Integer
        };
        Ok(Some(Read {
            folded: resolved.term,
            expanded: terms.expand(resolved.term),
            first_free: resolved.free.first().copied(),
            signed_argument: tokens.windows(2).find(is_signed_argument).map(|pair| pair[1].1),
            floor,
            span: item.span(),
        }))
    }

    fn define(
        &self,
        scope: &mut Scope,
        name: Symbol,
        span: Span,
        body: &Resolved,
    ) -> Option<Diagnostic> {
        let Scope { terms, definitions, awaited } = scope;
        let still_awaits = |&user: &Symbol| {
            let body =
                definitions.get(user).map(|entry| terms.definitions[entry.definition].expanded);
            body.is_some_and(|body| terms.free_variables(body).contains(&name))
        };
        let user = awaited.remove(&name).filter(still_awaits);
        let too_late = user.and_then(|user| self.suspicions.too_late(terms, name, span, user));
        // Typing a recursive definition a second time makes it use the first, which has its name free.
        let again = body.free.iter().find(|one| {
            one.is_indirect
                && one.name == name
                && self.source.bytes(one.span) == self.source.bytes(span)
        });
        awaited.extend(body.free.iter().filter(|one| !one.is_indirect).map(|one| (one.name, name)));
        definitions.define(terms, name, body.term);
        again.map(|one| warnings::recursive(&terms.names[name], one.span)).or(too_late)
    }
}

/// `id x = x` parses as a comparison. With a free variable on its left, it was meant as a definition.
fn refuse_equation(
    source: &Source,
    tokens: &[(Token, Span)],
    item: &Resolved,
) -> Result<(), Box<Diagnostic>> {
    let names = parse::leading_names(tokens);
    let Some(&(Token::Equals, sign)) = tokens.get(names.len()) else { return Ok(()) };
    if !item.free.iter().any(|one| !one.is_indirect && one.span < sign) {
        return Ok(());
    }
    let spelt: Vec<String> = names.iter().take(8).map(|&name| source.excerpt(name, 40)).collect();
    let error =
        Diagnostic::new(Code::NotATerm, sign, "a definition has only one name before its `=`");
    Err(Box::new(error.help(format!(r"write `{} = \{}. ...`", spelt[0], spelt[1..].join(" ")))))
}

/// Whether the REPL should wait for another line.
pub fn is_unfinished(text: &str, variables: Variables) -> bool {
    layout::items(&Source::new("", text), variables).iter().any(|item| item.is_unfinished)
}

/// Cuts `text` into two terms: at a `=` or a `,`, or else after the first if each is a name, a number,
/// or in parentheses. The second may be a lambda.
pub fn two_terms(text: &str, variables: Variables) -> Option<[&str; 2]> {
    let mut depth = 0_usize;
    let mut outermost = Vec::new();
    for lexeme in lex(text.as_bytes(), variables) {
        if depth == 0 {
            outermost.push((lexeme.token, lexeme.span.range()));
        }
        match lexeme.token {
            Token::Open | Token::OpenBrace | Token::Let => depth += 1,
            Token::Close | Token::CloseBrace | Token::In => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    let between = outermost
        .iter()
        .map(|(_, range)| range.clone())
        .find(|range| ["=", "==", ","].contains(&&text[range.clone()]));
    let cut = match (between, &outermost[..]) {
        (Some(sign), _) => sign,
        (None, [(Token::Lambda, _), ..]) => return None,
        (None, [_, (_, second)] | [_, (Token::Lambda, second), ..]) => second.start..second.start,
        _ => return None,
    };
    Some([&text[..cut.start], &text[cut.end..]])
}
