//! Turns the judgments that the checker recorded into a proof tree that can be drawn. It knows how
//! each kind of judgment and premise is written, but not which premises a rule has.

use super::notation::{QUOTED, Typesetter};
use super::{Declaration, Subject};
use crate::base::derivation::{Derivation, Formula, Inference, Piece, Sign, code, formula, words};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};
use crate::base::stack::with_room;
use crate::compiler::analysis::Analysis;
use crate::compiler::typing::judgment::{Judgment, Judgments, LocalContext, Premise};
use crate::compiler::typing::rule::Rule;
use crate::compiler::typing::subtype::Step;
use crate::compiler::typing::tree::{ExprId, Node, Program, StmtId};
use crate::compiler::typing::types::Type;

#[derive(Default)]
pub struct Derived {
    pub tree: Derivation,
    /// For each node of `tree`, the node of the typed tree that it is the judgment of.
    pub origins: Vec<Option<Node>>,
}

pub struct Deriver<'a> {
    source: &'a Source,
    program: &'a Program,
    judgments: &'a Judgments,
    notation: Typesetter<'a>,
    /// The errors that no premise has been marked for yet.
    errors: Vec<&'a Diagnostic>,
    derived: Derived,
}

impl<'a> Deriver<'a> {
    pub fn derive(analysis: &'a Analysis, subject: &Subject) -> Derived {
        let Analysis { source, program, judgments, .. } = analysis;
        let function = match subject.declaration {
            Declaration::Function(id) => Some(&program[id]),
            _ => None,
        };
        let is_inside =
            |error: &&Diagnostic| error.is_error() && contains(subject.span, error.span());
        let mut deriver = Self {
            source,
            program,
            judgments,
            notation: Typesetter::new(source, program, function),
            errors: analysis.diagnostics().iter().filter(is_inside).collect(),
            derived: Derived::default(),
        };
        let name = &program.names[subject.name];
        deriver.derived.tree.title = match subject.statement {
            Some(stmt) => {
                deriver.stmt(stmt);
                let line = source.line_of(program[stmt].span.start);
                formula![code(name), words(format!(", line {line}"))]
            }
            None => deriver.declaration(subject.declaration, name),
        };
        deriver.derived.tree.legend = deriver.notation.legend();
        deriver.derived
    }

    /// Derives that a whole declaration is ok, and gives the title for its tree.
    fn declaration(&mut self, declaration: Declaration, name: &str) -> Formula {
        let program = self.program;
        let globals = self.notation.globals();
        match declaration {
            Declaration::Struct(id) => {
                let structs = self.notation.structs();
                let mut premises = Vec::new();
                for field in &program.types.structs[id].fields {
                    let ty = self.notation.ty(field.ty);
                    premises.push(self.side(formula![structs.clone(), Sign::TURNSTILE, ty], true));
                }
                let title = code(format!("struct {name}"));
                self.conclude_declaration(
                    Rule::TdeclOk,
                    premises,
                    formula![structs, Sign::TURNSTILE, title.clone()],
                );
                title.into()
            }
            Declaration::Global(id) => {
                let premises = vec![self.expr(program[id].value)];
                let title = code(format!("global {name}"));
                let ty = self.notation.ty(program[program[id].value].ty);
                let judged = formula![globals, Sign::TURNSTILE, title.clone(), Sign::COLON, ty];
                self.conclude_declaration(Rule::Gdecl, premises, judged);
                title.into()
            }
            Declaration::Function(id) => {
                let premises = vec![self.sequence(program[id].body)];
                let title = formula![code(name), Sign::COLON, self.notation.ty(program[id].ty)];
                self.conclude_declaration(
                    Rule::FdeclOk,
                    premises,
                    formula![globals, Sign::TURNSTILE, title.clone()],
                );
                title
            }
        }
    }

    /// Adds the root of a declaration's tree. It takes every error that is still unmarked.
    fn conclude_declaration(&mut self, rule: Rule, mut premises: Vec<usize>, judged: Formula) {
        self.mark_failures(&mut premises, |_| true);
        self.conclude(rule, premises, formula![judged, words(" ok")], None);
    }

    fn add(&mut self, node: Inference, origin: Option<Node>) -> usize {
        self.derived.origins.push(origin);
        self.derived.tree.add(node)
    }

    fn conclude(
        &mut self,
        rule: Rule,
        premises: Vec<usize>,
        conclusion: Formula,
        origin: Option<Node>,
    ) -> usize {
        self.add(
            Inference { rule: rule.name(), conclusion, premises, ..Default::default() },
            origin,
        )
    }

    /// Adds a side condition. If it fails, `mark_failures` will fill in the reason.
    fn side(&mut self, conclusion: Formula, holds: bool) -> usize {
        let failure = if holds { None } else { Some(String::new()) };
        self.add(Inference { conclusion, failure, ..Default::default() }, None)
    }

    /// Puts each error that `is_ours` on a premise that fails, or else makes a premise of it.
    fn mark_failures(&mut self, premises: &mut Vec<usize>, is_ours: impl Fn(&Diagnostic) -> bool) {
        let errors: Vec<_> = self.errors.extract_if(.., |error| is_ours(error)).collect();
        let mut added = Vec::new();
        for error in errors {
            let nodes = &mut self.derived.tree.nodes;
            let lacks_reason = |&&premise: &&usize| nodes[premise].failure.as_deref() == Some("");
            match premises.iter().find(lacks_reason) {
                Some(&premise) => nodes[premise].failure = Some(error.message.clone()),
                None => added.push(self.side(words(error.message.replace('`', "")).into(), false)),
            }
        }
        premises.extend(added);
    }

    fn judgment(&self, node: Node) -> &'a Judgment {
        self.judgments.get(&node).expect("the checker should have been asked to keep its premises")
    }

    /// Adds the premises that the checker recorded for `node`.
    fn premises(&mut self, node: Node) -> Vec<usize> {
        let mut premises = Vec::new();
        for &premise in &self.judgment(node).premises {
            if let Some(added) = with_room(|| self.premise(premise, node)) {
                premises.push(added);
            }
        }
        premises
    }

    /// Adds one premise of `judged`, unless an earlier error has made it meaningless.
    fn premise(&mut self, premise: Premise, judged: Node) -> Option<usize> {
        let program = self.program;
        let (condition, holds) = match premise {
            Premise::Child(Node::Expr(expr)) => return Some(self.expr(expr)),
            Premise::Child(Node::Stmt(stmt)) => return Some(self.stmt(stmt)),
            Premise::Subtype { sub, sup } => return self.subtype(sub, sup),
            Premise::WrongType { expr, wanted } => {
                let text = code(self.source.excerpt(program[expr].span, 30));
                (formula![text, Sign::COLON, self.notation.ty(wanted)], false)
            }
            Premise::InLocals(slot) => {
                let context = self.notation.locals(self.judgment(judged).before);
                (formula![self.notation.local(slot), Sign::IN, context], true)
            }
            Premise::NotInLocals { slot, holds } => {
                let local = &self.notation.function().locals[slot];
                let context = self.notation.locals(local.outer);
                (formula![code(&program.names[local.name]), Sign::NOT_IN, context], holds)
            }
            Premise::InGlobals { holds } => {
                let name = self.source.excerpt(program.span(judged), 40);
                let member = match judged {
                    Node::Expr(expr) if holds => {
                        formula![code(name + ":"), self.notation.ty(program[expr].ty)]
                    }
                    _ => code(name).into(),
                };
                (formula![member, Sign::IN, Piece::Name("G", None)], holds)
            }
            Premise::HasField { owner, index } => {
                let field = &program.types.fields(owner)[index as usize];
                let name = code(format!("{}:", &program.names[field.name]));
                (
                    formula![name, self.notation.ty(field.ty), Sign::IN, self.notation.ty(owner)],
                    true,
                )
            }
        };
        Some(self.side(condition, holds))
    }

    /// `H;G;L ⊢ e : t`
    fn expr(&mut self, id: ExprId) -> usize {
        let node = Node::Expr(id);
        let rule = self.program.rule(node);
        let span = self.program[id].span;
        let mut premises = self.premises(node);
        // An error about an operand is within the operand too, but is found after it is concluded.
        self.mark_failures(&mut premises, |error| {
            is_about(error, rule, span) && error.expressions_before <= id.index()
        });
        let locals = self.notation.locals(self.judgment(node).before);
        let contexts = formula![self.notation.globals(), Sign::SEMICOLON, locals];
        let text = code(self.source.excerpt(span, QUOTED));
        let ty = self.notation.ty(self.program[id].ty);
        self.conclude(
            rule,
            premises,
            formula![contexts, Sign::TURNSTILE, text, Sign::COLON, ty],
            Some(node),
        )
    }

    /// `H;G;L;rt ⊢ s ⇒ L'; returns`
    fn stmt(&mut self, id: StmtId) -> usize {
        let node = Node::Stmt(id);
        let rule = self.program.rule(node);
        // The checker does TYP_BLOCK and TYP_STMTS in one step, but the course draws them as two.
        let premises =
            if rule == Rule::Block { vec![self.sequence(id)] } else { self.premises(node) };
        self.conclude_stmt(id, rule, premises, self.notation.quote(id), self.judgment(node).after)
    }

    /// TYP_STMTS, for the statements of a block.
    fn sequence(&mut self, block: StmtId) -> usize {
        let mut stmts = Vec::new();
        let judgment = self.judgment(Node::Stmt(block));
        for premise in &judgment.premises {
            if let Premise::Child(Node::Stmt(stmt)) = *premise {
                stmts.push(stmt);
            }
        }
        let text = match stmts[..] {
            [] => "{}".to_owned(),
            [only] => self.notation.quote(only),
            [first, ..] => format!("{} …", self.notation.quote(first)),
        };
        let after =
            stmts.last().map_or(judgment.before, |&last| self.judgment(Node::Stmt(last)).after);
        let premises = self.premises(Node::Stmt(block));
        self.conclude_stmt(block, Rule::Stmts, premises, text, after)
    }

    fn conclude_stmt(
        &mut self,
        id: StmtId,
        rule: Rule,
        mut premises: Vec<usize>,
        text: String,
        after: LocalContext,
    ) -> usize {
        let stmt = self.program[id];
        self.mark_failures(&mut premises, |error| is_about(error, rule, stmt.span));
        let function = self.notation.function();
        let before = self.notation.locals(self.judgment(Node::Stmt(id)).before);
        let after = self.notation.locals(after);
        let result = self.notation.ty(function.result);
        let contexts =
            formula![self.notation.globals(), Sign::SEMICOLON, before, Sign::SEMICOLON, result];
        let returns = if stmt.returns { words("; returns").into() } else { Formula::default() };
        let conclusion =
            formula![contexts, Sign::TURNSTILE, code(text), Sign::YIELDS, after, returns];
        // An inner block's translation is shown once, on its TYP_BLOCK.
        let is_inner = rule == Rule::Stmts && function.body != id;
        self.conclude(rule, premises, conclusion, (!is_inner).then_some(Node::Stmt(id)))
    }

    /// `H ⊢ sub ≤ sup`, by the same steps that decide it.
    fn subtype(&mut self, sub: Type, sup: Type) -> Option<usize> {
        if sub == Type::UNKNOWN || sup == Type::UNKNOWN {
            return None;
        }
        let types = &self.program.types;
        let step = types.subtype_step(sub, sup);
        let rule = match step {
            Step::Same => "SUB_REFL",
            Step::Nullable(..) => "SUB_NULLABLE",
            Step::Prefix => "SUB_STRUCT",
            Step::Functions(..) => "SUB_FUNCTION",
            Step::Fails(_) => "",
        };
        let mut premises = Vec::new();
        for (sub, sup) in step.premises() {
            if let Some(premise) = with_room(|| self.subtype(sub, sup)) {
                premises.push(premise);
            }
        }
        let relation = formula![self.notation.ty(sub), Sign::SUBTYPE, self.notation.ty(sup)];
        let conclusion = formula![self.notation.structs(), Sign::TURNSTILE, relation];
        let failure = (!types.is_subtype(sub, sup)).then(String::new);
        Some(
            self.add(Inference { rule, conclusion, premises, failure, ..Default::default() }, None),
        )
    }
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn is_about(error: &Diagnostic, rule: Rule, span: Span) -> bool {
    error.rule == Some(rule.name()) && contains(span, error.span())
}
