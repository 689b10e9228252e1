//! Records the premises that the checker used for each node. Only `oatc explain` asks for this.
//!
//! The typed tree already has the premises that are about a node's children. Side conditions, such
//! as `x ∉ L` or `t ≤ t'`, leave no trace in it, so the checker writes them down here as it tests
//! them. A derivation that is shown is therefore the one that was checked.

use rustc_hash::FxHashMap;

use super::tree::{ExprId, Node, Slot};
use super::types::Type;

/// The context `L`, named by the local that was added to it last. `Local::outer` leads to the rest.
pub type LocalContext = Option<Slot>;

#[derive(Clone, Copy)]
pub enum Premise {
    /// The judgment of a child.
    Child(Node),
    /// `H ⊢ sub ≤ sup`
    Subtype { sub: Type, sup: Type },
    /// A child that must have exactly the type `wanted`, and has another.
    WrongType { expr: ExprId, wanted: Type },
    /// `x:t ∈ L`
    InLocals(Slot),
    /// `x ∉ L`, where `L` is the context in which this local is declared.
    NotInLocals { slot: Slot, holds: bool },
    /// `x:t ∈ G`, for the name that is being judged.
    InGlobals { holds: bool },
    /// `x:t ∈ S`, for the field of `owner` that has this index.
    HasField { owner: Type, index: u32 },
}

pub struct Judgment {
    pub premises: Vec<Premise>,
    /// `L`
    pub before: LocalContext,
    /// `L'`, which differs from `L` only after a declaration.
    pub after: LocalContext,
}

pub type Judgments = FxHashMap<Node, Judgment>;

/// Collects judgments. One that is switched off does nothing, and costs almost nothing.
pub struct Recorder {
    pub is_on: bool,
    /// The judgments that are not yet concluded, with the innermost last.
    open: Vec<Judgment>,
    pub concluded: Judgments,
}

impl Recorder {
    pub fn new(is_on: bool) -> Self {
        Self { is_on, open: Vec::new(), concluded: FxHashMap::default() }
    }

    #[inline]
    pub fn begin(&mut self, context: LocalContext) {
        if self.is_on {
            self.open.push(Judgment { premises: Vec::new(), before: context, after: context });
        }
    }

    /// Adds a premise to the innermost open judgment.
    #[inline]
    pub fn note(&mut self, premise: Premise) {
        if let Some(judgment) = self.open.last_mut() {
            judgment.premises.push(premise);
        }
    }

    /// Ends the innermost open judgment, which becomes a premise of the one around it.
    #[inline]
    pub fn conclude(&mut self, node: Node, after: LocalContext) {
        if self.is_on {
            self.close(node, after);
        }
    }

    #[cold]
    fn close(&mut self, node: Node, after: LocalContext) {
        if let Some(judgment) = self.open.pop() {
            self.concluded.insert(node, Judgment { after, ..judgment });
            self.note(Premise::Child(node));
        }
    }
}
