//! Lays a program out in oatc's one style, for `oatc fmt` and for editors.
//!
//! `statements` and `expressions` walk the AST, and say what kind of gap lies between each two
//! tokens. `gaps` puts the comments in those gaps, and the `pretty` crate picks the line breaks. What
//! comes out is only white space, and `text` copies the source's own tokens into it. Last, `comments`
//! moves the comments to their columns.

mod comments;
mod expressions;
mod gaps;
mod lists;
mod statements;
#[cfg(test)]
mod tests;
mod text;

use super::test_file::Comment;
use crate::base::diagnostic::{Diagnostic, Diagnostics, Edit};
use crate::base::source::{Source, Span, to_text};
use crate::compiler::options::Edition;
use crate::compiler::syntax::ast::Ast;
use crate::compiler::syntax::{self, lexer, parse_if_valid};
use comments::Lexed;
use gaps::Layout;

pub enum Outcome {
    Formatted(Vec<u8>),
    /// It is a test that expects something on a certain line, so its lines must not move.
    Pinned,
    SyntaxErrors(Vec<Diagnostic>),
}

pub fn format(source: &Source) -> Outcome {
    if Comment::find(source).ok().flatten().is_some_and(|test| test.names_a_line(source)) {
        return Outcome::Pinned;
    }
    let editions = [Edition::V2, Edition::V1];
    let Some((edition, ast)) = editions
        .into_iter()
        .find_map(|edition| Some((edition, parse_if_valid(source, 0, edition)?)))
    else {
        let [as_v2, as_v1] = editions.map(|edition| syntax_errors(source, edition));
        return Outcome::SyntaxErrors(if as_v1.len() < as_v2.len() { as_v1 } else { as_v2 });
    };

    // A new line break can leave a comment at the end of a line, where it counts for no width. So
    // this goes on until nothing changes. That must happen, because the line breaks that matter
    // here, beside a comment or inside braces, are kept once they are made.
    let mut text = lay_out(source, &ast, edition);
    while text != source.text() {
        let earlier = Source::new(source.name(), text);
        let Some(ast) = parse_if_valid(&earlier, 0, edition) else {
            // Indentation has taken the file past the limit on size.
            return Outcome::SyntaxErrors(vec![syntax::limits::file_too_large()]);
        };
        text = lay_out(&earlier, &ast, edition);
        if text == earlier.text() {
            break;
        }
    }
    Outcome::Formatted(text)
}

/// The edits that turn `source` into its `formatted` text. There is one for each gap or comment that
/// differs, so that an editor's cursor stays on its token.
pub fn changes(source: &Source, formatted: &[u8]) -> Vec<Edit> {
    // The editions differ only in what they call two words.
    let [old, new] = [source.text(), formatted].map(|text| {
        let gaps = text::gaps(text, lexer::lex_with_comments(text, Edition::V2));
        let mut end = 0;
        gaps.flat_map(move |gap| [Span::new(std::mem::replace(&mut end, gap.end), gap.start), gap])
    });
    let pairs = old.zip(new);
    let differing = pairs.filter(|(old, new)| source.bytes(*old) != &formatted[new.range()]);
    differing
        .map(|(span, new)| Edit { span, replacement: to_text(&formatted[new.range()]) })
        .collect()
}

fn syntax_errors(source: &Source, edition: Edition) -> Vec<Diagnostic> {
    let mut diagnostics = Diagnostics::default();
    syntax::parse(source, edition.into(), &mut diagnostics);
    diagnostics.finish()
}

fn lay_out(source: &Source, ast: &Ast, edition: Edition) -> Vec<u8> {
    let lexemes: Vec<_> = lexer::lex_with_comments(source.text(), edition).collect();
    let arena = pretty::Arena::new();
    let document = Layout::new(&arena, source, ast, &lexemes).program();
    let laid_out = Source::new("", text::render(&document, source, &lexemes));
    let moved: Vec<_> = lexer::lex_with_comments(laid_out.text(), edition).collect();
    comments::placed(
        Lexed { source, lexemes: &lexemes },
        Lexed { source: &laid_out, lexemes: &moved },
    )
}
