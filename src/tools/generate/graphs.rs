//! Writes code that builds cyclic graphs, keeps them for a while, and drops them. Other statements
//! allocate in the meantime, so a collector that frees too much changes what a later walk finds.
//!
//! The graphs hang from the global array `graphs`. Their nodes have one of the program's ordinary
//! struct types, so any other statement may hold a node, or change it.

use super::types::Ty;
use super::{Generator, Variable};

impl Generator {
    /// Declares `graphs`, and the function `walk`, which follows the edges and reads every field.
    pub(super) fn declare_graphs(&mut self) {
        let Some(node) = self.universe.node.clone() else { return };
        let nulls = vec![format!("{node} null"); 4].join(", ");
        self.line(format!("global graphs = new {node}?[]{{{nulls}}};"));
        self.block(&format!("void walk({node}? from, int steps)"), |this| {
            this.line("if (steps == 0) { return; }");
            this.block(&format!("if? ({node} at = from)"), |this| {
                for (field, ty) in this.universe.fields(&node).to_vec() {
                    this.observe(&format!("at.{field}"), &ty, 0);
                }
                this.line("if ((steps [&] 3) == 1) { walk(at.back, steps - 1); return; }");
                this.line("if ((steps [&] 7) == 2) { walk(at.edges[sum [&] 3], 2); }");
                this.line("walk(at.next, steps - 1);");
            });
            this.line("return;");
        });
    }

    pub(super) fn walk_every_graph(&mut self) {
        if self.universe.node.is_some() {
            self.line("for (var g = 0; g < 4; g = g + 1;) { walk(graphs[g], 9); }");
        }
    }

    pub(super) fn graph_statement(&mut self, node: &Ty) {
        let place = format!("graphs[{}]", self.index(1));
        match self.random.below(6) {
            0 => self.line(format!("{place} = {node} null;")),
            1 => self.line(format!("walk({place}, 9);")),
            2 => {
                // Once its place is cleared, only a local leads to the graph.
                let name = self.fresh("v");
                self.block(&format!("if? ({node} {name} = {place})"), |this| {
                    this.locals.push(Variable::new(name.clone(), node.clone()));
                    this.line(format!("{place} = {node} null;"));
                    this.few_statements();
                    this.line(format!("walk({name}, 9);"));
                });
            }
            _ => self.build_graph(node, &place),
        }
    }

    /// A ring with edges across it, and some into older graphs. It replaces the one at `place`.
    fn build_graph(&mut self, node: &Ty, place: &str) {
        let [ring, index, counter] = ["ring", "k", "i"].map(|prefix| self.fresh(prefix));
        let size = self.random.among(&[2, 4, 8, 32]);
        let value =
            self.with_local(Variable::fixed(&index, Ty::Int), |this| this.new_struct(node, 1));
        self.line(format!("var {ring} = new {node}[{size}]{{{index} -> {value}}};"));
        let at = |position: String| format!("{ring}[{position} [&] {}]", size - 1);
        let opening =
            format!("for (var {counter} = 0; {counter} < {size}; {counter} = {counter} + 1;)");
        self.block(&opening, |this| {
            let own = format!("{ring}[{counter}]");
            let across = at(format!("{counter} * 3 + {}", this.random.below(4)));
            this.line(format!("{own}.next = {};", at(format!("{counter} + 1"))));
            this.line(format!("{own}.back = {across};"));
            let older = format!("graphs[{counter} [&] 3]");
            let edge = if this.random.one_in(3) { older } else { own.clone() };
            this.line(format!("{own}.edges[{counter} [&] 3] = {edge};"));
        });
        self.line(format!("{place} = {};", at("sum".to_owned())));
    }
}
