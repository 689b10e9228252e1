//! Unrolls loops, and does *loop versioning*, which takes bounds checks out of a loop as its [`Plan`]
//! says. For a loop that reads `a[i]` with `i` from 0 to `n - 1`, the IR has this shape:
//!
//! ```text
//! if 0 and n - 1 are both inside a { the loop, with no checks } else { the plain loop }
//! ```
//!
//! The tests, which `guard` writes, have no effect and cannot fault. So a program that is going to
//! fault takes the plain loop, and faults exactly as it does at `-O0`.

use crate::compiler::ir::instr::{Arithmetic, Comparison, Value};
use crate::compiler::lower::Lowering;
use crate::compiler::optimize::{
    Counting, Loop, MAX_BASE, Plan, Surroundings, Turns, turns_to_unroll,
};
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::{ExprId, ExprKind, Slot, StmtId};

impl Lowering<'_> {
    /// Writes out each turn of the `for` statement `id`, if they are few. Says whether it did.
    pub fn unrolled(
        &mut self,
        id: StmtId,
        condition: Option<ExprId>,
        body: StmtId,
        step: Option<StmtId>,
    ) -> bool {
        let turns = self.runs(Pass::Unrolling).then(|| turns_to_unroll(self.program, id)).flatten();
        let Some(Turns { count, base }) = turns else { return false };
        let plain = base.map(|base| {
            let (plain, base) = (self.out.new_label("plain"), self.expr(base));
            let shifted = self.out.binary(Arithmetic::Add, base, Value::int(MAX_BASE));
            self.go_on_if(Comparison::Ult, shifted, Value::int(2 * MAX_BASE), plain);
            plain
        });
        for _ in 0..count {
            [body].into_iter().chain(step).for_each(|stmt| self.stmt(stmt));
        }
        if let Some(plain) = plain {
            let after = self.out.new_label("after");
            self.out.jump(after);
            self.out.label(plain);
            self.while_(condition, body, step);
            self.out.jump(after);
            self.out.label(after);
        }
        true
    }

    pub fn optimized_loop(
        &mut self,
        condition: Option<ExprId>,
        body: StmtId,
        step: Option<StmtId>,
    ) {
        let counting = condition
            .filter(|_| self.runs(Pass::Division))
            .and_then(|test| Counting::of(self.program, test, body, step));
        let done = counting.map(|counting| self.skip_turns(&counting));
        let shape = Loop::Statement { condition, body, step };
        self.versioned(shape, None, |this| this.while_(condition, body, step));
        if let Some(done) = done {
            self.out.jump(done);
            self.out.label(done);
        }
    }

    /// Fills `array`, of this `length`, if its `maker` is `new t[n]{counter -> value}`.
    pub fn initialize(&mut self, array: Value, maker: ExprId, length: Value) {
        let ExprKind::NewArrayInit { index: counter, value, .. } = self.program[maker].kind else {
            return;
        };
        let element = self.program.types.element(self.program[maker].ty);
        self.for_each_index(counter, value, length, |this, index| match this.byte_of(maker) {
            Some(_) => this.store_narrow(array, index, value),
            None => {
                let item = this.expr_as(value, element);
                let address = this.item_address(array, element, index);
                this.out.store(item, address);
            }
        });
    }

    /// The loop of such an initializer, where each `turn` computes `value` and stores it.
    pub fn for_each_index(
        &mut self,
        counter: Slot,
        value: ExprId,
        length: Value,
        turn: impl Fn(&mut Self, Value),
    ) {
        self.declare(counter, Value::int(0));
        self.versioned(Loop::Initializer { counter, value }, Some(length), |this| {
            let counter = (this.name_of(counter), this.slot(counter));
            this.count_up(counter, length, &turn);
        });
    }

    /// Appends a loop by its plain `rule`, once or twice. An initializer's `length` is already computed.
    pub fn versioned(&mut self, shape: Loop, length: Option<Value>, rule: impl Fn(&mut Self)) {
        let surroundings = Surroundings {
            program: self.program,
            function: self.function,
            effects: &self.unit.findings.effects,
            bool_ops: self.unit.options.bool_ops,
            passes: self.unit.passes,
        };
        let plan = self.runs(Pass::Versioning).then(|| Plan::of(surroundings, shape)).flatten();
        let Some(plan) = plan else { return rule(self) };
        let after = self.out.new_label("after");
        let plain = self.guard(&plan, length, after);
        rule(self);
        self.out.jump(after);
        self.optimizer.known.forget();
        if let Some(plain) = plain {
            self.out.label(plain);
            rule(self);
            self.out.jump(after);
        }
        self.out.label(after);
    }
}
