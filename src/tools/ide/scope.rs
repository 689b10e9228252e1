//! Finds the locals that are in scope at a place, by going down the typed tree to it.
//!
//! Recovery ends an unfinished statement or block at its last token, but the cursor is often past
//! that. So a node whose end was made up counts as going on until the next one starts.

use super::Snapshot;
use crate::base::source::Span;
use crate::compiler::typing::tree::{ExprKind, FunctionId, Node, Slot, StmtId, StmtKind};

impl Snapshot {
    /// The function in whose header or body `offset` is.
    pub(super) fn function_at(&self, offset: u32) -> Option<FunctionId> {
        let program = &self.program;
        let (id, function) =
            program.functions.iter().filter(|(_, f)| f.span.start <= offset).last()?;
        let globals = program.globals.items().iter().map(|global| global.span);
        let mut others = globals.chain(program.types.structs.items().iter().map(|one| one.whole));
        let is_overtaken =
            others.any(|other| (function.span.start..=offset).contains(&other.start));
        (self.reaches(function.body, offset) && !is_overtaken).then_some(id)
    }

    /// The locals of `function` that are in scope at `offset`, the innermost last.
    pub(super) fn locals_at(&self, function: FunctionId, offset: u32) -> Vec<Slot> {
        let program = &self.program;
        let function = &program[function];
        let mut locals: Vec<Slot> = (0..function.parameter_count).map(Slot::new).collect();
        let mut node = Node::Stmt(function.body);
        loop {
            if let Node::Expr(expr) = node
                && let ExprKind::NewArrayInit { index, .. } = program[expr].kind
                && function.locals[index].span.end < offset
                && (offset < program[expr].span.end || !self.has_closing_brace(node))
            {
                locals.push(index);
            }
            let mut last = None;
            program.for_each_child(node, &mut |child| {
                let span = program.span(child);
                if span.start <= offset && span.len() > 0 {
                    locals.extend(self.declared_by(child, node, offset));
                    last = Some(child);
                }
            });
            match last {
                Some(Node::Stmt(stmt)) if !self.reaches(stmt, offset) => return locals,
                Some(child) => node = child,
                None => return locals,
            }
        }
    }

    /// The local that `child` brings into scope at `offset`, as a part of `parent`.
    fn declared_by(&self, child: Node, parent: Node, offset: u32) -> Option<Slot> {
        let (Node::Stmt(child), Node::Stmt(parent)) = (child, parent) else { return None };
        match (self.program[parent].kind, self.program[child].kind) {
            (StmtKind::IfNotNull { slot, then, otherwise, .. }, _) if child == then => {
                let has_left =
                    otherwise.is_some_and(|other| self.program[other].span.start <= offset);
                let is_inside = self.has_entered(then, offset) && self.reaches(then, offset);
                (is_inside && !has_left).then_some(slot)
            }
            (StmtKind::For { step, .. }, _) if step == Some(child) => None,
            (_, StmtKind::Declare { slot, .. }) => {
                // From its last byte on, something must have ended it.
                let last_byte = self.program[child].span.end as usize - 1;
                let rest = self.source.text().get(last_byte..offset as usize)?;
                let is_over = rest.first() == Some(&b';')
                    || rest.iter().skip(1).any(|byte| b";,\r\n".contains(byte));
                is_over.then_some(slot)
            }
            _ => None,
        }
    }

    /// Whether `offset` is past the `{` of `block`. If that was made up, the line must have ended.
    fn has_entered(&self, block: StmtId, offset: u32) -> bool {
        let passed = self.source.bytes(Span::new(self.program[block].span.start, offset));
        passed.iter().any(|byte| b"{\r\n".contains(byte))
    }

    /// Whether `stmt`, which starts before `offset`, has not ended by then.
    fn reaches(&self, stmt: StmtId, offset: u32) -> bool {
        if offset < self.program[stmt].span.end {
            return true;
        }
        let mut last = stmt;
        loop {
            last = match self.program[last].kind {
                StmtKind::If { then, otherwise, .. }
                | StmtKind::IfNotNull { then, otherwise, .. } => otherwise.unwrap_or(then),
                StmtKind::While { body, .. } | StmtKind::For { body, .. } => body,
                StmtKind::Block(_) => return !self.has_closing_brace(Node::Stmt(last)),
                _ => return !self.source.bytes(self.program[last].span).ends_with(b";"),
            };
        }
    }

    /// Whether `node` ends in a `}` that is its own, and not that of its last part.
    fn has_closing_brace(&self, node: Node) -> bool {
        let span = self.program.span(node);
        let mut is_shared = false;
        self.program.for_each_child(node, &mut |child| {
            is_shared |= self.program.span(child).end == span.end;
        });
        self.source.bytes(span).ends_with(b"}") && !is_shared
    }
}
