//! Finds all the processes that a command has started, and how much memory they use. It reads
//! Linux's `/proc`, so on another system it finds nothing.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use rustix::process::Pid;

/// No honest build needs this many, and a command that forks without end is stopped here.
pub const MAX_PROCESSES: usize = 1000;

/// Makes this process the parent of each descendant whose own parent ends, so that none gets lost.
/// This lasts through `exec`.
pub fn adopt_orphans() {
    #[cfg(target_os = "linux")]
    {
        _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
    }
}

/// Gives `leader`, its children, their children and so on. It stops once it has more than `enough`.
pub fn members(leader: Pid, enough: usize) -> Vec<Pid> {
    let mut found = vec![leader];
    let mut searched = 0;
    while searched < found.len() && found.len() <= enough {
        found.extend(children(found[searched]));
        searched += 1;
    }
    found
}

pub fn children(parent: Pid) -> Vec<Pid> {
    static KERNEL_LISTS_CHILDREN: LazyLock<bool> =
        LazyLock::new(|| Path::new("/proc/thread-self/children").exists());
    if *KERNEL_LISTS_CHILDREN { listed_children(parent) } else { searched_children(parent) }
}

/// Each thread of a process has its own list.
fn listed_children(parent: Pid) -> Vec<Pid> {
    let mut children = Vec::new();
    for thread in fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten() {
        let list = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
        children.extend(list.split_whitespace().filter_map(parse_pid));
    }
    children
}

/// This is the slow way, which asks every process on the machine for its parent.
fn searched_children(parent: Pid) -> Vec<Pid> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let everyone = entries.filter_map(|entry| parse_pid(entry.file_name().to_str()?));
    let number = parent.as_raw_pid() as u64;
    everyone.filter(|&pid| total(pid, "status", &["PPid:"]) == Some(number)).collect()
}

/// Whether `other` is in the same session as this process.
pub fn shares_session(other: Pid) -> bool {
    session(other) == session(rustix::process::getpid())
}

/// The file reads `PID (NAME) STATE PARENT GROUP SESSION ...`, and the name may have any bytes.
fn session(pid: Pid) -> Option<String> {
    let bytes = fs::read(format!("/proc/{pid}/stat")).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    text.rsplit(')').next()?.split_whitespace().nth(3).map(str::to_owned)
}

fn parse_pid(text: &str) -> Option<Pid> {
    Pid::from_raw(text.parse().ok()?)
}

/// Whether these processes together use more than `limit` bytes. Memory that is reserved and never
/// touched does not count, and nor does code, which the system can read again from its file.
pub fn use_more_than(members: &[Pid], limit: u64) -> bool {
    let whole = |pid| total(pid, "status", &["RssAnon:", "RssShmem:", "VmSwap:"]);
    let share = |pid| total(pid, "smaps_rollup", &["Pss_Anon:", "Pss_Shmem:", "SwapPss:"]);
    let limit_in_kib = limit >> 10;
    // The first sum is quick, but counts a page again for each process that shares it after a `fork`.
    members.iter().filter_map(|&pid| whole(pid)).sum::<u64>() > limit_in_kib
        && members.iter().filter_map(|&pid| share(pid).or_else(|| whole(pid))).sum::<u64>()
            > limit_in_kib
}

/// Adds up the numbers that follow these `labels` in one of a process's files, if it has them all.
fn total(pid: Pid, file: &str, labels: &[&str]) -> Option<u64> {
    // The name of a process, which is in there too, need not be UTF-8.
    let bytes = fs::read(format!("/proc/{pid}/{file}")).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    let number = |label: &&str| {
        let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
        rest.split_whitespace().next()?.parse::<u64>().ok()
    };
    labels.iter().map(number).sum()
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn both_ways_find_a_child() {
        let mut child = std::process::Command::new("sleep").arg("600").spawn().unwrap();
        let found = [children, searched_children].map(|find| find(rustix::process::getpid()));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(found.iter().all(|children| children.contains(&Pid::from_child(&child))));
    }
}
