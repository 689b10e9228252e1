//! Sets up a command that is not trusted, in the moment between `fork` and `exec`.

use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::process::{Resource, Rlimit, setrlimit, setsid};

use crate::host::files::Scratch;
use crate::host::limits::Limits;
use crate::host::{cleanup, disk, family};

/// These name places that belong to oatc's own user.
const PERSONAL_VARIABLES: [&str; 8] = [
    "USER",
    "LOGNAME",
    "OATC_CACHE_DIR",
    "XDG_CACHE_HOME",
    "XDG_CONFIG_HOME",
    "XDG_DATA_HOME",
    "XDG_STATE_HOME",
    "XDG_RUNTIME_DIR",
];

#[allow(unsafe_code)]
pub fn confine(command: &mut Command, scratch: &Scratch, limits: Limits) {
    cleanup::collect_strays();
    if let Some(user) = limits.user {
        // With a new user, the standard library drops all other groups too.
        command.uid(user.id).gid(user.group).env("HOME", scratch.path());
        for variable in PERSONAL_VARIABLES {
            command.env_remove(variable);
        }
        if command.get_current_dir().is_none() {
            command.current_dir(scratch.path());
        }
    }
    let largest_file = limits.disk.into_iter().chain(disk::largest_file()).min();
    let set_up = move || {
        // A session is a process group too, and it has no terminal to type into.
        setsid()?;
        // While the command lives, everything that it has started stays beneath it.
        family::adopt_orphans();
        for (resource, limit) in [(Resource::Fsize, largest_file), (Resource::Core, Some(0))] {
            setrlimit(resource, Rlimit { current: limit, maximum: limit })?;
        }
        #[cfg(target_os = "linux")]
        {
            // If oatc is killed outright, nothing else would stop the command.
            rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
            if limits.user.is_some() {
                rustix::thread::set_no_new_privs(true)?;
            }
        }
        Ok(())
    };
    // SAFETY: all this must be set between `fork` and `exec`, where only calls that neither lock nor
    // allocate are sound. Each of these is a bare system call.
    unsafe { command.pre_exec(set_up) };
}
