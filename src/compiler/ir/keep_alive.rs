//! Makes sure that the collector can see each reference that a function will use again.
//!
//! LLVM may replace a pointer by something that it finds handier, such as the distance between two
//! arrays, and the collector would not recognise that. So after each point where a collection may
//! happen, this adds an empty instruction that uses each live reference. LLVM then has to hold the
//! reference itself, in a register or on the stack, until after the collection.

use super::cfg::Cfg;
use super::instr::{Instr, Op, Operand, Temp, Terminator, Value};
use super::stream::{Element, Stream};
use super::types::{Type, Types};

/// What is known about one temporary. It stands for a reference, or for the slot of a variable.
#[derive(Clone, Default)]
struct Usage {
    /// The temporary that this one is an address within, or a cast of.
    base: Option<Temp>,
    kind: Kind,
    /// The positions at which it gets its value, in order.
    definitions: Vec<usize>,
    /// The block and the position of each use.
    uses: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, Default)]
enum Kind {
    #[default]
    Other,
    Reference(Type),
    /// An `alloca` that holds a reference. A load uses it, and a store defines it.
    Slot(Type),
}

/// `cfg` is the graph of `stream`, and is out of date afterwards.
pub fn keep_references_alive(stream: &mut Stream, cfg: &Cfg, types: &Types) {
    let usages = usages(stream, cfg, types);
    let mut predecessors = vec![Vec::new(); cfg.blocks.len()];
    for block in 0..cfg.blocks.len() {
        cfg.successors(block).for_each(|next| predecessors[next].push(block));
    }

    let mut additions = Vec::new();
    // For each block, the last temporary that was followed back through its end.
    let mut visitors = vec![None; cfg.blocks.len()];
    for (index, usage) in usages.iter().enumerate().filter(|(_, usage)| !usage.uses.is_empty()) {
        let temp = Temp(index as u32);
        let mut points = Vec::new();
        let mut pending = usage.uses.clone();
        // Keeping it until the last point before a use keeps it through the earlier ones too.
        while let Some((block, position)) = pending.pop() {
            let start = cfg.blocks[block].body.start;
            let definition = last_within(&usage.definitions, start, position);
            match last_within(&stream.safepoints, start, position + 1) {
                // The result of the very call that collects does not exist until afterwards.
                Some(point) if definition.is_none_or(|at| at + 1 < point) => points.push(point),
                _ if definition.is_some() => {}
                _ => {
                    for &before in &predecessors[block] {
                        if visitors[before].replace(temp) != Some(temp) {
                            pending.push((before, cfg.blocks[before].body.end - 1));
                        }
                    }
                }
            }
        }
        points.sort_unstable();
        points.dedup();
        for point in points {
            additions.extend(keep(stream, temp, usage.kind).map(|instr| (point, instr)));
        }
    }
    // An object on the stack must be in memory, where the collector can read its references.
    let start = cfg.blocks[0].body.start;
    for object in std::mem::take(&mut stream.scanned_objects) {
        additions.push((start, Instr { result: None, op: Op::KeepAlive(object) }));
    }
    stream.insert(additions);
}

/// The last of the sorted `positions` that is from `start` up to but not including `end`.
fn last_within(positions: &[usize], start: usize, end: usize) -> Option<usize> {
    let earlier = &positions[..positions.partition_point(|&position| position < end)];
    earlier.last().copied().filter(|&position| position >= start)
}

fn keep(stream: &mut Stream, temp: Temp, kind: Kind) -> impl Iterator<Item = Instr> + use<> {
    let (load, reference) = match kind {
        Kind::Reference(ty) => (None, Value::new(ty, Operand::Temp(temp))),
        Kind::Slot(ty) => {
            let address = Value::new(ty.pointer(), Operand::Temp(temp));
            let result = stream.new_temp("live");
            let op = Op::Load { address, hints: Default::default() };
            (Some(Instr { result: Some(result), op }), Value::new(ty, Operand::Temp(result)))
        }
        Kind::Other => unreachable!("only the uses of references are noted"),
    };
    load.into_iter().chain([Instr { result: None, op: Op::KeepAlive(reference) }])
}

fn usages(stream: &Stream, cfg: &Cfg, types: &Types) -> Vec<Usage> {
    let mut usages = vec![Usage::default(); stream.local_count()];
    // Functions are not on the heap.
    let is_reference = |ty: Type| ty.is_pointer() && types.signature(ty).is_none();
    let reference = |ty| if is_reference(ty) { Kind::Reference(ty) } else { Kind::Other };
    for parameter in &stream.parameters {
        if let Operand::Temp(Temp(index)) = parameter.operand {
            usages[index as usize].kind = reference(parameter.ty);
        }
    }
    for (position, element) in stream.elements.iter().enumerate() {
        let (Element::Instr(instr) | Element::Entry(instr)) = *element else { continue };
        let Some(Temp(index)) = instr.result else { continue };
        let usage = &mut usages[index as usize];
        match instr.op {
            Op::Alloca(ty) if is_reference(ty) => usage.kind = Kind::Slot(ty),
            Op::Address { base: from, .. } | Op::Convert { value: from, .. } => {
                usage.base = if let Operand::Temp(base) = from.operand { Some(base) } else { None };
            }
            Op::Load { address, .. } => usage.kind = reference(address.ty.target()),
            Op::Call { result: ty, .. } | Op::Hide(Value { ty, .. }) => usage.kind = reference(ty),
            _ => {}
        }
        if matches!(usage.kind, Kind::Reference(_)) {
            usage.definitions.push(position);
        }
    }

    for block in 0..cfg.blocks.len() {
        for position in cfg.blocks[block].body.clone() {
            let element = stream.elements[position];
            let stored_at = match element {
                Element::Instr(Instr { op: Op::Store { address, .. }, .. }) => Some(address),
                _ => None,
            };
            for_each_address(stream, element, |operand| {
                let Operand::Temp(mut temp) = operand else { return };
                while let Some(base) = usages[temp.0 as usize].base {
                    temp = base;
                }
                let usage = &mut usages[temp.0 as usize];
                match usage.kind {
                    Kind::Other => {}
                    Kind::Slot(_) if stored_at == Some(operand) => usage.definitions.push(position),
                    _ => usage.uses.push((block, position)),
                }
            });
        }
    }
    usages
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
            | Op::Address { base: value, .. }
            | Op::Hide(value) => visit(value.operand),
            Op::Call { arguments, .. } => {
                stream.arguments[arguments].iter().for_each(|value| visit(value.operand));
            }
            Op::Binary { .. } | Op::Alloca(_) | Op::Describe { .. } | Op::KeepAlive(_) => {}
        },
        _ => {}
    }
}
