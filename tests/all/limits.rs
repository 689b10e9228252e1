//! Tests that the limits stop what they should, and nothing that is honest.

use std::process::Stdio;

use crate::skipped::{has, is_linux};
use crate::support::{ACCEPTS_TRIVIAL, Folder, is_running, signal, wait_until};

const TEST: &str = "test . --compiler './cc {src} {exe}'";
const REJECTED: &str = "int\n/* test\nreject = 'syntax'\n*/\n";

/// One test, which the compiler passes if it gets to the end of `body`.
fn compiler_that(body: &str) -> Folder {
    let folder = Folder::with("t.oat", REJECTED);
    folder.script("cc", &format!("{ACCEPTS_TRIVIAL}; {body}; exit 1"));
    folder
}

/// `./uses RESERVED TOUCHED SECONDS` takes that many MiB, and holds them for that long.
const USES_MEMORY: &str = "#include <stdlib.h>\n#include <string.h>\n#include <sys/mman.h>\n#include <unistd.h>
int main(int argc, char **argv) {
  char *memory = mmap(0, atol(argv[1]) << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0);
  memset(memory, 1, atol(argv[2]) << 20);
  return sleep(atoi(argv[3]));
}";

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "this is not Linux")]
fn the_memory_that_is_really_used_is_limited() {
    for (body, limit, status) in [
        ("uses 4096 1 1", 100, 0),
        ("uses 200 200 600", 100, 1),
        ("uses 70 70 600 & uses 70 70 600", 100, 1),
        ("uses 200 200 1", 0, 0),
    ] {
        let folder = compiler_that(&format!("PATH=$WORK:$PATH; {body} || kill $$"));
        folder.write("uses.c", USES_MEMORY).shell("cc uses.c -o uses").exits(0);
        let ran = folder.oatc(&format!("{TEST} --timeout 60 --memory-limit {limit}")).exits(status);
        assert_eq!(ran.stdout.contains("past the memory limit of 100 MiB"), status == 1);
    }
}

#[test]
fn what_is_written_to_files_is_limited() {
    let many_files = "for name in 1 2 3 4 5 6; do head -c 500000 /dev/zero > $name; done";
    for body in ["exec yes > large", "exec yes > \"$WORK/outside\"", many_files] {
        let folder = compiler_that(body);
        folder
            .oatc(&format!("{TEST} --disk-limit 2"))
            .exits(1)
            .shows("past the disk limit of 2 MiB");
        assert!(folder.path("outside").metadata().map_or(0, |file| file.len()) <= 2 << 20);
        assert_eq!(folder.leftovers(), 0);
    }
    compiler_that(many_files).oatc(&format!("{TEST} --disk-limit 0")).exits(0);
}

#[test]
#[ignore = "long"]
fn nothing_that_a_compiler_starts_outlives_it() {
    // These start a child in the same group, in a group of its own, and in a session of its own.
    let starters: &[&str] = if is_linux() { &["", "timeout 600", "setsid"] } else { &[""] };
    for starter in starters {
        for (ending, seconds) in [("kill $$", 60), ("wait", 2), ("wait", 600)] {
            let folder = compiler_that(&format!(
                "cd \"$WORK\"; {starter} sh -c 'echo $$ > new; mv new pid; exec sleep 600' &
                 until test -e pid; do sleep 0.01; done; {ending}"
            ));
            let mut command = folder.prepare(&format!("{TEST} --timeout {seconds}"));
            let mut harness = command.stdout(Stdio::null()).spawn().unwrap();
            wait_until("the compiler starts", || folder.path("pid").exists());
            if seconds == 600 {
                signal("TERM", harness.id());
            }
            assert!(!harness.wait().unwrap().success());
            wait_until("its child ends", || !is_running(&folder.read("pid")));
            assert_eq!(folder.leftovers(), 0);
        }
    }
}

#[test]
fn a_harness_that_is_stopped_by_another_stops_its_own_commands() {
    let folder = compiler_that(
        "cd \"$WORK\"; exec \"$OATC\" test . --timeout 600 --compiler './inner {src} {exe}'",
    );
    folder.script("inner", "echo $$ > \"$WORK/pid\"; exec sleep 600");
    folder.oatc(&format!("{TEST} --timeout 3")).exits(1).shows("timed out");
    wait_until("the inner command ends", || !is_running(&folder.read("pid")));
}

/// The first try at `t.oat` hangs. The second passes only if no other test is being run.
const SLOW_AT_FIRST: &str = "cd \"$WORK\"; case $1 in
    */t.oat) mkdir tried && sleep 600; sleep 0.2; ! ls busy.* || kill $$;;
    *) touch busy.$$; sleep 0.3; rm busy.$$;;
    esac";

#[test]
#[ignore = "long"]
fn a_test_that_ran_out_of_time_is_tried_once_more_alone() {
    let folder = compiler_that(SLOW_AT_FIRST);
    (0..12).for_each(|number| _ = folder.write(&format!("u{number}.oat"), REJECTED));
    folder.oatc(&format!("{TEST} -j2 --timeout 2")).exits(0).shows("13 passed");

    let assignment = "compiler = './cc {src} {exe}'\ntimeout = 2\n[[group]]\nname = 'G'\ntests = ['.']\npoints = 13";
    folder.write("assignment.toml", assignment);
    folder.shell("rmdir tried; mkdir -p class/ann; cp cc class/ann").exits(0);
    folder.oatc("grade assignment.toml class -j2").exits(0).shows("13 of 13");
    assert!(folder.path("tried").exists());
}

#[test]
fn a_compiler_that_always_hangs_is_not_tried_again_each_time() {
    let folder = compiler_that("echo >> \"$WORK/log\"; exec sleep 600");
    (0..7).for_each(|number| _ = folder.write(&format!("u{number}.oat"), REJECTED));
    let assignment = "compiler = './cc {src} {exe}'\ntimeout = 0.3\n[[group]]\nname = 'G'\ntests = ['.']\npoints = 8";
    folder
        .write("assignment.toml", assignment)
        .shell("mkdir -p class/ann; cp cc class/ann")
        .exits(0);
    folder.oatc("grade assignment.toml class -j4").exits(0).shows("0 of 8");
    let tries = folder.read("log").lines().count();
    assert!(tries <= 8 + 3, "{tries}");
    folder.oatc("grade assignment.toml class -j4").exits(0);
    assert_eq!(folder.read("log").lines().count(), tries);
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    for name in ["HUP", "INT", "TERM", "QUIT"] {
        let folder = compiler_that(&format!("kill -{name} $PPID; sleep 0.2"));
        folder.shell(&format!("trap '' {name}; exec \"$OATC\" {TEST}")).exits(0).shows("1 passed");
    }
}

#[test]
fn statuses_are_not_lost_if_the_end_of_a_child_was_ignored() {
    if has("bash") {
        let script = format!("trap '' CHLD; exec \"$OATC\" {TEST}");
        let script = format!("exec bash -c {}", shell_words::quote(&script));
        compiler_that("true").shell(&script).exits(0).shows("1 passed");
    }
}
