//! Lets another tool see each thing that a run does. It runs one step at a time, and looks at the
//! machine before and after, so the steps themselves know nothing of it.

use std::cell::RefCell;
use std::io::{self, Write};
use std::ops::ControlFlow;

use super::code::{Input, Step};
use super::fault::Stop;
use super::memory::Memory;
use super::word::{Place, Width, Word};
use super::{Fault, Machine, Settings, prepare};
use crate::base::source::Source;
use crate::compiler::ir::global::SymbolId;
use crate::compiler::ir::module::Module;

/// It is given the memory and the place of the instruction. It ends the run by breaking.
pub type Watcher<'a> = dyn FnMut(&Memory, Place, Happening) -> ControlFlow<()> + 'a;

pub enum Happening<'a> {
    /// The globals have their first values.
    Start,
    /// The function is one that the module defines.
    Call {
        function: SymbolId,
        arguments: &'a [Word],
    },
    Return(Word),
    /// Something has been stored at this address.
    Store(u64),
    Print(&'a [u8]),
    Jump {
        is_conditional: bool,
    },
    Operation(Operation),
}

#[derive(Clone, Copy)]
pub struct Operation {
    /// Such as `add` or `slt`.
    pub name: &'static str,
    pub is_comparison: bool,
    pub is_on_bits: bool,
    pub operands: [i64; 2],
    pub result: i64,
}

/// Gives the fault that ended the run, if one did. Nothing is printed.
pub fn watch(
    source: &Source,
    module: &Module,
    settings: &Settings,
    watcher: &mut Watcher,
) -> Option<Fault> {
    let program = prepare::prepare(module);
    let printed = RefCell::default();
    let (mut out, mut err) = (Shared(&printed), io::sink());
    let mut machine = Machine::new(source, module, &program, settings, [&mut out, &mut err]);
    match *machine.run_watched(watcher, &printed).err()? {
        Stop::Fault(fault) => Some(fault),
        Stop::Exit(_) | Stop::CannotWrite(_) => None,
    }
}

impl Machine<'_> {
    fn run_watched(
        &mut self,
        watcher: &mut Watcher,
        printed: &RefCell<Vec<u8>>,
    ) -> Result<(), Box<Stop>> {
        let mut tell = |this: &Self, place, what: Happening| watcher(&this.memory, place, what);
        self.start()?;
        let entry = self.program.places[self.next as usize];
        let mut flow = tell(self, entry, Happening::Start);
        if flow.is_continue() {
            flow = tell(self, entry, self.newest_call());
        }
        while flow.is_continue() {
            let step = self.program.steps[self.next as usize];
            let place = self.program.places[self.next as usize];
            // The step may overwrite these, or leave the function that has them.
            let inputs = inputs(step).map(|input| input.map_or(Word::UNDEFINED, |it| self.get(it)));
            if let Step::Return(_) = step {
                flow = tell(self, place, Happening::Return(inputs[0]));
            }
            let depth = self.stack.frames.len();
            self.advance()?;
            let mut text = printed.borrow_mut();
            let happening = match step {
                Step::Store { .. } => Happening::Store(inputs[0].bits),
                Step::Call { .. } if self.stack.frames.len() > depth => self.newest_call(),
                Step::Call { .. } if !text.is_empty() => Happening::Print(&text),
                Step::Jump(_) => Happening::Jump { is_conditional: false },
                Step::Branch { .. } => Happening::Jump { is_conditional: true },
                _ if let Some(done) = self.operation(step, inputs) => Happening::Operation(done),
                _ => continue,
            };
            flow = tell(self, place, happening);
            text.clear();
        }
        Ok(())
    }

    fn newest_call(&self) -> Happening<'_> {
        let function = self.stack.frames.last().expect("a call has just been made").function;
        let signature = self.module.types.signature(self.module.symbols[function].ty);
        let count = signature.map_or(0, |(_, parameters)| parameters.len());
        Happening::Call { function, arguments: &self.stack.words[self.stack.base..][..count] }
    }

    /// What `step` has just computed from its `inputs`, if it is arithmetic or a comparison.
    fn operation(&self, step: Step, inputs: [Word; 2]) -> Option<Operation> {
        let (name, is_comparison, width, to) = match step {
            Step::Binary { op, width, to, .. } => (op.mnemonic(), false, width, to),
            Step::Compare { test, width, to, .. } => (test.mnemonic(), true, width, to),
            _ => return None,
        };
        let result = self.get(Input::Register(to));
        (!result.is_unwritten).then_some(Operation {
            name,
            is_comparison,
            is_on_bits: width == Width::of(1),
            operands: inputs.map(|word| word.bits as i64),
            result: result.bits as i64,
        })
    }
}

/// The inputs of `step` that a watcher is told of.
fn inputs(step: Step) -> [Option<Input>; 2] {
    match step {
        Step::Binary { left, right, .. } | Step::Compare { left, right, .. } => {
            [Some(left), Some(right)]
        }
        Step::Return(only) | Step::Store { address: only, .. } => [Some(only), None],
        _ => [None; 2],
    }
}

/// A stream that can be read while the machine still has it.
struct Shared<'a>(&'a RefCell<Vec<u8>>);

impl Write for Shared<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
