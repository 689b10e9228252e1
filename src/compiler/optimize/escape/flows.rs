//! Walks each function, and lists where its references to structs and arrays come from and go.
//!
//! Any use that it does not recognise counts as keeping the reference. It assumes that a built-in keeps
//! none of its arguments, and that an expression cannot assign a local.

use super::small_object::{Embedded, SmallObject};
use crate::base::stack::with_room;
use crate::compiler::optimize::calls::{CallGraph, direct_callee};
use crate::compiler::typing::tree::{
    ExprId, ExprKind, FunctionId, Program, Slot, StmtId, StmtKind,
};
use crate::compiler::typing::types::Prefix;

/// A local, or a function's result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Holder(pub usize);

/// Numbers the results first, and then each function's locals.
#[derive(Default)]
pub struct Holders {
    first_locals: Vec<usize>,
    count: usize,
}

impl Holders {
    fn of(program: &Program) -> Self {
        let mut holders = Self { first_locals: Vec::new(), count: program.functions.len() };
        for function in program.functions.items() {
            holders.first_locals.push(holders.count);
            holders.count += function.locals.len();
        }
        holders
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn result(function: FunctionId) -> Holder {
        Holder(function.index())
    }

    pub fn is_result(&self, holder: Holder) -> bool {
        holder.0 < self.first_locals.len()
    }

    pub fn local(&self, function: FunctionId, slot: Slot) -> Holder {
        Holder(self.first_locals[function.index()] + slot.index())
    }
}

/// Where an object comes from that nothing else may refer to.
#[derive(Clone, Copy)]
pub enum Origin {
    New(SmallObject),
    /// The result of a call, or a local that is never used again.
    Moved(Holder),
}

/// The object of `expr` becomes the value of a local, or is returned.
pub struct Flow {
    pub expr: ExprId,
    pub origin: Origin,
    pub to: Holder,
}

/// The object of `expr` is looked at, or passed `to` a parameter, and then dropped.
pub struct Loan {
    pub expr: ExprId,
    pub origin: Origin,
    pub to: Option<Holder>,
    pub function: FunctionId,
}

#[derive(Default)]
pub struct Flows {
    pub holders: Holders,
    pub stored: Vec<Flow>,
    pub lent: Vec<Loan>,
    /// Each owner of an object, with a holder that shares it for a shorter time.
    pub shared: Vec<(Holder, Holder)>,
    /// The holders whose reference is put in an object or a global, or goes somewhere unknown.
    pub kept: Vec<Holder>,
    /// The holders that get an object which others may refer to as well.
    pub mixed: Vec<Holder>,
}

/// What becomes of an expression's value.
#[derive(Clone, Copy)]
enum Use {
    Read,
    Passed(Holder),
    Kept,
}

#[derive(Clone, Copy, Default)]
struct LocalState {
    /// How many loops are around its declaration.
    loop_depth: usize,
    /// Whether another local refers to its object, which therefore must not move.
    is_shared: bool,
    is_moved: bool,
}

struct Walker<'a> {
    program: &'a Program,
    graph: &'a CallGraph,
    copied: &'a Embedded,
    flows: Flows,
    function: FunctionId,
    locals: Vec<LocalState>,
    loop_depth: usize,
}

impl Flows {
    pub fn of(program: &Program, graph: &CallGraph, copied: &Embedded) -> Self {
        let flows = Self { holders: Holders::of(program), ..Self::default() };
        let function = FunctionId::new(0);
        let mut walker =
            Walker { program, graph, copied, flows, function, locals: Vec::new(), loop_depth: 0 };
        for (id, function) in program.functions.iter() {
            walker.function = id;
            walker.locals = vec![LocalState::default(); function.locals.len()];
            for parameter in (0..function.parameter_count).map(Slot::new) {
                walker.flows.mixed.push(walker.holder(parameter));
            }
            walker.stmt(function.body);
        }
        walker.flows
    }
}

impl Walker<'_> {
    fn holder(&self, slot: Slot) -> Holder {
        self.flows.holders.local(self.function, slot)
    }

    fn stmt(&mut self, stmt: StmtId) {
        let program = self.program;
        match program[stmt].kind {
            StmtKind::Declare { slot, value } => {
                self.locals[slot.index()].loop_depth = self.loop_depth;
                self.assign(slot, value);
            }
            StmtKind::Assign { target, value } => match program[target].kind {
                ExprKind::Local(slot) => self.assign(slot, value),
                _ => {
                    self.expr(target, Use::Read);
                    self.expr(value, self.use_by(program.field(target)));
                }
            },
            StmtKind::Call(call) => self.expr(call, Use::Read),
            StmtKind::Return(None) => {}
            StmtKind::Return(Some(value)) => {
                let to = Holders::result(self.function);
                match self.reference_in(value) {
                    Some(slot) => self.move_local(value, slot, to),
                    None => self.store(value, to),
                }
            }
            StmtKind::If { condition, then, otherwise } => {
                self.expr(condition, Use::Read);
                self.stmts([then].into_iter().chain(otherwise));
            }
            StmtKind::IfNotNull { slot, value, then, otherwise } => {
                self.flows.mixed.push(self.holder(slot));
                match self.reference_in(value) {
                    Some(owner) if self.outlasts(owner, slot) => self.share(owner, slot),
                    _ => self.expr(value, Use::Kept),
                }
                self.stmts([then].into_iter().chain(otherwise));
            }
            StmtKind::While { condition, body } => self.repeat(Some(condition), body, None),
            StmtKind::For { declarations, condition, step, body } => {
                self.stmts(program[declarations].iter().copied());
                self.repeat(condition, body, step);
            }
            StmtKind::Block(stmts) => self.stmts(program[stmts].iter().copied()),
        }
    }

    /// What becomes of a value that is put in `field`, or in some other place. A recursive function makes
    /// it on the heap even if it is only copied, since an object in its frame could spoil a tail call.
    fn use_by(&self, field: Option<Prefix>) -> Use {
        let is_copied = field.is_some_and(|field| self.copied.contains_key(&field));
        if is_copied && !self.graph.is_recursive(self.function) { Use::Read } else { Use::Kept }
    }

    fn stmts(&mut self, stmts: impl Iterator<Item = StmtId>) {
        with_room(|| stmts.for_each(|stmt| self.stmt(stmt)));
    }

    fn repeat(&mut self, condition: Option<ExprId>, body: StmtId, step: Option<StmtId>) {
        self.loop_depth += 1;
        if let Some(condition) = condition {
            self.expr(condition, Use::Read);
        }
        self.stmts([body].into_iter().chain(step));
        self.loop_depth -= 1;
    }

    fn is_reference(&self, expr: ExprId) -> bool {
        self.program.types.is_collected(self.program[expr].ty)
    }

    /// The local that `expr` is, if it holds a reference.
    fn reference_in(&self, expr: ExprId) -> Option<Slot> {
        match self.program[expr].kind {
            ExprKind::Local(slot) if self.is_reference(expr) => Some(slot),
            _ => None,
        }
    }

    /// Whether `owner` keeps one object for as long as `borrower` exists. Both are in scope, and
    /// slots are numbered in the order of their declarations.
    fn outlasts(&self, owner: Slot, borrower: Slot) -> bool {
        !self.program[self.function].locals[owner].is_assigned && owner.index() < borrower.index()
    }

    fn assign(&mut self, slot: Slot, value: ExprId) {
        let to = self.holder(slot);
        let Some(source) = self.reference_in(value) else { return self.store(value, to) };
        let state = self.locals[source.index()];
        if self.outlasts(source, slot) {
            self.share(source, slot);
        } else if state.loop_depth == self.loop_depth && !state.is_shared && source != slot {
            // As in `var next = step(p); p = next;`. If `next` is used again, `mention` notices.
            self.move_local(value, source, to);
            self.locals[source.index()].is_moved = true;
        } else {
            self.store(value, to);
        }
    }

    /// An object that is used after it was moved has two references, so it cannot move after all.
    fn mention(&mut self, slot: Slot) -> Holder {
        if self.locals[slot.index()].is_moved {
            self.flows.kept.push(self.holder(slot));
        }
        self.holder(slot)
    }

    fn share(&mut self, owner: Slot, borrower: Slot) {
        self.locals[owner.index()].is_shared = true;
        let (owner, borrower) = (self.mention(owner), self.holder(borrower));
        self.flows.shared.push((owner, borrower));
        self.flows.mixed.push(borrower);
    }

    fn move_local(&mut self, expr: ExprId, slot: Slot, to: Holder) {
        let origin = Origin::Moved(self.mention(slot));
        self.flows.stored.push(Flow { expr, origin, to });
    }

    fn store(&mut self, expr: ExprId, to: Holder) {
        match self.origin(expr) {
            Some(origin) => self.flows.stored.push(Flow { expr, origin, to }),
            None if self.is_reference(expr) => self.flows.mixed.push(to),
            None => {}
        }
        self.expr(expr, Use::Kept);
    }

    fn origin(&self, expr: ExprId) -> Option<Origin> {
        if !self.is_reference(expr) {
            return None;
        }
        match direct_callee(self.program, expr) {
            Some(callee) => Some(Origin::Moved(Holders::result(callee))),
            // The collector does not look inside an object on the stack.
            None if self.program.types.holds_references(self.program[expr].ty) => None,
            None => SmallObject::of_new(self.program, expr).map(Origin::New),
        }
    }

    fn expr(&mut self, expr: ExprId, usage: Use) {
        if let Some(slot) = self.reference_in(expr) {
            let holder = self.mention(slot);
            match usage {
                Use::Read => {}
                Use::Passed(parameter) => self.flows.shared.push((holder, parameter)),
                Use::Kept => self.flows.kept.push(holder),
            }
        } else if let Some(origin) = self.origin(expr) {
            let loan = |to| Loan { expr, origin, to, function: self.function };
            match usage {
                Use::Read => self.flows.lent.push(loan(None)),
                Use::Passed(parameter) => self.flows.lent.push(loan(Some(parameter))),
                Use::Kept => {}
            }
        }
        with_room(|| self.operands(expr));
    }

    fn operands(&mut self, expr: ExprId) {
        let program = self.program;
        let usage = match program[expr].kind {
            ExprKind::Call { callee, arguments } => match program[callee].kind {
                ExprKind::Builtin(_) => Use::Read,
                ExprKind::Function(function) => {
                    for (position, &argument) in program[arguments].iter().enumerate() {
                        let parameter = self.flows.holders.local(function, Slot::new(position));
                        self.expr(argument, Use::Passed(parameter));
                    }
                    return;
                }
                _ => Use::Kept,
            },
            ExprKind::StructLiteral(values) => {
                for value in &program[values] {
                    let field = &program.types.fields(program[expr].ty)[value.index as usize];
                    self.expr(value.value, self.use_by(Some(field.prefix)));
                }
                return;
            }
            ExprKind::Index { .. }
            | ExprKind::Length(_)
            | ExprKind::Field { .. }
            | ExprKind::Binary { .. } => Use::Read,
            _ => Use::Kept,
        };
        program.for_each_operand(expr, &mut |operand| self.expr(operand, usage));
    }
}
