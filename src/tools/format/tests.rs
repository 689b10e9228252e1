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
            let unindented = |text: &[u8]| -> Vec<Vec<u8>> {
                text.split(|&byte| byte == b'\n').map(|line| line.trim_ascii_start().into()).collect()
            };
            prop_assert_eq!(token, now.0);
            let is_moved = token == Token::Comment && unindented(spelling) == unindented(now.1);
            prop_assert!(spelling == now.1 || is_moved);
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

#[track_caller]
fn becomes(text: &str, tidy: &str) {
    assert_eq!(String::from_utf8_lossy(&formatted(text.as_bytes())), tidy);
    assert_eq!(String::from_utf8_lossy(&formatted(tidy.as_bytes())), tidy);
}

#[test]
fn what_was_written_on_several_lines_is_not_folded() {
    becomes("struct P { int x;\nint y }", "struct P {\n  int x;\n  int y\n}\n");
    becomes("int f()\n{ return 1; }", "int f() {\n  return 1;\n}\n");
    becomes("global a = new int[]{1,\n2};", "global a = new int[]{\n  1,\n  2\n};\n");
    becomes(
        "void f() { a = new int[1]{\ni -> i\n}; }",
        "void f() {\n  a = new int[1]{i ->\n    i\n  };\n}\n",
    );
    becomes("void f() {\n}", "void f() {\n}\n");
    becomes("global p = new P{\nx = 1};", "global p = new P{\n  x = 1\n};\n");
    becomes(
        "void f() { if (a) { x = 1; }\nelse { x = 2; } while (a) { x = 3; } }",
        "void f() {\n  if (a) {\n    x = 1;\n  } else {\n    x = 2;\n  }\n  while (a) { x = 3; }\n}\n",
    );
}

#[test]
fn comments_that_were_lined_up_stay_so() {
    // They stay in their column, unless they were as near to the code as they could be.
    becomes(
        "global a=1;     /* a */\nglobal bb=2;    /* b */\n",
        "global a = 1;   /* a */\nglobal bb = 2;  /* b */\n",
    );
    becomes(
        "global a=1;  /* a */\nglobal bb=2; /* b */\n",
        "global a = 1;  /* a */\nglobal bb = 2; /* b */\n",
    );
    becomes(
        "global a=1;\t/* a */\nglobal bb=2;\t/* b */\n",
        "global a = 1;   /* a */\nglobal bb = 2;  /* b */\n",
    );
    becomes(
        "global a = 1;  /* a */\nglobal longer = 2; /* b */\nglobal cc = 3; /* c */\n",
        "global a = 1;  /* a */\nglobal longer = 2; /* b */\nglobal cc = 3; /* c */\n",
    );
    becomes(
        "global a=1; /* a */\n            /* b */\n            /* c */\n",
        "global a = 1; /* a */\n              /* b */\n              /* c */\n",
    );
    // One comment is no column, and nor are two that meet by chance.
    becomes("global a = 1;      /* a */\n", "global a = 1; /* a */\n");
    becomes(
        "global a=1000; /* a */\nglobal b = 20; /* b */\n",
        "global a = 1000; /* a */\nglobal b = 20; /* b */\n",
    );
}

#[test]
fn all_the_lines_of_a_comment_move_with_its_first() {
    let in_function = |comment: &str| format!("void f() {{\n{comment}\n  return;\n}}\n");
    for (comment, moved) in [
        ("      /*\n       * a\n\n       *   b\n       */", "  /*\n   * a\n\n   *   b\n   */"),
        ("/* a\n   b */", "  /* a\n     b */"),
        ("\t/* a\n\t   b */", "  /* a\n     b */"),
        ("      /* a\n b\n     c */", "  /* a\nb\n    c */"),
        ("x=1; /* a\n        b */", "  x = 1; /* a\n            b */"),
        ("/* test\nstdout = '''\n a'''\n*/", "  /* test\nstdout = '''\n a'''\n*/"),
    ] {
        becomes(&in_function(comment), &in_function(moved));
    }
}

#[test]
fn a_comment_stays_with_the_statement_that_it_followed() {
    becomes(
        "void f() { a(); /* a */ if (b) {} /* b */ c(); }",
        "void f() {\n  a(); /* a */\n  if (b) {} /* b */\n  c();\n}\n",
    );
    becomes("struct P { int x; /* x */ int y\n}", "struct P {\n  int x; /* x */\n  int y\n}\n");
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
