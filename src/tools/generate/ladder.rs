//! Makes the ladder: small portable tests of one construct each, in the order in which one would
//! implement them. The programs are in `ladder.txt`, and the interpreter says what each does.

use super::{GlobalArrays, expect};
use crate::compiler::options::Edition;

/// Gives the name and the text of each file.
pub fn ladder(edition: Edition, global_arrays: Option<GlobalArrays>) -> Vec<(String, String)> {
    let rungs = include_str!("ladder.txt").split("\n== ").skip(1);
    let wanted = rungs.filter_map(|rung| Rung::read(rung).in_edition(edition, global_arrays));
    let file = |(index, rung): (usize, Rung)| {
        (format!("{:03}-{}.oat", index + 1, rung.name), rung.test_file(edition))
    };
    wanted.enumerate().map(file).collect()
}

struct Rung {
    name: &'static str,
    purpose: &'static str,
    program: String,
}

impl Rung {
    fn read(text: &'static str) -> Self {
        let split = |text: &'static str, at| text.split_once(at).expect("a rung should be whole");
        let ((name, rest), signature) = (split(text, ": "), "int program(int argc, string[] argv)");
        let ((purpose, _), (head, body)) = (split(rest, "\n"), split(rest, "\n--\n"));
        let declarations: String = head.lines().skip(1).map(|line| format!("{line}\n")).collect();
        Self { name, purpose, program: format!("{declarations}\n{signature} {{\n{body}\n}}\n") }
    }

    /// The courses spell a global array of v1 in two ways, so it has one only if told which.
    fn in_edition(mut self, edition: Edition, global_arrays: Option<GlobalArrays>) -> Option<Self> {
        if let Some((only, name)) = self.name.split_once(' ') {
            self.name = (only == edition.spelling()).then_some(name)?;
        }
        if self.name == "global-array"
            && edition == Edition::V1
            && global_arrays? == GlobalArrays::WithoutNew
        {
            self.program = self.program.replacen("new ", "", 1);
        }
        Some(self)
    }

    fn test_file(&self, edition: Edition) -> String {
        let text = format!("/* {} */\n{}", self.purpose, self.program);
        expect::test_file(text, edition, 100_000)
    }
}
