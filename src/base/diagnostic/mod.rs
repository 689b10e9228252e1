//! Defines errors and warnings as plain data. The compiler's stages make them, and `render` and
//! `json` show them.

pub mod catalog;
mod code;
mod fix;
mod json;
mod render;
pub mod suggest;

use std::fmt::Display;

use crate::base::source::{Source, Span};

pub use code::{Code, Severity, Stage};
pub use fix::{Blank, Edit, edited, set_apart};

/// How many errors, and how many warnings, one file shows.
pub const MAX_SHOWN: usize = 50;

/// An error or a warning about a source.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) code: Code,
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) primary: Annotation,
    pub(crate) secondary: Vec<Annotation>,
    pub(crate) notes: Vec<String>,
    /// Which of the notes, if any, suggests the other edition of Oat.
    edition_note: Option<usize>,
    pub(crate) helps: Vec<String>,
    /// The typing rule whose premise fails.
    pub(crate) rule: Option<&'static str>,
    /// How many expressions had been concluded when it failed. With `rule` and the span, this
    /// tells which judgment's premise it is.
    pub(crate) expressions_before: usize,
    /// Together these are its fix.
    pub(crate) edits: Vec<Edit>,
    pub(crate) is_guess: bool,
    pub(crate) blank: Option<Blank>,
    /// Whether this is the last note, which says how many more errors there are.
    pub(crate) counts_errors: bool,
}

#[derive(Clone, Debug)]
pub struct Annotation {
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    /// The stable code, such as `E0101`.
    pub fn code(&self) -> &'static str {
        self.code.as_str()
    }

    /// Whether this rejects the program.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The one-line summary.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The text that a person sees, without colour. `source` must be the one that was checked.
    pub fn render(&self, source: &Source) -> String {
        render::render(self, source, false)
    }

    pub(crate) fn render_in_color(&self, source: &Source) -> String {
        render::render(self, source, true)
    }

    /// One line of JSON, as `--message-format=json` writes it.
    pub fn to_json(&self, source: &Source) -> String {
        json::to_json(self, source)
    }

    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(),
            message: message.into(),
            primary: Annotation { span, text: String::new() },
            secondary: Vec::new(),
            notes: Vec::new(),
            edition_note: None,
            helps: Vec::new(),
            rule: None,
            expressions_before: 0,
            edits: Vec::new(),
            is_guess: false,
            blank: None,
            counts_errors: false,
        }
    }

    /// Whether `text` is in what it says, apart from the source that it quotes.
    pub(crate) fn mentions(&self, text: &str) -> bool {
        let labels = [&self.primary].into_iter().chain(&self.secondary).map(|label| &label.text);
        let said =
            labels.chain([&self.message]).chain(&self.notes).chain(&self.helps).map(String::as_str);
        said.chain(self.rule).any(|part| part.contains(text))
    }

    /// Says that `what` is so because of this error.
    pub(crate) fn until_mended(&self, what: &str, source: &Source) -> String {
        format!("{what} until the error on line {} is mended", source.line_of(self.span().start))
    }

    pub(crate) fn span(&self) -> Span {
        self.primary.span
    }

    pub(crate) fn label(mut self, text: impl Into<String>) -> Self {
        self.primary.text = text.into();
        self
    }

    pub(crate) fn also(mut self, span: Span, text: impl Into<String>) -> Self {
        self.secondary.push(Annotation { span, text: text.into() });
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Adds a note that suggests the other edition. It replaces an earlier note of that kind.
    pub(crate) fn edition_note(mut self, text: impl Into<String>) -> Self {
        if let Some(earlier) = self.edition_note {
            self.notes.remove(earlier);
        }
        self.edition_note = Some(self.notes.len());
        self.note(text)
    }

    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(text.into());
        self
    }

    pub(crate) fn maybe_help(mut self, text: Option<String>) -> Self {
        self.helps.extend(text);
        self
    }
}

/// Collects a file's diagnostics. It keeps the earliest of each severity and counts the rest,
/// so that a million errors take no more memory than a hundred.
#[derive(Default)]
pub struct Diagnostics {
    errors: Earliest,
    warnings: Earliest,
}

#[derive(Default)]
struct Earliest {
    kept: Vec<Diagnostic>,
    total: usize,
}

impl Earliest {
    fn push(&mut self, diagnostic: Diagnostic) {
        self.total += 1;
        self.kept.push(diagnostic);
        if self.kept.len() > 20 * MAX_SHOWN {
            self.trim();
        }
    }

    /// Keeps one more than is shown, to say where the rest begin.
    fn trim(&mut self) {
        self.kept.sort_by_key(|diagnostic| diagnostic.span().start);
        self.kept.truncate(MAX_SHOWN + 1);
    }

    /// The diagnostics to show, and a note that counts the others.
    fn finish(mut self, severity: Severity) -> (Vec<Diagnostic>, Option<Diagnostic>) {
        self.trim();
        let first_hidden = if self.kept.len() > MAX_SHOWN { self.kept.pop() } else { None };
        let note = first_hidden.map(|first| {
            let hidden = counted(self.total - MAX_SHOWN, &format!("more {}", severity.as_str()));
            let note =
                Diagnostic::new(Code::MoreNotShown, first.span(), format!("{hidden} not shown"));
            Diagnostic { counts_errors: severity == Severity::Error, ..note.label("from here on") }
        });
        (self.kept, note)
    }
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if diagnostic.is_error() {
            self.errors.push(diagnostic);
        } else {
            self.warnings.push(diagnostic);
        }
    }

    pub fn append(&mut self, other: Diagnostics) {
        for (ours, theirs) in
            [(&mut self.errors, other.errors), (&mut self.warnings, other.warnings)]
        {
            ours.total += theirs.total;
            ours.kept.extend(theirs.kept);
        }
    }

    pub fn error_count(&self) -> usize {
        self.errors.total
    }

    /// The errors that will be shown, in source order.
    pub fn first_errors(&mut self) -> &mut [Diagnostic] {
        self.errors.trim();
        &mut self.errors.kept
    }

    pub fn error_at(&mut self, span: Span) -> Option<&mut Diagnostic> {
        self.errors.kept.iter_mut().find(|error| error.span() == span)
    }

    pub fn drop_errors(&mut self, is_dropped: impl Fn(&Diagnostic) -> bool) {
        let before = self.errors.kept.len();
        self.errors.kept.retain(|error| !is_dropped(error));
        self.errors.total -= before - self.errors.kept.len();
    }

    /// What to show, in source order.
    pub fn finish(self) -> Vec<Diagnostic> {
        let (mut shown, more_errors) = self.errors.finish(Severity::Error);
        let (warnings, more_warnings) = self.warnings.finish(Severity::Warning);
        shown.extend(warnings);
        shown.sort_by_key(|diagnostic| diagnostic.span().start);
        shown.extend(more_warnings.into_iter().chain(more_errors));
        shown
    }
}

/// "1 argument", "2 arguments".
pub fn counted<N: Display + PartialEq + From<u8>>(count: N, noun: &str) -> String {
    format!("{count} {noun}{}", if count == N::from(1) { "" } else { "s" })
}

/// "a", "a or b", "a, b or c".
pub fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [rest @ .., last] => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}
