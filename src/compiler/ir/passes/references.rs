//! Finds the references that a function holds, and where it uses and defines each.
//!
//! It assumes that an address inside an object is made from the object's own reference and is never
//! stored, so using the address counts as using the reference. It also assumes that no variable is
//! assigned while a value loaded from it is in use, as no expression can assign one. So using that
//! value counts as using the variable.

use crate::compiler::ir::function::Function;
use crate::compiler::ir::instr::{Instr, Op, Operand, Temp, Value};
use crate::compiler::ir::liveness::Access;
use crate::compiler::ir::stream::{Element, Stream};
use crate::compiler::ir::types::{Type, Types};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Parameter,
    /// The result of a call, or of a load from an object or a global.
    Temporary,
    /// An `alloca`. A store defines its reference.
    Variable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reference {
    pub value: Value,
    pub holder: Holder,
    pub is_used: bool,
}

/// What one temporary has to do with references.
#[derive(Clone, Copy)]
enum Role {
    Nothing,
    /// It is the reference with this number.
    Holds(usize),
    /// It is an address within this other temporary's object, or a cast of it, or a load of it.
    Within(Temp),
}

/// The references, and the accesses to them in order of position.
pub fn find(
    Function { stream, cfg, .. }: &Function,
    types: &Types,
    anchored: &[Value],
) -> (Vec<Reference>, Vec<Access>) {
    let (mut references, roles) = roles(stream, types, anchored);
    let mut accesses = Vec::with_capacity(stream.elements.len());
    for position in cfg.blocks.iter().flat_map(|block| block.body.clone()) {
        let element = &stream.elements[position];
        let (result, stored_at) = match *element {
            Element::Instr(Instr { op: Op::Store { address, .. }, .. }) => (None, Some(address)),
            Element::Instr(Instr { result, .. }) => (result, None),
            Element::Terminator(_) => (None, None),
            _ => continue,
        };
        let mut note = |operand: Operand| {
            let Operand::Temp(mut temp) = operand else { return };
            while let Role::Within(base) = roles[temp.index()] {
                temp = base;
            }
            let Role::Holds(value) = roles[temp.index()] else { return };
            let is_definition = references[value].holder == Holder::Variable
                && stored_at == Some(operand)
                && operand == Operand::Temp(temp);
            references[value].is_used |= !is_definition;
            accesses.push(Access { position, value, is_definition });
        };
        let (own, list) = element.operands();
        own.into_iter().flatten().for_each(&mut note);
        stream.lists[list].iter().for_each(|value| note(value.operand));
        if let Some(Role::Holds(value)) = result.map(|temp| roles[temp.index()]) {
            accesses.push(Access { position, value, is_definition: true });
        }
    }
    (references, accesses)
}

fn roles(stream: &Stream, types: &Types, anchored: &[Value]) -> (Vec<Reference>, Vec<Role>) {
    // Functions are not on the heap.
    let is_reference = |ty: Type| ty.is_pointer() && types.signature(ty).is_none();
    let mut references = Vec::new();
    let mut holds = |value, holder| {
        references.push(Reference { value, holder, is_used: false });
        Role::Holds(references.len() - 1)
    };
    let mut roles = vec![Role::Nothing; stream.local_count()];
    let mut is_variable = vec![false; stream.local_count()];
    for &parameter in stream.parameters.iter().filter(|parameter| is_reference(parameter.ty)) {
        if let Operand::Temp(temp) = parameter.operand {
            roles[temp.index()] = holds(parameter, Holder::Parameter);
        }
    }
    for element in &stream.elements {
        let (Element::Instr(instr) | Element::Entry(instr)) = element else { continue };
        let Some(temp) = instr.result else { continue };
        let value = |ty| Value::new(ty, Operand::Temp(temp));
        roles[temp.index()] = match instr.op {
            Op::Alloca { ty, .. } if is_reference(ty) => {
                is_variable[temp.index()] = true;
                let slot = value(ty.pointer());
                if anchored.contains(&slot) { Role::Nothing } else { holds(slot, Holder::Variable) }
            }
            Op::Load { address: Value { operand: Operand::Temp(slot), .. }, .. }
                if is_variable[slot.index()] =>
            {
                Role::Within(slot)
            }
            Op::Load { address, .. } if is_reference(address.ty.target()) => {
                holds(value(address.ty.target()), Holder::Temporary)
            }
            Op::Call { result, .. } if is_reference(result) => {
                holds(value(result), Holder::Temporary)
            }
            Op::Address { base: from, .. } | Op::Convert { value: from, .. }
                if let Operand::Temp(base) = from.operand =>
            {
                Role::Within(base)
            }
            _ => Role::Nothing,
        };
    }
    (references, roles)
}
