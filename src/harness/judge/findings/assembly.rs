//! Makes findings of what the runtime noted while it ran a back end's assembly.

use std::collections::BTreeSet;

use crate::base::diagnostic::listed;
use crate::harness::outcome::{Cause, Finding};
use crate::harness::subject::assembly::{Assembly, Note, Whereabouts};
use crate::tools::call_list::quote_lines;

/// How many lines are quoted above the one that a finding is about.
const LINES_ABOVE: u32 = 3;

/// A signal comes first. A broken convention is seldom why a test fails, as the runtime forgives it.
pub fn findings(assembly: &Assembly, has_failed: bool) -> Vec<Finding> {
    let notes = assembly.notes.borrow();
    let signal = notes.iter().find_map(|note| match *note {
        Note::Signal { line, whereabouts } => Some(of_signal(assembly, line, whereabouts)),
        _ => None,
    });
    if has_failed {
        return Vec::from_iter(signal);
    }
    let misaligned = notes.iter().find_map(|note| match note {
        Note::Misaligned { line, callee } => Some(of_misaligned(assembly, *line, callee)),
        _ => None,
    });
    let mut findings = Vec::from_iter(of_changed(assembly, &notes).into_iter().chain(misaligned));
    if let [first, second] = &mut findings[..] {
        first.summary = format!("{}; {}", first.summary, second.summary);
        first.signature += &second.signature;
    }
    findings
}

fn of_signal(assembly: &Assembly, line: Option<u32>, whereabouts: Whereabouts) -> Finding {
    let at = place(assembly, line);
    let summary = match whereabouts {
        Whereabouts::Here => format!("the signal came from {at}"),
        Whereabouts::InCallee => {
            format!("the signal came from inside the C that was called by {at}")
        }
        Whereabouts::Nowhere if line.is_none() => {
            "it jumped or returned to an address that has no code".to_owned()
        }
        Whereabouts::Nowhere => {
            format!("it jumped or returned to an address that has no code, during {at}")
        }
    };
    let instruction = line.map(|line| assembly.instruction(line)).unwrap_or_default();
    let shape = instruction.replace(|letter: char| letter.is_ascii_digit() || letter == '-', "");
    let signature = format!("{whereabouts:?} {shape}");
    Finding { signature, ..finding(assembly, "signal", line, summary) }
}

fn of_misaligned(assembly: &Assembly, line: Option<u32>, callee: &str) -> Finding {
    let is_named = line.is_some_and(|line| assembly.instruction(line).contains(callee));
    let call = if is_named { String::new() } else { format!("the call of `{callee}` by ") };
    let summary = format!("%rsp is not a multiple of 16 at {call}{}", place(assembly, line));
    let signature = "a misaligned call".to_owned();
    Finding { signature, is_root: true, ..finding(assembly, "convention", line, summary) }
}

fn of_changed(assembly: &Assembly, notes: &[Note]) -> Option<Finding> {
    let mut changes = notes.iter().filter_map(|note| match note {
        Note::Changed { register, function } => Some((format!("%{register}"), function)),
        _ => None,
    });
    let (first, function) = changes.next()?;
    let mut registers = vec![first];
    for (register, _) in changes {
        registers.extend((!registers.contains(&register)).then_some(register));
    }
    let line = assembly.first_write_to(&registers[0]);
    let mut summary = format!(
        "{function} returns with {} changed, which a callee must save and restore",
        listed(&registers, "and")
    );
    if line.is_some() {
        summary += &format!(" (the first write is {})", place(assembly, line));
    }
    let signature = registers.concat();
    Some(Finding { signature, is_root: true, ..finding(assembly, "convention", line, summary) })
}

/// "`callq f` in `g`, at line 7 of your assembly"
fn place(assembly: &Assembly, line: Option<u32>) -> String {
    let Some(line) = line else { return "your assembly".to_owned() };
    let function = assembly.function_at(line).map_or(String::new(), |name| format!(" in `{name}`"));
    format!("`{}`{function}, at line {line} of your assembly", assembly.instruction(line))
}

fn finding(assembly: &Assembly, kind: &str, line: Option<u32>, summary: String) -> Finding {
    let quoted =
        line.map(|line| BTreeSet::from_iter(line.saturating_sub(LINES_ABOVE).max(1)..=line));
    let function = line.and_then(|line| assembly.function_at(line));
    Finding {
        summary,
        details: quote_lines(&assembly.source, &quoted.unwrap_or_default(), line),
        cause: Some(Cause { kind: kind.to_owned(), line, function }),
        is_error: true,
        ..Finding::default()
    }
}
