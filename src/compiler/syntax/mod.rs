//! Turns text into an abstract syntax tree. `lexer` makes tokens, and the parser that LALRPOP
//! generates from `grammar/oat.lalrpop` reads them. After a syntax error, `recover` takes over.

pub mod ast;
mod builder;
pub mod dump;
mod foreign;
pub mod lexer;
pub mod limits;
pub mod literal;
pub mod operator;
mod pieces;
mod recover;
pub mod token;
pub mod unparse;

pub use pieces::parse_in_pieces;
pub use recover::look_alike;

use std::convert::Infallible;

use crate::base::diagnostic::Diagnostics;
use crate::base::source::Source;
use crate::compiler::options::Edition;
use ast::Ast;
use builder::Builder;
use lexer::Lexeme;
use token::Token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    grammar,
    "/oat.rs"
);

type ParseError = lalrpop_util::ParseError<u32, Token, Infallible>;

/// Parses `source`. Where it has errors, the tree has `Broken` nodes.
pub fn parse(source: &Source, edition: Edition, diagnostics: &mut Diagnostics) -> Ast {
    parse_without_recovery(source, edition, diagnostics).unwrap_or_else(|| {
        let repaired = recover::repair(source, edition, diagnostics);
        build(source, edition, source.text().len(), repaired.into_iter(), diagnostics)
            .expect("recovery should give tokens that the grammar accepts")
    })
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
    build(source, edition, source.text().len(), lexer::lex(source.text(), edition), diagnostics)
}

/// The `tokens` come from so many `bytes` of the source.
fn build(
    source: &Source,
    edition: Edition,
    bytes: usize,
    tokens: impl Iterator<Item = Lexeme>,
    diagnostics: &mut Diagnostics,
) -> Option<Ast> {
    let mut builder = Builder::new(source, edition);
    builder.make_room_for(bytes);
    run_parser(&mut builder, tokens).ok()?;
    let mut ast = builder.finish(diagnostics);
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
