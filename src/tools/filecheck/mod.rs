//! Matches text against lines in the language of LLVM's FileCheck, such as `CHECK-NEXT: ret i64 0`.
//! `read` makes a `pattern` of each line, and this file decides where each must be found.

mod pattern;
mod read;
mod regex;

use std::ops::Range;

use crate::base::source::{line_starts, shorten, to_display};
use pattern::Variables;
use read::{Check, Directive};

pub struct Checks(Vec<Check>);

pub struct Failure {
    pub directive: String,
    /// It is worded to stand between the directive and "line 7".
    pub problem: &'static str,
    pub line: u32,
    /// A line for each variable that the directive uses.
    pub values: String,
}

impl Checks {
    pub fn parse(text: &str) -> Result<Self, String> {
        read::checks(text).map(Self)
    }

    /// Each label is found first, and the checks before it must match in the text up to its end.
    pub fn apply(&self, text: &[u8]) -> Result<(), Failure> {
        let text = &with_single_spaces(text);
        let mut matcher = Matcher { text, at: 0, end: text.len(), variables: Variables::new() };
        for block in self.0.split_inclusive(|check| check.directive == Directive::Label) {
            matcher.end = text.len();
            if let Some(label) = block.last().filter(|check| check.directive == Directive::Label) {
                matcher.end = matcher.find(label, matcher.at)?.end;
            }
            matcher.block(block)?;
            matcher.at = matcher.end;
        }
        Ok(())
    }
}

/// `text`, with one space for each run of spaces and tabs, and with LF for CRLF.
fn with_single_spaces(text: &[u8]) -> Vec<u8> {
    let mut result = Vec::with_capacity(text.len());
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'\r' if text.get(at + 1) == Some(&b'\n') => {}
            b' ' | b'\t' => result.extend((result.last() != Some(&b' ')).then_some(b' ')),
            _ => result.push(byte),
        }
    }
    result
}

struct Matcher<'a> {
    text: &'a [u8],
    /// The part of the text that is still to be matched.
    at: usize,
    end: usize,
    variables: Variables,
}

impl Matcher<'_> {
    fn block(&mut self, checks: &[Check]) -> Result<(), Failure> {
        let mut forbidden: &[Check] = &[];
        let is_one_group = |a: &Check, b: &Check| {
            a.directive == b.directive && matches!(a.directive, Directive::Not | Directive::Dag)
        };
        for group in checks.chunk_by(is_one_group) {
            let found = match group[0].directive {
                Directive::Not => {
                    forbidden = group;
                    continue;
                }
                Directive::Dag => self.in_any_order(group)?,
                _ => self.in_order(&group[0])?,
            };
            self.forbid(std::mem::take(&mut forbidden), found.start)?;
            self.at = found.end;
        }
        self.forbid(forbidden, self.end)
    }

    fn in_order(&mut self, check: &Check) -> Result<Range<usize>, Failure> {
        let mut found = self.find(check, self.at)?;
        let lines_between = memchr::memchr_iter(b'\n', &self.text[self.at..found.start]).count();
        match check.directive {
            Directive::Plain(count) => {
                for _ in 1..count {
                    let next = self.find(check, found.end);
                    let problem = "matches too few times, and no more after";
                    let end = next.map_err(|failure| Failure { problem, ..failure })?.end;
                    if std::mem::replace(&mut found.end, end) == end {
                        break;
                    }
                }
            }
            Directive::Next if lines_between != 1 => {
                return Err(self.failure(check, "does not match the line after", self.at));
            }
            Directive::Same if lines_between != 0 => {
                return Err(self.failure(check, "does not match the rest of", self.at));
            }
            _ => {}
        }
        Ok(found)
    }

    /// Each check takes its first match that overlaps none of the others. Gives what they all cover.
    fn in_any_order(&mut self, group: &[Check]) -> Result<Range<usize>, Failure> {
        let mut taken: Vec<Range<usize>> = Vec::new();
        for check in group {
            let (mut from, mut next) = (self.at, 0);
            loop {
                let found = self.find(check, from)?;
                next += taken[next..].partition_point(|other| other.end <= found.start);
                match taken.get(next).filter(|other| other.start < found.end) {
                    Some(overlapped) => (from, next) = (overlapped.end, next + 1),
                    None => break taken.insert(next, found),
                }
            }
        }
        Ok(taken[0].start..taken[taken.len() - 1].end)
    }

    fn forbid(&mut self, checks: &[Check], end: usize) -> Result<(), Failure> {
        for check in checks {
            if let Some(found) = check.pattern.find(&self.text[self.at..end], &mut self.variables) {
                return Err(self.failure(check, "matches at", self.at + found.start));
            }
        }
        Ok(())
    }

    fn find(&mut self, check: &Check, from: usize) -> Result<Range<usize>, Failure> {
        match check.pattern.find(&self.text[from..self.end], &mut self.variables) {
            Some(found) => Ok(from + found.start..from + found.end),
            None if self.end < self.text.len() => {
                Err(self.failure(check, "matches nothing up to the next label, from", from))
            }
            None => Err(self.failure(check, "matches nothing from", from)),
        }
    }

    fn failure(&self, check: &Check, problem: &'static str, at: usize) -> Failure {
        let used = check.pattern.variables().filter(|&(_, is_definition)| !is_definition);
        let values = used.filter_map(|(name, _)| {
            Some(format!(
                "[[{name}]] is `{}`\n",
                shorten(&to_display(self.variables.get(name)?), 80)
            ))
        });
        Failure {
            directive: shorten(&check.text, 120),
            problem,
            line: line_starts(self.text).take_while(|&start| start <= at).count() as u32,
            values: values.collect(),
        }
    }
}
