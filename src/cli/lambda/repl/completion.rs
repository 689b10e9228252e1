//! Completes what is before the cursor when Tab is pressed: a command, a flag, a file or a name.

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::commands::COMMANDS;
use super::set;

pub struct Completion {
    /// The names of the definitions.
    names: Vec<String>,
    files: FilenameCompleter,
}

impl Completion {
    pub fn new(names: Vec<String>) -> Self {
        Self { names, files: FilenameCompleter::new() }
    }
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        let last_word = typed.rsplit(' ').next().unwrap_or_default();
        let (begun, mut words) = match typed.trim_start().split_once(' ') {
            Some((":load", _)) => return self.files.complete_path(line, cursor),
            Some((":set", _)) if last_word.contains('=') => (last_word, set::spellings()),
            Some((":set" | ":unset", _)) => (last_word, set::flag_names()),
            None if last_word.starts_with(':') => {
                (last_word, COMMANDS.map(|(name, ..)| name.to_owned()).into())
            }
            _ => {
                let is_in_name =
                    |c: char| c.is_alphanumeric() && c != 'λ' || matches!(c, '_' | '\'');
                (&typed[typed.trim_end_matches(is_in_name).len()..], self.names.clone())
            }
        };
        words.retain(|word| word.starts_with(begun));
        words.sort_unstable();
        let pairs = words.into_iter().map(|word| Pair { display: word.clone(), replacement: word });
        Ok((cursor - begun.len(), pairs.collect()))
    }
}

impl Hinter for Completion {
    type Hint = String;
}

impl Highlighter for Completion {}
impl Validator for Completion {}
impl Helper for Completion {}
