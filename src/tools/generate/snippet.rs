//! Holds the text of a generated expression, with the few facts about it that later choices depend
//! on. It knows the operators' precedence, so it adds no more parentheses than are needed.

use std::fmt;

pub const EQUALITIES: &[&str] = &["==", "!="];
pub const SHIFTS: &[&str] = &["<<", ">>", ">>>"];

/// The binary operators by level, the loosest first.
const LEVELS: [&[&str]; 9] = [
    &["[|]"],
    &["[&]"],
    &["|"],
    &["&"],
    EQUALITIES,
    &["<", "<=", ">", ">="],
    SHIFTS,
    &["+", "-"],
    &["*"],
];
const UNARY: usize = LEVELS.len();
const POSTFIX: usize = UNARY + 1;

#[derive(Clone)]
pub struct Snippet {
    text: String,
    /// How tightly its outermost operator binds.
    level: usize,
    /// Whether there is an `e.f` anywhere in it.
    pub has_field: bool,
    /// Whether it names one of the program's functions, which may have effects.
    pub names_function: bool,
    /// Whether it is a variable, an item, a field or a call. One edition can index nothing else.
    pub is_indexable: bool,
}

impl fmt::Display for Snippet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Snippet {
    /// Text that never needs parentheses, such as `x` or `f(1)`.
    pub fn atom(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            level: POSTFIX,
            has_field: false,
            names_function: false,
            is_indexable: false,
        }
    }

    /// Text that needs parentheses before a suffix can follow, such as `new t[n]`.
    pub fn loose(text: String) -> Self {
        Self { level: UNARY, ..Self::atom(text) }
    }

    pub fn variable(name: impl Into<String>) -> Self {
        Self { is_indexable: true, ..Self::atom(name) }
    }

    pub fn function(name: impl Into<String>) -> Self {
        Self { names_function: true, ..Self::atom(name) }
    }

    /// Notes that `parts` are inside this text, so what is true of them is true of it.
    pub fn containing<'a>(mut self, parts: impl IntoIterator<Item = &'a Self>) -> Self {
        for part in parts {
            self.has_field |= part.has_field;
            self.names_function |= part.names_function;
        }
        self
    }

    fn at(&self, level: usize) -> String {
        if self.level < level { format!("({self})") } else { self.text.clone() }
    }

    /// The text, ready for `[i]`, `.f` or `(...)` to follow.
    pub fn tight(&self) -> String {
        self.at(POSTFIX)
    }

    pub fn field(&self, name: &str) -> Self {
        Self {
            has_field: true,
            ..Self::variable(format!("{}.{name}", self.tight())).containing([self])
        }
    }

    pub fn item(&self, index: &Self) -> Self {
        Self::variable(format!("{}[{index}]", self.tight())).containing([self, index])
    }

    pub fn call(&self, arguments: &[Self]) -> Self {
        let text = format!("{}({})", self.tight(), joined(arguments));
        Self::variable(text).containing([self]).containing(arguments)
    }

    pub fn is_unary(&self) -> bool {
        self.level == UNARY
    }

    /// With `is_guarded`, the operand is put in parentheses whether it needs them or not.
    pub fn unary(&self, op: &str, is_guarded: bool) -> Self {
        let level = if is_guarded { POSTFIX + 1 } else { UNARY };
        Self::loose(format!("{op}{}", self.at(level))).containing([self])
    }

    pub fn binary(&self, op: &str, right: &Self) -> Self {
        let level = LEVELS.iter().position(|ops| ops.contains(&op));
        let level = level.expect("every binary operator should have a level");
        let text = format!("{} {op} {}", self.at(level), right.at(level + 1));
        Self { level, ..Self::atom(text).containing([self, right]) }
    }
}

pub fn joined(snippets: &[Snippet]) -> String {
    snippets.iter().map(Snippet::to_string).collect::<Vec<_>>().join(", ")
}
