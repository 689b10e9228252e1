//! Words the errors of terms that have no result.

use super::Session;
use super::settings::{SessionSettings, Tracing};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::lambda::definitions::numeral;
use crate::lambda::operator::Operator;
use crate::lambda::read::resolve::FreeUse;
use crate::lambda::read::{Read, Scope};
use crate::lambda::reduce::{Budget, Stop, Strategy, loops};

/// How many steps normal order gets, to show that it ends where another strategy does not.
const SECOND_OPINION: u64 = 100_000;

impl Session {
    /// The error for `G ⊢ e` failing, with `G` empty.
    pub(super) fn not_closed(&self, free: FreeUse) -> Diagnostic {
        let name = &self.scope.terms.names[free.name];
        let label = if free.is_indirect {
            format!("its definition has `{name}` free")
        } else {
            "nothing binds this".to_owned()
        };
        let strategy = self.settings.strategy.spelling();
        let error =
            Diagnostic::new(Code::FreeVariable, free.span, format!("`{name}` is a free variable"));
        error.label(label).note(format!(
            "`{strategy}` evaluates only closed terms, unless you add `--open`; `whnf`, `normal` and `applicative` take open ones"
        ))
    }

    /// `strategy` is the one that stopped.
    pub(super) fn stopped(
        &mut self,
        stop: Stop,
        strategy: Strategy,
        read: Read,
    ) -> Box<Diagnostic> {
        let SessionSettings { fuel, max_size, tracing, .. } = self.settings;
        let stuck = |why: String| {
            Diagnostic::new(Code::Stuck, read.span, format!("evaluation is stuck: {why}"))
        };
        let endless = |why: String, flag: &str| {
            Diagnostic::new(Code::NoResult, read.span, why)
                .label("this may never end")
                .help(format!("if it does end, a larger `{flag}` will get there"))
        };
        Box::new(match stop {
            Stop::AppliesNumber(number) => {
                let error = stuck(format!("the number {number} is applied, but is not a function"));
                match read.signed_argument {
                    Some(sign) => error
                        .also(sign, "this is an argument")
                        .help("to subtract, put a space after the `-`, as in `n - 1`"),
                    None => error.maybe_help(self.as_numeral(number)),
                }
            }
            Stop::FunctionAsOperand(operator) => {
                stuck(format!("`{}` needs numbers, and is given a function", operator.sign()))
                    .maybe_help(self.for_numerals(operator))
            }
            Stop::Overflow(left, operator, right) => {
                stuck(format!("{left} {} {right} does not fit in 64 bits", operator.sign()))
            }
            Stop::Loops { grows } => self.loops(grows, strategy, read),
            Stop::OutOfFuel => {
                endless(format!("out of fuel: no result after {fuel} steps"), "--fuel")
            }
            Stop::TooSlow => {
                endless("out of fuel: no result after a great deal of work".to_owned(), "--fuel")
            }
            Stop::TooLarge if tracing == Tracing::Full => Diagnostic::new(
                Code::NoResult,
                read.span,
                "the trace has grown past its size limit",
            ),
            Stop::TooLarge => endless(
                format!("the term has grown past the size limit of {max_size} nodes"),
                "--max-size",
            ),
            Stop::Interrupted => Diagnostic::new(Code::NoResult, read.span, "interrupted"),
        })
    }

    fn loops(&mut self, grows: bool, strategy: Strategy, read: Read) -> Diagnostic {
        let label = if grows {
            "it comes to a term that reduces to itself with more around it, for ever"
        } else {
            "it comes to a term that reduces to itself"
        };
        let error =
            |message: String| Diagnostic::new(Code::NoResult, read.span, message).label(label);
        if !strategy.is_by_value() {
            return error("this term has no normal form".to_owned());
        }
        // Only normal order is sure to find a normal form if there is one.
        let limits = Budget {
            fuel: SECOND_OPINION,
            size: SECOND_OPINION as usize,
            interrupt: &self.interrupt,
        };
        let under = format!("this term has no normal form under `{}`", strategy.spelling());
        match loops::normal_form(&mut self.scope.terms, read.expanded, limits) {
            Ok(_) => error(under).help("it has one under `--strategy=normal`, which evaluates no argument until it is needed"),
            Err(_) => error(under),
        }
    }

    /// Where there are definitions, a number that is applied was probably meant as a Church numeral.
    fn as_numeral(&self, number: i64) -> Option<String> {
        let Scope { terms, definitions, .. } = &self.scope;
        let lead = "digits make an integer, which is not a Church numeral";
        let spelt = usize::try_from(number).ok().and_then(numeral);
        (!definitions.is_empty()).then(|| match spelt {
            Some(spelt) if definitions.has(terms, "ten") => {
                format!("{lead}; write `{spelt}` for {number}")
            }
            Some(spelt) => format!("{lead}; with `--prelude`, write `{spelt}` for {number}"),
            None => lead.to_owned(),
        })
    }

    fn for_numerals(&self, operator: Operator) -> Option<String> {
        let name = match operator {
            Operator::Add => "plus",
            Operator::Subtract => "minus",
            Operator::Multiply => "times",
            Operator::Equal => "equal",
        };
        let is_defined = self.scope.definitions.has(&self.scope.terms, name);
        is_defined.then(|| format!("for Church numerals, write `{name} a b`"))
    }
}
