//! Makes sure that Ctrl-C leaves nothing behind. Temporary files and running children are listed
//! here. A thread waits for signals, and clears away everything on the list before oatc ends.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};
use std::time::Duration;

use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, WaitOptions, getpid, kill_process, kill_process_group,
    waitid, waitpid,
};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use super::{family, signals};

#[derive(Clone, PartialEq)]
pub enum Leftover {
    Path(PathBuf),
    /// A file whose permissions oatc has changed, with those to give back.
    Permissions(PathBuf, Permissions),
    Process(Pid),
    /// A process and all that it started.
    Group(Pid),
}

static LEFTOVERS: Mutex<Vec<Leftover>> = Mutex::new(Vec::new());

/// The children that oatc had before it adopted any. A shell's `exec` can leave it some.
static INHERITED: OnceLock<Vec<Pid>> = OnceLock::new();

fn leftovers() -> MutexGuard<'static, Vec<Leftover>> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While the result lives, a signal does not end oatc. The thread that gets it waits for the list.
pub fn hold_off_signals() -> MutexGuard<'static, Vec<Leftover>> {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(watch_signals);
    leftovers()
}

/// Keeps a leftover on the list for as long as it lives.
pub struct CleanupGuard(Leftover);

impl CleanupGuard {
    /// Makes something and lists it, with no moment between at which a signal could miss it.
    pub fn new<T>(make: impl FnOnce() -> io::Result<(T, Leftover)>) -> io::Result<(T, Self)> {
        let mut list = hold_off_signals();
        let (made, leftover) = make()?;
        list.push(leftover.clone());
        Ok((made, Self(leftover)))
    }

    /// Calls `reap` on a child that has ended, and takes it off the list. Its number is then free
    /// for another process, so no other thread may act on the list in between.
    pub fn finish<T>(self, reap: impl FnOnce() -> T) -> T {
        let mut list = leftovers();
        list.retain(|leftover| *leftover != self.0);
        let reaped = reap();
        drop(list);
        reaped
    }
}

impl Drop for CleanupGuard {
    /// After a signal this waits for good, so that nobody reports the death of a child.
    fn drop(&mut self) {
        clear_away_file(&self.0);
        leftovers().retain(|leftover| *leftover != self.0);
    }
}

fn clear_away_file(leftover: &Leftover) {
    match leftover {
        Leftover::Path(path) => remove(path),
        Leftover::Permissions(path, earlier) => _ = fs::set_permissions(path, earlier.clone()),
        Leftover::Process(_) | Leftover::Group(_) => {}
    }
}

fn remove(path: &Path) {
    // Another thread may still be writing into a directory, which a second try catches.
    for _ in 0..3 {
        let is_folder = fs::symlink_metadata(path).is_ok_and(|file| file.is_dir());
        match if is_folder { fs::remove_dir_all(path) } else { fs::remove_file(path) } {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => unlock_folders(path),
            Err(error) if error.kind() != io::ErrorKind::NotFound => {}
            _ => return,
        }
    }
}

/// A build may leave folders that even their owner cannot write to, as Go's does.
fn unlock_folders(top: &Path) {
    let mut waiting = vec![top.to_owned()];
    while let Some(path) = waiting.pop() {
        if fs::symlink_metadata(&path).is_ok_and(|file| file.is_dir()) {
            _ = fs::set_permissions(&path, Permissions::from_mode(0o700));
            waiting.extend(
                fs::read_dir(&path).into_iter().flatten().flatten().map(|entry| entry.path()),
            );
        }
    }
}

/// Whether a child has ended. Not reaping it keeps its number, and so its group's, from being
/// given to another.
pub fn has_ended(pid: Pid) -> bool {
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    waitid(WaitId::Pid(pid), options).map_or(true, |status| status.is_some())
}

/// Kills a child's whole group. It is asked first, since it may be a harness too, with groups and
/// files of its own to clear away.
pub fn stop_group(leader: Pid) {
    for signal in [Signal::TERM, Signal::KILL] {
        _ = kill_process_group(leader, signal);
        for _ in (0..100).take_while(|_| !has_ended(leader)) {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

/// From now on, a process that outlives the command that started it becomes oatc's own child. That
/// is a stray, which can be found even if it has left the command's group.
pub fn collect_strays() {
    INHERITED.get_or_init(|| {
        family::adopt_orphans();
        family::children(getpid())
    });
}

pub fn kill_strays() {
    kill_unlisted_children(&leftovers());
}

fn kill_unlisted_children(list: &[Leftover]) {
    let Some(inherited) = INHERITED.get() else { return };
    // Each command that can leave strays has a session of its own.
    let is_stray = |&child: &Pid| {
        !list.contains(&Leftover::Group(child))
            && !inherited.contains(&child)
            && !family::shares_session(child)
    };
    // The children of one stray are the strays of the next round.
    loop {
        let mut strays = family::children(getpid());
        strays.retain(|child| is_stray(child) && kill_process(*child, Signal::KILL).is_ok());
        if strays.is_empty() {
            return;
        }
        for stray in strays {
            _ = waitpid(Some(stray), WaitOptions::empty());
        }
    }
}

fn watch_signals() {
    // A handler of ours would undo the choice of whoever had a signal ignored.
    let watched = [SIGINT, SIGTERM, SIGQUIT, SIGHUP];
    let watched = watched.into_iter().filter(|&signal| !signals::is_ignored(signal));
    let Ok(mut arriving) = signal_hook::iterator::Signals::new(watched) else {
        return;
    };
    let watch = move || {
        let Some(signal) = arriving.forever().next() else { return };
        let list = leftovers();
        for leftover in list.iter() {
            match *leftover {
                Leftover::Process(pid) => _ = kill_process(pid, Signal::KILL),
                Leftover::Group(pid) => stop_group(pid),
                Leftover::Path(_) | Leftover::Permissions(..) => {}
            }
        }
        kill_unlisted_children(&list);
        list.iter().for_each(clear_away_file);
        signals::end_by_signal(signal);
    };
    _ = std::thread::Builder::new().stack_size(256 << 10).spawn(watch);
}
