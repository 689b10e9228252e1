//! Implements `:set` and `:unset`. Both write the settings in force as flags, change that list, and
//! parse it again, so that the prompt and the command line always agree.

use std::io;

use clap::{CommandFactory, Parser};

use super::{NOTATION, Repl};
use crate::cli::lambda::manner::Manner;
use crate::cli::print;
use crate::host::files::failure;

#[derive(Parser)]
#[command(name = ":set", no_binary_name = true, args_override_self = true)]
struct Set {
    #[command(flatten)]
    manner: Manner,
}

pub fn flag_names() -> Vec<String> {
    Set::command()
        .get_arguments()
        .filter_map(|flag| Some(format!("--{}", flag.get_long()?)))
        .collect()
}

/// Each flag, and each flag with each of its values.
pub fn spellings() -> Vec<String> {
    let mut all = flag_names();
    for flag in Set::command().get_arguments().filter(|flag| flag.get_action().takes_values()) {
        let name = flag.get_long().unwrap_or_default();
        all.extend(
            flag.get_possible_values().iter().map(|value| format!("--{name}={}", value.get_name())),
        );
    }
    all
}

fn name_of(flag: &str) -> &str {
    flag.split_once('=').map_or(flag, |(name, _)| name).trim_start_matches('-')
}

impl Repl {
    pub fn set(&mut self, text: &str) -> io::Result<()> {
        if let Some(command) =
            text.split_whitespace().map(name_of).find(|name| matches!(*name, "equal" | "prelude"))
        {
            return failure(format!("at the prompt, that is the command `:{command}`"));
        }
        let mut flags = self.manner.flags();
        flags.extend(text.split_whitespace().map(str::to_owned));
        self.adopt(flags)
    }

    pub fn unset(&mut self, text: &str) -> io::Result<()> {
        let dropped: Vec<&str> = text.split_whitespace().map(name_of).collect();
        if let Some(name) = dropped.iter().find(|name| !flag_names().contains(&format!("--{name}")))
        {
            return failure(format!("there is no flag `--{name}`"));
        }
        let mut flags = self.manner.flags();
        flags.retain(|flag| !dropped.is_empty() && !dropped.contains(&name_of(flag)));
        self.adopt(flags)
    }

    /// If the flags are wrong, the settings stay as they were.
    fn adopt(&mut self, flags: Vec<String>) -> io::Result<()> {
        let manner = match Set::try_parse_from(flags) {
            Ok(set) => set.manner,
            Err(error) => return error.print(),
        };
        let settings = manner.settings(NOTATION)?;
        print(manner.with_defaults(&settings).flags().join(" ") + "\n")?;
        (self.manner, self.runner.session.settings) = (manner, settings);
        Ok(())
    }
}
