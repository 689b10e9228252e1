//! Runs the interactive prompt of `oatc lambda`, which reads and evaluates one term at a time.

use std::io;
use std::path::Path;
use std::sync::atomic::Ordering;

use clap::Parser;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::evaluate::{run_source, write_document};
use super::manner::Manner;
use crate::base::source::Source;
use crate::cli::check::Messages;
use crate::cli::{Exit, complain, print, tell};
use crate::host::files::{self, failure};
use crate::host::toolchain::runtime::cache_directory;
use crate::lambda::lexer;
use crate::lambda::session::{PRELUDE, Session};

const HELP: &str = "Type a term, or a definition such as `id = \\x. x`.
  :set FLAGS   evaluate with these flags from now on, as in `:set --strategy=cbv --trace`
  :load FILE   run a file
  :prelude     load the prelude, and show it
  :quit        leave, as Ctrl-D does
Ctrl-C stops an evaluation.
";

#[derive(Parser)]
#[command(name = ":set", no_binary_name = true)]
struct Set {
    #[command(flatten)]
    manner: Manner,
}

pub fn run(mut session: Session, messages: Messages) -> io::Result<Exit> {
    let mut editor = DefaultEditor::new().map_err(io::Error::other)?;
    // History is a convenience: the REPL does without it where it cannot be kept.
    let history = cache_directory()
        .filter(|cache| std::fs::create_dir_all(cache).is_ok())
        .map(|cache| cache.join("lambda-history"));
    if let Some(path) = &history {
        _ = editor.load_history(path);
    }
    signal_hook::flag::register(signal_hook::consts::SIGINT, session.interrupt.clone())?;
    tell("The lambda calculus. Type `:help` for help.\n");

    let mut text = String::new();
    loop {
        match editor.readline(if text.is_empty() { "λ> " } else { ".. " }) {
            Ok(line) => {
                text += &line;
                // An empty line gives up on what is unfinished, and so shows what it lacks.
                if !line.is_empty()
                    && !text.starts_with(':')
                    && lexer::is_unfinished(text.as_bytes())
                {
                    text += "\n  ";
                    continue;
                }
                _ = editor.add_history_entry(text.trim_end());
                if let Some(path) = &history {
                    _ = editor.append_history(path);
                }
                session.interrupt.store(false, Ordering::Relaxed);
                if matches!(text.trim(), ":quit" | ":q") {
                    return Ok(Exit::DONE);
                }
                if let Err(error) = obey(&mut session, text.trim(), messages) {
                    complain(&error);
                }
            }
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Eof) => return Ok(Exit::DONE),
            Err(error) => return Err(io::Error::other(error)),
        }
        text.clear();
    }
}

fn obey(session: &mut Session, text: &str, messages: Messages) -> io::Result<()> {
    let (command, rest) = text.split_once(' ').unwrap_or((text, ""));
    match command {
        ":help" | ":h" | ":?" => _ = print(HELP)?,
        ":load" => _ = run_source(session, &files::read_source(Path::new(rest.trim()))?, messages)?,
        ":prelude" => {
            session.load_prelude();
            print(PRELUDE)?;
        }
        ":set" => match Set::try_parse_from(rest.split_whitespace()) {
            Ok(set) => session.settings = set.manner.settings()?,
            Err(error) => error.print()?,
        },
        _ if command.starts_with(':') => {
            return failure(format!("there is no command `{command}`; try `:help`"));
        }
        _ => _ = run_source(session, &Source::new("<input>", text), messages)?,
    }
    write_document(session)
}
