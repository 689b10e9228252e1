//! Implements `--bless`, which rewrites a failing test to expect what really happens. It changes
//! only the keys that it must. The rest of the file keeps its text, line ends and encoding.

use toml_edit::{Array, DocumentMut, Item, Table, Value};

use super::execute::Launch;
use super::{Judge, runtime_message};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::encode_like;
use crate::harness::outcome::{Outcome, Pass, Setback, Verdict};
use crate::harness::subject::artifact::Compiled;
use crate::harness::subject::request::{Purpose, Request};
use crate::harness::suite::Test;
use crate::harness::suite::file::File;
use crate::host::files;
use crate::host::process::{Ending, Finished};
use crate::tools::test_file::{Expectation, Run, toml_value};

const RUN_KEYS: [&str; 6] = ["args", "stdout", "exit", "stderr", "run", "check-only"];
const REJECT_KEYS: [&str; 3] = ["reject", "line", "mentions"];

/// Runs a test, and rewrites it if it fails. An entry of a list, or a test that is marked `xfail`,
/// is left as it is.
pub fn run(judge: &Judge, test: &Test) -> Outcome {
    Outcome::timed(&test.name, || {
        let file = judge.open(test)?;
        let may_rewrite = test.listed.is_none() && file.spec.xfail.is_none();
        match judge.judge(test, &file) {
            Err(setback) if setback.is_failed() && may_rewrite => {
                rewrite(judge, test, file)?;
                judge.judge(test, &File::read(test)?)?;
                Ok(Pass::Blessed)
            }
            verdict => verdict,
        }
    })
}

fn rewrite(judge: &Judge, test: &Test, mut file: File) -> Verdict {
    // A comment above the program moves its lines, which the second round then records.
    for _ in 0..2 {
        let before =
            file.comment.as_ref().map(|comment| comment.toml(&file.source)).unwrap_or_default();
        let mut keys: DocumentMut =
            before.parse().map_err(|_| Setback::error("the comment is not TOML"))?;
        update(judge, test, &file, &mut keys)?;
        if keys.to_string() == before {
            break;
        }
        write_comment(test, &file, &keys.to_string())?;
        file = File::read(test)?;
    }
    Ok(())
}

fn update(judge: &Judge, test: &Test, file: &File, keys: &mut Table) -> Verdict {
    let one_run = [Run::default()];
    let (runs, mentions): (&[Run], &[String]) = match &file.spec.expectation {
        Expectation::Runs(runs) => (runs, &[]),
        Expectation::Rejection(rejection) => (&one_run, &rejection.mentions),
    };
    let purpose = if runs.is_empty() { Purpose::Accept } else { Purpose::Run };
    let request = Request { has_golden: test.golden().is_some(), ..judge.request(file, purpose) };
    let mut artifact = match judge.compiler.compile(&request, judge.linker)? {
        Compiled::Accepted(artifact) => artifact,
        // No function looks like an attempt at `program`, so the file is a library.
        Compiled::Rejected { error: Some(error), .. }
            if error.code == Code::BadEntryPoint && error.span().len() == 0 =>
        {
            remove(keys, &RUN_KEYS);
            remove(keys, &REJECT_KEYS);
            set(keys, "check-only", true.into());
            return Ok(());
        }
        Compiled::Rejected { error: Some(error), .. } => {
            record_rejection(&error, mentions, file, keys);
            return Ok(());
        }
        Compiled::Rejected { said, .. } => {
            return Err(Setback::failed(
                "it was rejected, and only oatc can say at which stage",
                said,
            ));
        }
    };
    judge.make_ready(&mut artifact, &request)?;
    remove(keys, &REJECT_KEYS);
    for (index, run) in runs.iter().enumerate() {
        let finished = judge.execute(Launch::of(&artifact, file, &run.args))?;
        let listed = keys
            .get_mut("run")
            .and_then(|runs| runs.get_mut(index))
            .and_then(Item::as_table_like_mut);
        match listed {
            Some(table) => record_run(judge, run, &finished, table),
            None => record_run(judge, run, &finished, keys),
        }
    }
    if let (Some(golden), Some(ir)) = (test.golden(), judge.ir(&request, &artifact)?)
        && super::golden::check(&golden, &ir, &request)?.is_some()
    {
        files::write(&golden, ir)?;
    }
    Ok(())
}

fn record_rejection(error: &Diagnostic, mentions: &[String], file: &File, keys: &mut Table) {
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

fn record_run(judge: &Judge, run: &Run, finished: &Finished, keys: &mut dyn toml_edit::TableLike) {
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

fn write_comment(test: &Test, file: &File, toml: &str) -> Verdict {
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
    Ok(files::write(&test.program, encode_like(&files::read(&test.program)?, blessed))?)
}
