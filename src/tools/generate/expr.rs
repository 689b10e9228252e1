//! Writes random expressions of a given type.

use super::snippet::{EQUALITIES, SHIFTS, Snippet, joined};
use super::types::Ty;
use super::{Generator, Liberty, Variable};

const EXTREMES: [&str; 9] = [
    "9223372036854775807",
    "0x8000000000000000",
    "0xFFFFFFFFFFFFFFFF",
    "0x7fffffff",
    "2147483648",
    "4294967296",
    "1073741824",
    "6364136223846793005",
    "255",
];
/// The courses' back ends put a number straight into an x86 instruction, which has room for 32 bits.
const PORTABLE_EXTREMES: [&str; 4] = ["0x7fffffff", "1073741824", "1103515245", "255"];
/// Each string has at least four bytes, because any of them may be turned into an array.
const STRINGS: [&str; 6] =
    [r#""oats""#, r#""%d %s""#, r#""a\tb\n""#, r#""\"q\" \\""#, r#""\065\066CD""#, r#""/* 2 */""#];
/// Some of the courses' own code cannot write a `"` or a `\` in LLVM's strings.
const PORTABLE_STRINGS: [&str; 5] =
    [r#""oats""#, r#""%d %s""#, r#""a\tb\n""#, r#""\065\066CD""#, r#""/* 2 */""#];

impl Generator {
    /// An expression of some subtype of `ty`.
    pub(super) fn fitting(&mut self, ty: &Ty, depth: usize) -> Snippet {
        let subtype =
            self.random.pick(self.universe.values_where(|sub| self.universe.is_subtype(sub, ty)));
        self.exact(subtype.as_ref().unwrap_or(ty), depth)
    }

    /// An expression of just the type `ty`.
    pub(super) fn exact(&mut self, ty: &Ty, depth: usize) -> Snippet {
        let found = match self.random.below(10) {
            0..7 if depth == 0 => self.variable(ty),
            _ if depth == 0 => None,
            0 | 1 => self.variable(ty),
            2 | 3 => self.part(ty, depth - 1),
            4 => self.call(Some(ty), depth - 1),
            _ => None,
        };
        found.unwrap_or_else(|| match (ty, depth.checked_sub(1)) {
            (Ty::Int, Some(depth)) => self.arithmetic(depth),
            (Ty::Int, None) => self.number(),
            (Ty::Bool, Some(depth)) => self.test(depth),
            (Ty::Bool, None) => Snippet::atom(self.random.among(&["true", "false"])),
            (Ty::String, depth) => self.string(depth),
            (Ty::Array(element), _) => self.new_array(element, depth.saturating_sub(1)),
            (Ty::Struct(_), _) => self.new_struct(ty, depth.saturating_sub(1)),
            // A value that is not null gets a nullable type only by coming out of a container.
            (Ty::Nullable(_), Some(depth)) => {
                let value = self.fitting(ty, depth);
                if self.request.is_portable {
                    return self.through_identity(ty, &value);
                }
                Snippet::atom(format!("new {ty}[]{{{value}}}[0]")).containing([&value])
            }
            (Ty::Nullable(inner), None) => Snippet::loose(format!("{inner} null")),
            (Ty::Function(..), _) => Snippet::function(self.function_of(ty)),
        })
    }

    pub(super) fn function_of(&mut self, ty: &Ty) -> String {
        let functions = self.functions.iter().filter(|function| function.ty == *ty);
        self.random
            .pick(functions)
            .expect("every function type should have a function")
            .name
            .clone()
    }

    pub(super) fn limited<T>(&mut self, liberty: Liberty, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.liberty;
        self.liberty = if self.request.is_portable { outer.min(liberty) } else { outer };
        let written = write(self);
        self.liberty = outer;
        written
    }

    /// Writes the `count` operands of one construct. In a portable program their order cannot
    /// matter: either none has an effect, or one has and the others cannot see it.
    pub(super) fn operands(
        &mut self,
        count: usize,
        mut write: impl FnMut(&mut Self, usize) -> Snippet,
    ) -> Vec<Snippet> {
        let free = self.random.below(2 * count + 1);
        let liberty = |position| match free {
            _ if position == free || count == 1 => Liberty::Anything,
            _ if free < count => Liberty::Constant,
            _ => Liberty::Reading,
        };
        (0..count)
            .map(|position| self.limited(liberty(position), |this| write(this, position)))
            .collect()
    }

    fn variable(&mut self, ty: &Ty) -> Option<Snippet> {
        let variables = self.variables().into_iter().filter(|variable| variable.ty == *ty);
        self.random.pick(variables).map(|variable| variable.snippet())
    }

    /// An item or a field of type `ty`.
    pub(super) fn part(&mut self, ty: &Ty, depth: usize) -> Option<Snippet> {
        let has_part = |owner: &Ty| {
            *owner == ty.array() || self.universe.fields(owner).iter().any(|(_, field)| field == ty)
        };
        let owner = self
            .random
            .pick(self.universe.values_where(has_part))
            .filter(|_| self.liberty > Liberty::Constant)?;
        // An effect in the owner could change which cell this is, but not when it is read.
        let parts = self.operands(2, |this, position| {
            if position == 0 { this.exact(&owner, depth) } else { this.index(depth) }
        });
        let fields = self.universe.fields(&owner).iter().filter(|(_, field)| field == ty);
        Some(match self.random.pick(fields) {
            Some((field, _)) => parts[0].field(field),
            None => self.item_of(&owner, &parts[0], &parts[1]),
        })
    }

    /// `array[index]`, where the array has the type `ty`.
    fn item_of(&self, ty: &Ty, array: &Snippet, index: &Snippet) -> Snippet {
        if self.request.is_portable && !array.is_indexable {
            return self.through_identity(ty, array).item(index);
        }
        array.item(index)
    }

    /// Passes `value` through the function that takes a `ty` and gives it back.
    pub(super) fn through_identity(&self, ty: &Ty, value: &Snippet) -> Snippet {
        Snippet::atom(self.universe.identity_name(ty)).call(std::slice::from_ref(value))
    }

    pub(super) fn index(&mut self, depth: usize) -> Snippet {
        match self.random.one_in(2) {
            _ if self.risks(300) => self.exact(&Ty::Int, depth),
            true => Snippet::atom(self.random.below(4).to_string()),
            false => self.exact(&Ty::Int, depth).binary("[&]", &Snippet::atom("3")),
        }
    }

    /// A call of a function with this result, by name or through a value.
    pub(super) fn call(&mut self, result: Option<&Ty>, depth: usize) -> Option<Snippet> {
        let gives = |function: &&Variable| matches!(&function.ty, Ty::Function(_, given) if given.as_deref() == result);
        let function = self
            .random
            .pick(self.functions.iter().filter(gives))
            .filter(|_| self.liberty == Liberty::Anything)?
            .clone();
        let is_indirect = self.universe.values.contains(&function.ty) && self.random.one_in(2);
        Some(self.apply(&function.ty, (!is_indirect).then_some(&function.name), depth))
    }

    /// Calls `callee`, or else any expression of the type `ty`.
    pub(super) fn apply(&mut self, ty: &Ty, callee: Option<&str>, depth: usize) -> Snippet {
        let (parameters, _) = ty.signature();
        let parts = self.operands(1 + parameters.len(), |this, position| {
            match (position.checked_sub(1), callee) {
                (Some(position), _) => this.fitting(&parameters[position], depth),
                (None, Some(callee)) => Snippet::function(callee),
                (None, None) => this.exact(ty, depth),
            }
        });
        parts[0].call(&parts[1..])
    }

    pub(super) fn number(&mut self) -> Snippet {
        let extremes = if self.request.is_portable { &PORTABLE_EXTREMES[..] } else { &EXTREMES };
        Snippet::atom(if self.random.one_in(6) {
            self.random.among(extremes).to_owned()
        } else {
            self.random.below(10).to_string()
        })
    }

    fn unary(&mut self, op: &str, operand: &Snippet) -> Snippet {
        // The course's grammar reads `!e.f` as `(!e).f`, and `~-a * b` as `~(-(a * b))`.
        operand.unary(op, self.request.is_portable && (operand.has_field || operand.is_unary()))
    }

    fn pair(&mut self, types: [&Ty; 2], depth: usize) -> (Snippet, Snippet) {
        let sides = self.operands(2, |this, position| this.exact(types[position], depth));
        (sides[0].clone(), sides[1].clone())
    }

    fn arithmetic(&mut self, depth: usize) -> Snippet {
        match self.random.below(12) {
            0 => {
                let op = self.random.among(&["-", "~"]);
                let operand = self.exact(&Ty::Int, depth);
                self.unary(op, &operand)
            }
            1 if self.is_v2() => {
                let array =
                    self.random.among(&self.universe.values_where(|ty| matches!(ty, Ty::Array(_))));
                Snippet::atom("length").call(&[self.exact(&array, depth)])
            }
            2 => Snippet::atom("length_of_string").call(&[self.exact(&Ty::String, depth)]),
            3 if self.liberty == Liberty::Anything => {
                Snippet::function("tick").call(&[self.exact(&Ty::Int, depth)])
            }
            4 | 5 => {
                let (value, count) = self.pair([&Ty::Int; 2], depth);
                let count = match (self.random.one_in(2), self.request.is_portable) {
                    (true, true) => Snippet::atom(self.random.among(&["0", "1", "7", "32", "63"])),
                    (true, false) => {
                        Snippet::atom(self.random.among(&["1", "7", "63", "64", "65", "-1"]))
                    }
                    (false, true) => count.binary("[&]", &Snippet::atom("63")),
                    (false, false) => count,
                };
                value.binary(self.random.among(SHIFTS), &count)
            }
            _ => {
                let (left, right) = self.pair([&Ty::Int; 2], depth);
                left.binary(self.random.among(&["+", "+", "-", "-", "*", "[&]", "[|]"]), &right)
            }
        }
    }

    fn test(&mut self, depth: usize) -> Snippet {
        match self.random.below(10) {
            0 => {
                let operand = self.exact(&Ty::Bool, depth);
                self.unary("!", &operand)
            }
            1..4 => {
                // The right side may be skipped, or be evaluated first. So it has no effect, and
                // cannot see one on the left.
                let [left, right] = if self.request.is_portable && self.random.one_in(2) {
                    [Liberty::Anything, Liberty::Constant]
                } else {
                    [Liberty::Reading; 2]
                };
                let left = self.limited(left, |this| this.exact(&Ty::Bool, depth));
                let right = self.limited(right, |this| this.exact(&Ty::Bool, depth.max(1)));
                left.binary(self.random.among(&["&", "|"]), &right)
            }
            // The v1 homework compares only integers.
            4 | 5 if self.is_v2() || !self.request.is_portable => {
                let first = self.random.among(&self.universe.values);
                let universe = &self.universe;
                let twins = universe.values_where(|ty| {
                    universe.is_subtype(ty, &first) && universe.is_subtype(&first, ty)
                });
                let second = self.random.among(&twins);
                let (left, mut right) = self.pair([&first, &second], depth.min(1));
                if !self.is_v2() && matches!(first, Ty::Array(_)) && self.random.one_in(2) {
                    right = Snippet::loose(format!("{first} null"));
                }
                left.binary(self.random.among(EQUALITIES), &right)
            }
            _ => {
                let (left, right) = self.pair([&Ty::Int; 2], depth);
                left.binary(self.random.among(&["<", "<=", ">", ">=", "==", "!="]), &right)
            }
        }
    }

    pub(super) fn string_literal(&mut self) -> Snippet {
        if self.request.is_portable {
            return Snippet::atom(self.random.among(&PORTABLE_STRINGS));
        }
        let is_ascii = !self.random.one_in(8);
        Snippet::atom(if is_ascii { self.random.among(&STRINGS) } else { r#""caf\195\169""# })
    }

    /// Strings are never made from strings that a loop has made, so none grows.
    fn string(&mut self, depth: Option<usize>) -> Snippet {
        let literal = self.string_literal();
        let Some(depth) = depth else { return self.string_literal() };
        let number = self.exact(&Ty::Int, depth);
        Snippet::atom(match self.random.below(4) {
            0 => format!("string_of_int({number})"),
            1 => format!("string_cat({literal}, string_of_int({number}))"),
            2 if self.risks(20) => format!(
                "string_of_array(new int[]{{79, {}}})",
                number.binary("[&]", &Snippet::atom("1"))
            ),
            2 => format!(
                "string_of_array(new int[]{{79, 65 + ({})}})",
                number.binary("[&]", &Snippet::atom("15"))
            ),
            _ => return literal,
        })
        .containing([&number])
    }

    fn new_array(&mut self, element: &Ty, depth: usize) -> Snippet {
        let length = match self.random.below(3) {
            _ if self.risks(200) => self
                .exact(&Ty::Int, 0)
                .binary("[&]", &Snippet::atom("3"))
                .binary("-", &Snippet::atom("1")),
            0 => self
                .limited(Liberty::Constant, |this| this.exact(&Ty::Int, 0))
                .binary("[&]", &Snippet::atom("3"))
                .binary("+", &Snippet::atom("4")),
            _ => Snippet::atom(self.random.among(&["4", "5", "7", "8", "19"])),
        };
        // One edition of v2 has no `new t[n]`.
        let may_default = element.has_default() && !(self.request.is_portable && self.is_v2());
        match self.random.below(6) {
            0 if may_default || !self.is_v2() && self.risks(20) => {
                Snippet::loose(format!("new {element}[{length}]")).containing([&length])
            }
            1 if *element == Ty::Int => {
                Snippet::atom(format!("array_of_string({})", self.string_literal()))
            }
            1..5 if self.is_v2() => {
                let index = Variable::fixed(self.fresh("k"), Ty::Int);
                let value =
                    self.with_local(index.clone(), |this| this.fitting(element, depth.min(2)));
                Snippet::loose(format!("new {element}[{length}]{{{} -> {value}}}", index.name))
                    .containing([&length, &value])
            }
            _ => {
                let count = 4 + self.random.below(2);
                let items = self.operands(count, |this, _| this.fitting(element, depth.min(1)));
                Snippet::atom(format!("new {element}[]{{{}}}", joined(&items))).containing(&items)
            }
        }
    }

    /// A name and a value for each field of `ty`, in any order.
    pub(super) fn field_values(&mut self, ty: &Ty, depth: usize) -> Vec<(String, Snippet)> {
        let mut fields = self.universe.fields(ty).to_vec();
        self.random.shuffle(&mut fields);
        let values = self.operands(fields.len(), |this, position| match &fields[position].1 {
            // A struct may point to its own kind, so the end of the chain must be null.
            field @ Ty::Nullable(_) if depth == 0 => this.exact(field, 0),
            Ty::Array(link) if **link == ty.nullable() => Snippet::loose(format!("new {link}[4]")),
            field => this.fitting(field, depth.min(1)),
        });
        fields.into_iter().map(|(name, _)| name).zip(values).collect()
    }

    pub(super) fn new_struct(&mut self, ty: &Ty, depth: usize) -> Snippet {
        struct_literal(ty, &self.field_values(ty, depth))
    }
}

pub fn struct_literal(ty: &Ty, fields: &[(String, Snippet)]) -> Snippet {
    let written: Vec<_> = fields.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let literal = Snippet::atom(format!("new {ty}{{{}}}", written.join("; ")));
    literal.containing(fields.iter().map(|(_, value)| value))
}
