//! Decides how a program's names look to the linker: how they are spelt, and who can see them.

use crate::compiler::ir::global::Linkage;

/// The function `open` becomes `@oat.open`. No C name has a `.` in it, so an Oat name can never
/// collide with a name in the C library or in LLVM.
pub fn mangle(name: &str) -> String {
    ["oat.", name].concat()
}

/// What decides the linkage of a module's symbols.
#[derive(Clone, Copy)]
pub struct Linkages {
    pub is_lite: bool,
    /// Whether other object files may use the program's functions and globals.
    pub is_exported: bool,
}

impl Linkages {
    /// Gives `wanted` in native IR. LLVMlite cannot write a linkage, so there all is external.
    pub fn allowed(self, wanted: Linkage) -> Linkage {
        if self.is_lite { Linkage::External } else { wanted }
    }

    /// The linkage of a function or a global that the program itself declares.
    pub fn of_declared(self) -> Linkage {
        self.allowed(if self.is_exported { Linkage::External } else { Linkage::Internal })
    }
}
