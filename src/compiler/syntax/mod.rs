//! Turns text into an abstract syntax tree. `lexer` makes tokens, and the parser that LALRPOP
//! generates from `grammar/oat.lalrpop` reads them. After a syntax error, `recover` takes over.

pub mod ast;
mod builder;
pub mod doubts;
pub mod dump;
pub mod earlier;
mod foreign;
pub mod layout;
pub mod lexer;
pub mod limits;
pub mod literal;
pub mod operator;
mod pieces;
mod recover;
pub mod token;
pub mod unparse;

pub use pieces::parse_in_pieces;
pub use recover::{look_alike, run_on_lines};

use std::convert::Infallible;

use crate::base::diagnostic::Diagnostics;
use crate::base::source::Source;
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

/// Parses `source`. Where it has errors, the tree has `Broken` nodes and `doubts`.
pub fn parse(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) -> Ast {
    parse_with_line_ends(source, dialect, &[], diagnostics)
}

/// As [`parse`], but a statement may not go on into any of the lines that start at `run_on_lines`.
pub fn parse_with_line_ends(
    source: &Source,
    dialect: Dialect,
    run_on_lines: &[u32],
    diagnostics: &mut Diagnostics,
) -> Ast {
    let (ast, mut found) = parse_and_recover(source, dialect, run_on_lines);
    let errors_of = |edited: &Source| parse_and_recover(edited, dialect, &[]).1;
    recover::edits::withdraw_failing(source, &mut found, errors_of);
    diagnostics.append(found);
    ast
}

fn parse_and_recover(
    source: &Source,
    dialect: Dialect,
    run_on_lines: &[u32],
) -> (Ast, Diagnostics) {
    let mut found = Diagnostics::default();
    if run_on_lines.is_empty()
        && let Some(ast) = parse_without_recovery(source, dialect.edition, &mut found)
    {
        return (ast, found);
    }
    let repaired = recover::repair(source, dialect, run_on_lines, &mut found);
    let tokens = repaired.tokens.into_iter();
    let ast =
        build(source, dialect.edition, source.text().len(), tokens, repaired.doubts, &mut found);
    (ast.expect("recovery should give tokens that the grammar accepts"), found)
}

/// Parses `source`, or reports nothing and gives up at the first token that does not fit.
pub fn parse_without_recovery(
    source: &Source,
    edition: Edition,
    diagnostics: &mut Diagnostics,
) -> Option<Ast> {
    if let Some(error) = limits::check_size(source) {
        diagnostics.push(error);
        return Some(Ast::default());
    }
    let tokens = lexer::lex(source.text(), edition);
    build(source, edition, source.text().len(), tokens, Vec::new(), diagnostics)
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
