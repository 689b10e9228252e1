//! Compiles the typed tree to the interpreter's instructions, in one walk and with no optimising.
//!
//! Temporaries are taken and given back as on a stack. So the registers below `top` are just those in
//! use, which is what lets a callee's frame start at `top`, and the collector stop there.

mod branch;
mod expr;
mod stmt;

use super::Settings;
use super::code::{Code, Instr, Note, Register, Routine, Target};
use crate::base::source::Span;
use crate::compiler::typing::entry;
use crate::compiler::typing::tree::{FunctionId, Program};

struct Compiler<'a> {
    program: &'a Program,
    settings: &'a Settings,
    is_watched: bool,
    code: Code,
    /// The position of each label.
    labels: Vec<Target>,
    /// The first register that is not in use.
    top: Register,
    /// The highest that `top` has been in this function.
    highest: Register,
}

pub fn compile(program: &Program, settings: &Settings, is_watched: bool) -> Code {
    let (code, labels) = Default::default();
    let mut compiler = Compiler { program, settings, is_watched, code, labels, top: 0, highest: 0 };
    compiler.start();
    program.functions.iter().for_each(|(id, _)| compiler.function(id));
    let Compiler { mut code, labels, .. } = compiler;
    for target in code.instrs.iter_mut().filter_map(Instr::target_mut) {
        *target = labels[*target as usize];
    }
    code
}

impl Compiler<'_> {
    /// The first instructions, which set up the globals and call `program`.
    fn start(&mut self) {
        let Ok(function) = entry::find(self.program) else { return self.emit(Instr::NoEntryPoint) };
        for (global, declaration) in self.program.globals.iter() {
            self.expr(declaration.value, 0);
            self.emit(Instr::SetGlobal { global, value: 0 });
        }
        self.tell(Note::Start);
        let [argc, argv] = [self.reserve(), self.reserve()];
        self.emit(Instr::Int { to: argc, value: self.settings.arguments.len() as i64 });
        self.emit(Instr::NewArguments { to: argv });
        self.emit(Instr::Call { to: argc, function, first: argc });
        self.emit(Instr::Exit { status: argc });
        self.code.first_registers = self.highest as usize + 1;
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.program[id];
        let (start, locals) = (self.position(), function.locals.len() as Register);
        (self.top, self.highest) = (locals, locals);
        self.tell(Note::Call(id));
        self.block(function.body);
        // Only v1 lets a function reach its end.
        self.return_(None);
        let parameters = function.parameter_count as Register;
        // A result may be put at `top` without being reserved, so that register is needed too.
        self.code.routines.push(Routine { start, parameters, locals, registers: self.highest + 1 });
    }

    /// Takes the register at `top`.
    fn reserve(&mut self) -> Register {
        self.top += 1;
        self.highest = self.highest.max(self.top);
        self.top - 1
    }

    /// Runs `work`, and then gives back the registers that it has taken.
    fn with_temporaries(&mut self, work: impl FnOnce(&mut Self)) {
        let top = self.top;
        crate::base::stack::with_room(|| work(self));
        self.top = top;
    }

    fn emit(&mut self, instr: Instr) {
        self.code.instrs.push(instr);
        self.code.places.push(None);
    }

    /// Appends an instruction whose runtime error has a `place`.
    fn emit_at(&mut self, place: Span, instr: Instr) {
        self.code.instrs.push(instr);
        self.code.places.push(Some(place));
    }

    fn spend(&mut self, place: Span) {
        if self.settings.fuel.is_some() {
            self.emit_at(place, Instr::Spend);
        }
    }

    fn tell(&mut self, note: Note) {
        if self.is_watched {
            let note = self.code.notes.add(note);
            self.emit(Instr::Tell(note));
        }
    }

    fn position(&self) -> Target {
        self.code.instrs.len() as Target
    }

    fn new_label(&mut self) -> Target {
        self.labels.push(0);
        self.labels.len() as Target - 1
    }

    fn label(&mut self, label: Target) {
        self.labels[label as usize] = self.position();
    }

    /// A loop. Its `test` comes last, and jumps to the label that it is given, so a turn has one jump.
    fn repeat(&mut self, turn: impl FnOnce(&mut Self), test: impl FnOnce(&mut Self, Target)) {
        let [again, tested] = [self.new_label(), self.new_label()];
        self.emit(Instr::Jump { target: tested });
        self.label(again);
        turn(self);
        self.label(tested);
        test(self, again);
    }
}
