//! Finds the structs and small arrays that need not be on the heap, because no reference to them
//! outlives the call that makes them. Such an object does not *escape*.
//!
//! ```text
//! V add(V a, V b) { return new V{x = a.x + b.x}; }     builds its result where its caller says
//! var sum = new V{x = 0};                              `sum` has a home on the stack
//! while (...) { sum = add(sum, new V{x = 1}); }        each new value is moved into that home
//! ```
//!
//! `flows` lists where each reference goes, and this module draws the conclusions. It assumes that
//! it sees every call of every function that is not used as a value. The result is the same because:
//!
//! - Moving an object changes its address, so it is done only where nothing else refers to it.
//! - A home is filled again only when no other local can still refer to the object that was there.
//! - An object that holds references stays on the heap, so a dead one keeps nothing alive.
//! - The objects of one frame have a limit in all, which is small if the function is recursive.

mod flows;
mod small_object;

use rustc_hash::FxHashSet;

use super::calls::CallGraph;
use crate::compiler::typing::tree::{ExprId, FunctionId, Program, Slot};
use flows::{Flows, Holder, Holders, Origin};
pub use small_object::{Embedded, SmallObject};

/// A larger result is not worth copying.
const MAX_RESULT_WORDS: usize = 9;
/// The most that the objects of one frame may take.
const MAX_FRAME_WORDS: usize = 1024;
/// A larger frame would lower the depth to which a program can recurse.
const MAX_RECURSIVE_WORDS: usize = 8;

#[derive(Default)]
pub struct Placement {
    holders: Holders,
    /// For each holder, the shape of the objects that it keeps on the stack.
    homes: Vec<Option<Home>>,
    /// For each holder, whether a reference that it holds may be kept somewhere else.
    escapes: Vec<bool>,
    /// The expressions whose object is made on the stack, or moved from one home to another.
    on_stack: FxHashSet<ExprId>,
    /// The functions that have an object in their own frame.
    hosts: FxHashSet<FunctionId>,
}

/// Where on the stack a local keeps its object.
#[derive(Clone, Copy)]
pub struct Home {
    pub shape: SmallObject,
    /// Whether the local never refers to any other object.
    pub is_only: bool,
}

/// What may be true of a holder. Each is assumed false until something implies it.
#[derive(Clone, Copy)]
enum Fact {
    /// A reference that it holds may be kept somewhere else.
    Escapes(Holder),
    /// It may hold an object that is not in its home.
    IsMixed(Holder),
}
use Fact::{Escapes, IsMixed};

impl Fact {
    fn index(self) -> usize {
        match self {
            Escapes(holder) => 2 * holder.0,
            IsMixed(holder) => 2 * holder.0 + 1,
        }
    }
}

impl Placement {
    /// A struct that is put in one of the `copied` fields is only read.
    pub fn of(program: &Program, graph: &CallGraph, copied: &Embedded) -> Self {
        let mut flows = Flows::of(program, graph, copied);
        let shapes = shapes(&flows);
        let mut frames = Frames::new(program, graph);
        // A local that does not fit in its frame escapes after all, and may make others escape too.
        let holds = conclusions(program, &flows, &shapes);
        for (id, function) in program.functions.iter() {
            for (slot, local) in function.locals.iter() {
                let holder = flows.holders.local(id, slot);
                // An assigned local's next object is built beside its home.
                let rooms = if local.is_assigned { 2 } else { 1 };
                if let Some(shape) = shapes[holder.0].filter(|_| !holds[Escapes(holder).index()])
                    && !frames.take(id, rooms * shape.words)
                {
                    flows.kept.push(holder);
                }
            }
        }
        let holds = conclusions(program, &flows, &shapes);
        let stays = |holder| !holds[Escapes(holder).index()];
        // The shape of an object that can be put anywhere.
        let free_shape = |origin| match origin {
            Origin::New(shape) => Some(shape),
            Origin::Moved(from) => shapes[from.0].filter(|_| stays(from)),
        };

        let mut on_stack = FxHashSet::default();
        for flow in flows.stored.iter().filter(|flow| stays(flow.to)) {
            if free_shape(flow.origin).is_some_and(|shape| Some(shape) == shapes[flow.to.0]) {
                on_stack.insert(flow.expr);
            }
        }
        for loan in flows.lent.iter().filter(|loan| loan.to.is_none_or(stays)) {
            if free_shape(loan.origin).is_some_and(|shape| frames.take(loan.function, shape.words))
            {
                on_stack.insert(loan.expr);
            }
        }
        let homes = (0..shapes.len()).map(Holder).map(|holder| {
            let shape = shapes[holder.0].filter(|_| stays(holder))?;
            Some(Home { shape, is_only: !holds[IsMixed(holder).index()] })
        });
        let escapes = (0..shapes.len()).map(|holder| !stays(Holder(holder))).collect();
        Self {
            homes: homes.collect(),
            escapes,
            on_stack,
            hosts: frames.hosts,
            holders: flows.holders,
        }
    }

    pub fn home(&self, function: FunctionId, slot: Slot) -> Option<Home> {
        if self.homes.is_empty() { None } else { self.homes[self.holders.local(function, slot).0] }
    }

    /// Whether a reference in this variable may be returned, or put in an object or a global.
    pub fn may_keep(&self, function: FunctionId, slot: Slot) -> bool {
        self.escapes.is_empty() || self.escapes[self.holders.local(function, slot).0]
    }

    /// The shape of the result, if the function builds that where its caller says.
    pub fn result(&self, function: FunctionId) -> Option<SmallObject> {
        Some(self.homes.get(Holders::result(function).0).copied()??.shape)
    }

    pub fn is_on_stack(&self, expr: ExprId) -> bool {
        self.on_stack.contains(&expr)
    }

    pub fn has_objects(&self, function: FunctionId) -> bool {
        self.hosts.contains(&function)
    }
}

/// Shares out the room in each function's frame, first come, first served.
struct Frames {
    free_words: Vec<usize>,
    hosts: FxHashSet<FunctionId>,
}

impl Frames {
    fn new(program: &Program, graph: &CallGraph) -> Self {
        let room =
            |(id, _)| if graph.is_recursive(id) { MAX_RECURSIVE_WORDS } else { MAX_FRAME_WORDS };
        Self {
            free_words: program.functions.iter().map(room).collect(),
            hosts: FxHashSet::default(),
        }
    }

    /// Gives whether there was room.
    fn take(&mut self, function: FunctionId, words: usize) -> bool {
        let free = &mut self.free_words[function.index()];
        let Some(rest) = free.checked_sub(words) else { return false };
        *free = rest;
        self.hosts.insert(function);
        true
    }
}

/// For each holder, the shape of the first new object that reaches it.
fn shapes(flows: &Flows) -> Vec<Option<SmallObject>> {
    let mut receivers = vec![Vec::new(); flows.holders.count()];
    let mut arrivals = Vec::new();
    for flow in flows.stored.iter().rev() {
        match flow.origin {
            Origin::New(shape) => arrivals.push((flow.to, shape)),
            Origin::Moved(from) => receivers[from.0].push(flow.to),
        }
    }
    let mut shapes = vec![None; flows.holders.count()];
    while let Some((holder, shape)) = arrivals.pop() {
        if shapes[holder.0].is_none() {
            shapes[holder.0] = Some(shape);
            arrivals.extend(receivers[holder.0].iter().map(|&next| (next, shape)));
        }
    }
    shapes
}

/// Whether each fact holds, by its index.
fn conclusions(program: &Program, flows: &Flows, shapes: &[Option<SmallObject>]) -> Vec<bool> {
    let mut known: Vec<Fact> = flows.kept.iter().copied().map(Escapes).collect();
    known.extend(flows.mixed.iter().copied().map(IsMixed));
    let mut consequences = vec![Vec::new(); 2 * shapes.len()];
    let mut implies = |cause: Fact, effect: Fact| consequences[cause.index()].push(effect);

    for &(owner, borrower) in &flows.shared {
        implies(Escapes(borrower), Escapes(owner));
    }
    for flow in &flows.stored {
        let shape = match flow.origin {
            Origin::New(shape) => Some(shape),
            Origin::Moved(from) => {
                implies(IsMixed(from), Escapes(from));
                implies(Escapes(from), IsMixed(flow.to));
                // A caller can always move a result to the heap. A local's object stays where it is.
                if !flows.holders.is_result(from) {
                    implies(Escapes(flow.to), Escapes(from));
                    known.extend((shapes[from.0] != shapes[flow.to.0]).then_some(Escapes(from)));
                }
                shapes[from.0]
            }
        };
        if shape.is_none() || shape != shapes[flow.to.0] {
            known.push(IsMixed(flow.to));
        }
    }
    for (id, function) in program.functions.iter() {
        let result = Holders::result(id);
        implies(IsMixed(result), Escapes(result));
        let is_small = shapes[result.0].is_some_and(|shape| shape.words <= MAX_RESULT_WORDS);
        // In v1, a function that reaches its end returns null.
        if !is_small || function.escapes || !program[function.body].returns {
            known.push(Escapes(result));
        }
    }

    let mut holds = vec![false; consequences.len()];
    while let Some(fact) = known.pop() {
        if !std::mem::replace(&mut holds[fact.index()], true) {
            known.extend(&consequences[fact.index()]);
        }
    }
    holds
}
