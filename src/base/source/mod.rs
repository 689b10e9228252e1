//! Holds a source file as bytes. A `Span` is a range of those bytes, and this module finds its line
//! and column.

mod decode;

use std::ops::Range;
use std::sync::OnceLock;

pub use decode::{characters, decode, encode_like, to_display, to_text};

/// The largest source accepted. It keeps offsets within 32 bits and trees within memory.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    pub fn of(range: Range<usize>) -> Self {
        Self::new(range.start as u32, range.end as u32)
    }

    /// The empty span at `offset`.
    pub fn at(offset: u32) -> Self {
        Self::new(offset, offset)
    }

    pub fn to(self, last: Span) -> Self {
        Self::new(self.start, last.end)
    }

    pub fn first_byte(self) -> Self {
        Self::new(self.start, self.start + 1)
    }

    pub fn last_byte(self) -> Self {
        Self::new(self.end - 1, self.end)
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn len(self) -> usize {
        self.range().len()
    }

    /// Whether they overlap or meet. The result of editing both could then depend on the order.
    pub fn touches(self, other: Span) -> bool {
        self.start <= other.end && other.start <= self.end
    }
}

/// A line and a column, both from 1. Columns count characters; a tab is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// The text of one file, and the name by which messages call it.
pub struct Source {
    name: String,
    text: Vec<u8>,
    index: OnceLock<LineIndex>,
}

const PAGE_BYTES: usize = 256;

struct LineIndex {
    starts: Vec<u32>,
    /// How many lines start before each page of the text. A search then has only one page's lines.
    lines_before: Vec<u32>,
    /// The offsets of the bytes that continue a character, and so take no column.
    continuations: Vec<u32>,
}

impl Source {
    /// Takes a file's bytes as they were saved: a byte-order mark is dropped and UTF-16 becomes
    /// UTF-8. All other bytes stay as they are.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), text: decode(bytes.into()), index: OnceLock::new() }
    }

    /// Another version of this file. Its `text` is decoded already.
    pub(crate) fn with_text(&self, text: Vec<u8>) -> Self {
        Self { name: self.name.clone(), text, index: OnceLock::new() }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &[u8] {
        &self.text
    }

    pub(crate) fn bytes(&self, span: Span) -> &[u8] {
        &self.text[span.range()]
    }

    /// The rest of the text after `span`, from its first byte that is not white space.
    pub(crate) fn after(&self, span: Span) -> &[u8] {
        self.text[span.end as usize..].trim_ascii_start()
    }

    /// The runs of letters, digits and `_` in `span`, which need not lex. Some are empty.
    pub(crate) fn words(&self, span: Span) -> impl Iterator<Item = &[u8]> {
        self.bytes(span).split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_')
    }

    /// The text of `span` on one line, with its middle left out if it has over `width` characters.
    pub(crate) fn excerpt(&self, span: Span, width: usize) -> String {
        let one_line = |bytes: &[u8]| {
            let words = bytes.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            words.map(to_display).collect::<Vec<_>>().join(" ")
        };
        let bytes = self.bytes(span);
        // Reading only the two ends keeps the cost independent of the span's length.
        let reach = 16 * width;
        let whole = if bytes.len() > 2 * reach {
            format!("{} … {}", one_line(&bytes[..reach]), one_line(&bytes[bytes.len() - reach..]))
        } else if bytes.iter().any(|byte| b"\n\r".contains(byte)) {
            one_line(bytes)
        } else {
            to_display(bytes)
        };
        shorten(&whole, width)
    }

    /// A token, for a message. A character that may be hard to see or to tell apart gets its number too.
    pub(crate) fn quoted(&self, span: Span) -> String {
        let text = self.excerpt(span, 40);
        let mut all = characters(self.bytes(span));
        match (all.next(), all.next()) {
            (Some((_, c)), None) if !c.is_ascii_graphic() && !c.is_alphanumeric() => {
                format!("`{text}` (U+{:04X})", u32::from(c))
            }
            _ => format!("`{text}`"),
        }
    }

    pub(crate) fn position(&self, offset: u32) -> Position {
        let index = self.index();
        let line = index.line_of(offset);
        let start = index.starts[line - 1];
        let before = |limit: u32| index.continuations.partition_point(|&at| at < limit) as u32;
        Position {
            line: line as u32,
            column: offset - start - (before(offset) - before(start)) + 1,
        }
    }

    pub(crate) fn line_of(&self, offset: u32) -> u32 {
        self.position(offset).line
    }

    /// The numbers of the lines that `span` is on.
    pub(crate) fn lines_of(&self, span: Span) -> std::ops::RangeInclusive<u32> {
        self.line_of(span.start)..=self.line_of(span.end)
    }

    /// The span of line number `line`, without its line end.
    pub(crate) fn line_span(&self, line: u32) -> Span {
        let starts = &self.index().starts;
        let start = starts[line as usize - 1];
        let mut end = starts.get(line as usize).copied().unwrap_or(self.text.len() as u32);
        while end > start && b"\n\r".contains(&self.text[end as usize - 1]) {
            end -= 1;
        }
        Span::new(start, end)
    }

    fn index(&self) -> &LineIndex {
        self.index.get_or_init(|| LineIndex::new(&self.text))
    }
}

impl LineIndex {
    fn new(text: &[u8]) -> Self {
        let (mut starts, mut lines_before) = (Vec::new(), Vec::new());
        for start in line_starts(text) {
            lines_before.resize(start / PAGE_BYTES + 1, starts.len() as u32);
            starts.push(start as u32);
        }
        let mut continuations = Vec::new();
        if !text.is_ascii() {
            for (range, _) in characters(text) {
                continuations.extend(range.skip(1).map(|at| at as u32));
            }
        }
        Self { starts, lines_before, continuations }
    }

    fn line_of(&self, offset: u32) -> usize {
        let before = |page| self.lines_before.get(page).map_or(self.starts.len(), |&n| n as usize);
        let page = offset as usize / PAGE_BYTES;
        let on_page = &self.starts[before(page)..before(page + 1)];
        before(page) + on_page.partition_point(|&start| start <= offset)
    }
}

/// The offset at which each line starts. LF, CRLF and CR all end a line.
pub fn line_starts(text: &[u8]) -> impl Iterator<Item = usize> {
    let ends_line = |&at: &usize| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n');
    let line_ends = memchr::memchr2_iter(b'\n', b'\r', text).filter(ends_line);
    std::iter::once(0).chain(line_ends.map(|at| at + 1))
}

/// `text`, with its middle left out if it has over `width` characters.
pub fn shorten(text: &str, width: usize) -> String {
    let count = text.chars().count();
    if count <= width {
        return text.to_owned();
    }
    let tail = width / 4;
    let head: String = text.chars().take(width.saturating_sub(tail + 3)).collect();
    let tail: String = text.chars().skip(count - tail).collect();
    format!("{} … {}", head.trim_end(), tail.trim_start())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once() {
        let source = Source::new("t", "a\nb\r\nc\rd");
        let lines: Vec<u32> = [0, 2, 5, 7].map(|offset| source.line_of(offset)).to_vec();
        assert_eq!(lines, [1, 2, 3, 4]);
        assert_eq!(source.bytes(source.line_span(2)), b"b");
    }

    #[test]
    fn a_line_is_found_on_any_page() {
        let lengths = [0, 254, 0, 255, 1000, 3, 256, 256, 700];
        let text = lengths.map(|length| "x".repeat(length)).join("\n");
        let source = Source::new("t", text.as_str());
        for offset in 0..=text.len() {
            let expected = 1 + text[..offset].matches('\n').count();
            assert_eq!(source.line_of(offset as u32) as usize, expected, "at {offset}");
        }
    }

    #[test]
    fn columns_count_characters_in_any_encoding() {
        assert_eq!(Source::new("t", "é→x").position(5), Position { line: 1, column: 3 });
        assert_eq!(Source::new("t", b"\xe9\x93x".to_vec()).position(2).column, 3);
    }
}
