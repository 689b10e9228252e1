//! Reads the protocol's messages: a header with `Content-Length`, a blank line, and then JSON.
//!
//! `lsp_server` has a reader, but it stops at the first faulty message. An editor's buffer may hold
//! anything, so this one mends what it can, reports the rest, and goes on.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

const LENGTH: &[u8] = b"content-length:";

/// A message that is not one of the protocol's.
pub struct Unreadable {
    /// Its id, or null if it has none that can be read.
    id: Value,
    code: ErrorCode,
    reason: String,
}

impl Unreadable {
    /// The crate's `Response` cannot have a null id, so this is written by hand.
    pub fn report(self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": self.reason });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}

/// The next message, unless the input has ended.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Unreadable>> {
    let length = read_header(input)?;
    let mut body = Vec::new();
    // The length is not trusted with an allocation.
    let count = input.take(length).read_to_end(&mut body).ok()?;
    (count as u64 == length).then(|| parse(&body))
}

/// Skips lines up to a header that gives a length. After a wrong length, the next header may start
/// in the middle of a line.
fn read_header(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        line.make_ascii_lowercase();
        if let Some(at) = memchr::memmem::rfind(&line, LENGTH) {
            length = String::from_utf8_lossy(&line[at + LENGTH.len()..]).trim().parse().ok();
        } else if line.trim_ascii().is_empty() && length.is_some() {
            return length;
        }
    }
}

fn parse(body: &[u8]) -> Result<Message, Unreadable> {
    let text = String::from_utf8_lossy(body);
    let value: Value = serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)))
        .map_err(|error| Unreadable {
            id: Value::Null,
            code: ErrorCode::ParseError,
            reason: format!("this message is not JSON: {error}"),
        })?;
    let id = value.get("id").cloned().unwrap_or_default();
    let message = match (value.get("method"), &id) {
        (Some(_), Value::Null) => serde_json::from_value(value).map(Message::Notification),
        (Some(_), _) => serde_json::from_value(value).map(Message::Request),
        (None, _) => serde_json::from_value(value).map(Message::Response),
    };
    message.map_err(|error| Unreadable {
        id,
        code: ErrorCode::InvalidRequest,
        reason: format!("this is not a request, a response or a notification: {error}"),
    })
}

/// JavaScript can send half of a UTF-16 pair, such as `\ud83d`, which Rust's strings cannot hold.
/// The replacement character takes one column too, so later places stay right.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (kept, length) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (&rest[..12], 12),
            (Some(0xD800..=0xDFFF), _) => ("\\ufffd", 6),
            _ if rest.starts_with("\\\\") => ("\\\\", 2),
            _ => ("\\", 1),
        };
        mended += kept;
        rest = &rest[length..];
    }
    mended + rest
}
