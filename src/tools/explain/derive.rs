//! Spells the typed tree out as judgments. The tree leaves contexts and side conditions implicit,
//! so they are read back from it: each declaration extends `L`, and each expected type that an
//! expression meets is a premise of subtyping.

use std::collections::BTreeSet;

use super::{Declaration, Subject};
use crate::base::derivation::{self, Derivation, Formula, Piece, Sign, code, formula, words};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Source, Span};
use crate::base::stack::with_room;
use crate::compiler::analysis::Analysis;
use crate::compiler::typing::rule::Rule;
use crate::compiler::typing::subtype::Step;
use crate::compiler::typing::tree::{ExprId, Function, Node, Program, Slot, StmtId, StmtKind};
use crate::compiler::typing::types::Type;

/// How much of its source a judgment quotes.
const QUOTED: usize = 44;

#[derive(Default)]
pub struct Derived {
    pub tree: Derivation,
    /// For each node of `tree`, the node of the typed tree that it is the judgment of.
    pub origins: Vec<Option<Node>>,
}

/// `L`: a parent context and one more local. The first has the parameters.
struct Context {
    parent: usize,
    added: Formula,
}

pub struct Deriver<'a> {
    pub source: &'a Source,
    pub program: &'a Program,
    pub function: Option<&'a Function>,
    diagnostics: &'a [Diagnostic],
    /// The errors that no premise has been marked for yet.
    errors: Vec<&'a Diagnostic>,
    derived: Derived,
    contexts: Vec<Context>,
    pub context: usize,
    mentioned: BTreeSet<usize>,
    /// The one statement that is wanted, until it is reached.
    wanted: Option<StmtId>,
    /// What was derived of it, and the contexts that this mentions.
    found: Option<(Derived, BTreeSet<usize>)>,
}

impl<'a> Deriver<'a> {
    pub fn derive(analysis: &'a Analysis, subject: &Subject) -> Derived {
        let (source, program) = (analysis.source, &analysis.program);
        let is_inside =
            |error: &&Diagnostic| error.is_error() && contains(subject.span, error.span());
        let mut deriver = Self {
            source,
            program,
            function: None,
            diagnostics: analysis.diagnostics(),
            errors: analysis.diagnostics().iter().filter(is_inside).collect(),
            derived: Derived::default(),
            contexts: vec![Context { parent: 0, added: Sign::EMPTY.into() }],
            context: 0,
            mentioned: BTreeSet::new(),
            wanted: subject.statement,
            found: None,
        };
        let name = &program.names[subject.name];
        let mut title = deriver.declaration(subject.declaration, name);
        if let Some((stmt, part)) = subject.statement.zip(deriver.found.take()) {
            (deriver.derived, deriver.mentioned) = part;
            title = formula![
                code(name),
                words(format!(", line {}", source.line_of(program[stmt].span.start)))
            ];
        }
        deriver.derived.tree.title = title;
        deriver.derived.tree.legend = deriver.legend();
        deriver.derived
    }

    /// Gives the title.
    fn declaration(&mut self, declaration: Declaration, name: &str) -> Formula {
        let program = self.program;
        let (rule, mut premises, judgment, title) = match declaration {
            Declaration::Struct(id) => {
                let fields = program.types.structs[id].fields.iter();
                let premises = fields
                    .map(|field| {
                        self.side(formula![self.structs(), Sign::TURNSTILE, self.ty(field.ty)])
                    })
                    .collect();
                let text = code(format!("struct {name}"));
                (
                    Rule::TdeclOk,
                    premises,
                    formula![self.structs(), Sign::TURNSTILE, text.clone()],
                    text.into(),
                )
            }
            Declaration::Global(id) => {
                let (value, text) = (program[id].value, code(format!("global {name}")));
                let judgment = formula![
                    self.globals(),
                    Sign::TURNSTILE,
                    text.clone(),
                    Sign::COLON,
                    self.ty(program[value].ty)
                ];
                (Rule::Gdecl, vec![self.expr(value)], judgment, text.into())
            }
            Declaration::Function(id) => {
                let function = &program[id];
                self.function = Some(function);
                let parameters =
                    (0..function.parameter_count).map(|index| self.local(Slot::new(index)));
                if let Some(all) =
                    parameters.reduce(|before, next| formula![before, Sign::COMMA, next])
                {
                    self.contexts[0].added = all;
                }
                let typed = formula![code(name), Sign::COLON, self.ty(function.ty)];
                (
                    Rule::FdeclOk,
                    vec![self.sequence(function.body)],
                    formula![self.globals(), Sign::TURNSTILE, typed.clone()],
                    typed,
                )
            }
        };
        self.mark_failures(&mut premises, |_| true);
        self.add(
            derivation::Node {
                rule: rule.name(),
                conclusion: formula![judgment, words(" ok")],
                premises,
                ..Default::default()
            },
            None,
        );
        title
    }

    /// Each context that is mentioned, in terms of the nearest earlier one that is.
    fn legend(&self) -> Vec<Formula> {
        let define = |&context: &usize| {
            let mut parts = vec![self.contexts[context].added.clone()];
            let mut at = context;
            while at > 0 {
                at = self.contexts[at].parent;
                if self.mentioned.contains(&at) {
                    parts.push(Piece::Name("L", Some(at)).into());
                    break;
                }
                parts.push(self.contexts[at].added.clone());
            }
            let mut line = formula![Piece::Name("L", Some(context)), Sign::EQUALS];
            for (position, part) in parts.into_iter().rev().enumerate() {
                line.0
                    .extend((position > 0).then_some(Sign::COMMA.into()).into_iter().chain(part.0));
            }
            line
        };
        self.mentioned.iter().map(define).collect()
    }

    fn add(&mut self, node: derivation::Node, origin: Option<Node>) -> usize {
        self.derived.origins.push(origin);
        self.derived.tree.add(node)
    }

    pub fn side(&mut self, conclusion: Formula) -> usize {
        self.add(derivation::Node { conclusion, ..Default::default() }, None)
    }

    pub fn failing(&mut self, conclusion: Formula) -> usize {
        self.add(
            derivation::Node { conclusion, failure: Some(String::new()), ..Default::default() },
            None,
        )
    }

    pub fn ty(&self, ty: Type) -> Piece {
        code(if ty == Type::UNKNOWN {
            "?".to_owned()
        } else {
            crate::base::source::shorten(&self.program.show(ty), 2 * QUOTED)
        })
    }

    /// `x:t`
    pub fn local(&self, slot: Slot) -> Formula {
        let local = self.function.map(|function| &function.locals[slot]);
        local
            .map(|local| {
                formula![code(format!("{}:", &self.program.names[local.name])), self.ty(local.ty)]
            })
            .unwrap_or_default()
    }

    /// `H`, which a program with no structs can do without.
    fn structs(&self) -> Formula {
        if self.program.types.structs.len() == 0 {
            Formula::default()
        } else {
            Piece::Name("H", None).into()
        }
    }

    fn globals(&self) -> Formula {
        let (structs, globals) = (self.structs(), Piece::Name("G", None));
        if structs.0.is_empty() {
            globals.into()
        } else {
            formula![structs, Sign::SEMICOLON, globals]
        }
    }

    pub fn locals(&mut self) -> Formula {
        if self.function.is_none() {
            return Sign::EMPTY.into();
        }
        self.mentioned.insert(self.context);
        Piece::Name("L", Some(self.context)).into()
    }

    pub fn extend_context(&mut self, slot: Slot) {
        self.contexts.push(Context { parent: self.context, added: self.local(slot) });
        self.context = self.contexts.len() - 1;
    }

    /// What the checker said of the declaration of the name at `span`, apart from its being unused.
    pub fn complaint_at(&self, span: Span) -> Option<Code> {
        self.diagnostics
            .iter()
            .find(|one| one.span() == span && one.code != Code::UnusedLocal)
            .map(|one| one.code)
    }

    /// Puts each error that `is_ours` on the premise that fails, or makes one of it.
    fn mark_failures(&mut self, premises: &mut Vec<usize>, is_ours: impl Fn(&Diagnostic) -> bool) {
        let mut added = Vec::new();
        for error in self.errors.extract_if(.., |error| is_ours(error)).collect::<Vec<_>>() {
            let nodes = &mut self.derived.tree.nodes;
            match premises
                .iter()
                .find(|&&premise| nodes[premise].failure.as_ref().is_some_and(String::is_empty))
            {
                Some(&premise) => nodes[premise].failure = Some(error.message.clone()),
                None => added.push(self.failing(words(error.message.replace('`', "")).into())),
            }
        }
        premises.extend(added);
    }

    /// `H;G;L ⊢ e : t`
    pub fn expr(&mut self, id: ExprId) -> usize {
        let (node, span) = (Node::Expr(id), self.program[id].span);
        let (context, rule) = (self.locals(), self.program.rule(node));
        let mut premises = with_room(|| self.expr_premises(id));
        // An error about an operand is within the operand too, but is found after it is concluded.
        self.mark_failures(&mut premises, |error| {
            is_about(error, rule, span) && error.expressions_before <= id.index()
        });
        let subject = code(self.source.excerpt(span, QUOTED));
        let conclusion = formula![
            self.globals(),
            Sign::SEMICOLON,
            context,
            Sign::TURNSTILE,
            subject,
            Sign::COLON,
            self.ty(self.program[id].ty)
        ];
        self.add(
            derivation::Node { rule: rule.name(), conclusion, premises, ..Default::default() },
            Some(node),
        )
    }

    /// `H;G;L;rt ⊢ s ⇒ L'; returns`
    pub fn stmt(&mut self, id: StmtId) -> usize {
        if self.wanted.take_if(|wanted| *wanted == id).is_some() {
            let outer = (std::mem::take(&mut self.derived), std::mem::take(&mut self.mentioned));
            self.stmt(id);
            self.found = Some((
                std::mem::replace(&mut self.derived, outer.0),
                std::mem::take(&mut self.mentioned),
            ));
            return self.side(Formula::default());
        }
        let rule = self.program.rule(Node::Stmt(id));
        self.judge(id, rule, self.quote(id), |this| with_room(|| this.stmt_premises(id)))
    }

    /// TYP_STMTS, for the statements of a block.
    pub fn sequence(&mut self, block: StmtId) -> usize {
        let stmts = if let StmtKind::Block(stmts) = self.program[block].kind {
            &self.program[stmts]
        } else {
            &[]
        };
        let text = match *stmts {
            [] => "{}".to_owned(),
            [only] => self.quote(only),
            [first, ..] => format!("{} …", self.quote(first)),
        };
        self.judge(block, Rule::Stmts, text, |this| {
            stmts.iter().map(|&stmt| this.stmt(stmt)).collect()
        })
    }

    fn judge(
        &mut self,
        id: StmtId,
        rule: Rule,
        text: String,
        premises: impl FnOnce(&mut Self) -> Vec<usize>,
    ) -> usize {
        let (stmt, before) = (self.program[id], self.locals());
        let mut premises = premises(self);
        self.mark_failures(&mut premises, |error| is_about(error, rule, stmt.span));
        let result = self.ty(self.function.map_or(Type::VOID, |function| function.result));
        let contexts = formula![self.globals(), Sign::SEMICOLON, before, Sign::SEMICOLON, result];
        let returns = if stmt.returns { words("; returns").into() } else { Formula::default() };
        let conclusion =
            formula![contexts, Sign::TURNSTILE, code(text), Sign::YIELDS, self.locals(), returns];
        // An inner block's translation is shown once, on its TYP_BLOCK.
        let is_inner =
            rule == Rule::Stmts && self.function.is_some_and(|function| function.body != id);
        self.add(
            derivation::Node { rule: rule.name(), conclusion, premises, ..Default::default() },
            (!is_inner).then_some(Node::Stmt(id)),
        )
    }

    /// A statement's text, with `…` for the blocks inside it.
    fn quote(&self, id: StmtId) -> String {
        let span = self.program[id].span;
        let (body, rest) = match self.program[id].kind {
            StmtKind::If { then, otherwise, .. } | StmtKind::IfNotNull { then, otherwise, .. } => {
                (then, if otherwise.is_some() { "{…} else …" } else { "{…}" })
            }
            StmtKind::While { body, .. } | StmtKind::For { body, .. } => (body, "{…}"),
            _ => return self.source.excerpt(span, QUOTED),
        };
        format!(
            "{} {rest}",
            self.source
                .excerpt(Span::new(span.start, self.program[body].span.start), QUOTED)
                .trim_end()
        )
    }

    /// `H ⊢ sub ≤ sup`, by the same steps that decide it.
    pub fn subtype(&mut self, sub: Type, sup: Type) -> Option<usize> {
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
        let premises = with_room(|| {
            step.premises().into_iter().filter_map(|(sub, sup)| self.subtype(sub, sup)).collect()
        });
        let conclusion =
            formula![self.structs(), Sign::TURNSTILE, self.ty(sub), Sign::SUBTYPE, self.ty(sup)];
        let failure = (!types.is_subtype(sub, sup)).then(String::new);
        Some(self.add(
            derivation::Node { rule, conclusion, premises, failure, ..Default::default() },
            None,
        ))
    }
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn is_about(error: &Diagnostic, rule: Rule, span: Span) -> bool {
    error.rule == Some(rule.name()) && contains(span, error.span())
}
