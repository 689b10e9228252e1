//! Rewrites oatc's IR into the two earlier forms that golden files may hold. The compiler knows nothing
//! of them. `tests/released/` has samples, and a change to the plain IR must be undone here too.

use std::io;

use regex_lite::Captures;

use crate::compiler::options::{Edition, Flavor, Options};
use crate::harness::subject::request::Request;
use crate::host::pattern::pattern;

/// A regular expression, and what takes the place of each match.
type Rewrite = (&'static str, &'static str);

/// Native IR gave the built-ins these attributes even if it had no entry point.
const TRUSTED_RUNTIME: &[Rewrite] = &[
    (r"(?m)^(declare void @print_(int|bool)\(.*\)).*", "$1 nounwind inaccessiblememonly"),
    (r"(?m)^(declare void @print_string\(.*\)).*", "$1 nounwind inaccessiblemem_or_argmemonly"),
    (r"(?m)^(declare i64 @length_of_string\(.*\)).*", "$1 nounwind argmemonly readonly willreturn"),
    (r"(?m)^(declare .*_fault\(.*nounwind)$", "$1 inaccessiblemem_or_argmemonly"),
    (
        r"(?m)^declare (.*\* @(string_of_int|oat_malloc)\(.*\) nounwind)$",
        "declare noalias nonnull $1 inaccessiblememonly",
    ),
    (
        r"(?m)^declare (.*\* @\w+\(.*\) nounwind)$",
        "declare noalias nonnull $1 inaccessiblemem_or_argmemonly",
    ),
];

/// LLVMlite left its checks to the runtime. `with_course_runtime` does the rest.
const RUNTIME_CHECKS: &[Rewrite] = &[
    (r"(?ms)^define void @check\..*?^\}$", ""),
    (r"(?m)^(@check\.|declare i64\* @oat_alloc_array).*", ""),
    (r"@check\.index\(", "@oat_assert_array_length("),
    (r"@check\.null\(", "@oat_assert_not_null("),
    (
        r"\z",
        "declare i64* @oat_malloc(i64)
         declare i64* @oat_alloc_array(i64)
         declare void @oat_assert_array_length(i64*, i64)
         declare void @oat_assert_not_null(i8*)",
    ),
];

/// The first form passed `print_bool` one bit, and did not fill `new t[n]` with zeros.
const FIRST_FORM: &[Rewrite] = &[
    (r"(?ms)^define (internal )?void @bool\.print\(.*?^\}$", ""),
    (r"@print_bool\(i64\)", "@print_bool(i1)"),
    (r"@bool\.print\b", "@print_bool"),
    (r"  %index\.\d+ = alloca i64\n", ""),
    (r"  store i64 0, i64\* %index\.\d+\n(.*\n){12}", ""),
];

/// The earlier forms of the program whose IR in this `flavor` is `today`.
pub fn versions(request: &Request, flavor: Flavor, today: &str) -> io::Result<Vec<String>> {
    let mut versions = Vec::new();
    if flavor == Flavor::Native {
        versions.push(outside_strings(today, |ir| rewritten(ir, TRUSTED_RUNTIME)));
        versions.push(outside_strings(&versions[0], |ir| rewritten(ir, FIRST_FORM)));
    } else {
        if request.edition() != Edition::V1 {
            versions.push(outside_strings(today, with_course_runtime));
        }
        let options = Options { flavor, skips_course_limits: true, ..Options::default() };
        let unlimited = request.ir_with(options)?.unwrap_or_default();
        versions.push(outside_strings(&String::from_utf8_lossy(&unlimited), |ir| {
            rewritten(&with_course_runtime(ir), FIRST_FORM)
        }));
    }
    Ok(versions)
}

/// A struct came from `oat_malloc`, which counts bytes and adds no word for a length.
fn with_course_runtime(ir: &str) -> String {
    let by_malloc = |found: &Captures| {
        let words = found[1].parse().map_or(0, |items: u64| items + 1);
        format!("@oat_malloc(i64 {}){}", 8 * words, &found[2])
    };
    let new_struct = pattern(r"@oat_alloc_array\(i64 (\d+)\)(\n.* to %\w+\*\n)");
    rewritten(&new_struct.replace_all(ir, by_malloc), RUNTIME_CHECKS)
}

fn rewritten(ir: &str, rewrites: &[Rewrite]) -> String {
    rewrites.iter().fold(ir.to_owned(), |ir, &(old, new)| pattern(old).replace_all(&ir, new).into())
}

/// The program's strings could match any pattern, so a number stands in for each during the `change`.
fn outside_strings(ir: &str, change: impl Fn(&str) -> String) -> String {
    let pieces: Vec<&str> = ir.split('"').collect();
    let hide =
        |(at, piece): (usize, &&str)| if at % 2 == 1 { at.to_string() } else { (*piece).into() };
    let changed = change(&pieces.iter().enumerate().map(hide).collect::<Vec<_>>().join("\""));
    let restore = |(at, piece): (usize, &str)| match piece.parse::<usize>() {
        Ok(number) if at % 2 == 1 => pieces[number].to_owned(),
        _ => piece.to_owned(),
    };
    changed.split('"').enumerate().map(restore).collect::<Vec<_>>().join("\"")
}
