//! Chooses the types of one generated program, in such a way that many are subtypes of others.

use std::fmt;
use std::rc::Rc;

use super::Request;
use super::random::Random;
use crate::compiler::options::Edition;

#[derive(Clone, PartialEq, Eq)]
pub enum Ty {
    Int,
    Bool,
    String,
    Struct(usize),
    Array(Rc<Ty>),
    Nullable(Rc<Ty>),
    /// The result is `None` for void.
    Function(Rc<[Ty]>, Option<Rc<Ty>>),
}

impl Ty {
    pub fn array(&self) -> Self {
        Self::Array(Rc::new(self.clone()))
    }

    pub fn nullable(&self) -> Self {
        Self::Nullable(Rc::new(self.clone()))
    }

    pub fn is_function(&self) -> bool {
        matches!(self, Self::Function(..))
    }

    /// The parameters and the result of a function type.
    pub fn signature(&self) -> (&[Ty], Option<&Ty>) {
        let Self::Function(parameters, result) = self else {
            unreachable!("only a function type has a signature")
        };
        (parameters, result.as_deref())
    }

    fn mentions_struct(&self) -> bool {
        match self {
            Self::Int | Self::Bool | Self::String => false,
            Self::Struct(_) => true,
            Self::Array(inner) | Self::Nullable(inner) => inner.mentions_struct(),
            Self::Function(parameters, result) => {
                parameters.iter().chain(result.as_deref()).any(Self::mentions_struct)
            }
        }
    }

    /// Whether `new t[n]` can fill an array of it, in v2.
    pub fn has_default(&self) -> bool {
        matches!(self, Self::Int | Self::Bool | Self::Nullable(_))
    }
}

/// A function type is always in parentheses, so that any suffix can follow.
impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int => write!(f, "int"),
            Self::Bool => write!(f, "bool"),
            Self::String => write!(f, "string"),
            Self::Struct(index) => write!(f, "S{index}"),
            Self::Array(element) => write!(f, "{element}[]"),
            Self::Nullable(inner) => write!(f, "{inner}?"),
            Self::Function(parameters, result) => {
                let parameters: Vec<_> = parameters.iter().map(Ty::to_string).collect();
                write!(f, "(({}) -> {})", parameters.join(", "), result_text(result.as_deref()))
            }
        }
    }
}

pub fn result_text(result: Option<&Ty>) -> String {
    result.map_or("void".to_owned(), Ty::to_string)
}

pub type Fields = Vec<(String, Ty)>;

#[derive(Default)]
pub struct Universe {
    pub structs: Vec<Fields>,
    /// The struct that `graphs` links into cycles. A portable program has none, nor one in v1.
    pub node: Option<Ty>,
    /// The types that values may have. Every part of one is here too.
    pub values: Vec<Ty>,
    /// The type of each function. Every function type of `values` is among them.
    pub signatures: Vec<Ty>,
}

impl Universe {
    pub fn new(request: Request, random: &mut Random) -> Self {
        let mut universe = Self::default();
        for ty in [Ty::Int, Ty::Bool, Ty::String, Ty::Int.array(), Ty::Int.array().array()] {
            universe.add(ty);
        }
        universe.add(random.among(&[Ty::Bool, Ty::String]).array());
        let is_v2 = request.edition == Edition::V2;
        if is_v2 {
            let callback = universe.signature(random);
            universe.add_function(callback, true, request.is_portable, random);
            for _ in 0..2 + random.below(3) {
                universe.add_struct(request.is_portable, random);
            }
            universe.add(random.among(&[Ty::String, Ty::Int.array()]).nullable());
            if !request.is_portable {
                universe.add_node(random);
            }
        }
        while universe.signatures.len() < 2 + request.size / 20 {
            let signature = universe.signature(random);
            let is_value = is_v2 && universe.signatures.len() < 4;
            // The same but for one parameter or the result, which makes a subtype or a near miss.
            let variant = if is_value { Some(universe.variant(&signature, random)) } else { None };
            for ty in [signature].into_iter().chain(variant) {
                universe.add_function(ty, is_value, request.is_portable, random);
            }
        }
        universe
    }

    fn add(&mut self, ty: Ty) {
        if !self.values.contains(&ty) {
            self.values.push(ty);
        }
    }

    /// Most extend an earlier struct, by no fields or a few.
    fn add_struct(&mut self, is_portable: bool, random: &mut Random) {
        let this = Ty::Struct(self.structs.len());
        let mut fields =
            random.pick(&self.structs).filter(|_| !random.one_in(4)).cloned().unwrap_or_default();
        if fields.is_empty() && (is_portable || !random.one_in(8)) {
            fields.push((random.among(&["x", "y"]).to_owned(), Ty::Int));
        }
        // A field of a struct type would make literals grow as a power of the depth.
        let simple: Vec<Ty> =
            self.values.iter().filter(|ty| !ty.mentions_struct()).cloned().collect();
        for _ in 0..random.below(3) {
            let ty = if random.one_in(4) { this.nullable() } else { random.among(&simple) };
            fields.push((format!("f{}", fields.len()), ty));
        }
        self.structs.push(fields);
        self.values.extend([this.clone(), this.nullable()]);
        if random.one_in(2) {
            self.add(random.among(&[this.nullable(), this]).array());
        }
    }

    /// Its references are at any position, and a few nodes are too large to be allocated inline.
    fn add_node(&mut self, random: &mut Random) {
        let this = Ty::Struct(self.structs.len());
        let link = this.nullable();
        let edges = [("next", link.clone()), ("back", link.clone()), ("edges", link.array())];
        let mut fields: Fields = edges.map(|(name, ty)| (name.to_owned(), ty)).into();
        let contents = [Ty::Int, Ty::Int, Ty::Bool, Ty::String, Ty::Int.array()];
        for number in 0..random.among(&[1, 1, 2, 2, 3, 4, 4, 18]) {
            fields.push((format!("f{number}"), random.among(&contents)));
        }
        random.shuffle(&mut fields);
        self.structs.push(fields);
        self.values.extend([this.clone(), link.clone(), link.array()]);
        self.node = Some(this);
    }

    fn signature(&self, random: &mut Random) -> Ty {
        let some_type = |random: &mut Random| {
            if random.one_in(3) { Ty::Int } else { random.among(&self.values) }
        };
        // A back end passes the first six in registers, and the rest on the stack.
        let count = if random.one_in(2) { random.below(4) } else { random.below(13) };
        let parameters = (0..count).map(|_| some_type(random)).collect();
        let result = if random.one_in(4) { None } else { Some(Rc::new(some_type(random))) };
        Ty::Function(parameters, result)
    }

    fn variant(&self, signature: &Ty, random: &mut Random) -> Ty {
        let (parameters, result) = signature.signature();
        let mut related = |ty: &Ty, is_wider: bool| {
            let is_related = |other: &&Ty| {
                if is_wider { self.is_subtype(ty, other) } else { self.is_subtype(other, ty) }
            };
            random.pick(self.values.iter().filter(is_related)).unwrap_or(ty).clone()
        };
        let parameters = parameters.iter().map(|ty| related(ty, true)).collect();
        Ty::Function(parameters, result.map(|ty| Rc::new(related(ty, false))))
    }

    fn add_function(&mut self, ty: Ty, is_value: bool, is_portable: bool, random: &mut Random) {
        if is_value {
            self.add(ty.clone());
            match random.below(4) {
                0 => self.add(ty.array()),
                1 if !is_portable => self.add(ty.nullable()),
                _ => {}
            }
        }
        self.signatures.push(ty);
    }

    pub fn is_subtype(&self, sub: &Ty, sup: &Ty) -> bool {
        match (sub, sup) {
            _ if sub == sup => true,
            (Ty::Nullable(sub), Ty::Nullable(sup)) => self.is_subtype(sub, sup),
            (_, Ty::Nullable(sup)) => self.is_subtype(sub, sup),
            (Ty::Struct(sub), Ty::Struct(sup)) => {
                self.structs[*sub].starts_with(&self.structs[*sup])
            }
            (Ty::Function(takes, gives), Ty::Function(given, wanted)) => {
                let results_fit = match (gives, wanted) {
                    (Some(gives), Some(wanted)) => self.is_subtype(gives, wanted),
                    _ => gives == wanted,
                };
                results_fit
                    && takes.len() == given.len()
                    && given.iter().zip(&**takes).all(|(a, b)| self.is_subtype(a, b))
            }
            _ => false,
        }
    }

    /// The name of the function that takes a `ty` and gives it back. Only a portable program has these.
    pub fn identity_name(&self, ty: &Ty) -> String {
        let position = self.values.iter().position(|value| value == ty);
        format!("same{}", position.expect("every value's type should be listed"))
    }

    pub fn values_where(&self, wanted: impl Fn(&Ty) -> bool) -> Vec<Ty> {
        self.values.iter().filter(|ty| wanted(ty)).cloned().collect()
    }

    pub fn fields(&self, ty: &Ty) -> &[(String, Ty)] {
        if let Ty::Struct(index) = ty { &self.structs[*index] } else { &[] }
    }
}
