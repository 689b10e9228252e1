//! Reads and matches what follows one directive: text, `{{regex}}`, `[[NAME:regex]]` and `[[NAME]]`.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use super::regex::Regex;
use crate::base::stack::with_room;

pub type Variables = HashMap<String, Vec<u8>>;

pub struct Pattern(Vec<Piece>);

enum Piece {
    Text(Vec<u8>),
    /// With a name, it defines that variable.
    Regex(Regex, Option<String>),
    Use(String),
}

impl Pattern {
    pub fn literal(text: &str) -> Self {
        Self(vec![Piece::Text(text.into())])
    }

    pub fn parse(mut rest: &str) -> Result<Self, String> {
        let regex = |text| {
            Regex::parse(text).map_err(|why| format!("`{text}` is no regular expression: {why}"))
        };
        let mut pieces = Vec::new();
        while !rest.is_empty() {
            if let Some(inside) = rest.strip_prefix("{{") {
                let (text, after) = inside.split_once("}}").ok_or("a `{{` has no `}}`")?;
                pieces.push(Piece::Regex(regex(text)?, None));
                rest = after;
            } else if let Some(inside) =
                rest.strip_prefix("[[").filter(|text| !text.starts_with('['))
            {
                let end = end_of_variable(inside).ok_or("a `[[` has no `]]`")?;
                pieces.push(match inside[..end].split_once(':') {
                    Some((name, text)) => Piece::Regex(regex(text)?, Some(variable(name)?)),
                    None => Piece::Use(variable(&inside[..end])?),
                });
                rest = &inside[end + 2..];
            } else {
                let is_special = |&at: &usize| {
                    matches!(rest.as_bytes()[at..], [b'{', b'{', ..] | [b'[', b'[', ..])
                };
                let (text, after) =
                    rest.split_at((1..rest.len()).find(is_special).unwrap_or(rest.len()));
                pieces.push(Piece::Text(text.into()));
                rest = after;
            }
        }
        Ok(Self(pieces))
    }

    /// Each variable that it names, in order, and whether it defines it there.
    pub fn variables(&self) -> impl Iterator<Item = (&str, bool)> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Regex(_, Some(name)) => Some((&**name, true)),
            Piece::Use(name) => Some((&**name, false)),
            _ => None,
        })
    }

    /// Finds the first match in `text`, and of those that start there the longest. That gives its
    /// variables their values.
    pub fn find(&self, text: &[u8], variables: &mut Variables) -> Option<Range<usize>> {
        // In FileCheck, a pattern that comes to nothing at all matches nothing.
        let is_empty = |piece: &Piece| matches!(piece, Piece::Use(name) if variables.get(name).is_some_and(Vec::is_empty));
        if self.0.iter().all(is_empty) {
            return None;
        }
        let mut search = Search {
            pieces: &self.0,
            text,
            variables,
            tried: HashSet::new(),
            ends: Vec::new(),
            best: None,
        };
        let start = (0..=text.len()).find(|&start| {
            search.ends = vec![start];
            search.go_on();
            search.best.is_some()
        })?;
        let ends = search.best?;
        for (piece, bounds) in self.0.iter().zip(ends.windows(2)) {
            if let Piece::Regex(_, Some(name)) = piece {
                variables.insert(name.clone(), text[bounds[0]..bounds[1]].to_vec());
            }
        }
        Some(start..*ends.last()?)
    }
}

/// Where the `]]` is. A regular expression before it may have brackets of its own.
fn end_of_variable(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        match text.as_bytes().get(at..)? {
            [] => return None,
            [b']', b']', ..] if depth == 0 => return Some(at),
            [b'\\', ..] => at += 1,
            [b'[', ..] => depth += 1,
            [b']', ..] => depth = depth.checked_sub(1)?,
            _ => {}
        }
        at += 1;
    }
}

fn variable(name: &str) -> Result<String, String> {
    let plain = name.strip_prefix('$').unwrap_or(name);
    let is_letter = |letter: char| letter.is_ascii_alphabetic() || letter == '_';
    if plain.starts_with(is_letter)
        && plain.chars().all(|one| is_letter(one) || one.is_ascii_digit())
    {
        Ok(name.to_owned())
    } else if name.starts_with(['#', '@']) {
        Err("oatc has no numeric variables, `[[#N]]`, and no `[[@LINE]]`".to_owned())
    } else {
        Err(format!(
            "`{name}` cannot be the name of a variable; for two brackets, write `{{{{\\[\\[}}}}`"
        ))
    }
}

/// Tries the longest match of each piece first, as POSIX prefers that.
struct Search<'a> {
    pieces: &'a [Piece],
    text: &'a [u8],
    variables: &'a Variables,
    /// A piece, where it starts, and the values that it or a later piece takes from this same line.
    tried: HashSet<(usize, usize, Vec<&'a [u8]>)>,
    /// Where the match starts, and where each piece so far ends.
    ends: Vec<usize>,
    best: Option<Vec<usize>>,
}

impl<'a> Search<'a> {
    fn go_on(&mut self) {
        let (index, at) = (self.ends.len() - 1, self.ends[self.ends.len() - 1]);
        let after =
            |wanted: &[u8]| self.text[at..].starts_with(wanted).then_some(at + wanted.len());
        let ends: BTreeSet<usize> = match self.pieces.get(index) {
            None => {
                if self.best.as_ref().is_none_or(|best| best.last() < Some(&at)) {
                    self.best = Some(self.ends.clone());
                }
                return;
            }
            Some(Piece::Text(wanted)) => after(wanted).into_iter().collect(),
            Some(Piece::Use(name)) => {
                let value = self.on_this_line(name).or(self.variables.get(name).map(Vec::as_slice));
                value.and_then(after).into_iter().collect()
            }
            Some(Piece::Regex(regex, _)) => {
                let uses = self.pieces[index..].iter().filter_map(|piece| match piece {
                    Piece::Use(name) => self.on_this_line(name),
                    _ => None,
                });
                if index > 0 && !self.tried.insert((index, at, uses.collect())) {
                    return;
                }
                regex.ends(self.text, BTreeSet::from([at]))
            }
        };
        for end in ends.into_iter().rev() {
            self.ends.push(end);
            with_room(|| self.go_on());
            self.ends.pop();
        }
    }

    /// The value of a variable, if one of the pieces so far has defined it.
    fn on_this_line(&self, name: &str) -> Option<&'a [u8]> {
        let defines = |piece: &Piece| matches!(piece, Piece::Regex(_, Some(one)) if one == name);
        let index = self.pieces[..self.ends.len() - 1].iter().rposition(defines)?;
        Some(&self.text[self.ends[index]..self.ends[index + 1]])
    }
}
