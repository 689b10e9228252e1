//! Writes loops in which it is easy to mistake what a test says. The counter moves in the middle of
//! a turn, copies of it are taken before and after, and tests stand in the step and in indices.
//!
//! Each index reaches just to the end of its array, or with a slip one further.

use crate::compiler::options::BoolOps;
use crate::tools::generate::Generator;
use crate::tools::generate::loops::plus;

/// A name whose value is from `least` to `most` above what the counter was at the start of the turn.
#[derive(Clone)]
struct View {
    name: String,
    least: i64,
    most: i64,
}

struct Tangle {
    array: String,
    length: String,
    /// The counter comes first.
    views: Vec<View>,
    may_slip: bool,
}

/// An item that is in bounds if `test` holds. `opposite` holds if `test` does not.
struct Guarded {
    test: String,
    opposite: String,
    item: String,
}

impl Generator {
    pub(super) fn tangled_loop(&mut self, may_slip: bool) {
        let [array, length, counter, other] = ["a", "n", "i", "j"].map(|name| self.fresh(name));
        let extra = self.small_number();
        self.line(format!("var {length} = 6 + {extra}; var {array} = new int[{length}];"));
        let (start, bound, stride) = match self.random.one_in(3) {
            true => (format!("{length} - 1"), format!("{counter} >= 0"), -1),
            false => ("0".to_owned(), format!("{counter} < {length}"), 1),
        };
        self.line(format!("var {counter} = {start}; var {other} = 0;"));
        let condition = match self.random.one_in(2) {
            true => format!("{bound} & {other} < 40"),
            false => format!("{other} < 40 & {bound}"),
        };
        let views = vec![View { name: counter.clone(), least: 0, most: 0 }];
        let mut tangle = Tangle { array, length, views, may_slip };
        // Any other item could make the tests before the loop fail, and so hide a slip.
        let only_place = self.random.below(3);
        let [is_before, is_after, is_in_step] =
            [0, 1, 2].map(|place| place == only_place || !may_slip && self.random.one_in(3));
        self.block(&format!("while ({condition})"), |this| {
            this.copy_counter(&mut tangle);
            if is_before {
                this.tested_statement(&tangle);
            }
            let step = format!("{counter} = {};", plus(&counter, stride));
            let is_certain = !this.random.one_in(3);
            this.line(if is_certain { step } else { format!("if ((sum [&] 3) > 0) {{ {step} }}") });
            let unmoved = if is_certain { stride } else { 0 };
            let moved = &mut tangle.views[0];
            (moved.least, moved.most) = (stride.min(unmoved), stride.max(unmoved));
            if this.random.one_in(3) {
                this.copy_counter(&mut tangle);
            }
            if is_after {
                this.tested_statement(&tangle);
            }
            let amount = this.tested_one(&tangle).filter(|_| is_in_step);
            this.line(format!("{other} = {other} + {};", amount.as_deref().unwrap_or("1")));
        });
    }

    fn copy_counter(&mut self, tangle: &mut Tangle) {
        let (view, offset) = (self.random.among(&tangle.views), self.random.among(&[0, 0, 1, -1]));
        let name = self.fresh("k");
        self.line(format!("var {name} = {};", plus(&view.name, offset)));
        tangle.views.push(View { name, least: view.least + offset, most: view.most + offset });
    }

    fn tested_statement(&mut self, tangle: &Tangle) {
        let Guarded { test, opposite, item } = self.guarded(tangle);
        let text = match (self.random.below(5), self.tested_one(tangle)) {
            (0, Some(one)) => format!("mix({}[{one}]);", tangle.array),
            (1, _) => format!("if ({opposite}) {{ mix(7); }} else {{ mix({item}); }}"),
            (2, _) => format!("if (!({opposite})) {{ {item} = sum; }}"),
            _ => format!("if ({test}) {{ mix({item}); }}"),
        };
        self.line(text);
    }

    /// An expression that is always 1, but has a test and an item in it.
    fn tested_one(&mut self, tangle: &Tangle) -> Option<String> {
        let Guarded { test, opposite, item } = self.guarded(tangle);
        let both = [format!("{test} & {item} > 0"), format!("{opposite} | {item} > 0")];
        let text = format!("noted({})", self.random.among(&both));
        (self.request.bool_ops == BoolOps::Short).then_some(text)
    }

    fn guarded(&mut self, tangle: &Tangle) -> Guarded {
        let [tested, index] = [(); 2].map(|()| self.random.among(&tangle.views));
        let slip = i64::from(tangle.may_slip && !self.random.one_in(4));
        // The test keeps the counter this far from one end, and the index makes up for it.
        let margin = 1 + index.most - index.least + self.random.below(2) as i64;
        let (edge, signs, offset) = if self.random.one_in(2) {
            (plus("", margin + tested.most), [">=", "<", "<=", ">"], -margin - index.least - slip)
        } else {
            let edge = plus(&tangle.length, tested.least - margin);
            (edge, ["<", ">=", ">", "<="], margin - index.most + slip)
        };
        let is_mirrored = self.random.one_in(3);
        let [test, opposite] = [0, 1].map(|which| match is_mirrored {
            true => format!("{edge} {} {}", signs[2 + which], tested.name),
            false => format!("{} {} {edge}", tested.name, signs[which]),
        });
        Guarded { test, opposite, item: format!("{}[{}]", tangle.array, plus(&index.name, offset)) }
    }
}
