//! Finds where a compiler's IR first does something else than it should, and says so in a sentence.
//!
//! | Step | Where |
//! |---|---|
//! | The Oat program is run, or the IR that an optimiser was given, and leaves a `trace` | `record_oat`, `record_ir` |
//! | The compiler's IR is run, and compared with that as it goes | `follow`, `pairing` |
//! | The call at fault is searched for a wrong operator | `operator` |
//! | What was found is put into words | `report`, `wording` |

mod follow;
mod operator;
mod pairing;
mod record_ir;
mod record_oat;
mod report;
#[cfg(test)]
mod tests;
mod trace;
mod wording;

use std::ops::ControlFlow;

use crate::base::source::Source;
use crate::compiler::analysis::Checked;
use crate::compiler::ir::module::Module;
use crate::compiler::options::BoolOps;
use crate::tools::interpret;
use crate::tools::interpret_ir::{self, FaultKind, watch::watch};
pub use follow::Kind;
use follow::{Follower, Halt};
pub use report::Divergence;
use report::Reporter;

/// These limits are counts and not times, so every machine finds the same.
const OAT_STEPS: u64 = 20_000_000;
const OAT_HEAP_BYTES: usize = 256 << 20;
/// The fuel that a caller gives the IR.
pub const IR_INSTRUCTIONS: u64 = 200_000_000;

/// Some IR that has a meaning, and the text that it was read from.
#[derive(Clone, Copy)]
pub struct Ir<'a> {
    pub source: &'a Source,
    pub module: &'a Module,
}

/// What says how the IR should behave.
#[derive(Clone, Copy)]
pub enum Reference<'a> {
    Oat(Checked<'a>, BoolOps),
    /// What an optimiser was given.
    Ir(Ir<'a>),
}

/// Why no divergence was found.
#[derive(Debug, PartialEq, Eq)]
pub enum NotFound {
    Agrees,
    /// The IR has no function of this name, so nothing was compared.
    Lacks(String),
    /// They agree for as long as both can be followed.
    Unsure,
}

/// Runs `ir` with these `settings`, beside its `reference`.
pub fn find(
    reference: Reference,
    ir: Ir,
    settings: &interpret_ir::Settings,
) -> Result<Divergence, NotFound> {
    let oat_settings = |bool_ops| interpret::Settings {
        bool_ops,
        arguments: settings.arguments.clone(),
        fuel: Some(OAT_STEPS),
        heap_bytes: Some(OAT_HEAP_BYTES),
        ..interpret::Settings::default()
    };
    let (source, (trace, compared)) = match reference {
        Reference::Oat(checked, bool_ops) => {
            let recorded = record_oat::record(checked, &oat_settings(bool_ops), ir.module);
            (checked.source, recorded.map_err(NotFound::Lacks)?)
        }
        Reference::Ir(Ir { source, module }) => {
            (source, record_ir::record(source, module, settings, ir.module))
        }
    };
    trace.events.first().ok_or(NotFound::Unsure)?;

    let mut follower = Follower::new(trace, ir.module, compared);
    let mut halt = None;
    let fault = watch(ir.source, ir.module, settings, &mut |memory, place, happening| {
        halt = follower.note(memory, place, happening).err();
        if halt.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let agrees = halt.is_none() && follower.has_done_all(fault.as_ref());
    let not_found = if agrees { NotFound::Agrees } else { NotFound::Unsure };
    let halt = halt.unwrap_or_else(|| follower.end(fault.as_ref()));

    let functions = match reference {
        Reference::Oat(checked, _) => {
            checked.program.functions.items().iter().map(|one| one.span).collect()
        }
        Reference::Ir(before) => before.module.functions.iter().map(|one| one.span).collect(),
    };
    let reporter = Reporter { source, functions, ir, wording: follower.wording() };
    let wrong_operator = |call: usize, until: Option<usize>| {
        let Reference::Oat(checked, bool_ops) = reference else { return None };
        let time = |position: usize| follower.trace.events[position].time;
        let times = time(call)..=until.map_or(u64::MAX, time);
        let wrong = operator::find(
            checked,
            &oat_settings(bool_ops),
            times,
            follower.operations(),
            ir.module,
        )?;
        reporter.operator(checked.program, &wrong)
    };
    let difference = match halt {
        Halt::Differs(difference) => difference,
        Halt::StartsWrong(global, actual) => return Ok(reporter.global(global, &actual)),
        Halt::Unsure if follower.has_returned() => {
            return Ok(reporter.difference(follower.first_reordering.as_ref().ok_or(not_found)?));
        }
        // A call may be too long or too greedy to follow to its end, and yet compute something wrong
        // at its start.
        Halt::Unsure => {
            let call = follower.running_call();
            let last = follower.trace.call(call).end.map(|end| end - 1);
            let is_greedy = fault.is_some_and(|fault| fault.kind == FaultKind::OutOfMemory);
            let root = (last.is_none() || is_greedy).then(|| wrong_operator(call, last));
            return root.flatten().ok_or(not_found);
        }
    };
    let mut divergence = reporter.difference(&difference);
    if let Some(root) = wrong_operator(difference.call, Some(difference.expected)) {
        reporter.add_root(&mut divergence, root);
    } else if let Some(reordering) = follower.open_reordering() {
        let sentence = reporter.difference(reordering).sentence;
        divergence.root += &format!("The test may depend on the order of operands:\n{sentence}.\n");
    }
    Ok(divergence)
}
