//! Cuts a source into pieces, and parses each alone. A large source uses several threads.
//!
//! The cuts are guesses at where a declaration starts. A wrong one leaves a bracket, a comment or a
//! declaration unfinished, so its piece does not parse. `forest` then deals with that text.

use std::convert::Infallible;

use super::{Forest, limits, parse_piece};
use crate::base::parallel::{self, Pool};
use crate::base::source::{Source, Span};
use crate::compiler::options::Edition;

/// For less text than this, starting a thread saves too little.
const BYTES_FOR_A_THREAD: usize = 128 << 10;
/// In an editor, even a millisecond is worth saving.
const BYTES_FOR_A_THREAD_IN_EDITOR: usize = 16 << 10;
const MAX_THREADS: usize = 4;
/// About sixty lines.
const SMALL_PIECE_BYTES: usize = 2 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cutting {
    /// One piece for each thread, which is fastest for a source with no errors.
    ForThreads,
    /// Small pieces, so that an error leaves most of them sound.
    Finely,
}

/// The pieces that parse. A source that is not cut has none.
pub fn parse_in_pieces(source: &Source, edition: Edition, cutting: Cutting) -> Forest {
    let length = source.text().len();
    let is_fine = cutting == Cutting::Finely;
    let share = if is_fine { BYTES_FOR_A_THREAD_IN_EDITOR } else { BYTES_FOR_A_THREAD };
    let threads = match (length / share).min(MAX_THREADS) {
        0 | 1 => 1,
        most => most.min(parallel::core_count()),
    };
    let count = if is_fine { length / SMALL_PIECE_BYTES } else { threads };
    if count < 2 || limits::check_size(source).is_some() {
        return Forest::default();
    }
    parse_pieces(source, edition, &cut(source.text(), count), threads)
}

fn parse_pieces(source: &Source, edition: Edition, pieces: &[Span], threads: usize) -> Forest {
    let parse = |&piece: &Span| Ok::<_, Infallible>(parse_piece(source, edition, piece));
    let Ok(trees) = Pool::of(threads).try_map(pieces, parse, |_| {});
    let mut forest = Forest::default();
    for (&piece, tree) in pieces.iter().zip(trees) {
        if let Some(tree) = tree {
            forest.add(piece, tree, true);
        }
    }
    forest
}

/// Up to `count` pieces of about one size. Each starts at a line that starts with a letter, and
/// follows a `}`, a `;` or a comment.
fn cut(text: &[u8], count: usize) -> Vec<Span> {
    let is_likely_start = |&at: &usize| {
        text[at - 1] == b'\n'
            && text[at].is_ascii_alphabetic()
            && matches!(text[..at].trim_ascii_end().last(), Some(b'}' | b';' | b'/'))
    };
    let share = text.len() / count;
    let cuts =
        (1..count).filter_map(|piece| (piece * share..(piece + 1) * share).find(is_likely_start));
    let ends: Vec<usize> = [0].into_iter().chain(cuts).chain([text.len()]).collect();
    ends.windows(2).map(|pair| Span::of(pair[0]..pair[1])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::diagnostic::Diagnostics;
    use crate::compiler::analysis::Checked;
    use crate::compiler::options::Options;
    use crate::compiler::typing::{self, Keep};

    /// The IR of `source`, or else the places of its errors.
    fn outcome(source: &Source, pieces: &[Span]) -> Result<Vec<u8>, Vec<Span>> {
        let mut diagnostics = Diagnostics::default();
        let mut forest = parse_pieces(source, Edition::V2, pieces, 2);
        forest.parse_the_rest(source, Edition::V2.into(), &[], &mut diagnostics);
        let (program, ..) =
            typing::check(source, &mut forest, Edition::V2, Keep::Nothing, &mut diagnostics);
        if diagnostics.error_count() > 0 {
            return Err(diagnostics.finish().iter().map(|error| error.span()).collect());
        }
        let mut ir = Vec::new();
        Checked { source, program: &program }.write_llvm(&Options::default(), &mut ir).unwrap();
        Ok(ir)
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
        let whole = outcome(&source, &[]).unwrap();
        for count in 2..9 {
            let pieces = cut(source.text(), count);
            assert_eq!(parse_pieces(&source, Edition::V2, &pieces, 2).trees().len(), count);
            assert!(outcome(&source, &pieces).unwrap() == whole, "{count} pieces");
        }
    }

    #[test]
    fn a_cut_inside_anything_is_noticed() {
        let lines = "global g = 1;\n".repeat(20);
        let statements = "print_int(1);\n".repeat(20);
        for text in [
            format!("/*\n{lines}/* */ */"),
            format!("/* \0\0\0\n{lines}*/"),
            format!("void f() {{\n{statements}}}"),
            format!("{lines}global h = 1 + 2;"),
        ] {
            let source = Source::new("t.oat", text);
            for count in [2, 3] {
                let pieces = cut(source.text(), count);
                assert!(
                    parse_pieces(&source, Edition::V2, &pieces, 2).trees().len() < pieces.len()
                );
                assert_eq!(outcome(&source, &pieces), outcome(&source, &[]));
            }
        }
    }
}
