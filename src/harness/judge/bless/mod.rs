//! Implements `--bless`, which rewrites a failing test to expect what really happens.

mod keys;
mod second_opinion;

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use toml_edit::{DocumentMut, Table};

use super::execute::Launch;
use super::{Judge, golden};
use crate::base::diagnostic::Code;
use crate::harness::outcome::{Outcome, Pass, Setback, Verdict};
use crate::harness::subject::artifact::{Artifact, Compiled};
use crate::harness::subject::request::{Purpose, Request};
use crate::harness::suite::Test;
use crate::harness::suite::file::File;
use crate::harness::text;
use crate::host::saved;
use crate::tools::test_file::{Expectation, Language, Run};
use second_opinion::confirm;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Scope {
    /// Test comments and golden files
    All,
    /// Only golden files
    Golden,
}

pub struct Blessing<'a> {
    pub scope: Scope,
    /// It is given a file and a diff, and says whether to make that change.
    pub approves: &'a (dyn Fn(&Path, &str) -> bool + Sync),
}

/// What a test should expect, apart from its keys.
#[derive(Default)]
struct Update {
    /// A golden file that differs, its new text, and the diff.
    golden: Option<(PathBuf, Vec<u8>, String)>,
    is_unconfirmed: bool,
}

impl Blessing<'_> {
    /// Runs a test, and rewrites it if it fails. An entry of a list, or a test that is marked `xfail`,
    /// is left as it is.
    pub fn run(&self, judge: &Judge, test: &Test) -> Outcome {
        judge.run_with(test, |file| {
            let may_rewrite = test.listed.is_none() && file.spec.xfail.is_none();
            match judge.judge(test, file) {
                Err(setback) if setback.is_failed() && may_rewrite => {
                    let Some(is_confirmed) = self.rewrite(judge, test, file)? else {
                        return Err(setback);
                    };
                    judge.judge(test, &File::read(test)?)?;
                    Ok(Pass::Blessed { is_confirmed })
                }
                verdict => verdict,
            }
        })
    }

    /// If it changes anything, it gives whether the interpreter has confirmed that.
    fn rewrite(&self, judge: &Judge, test: &Test, file: &File) -> Verdict<Option<bool>> {
        let (before, after, update) = new_comment(judge, test, file)?;
        let mut has_changed = false;
        if self.scope == Scope::All
            && after != before
            && (self.approves)(&test.program, &text::diff(before.as_bytes(), after.as_bytes()))
        {
            keys::write_comment(test, file, &after)?;
            // A comment above the program moves its lines, which a second round then records.
            let moved = File::read(test)?;
            let (before, after, _) = new_comment(judge, test, &moved)?;
            if after != before {
                keys::write_comment(test, &moved, &after)?;
            }
            has_changed = true;
        }
        if let Some((path, ir, diff)) = update.golden
            && (self.approves)(&path, &diff)
        {
            saved::rewrite(&path, ir.as_ref())?;
            has_changed = true;
        }
        Ok(has_changed.then_some(!update.is_unconfirmed))
    }
}

/// Gives the keys of a test as they are and as they should be.
fn new_comment(judge: &Judge, test: &Test, file: &File) -> Verdict<(String, String, Update)> {
    let before =
        file.comment.as_ref().map(|comment| comment.toml(&file.source)).unwrap_or_default();
    let mut keys: DocumentMut =
        before.parse().map_err(|_| Setback::error("the comment is not TOML"))?;
    let update = update(judge, test, file, &mut keys)?;
    Ok((before, keys.to_string(), update))
}

fn update(judge: &Judge, test: &Test, file: &File, keys: &mut Table) -> Verdict<Update> {
    let one_run = [Run::default()];
    let (runs, mentions): (&[Run], &[String]) = match &file.spec.expectation {
        Expectation::Runs(runs) => (runs, &[]),
        Expectation::Rejection(rejection) => (&one_run, &rejection.mentions),
    };
    let request = judge.request(file, if runs.is_empty() { Purpose::Accept } else { Purpose::Run });
    let mut artifact = match judge.compiler.compile(&request, judge.linker)? {
        Compiled::Accepted(artifact) => artifact,
        Compiled::Rejected { error: Some(error), .. } => {
            // If no function looks like an attempt at `program`, the file is a library.
            match error.code == Code::BadEntryPoint && error.span().len() == 0 {
                true => keys::record_library(keys),
                false => keys::record_rejection(&error, mentions, file, keys),
            }
            return Ok(Update::default());
        }
        Compiled::Rejected { said, .. } => {
            return Err(Setback::failed(
                "it was rejected, and only oatc can say at which stage",
                said,
            ));
        }
    };
    if file.language == Language::Oat
        && let Some(error) = request.analysis().first_error()
    {
        let summary = "not blessed, as the compiler accepts a program that oatc rejects";
        return Err(Setback::failed(summary, text::clip(&error.render(&file.source))));
    }
    judge.make_ready(&mut artifact, &request)?;
    keys::record_acceptance(keys);
    let mut update = Update::default();
    for (index, run) in runs.iter().enumerate() {
        let finished = judge.execute(Launch::of(&artifact, file, &run.args))?;
        update.is_unconfirmed |= !confirm(judge, file, &run.args, &finished)?;
        keys::record_run(judge, index, run, &finished, keys);
    }
    if let (Some(path), Some(ir)) = (test.golden(), judge.ir(file, &artifact, &request)?)
        && let Some((_, diff)) = golden::check(&path, &ir, &request)?
    {
        if runs.is_empty() {
            try_unrun_ir(judge, file, &artifact, &request)?;
        }
        update.golden = Some((path, ir, diff));
    }
    Ok(update)
}

/// A test that is not run may still have a `program`. If so, another compiler's IR has to run it rightly.
fn try_unrun_ir(judge: &Judge, file: &File, artifact: &Artifact, request: &Request) -> Verdict {
    let can_run = artifact.inspection.as_ref().is_some_and(|ir| ir.can_be_interpreted());
    if !can_run || !request.analysis().can_start() {
        return Ok(());
    }
    match judge.execute(Launch::of(artifact, file, &[])) {
        Ok(finished) => confirm(judge, file, &[], &finished).map(drop),
        Err(setback) if setback.is_failed() => {
            match second_opinion::interpreted(judge, file, &[]) {
                Some(right) if right.stderr.is_empty() => {
                    Err(setback.after(second_opinion::REFUSAL))
                }
                _ => Ok(()),
            }
        }
        Err(_) => Ok(()),
    }
}
