//! Lists the ways in which one program can be made smaller, as edits of its text.

use crate::base::names::Symbol;
use crate::base::source::Span;
use crate::compiler::syntax;
use crate::compiler::syntax::ast::{Ast, DeclKind, ExprKind, Node, StmtKind};

/// Spans of the text, in order, each with what takes its place.
pub type TextEdit = Vec<(Span, Replacement)>;

#[derive(Clone, Copy)]
pub enum Replacement {
    Text(&'static str),
    /// A part of the text.
    Part(Span),
}

const NOTHING: Replacement = Replacement::Text("");

/// The largest cuts first.
pub fn edits_of(ast: &Ast) -> Vec<TextEdit> {
    let mut edits = Vec::new();
    cut_runs(&ast.decls.iter().map(|decl| decl.span).collect::<Vec<_>>(), &mut edits);
    for stmt in ast.stmts.items() {
        stmt_edits(ast, stmt.kind, stmt.span, &mut edits);
    }
    for decl in &ast.decls {
        member_edits(ast, decl.kind, &mut edits);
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
    let kept = |with: &Replacement| if let Replacement::Part(part) = with { part.len() } else { 0 };
    edits.sort_by_cached_key(|edit| {
        std::cmp::Reverse(
            edit.iter().map(|(span, with)| span.len().saturating_sub(kept(with))).sum::<usize>(),
        )
    });
    edits
}

pub fn apply(text: &[u8], edit: &TextEdit) -> Vec<u8> {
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
        StmtKind::Declare { name, value, .. } => {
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
