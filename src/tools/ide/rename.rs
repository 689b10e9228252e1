//! Renames an entity everywhere, if the program then means the same.
//!
//! It does not reason about scopes. It makes the change in a copy, checks that, and compares the
//! two: every name must refer to what it did, no error or warning may be new, and the same structs
//! must be subtypes.

use rustc_hash::FxHashSet;

use super::Snapshot;
use super::edition::Settings;
use crate::base::diagnostic::{Diagnostic, Edit, Stage, edited};
use crate::base::source::{Source, Span, shorten, to_display};
use crate::compiler::options::Dialect;
use crate::compiler::syntax::lexer;
use crate::compiler::syntax::token::Token;
use crate::compiler::typing::references::{Entity, Reference};
use crate::compiler::typing::types::StructId;

impl Snapshot {
    /// The name at `offset`, or why it cannot be renamed.
    pub fn name_to_rename(&self, offset: u32) -> Result<Reference, String> {
        let is_syntax_error =
            |one: &&Diagnostic| one.is_error() && one.code.stage() == Stage::Syntax;
        if let Some(error) = self.diagnostics.iter().find(is_syntax_error) {
            let line = self.line(error.span());
            return Err(format!("the syntax error on line {line} may hide a use; mend it first"));
        }
        let reference = self.reference_at(offset).ok_or("there is no declared name here")?;
        match (reference.entity, self.name(reference.entity)) {
            (Entity::Builtin(_), name) => {
                Err(format!("`{name}` is built in, so it keeps its name"))
            }
            (Entity::Function(_), "program") => {
                Err("execution starts at `program`, so it keeps its name".to_owned())
            }
            _ => Ok(reference),
        }
    }

    /// The edits, in source order, that give the name at `offset` the `new` one.
    pub fn rename(&self, offset: u32, new: &str) -> Result<Vec<Edit>, String> {
        let entity = self.name_to_rename(offset)?.entity;
        self.check_spelling(entity, new)?;
        self.check_all_uses_are_known(self.name(entity))?;

        let renamed = self.with_related(entity);
        let uses = self.references.names.iter().filter(|one| renamed.contains(&one.entity));
        let mut edits: Vec<_> =
            uses.map(|one| Edit { span: one.span, replacement: new.to_owned() }).collect();
        edits.sort_by_key(|edit| edit.span);

        let Dialect { edition, bool_ops } = self.dialect;
        let settings = Settings { edition: Some(edition), bool_ops, ..Settings::default() };
        let after =
            Self::new(Source::new(self.source.name(), edited(&self.source, &edits)), settings);
        let change = self.new_complaint(&after).or_else(|| self.changed_reference(&after));
        match change.or_else(|| self.changed_subtype(&after, &renamed)) {
            Some(reason) => {
                Err(format!("cannot rename `{}` to `{new}`: {reason}", self.name(entity)))
            }
            None => Ok(edits),
        }
    }

    fn check_spelling(&self, entity: Entity, new: &str) -> Result<(), String> {
        let (wanted, case) = match entity {
            Entity::Struct(_) => (Token::StructName, "an upper-case"),
            _ => (Token::Name, "a lower-case"),
        };
        let first = lexer::lex(new.as_bytes(), self.dialect.edition).next();
        let shown = shorten(&to_display(new.as_bytes()), 40);
        match first.filter(|only| only.span.len() == new.len()).map(|only| only.token) {
            Some(token) if token == wanted => Ok(()),
            Some(token) if token.is_reserved_word() => Err(format!("`{shown}` is a reserved word")),
            _ => Err(format!(
                "`{shown}` cannot be this name, which must be {case} letter and then letters, digits or `_`"
            )),
        }
    }

    /// After a type error, a word such as the `f` of `unknown.f` may or may not be a use.
    fn check_all_uses_are_known(&self, name: &str) -> Result<(), String> {
        let known: FxHashSet<Span> = self.references.names.iter().map(|one| one.span).collect();
        let mut words =
            self.tokens_from(0).filter(|one| self.source.bytes(one.span) == name.as_bytes());
        match words.find(|word| !known.contains(&word.span)) {
            Some(word) => {
                let line = self.line(word.span);
                Err(format!("an error hides what `{name}` means on line {line}; mend it first"))
            }
            None => Ok(()),
        }
    }

    /// A struct is a subtype of another by the names of its fields. So a field takes with it the
    /// same field of every subtype and supertype, and of theirs in turn.
    fn with_related(&self, entity: Entity) -> FxHashSet<Entity> {
        let mut related = FxHashSet::from_iter([entity]);
        let Entity::Field(first, index) = entity else { return related };
        let types = &self.program.types;
        let mut pending = vec![first];
        while let Some(one) = pending.pop() {
            for (other, declared) in types.structs.iter() {
                let is_related = (index as usize) < declared.fields.len()
                    && (types.is_prefix(one, other) || types.is_prefix(other, one));
                if is_related && related.insert(Entity::Field(other, index)) {
                    pending.push(other);
                }
            }
        }
        related
    }

    fn new_complaint(&self, after: &Self) -> Option<String> {
        let place = |snapshot: &Self, one: &Diagnostic| (one.code, snapshot.line(one.span()));
        let mut old: Vec<_> = self.diagnostics.iter().map(|one| place(self, one)).collect();
        // Mending the last error lets the lints run, and what they find was there before.
        let is_revealed =
            |one: &Diagnostic| !one.is_error() && self.has_errors() && !after.has_errors();
        let new = after.diagnostics.iter().find(|one| {
            let earlier = old.iter().position(|&known| known == place(after, one));
            earlier.map(|index| old.swap_remove(index)).is_none() && !is_revealed(one)
        })?;
        Some(format!("on line {}, {}", after.line(new.span()), new.message))
    }

    /// The two trees have the same shape, so the checker meets their names in the same order.
    fn changed_reference(&self, after: &Self) -> Option<String> {
        let (old, new) = (&self.references.names, &after.references.names);
        let same = old.iter().zip(new).take_while(|(old, new)| old.entity == new.entity).count();
        let (snapshot, changed) = match new.get(same) {
            Some(changed) => (after, changed),
            None => (self, old.get(same)?),
        };
        let (name, line) = (snapshot.name(changed.entity), snapshot.line(changed.span));
        Some(format!("the `{name}` on line {line} would then mean something else"))
    }

    fn changed_subtype(&self, after: &Self, renamed: &FxHashSet<Entity>) -> Option<String> {
        let all = || self.program.types.structs.iter().map(|(id, _)| id);
        let owner = |entity: &Entity| {
            if let Entity::Field(owner, _) = *entity { Some(owner) } else { None }
        };
        let owners = renamed.iter().filter_map(owner);
        let pairs =
            owners.flat_map(|one| all().flat_map(move |other| [(one, other), (other, one)]));
        let differs = |&(wide, narrow): &(StructId, StructId)| {
            self.program.types.is_prefix(narrow, wide)
                != after.program.types.is_prefix(narrow, wide)
        };
        let (wide, narrow) = pairs.filter(differs).min()?;
        let [wide, narrow] = [wide, narrow].map(|id| self.name(Entity::Struct(id)));
        Some(format!("`{wide}` would become a subtype of `{narrow}`"))
    }
}
