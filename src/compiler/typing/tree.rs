//! Defines the typed tree, which is also the typing derivation. Each node is one use of a rule, and
//! its children are that rule's premises. Every name is resolved, and every expression has a type.

use super::rule::Rule;
use super::types::{Prefix, Type, Types};
use crate::base::arena::{Arena, Id, List, index_by_arena};
use crate::base::names::{Names, Symbol};
use crate::base::source::Span;
use crate::base::stack::with_room;
use crate::compiler::builtin::Builtin;
use crate::compiler::options::Edition;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};

pub type ExprId = Id<Expr>;
pub type StmtId = Id<Stmt>;
pub type FunctionId = Id<Function>;
pub type GlobalId = Id<Global>;
/// A local of one function. The parameters come first.
pub type Slot = Id<Local>;
pub type StringId = Id<Box<[u8]>>;

#[derive(Clone, Default)]
pub struct Program {
    pub edition: Edition,
    pub names: Names,
    pub types: Types,
    pub globals: Arena<Global>,
    pub functions: Arena<Function>,
    /// The type of each of `Builtin::ALL`.
    pub builtin_types: Vec<Type>,
    /// One entry for each literal in the source.
    pub strings: Arena<Box<[u8]>>,
    pub exprs: Arena<Expr>,
    pub stmts: Arena<Stmt>,
    pub expr_lists: Arena<ExprId>,
    pub stmt_lists: Arena<StmtId>,
    pub field_values: Arena<FieldValue>,
}

index_by_arena!(Program {
    globals: Global,
    functions: Function,
    exprs: Expr,
    stmts: Stmt,
    expr_lists: ExprId,
    stmt_lists: StmtId,
    field_values: FieldValue,
});

#[derive(Clone)]
pub struct Global {
    pub name: Symbol,
    pub name_span: Span,
    pub span: Span,
    /// A constant, which has the global's type.
    pub value: ExprId,
    pub is_assigned: bool,
}

#[derive(Clone)]
pub struct Function {
    pub name: Symbol,
    pub name_span: Span,
    pub span: Span,
    pub ty: Type,
    pub result: Type,
    pub result_span: Span,
    pub parameter_count: usize,
    pub locals: Arena<Local>,
    /// A `Block`.
    pub body: StmtId,
    /// Whether it is used as a value, and so may be the target of an indirect call.
    pub escapes: bool,
}

#[derive(Clone)]
pub struct Local {
    pub name: Symbol,
    pub span: Span,
    pub ty: Type,
    /// How many earlier locals of the function have this name.
    pub namesakes: u32,
    /// The last local that was in scope where this one is declared.
    pub outer: Option<Slot>,
    /// The `e` of its `var x = e`.
    pub initial: Option<ExprId>,
    pub is_read: bool,
    pub is_assigned: bool,
}

#[derive(Clone, Copy)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExprKind {
    Int(i64),
    Bool(bool),
    String(StringId),
    Null,
    Local(Slot),
    Global(GlobalId),
    Function(FunctionId),
    Builtin(Builtin),
    ArrayLiteral(List<ExprId>),
    NewArray {
        length: ExprId,
    },
    NewArrayInit {
        length: ExprId,
        index: Slot,
        value: ExprId,
    },
    Index {
        array: ExprId,
        index: ExprId,
    },
    Length(ExprId),
    /// The fields in the order written.
    StructLiteral(List<FieldValue>),
    Field {
        object: ExprId,
        index: u32,
    },
    Call {
        callee: ExprId,
        arguments: List<ExprId>,
    },
    Unary {
        op: UnaryOp,
        operand: ExprId,
    },
    Binary {
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
    },
    /// What is left of `rule` when its names cannot be resolved. Only in a rejected program.
    Invalid {
        rule: Rule,
        premises: List<ExprId>,
    },
}

impl ExprKind {
    /// Whether it is one of the three forms of `new` for an array.
    pub fn makes_array(self) -> bool {
        matches!(self, Self::ArrayLiteral(_) | Self::NewArray { .. } | Self::NewArrayInit { .. })
    }
}

#[derive(Clone, Copy)]
pub struct FieldValue {
    pub index: u32,
    pub value: ExprId,
}

#[derive(Clone, Copy)]
pub struct Stmt {
    pub kind: StmtKind,
    /// Whether it always returns.
    pub returns: bool,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum StmtKind {
    Declare {
        slot: Slot,
        value: ExprId,
    },
    Assign {
        target: ExprId,
        value: ExprId,
    },
    Call(ExprId),
    Return(Option<ExprId>),
    If {
        condition: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
    },
    IfNotNull {
        slot: Slot,
        value: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
    },
    While {
        condition: ExprId,
        body: StmtId,
    },
    For {
        declarations: List<StmtId>,
        condition: Option<ExprId>,
        step: Option<StmtId>,
        body: StmtId,
    },
    Block(List<StmtId>),
}

/// A statement or an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Stmt(StmtId),
    Expr(ExprId),
}

impl Function {
    pub fn parameters(&self) -> &[Local] {
        &self.locals.items()[..self.parameter_count]
    }
}

impl Program {
    pub fn new(edition: Edition) -> Self {
        let mut types = Types::default();
        let signatures = Builtin::ALL.map(Builtin::signature);
        let builtin_types =
            signatures.map(|(parameters, result)| types.function(parameters, result));
        Self { edition, types, builtin_types: builtin_types.to_vec(), ..Self::default() }
    }

    pub fn show(&self, ty: Type) -> String {
        self.types.show(ty, &self.names)
    }

    pub fn span(&self, node: Node) -> Span {
        match node {
            Node::Stmt(stmt) => self[stmt].span,
            Node::Expr(expr) => self[expr].span,
        }
    }

    /// The value of an integer literal, negated or not.
    pub fn constant(&self, expr: ExprId) -> Option<i64> {
        let literal = |expr: ExprId| {
            if let ExprKind::Int(value) = self[expr].kind { Some(value) } else { None }
        };
        match self[expr].kind {
            ExprKind::Unary { op: UnaryOp::Negate, operand } => {
                literal(operand).map(i64::wrapping_neg)
            }
            _ => literal(expr),
        }
    }

    /// The length of the array that `expr` makes, if it is a `new` that says so with a number.
    pub fn constant_length(&self, expr: ExprId) -> Option<usize> {
        match self[expr].kind {
            ExprKind::ArrayLiteral(items) => Some(items.len()),
            ExprKind::NewArray { length } | ExprKind::NewArrayInit { length, .. } => {
                self.constant(length)?.try_into().ok()
            }
            _ => None,
        }
    }

    /// The built-in that `expr` calls by name, and its arguments, if it is such a call.
    pub fn builtin_call(&self, expr: ExprId) -> Option<(Builtin, &[ExprId])> {
        let ExprKind::Call { callee, arguments } = self[expr].kind else { return None };
        let ExprKind::Builtin(builtin) = self[callee].kind else { return None };
        Some((builtin, &self[arguments]))
    }

    /// The local that `expr` is, if it is one.
    pub fn local(&self, expr: ExprId) -> Option<Slot> {
        if let ExprKind::Local(slot) = self[expr].kind { Some(slot) } else { None }
    }

    /// Whether `expr`, in `function`, is a variable that is never assigned.
    pub fn is_never_assigned(&self, function: &Function, expr: ExprId) -> bool {
        match self[expr].kind {
            ExprKind::Local(slot) => !function.locals[slot].is_assigned,
            ExprKind::Global(global) => !self[global].is_assigned,
            _ => false,
        }
    }

    /// The first value of a variable that is never assigned. Anything else is its own origin.
    pub fn origin(&self, function: &Function, expr: ExprId) -> ExprId {
        match self[expr].kind {
            _ if !self.is_never_assigned(function, expr) => expr,
            ExprKind::Local(slot) => function.locals[slot].initial.unwrap_or(expr),
            ExprKind::Global(global) => self[global].value,
            _ => expr,
        }
    }

    /// The field that `expr` names, if it is `e.f`.
    pub fn field(&self, expr: ExprId) -> Option<Prefix> {
        let ExprKind::Field { object, index } = self[expr].kind else { return None };
        Some(self.types.fields(self[object].ty)[index as usize].prefix)
    }

    /// Whether the local `slot` is anywhere in `expr`.
    pub fn mentions(&self, expr: ExprId, slot: Slot) -> bool {
        self.any_expr(Node::Expr(expr), |part| self.local(part) == Some(slot))
    }

    /// Whether `node` is a `while`, a `for`, or an array with an initializer.
    pub fn is_loop(&self, node: Node) -> bool {
        match node {
            Node::Stmt(stmt) => {
                matches!(self[stmt].kind, StmtKind::While { .. } | StmtKind::For { .. })
            }
            Node::Expr(expr) => matches!(self[expr].kind, ExprKind::NewArrayInit { .. }),
        }
    }

    /// The rule that `node` is an instance of.
    pub fn rule(&self, node: Node) -> Rule {
        match node {
            Node::Expr(expr) => match self[expr].kind {
                ExprKind::Int(_) => Rule::Int,
                ExprKind::Bool(_) => Rule::Bool,
                ExprKind::String(_) => Rule::String,
                ExprKind::Null => Rule::Null,
                ExprKind::Local(_) => Rule::Local,
                ExprKind::Global(_) | ExprKind::Function(_) | ExprKind::Builtin(_) => Rule::Global,
                ExprKind::ArrayLiteral(_) => Rule::Carr,
                ExprKind::NewArray { .. } => Rule::NewArray,
                ExprKind::NewArrayInit { .. } => Rule::NewArrayInit,
                ExprKind::Index { .. } => Rule::Index,
                ExprKind::Length(_) => Rule::Length,
                ExprKind::StructLiteral(_) => Rule::StructEx,
                ExprKind::Field { .. } => Rule::Field,
                ExprKind::Call { .. } => Rule::Call,
                ExprKind::Unary { .. } => Rule::Uop,
                ExprKind::Binary { op: BinaryOp::Equal, .. } => Rule::Eq,
                ExprKind::Binary { op: BinaryOp::NotEqual, .. } => Rule::Neq,
                ExprKind::Binary { .. } => Rule::Bop,
                ExprKind::Invalid { rule, .. } => rule,
            },
            Node::Stmt(stmt) => match self[stmt].kind {
                StmtKind::Declare { .. } => Rule::Decl,
                StmtKind::Assign { .. } => Rule::Assn,
                StmtKind::Call(_) => Rule::Scall,
                StmtKind::Return(Some(_)) => Rule::RetT,
                StmtKind::Return(None) => Rule::RetVoid,
                StmtKind::If { .. } => Rule::If,
                StmtKind::IfNotNull { .. } => Rule::Ifq,
                StmtKind::While { .. } => Rule::While,
                StmtKind::For { .. } => Rule::For,
                StmtKind::Block(_) => Rule::Block,
            },
        }
    }

    /// `node` and all that is inside it, in source order.
    pub fn for_each_node(&self, node: Node, visit: &mut impl FnMut(Node)) {
        visit(node);
        with_room(|| self.for_each_child(node, &mut |child| self.for_each_node(child, visit)));
    }

    /// The same, but each node comes after those inside it.
    pub fn for_each_node_upwards(&self, node: Node, visit: &mut impl FnMut(Node)) {
        with_room(|| {
            self.for_each_child(node, &mut |child| self.for_each_node_upwards(child, visit))
        });
        visit(node);
    }

    /// Whether `holds` is true of `node`, or of anything inside it.
    pub fn any_node(&self, node: Node, holds: impl Fn(Node) -> bool) -> bool {
        let mut found = false;
        self.for_each_node(node, &mut |part| found = found || holds(part));
        found
    }

    /// As `any_node`, but it asks only about expressions.
    pub fn any_expr(&self, node: Node, holds: impl Fn(ExprId) -> bool) -> bool {
        self.any_node(node, |part| matches!(part, Node::Expr(expr) if holds(expr)))
    }

    /// The direct children of `node`, in source order.
    pub fn for_each_child(&self, node: Node, visit: &mut impl FnMut(Node)) {
        let stmt = match node {
            Node::Expr(expr) => return self.for_each_operand(expr, &mut |e| visit(Node::Expr(e))),
            Node::Stmt(stmt) => stmt,
        };
        let expr = Node::Expr;
        let stmt_node = Node::Stmt;
        match self[stmt].kind {
            StmtKind::Declare { value, .. } | StmtKind::Call(value) => visit(expr(value)),
            StmtKind::Assign { target, value } => {
                [target, value].map(expr).into_iter().for_each(visit)
            }
            StmtKind::Return(value) => value.map(expr).into_iter().for_each(visit),
            StmtKind::If { condition: tested, then, otherwise }
            | StmtKind::IfNotNull { value: tested, then, otherwise, .. } => {
                visit(expr(tested));
                [then].into_iter().chain(otherwise).map(stmt_node).for_each(visit);
            }
            StmtKind::While { condition, body } => {
                visit(expr(condition));
                visit(stmt_node(body));
            }
            StmtKind::For { declarations, condition, step, body } => {
                let declarations = self[declarations].iter().copied().map(stmt_node);
                let repeated = step.into_iter().chain([body]).map(stmt_node);
                declarations.chain(condition.map(expr)).chain(repeated).for_each(visit);
            }
            StmtKind::Block(stmts) => self[stmts].iter().copied().map(stmt_node).for_each(visit),
        }
    }

    pub fn for_each_operand(&self, expr: ExprId, visit: &mut impl FnMut(ExprId)) {
        use ExprKind::*;
        match self[expr].kind {
            Int(_) | Bool(_) | String(_) | Null => {}
            Local(_) | Global(_) | Function(_) | Builtin(_) => {}
            NewArray { length: only }
            | Length(only)
            | Field { object: only, .. }
            | Unary { operand: only, .. } => {
                visit(only);
            }
            NewArrayInit { length: first, value: second, .. }
            | Index { array: first, index: second }
            | Binary { left: first, right: second, .. } => {
                [first, second].into_iter().for_each(visit)
            }
            ArrayLiteral(items) | Invalid { premises: items, .. } => {
                self[items].iter().copied().for_each(visit)
            }
            StructLiteral(fields) => self[fields].iter().map(|field| field.value).for_each(visit),
            Call { callee, arguments } => {
                [callee].iter().chain(&self[arguments]).copied().for_each(visit)
            }
        }
    }
}
