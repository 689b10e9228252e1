//! Plans a fast copy of an innermost loop. It finds the reads of memory that give the same value
//! every time round, which can be done once. It also finds indices such as `2 * i + 1`, which are
//! linear in one counter. Such an index is in bounds throughout if it is at that counter's two ends.

mod changes;
mod counters;
mod limits;

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::{Effects, Memory};
use crate::compiler::options::BoolOps;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{
    ExprId, ExprKind, Function, Node, Program, Slot, StmtId, StmtKind,
};
use changes::Changes;
pub use counters::{Amount, Bound, Counter};
pub use limits::Limit;
use limits::Tested;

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
    pub is_written: bool,
}

impl Plan {
    /// Gives no plan if the loop is too large, has a loop in it, or would gain nothing.
    pub fn of(
        program: &Program,
        function: &Function,
        effects: &Effects,
        bool_ops: BoolOps,
        shape: Loop,
    ) -> Option<Self> {
        let parts = match shape {
            Loop::Statement { condition, body, step } => {
                [condition.map(Node::Expr), Some(Node::Stmt(body)), step.map(Node::Stmt)]
            }
            Loop::Initializer { value, .. } => [Some(Node::Expr(value)), None, None],
        };
        let changes = Changes::of(program, effects, parts.into_iter().flatten())?;
        let mut planner = Planner {
            program,
            function,
            changes,
            plan: Plan::default(),
            bounded: Vec::new(),
            local_motions: FxHashMap::default(),
            found_fixed: FxHashSet::default(),
            tested: Tested::default(),
            bool_ops,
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
        (!plan.fixed_reads.is_empty() || !plan.accesses.is_empty()).then_some(plan)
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

/// How a value changes from one time round to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Motion {
    /// It does not change, and computing it has no effect.
    Fixed,
    Linear(Slot),
    Unknown,
}

struct Planner<'a> {
    program: &'a Program,
    function: &'a Function,
    changes: Changes,
    plan: Plan,
    /// The counters that are known to be within their bounds at this point of the walk.
    bounded: Vec<Slot>,
    local_motions: FxHashMap<Slot, Motion>,
    /// The walked expressions that are `Fixed`. Walking one again would double the work at each
    /// level of a nest of tests.
    found_fixed: FxHashSet<ExprId>,
    tested: Tested,
    bool_ops: BoolOps,
}

impl Planner<'_> {
    fn initializer(&mut self, slot: Slot, value: ExprId) {
        self.bounded.push(slot);
        self.plan.counters.push(Counter::of_initializer(slot));
        self.expr(value);
    }

    fn statement_loop(&mut self, condition: Option<ExprId>, body: StmtId, step: Option<StmtId>) {
        let StmtKind::Block(stmts) = self.program[body].kind else { return };
        let stmts: Vec<StmtId> = self.program[stmts].iter().copied().chain(step).collect();
        let mut tests = Vec::new();
        if let Some(condition) = condition {
            self.conjuncts(condition, &mut tests);
        }

        for (position, &test) in tests.iter().enumerate() {
            self.expr(test);
            let is_tested_first =
                position == 0 && (self.bool_ops == BoolOps::Short || tests.len() == 1);
            self.find_counters(test, &stmts, is_tested_first);
            // An eager `&` evaluates its other operands even after the bound is passed.
            if self.bool_ops == BoolOps::Short || position + 1 == tests.len() {
                self.bounded = self.plan.counters.iter().map(|counter| counter.slot).collect();
            }
        }
        for stmt in stmts {
            self.stmt(stmt);
        }
    }

    fn conjuncts(&self, condition: ExprId, tests: &mut Vec<ExprId>) {
        match self.program[condition].kind {
            ExprKind::Binary { op: BinaryOp::And, left, right } => {
                self.conjuncts(left, tests);
                self.conjuncts(right, tests);
            }
            _ => tests.push(condition),
        }
    }

    fn fixed(&mut self, expr: ExprId) -> Option<ExprId> {
        let accesses = self.plan.accesses.len();
        let motion = self.expr(expr);
        // This is only a look: the walk of the loop notes the accesses.
        self.plan.accesses.truncate(accesses);
        (motion == Motion::Fixed).then_some(expr)
    }

    fn stmt(&mut self, stmt: StmtId) {
        match self.program[stmt].kind {
            StmtKind::Declare { slot, value } => {
                let motion = self.expr(value);
                if !self.function.locals[slot].is_assigned {
                    self.local_motions.insert(slot, motion);
                    self.plan.meanings.insert(slot, value);
                }
            }
            StmtKind::If { condition, then, otherwise } => {
                self.expr(condition);
                // What one branch moves is still bounded in the other, but not after both.
                let before = self.bounded.clone();
                self.assuming(condition, true, |this| this.stmt(then));
                let after_then = std::mem::replace(&mut self.bounded, before);
                if let Some(otherwise) = otherwise {
                    self.assuming(condition, false, |this| this.stmt(otherwise));
                }
                self.bounded.retain(|slot| after_then.contains(slot));
            }
            StmtKind::Assign { target, value } => {
                self.expr(target);
                if let Some(access) = self.plan.accesses.last_mut() {
                    access.is_written |= access.expr == target;
                }
                self.expr(value);
                self.bounded.retain(|&slot| self.program.local(target) != Some(slot));
            }
            _ => self.program.for_each_child(Node::Stmt(stmt), &mut |child| match child {
                Node::Stmt(stmt) => self.stmt(stmt),
                Node::Expr(expr) => _ = self.expr(expr),
            }),
        }
    }

    fn expr(&mut self, expr: ExprId) -> Motion {
        let motion = match self.program[expr].kind {
            ExprKind::Int(_) => Motion::Fixed,
            ExprKind::Local(slot) if self.bounded.contains(&slot) => Motion::Linear(slot),
            ExprKind::Local(slot) if self.changes.of_local(slot).next().is_none() => Motion::Fixed,
            ExprKind::Local(slot) => {
                self.local_motions.get(&slot).copied().unwrap_or(Motion::Unknown)
            }
            ExprKind::Global(_) => self.read(expr, Motion::Fixed),
            ExprKind::Length(object) | ExprKind::Field { object, .. } => {
                let object = self.expr(object);
                self.read(expr, object)
            }
            ExprKind::Index { array, index } => self.access(expr, array, index),
            ExprKind::Unary { op, operand } => match self.expr(operand) {
                Motion::Linear(_) if op != UnaryOp::Negate => Motion::Unknown,
                motion => motion,
            },
            ExprKind::Binary { op, left, right } => self.binary(op, left, right),
            _ => {
                self.program.for_each_operand(expr, &mut |operand| _ = self.expr(operand));
                Motion::Unknown
            }
        };
        match motion {
            Motion::Fixed => _ = self.found_fixed.insert(expr),
            Motion::Linear(counter) => _ = self.plan.linear.insert(expr, counter),
            Motion::Unknown => {}
        }
        motion
    }

    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> Motion {
        use {BinaryOp::*, Motion::*};
        if op.is_logical() {
            self.expr(left);
            match self.bool_ops {
                BoolOps::Short => self.assuming(left, op == And, |this| _ = this.expr(right)),
                BoolOps::Eager => _ = self.expr(right),
            }
            return Unknown;
        }
        match (op, self.expr(left), self.expr(right)) {
            (_, Fixed, Fixed) => Fixed,
            (Add | Subtract, Linear(left), Linear(right)) if left == right => Linear(left),
            (Add | Subtract | Multiply | ShiftLeft, Linear(counter), Fixed)
            | (Add | Subtract | Multiply, Fixed, Linear(counter)) => Linear(counter),
            _ => Unknown,
        }
    }

    /// A read of memory, from a cell that moves by `cell`.
    fn read(&mut self, expr: ExprId, cell: Motion) -> Motion {
        let is_kept = Memory::of(self.program, expr)
            .is_some_and(|memory| !self.changes.memory.may_change(memory));
        if cell == Motion::Fixed && is_kept {
            self.plan.fixed_reads.push(expr);
            return Motion::Fixed;
        }
        Motion::Unknown
    }

    fn access(&mut self, expr: ExprId, array: ExprId, index: ExprId) -> Motion {
        let of_array = self.expr(array);
        let of_index = self.expr(index);
        let motion =
            self.read(expr, if of_array == Motion::Fixed { of_index } else { Motion::Unknown });
        if motion != Motion::Fixed
            && of_array == Motion::Fixed
            && self.plan.accesses.len() < MAX_ACCESSES
        {
            let is_testable = of_index == Motion::Fixed
                || matches!(of_index, Motion::Linear(_)) && !self.tested.is_obscure;
            let limits =
                self.tested.limits.iter().filter(|limit| of_index == Motion::Linear(limit.counter));
            self.plan.accesses.push(Access {
                expr,
                array,
                linear_index: is_testable.then_some(index),
                limits: limits.copied().collect(),
                is_written: false,
            });
        }
        motion
    }
}
