//! This folder checks reductions that a student wrote out, for `oatc lambda --check`. They come in a
//! `.lc` file, as chains of terms with an operator such as `=b>` between each two.
//!
//! `lexer` and `syntax` read the file, and `homework` makes terms of it. `verdict` judges each chain
//! by the `rules`, and `diagnose` explains a step that breaks them.

mod diagnose;
mod handout;
mod homework;
pub mod lexer;
mod operator;
mod rules;
mod syntax;
mod verdict;

use std::sync::atomic::AtomicBool;

use indexmap::IndexSet;

use super::reduce::Budget;
use super::term::Terms;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::names::Symbol;
use crate::base::source::{Source, Span};
use homework::Homework;
use lexer::Token;
pub use operator::Operator;
use rules::Judge;

/// What one check demands of every file.
pub struct Demands {
    pub forbidden: Vec<Operator>,
    /// The names of the chains to judge. If there are none, all are judged.
    pub only: Vec<String>,
    pub fuel: u64,
    pub max_size: usize,
}

impl Default for Demands {
    /// Each step gets these limits, and a false step may use them up.
    fn default() -> Self {
        Self { forbidden: Vec::new(), only: Vec::new(), fuel: 10_000_000, max_size: 5_000_000 }
    }
}

pub struct Verdict {
    pub chain: String,
    /// This is a note if the chain holds, and otherwise an error.
    pub diagnostic: Diagnostic,
}

impl Verdict {
    /// A word or two, for a list of all the chains.
    pub fn summary(&self) -> &'static str {
        match self.diagnostic.code {
            Code::ChainHolds => "holds",
            Code::InvalidStep => "invalid step",
            Code::UnfinishedChain => "unfinished",
            Code::UndecidedStep => "undecided",
            Code::ForbiddenOperator => "forbidden operator",
            _ => "missing or changed",
        }
    }
}

/// An error that keeps all the chains of a file from being judged.
pub struct Unjudged {
    pub error: Box<Diagnostic>,
    pub chains: usize,
}

pub struct Checker {
    demands: Demands,
    terms: Terms,
    handout: Option<Homework>,
}

impl Checker {
    pub fn new(demands: Demands) -> Self {
        Self { demands, terms: Terms::default(), handout: None }
    }

    /// From now on, each file must keep the definitions and the chains of this one.
    pub fn hand_out(&mut self, source: &Source) -> Result<(), Box<Diagnostic>> {
        self.handout =
            Some(Homework::read(source, &lexer::lex(source.text()), |_| true, &mut self.terms)?);
        Ok(())
    }

    /// The chains that each file must have. If there are none, a file's own are judged.
    fn required(&mut self) -> IndexSet<Symbol> {
        match &self.handout {
            Some(handout) if self.demands.only.is_empty() => {
                handout.chains.keys().copied().collect()
            }
            _ => self
                .demands
                .only
                .iter()
                .map(|name| self.terms.names.intern(name.as_bytes()))
                .collect(),
        }
    }

    pub fn required_count(&mut self) -> usize {
        self.required().len()
    }

    pub fn check(&mut self, source: &Source) -> Result<Vec<Verdict>, Unjudged> {
        let stored = self.terms.len();
        let tokens = lexer::lex(source.text());
        let mut names = self.required();
        let verdicts = match self.read(source, &tokens) {
            Ok(homework) => {
                if names.is_empty() {
                    names.extend(homework.chains.keys());
                }
                Ok(names.into_iter().map(|name| self.verdict(&homework, name)).collect())
            }
            Err(error) => {
                let own =
                    tokens.iter().filter(|(token, _)| matches!(token, Token::Eval | Token::Conf));
                Err(Unjudged {
                    error,
                    chains: if names.is_empty() { own.count() } else { names.len() },
                })
            }
        };
        self.terms.truncate(stored);
        verdicts
    }

    fn read(
        &mut self,
        source: &Source,
        tokens: &[(Token, Span)],
    ) -> Result<Homework, Box<Diagnostic>> {
        // A blank that is not filled in yet costs only the chains that need it.
        let is_blank =
            |name| self.handout.as_ref().is_some_and(|given| given.unbound.contains(&name));
        let homework = Homework::read(source, tokens, is_blank, &mut self.terms)?;
        let changed = self
            .handout
            .as_ref()
            .and_then(|given| handout::changed_definition(&mut self.terms, given, &homework));
        changed.map_or(Ok(homework), |error| Err(Box::new(error)))
    }

    fn verdict(&mut self, homework: &Homework, name: Symbol) -> Verdict {
        let spelt = self.terms.names[name].to_owned();
        let Some(chain) = homework.chains.get(&name) else {
            return Verdict { diagnostic: handout::missing_chain(&spelt), chain: spelt };
        };
        let changed = self.handout.as_ref().and_then(|handout| {
            let (given, both) = (handout.chains.get(&name)?, [handout, homework]);
            let changed = handout::changed_chain(&mut self.terms, [given, chain], both);
            changed.or_else(|| handout::unfilled_blank(&self.terms, chain, both))
        });
        let never = AtomicBool::new(false);
        let limits =
            Budget { fuel: self.demands.fuel, size: self.demands.max_size, interrupt: &never };
        let mut judge = Judge { terms: &mut self.terms, homework, limits };
        let diagnostic = match changed.or_else(|| judge.fault(chain, &self.demands.forbidden)) {
            Some(fault) => fault.also(chain.name, format!("in the chain `{spelt}`")),
            None => {
                Diagnostic::new(Code::ChainHolds, chain.name, format!("the chain `{spelt}` holds"))
            }
        };
        Verdict { chain: spelt, diagnostic }
    }
}
