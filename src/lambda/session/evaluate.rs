//! Evaluates one term, with the machine or the stepper as the settings need, and writes its result.

use std::io::Write;

use super::big_step::{MAX_NODES, Semantics, TreeMaker};
use super::closures::Closures;
use super::settings::{SessionSettings, Tracing};
use super::trace::Tracer;
use super::writer::Writer;
use super::{ItemReport, Session, Trouble, decode};
use crate::base::derivation::{Derivation, to_ascii};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::lambda::read::Read;
use crate::lambda::reduce::machine::{Machine, Passing};
use crate::lambda::reduce::stepper::Stepper;
use crate::lambda::reduce::unload::Unloader;
use crate::lambda::reduce::{Budget, Stop, Strategy, loops};
use crate::lambda::term::{Term, Terms};

/// How many nodes the search for a loop may make before a trace or a derivation.
const LOOP_SEARCH: u64 = 1_000_000;

struct Evaluated {
    result: Term,
    /// The result as a closure, if that is wanted.
    closure: Option<String>,
    steps: u64,
}

impl Evaluated {
    fn plain(result: Term, steps: u64) -> Self {
        Self { result, closure: None, steps }
    }

    fn of_machine(terms: &mut Terms, machine: &Machine, settings: &SessionSettings) -> Self {
        let closures = Closures { heap: &machine.heap, style: settings.term_style() };
        Self {
            closure: settings.shows_closures.then(|| closures.value(terms, machine.current)),
            result: Unloader::new(&machine.heap).term(terms, machine.current),
            steps: machine.steps,
        }
    }
}

impl Session {
    pub(super) fn show(
        &mut self,
        read: Read,
        report: &mut ItemReport,
        out: &mut dyn Write,
    ) -> Result<(), Trouble> {
        self.check_size(read.expanded)?;
        if self.settings.lists_free_variables {
            let terms = &self.scope.terms;
            let names =
                terms.free_variables(read.expanded).into_iter().map(|name| &terms.names[name]);
            return Ok(writeln!(out, "{}", Vec::from_iter(names).join(" "))?);
        }
        let term = self.settings.start(read);
        if self.settings.derives && !self.settings.allows_open_terms {
            // A free variable may be inside a definition, and must be seen.
            let shown = if read.first_free.is_some() { read.expanded } else { term };
            self.derive("Scope", read, out, |maker| maker.scope(shown))?;
        }
        if let Some(free) = self.settings.refused_variable(read) {
            return Err(self.not_closed(free).into());
        }
        if self.settings.derives {
            let is_by_value = self.settings.strategy.is_by_value();
            let semantics = Semantics { is_by_value, shows_closures: self.settings.shows_closures };
            let title = if is_by_value { "Evaluation by value" } else { "Evaluation by name" };
            self.derive(title, read, out, |maker| maker.evaluation(term, semantics))?;
        }

        let writer = self.writer(read);
        let evaluated = match self.trace(term, &writer, out)? {
            Some(evaluated) => evaluated,
            None => self.evaluate(term)?,
        };
        report.steps = self.settings.counts.then_some(evaluated.steps);
        let text = self.result_text(evaluated, read, &writer)?;
        // A LaTeX document is all of the output.
        if self.settings.style.is_some() {
            writeln!(out, "{text}")?;
        }
        Ok(())
    }

    fn result_text(
        &mut self,
        evaluated: Evaluated,
        read: Read,
        writer: &Writer,
    ) -> Result<String, Trouble> {
        match (self.settings.decoding, evaluated.closure) {
            (Some(encoding), _) => {
                // A weak strategy leaves work under the lambdas, which is done first.
                let (terms, limits) =
                    (&mut self.scope.terms, self.settings.budget(&self.interrupt));
                let normal = loops::normal_form(terms, evaluated.result, limits)
                    .map_err(|stop| Trouble::Other(self.stopped(stop, Strategy::Normal, read)))?;
                decode::decode(&mut self.scope.terms, normal, encoding, writer.style, read.span)
                    .map_err(Trouble::Other)
            }
            (None, Some(closure)) if writer.style.is_ascii => Ok(to_ascii(&closure)),
            (None, Some(closure)) => Ok(closure),
            (None, None) => {
                let result = self.scope.terms.unfolded(evaluated.result);
                self.check_size(result)?;
                Ok(writer.show(&mut self.scope.terms, result) + &self.names_of(result))
            }
        }
    }

    fn derive(
        &mut self,
        title: &str,
        read: Read,
        out: &mut dyn Write,
        make: impl FnOnce(TreeMaker) -> Result<Derivation, Stop>,
    ) -> Result<(), Trouble> {
        let tree = match make(TreeMaker::new(
            &mut self.scope.terms,
            self.settings.term_style(),
            title,
        )) {
            Err(Stop::TooLarge) if let Some((stop, _)) = self.find_loop(read.expanded) => {
                return Err(stop.into());
            }
            Err(Stop::TooLarge) => {
                let message = format!(
                    "this derivation is too large to show: it has over {MAX_NODES} parts, or no end"
                );
                return Err(Diagnostic::new(Code::NoResult, read.span, message).into());
            }
            other => other?,
        };
        match self.settings.style {
            Some(style) => writeln!(out, "{}", tree.text(style))?,
            None => self.derivations.push(tree),
        }
        Ok(())
    }

    fn find_loop(&mut self, term: Term) -> Option<(Stop, u64)> {
        let limits = self.settings.budget(&self.interrupt);
        loops::find(&mut self.scope.terms, term, self.settings.strategy, limits, LOOP_SEARCH)
    }

    /// It gives `None` if no trace is wanted, or if the trace was cut short.
    fn trace(
        &mut self,
        term: Term,
        writer: &Writer,
        out: &mut dyn Write,
    ) -> Result<Option<Evaluated>, Trouble> {
        let settings = self.settings;
        if settings.tracing == Tracing::Off {
            return Ok(None);
        }
        // A trace that loops gets just enough fuel to show the term coming back.
        let looping = self.find_loop(term).filter(|&(_, steps)| steps <= settings.fuel);
        let fuel = looping.map_or(settings.fuel, |(_, steps)| steps);
        let limits = Budget { fuel, ..settings.budget(&self.interrupt) };
        let terms = &mut self.scope.terms;
        let is_brief = settings.tracing == Tracing::Brief;
        let traced = if settings.strategy == Strategy::Need || settings.shows_closures {
            let mut machine = Machine::new(term, passing(&settings), limits);
            let done = Tracer::new(terms, out, writer, limits, is_brief)
                .by_machine(&mut machine, settings.shows_closures);
            done.map(|done| done.map(|()| Evaluated::of_machine(terms, &machine, &settings)))
        } else {
            let mut stepper = Stepper::new(terms, term, settings.strategy, limits);
            let result =
                Tracer::new(terms, out, writer, limits, is_brief).by_substitution(&mut stepper);
            result.map(|result| result.map(|result| Evaluated::plain(result, stepper.steps)))
        };
        match (traced, looping) {
            (Err(Trouble::Stop(Stop::OutOfFuel)) | Ok(None), Some((stop, _))) => Err(stop.into()),
            (traced, _) => traced,
        }
    }

    fn evaluate(&mut self, term: Term) -> Result<Evaluated, Stop> {
        let (terms, limits) = (&mut self.scope.terms, self.settings.budget(&self.interrupt));
        let strategy = self.settings.strategy;
        if strategy == Strategy::Applicative {
            let mut stepper = Stepper::new(terms, term, strategy, limits);
            return Ok(Evaluated::plain(
                stepper.run(terms, loops::watch_stepper())?,
                stepper.steps,
            ));
        }
        let mut machine = loops::watched(Machine::new(term, passing(&self.settings), limits));
        if strategy == Strategy::Normal {
            return Ok(Evaluated::plain(
                machine.normalize(terms, loops::watch_machine)?,
                machine.steps,
            ));
        }
        machine.finish(terms, loops::watch_machine)?;
        Ok(Evaluated::of_machine(terms, &machine, &self.settings))
    }
}

fn passing(settings: &SessionSettings) -> Passing {
    match settings.strategy {
        Strategy::Cbv => Passing::Value,
        // Sharing changes no normal form, only the number of steps to it.
        Strategy::Normal if !settings.counts => Passing::Need,
        Strategy::Need => Passing::Need,
        _ => Passing::Name,
    }
}
