//! Translates two branches as one, if `optimize/twins.rs` finds that they differ only in their fields:
//!
//! ```text
//!        c1 = ⟦e1⟧; c2 = ⟦e2⟧; c = or c1, c2; br c, twins, else
//! twins: ⟦s1⟧, where a field's distance from its struct is: select c1, that in s1, that in s2
//! ```

use crate::base::arena::List;
use crate::compiler::ir::instr::{Arithmetic, Value};
use crate::compiler::lower::Lowering;
use crate::compiler::lower::types::{BYTES, field_ends};
use crate::compiler::optimize::Twins;
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::{ExprId, ExprKind, StmtId};

impl Lowering<'_> {
    pub fn optimized_block(&mut self, stmts: List<StmtId>) {
        let mut rest = &self.program[stmts];
        while let Some(&first) = rest.first() {
            let twins = self.runs(Pass::TwinBranches).then(|| Twins::of(self.program, rest));
            let twins = twins.flatten().filter(|twins| self.can_choose(twins));
            match &twins {
                Some(twins) => self.twins(twins),
                None => self.stmt(first),
            }
            rest = &rest[twins.map_or(1, |twins| twins.length)..];
        }
    }

    /// A field cannot be chosen if it was read before the loop, or has its struct inside it.
    fn can_choose(&self, twins: &Twins) -> bool {
        let is_plain = |expr: ExprId| {
            let is_embedded = |field| self.unit.findings.embedded.contains_key(&field);
            self.optimizer.known.value(expr).is_none()
                && !self.program.field(expr).is_some_and(is_embedded)
        };
        twins.differences.iter().all(|&(one, other)| is_plain(one) && is_plain(other))
    }

    fn twins(&mut self, twins: &Twins) {
        let is_first = self.expr(twins.condition);
        for &(one, other) in &twins.differences {
            let distances = [one, other].map(|field| self.distance_of(field));
            let chosen = self.out.select("distance", is_first, distances);
            self.optimizer.distances.insert(one, chosen);
        }
        if let Some((condition, otherwise)) = twins.second {
            let [either, neither, merge] =
                ["twins", "else", "merge"].map(|hint| self.out.new_label(hint));
            let is_second = self.expr(condition);
            let is_either = self.out.binary(Arithmetic::Or, is_first, is_second);
            self.out.branch(is_either, either, neither);
            for (label, branch) in [(either, Some(twins.body)), (neither, otherwise)] {
                self.out.label(label);
                branch.into_iter().for_each(|branch| self.stmt(branch));
                self.out.jump(merge);
            }
            self.out.label(merge);
        } else {
            self.stmt(twins.body);
        }
        // The other copy of a loop may translate these branches plainly.
        twins.differences.iter().for_each(|(one, _)| _ = self.optimizer.distances.remove(one));
    }

    /// How many bytes the reference `e.f` is from the start of its struct.
    fn distance_of(&self, field: ExprId) -> Value {
        let (object, index) = self.parts_of_field(field);
        let end = field_ends(&self.program.types, self.program[object].ty).nth(index as usize);
        Value::int(end.expect("a struct should have each field that is named") as i64 - 8)
    }

    fn parts_of_field(&self, field: ExprId) -> (ExprId, u32) {
        let ExprKind::Field { object, index } = self.program[field].kind else {
            unreachable!("twins should differ only in fields")
        };
        (object, index)
    }

    /// The address of `id`, if it is a field in which twins differ.
    pub fn chosen_field(&mut self, id: ExprId) -> Option<Value> {
        let &distance = self.optimizer.distances.get(&id)?;
        let object = self.expr(self.parts_of_field(id).0);
        let start = self.out.cast(object, BYTES);
        let address = self.out.offset("ptr", start, distance);
        Some(self.out.cast(address, self.ty(self.program[id].ty).pointer()))
    }
}
