//! Translates the typed tree into streams of instructions, with one function for each rule. The checker
//! has already resolved every name and type, so nothing here can fail.
//!
//! The files beside this one are the lecture's translation, as it runs at `-O0`. Read `types`,
//! `expr`, `branch` and `stmt` first, and then `address`, `call`, `heap`, `function` and `globals`. In their
//! rules, `⟦x⟧` is the translation of x, and `v = ⟦e⟧` appends the stream of e and calls its operand v.
//! A function called `x_rule` picks the rule for a judgment. A premise is translated by `self.x`, in this
//! file, and `self.out` is the stream, whose methods each append one instruction.
//!
//! | Folder | What it adds |
//! |---|---|
//! | `runtime` | How each flavour of IR gets memory, checks an index, and calls a built-in |
//! | `optimized` | What the optimiser does in the place of a rule |
//! | `observe` | The trace of the rules used, for `oatc explain` and for `-g` |
//! | `module` | What a program's functions share, and the steps that each goes through |

mod address;
mod branch;
mod call;
mod expr;
mod function;
mod globals;
mod heap;
mod module;
mod observe;
mod optimized;
mod runtime;
mod stmt;
mod types;

use rustc_hash::FxHashMap;

use crate::base::arena::Id;
use crate::base::stack;
use crate::compiler::ir::global::Global;
use crate::compiler::ir::instr::{Label, Value};
use crate::compiler::ir::stream::Stream;
use crate::compiler::options::Mode;
use crate::compiler::typing::tree::{ExprId, FunctionId, Node, Program, StmtId, StringId};
pub use module::translator::Translator;
pub use module::{Share, Unit};
pub use observe::trace::{Judgment, Step};
pub use runtime::lite::beyond_the_parser;
pub use runtime::routines::Needs;

/// Translates the functions of a unit, one after another, in the same memory.
struct Lowering<'a> {
    unit: &'a Unit<'a>,
    program: &'a Program,
    function: FunctionId,
    /// The stream so far.
    out: Stream,
    /// `⟦C⟧`: the slot of each local that has been declared.
    slots: Vec<Option<Value>>,
    /// The global of each string literal so far.
    strings: FxHashMap<StringId, Id<Global>>,
    /// What all functions so far need of the runtime.
    needs: Needs,
    /// If set, each use of a rule is recorded here.
    trace: Option<Vec<Step>>,
    optimizer: optimized::State,
}

impl<'a> Lowering<'a> {
    fn new(unit: &'a Unit<'a>) -> Self {
        Self {
            unit,
            program: unit.program,
            function: FunctionId::new(0),
            out: Stream::default(),
            slots: Vec::new(),
            strings: FxHashMap::default(),
            needs: Needs::default(),
            trace: None,
            optimizer: optimized::State::default(),
        }
    }

    /// `⟦C ⊢ s⟧`. Every statement comes through here, so the optimiser and the trace need no other way in.
    fn stmt(&mut self, id: StmtId) {
        if stack::is_nearly_full() {
            return stack::on_new_segment(|| self.stmt(id));
        }
        let start = self.out.elements.len();
        let is_done = self.unit.mode == Mode::Optimized && self.optimized_stmt(id);
        if !is_done {
            self.stmt_rule(id);
        }
        self.record(Node::Stmt(id), Judgment::Statement, Value::VOID, start);
    }

    /// The same for every expression, by any of its three judgments.
    #[inline(always)]
    fn judge(
        &mut self,
        id: ExprId,
        judgment: Judgment,
        rule: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        if stack::is_nearly_full() {
            return stack::on_new_segment(|| self.judge(id, judgment, rule));
        }
        let start = self.out.elements.len();
        let optimized = match self.unit.mode {
            Mode::Optimized => self.optimized_expr(id, judgment),
            Mode::Plain | Mode::Lite => None,
        };
        let result = if let Some(value) = optimized { value } else { rule(self) };
        self.record(Node::Expr(id), judgment, result, start);
        result
    }

    /// `⟦C ⊢ e : t⟧`
    fn expr(&mut self, id: ExprId) -> Value {
        self.judge(id, Judgment::Value, |this| this.expr_rule(id))
    }

    /// `⟦C ⊢ e : lhs⟧`
    fn address(&mut self, id: ExprId) -> Value {
        self.judge(id, Judgment::Address, |this| this.address_rule(id))
    }

    /// `⟦C ⊢ e : bool@⟧ yes no`
    fn branch(&mut self, id: ExprId, yes: Label, no: Label) {
        self.judge(id, Judgment::Branch { yes, no }, |this| {
            this.branch_rule(id, yes, no);
            Value::VOID
        });
    }
}
