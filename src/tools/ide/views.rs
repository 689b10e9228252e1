//! Makes the `oatc explain` page, or the LLVM IR, of the function at the cursor.

use super::Snapshot;
use crate::compiler::analysis::{self, Goal};
use crate::compiler::ir::text::Text;
use crate::compiler::lower::{Translator, Unit};
use crate::compiler::options::Options;
use crate::compiler::typing::references::Entity;
use crate::compiler::typing::tree::FunctionId;
use crate::tools::explain;

impl Snapshot {
    /// The name of the function that the cursor is in.
    pub fn function_name(&self, offset: u32) -> Option<&str> {
        Some(self.name(Entity::Function(self.shown_function(offset).ok()?)))
    }

    /// An ill-typed function has a page too, which shows where its derivation fails.
    pub fn explanation(&self, offset: u32) -> Result<String, String> {
        let name = self.name(Entity::Function(self.shown_function(offset)?));
        if let Some(error) = self.diagnostics.iter().find(|one| explain::has_no_derivation(one)) {
            return Err(error.until_mended("there is no derivation", &self.source));
        }
        let analysis = analysis::check_for(Goal::Explain, &self.source, self.dialect);
        let subjects = explain::select(&analysis, Some(name), None)?;
        explain::html::page(&analysis, &subjects, &self.options())
            .map_err(|error| error.to_string())
    }

    /// The function's part of what `oatc build --emit=ll` writes.
    pub fn llvm_ir(&self, offset: u32) -> Result<String, String> {
        let function = self.shown_function(offset)?;
        if let Some(error) = self.diagnostics.iter().find(|one| one.is_error()) {
            return Err(error.until_mended("there is no IR", &self.source));
        }
        let options = self.options();
        let unit = Unit::new(&self.source, &self.program, &options);
        let mut translator = Translator::verifying(&unit);
        translator.translate(function).map_err(|error| error.to_string())?;
        let mut text = Text::default();
        translator.print(&mut text, &mut |_| {});
        Ok(text.into_string().trim_start().to_owned())
    }

    /// The cursor may be just after the function's last brace.
    fn shown_function(&self, offset: u32) -> Result<FunctionId, String> {
        let found = self.function_at(offset).or_else(|| self.function_at(offset.saturating_sub(1)));
        let has_name = |&id: &FunctionId| !self.name(Entity::Function(id)).is_empty();
        found.filter(has_name).ok_or_else(|| "the cursor is not in a function".to_owned())
    }

    fn options(&self) -> Options {
        Options { bool_ops: self.dialect.bool_ops, ..Options::default() }
    }
}
