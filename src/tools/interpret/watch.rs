//! Lets another tool see each thing that a run does. A run that nobody watches pays nothing for it.

use std::ops::ControlFlow;

use super::code::{Note, Register};
use super::heap::Objects;
use super::operators::{binary, unary};
use super::{Ending, Machine, Progress, Settings};
use crate::base::source::Span;
use crate::compiler::analysis::Checked;
use crate::compiler::typing::tree::{Expr, ExprKind, FunctionId, Program};
use crate::compiler::typing::types::Type;

pub enum Happening<'a> {
    /// The globals have their first values.
    Start {
        globals: &'a [i64],
    },
    /// A statement begins, or a loop goes back to its condition.
    Statement(Span),
    /// A new array or struct. It may have the handle of one that was freed.
    Made {
        object: i64,
        ty: Type,
    },
    Call {
        function: FunctionId,
        arguments: &'a [i64],
        from: Option<Span>,
    },
    Return(i64),
    /// The `target` is a global, or else the part at `index` of an `object`.
    Assign {
        target: Expr,
        object: i64,
        index: usize,
        value: i64,
    },
    /// A unary operator has its operand twice.
    Operation {
        expr: Expr,
        operands: [i64; 2],
        result: i64,
    },
    Print(&'a [u8]),
}

/// Runs a program, and tells the `watcher` of all that happens. Nothing is printed. The watcher may end
/// the run by breaking, and then there is no ending.
pub fn watch(
    Checked { program, .. }: Checked,
    settings: &Settings,
    mut watcher: impl FnMut(&Objects, Happening) -> ControlFlow<()>,
) -> Option<Ending> {
    let mut machine = Machine::with_watcher(program, settings, true);
    loop {
        let happening = match machine.advance(u64::MAX) {
            Progress::Ended(ending) => return Some(ending),
            Progress::Noted(note) => machine.happening(program, note),
            Progress::Paused if machine.output.is_empty() => continue,
            Progress::Paused => Happening::Print(&machine.output),
        };
        watcher(&machine.heap, happening).continue_value()?;
        machine.output.clear();
    }
}

impl Machine<'_> {
    /// Fills in the details of a `note`, from the registers that it names.
    fn happening(&self, program: &Program, note: Note) -> Happening<'_> {
        let registers = self.stack.registers();
        let read = |register: Register| registers[register as usize];
        match note {
            Note::Start => Happening::Start { globals: &self.globals },
            Note::Statement(span) => Happening::Statement(span),
            Note::Made { object, ty } => Happening::Made { object: read(object), ty },
            Note::Call(function) => Happening::Call {
                function,
                arguments: &registers[..program[function].parameter_count],
                from: self.stack.callers.last().and_then(|caller| self.place_of_call(caller.next)),
            },
            Note::Return(value) => Happening::Return(read(value)),
            Note::Assign { target, object, index, value } => Happening::Assign {
                target: program[target],
                object: object.map_or(0, read),
                index: match program[target].kind {
                    ExprKind::Global(global) => global.index(),
                    ExprKind::Field { index, .. } => index as usize,
                    _ => index.map_or(0, read) as usize,
                },
                value: read(value),
            },
            Note::Operation { expr, operands } => {
                let operands @ [left, right] = operands.map(read);
                let result = match program[expr].kind {
                    ExprKind::Unary { op, .. } => unary(op, left),
                    ExprKind::Binary { op, .. } => binary(op, left, right),
                    _ => unreachable!("only an operator should be noted as one"),
                };
                Happening::Operation { expr: program[expr], operands, result }
            }
        }
    }
}
