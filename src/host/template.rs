//! Fills in a command line that has placeholders, such as `./main {src}`. The line is split into
//! words first, so a file name with a space or a `;` in it stays one word.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::host::files::failure;

/// This placeholder stands for any number of files, so it must be a word of its own.
pub const LINK: &str = "{link}";

/// This placeholder stands for the folder of the assignment file.
pub const ASSIGNMENT: &str = "{assignment}";

/// In a script for `sh -c`, each of these ends a path.
const ENDS_A_PATH: &str = " \t\n;:,&|<>()\"'`";
/// From one of these on, only the shell knows what a path is.
const STARTS_A_PATTERN: [char; 5] = ['*', '?', '[', '{', '$'];

#[derive(Clone)]
pub struct Template {
    words: Vec<String>,
    /// The positions of words that are left as they are.
    spared: Vec<usize>,
}

impl Template {
    pub fn parse(line: &str) -> io::Result<Self> {
        let words = shell_words::split(line)
            .or_else(|_| failure(format!("the command `{line}` has an unclosed quote")))?;
        if words.is_empty() {
            return failure("the command is empty");
        }
        // Quoted, these are words like any other.
        let is_operator = |word: &&str| ["&&", "||", "|", ";", ">", "<", "2>&1"].contains(word);
        match line
            .split_whitespace()
            .find(is_operator)
            .filter(|operator| words.iter().any(|word| word == operator))
        {
            Some(operator) => failure(format!(
                "no shell runs the command, so `{operator}` means nothing; use `sh -c '...'`"
            )),
            None => Ok(Self { words, spared: Vec::new() }),
        }
    }

    /// The word after `--compiler` or `--check` is a command for `oatc test`, with placeholders of its own.
    pub fn sparing_inner_commands(mut self) -> Self {
        let is_inner = |&position: &usize| {
            ["--compiler", "--check"].iter().any(|flag| {
                self.words[position].starts_with(&format!("{flag}="))
                    || self.words[position - 1] == *flag
            })
        };
        self.spared = (1..self.words.len()).filter(is_inner).collect();
        self
    }

    pub fn program(&self) -> &str {
        &self.words[0]
    }

    pub fn starts_with(&self, words: &[&str]) -> bool {
        self.words.get(..words.len()).is_some_and(|first| first == words)
    }

    pub fn mentions(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.contains(placeholder))
    }

    /// The paths that start with `{assignment}`, if that stands for `directory`. They need not exist.
    pub fn paths_in(&self, directory: &Path) -> Vec<PathBuf> {
        let inside = |text: &str| directory.join(text.trim_start_matches('/'));
        let path = |rest: &str| {
            let rest = rest.trim_start_matches(['"', '\'']);
            // A name may have spaces in it, so the longest path that exists is the one that is meant.
            let ends =
                rest.match_indices(|letter| ENDS_A_PATH.contains(letter)).map(|(end, _)| end);
            let readings: Vec<&str> = ends.chain([rest.len()]).map(|end| &rest[..end]).collect();
            let text = readings.iter().rfind(|text| inside(text).exists()).unwrap_or(&readings[0]);
            match text.split_once(STARTS_A_PATTERN) {
                Some((start, _)) if !inside(text).exists() => {
                    inside(start.rsplit_once('/').map_or("", |(folder, _)| folder))
                }
                _ => inside(text),
            }
        };
        self.words.iter().flat_map(|word| word.split(ASSIGNMENT).skip(1)).map(path).collect()
    }

    /// The parts of the command that may be paths, even inside a script for `sh -c`.
    fn paths(&self) -> impl Iterator<Item = &str> {
        self.words.iter().flat_map(|word| {
            word.split(|letter: char| letter.is_whitespace() || "=;&|\"'".contains(letter))
        })
    }

    /// Whether the command names a file that is called `name`, in any folder.
    pub fn names_file(&self, name: &OsStr) -> bool {
        self.paths().any(|path| Path::new(path).file_name() == Some(name))
    }

    /// The parts of the command that may be paths inside `{dir}`.
    pub fn relative_paths(&self) -> impl Iterator<Item = &Path> {
        let paths =
            self.paths().map(|path| path.trim_start_matches("{dir}/").trim_start_matches("./"));
        let is_inside =
            |path: &&str| !path.is_empty() && !path.starts_with(['/', '{']) && !path.contains("..");
        paths.filter(is_inside).map(Path::new)
    }

    /// The command, with each placeholder replaced by its value. If it will run elsewhere than
    /// in `home`, a word that names a file there is made to name it still.
    pub fn command(&self, values: &[(&str, &OsStr)], home: Option<&Path>) -> Command {
        let mut words = self.words.iter().enumerate().flat_map(|(position, word)| {
            if position > 0 && word == LINK {
                let files = values.iter().filter(|(placeholder, _)| *placeholder == LINK);
                return files.map(|(_, file)| file.into()).collect();
            }
            let is_meant = |path: &Path| {
                if word.contains('/') { path.exists() } else { position > 0 && path.is_file() }
            };
            let at_home = home.map(|home| home.join(word)).filter(|path| is_meant(path));
            let values = if self.spared.contains(&position) { &[] } else { values };
            vec![at_home.map_or_else(|| substitute(word, values), OsString::from)]
        });
        let mut command =
            Command::new(words.next().expect("an empty command should have been refused"));
        command.args(words);
        command
    }
}

fn substitute(mut word: &str, values: &[(&str, &OsStr)]) -> OsString {
    let mut result = OsString::new();
    loop {
        let found = values.iter().filter_map(|&(placeholder, value)| {
            Some((word.find(placeholder)?, placeholder, value))
        });
        let Some((at, placeholder, value)) = found.min() else {
            result.push(word);
            return result;
        };
        result.extend([word[..at].as_ref(), value]);
        word = &word[at + placeholder.len()..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_stays_one_word_and_is_not_read_again() {
        let template = Template::parse("cc '{src}' -o={exe}{exe} {other}").unwrap();
        let command =
            template.command(&[("{src}", "a b; {exe}".as_ref()), ("{exe}", "x".as_ref())], None);
        assert_eq!(command.get_args().collect::<Vec<_>>(), ["a b; {exe}", "-o=xx", "{other}"]);
    }

    #[test]
    fn shell_operators_are_refused_unless_a_shell_is_named() {
        assert!(Template::parse("make && ./main {src}").is_err());
        assert!(Template::parse("sh -c 'make && ./main {src}'").is_ok());
    }
}
