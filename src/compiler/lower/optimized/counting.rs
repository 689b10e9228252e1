//! Skips the turns of a loop that only [counts](Counting). For `while (a >= b) { a = a - b; }`:
//!
//! ```text
//! if a >= b and b > 0 { a = a - ((a - b) / b + 1) * b }
//! the loop, as it is written
//! ```
//!
//! Only turns that the loop was sure to take are skipped, and multiplying wraps just as repeated
//! adding does. So a loop that wraps round, or never ends, still does so.

use crate::compiler::ir::instr::{Arithmetic, Comparison, Label, Value};
use crate::compiler::lower::Lowering;
use crate::compiler::optimize::Counting;

impl Lowering<'_> {
    /// Gives a label to put after the loop, for when no turn is left.
    pub fn skip_turns(&mut self, counting: &Counting) -> Label {
        use Arithmetic::{Add, Sub, Udiv};
        let [rest, done] = ["rest", "done"].map(|hint| self.out.new_label(hint));
        let ordered =
            |moving, other| if counting.rises { (moving, other) } else { (other, moving) };
        let test = if counting.reaches_bound { Comparison::Sle } else { Comparison::Slt };
        let bound = self.expr(counting.bound);
        let first = self.expr(counting.moving);
        let (low, high) = ordered(first, bound);
        self.go_on_if(test, low, high, done);

        // The first turn is often the only one, and it shows how far each one goes.
        self.take_turns(counting, Value::int(1));
        let second = self.expr(counting.moving);
        let (still_low, still_high) = ordered(second, bound);
        self.go_on_if(test, still_low, still_high, done);
        let (earlier, later) = ordered(first, second);
        let stride = self.out.binary(Sub, later, earlier);
        self.go_on_if(Comparison::Sgt, stride, Value::int(0), rest);

        let gap = self.out.binary(Sub, high, low);
        let gap =
            self.out.binary(Add, gap, Value::int(if counting.reaches_bound { 0 } else { -1 }));
        let further = self.out.binary(Udiv, gap, stride);
        self.take_turns(counting, further);
        self.out.jump(rest);
        self.out.label(rest);
        done
    }

    fn take_turns(&mut self, counting: &Counting, turns: Value) {
        for step in &counting.steps {
            let slot = self.slot(step.slot);
            let before = self.out.load("before", slot);
            let amount = self.expr(step.amount);
            let change = self.out.binary(Arithmetic::Mul, amount, turns);
            let op = if step.is_added { Arithmetic::Add } else { Arithmetic::Sub };
            let after = self.out.binary(op, before, change);
            self.out.store(after, slot);
        }
    }

    pub fn go_on_if(&mut self, test: Comparison, left: Value, right: Value, otherwise: Label) {
        let holds = self.out.compare(test, left, right);
        let next = self.out.new_label("guard");
        self.out.branch(holds, next, otherwise);
        self.out.label(next);
    }
}
