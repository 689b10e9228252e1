//! Deals with text encodings. It turns a file as an editor saved it, perhaps in UTF-16, into the
//! bytes that the lexer reads. It also turns any bytes into text that is safe to display.

use std::ops::Range;

/// Drops a byte-order mark and turns UTF-16 into UTF-8.
pub fn decode(mut bytes: Vec<u8>) -> Vec<u8> {
    match bytes.as_slice() {
        [0xEF, 0xBB, 0xBF, ..] => bytes.split_off(3),
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        _ => bytes,
    }
}

/// The reverse of [`decode`]: `text`, saved as `original` was.
pub fn encode_like(original: &[u8], text: Vec<u8>) -> Vec<u8> {
    let to_utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", String::from_utf8_lossy(&text))
            .encode_utf16()
            .flat_map(unit)
            .collect()
    };
    match original {
        [0xEF, 0xBB, 0xBF, ..] => [&original[..3], &text].concat(),
        [0xFF, 0xFE, ..] => to_utf16(u16::to_le_bytes),
        [0xFE, 0xFF, ..] => to_utf16(u16::to_be_bytes),
        _ => text,
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let decoded = char::decode_utf16(pairs.iter().copied().map(unit));
    let mut text: String = decoded.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    if !odd_byte.is_empty() {
        text.push(char::REPLACEMENT_CHARACTER);
    }
    text.into_bytes()
}

/// The characters of `bytes` with their ranges. What is not UTF-8 is read as Windows-1252.
pub fn characters(bytes: &[u8]) -> impl Iterator<Item = (Range<usize>, char)> + '_ {
    let widths = bytes.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid().chars().map(|c| (c.len_utf8(), c));
        valid.chain(chunk.invalid().iter().map(|&byte| (1, from_windows_1252(byte))))
    });
    widths.scan(0, |offset, (width, c)| {
        *offset += width;
        Some((*offset - width..*offset, c))
    })
}

/// `bytes` as text, read as [`characters`] reads them.
pub fn to_text(bytes: &[u8]) -> String {
    characters(bytes).map(|(_, c)| c).collect()
}

fn from_windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    let special = byte.checked_sub(0x80).and_then(|at| FROM_0X80.chars().nth(at.into()));
    special.unwrap_or(char::from(byte))
}

/// Text that is safe to show: nothing in it can move a terminal's cursor or reorder a line.
pub fn to_display(bytes: &[u8]) -> String {
    let visible = |c: char| match c {
        '\t' => c,
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(c),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => c,
    };
    characters(bytes).map(|(_, c)| visible(c)).collect()
}
