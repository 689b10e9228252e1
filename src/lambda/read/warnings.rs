//! Warns of free variables that the writer probably did not mean. Open terms are legal, so such a
//! mistake would otherwise give a wrong result with no message.

use rustc_hash::{FxHashMap, FxHashSet};

use super::resolve::{FreeUse, Resolved};
use super::run_together;
use crate::base::diagnostic::{Code, Diagnostic, MAX_SHOWN, suggest};
use crate::base::names::Symbol;
use crate::base::source::Span;
use crate::lambda::definitions::{Definitions, NUMBER_WORDS, numeral, prelude_names};
use crate::lambda::term::Terms;

/// Only this many free variables of one item are looked at, so that a huge term is still read fast.
const MAX_EXAMINED: usize = 200;

/// What textbooks call some of the prelude's definitions.
const OTHER_NAMES: [(&str, &str); 14] = [
    ("add", "plus"),
    ("sub", "minus"),
    ("mul", "times"),
    ("mult", "times"),
    ("exp", "power"),
    ("pow", "power"),
    ("scc", "succ"),
    ("prd", "pred"),
    ("iszro", "iszero"),
    ("test", "if"),
    ("eq", "equal"),
    ("first", "fst"),
    ("second", "snd"),
    ("Z", "fix"),
];

/// What is known of the names in one source, beyond the item that is being read.
#[derive(Default)]
pub struct Suspicions {
    /// Where each name is first defined.
    pub defined_at: FxHashMap<Symbol, Span>,
    /// One warning about a name is enough.
    warned_of: FxHashSet<Symbol>,
}

impl Suspicions {
    pub fn warnings(
        &mut self,
        terms: &Terms,
        definitions: &Definitions,
        item: &Resolved,
    ) -> Vec<Diagnostic> {
        let mut warnings = Vec::<Diagnostic>::new();
        let mut binders_blamed = FxHashSet::default();
        let mut examined = FxHashSet::default();
        let direct = item.free.iter().filter(|one| !one.is_indirect);
        for &one in direct
            .filter(|one| examined.insert((one.name, one.scope, one.is_applied)))
            .take(MAX_EXAMINED)
        {
            if self.warned_of.contains(&one.name) || self.warned_of.len() == MAX_SHOWN {
                continue;
            }
            let out_of_order = self.out_of_order(terms, item, one);
            if out_of_order.is_none()
                && let Some((blamed, warning)) = run_together::find(terms, definitions, item, one)
            {
                warnings.extend(binders_blamed.insert(blamed).then_some(warning));
                continue;
            }
            // If it is defined above, that definition had an error, which has been reported.
            let is_defined_here = self.defined_at.contains_key(&one.name);
            let warning = out_of_order
                .or_else(|| undefined(terms, definitions, item, one).filter(|_| !is_defined_here));
            if let Some(warning) = warning {
                self.warned_of.insert(one.name);
                warnings.push(warning);
            }
        }
        warnings
    }

    /// The warning for defining `name` at `span`, when `user` was read without it, from another source.
    pub fn too_late(
        &self,
        terms: &Terms,
        name: Symbol,
        span: Span,
        user: Symbol,
    ) -> Option<Diagnostic> {
        let is_news = !self.warned_of.contains(&name) && user != name;
        let (name, user) = (&terms.names[name], &terms.names[user]);
        let message =
            format!("`{user}` was defined before `{name}`, so it still has `{name}` free");
        let warning = Diagnostic::new(Code::DefinedLater, span, message);
        is_news.then(|| {
            warning.help(format!("define `{user}` again, now that `{name}` has a meaning"))
        })
    }

    fn out_of_order(&self, terms: &Terms, item: &Resolved, one: FreeUse) -> Option<Diagnostic> {
        let name = &terms.names[one.name];
        if one.is_recursive {
            return Some(recursive(name, one.span));
        }
        let lets = item
            .binders
            .iter()
            .filter(|binder| binder.is_let && binder.name == one.name && one.is_in_value);
        let mut places =
            lets.map(|binder| binder.span).chain(self.defined_at.get(&one.name).copied());
        let later = places.find(|&place| place > one.span)?;
        let warning = Diagnostic::new(
            Code::DefinedLater,
            one.span,
            format!("`{name}` is defined only later"),
        );
        Some(
            warning
                .label("so this is a free variable")
                .also(later, "the definition")
                .help(format!("move the definition of `{name}` before its first use")),
        )
    }
}

pub fn recursive(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::NotRecursive,
        span,
        format!("definitions are not recursive, so `{name}` cannot use itself"),
    )
    .label("this is a free variable")
    .help(format!(
        r"write `{name} = Y (\{name}. ...)`, or `fix` for `Y` under `cbv`; `--prelude` defines both"
    ))
}

/// Letters such as `a` and `x1` are what people write for a free variable. A word is more often meant
/// to be a definition, above all if it is applied.
fn undefined(
    terms: &Terms,
    definitions: &Definitions,
    item: &Resolved,
    one: FreeUse,
) -> Option<Diagnostic> {
    let name = &terms.names[one.name];
    let is_free = |word: &str| item.free.iter().any(|other| &terms.names[other.name] == word);
    let letters = name.chars().filter(|c| c.is_alphabetic()).count();
    let is_function = one.is_applied && !definitions.is_empty();
    let help = match name {
        "then" | "else" if is_free("then") != is_free("else") => {
            Some("a conditional is written `if a then b else c`, with all three parts".to_owned())
        }
        "then" | "else" => return None,
        _ if letters >= 2 || one.is_applied => known_as(terms, definitions, name),
        _ => None,
    };
    let scope = run_together::in_scope(item, one).map(|binder| &terms.names[binder.name]);
    let may_be_misspelt = letters >= 3 || letters == 2 && one.is_applied;
    let help = match help {
        None if may_be_misspelt => {
            suggest::did_you_mean(name, scope.chain(definitions.names(terms)))
        }
        help => help,
    };
    let is_suspect = help.is_some()
        || letters >= 2
            && (is_function || one.is_in_value && !item.binders.iter().any(|binder| binder.is_let))
        || is_missing_from_series(terms, definitions, name);
    let warning = Diagnostic::new(Code::Undefined, one.span, format!("`{name}` is not defined"));
    is_suspect.then(|| {
        warning
            .label("so this is a free variable")
            .help(help.unwrap_or_else(|| format!("define it above, as in `{name} = ...`")))
    })
}

/// How the prelude writes what `name` usually stands for.
fn known_as(terms: &Terms, definitions: &Definitions, name: &str) -> Option<String> {
    if prelude_names().any(|known| known == name) {
        return Some(format!("`--prelude` defines `{name}`; at the prompt, type `:prelude`"));
    }
    let other =
        OTHER_NAMES.iter().find(|&&(other, ours)| other == name && definitions.has(terms, ours));
    let number = NUMBER_WORDS
        .iter()
        .position(|&word| word == name)
        .filter(|_| definitions.has(terms, "ten"));
    let ours = other.map(|&(_, ours)| ours.to_owned()).or_else(|| numeral(number?))?;
    Some(format!("did you mean `{ours}`?"))
}

/// Whether `name` is like `c3`, where `c0` or some other `c` with a number is defined.
fn is_missing_from_series(terms: &Terms, definitions: &Definitions, name: &str) -> bool {
    fn stem(name: &str) -> Option<&str> {
        Some(name.trim_end_matches(|c: char| c.is_ascii_digit()))
            .filter(|stem| stem.len() < name.len())
    }
    stem(name).is_some()
        && definitions.names(terms).take(10_000).any(|other| stem(other) == stem(name))
}
