//! Compares IR with a golden file, which holds the IR that a test expects. Comments, spacing and
//! line ends do not matter. Nor do the names of temporaries and labels, if they match one to one.

mod earlier;

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::Path;

use logos::Logos;

use crate::compiler::options::Flavor;
use crate::harness::subject::request::Request;
use crate::harness::text;
use crate::host::files;

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(utf8 = false)]
#[logos(skip r"[ \t]+")]
#[logos(skip(r";[^\r\n]*", allow_greedy = true))]
enum IrToken {
    #[token("\n")]
    LineEnd,
    /// A temporary, a label or a named type.
    #[regex(r#"%([-$._A-Za-z0-9]+|"[^"\r\n]*")"#)]
    Local,
    /// In LLVMlite, a string may have line ends in it.
    #[regex(r#"[-$._A-Za-z0-9]+|"[^"]*""#)]
    Word,
}

/// A line's tokens, and its number in the file.
struct IrLine {
    number: usize,
    words: Vec<Vec<u8>>,
}

/// Compares `actual` with the golden file at `path`, and gives what `compare` does.
///
/// oatc's translation has changed since the first golden files were blessed. Such a file still
/// passes if it holds oatc's IR of that time, and `actual` is oatc's IR of today.
pub fn check(path: &Path, actual: &[u8], request: &Request) -> io::Result<Option<(usize, String)>> {
    let golden = files::read_source(path)?;
    let Some(difference) = compare(golden.text(), actual) else { return Ok(None) };
    for flavor in [Flavor::Native, Flavor::Lite] {
        if let Some(today) = request.plain_ir(flavor)?
            && compare(&today, actual).is_none()
        {
            let versions = earlier::versions(request, flavor, &String::from_utf8_lossy(&today))?;
            if versions.iter().any(|version| holds(golden.text(), version.as_bytes())) {
                return Ok(None);
            }
        }
    }
    Ok(Some(difference))
}

/// Whether `golden` is this earlier `version`, which may declare more functions than it calls.
fn holds(golden: &[u8], version: &[u8]) -> bool {
    let [golden, version] = [golden, version]
        .map(|text| Vec::from_iter(canonical(text).into_iter().map(|line| line.words)));
    let is_declaration = |words: &[Vec<u8>]| words[0] == b"declare";
    let used: HashSet<_> =
        version.iter().filter(|words| !is_declaration(words)).flatten().collect();
    let is_used =
        |words: &[Vec<u8>]| words.windows(2).any(|two| two[0] == b"@" && used.contains(&two[1]));
    let kept = version
        .iter()
        .filter(|words| !is_declaration(words) || is_used(words) || golden.contains(words));
    kept.eq(&golden)
}

/// Gives `None` if they match. Otherwise it gives the first line of the golden file that differs,
/// and a diff.
fn compare(golden: &[u8], actual: &[u8]) -> Option<(usize, String)> {
    let (old, new) = (canonical(golden), canonical(actual));
    let same = old.iter().zip(&new).take_while(|(a, b)| a.words == b.words).count();
    if same == old.len() && same == new.len() {
        return None;
    }
    let line = old.get(same).or(old.last()).map_or(1, |line| line.number);
    Some((line, text::diff(&with_lf(golden), &with_lf(actual))))
}

fn with_lf(text: &[u8]) -> Vec<u8> {
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    let joined = lines.flat_map(|line| match line.strip_suffix(b"\r\n") {
        Some(start) => [start, b"\n"].concat(),
        None => line.to_vec(),
    });
    joined.map(|byte| if byte == b'\r' { b'\n' } else { byte }).collect()
}

fn lines(text: &[u8]) -> Vec<IrLine> {
    let text = with_lf(text);
    let mut number = 1;
    let mut lines = vec![IrLine { number, words: Vec::new() }];
    for (token, span) in IrToken::lexer(&text).spanned() {
        number += memchr::memchr_iter(b'\n', &text[span.clone()]).count();
        match (token, lines.last_mut()) {
            (Ok(IrToken::LineEnd), _) | (_, None) => {
                lines.push(IrLine { number, words: Vec::new() })
            }
            (_, Some(line)) => line.words.push(text[span].to_vec()),
        }
    }
    lines.retain(|line| !line.words.is_empty());
    lines
}

/// The lines, with each function's names numbered in the order in which they first appear.
fn canonical(text: &[u8]) -> Vec<IrLine> {
    let mut lines = lines(text);
    let defines_type = |line: &&IrLine| {
        line.words.get(2).is_some_and(|word| word == b"type") && line.words[1] == b"="
    };
    let types: HashSet<Vec<u8>> =
        lines.iter().filter(defines_type).map(|line| line.words[0].clone()).collect();
    let mut numbers = HashMap::new();
    let mut follows_define = false;
    lines.retain_mut(|IrLine { words, .. }| {
        let is_define = words[0] == b"define";
        let is_label = words.get(1).is_some_and(|word| word == b":");
        // Nothing can jump to the entry block, so its label may be left out.
        if std::mem::replace(&mut follows_define, is_define) && is_label && words.len() == 2 {
            return false;
        }
        if is_define {
            numbers.clear();
        } else if is_label {
            words[0].insert(0, b'%');
        }
        for word in words.iter_mut().filter(|word| word.starts_with(b"%") && !types.contains(*word))
        {
            let next = numbers.len();
            *word = format!("%{}", numbers.entry(word.clone()).or_insert(next)).into_bytes();
        }
        true
    });
    lines
}

#[cfg(test)]
mod tests {
    use super::compare;

    const IR: &str = "%S = type { i64 }\n@s = global [4 x i8] c\"a;b\\00\"\n\
        define i64 @f(i64 %a, i64 %b, %S* %s) {\nentry:\n  br label %next\nnext:\n  %c = sub i64 %a, %b\n  ret i64 %c\n}\n";

    fn differs_at(old: &str, new: &str) -> Option<usize> {
        assert!(IR.contains(old));
        compare(IR.replace(old, new).as_bytes(), IR.as_bytes()).map(|(line, _)| line)
    }

    #[test]
    fn names_comments_and_line_ends_do_not_matter() {
        for (old, new) in
            [("%a", "%0"), ("next", "L1"), ("\n", " ; x\r\n\r\n"), ("entry:\n", ""), (", ", ",")]
        {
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
        assert_eq!(differs_at("%c\n}\n", "%c\n"), Some(8));
    }
}
