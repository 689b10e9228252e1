//! Shows how IR differs from its golden file, and nothing that the comparison ignores. It first gives the
//! IR the golden file's names, so one changed instruction is one changed line.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffOp, DiffTag};

use super::lines::{Line, Word};
use crate::harness::text::{clip, readable_line};

const CONTEXT_LINES: usize = 2;
const TIME: Duration = Duration::from_secs(1);

/// Gives the first line of the `golden` file that differs, and the diff.
pub fn diff(golden: &[Line], actual: &[Line]) -> (usize, String) {
    let actual = renamed(golden, actual);
    let changes = align(golden, &actual, |word| &word.text);
    let first = changes.iter().find(|change| change.tag() != DiffTag::Equal);
    let line = golden.get(first.map_or(0, |change| change.old_range().start)).or(golden.last());

    let mut text = "--- expected\n+++ actual\n".to_owned();
    for hunk in similar::group_diff_ops(changes, CONTEXT_LINES) {
        let mut rows = Vec::new();
        for change in hunk {
            let (tag, old, new) = change.as_tag_tuple();
            let is_equal = tag == DiffTag::Equal;
            rows.extend(golden[old].iter().map(|line| (if is_equal { ' ' } else { '-' }, line)));
            rows.extend(actual[new].iter().filter(|_| !is_equal).map(|line| ('+', line)));
        }
        for run in rows.chunk_by(|(_, above), (_, line)| above.function == line.function) {
            if run.iter().any(|&(mark, _)| mark != ' ') {
                let name = run[0]
                    .1
                    .function
                    .as_ref()
                    .map_or("the top level".into(), |name| readable_line(name));
                _ = writeln!(text, "@@ {name} @@");
                run.iter().for_each(|(mark, line)| _ = writeln!(text, "{mark}{}", shown(line)));
            }
        }
    }
    (line.map_or(1, |line| line.number), clip(&text))
}

fn shown(line: &Line) -> String {
    let bytes: Vec<u8> =
        line.words.iter().flat_map(|word| [&word.before, &word.text]).flatten().copied().collect();
    let text = readable_line(&bytes);
    if line.is_label() { text.replacen('%', "", 1) } else { text }
}

/// Lines up the two, by what `key` keeps of each word.
fn align(old: &[Line], new: &[Line], key: impl Fn(&Word) -> &[u8]) -> Vec<DiffOp> {
    let [old, new] = [old, new].map(|lines| {
        Vec::from_iter(lines.iter().map(|line| Vec::from_iter(line.words.iter().map(&key))))
    });
    similar::capture_diff_slices_deadline(
        Algorithm::Patience,
        &old,
        &new,
        Some(Instant::now() + TIME),
    )
}

/// `actual` with the names of `golden`. The lines are lined up without their names, and then each name
/// goes to the one that it most often stands opposite.
fn renamed(golden: &[Line], actual: &[Line]) -> Vec<Line> {
    let mut votes: HashMap<(usize, usize), (usize, &[u8])> = HashMap::new();
    for change in
        align(golden, actual, |word| if word.name.is_some() { &word.text[..1] } else { &word.text })
    {
        let weight = if change.tag() == DiffTag::Equal { 2 } else { 1 };
        for (old, new) in golden[change.old_range()].iter().zip(&actual[change.new_range()]) {
            let [old, new] =
                [old, new].map(|line| line.words.iter().filter(|word| word.name.is_some()));
            for (old, new) in old.zip(new).filter(|(old, new)| old.text[0] == new.text[0]) {
                if let Some(pair) = new.name.zip(old.name) {
                    votes.entry(pair).or_insert((0, &old.text)).0 += weight;
                }
            }
        }
    }
    let mut votes = Vec::from_iter(votes);
    votes.sort_by_key(|&(pair, (count, _))| (Reverse(count), pair));
    let (mut spellings, mut taken) = (HashMap::new(), HashSet::new());
    for ((new, old), (_, spelling)) in votes {
        if !spellings.contains_key(&new) && taken.insert(old) {
            spellings.insert(new, spelling);
        }
    }

    let in_use: HashSet<&[u8]> =
        golden.iter().flat_map(|line| &line.words).map(|word| &*word.text).collect();
    let mut lines = actual.to_vec();
    for word in lines.iter_mut().flat_map(|line| &mut line.words) {
        match word.name.map(|name| spellings.get(&name)) {
            Some(Some(spelling)) => word.text = spelling.to_vec(),
            // A name that has no twin must not pass for one of the golden file's.
            Some(None) if in_use.contains(&*word.text) => word.text.extend(b".new"),
            _ => {}
        }
    }
    for function in lines.chunk_by_mut(|above, line| above.function == line.function) {
        let name = function[0]
            .globals()
            .next()
            .filter(|_| function[0].function.is_some())
            .map(<[u8]>::to_vec);
        function.iter_mut().for_each(|line| line.function.clone_from(&name));
    }
    lines
}
