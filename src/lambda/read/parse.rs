//! Parses the tokens of one item, which is a term or a definition.

use lalrpop_util::ParseError;

use super::lexer::Token;
use super::mistakes;
use super::tree::{SyntaxId, Tree};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    grammar,
    "/lambda.rs"
);

/// The start of a definition: `f =`, `f x :=` or `let f x =`.
pub struct Header {
    /// The name that is defined, and then its parameters.
    pub names: Vec<Span>,
    /// How many tokens it has.
    length: usize,
}

/// `f x = e` is not a definition, because it could as well compare `f x` with `e`.
pub fn header(tokens: &[(Token, Span)], is_bare_let: bool) -> Option<Header> {
    let skipped = usize::from(is_bare_let);
    let names = leading_names(&tokens[skipped..]);
    let is_definition = match tokens.get(skipped + names.len())?.0 {
        _ if names.is_empty() => false,
        Token::Equals => is_bare_let || names.len() == 1,
        sign => sign == Token::Defines,
    };
    is_definition.then(|| Header { length: skipped + names.len() + 1, names })
}

pub fn leading_names(tokens: &[(Token, Span)]) -> Vec<Span> {
    tokens.iter().take_while(|(token, _)| *token == Token::Name).map(|&(_, span)| span).collect()
}

/// Gives the term, or for a definition the term that is defined.
pub fn parse(
    source: &Source,
    tokens: &[(Token, Span)],
    header: Option<&Header>,
) -> Result<(Tree, SyntaxId), Box<Diagnostic>> {
    let mut tree = Tree::default();
    let term = &tokens[header.map_or(0, |header| header.length)..];
    let located = term.iter().map(|&(token, span)| (span.start, token, span.end));
    let body = grammar::TermParser::new().parse(&mut tree, located).map_err(|error| {
        let position = match error {
            ParseError::UnrecognizedToken { token: (start, ..), .. }
            | ParseError::ExtraToken { token: (start, ..) } => {
                tokens.partition_point(|(_, span)| span.start < start)
            }
            _ => tokens.len(),
        };
        Box::new(mistakes::misplaced(source, tokens, tokens.len() - term.len(), position))
    })?;
    let root = tree.lambda(header.map_or(&[], |header| &header.names[1..]), body);
    Ok((tree, root))
}
