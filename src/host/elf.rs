//! Reads what an executable for Linux needs of the machine that is to run it.

/// A version of the GNU C library: `(2, 35)` is 2.35.
pub type GlibcVersion = (u32, u32);

const X86_64: usize = 62;
/// The type of the section that lists the versions needed from shared libraries.
const VERSIONS_NEEDED: usize = 0x6fff_fffe;

pub struct Elf<'a> {
    bytes: &'a [u8],
}

impl<'a> Elf<'a> {
    /// Gives `None` unless the file is a 64-bit ELF file for x86-64.
    pub fn for_x86_64(bytes: &'a [u8]) -> Option<Self> {
        let elf = Self { bytes };
        (bytes.starts_with(b"\x7fELF\x02\x01") && elf.number(18, 2)? == X86_64).then_some(elf)
    }

    /// The oldest GNU C library that can start it. A static executable needs none.
    pub fn glibc_needed(&self) -> Option<GlibcVersion> {
        let mut sections = (0..self.number(60, 2)?).filter_map(|index| self.section(index));
        let needed =
            sections.find(|&header| self.number(header + 4, 4) == Some(VERSIONS_NEEDED))?;
        // That section's header links to the table that has the names of the versions.
        let names = self.section(self.number(needed + 40, 4)?)?;
        let table =
            self.bytes.get(self.number(names + 24, 8)?..)?.get(..self.number(names + 32, 8)?)?;
        table.split(|&byte| byte == 0).filter_map(glibc_version).max()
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
