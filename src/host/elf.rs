//! Reads what an executable for Linux needs of the machine that is to run it, and how much code it has.

/// A version of the GNU C library: `(2, 35)` is 2.35.
pub type GlibcVersion = (u32, u32);

const X86_64: usize = 62;
/// The type of the section that lists the versions needed from shared libraries.
const VERSIONS_NEEDED: usize = 0x6fff_fffe;
const SYMBOLS: usize = 2;
const SYMBOL_BYTES: usize = 24;
/// The flag of a section that has instructions.
const IS_CODE: usize = 4;

pub struct Elf<'a> {
    bytes: &'a [u8],
}

impl<'a> Elf<'a> {
    /// Gives `None` unless the file is a 64-bit ELF file whose numbers have their lowest byte first.
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        bytes.starts_with(b"\x7fELF\x02\x01").then_some(Self { bytes })
    }

    pub fn for_x86_64(bytes: &'a [u8]) -> Option<Self> {
        Self::new(bytes).filter(|elf| elf.number(18, 2) == Some(X86_64))
    }

    /// How many bytes of instructions it has.
    pub fn code_size(&self) -> usize {
        let is_code =
            |&header: &usize| self.number(header + 8, 8).is_some_and(|flags| flags & IS_CODE != 0);
        self.sections()
            .filter(is_code)
            .filter_map(|header| self.number(header + 32, 8))
            .fold(0, usize::saturating_add)
    }

    /// How far it is from the first to the last of the symbols that start with `prefix`.
    pub fn distance_between(&self, prefix: &str) -> Option<usize> {
        let (symbols, names) = self.section_with_names(SYMBOLS)?;
        let address = |bytes: &[u8]| {
            let symbol = Elf { bytes };
            names
                .get(symbol.number(0, 4)?..)?
                .starts_with(prefix.as_bytes())
                .then(|| symbol.number(8, 8))?
        };
        let addresses = symbols.chunks(SYMBOL_BYTES).filter_map(address);
        Some(addresses.clone().max()? - addresses.min()?)
    }

    /// The oldest GNU C library that can start it. A static executable needs none.
    pub fn glibc_needed(&self) -> Option<GlibcVersion> {
        let (_, names) = self.section_with_names(VERSIONS_NEEDED)?;
        names.split(|&byte| byte == 0).filter_map(glibc_version).max()
    }

    /// The section of this `kind`, and the table of names to which its header links.
    fn section_with_names(&self, kind: usize) -> Option<(&[u8], &[u8])> {
        let header = self.sections().find(|&header| self.number(header + 4, 4) == Some(kind))?;
        let contents = |header| {
            self.bytes.get(self.number(header + 24, 8)?..)?.get(..self.number(header + 32, 8)?)
        };
        Some((contents(header)?, contents(self.section(self.number(header + 40, 4)?)?)?))
    }

    fn sections(&self) -> impl Iterator<Item = usize> {
        (0..self.number(60, 2).unwrap_or(0)).filter_map(|index| self.section(index))
    }

    /// Where the header of a section is.
    fn section(&self, index: usize) -> Option<usize> {
        let offset = self.number(40, 8)?.checked_add(index * self.number(58, 2)?)?;
        (offset < self.bytes.len()).then_some(offset)
    }

    /// The number in `size` bytes at `offset`, of which the first is the lowest.
    fn number(&self, offset: usize, size: usize) -> Option<usize> {
        let bytes = self.bytes.get(offset..)?.get(..size)?;
        Some(bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }
}

/// Reads a name such as `GLIBC_2.2.5`.
fn glibc_version(name: &[u8]) -> Option<GlibcVersion> {
    let mut numbers = str::from_utf8(name).ok()?.strip_prefix("GLIBC_")?.split('.');
    Some((numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?))
}
