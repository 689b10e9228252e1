//! Defines the limits on a command, and makes them from the numbers in flags and assignment files.

use std::time::{Duration, Instant};

use super::user::User;

/// By default there is no limit of any kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Limits {
    pub time: Option<Duration>,
    /// Bytes of memory in use, by all of the command's processes together.
    pub memory: Option<u64>,
    /// Bytes of standard output and standard error together.
    pub output: Option<usize>,
    /// Bytes in the command's temporary folder, and in any one file that it writes elsewhere.
    pub disk: Option<u64>,
    /// The moment at which it is stopped, however little time it has had.
    pub deadline: Option<Instant>,
    /// The user to run it as, in the place of oatc's own.
    pub user: Option<User>,
}

/// The limits as a person gives them. One that is not given gets its default.
#[derive(Clone, Copy, Default)]
pub struct ChosenLimits {
    pub time: Option<Duration>,
    pub memory_mib: Option<u64>,
    pub output_bytes: Option<usize>,
    pub disk_mib: Option<u64>,
}

impl ChosenLimits {
    /// The limits for one run of a compiler or a program.
    pub fn for_test(self) -> Limits {
        self.or(10, 2048, 256)
    }

    pub fn for_build(self) -> Limits {
        self.or(300, 8192, 2048)
    }

    fn or(self, seconds: u64, memory_mib: u64, disk_mib: u64) -> Limits {
        let bytes = |mib: u64| (mib > 0).then(|| mib.saturating_mul(1 << 20));
        Limits {
            time: self.time.or(Some(Duration::from_secs(seconds))),
            memory: bytes(self.memory_mib.unwrap_or(memory_mib)),
            output: self.output_bytes.or(Some(8 << 20)),
            disk: bytes(self.disk_mib.unwrap_or(disk_mib)),
            ..Limits::default()
        }
    }
}

pub fn seconds(count: f64) -> Result<Duration, String> {
    // A year is as good as for ever, and can be added to any instant.
    let duration = Duration::try_from_secs_f64(count.min(3e7)).ok().filter(|_| count > 0.0);
    duration.ok_or(format!("{count} is not a positive number of seconds"))
}
