//! Stores each distinct name once, and gives it a small number called a `Symbol`. Comparing two
//! names is then comparing two numbers.

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

impl Symbol {
    /// Symbols are dense, so a table by symbol is a vector.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Default)]
pub struct Names {
    texts: Vec<Box<str>>,
    /// Keyed by bytes, so that a name from the source is checked as UTF-8 only once.
    symbols: FxHashMap<Box<[u8]>, Symbol>,
}

impl Names {
    pub fn intern(&mut self, name: &[u8]) -> Symbol {
        self.find(name).unwrap_or_else(|| {
            let symbol = Symbol(self.texts.len() as u32);
            self.texts.push(String::from_utf8_lossy(name).into());
            self.symbols.insert(name.into(), symbol);
            symbol
        })
    }

    pub fn find(&self, name: &[u8]) -> Option<Symbol> {
        self.symbols.get(name).copied()
    }

    pub fn len(&self) -> usize {
        self.texts.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Symbol, &str)> {
        self.texts.iter().enumerate().map(|(index, name)| (Symbol(index as u32), &**name))
    }
}

impl std::ops::Index<Symbol> for Names {
    type Output = str;
    fn index(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.index()]
    }
}
