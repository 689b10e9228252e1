//! Parses a large source on several threads, each of which takes a piece of the text.
//!
//! The cuts are guesses at where a declaration starts. A wrong one leaves a bracket, a comment or a
//! declaration unfinished, so its piece does not parse, and the source is then parsed whole.

use std::ops::Range;

use super::ast::{Ast, ExprKind};
use super::lexer;
use super::{build, limits};
use crate::base::arena::Id;
use crate::base::diagnostic::Diagnostics;
use crate::base::names::Symbol;
use crate::base::source::Source;
use crate::compiler::options::Edition;
use crate::compiler::parallel::{self, Pool};

/// For less text than this, starting a thread saves too little.
const MIN_PIECE_BYTES: usize = 128 << 10;
const MAX_PIECES: usize = 4;

/// A tree for each piece. The first has the names and the strings of them all. There are none if
/// the source is small, or has anything to report.
pub fn parse_in_pieces(source: &Source, edition: Edition) -> Option<Vec<Ast>> {
    let most = (source.text().len() / MIN_PIECE_BYTES).min(MAX_PIECES);
    if most < 2 || limits::check_size(source).is_some() {
        return None;
    }
    parse_pieces(source, edition, most.min(parallel::core_count()))
}

fn parse_pieces(source: &Source, edition: Edition, count: usize) -> Option<Vec<Ast>> {
    let pieces = cut(source.text(), count);
    if pieces.len() < 2 {
        return None;
    }
    let parse = |piece: &Range<usize>| parse_piece(source, edition, piece.clone()).ok_or(());
    let mut trees = Pool::of(pieces.len()).try_map(&pieces, parse, |_| {}).ok()?;
    let (first, rest) = trees.split_first_mut()?;
    rest.iter_mut().for_each(|tree| move_names_and_strings(tree, first));
    Some(trees)
}

/// Up to `count` pieces of about one size. Each starts at a line that starts with a letter, and
/// follows a `}` or a `;`.
fn cut(text: &[u8], count: usize) -> Vec<Range<usize>> {
    let is_likely_start = |&at: &usize| {
        text[at].is_ascii_alphabetic()
            && text[at - 1] == b'\n'
            && matches!(text[..at].trim_ascii_end().last(), Some(b'}' | b';'))
    };
    let share = text.len() / count;
    let cuts =
        (1..count).filter_map(|piece| (piece * share..(piece + 1) * share).find(is_likely_start));
    let ends: Vec<usize> = [0].into_iter().chain(cuts).chain([text.len()]).collect();
    ends.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

fn parse_piece(source: &Source, edition: Edition, piece: Range<usize>) -> Option<Ast> {
    let tokens = lexer::lex_from(&source.text()[..piece.end], piece.start as u32, edition);
    let mut diagnostics = Diagnostics::default();
    let tree = build(source, edition, piece.len(), tokens, Vec::new(), &mut diagnostics)?;
    diagnostics.finish().is_empty().then_some(tree)
}

/// Numbers the names and strings of `tree` as they would be if it had been parsed with `first`.
fn move_names_and_strings(tree: &mut Ast, first: &mut Ast) {
    let names = tree.names.iter();
    let symbols: Vec<Symbol> = names.map(|(_, text)| first.names.intern(text.as_bytes())).collect();
    let renumber = |symbol: &mut Symbol| *symbol = symbols[symbol.index()];
    let earlier_strings = first.strings.len();
    first.strings.add_all(tree.strings.items_mut().iter_mut().map(std::mem::take));

    tree.written_names.items_mut().iter_mut().for_each(|name| renumber(&mut name.symbol));
    for expr in tree.exprs.items_mut() {
        match &mut expr.kind {
            ExprKind::Name(symbol) => renumber(symbol),
            ExprKind::String(text) => *text = Id::new(earlier_strings + text.index()),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::analysis::Checked;
    use crate::compiler::options::Options;
    use crate::compiler::{syntax, typing};

    fn translated(source: &Source, trees: Vec<Ast>) -> Vec<u8> {
        let mut diagnostics = Diagnostics::default();
        let (program, ..) =
            typing::check(source, trees, Edition::V2, typing::Keep::Nothing, &mut diagnostics);
        assert_eq!(diagnostics.error_count(), 0);
        let mut ir = Vec::new();
        Checked { source, program: &program }.write_llvm(&Options::default(), &mut ir).unwrap();
        ir
    }

    #[test]
    fn any_number_of_pieces_gives_the_same_program() {
        let declarations = (0..30).map(|n| {
            let later = (n + 17) % 30;
            format!(
                "struct S{n} {{ S{later}? to{n} }}\r\nglobal g{n} = \"{n}\";\n\n\
                 int f{n}(S{n} s) {{\n  print_string(string_cat(g{later}, \"in {n}\"));\n  \
                 if? (S{later} t = s.to{n}) {{ return f{later}(t) + (new int[1])[{n}]; }}\n  return 0;\n}}\n"
            )
        });
        let source = Source::new("t.oat", declarations.collect::<String>());
        let whole = translated(
            &source,
            vec![syntax::parse(&source, Edition::V2.into(), &mut Diagnostics::default())],
        );
        for count in 2..9 {
            let trees = parse_pieces(&source, Edition::V2, count).unwrap();
            assert_eq!(trees.len(), count);
            assert!(translated(&source, trees) == whole, "{count} pieces");
        }
    }

    #[test]
    fn a_cut_inside_anything_is_noticed() {
        let lines = "global g = 1;\n".repeat(20);
        let statements = "print_int(1);\n".repeat(20);
        for text in [
            format!("/*\n{lines}/* */ */"),
            format!("void f() {{\n{statements}}}"),
            format!("{lines}global h = 1 + 2;"),
        ] {
            let source = Source::new("t.oat", text);
            assert_eq!(cut(source.text(), 2).len(), 2);
            assert!(parse_pieces(&source, Edition::V2, 2).is_none());
        }
    }
}
