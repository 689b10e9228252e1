//! Defines the fix that a diagnostic may have. A fix is a few edits, which are made together. It is
//! either certain, and then tools may apply it unseen, or a guess, which a person must choose.

use super::Diagnostic;
use crate::base::source::{Source, Span, shorten};

#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

/// A mistake whose cure depends on a type. The checker finishes its advice, from how the value is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blank {
    /// `null`, with no type before it.
    Null,
    /// `'a'`, which may stand for this code, or for a string.
    Character(u8),
    /// The type of the variable of an `if?`.
    Type,
    /// `new S[n]`, which lacks either a `?` or the values of its elements.
    Elements,
}

impl Diagnostic {
    /// Adds to the fix. Edits must come in source order.
    pub(crate) fn edit(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.edits.push(Edit { span, replacement: replacement.into() });
        self
    }

    pub(crate) fn with_edits(self, edits: Vec<Edit>) -> Self {
        Self { edits, ..self }
    }

    /// Says whether the fix is only a guess.
    pub(crate) fn guessed(self, is_guess: bool) -> Self {
        Self { is_guess, ..self }
    }

    pub(crate) fn blank(self, blank: Blank) -> Self {
        Self { blank: Some(blank), ..self }
    }

    /// The fix, if it is certain to be what the author meant.
    pub(crate) fn certain_edits(&self) -> &[Edit] {
        if self.is_guess { &[] } else { &self.edits }
    }

    /// What an editor calls the fix.
    pub(crate) fn fix_title(&self, source: &Source) -> String {
        const QUOTED: usize = 40;
        let [Edit { span, replacement }] = &self.edits[..] else {
            return format!("Fix: {}", self.helps.first().unwrap_or(&self.message));
        };
        let old = source.excerpt(*span, QUOTED);
        let new = shorten(&replacement.split_whitespace().collect::<Vec<_>>().join(" "), QUOTED);
        match (old.trim(), new.as_str()) {
            ("", "") => format!("Fix: {}", self.message),
            ("", new) => format!("Insert `{new}`"),
            (old, "") => format!("Remove `{old}`"),
            (old, new) => format!("Replace `{old}` with `{new}`"),
        }
    }
}

/// The text of `source` after the `edits`, which are in order and do not overlap.
pub fn edited(source: &Source, edits: &[Edit]) -> Vec<u8> {
    let mut text = Vec::new();
    let mut copied = 0;
    for edit in edits {
        text.extend(&source.text()[copied..edit.span.start as usize]);
        text.extend(edit.replacement.bytes());
        copied = edit.span.end as usize;
    }
    text.extend(&source.text()[copied..]);
    text
}

/// `words`, to go in the place of `span`. After a keyword, as in `return'a'`, they need a space.
pub fn set_apart(source: &Source, span: Span, words: &str) -> String {
    let before = source.text()[..span.start as usize].last();
    let space = if before.is_some_and(u8::is_ascii_alphanumeric) { " " } else { "" };
    format!("{space}{words}")
}
