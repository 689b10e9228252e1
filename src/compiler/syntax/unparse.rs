//! Writes an AST back as source text, in a fixed layout and without comments. The tree has a node
//! for each pair of parentheses, so none need be added.

use super::ast::*;
use super::dump::type_text;
use super::literal::{quote, spell_integer};
use crate::base::stack::with_room;

/// Deeper blocks are indented no further, which keeps the text linear.
const MAX_INDENT: usize = 40;

pub fn program(ast: &Ast) -> String {
    let mut writer = Writer { ast, text: String::new(), depth: 0 };
    for (index, decl) in ast.decls.iter().enumerate() {
        let is_function = |decl: &Decl| matches!(decl.kind, DeclKind::Function { .. });
        if index > 0 && (is_function(decl) || is_function(&ast.decls[index - 1])) {
            writer.text.push('\n');
        }
        writer.decl(decl.kind);
        writer.text.push('\n');
    }
    writer.text
}

struct Writer<'a> {
    ast: &'a Ast,
    text: String,
    depth: usize,
}

impl Writer<'_> {
    fn put(&mut self, parts: &[&str]) {
        self.text.extend(parts.iter().copied());
    }

    fn list<T: Copy>(
        &mut self,
        items: &[T],
        separator: &str,
        write: impl Fn(&mut Self, T),
        close: &str,
    ) {
        for (position, &item) in items.iter().enumerate() {
            self.put(&[if position > 0 { separator } else { "" }]);
            write(self, item);
        }
        self.put(&[close]);
    }

    /// A function type gets parentheses, so that what follows cannot be read as part of it.
    fn ty(&self, ty: TypeId) -> String {
        let text = type_text(self.ast, ty);
        if matches!(self.ast[ty].kind, TypeKind::Function { .. }) {
            format!("({text})")
        } else {
            text
        }
    }

    fn binding(&mut self, Binding { ty, name }: Binding) {
        self.put(&[&type_text(self.ast, ty), " ", self.ast.text(name)]);
    }

    fn decl(&mut self, kind: DeclKind) {
        let ast = self.ast;
        match kind {
            DeclKind::Global { name, value } => {
                self.around(&["global ", ast.text(name), " = "], value, ";")
            }
            DeclKind::Struct { name, fields } => {
                self.put(&["struct ", ast.text(name), " { "]);
                self.list(&ast[fields], "; ", Self::binding, " }");
            }
            DeclKind::Function { result, name, parameters, body } => {
                self.put(&[&self.ty(result), " ", ast.text(name), "("]);
                self.list(&ast[parameters], ", ", Self::binding, ") ");
                self.stmt(body);
            }
            DeclKind::Broken => {}
        }
    }

    fn new_line(&mut self) {
        self.put(&["\n", &"  ".repeat(self.depth.min(MAX_INDENT))]);
    }

    fn stmt(&mut self, id: StmtId) {
        let ast = self.ast;
        with_room(|| match ast[id].kind {
            StmtKind::Declare { name, value, .. } => {
                self.around(&["var ", ast.text(name), " = "], value, ";")
            }
            StmtKind::Assign { target, value } => {
                self.expr(target);
                self.around(&[" = "], value, ";");
            }
            StmtKind::Call(call) => self.around(&[], call, ";"),
            StmtKind::Return(Some(value)) => self.around(&["return "], value, ";"),
            StmtKind::Return(None) => self.put(&["return;"]),
            StmtKind::If { condition, then, otherwise } => {
                self.branches(&["if ("], condition, then, otherwise)
            }
            StmtKind::IfNotNull { binding, value, then, otherwise } => {
                self.branches(
                    &["if? (", &self.ty(binding.ty), " ", ast.text(binding.name), " = "],
                    value,
                    then,
                    otherwise,
                );
            }
            StmtKind::While { condition, body } => {
                self.branches(&["while ("], condition, body, None)
            }
            StmtKind::For { declarations, condition, step, body } => {
                self.put(&["for ("]);
                let declaration = |this: &mut Self, declaration| {
                    this.stmt(declaration);
                    this.text.pop();
                };
                self.list(&ast[declarations], ", ", declaration, "; ");
                self.list(condition.as_slice(), "", Self::expr, "; ");
                self.list(step.as_slice(), "", Self::stmt, ") ");
                self.stmt(body);
            }
            StmtKind::Block(stmts) if ast[stmts].is_empty() => self.put(&["{}"]),
            StmtKind::Block(stmts) => {
                self.put(&["{"]);
                self.depth += 1;
                for &stmt in &ast[stmts] {
                    self.new_line();
                    self.stmt(stmt);
                }
                self.depth -= 1;
                self.new_line();
                self.put(&["}"]);
            }
            StmtKind::Value(_) | StmtKind::Broken | StmtKind::BrokenHeader { .. } => {}
        });
    }

    fn branches(
        &mut self,
        opening: &[&str],
        tested: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
    ) {
        self.around(opening, tested, ") ");
        self.stmt(then);
        if let Some(otherwise) = otherwise {
            self.put(&[" else "]);
            self.stmt(otherwise);
        }
    }

    fn around(&mut self, before: &[&str], expr: ExprId, after: &str) {
        self.put(before);
        self.expr(expr);
        self.put(&[after]);
    }

    fn expr(&mut self, id: ExprId) {
        let ast = self.ast;
        with_room(|| match ast[id].kind {
            ExprKind::Int(value) => self.put(&[&spell_integer(value)]),
            ExprKind::Bool(value) => self.put(&[&value.to_string()]),
            ExprKind::String(text) => self.put(&[&quote(&ast.strings[text])]),
            ExprKind::Null(ty) => self.put(&[&self.ty(ty), " null"]),
            ExprKind::Name(name) => self.put(&[&ast.names[name]]),
            ExprKind::ArrayLiteral { element, items } => {
                self.put(&["new ", &self.ty(element), "[]{"]);
                self.list(&ast[items], ", ", Self::expr, "}");
            }
            ExprKind::NewArray { element, length } => {
                self.around(&["new ", &self.ty(element), "["], length, "]")
            }
            ExprKind::NewArrayInit { element, length, initializer } => {
                self.around(&["new ", &self.ty(element), "["], length, "]");
                self.around(
                    &["{", ast.text(ast[initializer].index), " -> "],
                    ast[initializer].value,
                    "}",
                );
            }
            ExprKind::StructLiteral { name, fields } => {
                self.put(&["new ", ast.text(name), "{"]);
                let field = |this: &mut Self, field: FieldValue| {
                    this.around(&[ast.text(field.name), " = "], field.value, "")
                };
                self.list(&ast[fields], "; ", field, "}");
            }
            ExprKind::Length(array) => self.around(&["length("], array, ")"),
            ExprKind::Index { array, index } => {
                self.expr(array);
                self.around(&["["], index, "]");
            }
            ExprKind::Field { object, field } => {
                self.around(&[], object, &format!(".{}", ast.text(field)))
            }
            ExprKind::Call { callee, arguments } => {
                self.around(&[], callee, "(");
                self.list(&ast[arguments], ", ", Self::expr, ")");
            }
            ExprKind::Unary { op, operand } => self.around(&[op.spelling()], operand, ""),
            ExprKind::Binary { op, left, right } => {
                self.expr(left);
                self.around(&[" ", op.spelling(), " "], right, "");
            }
            ExprKind::Parenthesized(inner) => self.around(&["("], inner, ")"),
            ExprKind::UnfinishedField(_) | ExprKind::Broken => {}
        });
    }
}
