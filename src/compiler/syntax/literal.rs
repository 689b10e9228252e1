//! Reads the values of integer and string literals, and writes a string back as a literal.

use std::fmt::Write;
use std::num::IntErrorKind;

use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::source::{Source, Span, characters, to_display};

const SMALLEST: &str = "the smallest `int` is written `0x8000000000000000`";

pub fn integer(source: &Source, span: Span) -> Result<i64, Box<Diagnostic>> {
    let text = std::str::from_utf8(source.bytes(span)).expect("a number token should be ASCII");
    let value = match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).map(u64::cast_signed),
        None => text.parse(),
    };
    value.map_err(|error| {
        let shown = source.excerpt(span, 40);
        Box::new(if *error.kind() == IntErrorKind::PosOverflow {
            Diagnostic::new(Code::BadNumber, span, format!("`{shown}` does not fit in an `int`"))
                .label("too large")
                .note("the largest `int` is 9223372036854775807")
                .maybe_help((text == "9223372036854775808").then(|| SMALLEST.to_owned()))
        } else {
            Diagnostic::new(Code::BadNumber, span, format!("`{shown}` is not a number"))
                .help("write decimal digits, as in `42`, or `0x` and hex digits, as in `0x2a`")
                .note("a number has no suffix or `_`, and a name cannot start with a digit")
        })
    })
}

/// The bytes of the string literal at `span`, up to its first zero byte.
pub fn string(source: &Source, span: Span, errors: &mut Diagnostics) -> Box<[u8]> {
    let text = &source.bytes(span)[1..span.len() - 1];
    let mut bytes = Vec::with_capacity(text.len());
    let mut at = 0;
    let mut reported = false;
    while let Some(&byte) = text.get(at) {
        let (value, width) = if byte == b'\\' { escape(&text[at + 1..]) } else { (Some(byte), 1) };
        if value.is_none() && !reported {
            let start = span.start as usize + 1 + at;
            errors.push(bad_escape(source, Span::of(start..start + width)));
            reported = true;
        }
        bytes.extend(value);
        at += width;
    }
    bytes.truncate(memchr::memchr(0, &bytes).unwrap_or(bytes.len()));
    bytes.into()
}

/// The byte that a backslash followed by `rest` stands for, and the escape's length.
pub fn escape(rest: &[u8]) -> (Option<u8>, usize) {
    let digits = rest.iter().take(3).take_while(|byte| byte.is_ascii_digit()).count();
    match rest {
        [b'n', ..] => (Some(b'\n'), 2),
        [b't', ..] => (Some(b'\t'), 2),
        [byte @ (b'\\' | b'"' | b'\''), ..] => (Some(*byte), 2),
        _ if digits == 3 => (to_display(&rest[..3]).parse().ok(), 4),
        _ if digits > 0 => (None, 1 + digits),
        _ => {
            let first = characters(&rest[..rest.len().min(4)]).next();
            (None, 1 + first.map_or(0, |(range, _)| range.end))
        }
    }
}

fn bad_escape(source: &Source, span: Span) -> Diagnostic {
    let shown = to_display(source.bytes(span));
    let error =
        Diagnostic::new(Code::BadEscape, span, format!("`{shown}` is not an escape in Oat"))
            .note(r#"the escapes are \n \t \\ \" \' and \ddd: three decimal digits, up to 255"#);
    let from_c = [(r"\r", 13), (r"\0", 0), (r"\a", 7), (r"\b", 8), (r"\f", 12), (r"\v", 11)];
    match from_c.iter().find(|(escape, _)| *escape == shown) {
        Some((_, byte)) => {
            error.help(format!(r"write `\{byte:03}`")).edit(span, format!(r"\{byte:03}"))
        }
        None if shown.ends_with(|last: char| last.is_ascii_digit()) => error,
        None => error.help(r"for a backslash itself, write `\\`"),
    }
}

/// A string literal for `bytes`, in ASCII and on one line.
pub fn quote(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'\n' => text += r"\n",
            b'\t' => text += r"\t",
            b'"' | b'\\' => text.extend(['\\', char::from(byte)]),
            b' '..=b'~' => text.push(char::from(byte)),
            _ => _ = write!(text, r"\{byte:03}"),
        }
    }
    text + "\""
}

/// An integer literal for `value`. Only hex can spell a negative one.
pub fn spell_integer(value: i64) -> String {
    if value < 0 { format!("{value:#x}") } else { value.to_string() }
}
