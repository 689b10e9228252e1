//! Implements `oatc generate`, which writes random programs, the ladder, or programs to measure on.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;

use super::Exit;
use crate::compiler::options::{BoolOps, Edition};
use crate::host::files::{self, Context, failure};
use crate::tools::generate::{self, GlobalArrays, Request};

#[derive(Args)]
pub struct Generate {
    /// Any number. The same seed gives the same program on every machine
    #[arg(long, value_name = "N", required_unless_present_any = ["ladder", "benchmarks"])]
    seed: Option<u64>,
    /// Write no random program, but small portable tests of one construct each. They are numbered in the
    /// order in which one would implement them, and go in the folder OUT
    #[arg(long, requires = "output", conflicts_with_all = ["seed", "size", "count", "ill_typed"])]
    ladder: bool,
    /// Write no random program, but 13 whole programs to measure compilers on. They are portable, each runs
    /// for some millions of instructions, and they go in the folder OUT
    #[arg(long, requires = "output", conflicts_with_all = ["seed", "size", "count", "ill_typed", "ladder", "global_arrays"])]
    benchmarks: bool,
    /// About how many statements to write
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    size: u32,
    /// The edition of Oat
    #[arg(long = "std", value_enum, default_value_t, value_name = "EDITION")]
    edition: Edition,
    /// How `&` and `|` evaluate in the expected result
    #[arg(long, value_enum, default_value_t, value_name = "HOW")]
    bool_ops: BoolOps,
    /// Write a program that every correct Oat compiler runs in the same way. For example, it will
    /// not depend on the order in which arguments are evaluated
    #[arg(long)]
    portable: bool,
    /// How to spell a global array. Without this flag, a portable v1 program has none
    #[arg(long, value_name = "SPELLING")]
    global_arrays: Option<GlobalArrays>,
    /// Write a program with exactly one type error, as a test that expects it to be rejected
    #[arg(long)]
    ill_typed: bool,
    /// Write N programs, for this seed and those after it. Each goes to OUT/SEED.oat
    #[arg(long, value_name = "N", requires = "output")]
    count: Option<u64>,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Generate {
    pub fn run(self) -> io::Result<Exit> {
        if self.global_arrays == Some(GlobalArrays::WithoutNew) && self.edition != Edition::V1 {
            return failure("only v1 can leave out `new`; add `--std=v1`");
        }
        if self.benchmarks && self.edition == Edition::V1 {
            return failure("the programs of `--benchmarks` have structs, so they are not for v1");
        }
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        let write = |seed, path: &Path| {
            let Self { edition, bool_ops, portable: is_portable, ill_typed: is_ill_typed, .. } =
                self;
            let request = Request {
                seed,
                size: self.size as usize,
                edition,
                bool_ops,
                is_portable,
                is_ill_typed,
                global_arrays: self.global_arrays,
            };
            files::write(path, generate::test_file(request).or_else(failure)?)
        };
        let Some(first) = self.seed else { return self.write_set(output) };
        match self.count {
            None => write(first, output)?,
            Some(count) => {
                std::fs::create_dir_all(output).cannot("make", output)?;
                let mut seeds = (0..count).map(|offset| first.wrapping_add(offset));
                seeds.try_for_each(|seed| write(seed, &output.join(format!("{seed}.oat"))))?;
            }
        }
        Ok(Exit::DONE)
    }

    fn write_set(&self, folder: &Path) -> io::Result<Exit> {
        std::fs::create_dir_all(folder).cannot("make", folder)?;
        let set = match self.benchmarks {
            true => generate::benchmarks::benchmarks(),
            false => generate::ladder::ladder(self.edition, self.global_arrays),
        };
        set.iter().try_for_each(|(name, text)| files::write(&folder.join(name), text))?;
        Ok(Exit::DONE)
    }
}
