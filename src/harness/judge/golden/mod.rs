//! Compares IR with a golden file, which holds the IR that a test expects. Comments, spacing and line
//! ends do not matter. Nor do the names that the Oat program does not choose, if they match one to one.

mod diff;
mod earlier;
mod lines;

use std::collections::HashSet;
use std::io;
use std::path::Path;

use crate::compiler::options::Flavor;
use crate::harness::subject::request::Request;
use crate::host::files;
use lines::{Line, canonical};

/// Compares `actual` with the golden file at `path`, and gives what `compare` does.
///
/// oatc's translation has changed since the first golden files were blessed. Such a file still
/// passes if it holds oatc's IR of that time, and `actual` is oatc's IR of today.
pub fn check(path: &Path, actual: &[u8], request: &Request) -> io::Result<Option<(usize, String)>> {
    let named = names_of_program(request);
    let [golden, actual] =
        [files::read_source(path)?.text(), actual].map(|text| canonical(text, &named));
    let Some(difference) = compare(&golden, &actual) else { return Ok(None) };
    for flavor in [Flavor::Native, Flavor::Lite] {
        if let Some(today) = request.plain_ir(flavor)?
            && are_same(&canonical(&today, &named), &actual)
        {
            let versions = earlier::versions(request, flavor, &String::from_utf8_lossy(&today))?;
            if versions.iter().any(|version| holds(&golden, canonical(version.as_bytes(), &named)))
            {
                return Ok(None);
            }
        }
    }
    Ok(Some(difference))
}

/// The names of the program's functions and globals, and those at which a run can start.
fn names_of_program(request: &Request) -> HashSet<String> {
    let program = &request.analysis().program;
    let functions = program.functions.items().iter().map(|function| function.name);
    let names = functions.chain(program.globals.items().iter().map(|global| global.name));
    names.map(|name| &program.names[name]).chain(["program", "main"]).map(str::to_owned).collect()
}

/// Whether `golden` is this earlier `version`, which may declare more functions than it calls.
fn holds(golden: &[Line], mut version: Vec<Line>) -> bool {
    let uses = version.iter().filter(|line| !line.starts_with("declare")).flat_map(Line::globals);
    let used: HashSet<Vec<u8>> = uses.map(<[u8]>::to_vec).collect();
    version.retain(|line| {
        !line.starts_with("declare")
            || line.globals().any(|name| used.contains(name))
            || golden.iter().any(|other| other.meaning() == line.meaning())
    });
    are_same(golden, &version)
}

fn are_same(golden: &[Line], actual: &[Line]) -> bool {
    golden.iter().map(Line::meaning).eq(actual.iter().map(Line::meaning))
}

/// Gives `None` if they match. Otherwise it gives the first line of the golden file that differs,
/// and a diff.
fn compare(golden: &[Line], actual: &[Line]) -> Option<(usize, String)> {
    (!are_same(golden, actual)).then(|| diff::diff(golden, actual))
}

#[cfg(test)]
mod tests {
    use super::*;

    const IR: &str = "%S = type { i64 }\n@s = global [4 x i8] c\"a;b\\00\"\n\
        define i64 @f(i64 %a, i64 %b, %S* %s) {\nentry:\n  br label %next\nnext:\n  %c = sub i64 %a, %b\n  ret i64 %c\n}\n";

    fn compared(golden: &str, actual: &str) -> Option<(usize, String)> {
        let named = ["f", "g"].map(str::to_owned).into();
        compare(&canonical(golden.as_bytes(), &named), &canonical(actual.as_bytes(), &named))
    }

    fn differs_at(old: &str, new: &str) -> Option<usize> {
        assert!(IR.contains(old));
        compared(&IR.replace(old, new), IR).map(|(line, _)| line)
    }

    #[test]
    fn names_comments_and_line_ends_do_not_matter() {
        for (old, new) in [
            ("%a", "%0"),
            ("next", "L1"),
            ("@s", "@t"),
            ("\n", " ; x\r\n\r\n"),
            ("entry:\n", ""),
            (", ", ","),
        ] {
            assert_eq!(differs_at(old, new), None, "{new}");
        }
    }

    #[test]
    fn all_else_does() {
        assert_eq!(differs_at("i64 %a, %b", "i64 %b, %a"), Some(7));
        assert_eq!(differs_at("%b", "%a"), Some(3));
        assert_eq!(differs_at("ret i64 %c", "ret i64 %d"), Some(8));
        assert_eq!(differs_at("a;b", "a;c"), Some(2));
        assert_eq!(differs_at("%S", "%T"), Some(1));
        assert_eq!(differs_at("@f", "@g"), Some(3));
        assert_eq!(differs_at("%c\n}\n", "%c\n"), Some(2));
    }

    #[test]
    fn unnamed_globals_match_one_to_one_in_any_order() {
        let ir = |globals: &str, first: &str, second: &str| {
            let globals =
                globals.split(' ').map(|one| format!("@{} = global i8 {}\n", &one[..1], &one[1..]));
            format!(
                "{}@g = global [2 x i8*] [i8* @{first}, i8* @{second}]\n",
                globals.collect::<String>()
            )
        };
        let golden = ir("a1 b2 c3 d4", "a", "b");
        assert_eq!(compared(&golden, &ir("w4 x2 y3 z1", "z", "x")), None);
        assert!(compared(&golden, &ir("a1 b2 c3 d4", "b", "a")).is_some());
        assert!(compared(&golden, &ir("a1 b2 c3", "a", "b")).is_some());
        assert!(compared(&ir("a1 b1", "a", "b"), &ir("a1 b1", "a", "a")).is_some());
    }

    #[test]
    fn declarations_come_in_any_order() {
        let [a, b] = ["declare void @a()\n", "declare void @b()\n"];
        assert_eq!(compared(&format!("{a}{b}{IR}"), &format!("{b}{IR}{a}")), None);
        assert!(compared(&format!("{a}{IR}"), &format!("{b}{IR}")).is_some());
    }

    #[test]
    fn one_new_or_changed_instruction_is_one_line_of_the_diff() {
        let ir = |first: usize, middle: &str| {
            let load = |number: usize| {
                format!(
                    "  %t{number} = load i64, i64* %p\n  store i64 %t{number}, i64* @x{first}\n"
                )
            };
            let [above, below] =
                [0, 3].map(|from| (from..from + 3).map(|n| load(first + n)).collect::<String>());
            format!(
                "@x{first} = global i64 0\ndefine void @f(i64* %p) {{\n{above}{middle}{below}}}\n"
            )
        };
        let changes = |old: &str, new: &str| {
            let (_, diff) = compared(&ir(1, old), &ir(2, new)).unwrap();
            diff.lines().skip(2).filter(|line| !line.starts_with(' ')).collect::<Vec<_>>().join("|")
        };
        assert_eq!(
            changes("%a = add i64 1, 2\n", "%b = sub i64 1, 2\n"),
            "@@ @f @@|-%a = add i64 1, 2|+%a = sub i64 1, 2"
        );
        assert_eq!(changes("", "%t1 = sub i64 1, 2\n"), "@@ @f @@|+%t1.new = sub i64 1, 2");
    }
}
