//! Finds the references that are *live* at each safepoint: those that the function will use again
//! after that call, which may collect garbage.
//!
//! It follows each reference back from its uses to its definitions. It assumes that an address
//! inside an object is made from the object's own reference and is never stored, so using the
//! address counts as using the reference.

use std::ops::Range;

use super::cfg::Cfg;
use super::instr::{Instr, Op, Operand, Temp, Terminator, Value};
use super::stream::{Element, Stream};
use super::types::{Type, Types};

/// A temporary that is a reference, or a variable that holds one.
#[derive(Clone)]
pub struct Reference {
    pub value: Value,
    /// Whether `value` is an `alloca`. A load then uses the reference, and a store defines it.
    pub is_variable: bool,
    /// The positions at which it gets its value, in order. A parameter has none.
    pub definitions: Vec<usize>,
    /// The position and the block of each use, in order.
    uses: Vec<(usize, usize)>,
}

/// Where a reference is live.
pub struct Life {
    /// The stretches of positions in which it is live, if they have a safepoint. None overlap.
    pub stretches: Vec<Range<usize>>,
    /// Outside these positions, it is neither live nor defined.
    pub extent: Range<usize>,
}

pub struct Liveness<'a> {
    cfg: &'a Cfg,
    safepoints: &'a [usize],
    predecessors: Vec<Vec<usize>>,
    /// For each block, the last reference that was followed back through its end.
    visitors: Vec<Option<Value>>,
}

impl<'a> Liveness<'a> {
    pub fn new(stream: &'a Stream, cfg: &'a Cfg) -> Self {
        let mut predecessors = vec![Vec::new(); cfg.blocks.len()];
        for block in 0..cfg.blocks.len() {
            cfg.successors(block).for_each(|next| predecessors[next].push(block));
        }
        let visitors = vec![None; cfg.blocks.len()];
        Self { cfg, safepoints: &stream.safepoints, predecessors, visitors }
    }

    pub fn life_of(&mut self, reference: &Reference) -> Life {
        let Reference { value, definitions, uses, .. } = reference;
        let mut stretches = Vec::new();
        let mut extent = *definitions.first().unwrap_or(&0)..*definitions.last().unwrap_or(&0);
        let mut pending = uses.clone();
        while let Some((end, block)) = pending.pop() {
            let body = &self.cfg.blocks[block].body;
            let defined = definitions[..definitions.partition_point(|&at| at < end)].last();
            let used = uses[..uses.partition_point(|&(at, _)| at < end)].last();
            // A result exists only after its call. An earlier use is followed back by itself.
            let stop = defined.map(|at| at + 1).max(used.map(|&(at, _)| at));
            let stop = stop.filter(|&at| at >= body.start);
            let start = stop.unwrap_or(body.start);

            let [first, last] = [start, end].map(|at| self.safepoints.partition_point(|&p| p < at));
            stretches.extend((first < last).then_some(start..end));
            extent = extent.start.min(start)..extent.end.max(end);
            for &before in self.predecessors[block].iter().filter(|_| stop.is_none()) {
                if self.visitors[before].replace(*value) != Some(*value) {
                    pending.push((self.cfg.blocks[before].body.end, before));
                }
            }
        }
        Life { stretches, extent }
    }
}

/// What one temporary has to do with references.
#[derive(Clone)]
enum Role {
    Nothing,
    Holds(Reference),
    /// It is an address within this other temporary's object, or a cast of it.
    Within(Temp),
}

/// The references that the function uses.
pub fn references(stream: &Stream, cfg: &Cfg, types: &Types) -> Vec<Reference> {
    let mut roles = roles(stream, types);
    for block in 0..cfg.blocks.len() {
        for position in cfg.blocks[block].body.clone() {
            let element = stream.elements[position];
            let stored_at = match element {
                Element::Instr(Instr { op: Op::Store { address, .. }, .. }) => Some(address),
                _ => None,
            };
            for_each_address(stream, element, |operand| {
                let Operand::Temp(mut temp) = operand else { return };
                while let Role::Within(base) = roles[temp.0 as usize] {
                    temp = base;
                }
                let Role::Holds(reference) = &mut roles[temp.0 as usize] else { return };
                if reference.is_variable && stored_at == Some(operand) {
                    reference.definitions.push(position);
                } else if reference.uses.last() != Some(&(position, block)) {
                    reference.uses.push((position, block));
                }
            });
        }
    }
    let held = |role| if let Role::Holds(reference) = role { Some(reference) } else { None };
    roles.into_iter().filter_map(held).filter(|reference| !reference.uses.is_empty()).collect()
}

fn roles(stream: &Stream, types: &Types) -> Vec<Role> {
    // Functions are not on the heap.
    let is_reference = |ty: Type| ty.is_pointer() && types.signature(ty).is_none();
    let holds = |value, is_variable, definitions| {
        Role::Holds(Reference { value, is_variable, definitions, uses: Vec::new() })
    };
    let mut roles = vec![Role::Nothing; stream.local_count()];
    for &parameter in stream.parameters.iter().filter(|parameter| is_reference(parameter.ty)) {
        if let Operand::Temp(Temp(index)) = parameter.operand {
            roles[index as usize] = holds(parameter, false, Vec::new());
        }
    }
    for (position, element) in stream.elements.iter().enumerate() {
        let (Element::Instr(instr) | Element::Entry(instr)) = *element else { continue };
        let Some(temp) = instr.result else { continue };
        let value = |ty| Value::new(ty, Operand::Temp(temp));
        roles[temp.0 as usize] = match instr.op {
            Op::Alloca { ty, .. } if is_reference(ty) => holds(value(ty.pointer()), true, vec![]),
            Op::Load { address, .. } if is_reference(address.ty.target()) => {
                holds(value(address.ty.target()), false, vec![position])
            }
            Op::Call { result, .. } if is_reference(result) => {
                holds(value(result), false, vec![position])
            }
            Op::Address { base: from, .. } | Op::Convert { value: from, .. }
                if let Operand::Temp(base) = from.operand =>
            {
                Role::Within(base)
            }
            _ => Role::Nothing,
        };
    }
    roles
}

/// Visits each operand that may be a pointer.
fn for_each_address(stream: &Stream, element: Element, mut visit: impl FnMut(Operand)) {
    match element {
        Element::Terminator(Terminator::Return(Some(value))) => visit(value.operand),
        Element::Instr(Instr { op, .. }) => match op {
            Op::Compare { left: value, right: other, .. }
            | Op::Store { value, address: other, .. } => {
                visit(value.operand);
                visit(other);
            }
            Op::Load { address: value, .. }
            | Op::Convert { value, .. }
            | Op::Address { base: value, .. } => visit(value.operand),
            Op::Call { arguments, .. } => {
                stream.arguments[arguments].iter().for_each(|value| visit(value.operand));
            }
            Op::Binary { .. } | Op::Alloca { .. } | Op::Describe { .. } => {}
        },
        _ => {}
    }
}
