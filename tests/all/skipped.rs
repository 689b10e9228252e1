//! Says what this machine lets the tests do. Rust's runner counts a test that returns early as passed,
//! and hides what it prints, so the run ends with a line that lists all that was left out.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, Once, PoisonError};
use std::{env, thread};

/// For each reason, the tests that it has cut short.
static SKIPPED: Mutex<BTreeMap<String, BTreeSet<String>>> = Mutex::new(BTreeMap::new());

/// Gives `holds`. If that is false, the test is about to leave something out, for this `reason`.
pub fn unless_skipped(holds: bool, reason: &str) -> bool {
    report_at_exit();
    if !holds {
        let test = thread::current().name().unwrap_or_default().to_owned();
        SKIPPED.lock().unwrap().entry(reason.to_owned()).or_default().insert(test);
    }
    holds
}

/// Whether a tool that the tests can do without is installed. `.ci/run` requires them all.
pub fn has(tool: &str) -> bool {
    let is_found = which::which(tool).is_ok();
    assert!(is_found || env::var_os("OATC_TEST_ALL_TOOLS").is_none(), "{tool} is missing");
    unless_skipped(is_found, &format!("{tool} is not installed"))
}

pub fn is_linux() -> bool {
    unless_skipped(cfg!(target_os = "linux"), "this is not Linux")
}

pub fn is_x86_linux() -> bool {
    is_linux() && unless_skipped(cfg!(target_arch = "x86_64"), "this is not x86-64")
}

/// The runner has no hook for its end, but the C library has.
pub fn report_at_exit() {
    extern "C" fn report() {
        let runs_long = env::args().any(|word| word.starts_with("--") && word.ends_with("ignored"));
        eprintln!(
            "{}",
            summary(&SKIPPED.lock().unwrap_or_else(PoisonError::into_inner), runs_long)
        );
    }
    static ONCE: Once = Once::new();
    // SAFETY: `report` is a plain function that does not unwind, and uses only what is static.
    #[allow(unsafe_code)]
    ONCE.call_once(|| _ = unsafe { libc::atexit(report) });
}

fn summary(skipped: &BTreeMap<String, BTreeSet<String>>, runs_long: bool) -> String {
    let long = "the long tests, which `cargo test -- --ignored` runs".to_owned();
    let cut = skipped.iter().map(|(reason, tests)| {
        format!("all or part of {}, as {reason}", Vec::from_iter(tests.clone()).join(", "))
    });
    let parts: Vec<_> = cut.chain((!runs_long).then_some(long)).collect();
    format!("skipped: {}", if parts.is_empty() { "nothing".to_owned() } else { parts.join("; ") })
}

#[test]
fn the_run_ends_by_saying_what_was_left_out_and_why() {
    let mut again = std::process::Command::new(env::current_exe().unwrap());
    again
        .args(["--exact", "faults::gdb_steps_into_a_call_and_stops_at_an_error"])
        .env("PATH", "")
        .env_remove("OATC_TEST_ALL_TOOLS");
    assert_eq!(
        String::from_utf8(again.output().unwrap().stderr).unwrap(),
        "skipped: all or part of faults::gdb_steps_into_a_call_and_stops_at_an_error, as gdb is not installed; \
         the long tests, which `cargo test -- --ignored` runs\n"
    );
    assert_eq!(summary(&BTreeMap::new(), true), "skipped: nothing");
}
