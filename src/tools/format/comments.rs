//! Gives comments their columns, once the code is laid out. Comments that were lined up at the ends of
//! their lines are lined up again, and all the lines of a comment move as far as its first.

use unicode_width::UnicodeWidthStr;

use crate::base::source::{Source, Span, line_starts, to_text};
use crate::compiler::syntax::layout::{TAB_STOP, is_line_break};
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token;

/// Comments that are further apart share a column only by chance.
const MAX_LINES_APART: u32 = 12;

/// A comment that follows code, and ends its line.
struct Trailing {
    /// Its place among the lexemes.
    index: usize,
    old_line: u32,
    old_column: usize,
    /// Whether it stood more than one space from the code.
    was_padded: bool,
    /// Where it is now, one space from the code.
    column: usize,
}

/// A text, with its tokens and comments.
#[derive(Clone, Copy)]
pub struct Lexed<'a> {
    pub source: &'a Source,
    pub lexemes: &'a [Lexeme],
}

impl Lexed<'_> {
    fn is_trailing(self, index: usize) -> bool {
        let starts_line = |at: usize| {
            at == 0
                || at == self.lexemes.len()
                || is_line_break(self.source, self.lexemes[at - 1], self.lexemes[at])
        };
        self.lexemes[index].token == Token::Comment && !starts_line(index) && starts_line(index + 1)
    }

    fn text_before(&self, index: usize) -> &[u8] {
        &self.source.text()[..self.lexemes[index].span.start as usize]
    }
}

/// The text of `new`, which is `old` laid out, with its comments in their columns.
pub fn placed(old: Lexed, new: Lexed) -> Vec<u8> {
    let mut padding = vec![0; new.lexemes.len()];
    for group in lined_up(trailing_comments(old, new)) {
        let column = shared_column(&group);
        group.iter().for_each(|comment| padding[comment.index] = column - comment.column);
    }
    for index in 1..old.lexemes.len() {
        if let Some(indentation) = continuation(old, new, index, padding[index - 1]) {
            padding[index] = indentation;
        }
    }
    let (mut text, mut copied) = (Vec::new(), 0);
    let comments = new.lexemes.iter().enumerate().filter(|(_, one)| one.token == Token::Comment);
    for (index, &Lexeme { span, .. }) in comments {
        text.extend(new.source.bytes(Span::new(copied, span.start)));
        text.extend(std::iter::repeat_n(b' ', padding[index]));
        push_moved(&mut text, new.source.bytes(span), old.text_before(index));
        copied = span.end;
    }
    text.extend(&new.source.text()[copied as usize..]);
    text
}

fn trailing_comments(old: Lexed, new: Lexed) -> impl Iterator<Item = Trailing> {
    let indices = 0..old.lexemes.len();
    indices.filter(move |&at| old.is_trailing(at) && new.is_trailing(at)).map(move |index| {
        let gap = Span::new(old.lexemes[index - 1].span.end, old.lexemes[index].span.start);
        Trailing {
            index,
            old_line: old.source.line_of(gap.end),
            old_column: column_after(old.text_before(index)),
            was_padded: !matches!(old.source.bytes(gap), b"" | b" "),
            column: column_after(new.text_before(index)),
        }
    })
}

/// How far to move a comment that stood alone, just under another one, to keep it there. The other has
/// been moved by `padding_above`.
fn continuation(old: Lexed, new: Lexed, index: usize, padding_above: usize) -> Option<usize> {
    let [above, own] = [index - 1, index].map(|at| old.lexemes[at]);
    let is_comment = |one: Lexeme| one.token == Token::Comment;
    let line = |offset: u32| old.source.line_of(offset);
    if !is_comment(above) || !is_comment(own) || line(above.span.end) + 1 != line(own.span.start) {
        return None;
    }
    let columns = |text: Lexed| [index - 1, index].map(|at| column_after(text.text_before(at)));
    let ([was_above, was], [is_above, is]) = (columns(old), columns(new));
    (was_above == was).then(|| (is_above + padding_above).saturating_sub(is))
}

/// The groups of comments that their author lined up.
fn lined_up(comments: impl Iterator<Item = Trailing>) -> Vec<Vec<Trailing>> {
    let mut groups: Vec<Vec<Trailing>> = Vec::new();
    for comment in comments {
        let is_under = |above: &Trailing| {
            above.old_column == comment.old_column
                && comment.old_line - above.old_line <= MAX_LINES_APART
        };
        // A long line may have pushed the comment between them out of the column.
        let mut recent = groups.iter_mut().rev().take(4);
        match recent.find(|group| group.last().is_some_and(is_under)) {
            Some(group) => group.push(comment),
            None => groups.push(vec![comment]),
        }
    }
    groups.retain(|group| group.len() > 1 && group.iter().any(|comment| comment.was_padded));
    groups
}

/// A group that was as near to the code as it could be stays so. Any other keeps its column, if it can.
fn shared_column(group: &[Trailing]) -> usize {
    let nearest = group.iter().map(|comment| comment.column).max().unwrap_or(0);
    let was_apart = group.iter().all(|comment| comment.was_padded);
    if was_apart { nearest.max(group[0].old_column) } else { nearest }
}

/// Adds a `comment` to `text`. In the source it came after `old_text`.
fn push_moved(text: &mut Vec<u8>, comment: &[u8], old_text: &[u8]) {
    let starts: Vec<usize> = line_starts(comment).chain([comment.len()]).collect();
    // A test's comment may have a long string, in which every space counts.
    let has_long_string = comment.windows(3).any(|three| three == b"\"\"\"" || three == b"'''");
    if starts.len() == 2 || has_long_string || last_line(old_text) == last_line(text) {
        return text.extend(comment);
    }
    let lines = starts[1..].windows(2).map(|pair| {
        let line = &comment[pair[0]..pair[1]];
        let (margin, rest) = line.split_at(line.iter().take_while(|b| b" \t".contains(b)).count());
        let is_blank = rest.trim_ascii().is_empty();
        ((!is_blank).then(|| column_after(margin)), rest)
    });
    // The lines keep their shape, so they stop when the first of them reaches the edge.
    let room = lines.clone().filter_map(|(indentation, _)| indentation).min().unwrap_or(0);
    let shift =
        (column_after(text) as isize - column_after(old_text) as isize).max(-(room as isize));
    text.extend(&comment[..starts[1]]);
    for (indentation, rest) in lines {
        let spaces = indentation.map_or(0, |columns| columns.saturating_add_signed(shift));
        text.extend(std::iter::repeat_n(b' ', spaces));
        text.extend(rest);
    }
}

fn last_line(text: &[u8]) -> &[u8] {
    &text[memchr::memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1)..]
}

/// The column, from 0, of what follows `text`.
fn column_after(text: &[u8]) -> usize {
    let widths = last_line(text).split(|&byte| byte == b'\t').map(|part| to_text(part).width());
    let after_tab = |column: usize, width| (column + 1).next_multiple_of(TAB_STOP as usize) + width;
    widths.reduce(after_tab).unwrap_or(0)
}
