//! Reads from a handout's Makefile what it builds, and what students hand in. It knows as much of `make` as
//! the courses use, and runs nothing.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use indexmap::IndexMap;
use regex_lite::{Captures, Regex};

use crate::base::source::{decode, to_text};
use crate::harness::subject::course::DRIVERS;
use crate::host::pattern::pattern;

/// A variable can refer to itself, so they are expanded only so many times.
const MAX_EXPANSIONS: usize = 8;
const MAX_EXPANDED_BYTES: usize = 1 << 16;

#[derive(Default)]
pub struct Makefile {
    folder: PathBuf,
    variables: HashMap<String, String>,
    rules: IndexMap<String, Rule>,
}

#[derive(Default)]
struct Rule {
    needs: Vec<String>,
    recipe: Vec<String>,
}

impl Makefile {
    pub fn read(folder: &Path) -> Option<Self> {
        let names = ["GNUmakefile", "makefile", "Makefile"];
        let text = names.iter().find_map(|name| read_text(&folder.join(name)))?;
        let mut makefile = Self { folder: folder.to_owned(), ..Self::default() };
        let mut targets = Vec::new();
        for line in text.replace("\r\n", "\n").replace("\\\n", " ").lines() {
            match line.strip_prefix('\t').filter(|_| !targets.is_empty()) {
                Some(command) => targets.iter().for_each(|target: &String| {
                    makefile.rules[target].recipe.push(command.to_owned());
                }),
                None => makefile.add(line.split('#').next().unwrap_or_default(), &mut targets),
            }
        }
        Some(makefile)
    }

    /// Adds a variable, or a rule. The recipe that follows a rule is for its `targets`.
    fn add(&mut self, line: &str, targets: &mut Vec<String>) {
        static ASSIGNMENT: LazyLock<Regex> =
            LazyLock::new(|| pattern(r"^\s*(?:export\s+)?([\w.-]+)\s*([:?+]*)=(.*)"));
        if let Some(found) = ASSIGNMENT.captures(line) {
            let value = self.variables.entry(found[1].to_owned()).or_default();
            match &found[2] {
                "+" => *value += &format!(" {}", found[3].trim()),
                "?" if !value.is_empty() => {}
                _ => *value = found[3].trim().to_owned(),
            }
            targets.clear();
        } else if let Some((left, right)) = line.split_once(':') {
            *targets = self.words(left);
            for target in targets {
                let needs = self.words(right);
                self.rules.entry(target.clone()).or_default().needs.extend(needs);
            }
        }
    }

    /// The words of `text`, with its variables expanded. One that cannot be keeps its `$`.
    fn words(&self, text: &str) -> Vec<String> {
        static REFERENCE: LazyLock<Regex> = LazyLock::new(|| pattern(r"\$[({]([^$(){}]*)[)}]"));
        let value = |found: &Captures| match Vec::from_iter(found[1].split_whitespace())[..] {
            ["wildcard", ref patterns @ ..] => Some(patterns.join(" ")),
            ["shell", "cat", file] => read_text(&self.folder.join(file)),
            [name] => Some(self.variables.get(name).cloned().unwrap_or_default()),
            _ => None,
        };
        let mut text = text.to_owned();
        for _ in 0..MAX_EXPANSIONS {
            if text.len() < MAX_EXPANDED_BYTES {
                let expand = |found: &Captures| value(found).unwrap_or_else(|| "$".to_owned());
                text = REFERENCE.replace_all(&text, expand).into_owned();
            }
        }
        text.split_whitespace().map(str::to_owned).collect()
    }

    pub fn has_target(&self, path: &Path) -> bool {
        path.to_str().is_some_and(|name| self.rules.contains_key(name))
    }

    /// The name that the Makefile gives the homework, such as `hw05`.
    pub fn homework(&self) -> Option<String> {
        self.words("$(HWNAME)").pop().filter(|name| !name.contains('$'))
    }

    /// The program that `make test` runs, or else a target that has the name of a driver.
    pub fn driver(&self) -> Option<String> {
        let tested = self.recipes().find_map(|words| {
            let program = words.windows(2).find(|pair| pair[1] == "--test")?[0].clone();
            Some(program.trim_start_matches(['@', '-']).strip_prefix("./")?.to_owned())
        });
        tested.or_else(|| {
            DRIVERS.iter().find(|name| self.rules.contains_key(**name)).map(|&name| name.into())
        })
    }

    /// The command that builds `driver`.
    pub fn command_for(&self, driver: &str) -> String {
        let first = self.rules.iter().find(|(target, _)| !target.starts_with('.'));
        let is_default = first.is_some_and(|(target, rule)| {
            target == driver || rule.needs.iter().any(|need| need == driver)
        });
        match is_default || !self.rules.contains_key(driver) {
            true => "make".to_owned(),
            false => shell_words::join(["make", driver]),
        }
    }

    /// The files that `make zip` packs, if they can all be worked out.
    pub fn submitted(&self) -> Option<Vec<String>> {
        let packed = self.recipes().find_map(|words| {
            let is_zip = words.first()?.trim_start_matches('@') == "zip";
            let names = words.into_iter().filter(|word| !word.starts_with('-')).skip(2);
            is_zip.then(|| names.collect::<Vec<_>>())
        });
        let is_plain =
            |name: &String| !name.contains(['$', '\'', '"', ';', '&', '|']) && !name.contains("..");
        let is_known = |names: &Vec<String>| !names.is_empty() && names.iter().all(is_plain);
        let names = packed.into_iter().chain([self.words("$(SUBMIT)")]).find(is_known)?;
        let with_contents = |name: String| match self.folder.join(&name).is_dir() {
            true => format!("{}/**", name.trim_end_matches('/')),
            false => name,
        };
        Some(names.into_iter().map(with_contents).collect())
    }

    fn recipes(&self) -> impl Iterator<Item = Vec<String>> {
        self.rules.values().flat_map(|rule| &rule.recipe).map(|line| self.words(line))
    }
}

fn read_text(path: &Path) -> Option<String> {
    path.is_file().then(|| fs::read(path).ok())?.map(|bytes| to_text(&decode(bytes)))
}
