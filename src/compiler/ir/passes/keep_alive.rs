//! Shows the collector just the references that a function will use again. They are copied into a
//! *root frame*, which is on the collector's list during each call that may collect:
//!
//! ```text
//! left = build(n);      frame[2] = left
//!                       frame[0] = oat_frames; frame[1] = 1; oat_frames = frame
//! right = build(n);
//!                       oat_frames = frame[0]
//! ```
//!
//! The collector reads no register, and no other word of the stack. So nothing that LLVM does with
//! a pointer can hide a live object or keep a dead one. This assumes that objects never move.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::compiler::ir::function::Function;
use crate::compiler::ir::instr::{Hints, Instr, Op, Value};
use crate::compiler::ir::liveness::{Reference, for_each_live_range, references};
use crate::compiler::ir::stream::{Element, Stream};
use crate::compiler::ir::types::{Type, Types};

/// Following each of more variables than this would take quadratic time. They all count as live
/// throughout, as they do in the interpreter.
pub const MAX_FOLLOWED_VARIABLES: usize = 100;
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
    /// The slot to fill after each position, and the temporary or the variable to fill it from.
    definitions: FxHashMap<usize, (usize, Value)>,
    /// Each position from which another slot is live, or is no longer, in order.
    changes: Vec<(usize, bool, usize)>,
}

/// Where a reference is live.
struct Life {
    /// The ranges of positions in which it is live, if they have a safepoint. None overlap.
    ranges: Vec<Range<usize>>,
    /// Outside these positions, it is neither live nor defined.
    extent: Range<usize>,
}

fn is_safepoint(element: &Element) -> bool {
    matches!(element, Element::Instr(Instr { op: Op::Call { hints, .. }, .. }) if !hints.never_collects)
}

pub fn keep_references_alive(function: &mut Function, types: &Types, list: FrameList) {
    let elements = function.stream.elements.iter().enumerate();
    let safepoints: Vec<usize> =
        elements.filter(|(_, element)| is_safepoint(element)).map(|(at, _)| at).collect();
    if safepoints.is_empty() {
        return;
    }
    let layout = Layout::of(function, &safepoints, types, list.keeps_variables);
    if layout.slots == 0 {
        return;
    }
    let mut frame = None;
    let mut is_live: Vec<bool> = (0..layout.slots).map(|slot| slot < layout.lasting).collect();
    let mut changes = layout.changes.iter().peekable();
    function.stream.rewrite(|out, position, mut element| {
        let frame = *frame.get_or_insert_with(|| Frame::begin(out, &layout, list));
        while let Some(&(_, lives, slot)) = changes.next_if(|&&(from, ..)| from <= position) {
            is_live[slot] = lives;
        }
        if let Element::Instr(Instr { op: Op::Call { hints, .. }, .. }) = &mut element
            && !hints.never_collects
            && let Some(last) = is_live.iter().rposition(|&lives| lives)
        {
            // The callee may read this frame, so it cannot take the place of its caller.
            hints.is_tail = false;
            frame.link(out, &is_live[..=last]);
            out.push(element);
            frame.unlink(out);
        } else {
            out.push(element);
        }
        match (layout.definitions.get(&position), element) {
            (Some(&(slot, _)), Element::Instr(Instr { op: Op::Store { value, .. }, .. }))
            | (Some(&(slot, value)), _) => frame.fill(out, slot, value),
            (None, _) => {}
        }
    });
    function.find_blocks();
}

fn lives(function: &Function, safepoints: &[usize], references: &[&Reference]) -> Vec<Life> {
    let life = |Reference { definitions, .. }: &&Reference| Life {
        ranges: Vec::new(),
        extent: *definitions.first().unwrap_or(&0)..*definitions.last().unwrap_or(&0),
    };
    let mut lives: Vec<Life> = references.iter().map(life).collect();
    let safepoints_before = |end| safepoints.partition_point(|&at| at < end);
    for_each_live_range(function, references, |index, Range { start, end }| {
        let Life { ranges, extent } = &mut lives[index];
        *extent = extent.start.min(start)..extent.end.max(end);
        ranges.extend((safepoints_before(start) < safepoints_before(end)).then_some(start..end));
    });
    lives
}

impl Layout {
    fn of(function: &Function, safepoints: &[usize], types: &Types, keeps_variables: bool) -> Self {
        let mut layout = Self::default();
        let references = references(function, types);
        let variables = references.iter().filter(|reference| reference.is_variable).count();
        let (lasting, followed): (Vec<_>, Vec<_>) = references.iter().partition(|reference| {
            reference.is_variable && (keeps_variables || variables > MAX_FOLLOWED_VARIABLES)
        });
        layout.lasting = lasting.len();
        (0..).zip(lasting).for_each(|(slot, reference)| layout.place(reference, slot));

        let mut lives: Vec<_> =
            lives(function, safepoints, &followed).into_iter().zip(followed).collect();
        lives.retain(|(life, _)| !life.ranges.is_empty());
        lives.sort_by_key(|(life, _)| life.extent.start);

        // This is linear scan: each takes the lowest slot whose last user's life has ended.
        let (mut free, mut taken) = (BinaryHeap::new(), BinaryHeap::new());
        for (life, reference) in lives {
            while let Some(&Reverse((end, slot))) = taken.peek()
                && end <= life.extent.start
            {
                taken.pop();
                free.push(Reverse(slot));
            }
            let slot = free.pop().map_or(layout.slots, |Reverse(slot)| slot);
            taken.push(Reverse((life.extent.end, slot)));
            layout.place(reference, slot);
            for Range { start, end } in life.ranges {
                layout.changes.extend([(start, true, slot), (end, false, slot)]);
            }
        }
        layout.changes.sort_unstable();
        layout
    }

    fn place(&mut self, reference: &Reference, slot: usize) {
        self.slots = self.slots.max(slot + 1);
        let filling = (slot, reference.value);
        self.definitions.extend(reference.definitions.iter().map(|&position| (position, filling)));
        if reference.definitions.is_empty() && !reference.is_variable {
            self.parameters.push(filling);
        }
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

    /// Puts the frame on the list, with as many slots as `is_live` has.
    fn link(self, out: &mut Stream, is_live: &[bool]) {
        let FrameList { head, hints, .. } = self.list;
        for dead in (0..is_live.len()).filter(|&slot| !is_live[slot]) {
            self.fill(out, dead, Value::zero(WORD));
        }
        let earlier = out.load_with("frames", head, hints);
        out.store_with(earlier, self.words, hints);
        let size = out.offset("size", self.words, Value::int(1));
        let size = out.cast(size, Type::I64.pointer());
        out.store_with(Value::int(is_live.len() as i64), size, hints);
        let this = out.cast(self.words, WORD);
        out.store_with(this, head, hints);
    }

    fn unlink(self, out: &mut Stream) {
        let earlier = out.load_with("frames", self.words, self.list.hints);
        out.store_with(earlier, self.list.head, self.list.hints);
    }
}
