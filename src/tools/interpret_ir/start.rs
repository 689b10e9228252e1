//! Begins and ends a run. It lays out the globals, calls `main` or else `program`, and takes the exit
//! status from the result.

use super::Machine;
use super::code::{Callee, NO_REGISTER};
use super::fault::Stop;
use super::memory::{self, Kind, Object};
use super::prepare::word_of;
use super::routine::GLOBALS;
use super::word::{NOWHERE, Word};
use crate::base::stack::with_room;
use crate::compiler::ir::global::{Constant, Linkage};
use crate::compiler::ir::types::{Shape, Type};

impl Machine<'_> {
    pub fn start(&mut self) -> Result<(), Box<Stop>> {
        self.make_globals()?;
        let module = self.module;
        let entry = ["main", "program"].into_iter().find_map(|name| {
            let symbol = module.function_named(name)?.header.symbol;
            let (Callee::Function(body), _) = self.program.callees[symbol.index()] else {
                return None;
            };
            Some((symbol, body, name == "program"))
        });
        let Some((symbol, body, is_oat)) = entry else {
            return Err(self.bug("No function `main` or `program` to start at".to_owned(), &[]));
        };
        let arguments = &self.settings.arguments;
        let count = arguments.len() as u64;
        // An Oat array starts with its length, and C's `argv` ends with null.
        let mut words = Vec::from_iter(is_oat.then_some(count));
        for argument in arguments {
            words.push(self.new_string(argument)?);
        }
        words.extend((!is_oat).then_some(0));
        let argv = self.new_words(&words, is_oat)?;
        let first = self.stack.words.len();
        self.stack
            .words
            .extend([count, argv].map(Word::of).into_iter().take(body.parameters as usize));
        self.enter(symbol, body, first, NO_REGISTER)
    }

    /// The entry function has returned this `value`.
    #[cold]
    pub fn finish(&self, value: Word) -> Box<Stop> {
        let entry = self.module.symbols[self.stack.frames[0].function].ty;
        match value.is_unwritten {
            _ if self.module.types.result(entry) == Type::VOID => Box::new(Stop::Exit(0)),
            true => self.unwritten("exits with", value),
            false => Box::new(Stop::Exit(value.bits as u8)),
        }
    }

    fn make_globals(&mut self) -> Result<(), Box<Stop>> {
        let module = self.module;
        let mut objects = vec![(Object::new(Kind::Empty, NOWHERE, false), 0); module.symbols.len()];
        for (symbol, declared) in
            module.symbols.iter().filter(|(_, one)| GLOBALS.contains(&&*one.name))
        {
            let size = module.types.layout(declared.ty.target()).map_or(0, |layout| layout.size);
            objects[symbol.index()] = (Object::new(Kind::Global, NOWHERE, false), size);
        }
        for (symbol, global) in &module.globals {
            let kind = if global.linkage == Linkage::PrivateConstant {
                Kind::Constant
            } else {
                Kind::Global
            };
            let size = module.types.layout(global.ty).map_or(0, |layout| layout.size);
            objects[symbol.index()] =
                (Object::new(kind, NOWHERE, module.types.has_length(global.ty)), size);
        }
        for (symbol, span) in module.symbol_definitions() {
            objects[symbol.index()].0.made_at = span.start;
        }
        for (object, size) in objects {
            if self.memory.allocate(object, size).is_none() {
                let mut stop = self.out_of_memory();
                if let Stop::Fault(fault) = &mut *stop {
                    fault.place = object.made_at;
                }
                return Err(stop);
            }
        }
        for (symbol, global) in &module.globals {
            self.initialize(memory::address_of(*symbol), global.ty, &global.value);
        }
        Ok(())
    }

    /// A global starts as zeros, and so does whatever is `undef` in it.
    fn initialize(&mut self, pointer: u64, ty: Type, value: &Constant) -> Option<()> {
        let types = &self.module.types;
        let layout = types.layout(ty)?;
        match value {
            Constant::Zeros | Constant::Undefined => {}
            Constant::Text(bytes) => self.memory.fill(pointer, bytes),
            Constant::Aggregate(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let part_type = types.part(ty, Some(index as i64))?;
                    let offset = match types.shape(ty)? {
                        Shape::Array { .. } => index as u64 * types.layout(part_type)?.size,
                        _ => layout.offsets[index],
                    };
                    with_room(|| self.initialize(pointer + offset, part_type, part));
                }
            }
            _ => {
                let bytes = word_of(value)?.bits.to_le_bytes();
                self.memory.fill(pointer, bytes.get(..layout.size as usize)?);
            }
        }
        Some(())
    }
}
