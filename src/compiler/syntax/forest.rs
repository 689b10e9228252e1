//! Holds the trees of a source that was parsed in pieces, and parses what lies between them.
//!
//! A piece with no error is *sound*. Recovery steps over those, so a mistake in a long file costs
//! little more than one in a short file.

use super::ast::{Ast, ExprKind};
use super::doubts::Doubt;
use super::recover::{self, Repaired};
use super::{build, lexer, limits};
use crate::base::arena::{Arena, Id};
use crate::base::diagnostic::Diagnostics;
use crate::base::names::{Names, Symbol};
use crate::base::source::{Source, Span};
use crate::compiler::options::{Dialect, Edition};

/// The trees share one table of names and one of strings.
#[derive(Default)]
pub struct Forest {
    pub names: Names,
    pub strings: Arena<Box<[u8]>>,
    /// In source order.
    pieces: Vec<Piece>,
}

struct Piece {
    span: Span,
    tree: Ast,
    is_sound: bool,
}

impl Forest {
    pub fn of(tree: Ast) -> Self {
        let mut forest = Self::default();
        forest.add(Span::default(), tree, false);
        forest
    }

    pub fn trees(&self) -> Vec<&Ast> {
        self.pieces.iter().map(|piece| &piece.tree).collect()
    }

    /// The only tree, with its names and strings back in it.
    pub(super) fn into_tree(mut self) -> Ast {
        let tree = self.pieces.pop().map(|piece| piece.tree).unwrap_or_default();
        Ast { names: self.names, strings: self.strings, ..tree }
    }

    /// Takes the names and strings of `tree` into the shared tables.
    pub(super) fn add(&mut self, span: Span, mut tree: Ast, is_sound: bool) {
        let (names, mut strings) =
            (std::mem::take(&mut tree.names), std::mem::take(&mut tree.strings));
        if self.names.len() == 0 && self.strings.len() == 0 {
            (self.names, self.strings) = (names, strings);
        } else {
            let symbols: Vec<Symbol> =
                names.iter().map(|(_, text)| self.names.intern(text.as_bytes())).collect();
            renumber(&mut tree, &symbols, self.strings.len());
            self.strings.add_all(strings.items_mut().iter_mut().map(std::mem::take));
        }
        self.pieces.push(Piece { span, tree, is_sound });
    }

    /// Parses all of `source` that is in no sound piece. A statement may not go on into any of the
    /// lines that start at `run_on_lines`.
    pub fn parse_the_rest(
        &mut self,
        source: &Source,
        dialect: Dialect,
        run_on_lines: &[u32],
        diagnostics: &mut Diagnostics,
    ) {
        if let Some(error) = limits::check_size(source) {
            return diagnostics.push(error);
        }
        let runs_on =
            |span: Span| run_on_lines.iter().any(|&line| (span.start..span.end).contains(&line));
        self.pieces.retain(|piece| piece.is_sound && !runs_on(piece.span));

        let mut found = self.fill_gaps(source, dialect, run_on_lines);
        // An edit is tried with the sound piece on either side of it, but without the others.
        let inner = self.pieces.iter().enumerate().filter(|&(index, _)| {
            self.pieces[index.saturating_sub(1)..].iter().take(3).all(|piece| piece.is_sound)
        });
        let far: Vec<Span> = inner.map(|(_, piece)| piece.span).collect();
        let errors_of = |edited: &Source| Self::default().fill_gaps(edited, dialect, &[]);
        recover::edits::withdraw_failing(source, &far, &mut found, errors_of);
        diagnostics.append(found);
    }

    /// Gives the syntax errors.
    fn fill_gaps(
        &mut self,
        source: &Source,
        dialect: Dialect,
        run_on_lines: &[u32],
    ) -> Diagnostics {
        let (edition, whole) = (dialect.edition, Span::of(0..source.text().len()));
        let sound: Vec<Span> = self.pieces.iter().map(|piece| piece.span).collect();
        let mut found = Diagnostics::default();
        if !sound.is_empty() && sound.iter().map(|span| span.len()).sum::<usize>() == whole.len() {
            return found;
        }
        if sound.is_empty() && run_on_lines.is_empty() {
            let tokens = lexer::lex(source.text(), edition);
            if let Some(tree) = build(source, edition, whole.len(), tokens, Vec::new(), &mut found)
            {
                self.add(whole, tree, false);
                return found;
            }
        }

        let repaired = recover::repair(source, dialect, &sound, run_on_lines, &mut found);
        if !sound.is_empty() && repaired.skipped.is_empty() {
            // Recovery judged the whole text, taking it to have an error. A bad cut is no error.
            self.pieces.clear();
            return self.fill_gaps(source, dialect, run_on_lines);
        }
        self.add_repaired(source, edition, &repaired, &mut found);
        found
    }

    /// Keeps the pieces that recovery stepped over, and makes a tree of the tokens between each two.
    fn add_repaired(
        &mut self,
        source: &Source,
        edition: Edition,
        Repaired { tokens, doubts, skipped }: &Repaired,
        found: &mut Diagnostics,
    ) {
        self.pieces.retain(|piece| skipped.binary_search_by_key(&piece.span, |one| one.1).is_ok());
        let end = (tokens.len()..tokens.len(), Span::at(source.text().len() as u32));
        let (mut next_token, mut next_byte) = (0, 0);
        for (own_tokens, piece) in skipped.iter().chain([&end]) {
            let gap = Span::new(next_byte, piece.start);
            let between = tokens[next_token..own_tokens.start].iter().copied();
            if between.len() > 0 {
                let is_in_gap = |one: &&Doubt| (gap.start..=gap.end).contains(&one.span.start);
                let doubts = doubts.iter().filter(is_in_gap).copied().collect();
                let tree = build(source, edition, gap.len(), between, doubts, found);
                let tree = tree.expect("recovery should give tokens that the grammar accepts");
                self.add(gap, tree, false);
            }
            (next_token, next_byte) = (own_tokens.end, piece.end);
        }
        self.pieces.sort_by_key(|piece| piece.span);
    }
}

/// `symbols` has the new number of each name, and the strings now follow `earlier_strings` others.
fn renumber(tree: &mut Ast, symbols: &[Symbol], earlier_strings: usize) {
    let renumber = |symbol: &mut Symbol| *symbol = symbols[symbol.index()];
    tree.written_names.items_mut().iter_mut().for_each(|name| renumber(&mut name.symbol));
    for expr in tree.exprs.items_mut() {
        match &mut expr.kind {
            ExprKind::Name(symbol) => renumber(symbol),
            ExprKind::String(text) => *text = Id::new(earlier_strings + text.index()),
            _ => {}
        }
    }
}
