//! Runs the interactive prompt of `oatc lambda`, which reads and evaluates one term at a time.
//! `commands` obeys the lines that start with a colon.

mod commands;
mod completion;
mod set;
mod step;

use std::io;
use std::sync::atomic::Ordering;

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use super::evaluate::Runner;
use super::manner::Manner;
use crate::cli::{Exit, complain, tell};
use crate::host::toolchain::runtime::cache_directory;
use crate::lambda::print::Notation;
use crate::lambda::read::is_unfinished;
use completion::Completion;

/// How the prompt writes terms, unless it is told otherwise.
pub const NOTATION: Notation = Notation::Book;

struct Repl {
    runner: Runner,
    editor: Editor<Completion, DefaultHistory>,
    /// The flags in force.
    manner: Manner,
    /// The text of the last term, for `:step`.
    last_term: Option<String>,
}

pub fn run(runner: Runner, manner: Manner) -> io::Result<Exit> {
    let config = Config::builder().completion_type(CompletionType::List).build();
    let editor = Editor::with_config(config).map_err(io::Error::other)?;
    let mut repl = Repl { runner, editor, manner, last_term: None };
    // History is a convenience: the REPL does without it where it cannot be kept.
    let history = cache_directory()
        .filter(|cache| std::fs::create_dir_all(cache).is_ok())
        .map(|cache| cache.join("lambda-history"));
    if let Some(path) = &history {
        _ = repl.editor.load_history(path);
    }
    signal_hook::flag::register(
        signal_hook::consts::SIGINT,
        repl.runner.session.interrupt.clone(),
    )?;
    tell("The lambda calculus. Type `:help` for help.\n");

    while let Some(text) = repl.read_entry()? {
        _ = repl.editor.add_history_entry(&text);
        if let Some(path) = &history {
            _ = repl.editor.append_history(path);
        }
        if matches!(text.trim(), ":quit" | ":q") {
            break;
        }
        repl.runner.session.interrupt.store(false, Ordering::Relaxed);
        if let Err(error) = repl.obey(&text).and_then(|()| repl.runner.write_document()) {
            complain(&error);
        }
    }
    Ok(Exit::DONE)
}

impl Repl {
    /// Reads lines until they make a command or whole items. It gives `None` after Ctrl-D.
    fn read_entry(&mut self) -> io::Result<Option<String>> {
        let names = self.runner.session.defined_names().map(str::to_owned).collect();
        self.editor.set_helper(Some(Completion::new(names)));
        let mut text = String::new();
        loop {
            match self.editor.readline(if text.is_empty() { "λ> " } else { ".. " }) {
                Ok(line) => {
                    text += &line;
                    // An empty line gives up on what is unfinished, and so shows what it lacks.
                    let is_whole = line.is_empty()
                        || text.trim_start().starts_with(':')
                        || !is_unfinished(&text, self.runner.session.settings.variables);
                    if is_whole {
                        return Ok(Some(text.trim_end().to_owned()));
                    }
                    let indent = text.len() - text.trim_start().len();
                    text += &format!("\n  {:indent$}", "");
                }
                Err(ReadlineError::Interrupted) => text.clear(),
                Err(ReadlineError::Eof) => return Ok(None),
                Err(error) => return Err(io::Error::other(error)),
            }
        }
    }
}
