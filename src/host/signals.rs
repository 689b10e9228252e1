//! Deals with how signals were set up by whatever started oatc.

use std::mem::MaybeUninit;
use std::sync::Arc;

use signal_hook::consts::{SIGCHLD, SIGXFSZ};

/// Whether `signal` is ignored, as `nohup` arranges for a hang-up, and a script's `&` for Ctrl-C.
#[allow(unsafe_code)]
pub fn is_ignored(signal: i32) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: the standard library cannot ask this. With no new action, `sigaction` only writes to
    // `action`, and all zeros are a valid value of its type.
    unsafe {
        libc::sigaction(signal, std::ptr::null(), action.as_mut_ptr()) == 0
            && action.assume_init().sa_sigaction == libc::SIG_IGN
    }
}

/// Gives two signals a handler that does nothing. Children do not inherit a handler.
///
/// If SIGCHLD stayed ignored, the system would throw away the exit status of every child. SIGXFSZ
/// would kill oatc under `ulimit -f`, where it should report a write that failed.
pub fn disarm() {
    let disarmed = is_ignored(SIGCHLD).then_some(SIGCHLD).into_iter().chain([SIGXFSZ]);
    for signal in disarmed {
        _ = signal_hook::flag::register(signal, Arc::default());
    }
}

/// Ends oatc as `signal` would have.
pub fn end_by_signal(signal: i32) -> ! {
    _ = signal_hook::low_level::emulate_default_handler(signal);
    std::process::exit(128 + signal)
}
