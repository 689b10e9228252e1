//! Tells LLVM which loads and stores cannot touch the same memory. For example, a store into an
//! `int[]` cannot change a global. Each kind of [`Memory`] gets its own `!tbaa` tag.
//!
//! A tag's number is a hash of what it stands for, so that it does not change when the rest of
//! the program does. Two kinds with one hash share a tag, which only loses a little speed.
//!
//! It assumes what `optimize/effects.rs` does: a cell has one kind for as long as its object lives. The
//! memory gets another kind only after a collection, which LLVM takes to write everything.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::compiler::ir::instr::{Hints, Metadata};
use crate::compiler::ir::print::Printer;
use crate::compiler::lower::Lowering;
use crate::compiler::optimize::Memory;
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::Program;
use crate::compiler::typing::types::TypeKind;

/// A length is never negative or huge. It is not `invariant.load`, because memory is used again.
const LENGTH_FACTS: &str = ", !range !1";
const SHARED_NODES: &str = "!0 = !{!\"oat\"}\n!1 = !{i64 0, i64 1152921504606846976}\n";
const LENGTH: Metadata = Metadata(4);
const ALLOCATOR: Metadata = Metadata(6);

pub struct AliasTags {
    /// By the type of the item. Arrays are invariant, so one array has one item type.
    items: Vec<Metadata>,
    /// By prefix. Two struct types that name one object agree on each field that both have.
    fields: Vec<Metadata>,
    globals: Vec<Metadata>,
    /// Each tag's name. The node after a tag is its type.
    names: BTreeMap<Metadata, String>,
}

impl AliasTags {
    pub fn new(program: &Program) -> Self {
        let mut names =
            BTreeMap::from([(LENGTH, "length".to_owned()), (ALLOCATOR, "allocator".to_owned())]);
        let mut tag = |hash: u64, kind: &str, name: &str| {
            let tag = Metadata(100_000 + 2 * (hash % 450_000) as u32);
            names.entry(tag).or_insert_with(|| format!("{kind} {name} {}", tag.0));
            tag
        };
        let hashes = type_hashes(program);
        let mut items = vec![LENGTH; hashes.len()];
        for (_, kind) in program.types.iter() {
            if let TypeKind::Array(item) = kind {
                items[item.index()] = tag(hashes[item.index()], "array", "item");
            }
        }
        let mut fields = Vec::new();
        for (index, field) in
            program.types.structs.items().iter().flat_map(|s| s.fields.iter().enumerate())
        {
            let name = &program.names[field.name];
            fields.resize(fields.len().max(field.prefix.index() + 1), LENGTH);
            let hash = FxBuildHasher.hash_one((index, name, hashes[field.ty.index()]));
            fields[field.prefix.index()] = tag(hash, "field", name);
        }
        let globals = program.globals.items().iter().map(|global| &program.names[global.name]);
        let globals =
            globals.map(|name| tag(FxBuildHasher.hash_one(name), "global", name)).collect();
        Self { items, fields, globals, names }
    }

    fn of(&self, memory: Memory) -> Metadata {
        match memory {
            Memory::Item(ty) => self.items[ty.index()],
            Memory::Field(prefix) => self.fields[prefix.index()],
            Memory::Global(global) => self.globals[global.index()],
            Memory::Length => LENGTH,
            Memory::Allocator => ALLOCATOR,
        }
    }

    pub fn print(&self, printer: &mut Printer) {
        printer.out.extend(SHARED_NODES.bytes());
        for (&tag, name) in &self.names {
            let ty = tag.0 + 1;
            printer.metadata(tag, &format!("!{{!{ty}, !{ty}, i64 0}}"));
            printer.metadata(Metadata(ty), &format!("!{{!\"{name}\", !0, i64 0}}"));
        }
    }
}

/// A hash of each type that depends only on how it is written.
fn type_hashes(program: &Program) -> Vec<u64> {
    let mut hashes: Vec<u64> = Vec::new();
    for (_, kind) in program.types.iter() {
        let (name, parts) = match kind {
            TypeKind::Struct(id) => (&program.names[program.types.structs[*id].name], Vec::new()),
            TypeKind::Array(part) | TypeKind::Nullable(part) => ("", vec![*part]),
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

impl Lowering<'_> {
    pub fn hints(&self, memory: Memory) -> Hints {
        let tags = self.unit.alias_tags.as_ref().filter(|_| self.unit.passes.has(Pass::AliasTags));
        Hints { alias_tag: tags.map(|tags| tags.of(memory)), facts: None }
    }

    pub fn with_length_facts(&self, hints: Hints) -> Hints {
        Hints { facts: self.unit.is_optimized().then_some(&LENGTH_FACTS), ..hints }
    }
}
