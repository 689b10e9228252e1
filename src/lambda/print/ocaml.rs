//! Finds the names in a term that OCaml would not take for variables, and spells them so that it will.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::names::Symbol;
use crate::lambda::term::{Kind, Term, Terms};

const KEYWORDS: &str = "and as asr assert begin class constraint do done downto effect else end \
    exception external false for fun function functor if in include inherit initializer land lazy \
    let lor lsl lsr lxor match method mod module mutable new nonrec object of open or private rec \
    sig struct then to true try type val virtual when while with";

/// How one name is used.
#[derive(Default)]
struct Roles {
    is_binder: bool,
    is_read: bool,
    has_two_arguments: bool,
}

/// `if` becomes `if_`, `X` becomes `_X`, and `α` becomes `_u3b1`. No two names become the same.
pub fn respell(terms: &Terms, term: Term) -> FxHashMap<Symbol, String> {
    let names = roles(terms, term);
    let mut taken: FxHashSet<String> =
        names.keys().map(|&name| terms.names[name].to_owned()).collect();
    let mut respelt = FxHashMap::default();
    for (&name, _) in names.iter().filter(|&(&name, roles)| !is_fit(&terms.names[name], roles)) {
        let mut spelling = as_variable(&terms.names[name]);
        while !taken.insert(spelling.clone()) {
            spelling.push('_');
        }
        respelt.insert(name, spelling);
    }
    respelt
}

fn roles(terms: &Terms, whole: Term) -> IndexMap<Symbol, Roles> {
    let mut names = IndexMap::<Symbol, Roles>::new();
    let mut binders = Vec::new();
    for (term, depth) in terms.walk(whole) {
        binders.truncate(depth as usize);
        match terms.kind(term) {
            Kind::Lambda(hint, _) => {
                binders.push(hint);
                names.entry(hint).or_default().is_binder = true;
            }
            Kind::Bound(index) => {
                names.entry(binders[(depth - 1 - index) as usize]).or_default().is_read = true;
            }
            Kind::Free(name) => names.entry(name).or_default().is_read = true,
            Kind::Apply(function, _)
                if let Kind::Apply(head, _) = terms.kind(function)
                    && let Kind::Free(name) = terms.kind(head) =>
            {
                names.entry(name).or_default().has_two_arguments = true;
            }
            _ => {}
        }
    }
    names
}

fn is_fit(name: &str, roles: &Roles) -> bool {
    // These are constructors in OCaml. A free variable can pass for one, but they take one argument.
    let is_constructor =
        name.starts_with(|c: char| c.is_ascii_uppercase()) || name == "true" || name == "false";
    match name {
        _ if !name.is_ascii() => false,
        _ if is_constructor => !roles.is_binder && !roles.has_two_arguments,
        "_" => !roles.is_read,
        _ => starts_as_variable(name) && !KEYWORDS.split(' ').any(|keyword| keyword == name),
    }
}

fn starts_as_variable(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase() || c == '_')
}

/// A keyword is left as it is. It is among the names that are taken, so it gains a `_` later.
fn as_variable(name: &str) -> String {
    let in_ascii =
        |c: char| if c.is_ascii() { c.to_string() } else { format!("_u{:x}", u32::from(c)) };
    let ascii: String = name.chars().map(in_ascii).collect();
    if starts_as_variable(&ascii) { ascii } else { format!("_{ascii}") }
}
