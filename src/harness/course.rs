//! Reads the course's lists of tests. These are OCaml files with triples such as
//! `("sum.oat", "", "100")`: a path, its arguments, and the expected output. This is no OCaml
//! interpreter. It evaluates only string literals, `^`, and names that a `let` binds to those.

use std::collections::HashMap;

use logos::{Lexer, Logos};

#[derive(Debug, PartialEq)]
pub struct ListEntry {
    /// The path, and then that path with more and more of its prefixes left out.
    pub paths: Vec<String>,
    pub arguments: String,
    pub expected: Vec<u8>,
}

#[derive(Debug, Default)]
pub struct TestList {
    pub entries: Vec<ListEntry>,
    /// How many triples would need OCaml to evaluate them.
    pub skipped: usize,
}

#[derive(Logos, Clone, PartialEq)]
#[logos(utf8 = false)]
#[logos(skip r"[ \t\r\n]+")]
enum OcamlToken {
    #[token("\"", string)]
    #[regex(r"\{[a-z_]*\|", quoted_string)]
    Text(Vec<u8>),
    #[regex(r"'([^'\\]|\\[^0-9xo]|\\[0-9xo][0-9a-fA-F]{2,3})'")]
    Character,
    #[regex(r"[A-Za-z_][A-Za-z0-9_'.]*", |lexer| lexer.slice().to_vec())]
    Name(Vec<u8>),
    #[token("(*")]
    OpenComment,
    #[token("*)")]
    CloseComment,
    #[regex(r"[(\[{]|\[\|")]
    Open,
    #[regex(r"[)\]}]|\|\]")]
    Close,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token("^")]
    Caret,
    #[token("=")]
    Equals,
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

/// A token, or what a pair of brackets comes to.
#[derive(Clone, PartialEq)]
enum OcamlItem {
    Token(OcamlToken),
    /// The operands of a `^`: a string each, or nothing where it is unknown.
    Joined(Vec<Option<Vec<u8>>>),
    Other {
        names_program: bool,
    },
}

#[derive(Default)]
struct Reader {
    list: TestList,
    bindings: HashMap<Vec<u8>, Option<Vec<u8>>>,
}

pub fn read(text: &[u8]) -> TestList {
    let mut reader = Reader::default();
    let mut items = Vec::new();
    let mut outer = Vec::new();
    let mut comment_depth = 0_usize;
    // As in OCaml, a comment is lexed, so that a `*)` in a string there does not end it.
    for token in OcamlToken::lexer(text) {
        match token {
            Ok(OcamlToken::OpenComment) => comment_depth += 1,
            Ok(OcamlToken::CloseComment) if comment_depth > 0 => comment_depth -= 1,
            _ if comment_depth > 0 => {}
            Ok(OcamlToken::Open) => outer.push(std::mem::take(&mut items)),
            Ok(OcamlToken::Close | OcamlToken::CloseComment) => {
                let group =
                    reader.close(&std::mem::replace(&mut items, outer.pop().unwrap_or_default()));
                items.push(group);
            }
            Ok(token) => {
                if token == OcamlToken::Semicolon
                    || [keyword("let"), keyword("in")].contains(&OcamlItem::Token(token.clone()))
                {
                    reader.bind(&items);
                }
                items.push(OcamlItem::Token(token));
            }
            Err(()) => items.push(OcamlItem::Other { names_program: false }),
        }
    }
    reader.list
}

fn keyword(word: &str) -> OcamlItem {
    OcamlItem::Token(OcamlToken::Name(word.into()))
}

fn names_program(item: &OcamlItem) -> bool {
    match item {
        OcamlItem::Token(OcamlToken::Text(text)) => text.ends_with(b".oat"),
        OcamlItem::Joined(parts) => parts.iter().flatten().any(|text| text.ends_with(b".oat")),
        OcamlItem::Other { names_program } => *names_program,
        OcamlItem::Token(_) => false,
    }
}

fn whole(parts: &[Option<Vec<u8>>]) -> Option<Vec<u8>> {
    parts.iter().cloned().collect::<Option<Vec<_>>>().map(|parts| parts.concat())
}

impl Reader {
    /// Notes the `let name = ...` with which `items` end, if they do.
    fn bind(&mut self, items: &[OcamlItem]) {
        let is_boundary = |item: &OcamlItem| {
            [keyword("let"), keyword("in"), OcamlItem::Token(OcamlToken::Semicolon)].contains(item)
        };
        let Some(start) =
            items.iter().rposition(is_boundary).filter(|&at| items[at] == keyword("let"))
        else {
            return;
        };
        let mut sides =
            items[start + 1..].splitn(2, |item| *item == OcamlItem::Token(OcamlToken::Equals));
        if let (Some([OcamlItem::Token(OcamlToken::Name(name)), ..]), Some(value)) =
            (sides.next(), sides.next())
        {
            self.bindings.insert(name.clone(), self.operands(value).as_deref().and_then(whole));
        }
    }

    fn operands(&self, items: &[OcamlItem]) -> Option<Vec<Option<Vec<u8>>>> {
        let operand = |items: &[OcamlItem]| match items {
            [OcamlItem::Token(OcamlToken::Text(text))] => Some(vec![Some(text.clone())]),
            [OcamlItem::Token(OcamlToken::Name(name))] => {
                Some(vec![self.bindings.get(name).cloned().flatten()])
            }
            [OcamlItem::Joined(parts)] => Some(parts.clone()),
            _ => None,
        };
        let operands: Option<Vec<_>> =
            items.split(|item| *item == OcamlItem::Token(OcamlToken::Caret)).map(operand).collect();
        operands.map(|operands| operands.concat())
    }

    /// Takes the triples that stand between a pair of brackets.
    fn close(&mut self, items: &[OcamlItem]) -> OcamlItem {
        let mut has_triple = false;
        for element in items.split(|item| *item == OcamlItem::Token(OcamlToken::Semicolon)) {
            let parts: Vec<_> =
                element.split(|item| *item == OcamlItem::Token(OcamlToken::Comma)).collect();
            let [path, arguments, expected] = parts[..] else { continue };
            let is_test = path.iter().any(names_program);
            let [path, arguments, expected] =
                [path, arguments, expected].map(|part| self.operands(part));
            let [arguments, expected] =
                [arguments, expected].map(|part| part.as_deref().and_then(whole));
            let may_be_test = path.as_deref().and_then(whole).is_none()
                && arguments.is_some()
                && expected.is_some();
            match (path.as_deref().and_then(candidates).filter(|_| is_test), arguments, expected) {
                (Some(paths), Some(arguments), Some(expected)) => {
                    self.list.entries.push(ListEntry {
                        paths,
                        arguments: String::from_utf8_lossy(&arguments).into(),
                        expected,
                    });
                }
                _ => self.list.skipped += usize::from(is_test || may_be_test),
            }
            has_triple = true;
        }
        let other =
            OcamlItem::Other { names_program: !has_triple && items.iter().any(names_program) };
        self.operands(items).map_or(other, OcamlItem::Joined)
    }
}

/// Only the first operand, which is a directory, may be unknown.
fn candidates(parts: &[Option<Vec<u8>>]) -> Option<Vec<String>> {
    let tails = (0..parts.len()).filter_map(|start| Some((start, whole(&parts[start..])?)));
    let paths = tails.map(|(start, path)| {
        let path = String::from_utf8_lossy(&path);
        (if start > 0 { path.trim_start_matches('/') } else { &path }).to_owned()
    });
    let paths: Vec<String> =
        paths.filter(|path| path.len() > ".oat".len() && !path.starts_with(".oat")).collect();
    (!paths.is_empty() && parts[1..].iter().all(Option::is_some)).then_some(paths)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn triples(text: &str) -> Vec<String> {
        let show = |entry: &ListEntry| {
            format!(
                "{}|{}|{}",
                entry.paths.join(" "),
                entry.arguments,
                entry.expected.escape_ascii()
            )
        };
        read(text.as_bytes()).entries.iter().map(show).collect()
    }

    #[test]
    fn reads_each_way_of_writing_a_triple() {
        let text = r#"
            let prefix = "./progs/"
            let easy = [ ("a.oat", "x y", "1"); "b.oat", "", "2" ^ "3"; ]
            let more = [| (prefix ^ "c.oat", "", {|"4|}); ((Config.root ^ "/d.oat"), "", "5") |]
            let others = [ ("e.ll", "", "6"); ("f.oat", 7L) ]"#;
        assert_eq!(
            triples(text),
            ["a.oat|x y|1", "b.oat||23", "./progs/c.oat c.oat||\\\"4", "d.oat||5"]
        );
        assert_eq!(read(text.as_bytes()).skipped, 0);
    }

    #[test]
    fn comments_nest_and_hold_strings() {
        let text = r#"[ (* (* ("a.oat", "", "0"); *) "*)" '"' ("b.oat", "", "0"); *) ("c.oat", "", "(* 0") ]"#;
        assert_eq!(triples(text), ["c.oat||(* 0"]);
    }

    #[test]
    fn escapes_are_ocamls() {
        let text = "[(\"a.oat\", \"\", \"\\065\\x42\\o103\\u{e9}\\n\\\\\\\" a\\\n     b\\ c\")]";
        assert_eq!(triples(text), ["a.oat||ABC\\xc3\\xa9\\n\\\\\\\" ab c"]);
    }

    #[test]
    fn counts_what_is_not_literal() {
        let text = r#"[ ("a.oat", "", string_of_int 3); (sprintf "t%d.oat" 1, "", "0"); ("t" ^ n ^ ".oat", "", "0");
            (path_of x, "", "0"); ("b.oat", "", answer) ] let f (path, args, ans) = ()"#;
        let list = read(text.as_bytes());
        assert_eq!((list.entries.len(), list.skipped), (0, 5));
    }
}
