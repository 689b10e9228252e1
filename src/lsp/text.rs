//! Holds the text of an open file, and converts between the protocol's places and byte offsets.

use serde::{Deserialize, Serialize};

use crate::base::source::{Span, line_starts};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// What a column counts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf16,
    Utf8,
}

/// Both numbers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

/// With no `range`, it replaces the whole text.
#[derive(Deserialize)]
pub struct Change {
    range: Option<Range>,
    text: String,
}

pub struct Text {
    string: String,
    encoding: Encoding,
    line_starts: Vec<usize>,
    /// For each character with more bytes than columns: its end, and all such extra bytes so far.
    extra_bytes: Vec<(usize, usize)>,
}

impl Text {
    pub fn new(string: String, encoding: Encoding) -> Self {
        let line_starts = line_starts(string.as_bytes()).collect();
        let mut extra_bytes = Vec::new();
        if encoding == Encoding::Utf16 && !string.is_ascii() {
            let mut total = 0;
            for (start, c) in string.char_indices().filter(|(_, c)| !c.is_ascii()) {
                total += c.len_utf8() - c.len_utf16();
                extra_bytes.push((start + c.len_utf8(), total));
            }
        }
        Self { string, encoding, line_starts, extra_bytes }
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    pub fn apply(&mut self, changes: Vec<Change>) {
        for Change { range, text } in changes {
            let Some(Range { start, end }) = range else {
                self.string = text;
                self.line_starts.clear();
                continue;
            };
            if start.line.max(end.line) >= self.line_starts.len() {
                self.line_starts = line_starts(self.string.as_bytes()).collect();
            }
            let [start, end] = [start, end].map(|position| self.index(position));
            self.string.replace_range(start.min(end)..start.max(end), &text);
            // Formatting sends thousands of changes from the bottom up. The lines above each stay put.
            let unmoved = self.line_starts.partition_point(|&line| line < start.min(end));
            self.line_starts.truncate(unmoved);
        }
        *self = Self::new(std::mem::take(&mut self.string), self.encoding);
    }

    /// The offset of `position` in the `Source` that is made of this text.
    pub fn offset(&self, position: Position) -> u32 {
        self.index(position).saturating_sub(self.skipped()) as u32
    }

    pub fn span(&self, range: Range) -> Span {
        Span::new(self.offset(range.start), self.offset(range.end))
    }

    pub fn position(&self, offset: u32) -> Position {
        let index = self.string.floor_char_boundary(offset as usize + self.skipped());
        let line = self.line_starts.partition_point(|&start| start <= index) - 1;
        let columns_before = |index: usize| {
            let count = self.extra_bytes.partition_point(|&(end, _)| end <= index);
            index - self.extra_bytes[..count].last().map_or(0, |&(_, total)| total)
        };
        Position { line, character: columns_before(index) - columns_before(self.line_starts[line]) }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    /// A `Source` drops a byte-order mark, so its offsets start after that.
    fn skipped(&self) -> usize {
        if self.string.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len_utf8() } else { 0 }
    }

    /// A place past the end of its line, or of the text, means that end.
    fn index(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.line_starts.get(line) else { return self.string.len() };
        let rest = &self.string[start..];
        let mut columns = 0;
        let found = rest.char_indices().find(|&(_, c)| {
            columns += if self.encoding == Encoding::Utf8 { c.len_utf8() } else { c.len_utf16() };
            columns > character || matches!(c, '\r' | '\n')
        });
        start + found.map_or(rest.len(), |(index, _)| index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(line: usize, character: usize) -> Position {
        Position { line, character }
    }

    #[test]
    fn columns_count_in_the_agreed_units() {
        for (encoding, first, second) in [(Encoding::Utf16, 4, 1), (Encoding::Utf8, 9, 3)] {
            let text = Text::new("\u{feff}é😀x\r\n→y\rz".to_owned(), encoding);
            for (offset, position) in [(6, at(0, first)), (12, at(1, second)), (14, at(2, 0))] {
                assert_eq!((text.position(offset), text.offset(position)), (position, offset));
            }
        }
    }

    #[test]
    fn each_change_sees_the_text_that_the_last_one_left() {
        let mut text = Text::new("a\rb\nc\nd".to_owned(), Encoding::Utf16);
        let insert = |line, character, text: &str| {
            let place = at(line, character);
            Change { range: Some(Range { start: place, end: place }), text: text.to_owned() }
        };
        // The third makes one line end of two.
        let changes =
            [(3, 1, "1"), (2, 0, "2\n"), (1, 0, "\n"), (1, 1, "3"), (4, 0, "4"), (0, 0, "5")];
        text.apply(changes.map(|(line, character, text)| insert(line, character, text)).into());
        assert_eq!(text.as_str(), "5a\r\nb3\n2\nc\n4d1");
    }

    #[test]
    fn a_place_that_does_not_exist_means_the_nearest_before_it() {
        let text = Text::new("a😀\r\nb".to_owned(), Encoding::Utf16);
        assert_eq!([at(0, 2), at(0, 99), at(9, 0)].map(|place| text.offset(place)), [1, 5, 8]);
    }
}
