//! Defines the abstract syntax tree (AST). It holds what was written and where, before any name is
//! resolved or any type is known.

use super::doubts::Doubts;
use super::operator::{BinaryOp, UnaryOp};
use crate::base::arena::{Arena, Id, List, index_by_arena};
use crate::base::names::{Names, Symbol};
use crate::base::source::Span;

pub type TypeId = Id<Type>;
pub type ExprId = Id<Expr>;
pub type StmtId = Id<Stmt>;
pub type NameId = Id<Name>;

#[derive(Default)]
pub struct Ast {
    pub decls: Vec<Decl>,
    pub doubts: Doubts,
    pub names: Names,
    pub strings: Arena<Box<[u8]>>,
    pub written_names: Arena<Name>,
    pub types: Arena<Type>,
    pub exprs: Arena<Expr>,
    pub stmts: Arena<Stmt>,
    pub initializers: Arena<Initializer>,
    pub type_lists: Arena<TypeId>,
    pub expr_lists: Arena<ExprId>,
    pub stmt_lists: Arena<StmtId>,
    pub bindings: Arena<Binding>,
    pub field_values: Arena<FieldValue>,
}

index_by_arena!(Ast {
    written_names: Name,
    types: Type,
    exprs: Expr,
    stmts: Stmt,
    initializers: Initializer,
    type_lists: TypeId,
    expr_lists: ExprId,
    stmt_lists: StmtId,
    bindings: Binding,
    field_values: FieldValue,
});

/// One occurrence of a name.
#[derive(Clone, Copy)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Decl {
    pub kind: DeclKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum DeclKind {
    Global {
        name: NameId,
        value: ExprId,
    },
    Struct {
        name: NameId,
        fields: List<Binding>,
    },
    /// `body` is a [`StmtKind::Block`]. If the header did not parse, the name is empty.
    Function {
        result: TypeId,
        name: NameId,
        parameters: List<Binding>,
        body: StmtId,
    },
    /// Text with a syntax error. It may have meant to declare any name in it.
    Broken,
}

/// A parameter or a field: `type name`.
#[derive(Clone, Copy)]
pub struct Binding {
    pub ty: TypeId,
    pub name: NameId,
}

#[derive(Clone, Copy)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum TypeKind {
    Int,
    Bool,
    String,
    /// This is allowed only as a function's result.
    Void,
    /// The name has a span of its own, because that of `(S)` takes in the parentheses.
    Struct(NameId),
    Array(TypeId),
    Nullable(TypeId),
    Function {
        parameters: List<TypeId>,
        result: TypeId,
    },
    Broken,
}

#[derive(Clone, Copy)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExprKind {
    Int(i64),
    Bool(bool),
    String(Id<Box<[u8]>>),
    Null(TypeId),
    Name(Symbol),
    /// `new t[]{e, ...}`
    ArrayLiteral {
        element: TypeId,
        items: List<ExprId>,
    },
    /// `new t[n]`
    NewArray {
        element: TypeId,
        length: ExprId,
    },
    /// `new t[n]{x -> e}`
    NewArrayInit {
        element: TypeId,
        length: ExprId,
        initializer: Id<Initializer>,
    },
    /// `new S{f = e; ...}`
    StructLiteral {
        name: NameId,
        fields: List<FieldValue>,
    },
    Length(ExprId),
    Index {
        array: ExprId,
        index: ExprId,
    },
    Field {
        object: ExprId,
        field: NameId,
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
    Parenthesized(ExprId),
    /// `e.`, with no name after it.
    UnfinishedField(ExprId),
    Broken,
}

#[derive(Clone, Copy)]
pub struct Initializer {
    pub index: NameId,
    pub value: ExprId,
}

#[derive(Clone, Copy)]
pub struct FieldValue {
    pub name: NameId,
    pub value: ExprId,
}

#[derive(Clone, Copy)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

/// Every `then` and `body` is a `Block`; an `otherwise` is a `Block` or the next `if`.
#[derive(Clone, Copy)]
pub enum StmtKind {
    Declare {
        /// A type in the place of `var`, which is an error.
        ty: Option<TypeId>,
        name: NameId,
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
        binding: Binding,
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
    /// An expression that is not a call, which is an error.
    Value(ExprId),
    /// Text with a syntax error. It may have meant to declare any name in it, or to return.
    Broken,
    /// Blocks that parse, after a header that does not.
    BrokenHeader {
        header: Span,
        then: StmtId,
        otherwise: Option<StmtId>,
    },
}

/// A statement or an expression.
#[derive(Clone, Copy)]
pub enum Node {
    Stmt(StmtId),
    Expr(ExprId),
}

impl Ast {
    pub fn text(&self, name: NameId) -> &str {
        &self.names[self[name].symbol]
    }

    pub fn span(&self, node: Node) -> Span {
        match node {
            Node::Stmt(stmt) => self[stmt].span,
            Node::Expr(expr) => self[expr].span,
        }
    }

    /// The direct children of `node`, in source order.
    pub fn for_each_child(&self, node: Node, visit: &mut impl FnMut(Node)) {
        match node {
            Node::Stmt(stmt) => self.for_each_in_stmt(stmt, visit),
            Node::Expr(expr) => self.for_each_operand(expr, &mut |child| visit(Node::Expr(child))),
        }
    }

    fn for_each_in_stmt(&self, stmt: StmtId, visit: &mut impl FnMut(Node)) {
        let (first, exprs, last) = match self[stmt].kind {
            StmtKind::Declare { value, .. } | StmtKind::Call(value) | StmtKind::Value(value) => {
                (List::EMPTY, [Some(value), None], [None, None])
            }
            StmtKind::Assign { target, value } => {
                (List::EMPTY, [Some(target), Some(value)], [None, None])
            }
            StmtKind::Return(value) => (List::EMPTY, [value, None], [None, None]),
            StmtKind::If { condition: value, then, otherwise }
            | StmtKind::IfNotNull { value, then, otherwise, .. } => {
                (List::EMPTY, [Some(value), None], [Some(then), otherwise])
            }
            StmtKind::While { condition, body } => {
                (List::EMPTY, [Some(condition), None], [Some(body), None])
            }
            StmtKind::For { declarations, condition, step, body } => {
                (declarations, [condition, None], [step, Some(body)])
            }
            StmtKind::Block(stmts) => (stmts, [None, None], [None, None]),
            StmtKind::Broken => return,
            StmtKind::BrokenHeader { then, otherwise, .. } => {
                (List::EMPTY, [None, None], [Some(then), otherwise])
            }
        };
        for &stmt in self[first].iter() {
            visit(Node::Stmt(stmt));
        }
        for expr in exprs.into_iter().flatten() {
            visit(Node::Expr(expr));
        }
        for stmt in last.into_iter().flatten() {
            visit(Node::Stmt(stmt));
        }
    }

    pub fn for_each_operand(&self, expr: ExprId, visit: &mut impl FnMut(ExprId)) {
        use ExprKind::*;
        match self[expr].kind {
            Int(_) | Bool(_) | String(_) | Null(_) | Name(_) | Broken => {}
            NewArray { length: only, .. }
            | Length(only)
            | Field { object: only, .. }
            | Unary { operand: only, .. }
            | UnfinishedField(only)
            | Parenthesized(only) => visit(only),
            Index { array: left, index: right } | Binary { left, right, .. } => {
                visit(left);
                visit(right);
            }
            NewArrayInit { length, initializer, .. } => {
                visit(length);
                visit(self[initializer].value);
            }
            ArrayLiteral { items, .. } => self[items].iter().copied().for_each(visit),
            StructLiteral { fields, .. } => {
                for field in self[fields].iter() {
                    visit(field.value);
                }
            }
            Call { callee, arguments } => {
                visit(callee);
                self[arguments].iter().copied().for_each(visit);
            }
        }
    }
}

impl Decl {
    /// The function's body or the global's value.
    pub fn root(&self) -> Option<Node> {
        match self.kind {
            DeclKind::Global { value, .. } => Some(Node::Expr(value)),
            DeclKind::Function { body, .. } => Some(Node::Stmt(body)),
            DeclKind::Struct { .. } | DeclKind::Broken => None,
        }
    }
}
