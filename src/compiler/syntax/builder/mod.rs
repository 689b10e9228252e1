//! Makes the AST's nodes; the grammar's actions call these functions. The grammar accepts a little
//! more than Oat, such as `1 = 2;`, so that the error can be explained here. A node that is refused
//! becomes a `Broken` one, and parsing goes on.

mod globals;
mod statements;
mod types;

use super::ast::*;
use super::doubts::{Doubt, Doubts};
use super::foreign::not_in_v1;
use super::limits::{self, MAX_NAME_LENGTH};
use super::literal;
use super::operator::BinaryOp;
use crate::base::arena::{List, ListStack, OpenList};
use crate::base::diagnostic::Diagnostics;
use crate::base::names::Symbol;
use crate::base::source::{Source, Span};
use crate::compiler::options::Edition;

pub use types::PartialType;

pub struct Builder<'source> {
    source: &'source Source,
    edition: Edition,
    errors: Diagnostics,
    pub ast: Ast,
    pub stmts: ListStack<StmtId>,
    pub exprs: ListStack<ExprId>,
    pub types: ListStack<TypeId>,
    pub bindings: ListStack<Binding>,
    pub field_values: ListStack<FieldValue>,
    /// The `(parameters) ->` prefixes that wait for their result, each with its start.
    pub arrows: ListStack<(u32, List<TypeId>)>,
    /// How many parts each type has.
    type_sizes: Vec<usize>,
    /// The element types of this declaration's array literals that lack `new`.
    missing_news: Vec<Span>,
    /// The expressions that stand where a statement must.
    stray_values: Vec<Span>,
}

impl<'source> Builder<'source> {
    pub fn new(source: &'source Source, edition: Edition) -> Self {
        Self {
            source,
            edition,
            errors: Diagnostics::default(),
            ast: Ast::default(),
            stmts: ListStack::default(),
            exprs: ListStack::default(),
            types: ListStack::default(),
            bindings: ListStack::default(),
            field_values: ListStack::default(),
            arrows: ListStack::default(),
            type_sizes: Vec::new(),
            missing_news: Vec::new(),
            stray_values: Vec::new(),
        }
    }

    /// It guesses how many nodes there will be from the density of ordinary programs.
    pub fn make_room_for(&mut self, bytes: usize) {
        self.ast.exprs.reserve(bytes / 6);
        self.ast.stmts.reserve(bytes / 16);
    }

    pub fn has_errors(&self) -> bool {
        self.errors.error_count() > 0
    }

    /// `guessed` says where recovery made the tokens up.
    pub fn finish(mut self, guessed: Vec<Doubt>, diagnostics: &mut Diagnostics) -> Ast {
        let guessed = Doubts::new(guessed);
        self.errors.drop_errors(|error| guessed.around(error.span()).is_some());
        diagnostics.append(self.errors);
        let strays = self.stray_values.into_iter().map(|span| Doubt { span, hides_a_name: false });
        self.ast.doubts = Doubts::new(strays.chain(guessed.all().iter().copied()).collect());
        self.ast
    }

    pub fn symbol(&mut self, span: Span) -> Symbol {
        let mut bytes = self.source.bytes(span);
        if bytes.len() > MAX_NAME_LENGTH {
            self.errors.push(limits::name_too_long(span));
            bytes = &bytes[..MAX_NAME_LENGTH];
        }
        self.ast.names.intern(bytes)
    }

    pub fn name(&mut self, span: Span) -> NameId {
        let symbol = self.symbol(span);
        self.ast.written_names.add(Name { symbol, span })
    }

    pub fn decl(&mut self, start: u32, mut kind: DeclKind, end: u32) {
        let mut span = Span::new(start, end);
        if let DeclKind::Function { result, name, parameters, body } = kind {
            let types = self.ast[parameters].iter().map(|parameter| parameter.ty);
            if self.size_of(types.chain([result])) > limits::MAX_TYPE_SIZE {
                self.errors.push(limits::type_too_large(self.ast[name].span));
                kind = DeclKind::Broken;
                span.end = self.ast[body].span.start;
            }
        }
        self.report_missing_news();
        self.ast.decls.push(Decl { kind, span });
    }

    /// A function whose header did not parse. Its body is still worth checking.
    pub fn nameless_function(&mut self, header: Span, parameters: List<Binding>, body: StmtId) {
        let name = self.name(Span::at(header.start));
        let result = self.ty(header.start, TypeKind::Broken, header.start);
        let function = DeclKind::Function { result, name, parameters, body };
        self.decl(header.start, function, self.ast[body].span.end);
    }

    pub fn block(&mut self, start: u32, stmts: OpenList, end: u32) -> StmtId {
        let stmts = self.stmts.close(stmts, &mut self.ast.stmt_lists);
        self.stmt(start, StmtKind::Block(stmts), end)
    }

    pub fn stmt(&mut self, start: u32, mut kind: StmtKind, end: u32) -> StmtId {
        if self.edition == Edition::V1 && matches!(kind, StmtKind::IfNotNull { .. }) {
            self.errors.push(not_in_v1(Span::new(start, start + 3), "`if?`"));
            kind = StmtKind::Broken;
        }
        self.ast.stmts.add(Stmt { kind, span: Span::new(start, end) })
    }

    #[inline(always)]
    pub fn expr(&mut self, start: u32, mut kind: ExprKind, end: u32) -> ExprId {
        let span = Span::new(start, end);
        if self.edition == Edition::V1 {
            kind = self.restrict_to_v1(kind, span);
        }
        self.ast.exprs.add(Expr { kind, span })
    }

    #[inline(never)]
    fn restrict_to_v1(&mut self, kind: ExprKind, span: Span) -> ExprKind {
        let (span, feature) = match kind {
            ExprKind::StructLiteral { name, .. } => (self.ast[name].span, "structs"),
            ExprKind::Field { field, .. } => (self.ast[field].span, "fields"),
            ExprKind::NewArrayInit { .. } => (span, "`{i -> ...}` initializers"),
            _ => return kind,
        };
        self.errors.push(not_in_v1(span, feature));
        ExprKind::Broken
    }

    pub fn binary(&mut self, left: ExprId, op: BinaryOp, right: ExprId) -> ExprId {
        let span = self.ast[left].span.to(self.ast[right].span);
        self.ast.exprs.add(Expr { kind: ExprKind::Binary { op, left, right }, span })
    }

    pub fn integer(&mut self, span: Span) -> ExprKind {
        literal::integer(self.source, span).map(ExprKind::Int).unwrap_or_else(|error| {
            self.errors.push(*error);
            ExprKind::Broken
        })
    }

    pub fn string(&mut self, span: Span) -> ExprKind {
        let bytes = literal::string(self.source, span, &mut self.errors);
        ExprKind::String(self.ast.strings.add(bytes))
    }

    pub fn new_array_init(
        &mut self,
        element: PartialType,
        length: ExprId,
        initializer: Initializer,
    ) -> ExprKind {
        let initializer = self.ast.initializers.add(initializer);
        ExprKind::NewArrayInit { element: self.finish_type(element), length, initializer }
    }
}
