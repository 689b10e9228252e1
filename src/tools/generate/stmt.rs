//! Writes random statements. Every variable is mixed into a checksum before its block ends, so that
//! a wrong value anywhere reaches the output.

use super::snippet::Snippet;
use super::types::Ty;
use super::{Generator, Liberty, Variable};

/// How deep blocks nest.
const MAX_INDENT: usize = 5;

impl Generator {
    /// Writes `opening {`, what `body` writes, and `}`.
    pub(super) fn block(&mut self, opening: &str, body: impl FnOnce(&mut Self)) {
        self.line(format!("{opening} {{"));
        self.rest_of_block(body);
    }

    /// As `block`, but it starts on the line of the last `}`, as an `else` does.
    fn continued_block(&mut self, opening: &str, body: impl FnOnce(&mut Self)) {
        let closing = self.lines.last_mut().expect("a block should have just ended");
        *closing += &format!(" {opening} {{");
        self.rest_of_block(body);
    }

    fn rest_of_block(&mut self, body: impl FnOnce(&mut Self)) {
        let outside = self.locals.len();
        self.indent += 1;
        body(self);
        self.locals.truncate(outside);
        self.indent -= 1;
        self.line("}");
    }

    /// Up to `count` statements, and the observation of what they declare.
    pub(super) fn statements(&mut self, count: usize) {
        let outside = self.locals.len();
        for _ in 0..count {
            if self.budget > 0 {
                self.budget -= 1;
                self.statement();
            }
        }
        self.observe_locals(outside);
    }

    pub(super) fn observe_locals(&mut self, from: usize) {
        let declared = self.locals[from..].to_vec();
        for local in &declared {
            self.observe(&local.name, &local.ty, 2);
        }
    }

    pub(super) fn few_statements(&mut self) {
        let count = 1 + self.random.below(3);
        self.statements(count);
    }

    fn statement(&mut self) {
        self.count_down();
        let may_nest = self.indent < MAX_INDENT;
        let kinds = if self.request.is_portable { 20 } else { 23 };
        match self.random.below(kinds) {
            0..4 => {
                let ty = self.some_type();
                self.declare(&ty);
            }
            4 | 5 if may_nest => self.conditional(),
            6 if may_nest && self.is_v2() => self.if_not_null(),
            7..11 if may_nest && self.loop_depth < 2 => self.counted_loop(),
            11 if self.is_v2() => self.alias(),
            12 => match self.call(None, 2) {
                Some(call) => self.line(format!("{call};")),
                None => self.assignment(),
            },
            13 if self.loop_depth == 0 => {
                let (printer, ty) = self.random.among(&[
                    ("int", Ty::Int),
                    ("bool", Ty::Bool),
                    ("string", Ty::String),
                ]);
                let value = self.exact(&ty, 3);
                self.line(format!("print_{printer}({value});"));
            }
            14..17
                if may_nest
                    && self.loop_depth == 0
                    && let Some(node) = self.universe.node.clone() =>
            {
                self.graph_statement(&node)
            }
            18 if may_nest && self.loop_depth < 2 && !self.request.is_portable => {
                self.two_counter_loop()
            }
            17 | 20.. if may_nest && self.loop_depth == 0 && !self.request.is_portable => {
                self.aimed_statement()
            }
            _ => self.assignment(),
        }
    }

    pub(super) fn some_type(&mut self) -> Ty {
        if self.random.one_in(3) { Ty::Int } else { self.random.among(&self.universe.values) }
    }

    /// Sometimes the name of a global, which it then hides.
    fn local_name(&mut self) -> String {
        let is_free = |global: &&Variable| {
            !global.is_fixed && self.locals.iter().all(|local| local.name != global.name)
        };
        // The items of a loop may be those of a global.
        let hidden = self
            .random
            .pick(self.globals.iter().filter(is_free))
            .filter(|_| self.loop_depth == 0 && self.random.one_in(6));
        hidden.map(|global| global.name.clone()).unwrap_or_else(|| self.fresh("v"))
    }

    pub(super) fn declare(&mut self, ty: &Ty) -> String {
        let value = self.exact(ty, 3);
        self.declare_as(ty, &value)
    }

    pub(super) fn declare_as(&mut self, ty: &Ty, value: &Snippet) -> String {
        let name = self.local_name();
        self.line(format!("var {name} = {value};"));
        self.locals.push(Variable::new(name.clone(), ty.clone()));
        name
    }

    pub(super) fn assignment(&mut self) {
        let is_global =
            |variable: &Variable| self.globals.iter().any(|global| global.name == variable.name);
        // The course's checker takes any global of function type for a function.
        let is_barred = |variable: &Variable| {
            self.request.is_portable && variable.ty.is_function() && is_global(variable)
        };
        let variables: Vec<_> =
            self.variables().into_iter().filter(|one| !one.is_fixed && !is_barred(one)).collect();
        let variable = self.random.pick(variables).filter(|_| !self.random.one_in(3));
        let ty = variable.as_ref().map_or_else(|| self.some_type(), |variable| variable.ty.clone());
        let is_in_heap = variable.as_ref().is_none_or(|variable| variable.item.is_some());
        let target = match variable {
            Some(variable) => Some(variable.snippet()),
            None => self.limited(Liberty::Reading, |this| this.part(&ty, 1)),
        };
        let Some(target) = target else {
            self.declare(&ty);
            return;
        };
        // An effect of the value could change which cell the target is.
        let liberty = if is_in_heap { Liberty::Reading } else { Liberty::Anything };
        let value = self.limited(liberty, |this| this.fitting(&ty, 3));
        self.line(format!("{target} = {value};"));
    }

    pub(super) fn return_statement(&mut self, result: Option<&Ty>, depth: usize) -> String {
        result.map_or("return;".to_owned(), |ty| format!("return {};", self.fitting(ty, depth)))
    }

    fn branch(&mut self) {
        self.few_statements();
        if let Some(result) = self.result.clone().filter(|_| self.random.one_in(6)) {
            let text = self.return_statement(result.as_ref(), 2);
            self.line(text);
        }
    }

    /// The last branch never returns, so the statement as a whole does not.
    fn conditional(&mut self) {
        let condition = self.exact(&Ty::Bool, 3);
        self.block(&format!("if ({condition})"), Self::branch);
        if self.random.one_in(4) {
            let condition = self.exact(&Ty::Bool, 3);
            self.continued_block(&format!("else if ({condition})"), Self::branch);
        }
        self.maybe_else();
    }

    fn maybe_else(&mut self) {
        if self.random.one_in(2) {
            self.continued_block("else", Self::few_statements);
        }
    }

    fn if_not_null(&mut self) {
        let nullable =
            self.random.among(&self.universe.values_where(|ty| matches!(ty, Ty::Nullable(_))));
        let Ty::Nullable(found) = &nullable else {
            unreachable!("it was picked for being nullable")
        };
        let is_wider =
            |ty: &Ty| !matches!(ty, Ty::Nullable(_)) && self.universe.is_subtype(found, ty);
        let ty = self.random.among(&self.universe.values_where(is_wider));
        let value = self.exact(&nullable, 2);
        // Some checkers do not let `if?` hide a local.
        let may_hide = self.loop_depth == 0 && self.random.one_in(3) && !self.request.is_portable;
        let hidden = self
            .random
            .pick(self.locals.iter().filter(|local| may_hide && !local.is_fixed))
            .cloned();
        let name = hidden.map_or_else(|| self.fresh("v"), |local| local.name);
        self.block(&format!("if? ({ty} {name} = {value})"), |this| {
            this.locals.push(Variable::new(name.clone(), ty.clone()));
            this.observe(&name, &ty, 1);
            this.branch();
        });
        self.maybe_else();
    }

    /// Writes through one name for an object and reads through another, of another type if there
    /// is one. The choice by `sum` keeps an optimiser from seeing that they are one.
    fn alias(&mut self) {
        let has_int =
            |ty: &Ty| self.universe.fields(ty).first().is_some_and(|(_, field)| *field == Ty::Int);
        let Some(narrow) = self.random.pick(self.universe.values_where(has_int)) else { return };
        let wide = self
            .random
            .among(&self.universe.values_where(|ty| self.universe.is_subtype(ty, &narrow)));
        let field = self.universe.fields(&narrow)[0].0.clone();
        let object = self.declare(&wide);
        let view = if self.request.is_portable {
            self.through_identity(&narrow, &Snippet::variable(&object))
        } else {
            Snippet::atom(format!("new {narrow}[]{{{object}, {object}}}[sum [&] 1]"))
        };
        let view = self.declare_as(&narrow, &view);
        for name in [&view, &object] {
            let value = self.limited(Liberty::Reading, |this| this.exact(&Ty::Int, 1));
            self.line(format!("{name}.{field} = {value};"));
        }
        self.line(format!("mix({view}.{field});"));
    }

    /// Mixes some of the value of `text` into `sum`. `text` has no effect.
    pub(super) fn observe(&mut self, text: &str, ty: &Ty, depth: usize) {
        match ty {
            Ty::Int => self.line(format!("mix({text});")),
            Ty::Bool => self.line(format!("if ({text}) {{ mix(1); }}")),
            Ty::String => self.line(format!("mix_string({text});")),
            Ty::Array(element) => {
                let index = self.random.below(4);
                self.observe(&format!("{text}[{index}]"), element, depth);
            }
            Ty::Nullable(inner) if depth > 0 => {
                let name = self.fresh("v");
                self.block(&format!("if? ({inner} {name} = {text})"), |this| {
                    this.observe(&name, inner, depth - 1)
                });
            }
            Ty::Function(_, result) if depth > 0 => {
                let call = self.limited(Liberty::Reading, |this| this.apply(ty, Some(text), 0));
                self.observe_call(&call, result.as_deref(), depth - 1);
            }
            _ => match self.random.pick(self.universe.fields(ty)).cloned() {
                Some((field, ty)) => self.observe(&format!("{text}.{field}"), &ty, depth),
                None => self.line(format!("if ({text} == {text}) {{ mix(2); }}")),
            },
        }
    }

    pub(super) fn observe_call(&mut self, call: &Snippet, result: Option<&Ty>, depth: usize) {
        let Some(result) = result else { return self.line(format!("{call};")) };
        let name = self.fresh("r");
        self.line(format!("var {name} = {call};"));
        self.observe(&name, result, depth);
    }
}
