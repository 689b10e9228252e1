//! Reads anyone's `.ll` file into a module, and finds all that is wrong with it.
//!
//! | Step | Where |
//! |---|---|
//! | The text becomes tokens, and those a tree | `token`, `split` and `parse` |
//! | Each name gets its meaning, and the tree becomes IR | `types`, `symbols`, `constants`, `locals` and `body` |
//! | Each function is checked | `verify`, the folder beside this one, `lints` and `order` |

mod body;
mod constants;
mod lints;
mod locals;
mod mistakes;
mod order;
mod parse;
mod split;
mod symbols;
pub(crate) mod syntax;
#[cfg(test)]
mod tests;
pub(crate) mod token;
mod types;

use rustc_hash::FxHashMap;

use super::module::{Mention, Module, Name};
use super::types::Type;
use super::verify::{described, verify};
use crate::base::diagnostic::{Code, Diagnostic, Diagnostics, Edit, MAX_SHOWN, edited};
use crate::base::source::{Source, Span};
use crate::compiler::syntax::limits;
use syntax::{File, Tree};
use token::Token;

/// A file that has been read.
pub struct Reading {
    /// It lacks any function that has a syntax error, or a type that means nothing.
    pub module: Module,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether it is plain what the program should do, even if it has errors. The courses' back ends
    /// look at few types, and need no `declare`.
    pub has_meaning: bool,
    /// Edits of what only the courses' parser takes, such as names that are out of order.
    cures_for_clang: Vec<Edit>,
}

impl Reading {
    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|one| one.is_error())
    }

    /// Whether LLVM 14 would refuse the file as it is written.
    pub fn is_refused(&self) -> bool {
        self.diagnostics.iter().any(|one| one.is_error() || one.code == Code::ClangRefuses)
    }

    /// Whether the file has a part of LLVM that oatc does not read, so that nothing is known of it.
    pub fn is_unread(&self) -> bool {
        self.diagnostics.iter().any(|one| matches!(one.code, Code::UnreadLlvm | Code::PastLimit))
    }

    /// If clang would refuse the text, and that can be mended, this is the mended text.
    pub fn text_for_clang(&self, source: &Source) -> Option<Vec<u8>> {
        (!self.cures_for_clang.is_empty()).then(|| edited(source, &self.cures_for_clang))
    }

    fn unread(why: Diagnostic) -> Self {
        let module = Module::default();
        Self { module, diagnostics: vec![why], has_meaning: false, cures_for_clang: Vec::new() }
    }
}

pub fn read(source: &Source) -> Reading {
    if let Some(too_large) = limits::check_size(source) {
        return Reading::unread(too_large);
    }
    let lexemes = token::lex(source.text());
    for lexeme in &lexemes {
        if let Token::Unread(what) = lexeme.token {
            return Reading::unread(mistakes::unread(lexeme.span, what));
        }
    }
    let mut diagnostics = Diagnostics::default();
    lints::past_llvmlite(source, &lexemes, &mut diagnostics);
    let file =
        parse::parse(source, &split::without_hints(lexemes, source.text()), &mut diagnostics);
    let reader = Reader {
        source,
        tree: &file.tree,
        module: Module::default(),
        types: FxHashMap::default(),
        symbols: FxHashMap::default(),
        has_meaning: diagnostics.error_count() == 0,
        diagnostics,
        faulty_lines: Vec::new(),
        cures_for_clang: Vec::new(),
        early_uses: Vec::new(),
        unread: None,
    };
    reader.finish(&file)
}

/// Turns the tree into a module. A method gives `None` once it has reported why it cannot go on.
struct Reader<'a> {
    source: &'a Source,
    tree: &'a Tree,
    module: Module,
    types: FxHashMap<&'a [u8], types::NamedType>,
    symbols: FxHashMap<&'a [u8], symbols::Known>,
    diagnostics: Diagnostics,
    has_meaning: bool,
    /// The lines that have had an error, in order. The verifier adds no second one.
    faulty_lines: Vec<Span>,
    cures_for_clang: Vec<Edit>,
    /// Where the fields of a struct are needed above its definition, with that definition.
    early_uses: Vec<(Span, Span)>,
    unread: Option<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn finish(mut self, file: &File) -> Reading {
        self.define_types(file);
        let symbols = self.declare_symbols(file);
        for (definition, symbol) in file.definitions.iter().zip(symbols) {
            symbol.and_then(|symbol| self.define_symbol(symbol, definition));
        }
        if let Some(why) = self.unread {
            return Reading::unread(why);
        }
        self.module.mentions.sort_by_key(|mention| mention.span);
        self.warn_of_order(file);
        self.verify();
        self.cures_for_clang.sort_by_key(|edit| edit.span);
        let Self { module, diagnostics, has_meaning, cures_for_clang, .. } = self;
        Reading { module, diagnostics: diagnostics.finish(), has_meaning, cures_for_clang }
    }

    fn verify(&mut self) {
        for function in &self.module.functions {
            for error in verify(&self.module, function) {
                self.has_meaning &= matches!(
                    error.code,
                    Code::IrMismatch
                        | Code::IrArgumentCount
                        | Code::IrDefinedTwice
                        | Code::IrNotDominated
                );
                // The type of what a faulty line defines is only a guess.
                let is_echo = error.code == Code::IrMismatch
                    && error.secondary.iter().any(|label| self.is_on_faulty_line(label.span));
                if !is_echo && !self.is_on_faulty_line(error.span()) {
                    self.diagnostics.push(error);
                }
            }
            lints::allocas_in_loops(function, &mut self.diagnostics);
        }
    }

    fn is_on_faulty_line(&self, Span { start, .. }: Span) -> bool {
        let line = self.faulty_lines.partition_point(|line| line.end <= start);
        self.faulty_lines.get(line).is_some_and(|line| line.start <= start)
    }

    /// Reports an error that leaves the program without a meaning.
    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.has_meaning = false;
        self.diagnostics.push(error);
        None
    }

    /// Gives up on the whole file, which has `what` oatc does not read.
    fn give_up<T>(&mut self, span: Span, what: &str) -> Option<T> {
        self.unread.get_or_insert_with(|| mistakes::unread(span, what));
        None
    }

    /// The name in a token, without its `%`, `@` or `:`, or quotes that it does not need.
    fn name(&self, span: Span) -> &'a [u8] {
        let name = match self.source.bytes(span) {
            [b'%' | b'@', name @ ..] | [name @ .., b':'] | name => name,
        };
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-$._".contains(byte);
        match name {
            [b'"', inner @ .., b'"'] if inner.iter().all(is_plain) && !is_numbered(inner) => inner,
            _ => name,
        }
    }

    fn mention(&mut self, span: Span, name: Name, definition: Option<Span>) {
        self.module.mentions.push(Mention { span, name, definition });
    }

    fn defined_twice(&self, again: Span, first: Span) -> Diagnostic {
        let name = self.quote(again);
        let message = format!("`{}` is defined twice", name.trim_end_matches(':'));
        Diagnostic::new(Code::IrDefinedTwice, again, message)
            .also(first, "it is first defined here")
    }

    /// Part of the text, for a message.
    fn quote(&self, span: Span) -> String {
        self.source.excerpt(span, 60)
    }

    /// The names at these `definitions`, in order, for a message that may be shown.
    fn suggestions(&self, definitions: impl Iterator<Item = Span>) -> Vec<String> {
        if self.diagnostics.error_count() > MAX_SHOWN {
            return Vec::new();
        }
        let mut definitions: Vec<Span> = definitions.collect();
        definitions.sort();
        definitions.into_iter().map(|span| self.quote(span)).collect()
    }

    /// "an `i64`", for a message.
    fn described(&self, ty: Type) -> String {
        described(&self.module, ty)
    }
}

/// LLVM takes a name for a number unless it starts with something else than a digit.
fn is_numbered(name: &[u8]) -> bool {
    name.first().is_none_or(u8::is_ascii_digit)
}
