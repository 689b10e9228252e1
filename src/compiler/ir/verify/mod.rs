//! Checks a function, whether or not each of its blocks can be reached:
//!
//! - every block ends in a terminator;
//! - every label that is jumped to is placed exactly once;
//! - every temporary is defined once, and that definition dominates each of its uses;
//! - every operand has the type that its instruction needs, which `operands` checks.

mod operands;
#[cfg(test)]
mod tests;

use super::dominance::Dominance;
use super::function::Function;
use super::instr::{Label, Operand, Temp};
use super::module::Module;
use super::print::{Printable, Printer};
use super::stream::Element;
use super::types::Type;
use crate::base::diagnostic::{Code, Diagnostic};

/// What is wrong with one instruction, in words.
type Validity<T = ()> = Result<T, (Code, String)>;

fn require(holds: bool, code: Code, fault: impl FnOnce() -> String) -> Validity {
    if holds { Ok(()) } else { Err((code, fault())) }
}

/// Gives a diagnostic for each faulty instruction. It has the instruction's span, if there is one.
pub fn verify(module: &Module, function: &Function) -> Vec<Diagnostic> {
    let Function { stream, cfg, .. } = function;
    let mut verifier = Verifier {
        module,
        function,
        dominance: Dominance::new(cfg),
        definitions: vec![None; stream.local_count()],
        here: Point { block: 0, step: 0 },
        diagnostics: Vec::new(),
    };
    let parameters = verifier.define_parameters();
    verifier.report(parameters, None);
    for block in 0..cfg.blocks.len() {
        verifier.check_block(block);
    }
    // Uses may come before definitions in the text, so all definitions are found first.
    for pass in [Verifier::define, Verifier::check] {
        for block in 0..cfg.blocks.len() {
            for (step, position) in (1..).zip(cfg.positions(block, stream)) {
                verifier.here = Point { block, step };
                let validity = pass(&mut verifier, stream.elements[position]);
                verifier.report(validity, Some(position));
            }
        }
    }
    verifier.diagnostics
}

#[derive(Clone, Copy)]
struct Point {
    block: usize,
    step: usize,
}

struct Verifier<'a> {
    module: &'a Module,
    function: &'a Function,
    dominance: Dominance,
    /// Where each temporary is defined. It has no type if its instruction is faulty.
    definitions: Vec<Option<(Point, Option<Type>)>>,
    here: Point,
    diagnostics: Vec<Diagnostic>,
}

impl Verifier<'_> {
    fn show(&self, piece: impl Printable) -> String {
        Printer::show(self.module, &self.function.stream, |printer| piece.print(printer))
    }

    fn report(&mut self, validity: Validity, position: Option<usize>) {
        let Err((code, message)) = validity else { return };
        let Function { header, stream, .. } = self.function;
        let line = Printer::show(self.module, stream, |printer| match position {
            Some(position) => printer.element(position),
            None => printer.header(header),
        });
        let span = position.and_then(|position| stream.span(position)).unwrap_or_default();
        let place = format!("in `{}`, at `{line}`", self.show(header.symbol));
        self.diagnostics.push(Diagnostic::new(code, span, message).note(place));
    }

    fn check_block(&mut self, index: usize) {
        let cfg = &self.function.cfg;
        let block = &cfg.blocks[index];
        if let Some(label) = block.label.filter(|&label| cfg.block_of(label) != Some(index)) {
            let fault = format!("the label `{}` is placed twice", self.show(label));
            self.report(Err((Code::IrDefinedTwice, fault)), Some(block.body.start - 1));
        }
        if block.terminator.is_none() {
            let fault = format!("the block `{}` has no terminator", self.show(block));
            self.report(Err((Code::IrNoTerminator, fault)), block.body.end.checked_sub(1));
        }
    }

    fn define_parameters(&mut self) -> Validity {
        let Function { header, stream, .. } = self.function;
        for parameter in &stream.parameters {
            if let Operand::Temp(temp) = parameter.operand {
                self.define_temp(temp, Some(parameter.ty))?;
            }
        }
        let ty = self.module.symbols[header.symbol].ty;
        let given = stream.parameters.iter().map(|parameter| &parameter.ty);
        let fit = self.module.types.signature(ty).is_some_and(|(_, wanted)| given.eq(wanted));
        require(fit, Code::IrMismatch, || format!("the parameters do not fit `{}`", self.show(ty)))
    }

    fn define(&mut self, element: Element) -> Validity {
        let (Element::Instr(instr) | Element::Entry(instr)) = element else { return Ok(()) };
        let ty = self.result_type(instr.op);
        let Some(temp) = instr.result else { return ty.map(drop) };
        self.define_temp(temp, ty.clone().ok().filter(|&ty| ty != Type::VOID))?;
        require(ty? != Type::VOID, Code::IrMismatch, || {
            format!("`{}` names an instruction that has no result", self.show(temp))
        })
    }

    fn define_temp(&mut self, temp: Temp, ty: Option<Type>) -> Validity {
        let definition = &mut self.definitions[temp.index()];
        let is_first = definition.is_none();
        definition.get_or_insert((self.here, ty));
        require(is_first, Code::IrDefinedTwice, || {
            format!("`{}` is defined twice", self.show(temp))
        })
    }

    fn check(&mut self, element: Element) -> Validity {
        match element {
            Element::Instr(instr) | Element::Entry(instr) => self.check_op(instr.op),
            Element::Terminator(terminator) => {
                terminator.targets().try_for_each(|label| self.check_label(label))?;
                self.check_terminator(terminator)
            }
            Element::Label(_) | Element::Global(_) => Ok(()),
        }
    }

    fn check_label(&self, label: Label) -> Validity {
        require(self.function.cfg.block_of(label).is_some(), Code::IrUndefined, || {
            format!("there is no label `{}`", self.show(label))
        })
    }

    /// The type of `temp`, which is used here.
    fn type_of(&self, temp: Temp) -> Validity<Option<Type>> {
        let Some((at, ty)) = self.definitions[temp.index()] else {
            return Err((Code::IrUndefined, format!("`{}` is never defined", self.show(temp))));
        };
        let comes_first = if at.block == self.here.block {
            at.step < self.here.step || !self.dominance.is_reachable(at.block)
        } else {
            self.dominance.dominates(at.block, self.here.block)
        };
        require(comes_first, Code::IrNotDominated, || {
            format!("`{}` is not defined on every path to this use", self.show(temp))
        })?;
        Ok(ty)
    }
}
