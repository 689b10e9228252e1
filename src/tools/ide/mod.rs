//! Answers an editor's questions about a file, which may be half typed. A [`Snapshot`] holds what
//! the checker found, and each module here adds one kind of question to it. Places are offsets and
//! spans of bytes; only `lsp/` knows the protocol.

pub mod complete;
mod cursor;
mod describe;
pub mod edition;
pub mod hover;
pub mod outline;
mod rename;
mod scope;
pub mod signature;
#[cfg(test)]
mod tests;
mod views;

use std::cell::OnceCell;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};
use crate::compiler::analysis::Analysis;
use crate::compiler::options::Dialect;
use crate::compiler::syntax::lexer::{self, Lexeme};
use crate::compiler::typing::references::{Entity, Reference, References, Role};
use crate::compiler::typing::tree::Program;
use edition::Settings;

/// One version of a file, checked.
pub struct Snapshot {
    pub source: Source,
    pub dialect: Dialect,
    pub diagnostics: Vec<Diagnostic>,
    program: Program,
    references: References,
    /// The tokens and comments, which diagnostics do not need.
    lexemes: OnceCell<Vec<Lexeme>>,
}

impl Snapshot {
    pub fn new(source: Source, settings: Settings) -> Self {
        let settings = settings.overridden_by_test(&source);
        Self::as_told(source, settings)
    }

    /// Neither a test comment nor a guess changes this `dialect`.
    #[cfg(feature = "web")]
    pub fn in_dialect(source: Source, Dialect { edition, bool_ops }: Dialect) -> Self {
        Self::as_told(source, Settings { edition: Some(edition), bool_ops, ..Settings::default() })
    }

    fn as_told(source: Source, settings: Settings) -> Self {
        let Analysis { program, references, diagnostics, .. } = settings.check(&source);
        let dialect = Dialect { edition: program.edition, bool_ops: settings.bool_ops };
        Self { source, dialect, diagnostics, program, references, lexemes: OnceCell::new() }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The name that the cursor is in, or just after.
    pub fn reference_at(&self, offset: u32) -> Option<Reference> {
        let touches = |one: &&Reference| (one.span.start..=one.span.end).contains(&offset);
        self.references.names.iter().find(touches).copied()
    }

    /// Where the name of `entity` is declared. A built-in has no such place.
    pub fn declaration(&self, entity: Entity) -> Option<Span> {
        let declares = |one: &&Reference| one.entity == entity && one.role == Role::Declaration;
        self.references.names.iter().find(declares).map(|one| one.span)
    }

    /// Every occurrence of the name at `offset` that means the same thing, in source order.
    pub fn occurrences(&self, offset: u32) -> Vec<Reference> {
        let Some(Reference { entity, .. }) = self.reference_at(offset) else { return Vec::new() };
        let mut found: Vec<_> =
            self.references.names.iter().filter(|one| one.entity == entity).copied().collect();
        found.sort_by_key(|one| one.span);
        found
    }

    fn line(&self, span: Span) -> u32 {
        self.source.line_of(span.start)
    }

    fn lexemes(&self) -> &[Lexeme] {
        let lex = || lexer::lex_with_comments(self.source.text(), self.dialect.edition).collect();
        self.lexemes.get_or_init(lex)
    }
}
