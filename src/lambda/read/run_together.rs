//! Notices letters that were run together. On paper, `λxy.xy` has two variables. Here a name can
//! have many letters, so it has one.

use super::resolve::{Binder, FreeUse, Resolved};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::lambda::definitions::Definitions;
use crate::lambda::term::Terms;

/// The nearest binders around a free variable, from the innermost.
pub fn in_scope(item: &Resolved, one: FreeUse) -> impl Iterator<Item = &Binder> {
    let binder = |scope: Option<usize>| scope.map(|at| &item.binders[at]);
    std::iter::successors(binder(one.scope), move |inner| binder(inner.scope)).take(64)
}

/// Gives the warning, and the name that is to blame for it.
pub fn find(
    terms: &Terms,
    definitions: &Definitions,
    item: &Resolved,
    one: FreeUse,
) -> Option<(Span, Diagnostic)> {
    let name = &terms.names[one.name];
    let ours = variables(name)?;
    let scope: Vec<(&str, &Binder)> =
        in_scope(item, one).map(|binder| (&terms.names[binder.name], binder)).collect();
    let spaced = ours.join(" ");
    for &(bound, binder) in scope.iter().filter(|(_, binder)| !binder.is_let) {
        let Some(theirs) = variables(bound).filter(|theirs| theirs.len() > 1) else { continue };
        let is_known =
            |part: &&str| theirs.contains(part) || scope.iter().any(|(bound, _)| bound == part);
        let is_spelt_from_it =
            ours.iter().all(is_known) && ours.iter().any(|part| theirs.contains(part));
        if is_spelt_from_it && are_distinct(&theirs) && !(binder.is_used && is_word(bound)) {
            let message = format!("`{bound}` is one variable, so `{name}` is free");
            let mut help = format!(r"put spaces between variables, as in `\{}.`", theirs.join(" "));
            help.extend((ours.len() > 1).then(|| format!(" and `{spaced}`")));
            let warning =
                Diagnostic::new(Code::RunTogether, one.span, message).label("nothing binds this");
            return Some((
                binder.span,
                warning.also(binder.span, "this binds one name").help(help),
            ));
        }
    }
    let binder_of =
        |part: &str| scope.iter().find(|(bound, _)| *bound == part).map(|(_, binder)| binder);
    let unknown: Vec<&str> = ours
        .iter()
        .copied()
        .filter(|part| binder_of(part).is_none() && !definitions.has(terms, part))
        .collect();
    // In `λx.xy`, the `y` is meant to be free, and the sign of the mistake is that `x` goes unused.
    let wastes_binder =
        ours.iter().any(|part| binder_of(part).is_some_and(|binder| !binder.is_used));
    let are_letters =
        unknown.iter().all(|part| part.starts_with(|c| matches!(c, 'u'..='z')) || ours.len() == 2);
    let is_run_together = ours.len() > 1 && (unknown.is_empty() || wastes_binder && are_letters);
    is_run_together.then(|| {
        let message = format!("`{name}` is one name, and nothing binds it");
        let warning = Diagnostic::new(Code::RunTogether, one.span, message)
            .label("so this is a free variable");
        (one.span, warning.help(format!("an application needs spaces, as in `{spaced}`")))
    })
}

/// The variables that `name` would be on paper: each is a letter, with any digits or primes after it.
fn variables(name: &str) -> Option<Vec<&str>> {
    let mut starts: Vec<usize> =
        name.match_indices(char::is_alphabetic).map(|(at, _)| at).collect();
    let is_plausible = starts.first() == Some(&0) && starts.len() <= 8 && !name.contains('_');
    starts.push(name.len());
    is_plausible.then(|| starts.windows(2).map(|pair| &name[pair[0]..pair[1]]).collect())
}

fn are_distinct(parts: &[&str]) -> bool {
    parts.iter().enumerate().all(|(at, part)| !parts[..at].contains(part))
}

/// `acc` and `xs` read as words, but `fx` does not.
fn is_word(name: &str) -> bool {
    name.contains(['a', 'e', 'i', 'o', 'u']) || name.ends_with('s')
}
