//! Recovers from syntax errors, so that one run can report many of them.
//!
//! When the parser refuses a token, the modules in `diagnose` try in turn to name the mistake. The
//! tokens are then repaired. A small slip is mended, for example by inserting a `;`. Otherwise the
//! right start of the statement is finished with made-up tokens, and the rest is dropped. Parsing
//! then starts again from the beginning of the declaration. So the grammar needs no error rules, and
//! a correct program pays nothing for recovery.

mod change;
mod cuts;
mod diagnose;
pub mod edits;
mod letter_case;
mod salvage;
mod site;
mod skip;
mod trial;
mod vocabulary;

pub use cuts::run_on_lines;
pub use diagnose::characters::look_alike;

use std::cmp::Ordering;
use std::ops::Range;

use super::doubts::Doubt;
use super::lexer::{Lexeme, lex, lex_from};
use super::limits;
use super::token::Token;
use crate::base::diagnostic::{Code, Diagnostic, Diagnostics, MAX_SHOWN};
use crate::base::source::{Source, Span};
use crate::compiler::options::Dialect;
use change::Change;
use diagnose::{braces, characters};
use site::Site;
use trial::{Expected, Trial};
use vocabulary::Vocabulary;

/// Starting again is quadratic in a declaration full of errors. This bounds the tokens read twice.
const BUDGET: usize = 12_000_000;
/// What an error costs apart from its tokens.
const COST_OF_AN_ERROR: usize = 100;

/// A mistake, and what to do to the tokens so that parsing can go on.
pub struct Finding {
    error: Diagnostic,
    repair: Repair,
}

/// The numbers are offsets from the refused token, as in `Site`.
#[derive(Clone, Copy)]
enum Repair {
    /// Puts a token before the refused one.
    Insert(Token),
    Drop {
        from: isize,
        to: isize,
    },
    /// Takes a token for another kind.
    ReadAs(isize, Token),
    /// Takes a name for another kind, and does not ask whether it is declared.
    Guess(isize, Token),
    /// Reads the statement as a `var` that has a type.
    Declare,
    /// Drops the rest of the statement or declaration.
    Skip,
    /// Ends the statement or declaration before this token, which starts a line.
    Cut(isize),
    /// Closes so many blocks, of which the one at `opener` is the innermost.
    Close {
        opener: isize,
        before: isize,
        count: usize,
    },
    /// Breaks the rest of the file, because its tokens are not the author's.
    GiveUp,
}

impl Diagnostic {
    fn repaired(self, repair: Repair) -> Option<Finding> {
        Some(Finding { error: self, repair })
    }

    fn skipped(self) -> Option<Finding> {
        self.repaired(Repair::Skip)
    }
}

/// Tokens that the grammar accepts, and the places where they are only a guess.
#[derive(Default)]
pub struct Repaired {
    pub tokens: Vec<Lexeme>,
    pub doubts: Vec<Doubt>,
    /// The sound pieces that were stepped over, each with the places of its tokens.
    pub skipped: Vec<(Range<usize>, Span)>,
}

/// Reports the syntax errors of `source`. A statement is made to end at each of `run_on_lines`. Each
/// of the `sound` pieces of the text is known to parse alone.
pub fn repair(
    source: &Source,
    dialect: Dialect,
    sound: &[Span],
    run_on_lines: &[u32],
    diagnostics: &mut Diagnostics,
) -> Repaired {
    let mut tokens: Vec<Lexeme> = Vec::with_capacity(source.text().len() / 3);
    for lexeme in lex(source.text(), dialect.edition) {
        if run_on_lines.binary_search(&lexeme.span.start).is_ok() {
            tokens.push(end_of(&tokens, Token::LineEnd));
        }
        tokens.push(lexeme);
    }
    if let Some(error) = characters::binary_file(source).or_else(|| too_deep(&tokens)) {
        diagnostics.push(error);
        let tokens = vec![Lexeme { token: Token::Broken, span: Span::at(0) }];
        return Repaired { tokens, ..Repaired::default() };
    }
    tokens.push(end_of(&tokens, Token::End));
    let declarations = vocabulary::declarations(source, &tokens);
    let vocabulary = Vocabulary::of(source, &tokens, &declarations);
    let doubts = letter_case::mend(source, &vocabulary, &declarations, &mut tokens, diagnostics);
    let mut recovery = Recovery {
        source,
        dialect,
        vocabulary,
        unclosed_braces: braces::balance(&tokens),
        // A name in the wrong case changes how its uses are read, in any piece.
        sound: if doubts.is_empty() { sound } else { &[] },
        skipped: Vec::new(),
        done: Vec::with_capacity(tokens.len()),
        restart: 0,
        unread: tokens,
        next: 0,
        doubts,
        spent: 0,
        last_error: None,
    };
    while let Some(expected) = recovery.parse_to_next_error() {
        recovery.mend(&expected, diagnostics);
    }
    Repaired { tokens: recovery.done, doubts: recovery.doubts, skipped: recovery.skipped }
}

/// A `token` with no text, just after the last of `tokens`.
fn end_of(tokens: &[Lexeme], token: Token) -> Lexeme {
    Lexeme { token, span: Span::at(tokens.last().map_or(0, |last| last.span.end)) }
}

/// The error for the first bracket that is past the limit of nesting.
fn too_deep(tokens: &[Lexeme]) -> Option<Diagnostic> {
    let mut depth = 0_usize;
    let deepest = tokens.iter().find(|lexeme| {
        depth = depth.saturating_add_signed(lexeme.token.nesting());
        depth > limits::MAX_DEPTH
    });
    deepest.map(|lexeme| limits::too_deep(lexeme.span))
}

struct Recovery<'a> {
    source: &'a Source,
    dialect: Dialect,
    vocabulary: Vocabulary<'a>,
    /// How many more `{` than `}` the tokens have, as they now are.
    unclosed_braces: isize,
    /// The sound pieces that have not been reached.
    sound: &'a [Span],
    skipped: Vec<(Range<usize>, Span)>,
    /// The tokens read so far, repaired.
    done: Vec<Lexeme>,
    /// Where in `done` the first unfinished declaration starts.
    restart: usize,
    /// From `next` on, these are the tokens still to read. The last is always `End`.
    unread: Vec<Lexeme>,
    next: usize,
    doubts: Vec<Doubt>,
    spent: usize,
    /// The last error's code, and how many tokens were left after its repair.
    last_error: Option<(Code, usize)>,
}

impl Recovery<'_> {
    fn rest(&self) -> &[Lexeme] {
        &self.unread[self.next..]
    }

    /// Reads up to a refused token, and gives the tokens that could have stood there.
    fn parse_to_next_error(&mut self) -> Option<Expected> {
        while let [piece, later @ ..] = self.sound {
            let before = self.unread_before(piece.start);
            let left_at_piece = self.rest().len() - before;
            let expected = self.parse_next(before);
            if expected.is_some() && self.rest().len() > left_at_piece {
                return expected;
            }
            self.sound = later;
            if expected.is_some() {
                // An unfinished declaration goes on into the piece. It is read once more with all
                // that follows, so that a long one is not read again for each piece.
                break;
            }
            // A repair may have used up its first token, and a comment or a string may cover that.
            let first = self.rest()[0].span;
            if (first.start == piece.start && first.len() > 0) || piece.start == 0 {
                self.step_over(*piece);
            }
        }
        self.parse_next(self.rest().len() - 1)
    }

    /// How many of the unread tokens start before `offset`, not counting `End`.
    fn unread_before(&self, offset: u32) -> usize {
        let rest = self.rest();
        rest[..rest.len() - 1].partition_point(|one| one.span.start < offset)
    }

    fn step_over(&mut self, piece: Span) {
        let (first, count) = (self.done.len(), self.unread_before(piece.end));
        self.done.extend(&self.unread[self.next..][..count]);
        self.next += count;
        self.restart = self.done.len();
        self.skipped.push((first..self.done.len(), piece));
    }

    /// As `parse_to_next_error`, as if the file ended after `count` more tokens.
    fn parse_next(&mut self, count: usize) -> Option<Expected> {
        let again = &self.done[self.restart..];
        let unread = &self.unread[self.next..][..count];
        let trial =
            Trial { source: self.source, edition: self.dialect.edition, in_function: false };
        let reading = trial.read(again.iter().chain(unread).copied());
        self.spent += again.len() + COST_OF_AN_ERROR;
        match reading.accepted.checked_sub(again.len()) {
            Some(fresh) => {
                self.done.extend(&unread[..fresh]);
                self.next += fresh;
            }
            // The parser refused a part of a repair, so those tokens are unread again.
            None => {
                let refused = self.done.split_off(self.restart + reading.accepted);
                self.spent += self.rest().len();
                self.unread.splice(..self.next, refused);
                self.next = 0;
            }
        }
        self.restart += site::finished_declarations(&self.done[self.restart..]);
        reading.expected
    }

    fn mend(&mut self, expected: &Expected, diagnostics: &mut Diagnostics) {
        let is_careful = diagnostics.error_count() < 2 * MAX_SHOWN && self.spent < BUDGET / 20;
        let site = Site::new(self, expected, is_careful);
        if let Some(string) = characters::runaway_string(&site).filter(|_| self.spent <= BUDGET) {
            return self.end_string_with_its_line(string, site.span(string));
        }
        let Finding { error, mut repair } = self.diagnose(&site);
        let is_follow_on = self.is_follow_on(&site, error.code);
        // A repair that uses up no token could be made for ever.
        let may_repeat = match self.progress() {
            Ordering::Less => !matches!(repair, Repair::GiveUp),
            Ordering::Equal => matches!(repair, Repair::Insert(_) | Repair::Drop { to: 0, .. }),
            Ordering::Greater => false,
        };
        if may_repeat && site.token(0) != Token::End {
            repair = Repair::Skip;
        }
        let code = error.code;
        if !is_follow_on || matches!(repair, Repair::GiveUp) {
            diagnostics.push(error);
        }
        self.apply(change::change_for(repair, &site));
        self.last_error = Some((code, self.rest().len()));
    }

    /// Whether the parser has got past the last repair, only up to its end, or not even so far.
    fn progress(&self) -> Ordering {
        self.last_error.map_or(Ordering::Greater, |(_, left)| left.cmp(&self.rest().len()))
    }

    /// Whether an error with this `code` comes of the last mistake, or of its repair.
    fn is_follow_on(&self, site: &Site, code: Code) -> bool {
        let Some((last_code, _)) = self.last_error else { return false };
        let follows_made_up = site.span(-1).len() == 0;
        let is_same_statement = site.first() < 0 && (code != last_code || follows_made_up);
        let lost_a_brace = last_code == Code::MissingBraces && self.unclosed_braces < 0;
        match self.progress() {
            Ordering::Less => true,
            Ordering::Equal if is_same_statement || site.token(0) == Token::End => true,
            _ => lost_a_brace && !site.in_function(),
        }
    }

    fn diagnose(&self, site: &Site) -> Finding {
        if self.spent <= BUDGET {
            return diagnose::diagnose(site);
        }
        let message = "too many syntax errors; the rest of the file was not read";
        let error = Diagnostic::new(Code::PastLimit, site.found().span, message);
        Finding { error, repair: Repair::GiveUp }
    }

    fn apply(&mut self, Change { from, to, tokens, doubt }: Change) {
        let refused = self.done.len();
        let taken = self.next..self.next + to.max(0) as usize;
        self.next = taken.end;
        self.done.extend(&self.unread[taken]);
        let replaced = refused.saturating_add_signed(from)..refused.saturating_add_signed(to);
        self.unclosed_braces +=
            braces::balance(&tokens) - braces::balance(&self.done[replaced.clone()]);
        self.done.splice(replaced, tokens);
        self.doubts.extend(doubt);
    }

    /// A string that lacks its last quote swallows the code after it, so that is read again.
    fn end_string_with_its_line(&mut self, offset: isize, string: Span) {
        let end = self.source.line_span(self.source.line_of(string.start)).end;
        self.done.truncate(self.done.len().saturating_add_signed(offset));
        self.unread =
            vec![Lexeme { token: Token::UnclosedText, span: Span::new(string.start, end) }];
        self.unread.extend(lex_from(self.source.text(), end, self.dialect.edition));
        self.unread.push(end_of(&self.unread, Token::End));
        self.next = 0;
        self.spent += self.unread.len() + self.done.len();
        self.unclosed_braces = braces::balance(&self.done) + braces::balance(&self.unread);
        self.last_error = None;
    }
}
