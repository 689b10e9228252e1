//! Shows the collector just the references that a function will use again. They are copied into a
//! *root frame*, which is on the collector's list during each call that may collect:
//!
//! ```text
//! left = build(n);
//!                       frame[2] = left; frame[0] = oat_frames; frame[1] = 1; oat_frames = frame
//! right = build(n);
//!                       oat_frames = frame[0]
//! ```
//!
//! The collector reads no register, and no other word of the stack. So nothing that LLVM does with
//! a pointer can hide a live object or keep a dead one. This assumes that objects never move.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::references::{self, Holder, Reference};
use crate::compiler::ir::function::Function;
use crate::compiler::ir::instr::{Hints, Instr, Op, Value};
use crate::compiler::ir::liveness::{Access, for_each_live_range};
use crate::compiler::ir::stream::{Element, Stream};
use crate::compiler::ir::types::{Type, Types};

/// Following each of more variables than this would take quadratic time. They all count as live
/// throughout, as they do in the interpreter.
pub const MAX_FOLLOWED_VARIABLES: usize = 100;
/// A reference that lives through no more safepoints than this is copied at each of them, and so costs
/// nothing on a path that has none. Any other is copied once, when it gets its value.
const MAX_COPIES: u32 = 8;
/// A frame starts with the frame before it, and its number of slots.
const HEADER_WORDS: usize = 2;
const WORD: Type = Type::I8.pointer();

/// The collector's list of frames.
#[derive(Clone, Copy)]
pub struct FrameList {
    /// The address of the global that points to the newest frame.
    pub head: Value,
    /// For each access to the list or to a frame.
    pub hints: Hints,
    /// Whether every variable is kept throughout, so that a debugger can still show its object.
    pub keeps_variables: bool,
}

/// Which reference goes in which slot of the frame, and when.
#[derive(Default)]
struct Layout {
    slots: usize,
    /// The first so many slots are in use throughout.
    lasting: usize,
    parameters: Vec<(usize, Value)>,
    /// Each position after which a slot is filled, that slot, and its temporary or variable. In order.
    definitions: Vec<(usize, usize, Value)>,
    /// Each position from which a slot is in another state, that slot, and the state. In order.
    changes: Vec<(usize, usize, State)>,
}

/// What a slot needs at a safepoint.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Dead,
    /// It was filled when its reference was defined.
    Filled,
    Wanting(Reference),
}

/// Where a reference is live.
#[derive(Clone)]
struct Life {
    /// The ranges of positions in which it is live, if they have a safepoint. None overlap.
    ranges: Vec<Range<usize>>,
    /// Before the first of these positions and after the second, it is neither live nor defined.
    extent: [usize; 2],
    safepoints: u32,
}

fn is_safepoint(element: &Element) -> bool {
    matches!(element, Element::Instr(Instr { op: Op::Call { hints, .. }, .. }) if !hints.never_collects)
}

/// The `anchored` variables hold only what some caller keeps alive, and are left out.
pub fn keep_references_alive(
    function: &mut Function,
    types: &Types,
    list: FrameList,
    anchored: &[Value],
) {
    if !function.stream.elements.iter().any(is_safepoint) {
        return;
    }
    let layout = Layout::of(function, types, list.keeps_variables, anchored);
    if layout.slots == 0 {
        return;
    }
    let mut frame = None;
    let mut states = vec![State::Filled; layout.lasting];
    states.resize(layout.slots, State::Dead);
    let mut changes = layout.changes.iter().peekable();
    let mut definitions = layout.definitions.iter().peekable();
    function.stream.rewrite(|out, position, mut element| {
        let frame = *frame.get_or_insert_with(|| Frame::begin(out, &layout, list));
        while let Some(&(_, slot, state)) = changes.next_if(|&&(from, ..)| from <= position) {
            states[slot] = state;
        }
        if let Element::Instr(Instr { op: Op::Call { hints, .. }, .. }) = &mut element
            && !hints.never_collects
            && let Some(last) = states.iter().rposition(|&state| state != State::Dead)
        {
            // The callee may read this frame, so it cannot take the place of its caller.
            hints.is_tail = false;
            frame.link(out, &states[..=last]);
            out.push(element);
            frame.unlink(out);
        } else {
            out.push(element);
        }
        match (definitions.next_if(|&&(at, ..)| at == position), element) {
            (Some(&(_, slot, _)), Element::Instr(Instr { op: Op::Store { value, .. }, .. }))
            | (Some(&(_, slot, value)), _) => frame.fill(out, slot, value),
            (None, _) => {}
        }
    });
    function.find_blocks();
}

/// The life of each of the `count` references that have these `accesses`.
fn lives(function: &Function, accesses: &[Access], count: usize) -> Vec<Life> {
    let mut safepoints_before = Vec::with_capacity(function.stream.elements.len() + 1);
    safepoints_before.push(0);
    safepoints_before.extend(function.stream.elements.iter().scan(0, |count, element| {
        *count += u32::from(is_safepoint(element));
        Some(*count)
    }));
    let mut lives =
        vec![Life { ranges: Vec::new(), extent: [usize::MAX, 0], safepoints: 0 }; count];
    let stretch =
        |extent: &mut [usize; 2], start, end| *extent = [extent[0].min(start), extent[1].max(end)];
    for access in accesses.iter().filter(|access| access.is_definition) {
        stretch(&mut lives[access.value].extent, access.position, access.position);
    }
    for_each_live_range(&function.cfg, accesses, count, |value, Range { start, end }| {
        stretch(&mut lives[value].extent, start, end);
        if safepoints_before[start] < safepoints_before[end] {
            lives[value].ranges.push(start..end);
            lives[value].safepoints += safepoints_before[end] - safepoints_before[start];
        }
    });
    lives
}

impl Layout {
    fn of(function: &Function, types: &Types, keeps_variables: bool, anchored: &[Value]) -> Self {
        let mut layout = Self::default();
        let (references, mut accesses) = references::find(function, types, anchored);
        let is_variable = |one: &Reference| one.holder == Holder::Variable && one.is_used;
        let mut slots = vec![None; references.len()];
        let definitions = Vec::from_iter(accesses.iter().copied().filter(|one| one.is_definition));
        let variables = references.iter().filter(|one| is_variable(one)).count();
        if keeps_variables || variables > MAX_FOLLOWED_VARIABLES {
            let lasting = slots.iter_mut().zip(&references).filter(|(_, one)| is_variable(one));
            (0..).zip(lasting).for_each(|(number, (slot, _))| *slot = Some(number));
            (layout.lasting, layout.slots) = (variables, variables);
            accesses.retain(|access| slots[access.value].is_none());
        }
        layout.share_slots(lives(function, &accesses, references.len()), &references, &mut slots);

        for (reference, &slot) in references.iter().zip(&slots) {
            if reference.holder == Holder::Parameter {
                layout.parameters.extend(slot.map(|slot| (slot, reference.value)));
            }
        }
        for Access { position, value, .. } in definitions {
            layout
                .definitions
                .extend(slots[value].map(|slot| (position, slot, references[value].value)));
        }
        layout
    }

    /// This is linear scan: each reference takes the lowest slot whose last user's life has ended.
    /// It notes in `slots` those that are to be filled at each definition.
    fn share_slots(
        &mut self,
        lives: Vec<Life>,
        references: &[Reference],
        slots: &mut [Option<usize>],
    ) {
        let mut lives: Vec<_> = lives
            .into_iter()
            .zip(references.iter().zip(slots))
            .filter(|(life, _)| !life.ranges.is_empty())
            .collect();
        lives.sort_by_key(|(life, _)| life.extent[0]);
        let (mut free, mut taken) = (BinaryHeap::new(), BinaryHeap::new());
        for (Life { ranges, extent: [first, last], safepoints }, (&reference, own)) in lives {
            while let Some(&Reverse((end, slot))) = taken.peek()
                && end <= first
            {
                taken.pop();
                free.push(Reverse(slot));
            }
            let slot = free.pop().map_or(self.slots, |Reverse(slot)| slot);
            *own = (safepoints > MAX_COPIES).then_some(slot);
            let state = own.map_or(State::Wanting(reference), |_| State::Filled);
            self.slots = self.slots.max(slot + 1);
            taken.push(Reverse((last, slot)));
            for Range { start, end } in ranges {
                self.changes.extend([(start, slot, state), (end, slot, State::Dead)]);
            }
        }
        self.changes.sort_unstable_by_key(|&(from, _, state)| (from, state != State::Dead));
    }
}

#[derive(Clone, Copy)]
struct Frame {
    words: Value,
    list: FrameList,
}

impl Frame {
    fn begin(out: &mut Stream, layout: &Layout, list: FrameList) -> Self {
        let frame =
            Self { words: out.scratch_row("roots", WORD, HEADER_WORDS + layout.slots), list };
        (0..layout.lasting).for_each(|slot| frame.fill(out, slot, Value::zero(WORD)));
        layout.parameters.iter().for_each(|&(slot, value)| frame.fill(out, slot, value));
        frame
    }

    fn fill(self, out: &mut Stream, slot: usize, reference: Value) {
        let reference = out.cast(reference, WORD);
        let address = out.offset("root", self.words, Value::int((HEADER_WORDS + slot) as i64));
        out.store_with(reference, address, self.list.hints);
    }

    /// Puts the frame on the list, with as many slots as there are `states`.
    fn link(self, out: &mut Stream, states: &[State]) {
        let FrameList { head, hints, .. } = self.list;
        for (slot, &state) in states.iter().enumerate() {
            let reference = match state {
                State::Filled => continue,
                State::Dead => Value::zero(WORD),
                State::Wanting(Reference { value, holder: Holder::Variable, .. }) => {
                    out.load("live", value)
                }
                State::Wanting(Reference { value, .. }) => value,
            };
            self.fill(out, slot, reference);
        }
        let earlier = out.load_with("frames", head, hints);
        out.store_with(earlier, self.words, hints);
        let size = out.offset("size", self.words, Value::int(1));
        let size = out.cast(size, Type::I64.pointer());
        out.store_with(Value::int(states.len() as i64), size, hints);
        let this = out.cast(self.words, WORD);
        out.store_with(this, head, hints);
    }

    fn unlink(self, out: &mut Stream) {
        let earlier = out.load_with("frames", self.words, self.list.hints);
        out.store_with(earlier, self.list.head, self.list.hints);
    }
}
