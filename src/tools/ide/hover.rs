//! Says what is under the pointer: its type, the rule that gave it that type, and any comment on it.

use super::Snapshot;
use crate::base::source::Span;
use crate::compiler::syntax::token::Token;
use crate::compiler::typing::references::{Entity, Reference, Role};
use crate::compiler::typing::rule::Rule;
use crate::compiler::typing::tree::{FunctionId, Node, Slot, StmtKind};
use crate::compiler::typing::types::Type;

/// How much of an expression is quoted.
const EXCERPT: usize = 60;

pub struct Hover {
    pub span: Span,
    /// Oat, which may quote anything from the source.
    pub code: String,
    /// Our own words. They quote only names and types, in backticks.
    pub prose: String,
}

impl Snapshot {
    pub fn hover(&self, offset: u32) -> Option<Hover> {
        let lexeme = self.lexeme_at(offset);
        let reference = self.reference_at(offset);
        match lexeme {
            Some(lexeme) if lexeme.token == Token::Comment => None,
            Some(lexeme) if reference.is_none_or(|name| name.span != lexeme.span) => {
                self.about_expression(lexeme.span).or_else(|| self.about_statement(lexeme.span))
            }
            _ => reference.map(|name| self.about_name(name)),
        }
    }

    fn about_name(&self, Reference { span, entity, role }: Reference) -> Hover {
        let (what, declaring_rule, using_rule) = match entity {
            Entity::Local(function, slot) => {
                let (what, rule) = self.kind_of_local(function, slot);
                (what.to_owned(), rule, Rule::Local)
            }
            Entity::Global(_) => ("A global".to_owned(), Rule::Gdecl, Rule::Global),
            Entity::Function(_) => ("A function".to_owned(), Rule::FdeclOk, Rule::Global),
            Entity::Builtin(builtin) => (
                format!("{}\n\nA built-in function", builtin.description()),
                Rule::Global,
                Rule::Global,
            ),
            Entity::Struct(_) => ("A struct, declared".to_owned(), Rule::TdeclOk, Rule::TdeclOk),
            Entity::Field(owner, _) => {
                let previous = self.tokens_before(span.start).next().map(|one| one.token);
                let rule = if previous == Some(Token::Dot) { Rule::Field } else { Rule::StructEx };
                (format!("A field of `{}`", self.name(Entity::Struct(owner))), Rule::TdeclOk, rule)
            }
        };
        let rule = if role == Role::Declaration { declaring_rule } else { using_rule }.name();
        let prose = match self.type_of(entity) {
            None => format!("{what} by `{rule}`."),
            Some(Type::UNKNOWN) => format!("{what}. An error hides its type."),
            Some(ty) => {
                format!("{what}. It has the type `{}`, by `{rule}`.", self.program.show(ty))
            }
        };
        let comment = self.comment(entity).map(|text| text + "\n").unwrap_or_default();
        Hover { span, code: comment + &self.summary(entity), prose }
    }

    /// What a local is called, and the rule that declares it.
    fn kind_of_local(&self, function: FunctionId, slot: Slot) -> (&'static str, Rule) {
        let function = &self.program[function];
        let local = &function.locals[slot];
        if slot.index() < function.parameter_count {
            ("A parameter", Rule::FdeclOk)
        } else if local.initial.is_some() {
            ("A local", Rule::Decl)
        } else if self
            .tokens_from(local.span.end)
            .next()
            .is_some_and(|one| one.token == Token::Arrow)
        {
            ("The index of an initializer", Rule::NewArrayInit)
        } else {
            ("A local that is not null", Rule::Ifq)
        }
    }

    /// About the smallest expression that has the `token`.
    fn about_expression(&self, token: Span) -> Option<Hover> {
        let program = &self.program;
        let around = program
            .exprs
            .iter()
            .filter(|(_, one)| one.span.start <= token.start && token.end <= one.span.end);
        let (id, expr) = around.min_by_key(|(_, one)| one.span.len())?;
        let is_statement = program
            .stmts
            .items()
            .iter()
            .any(|stmt| matches!(stmt.kind, StmtKind::Call(call) if call == id));
        let rule = if is_statement { Rule::Scall } else { program.rule(Node::Expr(id)) };
        let ty = program.show(expr.ty);
        (expr.ty != Type::UNKNOWN).then(|| Hover {
            span: expr.span,
            code: format!("{} : {ty}", self.source.excerpt(expr.span, EXCERPT)),
            prose: format!("It has the type `{ty}`, by `{}`.", rule.name()),
        })
    }

    /// About the statement that starts with the `keyword`.
    fn about_statement(&self, keyword: Span) -> Option<Hover> {
        self.lexeme_at(keyword.start).filter(|one| one.token.starts_statement())?;
        let (id, stmt) =
            self.program.stmts.iter().find(|(_, one)| one.span.start == keyword.start)?;
        let rule = self.program.rule(Node::Stmt(id)).name();
        let verdict = if stmt.returns { "always returns" } else { "does not count as returning" };
        Some(Hover {
            span: keyword,
            code: self.source.excerpt(stmt.span, EXCERPT),
            prose: format!("This statement {verdict}, by `{rule}`."),
        })
    }
}
