//! Gives each temporary of a function a register. Most are needed only for a few lines of one block, so
//! they take turns. That keeps frames small enough for a recursion as deep as a native one.

use super::code::Register;
use crate::compiler::ir::function::Function;
use crate::compiler::ir::instr::{Instr, Op, Operand, Temp};
use crate::compiler::ir::stream::Element;

/// How one temporary is used.
#[derive(Clone, Copy, Default)]
struct Life {
    /// The block that defines it.
    definition: Option<usize>,
    last_use: usize,
    /// Whether it is needed anywhere but below its one definition, in the same block.
    is_long: bool,
    /// The width of its value, if it is an `alloca` that is only loaded and stored at that width.
    variable_bits: Option<u32>,
}

pub struct Registers {
    lives: Vec<Life>,
    assigned: Vec<Option<Register>>,
    free: Vec<Register>,
    pub count: u32,
}

impl Registers {
    pub fn new(function: &Function) -> Self {
        let parameters = &function.stream.parameters;
        let lives = lives(function);
        let count = parameters.len() as u32;
        let mut registers =
            Self { assigned: vec![None; lives.len()], lives, free: Vec::new(), count };
        for (register, parameter) in (0..).zip(parameters) {
            if let Operand::Temp(temp) = parameter.operand {
                registers.assigned[temp.index()] = Some(register);
            }
        }
        registers
    }

    pub fn is_variable(&self, temp: Temp) -> bool {
        self.lives[temp.index()].variable_bits.is_some()
    }

    /// A register that nothing else has.
    pub fn spare(&mut self) -> Register {
        self.count += 1;
        self.count - 1
    }

    pub fn of(&mut self, temp: Temp) -> Register {
        let register = self.assigned[temp.index()].unwrap_or_else(|| {
            let used_before = if self.lives[temp.index()].is_long { None } else { self.free.pop() };
            used_before.unwrap_or_else(|| self.spare())
        });
        self.assigned[temp.index()] = Some(register);
        register
    }

    /// Frees the register of `temp`, if nothing after `position` needs it.
    pub fn release(&mut self, temp: Temp, position: usize) {
        let life = self.lives[temp.index()];
        if !life.is_long && life.last_use == position {
            self.free.extend(self.assigned[temp.index()].take());
        }
    }
}

/// The temporaries that the element at `position` uses.
pub fn uses(function: &Function, position: usize) -> impl Iterator<Item = Temp> {
    let (own, list) = function.stream.elements[position].operands();
    let listed = function.stream.lists[list].iter().map(|value| value.operand);
    own.into_iter().flatten().chain(listed).filter_map(|operand| match operand {
        Operand::Temp(temp) => Some(temp),
        _ => None,
    })
}

fn lives(function: &Function) -> Vec<Life> {
    let Function { stream, cfg, .. } = function;
    let blocks = 0..cfg.blocks.len();
    let lines = blocks.flat_map(|block| cfg.positions(block, stream).map(move |at| (block, at)));
    let mut lives = vec![Life::default(); stream.local_count()];
    for parameter in &stream.parameters {
        if let Operand::Temp(temp) = parameter.operand {
            lives[temp.index()].is_long = true;
        }
    }
    for (block, position) in lines {
        let instr = match stream.elements[position] {
            Element::Instr(instr) => Some(instr),
            _ => None,
        };
        for temp in uses(function, position) {
            let life = &mut lives[temp.index()];
            let is_phi = matches!(instr, Some(Instr { op: Op::Phi { .. }, .. }));
            life.is_long |= is_phi || life.definition != Some(block);
            life.last_use = position;
            if life.variable_bits != instr.and_then(|instr| accessed_bits(instr.op, temp)) {
                life.variable_bits = None;
            }
        }
        if let Some(Instr { result: Some(temp), op }) = instr {
            let life = &mut lives[temp.index()];
            let is_first_mention = !life.is_long && life.definition.is_none();
            life.variable_bits = match op {
                Op::Alloca { ty, count: None } if block == 0 && is_first_mention => ty.bits(),
                _ => None,
            };
            life.is_long |= !is_first_mention;
            (life.definition, life.last_use) = (Some(block), position);
        }
    }
    lives
}

/// How many bits `op` loads or stores at the address `temp`, if that is all it does with it.
fn accessed_bits(op: Op, temp: Temp) -> Option<u32> {
    match op {
        Op::Load { address, .. } => address.ty.target().bits(),
        Op::Store { value, .. } if value.operand != Operand::Temp(temp) => value.ty.bits(),
        _ => None,
    }
}
