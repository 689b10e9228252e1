//! Disturbs the grader at random, with a seed. A run may fail, but no gradebook may ever be wrong.

use std::process::{Child, Stdio};
use std::time::Duration;
use std::{env, fs, io, thread};

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::class::{Class, GRADE, GRADEBOOK, TOOLS};
use crate::skipped::{has, unless_skipped};
use crate::support::{Ran, run, signal};

/// Gives what follows it a small temporary disk, which no other process sees.
const ON_SMALL_DISK: &str =
    r#"exec unshare -rm sh -c 'mount -t tmpfs -o size=4m tmpfs "$TMPDIR" && exec "$@"' sh"#;

#[derive(Clone, Copy, Debug)]
enum Disturbance {
    Kill,
    Interrupt,
    RemoveCache,
    TruncateCache,
    LoseTool,
    LoseToolBriefly,
    LimitFileSize,
    FillDisk,
    FillDiskBriefly,
}
use Disturbance::*;

struct Chaos {
    class: Class,
    random: TestRng,
}

impl Chaos {
    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn pause(&mut self) {
        thread::sleep(Duration::from_millis(self.below(150) as u64));
    }

    /// Starts the grader, and lets it get a random way into its work.
    fn start(&mut self, disturbance: Disturbance) -> Child {
        let start = match disturbance {
            LimitFileSize => format!("ulimit -f {}; exec", self.below(40)),
            FillDisk | FillDiskBriefly => ON_SMALL_DISK.to_owned(),
            _ => "exec".to_owned(),
        };
        let script = format!("{start} {GRADE} -j{}", 1 + self.below(3));
        self.class.folder.write("log", "");
        let mut command = self.class.command(&script);
        let mut grader = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let tests = 1 + self.below(4);
        while self.class.logged() < tests && grader.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_millis(2));
        }
        self.pause();
        grader
    }

    fn disturbed_run(&mut self, disturbance: Disturbance) -> Ran {
        let tool = TOOLS[self.below(TOOLS.len())];
        let cache = self.class.folder.path("cache");
        let mut grader = self.start(disturbance);
        let is_alive = grader.try_wait().unwrap().is_none();
        match disturbance {
            Kill | Interrupt | FillDisk | FillDiskBriefly if !is_alive => {}
            Kill => _ = signal("KILL", grader.id()),
            Interrupt => _ = signal("TERM", grader.id()),
            RemoveCache => _ = fs::remove_dir_all(cache),
            TruncateCache => {
                for entry in fs::read_dir(cache).into_iter().flatten().flatten() {
                    let file = fs::File::options().write(true).open(entry.path());
                    _ = file.and_then(|file| file.set_len(self.below(2000) as u64));
                }
            }
            LoseTool => {
                self.class.take_away(tool);
                grader.wait().unwrap();
                self.class.give_back(tool);
            }
            LoseToolBriefly => {
                self.class.take_away(tool);
                self.pause();
                self.class.give_back(tool);
            }
            LimitFileSize => {}
            FillDisk | FillDiskBriefly => {
                let temporary = self.class.folder.temporary();
                let filler = format!("/proc/{}/root{}/filler", grader.id(), temporary.display());
                // It stops with an error, when the disk is full.
                _ = fs::File::create(&filler).and_then(|mut file| {
                    io::copy(&mut io::Read::take(io::repeat(1), 8 << 20), &mut file)
                });
                if let FillDiskBriefly = disturbance {
                    self.pause();
                    _ = fs::remove_file(filler);
                }
            }
        }
        grader.wait_with_output().unwrap().into()
    }
}

fn check_seed(seed: u8) {
    let random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
    let mut chaos = Chaos { class: Class::new(), random };
    let mut kinds =
        vec![Kill, Interrupt, RemoveCache, TruncateCache, LoseTool, LoseToolBriefly, LimitFileSize];
    let can_mount =
        run(&mut chaos.class.command(&format!("{ON_SMALL_DISK} true"))).status == Some(0);
    if unless_skipped(can_mount, "no test may mount a small disk here") {
        kinds.extend([FillDisk, FillDiskBriefly]);
    }

    while !kinds.is_empty() {
        let disturbance = kinds.swap_remove(chaos.below(kinds.len()));
        let ran = chaos.disturbed_run(disturbance);
        let story = format!("seed {seed}, {disturbance:?}:\n{}{}", ran.stdout, ran.stderr);
        let allowed: &[_] = match disturbance {
            Kill | Interrupt => &[Some(0), None],
            RemoveCache | TruncateCache => &[Some(0)],
            _ => &[Some(0), Some(2)],
        };
        assert!(allowed.contains(&ran.status), "{story}");

        // Sometimes the next disturbance meets the state that this one left.
        if ran.status != Some(0) && !kinds.is_empty() && chaos.below(3) == 0 {
            continue;
        }
        if ran.status != Some(0) {
            chaos.class.grade().exits(0);
        }
        assert_eq!(chaos.class.folder.read("grades/gradebook.csv"), GRADEBOOK, "{story}");
        fs::remove_dir_all(chaos.class.folder.path("grades")).unwrap();
    }
}

#[test]
#[ignore = "long"]
fn the_final_gradebook_is_that_of_an_undisturbed_run() {
    if has("clang") {
        let seeds = env::var("OATC_CHAOS_SEEDS").map_or(2, |count| count.parse().unwrap());
        (0..seeds).for_each(check_seed);
    }
}
