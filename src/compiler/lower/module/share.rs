//! Says what one module has of its program, and who can see each thing in it. Most modules have all of
//! it; `optimize/parts.rs` chooses for the others.

use super::Unit;
use crate::compiler::ir::global::{Global, Linkage};
use crate::compiler::optimize::{Parts, Role};
use crate::compiler::typing::tree::FunctionId;

/// By default, the module is the whole program.
#[derive(Default)]
pub struct Share {
    roles: Vec<Role>,
    /// The first part defines the globals, and what the runtime looks for.
    pub is_later: bool,
    pub has_others: bool,
}

impl Share {
    pub fn of(parts: &Parts, part: usize) -> Self {
        Self { roles: parts.roles(part), is_later: part > 0, has_others: parts.count > 1 }
    }

    pub fn role(&self, function: FunctionId) -> Role {
        self.roles.get(function.index()).copied().unwrap_or(Role::Own)
    }

    /// The linkage of something that every part has, where a whole program would give it `usual`.
    pub fn of_common(&self, usual: Linkage) -> Linkage {
        match (self.has_others, self.is_later) {
            (false, _) => usual,
            (true, false) => Linkage::Shared,
            (true, true) => Linkage::Borrowed,
        }
    }
}

impl Unit<'_> {
    /// The functions whose bodies the module has.
    pub fn bodies(&self) -> Vec<FunctionId> {
        let has_body =
            |&id: &FunctionId| !matches!(self.share.role(id), Role::Absent | Role::Declared);
        self.program.functions.iter().map(|(id, _)| id).filter(has_body).collect()
    }

    pub(super) fn linkage_of(&self, function: FunctionId) -> Linkage {
        match self.share.role(function) {
            Role::Borrowed => Linkage::Borrowed,
            _ if self.start == Some(function) => Linkage::External,
            Role::Shared => Linkage::Shared,
            Role::Own | Role::Declared | Role::Absent => self.linkages.declared,
        }
    }

    /// Lets every part see the globals. No part then sees all their uses, so LLVM must be told which
    /// never change.
    pub(super) fn share_globals(&mut self) {
        if !self.share.has_others {
            return;
        }
        let variables = self.program.globals.items().iter().zip(&self.globals.positions);
        for (_, &position) in variables.filter(|(variable, _)| !variable.is_assigned) {
            self.module.globals[position].1.linkage = Linkage::PrivateConstant;
        }
        for (_, Global { linkage, .. }) in &mut self.module.globals {
            *linkage = match (self.share.of_common(*linkage), *linkage) {
                (Linkage::Shared, Linkage::PrivateConstant) => Linkage::SharedConstant,
                (Linkage::Borrowed, Linkage::PrivateConstant) => Linkage::BorrowedConstant,
                (common, _) => common,
            };
        }
    }
}
