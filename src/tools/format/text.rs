//! Turns a document into the text of a file. The document has a mark in the place of each token or
//! comment, and the bytes come from the source. So nothing but white space can change.

use std::convert::Infallible;

use pretty::{DocAllocator, Render, RenderAnnotated};

use crate::base::source::{Source, Span, line_starts};
use crate::compiler::syntax::lexer::Lexeme;

pub type Arena<'a> = pretty::Arena<'a>;
pub type Doc<'a> = pretty::DocBuilder<'a, Arena<'a>>;

const WIDTH: usize = 100;
/// Deeper lines are indented no further, which keeps the text linear in the source.
const MAX_INDENTATION: usize = 400;
/// Stands for the next token or comment.
pub const MARK: &str = "#";

/// `text`, which counts as `width` columns.
pub fn with_width<'a>(arena: &'a Arena<'a>, text: &'static str, width: usize) -> Doc<'a> {
    let text = arena.alloc(pretty::Doc::BorrowedText(text));
    pretty::DocBuilder(arena, pretty::Doc::RenderLen(width, text).into())
}

/// `document` has one mark for each of the `lexemes`.
pub fn render(document: &Doc, source: &Source, lexemes: &[Lexeme]) -> Vec<u8> {
    let mut writer = Writer {
        source,
        lexemes: lexemes.iter(),
        line_end: usual_line_end(source.text(), lexemes),
        waiting_line_ends: 0,
        waiting_spaces: 0,
        text: Vec::with_capacity(source.text().len()),
    };
    let Ok(()) = document.render_raw(WIDTH, &mut writer);
    assert!(writer.lexemes.next().is_none(), "the layout should have every token");
    if !writer.text.is_empty() {
        writer.text.extend(writer.line_end);
    }
    writer.text
}

/// The line ends in `bytes`, each of which is LF, CRLF or CR.
pub fn line_ends(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    line_starts(bytes).skip(1).map(|start| {
        let length = if bytes[..start].ends_with(b"\r\n") { 2 } else { 1 };
        &bytes[start - length..start]
    })
}

/// The white space, often empty, before each of the `lexemes` of `text` and after the last.
pub fn gaps(text: &[u8], lexemes: impl Iterator<Item = Lexeme>) -> impl Iterator<Item = Span> {
    let spans = lexemes.map(|lexeme| lexeme.span).chain([Span::at(text.len() as u32)]);
    spans.scan(0, |start, next| Some(Span::new(std::mem::replace(start, next.end), next.start)))
}

/// The commonest line end between tokens. Those inside strings and comments only break a tie.
fn usual_line_end(text: &[u8], lexemes: &[Lexeme]) -> &'static [u8] {
    let gaps = gaps(text, lexemes.iter().copied());
    let between: Vec<_> = gaps.flat_map(|gap| line_ends(&text[gap.range()])).collect();
    let score = |&kind: &&[u8]| {
        (
            between.iter().filter(|&&found| found == kind).count(),
            line_ends(text).next() == Some(kind),
        )
    };
    // Of equal scores the last wins, so a file with no line end gets LF.
    [&b"\r"[..], b"\r\n", b"\n"].into_iter().max_by_key(score).unwrap_or(b"\n")
}

/// White space waits until a token follows it, so that none ends a line or starts the file.
struct Writer<'a> {
    source: &'a Source,
    lexemes: std::slice::Iter<'a, Lexeme>,
    line_end: &'static [u8],
    waiting_line_ends: usize,
    waiting_spaces: usize,
    text: Vec<u8>,
}

impl Writer<'_> {
    fn copy_lexeme(&mut self) {
        let lexeme = self.lexemes.next().expect("the layout should have no more marks than tokens");
        if !self.text.is_empty() {
            self.text.extend(self.line_end.repeat(self.waiting_line_ends));
            self.text.extend(std::iter::repeat_n(b' ', self.waiting_spaces.min(MAX_INDENTATION)));
        }
        self.text.extend(self.source.bytes(lexeme.span));
        (self.waiting_line_ends, self.waiting_spaces) = (0, 0);
    }
}

impl Render for Writer<'_> {
    type Error = Infallible;

    fn write_str(&mut self, piece: &str) -> Result<usize, Infallible> {
        match piece {
            MARK => self.copy_lexeme(),
            "\n" => (self.waiting_line_ends, self.waiting_spaces) = (self.waiting_line_ends + 1, 0),
            spaces => self.waiting_spaces += spaces.len(),
        }
        Ok(piece.len())
    }

    fn fail_doc(&self) -> Infallible {
        unreachable!("the layout has no document that fails")
    }
}

/// The crate asks for this, though our documents have no annotations.
impl RenderAnnotated<'_, ()> for Writer<'_> {
    fn push_annotation(&mut self, (): &()) -> Result<(), Infallible> {
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
