//! Implements `--decode`, which reads a normal form as a Church numeral or a Church boolean.

use super::settings::Encoding;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::lambda::print::{self, Style};
use crate::lambda::term::{Kind, Term, Terms};

pub fn decode(
    terms: &mut Terms,
    normal: Term,
    encoding: Encoding,
    style: Style,
    span: Span,
) -> Result<String, Box<Diagnostic>> {
    let (decoded, what) = match encoding {
        Encoding::Nat => (numeral(terms, normal).map(|number| number.to_string()), "numeral"),
        Encoding::Bool => (boolean(terms, normal).map(|truth| truth.to_string()), "boolean"),
    };
    decoded.ok_or_else(|| {
        let error =
            Diagnostic::new(Code::NotEncoded, span, format!("the result is not a Church {what}"));
        Box::new(
            error.note(format!(
                "its normal form is `{}`",
                print::shortened(terms, normal, style, 100)
            )),
        )
    })
}

fn body(terms: &Terms, term: Term) -> Option<Term> {
    if let Kind::Lambda(_, body) = terms.meaning(term) { Some(body) } else { None }
}

fn boolean(terms: &Terms, normal: Term) -> Option<bool> {
    let chosen = body(terms, body(terms, normal)?)?;
    if let Kind::Bound(index) = terms.kind(chosen) { Some(index == 1) } else { None }
}

fn numeral(terms: &Terms, normal: Term) -> Option<i64> {
    let Some(outer) = body(terms, normal) else { return terms.meaning(normal).as_int() };
    // `\s. s` is one, less an eta step.
    if terms.kind(outer) == Kind::Bound(0) {
        return Some(1);
    }
    let mut inside = body(terms, outer)?;
    let mut count = 0;
    while let Kind::Apply(function, argument) = terms.kind(inside)
        && terms.kind(function) == Kind::Bound(1)
    {
        inside = argument;
        count += 1;
    }
    (terms.kind(inside) == Kind::Bound(0)).then_some(count)
}
