//! Writes loops over arrays, in the shapes that the optimiser looks for and in near misses of them.
//! Their bounds fit exactly, except that in a risky program they are sometimes off by one.

use super::snippet::Snippet;
use super::types::Ty;
use super::{Generator, Liberty, LoopItem, Variable};
use crate::compiler::options::BoolOps;

/// `base + offset`, where `base` may be empty.
pub fn plus(base: &str, offset: i64) -> String {
    match offset {
        _ if base.is_empty() => offset.to_string(),
        0 => base.to_owned(),
        1.. => format!("{base} + {offset}"),
        _ => format!("{base} - {}", -offset),
    }
}

/// An array to loop over. It has `base + extra` items.
struct LoopedArray {
    place: ArrayPlace,
    element: Ty,
    base: String,
    extra: i64,
}

/// Where an array is kept.
struct ArrayPlace {
    text: Snippet,
    /// Whether it is a fixed variable, or is inside one. If so, it must not be replaced.
    has_fixed_root: bool,
}

impl Generator {
    fn looped_array(&mut self) -> LoopedArray {
        let element = if self.random.one_in(4) {
            self.random.among(&[Ty::Bool, Ty::Int.array()])
        } else {
            Ty::Int
        };
        let ty = element.array();
        // Such an array may be replaced while the loop runs, which a portable program cannot risk.
        let existing = self.existing_array(&ty).filter(|_| !self.request.is_portable);
        let is_new = existing.is_none();
        let place = match existing {
            Some(place) => place,
            None => self.declare_fixed_array(ty),
        };
        let (base, extra) = match self.random.below(4) {
            0 | 1 if self.is_v2() => (format!("length({})", place.text), 0),
            2 if self.is_v2() && (is_new || self.is_risky) => {
                let length = self.fresh("n");
                self.line(format!("var {length} = length({});", place.text));
                self.locals.push(Variable::fixed(&length, Ty::Int));
                (length, 0)
            }
            _ => (String::new(), 4),
        };
        LoopedArray { place, element, base, extra }
    }

    fn declare_fixed_array(&mut self, ty: Ty) -> ArrayPlace {
        let name = self.fresh("a");
        let value = self.exact(&ty, 2);
        self.line(format!("var {name} = {value};"));
        self.locals.push(Variable::fixed(&name, ty));
        ArrayPlace { text: Snippet::variable(name), has_fixed_root: true }
    }

    /// A variable of type `ty`, or a row or a field of some variable that has that type.
    fn existing_array(&mut self, ty: &Ty) -> Option<ArrayPlace> {
        let within = |variable: &Variable, text| ArrayPlace {
            text,
            has_fixed_root: variable.has_fixed_root(),
        };
        let variable =
            self.random.pick(self.variables().into_iter().filter(|variable| variable.ty == *ty));
        if self.random.one_in(2) {
            return variable.map(|variable| within(&variable, variable.snippet()));
        }
        let mut places = Vec::new();
        for owner in self.variables() {
            if owner.ty == ty.array() {
                let row = Snippet::atom(self.random.below(4).to_string());
                places.push(within(&owner, owner.snippet().item(&row)));
            }
            for (field, field_type) in self.universe.fields(&owner.ty) {
                if field_type == ty {
                    places.push(within(&owner, owner.snippet().field(field)));
                }
            }
        }
        self.random.pick(places)
    }

    /// 0, or in a risky program now and then 1.
    fn slip(&mut self) -> i64 {
        self.risks(12).into()
    }

    pub(super) fn counted_loop(&mut self) {
        let LoopedArray { place, element, base, extra } = self.looped_array();
        let array = &place.text;
        let counter = self.fresh("i");
        // The counter stays this far from each end, and the indices make up for it.
        let before = self.random.among(&[0, 0, 1, -2]);
        let after = self.random.among(&[0, 0, 1]);
        let mut indices = vec![plus(&counter, -before), plus(&counter, after + (-before).max(0))];
        let (low, mut high) =
            (before - self.slip(), (base.clone(), extra - 1 - after + before.min(0) + self.slip()));
        let mut free_index = None;
        match self.random.below(8) {
            0 => indices.push(format!("{} - {counter}", plus(&base, extra - 1 + before))),
            1 => {
                high = (String::new(), before + 1 + self.slip());
                indices = vec![
                    plus(&format!("2 * {counter}"), 1 - 2 * before),
                    plus(&format!("({counter} << 1)"), -2 * before),
                ];
            }
            2 => free_index = Some(self.limited(Liberty::Reading, |this| this.index(1))),
            _ => {}
        }
        let mut indices: Vec<Snippet> = indices.into_iter().map(Snippet::atom).collect();
        // An index is written many times, so it should have no effect.
        if let Some(index) = free_index
            && !index.names_function
        {
            indices.push(index);
        }

        let rises = !self.random.one_in(3);
        let is_strict = self.random.one_in(2);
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

        let item_at = |index: Snippet| {
            let whole = array.item(&index);
            let variable = Variable::new(whole.to_string(), element.clone());
            let item = LoopItem { whole, index, has_fixed_root: place.has_fixed_root };
            Variable { item: Some(item), ..variable }
        };
        let items = indices.into_iter().map(item_at).collect();
        let variable = Variable::fixed(&counter, Ty::Int);
        if self.random.one_in(4) {
            self.line(format!("var {counter} = {start};"));
            self.locals.push(variable);
            self.block(&format!("while ({condition})"), |this| {
                this.loop_body(&place, &counter, items);
                this.line(step);
            });
        } else {
            let opening = format!("for (var {counter} = {start}; {condition}; {step})");
            self.with_local(variable, |this| {
                this.block(&opening, |this| this.loop_body(&place, &counter, items))
            });
        }
    }

    /// A loop with two counters, which move in its branches. They either come to meet each other,
    /// or each has a bound of its own. An item is also read just after its counter has moved.
    pub(super) fn two_counter_loop(&mut self) {
        let array = self.declare_fixed_array(Ty::Int.array()).text;
        let [low, high] = ["i", "j"].map(|prefix| self.fresh(prefix));
        let length = if self.is_v2() { format!("length({array})") } else { "4".to_owned() };
        let (first, last) = (-self.slip(), plus(&length, self.slip() - 1));
        self.line(format!("var {low} = {first}; var {high} = {last};"));
        self.locals.extend([&low, &high].map(|name| Variable::fixed(name, Ty::Int)));
        let equal = if self.risks(6) { "=" } else { "" };
        let condition = match self.random.below(3) {
            0 => format!("{low} <{equal} {high}"),
            1 => format!("{high} >{equal} {low}"),
            _ => format!("{low} <{equal} {length} - 1 & {high} >{equal} 0"),
        };
        self.loop_depth += 1;
        self.block(&format!("while ({condition})"), |this| {
            this.line(format!("{array}[{low}] = {array}[{high}] * 3 + {array}[{low} + 1];"));
            let choice = this.exact(&Ty::Bool, 1);
            let stride = 1 + this.slip();
            let rise = format!("{low} = {low} + {stride}; mix({array}[{low}]);");
            let fall = format!("mix({array}[{high} - 1]); {high} = {high} - 1;");
            match this.random.one_in(2) {
                true => this.line(format!("if ({choice}) {{ {rise} }} else {{ {fall} }}")),
                false => this.line(format!("if ({choice}) {{ {rise} }} {fall}")),
            }
            this.line(format!("mix({array}[{high}] - {array}[{low}]);"));
        });
        self.loop_depth -= 1;
    }

    /// Reads an item near `index`, which is in bounds, after a test that keeps it in bounds too.
    fn guarded_neighbour(&mut self, array: &Snippet, index: &Snippet) {
        let (distance, slip) = (self.random.among(&["1", "2", "one"]), self.slip());
        let (near, inside, outside) = if self.random.one_in(2) {
            let near = format!("({index}) - {distance}");
            (near.clone(), format!("{near} >= -{slip}"), format!("{distance} - {slip} > ({index})"))
        } else {
            let near = format!("({index}) + {distance}");
            let length = if self.is_v2() { format!("length({array})") } else { "4".to_owned() };
            (
                near.clone(),
                format!("{near} < {length} + {slip}"),
                format!("{length} + {slip} <= {near}"),
            )
        };
        let item = format!("{array}[{near}]");
        let is_short = self.request.bool_ops == BoolOps::Short || self.risks(4);
        let text = match self.random.below(4) {
            0 if is_short => format!("if ({inside} & {item} > 3) {{ mix(4); }}"),
            1 if is_short => format!("if ({outside} | {item} > 3) {{ mix(5); }}"),
            2 => format!("if ({outside}) {{ mix(6); }} else {{ mix({item}); }}"),
            _ => format!("if ({inside}) {{ mix({item}); }}"),
        };
        self.line(text);
    }

    fn loop_body(&mut self, place: &ArrayPlace, counter: &str, items: Vec<Variable>) {
        let array = &place.text;
        let item = self.random.among(&items);
        let other = self.random.among(&items);
        let outside = self.items.len();
        self.items.extend(items);
        self.loop_depth += 1;
        let index =
            |variable: &Variable| variable.item.clone().expect("these should be items").index;
        match (self.random.below(7), &item.ty) {
            (3, Ty::Int) => self.line(format!(
                "set({array}, {}, get({array}, {}) + 1);",
                index(&item),
                index(&other)
            )),
            (0 | 1, Ty::Int) => {
                self.line(format!("{} = {} * 3 + {counter};", item.name, other.name))
            }
            (2, _) if !self.request.is_portable && !place.has_fixed_root => {
                // A longer array is always safe. A shorter one shows whether its length is read again.
                let length = if self.risks(2) { 4 } else { 19 };
                let new = match &item.ty {
                    Ty::Array(_) => {
                        format!("new int[][]{{{}}}", vec![other.name.as_str(); length].join(", "))
                    }
                    element => format!("new {element}[{length}]"),
                };
                self.line(format!("if ({counter} == 2) {{ {array} = {new}; }}"));
            }
            _ => {}
        }
        if item.ty == Ty::Int && !self.request.is_portable && self.random.one_in(3) {
            self.guarded_neighbour(array, &index(&other));
        }
        self.observe(&item.name, &item.ty, 0);
        if !self.random.one_in(3) {
            self.few_statements();
        }
        self.loop_depth -= 1;
        self.items.truncate(outside);
    }
}
