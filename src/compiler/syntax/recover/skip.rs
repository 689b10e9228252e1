//! Finds where a faulty statement or declaration ends, so that parsing can go on after it.

use super::site::{Bracket, Site};
use crate::compiler::syntax::token::Token::*;

/// Where the faulty text ends.
pub struct Extent {
    /// The offset of the first token after it.
    pub end: isize,
    /// Whether that token is the `{` of its block.
    pub has_block: bool,
}

pub fn extent(site: &Site) -> Extent {
    let (end, has_block) =
        if site.in_function() { statement_end(site) } else { declaration_end(site) };
    Extent { end, has_block }
}

/// The brackets that a statement has open.
struct Brackets(Vec<Bracket>);

impl Brackets {
    fn of(site: &Site) -> Self {
        let own = site.open.iter().filter(|open| open.index >= site.start);
        Self(own.map(|open| open.kind).collect())
    }

    /// Brackets in faulty text need not match: only a `}` closes a `{`, and all opened since.
    fn pass(&mut self, site: &Site, offset: isize) {
        match site.token(offset) {
            OpenBrace => self.0.push(Bracket::Braces),
            OpenParen if site.token(offset - 1) == For => self.0.push(Bracket::ForHeader),
            // OCaml's `[1; 2]` holds semicolons, as the header of a `for` does.
            OpenBracket if offset == 0 => self.0.push(Bracket::ForHeader),
            OpenParen | OpenBracket => self.0.push(Bracket::Other),
            CloseParen | CloseBracket if self.0.last() != Some(&Bracket::Braces) => {
                _ = self.0.pop()
            }
            CloseBrace => while self.0.pop().is_some_and(|kind| kind != Bracket::Braces) {},
            _ => {}
        }
    }

    fn has(&self, kind: Bracket) -> bool {
        self.0.iter().rev().take(64).any(|&open| open == kind)
    }
}

/// The offset after the statement, or of its block if it has one.
fn statement_end(site: &Site) -> (isize, bool) {
    let mut brackets = Brackets::of(site);
    let is_compound = site.is_header();
    let is_do_loop = site.text(site.first()) == "do";
    let is_for = matches!(
        [site.token(site.first()), site.token(site.first() + 1)],
        [For, _] | [OpenParen, Var]
    );
    let indentation = site.indentation(site.first());
    let mut extra_braces = -site.unclosed_braces;
    for offset in 0.. {
        let is_first = offset == site.first();
        let in_braces = brackets.has(Bracket::Braces);
        let in_list = in_braces || brackets.has(Bracket::ForHeader);
        let previous = site.token(offset - 1);
        let continues = |at| site.token(at) == Else && is_compound;
        match site.token(offset) {
            End => return (offset, false),
            // A `}` too many, before a `;` or a `)`, ends a literal that has lost its `{`.
            CloseBrace
                if !in_braces
                    && extra_braces > 0
                    && matches!(site.token(offset + 1), Semicolon | CloseParen | Comma) =>
            {
                extra_braces -= 1;
                continue;
            }
            CloseBrace if !in_braces && !is_first => return (offset, false),
            CloseBrace if brackets.0 == [Bracket::Braces] && !is_do_loop => {
                let ends_line = site.starts_line(offset + 1);
                if ends_line && !continues(offset + 1) {
                    return (offset + 1, false);
                }
            }
            OpenBrace if !in_braces && is_first => return (offset, true),
            OpenBrace if !in_braces && has_statements(site, offset, is_compound) => {
                return (offset, true);
            }
            // Even without its parentheses, the header of a `for` has semicolons in it.
            Semicolon if is_for && !site.starts_line(offset + 1) => {}
            Semicolon if is_for && site.token(offset + 1) == OpenBrace => {}
            Semicolon if !in_list && !continues(offset + 1) => return (offset + 1, false),
            // A literal that is never closed ends where the indentation says.
            Semicolon
                if in_braces
                    && site.unclosed_braces > 0
                    && site.starts_line(offset + 1)
                    && site.indentation(offset + 1) <= indentation =>
            {
                return (offset + 1, false);
            }
            // Without braces, an `if` or a loop still owns the statement on the next line.
            token if token.starts_statement() && !is_first && !in_list && !is_do_loop => {
                let owned = is_compound && matches!(previous, CloseParen | Else | Stray);
                if site.starts_line(offset) && !owned {
                    return (offset, false);
                }
            }
            _ => {}
        }
        brackets.pass(site, offset);
    }
    (0, false)
}

/// Whether the `{` at `offset` opens a block of Oat, not a literal or the cases of a `switch`.
fn has_statements(site: &Site, offset: isize, is_compound: bool) -> bool {
    let follows_header = match site.token(offset - 1) {
        CloseParen | Else => true,
        CloseBracket | StructName | Assign => false,
        _ => is_compound,
    };
    follows_header && !["switch", "match"].contains(&site.text(site.first()).as_str())
}

/// The offset of the next declaration, or of this one's body if it is a function.
fn declaration_end(site: &Site) -> (isize, bool) {
    let first = site.token(site.first());
    let is_statement = first.starts_statement() && first != Var;
    let may_have_body = !matches!(first, Global | Struct | Var | Else) && !is_statement;
    let column = site.column(site.first());
    let mut has_parenthesis = site.statement().iter().any(|lexeme| lexeme.token == OpenParen);
    let mut has_value = false;
    let mut brackets = Brackets::of(site);
    for offset in 0.. {
        let token = site.token(offset);
        let in_braces = brackets.has(Bracket::Braces);
        let starts_declaration = token.starts_type() || matches!(token, Global | Struct);
        if token == End {
            return (offset, false);
        }
        has_parenthesis |= matches!(token, OpenParen | CloseParen);
        has_value |= token == Assign;
        let follows_header =
            site.token(offset - 1) == CloseParen || (has_parenthesis && !has_value);
        if token == OpenBrace && !in_braces && may_have_body && follows_header {
            return (offset, true);
        }
        if offset > site.first() && starts_declaration && site.starts_line(offset) {
            let outermost = if brackets.0.is_empty() { column } else { 1 };
            if site.column(offset) <= outermost && (!in_braces || site.unclosed_braces > 0) {
                return (offset, false);
            }
        }
        if token == Semicolon && brackets.0.is_empty() && matches!(first, Global | Var) {
            return (offset + 1, false);
        }
        brackets.pass(site, offset);
    }
    (0, false)
}
