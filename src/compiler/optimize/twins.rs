//! Finds two branches that do the same but for the fields that they name, as on the way down a tree:
//!
//! ```text
//! if (key < n.key) { n.left = insert(n.left, key); }
//! else if (key > n.key) { n.right = insert(n.right, key); }
//! ```
//!
//! A processor guesses such a branch wrong half the time. So the *twins* are translated once, and the
//! first condition only chooses each field's address.
//!
//! Nothing in a twin can fault at a place, so no error can tell which of the two ran. A second
//! condition is computed even if the first holds, so it must have no effect either.

use super::counting::is_harmless;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, Program, StmtId, StmtKind};
use crate::compiler::typing::types::{Type, TypeKind};

/// This bounds the recursion. In a longer branch, one wrong guess matters little anyway.
const MAX_NODES: usize = 60;

pub struct Twins {
    pub condition: ExprId,
    /// The first twin.
    pub body: StmtId,
    /// The condition of the second twin if it has one, and what runs if neither holds.
    pub second: Option<(ExprId, Option<StmtId>)>,
    /// Each field of the first twin that the second does not name, with the second's.
    pub differences: Vec<(ExprId, ExprId)>,
    /// How many statements they are together.
    pub length: usize,
}

impl Twins {
    /// The twins at the start of `stmts`, which are the rest of a block.
    pub fn of(program: &Program, stmts: &[StmtId]) -> Option<Self> {
        let (&first, later) = stmts.split_first()?;
        let StmtKind::If { condition, then: body, otherwise } = program[first].kind else {
            return None;
        };
        // After a branch that returns, the rest of the block is the other branch.
        let (other, borrowed) = match &otherwise {
            Some(otherwise) => (statements(program, otherwise), 0),
            None if program[body].returns => (later, later.len()),
            None => return None,
        };
        let (twin, second, length) = match &program[*other.first()?].kind {
            StmtKind::If { condition, then, otherwise: neither }
                if (other.len() == 1 || borrowed > 0) && is_harmless(program, *condition) =>
            {
                (statements(program, then), Some((*condition, *neither)), 1 + borrowed.min(1))
            }
            _ => (other, None, 1 + borrowed),
        };
        let mut matcher = Matcher { program, differences: Vec::new(), nodes: 0 };
        let are_alike = matcher.all(statements(program, &body), twin, Matcher::stmt);
        let differences = matcher.differences;
        (are_alike && !differences.is_empty()).then_some(Self {
            condition,
            body,
            second,
            differences,
            length,
        })
    }
}

fn statements<'a>(program: &'a Program, branch: &'a StmtId) -> &'a [StmtId] {
    match program[*branch].kind {
        StmtKind::Block(stmts) => &program[stmts],
        _ => std::slice::from_ref(branch),
    }
}

/// Walks two branches side by side. Each method says whether its two parts are alike.
struct Matcher<'a> {
    program: &'a Program,
    differences: Vec<(ExprId, ExprId)>,
    nodes: usize,
}

impl Matcher<'_> {
    fn all<T: Copy>(
        &mut self,
        ones: &[T],
        others: &[T],
        each: fn(&mut Self, T, T) -> bool,
    ) -> bool {
        ones.len() == others.len() && ones.iter().zip(others).all(|(&a, &b)| each(self, a, b))
    }

    fn stmt(&mut self, one: StmtId, other: StmtId) -> bool {
        use StmtKind::*;
        match (self.program[one].kind, self.program[other].kind) {
            (Assign { target: a, value: b }, Assign { target: c, value: d }) => {
                self.expr(a, c) && self.expr(b, d)
            }
            (Call(a), Call(b)) | (Return(Some(a)), Return(Some(b))) => self.expr(a, b),
            (Return(None), Return(None)) => true,
            _ => false,
        }
    }

    fn expr(&mut self, one: ExprId, other: ExprId) -> bool {
        use ExprKind::*;
        let (program, Expr { kind, ty, .. }) = (self.program, self.program[one]);
        self.nodes += 1;
        match (kind, program[other].kind) {
            _ if ty != program[other].ty || self.nodes > MAX_NODES => false,
            (Int(a), Int(b)) => a == b,
            (Bool(a), Bool(b)) => a == b,
            (Null, Null) => true,
            (Local(a), Local(b)) => a == b,
            (Global(a), Global(b)) => a == b,
            (Function(a), Function(b)) => a == b,
            (Field { object: a, index: i }, Field { object: b, index: j }) => {
                self.differences.extend((i != j).then_some((one, other)));
                (i == j || self.is_link(ty)) && self.expr(a, b)
            }
            (Unary { op: f, operand: a }, Unary { op: g, operand: b }) => f == g && self.expr(a, b),
            (Binary { op: f, left: a, right: b }, Binary { op: g, left: c, right: d }) => {
                f == g && f.only_computes() && self.expr(a, c) && self.expr(b, d)
            }
            (Call { callee: f, arguments: a }, Call { callee: g, arguments: b }) => {
                self.expr(f, g) && self.all(&program[a], &program[b], Self::expr)
            }
            _ => false,
        }
    }

    /// Whether it is a reference to a struct. The other passes may know different things about two
    /// arrays or two functions.
    fn is_link(&self, ty: Type) -> bool {
        let types = &self.program.types;
        let is_struct = matches!(types.kind(types.non_null(ty).unwrap_or(ty)), TypeKind::Struct(_));
        is_struct && types.is_collected(ty)
    }
}
