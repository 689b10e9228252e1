//! Cuts OCaml text into tokens, drops its comments, and pairs up its brackets.

use logos::{Lexer, Logos};

#[derive(Logos, Clone, PartialEq)]
#[logos(utf8 = false)]
#[logos(skip r"[ \t\r\n\x0c]+")]
pub enum OcamlToken {
    #[token("\"", string)]
    #[regex(r"\{[a-z_]*\|", quoted_string)]
    #[regex(r"'[^'\\]'", |lexer| lexer.slice()[1..2].to_vec())]
    Text(Vec<u8>),
    #[regex(r"[0-9][0-9a-fA-FxXoO_]*[lLn]?", number)]
    Number(i64),
    /// A name or a keyword, with any modules before it, as in `List.map`.
    #[regex(r"[A-Za-z_][A-Za-z0-9_']*(\.[A-Za-z_][A-Za-z0-9_']*)*", spelling)]
    Word(String),
    /// An operator, a bracket or a separator.
    #[regex(r"[-!$%&*+./:<=>?@^|~]+|[(\[{)\]},;]|;;|\[\||\|\]", spelling)]
    Sign(String),
    #[token("(*")]
    OpenComment,
    #[token("*)")]
    CloseComment,
    /// Anything that no test needs, such as the character `'\n'`.
    #[regex(r"'(\\[^0-9xo]|\\[0-9xo][0-9a-fA-F]{2,3})'")]
    Other,
}

pub struct Placed {
    pub token: OcamlToken,
    pub column: usize,
    /// For an opening bracket, the position of the token that closes it.
    pub partner: Option<usize>,
}

impl Placed {
    /// The text of a word or a sign.
    pub fn spelling(&self) -> &str {
        match &self.token {
            OcamlToken::Word(text) | OcamlToken::Sign(text) => text,
            _ => "",
        }
    }
}

/// Gives the tokens, and whether every comment is closed.
pub fn lex(text: &[u8]) -> (Vec<Placed>, bool) {
    let mut tokens: Vec<Placed> = Vec::new();
    let mut open_brackets = Vec::new();
    let mut comment_depth = 0_usize;
    let mut line_start = 0;
    let mut searched = 0;
    // As in OCaml, a comment is lexed, so that a `*)` in a string there does not end it.
    for (token, span) in OcamlToken::lexer(text).spanned() {
        if let Some(offset) = memchr::memrchr(b'\n', &text[searched..span.start]) {
            line_start = searched + offset + 1;
        }
        searched = span.start;
        let token = token.unwrap_or(OcamlToken::Other);
        // An operator takes the star of a `*)` that follows it, as in `(** text **)`.
        let ends_comment = token == OcamlToken::CloseComment || text[..span.end].ends_with(b"*)");
        if token == OcamlToken::OpenComment {
            comment_depth += 1;
        } else if comment_depth > 0 {
            comment_depth -= usize::from(ends_comment);
        } else {
            let placed = Placed { token, column: span.start - line_start, partner: None };
            match placed.spelling() {
                "(" | "[" | "[|" | "{" | "begin" | "struct" | "sig" | "for" | "while" => {
                    open_brackets.push(tokens.len())
                }
                ")" | "]" | "|]" | "}" | "end" | "done" => {
                    if let Some(opening) = open_brackets.pop() {
                        tokens[opening].partner = Some(tokens.len());
                    }
                }
                _ => {}
            }
            tokens.push(placed);
        }
    }
    (tokens, comment_depth == 0)
}

fn spelling(lexer: &mut Lexer<OcamlToken>) -> String {
    String::from_utf8_lossy(lexer.slice()).into_owned()
}

/// A number that wraps around in its own type is left unknown.
fn number(lexer: &mut Lexer<OcamlToken>) -> Option<i64> {
    let bits = match lexer.slice().last() {
        Some(b'L' | b'n') => 64,
        Some(b'l') => 32,
        _ => 63,
    };
    digits(lexer).filter(|number| number >> (bits - 1) == 0)
}

fn digits(lexer: &mut Lexer<OcamlToken>) -> Option<i64> {
    let digits = spelling(lexer).replace(['_', 'l', 'L', 'n'], "").to_lowercase();
    match digits.split_at_checked(2) {
        Some(("0x", rest)) => i64::from_str_radix(rest, 16).ok(),
        Some(("0o", rest)) => i64::from_str_radix(rest, 8).ok(),
        Some(("0b", rest)) => i64::from_str_radix(rest, 2).ok(),
        _ => digits.parse().ok(),
    }
}

fn string(lexer: &mut Lexer<OcamlToken>) -> Option<Vec<u8>> {
    let mut rest = lexer.remainder();
    let mut bytes = Vec::new();
    let number =
        |digits: &[u8], radix| u32::from_str_radix(std::str::from_utf8(digits).ok()?, radix).ok();
    loop {
        let coded = |digits: std::ops::Range<usize>, radix| {
            Some((number(rest.get(digits.clone())?, radix)? as u8, digits.end))
        };
        let (byte, width) = match *rest {
            [] => return None,
            [b'"', ..] => break,
            [b'\\', b'\r' | b'\n', ..] => {
                let line_end = if rest[1..].starts_with(b"\r\n") { 3 } else { 2 };
                let indent =
                    rest[line_end..].iter().take_while(|byte| b" \t".contains(byte)).count();
                rest = &rest[line_end + indent..];
                continue;
            }
            [b'\\', b'u', b'{', ..] => {
                let end = memchr::memchr(b'}', rest)?;
                bytes.extend(char::from_u32(number(&rest[3..end], 16)?)?.to_string().bytes());
                rest = &rest[end + 1..];
                continue;
            }
            [b'\r', b'\n', ..] => (b'\n', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'b', ..] => (8, 2),
            [b'\\', byte @ (b'\\' | b'"' | b'\'' | b' '), ..] => (byte, 2),
            [b'\\', b'x', ..] => coded(2..4, 16).unwrap_or((b'\\', 1)),
            [b'\\', b'o', ..] => coded(2..5, 8).unwrap_or((b'\\', 1)),
            [b'\\', b'0'..=b'9', ..] => coded(1..4, 10).unwrap_or((b'\\', 1)),
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        rest = &rest[width..];
    }
    lexer.bump(lexer.remainder().len() - rest.len() + 1);
    Some(bytes)
}

/// `{id|...|id}`
fn quoted_string(lexer: &mut Lexer<OcamlToken>) -> Option<Vec<u8>> {
    let opening = lexer.slice();
    let closing = [b"|", &opening[1..opening.len() - 1], b"}"].concat();
    let end = memchr::memmem::find(lexer.remainder(), &closing)?;
    let bytes = lexer.remainder()[..end].to_vec();
    lexer.bump(end + closing.len());
    Some(bytes)
}
