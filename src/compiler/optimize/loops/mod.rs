//! Plans a fast copy of an innermost loop. It finds the reads of memory that give the same value
//! every time round, which can be done once. It also finds indices such as `2 * i + 1`, which are
//! linear in one counter. Such an index is in bounds throughout if it is at that counter's two ends.
//!
//! `changes`, `motion`, `counters` and `limits` only answer questions. Facts go into the plan here
//! alone, in one walk that meets each expression once, at the point of the turn where it runs.
//!
//! It assumes nothing about values: `lower/optimized/guard.rs` tests them before the loop. So the plan need only
//! be right about what can change, and about which tests have passed where an access is reached.

mod changes;
mod counters;
mod limits;
mod motion;

use rustc_hash::FxHashMap;

use super::calls::direct_callee;
use super::effects::{Effects, Memory};
use crate::compiler::options::BoolOps;
use crate::compiler::passes::{Pass, Passes};
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{
    ExprId, ExprKind, FunctionId, Node, Program, Slot, StmtId, StmtKind,
};
use changes::Changes;
pub use counters::{Amount, Bound, Counter};
pub use limits::Limit;
use limits::Tested;
use motion::{Moment, Motion};

/// Further accesses keep their checks, which bounds the tests before the loop.
const MAX_ACCESSES: usize = 32;

#[derive(Clone, Copy)]
pub enum Loop {
    Statement {
        condition: Option<ExprId>,
        body: StmtId,
        step: Option<StmtId>,
    },
    /// `new t[n]{counter -> value}`
    Initializer {
        counter: Slot,
        value: ExprId,
    },
}

/// What the plan of a loop depends on, apart from the loop.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub program: &'a Program,
    pub function: FunctionId,
    pub effects: &'a Effects,
    pub bool_ops: BoolOps,
    pub passes: Passes,
}

#[derive(Default)]
pub struct Plan {
    /// The counters that some index depends on.
    pub counters: Vec<Counter>,
    /// The reads of memory that the loop does not change.
    pub fixed_reads: Vec<ExprId>,
    pub accesses: Vec<Access>,
    /// The locals that the loop declares and never assigns, with their values.
    meanings: FxHashMap<Slot, ExprId>,
    /// Each expression that is linear in a counter, and that counter.
    linear: FxHashMap<ExprId, Slot>,
}

/// `array[index]`, where the loop does not change `array`.
pub struct Access {
    pub expr: ExprId,
    pub array: ExprId,
    /// The index, if it is fixed or linear, and worth testing before the loop.
    pub linear_index: Option<ExprId>,
    /// What is known of that index's counter whenever the access is reached.
    pub limits: Vec<Limit>,
}

impl Plan {
    /// Gives no plan if the loop is too large, has a loop in it, or would gain nothing.
    pub fn of(around: Surroundings, shape: Loop) -> Option<Self> {
        let parts = match shape {
            Loop::Statement { condition, body, step } => {
                [condition.map(Node::Expr), Some(Node::Stmt(body)), step.map(Node::Stmt)]
            }
            Loop::Initializer { value, .. } => [Some(Node::Expr(value)), None, None],
        };
        let now = Moment {
            program: around.program,
            changes: Changes::of(around, parts.into_iter().flatten())?,
            bounded: Vec::new(),
            declared: FxHashMap::default(),
        };
        let mut planner = Planner {
            around,
            now,
            tested: Tested::default(),
            plan: Plan::default(),
            is_futile: false,
            recurses: false,
        };
        match shape {
            Loop::Statement { condition, body, step } => {
                planner.statement_loop(condition, body, step)
            }
            Loop::Initializer { counter, value } => planner.initializer(counter, value),
        }
        let mut plan = planner.plan;
        let indices = plan.accesses.iter().filter_map(|access| access.linear_index);
        let followed: Vec<Slot> = indices.filter_map(|index| plan.counter_in(index)).collect();
        plan.counters.retain(|counter| followed.contains(&counter.slot));
        // To save a value at each level of a recursion costs more than to read it again.
        let gains = !plan.accesses.is_empty() || !plan.fixed_reads.is_empty() && !planner.recurses;
        (gains && !planner.is_futile).then_some(plan)
    }

    /// The expression whose value `expr` has, if it is a local that does not yet exist before the loop.
    pub fn meaning(&self, program: &Program, expr: ExprId) -> Option<ExprId> {
        self.meanings.get(&program.local(expr)?).copied()
    }

    /// The counter that `expr` is linear in, if it is.
    pub fn counter_in(&self, expr: ExprId) -> Option<Slot> {
        self.linear.get(&expr).copied()
    }
}

struct Planner<'a> {
    around: Surroundings<'a>,
    now: Moment<'a>,
    tested: Tested,
    plan: Plan,
    /// Whether the tests before a copy would cost more than the copy saves.
    is_futile: bool,
    /// Whether the loop calls its own function.
    recurses: bool,
}

impl Planner<'_> {
    fn initializer(&mut self, slot: Slot, value: ExprId) {
        self.now.bounded.push(slot);
        self.plan.counters.push(Counter::of_initializer(slot));
        self.expr(value);
    }

    fn statement_loop(&mut self, condition: Option<ExprId>, body: StmtId, step: Option<StmtId>) {
        let program = self.around.program;
        let StmtKind::Block(stmts) = program[body].kind else { return };
        let stmts: Vec<StmtId> = program[stmts].iter().copied().chain(step).collect();
        let tests = condition.map_or_else(Vec::new, |condition| conjuncts(program, condition));
        // An eager `&` evaluates all its operands, even after a bound is passed.
        let stops_early = self.around.bool_ops == BoolOps::Short || tests.len() == 1;
        for (position, &test) in tests.iter().enumerate() {
            self.expr(test);
            // As in `i < most & at + i < length(a)`. Such a loop often ends at once.
            self.is_futile |= self.now.bounds_again(test);
            for counter in self.now.counters(test, &stmts, stops_early && position == 0) {
                // Another test is likely to end such a loop even sooner.
                self.is_futile |= tests.len() > 1 && counter.is_brief(program);
                if self.plan.counters.iter().all(|earlier| earlier.slot != counter.slot) {
                    self.plan.counters.push(counter);
                } else {
                    // Only one bound would be tested, so the copy would run just when that is the nearer.
                    self.is_futile = true;
                }
            }
            if stops_early || position + 1 == tests.len() {
                self.now.bounded = self.plan.counters.iter().map(|counter| counter.slot).collect();
            }
        }
        for stmt in stmts {
            self.stmt(stmt);
        }
    }

    fn stmt(&mut self, stmt: StmtId) {
        let Surroundings { program, function, .. } = self.around;
        match program[stmt].kind {
            StmtKind::Declare { slot, value } => {
                self.expr(value);
                if !program[function].locals[slot].is_assigned {
                    self.now.declared.insert(slot, self.now.motion(value));
                    self.plan.meanings.insert(slot, value);
                }
            }
            StmtKind::If { condition, then, otherwise } => {
                self.expr(condition);
                // What one branch moves is still bounded in the other, but not after both.
                let before = self.now.bounded.clone();
                self.assuming(condition, true, |this| this.stmt(then));
                let after_then = std::mem::replace(&mut self.now.bounded, before);
                if let Some(otherwise) = otherwise {
                    self.assuming(condition, false, |this| this.stmt(otherwise));
                }
                self.now.bounded.retain(|slot| after_then.contains(slot));
            }
            StmtKind::Assign { target, value } => {
                self.expr(target);
                self.expr(value);
                self.now.bounded.retain(|&slot| program.local(target) != Some(slot));
            }
            _ => program.for_each_child(Node::Stmt(stmt), &mut |child| match child {
                Node::Stmt(stmt) => self.stmt(stmt),
                Node::Expr(expr) => self.expr(expr),
            }),
        }
    }

    /// Walks what runs only if `condition`, which has just been walked, has this `outcome`.
    fn assuming(&mut self, condition: ExprId, outcome: bool, walk: impl FnOnce(&mut Self)) {
        let outside = self.tested.clone();
        self.tested.assume(&self.now, condition, outcome);
        if !self.around.passes.has(Pass::Limits) {
            self.tested.is_obscure |= !std::mem::take(&mut self.tested.limits).is_empty();
        }
        walk(self);
        self.tested = outside;
    }

    fn expr(&mut self, expr: ExprId) {
        let Surroundings { program, function, bool_ops, .. } = self.around;
        let kind = program[expr].kind;
        self.recurses |= direct_callee(program, expr) == Some(function);
        match kind {
            ExprKind::Binary { op, left, right }
                if op.is_logical() && bool_ops == BoolOps::Short =>
            {
                self.expr(left);
                self.assuming(left, op == BinaryOp::And, |this| this.expr(right));
            }
            _ => program.for_each_operand(expr, &mut |operand| self.expr(operand)),
        }
        match (self.now.motion(expr), kind) {
            (Motion::Fixed, _) => {
                self.plan.fixed_reads.extend(Memory::of(program, expr).and(Some(expr)))
            }
            (Motion::Linear { counter, .. }, _) => _ = self.plan.linear.insert(expr, counter),
            (Motion::Unknown, ExprKind::Index { array, index }) => self.access(expr, array, index),
            (Motion::Unknown, _) => {}
        }
    }

    fn access(&mut self, expr: ExprId, array: ExprId, index: ExprId) {
        if !self.now.is_fixed(array) || self.plan.accesses.len() == MAX_ACCESSES {
            return;
        }
        let counter = self.plan.counter_in(index).filter(|_| !self.tested.is_obscure);
        let limits = self.tested.limits.iter().filter(|limit| Some(limit.counter) == counter);
        self.plan.accesses.push(Access {
            expr,
            array,
            linear_index: (counter.is_some() || self.now.is_fixed(index)).then_some(index),
            limits: limits.copied().collect(),
        });
    }
}

/// The tests that `&` joins in `condition`, in order.
fn conjuncts(program: &Program, condition: ExprId) -> Vec<ExprId> {
    match program[condition].kind {
        ExprKind::Binary { op: BinaryOp::And, left, right } => {
            [conjuncts(program, left), conjuncts(program, right)].concat()
        }
        _ => vec![condition],
    }
}
