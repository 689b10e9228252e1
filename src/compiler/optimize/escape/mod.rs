//! Finds the structs and small arrays that need not be on the heap, because no reference to them
//! outlives the call that makes them. Such an object does not *escape*.
//!
//! ```text
//! V add(V a, V b) { return new V{x = a.x + b.x}; }     builds its result where its caller says
//! var sum = new V{x = 0};                              `sum` has a home on the stack
//! while (...) { sum = add(sum, new V{x = 1}); }        each new value is moved into that home
//! ```
//!
//! Moving an object changes its address, so it is done only where nothing else refers to it.
//! `flows` lists where each reference goes, and this module draws the conclusions.

mod flows;
mod shape;

use rustc_hash::FxHashSet;

use super::calls::CallGraph;
use crate::compiler::typing::tree::{ExprId, FunctionId, Program, Slot};
use flows::{Flows, Holder, Holders, Origin};
pub use shape::Shape;

/// A larger result is not worth copying.
const MAX_RESULT_WORDS: usize = 9;
/// A larger frame would lower the depth to which a program can recurse.
const MAX_RECURSIVE_WORDS: usize = 4;

#[derive(Default)]
pub struct Placement {
    holders: Holders,
    /// For each holder, the shape of the objects that it keeps on the stack.
    homes: Vec<Option<Home>>,
    /// The expressions whose object is made on the stack, or moved from one home to another.
    on_stack: FxHashSet<ExprId>,
}

/// A local's room on the stack.
#[derive(Clone, Copy)]
pub struct Home {
    pub shape: Shape,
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
    pub fn of(program: &Program, graph: &CallGraph) -> Self {
        let flows = Flows::of(program);
        let shapes = shapes(&flows);
        let holds = conclusions(program, graph, &flows, &shapes);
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
            if free_shape(loan.origin).is_some_and(|shape| fits_frame(graph, loan.function, shape))
            {
                on_stack.insert(loan.expr);
            }
        }
        let homes = (0..shapes.len()).map(Holder).map(|holder| {
            let shape = shapes[holder.0].filter(|_| stays(holder))?;
            Some(Home { shape, is_only: !holds[IsMixed(holder).index()] })
        });
        Self { homes: homes.collect(), on_stack, holders: flows.holders }
    }

    pub fn home(&self, function: FunctionId, slot: Slot) -> Option<Home> {
        if self.homes.is_empty() { None } else { self.homes[self.holders.local(function, slot).0] }
    }

    /// The shape of the result, if the function builds that where its caller says.
    pub fn result(&self, function: FunctionId) -> Option<Shape> {
        Some(self.homes.get(Holders::result(function).0).copied()??.shape)
    }

    pub fn is_on_stack(&self, expr: ExprId) -> bool {
        self.on_stack.contains(&expr)
    }
}

fn fits_frame(graph: &CallGraph, function: FunctionId, shape: Shape) -> bool {
    shape.words <= MAX_RECURSIVE_WORDS || !graph.is_recursive(function)
}

/// For each holder, the shape of the first new object that reaches it.
fn shapes(flows: &Flows) -> Vec<Option<Shape>> {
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
fn conclusions(
    program: &Program,
    graph: &CallGraph,
    flows: &Flows,
    shapes: &[Option<Shape>],
) -> Vec<bool> {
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
        for (slot, _) in function.locals.iter() {
            let local = flows.holders.local(id, slot);
            if shapes[local.0].is_some_and(|shape| !fits_frame(graph, id, shape)) {
                known.push(Escapes(local));
            }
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
