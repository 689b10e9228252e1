//! Says what colour each part of a source or of an instruction has. A colour is a class of
//! `panes.css`, and most text has none.

use crate::base::html::{Html, html};
use crate::compiler::options::Edition;
use crate::compiler::syntax::lexer::lex_with_comments;
use crate::compiler::syntax::token::Token;

pub type Colour = Option<&'static str>;

/// The colour of each byte of `text`, which starts at a token.
pub fn of_source(text: &[u8], edition: Edition) -> Vec<Colour> {
    let mut colours = vec![None; text.len()];
    for lexeme in lex_with_comments(text, edition) {
        colours[lexeme.span.range()].fill(match lexeme.token {
            Token::Comment => Some("comment"),
            Token::Integer | Token::Text | Token::True | Token::False | Token::Null => {
                Some("constant")
            }
            token if token.starts_type() => Some("type"),
            token if token.is_reserved_word() => Some("keyword"),
            _ => None,
        });
    }
    colours
}

/// `text` in its colour. The `tag` is `i` in HTML, and `tspan` in SVG.
pub fn coloured(tag: &'static str, colour: Colour, text: &str) -> Html {
    match colour {
        Some(colour) => html!("<{tag} class=\"{colour}\">{text}</{tag}>", tag, colour, text),
        None => html!("{text}", text),
    }
}

/// One line of LLVM IR.
pub fn instruction(tag: &'static str, line: &str) -> Html {
    let (line, remark) = line.split_at(line.find(';').unwrap_or(line.len()));
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"%@._-".contains(byte);
    let mut start = 0;
    let runs = line.as_bytes().chunk_by(|one, next| is_in_word(one) == is_in_word(next));
    let pieces = runs.map(|run| {
        let word = &line[start..start + run.len()];
        start += run.len();
        coloured(tag, of_word(word), word)
    });
    pieces.chain((!remark.is_empty()).then(|| coloured(tag, Some("comment"), remark))).collect()
}

/// The colour of a word of LLVM IR.
pub fn of_word(word: &str) -> Colour {
    match word.as_bytes() {
        b"true" | b"false" | b"null" | [b'0'..=b'9' | b'-', ..] => Some("constant"),
        b"void" | b"label" | b"x" | [b'i', b'0'..=b'9', ..] => Some("type"),
        [b'@', ..] => Some("global"),
        // A word with a `.` is what is left of a name that was shortened.
        [b'a'..=b'z', ..] if !word.contains('.') => Some("keyword"),
        _ => None,
    }
}
