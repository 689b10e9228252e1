//! Keeps functions from growing too large. This is no pass, and has no switch: it only forbids, so
//! it cannot change a result.
//!
//! LLVM's time grows faster than the size of a function, and it inlines any function that is called
//! just once. What it inlines also brings its objects and variables into the caller's frame, which a
//! recursive caller then has at every level. So some calls are marked `noinline`.

use rustc_hash::FxHashSet;

use super::calls::{CallGraph, called_node, direct_callee};
use super::escape::Placement;
use super::rewrite::is_outlined;
use crate::base::stack::with_room;
use crate::compiler::typing::tree::{ExprId, Function, FunctionId, Node, Program};

/// A function with more statements and expressions than this is not optimised, even by LLVM.
const MAX_OPTIMIZED: usize = 8000;
/// Nor is one with more loops than this, or more locals that change.
const MAX_LOOPS: usize = 100;
const MAX_CHANGING_LOCALS: usize = 150;
/// Past this size, even the rest of LLVM's `-O2` takes too long, so the whole build is at `-O0`.
const MAX_FOR_O2: usize = 40_000;
/// The most that inlining may add to one function.
const MAX_ADDED: usize = 1500;
/// A callee up to this size needs little more than the registers.
const MAX_IN_RECURSIVE: usize = 150;
/// A callee that holds more values than this at once keeps some of them in its frame.
const MAX_VALUES: usize = 12;
/// Inlining within a cycle of more functions than this takes quadratic time.
const MAX_CYCLE: usize = 32;

#[derive(Default)]
pub struct Sizes {
    huge: FxHashSet<FunctionId>,
    never_inlined: FxHashSet<ExprId>,
}

/// What inlining a function would bring with it.
#[derive(Clone, Copy, Default)]
struct Bulk {
    nodes: usize,
    /// Whether it has objects on the stack, or more values than there are registers.
    needs_room: bool,
}

/// A function as it is written.
#[derive(Default)]
struct Body {
    nodes: usize,
    loops: usize,
    /// The most operands of one expression, which all wait until the last is computed.
    operands: usize,
    calls: Vec<Call>,
}

struct Call {
    expr: ExprId,
    callee: usize,
    is_in_loop: bool,
    is_rare: bool,
}

impl Sizes {
    pub fn of(program: &Program, graph: &CallGraph, placement: &Placement) -> Self {
        let mut sizes = Self::default();
        let (mut calls, mut bulks) = (Vec::new(), Vec::new());
        let mut cycle_sizes = vec![0; program.functions.len() + 1];
        for (id, function) in program.functions.iter() {
            let body = Body::of(program, function);
            let changing = function.locals.items().iter().filter(|local| local.is_assigned).count();
            if body.nodes > MAX_OPTIMIZED
                || body.loops > MAX_LOOPS
                || changing > MAX_CHANGING_LOCALS
            {
                sizes.huge.insert(id);
            }
            let needs_room =
                placement.has_objects(id) || function.locals.len() + body.operands > MAX_VALUES;
            bulks.push(Bulk { nodes: body.nodes, needs_room });
            calls.push(body.calls);
            cycle_sizes[graph.component(id)] += 1;
        }
        for (id, _) in program.functions.iter() {
            let cycle = graph.component(id);
            if cycle_sizes[cycle] > MAX_CYCLE {
                let inner = calls[id.index()].extract_if(.., |call| {
                    direct_callee(program, call.expr).is_some_and(|to| graph.component(to) == cycle)
                });
                sizes.never_inlined.extend(inner.map(|call| call.expr));
            }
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
            let is_heavy = callee.needs_room || callee.nodes > MAX_IN_RECURSIVE;
            if call.is_rare || bulk.nodes + callee.nodes > limit || is_recursive && is_heavy {
                self.never_inlined.insert(call.expr);
            } else {
                bulk.nodes += callee.nodes;
                bulk.needs_room |= callee.needs_room;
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
        needs_room: nodes.iter().any(|&node| bulks[node].needs_room),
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
        let is_loop = program.is_loop(node);
        self.loops += usize::from(is_loop);
        if let Node::Expr(expr) = node {
            let mut operands = 0;
            program.for_each_operand(expr, &mut |_| operands += 1);
            self.operands = self.operands.max(operands);
            if let Some(callee) = called_node(program, expr) {
                let is_rare =
                    direct_callee(program, expr).is_some_and(|id| is_outlined(program, id));
                self.calls.push(Call { expr, callee, is_in_loop, is_rare });
            }
        }
        let is_in_loop = is_in_loop || is_loop;
        with_room(|| {
            program.for_each_child(node, &mut |child| self.add(program, child, is_in_loop))
        });
    }
}
