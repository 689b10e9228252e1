//! Lists the optimiser's passes, in the order in which they act. Each has a name, by which
//! `OATC_PASSES_OFF` turns it off. `docs/optimiser.md` says what each one gains.

macro_rules! passes {
    ($($(#[$comment:meta])* $pass:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Pass { $($(#[$comment])* $pass),* }

        impl Pass {
            pub const ALL: &[Self] = &[$(Self::$pass),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$pass => $name),* }
            }
        }
    };
}

passes! {
    /// `optimize/rewrite/constants.rs`
    Constants "constants",
    /// `optimize/rewrite/outlining.rs`
    Outlining "outlining",
    /// `optimize/rewrite/value_structs.rs` and `lower/optimized/values/structs.rs`
    ValueStructs "value-structs",
    /// `optimize/rewrite/inline.rs`
    Accessors "accessors",
    /// `optimize/escape/` and `lower/optimized/stack_objects.rs`
    StackObjects "stack-objects",
    /// `optimize/recursion.rs` and `lower/optimized/calls.rs`
    TailCalls "tail-calls",
    /// `optimize/recursion.rs` and `lower/optimized/copies.rs`
    Unfolding "unfolding",
    /// `optimize/vectors.rs` and `lower/optimized/copies.rs`
    Avx2 "avx2",
    /// `optimize/anchors.rs` and `lower/optimized/calls.rs`
    Anchors "anchors",
    /// `optimize/effects.rs`
    Effects "effects",
    /// `optimize/origins/arrays.rs` and `lower/optimized/values/arrays.rs`
    FixedLengths "fixed-lengths",
    /// `optimize/origins/grids.rs` and `lower/optimized/values/grids.rs`
    FlatGrids "flat-grids",
    /// `optimize/origins/grids.rs` and `lower/optimized/values/grids.rs`
    EvenGrids "even-grids",
    /// `optimize/embedding/arrays.rs` and `lower/optimized/values/embedded.rs`
    Embedding "embedding",
    /// `optimize/embedding/structs.rs` and `lower/optimized/values/embedded.rs`
    InnerStructs "inner-structs",
    /// `optimize/embedding/items.rs` and `lower/optimized/values/grids.rs`
    InnerItems "inner-items",
    /// `optimize/origins/targets.rs` and `lower/optimized/calls.rs`
    LeafTargets "leaf-targets",
    /// `lower/optimized/values/strings.rs`
    StringLengths "string-lengths",
    /// `optimize/origins/arrays.rs` and `lower/optimized/values/strings.rs`
    StringViews "string-views",
    /// `lower/optimized/values/strings.rs`
    DirectStrings "direct-strings",
    /// `optimize/origins/ranges/` and `lower/optimized/values/narrow.rs`
    NarrowItems "narrow-items",
    /// `optimize/twins.rs` and `lower/optimized/twins.rs`
    TwinBranches "twin-branches",
    /// `optimize/unrolling.rs` and `lower/optimized/loops.rs`
    Unrolling "unrolling",
    /// `optimize/counting.rs` and `lower/optimized/counting.rs`
    Division "division",
    /// `optimize/loops/`, `lower/optimized/loops.rs` and `lower/optimized/guard.rs`
    Versioning "versioning",
    /// `optimize/loops/limits.rs`
    Limits "limits",
    /// `lower/optimized/allocate.rs`
    InlineAllocation "inline-allocation",
    /// `lower/optimized/accesses.rs`
    ByteBools "byte-bools",
    /// `lower/optimized/alias.rs`
    AliasTags "alias-tags",
}

/// A set of passes. By default it is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Passes(u32);

impl Passes {
    pub const ALL: Self = Self((1 << Pass::ALL.len()) - 1);

    pub fn has(self, pass: Pass) -> bool {
        self.0 & 1 << pass as u32 != 0
    }

    pub fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    /// Reads names with commas between them.
    pub fn named(names: &str) -> Result<Self, String> {
        let find = |name: &str| {
            Pass::ALL.iter().copied().find(|pass| pass.name() == name).ok_or_else(|| {
                let all: Vec<_> = Pass::ALL.iter().map(|pass| pass.name()).collect();
                format!("there is no pass `{name}`; the passes are {}", all.join(", "))
            })
        };
        names.split(',').map(str::trim).filter(|name| !name.is_empty()).map(find).collect()
    }
}

impl FromIterator<Pass> for Passes {
    fn from_iter<I: IntoIterator<Item = Pass>>(passes: I) -> Self {
        Self(passes.into_iter().fold(0, |bits, pass| bits | 1 << pass as u32))
    }
}
