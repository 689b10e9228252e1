//! Makes a program's output fit for a report. Control characters become escapes, and long text is
//! cut short. It also shows how two outputs differ.

use std::fmt::Write;
use std::sync::LazyLock;
use std::time::Duration;

use regex_lite::Regex;
use similar::TextDiff;

use crate::host::pattern::pattern;

const MAX_LINES: usize = 60;
const MAX_LINE_WIDTH: usize = 200;

/// Bytes that are not UTF-8, and characters that control a terminal or break XML, become escapes.
pub fn readable(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\n' | '\t' => text.push(c),
                '\0'..='\x1f' | '\x7f' => _ = write!(text, "\\x{:02x}", u32::from(c)),
                '\u{80}'..='\u{9f}'
                | '\u{2028}'..='\u{202e}'
                | '\u{2066}'..='\u{2069}'
                | '\u{fffe}'
                | '\u{ffff}' => {
                    text.extend(c.escape_unicode());
                }
                _ => text.push(c),
            }
        }
        for byte in chunk.invalid().iter() {
            _ = write!(text, "\\x{byte:02x}");
        }
    }
    text
}

/// As [`readable`], on one line.
pub fn readable_line(bytes: &[u8]) -> String {
    readable(bytes).replace('\n', "\\n")
}

/// Where `clip` cuts a line that is too long.
fn cut_point(line: &str) -> Option<usize> {
    line.char_indices().nth(MAX_LINE_WIDTH).map(|(offset, _)| offset)
}

/// The first lines of `text`, each cut to a width.
pub fn clip(text: &str) -> String {
    let mut clipped = String::new();
    let mut lines = text.lines();
    for line in lines.by_ref().take(MAX_LINES) {
        _ = match cut_point(line) {
            Some(end) => writeln!(clipped, "{} …", &line[..end]),
            None => writeln!(clipped, "{line}"),
        };
    }
    match lines.count() {
        0 => clipped,
        more => format!("{clipped}… and {more} more lines\n"),
    }
}

/// What a command wrote, under a heading; nothing if it wrote nothing.
pub fn section(heading: &str, bytes: &[u8]) -> String {
    // More than this would be clipped anyway.
    let start = &bytes[..bytes.len().min(1 << 16)];
    if bytes.is_empty() { String::new() } else { format!("{heading}:\n{}", clip(&readable(start))) }
}

/// As [`section`], for a long output whose end says what went wrong.
pub fn last_lines(heading: &str, bytes: &[u8]) -> String {
    let lines: Vec<_> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
    section(heading, &lines[lines.len().saturating_sub(50)..].concat())
}

/// `text` without its numbers and its names of IR, which differ wherever one mistake shows.
pub fn generalised(text: &str) -> String {
    static PARTICULARS: LazyLock<Regex> = LazyLock::new(|| pattern(r"[%@][-$.\w]+|-?\b\d+\b"));
    PARTICULARS.replace_all(text, "_").into_owned()
}

/// Both outputs in a few words, if each is one short line. A diff would take seven lines for them.
pub fn side_by_side(expected: &[u8], actual: &[u8]) -> Option<String> {
    let quoted = |bytes: &[u8]| {
        let is_short = bytes.len() <= 40 && !bytes.trim_ascii_end().contains(&b'\n');
        is_short.then(|| format!("\"{}\"", readable_line(bytes)))
    };
    let (expected, actual) = (quoted(expected)?, quoted(actual)?);
    (expected != actual).then(|| format!("it is {actual}, not {expected}"))
}

pub fn diff(expected: &[u8], actual: &[u8]) -> String {
    let same = expected.iter().zip(actual).take_while(|(a, b)| a == b).count();
    // A diff is clipped long before this, and a flood of output should cost no time.
    let [old, new] =
        [expected, actual].map(|bytes| readable(&bytes[..bytes.len().min(same + (1 << 16))]));
    let lines = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&old, &new);
    let whole = lines.unified_diff().header("expected", "actual").to_string();
    let mut text = clip(&whole);
    let cuts_a_line = whole.lines().take(MAX_LINES).any(|line| cut_point(line).is_some());
    // In either case the diff alone may not show what differs.
    if cuts_a_line || old == new {
        let [old, new] = [expected, actual]
            .map(|bytes| &bytes[same.saturating_sub(20)..bytes.len().min(same + 40)]);
        _ = write!(
            text,
            "They first differ at byte {same}:\n  expected …{}\n  actual   …{}\n",
            old.escape_ascii(),
            new.escape_ascii()
        );
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn harmful_bytes_become_escapes() {
        assert_eq!(
            readable(b"\x1b[2J\xff\0\r\n\xc3\xa9\xef\xbf\xbf"),
            "\\x1b[2J\\xff\\x00\\x0d\né\\u{ffff}"
        );
    }

    #[test]
    fn a_difference_deep_in_a_long_line_is_shown() {
        let [expected, actual] = ["left", "right"].map(|end| "x".repeat(5000) + end);
        let text = diff(expected.as_bytes(), actual.as_bytes());
        assert!(
            text.len() < 1000 && text.contains("byte 5000") && text.contains("xright"),
            "{text}"
        );
    }
}
