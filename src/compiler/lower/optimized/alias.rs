//! Tells LLVM which loads and stores cannot touch the same memory. For example, a store into an
//! `int[]` cannot change a global. Each kind of memory gets its own `!tbaa` tag.
//!
//! A tag's number is a hash of what it stands for, so that it does not change when the rest of
//! the program does. Two kinds with one hash share a tag, which only loses a little speed.
//!
//! It assumes what `optimize/effects.rs` does: a cell has one kind for as long as its object lives. The
//! memory gets another kind only after a collection, which LLVM takes to write everything.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::compiler::ir::global::SymbolId;
use crate::compiler::ir::instr::{Hints, Metadata};
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::lower::types::TypeMap;
use crate::compiler::typing::tree::Program;
use crate::compiler::typing::types::TypeKind;

/// A length is never negative or huge. It is not `invariant.load`, because memory is used again.
pub const LENGTH_RANGE: Metadata = Metadata(1);
const SHARED_NODES: &str = "!0 = !{!\"oat\"}\n!1 = !{i64 0, i64 1152921504606846976}\n";
pub const LENGTH: Metadata = Metadata(4);
pub const ALLOCATOR: Metadata = Metadata(6);
/// The bytes of a string.
pub const TEXT: Metadata = Metadata(8);

/// By default there are no tags, and any two accesses may touch the same memory.
#[derive(Default)]
pub struct AliasTags {
    /// By the type of an array or a struct, and the number of a field of that. An array's field 1 is
    /// all its items.
    parts: FxHashMap<(IrType, i64), Metadata>,
    /// The tag of a global, or of all that a routine reads.
    pub symbols: FxHashMap<SymbolId, Metadata>,
    /// Each tag's name. The node after a tag is its type.
    names: BTreeMap<Metadata, String>,
}

impl AliasTags {
    /// `globals` has the symbol of each of the program's.
    pub fn new(
        program: &Program,
        types: &TypeMap,
        globals: impl Iterator<Item = SymbolId>,
    ) -> Self {
        let fixed = [(LENGTH, "length"), (ALLOCATOR, "allocator"), (TEXT, "text")];
        let mut names = BTreeMap::from(fixed.map(|(tag, name)| (tag, name.to_owned())));
        let mut tag = |hash: u64, kind: &str, name: &str| {
            let tag = Metadata(100_000 + 2 * (hash % 450_000) as u32);
            names.entry(tag).or_insert_with(|| format!("{kind} {name} {}", tag.0));
            tag
        };
        let hashes = type_hashes(program);
        let mut parts = FxHashMap::default();
        for (ty, kind) in program.types.iter() {
            let object = types.of(ty);
            match kind {
                // Arrays are invariant, so one array has one item type.
                TypeKind::Array(item) => {
                    parts.insert((object, 0), LENGTH);
                    parts.insert((object, 1), tag(hashes[item.index()], "array", "item"));
                }
                // Two struct types that name one object agree on each field that both have.
                TypeKind::Struct(_) => {
                    for (index, field) in program.types.fields(ty).iter().enumerate() {
                        let name = &program.names[field.name];
                        let hash = FxBuildHasher.hash_one((index, name, hashes[field.ty.index()]));
                        parts.insert((object, index as i64), tag(hash, "field", name));
                    }
                }
                _ => {}
            }
        }
        let names_of_globals =
            program.globals.items().iter().map(|global| &program.names[global.name]);
        let tags = names_of_globals.map(|name| tag(FxBuildHasher.hash_one(name), "global", name));
        let symbols = globals.zip(tags).collect();
        Self { parts, symbols, names }
    }

    pub fn of_part(&self, object: IrType, field: i64) -> Option<Metadata> {
        self.parts.get(&(object, field)).copied()
    }

    /// For the allocator's own memory, and for root frames.
    pub fn for_allocator(&self) -> Hints {
        self.hints(ALLOCATOR)
    }

    pub fn hints(&self, tag: Metadata) -> Hints {
        Hints { alias_tag: self.names.contains_key(&tag).then_some(tag), range: None }
    }

    pub fn print(&self, printer: &mut Printer) {
        printer.out.push(SHARED_NODES);
        for (&tag, name) in &self.names {
            let ty = tag.0 + 1;
            printer.metadata(tag, &format!("!{{!{ty}, !{ty}, i64 0}}"));
            printer.metadata(Metadata(ty), &format!("!{{!\"{name}\", !0, i64 0}}"));
        }
    }
}

/// A hash of each type that depends only on how it is written. As in the IR, `t?` is the same as `t`.
fn type_hashes(program: &Program) -> Vec<u64> {
    let mut hashes: Vec<u64> = Vec::new();
    for (_, kind) in program.types.iter() {
        let (name, parts) = match kind {
            TypeKind::Struct(id) => (&program.names[program.types.structs[*id].name], Vec::new()),
            TypeKind::Nullable(part) => {
                hashes.push(hashes[part.index()]);
                continue;
            }
            TypeKind::Array(part) => ("", vec![*part]),
            TypeKind::Function(signature) => {
                ("", [&signature.parameters[..], &[signature.result]].concat())
            }
            _ => ("", Vec::new()),
        };
        let parts: Vec<u64> = parts.iter().map(|part| hashes[part.index()]).collect();
        hashes.push(FxBuildHasher.hash_one((std::mem::discriminant(kind), name, parts)));
    }
    hashes
}
