//! Tells which expressions give a *fresh* struct: one of just the expression's type, to which the
//! program has no other reference that it will use. A `new` is fresh, and so is:
//!
//! - A call of a function that returns only fresh structs.
//! - A local that is declared with a fresh struct and then *handed over*. Either it is named just once,
//!   in the same loop, or it is only returned, after some of its fields have been used.

use rustc_hash::FxHashMap;

use crate::base::stack::with_room;
use crate::compiler::optimize::calls::direct_callee;
use crate::compiler::typing::tree::{
    ExprId, ExprKind, Function, FunctionId, Node, Program, Slot, StmtKind,
};

pub struct Freshness<'a> {
    program: &'a Program,
    /// For each place where a local is handed over, the value with which it was declared.
    handed_over: FxHashMap<ExprId, ExprId>,
    /// Whether each function that has been asked about returns only fresh structs.
    results: FxHashMap<FunctionId, bool>,
}

/// How one local is used.
struct Uses {
    value: ExprId,
    /// The innermost loop around its declaration.
    around: Option<Node>,
    returned: Vec<ExprId>,
    has_field_used: bool,
    /// Each other use, with the innermost loop around that.
    others: Vec<(ExprId, Option<Node>)>,
}

impl<'a> Freshness<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut handed_over = FxHashMap::default();
        for function in program.functions.items() {
            let mut locals = FxHashMap::default();
            note_uses(program, function, Node::Stmt(function.body), None, &mut locals);
            for uses in locals.into_values() {
                let last_uses = match uses.others[..] {
                    [] => uses.returned,
                    [(only, around)] if around == uses.around && uses.is_used_once() => vec![only],
                    _ => Vec::new(),
                };
                handed_over.extend(last_uses.into_iter().map(|expr| (expr, uses.value)));
            }
        }
        Self { program, handed_over, results: FxHashMap::default() }
    }

    pub fn is_fresh(&mut self, expr: ExprId) -> bool {
        if let Some(&value) = self.handed_over.get(&expr) {
            return with_room(|| self.is_fresh(value));
        }
        match direct_callee(self.program, expr) {
            Some(callee) => with_room(|| self.returns_fresh(callee)),
            None => matches!(self.program[expr].kind, ExprKind::StructLiteral(_)),
        }
    }

    fn returns_fresh(&mut self, id: FunctionId) -> bool {
        if let Some(&answer) = self.results.get(&id) {
            return answer;
        }
        // A function that returns what it gives itself finds this, and is not trusted.
        self.results.insert(id, false);
        let (program, mut answer) = (self.program, true);
        program.for_each_node(Node::Stmt(program[id].body), &mut |node| {
            if let Node::Stmt(stmt) = node
                && let StmtKind::Return(Some(value)) = program[stmt].kind
            {
                answer &= program[value].ty == program[id].result && self.is_fresh(value);
            }
        });
        self.results.insert(id, answer);
        answer
    }
}

impl Uses {
    fn is_used_once(&self) -> bool {
        self.returned.is_empty() && !self.has_field_used
    }
}

/// Notes how `node`, inside the loop `around`, uses the locals that hold one struct for good.
fn note_uses(
    program: &Program,
    function: &Function,
    node: Node,
    around: Option<Node>,
    locals: &mut FxHashMap<Slot, Uses>,
) {
    let inside = if program.is_loop(node) { Some(node) } else { around };
    if let Some((slot, value)) = declaration(program, node)
        && !function.locals[slot].is_assigned
        && !program.types.fields(program[value].ty).is_empty()
    {
        let (returned, others) = Default::default();
        locals.insert(slot, Uses { value, around, returned, has_field_used: false, others });
    }
    program.for_each_child(node, &mut |child| {
        if let Node::Expr(expr) = child
            && let Some(uses) = program.local(expr).and_then(|slot| locals.get_mut(&slot))
        {
            match node {
                Node::Stmt(stmt) if matches!(program[stmt].kind, StmtKind::Return(_)) => {
                    uses.returned.push(expr)
                }
                Node::Expr(parent) if program.field(parent).is_some() => uses.has_field_used = true,
                _ => uses.others.push((expr, inside)),
            }
        }
        // What a `for` declares is not made again in each turn.
        let around = if declaration(program, child).is_some() { around } else { inside };
        with_room(|| note_uses(program, function, child, around, locals));
    });
}

fn declaration(program: &Program, node: Node) -> Option<(Slot, ExprId)> {
    let Node::Stmt(stmt) = node else { return None };
    let StmtKind::Declare { slot, value } = program[stmt].kind else { return None };
    Some((slot, value))
}
