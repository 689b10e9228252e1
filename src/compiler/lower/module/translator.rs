//! Takes one function at a time through its steps: lower it to a stream, run the passes, cut it into
//! blocks, and verify it. Everything that shows or writes IR gets it from here.

use std::io;

use super::Unit;
use crate::base::diagnostic::Diagnostic;
use crate::compiler::ir::function::{Function, Header};
use crate::compiler::ir::passes::keep_alive::{FrameList, keep_references_alive};
use crate::compiler::ir::passes::lite;
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::text::Text;
use crate::compiler::ir::verify::verify;
use crate::compiler::lower::Lowering;
use crate::compiler::lower::observe::trace::Step;
use crate::compiler::lower::runtime::routines::{Helper, Needs};
use crate::compiler::options::Mode;
use crate::compiler::typing::tree::FunctionId;

pub struct Translator<'a> {
    lowering: Lowering<'a>,
    /// The function that was translated last. Its memory is used again for a later one.
    pub function: Function,
    verifies: bool,
}

impl<'a> Translator<'a> {
    /// Verifying takes time, so a release build of oatc does it here only if the options ask.
    pub fn new(unit: &'a Unit<'a>) -> Self {
        Self { verifies: unit.options.verify || cfg!(debug_assertions), ..Self::verifying(unit) }
    }

    /// Always verifies. This is for IR that a person will study, where speed matters little.
    pub fn verifying(unit: &'a Unit<'a>) -> Self {
        Self { lowering: Lowering::new(unit), function: Function::default(), verifies: true }
    }

    /// An error means that oatc has a bug.
    pub fn translate(&mut self, id: FunctionId) -> io::Result<()> {
        let header = self.lower(id, false);
        self.finish(header).or_else(|_| {
            // It is done again with spans, so that the error shows the source of the faulty IR.
            let header = self.lower(id, true);
            self.lowering.add_spans();
            self.finish(header)
        })
    }

    /// As `translate`, but it also gives each use of a rule, and what that became.
    pub fn trace(&mut self, id: FunctionId) -> io::Result<Vec<Step>> {
        let header = self.lower(id, true);
        self.finish(header).or_else(|_| self.translate(id))?;
        let mut trace = self.lowering.trace.take().unwrap_or_default();
        for step in &mut trace {
            step.elements = self.function.stream.moved(step.elements.clone());
        }
        Ok(trace)
    }

    fn lower(&mut self, id: FunctionId, is_traced: bool) -> Header {
        let lowering = &mut self.lowering;
        lowering.trace = (is_traced || lowering.unit.debug().is_some()).then(Vec::new);
        lowering.out.clear();
        lowering.out.names_wide_numbers = lowering.unit.options.has_course_limits();
        match lowering.unit.mode {
            Mode::Plain | Mode::Lite => lowering.function(id),
            Mode::Optimized => lowering.optimized_function(id),
        }
        lowering.unit.header(id)
    }

    /// Runs the passes on the stream that has just been made, and verifies the result.
    fn finish(&mut self, mut header: Header) -> io::Result<()> {
        let Self { lowering, function, .. } = self;
        let unit = lowering.unit;
        if unit.debug().is_some() && lowering.trace.is_some() {
            header.subprogram = Some(lowering.add_debug_information());
        }
        if unit.mode == Mode::Optimized {
            lowering.annotate_accesses();
        }
        if unit.options.has_course_limits() {
            lite::fit_function(&mut lowering.out, header.symbol, &unit.module);
        }
        function.header = header;
        std::mem::swap(&mut function.stream, &mut lowering.out);
        function.find_blocks();
        if let Some(collector) = &unit.collector {
            let list = FrameList {
                head: unit.module.address(collector.frames),
                hints: unit.alias_tags.for_allocator(),
                keeps_variables: unit.debug().is_some(),
            };
            let anchored = std::mem::take(&mut lowering.optimizer.anchored);
            keep_references_alive(function, &unit.module.types, list, &anchored);
        }
        if self.verifies { self.verify() } else { Ok(()) }
    }

    fn verify(&mut self) -> io::Result<()> {
        let Unit { module, copies, source, .. } = self.lowering.unit;
        let mut faults: Vec<Diagnostic> = Vec::new();
        copies.for_each(&mut self.function, |copy, _| faults.extend(verify(module, copy)));
        let Some(first) = faults.first() else { return Ok(()) };
        let report = first.render(source);
        Err(io::Error::other(format!("a fault in oatc made invalid IR\n{}", report.trim_end())))
    }

    /// The runtime's routines that the functions so far call.
    pub fn needs(&self) -> Needs {
        self.lowering.needs
    }

    /// Appends the last function and its copies to `text`. After each line, `drain` may take the
    /// text away.
    pub fn print(&mut self, text: &mut Text, drain: &mut impl FnMut(&mut Text)) {
        let Unit { module, copies, .. } = self.lowering.unit;
        copies.for_each(&mut self.function, |copy, is_original| {
            let mut printer = Printer::new(module, &copy.stream, text);
            printer.out.push("\n");
            if is_original {
                // The copies share these, so that each literal is still one string.
                printer.hoisted_globals(&copy.cfg);
            }
            printer.function(copy, drain);
        });
    }

    /// Prints the helper functions that the module needs, and adds what they call to `needs`.
    pub fn print_helpers(&mut self, needs: &mut Needs, text: &mut Text) -> io::Result<()> {
        self.lowering.trace = None;
        self.lowering.needs = *needs;
        self.lowering.needs.include(self.lowering.unit.globals.needs);
        if self.lowering.unit.share.has_others {
            // Any part may take its address, so the first must define it.
            self.lowering.needs.add(Helper::PrintBit.into());
        }
        let helpers = [
            Lowering::adapter,
            Lowering::bool_printer,
            Lowering::allocator,
            Lowering::index_check,
            Lowering::null_check,
        ];
        for lower_if_needed in helpers {
            if let Some(header) = lower_if_needed(&mut self.lowering) {
                self.finish(header)?;
                self.print(text, &mut |_| {});
            }
        }
        *needs = self.lowering.needs;
        Ok(())
    }
}
