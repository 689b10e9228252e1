//! Turns a repair into a change of the tokens.

use super::Repair;
use super::cuts::blocks_lost_with_line;
use super::salvage::{self, Finished};
use super::site::Site;
use super::skip::{self, Extent};
use super::trial::made_up;
use crate::base::source::Span;
use crate::compiler::syntax::doubts::Doubt;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token::*;

/// Puts `tokens` in the place of those from the offset `from`, up to the offset `to`.
pub struct Change {
    pub from: isize,
    pub to: isize,
    pub tokens: Vec<Lexeme>,
    pub doubt: Option<Doubt>,
}

pub fn change_for(repair: Repair, site: &Site) -> Change {
    let sure = |from, to, tokens| Change { from, to, tokens, doubt: None };
    let doubt = |span| Some(Doubt { span, hides_a_name: false });
    let read_as = |at, token| sure(at, at + 1, vec![Lexeme { token, span: site.span(at) }]);
    match repair {
        Repair::Insert(token) => {
            // More than a `;` may be missing at the end of a line. A `var` keeps its type, though.
            let may_be_cut = token == Semicolon
                && site.starts_line(0)
                && site.in_function()
                && site.token(site.first()) != Var;
            let statement = site.span(site.first()).to(site.span(-1));
            let change = sure(0, 0, made_up(&[token], site.span(-1).end).collect());
            Change { doubt: doubt(statement).filter(|_| may_be_cut), ..change }
        }
        Repair::Drop { from, to } => sure(from, to, Vec::new()),
        Repair::ReadAs(at, token) => read_as(at, token),
        Repair::Guess(at, token) => Change { doubt: doubt(site.span(at)), ..read_as(at, token) },
        Repair::Declare => {
            let first = site.first();
            sure(first, first, made_up(&[Var, Hole], site.span(first).start).collect())
        }
        Repair::Skip => skipped(site),
        Repair::Cut(next) => cut(site, next),
        Repair::Close { opener, before, count } => {
            let braces = made_up(&vec![CloseBrace; count], site.span(before - 1).end).collect();
            let guessed = site.span(opener).to(site.span(site.first() - 1));
            Change { doubt: doubt(guessed), ..sure(before, before, braces) }
        }
        Repair::GiveUp => {
            let from = -(site.before.len() as isize);
            let span = Span::new(site.span(from).start, site.source.text().len() as u32);
            sure(from, site.after.len() as isize - 1, vec![Lexeme { token: Broken, span }])
        }
    }
}

fn skipped(site: &Site) -> Change {
    let Extent { end, has_block } = skip::extent(site);
    replaced(site, 0, end, has_block)
}

/// Ends the statement before the token at `next`. Braces that were lost with its end are put back.
fn cut(site: &Site, next: isize) -> Change {
    // These tokens are no part of either line.
    let end = if matches!(site.token(next), LineEnd | UnclosedText) { next + 1 } else { next };
    let has_brace = site.token(end) == OpenBrace;
    let is_indented = site.indentation(end) > site.indentation(site.first());
    let lost_brace =
        site.unclosed_braces_elsewhere(next) < 0 && !has_brace && (site.is_header() || is_indented);
    let mut change = replaced(site, next, end, has_brace || lost_brace);

    let line_end = site.span(end - 1).end;
    if lost_brace {
        change.tokens.extend(made_up(&[OpenBrace], line_end));
    } else if !has_brace {
        let braces = vec![CloseBrace; blocks_lost_with_line(site, end)];
        change.tokens.extend(made_up(&braces, line_end));
    }
    let may_declare = matches!(site.token(site.first()), For | IfNotNull)
        || matches!(site.token(next - 1), Var | Global | Struct)
        || (!site.in_function() && !(site.first()..next).any(|at| site.token(at) == Name));
    change.doubt = change.doubt.map(|doubt| Doubt { hides_a_name: may_declare, ..doubt });
    change
}

/// Replaces the statement or declaration that ends at `end`. Its tokens before `good` are right.
fn replaced(site: &Site, good: isize, end: isize, has_block: bool) -> Change {
    let first = site.first();
    let start = site.span(first).start;
    let span = Span::new(start, site.span(end - 1).end.max(start));
    let marker = |token| Lexeme { token, span };
    let mut tokens = Vec::new();
    if !site.in_function() {
        tokens.push(marker(if has_block { BrokenHeader } else { Broken }));
        if has_block {
            let header: Vec<Lexeme> = (first..end).map(|offset| site.at(offset)).collect();
            tokens.extend(salvage::parameters(site, &header));
        }
    } else if let Some(finished) = salvage::finish(site, &site.before[site.start..site.index(good)])
        && !(has_block && finished.tokens.last().is_some_and(|last| last.token == Else))
    {
        let Finished { tokens: kept, needs_block } = finished;
        // A header that was whole already is followed by something else, which has the block.
        let was_whole = kept.len() as isize == good - first && good < end;
        let takes_block = needs_block && has_block && !was_whole;
        tokens = kept;
        if needs_block && !takes_block {
            tokens.extend(made_up(&[OpenBrace, CloseBrace], span.end));
        }
        tokens.extend((has_block && !takes_block).then(|| marker(BrokenHeader)));
    } else {
        // A broken `else if (...)` still belongs to the `if` before it.
        tokens
            .extend(Some(site.at(first)).filter(|one| has_block && first < 0 && one.token == Else));
        tokens.push(marker(if has_block { BrokenHeader } else { Broken }));
    }
    Change {
        from: first,
        to: end,
        tokens,
        doubt: Some(Doubt { span, hides_a_name: lacks_name(site) }),
    }
}

/// Whether the name of a local, a global, a function or a struct should be where the error is.
fn lacks_name(site: &Site) -> bool {
    let wants_name = (site.expects("name") || site.token(-1) == Struct) && !site.expects("integer");
    let is_member = site.token(-1) == Dot || (!site.in_function() && !site.open.is_empty());
    let has_word = matches!(site.token(0), Name | StructName) || site.token(0).is_reserved_word();
    wants_name && !is_member && !has_word
}
