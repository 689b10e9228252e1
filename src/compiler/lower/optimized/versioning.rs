//! Takes bounds checks out of a loop, as its [`Plan`] says. For a loop that reads `a[i]` with `i`
//! from 0 to `n - 1`, the IR has this shape:
//!
//! ```text
//! if 0 and n - 1 are both inside a { the loop, with no checks } else { the plain loop }
//! ```
//!
//! The tests, which `guard` writes, have no effect and cannot fault. So a program that is going to
//! fault takes the plain loop, and faults exactly as it does at `-O0`.

use crate::compiler::ir::instr::{Label, Value};
use crate::compiler::lower::Lowering;
use crate::compiler::optimize::{Loop, Plan, Surroundings};
use crate::compiler::passes::Pass;

impl Lowering<'_> {
    /// Appends a loop, once or twice. `translate` appends one copy, given labels for its test, its
    /// body and its end. An initializer's `length` is already computed.
    pub fn versioned(
        &mut self,
        shape: Loop,
        length: Option<Value>,
        translate: impl Fn(&mut Self, Label, Label, Label),
    ) {
        let [mut pre, mut body, post] =
            ["pre", "body", "post"].map(|hint| self.out.new_label(hint));
        let surroundings = Surroundings {
            program: self.program,
            function: self.current(),
            effects: &self.unit.findings.effects,
            bool_ops: self.unit.options.bool_ops,
            passes: self.unit.passes,
        };
        if self.runs(Pass::Versioning)
            && let Some(plan) = Plan::of(surroundings, shape)
        {
            let plain = self.guard(&plan, length, post);
            translate(self, pre, body, post);
            self.known.forget();
            let Some(plain) = plain else { return self.out.label(post) };
            self.out.label(plain);
            [pre, body] = ["pre", "body"].map(|hint| self.out.new_label(hint));
        }
        translate(self, pre, body, post);
        self.out.label(post);
    }
}
