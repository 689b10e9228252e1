//! Names the further copies of a function. A copy has the same instructions, but other attributes,
//! and its calls may go to other copies.
//!
//! - `f.avx2` may use AVX2, and calls the AVX2 copies of other functions.
//! - `f.inner` is what `f` calls in the place of itself, and it calls `f` again. LLVM is told to
//!   inline it, but would never inline a function into itself.
//!
//! The result is the same because only direct calls go to a copy. A function's value is still its one
//! address, and the copies share its strings.

use rustc_hash::FxHashMap;

use crate::compiler::ir::function::{Function, Header};
use crate::compiler::ir::global::{Linkage, SymbolId};
use crate::compiler::ir::instr::{Instr, Op, Operand};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::stream::Element;
use crate::compiler::optimize::Findings;
use crate::compiler::typing::tree::FunctionId;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Variant {
    is_wide: bool,
    is_inner: bool,
}

impl Variant {
    /// The function itself comes first.
    const ALL: [Self; 4] = [
        Self { is_wide: false, is_inner: false },
        Self { is_wide: false, is_inner: true },
        Self { is_wide: true, is_inner: false },
        Self { is_wide: true, is_inner: true },
    ];

    fn attributes(self) -> &'static str {
        match (self.is_wide, self.is_inner) {
            (false, false) => "",
            (false, true) => " alwaysinline",
            (true, false) => " \"target-features\"=\"+avx2,+bmi,+bmi2\"",
            (true, true) => " alwaysinline \"target-features\"=\"+avx2,+bmi,+bmi2\"",
        }
    }
}

pub struct Copies {
    symbols: FxHashMap<(SymbolId, Variant), SymbolId>,
    /// `@program`.
    start: Option<SymbolId>,
}

impl Copies {
    pub fn declare(
        findings: &Findings,
        functions: &[SymbolId],
        start: Option<SymbolId>,
        module: &mut Module,
    ) -> Self {
        let mut symbols = FxHashMap::default();
        let mut declare = |original: SymbolId, variant: Variant| {
            let wide = if variant.is_wide { ".avx2" } else { "" };
            let inner = if variant.is_inner { ".inner" } else { "" };
            let name = [&module.symbols[original].name, wide, inner].concat();
            let ty = module.symbols[original].ty.target();
            symbols.entry((original, variant)).or_insert_with(|| module.declare(name, ty));
        };
        for (index, &function) in functions.iter().enumerate() {
            let is_widened = findings.is_widened.get(index) == Some(&true);
            let is_unfolded = findings.recursion.is_unfolded(FunctionId::new(index));
            for &variant in &Variant::ALL[1..] {
                if (is_widened || !variant.is_wide) && (is_unfolded || !variant.is_inner) {
                    declare(function, variant);
                }
            }
        }
        if let Some(start) = start.filter(|_| !findings.is_widened.is_empty()) {
            declare(start, Variant { is_wide: true, is_inner: false });
        }
        Self { symbols, start }
    }

    fn symbol(&self, function: SymbolId, variant: Variant) -> Option<SymbolId> {
        if variant == Variant::default() {
            return Some(function);
        }
        self.symbols.get(&(function, variant)).copied()
    }

    /// The copies of `function` that other functions may call.
    pub fn callable(&self, function: SymbolId) -> impl Iterator<Item = SymbolId> {
        let variants = Variant::ALL.into_iter().filter(|variant| !variant.is_inner);
        variants.filter_map(move |variant| self.symbol(function, variant))
    }

    /// Shows `visit` each copy of `function`, starting with the original, and says which that is.
    pub fn for_each(&self, function: &mut Function, mut visit: impl FnMut(&Function, bool)) {
        let original = function.header;
        let has_copy = |&variant: &Variant| self.symbol(original.symbol, variant).is_some();
        if !Variant::ALL[1..].iter().any(has_copy) {
            return visit(function, true);
        }
        let elements = function.stream.elements.clone();
        for variant in Variant::ALL {
            let Some(symbol) = self.symbol(original.symbol, variant) else { continue };
            let is_original = symbol == original.symbol;
            let linkage = match original.linkage {
                _ if variant.is_inner => Linkage::Internal,
                Linkage::External if !is_original => Linkage::Shared,
                linkage => linkage,
            };
            function.header =
                Header { symbol, linkage, copy_attributes: variant.attributes(), ..original };
            for element in &mut function.stream.elements {
                if let Element::Instr(Instr { op: Op::Call { callee, .. }, .. }) = element
                    && let Operand::Symbol(callee) = &mut callee.operand
                {
                    *callee = self.target(original.symbol, variant, *callee);
                }
            }
            visit(function, is_original);
            function.stream.elements.copy_from_slice(&elements);
        }
        function.header = original;
    }

    /// Where a call of `callee` goes, in this `variant` of `caller`.
    fn target(&self, caller: SymbolId, variant: Variant, callee: SymbolId) -> SymbolId {
        let is_inner = callee == caller && !variant.is_inner;
        let choices = [Variant { is_inner, ..variant }, Variant { is_inner: false, ..variant }];
        choices.into_iter().find_map(|choice| self.symbol(callee, choice)).unwrap_or(callee)
    }

    pub fn wide_start(&self) -> Option<SymbolId> {
        self.symbol(self.start?, Variant { is_wide: true, is_inner: false })
    }
}
