//! Gives each `@name` its symbol. All are declared first, since one may be used above its definition.

use super::Reader;
use super::syntax::{Definition, File, Item, Signature};
use crate::base::diagnostic::suggest::did_you_mean;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, shorten, to_display};
use crate::compiler::ir::function::Header;
use crate::compiler::ir::global::{Constant, Global, SymbolId};
use crate::compiler::ir::instr::Operand;
use crate::compiler::ir::module::Name;
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::stream::Stream;
use crate::compiler::ir::types::Type;

#[derive(Clone, Copy)]
pub struct Known {
    /// There is none if its definition is faulty.
    pub symbol: Option<SymbolId>,
    /// There is none if it is only used.
    pub definition: Option<Span>,
}

impl Reader<'_> {
    /// Gives the symbol of each of the file's definitions that has one.
    pub(super) fn declare_symbols(&mut self, file: &File) -> Vec<Option<SymbolId>> {
        let symbols = file.definitions.iter().map(|one| self.declare(&one.item)).collect();
        for &name in file.broken_names.iter().filter(|&&name| self.source.bytes(name)[0] == b'@') {
            let broken = Known { symbol: None, definition: Some(name) };
            self.symbols.entry(self.name(name)).or_insert(broken);
        }
        symbols
    }

    fn declare(&mut self, item: &Item) -> Option<SymbolId> {
        let (name, ty) = match *item {
            Item::Global { name, ty, .. } => (name, self.value_type(ty)),
            Item::Declare(Signature { name, ty, .. })
            | Item::Define { signature: Signature { name, ty, .. }, .. } => (name, self.ty(ty)),
            Item::Target | Item::Type { .. } => return None,
        };
        let key = self.name(name);
        if let Some(&Known { definition: Some(first), .. }) = self.symbols.get(key) {
            let note = "each name has one `define`, `declare` or `global`, and no other";
            let error = self.defined_twice(name, first).note(note);
            // The courses' lexer skips a `declare`, so one more changes nothing.
            self.has_meaning &= matches!(item, Item::Declare(_));
            self.diagnostics.push(error);
            return None;
        }
        let symbol = ty.map(|ty| self.module.declare(to_display(key), ty));
        self.symbols.insert(key, Known { symbol, definition: Some(name) });
        self.mention(name, Name::Operand(Operand::Symbol(symbol?)), Some(name));
        symbol
    }

    pub(super) fn define_symbol(
        &mut self,
        symbol: SymbolId,
        definition: &Definition,
    ) -> Option<()> {
        let address = self.module.symbols[symbol].ty;
        match definition.item {
            Item::Global { name, linkage, value: Some(value), .. } => {
                let value = self.constant(address.target(), value)?;
                if self.module.types.layout(address.target()).is_none() {
                    let message = format!("`{}` has no size", self.quote(name));
                    let note = "its type is a struct that contains itself without a `*`";
                    return self.fail(Diagnostic::new(Code::IrBadType, name, message).note(note));
                }
                // A back end takes a string's length from the string, whatever its type says.
                let ty = match &value {
                    Constant::Text(bytes) => self.module.types.array(bytes.len() + 1, Type::I8),
                    _ => address.target(),
                };
                self.module.globals.push((symbol, Global { linkage, ty, value }));
            }
            Item::Define { ref signature, .. } if self.module.types.is_variadic(address) => {
                return self.give_up(signature.name, "the definition of a function with `...`");
            }
            Item::Define { linkage, ref signature } => {
                let function =
                    self.function(Header::new(symbol, linkage, ""), signature, definition)?;
                self.module.functions.push(function);
            }
            _ => {}
        }
        Some(())
    }

    /// What the name at `span` stands for, where the type `wanted` is written before it.
    pub(super) fn symbol(&mut self, span: Span, wanted: Type) -> Known {
        let key = self.name(span);
        let known = self.symbols.get(key).copied().unwrap_or_else(|| self.undeclared(span, wanted));
        self.symbols.insert(key, known);
        if let Some(symbol) = known.symbol {
            self.mention(span, Name::Operand(Operand::Symbol(symbol)), known.definition);
        }
        known
    }

    /// Declares a name that the file does not, so that it gets just one error.
    fn undeclared(&mut self, span: Span, wanted: Type) -> Known {
        let name = self.quote(span);
        let others = self.suggestions(self.symbols.values().filter_map(|other| other.definition));
        let near = did_you_mean(&name, others.iter().map(String::as_str));
        let ty = wanted.pointee().unwrap_or(wanted);
        let symbol = self.module.declare(to_display(self.name(span)), ty);
        if self.module.types.signature(wanted).is_some() {
            let line = Printer::show(&self.module, &Stream::default(), |printer| {
                printer.declaration(symbol, "", "");
            });
            let message = format!("the function `{name}` is neither defined nor declared");
            let error = Diagnostic::new(Code::IrUndeclared, span, message).maybe_help(near);
            let help = format!("if the runtime has it, add `{}`", shorten(line.trim_end(), 200));
            self.diagnostics.push(error.help(help));
        } else {
            let error =
                Diagnostic::new(Code::IrUndefined, span, format!("there is no global `{name}`"));
            let help = format!("define it outside every function, with `{name} = global …`");
            self.fail::<()>(error.help(near.unwrap_or(help)));
        }
        Known { symbol: Some(symbol), definition: None }
    }
}
