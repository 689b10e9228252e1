//! Tries the edits of the syntax errors before they are offered. An editor applies them unseen, so
//! one that leaves a syntax error is withdrawn, unless that is another mistake with a cure of its own.

use super::diagnose::braces;
use crate::base::diagnostic::{Code, Diagnostic, Diagnostics, Edit, edited};
use crate::base::source::{Source, Span};
use crate::compiler::options::Edition;
use crate::compiler::syntax::lexer::lex;

/// Each round parses the file again.
const MAX_ROUNDS: usize = 4;

/// `errors_of` gives the syntax errors of a text. The pieces `left_out` are far from any error.
pub fn withdraw_failing(
    source: &Source,
    left_out: &[Span],
    found: &mut Diagnostics,
    errors_of: impl Fn(&Source) -> Diagnostics,
) {
    let total = found.error_count();
    let errors = found.first_errors();
    // Past this point there are errors that were only counted, so nothing is known there.
    let horizon = errors.last().filter(|_| total > errors.len()).map(|last| last.span().start);
    withdraw_overlapping(errors);
    for _ in 0..MAX_ROUNDS {
        if errors.iter().all(|error| error.edits.is_empty()) {
            return;
        }
        let edited = Edited::new(source, errors, left_out);
        let mut left = errors_of(&edited.source);
        let tokens: Vec<_> = lex(edited.source.text(), Edition::V2).collect();
        let lacks_a_brace = braces::balance(&tokens) != 0;
        let culprits = left.first_errors().iter().flat_map(|error| {
            let offset = edited.original_offset(error.span().start);
            let is_known = horizon.is_none_or(|horizon| offset < horizon);
            if is_known {
                to_blame(source, errors, error, offset, lacks_a_brace)
            } else {
                Vec::new()
            }
        });
        let culprits: Vec<usize> = culprits.collect();
        if culprits.is_empty() {
            return;
        }
        culprits.into_iter().for_each(|index| errors[index].edits.clear());
    }
    errors.iter_mut().for_each(|error| error.edits.clear());
}

fn withdraw_overlapping(errors: &mut [Diagnostic]) {
    let mut taken = 0;
    for error in errors {
        if error.edits.first().is_some_and(|edit| edit.span.start < taken) {
            error.edits.clear();
        }
        taken = error.edits.last().map_or(taken, |edit| edit.span.end);
    }
}

/// Which of the `errors` have edits that fail, given that the error `left` remains at `offset`.
fn to_blame(
    source: &Source,
    errors: &[Diagnostic],
    left: &Diagnostic,
    offset: u32,
    lacks_a_brace: bool,
) -> Vec<usize> {
    let start = |index: usize| errors[index].span().start;
    let with_edits = (0..errors.len()).filter(|&index| !errors[index].edits.is_empty());
    let was_there = errors.iter().any(|error| {
        error.edits.is_empty() && error.code == left.code && error.span().start == offset
    });
    // An edit may leave its own error, or put in a wrong separator.
    let is_uncured = errors.iter().any(|error| {
        let is_same = error.code == left.code && error.span().start == offset;
        let is_its_own = |edit: &Edit| left.code == Code::BadSeparator && edit.span.start == offset;
        error.edits.iter().any(|edit| is_same || is_its_own(edit))
    });
    if !is_uncured && is_a_habit_with_a_cure(left) {
        Vec::new()
    } else if was_there {
        // Another mistake is no fault of an edit's. But one on its line may be the same mistake, and
        // a bracket with no partner makes every reading unsure.
        let is_on_line = |index: usize| source.line_of(start(index)) == source.line_of(offset);
        let is_unsure = lacks_a_brace || left.code == Code::Unclosed;
        // In `a && b % 2`, the two operators are two mistakes.
        let is_apart = |index: usize| [errors[index].code, left.code] == [Code::ForeignOperator; 2];
        with_edits.filter(|&index| is_unsure || (is_on_line(index) && !is_apart(index))).collect()
    } else {
        with_edits.min_by_key(|&index| start(index).abs_diff(offset)).into_iter().collect()
    }
}

/// A line that is written as in C has many mistakes, and mending the first shows the next.
fn is_a_habit_with_a_cure(error: &Diagnostic) -> bool {
    let is_habit = matches!(
        error.code,
        Code::ForeignOperator
            | Code::ForeignSyntax
            | Code::MissingBraces
            | Code::MalformedType
            | Code::BadSeparator
    );
    error.blank.is_some() || (is_habit && !error.edits.is_empty())
}

/// A source after some edits.
struct Edited {
    source: Source,
    edits: Vec<Edit>,
}

impl Edited {
    fn new(original: &Source, errors: &[Diagnostic], left_out: &[Span]) -> Self {
        let mut edits: Vec<Edit> = errors.iter().flat_map(|error| error.edits.clone()).collect();
        let is_untouched = |piece: &&Span| !edits.iter().any(|edit| edit.span.touches(**piece));
        let cuts = left_out.iter().filter(is_untouched);
        let cuts: Vec<Edit> = cuts.map(|&span| Edit { span, replacement: String::new() }).collect();
        edits.extend(cuts);
        edits.sort_by_key(|edit| edit.span.start);
        Self { source: Source::new("", edited(original, &edits)), edits }
    }

    fn original_offset(&self, mut offset: u32) -> u32 {
        for Edit { span, replacement } in &self.edits {
            match offset.checked_sub(span.start + replacement.len() as u32) {
                Some(beyond) => offset = span.end + beyond,
                None => return offset.min(span.start),
            }
        }
        offset
    }
}
