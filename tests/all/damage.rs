//! Damages right programs as typing does, and measures how well the errors point at the damage.
//! `OATC_DAMAGES=N` tries more of each kind, and `--nocapture` shows the rates and the misses.

use std::fs;
use std::ops::Range;
use std::sync::LazyLock;

use oatc::{Edition, Source};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;

use crate::support::{errors_in, programs, with_edits};

struct Sample {
    name: String,
    text: String,
    edition: Edition,
    tokens: Vec<Range<usize>>,
}

/// Other people lay their programs out in other ways, so each is also tried in these.
fn layouts(text: &str) -> [String; 3] {
    let each_line = |change: &dyn Fn(&str, &str) -> String| {
        let lines = text.lines().map(|line| line.split_at(line.len() - line.trim_start().len()));
        lines.map(|(indent, rest)| change(indent, rest)).collect::<String>()
    };
    [
        text.to_owned(),
        each_line(&|indent, rest| format!("{}{rest}\r\n", indent.replace("  ", "\t"))),
        each_line(&|indent, rest| {
            let indent = indent.repeat(2);
            let rest = rest.replacen("} else", &format!("}}\n{indent}else"), 1);
            match rest.strip_suffix(" {") {
                Some(header) => format!("{indent}{header}\n{indent}{{\n"),
                None => format!("{indent}{rest}\n"),
            }
        }),
    ]
}

static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let token = r#""(\\.|[^"\\])*"|/\*(?s:.*?)\*/|\[[&|]\]|if\?|\w+|->|>>>|[<>=!]=|<<|>>|\S"#;
    let token = regex_lite::Regex::new(token).unwrap();
    let folders = ["run", "accept", "trap", "v1"].map(|kind| format!("tests/cases/{kind}"));
    let mut samples = Vec::new();
    for path in folders.iter().map(String::as_str).chain(["examples"]).flat_map(programs) {
        for text in layouts(&fs::read_to_string(&path).unwrap()) {
            let edition = if text.contains("std = \"v1\"") { Edition::V1 } else { Edition::V2 };
            let found = token.find_iter(&text).filter(|found| !found.as_str().starts_with("/*"));
            let tokens: Vec<_> = found.map(|found| found.range()).collect();
            let is_right = oatc::check(&Source::new("", &*text), edition).checked().is_some();
            if is_right && !tokens.is_empty() && !path.ends_with("comments_nest.oat") {
                let name = path.file_name().unwrap().to_str().unwrap().to_owned();
                samples.push(Sample { name, text, edition, tokens });
            }
        }
    }
    samples
});

struct Damaged {
    sample: &'static Sample,
    text: String,
    line: usize,
    errors: Vec<Value>,
}

/// Removes what `lost` says, given the place of a random token. Only damage that gives an error counts.
fn damaged(lost: impl Fn(&Sample, usize) -> Option<Range<usize>>) -> impl Iterator<Item = Damaged> {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let count = std::env::var("OATC_DAMAGES").map_or(1000, |count| count.parse().unwrap());
    let attempt = move || {
        let sample = &SAMPLES[random.random_range(0..SAMPLES.len())];
        let lost = lost(sample, random.random_range(0..sample.tokens.len()))?;
        let line = sample.text[..lost.start].matches('\n').count() + 1;
        let text = format!("{} {}", &sample.text[..lost.start], &sample.text[lost.end..]);
        let errors = errors_in(&text, sample.edition);
        (!errors.is_empty()).then_some(Damaged { sample, text, line, errors })
    };
    std::iter::repeat_with(attempt).flatten().take(count)
}

/// The rest of a line in a function's body is gone.
fn cut_off() -> impl Iterator<Item = Damaged> {
    damaged(|sample, at| {
        let start = sample.tokens[at].end;
        let is_indented = sample.text[..start].rsplit('\n').next()?.starts_with([' ', '\t']);
        let on_line = |token: &&Range<usize>| !sample.text[start..token.end].contains('\n');
        let last = sample.tokens[at + 1..].iter().take_while(on_line).last()?;
        is_indented.then_some(start..last.end)
    })
}

fn with_a_token_deleted() -> impl Iterator<Item = Damaged> {
    damaged(|sample, at| Some(sample.tokens[at].clone()))
}

/// The percentage of `all` for which `holds` does.
fn rate(what: &str, all: impl Iterator<Item = Damaged>, holds: impl Fn(&Damaged) -> bool) -> f64 {
    let (hits, misses): (Vec<_>, Vec<_>) = all.partition(holds);
    for Damaged { sample, text, line, errors } in &misses {
        let shown = text.lines().skip(line - 1).take(2).collect::<Vec<_>>();
        println!("{what}: {}:{line} {shown:?}", sample.name);
        errors.iter().take(3).for_each(|one| println!("    {} {}", one["line"], one["message"]));
    }
    let total = hits.len() + misses.len();
    assert!(total >= 100, "{what}: only {total}");
    let rate = 100.0 * hits.len() as f64 / total as f64;
    println!("{what}: {rate:.1}% of {total}");
    rate
}

#[test]
fn the_first_error_is_on_the_line_that_is_cut_off() {
    assert!(rate("on the line", cut_off(), |one| one.errors[0]["line"] == one.line) >= 95.0);
}

#[test]
fn a_line_that_is_cut_off_is_one_error() {
    assert!(rate("one for a cut", cut_off(), |one| one.errors.len() == 1) >= 95.0);
}

#[test]
fn a_deleted_token_is_one_error() {
    assert!(rate("one for a token", with_a_token_deleted(), |one| one.errors.len() == 1) >= 95.0);
}

#[test]
fn edits_leave_no_syntax_error() {
    let has_edits = |one: &Damaged| one.errors.iter().any(|error| error["edits"][0].is_object());
    let is_mended = |one: &Damaged| {
        let left = errors_in(&with_edits(&one.text, &one.errors), one.sample.edition);
        left.iter().all(|error| error["stage"] != "syntax")
    };
    let all = cut_off().chain(with_a_token_deleted()).filter(has_edits);
    assert_eq!(rate("mended", all, is_mended), 100.0);
}
