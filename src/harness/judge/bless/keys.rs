//! Changes the keys of a test comment, and only those that it must. The rest of the file keeps its text,
//! line ends and encoding.

use toml_edit::{Array, Item, Table, Value};

use crate::base::diagnostic::Diagnostic;
use crate::base::source::encode_like;
use crate::harness::judge::{Judge, runtime_message};
use crate::harness::outcome::Verdict;
use crate::harness::suite::Test;
use crate::harness::suite::file::File;
use crate::host::process::{Ending, Finished};
use crate::host::{files, saved};
use crate::tools::test_file::{Run, toml_value};

const RUN_KEYS: [&str; 6] = ["args", "stdout", "exit", "stderr", "run", "check-only"];
const REJECT_KEYS: [&str; 3] = ["reject", "line", "mentions"];

pub fn record_library(keys: &mut Table) {
    remove(keys, &RUN_KEYS);
    record_acceptance(keys);
    set(keys, "check-only", true.into());
}

pub fn record_acceptance(keys: &mut Table) {
    remove(keys, &REJECT_KEYS);
}

pub fn record_rejection(error: &Diagnostic, mentions: &[String], file: &File, keys: &mut Table) {
    remove(keys, &RUN_KEYS);
    set(keys, "reject", error.code.stage().as_str().into());
    set(keys, "line", i64::from(file.source.line_of(error.span().start)).into());
    let kept: Array = mentions
        .iter()
        .filter(|text| error.mentions(text))
        .map(|text| value_of(text.as_bytes()))
        .collect();
    if kept.is_empty() {
        keys.remove("mentions");
    } else if kept.len() < mentions.len() {
        set(keys, "mentions", kept.into());
    }
}

/// Records what the run at this `index` did.
pub fn record_run(judge: &Judge, index: usize, run: &Run, finished: &Finished, keys: &mut Table) {
    let listed = keys.get_mut("run").and_then(|runs| runs.get_mut(index));
    match listed.and_then(Item::as_table_like_mut) {
        Some(table) => record_in(table, judge, run, finished),
        None => record_in(keys, judge, run, finished),
    }
}

fn record_in(keys: &mut dyn toml_edit::TableLike, judge: &Judge, run: &Run, finished: &Finished) {
    if finished.stdout != run.stdout.as_slice() {
        set(keys, "stdout", value_of(&finished.stdout));
    }
    if finished.stderr.is_empty() {
        keys.remove("stderr");
    } else if judge.stderr_fault(run, finished).is_some() {
        set(keys, "stderr", value_of(runtime_message(&finished.stderr).as_bytes()));
    }
    if let Ending::Exit(status) = finished.ending
        && status != i32::from(run.exit)
    {
        set(keys, "exit", i64::from(status).into());
    }
}

fn value_of(bytes: &[u8]) -> Value {
    toml_value(bytes).parse().unwrap_or_else(|_| String::from_utf8_lossy(bytes).as_ref().into())
}

fn remove(keys: &mut Table, names: &[&str]) {
    for name in names {
        keys.remove(name);
    }
}

/// Sets a key, and keeps any TOML comments that stood around its earlier value.
fn set(keys: &mut dyn toml_edit::TableLike, key: &str, mut value: Value) {
    match keys.get_mut(key).and_then(Item::as_value_mut) {
        Some(earlier) => {
            *value.decor_mut() = earlier.decor().clone();
            *earlier = value;
        }
        None => _ = keys.insert(key, value.into()),
    }
}

pub fn write_comment(test: &Test, file: &File, toml: &str) -> Verdict {
    let text = file.source.text();
    let line_end = match memchr::memchr2(b'\r', b'\n', text).map(|at| &text[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    };
    let (replaced, new) = match &file.comment {
        Some(comment) => (comment.body.clone(), file.language.commented(toml)),
        None => {
            let gap = if text.ends_with(line_end.as_bytes()) { "\n" } else { "\n\n" };
            (text.len()..text.len(), format!("{gap}/* test\n{toml}*/\n"))
        }
    };
    let blessed =
        [&text[..replaced.start], new.replace('\n', line_end).as_bytes(), &text[replaced.end..]]
            .concat();
    Ok(saved::rewrite(&test.program, &encode_like(&files::read(&test.program)?, blessed))?)
}
