//! Keeps functions from growing too large. This is no pass, and has no switch: it only forbids, so
//! it cannot change a result.
//!
//! LLVM's time grows faster than the size of a function, and it inlines any function that is called
//! just once. What it inlines also brings its objects and variables into the caller's frame, which a
//! recursive caller then has at every level. So some calls are marked `noinline`.

use rustc_hash::FxHashSet;

use super::calls::{CallGraph, called_node};
use super::escape::Placement;
use crate::base::stack::with_room;
use crate::compiler::typing::tree::{ExprId, Function, FunctionId, Node, Program};

/// A function with more statements and expressions than this is not optimised, even by LLVM.
const MAX_OPTIMIZED: usize = 8000;
/// Past this size, even the rest of LLVM's `-O2` takes too long, so the whole build is at `-O0`.
const MAX_FOR_O2: usize = 40_000;
/// The most that inlining may add to one function.
const MAX_ADDED: usize = 1500;
/// A callee up to this size needs little more than the registers.
const MAX_IN_RECURSIVE: usize = 150;

#[derive(Default)]
pub struct Sizes {
    huge: FxHashSet<FunctionId>,
    never_inlined: FxHashSet<ExprId>,
}

/// What inlining a function would bring with it.
#[derive(Clone, Copy, Default)]
struct Bulk {
    nodes: usize,
    has_objects: bool,
}

/// A function as it is written.
#[derive(Default)]
struct Body {
    nodes: usize,
    calls: Vec<Call>,
}

struct Call {
    expr: ExprId,
    callee: usize,
    is_in_loop: bool,
}

impl Sizes {
    pub fn of(program: &Program, graph: &CallGraph, placement: &Placement) -> Self {
        let mut sizes = Self::default();
        let (mut calls, mut bulks) = (Vec::new(), Vec::new());
        for (id, function) in program.functions.iter() {
            let body = Body::of(program, function);
            sizes.huge.extend((body.nodes > MAX_OPTIMIZED).then_some(id));
            bulks.push(Bulk { nodes: body.nodes, has_objects: placement.has_objects(id) });
            calls.push(body.calls);
        }
        // LLVM may find out which function a value is, and that can be any that is used as one.
        let indirect = bulks.len();
        bulks.push(largest(graph.callees(indirect), &bulks));
        for node in graph.callees_first() {
            bulks[node] = if node == indirect {
                largest(graph.callees(indirect), &bulks)
            } else {
                let is_recursive = graph.is_recursive(FunctionId::new(node));
                sizes.share_out(node, &mut calls[node], is_recursive, &bulks)
            };
        }
        sizes
    }

    /// Chooses the calls of `caller` that may be inlined, and gives its bulk if they all are.
    fn share_out(
        &mut self,
        caller: usize,
        calls: &mut [Call],
        is_recursive: bool,
        bulks: &[Bulk],
    ) -> Bulk {
        // Small callees in loops gain the most, so they get the room first.
        calls.sort_by_key(|call| (!call.is_in_loop, bulks[call.callee].nodes));
        let mut bulk = bulks[caller];
        let limit = bulk.nodes + MAX_ADDED;
        for call in calls.iter().filter(|call| call.callee != caller) {
            let callee = bulks[call.callee];
            let is_heavy = callee.has_objects || callee.nodes > MAX_IN_RECURSIVE;
            if bulk.nodes + callee.nodes > limit || is_recursive && is_heavy {
                self.never_inlined.insert(call.expr);
            } else {
                bulk.nodes += callee.nodes;
                bulk.has_objects |= callee.has_objects;
            }
        }
        bulk
    }

    pub fn is_huge(&self, function: FunctionId) -> bool {
        self.huge.contains(&function)
    }

    pub fn is_never_inlined(&self, call: ExprId) -> bool {
        self.never_inlined.contains(&call)
    }
}

pub fn is_too_large_to_optimize(program: &Program) -> bool {
    program.functions.items().iter().any(|function| Body::of(program, function).nodes > MAX_FOR_O2)
}

fn largest(nodes: &[usize], bulks: &[Bulk]) -> Bulk {
    Bulk {
        nodes: nodes.iter().map(|&node| bulks[node].nodes).max().unwrap_or(0),
        has_objects: nodes.iter().any(|&node| bulks[node].has_objects),
    }
}

impl Body {
    fn of(program: &Program, function: &Function) -> Self {
        let mut body = Self::default();
        body.add(program, Node::Stmt(function.body), false);
        body
    }

    fn add(&mut self, program: &Program, node: Node, is_in_loop: bool) {
        self.nodes += 1;
        if let Node::Expr(expr) = node
            && let Some(callee) = called_node(program, expr)
        {
            self.calls.push(Call { expr, callee, is_in_loop });
        }
        let is_in_loop = is_in_loop || program.is_loop(node);
        with_room(|| {
            program.for_each_child(node, &mut |child| self.add(program, child, is_in_loop))
        });
    }
}
