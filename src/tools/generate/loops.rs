//! Counted loops over arrays, in the shapes that the optimiser looks for and those next to them.
//! Their bounds fit exactly, or in a risky program are sometimes just wrong.

use super::expr::Code;
use super::types::Ty;
use super::{Generator, Variable};

/// `base + offset`, where `base` may be empty.
fn plus(base: &str, offset: i64) -> String {
    match offset {
        _ if base.is_empty() => offset.to_string(),
        0 => base.to_owned(),
        1.. => format!("{base} + {offset}"),
        _ => format!("{base} - {}", -offset),
    }
}

/// An array to loop over. It has `base + extra` items.
struct Subject {
    text: String,
    element: Ty,
    base: String,
    extra: i64,
}

impl Generator {
    fn subject(&mut self) -> Subject {
        let element = if self.random.one_in(4) {
            self.random.among(&[Ty::Bool, Ty::Int.array()])
        } else {
            Ty::Int
        };
        let ty = element.array();
        // Such an array may be replaced while the loop runs, which a portable program cannot risk.
        let variable =
            self.random.pick(self.variables().into_iter().filter(|variable| variable.ty == ty));
        let found = if self.random.one_in(2) {
            variable.map(|variable| Code::atom(variable.name))
        } else {
            self.path(&ty)
        };
        let (text, is_fixed) = match found.filter(|_| !self.request.is_portable) {
            Some(found) => (found.to_string(), false),
            None => (self.fresh("a"), true),
        };
        if is_fixed {
            let value = self.exact(&ty, 2);
            self.line(format!("var {text} = {value};"));
            self.locals.push(Variable { name: text.clone(), ty, is_fixed });
        }
        match self.random.below(4) {
            0 | 1 if self.is_v2() => {
                Subject { base: format!("length({text})"), extra: 0, text, element }
            }
            2 if self.is_v2() && (is_fixed || self.is_risky) => {
                let base = self.fresh("n");
                self.line(format!("var {base} = length({text});"));
                self.locals.push(Variable { name: base.clone(), ty: Ty::Int, is_fixed: true });
                Subject { text, element, base, extra: 0 }
            }
            _ => Subject { text, element, base: String::new(), extra: 4 },
        }
    }

    /// A row or a field of a variable.
    fn path(&mut self, ty: &Ty) -> Option<Code> {
        let mut paths = Vec::new();
        for Variable { name, ty: owner, .. } in self.variables() {
            paths
                .extend((owner == ty.array()).then(|| format!("{name}[{}]", self.random.below(4))));
            let fields = self.universe.fields(&owner).iter().filter(|(_, field)| field == ty);
            paths.extend(fields.map(|(field, _)| format!("{name}.{field}")));
        }
        self.random.pick(paths).map(Code::atom)
    }

    /// 0, or in a risky program now and then 1.
    fn slip(&mut self) -> i64 {
        self.risks(12).into()
    }

    pub(super) fn counted_loop(&mut self) {
        let Subject { text: array, element, base, extra } = self.subject();
        let counter = self.fresh("i");
        // The counter stays this far from each end, and the indices make up for it.
        let (before, after) = (self.random.among(&[0, 0, 1, -2]), self.random.among(&[0, 0, 1]));
        let mut indices = vec![plus(&counter, -before), plus(&counter, after + (-before).max(0))];
        let (low, mut high) =
            (before - self.slip(), (base.clone(), extra - 1 - after + before.min(0) + self.slip()));
        match self.random.below(8) {
            0 => indices.push(format!("{} - {counter}", plus(&base, extra - 1 + before))),
            1 => {
                high = (String::new(), before + 1 + self.slip());
                indices = vec![
                    plus(&format!("2 * {counter}"), 1 - 2 * before),
                    plus(&format!("({counter} << 1)"), -2 * before),
                ];
            }
            2 => indices.push(self.index(1).to_string()),
            _ => {}
        }
        // An index is written many times, so it must have no effect.
        indices.retain(|index| !index.contains("tick(") && !index.contains("fn"));

        let (rises, is_strict) = (!self.random.one_in(3), self.random.one_in(2));
        let (start, op, bound) = match rises {
            true => (low.to_string(), "<", plus(&high.0, high.1 + i64::from(is_strict))),
            false => (plus(&high.0, high.1), ">", (low - i64::from(is_strict)).to_string()),
        };
        let equal = if is_strict { "" } else { "=" };
        let mut condition = match self.random.one_in(6) {
            true => format!("{bound} {}{equal} {counter}", if rises { ">" } else { "<" }),
            false => format!("{counter} {op}{equal} {bound}"),
        };
        match self.random.below(10) {
            0 => condition = format!("{condition} & sum != 7"),
            1 => condition = format!("sum != 7 & {condition}"),
            2 if !self.request.is_portable && element == Ty::Int => {
                condition = format!("{condition} & {array}[{}] != 7", indices[0])
            }
            _ => {}
        }
        let stride = self.random.among(&["1", "1", "1", "1", "2", "3", "one"]);
        let step = format!("{counter} = {counter} {} {stride};", if rises { "+" } else { "-" });

        let items = indices.iter().map(|index| Variable {
            name: format!("{array}[{index}]"),
            ty: element.clone(),
            is_fixed: false,
        });
        let (items, variable) =
            (items.collect(), Variable { name: counter.clone(), ty: Ty::Int, is_fixed: true });
        if self.random.one_in(4) {
            self.line(format!("var {counter} = {start};"));
            self.locals.push(variable);
            self.block(&format!("while ({condition})"), |this| {
                this.loop_body(&array, &counter, items);
                this.line(step);
            });
        } else {
            let opening = format!("for (var {counter} = {start}; {condition}; {step})");
            self.with_local(variable, |this| {
                this.block(&opening, |this| this.loop_body(&array, &counter, items))
            });
        }
    }

    fn loop_body(&mut self, array: &str, counter: &str, items: Vec<Variable>) {
        let (item, other) = (self.random.among(&items), self.random.among(&items));
        let outside = self.items.len();
        self.items.extend(items);
        self.loop_depth += 1;
        let index = |item: &Variable| item.name[array.len() + 1..item.name.len() - 1].to_owned();
        match (self.random.below(7), &item.ty) {
            (3, Ty::Int) => self.line(format!(
                "set({array}, {}, get({array}, {}) + 1);",
                index(&item),
                index(&other)
            )),
            (0 | 1, Ty::Int) => {
                self.line(format!("{} = {} * 3 + {counter};", item.name, other.name))
            }
            (2, _) if !self.request.is_portable && !array.starts_with('a') => {
                // A longer array is always safe. A shorter one shows whether its length is read again.
                let length = if self.risks(2) { "4" } else { "19" };
                let new = match &item.ty {
                    Ty::Array(_) => format!(
                        "new int[][]{{{}}}",
                        vec![other.name.as_str(); if length == "4" { 4 } else { 19 }].join(", ")
                    ),
                    element => format!("new {element}[{length}]"),
                };
                self.line(format!("if ({counter} == 2) {{ {array} = {new}; }}"));
            }
            _ => {}
        }
        self.observe(&item.name, &item.ty, 0);
        if !self.random.one_in(3) {
            self.few_statements();
        }
        self.loop_depth -= 1;
        self.items.truncate(outside);
    }
}
