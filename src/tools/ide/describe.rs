//! Says what an entity is: its name, its type, its declaration and the comment on that.

use super::Snapshot;
use super::signature::Signature;
use crate::base::source::{Span, to_display};
use crate::compiler::syntax::layout::{is_line_break, margin};
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token;
use crate::compiler::typing::references::Entity;
use crate::compiler::typing::types::{Field, StructId, Type};

/// A struct that is wider than this is shown with one field on each line.
const ONE_LINE: usize = 60;

impl Snapshot {
    pub(super) fn field(&self, owner: StructId, index: u32) -> &Field {
        &self.program.types.structs[owner].fields[index as usize]
    }

    pub(super) fn name(&self, entity: Entity) -> &str {
        let program = &self.program;
        &program.names[match entity {
            Entity::Local(function, slot) => program[function].locals[slot].name,
            Entity::Global(id) => program[id].name,
            Entity::Function(id) => program[id].name,
            Entity::Builtin(builtin) => return builtin.name(),
            Entity::Struct(id) => program.types.structs[id].name,
            Entity::Field(owner, index) => self.field(owner, index).name,
        }]
    }

    /// A struct is a type, and has none.
    pub(super) fn type_of(&self, entity: Entity) -> Option<Type> {
        let program = &self.program;
        Some(match entity {
            Entity::Local(function, slot) => program[function].locals[slot].ty,
            Entity::Global(id) => program[program[id].value].ty,
            Entity::Function(id) => program[id].ty,
            Entity::Builtin(builtin) => program.builtin_types[builtin as usize],
            Entity::Struct(_) => return None,
            Entity::Field(owner, index) => self.field(owner, index).ty,
        })
    }

    /// The header of a function, the whole of a struct, or `x : int`.
    pub(super) fn summary(&self, entity: Entity) -> String {
        let name = self.name(entity);
        if let Some(Signature { label, .. }) = self.named_signature(entity) {
            return label;
        }
        let Entity::Struct(id) = entity else {
            return format!(
                "{name} : {}",
                self.program.show(self.type_of(entity).unwrap_or(Type::UNKNOWN))
            );
        };
        let fields = self.program.types.structs[id].fields.iter();
        let show = |one: &Field| {
            format!("{} {}", self.program.show(one.ty), &self.program.names[one.name])
        };
        let fields: Vec<String> = fields.map(show).collect();
        match fields.join("; ") {
            line if line.is_empty() => format!("struct {name} {{}}"),
            line if line.len() <= ONE_LINE => format!("struct {name} {{ {line} }}"),
            _ => format!("struct {name} {{\n  {}\n}}", fields.join(";\n  ")),
        }
    }

    /// The comments just above the declaration of `entity`, or else one at the end of its line.
    pub(super) fn comment(&self, entity: Entity) -> Option<String> {
        let whole = self.declaring_text(entity)?;
        let span = self.comments_above(whole.start).or_else(|| self.comment_after(whole.end))?;
        let indentation = margin(&self.source, span.start);
        let lines = self.source.bytes(span).split(|&byte| byte == b'\n').map(|line| {
            to_display(line.strip_prefix(indentation).unwrap_or(line).trim_ascii_end())
        });
        Some(lines.collect::<Vec<_>>().join("\n"))
    }

    /// All of the declaration of `entity`.
    pub(super) fn declaring_text(&self, entity: Entity) -> Option<Span> {
        let program = &self.program;
        Some(match entity {
            Entity::Local(function, slot) => {
                let local = &program[function].locals[slot];
                let Some(value) = local.initial else { return Some(local.span) };
                self.tokens_before(local.span.start).next()?.span.to(program[value].span)
            }
            Entity::Global(id) => program[id].span,
            Entity::Function(id) => program[id].span,
            Entity::Builtin(_) => return None,
            Entity::Struct(id) => program.types.structs[id].whole,
            Entity::Field(owner, index) => self.field(owner, index).span,
        })
    }

    /// They must start their lines, and have no blank line after them.
    fn comments_above(&self, start: u32) -> Option<Span> {
        let lexemes = self.lexemes();
        let next = lexemes.partition_point(|one| one.span.start < start);
        let line = |offset: u32| self.source.line_of(offset);
        let describes = |&index: &usize| {
            let Lexeme { token, span } = lexemes[index];
            let following = lexemes.get(index + 1).map_or(start, |one| one.span.start);
            token == Token::Comment
                && (index == 0 || is_line_break(&self.source, lexemes[index - 1], lexemes[index]))
                && line(following) <= line(span.end) + 1
                && self.source.bytes(self.source.line_span(line(span.start))).trim_ascii()
                    != b"/* test"
        };
        let first = (0..next).rev().take_while(describes).last()?;
        Some(lexemes[first].span.to(lexemes[next - 1].span))
    }

    fn comment_after(&self, end: u32) -> Option<Span> {
        let lexemes = self.lexemes();
        let after = &lexemes[lexemes.partition_point(|one| one.span.start < end)..];
        let next =
            after.iter().find(|one| !matches!(one.token, Token::Semicolon | Token::Comma))?;
        let is_on_line = self.source.line_of(next.span.start) == self.source.line_of(end);
        (next.token == Token::Comment && is_on_line).then_some(next.span)
    }
}
