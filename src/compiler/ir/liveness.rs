//! Finds where each reference is *live*, which means that the function may still use it.
//!
//! It assumes that an address inside an object is made from the object's own reference and is never
//! stored, so using the address counts as using the reference.

use std::ops::Range;

use super::dataflow::{Analysis, Direction, solve};
use super::function::Function;
use super::instr::{Instr, Op, Operand, Temp, Value};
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
    /// The position of each use, in order.
    uses: Vec<usize>,
}

/// A use or a definition of one of the references.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Access {
    position: usize,
    is_definition: bool,
    reference: u32,
}

struct Liveness<'a> {
    function: &'a Function,
    /// In order of position.
    accesses: Vec<Access>,
}

impl Analysis for Liveness<'_> {
    /// The numbers of the live references, sorted. There are seldom more than a few.
    type Fact = Vec<u32>;
    const DIRECTION: Direction = Direction::Backward;

    fn start(&self) -> Vec<u32> {
        Vec::new()
    }

    fn merge(&mut self, mut one: Vec<u32>, other: &Vec<u32>) -> Vec<u32> {
        one.extend(other);
        one.sort();
        one.dedup();
        one
    }

    fn transfer(&mut self, block: usize, live_after: &Vec<u32>) -> Vec<u32> {
        let mut live = live_after.clone();
        for access in self.accesses_in(block).iter().rev() {
            match (live.binary_search(&access.reference), access.is_definition) {
                (Ok(index), true) => _ = live.remove(index),
                (Err(index), false) => live.insert(index, access.reference),
                _ => {}
            }
        }
        live
    }
}

impl Liveness<'_> {
    fn accesses_in(&self, block: usize) -> &[Access] {
        let before = |end| self.accesses.partition_point(|access| access.position < end);
        let body = &self.function.cfg.blocks[block].body;
        &self.accesses[before(body.start)..before(body.end)]
    }
}

/// Shows `visit` each stretch of a block in which one of the `references` is live, with that one's
/// index. A stretch starts after a definition, and ends before the last use.
pub fn for_each_live_range(
    function: &Function,
    references: &[&Reference],
    mut visit: impl FnMut(usize, Range<usize>),
) {
    let mut accesses = Vec::new();
    for (reference, Reference { definitions, uses, .. }) in (0..).zip(references) {
        let access = |is_definition| move |&position| Access { position, is_definition, reference };
        accesses.extend(definitions.iter().map(access(true)).chain(uses.iter().map(access(false))));
    }
    accesses.sort_unstable();
    let mut liveness = Liveness { function, accesses };

    let mut ends = vec![None; references.len()];
    for (block, live) in solve(&function.cfg, &mut liveness).into_iter().enumerate() {
        let (body, live) = (&function.cfg.blocks[block].body, live.unwrap_or_default());
        let accesses = liveness.accesses_in(block);
        live.iter().for_each(|&reference| ends[reference as usize] = Some(body.end));
        for &Access { position, is_definition, reference } in accesses.iter().rev() {
            let end = &mut ends[reference as usize];
            if !is_definition {
                end.get_or_insert(position);
            } else if let Some(end) = end.take() {
                visit(reference as usize, position + 1..end);
            }
        }
        for reference in live.into_iter().chain(accesses.iter().map(|access| access.reference)) {
            if let Some(end) = ends[reference as usize].take() {
                visit(reference as usize, body.start..end);
            }
        }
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
pub fn references(Function { stream, cfg, .. }: &Function, types: &Types) -> Vec<Reference> {
    let mut roles = roles(stream, types);
    for position in cfg.blocks.iter().flat_map(|block| block.body.clone()) {
        let mut element = stream.elements[position];
        let stored_at = match element {
            Element::Instr(Instr { op: Op::Store { address, .. }, .. }) => Some(address),
            _ => None,
        };
        let (own, list) = element.operands();
        let listed = stream.lists[list].iter().map(|value| value.operand);
        for operand in own.into_iter().flatten().map(|operand| *operand).chain(listed) {
            let Operand::Temp(mut temp) = operand else { continue };
            while let Role::Within(base) = roles[temp.index()] {
                temp = base;
            }
            let Role::Holds(reference) = &mut roles[temp.index()] else { continue };
            if reference.is_variable && stored_at == Some(operand) {
                reference.definitions.push(position);
            } else {
                reference.uses.push(position);
            }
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
        roles[temp.index()] = match instr.op {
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
