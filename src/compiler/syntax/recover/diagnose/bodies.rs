//! Makes the fix for the body of an `if` or a loop that has no braces. As in C, such a body is one
//! statement. If the layout suggests that its author meant something else, the fix is only a guess.

use super::site::{Bracket, Site};
use crate::base::diagnostic::{Diagnostic, Edit};
use crate::base::source::{Span, to_text};
use crate::compiler::syntax::layout::margin;
use crate::compiler::syntax::token::Token::*;

/// A longer statement gets advice, but no fix.
const MAX_LOOKAHEAD: isize = 2000;

/// Adds edits to `error`. They put braces around the body at the refused token, and around any others
/// that the statement lacks them for.
pub fn with_braces(site: &Site, error: Diagnostic) -> Diagnostic {
    let mut bodies = Bodies { site, edits: Vec::new(), is_guess: false };
    let owner = site.first();
    let is_whole = site.is_careful
        && site.is_header()
        && site.inside(Bracket::Block).is_some()
        && bodies.branches(owner, 0).is_some();
    if is_whole { error.with_edits(bodies.edits).guessed(bodies.is_guess) } else { error }
}

/// Each method takes the offset of a token, and gives the offset after what starts there. It gives
/// nothing if that is not whole.
struct Bodies<'a> {
    site: &'a Site<'a>,
    edits: Vec<Edit>,
    is_guess: bool,
}

impl Bodies<'_> {
    fn statement(&mut self, at: isize) -> Option<isize> {
        let site = self.site;
        match site.token(at) {
            If | IfNotNull | While | For => self.branches(at, self.brackets(at + 1)?),
            Var | Return | Name | OpenParen | Plus | Minus | New => {
                let mut end = at + 1 - site.token(at).nesting();
                while site.token(end) != Semicolon {
                    // A `;` may be missing, and then this line is another statement.
                    self.is_guess |= end > at
                        && site.starts_line(end)
                        && site.indentation(end) <= site.indentation(at);
                    end = match site.token(end) {
                        token if token.nesting() > 0 => self.brackets(end)?,
                        token if token.nesting() < 0 || token.starts_statement() => return None,
                        Else | End => return None,
                        _ => Some(end + 1).filter(|&next| next < MAX_LOOKAHEAD)?,
                    };
                }
                Some(end + 1)
            }
            _ => None,
        }
    }

    /// The body at `at` of the statement whose keyword is at `owner`, and any `else` after it.
    fn branches(&mut self, owner: isize, at: isize) -> Option<isize> {
        let site = self.site;
        let keyword =
            if site.token(owner) == Else { site.token(owner + 1) } else { site.token(owner) };
        let is_if = matches!(keyword, If | IfNotNull) && at > owner + 1;
        let end = self.body(owner, at, is_if)?;
        let next = self.past_comments(end);
        if !is_if || site.token(next) != Else {
            return Some(end);
        }
        // An `else` that stands left of the nearest `if` may be meant for an outer one.
        self.is_guess |= owner >= 0
            && site.token(owner - 1) != Else
            && site.starts_line(next)
            && site.column(next) < site.column(owner);
        match site.token(next + 1) {
            If | IfNotNull => self.statement(next + 1),
            _ => self.body(next, next + 1, false),
        }
    }

    fn body(&mut self, owner: isize, after_header: isize, may_have_else: bool) -> Option<isize> {
        let (site, at) = (self.site, self.past_comments(after_header));
        if site.token(at) == OpenBrace {
            return self.brackets(at);
        }
        let header_end = site.span(after_header - 1).end;
        self.insert(header_end, if site.is_glued(after_header - 1) { " { " } else { " {" });
        let mut end = self.statement(at)?;
        loop {
            let next = self.past_comments(end);
            if matches!(site.token(next), Else | CloseBrace | End) || site.token(at) == Return {
                break;
            }
            if !site.starts_line(next) || site.indentation(next) <= site.indentation(owner) {
                self.is_guess |= !site.starts_line(next) && site.starts_line(owner);
                break;
            }
            // In Python, the body is all that is indented.
            (self.is_guess, end) = (true, self.statement(next)?);
        }
        self.close(owner, header_end, end, may_have_else);
        Some(end)
    }

    /// Adds the `}` of a body that ends before `end`. After several lines, it starts one.
    fn close(&mut self, owner: isize, header_end: u32, end: isize, may_have_else: bool) {
        let (site, source) = (self.site, self.site.source);
        let (last, next) = (site.span(end - 1).end, self.past_comments(end));
        let line = source.line_span(source.line_of(last));
        let rest = to_text(source.bytes(Span::new(last, line.end)));
        let is_in_comment = rest.matches("/*").count() != rest.matches("*/").count();
        if header_end >= line.start || !site.starts_line(next) || site.token(next) == End {
            self.insert(last, " }");
        } else if may_have_else && site.token(next) == Else {
            self.insert(site.span(next).start, "} ");
        } else if is_in_comment {
            self.insert(last, " }");
        } else {
            let line_end = Span::new(line.end, source.line_span(source.line_of(last) + 1).start);
            let margin = margin(source, site.span(owner).start);
            self.insert(line.end, &to_text(&[source.bytes(line_end), margin, b"}"].concat()));
        }
    }

    fn brackets(&self, opening: isize) -> Option<isize> {
        let mut depth = 0;
        let closing = (opening..MAX_LOOKAHEAD).find(|&at| {
            depth += self.site.token(at).nesting();
            depth <= 0
        })?;
        (closing > opening).then_some(closing + 1)
    }

    fn past_comments(&self, at: isize) -> isize {
        (at..).find(|&at| self.site.token(at) != LineComment).unwrap_or(at)
    }

    /// Two insertions at one place are joined, so that their order is not left to an editor.
    fn insert(&mut self, offset: u32, text: &str) {
        match self.edits.last_mut() {
            Some(last) if last.span.start >= offset => last.replacement += text,
            _ => self.edits.push(Edit { span: Span::at(offset), replacement: text.to_owned() }),
        }
    }
}
