//! Takes one function at a time through three steps: lower it to a stream, cut the stream into a
//! control-flow graph, and verify the graph. Everything that shows or writes IR gets it from here.

use std::io;

use crate::compiler::ir::cfg::Cfg;
use crate::compiler::ir::global::Linkage;
use crate::compiler::ir::passes::keep_alive::keep_references_alive;
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::stream::{Header, Stream};
use crate::compiler::ir::verify::verify;
use crate::compiler::lower::observe::trace::Translation;
use crate::compiler::lower::{Lowering, Needs, Unit};
use crate::compiler::typing::tree::FunctionId;

/// It holds the function that it translated last, and uses that memory again for the next one.
pub struct Translator<'a> {
    lowering: Lowering<'a>,
    cfg: Cfg,
    verifies: bool,
}

impl<'a> Translator<'a> {
    /// Verifying takes time, so a release build of oatc does it here only if the options ask.
    pub fn new(unit: &'a Unit<'a>) -> Self {
        Self { verifies: unit.options.verify || cfg!(debug_assertions), ..Self::verifying(unit) }
    }

    /// Always verifies. This is for IR that a person will study, where speed matters little.
    pub fn verifying(unit: &'a Unit<'a>) -> Self {
        Self { lowering: Lowering::new(unit), cfg: Cfg::default(), verifies: true }
    }

    /// An error means that oatc has a bug.
    pub fn function(&mut self, id: FunctionId) -> io::Result<Header> {
        let header = self.lowering.function(id);
        self.cut_and_verify(&header)?;
        Ok(header)
    }

    /// Translates a function, and gives a record of what each of its judgments became.
    pub fn traced_function(&mut self, id: FunctionId) -> io::Result<Vec<Translation>> {
        self.lowering.trace = Some(Vec::new());
        self.function(id)?;
        Ok(self.lowering.trace.take().expect("lowering should leave the trace in place"))
    }

    fn cut_and_verify(&mut self, header: &Header) -> io::Result<()> {
        self.cfg.rebuild(&self.lowering.out);
        if !self.lowering.out.safepoints.is_empty()
            && let Some(list) = self.lowering.frame_list()
        {
            let types = &self.lowering.unit.module.types;
            keep_references_alive(&mut self.lowering.out, &self.cfg, types, list);
            self.cfg.rebuild(&self.lowering.out);
        }
        if !self.verifies {
            return Ok(());
        }
        verify(&self.lowering.unit.module, header, self.stream(), &self.cfg)
            .map_err(|fault| io::Error::other(format!("a fault in oatc made invalid IR, {fault}")))
    }

    pub fn stream(&self) -> &Stream {
        &self.lowering.out
    }

    pub fn cfg(&self) -> &Cfg {
        &self.cfg
    }

    /// The runtime's routines that the functions so far call.
    pub fn needs(&self) -> Needs {
        self.lowering.needs
    }

    /// Appends the last function and its copies to `text`. After each line, `drain` may take the
    /// text away.
    pub fn print(&self, header: &Header, text: &mut Vec<u8>, drain: &mut impl FnMut(&mut Vec<u8>)) {
        let Unit { module, copies, .. } = self.lowering.unit;
        for (variant, symbol) in copies.of(header.symbol) {
            let mut copy = Header { symbol, copy_attributes: variant.attributes(), ..*header };
            let redirect = |callee| copies.target(header.symbol, variant, callee);
            let mut printer = Printer::new(module, self.stream(), text).redirecting(&redirect);
            printer.out.push(b'\n');
            if symbol == header.symbol {
                // The copies share these, so that each literal is still one string.
                printer.hoisted_globals(&self.cfg);
            } else {
                copy.linkage = Linkage::Internal;
            }
            printer.function(&copy, &self.cfg, drain);
        }
    }

    /// Prints the helper functions that the module needs, and adds what they call to `needs`.
    pub fn print_support(&mut self, needs: &mut Needs, text: &mut Vec<u8>) -> io::Result<()> {
        self.lowering.needs = *needs;
        self.lowering.needs.include(self.lowering.unit.globals.needs);
        let helpers = [
            Lowering::adapter,
            Lowering::bool_printer,
            Lowering::allocator,
            Lowering::index_check,
            Lowering::null_check,
        ];
        for lower_if_needed in helpers {
            if let Some(header) = lower_if_needed(&mut self.lowering) {
                self.cut_and_verify(&header)?;
                self.print(&header, text, &mut |_| {});
            }
        }
        *needs = self.lowering.needs;
        Ok(())
    }
}
