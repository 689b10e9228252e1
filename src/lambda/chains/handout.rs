//! Compares a student's file with the one that was handed out. Without this, leaving out a hard
//! chain, or changing what it has to show, would earn full marks.

use super::homework::{Chain, Homework, Let};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::names::Symbol;
use crate::base::source::Span;
use crate::lambda::print::{self, Notation};
use crate::lambda::term::{Kind, Term, Terms};

/// This name marks a blank for the student to fill in, even if the handout defines it.
const BLANK: &[u8] = b"TODO";

fn has_blank(terms: &Terms, term: Term) -> bool {
    terms.names.find(BLANK).is_some_and(|blank| terms.free_variables(term).contains(&blank))
}

fn changed(terms: &mut Terms, span: Span, message: String, original: Term) -> Diagnostic {
    let original = print::shortened(terms, original, Notation::Lc.into(), 200);
    Diagnostic::new(Code::NotTheHandout, span, message)
        .note(format!("the handout has `{original}`"))
}

/// The error for the first definition that was given, and is now missing or different.
pub fn changed_definition(
    terms: &mut Terms,
    handout: &Homework,
    homework: &Homework,
) -> Option<Diagnostic> {
    let (name, given, own) = handout.lets.iter().find_map(|(&name, given)| {
        let own = homework.lets.get(&name);
        let is_kept = own.is_some_and(|own| {
            given.is_open
                || has_blank(terms, given.body)
                || terms.are_alpha_equivalent(own.body, given.body)
        });
        // A student who has filled in every blank may well delete this one.
        (!is_kept && terms.names[name].as_bytes() != BLANK).then_some((name, given, own))
    })?;
    let (span, how) = own.map_or((Span::at(0), "is missing"), |own| (own.name, "has been changed"));
    Some(changed(
        terms,
        span,
        format!("the definition of `{}` {how}", &terms.names[name]),
        given.body,
    ))
}

pub fn missing_chain(name: &str) -> Diagnostic {
    Diagnostic::new(Code::NotTheHandout, Span::at(0), format!("the chain `{name}` is missing"))
}

/// The error if `own` does not start as `given` does, and end as it does if it has an end.
pub fn changed_chain(
    terms: &mut Terms,
    [given, own]: [&Chain; 2],
    [handout, homework]: [&Homework; 2],
) -> Option<Diagnostic> {
    if given.must_finish && !own.must_finish {
        return Some(Diagnostic::new(
            Code::NotTheHandout,
            own.name,
            "in the handout, this chain is an `eval`",
        ));
    }
    let goal = (!given.steps.is_empty()).then(|| ("end", given.last(), own.last()));
    for (verb, given, own) in [Some(("start", given.first, own.first)), goal].into_iter().flatten()
    {
        let is_mark =
            matches!(terms.kind(given.term), Kind::Free(name) if handout.unbound.contains(&name));
        if is_mark || has_blank(terms, given.term) {
            continue;
        }
        if !terms.are_alpha_equivalent(given.term, own.term) {
            let message = format!("this chain does not {verb} as it does in the handout");
            return Some(changed(terms, own.span, message, given.term));
        }
        // Defining `apple` and `orange` as the same term would make the choice between them trivial.
        let is_newly_defined = |name: &Symbol| -> Option<&Let> {
            let may_define = handout.lets.contains_key(name) || handout.unbound.contains(name);
            homework.lets.get(name).filter(|_| !may_define)
        };
        if let Some(definition) = terms.free_variables(given.term).iter().find_map(is_newly_defined)
        {
            let error = Diagnostic::new(
                Code::NotTheHandout,
                definition.name,
                "in the handout, this name is a free variable",
            );
            return Some(error.also(own.span, "it is used here"));
        }
    }
    None
}

/// The error if `own` starts or ends with a blank that is not filled in. Two blanks would be equal.
pub fn unfilled_blank(
    terms: &Terms,
    own: &Chain,
    [handout, homework]: [&Homework; 2],
) -> Option<Diagnostic> {
    [own.first, own.last()].into_iter().find_map(|end| {
        let names = terms.free_variables(end.term);
        let is_mark =
            |name: &Symbol| handout.unbound.contains(name) && !homework.lets.contains_key(name);
        let blank =
            homework.blank_among(names.iter().copied()).or(names.into_iter().find(is_mark))?;
        let message = format!("the blank `{}` is not filled in", &terms.names[blank]);
        Some(Diagnostic::new(Code::UnfinishedChain, end.span, message).label("this needs it"))
    })
}
