//! Finds the parameters that are *anchored*: every caller keeps the argument alive for the whole call, so
//! the function itself need not show it to the collector. A parser or a game is often handed down through
//! many small functions, and one rare `new` at the bottom would otherwise give each a root frame.
//!
//! A caller keeps an argument if that is its own anchored parameter, a global that is never assigned, or a
//! local that it will read again. So nothing lives longer than it did. This assumes that it sees every
//! call. If it is wrong about a local, that only keeps garbage: lowering uses each such argument again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::direct_callee;
use crate::base::stack::with_room;
use crate::compiler::typing::tree::{
    ExprId, ExprKind, FunctionId, Node, Program, Slot, StmtId, StmtKind,
};

type Parameter = (FunctionId, Slot);
/// A set of locals, with a bit for each of the first so many. Any later one counts as dead.
type Live = u128;

pub fn anchored_parameters(program: &Program, entry: FunctionId) -> FxHashSet<Parameter> {
    let mut walker =
        Walker { program, function: entry, adrift: Vec::new(), passed_to: FxHashMap::default() };
    let mut anchored = FxHashSet::default();
    for (id, function) in program.functions.iter() {
        walker.function = id;
        walker.live_before(function.body, 0, true);
        for (slot, local) in function.locals.iter() {
            let is_fixed = slot.index() < function.parameter_count && !local.is_assigned;
            if is_fixed && !function.escapes && id != entry && program.types.is_collected(local.ty)
            {
                anchored.insert((id, slot));
            } else {
                walker.adrift.push((id, slot));
            }
        }
    }
    while let Some(local) = walker.adrift.pop() {
        anchored.remove(&local);
        walker.adrift.extend(walker.passed_to.remove(&local).into_iter().flatten());
    }
    anchored
}

fn bit(slot: Slot) -> Live {
    Live::checked_shl(1, slot.index() as u32).unwrap_or(0)
}

struct Walker<'a> {
    program: &'a Program,
    function: FunctionId,
    /// The locals that are known not to be anchored.
    adrift: Vec<Parameter>,
    /// For each local, the parameters that are anchored only if it is.
    passed_to: FxHashMap<Parameter, Vec<Parameter>>,
}

impl Walker<'_> {
    /// Walks backwards. It looks at the calls only if the locals that are live `after` are all known.
    fn live_before(&mut self, stmt: StmtId, after: Live, is_final: bool) -> Live {
        let program = self.program;
        with_room(|| match program[stmt].kind {
            StmtKind::Block(stmts) => self.stmts(&program[stmts], after, is_final),
            StmtKind::Declare { slot, value } => self.exprs([value], after & !bit(slot), is_final),
            StmtKind::Assign { target, value } => match program.local(target) {
                Some(slot) => self.exprs([value], after & !bit(slot), is_final),
                None => self.exprs([target, value], after, is_final),
            },
            StmtKind::Call(call) => self.exprs([call], after, is_final),
            StmtKind::Return(value) => self.exprs(value, 0, is_final),
            StmtKind::If { condition, then, otherwise } => {
                let either = self.live_before(then, after, is_final)
                    | self.stmts(otherwise.as_slice(), after, is_final);
                self.exprs([condition], either, is_final)
            }
            StmtKind::IfNotNull { slot, value, then, otherwise } => {
                let in_then = self.live_before(then, after, is_final) & !bit(slot);
                let either = in_then | self.stmts(otherwise.as_slice(), after, is_final);
                self.exprs([value], either, is_final)
            }
            StmtKind::While { condition, body } => {
                self.repeat(Some(condition), &[body], after, is_final)
            }
            StmtKind::For { declarations, condition, step, body } => {
                let turn = Vec::from_iter([body].into_iter().chain(step));
                let live = self.repeat(condition, &turn, after, is_final);
                self.stmts(&program[declarations], live, is_final)
            }
        })
    }

    fn stmts(&mut self, stmts: &[StmtId], after: Live, is_final: bool) -> Live {
        stmts.iter().rev().fold(after, |live, &stmt| self.live_before(stmt, live, is_final))
    }

    /// A first walk finds what is live at the test, which is what is live after a turn.
    fn repeat(
        &mut self,
        condition: Option<ExprId>,
        turn: &[StmtId],
        after: Live,
        is_final: bool,
    ) -> Live {
        let can_end =
            condition.is_some_and(|test| !matches!(self.program[test].kind, ExprKind::Bool(true)));
        let either = self.stmts(turn, 0, false) | if can_end { after } else { 0 };
        let at_test = self.exprs(condition, either, is_final);
        if is_final {
            self.stmts(turn, at_test, true);
        }
        at_test
    }

    fn exprs(
        &mut self,
        exprs: impl IntoIterator<Item = ExprId>,
        after: Live,
        is_final: bool,
    ) -> Live {
        let (program, mut before) = (self.program, after);
        for whole in exprs {
            program.for_each_node(Node::Expr(whole), &mut |node| {
                let Node::Expr(expr) = node else { return };
                before |= program.local(expr).map_or(0, bit);
                if is_final {
                    self.note_call(expr, after);
                }
            });
        }
        before
    }

    fn note_call(&mut self, expr: ExprId, after: Live) {
        let program = self.program;
        let (ExprKind::Call { arguments, .. }, Some(callee)) =
            (program[expr].kind, direct_callee(program, expr))
        else {
            return;
        };
        for (position, &argument) in program[arguments].iter().enumerate() {
            let parameter = (callee, Slot::new(position));
            match program[argument].kind {
                ExprKind::Null | ExprKind::String(_) => {}
                ExprKind::Global(global) if !program[global].is_assigned => {}
                ExprKind::Local(slot) if after & bit(slot) != 0 => {}
                ExprKind::Local(slot) => {
                    self.passed_to.entry((self.function, slot)).or_default().push(parameter)
                }
                _ => self.adrift.push(parameter),
            }
        }
    }
}
