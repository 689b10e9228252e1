//! Writes the one wrong line of an ill-typed program. It breaks one premise of one rule. The rest
//! of that line is well typed, and no other line depends on it.

use super::expr::struct_literal;
use super::snippet::{Snippet, joined};
use super::types::Ty;
use super::{Generator, Variable};
use crate::compiler::typing::rule::Rule;

type BrokenRule = (Rule, String);

impl Generator {
    /// Called before each statement.
    pub(super) fn count_down(&mut self) {
        match self.countdown {
            None => {}
            Some(0) => {
                let fault = self.some_fault();
                self.plant(fault);
            }
            Some(left) => self.countdown = Some(left - 1),
        }
    }

    /// Not every kind of fault is possible everywhere, so this tries until one is.
    fn some_fault(&mut self) -> BrokenRule {
        loop {
            let is_statement = self.random.one_in(2);
            let attempt = if is_statement { self.faulty_statement() } else { self.faulty_value() };
            if let Some(fault) = attempt {
                return fault;
            }
        }
    }

    fn plant(&mut self, (rule, text): BrokenRule) {
        self.line(text);
        self.planted = Some((self.lines.len(), rule));
        self.countdown = None;
    }

    pub(super) fn plant_declaration(&mut self) {
        let faults = [
            (Rule::Prog, "global mix = 0;"),
            (Rule::Prog, "int tick(int x) { return x; }"),
            (Rule::Prog, "void print_int(int x) { return; }"),
            (Rule::FdeclOk, "int extra(int x, bool x) { return 0; }"),
            // Some courses' parsers take no name as a global's value.
            match self.request.is_portable {
                true => (Rule::Prog, "global early = 0; global early = 1;"),
                false => (Rule::Gdecl, "global early = late; global late = 0;"),
            },
            // Only v2 has structs, and requires a `return`.
            (Rule::Prog, "struct S0 { int x }"),
            (Rule::TdeclOk, "struct Extra { int x; bool x }"),
            (Rule::TdeclOk, "struct Extra { Nowhere? x }"),
            (Rule::FdeclOk, "int extra(Nowhere x) { return 0; }"),
            (Rule::FdeclOk, "int extra(bool b) { if (b) { return 0; } }"),
            (Rule::FdeclOk, "int extra() { while (true) { return 0; } }"),
            (Rule::FdeclOk, "void extra() { mix(0); }"),
        ];
        let (rule, text) = self.random.among(if self.is_v2() { &faults } else { &faults[..5] });
        self.plant((rule, text.to_owned()));
    }

    fn value_where(&mut self, wanted: impl Fn(&Self, &Ty) -> bool) -> Option<(Snippet, Ty)> {
        let ty = self.random.pick(self.universe.values_where(|ty| wanted(self, ty)))?;
        Some((self.exact(&ty, 1), ty))
    }

    /// An expression that does not fit `ty`. More often than not it is a near miss, such as
    /// another array type for an array.
    fn unfit(&mut self, ty: &Ty) -> Option<Snippet> {
        let kind = |ty: &Ty| {
            std::mem::discriminant(if let Ty::Nullable(inner) = ty { &**inner } else { ty })
        };
        let is_near = !self.random.one_in(3);
        let near = self.value_where(|this, other| {
            is_near && kind(other) == kind(ty) && !this.universe.is_subtype(other, ty)
        });
        near.or_else(|| self.value_where(|this, other| !this.universe.is_subtype(other, ty)))
            .map(|(code, _)| code)
    }

    fn faulty_statement(&mut self) -> Option<BrokenRule> {
        let condition = self.exact(&Ty::Bool, 1);
        let result = self.result.clone().unwrap_or(Some(Ty::Int));
        let guarded = |text: String| format!("if ({condition}) {{ {text} }}");
        let choices = if self.is_v2() { 14 } else { 8 };
        Some(match self.random.below(choices) {
            0 => (Rule::If, format!("if ({}) {{ mix(0); }}", self.unfit(&Ty::Bool)?)),
            1 => (Rule::While, format!("while ({}) {{ mix(0); }}", self.unfit(&Ty::Bool)?)),
            2 => (Rule::For, format!("for (; {}; mix(0);) {{}}", self.unfit(&Ty::Bool)?)),
            3 => {
                let target = self.random.pick(self.variables())?;
                (Rule::Assn, format!("{} = {};", target.name, self.unfit(&target.ty)?))
            }
            4 => (Rule::Scall, format!("{};", self.faulty_call(false)?)),
            5 => (
                Rule::RetT,
                guarded(format!(
                    "return {};",
                    result.map_or(Some(Snippet::atom("0")), |ty| self.unfit(&ty))?
                )),
            ),
            6 => (Rule::RetVoid, guarded(result.map(|_| "return;".to_owned())?)),
            7 => (
                Rule::Global,
                format!("{} mix(inner);", guarded("var inner = 1; mix(inner);".to_owned())),
            ),
            8 => {
                (Rule::Decl, guarded(format!("var {} = 0;", self.random.pick(&self.locals)?.name)))
            }
            9 => (Rule::Scall, format!("tick({});", self.exact(&Ty::Int, 1))),
            10 => (
                Rule::Stmts,
                guarded(format!("{} mix(0);", self.return_statement(result.as_ref(), 1))),
            ),
            11 => (
                Rule::For,
                format!("for (; false; {}) {{}}", self.return_statement(result.as_ref(), 1)),
            ),
            12 => (Rule::Assn, "tick = tick;".to_owned()),
            _ => {
                // The courses' parsers take no parenthesis around this type.
                let (_, ty) = self.value_where(|this, ty| {
                    !(ty.has_default() || this.request.is_portable && ty.is_function())
                })?;
                let fits = |this: &Self, other: &Ty| matches!(other, Ty::Nullable(inner) if this.universe.is_subtype(inner, &ty));
                (
                    Rule::Ifq,
                    format!(
                        "if? ({ty} inner = {}) {{}}",
                        self.value_where(|this, other| !fits(this, other))?.0
                    ),
                )
            }
        })
    }

    /// A call with one argument too many, too few or of the wrong type.
    fn faulty_call(&mut self, has_result: bool) -> Option<String> {
        let is_wanted =
            |ty: &Ty| matches!(ty, Ty::Function(_, result) if result.is_some() == has_result);
        let function = self
            .random
            .pick(self.functions.iter().filter(|function| is_wanted(&function.ty)))?
            .clone();
        let (parameters, _) = function.ty.signature();
        let mut arguments: Vec<Snippet> = parameters.iter().map(|ty| self.fitting(ty, 0)).collect();
        match (self.random.pick(0..parameters.len()), self.random.below(6)) {
            (None, _) | (_, 0) => arguments.push(self.number()),
            (Some(_), 1) => _ = arguments.pop(),
            (Some(position), _) => arguments[position] = self.unfit(&parameters[position])?,
        }
        Some(format!("{}({})", function.name, joined(&arguments)))
    }

    fn faulty_value(&mut self) -> Option<BrokenRule> {
        let ty = self.some_type();
        let number = self.exact(&Ty::Int, 1);
        let non_array = |_: &Self, ty: &Ty| !matches!(ty, Ty::Array(_));
        let choices = if self.is_v2() { 21 } else { 12 };
        let (rule, value) = match self.random.below(choices) {
            0 => (Rule::Global, number.binary("+", &Snippet::atom("nowhere")).to_string()),
            1 => (
                Rule::Bop,
                number
                    .binary(
                        self.random.among(&["+", "*", "<<", "<", "[&]"]),
                        &self.unfit(&Ty::Int)?,
                    )
                    .to_string(),
            ),
            2 => (
                Rule::Bop,
                self.unfit(&Ty::Bool)?
                    .binary(self.random.among(&["&", "|"]), &Snippet::atom("true"))
                    .to_string(),
            ),
            3 => {
                let (op, operand) =
                    self.random.among(&[("-", Ty::Int), ("~", Ty::Int), ("!", Ty::Bool)]);
                (Rule::Uop, format!("{op}({})", self.unfit(&operand)?))
            }
            4 => {
                let (rule, op) = self.random.among(&[(Rule::Eq, "=="), (Rule::Neq, "!=")]);
                let mut sides = [self.unfit(&ty)?, self.exact(&ty, 1)];
                self.random.shuffle(&mut sides);
                (rule, sides[0].binary(op, &sides[1]).to_string())
            }
            // Some courses' parsers index only what could be assigned.
            5 | 6 if self.request.is_portable => {
                let Variable { name, ty, .. } = self.random.pick(self.variables())?;
                let index = if non_array(self, &ty) { number } else { self.unfit(&Ty::Int)? };
                (Rule::Index, format!("{name}[{index}]"))
            }
            5 => (Rule::Index, format!("{}[0]", self.value_where(non_array)?.0.tight())),
            6 => (
                Rule::Index,
                format!("{}[{}]", self.exact(&Ty::Int.array(), 1).tight(), self.unfit(&Ty::Int)?),
            ),
            7 => (
                Rule::Carr,
                format!("new {ty}[]{{{}, {}}}", self.fitting(&ty, 1), self.unfit(&ty)?),
            ),
            // Some courses' v2 has no array without an initializer.
            8 | 14 if self.request.is_portable && self.is_v2() => {
                (Rule::NewArrayInit, format!("new int[{}]{{inner -> 0}}", self.unfit(&Ty::Int)?))
            }
            8 => (Rule::NewArray, format!("new int[{}]", self.unfit(&Ty::Int)?)),
            9 | 10 => (Rule::Call, self.faulty_call(true)?),
            11 => (Rule::Call, format!("mix({number})")),
            12 => (
                Rule::Call,
                format!("{}()", self.value_where(|_, ty| !ty.is_function())?.0.tight()),
            ),
            13 => (Rule::Length, format!("length({})", self.value_where(non_array)?.0)),
            14 => (
                Rule::NewArray,
                format!("new {}[{number}]", self.value_where(|_, ty| !ty.has_default())?.1),
            ),
            15 => {
                (Rule::NewArrayInit, format!("new {ty}[{number}]{{inner -> {}}}", self.unfit(&ty)?))
            }
            16 => (
                Rule::NewArrayInit,
                format!("new int[{number}]{{{} -> 0}}", self.random.pick(&self.locals)?.name),
            ),
            17 => (Rule::Null, "Nowhere null".to_owned()),
            18 => {
                let lacks_x = |this: &Self, ty: &Ty| {
                    this.universe.fields(ty).iter().all(|(name, _)| name != "x")
                };
                (Rule::Field, format!("{}.x", self.value_where(lacks_x)?.0.tight()))
            }
            _ => (Rule::StructEx, self.faulty_struct()?),
        };
        Some((rule, format!("var {} = {value};", self.fresh("v"))))
    }

    fn faulty_struct(&mut self) -> Option<String> {
        let ty = Ty::Struct(self.random.below(self.universe.structs.len()));
        let (name, field) = self.random.pick(self.universe.fields(&ty))?.clone();
        let mut values = self.field_values(&ty, 0);
        let position = values.iter().position(|(given, _)| *given == name)?;
        match self.random.below(4) {
            0 => _ = values.remove(position),
            1 => values.push(values[position].clone()),
            2 => values.push(("nowhere".to_owned(), Snippet::atom("0"))),
            _ => values[position] = (name, self.unfit(&field)?),
        }
        Some(struct_literal(&ty, &values).to_string())
    }
}
