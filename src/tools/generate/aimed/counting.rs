//! Writes loops that only count, as programs do in order to divide. The optimiser skips their turns
//! with one division, so some of them run close to the ends of the range of `int`.

use crate::tools::generate::types::Ty;
use crate::tools::generate::{Generator, Variable};

const BASES: [&str; 5] = ["0", "0", "-100", "0x7FFFFFFFFFFFFE00", "0x8000000000000200"];

impl Generator {
    pub(super) fn counting_loop(&mut self) {
        let base = self.random.among(&BASES);
        let [moving, bound, stride, turns] =
            [(base, 255), (base, 127), ("1", 15), ("0", 3)].map(|(base, mask)| {
                let (name, value) = (self.fresh("c"), self.exact(&Ty::Int, 1));
                self.line(format!("var {name} = {base} + (({value}) [&] {mask});"));
                self.locals.push(Variable::new(&name, Ty::Int));
                name
            });
        let stride = if self.random.one_in(3) { self.random.among(&["1", "10"]) } else { &stride };
        let (test, sign) = self.random.among(&[("<", '+'), ("<=", '+'), (">", '-'), (">=", '-')]);
        let condition = match self.random.below(3) {
            0 => format!("{moving} - {bound} {test} 0"),
            1 => format!("{moving} {sign} {stride} {test} {bound}"),
            _ => format!("{moving} {test} {bound}"),
        };
        self.block(&format!("while ({condition})"), |this| {
            this.line(format!("{moving} = {moving} {sign} {stride};"));
            let amount = this.random.among(&["1", "one", &bound, &moving]);
            this.line(format!("{turns} = {turns} + {amount};"));
        });
    }
}
