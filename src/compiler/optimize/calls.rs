//! Builds the call graph, and finds its cycles. Two functions are in one cycle if each can lead to a
//! call of the other.
//!
//! It assumes that a function is called only by name, or through a value that the program has made.
//! An edge too many only makes the passes more careful.

use crate::compiler::typing::tree::{ExprId, ExprKind, FunctionId, Node, Program};

/// It has a node for each function, and a last one for a call through a value, which may reach any
/// function that is used as a value.
pub struct CallGraph {
    /// For each node, one entry for each of its calls.
    callees: Vec<Vec<usize>>,
    /// Nodes have the same number here just if they are in one cycle.
    components: Vec<usize>,
}

/// The function that the call `expr` names, if it is a call and names one.
pub fn direct_callee(program: &Program, expr: ExprId) -> Option<FunctionId> {
    let ExprKind::Call { callee, .. } = program[expr].kind else { return None };
    if let ExprKind::Function(function) = program[callee].kind { Some(function) } else { None }
}

/// The node of the call graph that `call` calls. A built-in has none.
pub fn called_node(program: &Program, call: ExprId) -> Option<usize> {
    let ExprKind::Call { callee, .. } = program[call].kind else { return None };
    match program[callee].kind {
        ExprKind::Builtin(_) => None,
        ExprKind::Function(function) => Some(function.index()),
        _ => Some(program.functions.len()),
    }
}

impl CallGraph {
    pub fn of(program: &Program) -> Self {
        let indirect = program.functions.len();
        let mut callees = vec![Vec::new(); indirect + 1];
        for (id, function) in program.functions.iter() {
            program.for_each_node(Node::Stmt(function.body), &mut |node| {
                if let Node::Expr(expr) = node {
                    callees[id.index()].extend(called_node(program, expr));
                }
            });
            if function.escapes {
                callees[indirect].push(id.index());
            }
        }
        Self { components: components(&callees), callees }
    }

    pub fn callees(&self, node: usize) -> &[usize] {
        &self.callees[node]
    }

    /// Each node comes after those that it calls, except where they are in a cycle with it.
    pub fn callees_first(&self) -> Vec<usize> {
        postorder(&self.callees, 0..self.callees.len())
    }

    /// For each node, the nodes that call it.
    pub fn callers(&self) -> Vec<Vec<usize>> {
        reversed(&self.callees)
    }

    pub fn component(&self, function: FunctionId) -> usize {
        self.components[function.index()]
    }

    pub fn is_recursive(&self, function: FunctionId) -> bool {
        let component = self.component(function);
        self.callees[function.index()].iter().any(|&callee| self.components[callee] == component)
    }
}

fn reversed(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        for &to in targets {
            reversed[to].push(from);
        }
    }
    reversed
}

/// The order in which a depth-first search leaves the nodes that it reaches from `starts`.
pub fn postorder(edges: &[Vec<usize>], starts: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut is_seen = vec![false; edges.len()];
    let mut finished = Vec::new();
    for start in starts {
        if std::mem::replace(&mut is_seen[start], true) {
            continue;
        }
        let mut path = vec![(start, edges[start].iter())];
        while let Some((node, untried)) = path.last_mut() {
            if let Some(&next) = untried.find(|&&next| !is_seen[next]) {
                is_seen[next] = true;
                path.push((next, edges[next].iter()));
            } else {
                finished.push(*node);
                path.pop();
            }
        }
    }
    finished
}

/// Kosaraju's algorithm. It takes the nodes in reverse postorder. The nodes that can reach each one,
/// and are not yet taken, are its component.
fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    const UNTAKEN: usize = usize::MAX;
    let sources = reversed(edges);
    let mut components = vec![UNTAKEN; edges.len()];
    let mut pending = Vec::new();
    for &leader in postorder(edges, 0..edges.len()).iter().rev() {
        pending.push(leader);
        while let Some(node) = pending.pop() {
            if components[node] == UNTAKEN {
                components[node] = leader;
                pending.extend(&sources[node]);
            }
        }
    }
    components
}

#[cfg(test)]
mod tests {
    #[test]
    fn nodes_share_a_component_just_if_each_reaches_the_other() {
        // 0 → 1 ⇄ 2 → 3 → 4 → 5 → 3
        let edges = [vec![1], vec![2], vec![1, 3], vec![4], vec![5], vec![3]];
        assert_eq!(super::components(&edges), [0, 1, 1, 3, 3, 3]);
    }
}
