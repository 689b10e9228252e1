//! Compiles the typed tree to the interpreter's instructions, in one walk.
//!
//! Temporaries are taken and given back as on a stack. So the registers below `top` are just those in
//! use, which is what lets a callee's frame start at `top`, and the collector stop there.

mod branch;
mod expr;
mod liberties;
mod pairs;
mod stmt;

use rustc_hash::FxHashMap;

use super::Settings;
use super::code::{Code, Instr, Note, Register, Routine, Target};
use crate::base::source::Span;
use crate::compiler::typing::entry;
use crate::compiler::typing::tree::{ExprId, FunctionId, Program};

struct Compiler<'a> {
    program: &'a Program,
    settings: &'a Settings,
    is_watched: bool,
    code: Code,
    /// The position of each label.
    labels: Vec<Target>,
    /// No instruction before this position may be joined with a later one, since jumps come here.
    last_label: Target,
    /// How many locals the function has. Its temporaries come after them.
    locals: Register,
    /// The first register that is not in use.
    top: Register,
    /// The operands that `liberties` has computed before their turn.
    ready: FxHashMap<ExprId, Register>,
}

pub fn compile(program: &Program, settings: &Settings, is_watched: bool) -> Code {
    let mut compiler = Compiler {
        program,
        settings,
        is_watched,
        code: Code::default(),
        labels: Vec::new(),
        last_label: 0,
        locals: 0,
        top: 0,
        ready: FxHashMap::default(),
    };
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
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.program[id];
        let (start, locals) = (self.position(), function.locals.len() as Register);
        self.locals = locals;
        self.set_top(locals);
        self.tell(Note::Call(id));
        self.block(function.body);
        // Only v1 lets a function reach its end.
        self.return_(None);
        let may_collect = self.code.instrs[start as usize..].iter().any(Instr::may_collect);
        let cleared = if may_collect { function.parameter_count as Register..locals } else { 0..0 };
        self.code.routines.push(Routine { start, cleared });
    }

    /// Takes the register at `top`.
    fn reserve(&mut self) -> Register {
        self.set_top(self.top + 1);
        self.top - 1
    }

    fn set_top(&mut self, top: Register) {
        self.top = top;
        // A result may be put at `top` without being reserved, so that register is needed too.
        self.code.frame_size = self.code.frame_size.max(top as usize + 1);
    }

    /// Runs `work`, and then gives back the registers that it has taken.
    fn with_temporaries(&mut self, work: impl FnOnce(&mut Self)) {
        let top = self.top;
        crate::base::stack::with_room(|| work(self));
        self.top = top;
    }

    fn emit(&mut self, instr: Instr) {
        self.emit_at(None, instr);
    }

    /// Appends an instruction whose runtime error has this `place`.
    fn emit_at(&mut self, place: impl Into<Option<Span>>, mut instr: Instr) {
        let Code { instrs, places, .. } = &mut self.code;
        if let Some(&last) = instrs[self.last_label as usize..].last()
            && let Some(both) = pairs::joined(last, instr, self.locals)
        {
            instrs.pop();
            places.pop();
            instr = both;
        }
        instrs.push(instr);
        places.push(place.into());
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
        self.last_label = self.position();
        self.labels[label as usize] = self.last_label;
    }

    /// A loop. Given an outcome and a label, its `test` jumps there if it has that outcome. It is
    /// written before the loop and at its end, so that a turn has just one jump.
    fn repeat(&mut self, test: impl Fn(&mut Self, bool, Target), turn: impl FnOnce(&mut Self)) {
        let [again, end] = [self.new_label(), self.new_label()];
        test(self, false, end);
        self.label(again);
        turn(self);
        test(self, true, again);
        self.label(end);
    }
}
