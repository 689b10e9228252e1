//! Turns the numbers in flags and assignment files into limits on a test's time, memory and output.

use std::time::Duration;

use crate::host::process::Limits;

pub fn seconds(count: f64) -> Result<Duration, String> {
    // A year is as good as for ever, and can be added to any instant.
    let duration = Duration::try_from_secs_f64(count.min(3e7)).ok().filter(|_| count > 0.0);
    duration.ok_or(format!("{count} is not a positive number of seconds"))
}

/// `memory` is in MiB, and `output` in bytes.
pub fn with_defaults(time: Option<Duration>, memory: Option<u64>, output: Option<usize>) -> Limits {
    Limits {
        time: time.or(Some(Duration::from_secs(10))),
        memory: Some(memory.unwrap_or(2048).saturating_mul(1 << 20)),
        output: output.or(Some(8 << 20)),
        deadline: None,
    }
}
