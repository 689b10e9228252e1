//! Warns where a file's order matters to clang. The courses' parser takes the items in any order, but
//! LLVM reads from the top down, and needs some things first.

use rustc_hash::FxHashSet;

use super::Reader;
use super::syntax::{File, Item, TypeId, TypeSyntax};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::ir::module::Name;
use crate::compiler::ir::types::{Shape, Type};

impl Reader<'_> {
    /// Notes that the text at `span` cannot be read without knowing the fields of `ty`.
    pub(super) fn needs_fields(&mut self, mut ty: Type, span: Span) {
        while let Some(&Shape::Array { item, .. }) = self.module.types.shape(ty) {
            ty = item;
        }
        if let Some(Shape::Named(name)) = self.module.types.shape(ty)
            && let Some(definition) = self.types.get(name.as_bytes()).and_then(|one| one.definition)
            && span < definition
        {
            self.early_uses.push((span, definition));
        }
    }

    pub(super) fn warn_of_order(&mut self, file: &File) {
        let is_target = |item: &Item| matches!(item, Item::Target);
        let rest = file.definitions.iter().skip_while(|one| is_target(&one.item));
        for late in rest.filter(|one| is_target(&one.item)) {
            let message = "clang reads this only at the top of the file";
            let warning = Diagnostic::new(Code::ClangRefuses, late.span, message)
                .help("move it above all else, or remove it")
                .edit(late.span, "");
            self.cures_for_clang.extend_from_slice(&warning.edits);
            self.diagnostics.push(warning);
        }

        let mut warned = FxHashSet::default();
        let mut early_uses = self.early_aliases(file);
        early_uses.append(&mut self.early_uses);
        for (early, name) in early_uses.into_iter().filter(|&(_, name)| warned.insert(name)) {
            let message = format!("clang needs `{}` here, above its definition", self.quote(name));
            let warning = Diagnostic::new(Code::ClangRefuses, early, message)
                .also(name, "move this up")
                .note(
                    "until a type is defined, LLVM takes it for a struct whose fields are unknown",
                );
            self.diagnostics.push(warning);
        }
    }

    /// Each use of an alias that is above its definition, with that definition.
    fn early_aliases(&self, file: &File) -> Vec<(Span, Span)> {
        let is_struct = |ty: TypeId| matches!(self.tree.types[ty].0, TypeSyntax::Struct(_));
        let aliases: FxHashSet<Span> = (file.definitions.iter())
            .filter_map(|one| match one.item {
                Item::Type { name, definition } if !is_struct(definition) => Some(name),
                _ => None,
            })
            .collect();
        let types = self.module.mentions.iter().filter(|one| one.name == Name::Type);
        types
            .filter_map(|one| Some((one.span, one.definition?)))
            .filter(|(used, definition)| used < definition && aliases.contains(definition))
            .collect()
    }
}
