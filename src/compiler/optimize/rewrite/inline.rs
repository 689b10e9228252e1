//! Inside loops, replaces a call of a small accessor by its body. For example, `get(grid, r, c)`
//! becomes `grid[r][c]`, so that `loops` can see the indices. LLVM would inline it too, but too
//! late for that.
//!
//! It assumes that the body has no effect but one last assignment, and that no argument or result
//! needs a cast. A getter's arguments can neither fault nor have an effect, so when they are computed
//! does not matter. A setter's are computed first and in order, as in the call. The copies keep their
//! spans, so a runtime error is still reported at its line in the accessor.

use crate::base::stack::with_room;
use crate::compiler::ir::passes::keep_alive::MAX_FOLLOWED_VARIABLES;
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
    if functions().all(|id| accessor(program, id).is_none()) {
        return None;
    }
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
    let only_reads = |expr| is_small(program, expr, Indexing::Allowed, MAX_BODY_NODES);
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

/// Of the expressions that only read, indexing is the one that can fault.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Indexing {
    Allowed,
    Forbidden,
}

/// Whether `expr` only reads and computes, and has at most `max_nodes` nodes.
fn is_small(program: &Program, expr: ExprId, indexing: Indexing, max_nodes: usize) -> bool {
    use ExprKind::*;
    let mut pending = vec![expr];
    let mut count = 0;
    while let Some(expr) = pending.pop() {
        let only_reads = match program[expr].kind {
            Int(_) | Bool(_) | Local(_) | Global(_) => true,
            Length(_) | Field { .. } | Unary { .. } => true,
            Binary { op, .. } => op.only_computes(),
            Index { .. } => indexing == Indexing::Allowed,
            _ => false,
        };
        count += 1;
        if !only_reads || count > max_nodes {
            return false;
        }
        program.for_each_operand(expr, &mut |operand| pending.push(operand));
    }
    true
}

struct Inliner {
    program: Program,
    caller: FunctionId,
}

impl Inliner {
    fn visit(&mut self, node: Node, is_in_loop: bool) {
        let is_loop = self.program.is_loop(node);
        let mut children = Vec::new();
        self.program.for_each_child(node, &mut |child| children.push(child));
        for child in children {
            with_room(|| self.visit(child, is_in_loop || is_loop));
        }
        match node {
            Node::Expr(call) if is_in_loop => self.inline_getter(call),
            Node::Stmt(stmt) if is_in_loop => self.inline_setter(stmt),
            _ => {}
        }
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
    fn inline_getter(&mut self, call: ExprId) {
        let Some((_, Accessor::Getter { value }, arguments)) = self.called(call) else { return };
        let is_harmless = |&argument: &ExprId| {
            is_small(&self.program, argument, Indexing::Forbidden, MAX_ARGUMENT_NODES)
        };
        if arguments.iter().all(is_harmless) {
            let copy = self.copy(value, Some(&arguments));
            self.program.exprs[call] = self.program[copy];
        }
    }

    /// A statement can become a block. So each argument goes into a new local, whatever it does:
    /// `set(a, f());` becomes `{ var array = a; var value = f(); array[0] = value; }`.
    fn inline_setter(&mut self, stmt: StmtId) {
        let Stmt { kind: StmtKind::Call(call), span, .. } = self.program[stmt] else { return };
        let Some((callee, Accessor::Setter { target, value }, arguments)) = self.called(call)
        else {
            return;
        };
        // With more variables, the collector would go on keeping what the new ones refer to.
        if self.program[self.caller].locals.len() + arguments.len() > MAX_FOLLOWED_VARIABLES {
            return;
        }
        let mut kinds = Vec::new();
        let mut reads = Vec::new();
        for (position, value) in arguments.into_iter().enumerate() {
            let parameter = self.program[callee].parameters()[position].clone();
            let ty = parameter.ty;
            let locals = &mut self.program.functions[self.caller].locals;
            let slot = locals.add(Local { namesakes: locals.len() as u32, ..parameter });
            kinds.push(StmtKind::Declare { slot, value });
            reads.push(self.program.exprs.add(Expr { kind: ExprKind::Local(slot), ty, span }));
        }
        let target = self.copy(target, Some(&reads));
        let value = self.copy(value, Some(&reads));
        kinds.push(StmtKind::Assign { target, value });

        let mut stmts = Vec::new();
        for kind in kinds {
            stmts.push(self.program.stmts.add(Stmt { kind, returns: false, span }));
        }
        self.program.stmts[stmt].kind = StmtKind::Block(self.program.stmt_lists.add_all(stmts));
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
