//! Colours the text in the editor, with the compiler's own lexers. The colours are those of `explain`.

use serde_json::{Value, json};

use super::request::{Kind, Request};
use crate::base::source::Span;
use crate::compiler::ir::read::token as ir;
use crate::lambda::chains::lexer as chains;
use crate::lambda::read::{Variables, lexer as terms};
use crate::tools::explain::colour::{self, Colour};

/// Each run of one colour that is in view.
pub fn within_view(request: &Request) -> Value {
    let text = request.work.text();
    let bytes = text.source.text();
    let colours = match request.work.kind {
        Kind::Oat => colour::of_source(bytes, request.work.dialect().edition),
        Kind::Ir => {
            painted(bytes, ir::lex(bytes).into_iter().map(|one| (one.span, of_ir(bytes, one))))
        }
        Kind::Lambda => {
            let lexemes = terms::lex(bytes, Variables::Named).into_iter();
            painted(bytes, lexemes.map(|one| (one.span, of_term(one.token))))
        }
        Kind::Chains => painted(
            bytes,
            chains::lex(bytes).into_iter().map(|(token, span)| (span, of_chain(token))),
        ),
    };
    let [mut start, end] = [request.at, request.until].map(|place| text.places.offset(place));
    let mut runs = Vec::new();
    for run in colours[Span::new(start, end).range()].chunk_by(PartialEq::eq) {
        let span = Span::new(start, start + run.len() as u32);
        runs.extend(run[0].map(|colour| text.places.ranged(span, json!({ "colour": colour }))));
        start = span.end;
    }
    runs.into()
}

/// These lexers skip comments, so whatever lies between two tokens is one, or is only space.
fn painted(text: &[u8], tokens: impl Iterator<Item = (Span, Colour)>) -> Vec<Colour> {
    let mut colours = vec![None; text.len()];
    let mut start = 0;
    for (span, colour) in tokens.chain([(Span::at(text.len() as u32), None)]) {
        let gap = Span::new(start, span.start).range();
        if !text[gap.clone()].trim_ascii().is_empty() {
            colours[gap].fill(Some("comment"));
        }
        colours[span.range()].fill(colour);
        start = span.end;
    }
    colours
}

fn of_ir(text: &[u8], lexeme: ir::Lexeme) -> Colour {
    match lexeme.token {
        ir::Token::Label => Some("label"),
        ir::Token::Text | ir::Token::Quoted => Some("constant"),
        _ => colour::of_word(str::from_utf8(&text[lexeme.span.range()]).ok()?),
    }
}

fn of_term(token: terms::Token) -> Colour {
    use terms::Token::*;
    match token {
        Lambda | Dot | Let | In => Some("keyword"),
        Integer => Some("constant"),
        _ => None,
    }
}

fn of_chain(token: chains::Token) -> Colour {
    use chains::Token::*;
    match token {
        Let | Eval | Conf | Lambda | Arrow => Some("keyword"),
        Operator(_) => Some("label"),
        _ => None,
    }
}
