//! Writes the text of `--emit=tokens` and `--emit=ast`.

use std::fmt::Write;

use super::ast::*;
use super::lexer::lex_with_comments;
use super::literal::quote;
use crate::base::indented::IndentedText;
use crate::base::source::{Position, Source, Span, to_display};
use crate::base::stack::with_room;
use crate::compiler::options::Edition;

pub fn tokens(source: &Source, edition: Edition) -> String {
    let mut text = String::new();
    for lexeme in lex_with_comments(source.text(), edition) {
        let Position { line, column } = source.position(lexeme.span.start);
        let written = to_display(source.bytes(lexeme.span));
        _ = writeln!(text, "{line}:{column}\t{:?}\t{written}", lexeme.token);
    }
    text
}

pub fn ast(source: &Source, ast: &Ast) -> String {
    let dump = Dump { source, ast };
    let mut out = IndentedText::default();
    for decl in &ast.decls {
        out.nested(dump.located(dump.decl(decl.kind), decl.span), |out| {
            if let Some(root) = decl.root() {
                dump.node(root, out);
            }
        });
    }
    out.finish()
}

struct Dump<'a> {
    source: &'a Source,
    ast: &'a Ast,
}

impl Dump<'_> {
    fn located(&self, text: String, span: Span) -> String {
        let Position { line, column } = self.source.position(span.start);
        format!("{text}  @{line}:{column}")
    }

    fn node(&self, node: Node, out: &mut IndentedText) {
        let heading = match node {
            Node::Stmt(stmt) => self.stmt(self.ast[stmt].kind),
            Node::Expr(expr) => self.expr(self.ast[expr].kind),
        };
        out.nested(self.located(heading, self.ast.span(node)), |out| {
            self.ast.for_each_child(node, &mut |child| self.node(child, out));
        });
    }

    fn decl(&self, kind: DeclKind) -> String {
        let ast = self.ast;
        let bindings =
            |list: &[Binding]| list.iter().map(|&one| self.binding(one)).collect::<Vec<_>>();
        match kind {
            DeclKind::Global { name, .. } => format!("Global {}", ast.text(name)),
            DeclKind::Struct { name, fields } => {
                format!("Struct {} {{{}}}", ast.text(name), bindings(&ast[fields]).join("; "))
            }
            DeclKind::Function { result, name, parameters, .. } => {
                let parameters = bindings(&ast[parameters]).join(", ");
                format!("Function {} {}({parameters})", self.ty(result), ast.text(name))
            }
            DeclKind::Broken => "Broken".to_owned(),
        }
    }

    fn binding(&self, binding: Binding) -> String {
        format!("{} {}", self.ty(binding.ty), self.ast.text(binding.name))
    }

    fn stmt(&self, kind: StmtKind) -> String {
        let word = match kind {
            StmtKind::Declare { name, .. } => return format!("Declare {}", self.ast.text(name)),
            StmtKind::IfNotNull { binding, .. } => {
                return format!("IfNotNull {}", self.binding(binding));
            }
            StmtKind::Assign { .. } => "Assign",
            StmtKind::Call(_) => "CallStatement",
            StmtKind::Return(_) => "Return",
            StmtKind::If { .. } => "If",
            StmtKind::While { .. } => "While",
            StmtKind::For { .. } => "For",
            StmtKind::Block(_) => "Block",
            StmtKind::Value(_) | StmtKind::Broken | StmtKind::BrokenHeader { .. } => "Broken",
        };
        word.to_owned()
    }

    fn expr(&self, kind: ExprKind) -> String {
        let ast = self.ast;
        match kind {
            ExprKind::Int(value) => format!("Int {value}"),
            ExprKind::Bool(value) => format!("Bool {value}"),
            ExprKind::String(text) => format!("String {}", quote(&ast.strings[text])),
            ExprKind::Null(ty) => format!("Null {}", self.ty(ty)),
            ExprKind::Name(name) => format!("Name {}", &ast.names[name]),
            ExprKind::ArrayLiteral { element, .. } => format!("ArrayLiteral {}", self.ty(element)),
            ExprKind::NewArray { element, .. } => format!("NewArray {}", self.ty(element)),
            ExprKind::NewArrayInit { element, initializer, .. } => {
                format!("NewArrayInit {} {}", self.ty(element), ast.text(ast[initializer].index))
            }
            ExprKind::StructLiteral { name, fields } => {
                let fields: Vec<_> = ast[fields].iter().map(|field| ast.text(field.name)).collect();
                format!("StructLiteral {} {{{}}}", ast.text(name), fields.join("; "))
            }
            ExprKind::Length(_) => "Length".to_owned(),
            ExprKind::Index { .. } => "Index".to_owned(),
            ExprKind::Field { field, .. } => format!("Field {}", ast.text(field)),
            ExprKind::Call { .. } => "Call".to_owned(),
            ExprKind::Unary { op, .. } => format!("Unary {}", op.spelling()),
            ExprKind::Binary { op, .. } => format!("Binary {}", op.spelling()),
            ExprKind::Parenthesized(_) => "Parenthesized".to_owned(),
            ExprKind::UnfinishedField(_) | ExprKind::Broken => "Broken".to_owned(),
        }
    }

    fn ty(&self, ty: TypeId) -> String {
        type_text(self.ast, ty)
    }
}

/// A type as source text, with parentheses wherever a suffix applies to a function.
pub fn type_text(ast: &Ast, ty: TypeId) -> String {
    let suffixed = |inner: TypeId, suffix: &str| match ast[inner].kind {
        TypeKind::Function { .. } => format!("({}){suffix}", type_text(ast, inner)),
        _ => type_text(ast, inner) + suffix,
    };
    with_room(|| match ast[ty].kind {
        TypeKind::Int => "int".to_owned(),
        TypeKind::Bool => "bool".to_owned(),
        TypeKind::String => "string".to_owned(),
        TypeKind::Void => "void".to_owned(),
        TypeKind::Struct(name) => ast.text(name).to_owned(),
        TypeKind::Array(element) => suffixed(element, "[]"),
        TypeKind::Nullable(inner) => suffixed(inner, "?"),
        TypeKind::Function { parameters, result } => {
            let parameters: Vec<_> = ast[parameters].iter().map(|&ty| type_text(ast, ty)).collect();
            format!("({}) -> {}", parameters.join(", "), type_text(ast, result))
        }
        TypeKind::Broken => "_".to_owned(),
    })
}
