//! Reads line ends and indentation. They mean nothing in Oat, but in a program with errors they are
//! the best evidence of what its author meant.

use super::lexer::Lexeme;
use crate::base::source::Source;

pub const TAB_STOP: u32 = 8;
/// Deeper lines count as equally deep, which bounds the cost of asking.
const MAX_INDENTATION: usize = 400;

/// Whether `next` is on a later line than the one on which `previous` ends.
pub fn is_line_break(source: &Source, previous: Lexeme, next: Lexeme) -> bool {
    let gap = source.text().get(previous.span.end as usize..next.span.start as usize);
    gap.is_some_and(|gap| memchr::memchr2(b'\n', b'\r', gap).is_some())
}

/// The spaces and tabs that start the line of `offset`.
pub fn margin(source: &Source, offset: u32) -> &[u8] {
    let line = source.bytes(source.line_span(source.line_of(offset)));
    let blanks = line.iter().take(MAX_INDENTATION).take_while(|byte| b" \t".contains(byte));
    &line[..blanks.count()]
}

/// How far the line of `offset` is indented.
pub fn indentation(source: &Source, offset: u32) -> u32 {
    let step = |width: u32, &byte: &u8| match byte {
        b'\t' => (width + 1).next_multiple_of(TAB_STOP),
        _ => width + 1,
    };
    margin(source, offset).iter().fold(0, step)
}
