//! Answers the questions about a `.ll` file.

use serde_json::{Value, json};

use super::console::Console;
use super::oat;
use super::problems;
use super::request::{Answer, Request};
use super::text::Text;
use crate::compiler::analysis::{Goal, check_for};
use crate::compiler::ir::read::read;
use crate::tools::diverge::{self, Divergence, Ir, NotFound, Reference};
use crate::tools::explain::{self, html::live::Live};
use crate::tools::interpret_ir::{self, FaultKind, Settings};

/// A quarter of what the module may take, because the interpreter's vectors double as they grow.
const MEMORY_BYTES: u64 = 256 << 20;
/// A browser cannot lay out a larger graph between two keys.
const MAX_DRAWN_ELEMENTS: usize = 4000;

pub fn check(request: &Request) -> Value {
    let Text { source, places } = request.work.text();
    json!({ "problems": problems::all(&source, &places, &read(&source).diagnostics) })
}

/// The graph of the function at the cursor.
pub fn panes(request: &Request) -> Answer {
    let Text { source, places } = request.work.text();
    let reading = read(&source);
    let graphs = explain::ir::select(&source, &reading.module, None, None)?;
    let spans = Vec::from_iter(graphs.iter().map(|graph| graph.function.span));
    let (index, reach) =
        places.at_cursor(&spans, request.at).ok_or("there is no function to draw")?;
    let graph =
        Some(graphs[index]).filter(|one| one.function.stream.elements.len() <= MAX_DRAWN_ELEMENTS);
    let spans = graph.iter().flat_map(|graph| graph.function.stream.spans.iter().copied());
    let live = Live {
        title: format!("@{}", graphs[index].name()),
        panes: graph.map(explain::ir::drawn),
        pieces: spans.enumerate().collect(),
    };
    Ok(places.panes(reach, live))
}

fn settings(request: &Request) -> Result<Settings<'_>, String> {
    let arguments = request.work.arguments()?;
    Ok(Settings { arguments, memory_bytes: Some(MEMORY_BYTES), ..Settings::default() })
}

/// Does what `oatc run --lenient` does, and gives its exit status.
pub fn run(request: &Request) -> Answer {
    let (source, console) = (request.work.text().source, Console::default());
    let reading = read(&source);
    if !reading.has_meaning {
        let errors = reading.diagnostics.iter().filter(|one| one.is_error() || reading.is_unread());
        return console.refuse(&source, errors);
    }
    // The interpreter asks for the time now and then, which is a chance to send its output.
    let flush = || {
        console.flush();
        false
    };
    let settings = Settings { is_out_of_time: Some(&flush), ..settings(request)? };
    let (mut output, mut errors) = (console.output(), console.errors());
    let ran = interpret_ir::run(&source, &reading.module, &settings, &mut output, &mut errors);
    match ran.map_err(|error| error.to_string())?.ending {
        Ok(status) => Ok(json!({ "status": status })),
        Err(fault) if fault.kind == FaultKind::Unsupported => {
            console.fail(&fault.report(&source));
            Err("the interpreter cannot run this program to its end".into())
        }
        Err(fault) => Ok(console.fail(&fault.report(&source))),
    }
}

/// The report of the first divergence from the Oat program, or null if they agree to the end.
pub fn compare(request: &Request) -> Answer {
    let [source, beside] =
        [request.work.text(), request.work.text_beside()].map(|text| text.source);
    let analysis = check_for(Goal::Translate, &beside, request.work.dialect());
    let checked = oat::checked(&analysis, "the Oat program cannot be run")?;
    if !analysis.can_start() {
        return Err("the pane beside the IR needs an Oat program, with a function `program`".into());
    }
    let reading = read(&source);
    if !reading.has_meaning {
        let why =
            reading.first_error().map(|error| error.until_mended("the IR cannot be run", &source));
        return Err(why.unwrap_or_else(|| "oatc does not read this IR".into()));
    }
    let settings = Settings { fuel: Some(diverge::IR_INSTRUCTIONS), ..settings(request)? };
    let ir = Ir { source: &source, module: &reading.module };
    match diverge::find(Reference::Oat(checked, request.work.bool_ops), ir, &settings) {
        Ok(Divergence { sentence, lines, root, .. }) => {
            Ok(format!("{sentence}\n{lines}{root}").into())
        }
        Err(NotFound::Agrees) => Ok(Value::Null),
        Err(NotFound::Lacks(name)) => {
            Err(format!("nothing was compared, because your IR has no function `{name}`"))
        }
        Err(NotFound::Unsure) => {
            Err("they agree so far, but could not be followed to the end".into())
        }
    }
}
