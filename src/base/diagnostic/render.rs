//! Draws a diagnostic for a person, with the codespan-reporting crate. That crate gets only an
//! excerpt of the file, because a whole file may have invalid UTF-8 or very long lines.

use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, LabelStyle};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::{Annotation, Diagnostic, Severity};
use crate::base::source::{Source, Span, to_display};

/// A longer line is clipped to this many bytes around its label.
const LINE_WIDTH: u32 = 140;

pub fn render(diagnostic: &Diagnostic, source: &Source, color: bool) -> String {
    let mut labels = vec![(LabelStyle::Primary, &diagnostic.primary)];
    labels.extend(diagnostic.secondary.iter().map(|label| (LabelStyle::Secondary, label)));
    labels.sort_by_key(|(_, label)| label.span.start);

    let mut excerpt = Excerpt::new(source, diagnostic.span());
    let labels = labels.into_iter().map(|(style, Annotation { span, text })| {
        codespan::Label::new(style, (), excerpt.include(*span)).with_message(text)
    });
    let rule = diagnostic.rule.map(|rule| format!("rule: {rule}"));
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let helps = diagnostic.helps.iter().map(|help| format!("help: {help}"));
    let severity = match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
        Severity::Note => codespan::Severity::Note,
    };
    let report = codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code())
        .with_message(&diagnostic.message)
        .with_labels(labels.collect())
        .with_notes(rule.into_iter().chain(notes).chain(helps).collect());

    let mut buffer = if color { Buffer::ansi() } else { Buffer::no_color() };
    match term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpt, &report) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => format!("{}: {}\n", diagnostic.severity.as_str(), diagnostic.message),
    }
}

/// The lines that a diagnostic shows, under their numbers in the file.
struct Excerpt<'a> {
    source: &'a Source,
    name: String,
    primary_column: u32,
    text: String,
    lines: Vec<ExcerptLine>,
}

struct ExcerptLine {
    number: u32,
    /// The part of the file's line that is shown.
    shown: Span,
    /// Where that part starts in the excerpt, after any ellipsis.
    shown_at: usize,
    range: Range<usize>,
}

impl<'a> Excerpt<'a> {
    fn new(source: &'a Source, primary: Span) -> Self {
        let name = to_display(source.name().as_bytes());
        let primary_column = source.position(primary.start).column;
        Self { source, name, primary_column, text: String::new(), lines: Vec::new() }
    }

    /// Adds the first line of `span`, and gives the span's range in the excerpt.
    /// Spans must come in source order.
    fn include(&mut self, span: Span) -> Range<usize> {
        let number = self.source.line_of(span.start);
        let start = span.start.min(self.source.line_span(number).end);
        match self.lines.last().map(|line| (line.number, line.shown)) {
            Some((last, shown)) if last == number && start <= shown.end => {}
            Some((last, _)) => {
                // codespan draws a gap of one line in full, and a gap of two as dots.
                for between in (last + 1..number).take(2) {
                    self.push_line(between, self.source.line_span(between).start);
                }
                self.push_line(number, start);
            }
            None => self.push_line(number, start),
        }
        let Some(line) = self.lines.last() else { return 0..0 };
        let offset = |at: u32| {
            let before = Span::new(line.shown.start, at.clamp(line.shown.start, line.shown.end));
            line.shown_at + to_display(self.source.bytes(before)).len()
        };
        offset(start)..offset(span.end)
    }

    fn push_line(&mut self, number: u32, focus: u32) {
        let whole = self.source.line_span(number);
        let mut shown = whole;
        if whole.len() > LINE_WIDTH as usize {
            let start = focus.saturating_sub(LINE_WIDTH / 3).max(whole.start);
            let end = (start + LINE_WIDTH * 2 / 3).min(whole.end);
            shown = Span::new(self.boundary(start, whole), self.boundary(end, whole));
        }
        let start = self.text.len();
        self.text += if shown.start > whole.start { "… " } else { "" };
        let shown_at = self.text.len();
        self.text += &to_display(self.source.bytes(shown));
        self.text += if shown.end < whole.end { " …\n" } else { "\n" };
        self.lines.push(ExcerptLine { number, shown, shown_at, range: start..self.text.len() });
    }

    /// Steps back to the start of the character at `offset`.
    fn boundary(&self, offset: u32, line: Span) -> u32 {
        let continues = |at: u32| at < line.end && self.source.text()[at as usize] & 0xC0 == 0x80;
        let earliest = offset.saturating_sub(3).max(line.start);
        (earliest..=offset).rev().find(|&at| !continues(at)).unwrap_or(offset)
    }

    fn line(&self, index: usize) -> Result<&ExcerptLine, Error> {
        self.lines.get(index).ok_or(Error::LineTooLarge { given: index, max: self.lines.len() })
    }
}

impl<'a> Files<'a> for Excerpt<'_> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, Error> {
        Ok(self.lines.partition_point(|line| line.range.start <= offset).saturating_sub(1))
    }

    fn line_number(&'a self, (): (), index: usize) -> Result<usize, Error> {
        Ok(self.line(index)?.number as usize)
    }

    /// Only the heading asks for a column, and it names the primary label's.
    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, Error> {
        Ok(self.primary_column as usize)
    }

    fn line_range(&'a self, (): (), index: usize) -> Result<Range<usize>, Error> {
        Ok(self.line(index)?.range.clone())
    }
}
