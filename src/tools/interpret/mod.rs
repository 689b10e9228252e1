//! Runs a program with the meaning that `docs/language.md` gives it. It shares no code with lowering
//! or the C runtime, so that each is a check on the other.
//!
//! `compile/` turns the typed tree into the instructions of `code`, and `machine` runs those. Every
//! value is an `i64`: a bool is 0 or 1, null is 0, and a reference is a handle into `heap`.

mod builtins;
mod code;
mod compile;
mod fault;
mod heap;
mod machine;
mod operators;
mod spares;
mod stack;
mod watch;

use std::io::{self, Write};

use crate::compiler::analysis::Checked;
use crate::compiler::options::BoolOps;
pub use code::Callee;
pub use fault::{Cause, Fault};
pub use heap::Objects;
pub use machine::{Machine, Progress};
pub use watch::{Happening, watch};

#[derive(Default)]
pub struct Settings {
    pub bool_ops: BoolOps,
    /// The program's name first.
    pub arguments: Vec<Vec<u8>>,
    /// How many statements, calls and turns of loops it may take.
    pub fuel: Option<u64>,
    /// If this is set, `length_of_string` takes one more step for each so many bytes, as C's would take time.
    pub bytes_per_step: Option<u64>,
    /// About how much it may allocate in all, counting what is freed again.
    pub heap_bytes: Option<usize>,
    /// If this is not 0, it also collects garbage after each so many allocations.
    pub stress_period: u64,
    pub flushes_each_print: bool,
    /// Only a watched run can take one.
    pub liberty: Option<Liberty>,
}

/// Something that another correct compiler may do, and oatc does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Liberty {
    /// A call evaluates its arguments from right to left, as in the courses' compilers.
    ArgumentsBackwards,
    /// So does every other expression, and an assignment.
    OperandsBackwards,
    UnclearedArrays,
}

/// The program's exit status, or its runtime error.
pub type Ending = Result<u8, Fault>;

/// Runs a program to its end.
pub fn run(checked: Checked, settings: &Settings, out: &mut dyn Write) -> io::Result<Ending> {
    Machine::new(checked.program, settings).finish(out)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Edition, Source, check};

    const PROGRAM: &str = "
        struct Cell { string text; Cell? next }
        Cell? count(int n) {
          if (n == 0) { return Cell null; }
          return new Cell{text = string_of_int(n); next = count(n - 1)};
        }
        int program() {
          var rest = count(5);
          while (true) {
            if? (Cell cell = rest) { print_string(cell.text); rest = cell.next; } else { return 7; }
          }
          return 0;
        }";

    #[test]
    fn a_run_can_stop_at_any_jump_and_go_on() {
        let source = Source::new("t.oat", PROGRAM);
        let analysis = check(&source, Edition::V2);
        let settings = Settings { stress_period: 1, ..Settings::default() };
        let mut machine = Machine::new(analysis.checked().unwrap().program, &settings);
        let (mut pauses, mut output) = (0, Vec::new());
        let ending = loop {
            let progress = machine.advance(1);
            output.append(&mut machine.output);
            match progress {
                Progress::Ended(ending) => break ending,
                _ => pauses += 1,
            }
        };
        assert_eq!((ending.unwrap(), &output[..]), (7, &b"54321"[..]));
        assert!(pauses > 20, "{pauses}");
    }

    #[test]
    fn deep_recursion_needs_no_stack_of_the_host() {
        let text = "int down(int n) { if (n == 0) { return 0; } return 1 + down(n - 1); }
            int program() { print_int(down(1400000)); return 0; }";
        let on_small_stack = std::thread::Builder::new().stack_size(512 << 10).spawn(|| {
            let source = Source::new("t.oat", text.to_owned());
            let (analysis, mut output) = (check(&source, Edition::V2), Vec::new());
            run(analysis.checked().unwrap(), &Settings::default(), &mut output).unwrap().unwrap();
            output
        });
        assert_eq!(on_small_stack.unwrap().join().unwrap(), b"1400000");
    }
}
