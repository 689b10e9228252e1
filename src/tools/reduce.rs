//! Shrinks a program while some test on it still holds. It cuts declarations, statements and
//! expressions out of the text, largest first, and keeps a cut only if the program stays well typed.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::io;

use crate::base::diagnostic::Diagnostics;
use crate::base::names::Symbol;
use crate::base::source::{Source, Span};
use crate::compiler::analysis::{self, Analysis, Goal};
use crate::compiler::options::Edition;
use crate::compiler::syntax::ast::{Ast, DeclKind, ExprKind, Node, StmtKind};
use crate::compiler::syntax::{self, unparse};
use crate::tools::generate::expect::{self, Setting};
use crate::tools::test_file::{Comment, Expectation, Spec};

/// Spans of the text, in order, each with what takes its place.
type TextEdit = Vec<(Span, Replacement)>;

#[derive(Clone, Copy)]
enum Replacement {
    Text(&'static str),
    /// A part of the text.
    Part(Span),
}

const NOTHING: Replacement = Replacement::Text("");

pub struct Reducer<'a> {
    original: &'a Source,
    edition: Edition,
    /// If the original can be started, every smaller program must be too.
    goal: Goal,
    /// Set if the original ends soon. Smaller programs that do not are not worth a test.
    ends_soon: bool,
    /// A test file stays one: each smaller program gets what the interpreter expects of it.
    is_test: bool,
    setting: Setting,
}

impl<'a> Reducer<'a> {
    pub fn new(analysis: &Analysis<'a>, spec: Option<Spec>) -> Self {
        let edition = analysis.program.edition;
        let bool_ops = spec.as_ref().and_then(|spec| spec.bool_ops).unwrap_or_default();
        let run = spec.and_then(|spec| match spec.expectation {
            Expectation::Runs(runs) => runs.into_iter().next(),
            Expectation::Rejection(_) => None,
        });
        let is_test = run.is_some();
        let setting = Setting {
            edition,
            bool_ops,
            arguments: run.map(|run| run.args).unwrap_or_default(),
            fuel: 2_000_000,
        };
        let goal = if analysis.can_start() { Goal::RUN_ALONE } else { Goal::Translate };
        let ends_soon = goal == Goal::RUN_ALONE
            && analysis.checked().and_then(|checked| expect::comment(checked, &setting)).is_some();
        Self { original: analysis.source, edition, goal, ends_soon, is_test, setting }
    }

    /// Gives the smallest text that it finds for which `holds` is true. That must be true of the
    /// original.
    pub fn reduce(&self, holds: impl FnMut(&[u8]) -> io::Result<bool>) -> io::Result<Vec<u8>> {
        let mut search = Search {
            reducer: self,
            holds,
            best: self.original.text().to_vec(),
            hasher: RandomState::new(),
            tried: HashSet::new(),
        };
        // The failure may depend on a comment or on the layout. If so, the text is never tidied.
        let tidied = self.tidy(self.original.text()).expect("the original should parse");
        let tidies = search.accepts(&tidied)?;
        let mut program = if tidies { tidied } else { search.best.clone() };

        // Each round tries every edit once. A cut may make an earlier edit possible, so the rounds
        // go on until one of them changes nothing.
        let mut edits = self.edits(&program);
        let mut has_shrunk = true;
        while has_shrunk {
            has_shrunk = false;
            let mut next = 0;
            while next < edits.len() {
                let cut = apply(&program, &edits[next]);
                let candidate = if tidies { self.tidy(&cut) } else { Some(cut) };
                if let Some(smaller) = candidate
                    && size(&smaller) < size(&program)
                    && search.accepts(&smaller)?
                {
                    edits = self.edits(&smaller);
                    program = smaller;
                    has_shrunk = true;
                } else {
                    next += 1;
                }
            }
        }
        Ok(search.best)
    }

    fn parse(&self, text: &[u8]) -> Option<Ast> {
        let mut errors = Diagnostics::default();
        syntax::parse_without_recovery(&Source::new("", text), self.edition, &mut errors)
            .filter(|_| errors.error_count() == 0)
    }

    fn tidy(&self, text: &[u8]) -> Option<Vec<u8>> {
        self.parse(text).map(|ast| unparse::program(&ast).into_bytes())
    }

    /// The file to test, if `program` is fit to be one.
    fn as_file(&self, program: &[u8]) -> Option<Vec<u8>> {
        let source = Source::new("", program);
        let analysis = analysis::check_for(self.goal, &source, self.edition);
        let checked = analysis.checked()?;
        let comment =
            if self.ends_soon { expect::comment(checked, &self.setting)? } else { String::new() };
        let has_comment = !matches!(Comment::find(&source), Ok(None));
        Some(
            [program, if self.is_test && !has_comment { comment.as_bytes() } else { b"" }].concat(),
        )
    }

    /// The largest cuts first.
    fn edits(&self, program: &[u8]) -> Vec<TextEdit> {
        let Some(ast) = self.parse(program) else { return Vec::new() };
        let mut edits = Vec::new();
        cut_runs(&ast.decls.iter().map(|decl| decl.span).collect::<Vec<_>>(), &mut edits);
        for stmt in ast.stmts.items() {
            stmt_edits(&ast, stmt.kind, stmt.span, &mut edits);
        }
        for decl in &ast.decls {
            member_edits(&ast, decl.kind, &mut edits);
        }
        for (id, expr) in ast.exprs.iter() {
            let mut replace = |with| edits.push(vec![(expr.span, with)]);
            for constant in ["0", "1", "false", "true", "\"\""] {
                replace(Replacement::Text(constant));
            }
            ast.for_each_child(Node::Expr(id), &mut |child| {
                replace(Replacement::Part(ast.span(child)))
            });
            if let ExprKind::ArrayLiteral { items, .. } = expr.kind {
                let spans: Vec<Span> = ast[items].iter().map(|&item| ast[item].span).collect();
                edits.extend(
                    (0..spans.len()).map(|index| vec![(with_separator(&spans, index), NOTHING)]),
                );
            }
        }
        let kept =
            |with: &Replacement| if let Replacement::Part(part) = with { part.len() } else { 0 };
        edits.sort_by_cached_key(|edit| {
            std::cmp::Reverse(
                edit.iter()
                    .map(|(span, with)| span.len().saturating_sub(kept(with)))
                    .sum::<usize>(),
            )
        });
        edits
    }
}

/// The programs that have been tried, and the best of them.
struct Search<'a, F> {
    reducer: &'a Reducer<'a>,
    holds: F,
    /// The smallest file so far for which `holds` is true.
    best: Vec<u8>,
    hasher: RandomState,
    /// A hash of each program, so that none is tested twice.
    tried: HashSet<u64>,
}

impl<F: FnMut(&[u8]) -> io::Result<bool>> Search<'_, F> {
    /// Tests `program`. If the test holds, it becomes the best so far.
    fn accepts(&mut self, program: &[u8]) -> io::Result<bool> {
        let is_new = self.tried.insert(self.hasher.hash_one(program));
        if !is_new {
            return Ok(false);
        }
        let Some(file) = self.reducer.as_file(program) else { return Ok(false) };
        let holds = (self.holds)(&file)?;
        if holds {
            self.best = file;
        }
        Ok(holds)
    }
}

/// Of two texts of one length, that with a digit for a name is the smaller.
fn size(text: &[u8]) -> (usize, usize) {
    (text.len(), text.iter().filter(|byte| byte.is_ascii_alphabetic()).count())
}

fn apply(text: &[u8], edit: &TextEdit) -> Vec<u8> {
    let mut result = Vec::new();
    let mut done = 0;
    // A cut inside an earlier one is already made.
    for &(span, with) in edit {
        let Some(before) = text.get(done..span.start as usize) else { continue };
        result.extend(before);
        result.extend(match with {
            Replacement::Text(new) => new.as_bytes(),
            Replacement::Part(part) => &text[part.range()],
        });
        done = span.end as usize;
    }
    [&result, &text[done..]].concat()
}

/// Cuts of halves, quarters and so on of some neighbours, down to each alone.
fn cut_runs(spans: &[Span], edits: &mut Vec<TextEdit>) {
    let lengths = std::iter::successors(Some(spans.len().max(1)), |&length| {
        (length > 1).then(|| length.div_ceil(2))
    });
    for run in lengths.flat_map(|length| spans.chunks(length)) {
        edits.push(vec![(run[0].to(run[run.len() - 1]), NOTHING)]);
    }
}

/// The span of one item of a list, and of a separator next to it.
fn with_separator(spans: &[Span], index: usize) -> Span {
    match (index.checked_sub(1), spans.get(index + 1)) {
        (Some(before), _) => Span::new(spans[before].end, spans[index].end),
        (None, Some(after)) => Span::new(spans[index].start, after.start),
        (None, None) => spans[index],
    }
}

fn stmt_edits(ast: &Ast, kind: StmtKind, span: Span, edits: &mut Vec<TextEdit>) {
    let inside = |block| match ast[block] {
        syntax::ast::Stmt { kind: StmtKind::Block(_), span } => {
            Replacement::Part(Span::new(span.start + 1, span.end - 1))
        }
        next_if => Replacement::Part(next_if.span),
    };
    match kind {
        StmtKind::Block(stmts) => {
            cut_runs(&ast[stmts].iter().map(|&stmt| ast[stmt].span).collect::<Vec<_>>(), edits);
            // A branch that returns can take the place of its `if` only if all after that goes too.
            for stmt in ast[stmts].iter().map(|&stmt| ast[stmt]) {
                if let StmtKind::If { then, .. } = stmt.kind {
                    edits.push(vec![(Span::new(stmt.span.start, span.end - 1), inside(then))]);
                }
            }
        }
        StmtKind::If { then, otherwise, .. } | StmtKind::IfNotNull { then, otherwise, .. } => {
            edits.extend(
                [then].into_iter().chain(otherwise).map(|branch| vec![(span, inside(branch))]),
            );
            if otherwise.is_some() {
                edits.push(vec![(Span::new(ast[then].span.end, span.end), NOTHING)]);
            }
        }
        StmtKind::While { body, .. } | StmtKind::For { body, .. } => {
            edits.push(vec![(span, inside(body))])
        }
        // A variable that is used once gives way to its value.
        StmtKind::Declare { name, value } => {
            let is_use = |expr: &&syntax::ast::Expr| {
                names(expr.kind, ast[name].symbol) && expr.span.start > span.end
            };
            let mut uses = ast.exprs.items().iter().filter(is_use);
            if let (Some(only), None) = (uses.next(), uses.next()) {
                edits.push(vec![(span, NOTHING), (only.span, Replacement::Part(ast[value].span))]);
            }
        }
        _ => {}
    }
}

fn names(kind: ExprKind, symbol: Symbol) -> bool {
    matches!(kind, ExprKind::Name(name) if name == symbol)
}

/// Cuts a parameter with its arguments, or a field with its values.
fn member_edits(ast: &Ast, kind: DeclKind, edits: &mut Vec<TextEdit>) {
    let (DeclKind::Function { name: owner, parameters: members, .. }
    | DeclKind::Struct { name: owner, fields: members }) = kind
    else {
        return;
    };
    let declared: Vec<Span> =
        ast[members].iter().map(|member| ast[member.ty].span.to(ast[member.name].span)).collect();
    for (index, member) in ast[members].iter().enumerate() {
        let mut cuts = vec![with_separator(&declared, index)];
        for expr in ast.exprs.items() {
            match expr.kind {
                ExprKind::Call { callee, arguments }
                    if names(ast[callee].kind, ast[owner].symbol) && index < arguments.len() =>
                {
                    cuts.push(with_separator(
                        &ast[arguments].iter().map(|&one| ast[one].span).collect::<Vec<_>>(),
                        index,
                    ));
                }
                ExprKind::StructLiteral { name, fields }
                    if ast[name].symbol == ast[owner].symbol =>
                {
                    let spans: Vec<Span> = ast[fields]
                        .iter()
                        .map(|field| ast[field.name].span.to(ast[field.value].span))
                        .collect();
                    let position = ast[fields]
                        .iter()
                        .position(|field| ast[field.name].symbol == ast[member.name].symbol);
                    cuts.extend(position.map(|position| with_separator(&spans, position)));
                }
                _ => {}
            }
        }
        cuts.sort();
        edits.push(cuts.into_iter().map(|span| (span, NOTHING)).collect());
    }
}
