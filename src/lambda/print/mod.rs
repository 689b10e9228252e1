//! Writes a term on one line, in one of several notations. `names` chooses the names of its bound
//! variables, `indices` numbers its free ones, and `ocaml` respells what OCaml would not accept.

pub(super) mod indices;
pub(super) mod names;
mod ocaml;

use std::fmt::Write;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::operator::Operator;
use super::term::{Kind, Term, Terms};
use crate::base::names::Symbol;
use crate::base::source::shorten;

/// A term can share its parts, and be far too large to write out before it is shortened.
const MAX_SHORTENED: usize = 25_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `\x. x \y. y`, with the fewest parentheses that still read back as the same term
    Named,
    /// `λx. x (λy. y)`, in which definitions keep their names
    Book,
    /// `fun x -> x (fun y -> y)`
    Fun,
    /// `\. 0 \. 0`, with numbers as `#7`
    DeBruijn,
    /// `\x -> x (\y -> y)`, as in a file of chains
    Lc,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub notation: Notation,
    /// Whether to write `\` for `λ`.
    pub is_ascii: bool,
}

impl From<Notation> for Style {
    fn from(notation: Notation) -> Self {
        Self { notation, is_ascii: false }
    }
}

/// How tightly a term holds together, from the loosest. A place in a term demands one of these.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

/// The tightness of an operation, and what it demands of its left and right operands.
fn tightness(operator: Operator) -> [Tightness; 3] {
    match operator {
        Operator::Equal => [Tightness::Comparison, Tightness::Sum, Tightness::Sum],
        Operator::Add | Operator::Subtract => [Tightness::Sum, Tightness::Sum, Tightness::Product],
        Operator::Multiply => [Tightness::Product, Tightness::Product, Tightness::Application],
    }
}

#[derive(Clone, Copy)]
struct Place {
    /// How many binders are around it.
    depth: usize,
    demands: Tightness,
    /// Whether nothing comes after it, before a closing parenthesis.
    is_last: bool,
}

enum ToPrint {
    Term(Term, Place),
    Text(&'static str),
    /// The end of the range with this index.
    End(usize),
}

pub(super) fn show(terms: &mut Terms, term: Term, style: Style) -> String {
    let has_names = style.notation != Notation::DeBruijn;
    let term = if has_names { names::choose(terms, term).term } else { term };
    show_marked(terms, term, style, None)
}

/// `term`, in at most about `width` characters.
pub(super) fn shortened(terms: &mut Terms, term: Term, style: Style, width: usize) -> String {
    if terms.size(term) > MAX_SHORTENED {
        "…".to_owned()
    } else {
        shorten(&show(terms, term, style), width)
    }
}

/// Trusts the hints of `term`. The node numbered `marked` in [`Terms::walk`] is put in brackets.
pub(super) fn show_marked(
    terms: &Terms,
    term: Term,
    style: Style,
    marked: Option<usize>,
) -> String {
    show_with_ranges(terms, term, style, marked, &[]).0
}

/// The same, with the range of the text of each node that is `wanted`. Those are in order.
pub(super) fn show_with_ranges(
    terms: &Terms,
    term: Term,
    style: Style,
    marked: Option<usize>,
    wanted: &[usize],
) -> (String, Vec<Range<usize>>) {
    let respelt = if style.notation == Notation::Fun {
        ocaml::respell(terms, term)
    } else {
        FxHashMap::default()
    };
    let mut printer = Printer {
        terms,
        style,
        respelt,
        text: String::new(),
        binders: Vec::new(),
        tasks: Vec::new(),
    };
    // With no parentheses, `x = 1` would read back as a definition.
    let whole = Place { depth: 0, demands: Tightness::Sum, is_last: true };
    printer.tasks.push(ToPrint::Term(term, whole));
    let (mut position, mut ranges) = (0, Vec::<Range<usize>>::new());
    while let Some(task) = printer.tasks.pop() {
        match task {
            ToPrint::Text(piece) => printer.text += piece,
            ToPrint::End(index) => ranges[index].end = printer.text.len(),
            ToPrint::Term(term, place) => {
                if wanted.get(ranges.len()) == Some(&position) {
                    printer.tasks.push(ToPrint::End(ranges.len()));
                    ranges.push(printer.text.len()..0);
                }
                printer.node(term, place, marked == Some(position));
                position += 1;
            }
        }
    }
    (printer.text, ranges)
}

struct Printer<'a> {
    terms: &'a Terms,
    style: Style,
    respelt: FxHashMap<Symbol, String>,
    text: String,
    binders: Vec<Symbol>,
    /// What is still to be written, with the next at the end.
    tasks: Vec<ToPrint>,
}

impl Printer<'_> {
    fn needs_parentheses(&self, kind: Kind, place: Place) -> bool {
        let is_sparing = matches!(self.style.notation, Notation::Named | Notation::DeBruijn);
        let is_argument = place.demands == Tightness::Atom;
        match kind {
            // A body reaches as far right as it can.
            Kind::Lambda(..) => !place.is_last || is_argument && !is_sparing,
            Kind::Operation(operator, ..) => tightness(operator)[0] < place.demands,
            Kind::Apply(..) => is_argument,
            // OCaml reads `f -1` as a difference.
            Kind::Int(number) => number.value() < 0 && is_argument && !is_sparing,
            _ => false,
        }
    }

    /// Writes the start of `term`, and sets the tasks for the rest.
    fn node(&mut self, term: Term, mut place: Place, is_marked: bool) {
        let kind = self.terms.kind(term);
        if is_marked || self.needs_parentheses(kind, place) {
            let (open, close) = if is_marked { ("[", "]") } else { ("(", ")") };
            self.text += open;
            self.tasks.push(ToPrint::Text(close));
            place.is_last = true;
        }
        self.binders.truncate(place.depth);
        let left = |term, demands| ToPrint::Term(term, Place { demands, is_last: false, ..place });
        let right = |term, demands| ToPrint::Term(term, Place { demands, ..place });
        let has_indices = self.style.notation == Notation::DeBruijn;
        match kind {
            Kind::Bound(index) if has_indices => _ = write!(self.text, "{index}"),
            Kind::Bound(index) => self.name(self.binders[place.depth - 1 - index as usize]),
            Kind::Free(name) => self.name(name),
            Kind::Defined(definition) => self.name(self.terms.definitions[definition].name),
            Kind::Int(number) if has_indices => _ = write!(self.text, "#{}", number.value()),
            Kind::Int(number) => _ = write!(self.text, "{}", number.value()),
            Kind::Apply(function, argument) => self.tasks.extend([
                right(argument, Tightness::Atom),
                ToPrint::Text(" "),
                left(function, Tightness::Application),
            ]),
            Kind::Operation(operator, first, second) => {
                let [_, on_the_left, on_the_right] = tightness(operator);
                self.tasks.push(right(second, on_the_right));
                self.tasks.extend([" ", operator.sign(), " "].map(ToPrint::Text));
                self.tasks.push(left(first, on_the_left));
            }
            Kind::Lambda(hint, body) => self.lambda(hint, body),
        }
    }

    fn lambda(&mut self, hint: Symbol, mut body: Term) {
        let (before, after) = match self.style.notation {
            Notation::Book if !self.style.is_ascii => ("λ", ". "),
            Notation::Book | Notation::Named | Notation::DeBruijn => ("\\", ". "),
            Notation::Fun => ("fun ", " -> "),
            Notation::Lc => ("\\", " -> "),
        };
        self.text += before;
        self.binders.push(hint);
        if self.style.notation != Notation::DeBruijn {
            self.name(hint);
        }
        // This loses count of the nodes, but nothing is ever marked in this notation.
        while let (Notation::Lc, Kind::Lambda(hint, inner)) =
            (self.style.notation, self.terms.kind(body))
        {
            self.text += " ";
            self.binders.push(hint);
            self.name(hint);
            body = inner;
        }
        self.text += after;
        let inside =
            Place { depth: self.binders.len(), demands: Tightness::Comparison, is_last: true };
        self.tasks.push(ToPrint::Term(body, inside));
    }

    fn name(&mut self, name: Symbol) {
        self.text += self.respelt.get(&name).map_or(&self.terms.names[name], String::as_str);
    }
}
