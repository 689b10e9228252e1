//! Tests what must hold for every program, with comments and white space put between any tokens.

use proptest::prelude::*;

use super::*;
use crate::compiler::syntax::token::Token;
use crate::tools::generate::{self, Request};

const MESSY: &str = include_str!("../../../tests/format/messy.oat");

fn formatted(text: &[u8]) -> Vec<u8> {
    match format(&Source::new("t.oat", text)) {
        Outcome::Formatted(text) => text,
        _ => panic!("not formatted:\n{}", String::from_utf8_lossy(text)),
    }
}

/// Each token and comment, and whether it starts a line.
fn lexemes(text: &[u8]) -> Vec<(Token, &[u8], bool)> {
    let mut end = 0;
    let lexemes = lexer::lex_with_comments(text, Edition::V1).map(|one| {
        let starts_line = text[end..one.span.start as usize].contains(&b'\n') || end == 0;
        end = one.span.end as usize;
        (one.token, &text[one.span.range()], starts_line)
    });
    lexemes.collect()
}

/// The tokens of `text`, with the `gaps` between them in turn.
fn respaced(text: &str, gaps: &[&[u8]]) -> Vec<u8> {
    let tokens = lexer::lex(text.as_bytes(), Edition::V1).map(|one| &text[one.span.range()]);
    let pieces = gaps.iter().cycle().zip(tokens.chain([""]));
    pieces.flat_map(|(gap, token)| [*gap, token.as_bytes()].concat()).collect()
}

fn program() -> impl Strategy<Value = String> {
    let generated = (0..1000_u64, any::<bool>()).prop_map(|(seed, is_v1)| {
        let edition = if is_v1 { Edition::V1 } else { Edition::V2 };
        let is_ill_typed = seed % 2 == 0;
        let request = Request { seed, size: 12, edition, is_ill_typed, ..Request::default() };
        generate::test_file(request).unwrap()
    });
    prop_oneof![Just(MESSY.to_owned()), generated]
}

fn gap() -> impl Strategy<Value = &'static [u8]> {
    const UNUSUAL: &[&[u8]] = &[
        b"\n",
        b"\r\n\r\n\t",
        b"/**/",
        b" /* a comment that is long enough to decide where a line breaks */ ",
        b" /* after */\n",
        b"\n/* before */ ",
        b"\n\n  /* alone */\n\n",
        b" /* two\n  lines */ ",
        b"/* a /* nested */ \xe9 *//* b */\n/* c */ /* d */",
    ];
    prop_oneof![6 => Just(&b" "[..]), 1 => proptest::sample::select(UNUSUAL)]
}

proptest! {
    #![proptest_config(crate::seeded(160))]

    #[test]
    fn only_white_space_changes_and_only_once(
        program in program(),
        gaps in proptest::collection::vec(gap(), 1..120),
    ) {
        let text = respaced(&program, &gaps);
        let once = formatted(&text);
        let (before, after) = (lexemes(&text), lexemes(&once));
        prop_assert_eq!(before.len(), after.len());
        for (&(token, spelling, started_line), now) in before.iter().zip(&after) {
            prop_assert_eq!((token, spelling), (now.0, now.1));
            prop_assert!(token != Token::Comment || !started_line || now.2);
        }
        prop_assert_eq!(String::from_utf8_lossy(&formatted(&once)).into_owned(), String::from_utf8_lossy(&once));
    }

    #[test]
    fn the_old_spacing_does_not_matter(program in program()) {
        let tight = formatted(&respaced(&program, &[b" "]));
        prop_assert_eq!(formatted(&respaced(&program, &[b"\t", b"   "])), tight.clone());
        let mut lines = tight.split(|&byte| byte == b'\n');
        prop_assert!(lines.all(|line| !line.ends_with(b" ")));
    }
}

#[test]
fn a_file_with_no_code_stays_so() {
    assert_eq!(formatted(b""), b"");
    assert_eq!(formatted(b" \n\n"), b"");
    assert_eq!(formatted(b"\r\n /* a */"), b"/* a */\r\n");
}

#[test]
fn deep_nesting_takes_linear_room() {
    let depth = 5000;
    let calls = format!("{}1{}", "f(".repeat(depth), ")".repeat(depth));
    let blocks = format!("{}{}", "if (a) {".repeat(depth), "}".repeat(depth));
    let text = format!("void f() {{ {calls}; {blocks} x = 1{}; }}", "+1".repeat(depth));
    assert!(formatted(text.as_bytes()).len() < 2500 * depth);
}
