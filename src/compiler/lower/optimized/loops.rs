//! Unrolls loops, and does *loop versioning*, which takes bounds checks out of a loop as its [`Plan`]
//! says. For a loop that reads `a[i]` with `i` from 0 to `n - 1`, the IR has this shape:
//!
//! ```text
//! if 0 and n - 1 are both inside a { the loop, with no checks } else { the plain loop }
//! ```
//!
//! The tests, which `guard` writes, have no effect and cannot fault. So a program that is going to
//! fault takes the plain loop, and faults exactly as it does at `-O0`.

use crate::compiler::ir::instr::Value;
use crate::compiler::lower::Lowering;
use crate::compiler::optimize::{Counting, Loop, Plan, Surroundings, turns_to_unroll};
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::{ExprId, Slot, StmtId};
use crate::compiler::typing::types::Type;

impl Lowering<'_> {
    /// Writes out each turn of the `for` statement `id`, if they are few. Says whether it did.
    pub fn unrolled(&mut self, id: StmtId, body: StmtId, step: Option<StmtId>) -> bool {
        let turns = self.runs(Pass::Unrolling).then(|| turns_to_unroll(self.program, id)).flatten();
        for _ in 0..turns.unwrap_or(0) {
            [body].into_iter().chain(step).for_each(|stmt| self.stmt(stmt));
        }
        turns.is_some()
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

    /// Fills `array`, of type `ty`, for `new t[length]{counter -> value}`.
    pub fn optimized_initializer(
        &mut self,
        array: Value,
        ty: Type,
        length: Value,
        counter: Slot,
        value: ExprId,
    ) {
        let element = self.program.types.element(ty);
        self.declare(counter, Value::int(0));
        self.versioned(Loop::Initializer { counter, value }, Some(length), |this| {
            this.initializer_loop(array, element, length, counter, value);
        });
    }

    /// Appends a loop by its plain `rule`, once or twice. An initializer's `length` is already computed.
    pub fn versioned(&mut self, shape: Loop, length: Option<Value>, rule: impl Fn(&mut Self)) {
        let surroundings = Surroundings {
            program: self.program,
            function: self.current(),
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
