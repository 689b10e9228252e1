//! Writes the statements that are aimed at the optimiser. Each kind is what some pass looks for, or
//! just misses being so. A portable program has none of them.

mod counting;
mod layouts;
mod objects;
mod origins;
mod recursion;
mod streams;
mod tangled;
mod vectors;

use super::Generator;

impl Generator {
    pub(super) fn aimed_statement(&mut self) {
        match self.random.below(15) {
            0 => self.counting_loop(),
            1 | 2 => self.object_statements(),
            3 => self.recursive_call(),
            4 if self.is_v2() => self.stream(),
            5 => self.vector_loop(),
            6 => self.views_of_strings(),
            7 if self.is_v2() && self.random.one_in(2) => self.small_targets(),
            7 => self.arrays_of_one_length(),
            8 if self.is_v2() && self.random.one_in(2) => self.growing_grid(),
            8 if self.is_v2() => self.arrays_in_structs(),
            9 if self.is_v2() => self.structs_in_structs(),
            10 if self.is_v2() && self.random.one_in(2) => self.even_grid(),
            10 => self.narrow_items(),
            11 if self.is_v2() && self.random.one_in(2) => self.twin_branches(),
            11 if self.is_v2() => self.value_structs(),
            12 if self.is_v2() => self.structs_in_arrays(),
            _ => {
                let may_slip = self.risks(12);
                self.tangled_loop(may_slip)
            }
        }
    }

    /// A runtime error ends a program, so the loop that most likely has one comes last.
    pub(super) fn last_statement(&mut self) {
        if self.is_risky {
            self.tangled_loop(true);
        }
    }

    /// Adds a declaration to the end of the program.
    fn declare_later(&mut self, text: String) {
        self.later_lines.extend(text.lines().map(str::to_owned));
    }

    /// One of the `spoilers` for about every second caller, and otherwise nothing.
    fn spoiler(&mut self, spoilers: &[&'static str]) -> &'static str {
        if self.random.one_in(2) { self.random.among(spoilers) } else { "" }
    }

    /// Declares `text`, with a new tag for each `#`, and writes `call` with the same tag.
    fn declare_and_call(&mut self, text: &str, call: &str) {
        let tag = self.fresh("_");
        let lines: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        self.declare_later(lines.join("\n").replace('#', &tag));
        self.line(call.replace('#', &tag));
    }

    /// A small number, which the optimiser may or may not know.
    fn small_number(&mut self) -> &'static str {
        self.random.among(&["1", "2", "7", "one", "(sum [&] 7)"])
    }
}
