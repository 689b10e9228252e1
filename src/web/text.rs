//! Converts places in a text. The compiler counts bytes of UTF-8, and JavaScript units of UTF-16.

use serde_json::{Value, json};

use crate::base::diagnostic::Edit;
use crate::base::html::Html;
use crate::base::source::{Source, Span};
use crate::tools::explain::html::live::Live;

pub struct Text {
    pub source: Source,
    pub places: Places,
}

/// The place after each character whose two lengths differ, in bytes and in units.
pub struct Places {
    ends: Vec<(u32, u32)>,
    bytes: u32,
}

impl Text {
    pub fn new(name: &str, text: &str) -> Self {
        let source = Source::new(name, text);
        // A source drops its byte-order mark.
        let (mut bytes, mut units) = (0, u32::from(text.starts_with('\u{feff}')));
        let mut ends = vec![(bytes, units)];
        for c in text.strip_prefix('\u{feff}').unwrap_or(text).chars() {
            (bytes, units) = (bytes + c.len_utf8() as u32, units + c.len_utf16() as u32);
            if !c.is_ascii() {
                ends.push((bytes, units));
            }
        }
        Self { source, places: Places { ends, bytes } }
    }
}

impl Places {
    pub fn offset(&self, place: u32) -> u32 {
        let passed = self.ends.partition_point(|&(_, units)| units <= place);
        let (bytes, units) = self.ends[passed.saturating_sub(1)];
        self.bytes.min(bytes.saturating_add(place.saturating_sub(units)))
    }

    pub fn place(&self, offset: u32) -> u32 {
        let (bytes, units) =
            self.ends[self.ends.partition_point(|&(bytes, _)| bytes <= offset) - 1];
        units + (offset - bytes)
    }

    /// `object`, with the `from` and the `to` of `span`.
    pub fn ranged(&self, span: Span, mut object: Value) -> Value {
        object["from"] = self.place(span.start).into();
        object["to"] = self.place(span.end).into();
        object
    }

    pub fn edits(&self, edits: &[Edit]) -> Value {
        edits
            .iter()
            .map(|edit| self.ranged(edit.span, json!({ "insert": edit.replacement })))
            .collect()
    }

    /// The answer for the panes that are `live` while the cursor stays within `reach`.
    pub fn panes(&self, reach: Span, live: Live) -> Value {
        let pieces = live
            .pieces
            .iter()
            .map(|&(number, span)| self.ranged(span, json!({ "number": number })));
        let panes = json!({
            "title": live.title,
            "html": live.panes.map(Html::into_string),
            "pieces": pieces.collect::<Value>(),
        });
        self.ranged(reach, panes)
    }

    /// The position of the one of `spans` that the cursor is in or after, or else of the first.
    /// With it comes the stretch of text in which the cursor would choose the same.
    pub fn at_cursor(&self, spans: &[Span], cursor: u32) -> Option<(usize, Span)> {
        let index =
            spans.partition_point(|span| span.start <= self.offset(cursor)).saturating_sub(1);
        let start = spans.get(index).map(|span| if index == 0 { 0 } else { span.start })?;
        let end = spans.get(index + 1).map_or(self.bytes, |next| next.start.saturating_sub(1));
        Some((index, Span::new(start, end)))
    }
}
