//! This folder runs the terms of a file or of the REPL. `evaluate` gets a result, and `failures`
//! says why there is none. The other modules each show something about it.

mod big_step;
mod closures;
mod decode;
mod evaluate;
mod failures;
mod naming;
mod settings;
mod trace;
mod walk;
mod writer;

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use super::definitions::PRELUDE;
use super::definitions::{Definitions, Entry};
use super::print::{self, Notation};
use super::read::{Read, Reading, Scope, Script, Variables};
use super::reduce::{Stop, Strategy, loops, reachability};
use super::term::Term;
use crate::base::derivation::Derivation;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Source, Span};
use naming::NormalForms;
pub use settings::{Encoding, SessionSettings, Tracing};
pub use walk::Walk;
use writer::Writer;

/// What came of one term, apart from what it wrote.
#[derive(Default)]
pub struct ItemReport {
    pub steps: Option<u64>,
    pub error: Option<Box<Diagnostic>>,
}

/// Why a term has no result.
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

impl From<Diagnostic> for Trouble {
    fn from(error: Diagnostic) -> Self {
        Self::Other(Box::new(error))
    }
}

pub struct Session {
    pub settings: SessionSettings,
    pub derivations: Vec<Derivation>,
    /// Setting this ends the evaluation in progress.
    pub interrupt: Arc<AtomicBool>,
    scope: Scope,
    normal_forms: NormalForms,
}

impl Session {
    pub fn new(settings: SessionSettings) -> Self {
        Self {
            settings,
            derivations: Vec::new(),
            interrupt: Arc::default(),
            scope: Scope::default(),
            normal_forms: NormalForms::default(),
        }
    }

    /// It gives the names that the user has defined too. They keep the user's meaning.
    pub fn load_prelude(&mut self) -> Vec<String> {
        // The prelude is read on its own, so that it cannot pick up the user's definitions.
        let own = std::mem::take(&mut self.scope.definitions);
        let source = Source::new("prelude", PRELUDE);
        let mut script = Script::new(&source, Variables::Named, &mut self.scope.terms);
        while let Some(reading) = script.next(&mut self.scope) {
            reading.term.expect("the prelude should have no errors");
        }
        let Scope { terms, definitions, .. } = &mut self.scope;
        let prelude: Definitions = std::mem::replace(definitions, own);
        let kept = definitions.add_prelude(terms, prelude);
        kept.into_iter().map(|name| terms.names[name].to_owned()).collect()
    }

    pub fn defined_names(&self) -> impl Iterator<Item = &str> {
        self.scope.definitions.names(&self.scope.terms)
    }

    /// A line for each definition. The user's own come last, so that they stay on the screen.
    pub fn definitions(&mut self) -> Vec<String> {
        let Scope { terms, definitions, .. } = &mut self.scope;
        let mut all = Vec::from_iter(definitions.iter());
        all.sort_by_key(|(_, entry)| !entry.is_from_prelude);
        let line = |(name, entry): (_, Entry)| {
            let definition = &terms.definitions[entry.definition];
            let has_names = matches!(self.settings.notation, Notation::Book | Notation::Named);
            let body = if has_names { definition.folded } else { definition.expanded };
            let text = print::shortened(terms, body, self.settings.term_style(), 2_000);
            format!("{} = {text}", &terms.names[name])
        };
        all.into_iter().map(line).collect()
    }

    pub fn script<'a>(&mut self, source: &'a Source) -> Script<'a> {
        Script::new(source, self.settings.variables, &mut self.scope.terms)
    }

    /// Reads the next item. If it is a definition, it takes effect.
    pub fn read(&mut self, script: &mut Script) -> Option<Reading> {
        if self.settings.keeps_names() {
            // These must be stored before the term is, because it is thrown away with all after it.
            self.normal_forms.update(&mut self.scope.terms, &self.interrupt);
        }
        script.next(&mut self.scope)
    }

    /// Reads a source that must be just one term.
    pub fn read_term(
        &mut self,
        source: &Source,
    ) -> (Vec<Diagnostic>, Result<Read, Box<Diagnostic>>) {
        let mut script = self.script(source);
        match script.is_one_term().then(|| self.read(&mut script)).flatten() {
            Some(Reading { warnings, term }) => {
                (warnings, term.and_then(|term| term.ok_or_else(no_term)))
            }
            None => (Vec::new(), Err(no_term())),
        }
    }

    /// Where `read` has a free variable that the strategy will not accept.
    pub fn refused_variable(&self, read: Read) -> Option<Span> {
        self.settings.refused_variable(read).map(|free| free.span)
    }

    /// Evaluates the term that was read last, and writes what the settings ask for.
    pub fn run(&mut self, read: Read, out: &mut dyn Write) -> io::Result<ItemReport> {
        let mut report = ItemReport::default();
        report.error = match self.show(read, &mut report, out) {
            Ok(()) => None,
            Err(Trouble::Output(error)) => return Err(error),
            Err(Trouble::Stop(stop)) => Some(self.stopped(stop, self.settings.strategy, read)),
            Err(Trouble::Other(error)) => Some(error),
        };
        self.scope.terms.truncate(read.floor);
        Ok(report)
    }

    /// An error is about the term at the position that comes with it.
    pub fn compare(&mut self, both: [Read; 2]) -> Result<&'static str, (usize, Box<Diagnostic>)> {
        let verdict = self.relation(both.map(|read| read.expanded));
        let verdict = verdict
            .map_err(|(side, stop)| (side, self.stopped(stop, Strategy::Normal, both[side])));
        self.scope.terms.truncate(both[0].floor);
        verdict
    }

    fn relation(&mut self, both: [Term; 2]) -> Result<&'static str, (usize, Stop)> {
        for (side, term) in both.into_iter().enumerate() {
            self.check_size(term).map_err(|stop| (side, stop))?;
        }
        let (terms, limits) = (&mut self.scope.terms, self.settings.budget(&self.interrupt));
        if terms.are_alpha_equivalent(both[0], both[1]) {
            return Ok("alpha-equivalent");
        }
        let mut normal_form = |side: usize| {
            loops::normal_form(terms, both[side], limits).map_err(|stop| (side, stop))
        };
        match normal_form(0).and_then(|first| Ok((first, normal_form(1)?))) {
            Ok((first, second)) if terms.are_alpha_equivalent(first, second) => {
                Ok("beta-equivalent")
            }
            Ok(_) => Ok("different"),
            Err(_) if reachability::are_found_to_meet(terms, both, limits) => Ok("beta-equivalent"),
            Err(failure) => Err(failure),
        }
    }

    fn check_size(&self, term: Term) -> Result<(), Stop> {
        if self.scope.terms.size(term) > self.settings.max_size {
            Err(Stop::TooLarge)
        } else {
            Ok(())
        }
    }

    fn writer(&self, read: Read) -> Writer {
        Writer::new(&self.scope.terms, read.expanded, &self.settings)
    }
}

pub fn no_term() -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::NotATerm, Span::at(0), "expected one term"))
}
