//! Decides subtyping, which is written `H ⊢ t1 ≤ t2`. One function, `subtype_step`, picks the rule
//! that applies. The checker, its error messages and `oatc explain` all use that function.

use super::types::{Signature, StructId, Type, TypeKind, Types};
use crate::base::stack::with_room;

/// The one rule that can conclude a judgment, or the reason why none can.
pub enum Step<'a> {
    /// `t ≤ t`
    Same,
    /// `r1 ≤ r2?` or `r1? ≤ r2?`, if `r1 ≤ r2`.
    Nullable(Type, Type),
    /// The wider struct's fields start with those of the narrower.
    Prefix,
    /// If each parameter of the second fits that of the first, and the first's result fits.
    Functions(&'a Signature, &'a Signature),
    Fails(Failure),
}

pub enum Failure {
    MayBeNull,
    ArraysAreInvariant,
    NotAPrefix { sub: StructId, sup: StructId },
    ParameterCount(usize, usize),
    Unrelated,
}

impl Step<'_> {
    pub fn premises(&self) -> Vec<(Type, Type)> {
        match *self {
            Step::Nullable(sub, sup) => vec![(sub, sup)],
            Step::Functions(sub, sup) => {
                let parameters = sup.parameters.iter().copied().zip(sub.parameters.iter().copied());
                parameters.chain([(sub.result, sup.result)]).collect()
            }
            Step::Same | Step::Prefix | Step::Fails(_) => Vec::new(),
        }
    }
}

impl Types {
    #[inline]
    pub fn is_subtype(&self, sub: Type, sup: Type) -> bool {
        sub == sup || self.is_derivable(sub, sup)
    }

    fn is_derivable(&self, sub: Type, sup: Type) -> bool {
        match self.subtype_step(sub, sup) {
            Step::Fails(_) => false,
            Step::Nullable(sub, sup) => self.is_subtype(sub, sup),
            step => with_room(|| step.premises().into_iter().all(|(a, b)| self.is_subtype(a, b))),
        }
    }

    pub fn subtype_step(&self, sub: Type, sup: Type) -> Step<'_> {
        use TypeKind::*;
        match (self.kind(sub), self.kind(sup)) {
            _ if sub == sup => Step::Same,
            (Unknown, _) | (_, Unknown) => Step::Same,
            (Nullable(sub), Nullable(sup)) => Step::Nullable(*sub, *sup),
            (Nullable(inner), _) if self.is_subtype(*inner, sup) => Step::Fails(Failure::MayBeNull),
            (_, Nullable(sup)) if sub.is_reference() => Step::Nullable(sub, *sup),
            (Array(_), Array(_)) => Step::Fails(Failure::ArraysAreInvariant),
            (&Struct(sub), &Struct(sup)) if self.is_prefix(sup, sub) => Step::Prefix,
            (&Struct(sub), &Struct(sup)) => Step::Fails(Failure::NotAPrefix { sub, sup }),
            (Function(sub), Function(sup)) => match (sub.parameters.len(), sup.parameters.len()) {
                (found, wanted) if found == wanted => Step::Functions(sub, sup),
                (found, wanted) => Step::Fails(Failure::ParameterCount(found, wanted)),
            },
            _ => Step::Fails(Failure::Unrelated),
        }
    }

    /// Whether `wide` is a subtype of `narrow`.
    pub fn is_prefix(&self, narrow: StructId, wide: StructId) -> bool {
        let (narrow, wide) = (&self.structs[narrow].fields, &self.structs[wide].fields);
        let Some(last) = narrow.last() else { return true };
        wide.get(narrow.len() - 1).is_some_and(|field| field.prefix == last.prefix)
    }
}
