//! Plans a fast copy of an innermost loop. It finds the reads of memory that give the same value
//! every time round, which can be done once. It also finds indices such as `2 * i + 1`, which are
//! linear in the counter. Such an index is in bounds throughout if it is at the loop's two ends.

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::{Effects, Memory, Writes};
use crate::compiler::options::BoolOps;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{
    ExprId, ExprKind, Function, Node, Program, Slot, StmtId, StmtKind,
};

/// Larger loops are left alone. Only innermost loops are copied, so code at most doubles, and by
/// no more than this for one loop.
const MAX_NODES: usize = 400;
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
    /// The loop's counter. It is left out if no index depends on it.
    pub counter: Option<Counter>,
    /// The reads of memory that the loop does not change.
    pub fixed_reads: Vec<ExprId>,
    pub accesses: Vec<Access>,
    /// The locals that the loop declares and never assigns, with their values.
    meanings: FxHashMap<Slot, ExprId>,
    linear: FxHashSet<ExprId>,
}

/// A local that moves one way by a fixed step, once each time round, until a fixed bound.
pub struct Counter {
    pub slot: Slot,
    pub rises: bool,
    /// An initializer has none here, because its bound is the array's length.
    pub bound: Option<ExprId>,
    /// `<=` or `>=`, not `<` or `>`.
    pub reaches_bound: bool,
    /// Whether nothing at all is evaluated if the first test of the bound fails.
    pub is_tested_first: bool,
    /// How far it moves its way. The plan holds only if this is positive.
    pub step: Amount,
    /// The `i + 1` of `i = i + 1`.
    pub increment: Option<ExprId>,
}

#[derive(Clone, Copy)]
pub enum Amount {
    Constant(i64),
    Fixed(ExprId),
}

/// `array[index]`, where the loop does not change `array`.
pub struct Access {
    pub expr: ExprId,
    pub array: ExprId,
    /// The index, if it is fixed or linear, and worth testing before the loop.
    pub linear_index: Option<ExprId>,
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
        let mut changes = Changes::default();
        for part in parts.into_iter().flatten() {
            changes.collect(program, effects, part);
        }
        if changes.nodes > MAX_NODES {
            return None;
        }
        let mut planner = Planner {
            program,
            function,
            changes,
            plan: Plan::default(),
            counter: None,
            local_motions: FxHashMap::default(),
            counter_tests: 0,
            is_under_counter_test: false,
        };
        match shape {
            Loop::Statement { condition, body, step } => {
                planner.statement_loop(condition, body, step, bool_ops)
            }
            Loop::Initializer { counter, value } => planner.initializer(counter, value),
        }
        let mut plan = planner.plan;
        if !plan
            .accesses
            .iter()
            .filter_map(|access| access.linear_index)
            .any(|index| plan.follows_counter(index))
        {
            plan.counter = None;
        }
        (!plan.fixed_reads.is_empty() || !plan.accesses.is_empty()).then_some(plan)
    }

    /// The expression whose value `expr` has, if it is a local that does not yet exist before the loop.
    pub fn meaning(&self, program: &Program, expr: ExprId) -> Option<ExprId> {
        if let ExprKind::Local(slot) = program[expr].kind {
            self.meanings.get(&slot).copied()
        } else {
            None
        }
    }

    pub fn follows_counter(&self, expr: ExprId) -> bool {
        self.linear.contains(&expr)
    }
}

/// What running a loop may change.
#[derive(Default)]
struct Changes {
    memory: Writes,
    /// Each local, once for each place that declares or assigns it.
    locals: Vec<Slot>,
    nodes: usize,
}

impl Changes {
    fn collect(&mut self, program: &Program, effects: &Effects, node: Node) {
        self.nodes += 1;
        match node {
            Node::Stmt(stmt) => match program[stmt].kind {
                StmtKind::While { .. } | StmtKind::For { .. } => self.nodes += MAX_NODES,
                StmtKind::Declare { slot, .. } | StmtKind::IfNotNull { slot, .. } => {
                    self.locals.push(slot)
                }
                StmtKind::Assign { target, .. } => self.locals.extend(local(program, target)),
                _ => {}
            },
            Node::Expr(expr) if matches!(program[expr].kind, ExprKind::NewArrayInit { .. }) => {
                self.nodes += MAX_NODES
            }
            Node::Expr(_) => {}
        }
        if self.nodes <= MAX_NODES {
            effects.add_writes(program, node, &mut self.memory);
            program.for_each_child(node, &mut |child| self.collect(program, effects, child));
        }
    }

    fn count(&self, slot: Slot) -> usize {
        self.locals.iter().filter(|&&changed| changed == slot).count()
    }
}

fn local(program: &Program, expr: ExprId) -> Option<Slot> {
    if let ExprKind::Local(slot) = program[expr].kind { Some(slot) } else { None }
}

/// How a value changes from one time round to the next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Motion {
    /// It does not change, and computing it has no effect.
    Fixed,
    Linear,
    Unknown,
}

struct Planner<'a> {
    program: &'a Program,
    function: &'a Function,
    changes: Changes,
    plan: Plan,
    /// The counter, at the points where it is known to be within its bound.
    counter: Option<Slot>,
    local_motions: FxHashMap<Slot, Motion>,
    /// How many comparisons of a linear value have been seen.
    counter_tests: usize,
    /// As in `if (i > 0) { a[i - 1] }`, where a test at the loop's ends would always fail.
    is_under_counter_test: bool,
}

impl Planner<'_> {
    fn initializer(&mut self, slot: Slot, value: ExprId) {
        self.counter = Some(slot);
        self.plan.counter = Some(Counter {
            slot,
            rises: true,
            bound: None,
            reaches_bound: false,
            is_tested_first: true,
            step: Amount::Constant(1),
            increment: None,
        });
        self.expr(value);
    }

    fn statement_loop(
        &mut self,
        condition: Option<ExprId>,
        body: StmtId,
        step: Option<StmtId>,
        bool_ops: BoolOps,
    ) {
        let StmtKind::Block(stmts) = self.program[body].kind else { return };
        let stmts: Vec<StmtId> = self.program[stmts].iter().copied().chain(step).collect();
        let mut tests = Vec::new();
        if let Some(condition) = condition {
            self.conjuncts(condition, &mut tests);
        }

        let mut found = None;
        for (position, &test) in tests.iter().enumerate() {
            self.expr(test);
            if found.is_none() {
                let is_tested_first =
                    position == 0 && (bool_ops == BoolOps::Short || tests.len() == 1);
                found = self.counter_of(test, &stmts, is_tested_first);
            }
            // An eager `&` evaluates its other operands even after the bound is passed.
            if bool_ops == BoolOps::Short || position + 1 == tests.len() {
                self.counter = found.as_ref().map(|(counter, _)| counter.slot);
            }
        }
        for stmt in stmts {
            self.stmt(stmt);
            if found.as_ref().is_some_and(|(_, increment)| stmt == *increment) {
                self.counter = None;
            }
        }
        self.plan.counter = found.map(|(counter, _)| counter);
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

    /// The counter that `test` bounds, and the one of `stmts` that moves it.
    fn counter_of(
        &mut self,
        test: ExprId,
        stmts: &[StmtId],
        is_tested_first: bool,
    ) -> Option<(Counter, StmtId)> {
        let ExprKind::Binary { op, left, right } = self.program[test].kind else { return None };
        let is_less = matches!(op, BinaryOp::Less | BinaryOp::LessEqual);
        let reaches_bound = matches!(op, BinaryOp::LessEqual | BinaryOp::GreaterEqual);
        let readings = [(left, right, is_less), (right, left, !is_less)];
        readings.into_iter().filter(|_| op.is_ordering()).find_map(|(variable, bound, rises)| {
            let slot =
                local(self.program, variable).filter(|&slot| self.changes.count(slot) == 1)?;
            let (stmt, increment) =
                stmts.iter().find_map(|&stmt| match self.program[stmt].kind {
                    StmtKind::Assign { target, value }
                        if local(self.program, target) == Some(slot) =>
                    {
                        Some((stmt, value))
                    }
                    _ => None,
                })?;
            let step = self.step_of(increment, slot, rises)?;
            let bound = self.fixed(bound)?;
            let increment = Some(increment);
            Some((
                Counter {
                    slot,
                    rises,
                    bound: Some(bound),
                    reaches_bound,
                    is_tested_first,
                    step,
                    increment,
                },
                stmt,
            ))
        })
    }

    fn step_of(&mut self, increment: ExprId, slot: Slot, rises: bool) -> Option<Amount> {
        let is_counter = |expr| local(self.program, expr) == Some(slot);
        let (amount, is_added) = match self.program[increment].kind {
            ExprKind::Binary { op: BinaryOp::Add, left, right } if is_counter(left) => {
                (right, true)
            }
            ExprKind::Binary { op: BinaryOp::Add, left, right } if is_counter(right) => {
                (left, true)
            }
            ExprKind::Binary { op: BinaryOp::Subtract, left, right } if is_counter(left) => {
                (right, false)
            }
            _ => return None,
        };
        match self.program.constant(amount) {
            Some(step) => {
                Some(Amount::Constant(if is_added == rises { step } else { step.wrapping_neg() }))
            }
            None => self.fixed(amount).filter(|_| is_added == rises).map(Amount::Fixed),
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
            StmtKind::If { condition, then, otherwise } => self.depending_on(condition, |this| {
                for branch in [then].into_iter().chain(otherwise) {
                    this.stmt(branch);
                }
            }),
            _ => self.program.for_each_child(Node::Stmt(stmt), &mut |child| match child {
                Node::Stmt(stmt) => self.stmt(stmt),
                Node::Expr(expr) => _ = self.expr(expr),
            }),
        }
    }

    /// Walks `condition`, and then what runs only for one of its outcomes.
    fn depending_on(&mut self, condition: ExprId, walk: impl FnOnce(&mut Self)) {
        let tests_before = self.counter_tests;
        let was_under = self.is_under_counter_test;
        self.expr(condition);
        self.is_under_counter_test |= self.counter_tests > tests_before;
        walk(self);
        self.is_under_counter_test = was_under;
    }

    fn expr(&mut self, expr: ExprId) -> Motion {
        let motion = match self.program[expr].kind {
            ExprKind::Int(_) => Motion::Fixed,
            ExprKind::Local(slot) if self.counter == Some(slot) => Motion::Linear,
            ExprKind::Local(slot) if self.changes.count(slot) == 0 => Motion::Fixed,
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
                Motion::Linear if op != UnaryOp::Negate => Motion::Unknown,
                motion => motion,
            },
            ExprKind::Binary { op, left, right } => self.binary(op, left, right),
            _ => {
                self.program.for_each_operand(expr, &mut |operand| _ = self.expr(operand));
                Motion::Unknown
            }
        };
        if motion == Motion::Linear {
            self.plan.linear.insert(expr);
        }
        motion
    }

    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> Motion {
        use {BinaryOp::*, Motion::*};
        if op.is_logical() {
            self.depending_on(left, |this| _ = this.expr(right));
            return Unknown;
        }
        match (op, self.expr(left), self.expr(right)) {
            (_, Fixed, Fixed) => Fixed,
            (Add | Subtract, left, right) => left.max(right),
            (Multiply | ShiftLeft, Linear, Fixed) | (Multiply, Fixed, Linear) => Linear,
            (_, Linear, _) | (_, _, Linear) if op.is_ordering() || op.is_equality() => {
                self.counter_tests += 1;
                Unknown
            }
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
        let motion = self.read(expr, of_array.max(of_index));
        if motion != Motion::Fixed
            && of_array == Motion::Fixed
            && self.plan.accesses.len() < MAX_ACCESSES
        {
            let is_testable = of_index == Motion::Fixed
                || of_index == Motion::Linear && !self.is_under_counter_test;
            self.plan.accesses.push(Access {
                expr,
                array,
                linear_index: is_testable.then_some(index),
            });
        }
        motion
    }
}
