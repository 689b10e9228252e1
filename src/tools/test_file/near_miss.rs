//! Finds a comment that seems to be meant as a test comment, but is not written as one. Its test would
//! otherwise pass with its expectations unread. A comment that only talks about tests is none.

use crate::base::source::{Source, Span, to_text};

/// No prose has one of these before `=`.
const TELLING_KEYS: [&str; 7] =
    ["stdout", "stderr", "exit", "reject", "check-only", "ir-check", "asm-check"];
const OTHER_KEYS: [&str; 7] = ["args", "std", "bool-ops", "ir", "xfail", "link", "ir-level"];

/// Gives the line on which such a comment starts.
pub fn find(source: &Source, is_ir: bool) -> Option<u32> {
    let comments = comments(source.text(), is_ir);
    let meant = comments.iter().find(|&&span| is_meant(&to_text(source.bytes(span))))?;
    Some(source.line_of(meant.start))
}

/// The lines of a comment that runs to the end of each line count as one comment.
fn comments(text: &[u8], is_ir: bool) -> Vec<Span> {
    let mut found: Vec<Span> = Vec::new();
    let mut at = 0;
    let up_to = |from: usize, end: &[u8]| {
        memchr::memmem::find(&text[from..], end).map_or(text.len(), |at| from + at + end.len())
    };
    while let Some(rest @ [first, ..]) = text.get(at..) {
        let start = at;
        if *first == b'"' {
            at += 1;
            while text.get(at).is_some_and(|&byte| byte != b'"') {
                at += if text[at] == b'\\' && !is_ir { 2 } else { 1 };
            }
            at += 1;
        } else if rest.starts_with(b"/*") {
            at = up_to(at + 2, b"*/");
            found.push(Span::of(start..at));
        } else if rest.starts_with(b"//") || is_ir && *first == b';' {
            at += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
            let follows = |last: &mut Span| text[last.end as usize..start].trim_ascii().is_empty();
            let earlier =
                found.pop_if(|last| follows(last) && !starts_with_test(&to_text(&text[start..at])));
            found.push(Span::of(earlier.map_or(start, |span| span.start as usize)..at));
        } else {
            at += 1;
        }
    }
    found
}

/// It has the word `test` first and then a key, or else nothing but keys.
fn is_meant(comment: &str) -> bool {
    let lines = comment.split(['\n', '\r']).map(without_marks);
    let mut lines = lines.filter(|line| !line.is_empty() && *line != "end").peekable();
    if starts_with_test(comment) {
        let after_word = lines.next().map(|line| line.trim_start_matches(char::is_alphabetic));
        let mut rest = after_word.map(without_marks).into_iter().chain(lines);
        return rest.any(|line| has_key(line, &TELLING_KEYS) || has_key(line, &OTHER_KEYS));
    }
    // One word alone may be a misspelt `test`.
    lines.next_if(|line| line.trim_end().chars().all(char::is_alphabetic));
    // A statement that has been made a comment ends in `;`.
    !comment.trim_end_matches(['*', '/', ' ', '\n', '\r']).ends_with(';')
        && lines.clone().any(|line| has_key(line, &TELLING_KEYS))
        && lines
            .peek()
            .is_some_and(|line| has_key(line, &TELLING_KEYS) || has_key(line, &OTHER_KEYS))
}

fn starts_with_test(comment: &str) -> bool {
    let word = without_marks(comment).split(|letter: char| !letter.is_alphabetic()).next();
    word.is_some_and(|word| ["test", "tests"].contains(&&*word.to_lowercase()))
}

fn without_marks(line: &str) -> &str {
    line.trim_start_matches(|letter: char| !letter.is_alphanumeric())
}

fn has_key(line: &str, keys: &[&str]) -> bool {
    let Some((key, value)) = line.split_once('=') else { return false };
    let starts_a_value = |letter: char| letter.is_ascii_digit() || "\"'[tf".contains(letter);
    keys.contains(&key.trim_end()) && value.trim_start().starts_with(starts_a_value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(text: &str, is_ir: bool) -> Option<u32> {
        find(&Source::new("", format!("\n{text}")), is_ir)
    }

    #[test]
    fn a_comment_that_is_nearly_a_test_comment_is_found() {
        for opening in [
            "/*test",
            "/* TEST",
            "/** test",
            "/*  test",
            "/* test:",
            "/* tests",
            "/* tset",
            "/*\ntest",
            "} /* test",
            "/*\u{a0}test",
            "/*",
        ] {
            assert_eq!(line(&format!("{opening}\nexit = 3\n*/"), false), Some(2), "{opening}");
        }
        for text in [
            "/* test exit = 3 */",
            "/* test\n * args = ['a']\n */",
            "// test\n// exit = 3",
            "/* exit = 3 */",
        ] {
            assert_eq!(line(text, false), Some(2), "{text}");
        }
        for text in [";test\n;exit = 3\n;end", "; test exit = 3", ";; test\r\n;; exit = 3"] {
            assert_eq!(line(text, true), Some(2), "{text}");
        }
        assert_eq!(line("; a function\n; Test\n; exit = 3", true), Some(3));
    }

    #[test]
    fn prose_and_code_are_not() {
        for text in [
            "/* test */",
            "/* Test that x = 3 */",
            "/* exit = 3; */",
            "var s = \"\\\" /* test exit = 3 */\";",
            "/* the loop sets\nexit = 1 */",
            "/* test\nthe exit = code */",
        ] {
            assert_eq!(line(text, false), None, "{text}");
        }
    }
}
