//! Writes a term on one line, with the fewest parentheses that still read back as the same term.

use std::fmt::Write;

use super::names;
use super::term::{Kind, Term, Terms};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    /// \x. \y. x
    #[default]
    Named,
    /// fun x -> fun y -> x
    Fun,
    /// \. \. 1, with numbers as #7
    DeBruijn,
}

/// Where a term stands, from the place that takes the most to that which takes the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Anywhere,
    /// Right of `+`, or applied to something.
    NoSum,
    Argument,
}

enum ToPrint {
    Term { term: Term, depth: usize, place: Place, is_last: bool },
    Text(&'static str),
}

pub(super) fn show(terms: &mut Terms, term: Term, notation: Notation) -> String {
    let term = if notation == Notation::DeBruijn { term } else { names::choose(terms, term).term };
    show_marked(terms, term, notation, None)
}

/// Trusts the hints of `term`. The node numbered `marked` in [`Terms::walk`] is put in brackets.
pub(super) fn show_marked(
    terms: &Terms,
    term: Term,
    notation: Notation,
    marked: Option<usize>,
) -> String {
    let mut text = String::new();
    let mut binders = Vec::<&str>::new();
    let mut position = 0;
    let whole = |term, depth| ToPrint::Term { term, depth, place: Place::Anywhere, is_last: true };
    let mut tasks = vec![whole(term, 0)];
    while let Some(task) = tasks.pop() {
        let (term, depth, place, mut is_last) = match task {
            ToPrint::Term { term, depth, place, is_last } => (term, depth, place, is_last),
            ToPrint::Text(piece) => {
                text += piece;
                continue;
            }
        };
        let kind = terms.kind(term);
        let needs_parentheses = match kind {
            // A body reaches as far right as it can.
            Kind::Lambda(..) => !is_last,
            Kind::Add(..) => place >= Place::NoSum,
            Kind::Apply(..) => place == Place::Argument,
            _ => false,
        };
        if marked == Some(position) || needs_parentheses {
            let (open, close) = if marked == Some(position) { ("[", "]") } else { ("(", ")") };
            text += open;
            tasks.push(ToPrint::Text(close));
            is_last = true;
        }
        position += 1;
        binders.truncate(depth);
        let mut pair = |left, left_place, between, right, place| {
            let left = ToPrint::Term { term: left, depth, place: left_place, is_last: false };
            tasks.extend([
                ToPrint::Term { term: right, depth, place, is_last },
                ToPrint::Text(between),
                left,
            ]);
        };
        match kind {
            Kind::Bound(index) if notation == Notation::DeBruijn => _ = write!(text, "{index}"),
            Kind::Bound(index) => text += binders[depth - 1 - index as usize],
            Kind::Free(name) => text += &terms.names[name],
            Kind::Int(number) if notation == Notation::DeBruijn => {
                _ = write!(text, "#{}", number.value())
            }
            Kind::Int(number) => _ = write!(text, "{}", number.value()),
            Kind::Apply(function, argument) => {
                pair(function, Place::NoSum, " ", argument, Place::Argument)
            }
            Kind::Add(left, right) => pair(left, Place::Anywhere, " + ", right, Place::NoSum),
            Kind::Lambda(hint, body) => {
                let name = &terms.names[hint];
                text.extend(match notation {
                    Notation::Named => ["\\", name, ". "],
                    Notation::Fun => ["fun ", name, " -> "],
                    Notation::DeBruijn => ["\\", "", ". "],
                });
                binders.push(name);
                tasks.push(whole(body, depth + 1));
            }
        }
    }
    text
}
