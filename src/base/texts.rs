//! Stores many short texts end to end, and copies them quickly. IR is mostly names and types of a few
//! bytes, and a call of `memcpy` takes longer than such a copy does.

/// A copy of just this many bytes is a few instructions, with no call and no branch.
const CHUNK: usize = 32;

/// Where one text is.
#[derive(Clone, Copy)]
pub struct Text {
    start: u32,
    length: u32,
}

#[derive(Default)]
pub struct Texts(Vec<u8>);

impl Text {
    pub fn is_empty(self) -> bool {
        self.length == 0
    }
}

impl Texts {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Adds the text that `write` appends.
    #[inline(always)]
    pub fn add(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> Text {
        let start = self.0.len();
        write(&mut self.0);
        Text { start: start as u32, length: (self.0.len() - start) as u32 }
    }

    pub fn get(&self, text: Text) -> &[u8] {
        &self.0[text.start as usize..][..text.length as usize]
    }

    /// It copies a whole chunk if it can, and then cuts off what was too much.
    #[inline(always)]
    pub fn append_to(&self, text: Text, out: &mut Vec<u8>) {
        let end = out.len() + text.length as usize;
        match self.0[text.start as usize..].first_chunk::<CHUNK>() {
            Some(chunk) if text.length as usize <= CHUNK => out.extend_from_slice(chunk),
            _ => out.extend_from_slice(self.get(text)),
        }
        out.truncate(end);
    }
}

/// Appends `number` in decimal.
#[inline(always)]
pub fn append_number(number: i64, out: &mut Vec<u8>) {
    match number {
        0..10 => out.push(b'0' + number as u8),
        10..100 => out.extend_from_slice(&[b'0' + number as u8 / 10, b'0' + number as u8 % 10]),
        _ => out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
    }
}
