//! Turns a repair into a change of the tokens. Most of the work is to find where a faulty
//! statement or declaration ends.

use super::Repair;
use super::site::{Bracket, Site};
use crate::base::source::Span;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::{self, *};

pub struct Change {
    /// How many accepted tokens stay.
    pub keep: usize,
    pub insert: Vec<Lexeme>,
    /// How many unread tokens go.
    pub consume: usize,
    pub braces_closed: isize,
}

pub fn change_for(repair: Repair, site: &Site) -> Change {
    let accepted = site.before.len();
    let change = |keep, tokens: &[Token], span, consume| Change {
        keep,
        insert: tokens.iter().map(|&token| Lexeme { token, span }).collect(),
        consume,
        braces_closed: 0,
    };
    let blocks = || site.open.iter().filter(|open| open.kind == Bracket::Block);
    let body = blocks().next().map(|body| body.index + 1);
    match (repair, body) {
        (Repair::Insert(token), _) => Change {
            braces_closed: (token == CloseBrace).into(),
            ..change(accepted, &[token], Span::at(site.span(-1).end), 0)
        },
        (Repair::Replace(token), _) => change(accepted, token.as_slice(), site.span(0), 1),
        (Repair::DropPrevious, _) => change(accepted - 1, &[], site.span(0), 0),
        (Repair::EndFunction, Some(body)) => {
            // What was accepted of the next declaration is gone, so that is broken as well.
            let mut next = skip(site, false);
            let end = Span::at(site.before[body - 1].span.end);
            let mut ended = change(body, &[Broken, CloseBrace], end, next.consume);
            ended.insert.append(&mut next.insert);
            Change { braces_closed: blocks().count() as isize, ..ended }
        }
        (Repair::GiveUp, _) => {
            let start = site.before.first().unwrap_or(&site.after[0]).span.start;
            let rest = Span::new(start, site.source.text().len() as u32);
            change(0, &[Broken], rest, site.after.len() - 1)
        }
        (Repair::Skip | Repair::EndFunction, _) => skip(site, body.is_some()),
    }
}

/// Replaces the statement or declaration by `Broken`, or what precedes its block by `BrokenHeader`.
fn skip(site: &Site, is_statement: bool) -> Change {
    let (end, is_header) = if is_statement { statement_end(site) } else { declaration_end(site) };
    let mut keep = site.start;
    // A broken `else if (...)` still belongs to the `if` before it.
    if is_header && site.statement().first().is_some_and(|first| first.token == Else) {
        keep += 1;
    }
    let start = site.span(site.first()).start;
    let span = Span::new(start, site.span(end - 1).end.max(start));
    let token = if is_header { BrokenHeader } else { Broken };
    Change { keep, insert: vec![Lexeme { token, span }], consume: end as usize, braces_closed: 0 }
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
    let is_compound = matches!(site.token(site.first()), If | IfNotNull | Else | While | For);
    let is_do_loop = site.text(site.first()) == "do";
    for offset in 0.. {
        let is_first = offset == site.first();
        let in_braces = brackets.has(Bracket::Braces);
        let in_list = in_braces || brackets.has(Bracket::ForHeader);
        let previous = site.token(offset - 1);
        let continues = |at| site.token(at) == Else && is_compound;
        match site.token(offset) {
            End => return (offset, false),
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
            Semicolon if !in_list && !continues(offset + 1) => return (offset + 1, false),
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
    let mut brackets = Brackets::of(site);
    for offset in 0.. {
        let token = site.token(offset);
        let in_braces = brackets.has(Bracket::Braces);
        let starts_declaration = token.starts_type() || matches!(token, Global | Struct);
        if token == End {
            return (offset, false);
        }
        if token == OpenBrace && !in_braces && may_have_body && site.token(offset - 1) == CloseParen
        {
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
