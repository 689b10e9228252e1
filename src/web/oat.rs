//! Answers the questions about an Oat program, by asking `tools/`.

use std::io::Write;

use serde_json::{Value, json};

use super::console::Console;
use super::problems;
use super::request::{Answer, Request};
use super::text::{Places, Text};
use crate::base::source::to_text;
use crate::compiler::analysis::{Analysis, Checked, Goal, check_for};
use crate::tools::explain::{self, html::live};
use crate::tools::fix;
use crate::tools::format::{self, Outcome};
use crate::tools::ide::Snapshot;
use crate::tools::interpret::{Machine, Progress, Settings};

/// How many jumps a program makes between two batches of output. That is a few milliseconds.
const SLICE: u64 = 1_000_000;

/// The checked text, and the cursor's offset in it.
fn snapshot(request: &Request) -> (Snapshot, Places, u32) {
    let Text { source, places } = request.work.text();
    let cursor = places.offset(request.at);
    (Snapshot::in_dialect(source, request.work.dialect()), places, cursor)
}

pub fn check(request: &Request) -> Value {
    let Text { source, places } = request.work.text();
    let analysis = check_for(Goal::Edit, &source, request.work.dialect());
    json!({ "problems": problems::all(&source, &places, analysis.diagnostics()) })
}

pub fn hover(request: &Request) -> Value {
    let (snapshot, places, cursor) = snapshot(request);
    let hover = snapshot.hover(cursor);
    hover.map(|one| places.ranged(one.span, json!({ "code": one.code, "prose": one.prose }))).into()
}

pub fn complete(request: &Request) -> Value {
    let (snapshot, _, cursor) = snapshot(request);
    let found = snapshot.completions(cursor).into_iter();
    found.map(|one| json!({ "word": one.word, "kind": format!("{:?}", one.kind), "detail": one.detail })).collect()
}

/// The name at the cursor, if it can be renamed.
pub fn name(request: &Request) -> Answer {
    let (snapshot, _, cursor) = snapshot(request);
    Ok(to_text(snapshot.source.bytes(snapshot.name_to_rename(cursor)?.span)).into())
}

pub fn rename(request: &Request) -> Answer {
    let (snapshot, places, cursor) = snapshot(request);
    Ok(places.edits(&snapshot.rename(cursor, &request.word)?))
}

pub fn fix(request: &Request) -> Answer {
    let Text { source, places } = request.work.text();
    match fix::in_oat(&source, request.work.dialect()).edits {
        edits if edits.is_empty() => Err("no problem here has a fix that is certain".into()),
        edits => Ok(places.edits(&edits)),
    }
}

pub fn format(request: &Request) -> Answer {
    let Text { source, places } = request.work.text();
    match format::format(&source) {
        Outcome::Formatted(text) => Ok(places.edits(&format::changes(&source, &text))),
        Outcome::Pinned => Err("this test names a line, so its lines must not move".into()),
        Outcome::SyntaxErrors(_) => Err("a program with a syntax error cannot be formatted".into()),
    }
}

/// The program, or why `what` cannot be had.
pub fn checked<'a>(analysis: &'a Analysis, what: &str) -> Result<Checked<'a>, String> {
    let why = || analysis.first_error().map(|error| error.until_mended(what, analysis.source));
    analysis.checked().ok_or_else(|| why().unwrap_or_default())
}

/// What `oatc build --emit=ll` writes.
pub fn translate(request: &Request) -> Answer {
    let text = request.work.text();
    let analysis = check_for(Goal::Translate, &text.source, request.work.dialect());
    let (checked, mut ir) = (checked(&analysis, "there is no IR")?, Vec::new());
    checked.write_llvm(&request.work.options(), &mut ir).map_err(|error| error.to_string())?;
    Ok(to_text(&ir).into())
}

pub fn panes(request: &Request) -> Answer {
    let Text { source, places } = request.work.text();
    let analysis = check_for(Goal::Explain, &source, request.work.dialect());
    if let Some(error) = analysis.diagnostics().iter().find(|one| explain::has_no_derivation(one)) {
        return Err(error.until_mended("there is no new derivation", &source));
    }
    let subjects = explain::select(&analysis, None, None)?;
    let spans = Vec::from_iter(subjects.iter().map(|subject| subject.span));
    let (index, reach) =
        places.at_cursor(&spans, request.at).ok_or("write a function to see its work")?;
    let live = live::panes(&analysis, &subjects[index], &request.work.options())
        .map_err(|error| error.to_string())?;
    Ok(places.panes(reach, live))
}

/// Does what `oatc run --interpret` does, and gives its exit status.
pub fn run(request: &Request) -> Answer {
    let (text, console) = (request.work.text(), Console::default());
    let analysis = check_for(Goal::RUN_ALONE, &text.source, request.work.dialect());
    let Some(checked) = analysis.checked() else {
        return console.refuse(&text.source, analysis.errors());
    };
    let settings = Settings {
        bool_ops: request.work.bool_ops,
        arguments: request.work.arguments()?,
        ..Settings::default()
    };
    let mut machine = Machine::new(checked.program, &settings);
    let ending = loop {
        let progress = machine.advance(SLICE);
        console.output().write_all(&machine.output).map_err(|error| error.to_string())?;
        console.flush();
        machine.output.clear();
        if let Progress::Ended(ending) = progress {
            break ending;
        }
    };
    // The program may have taken all the memory that there is.
    drop(machine);
    Ok(ending.map_or_else(
        |fault| console.fail(&fault.report(checked)),
        |status| json!({ "status": status }),
    ))
}
