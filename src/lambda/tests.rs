//! Tests properties of random terms. Particular terms, and the command, are tested in `tests/`.

use proptest::prelude::{Just, prop, prop_assert, prop_assert_eq, prop_oneof, proptest};

use super::machine::{Machine, Passing};
use super::print::{Notation, show};
use super::stepper::Stepper;
use super::term::{Term, Terms};
use super::unload::Unloader;
use super::{AtomicBool, Budget, Stop, Strategy, lexer, session, stepper, syntax};
use crate::base::source::Source;

static NEVER: AtomicBool = AtomicBool::new(false);
const LIMITS: Budget = Budget { fuel: 300, size: 100_000, interrupt: &NEVER };

/// Few names, and `x'` among them, so that capture and clashes with new names are common.
fn open_text() -> impl proptest::strategy::Strategy<Value = String> {
    use proptest::strategy::Strategy;
    let name = || prop::sample::select(&["x", "y", "z", "x'"]);
    let leaf = prop_oneof![12 => name().prop_map(String::from), 1 => Just("1".to_owned())];
    leaf.prop_recursive(7, 60, 2, move |term| {
        prop_oneof![
            4 => (name(), term.clone()).prop_map(|(x, e)| format!("(\\{x}. {e})")),
            5 => (term.clone(), term.clone()).prop_map(|(f, e)| format!("({f} {e})")),
            3 => (name(), term.clone(), term.clone()).prop_map(|(x, e, b)| format!("(let {x} = {e} in {b})")),
            1 => (term.clone(), term).prop_map(|(a, b)| format!("({a} + {b})")),
        ]
    })
}

fn closed(text: &str) -> String {
    format!("let x = \\y. y; y = \\x y. x; z = \\x. x x; x' = 2 in {text}")
}

fn parse(terms: &mut Terms, text: &str) -> Term {
    let source = Source::new("t", text);
    syntax::read(&source, &lexer::items(source.text())[0], &Default::default(), terms)
        .unwrap()
        .1
        .term
}

fn stepped(terms: &mut Terms, term: Term, strategy: Strategy) -> (Result<String, Stop>, u64) {
    let mut stepper = Stepper::new(terms, term, strategy, LIMITS);
    (stepper.run(terms).map(|result| show(terms, result, Notation::Named)), stepper.steps)
}

fn by_machine(
    terms: &mut Terms,
    term: Term,
    passing: Passing,
    is_strong: bool,
) -> (Result<String, Stop>, u64) {
    let mut machine = Machine::new(term, passing, LIMITS);
    let result = match is_strong {
        true => machine.normalize(terms),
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
        for notation in [Notation::Named, Notation::Fun] {
            let printed = show(terms, term, notation);
            let again = parse(terms, &printed);
            prop_assert!(terms.are_alpha_equivalent(term, again), "{}", printed);
            prop_assert_eq!(show(terms, again, Notation::DeBruijn), show(terms, term, Notation::DeBruijn));
            prop_assert_eq!(show(terms, again, notation), printed);
        }
    }

    #[test]
    fn no_pair_of_parentheses_can_be_left_out(text in open_text()) {
        let terms = &mut Terms::default();
        let term = parse(terms, &text);
let printed = show(terms, term, Notation::Named);
let mut opened = Vec::new();
        for (at, c) in printed.char_indices() {
            if c == '(' {
opened.push(at);
}
            if let Some(open) = opened.pop_if(|_| c == ')') {
                let fewer = [&printed[..open], &printed[open + 1..at], &printed[at + 1..]].concat();
                let other = parse(terms, &fewer);
                prop_assert!(!terms.are_alpha_equivalent(term, other), "{} is {}", printed, fewer);
            }
        }
    }
}

#[test]
fn the_prelude_is_all_closed_definitions() {
    let source = Source::new("t", session::PRELUDE);
    let terms = &mut Terms::default();
    let mut definitions = syntax::Definitions::default();
    for item in lexer::items(source.text()) {
        let (name, read) = syntax::read(&source, &item, &definitions, terms).unwrap();
        assert!(read.free.is_none());
        definitions.insert(name.unwrap(), read);
    }
    assert_eq!(definitions.len(), session::PRELUDE.matches(" = ").count());
}
