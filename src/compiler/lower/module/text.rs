//! Prints the text around a module's functions. Types and globals come before them, and
//! declarations, attributes and metadata come after them.

use super::Unit;
use crate::compiler::ir::global::{Constant, Global, Linkage};
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::stream::Stream;
use crate::compiler::ir::text::Text;
use crate::compiler::lower::observe::debug;
use crate::compiler::lower::runtime::routines::{Helper, Needs};
use crate::compiler::lower::types::BYTES;
use crate::compiler::optimize::Role;
use crate::compiler::options::Mode;

/// Without `disable-tail-calls`, endless recursion could become an endless loop, and not the
/// stack overflow that it is at `-O0`.
const ATTRIBUTES: &str = r#"nounwind "disable-tail-calls"="true""#;
/// Without a frame pointer, gdb stops in a function before its arguments are where it looks.
const FOR_DEBUGGER: &str = r#" "frame-pointer"="all""#;

impl Unit<'_> {
    /// Prints the types and the globals.
    pub fn print_opening(&self, out: &mut Text) {
        let stream = Stream::default();
        let printer = &mut Printer::new(&self.module, &stream, out);
        printer.type_definitions();
        if self.has_places {
            printer.global(self.file_name.0, &self.file_name.1);
            printer.out.push("\n");
        }
        self.print_globals(printer);
    }

    /// Prints the declarations, the attributes and the metadata.
    pub fn print_closing(&self, needs: Needs, out: &mut Text) {
        let stream = Stream::default();
        let printer = &mut Printer::new(&self.module, &stream, out);
        printer.out.push("\n");
        for symbol in self.heap.into_iter().filter(|_| needs.has(Helper::NewStruct)) {
            printer.global(
                symbol,
                &Global { linkage: Linkage::Internal, ty: BYTES, value: Constant::Null },
            );
            printer.out.push("\n");
        }
        if let Some(collector) = &self.collector {
            if !self.share.is_later {
                collector.print_description(&self.module, self.copies.wide_start(), printer);
            }
            printer.imported_global(collector.runs);
            printer.imported_global(collector.frames);
        }
        for (id, _) in self.program.functions.iter() {
            if self.share.role(id) == Role::Declared {
                for symbol in self.copies.callable(self.functions[id.index()]) {
                    printer.declaration(symbol, "hidden ", " nounwind");
                }
            }
        }
        self.routines.print_declarations(needs, self.trust(), printer);
        if self.has_attributes() {
            let more = if self.debug().is_some() { FOR_DEBUGGER } else { "" };
            printer.out.push(format!("attributes #0 = {{ {ATTRIBUTES}{more} }}\n"));
        }
        if self.mode == Mode::Optimized {
            self.alias_tags.print(printer);
        }
        if let Some(options) = self.debug() {
            debug::print_unit(self.source, self.program, options, printer);
        }
    }

    fn print_globals(&self, printer: &mut Printer) {
        let mut variables =
            self.program.globals.items().iter().zip(&self.globals.positions).peekable();
        for (position, (symbol, global)) in self.module.globals.iter().enumerate() {
            printer.global(*symbol, global);
            if let Some((variable, _)) = variables.next_if(|&(_, &at)| at == position)
                && self.debug().is_some()
            {
                debug::print_attachment(variable, printer);
            }
            printer.out.push("\n");
        }
    }
}
