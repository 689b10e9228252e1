//! Shrinks a program while some test on it still holds. It tries each of the `edits`, largest
//! first. It keeps one only if the program stays well typed, and gains no warning or runtime error.

mod edits;

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::io;

use crate::base::diagnostic::Code;
use crate::base::source::Source;
use crate::compiler::analysis::{self, Analysis, Goal};
use crate::compiler::options::Edition;
use crate::compiler::syntax::ast::Ast;
use crate::compiler::syntax::{self, unparse};
use crate::tools::generate::expect::{self, Observation, Setting};
use crate::tools::test_file::{Comment, Expectation, Spec};
use edits::TextEdit;

pub struct Reducer<'a> {
    original: &'a Source,
    edition: Edition,
    /// If the original can be started, every smaller program must be too.
    goal: Goal,
    warnings: Vec<Code>,
    /// What the original does, if it ends soon. Smaller programs that do not are not worth a test.
    observed: Option<Observation>,
    /// A test file stays one: each smaller program gets what the interpreter expects of it.
    is_test: bool,
    setting: Setting,
}

/// A smaller program that is fit to be tested.
struct Candidate {
    file: Vec<u8>,
    /// Whether it has an unused variable, although the original has none.
    leaves_unused: bool,
}

impl<'a> Reducer<'a> {
    pub fn new(analysis: &Analysis<'a>, spec: Option<Spec>) -> Self {
        let edition = analysis.program.edition;
        let bool_ops = spec.as_ref().and_then(|spec| spec.bool_ops).unwrap_or_default();
        let runs = spec.and_then(|spec| match spec.expectation {
            Expectation::Runs(runs) => Some(runs),
            Expectation::Rejection(_) => None,
        });
        let is_test = runs.is_some();
        let is_check_only = runs.as_ref().is_some_and(Vec::is_empty);
        let run = runs.and_then(|runs| runs.into_iter().next());
        let setting = Setting {
            edition,
            bool_ops,
            arguments: run.map(|run| run.args).unwrap_or_default(),
            fuel: 2_000_000,
        };
        let goal =
            if analysis.can_start() && !is_check_only { Goal::RUN_ALONE } else { Goal::Translate };
        let runnable = analysis.checked().filter(|_| goal == Goal::RUN_ALONE);
        let observed = runnable.and_then(|checked| expect::observe(checked, &setting));
        let warnings = analysis.diagnostics().iter().map(|warning| warning.code).collect();
        Self { original: analysis.source, edition, goal, warnings, observed, is_test, setting }
    }

    /// Gives the smallest text that it finds for which `holds` is true. That must be true of the
    /// original. It shows `save` each text that is the best so far.
    pub fn reduce(
        &self,
        mut holds: impl FnMut(&[u8]) -> io::Result<bool>,
        mut save: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<Vec<u8>> {
        let original = self.original.text();
        let mut search = Search {
            reducer: self,
            holds: &mut holds,
            save: &mut save,
            best_program: original.to_vec(),
            best_file: original.to_vec(),
            allows_unused: true,
            hasher: RandomState::new(),
            tried: HashSet::new(),
        };
        // The failure may depend on a comment or on the layout. If so, the text is never tidied.
        let tidies = search.accepts(&self.tidy(original).expect("the original should parse"))?;
        // A variable's uses have to go before it can. So the first pass may go through programs
        // with unused variables, and the second goes on from the best that had none.
        search.shrink(tidies)?;
        search.allows_unused = false;
        search.shrink(tidies)?;
        Ok(search.best_file)
    }

    /// The original as it is tested: tidied, and with a comment that expects what the interpreter does.
    pub fn as_test(&self) -> Option<Vec<u8>> {
        if self.goal == Goal::RUN_ALONE && self.observed.is_none() {
            return None;
        }
        Some(self.candidate(&self.tidy(self.original.text())?)?.file)
    }

    fn parse(&self, text: &[u8]) -> Option<Ast> {
        syntax::parse_if_valid(&Source::new("", text), 0, self.edition)
    }

    fn tidy(&self, text: &[u8]) -> Option<Vec<u8>> {
        self.parse(text).map(|ast| unparse::program(&ast).into_bytes())
    }

    fn edits(&self, program: &[u8]) -> Vec<TextEdit> {
        self.parse(program).map(|ast| edits::edits_of(&ast)).unwrap_or_default()
    }

    fn candidate(&self, program: &[u8]) -> Option<Candidate> {
        let source = Source::new("", program);
        let analysis = analysis::check_for(self.goal, &source, self.edition.into());
        let checked = analysis.checked()?;
        let mut leaves_unused = false;
        for warning in analysis.diagnostics() {
            match warning.code {
                known if self.warnings.contains(&known) => {}
                Code::UnusedLocal => leaves_unused = true,
                _ => return None,
            }
        }

        let observed = if self.goal == Goal::RUN_ALONE {
            expect::observe(checked, &self.setting)
        } else {
            None
        };
        let fault = observed.as_ref().and_then(|observed| observed.fault);
        if fault.is_some() && fault != self.observed.as_ref().and_then(|original| original.fault) {
            return None;
        }
        let comment = match self.observed {
            Some(_) => observed?.comment,
            None if self.goal == Goal::Translate => {
                expect::wrap(self.setting.edition, self.setting.bool_ops, "check-only = true\n")
            }
            None => String::new(),
        };
        let needs_comment = self.is_test && matches!(Comment::find(&source), Ok(None));
        let file = [program, if needs_comment { comment.as_bytes() } else { b"" }].concat();
        Some(Candidate { file, leaves_unused })
    }
}

/// The programs that have been tried, and the best of them.
struct Search<'a> {
    reducer: &'a Reducer<'a>,
    holds: &'a mut dyn FnMut(&[u8]) -> io::Result<bool>,
    save: &'a mut dyn FnMut(&[u8]) -> io::Result<()>,
    /// The smallest program so far for which `holds` is true, and that has no new warning.
    best_program: Vec<u8>,
    /// The same, with its test comment.
    best_file: Vec<u8>,
    allows_unused: bool,
    hasher: RandomState,
    /// A hash of each program, so that none is tested twice.
    tried: HashSet<u64>,
}

impl Search<'_> {
    /// Each round tries every edit once. A cut may make an earlier edit possible, so the rounds go
    /// on until one of them changes nothing.
    fn shrink(&mut self, tidies: bool) -> io::Result<()> {
        let mut program = self.best_program.clone();
        let mut edits = self.reducer.edits(&program);
        let mut has_shrunk = true;
        while has_shrunk {
            has_shrunk = false;
            let mut next = 0;
            while next < edits.len() {
                let cut = edits::apply(&program, &edits[next]);
                let candidate = if tidies { self.reducer.tidy(&cut) } else { Some(cut) };
                if let Some(smaller) = candidate
                    && size(&smaller) < size(&program)
                    && self.accepts(&smaller)?
                {
                    edits = self.reducer.edits(&smaller);
                    program = smaller;
                    has_shrunk = true;
                } else {
                    next += 1;
                }
            }
        }
        Ok(())
    }

    /// Tests `program`. If the test holds and it has no new warning, it becomes the best so far.
    fn accepts(&mut self, program: &[u8]) -> io::Result<bool> {
        let is_new = self.tried.insert(self.hasher.hash_one(program));
        if !is_new {
            return Ok(false);
        }
        let Some(Candidate { file, leaves_unused }) = self.reducer.candidate(program) else {
            return Ok(false);
        };
        if leaves_unused && !self.allows_unused || !(self.holds)(&file)? {
            return Ok(false);
        }
        if !leaves_unused {
            (self.save)(&file)?;
            self.best_program = program.to_vec();
            self.best_file = file;
        }
        Ok(true)
    }
}

/// Of two texts of one length, that with a digit for a name is the smaller.
fn size(text: &[u8]) -> (usize, usize) {
    (text.len(), text.iter().filter(|byte| byte.is_ascii_alphabetic()).count())
}
