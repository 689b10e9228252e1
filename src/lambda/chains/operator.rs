//! Defines the operators between the terms of a chain, such as `=b>`, `<*=` and `=n*:w>`.

use std::fmt;

/// What an operator claims about the terms on its two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Alpha,
    Definitions,
    Beta,
    Eta,
    NormalStep,
    ApplicativeStep,
    AnySteps,
    NormalSteps,
    ApplicativeSteps,
    NormalForm,
}

const RULES: [(&str, Rule); 10] = [
    ("a", Rule::Alpha),
    ("d", Rule::Definitions),
    ("b", Rule::Beta),
    ("e", Rule::Eta),
    ("n", Rule::NormalStep),
    ("p", Rule::ApplicativeStep),
    ("*", Rule::AnySteps),
    ("n*", Rule::NormalSteps),
    ("p*", Rule::ApplicativeSteps),
    ("~", Rule::NormalForm),
];

/// Which normal form a suffix demands of the term after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Strong,
    Weak,
    Head,
}

const FORMS: [(&str, Form); 3] = [("s", Form::Strong), ("w", Form::Weak), ("h", Form::Head)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub rule: Rule,
    pub is_backward: bool,
    pub form: Option<Form>,
}

impl From<Rule> for Operator {
    fn from(rule: Rule) -> Self {
        Self { rule, is_backward: false, form: None }
    }
}

fn meaning<T: Copy>(table: &[(&str, T)], text: &str) -> Option<T> {
    table.iter().find(|(spelling, _)| *spelling == text).map(|&(_, meaning)| meaning)
}

fn spelling<T: PartialEq>(table: &[(&'static str, T)], wanted: &T) -> &'static str {
    table.iter().find(|(_, meaning)| meaning == wanted).map_or("", |&(spelling, _)| spelling)
}

impl Operator {
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(inside) = text.strip_prefix('<') {
            return Self::from(meaning(&RULES, inside.strip_suffix('=')?)?).reversed();
        }
        let inside = text.strip_prefix('=')?.strip_suffix('>')?;
        let (rule, form) = match inside.split_once(':') {
            Some((rule, suffix)) => (rule, Some(meaning(&FORMS, suffix)?)),
            None => (inside, None),
        };
        Some(Self { rule: meaning(&RULES, rule)?, is_backward: false, form })
    }

    /// The operator that reads the other way, if there is one.
    pub fn reversed(self) -> Option<Self> {
        let has_direction =
            !matches!(self.rule, Rule::Alpha | Rule::Definitions | Rule::NormalForm);
        has_direction.then_some(Self {
            rule: self.rule,
            is_backward: !self.is_backward,
            form: None,
        })
    }

    /// Whether forbidding this forbids `used`. A plain operator stands for all its variants, or a
    /// suffix would get round the ban.
    pub fn covers(self, used: Self) -> bool {
        self == used || self == used.rule.into()
    }

    /// All the plain operators, for a message.
    pub fn listing() -> String {
        RULES.map(|(_, rule)| format!("`{}`", Self::from(rule))).join(" ")
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let rule = spelling(&RULES, &self.rule);
        match self.form {
            _ if self.is_backward => write!(out, "<{rule}="),
            Some(form) => write!(out, "={rule}:{}>", spelling(&FORMS, &form)),
            None => write!(out, "={rule}>"),
        }
    }
}
