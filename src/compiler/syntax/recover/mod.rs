//! Recovers from syntax errors, so that one run can report many of them.
//!
//! When the parser refuses a token, the modules below try in turn to name the mistake. The tokens
//! are then repaired. A small slip is mended, for example by inserting a `;`. Otherwise the whole
//! statement or declaration is replaced by one `Broken` token. Parsing then starts again from the
//! beginning of the declaration. So the grammar needs no error rules, and a correct program pays
//! nothing for recovery.

mod braces;
mod characters;
mod declarations;
mod expected;
mod expressions;
mod operators;
mod site;
mod skip;
mod statements;

pub use characters::look_alike;

use super::builder::Builder;
use super::lexer::{Lexeme, lex};
use super::token::Token;
use super::{ParseError, limits, run_parser};
use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::source::{Source, Span};
use crate::compiler::options::Edition;
use site::Site;

/// Starting again is quadratic in a declaration full of errors. This bounds the tokens read twice.
const BUDGET: usize = 12_000_000;
/// What an error costs apart from its tokens.
const COST_OF_AN_ERROR: usize = 100;

/// A mistake, and what to do to the tokens so that parsing can go on.
pub struct Finding {
    error: Diagnostic,
    repair: Repair,
}

#[derive(Clone, Copy)]
enum Repair {
    /// Puts a token before the refused one.
    Insert(Token),
    /// Puts a token, or none, in the place of the refused one.
    Replace(Option<Token>),
    /// Drops the token before the refused one.
    DropPrevious,
    /// Breaks the statement or declaration.
    Skip,
    /// Breaks the function's body and ends it, because its blocks are not the author's.
    EndFunction,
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

/// Reports the syntax errors of `source`, and gives tokens that the grammar accepts.
pub fn repair(source: &Source, edition: Edition, diagnostics: &mut Diagnostics) -> Vec<Lexeme> {
    let mut tokens: Vec<Lexeme> = lex(source.text(), edition).collect();
    if let Some(error) = characters::binary_file(source).or_else(|| too_deep(&tokens)) {
        diagnostics.push(error);
        return vec![Lexeme { token: Token::Broken, span: Span::at(0) }];
    }
    let end = Span::at(tokens.last().map_or(0, |last| last.span.end));
    tokens.push(Lexeme { token: Token::End, span: end });
    let mut recovery = Recovery {
        source,
        edition,
        unclosed_braces: braces::balance(&tokens),
        done: Vec::new(),
        restart: 0,
        rest: &tokens,
        spent: 0,
        last_error: None,
    };
    while let Some(expected) = recovery.parse_to_next_error() {
        recovery.mend(&expected, diagnostics);
    }
    recovery.done
}

/// The error for the first bracket that is past the limit of nesting.
fn too_deep(tokens: &[Lexeme]) -> Option<Diagnostic> {
    let mut depth = 0_usize;
    let deepest = tokens.iter().find(|lexeme| {
        match lexeme.token {
            Token::OpenBrace | Token::OpenBracket | Token::OpenParen => depth += 1,
            Token::CloseBrace | Token::CloseBracket | Token::CloseParen => {
                depth = depth.saturating_sub(1)
            }
            _ => {}
        }
        depth > limits::MAX_DEPTH
    });
    deepest.map(|lexeme| limits::too_deep(lexeme.span))
}

struct Recovery<'a> {
    source: &'a Source,
    edition: Edition,
    /// How many more `{` than `}` the file has.
    unclosed_braces: isize,
    /// The tokens read so far, repaired.
    done: Vec<Lexeme>,
    /// Where in `done` the first unfinished declaration starts.
    restart: usize,
    /// The tokens still to read. The last is always `End`.
    rest: &'a [Lexeme],
    spent: usize,
    /// The last error's code, and how many tokens were left after its repair.
    last_error: Option<(Code, usize)>,
}

impl Recovery<'_> {
    /// Reads up to a refused token, and gives the tokens that could have stood there.
    fn parse_to_next_error(&mut self) -> Option<Vec<String>> {
        let mut probe = Builder::new(self.source, self.edition);
        let again = &self.done[self.restart..];
        let unread = &self.rest[..self.rest.len() - 1];
        let mut tokens = again.iter().chain(unread).copied();
        let result = run_parser(&mut probe, &mut tokens);
        let read = again.len() + unread.len() - tokens.count();
        let (accepted, expected) = match result {
            Err(ParseError::UnrecognizedToken { expected, .. }) => (read - 1, Some(expected)),
            Err(ParseError::UnrecognizedEof { expected, .. }) => (read, Some(expected)),
            Err(_) => (read - 1, Some(Vec::new())),
            Ok(()) => (read, None),
        };
        self.spent += again.len() + COST_OF_AN_ERROR;
        match accepted.checked_sub(again.len()) {
            Some(fresh) => {
                self.done.extend(&self.rest[..fresh]);
                self.rest = &self.rest[fresh..];
            }
            // The parser refused a repair. Dropping it leads to a skip, as no token was used up.
            None => self.done.truncate(self.restart + accepted),
        }
        self.restart += site::finished_declarations(&self.done[self.restart..]);
        expected
    }

    fn mend(&mut self, expected: &[String], diagnostics: &mut Diagnostics) {
        let before = &self.done[self.restart..];
        let site =
            Site::new(self.source, self.edition, before, self.rest, expected, self.unclosed_braces);
        let Finding { error, mut repair } = self.diagnose(&site);
        let is_follow_on = self.last_error.is_some_and(|(code, left)| {
            let lost_a_brace = code == Code::MissingBraces && self.unclosed_braces < 0;
            (left == self.rest.len() && !site.statement().is_empty() && error.code != code)
                || (lost_a_brace && !site.in_function())
        });
        let is_stuck = self.last_error.is_some_and(|(_, left)| left == self.rest.len());
        if (is_stuck || is_follow_on) && matches!(repair, Repair::Insert(_) | Repair::DropPrevious)
        {
            repair = Repair::Skip;
        }
        let code = error.code;
        if !is_follow_on || matches!(repair, Repair::GiveUp | Repair::EndFunction) {
            diagnostics.push(error);
        }
        let change = skip::change_for(repair, &site);
        self.unclosed_braces -= change.braces_closed;
        self.done.truncate(self.restart + change.keep);
        self.done.extend(change.insert);
        self.rest = &self.rest[change.consume..];
        self.last_error = Some((code, self.rest.len()));
    }

    fn diagnose(&self, site: &Site) -> Finding {
        let give_up = |error| Finding { error, repair: Repair::GiveUp };
        if self.spent > BUDGET {
            let message = "too many syntax errors; the rest of the file was not read";
            return give_up(Diagnostic::new(Code::PastLimit, site.found().span, message));
        }

        characters::unclosed(site)
            .or_else(|| braces::diagnose(site))
            .or_else(|| statements::foreign_keyword(site))
            .or_else(|| characters::diagnose(site))
            .or_else(|| operators::diagnose(site))
            .or_else(|| declarations::diagnose(site))
            .or_else(|| statements::diagnose(site))
            .or_else(|| expressions::diagnose(site))
            .or_else(|| expected::missing_semicolon(site))
            .unwrap_or_else(|| Finding { error: expected::unexpected(site), repair: Repair::Skip })
    }
}
