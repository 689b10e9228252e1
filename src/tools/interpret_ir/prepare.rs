//! Turns a module into flat code. It goes by the types that are written, as a student's back end does,
//! so it also takes IR whose only errors are those of types.

use super::code::*;
use super::memory;
use super::registers::{Registers, uses};
use super::routine::Routine;
use super::word::{NOWHERE, Place, Width, Word};
use crate::compiler::ir::function::Function;
use crate::compiler::ir::global::Constant;
use crate::compiler::ir::instr::{Conversion, Instr, Label, Op, Operand, Temp, Terminator, Value};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::stream::Element;
use crate::compiler::ir::types::{Type, layout};
use crate::compiler::ir::verify::spelt;

/// A native call takes this much of the stack for its return address and frame pointer.
const LINK_BYTES: u32 = 16;
const MIN_FRAME_BYTES: u32 = 32;

pub fn prepare(module: &Module) -> Program {
    let mut program = Program::default();
    for symbol in module.symbols.items() {
        let signature = signature(module, symbol.ty, &mut program);
        let routine = Routine::named(&symbol.name).filter(|_| signature.is_some());
        program.callees.push((routine.map_or(Callee::Absent, Callee::Library), signature));
    }
    for function in &module.functions {
        let body = Preparer::new(module, function, &mut program).body();
        program.callees[function.header.symbol.index()].0 = Callee::Function(body);
    }
    program
}

/// A right program casts one pointer to another freely, so all pointers count as one type here.
fn signature(module: &Module, function: Type, program: &mut Program) -> Option<Signature> {
    let (result, parameters) = module.types.signature(function)?;
    let kind = |&ty: &Type| if ty.is_pointer() { "pointer".to_owned() } else { spelt(module, ty) };
    let text =
        format!("{} ({})", kind(&result), Vec::from_iter(parameters.iter().map(kind)).join(", "));
    Some(program.signatures.insert_full(text).0 as Signature)
}

/// The word that a constant is, if it is an integer or a pointer.
pub fn word_of(constant: &Constant) -> Option<Word> {
    Some(Word::of(match *constant {
        Constant::Int(number) => number as u64,
        Constant::Null | Constant::Zeros => 0,
        Constant::Address(symbol) => memory::address_of(symbol),
        Constant::Offset(symbol, bytes) => {
            memory::moved(symbol.map_or(0, memory::address_of), bytes)
        }
        Constant::Undefined => return Some(Word::UNDEFINED),
        Constant::Text(_) | Constant::Aggregate(_) => return None,
    }))
}

fn width(ty: Type) -> Option<Width> {
    ty.bits().map(Width::of)
}

struct Preparer<'a> {
    module: &'a Module,
    function: &'a Function,
    program: &'a mut Program,
    registers: Registers,
    /// For each temporary, where its value is computed. A cast computes nothing.
    computed_at: Vec<Place>,
    /// The register in which each `phi` finds its choice, by its position.
    mailboxes: rustc_hash::FxHashMap<usize, Register>,
    frame_bytes: u32,
}

impl<'a> Preparer<'a> {
    fn new(module: &'a Module, function: &'a Function, program: &'a mut Program) -> Self {
        Self {
            module,
            function,
            program,
            registers: Registers::new(function),
            computed_at: vec![NOWHERE; function.stream.local_count()],
            mailboxes: Default::default(),
            frame_bytes: LINK_BYTES,
        }
    }

    fn body(mut self) -> Body {
        let Function { stream, cfg, .. } = self.function;
        let start = self.program.steps.len();
        let choices = self.choices_of_phis();
        let mut block_starts = Vec::new();
        for (block, choices) in choices.into_iter().enumerate() {
            block_starts.push(self.program.steps.len() as Counter);
            for position in cfg.positions(block, stream) {
                if let Element::Terminator(_) = stream.elements[position] {
                    for &(to, choice) in &choices {
                        let step = self.input(choice).map(|from| Step::Pass { to, from });
                        self.push(step, position);
                    }
                }
                self.element(block, position);
            }
        }
        // Until now, a jump has had the number of its block.
        for step in &mut self.program.steps[start..] {
            let place = |target: &mut Counter| *target = block_starts[*target as usize];
            match step {
                Step::Jump(target) => place(target),
                Step::Branch { yes, no, .. } => [yes, no].into_iter().for_each(place),
                _ => {}
            }
        }
        Body {
            start: start as Counter,
            parameters: stream.parameters.len() as u32,
            registers: self.registers.count,
            frame_bytes: self.frame_bytes.max(MIN_FRAME_BYTES),
        }
    }

    /// For each block, what it must leave for the `phi`s that it may jump to. They take effect all at
    /// once, so each choice waits in a register of its own.
    fn choices_of_phis(&mut self) -> Vec<Vec<(Register, Value)>> {
        let Function { stream, cfg, .. } = self.function;
        let mut all = vec![Vec::new(); cfg.blocks.len()];
        for (position, element) in stream.elements.iter().enumerate() {
            if let Element::Instr(Instr { op: Op::Phi { choices, sources }, .. }) = *element {
                let mailbox = self.registers.spare();
                self.mailboxes.insert(position, mailbox);
                for (&choice, &source) in
                    stream.lists[choices].iter().zip(&stream.label_lists[sources])
                {
                    cfg.block_of(source).inspect(|&block| all[block].push((mailbox, choice)));
                }
            }
        }
        all
    }

    fn place(&self, position: usize) -> Place {
        self.function.stream.span(position).map_or(NOWHERE, |span| span.start)
    }

    fn push(&mut self, step: Option<Step>, position: usize) {
        let address = match self.function.stream.elements[position] {
            Element::Instr(Instr { op, .. }) => match op {
                Op::Load { address, .. } | Op::Call { callee: address, .. } => address.operand,
                Op::Store { address, .. } => address,
                _ => Operand::Null,
            },
            _ => Operand::Null,
        };
        self.program.steps.push(step.unwrap_or(Step::Unsupported));
        self.program.places.push(self.place(position));
        self.program.address_places.push(self.computed_at(address));
    }

    fn computed_at(&self, operand: Operand) -> Place {
        if let Operand::Temp(temp) = operand { self.computed_at[temp.index()] } else { NOWHERE }
    }

    fn element(&mut self, block: usize, position: usize) {
        let mut defined = None;
        let step = match self.function.stream.elements[position] {
            Element::Instr(Instr { result, op }) => {
                defined = result.map(|temp| (temp, op));
                self.step(op, result, block, position)
            }
            Element::Terminator(terminator) => self.terminator(terminator),
            _ => None,
        };
        self.push(step, position);
        if let Some((temp, op)) = defined {
            self.computed_at[temp.index()] = match op {
                Op::Convert { value, .. } => self.computed_at(value.operand),
                _ => self.place(position),
            };
        }
        for temp in uses(self.function, position).chain(defined.map(|(temp, _)| temp)) {
            self.registers.release(temp, position);
        }
    }

    /// There is none for an instruction whose values do not fit in a word.
    fn step(
        &mut self,
        op: Op,
        result: Option<Temp>,
        block: usize,
        position: usize,
    ) -> Option<Step> {
        let lists = &self.function.stream.lists;
        let to = result.map_or(NO_REGISTER, |temp| self.registers.of(temp));
        Some(match op {
            Op::Binary { op, left, right } => {
                let (width, left, right) = self.pair(left, right)?;
                Step::Binary { op, width, to, left, right }
            }
            Op::Compare { test, left, right } => {
                let (width, left, right) = self.pair(left, right)?;
                Step::Compare { test, width, to, left, right }
            }
            Op::Convert { how, value, to: ty } => {
                let signed = if how == Conversion::Sext { width(value.ty)? } else { Width::WORD };
                Step::Convert { signed, width: width(ty)?, to, from: self.input(value)? }
            }
            Op::Select { condition, choices } => {
                let condition = self.input(Value::new(Type::I1, condition))?;
                let (yes, no) = (self.input(lists[choices][0])?, self.input(lists[choices][1])?);
                Step::Select { to, condition, yes, no }
            }
            Op::Phi { .. } => Step::Copy { to, from: Input::Register(self.mailboxes[&position]) },
            Op::Alloca { ty, .. } if self.registers.is_variable(result?) => {
                self.frame_bytes += width(ty)?.bytes() as u32;
                Step::Variable(to)
            }
            Op::Alloca { ty, count } => {
                let types = &self.module.types;
                let (item_bytes, rounding) =
                    (types.layout(ty)?.size, if block == 0 { 1 } else { 16 });
                self.program.sites.push(Site {
                    item_bytes,
                    rounding,
                    has_length: types.has_length(ty),
                });
                let count = self.input(count.unwrap_or(Value::int(1)))?;
                Step::Alloca { to, count, site: self.program.sites.len() as u32 - 1 }
            }
            Op::Load { address, .. } => match self.variable(address.operand) {
                Some(variable) => Step::LoadVariable { to, variable },
                None => Step::Load {
                    width: width(address.ty.target())?,
                    to,
                    address: self.input(address)?,
                },
            },
            Op::Store { value, address, .. } => match self.variable(address) {
                Some(variable) => Step::Copy { to: variable, from: self.input(value)? },
                None => {
                    let address = self.input(Value::new(value.ty.pointer(), address))?;
                    Step::Store { width: width(value.ty)?, value: self.input(value)?, address }
                }
            },
            Op::Address { base, indices, .. } => self.address(to, base, &lists[indices])?,
            Op::Call { callee, arguments, .. } => self.call(to, callee, &lists[arguments])?,
            Op::Describe { .. } => return None,
        })
    }

    fn address(&mut self, to: Register, base: Value, indices: &[Value]) -> Option<Step> {
        let steps =
            self.module.types.steps(base.ty, indices.iter().map(|index| index.constant()))?;
        let (mut bytes, mut varying) = (0_i64, Vec::new());
        for (step, &index) in steps.into_iter().zip(indices) {
            let width = width(index.ty)?;
            bytes = bytes.wrapping_add(match (step, index.constant()) {
                (layout::Step::Field(offset), _) => offset as i64,
                (layout::Step::Items(size), Some(count)) => {
                    width.signed(count as u64).wrapping_mul(size as i64)
                }
                (layout::Step::Items(item_bytes), None) => {
                    varying.push(Index { input: self.input(index)?, width, item_bytes });
                    0
                }
            });
        }
        let indices = self.program.indices.add_all(varying);
        Some(Step::Address { to, base: self.input(base)?, bytes, indices })
    }

    fn call(&mut self, to: Register, callee: Value, arguments: &[Value]) -> Option<Step> {
        let inputs: Vec<Input> =
            arguments.iter().map(|&one| self.input(one)).collect::<Option<_>>()?;
        let signature = match callee.operand {
            Operand::Symbol(_) => None,
            _ => signature(self.module, callee.ty, self.program),
        };
        let arguments = self.program.inputs.add_all(inputs);
        Some(Step::Call { to, callee: self.input(callee)?, arguments, signature })
    }

    fn terminator(&mut self, terminator: Terminator) -> Option<Step> {
        let block = |label: Label| self.function.cfg.block_of(label).map(|block| block as Counter);
        Some(match terminator {
            Terminator::Return(Some(value)) => Step::Return(self.input(value)?),
            Terminator::Return(None) => Step::Return(self.constant(Word::UNDEFINED)),
            Terminator::Jump(target) => Step::Jump(block(target)?),
            Terminator::Branch { condition, yes, no } => {
                let (yes, no) = (block(yes)?, block(no)?);
                Step::Branch { condition: self.input(Value::new(Type::I1, condition))?, yes, no }
            }
            Terminator::Unreachable => Step::Unreachable,
        })
    }

    fn variable(&mut self, address: Operand) -> Option<Register> {
        let Operand::Temp(temp) = address else { return None };
        self.registers.is_variable(temp).then(|| self.registers.of(temp))
    }

    fn pair(&mut self, left: Value, right: Operand) -> Option<(Width, Input, Input)> {
        Some((width(left.ty)?, self.input(left)?, self.input(Value::new(left.ty, right))?))
    }

    fn input(&mut self, Value { ty, operand }: Value) -> Option<Input> {
        let width = width(ty)?;
        let word = match operand {
            Operand::Temp(temp) => return Some(Input::Register(self.registers.of(temp))),
            Operand::Int(number) => Word::of(width.unsigned(number as u64)),
            Operand::Null => Word::of(0),
            Operand::Symbol(symbol) => Word::of(memory::address_of(symbol)),
            Operand::Constant(id) => word_of(&self.function.stream.constants[id].1)?,
            // Only lowering makes these.
            Operand::Hoisted(_) | Operand::FirstByte(_) => return None,
        };
        Some(self.constant(word))
    }

    fn constant(&mut self, word: Word) -> Input {
        self.program.constants.push(word);
        Input::Constant(self.program.constants.len() as u32 - 1)
    }
}
