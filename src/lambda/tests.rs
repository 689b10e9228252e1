//! Tests properties of random terms. Particular terms, and the command, are tested in `tests/`.

use std::sync::atomic::AtomicBool;

use proptest::prelude::{Just, prop, prop_assert, prop_assert_eq, prop_oneof, proptest};

use super::print::{self, Notation};
use super::read::{Read, Scope, Script, Variables};
use super::reduce::machine::{Machine, Passing};
use super::reduce::reachability::{self, Answer};
use super::reduce::stepper::{self, Stepper};
use super::reduce::unload::Unloader;
use super::reduce::{Budget, Stop, Strategy, loops, redexes};
use super::session;
use super::term::{Term, Terms};
use crate::base::source::Source;

static NEVER: AtomicBool = AtomicBool::new(false);
const LIMITS: Budget = Budget { fuel: 300, size: 100_000, interrupt: &NEVER };

/// Few names, and `x'` among them, so that capture and clashes with new names are common.
fn open_text() -> impl proptest::strategy::Strategy<Value = String> {
    use proptest::strategy::Strategy;
    let name = || prop::sample::select(&["x", "y", "z", "x'"]);
    let leaf = prop_oneof![12 => name().prop_map(String::from), 1 => Just("1".to_owned()), 1 => Just("(-2)".to_owned())];
    leaf.prop_recursive(7, 60, 2, move |term| {
        prop_oneof![
            4 => (name(), term.clone()).prop_map(|(x, e)| format!("(\\{x}. {e})")),
            5 => (term.clone(), term.clone()).prop_map(|(f, e)| format!("({f} {e})")),
            3 => (name(), term.clone(), term.clone()).prop_map(|(x, e, b)| format!("(let {x} = {e} in {b})")),
            1 => (term.clone(), prop::sample::select(&["+", "-", "*", "="]), term)
                .prop_map(|(a, sign, b)| format!("({a} {sign} {b})")),
        ]
    })
}

/// Small terms with no numbers, many of which never end.
fn pure_text() -> impl proptest::strategy::Strategy<Value = String> {
    use proptest::strategy::Strategy;
    let leaves = ["x", "y", "x", "y", r"(\x. x x)", r"(\x. y (x x))", r"(\x y. x)"];
    prop::sample::select(leaves.to_vec()).prop_map(String::from).prop_recursive(4, 12, 2, |term| {
        prop_oneof![
            1 => (prop::sample::select(&["x", "y"]), term.clone()).prop_map(|(x, e)| format!("(\\{x}. {e})")),
            2 => (term.clone(), term).prop_map(|(f, e)| format!("({f} {e})")),
        ]
    })
}

fn closed(text: &str) -> String {
    format!("let x = \\y. y; y = \\x y. x; z = \\x. x x; x' = 2 in {text}")
}

/// The last item of `text`, if it is a term.
fn try_read(terms: &mut Terms, text: &str, variables: Variables) -> Option<Read> {
    let source = Source::new("t", text);
    let mut scope = Scope::default();
    std::mem::swap(terms, &mut scope.terms);
    let mut script = Script::new(&source, variables, &mut scope.terms);
    let last = std::iter::from_fn(|| script.next(&mut scope)).last();
    *terms = scope.terms;
    last?.term.ok()?
}

fn read(terms: &mut Terms, text: &str, variables: Variables) -> Read {
    try_read(terms, text, variables).unwrap_or_else(|| panic!("{text}"))
}

fn parse(terms: &mut Terms, text: &str) -> Term {
    read(terms, text, Variables::Named).expanded
}

fn show(terms: &mut Terms, term: Term, notation: Notation) -> String {
    let term = terms.expand(term);
    print::show(terms, term, notation.into())
}

/// The terms that at most `depth` steps lead to, found by trying every redex, and whether that is all.
fn reducts(terms: &mut Terms, start: Term, depth: usize) -> (Vec<Term>, bool) {
    let mut all = vec![start];
    let mut done = 0;
    for _ in 0..depth {
        for index in std::mem::replace(&mut done, all.len())..all.len() {
            for redex in redexes::beta(terms, all[index]) {
                let next = redex.contract_in(terms, all[index], LIMITS.size).unwrap();
                if all.len() > 60 || terms.size(next) > 300 {
                    return (all, false);
                }
                if !all.iter().any(|&old| terms.are_alpha_equivalent(old, next)) {
                    all.push(next);
                }
            }
        }
    }
    let is_all = done == all.len();
    (all, is_all)
}

fn stepped(terms: &mut Terms, term: Term, strategy: Strategy) -> (Result<String, Stop>, u64) {
    let mut stepper = Stepper::new(terms, term, strategy, LIMITS);
    (
        stepper.run(terms, |_, _| Ok(())).map(|result| show(terms, result, Notation::Named)),
        stepper.steps,
    )
}

fn by_machine(
    terms: &mut Terms,
    term: Term,
    passing: Passing,
    is_strong: bool,
) -> (Result<String, Stop>, u64) {
    let mut machine = Machine::new(term, passing, LIMITS);
    let result = match is_strong {
        true => machine.normalize(terms, |_, _| unreachable!()),
        false => {
            machine.run(terms).map(|_| Unloader::new(&machine.heap).term(terms, machine.current))
        }
    };
    (result.map(|result| show(terms, result, Notation::Named)), machine.steps)
}

proptest! {
    #![proptest_config(crate::seeded(1500))]

    #[test]
    fn the_machine_takes_the_steps_of_the_stepper(text in open_text()) {
        let terms = &mut Terms::default();
        let open = parse(terms, &text);
        let closed = parse(terms, &closed(&text));
        for (term, strategy, passing) in [
            (open, Strategy::Normal, Passing::Name),
            (closed, Strategy::Normal, Passing::Name),
            (open, Strategy::Whnf, Passing::Name),
            (closed, Strategy::Cbn, Passing::Name),
            (closed, Strategy::Cbv, Passing::Value),
            (open, Strategy::Cbv, Passing::Value),
        ] {
            let expected = stepped(terms, term, strategy);
            if expected.0 != Err(Stop::TooLarge) {
                prop_assert_eq!(by_machine(terms, term, passing, strategy.is_strong()), expected, "{:?}", strategy);
            }
        }
    }

    #[test]
    fn sharing_and_applicative_order_find_the_same_normal_form(text in open_text()) {
        let terms = &mut Terms::default();
        let term = parse(terms, &text);
        let (Ok(normal), steps) = stepped(terms, term, Strategy::Normal) else { return Ok(()) };
        let (shared, fewer) = by_machine(terms, term, Passing::Need, true);
        prop_assert_eq!(shared.as_ref(), Ok(&normal));
        prop_assert!(fewer <= steps);
        if let Ok(innermost) = stepped(terms, term, Strategy::Applicative).0 {
            prop_assert_eq!(innermost, normal);
        }
    }

    #[test]
    fn what_ends_by_value_ends_by_name(text in open_text()) {
        let terms = &mut Terms::default();
        let term = parse(terms, &closed(&text));
        if stepped(terms, term, Strategy::Cbv).0.is_ok() {
            let limits = Budget { fuel: 10_000_000, ..LIMITS };
            prop_assert_eq!(Machine::new(term, Passing::Name, limits).run(terms), Ok(true));
        }
    }

    #[test]
    fn keeping_definitions_by_name_changes_no_step(x in open_text(), y in open_text(), text in open_text()) {
        let terms = &mut Terms::default();
        let Read { folded, expanded, .. } = read(terms, &format!("x = {x}\ny = {y}\n{text}"), Variables::Named);
        for (strategy, passing) in [(Strategy::Normal, Passing::Name), (Strategy::Whnf, Passing::Name), (Strategy::Cbv, Passing::Value)] {
            let expected = stepped(terms, expanded, strategy);
            if expected.0 != Err(Stop::TooLarge) {
                prop_assert_eq!(&stepped(terms, folded, strategy), &expected, "{:?}", strategy);
                prop_assert_eq!(by_machine(terms, folded, passing, strategy.is_strong()), expected, "{:?}", strategy);
            }
        }
    }

    #[test]
    fn what_is_said_to_loop_never_ends(text in pure_text()) {
        let terms = &mut Terms::default();
        let term = parse(terms, &text);
        for strategy in [Strategy::Normal, Strategy::Whnf, Strategy::Cbv, Strategy::Applicative] {
            if loops::find(terms, term, strategy, LIMITS, 2_000).is_some() {
                prop_assert!(stepped(terms, term, strategy).0.is_err(), "{:?}", strategy);
            }
        }
    }

    /// The machine searches from wherever it has paused, with only a part of the term in view.
    #[test]
    fn a_paused_machine_finds_no_loop_in_what_ends(text in pure_text(), pause in 0..6_u64) {
        let terms = &mut Terms::default();
        let term = parse(terms, &text);
        for (strategy, passing) in [(Strategy::Normal, Passing::Need), (Strategy::Normal, Passing::Name), (Strategy::Whnf, Passing::Need), (Strategy::Cbv, Passing::Value)] {
            if stepped(terms, term, strategy).0.is_ok() {
                let mut machine = Machine::new(term, passing, LIMITS);
                machine.pause_after = Some(pause);
                let ended = match strategy {
                    Strategy::Normal => machine.normalize(terms, loops::watch_machine).map(drop),
                    _ => machine.finish(terms, loops::watch_machine),
                };
                prop_assert_eq!(ended, Ok(()), "{:?}", strategy);
            }
        }
    }

    #[test]
    fn the_search_for_steps_agrees_with_trying_every_redex(text in pure_text(), from: usize, to: usize) {
        let terms = &mut Terms::default();
        let root = parse(terms, &text);
        let (family, _) = reducts(terms, root, 4);
        let (start, goal) = (family[from % family.len()], family[to % family.len()]);
        let limits = Budget { fuel: 20_000, ..LIMITS };
        prop_assert_eq!(reachability::in_any_order(terms, root, goal, limits), Answer::Yes);
        let (reached, is_all) = reducts(terms, start, 6);
        let is_reached = reached.iter().any(|&term| terms.are_alpha_equivalent(term, goal));
        if is_reached || is_all {
            prop_assert_eq!(reachability::in_any_order(terms, start, goal, limits), is_reached.into());
        }
    }

    /// Reduction makes the terms whose hints clash.
    #[test]
    fn printing_then_parsing_is_the_identity_up_to_alpha(text in open_text(), steps in 0..4) {
        let terms = &mut Terms::default();
        let start = parse(terms, &text);
        let mut stepper = Stepper::new(terms, start, Strategy::Normal, LIMITS);
        for _ in 0..steps {
            if stepper.find_redex(terms) != Ok(true) || stepper.contract(terms).is_err() {
                return Ok(());
            }
        }
        let term = stepper::plug(terms, &stepper.context, stepper.focus).0;
        for notation in [Notation::Named, Notation::Book, Notation::Fun] {
            let printed = show(terms, term, notation);
            let again = parse(terms, &printed);
            prop_assert!(terms.are_alpha_equivalent(term, again), "{}", printed);
            prop_assert_eq!(show(terms, again, Notation::DeBruijn), show(terms, term, Notation::DeBruijn));
            prop_assert_eq!(show(terms, again, notation), printed);
        }
        let printed = show(terms, term, Notation::DeBruijn);
        let again = read(terms, &printed, Variables::DeBruijn).expanded;
        prop_assert!(terms.are_alpha_equivalent(term, again), "{}", printed);
    }

    #[test]
    fn no_pair_of_parentheses_can_be_left_out(text in open_text()) {
        let terms = &mut Terms::default();
        // A comparison that is the whole term always has a pair, so that it is not like a definition.
        let term = parse(terms, &format!("\\u. {text}"));
        let printed = show(terms, term, Notation::Named);
        let mut opened = Vec::new();
        for (at, c) in printed.char_indices() {
            if c == '(' {
                opened.push(at);
            }
            if let Some(open) = opened.pop_if(|_| c == ')') {
                let fewer = [&printed[..open], &printed[open + 1..at], &printed[at + 1..]].concat();
                let other = try_read(terms, &fewer, Variables::Named).map(|read| read.expanded);
                prop_assert!(other.is_none_or(|other| !terms.are_alpha_equivalent(term, other)), "{} is {}", printed, fewer);
            }
        }
    }
}

#[test]
fn the_prelude_is_all_closed_definitions() {
    let source = Source::new("t", session::PRELUDE);
    let mut scope = Scope::default();
    let mut script = Script::new(&source, Variables::Named, &mut scope.terms);
    while let Some(reading) = script.next(&mut scope) {
        assert!(reading.warnings.is_empty() && reading.term.unwrap().is_none());
    }
    let Scope { terms, definitions, .. } = scope;
    assert!(terms.definitions.items().iter().all(|one| !terms.is_open(one.expanded)));
    assert_eq!(definitions.iter().count(), session::PRELUDE.matches(" = ").count());
}
