//! Tests the reader of IR on small texts, and on random valid modules.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::read;
use crate::base::source::Source;
use crate::compiler::ir::print::Printer;

/// "line code: message" for each diagnostic.
fn said(text: &str) -> Vec<String> {
    let source = Source::new("t.ll", text);
    let line = |one: &super::Diagnostic| source.line_of(one.span().start);
    let all = read(&source).diagnostics;
    all.iter().map(|one| format!("{} {}: {}", line(one), one.code(), one.message)).collect()
}

/// The `lines` start on line 2.
fn function(lines: &str) -> String {
    format!("define i64 @f(i64 %n, i1 %c, i64* %p) {{\n{lines}\n}}\n")
}

#[test]
fn each_mistake_gets_one_message_on_its_own_line() {
    for (lines, wanted) in [
        ("ret\u{a0}i64 0", "2 E0022: expected a type, found `\u{a0}` (U+00A0)"),
        ("ret i64 %c", "2 E0301: expected `i64`, found `i1`"),
        ("br i1 %n, label %a, label %a\na: ret i64 0", "2 E0301: expected `i1`, found `i64`"),
        ("%x = load i64, i64** %p\nret i64 %x", "2 E0301: expected `i64*`, found `i64**`"),
        (
            "%x = store i64 1, i64* %p\nret i64 %x",
            "2 E0301: `%x` names an instruction that has no result",
        ),
        (
            "%x = add i64 %y, 1\n%z = add i64 %y, %x\nret i64 %y",
            "2 E0302: `%y` is never defined in this function",
        ),
        ("%n = add i64 1, 1\nret i64 %n", "2 E0303: `%n` is defined twice"),
        ("%x = add i64 %x, 1\nret i64 %x", "2 E0304: `%x` is used before it is defined"),
        ("%x = call i64 @f(i64 1)\nret i64 %x", "2 E0307: expected 3 arguments, found 1"),
        ("store i64* 0, i64** null\nret i64 0", "2 E0309: expected `i64*`, found a number"),
        (
            "br label %a\na: %x = phi i64 [ 1, %a ]\nret i64 %x",
            "3 E0311: a `phi` needs one value for each jump to its block",
        ),
        ("%x = add i64 1 2\nret i64 %x", "2 E0022: expected `,`, found `2`"),
        ("%x = alloca i64\n%y * add i64 1, 2\nret i64 0", "3 E0022: expected `=`, found `*`"),
        ("%x = fadd double 1.0, 2.0\nret i1 %y", "2 E0023: oatc does not read floating point"),
    ] {
        let mut found = said(&function(lines));
        found.retain(|one| !one.contains("W0303"));
        assert_eq!(found, [wanted], "{lines}");
    }
}

#[test]
fn the_cure_is_for_the_likely_mistake() {
    let item = |index| {
        format!(
            "%a = bitcast i64* %p to %t* %q = getelementptr %t, %t* %a, i32 0, i32 {index} store i1 %c, i1* %q"
        )
    };
    for (lines, cure) in [
        (item(0).as_str(), "write `i32 0, i32 1` before the index"),
        (&item(1), "write `i32 0, i32 1` before the index"),
        (&item(2), "write `i32 0, i32 1` before the index"),
        ("call i64 @f(i64* %p, i1 %c, i64 %n)", "in another order"),
        ("call i64 @f(i64* %p, i1 %c, i64* %p)", "load it first"),
        ("%s = alloca %t* store i64* %p, %t** %s", "`bitcast` it"),
    ] {
        let text =
            "%t = type { i64, [0 x i1] }\n".to_owned() + &function(&format!("{lines} ret i64 0"));
        let reading = read(&Source::new("t.ll", text));
        let helps = &reading.first_error().unwrap().helps;
        assert!(helps[0].contains(cure), "{lines}: {helps:?}");
    }
}

#[test]
fn a_syntax_error_hides_no_other_line_or_function() {
    let text = function("%x = add i64\n%y = lod i64, i64* %p\nret i64 0")
        + "@g = global i64\n"
        + &function("ret i1 %c").replace("@f", "@h");
    let places: Vec<_> = said(&text).iter().map(|one| one[..7].to_owned()).collect();
    assert_eq!(places, ["2 E0022", "3 E0022", "6 E0022", "8 E0301"]);
}

#[test]
fn unreachable_code_may_use_anything_that_is_defined() {
    assert_eq!(
        said(&function("ret i64 0\ndead: %x = add i64 %y, 1\n%y = add i64 1, 1\nret i64 %x")),
        [""; 0]
    );
}

#[test]
fn what_only_clang_refuses_is_a_warning_and_can_be_mended() {
    for text in [
        function("%4 = add i64 1, 2\n%2 = add i64 %4, 2\nret i64 %2"),
        function("%a = add i64 1, 2\nbr label %a\na: ret i64 %a"),
        function("ret i64 0") + "target triple = \"x\"\n",
    ] {
        let source = Source::new("t.ll", text.as_str());
        let reading = read(&source);
        assert!(matches!(&said(&text)[..], [one] if one.contains("W0302")), "{text}");
        let mended = String::from_utf8(reading.text_for_clang(&source).unwrap()).unwrap();
        assert_eq!(said(&mended), [""; 0], "{mended}");
    }
    let early = ["1 W0302: clang needs `%t` here, above its definition"];
    assert_eq!(said("@g = global %t { i64 1 }\n%t = type { i64 }"), early);
    assert_eq!(said("@g = global %t* null\n%t = type i64"), early);
    assert_eq!(said("@g = global %t* null\n%t = type { i64 }"), [""; 0]);
}

#[test]
fn deep_nesting_overflows_no_stack() {
    let depth = 30_000;
    let nested = format!("{}i64{}", "[1 x ".repeat(depth), "]".repeat(depth));
    assert_eq!(said(&function(&format!("%x = alloca {nested}\nret i64 0"))), [""; 0]);
    assert_eq!(said(&format!("@g = global i64{} null", "*".repeat(depth))), [""; 0]);
    let value = format!(
        "@g = global i8* {}null{}",
        "bitcast (i8* ".repeat(depth),
        " to i8*)".repeat(depth)
    );
    assert!(said(&value)[0].contains("E0023"));
}

/// A type, and a constant of that type, as the printer writes them.
fn typed_constant() -> impl Strategy<Value = (String, String)> {
    let pair = |ty: &str, value: &str| (ty.to_owned(), value.to_owned());
    let leaf = prop_oneof![
        any::<i64>().prop_map(move |number| pair("i64", &number.to_string())),
        select(vec![
            pair("i1", "1"),
            pair("i8", "-3"),
            pair("i32", "undef"),
            pair("%list", "zeroinitializer"),
            pair("%list*", "@list"),
            pair("i64 (i64, i1)*", "@f"),
            pair("void ()*", "null"),
            pair("i8*", "bitcast (%list* @list to i8*)"),
            pair("[4 x i8]", r#"c"\22\0A;\00""#),
        ]),
    ];
    leaf.prop_recursive(4, 12, 3, |inner| {
        let listed = |parts: &[(String, String)]| {
            Vec::from_iter(parts.iter().map(|(ty, value)| format!("{ty} {value}"))).join(", ")
        };
        prop_oneof![
            inner.clone().prop_map(|(ty, _)| (ty + "*", "null".to_owned())),
            (inner.clone(), 1..4_usize).prop_map(move |(item, length)| {
                (format!("[{length} x {}]", item.0), format!("[{}]", listed(&vec![item; length])))
            }),
            prop::collection::vec(inner, 1..4).prop_map(move |fields| {
                let types = Vec::from_iter(fields.iter().map(|(ty, _)| ty.as_str())).join(", ");
                (format!("{{ {types} }}"), format!("{{ {} }}", listed(&fields)))
            }),
        ]
    })
}

/// In each, `#` is its number, `T` and `V` are a type and a value, and `@g#` is a global of that type.
const PIECES: [&str; 9] = [
    "  %a# = alloca T\n  store T V, T* %a#\n",
    "  %a# = load T, T* @g#\n",
    "  %a# = bitcast T* @g# to i8*\n  %b# = ptrtoint i8* %a# to i64\n",
    "  %a# = getelementptr T, T* @g#, i64 %n\n  %b# = icmp ne T* %a#, null\n",
    "  %a# = getelementptr %list, %list* @list, i32 0, i32 1, i64 %n\n",
    "  %a# = OP i64 %n, -1#\n  %b# = call i64 @f(i64 %a#, i1 %c)\n",
    "  %a# = select i1 %c, T V, T undef\n  call void @h()\n",
    "  br i1 %c, label %x#, label %y#\nx#:\n  br label %z#\ny#:\n  br label %z#\nz#:\n  %a# = phi T [ V, %x# ], [ undef, %y# ]\n",
    "  br label %\"x #\"\ny#:\n  unreachable\n\"x #\":\n",
];

proptest! {
    #![proptest_config(crate::seeded(200))]

    /// The printer gives back the very text, so reading what it prints gives the same module.
    #[test]
    fn printing_and_reading_again_gives_the_same_module(
        pieces in prop::collection::vec((select(&PIECES), typed_constant(), any::<Index>()), 0..8),
    ) {
        let mut globals = "%list = type { %list*, [0 x i64] }\n@list = internal global %list zeroinitializer\n".to_owned();
        let mut body = String::new();
        for (number, (piece, (ty, value), op)) in pieces.into_iter().enumerate() {
            globals += &format!("@g{number} = global {ty} {value}\n");
            let op = op.get(&["add", "sub", "mul", "shl", "lshr", "ashr", "and", "or", "xor", "srem"]);
            body += &piece.replace('#', &number.to_string()).replace("OP", op).replace('T', &ty).replace('V', &value);
        }
        let text = format!("{globals}declare void @h()\n\ndefine i64 @f(i64 %n, i1 %c) {{\n{body}  ret i64 %n\n}}\n");
        let reading = read(&Source::new("t.ll", text.as_str()));
        prop_assert!(reading.first_error().is_none(), "{:?}\n{}", said(&text), text);
        prop_assert_eq!(String::from_utf8(Printer::whole(&reading.module)).unwrap(), text);
    }
}
