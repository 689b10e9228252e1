//! Makes all the certain fixes of a file, for `oatc check --fix` and for an editor's "fix all". One
//! mistake can hide another, so the file is checked and fixed again until no certain fix is left.

use super::test_file::Comment;
use crate::base::diagnostic::{Diagnostic, Edit, edited};
use crate::base::source::{Source, Span, to_text};
use crate::compiler::analysis::{Goal, analyse};
use crate::compiler::options::Dialect;

/// A round makes at most 50 fixes, since no more errors are shown.
const MAX_ROUNDS: usize = 200;

#[derive(Default)]
pub struct Fixes {
    /// The diagnostics whose fixes were made. Their places are in the text of their own round.
    pub mended: Vec<Diagnostic>,
    /// All the rounds as one. They are in order, and apply to the first text.
    pub edits: Vec<Edit>,
}

/// Whether it is a test whose mistake is there on purpose.
pub fn is_meant_to_fail(source: &Source) -> bool {
    Comment::find(source).ok().flatten().is_some_and(|test| test.expects_rejection(source))
}

pub fn in_oat(source: &Source, dialect: Dialect) -> Fixes {
    all(source, |text| analyse(Goal::Translate, text, dialect).diagnostics)
}

/// `check` gives the diagnostics of a text.
pub fn all(original: &Source, check: impl Fn(&Source) -> Vec<Diagnostic>) -> Fixes {
    if is_meant_to_fail(original) {
        return Fixes::default();
    }
    let mut fixes = Fixes::default();
    for _ in 0..MAX_ROUNDS {
        let source = original.with_text(edited(original, &fixes.edits));
        let round = compatible(check(&source));
        if round.mended.is_empty() {
            break;
        }
        fixes.edits = joined(&source, &fixes.edits, &round.edits);
        fixes.mended.extend(round.mended);
    }
    fixes
}

/// Those certain fixes that keep clear of one another.
fn compatible(diagnostics: Vec<Diagnostic>) -> Fixes {
    let mut fixes = Fixes::default();
    for diagnostic in diagnostics {
        let fix = diagnostic.certain_edits();
        let is_clear = |new: &Edit| !fixes.edits.iter().any(|taken| taken.span.touches(new.span));
        if !fix.is_empty() && fix.iter().all(is_clear) {
            fixes.edits.extend_from_slice(fix);
            fixes.mended.push(diagnostic);
        }
    }
    fixes.edits.sort_by_key(|edit| edit.span);
    fixes
}

/// One list of edits that does what `earlier` does, which gives `between`, and then what `later` does.
fn joined(between: &Source, earlier: &[Edit], later: &[Edit]) -> Vec<Edit> {
    /// A part of `between` that either list changes, and how much longer `earlier` made it.
    struct Part {
        span: Span,
        growth: i64,
    }
    let mut shift = 0;
    let made = earlier.iter().map(|Edit { span, replacement }| {
        let (start, growth) = (
            (i64::from(span.start) + shift) as usize,
            replacement.len() as i64 - span.len() as i64,
        );
        shift += growth;
        Part { span: Span::of(start..start + replacement.len()), growth }
    });
    let mut parts: Vec<Part> =
        made.chain(later.iter().map(|edit| Part { span: edit.span, growth: 0 })).collect();
    parts.sort_by_key(|part| part.span);
    parts.dedup_by(|next, part| {
        let touches = part.span.touches(next.span);
        if touches {
            (part.span.end, part.growth) =
                (part.span.end.max(next.span.end), part.growth + next.growth);
        }
        touches
    });

    let (mut shift, mut later) = (0, later.iter().peekable());
    let edit = |Part { span, growth }: Part| {
        let (mut text, mut copied) = (Vec::new(), span.start);
        while let Some(edit) = later.next_if(|edit| edit.span.start <= span.end) {
            text.extend(between.bytes(Span::new(copied, edit.span.start)));
            text.extend(edit.replacement.bytes());
            copied = edit.span.end;
        }
        text.extend(between.bytes(Span::new(copied, span.end)));
        let old = Span::new(
            (i64::from(span.start) - shift) as u32,
            (i64::from(span.end) - shift - growth) as u32,
        );
        shift += growth;
        Edit { span: old, replacement: to_text(&text) }
    };
    parts.into_iter().map(edit).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Each step skips some bytes, removes some, and inserts some.
    fn edits(length: usize, steps: &[(usize, usize, String)]) -> Vec<Edit> {
        let mut end = 0;
        let all = steps.iter().map(|(skipped, removed, replacement)| {
            let start = end + skipped;
            end = start + removed;
            Edit { span: Span::of(start..end), replacement: replacement.clone() }
        });
        all.filter(|edit| edit.span.end as usize <= length).collect()
    }

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn joined_edits_do_what_both_lists_do(
            first in proptest::collection::vec((0..4_usize, 0..4_usize, "[A-M]{0,4}"), 0..6),
            second in proptest::collection::vec((0..4_usize, 0..4_usize, "[N-Z]{0,4}"), 0..6),
        ) {
            let source = Source::new("", "abcdefghijklmnopqrstuvwxyz");
            let first = edits(26, &first);
            let between = source.with_text(edited(&source, &first));
            let second = edits(between.text().len(), &second);
            let both = joined(&between, &first, &second);
            prop_assert_eq!(edited(&source, &both), edited(&between, &second));
        }
    }
}
