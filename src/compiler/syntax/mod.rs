//! Turns text into an abstract syntax tree. `lexer` makes tokens, and the parser that LALRPOP
//! generates from `grammar/oat.lalrpop` reads them. After a syntax error, `recover` takes over.

pub mod ast;
mod builder;
pub mod doubts;
pub mod dump;
pub mod earlier;
mod foreign;
mod forest;
pub mod layout;
pub mod lexer;
pub mod limits;
pub mod literal;
pub mod operator;
mod pieces;
mod recover;
pub mod token;
pub mod unparse;

pub use forest::Forest;
pub use pieces::{Cutting, parse_in_pieces};
pub use recover::{look_alike, run_on_lines};

use std::convert::Infallible;

use crate::base::diagnostic::Diagnostics;
use crate::base::source::{Source, Span};
use crate::compiler::options::{Dialect, Edition};
use ast::Ast;
use builder::Builder;
use doubts::Doubt;
use lexer::Lexeme;
use token::Token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    grammar,
    "/oat.rs"
);

type ParseError = lalrpop_util::ParseError<u32, Token, Infallible>;

/// Parses `source` as one tree. Where it has errors, the tree has `Broken` nodes and `doubts`.
pub fn parse(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) -> Ast {
    let mut forest = Forest::default();
    forest.parse_the_rest(source, dialect, &[], diagnostics);
    forest.into_tree()
}

/// The tree of `source` from the byte `start` on, if that has no syntax error. It gives up at the
/// first token that does not fit.
pub fn parse_if_valid(source: &Source, start: u32, edition: Edition) -> Option<Ast> {
    parse_piece(source, edition, Span::of(start as usize..source.text().len()))
}

fn parse_piece(source: &Source, edition: Edition, piece: Span) -> Option<Ast> {
    if limits::check_size(source).is_some() {
        return None;
    }
    let tokens = lexer::lex_from(&source.text()[..piece.end as usize], piece.start, edition);
    let mut diagnostics = Diagnostics::default();
    let tree = build(source, edition, piece.len(), tokens, Vec::new(), &mut diagnostics)?;
    (diagnostics.error_count() == 0).then_some(tree)
}

/// The `tokens` come from so many `bytes` of the source.
fn build(
    source: &Source,
    edition: Edition,
    bytes: usize,
    tokens: impl Iterator<Item = Lexeme>,
    doubts: Vec<Doubt>,
    diagnostics: &mut Diagnostics,
) -> Option<Ast> {
    let mut builder = Builder::new(source, edition);
    builder.make_room_for(bytes);
    run_parser(&mut builder, tokens).ok()?;
    let mut ast = builder.finish(doubts, diagnostics);
    limits::enforce(&mut ast, diagnostics);
    Some(ast)
}

fn run_parser(
    builder: &mut Builder,
    tokens: impl Iterator<Item = Lexeme>,
) -> Result<(), ParseError> {
    let tokens = tokens.map(|Lexeme { token, span }| (span.start, token, span.end));
    grammar::ProgramParser::new().parse(builder, tokens)
}
