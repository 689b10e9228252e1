//! Gathers text from many small pieces, faster than a `Vec` does. A line of IR has about a dozen.

/// Text that is being written.
pub struct Text {
    earlier: Vec<u8>,
    /// The latest pieces. An array never moves or grows, so adding to it takes few instructions.
    recent: [u8; 1024],
    used: u32,
}

impl Default for Text {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl Text {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { earlier: Vec::with_capacity(bytes), recent: [0; _], used: 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, piece: impl AsRef<[u8]>) {
        self.push_start_of(piece.as_ref(), piece.as_ref().len());
    }

    /// Adds the first `length` of these `bytes`. It copies them all, because a copy whose size is known
    /// to the compiler needs no call. The next piece then overwrites the rest.
    #[inline(always)]
    fn push_start_of(&mut self, bytes: &[u8], length: usize) {
        let start = self.used as usize;
        match self.recent.get_mut(start..start + bytes.len()) {
            Some(room) => {
                room.copy_from_slice(bytes);
                self.used = (start + length) as u32;
            }
            None => self.settle(&bytes[..length]),
        }
    }

    /// Moves the recent pieces to the earlier ones, and adds `last` to those.
    #[cold]
    fn settle(&mut self, last: &[u8]) {
        self.earlier.extend_from_slice(&self.recent[..self.used as usize]);
        self.earlier.extend_from_slice(last);
        self.used = 0;
    }

    pub fn len(&self) -> usize {
        self.earlier.len() + self.used as usize
    }

    pub fn into_bytes(mut self) -> Vec<u8> {
        self.settle(&[]);
        self.earlier
    }

    pub fn into_string(self) -> String {
        String::from_utf8_lossy(&self.into_bytes()).into_owned()
    }
}

/// Spellings that are made once and written many times. They lie one after another in one buffer.
#[derive(Default)]
pub struct Words(Vec<u8>);

/// Where one word is in its [`Words`].
#[derive(Clone, Copy)]
pub struct Word {
    start: u32,
    length: u32,
}

impl Word {
    pub fn without_last(self, bytes: u32) -> Self {
        Self { length: self.length - bytes, ..self }
    }
}

impl Words {
    /// Adds a word: the `parts`, then `.number` unless that is 0.
    #[inline(always)]
    pub fn add(&mut self, parts: &[&str], number: u32) -> Word {
        let start = self.0.len() as u32;
        for part in parts {
            self.0.extend_from_slice(part.as_bytes());
        }
        let digit = |value: u32| b'0' + value as u8;
        match number {
            0 => {}
            1..10 => self.0.extend_from_slice(&[b'.', digit(number)]),
            10..100 => self.0.extend_from_slice(&[b'.', digit(number / 10), digit(number % 10)]),
            _ => {
                self.0.push(b'.');
                self.0.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            }
        }
        Word { start, length: self.0.len() as u32 - start }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn get(&self, word: Word) -> &[u8] {
        &self.0[word.start as usize..][..word.length as usize]
    }

    #[inline(always)]
    pub fn write(&self, word: Word, out: &mut Text) {
        /// Nearly every name and type is this short.
        const SHORT: usize = 24;
        let (start, length) = (word.start as usize, word.length as usize);
        match self.0.get(start..start + SHORT) {
            Some(with_more) if length <= SHORT => out.push_start_of(with_more, length),
            _ => self.write_exactly(word, out),
        }
    }

    #[cold]
    fn write_exactly(&self, word: Word, out: &mut Text) {
        out.push(self.get(word));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_of_any_length_come_out_whole_wherever_they_fall() {
        let (mut words, mut text, mut expected) =
            (Words::default(), Text::default(), String::new());
        let lengths = (0..60).cycle().take(600).chain([1023, 1024, 1025, 5000, 1]);
        let spelt = lengths.zip(0..).map(|(length, number)| {
            let stem: String = ('a'..='z').cycle().skip(number as usize).take(length).collect();
            expected += &if number == 0 { " ".into() } else { format!("{stem}.{number} ") };
            words.add(&[&stem], number)
        });
        for word in Vec::from_iter(spelt) {
            words.write(word, &mut text);
            text.push(" ");
        }
        assert_eq!(text.len(), expected.len());
        assert_eq!(text.into_string(), expected);
    }
}
