//! Runs the terms and definitions of a file or of the REPL, and words the errors that come up.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indexmap::IndexSet;

use super::big_step::{MAX_NODES, Semantics, TreeMaker};
use super::lexer::{self, Item};
use super::machine::{Machine, Passing};
use super::print::{self, Notation};
use super::stepper::Stepper;
use super::syntax::{self, Definitions, Read};
use super::term::{Kind, Term, Terms};
use super::trace::Tracer;
use super::unload::{Closures, Unloader};
use super::{Budget, Stop, Strategy};
use crate::base::derivation::{Derivation, TextStyle, to_ascii};
use crate::base::diagnostic::{Code, Diagnostic, suggest};
use crate::base::source::{Source, Span};

pub const PRELUDE: &str = include_str!("prelude.lam");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// A Church numeral
    Nat,
    /// A Church boolean
    Bool,
}

#[derive(Clone, Copy)]
pub struct SessionSettings {
    pub strategy: Strategy,
    pub notation: Notation,
    pub traces: bool,
    pub counts: bool,
    pub derives: bool,
    /// Derivations are written in this style, or if there is none, kept for a LaTeX document.
    pub style: Option<TextStyle>,
    pub shows_closures: bool,
    pub lists_free_variables: bool,
    pub decoding: Option<Encoding>,
    pub fuel: u64,
    pub max_size: usize,
}

/// What came of one item, apart from what it wrote.
#[derive(Default)]
pub struct ItemReport {
    pub steps: Option<u64>,
    pub error: Option<Box<Diagnostic>>,
}

/// Why an item has no result.
enum Trouble {
    Output(io::Error),
    Stop(Stop),
    Other(Box<Diagnostic>),
}

impl From<io::Error> for Trouble {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<Stop> for Trouble {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

pub struct Session {
    pub settings: SessionSettings,
    pub derivations: Vec<Derivation>,
    /// Setting this ends the evaluation in progress.
    pub interrupt: Arc<AtomicBool>,
    terms: Terms,
    definitions: Definitions,
}

impl Session {
    pub fn new(settings: SessionSettings) -> Self {
        Self {
            settings,
            derivations: Vec::new(),
            interrupt: Arc::default(),
            terms: Terms::default(),
            definitions: Definitions::default(),
        }
    }

    /// Takes in a definition, or gives the term that `item` is.
    pub fn read(&mut self, source: &Source, item: &Item) -> Result<Option<Read>, Box<Diagnostic>> {
        let (name, read) = syntax::read(source, item, &self.definitions, &mut self.terms)?;
        let Some(name) = name else { return Ok(Some(read)) };
        self.definitions.insert(name, read);
        Ok(None)
    }

    pub fn load_prelude(&mut self) {
        let source = Source::new("prelude", PRELUDE);
        for item in lexer::items(source.text()) {
            self.read(&source, &item).expect("the prelude should have no errors");
        }
    }

    pub fn run(
        &mut self,
        source: &Source,
        item: &Item,
        out: &mut dyn Write,
    ) -> io::Result<ItemReport> {
        let stored = self.terms.len();
        let mut report = ItemReport::default();
        let read = match self.read(source, item) {
            Ok(Some(read)) => read,
            other => return Ok(ItemReport { steps: None, error: other.err() }),
        };
        let result = self.show(source, read, &mut report, out);
        self.terms.truncate(stored);
        report.error = match result {
            Ok(()) => None,
            Err(Trouble::Output(error)) => return Err(error),
            Err(Trouble::Stop(stop)) => Some(self.stopped(stop, read.span)),
            Err(Trouble::Other(error)) => Some(error),
        };
        Ok(report)
    }

    fn show(
        &mut self,
        source: &Source,
        read: Read,
        report: &mut ItemReport,
        out: &mut dyn Write,
    ) -> Result<(), Trouble> {
        let SessionSettings { strategy, notation, .. } = self.settings;
        self.check_size(read.term)?;
        if self.settings.lists_free_variables {
            let name = |(term, _)| {
                if let Kind::Free(name) = self.terms.kind(term) {
                    Some(&self.terms.names[name])
                } else {
                    None
                }
            };
            let names: IndexSet<&str> = self.terms.walk(read.term).filter_map(name).collect();
            return Ok(writeln!(out, "{}", Vec::from_iter(names).join(" "))?);
        }
        if self.settings.derives {
            self.derive("Scope", read, out, |deriver| deriver.scope(read.term))?;
        }
        if strategy.needs_closed_terms() {
            self.check_scope(source, read)?;
        }
        if self.settings.derives {
            let semantics = Semantics {
                is_by_value: strategy == Strategy::Cbv,
                shows_closures: self.settings.shows_closures,
            };
            let title =
                if semantics.is_by_value { "Evaluation by value" } else { "Evaluation by name" };
            self.derive(title, read, out, |deriver| deriver.evaluation(read.term, semantics))?;
        }

        let (result, closure, steps) = self.evaluate(read.term, out)?;
        report.steps = self.settings.counts.then_some(steps);
        let text = match (self.settings.decoding, closure) {
            (Some(encoding), _) => self.decode(result, encoding, read.span)?,
            (None, Some(closure)) if self.settings.style.is_some_and(|style| style.is_ascii) => {
                to_ascii(&closure)
            }
            (None, Some(closure)) => closure,
            (None, None) => {
                self.check_size(result).map(|()| print::show(&mut self.terms, result, notation))?
            }
        };
        // A LaTeX document is all of the output.
        if self.settings.style.is_some() {
            writeln!(out, "{text}")?;
        }
        Ok(())
    }

    fn check_size(&self, term: Term) -> Result<(), Stop> {
        if self.terms.size(term) > self.settings.max_size { Err(Stop::TooLarge) } else { Ok(()) }
    }

    /// `G ⊢ e`, with `G` empty.
    fn check_scope(&self, source: &Source, read: Read) -> Result<(), Trouble> {
        let Some((name, span)) = read.free else { return Ok(()) };
        let name = &self.terms.names[name];
        let strategy = self.settings.strategy.spelling();
        let label = if source.bytes(span) == name.as_bytes() {
            "nothing binds this".to_owned()
        } else {
            format!("its definition has `{name}` free")
        };
        let mut defined: Vec<&str> = self
            .definitions
            .keys()
            .map(|&defined| &self.terms.names[defined])
            .filter(|&other| other != name)
            .collect();
        defined.sort_unstable();
        let error =
            Diagnostic::new(Code::FreeVariable, span, format!("`{name}` is a free variable"))
                .label(label);
        let error = error.note(format!("`{strategy}` evaluates only closed terms; `whnf`, `normal` and `applicative` take open ones"));
        Err(Trouble::Other(Box::new(error.maybe_help(suggest::did_you_mean(name, defined)))))
    }

    fn derive(
        &mut self,
        title: &str,
        read: Read,
        out: &mut dyn Write,
        make: impl FnOnce(TreeMaker) -> Result<Derivation, Stop>,
    ) -> Result<(), Trouble> {
        let tree = make(TreeMaker::new(&mut self.terms, self.settings.notation, title)).map_err(|stop| match stop {
            Stop::TooLarge => {
                let message = format!("this derivation is too large to show: it has over {MAX_NODES} parts, or no end");
                Trouble::Other(Box::new(Diagnostic::new(Code::NoResult, read.span, message)))
            }
            other => other.into(),
        })?;
        match self.settings.style {
            Some(style) => writeln!(out, "{}", tree.text(style))?,
            None => self.derivations.push(tree),
        }
        Ok(())
    }

    /// Gives the result, its text as a closure if that is wanted, and the number of beta steps.
    fn evaluate(
        &mut self,
        term: Term,
        out: &mut dyn Write,
    ) -> Result<(Term, Option<String>, u64), Trouble> {
        let SessionSettings { strategy, notation, traces, counts, shows_closures, .. } =
            self.settings;
        let limits = Budget {
            fuel: self.settings.fuel,
            size: self.settings.max_size,
            interrupt: &self.interrupt,
        };
        let mut tracer = Tracer { terms: &mut self.terms, out, notation, limits, written: 0 };
        if strategy == Strategy::Applicative
            || traces && strategy != Strategy::Need && !shows_closures
        {
            let mut stepper = Stepper::new(tracer.terms, term, strategy, limits);
            let result = if traces {
                tracer.by_substitution(&mut stepper)?
            } else {
                stepper.run(tracer.terms)
            }?;
            return Ok((result, None, stepper.steps));
        }
        let passing = match strategy {
            Strategy::Cbv => Passing::Value,
            // Sharing changes no normal form, only the number of steps to it.
            Strategy::Normal if !counts => Passing::Need,
            Strategy::Need => Passing::Need,
            _ => Passing::Name,
        };
        let mut machine = Machine::new(term, passing, limits);
        if strategy == Strategy::Normal {
            return Ok((machine.normalize(&mut self.terms)?, None, machine.steps));
        }
        if traces {
            tracer.by_machine(&mut machine, shows_closures)?
        } else {
            machine.run(tracer.terms).map(drop)
        }?;
        let mut closure = None;
        if shows_closures {
            let closures = Closures { heap: &machine.heap, notation };
            closure = Some(closures.value(&mut self.terms, machine.current));
        }
        Ok((
            Unloader::new(&machine.heap).term(&mut self.terms, machine.current),
            closure,
            machine.steps,
        ))
    }

    fn normal_form(&mut self, term: Term) -> Result<Term, Stop> {
        let limits = Budget {
            fuel: self.settings.fuel,
            size: self.settings.max_size,
            interrupt: &self.interrupt,
        };
        if self.terms.is_normal(term) && self.check_size(term).is_ok() {
            return Ok(term);
        }
        Machine::new(term, Passing::Need, limits).normalize(&mut self.terms)
    }

    /// A weak strategy leaves work under the lambdas, which is done first.
    fn decode(&mut self, result: Term, encoding: Encoding, span: Span) -> Result<String, Trouble> {
        let normal = self.normal_form(result)?;
        let kind = |term| self.terms.kind(term);
        let body = |term| if let Kind::Lambda(_, body) = kind(term) { Some(body) } else { None };
        let inside = body(normal).and_then(body);
        let decoded = match (encoding, inside.map(kind)) {
            (Encoding::Bool, Some(Kind::Bound(index))) => Some((index == 1).to_string()),
            (Encoding::Bool, _) => None,
            // `\s. s` is one, less an eta step.
            (Encoding::Nat, None) if body(normal).map(kind) == Some(Kind::Bound(0)) => {
                Some("1".to_owned())
            }
            (Encoding::Nat, None) => kind(normal).as_int().map(|number| number.to_string()),
            (Encoding::Nat, Some(_)) => {
                let peel = |&term: &Term| match kind(term) {
                    Kind::Apply(function, argument) if kind(function) == Kind::Bound(1) => {
                        Some(argument)
                    }
                    _ => None,
                };
                let core = std::iter::successors(inside, peel).enumerate().last();
                core.filter(|&(_, core)| kind(core) == Kind::Bound(0))
                    .map(|(count, _)| count.to_string())
            }
        };
        decoded.ok_or_else(|| {
            let what = if encoding == Encoding::Nat { "numeral" } else { "boolean" };
            let shown = crate::base::source::shorten(
                &print::show(&mut self.terms, normal, self.settings.notation),
                100,
            );
            let error = Diagnostic::new(
                Code::NotEncoded,
                span,
                format!("the result is not a Church {what}"),
            );
            Trouble::Other(Box::new(error.note(format!("its normal form is `{shown}`"))))
        })
    }

    /// An error is about the term at the position that comes with it.
    pub fn compare(&mut self, both: [Read; 2]) -> Result<&'static str, (usize, Box<Diagnostic>)> {
        let mut apply = |change: fn(&mut Self, Term) -> Result<Term, Stop>| {
            let mut one = |side: usize| {
                change(self, both[side].term)
                    .map_err(|stop| (side, self.stopped(stop, both[side].span)))
            };
            let (first, second) = (one(0)?, one(1)?);
            Ok(self.terms.are_alpha_equivalent(first, second))
        };
        if apply(|this, term| this.check_size(term).map(|()| term))? {
            return Ok("alpha-equivalent");
        }
        Ok(if apply(Self::normal_form)? { "beta-equivalent" } else { "different" })
    }

    fn stopped(&self, stop: Stop, span: Span) -> Box<Diagnostic> {
        let SessionSettings { fuel, max_size, traces, .. } = self.settings;
        let stuck =
            |why: String| Diagnostic::new(Code::Stuck, span, format!("evaluation is stuck: {why}"));
        let endless = |why: String, flag: &str| {
            Diagnostic::new(Code::NoResult, span, why)
                .label("this may never end")
                .help(format!("if it does end, a larger `{flag}` will get there"))
        };
        Box::new(match stop {
            Stop::AppliesNumber(number) => {
                stuck(format!("the number {number} is applied, but is not a function"))
            }
            Stop::AddsFunction => stuck("`+` needs numbers, and is given a function".to_owned()),
            Stop::Overflow(left, right) => {
                stuck(format!("{left} + {right} does not fit in 64 bits"))
            }
            Stop::OutOfFuel => {
                endless(format!("out of fuel: no result after {fuel} steps"), "--fuel")
            }
            Stop::TooSlow => {
                endless("out of fuel: no result after a great deal of work".to_owned(), "--fuel")
            }
            Stop::TooLarge if traces => {
                Diagnostic::new(Code::NoResult, span, "the trace has grown past its size limit")
            }
            Stop::TooLarge => endless(
                format!("the term has grown past the size limit of {max_size} nodes"),
                "--max-size",
            ),
            Stop::Interrupted => Diagnostic::new(Code::NoResult, span, "interrupted"),
        })
    }
}
