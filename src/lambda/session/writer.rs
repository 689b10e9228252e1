//! Writes the terms that one term passes through, with any comments that a step needs.

use super::settings::SessionSettings;
use crate::base::source::shorten;
use crate::lambda::print::indices::Numbering;
use crate::lambda::print::names::{self, Named};
use crate::lambda::print::{self, Notation, Style};
use crate::lambda::term::{Kind, Term, Terms};

/// Shifting is not shown for a step that could make more nodes than this.
const MAX_SHIFTED: usize = 1_000_000;

pub struct Writer {
    pub style: Style,
    /// It is there only if free variables are written as indices.
    numbering: Option<Numbering>,
}

impl Writer {
    pub fn new(terms: &Terms, start: Term, settings: &SessionSettings) -> Self {
        let numbering = settings.is_nameless().then(|| Numbering::of(terms, start));
        Self { style: settings.term_style(), numbering }
    }

    fn numbered(&self, terms: &mut Terms, term: Term) -> Term {
        self.numbering.as_ref().map_or(term, |numbering| numbering.apply(terms, term, 0))
    }

    pub fn show(&self, terms: &mut Terms, term: Term) -> String {
        let term = self.numbered(terms, term);
        print::show(terms, term, self.style)
    }

    /// Writes a term that has been through [`Writer::rename`], with brackets around one node.
    pub fn show_marked(&self, terms: &mut Terms, term: Term, marked: Option<usize>) -> String {
        let term = self.numbered(terms, term);
        print::show_marked(terms, term, self.style, marked)
    }

    /// Gives `term` under names that capture nothing, and a comment for the end of its line.
    pub fn rename(&self, terms: &mut Terms, term: Term) -> (Term, String) {
        let Named { term, mut renamings } = names::choose(terms, term);
        renamings.dedup();
        renamings.retain(|_| self.style.notation != Notation::DeBruijn);
        let said = renamings
            .iter()
            .map(|&(old, new)| format!("{} to {}", &terms.names[old], &terms.names[new]));
        (term, comment("renamed ", &Vec::from_iter(said)))
    }

    /// A comment for the first line, which says what the free variables' numbers stand for.
    pub fn legend(&self, terms: &Terms) -> String {
        comment(
            "",
            &self.numbering.as_ref().map(|numbering| numbering.legend(terms)).unwrap_or_default(),
        )
    }

    /// Lines that show the three parts of a beta step on indices, if `whole` is written with indices
    /// alone. The redex is the node at `position`.
    pub fn shifts(&self, terms: &mut Terms, whole: Term, position: usize) -> Option<String> {
        let whole = self.numbering.as_ref()?.apply(terms, whole, 0);
        let (redex, _) = terms.walk(whole).nth(position)?;
        let Kind::Apply(function, argument) = terms.kind(redex) else { return None };
        let Kind::Lambda(_, body) = terms.kind(function) else { return None };
        if terms.size(body).saturating_mul(terms.size(argument)) > MAX_SHIFTED {
            return None;
        }
        let raised = terms.shift(argument, 1);
        let substituted =
            terms.replace_loose(body, 0, usize::MAX, &mut |terms, index, depth| match index {
                0 => terms.shift(raised, depth.into()),
                _ => terms.add(Kind::Bound(index + depth)),
            });
        let lowered = terms.shift(substituted, -1);
        let parts = [
            ("shift the argument up by 1", raised),
            ("put that for 0 in the body", substituted),
            ("shift the result down by 1", lowered),
        ];
        let line = |(what, term)| {
            format!(
                "   -- {what}: {}\n",
                shorten(&print::show_marked(terms, term, self.style, None), 400)
            )
        };
        Some(parts.map(line).concat())
    }
}

fn comment(lead: &str, parts: &[String]) -> String {
    if parts.is_empty() { String::new() } else { format!("    -- {lead}{}", parts.join(", ")) }
}
