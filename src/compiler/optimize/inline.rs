//! Puts the bodies of small accessors in the place of their calls inside loops, so that `loops`
//! sees the indices in `get(grid, row, column)`. LLVM would inline them too, but only after that.
//!
//! The copies keep their spans, so a fault in one is reported where it would have been.

use crate::base::stack::with_room;
use crate::compiler::typing::tree::{
    Expr, ExprId, ExprKind, FunctionId, Local, Node, Program, Stmt, StmtId, StmtKind,
};

const MAX_BODY_NODES: usize = 40;
const MAX_ARGUMENT_NODES: usize = 12;
/// How deep accessors may call each other.
const ROUNDS: usize = 2;

/// A function that calls nothing and makes nothing.
#[derive(Clone, Copy)]
enum Accessor {
    /// `return value;`
    Getter { value: ExprId },
    /// `target = value; return;`
    Setter { target: ExprId, value: ExprId },
}

/// The program with its accessors inlined, if it has any.
pub fn inline_accessors(program: &Program) -> Option<Program> {
    let functions = || (0..program.functions.len()).map(FunctionId::new);
    functions().find_map(|id| accessor(program, id))?;
    let mut inliner = Inliner { program: program.clone(), caller: FunctionId::new(0) };
    for round in 0..=ROUNDS {
        for caller in functions() {
            let is_helper = only_statement(program, caller).is_some();
            if is_helper || round == ROUNDS {
                inliner.caller = caller;
                inliner.visit(Node::Stmt(program[caller].body), is_helper);
            }
        }
    }
    Some(inliner.program)
}

/// A function's one `return e;` or assignment, apart from a last `return;`.
fn only_statement(program: &Program, function: FunctionId) -> Option<StmtKind> {
    let StmtKind::Block(stmts) = program[program[function].body].kind else { return None };
    let mut kinds = program[stmts].iter().map(|&stmt| program[stmt].kind);
    match (kinds.next()?, kinds.next()) {
        (only @ StmtKind::Return(Some(_)), None) => Some(only),
        (only @ StmtKind::Assign { .. }, None | Some(StmtKind::Return(None))) => Some(only),
        _ => None,
    }
}

fn accessor(program: &Program, function: FunctionId) -> Option<Accessor> {
    let only_reads = |expr| is_small(program, expr, true, &mut { MAX_BODY_NODES });
    match only_statement(program, function)? {
        StmtKind::Return(Some(value)) if program[value].ty == program[function].result => {
            only_reads(value).then_some(Accessor::Getter { value })
        }
        StmtKind::Assign { target, value }
            if !matches!(program[target].kind, ExprKind::Local(_)) =>
        {
            (only_reads(target) && only_reads(value)).then_some(Accessor::Setter { target, value })
        }
        _ => None,
    }
}

/// Whether `expr` has no effect and no more nodes than `budget`. Only indexing can fault.
fn is_small(program: &Program, expr: ExprId, may_index: bool, budget: &mut usize) -> bool {
    use ExprKind::*;
    let mut is_fit = match program[expr].kind {
        Int(_)
        | Bool(_)
        | Local(_)
        | Global(_)
        | Length(_)
        | Field { .. }
        | Unary { .. }
        | Binary { .. } => true,
        Index { .. } => may_index,
        _ => false,
    };
    is_fit &= budget.checked_sub(1).map(|left| *budget = left).is_some();
    if is_fit {
        program.for_each_operand(expr, &mut |operand| {
            is_fit &= is_small(program, operand, may_index, budget)
        });
    }
    is_fit
}

struct Inliner {
    program: Program,
    caller: FunctionId,
}

impl Inliner {
    fn visit(&mut self, node: Node, is_in_loop: bool) {
        let is_loop = match node {
            Node::Stmt(stmt) => {
                matches!(self.program[stmt].kind, StmtKind::While { .. } | StmtKind::For { .. })
            }
            Node::Expr(expr) => matches!(self.program[expr].kind, ExprKind::NewArrayInit { .. }),
        };
        let mut children = Vec::new();
        self.program.for_each_child(node, &mut |child| children.push(child));
        with_room(|| {
            children.into_iter().for_each(|child| self.visit(child, is_in_loop || is_loop))
        });
        match node {
            Node::Expr(call) if is_in_loop => self.inline_getter(call),
            Node::Stmt(stmt) if is_in_loop => self.inline_setter(stmt),
            _ => None,
        };
    }

    /// The accessor that `call` calls, and its arguments, if they need no subsumption.
    fn called(&self, call: ExprId) -> Option<(FunctionId, Accessor, Vec<ExprId>)> {
        let program = &self.program;
        let ExprKind::Call { callee, arguments } = program[call].kind else { return None };
        let ExprKind::Function(function) = program[callee].kind else { return None };
        let found = accessor(program, function)?;
        let mut pairs = program[arguments].iter().zip(program[function].parameters());
        pairs
            .all(|(&argument, parameter)| program[argument].ty == parameter.ty)
            .then(|| (function, found, program[arguments].to_vec()))
    }

    /// An argument that can neither fault nor have an effect may be evaluated late, twice or never.
    fn inline_getter(&mut self, call: ExprId) -> Option<()> {
        let (_, Accessor::Getter { value }, arguments) = self.called(call)? else { return None };
        arguments
            .iter()
            .all(|&argument| is_small(&self.program, argument, false, &mut { MAX_ARGUMENT_NODES }))
            .then(|| {
                let copy = self.copy(value, Some(&arguments));
                self.program.exprs[call] = self.program[copy];
            })
    }

    /// Here there is room for statements, so each argument goes into a new local, whatever it does.
    fn inline_setter(&mut self, stmt: StmtId) -> Option<()> {
        let Stmt { kind: StmtKind::Call(call), span, .. } = self.program[stmt] else { return None };
        let (callee, Accessor::Setter { target, value }, arguments) = self.called(call)? else {
            return None;
        };
        let (mut kinds, mut reads) = (Vec::new(), Vec::new());
        for (position, value) in arguments.into_iter().enumerate() {
            let parameter = self.program[callee].parameters()[position].clone();
            let (locals, ty) = (&mut self.program.functions[self.caller].locals, parameter.ty);
            let slot = locals.add(Local { namesakes: locals.len() as u32, ..parameter });
            kinds.push(StmtKind::Declare { slot, value });
            reads.push(self.program.exprs.add(Expr { kind: ExprKind::Local(slot), ty, span }));
        }
        kinds.push(StmtKind::Assign {
            target: self.copy(target, Some(&reads)),
            value: self.copy(value, Some(&reads)),
        });
        let stmts: Vec<StmtId> = kinds
            .into_iter()
            .map(|kind| self.program.stmts.add(Stmt { kind, returns: false, span }))
            .collect();
        self.program.stmts[stmt].kind = StmtKind::Block(self.program.stmt_lists.add_all(stmts));
        Some(())
    }

    /// A copy of a small expression, with copies of the `arguments` for its parameters.
    fn copy(&mut self, expr: ExprId, arguments: Option<&[ExprId]>) -> ExprId {
        let original = self.program[expr];
        if let (ExprKind::Local(parameter), Some(arguments)) = (original.kind, arguments) {
            return self.copy(arguments[parameter.index()], None);
        }
        let mut copy = |operand| self.copy(operand, arguments);
        let kind = match original.kind {
            ExprKind::Index { array, index } => {
                ExprKind::Index { array: copy(array), index: copy(index) }
            }
            ExprKind::Length(array) => ExprKind::Length(copy(array)),
            ExprKind::Field { object, index } => ExprKind::Field { object: copy(object), index },
            ExprKind::Unary { op, operand } => ExprKind::Unary { op, operand: copy(operand) },
            ExprKind::Binary { op, left, right } => {
                ExprKind::Binary { op, left: copy(left), right: copy(right) }
            }
            leaf => leaf,
        };
        self.program.exprs.add(Expr { kind, ..original })
    }
}
