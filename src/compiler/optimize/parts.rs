//! Chooses the functions that clang is given. One that nothing leads to is left out. A large program is
//! cut into *parts*, each a module of its own, so that several clangs can work on it at once.
//!
//! This is no pass, and changes no result: each function still has one definition, and so one address.
//! The cuts depend only on the program, so the executable is the same for any number of cores.

use super::calls::postorder;
use super::freedom::Freedom;
use crate::compiler::options::{Mode, Options};
use crate::compiler::typing::tree::{ExprKind, FunctionId, Node, Program};

/// About 1,200 lines. For less, starting another clang would save too little.
const NODES_FOR_A_PART: usize = 6000;
const MAX_PARTS: usize = 16;
/// LLVM is unlikely to inline a larger function, counting the small ones that it would bring along.
const MAX_BORROWED_NODES: usize = 150;

/// What one part has of a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Nothing in the part leads to it.
    Absent,
    /// It is defined here, and no other part names it.
    Own,
    /// It is defined here, for other parts too.
    Shared,
    /// It is defined elsewhere, but is small. So this part has its body too, for inlining.
    Borrowed,
    Declared,
}

pub struct Parts {
    /// For each function, those that it names.
    mentions: Vec<Vec<usize>>,
    is_small: Vec<bool>,
    /// Any part may call these, through a value.
    values: Vec<usize>,
    /// The part that defines each function, if any does. The first has the entry point.
    owners: Vec<Option<usize>>,
    pub count: usize,
}

impl Parts {
    /// Only a program that is alone in its executable has parts, and a debugger must find every function.
    pub fn of(program: &Program, options: &Options) -> Option<Self> {
        let Freedom::Whole { entry } = Freedom::of(program, options) else { return None };
        options
            .is_alone
            .then(|| Self::from_entry(program, entry, options.mode() == Mode::Optimized))
    }

    fn from_entry(program: &Program, entry: FunctionId, may_cut: bool) -> Self {
        let (mut mentions, mut sizes, mut is_small) = (Vec::new(), Vec::new(), Vec::new());
        for function in program.functions.items() {
            let (mut named, mut nodes, mut has_string) = (Vec::new(), 0, false);
            program.for_each_node(Node::Stmt(function.body), &mut |node| {
                nodes += 1;
                let Node::Expr(expr) = node else { return };
                match program[expr].kind {
                    ExprKind::Function(other) => named.push(other.index()),
                    // A second body would have a second copy of the literal, and `==` could tell.
                    ExprKind::String(_) => has_string = true,
                    _ => {}
                }
            });
            mentions.push(named);
            sizes.push(nodes);
            is_small.push(!has_string);
        }
        let values = program.functions.iter().filter(|(_, function)| function.escapes);
        let values: Vec<usize> = values.map(|(id, _)| id.index()).collect();

        // In this order a function is near its helpers, so few calls cross a cut.
        let mut order =
            postorder(&mentions, [entry.index()].into_iter().chain(values.iter().copied()));
        order.retain(|&function| function != entry.index());
        order.push(entry.index());
        let mut bulks = sizes.clone();
        for &function in &order {
            let helpers =
                mentions[function].iter().filter(|&&other| other != function && is_small[other]);
            bulks[function] += helpers.map(|&helper| bulks[helper]).sum::<usize>();
            is_small[function] &= bulks[function] <= MAX_BORROWED_NODES;
        }
        let total: usize = order.iter().map(|&function| sizes[function]).sum();
        let wanted = if may_cut { (total / NODES_FOR_A_PART).clamp(1, MAX_PARTS) } else { 1 };
        let (mut owners, mut count, mut taken) = (vec![None; sizes.len()], 1, 0);
        for &function in order.iter().rev() {
            if taken >= total.div_ceil(wanted) {
                (count, taken) = (count + 1, 0);
            }
            owners[function] = Some(count - 1);
            taken += sizes[function];
        }
        Self { mentions, is_small, values, owners, count }
    }

    /// The role of each function in `part`.
    pub fn roles(&self, part: usize) -> Vec<Role> {
        let mut roles = self.needed_by(part);
        for other in (0..self.count).filter(|&other| other != part) {
            for (role, elsewhere) in roles.iter_mut().zip(self.needed_by(other)) {
                if *role == Role::Own && elsewhere != Role::Absent {
                    *role = Role::Shared;
                }
            }
        }
        roles
    }

    /// The same, but no function is `Shared`.
    fn needed_by(&self, part: usize) -> Vec<Role> {
        let mut roles = vec![Role::Absent; self.owners.len()];
        let own = (0..roles.len()).filter(|&function| self.owners[function] == Some(part));
        // A call through a value may name a leaf, and a global may name any of them.
        let leaves = self.values.iter().copied().filter(|&value| self.mentions[value].is_empty());
        let mut pending: Vec<usize> = own.chain(leaves).collect();
        while let Some(function) = pending.pop() {
            if roles[function] == Role::Absent {
                roles[function] = match self.is_small[function] {
                    _ if self.owners[function] == Some(part) => Role::Own,
                    true => Role::Borrowed,
                    false => Role::Declared,
                };
                if roles[function] != Role::Declared {
                    pending.extend(&self.mentions[function]);
                }
            }
        }
        for &value in &self.values {
            if roles[value] == Role::Absent {
                roles[value] = Role::Declared;
            }
        }
        roles
    }
}
