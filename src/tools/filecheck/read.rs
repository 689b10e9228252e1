//! Reads the lines of an `ir-check` or an `asm-check`. FileCheck passes over a line that it does not
//! know. Here that is an error, so that a misspelt check cannot pass.

use std::collections::HashSet;

use super::pattern::Pattern;
use crate::base::source::shorten;

pub struct Check {
    pub directive: Directive,
    pub pattern: Pattern,
    /// The line, for a message.
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Directive {
    /// It must match so many times.
    Plain(u32),
    Next,
    Same,
    Not,
    Dag,
    Label,
}

const KNOWN: &str =
    "the directives are CHECK, and CHECK-NEXT, -SAME, -NOT, -DAG, -LABEL and -COUNT-n";

pub fn checks(text: &str) -> Result<Vec<Check>, String> {
    let mut checks: Vec<Check> = Vec::new();
    let mut defined = HashSet::new();
    for line in text.lines().map(str::trim_ascii) {
        let bare = line.trim_start_matches([';', '#', '/', ' ']);
        let is_comment =
            bare.len() < line.len() && !seems_a_check(bare) || bare.starts_with("COM:");
        if bare.is_empty() || is_comment {
            continue;
        }
        let refuse = |why: &str| format!("`{}`: {why}", shorten(bare, 80));
        let check = check(bare).map_err(|why| refuse(&why))?;
        let is_ordered =
            |earlier: &Check| !matches!(earlier.directive, Directive::Not | Directive::Dag);
        if matches!(check.directive, Directive::Next | Directive::Same)
            && !checks.iter().any(is_ordered)
        {
            return Err(refuse("there is no CHECK before it"));
        }
        for (name, is_definition) in check.pattern.variables() {
            if check.directive == Directive::Label {
                return Err(refuse("a label cannot have a variable"));
            } else if is_definition && check.directive != Directive::Not {
                defined.insert(name.to_owned());
            } else if !defined.contains(name)
                && !check.pattern.variables().any(|one| one == (name, true))
            {
                return Err(refuse(&format!("no earlier line defines `{name}`")));
            }
        }
        checks.push(check);
    }
    if checks.is_empty() {
        Err("there is no line that starts with CHECK".to_owned())
    } else {
        Ok(checks)
    }
}

/// Even a misspelt directive does.
fn seems_a_check(line: &str) -> bool {
    let first_word = line.split_once(':').and_then(|(head, _)| head.split('-').next());
    line.contains("CHECK")
        || first_word.is_some_and(|word| strsim::osa_distance(&word.to_uppercase(), "CHECK") <= 1)
}

fn check(line: &str) -> Result<Check, String> {
    let (head, pattern) = line.split_once(':').ok_or("it has no `:` after a directive")?;
    let name = head.strip_suffix("{LITERAL}").unwrap_or(head);
    let directive = match name.strip_prefix("CHECK").ok_or(KNOWN)? {
        "" => Directive::Plain(1),
        "-NEXT" => Directive::Next,
        "-SAME" => Directive::Same,
        "-NOT" => Directive::Not,
        "-DAG" => Directive::Dag,
        "-LABEL" => Directive::Label,
        other => {
            let count = other.strip_prefix("-COUNT-").ok_or(KNOWN)?.parse().ok();
            Directive::Plain(count.filter(|&count| count > 0).ok_or("the count must be 1 or more")?)
        }
    };
    // A line that was copied from a web page may have a no-break space, which no IR would match.
    let words: Vec<&str> =
        pattern.split([' ', '\t', '\u{a0}']).filter(|word| !word.is_empty()).collect();
    let pattern = match words.join(" ") {
        text if text.is_empty() => return Err("it has nothing to match".to_owned()),
        text if name != head => Pattern::literal(&text),
        text => Pattern::parse(&text)?,
    };
    Ok(Check { directive, pattern, text: line.to_owned() })
}
