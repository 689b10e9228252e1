//! Cuts a file into items. An item is a term or a definition. It ends at a `;`, or where it is
//! complete and the next line is indented no deeper than its own first line.
//!
//! A `(` or a `let` carries an item over line breaks only if something closes it. So a `let` with no
//! `in` is a definition, and a `(` that is never closed spoils one item alone.

use super::lexer::{Lexeme, Token, Variables, lex};
use crate::base::source::{Source, Span};

pub struct Item {
    /// There is at least one.
    pub tokens: Vec<(Token, Span)>,
    /// Whether it starts with a `let` that has no `in`.
    pub is_bare_let: bool,
    /// Whether more lines could finish it.
    pub is_unfinished: bool,
}

impl Item {
    pub fn span(&self) -> Span {
        self.tokens[0].1.to(self.tokens[self.tokens.len() - 1].1)
    }
}

pub fn items(source: &Source, variables: Variables) -> Vec<Item> {
    let lexemes = lex(source.text(), variables);
    let is_never_closed = vec![false; lexemes.len()];
    let mut cutter = Cutter { source, lexemes, is_never_closed, variables, defines_keyword: false };
    let mut items = Vec::new();
    let mut start = 0;
    while start < cutter.lexemes.len() {
        let (end, pending) = cutter.scan(start);
        if pending.is_open() {
            for opener in [pending.brackets, pending.lets, pending.thens].concat() {
                cutter.is_never_closed[opener] = true;
            }
            continue;
        }
        let lexemes = &cutter.lexemes[start..end];
        let kept = lexemes.iter().rposition(|lexeme| lexeme.token != Token::Semicolon);
        if let Some(last) = kept {
            let is_bare_let = lexemes[0].token == Token::Let && cutter.is_never_closed[start];
            let openers = &cutter.is_never_closed[start + usize::from(is_bare_let)..end];
            items.push(Item {
                tokens: lexemes[..=last].iter().map(|lexeme| (lexeme.token, lexeme.span)).collect(),
                is_bare_let,
                is_unfinished: openers.contains(&true)
                    || last + 1 == lexemes.len() && !pending.is_complete,
            });
        }
        cutter.defines_keyword |= pending.defines_keyword;
        start = end;
    }
    items
}

/// What the tokens of an item have begun, and not yet ended.
#[derive(Default)]
struct Pending {
    /// The positions of the `(` and `{` that are open.
    brackets: Vec<usize>,
    lets: Vec<usize>,
    thens: Vec<usize>,
    /// Whether a `(` is known never to be closed.
    is_spoilt: bool,
    has_if: bool,
    /// Whether `then` or `else` is a name of the user's own, in this item or from here on.
    binds_keyword: bool,
    defines_keyword: bool,
    is_among_binders: bool,
    /// Whether the item could end here, once nothing is open.
    is_complete: bool,
}

impl Pending {
    fn is_open(&self) -> bool {
        !(self.brackets.is_empty() && self.lets.is_empty() && self.thens.is_empty())
    }
}

struct Cutter<'a> {
    source: &'a Source,
    lexemes: Vec<Lexeme>,
    /// For each token, whether it opens something that an earlier scan found no end for.
    is_never_closed: Vec<bool>,
    variables: Variables,
    defines_keyword: bool,
}

impl Cutter<'_> {
    fn token(&self, at: usize) -> Option<Token> {
        self.lexemes.get(at).map(|lexeme| lexeme.token)
    }

    fn word(&self, at: usize) -> &[u8] {
        self.source.bytes(self.lexemes[at].span)
    }

    fn is_being_defined(&self, at: usize) -> bool {
        self.token(at) == Some(Token::Name)
            && matches!(self.token(at + 1), Some(Token::Equals | Token::Defines))
    }

    /// Finds the end of the item at `start`. If something is still open there, it is never closed.
    fn scan(&self, start: usize) -> (usize, Pending) {
        let mut pending = Pending { binds_keyword: self.defines_keyword, ..Pending::default() };
        let mut at = start;
        loop {
            self.take(at, &mut pending);
            pending.defines_keyword |=
                pending.binds_keyword && self.is_being_defined(at) && at <= start + 1;
            at += 1;
            if at == self.lexemes.len()
                || self.starts_item(at, self.lexemes[start].indent, &pending)
            {
                return (at, pending);
            }
        }
    }

    fn take(&self, at: usize, pending: &mut Pending) {
        let token = self.lexemes[at].token;
        let opener = (!self.is_never_closed[at]).then_some(at);
        let mut ends_operand = token.ends_operand() || token == Token::Stray;
        let has_keywords = pending.has_if && !pending.binds_keyword;
        match (token, self.word(at)) {
            (Token::Open | Token::OpenBrace, _) => {
                pending.brackets.extend(opener);
                pending.is_spoilt |= opener.is_none();
            }
            (Token::Close | Token::CloseBrace, _) => _ = pending.brackets.pop(),
            (Token::Let, _) => pending.lets.extend(opener),
            (Token::In, _) => _ = pending.lets.pop(),
            (_, b"if") => pending.has_if = true,
            (_, b"then" | b"else") if pending.is_among_binders || self.is_being_defined(at) => {
                pending.binds_keyword = true;
            }
            (_, b"then") if has_keywords => pending.thens.extend(opener),
            // In `if c then else`, the two words are only free variables.
            (_, b"else") => ends_operand = pending.thens.pop().is_none_or(|then| then + 1 == at),
            _ => {}
        }
        // In de Bruijn form a lambda needs no dot, so a name after one may be its body.
        pending.is_among_binders = self.variables == Variables::Named
            && (token == Token::Lambda || pending.is_among_binders && token == Token::Name);
        pending.is_complete = ends_operand && !pending.is_among_binders;
    }

    fn starts_item(&self, at: usize, first_indent: u32, pending: &Pending) -> bool {
        let Lexeme { token, indent, starts_line, follows_blank_line, .. } = self.lexemes[at];
        let before = self.lexemes[at - 1].token;
        if before == Token::Semicolon && !pending.is_open() {
            return token != Token::Semicolon;
        }
        if !starts_line {
            return false;
        }
        let is_outdented = follows_blank_line || indent <= first_indent;
        if self.is_being_defined(at) {
            // A line that looks like a definition is one, unless a term or a binding must come next.
            let is_binding =
                before == Token::Let || before == Token::Semicolon && !pending.lets.is_empty();
            let is_condition =
                matches!(self.word(at - 1), b"if" | b"then" | b"else") && !is_outdented;
            let follows_term = pending.is_complete && pending.brackets.is_empty();
            return !is_binding && !is_condition && (is_outdented || follows_term);
        }
        let goes_on = match token {
            Token::Name => self.word(at) == b"then" && pending.has_if && !pending.binds_keyword,
            Token::Integer | Token::Lambda | Token::Let | Token::Open | Token::Stray => false,
            // No item can start with an operator, so any indentation joins it to the line above.
            _ => indent > 0,
        };
        let may_end = !pending.is_open() && (pending.is_complete || pending.is_spoilt);
        may_end && is_outdented && (follows_blank_line || !goes_on)
    }
}
