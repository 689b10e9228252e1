//! Holds what a back end wrote for `{asm}`, and the notes that `runtime/convention.c` makes as that runs.

use std::cell::RefCell;

use crate::base::source::{Source, to_text};
use crate::harness::text::readable_line;

/// The environment variable that names the file of notes.
pub const NOTES_VARIABLE: &str = "OAT_NOTES";
/// The runtime finds a line by the symbol that starts with this.
pub const LINE_LABEL: &str = "oat.line.";

pub struct Assembly {
    pub source: Source,
    /// It is not, if it comes from a back end that the course hands out.
    pub is_watched: bool,
    pub notes: RefCell<Vec<Note>>,
}

pub enum Note {
    /// The stack was not aligned at a call of the runtime.
    Misaligned {
        line: Option<u32>,
        callee: String,
    },
    /// A function that the runtime called did not keep a callee-saved register.
    Changed {
        register: String,
        function: String,
    },
    Signal {
        line: Option<u32>,
        whereabouts: Whereabouts,
    },
}

/// Where a program was when it got a signal. Unless that is `Here`, the line is that of a call.
#[derive(Clone, Copy, Debug)]
pub enum Whereabouts {
    Here,
    InCallee,
    Nowhere,
}

impl Assembly {
    pub fn new(text: &[u8], is_watched: bool) -> Self {
        Self { source: Source::new("output.s", text), is_watched, notes: RefCell::default() }
    }

    /// The text with a label before each instruction. That changes no byte of the code.
    pub fn numbered(&self) -> Vec<u8> {
        let (mut text, mut is_code) = (Vec::new(), true);
        for (line, whole) in (1..).zip(self.source.text().split_inclusive(|&byte| byte == b'\n')) {
            let statement = statement(whole).1;
            let mut words = statement.split([' ', '\t', ',']).filter(|word| !word.is_empty());
            match words.next() {
                Some(".text") => is_code = true,
                Some(".section") => is_code = words.next() == Some(".text"),
                Some(".data" | ".bss") => is_code = false,
                Some(word) if is_code && word.starts_with(char::is_alphabetic) => {
                    text.extend(format!("{LINE_LABEL}{line}: ").bytes());
                }
                _ => {}
            }
            text.extend(whole);
        }
        [text, format!("\n.text\n{LINE_LABEL}0:\n").into()].concat()
    }

    /// Takes the notes of one run. The program could have written anything there.
    pub fn add_notes(&self, text: &[u8]) {
        let note = |text: &str| {
            let [kind, first, second] = text.splitn(3, ' ').collect::<Vec<_>>()[..] else {
                return None;
            };
            let line = first.parse().ok().filter(|line| self.lines().contains(line));
            let (first, second) = (first.to_owned(), second.to_owned());
            Some(match (kind, &*second) {
                ("misaligned", _) => Note::Misaligned { line, callee: second },
                ("changed", _) => Note::Changed { register: first, function: second },
                ("signal", "here") => Note::Signal { line, whereabouts: Whereabouts::Here },
                ("signal", "callee") => Note::Signal { line, whereabouts: Whereabouts::InCallee },
                ("signal", _) => Note::Signal { line, whereabouts: Whereabouts::Nowhere },
                _ => return None,
            })
        };
        self.notes.borrow_mut().extend(to_text(text).lines().take(100).filter_map(note));
    }

    pub fn instruction(&self, line: u32) -> String {
        let words = self.statement(line).1;
        words.split_whitespace().take(8).collect::<Vec<_>>().join(" ")
    }

    /// The last label above `line` that is global or is called. Any other is that of a block.
    pub fn function_at(&self, line: u32) -> Option<String> {
        let statements: Vec<_> = self.lines().map(|line| self.statement(line)).collect();
        let named = statements.iter().filter_map(|(_, words)| {
            let (first, name) = words.split_once([' ', '\t'])?;
            [".globl", ".global", "call", "callq"].contains(&first).then(|| name.trim())
        });
        let functions: std::collections::HashSet<&str> = named.collect();
        let mut labels =
            statements[..line as usize].iter().filter_map(|(label, _)| label.as_deref());
        labels.rfind(|label| functions.contains(label)).map(|name| readable_line(name.as_bytes()))
    }

    /// The first line whose last operand is `register`, such as `%rbx`.
    pub fn first_write_to(&self, register: &str) -> Option<u32> {
        self.lines().find(|&line| {
            let words = self.statement(line).1;
            words.ends_with(register)
                && !["push", "cmp", "test"].iter().any(|op| words.starts_with(op))
        })
    }

    fn lines(&self) -> std::ops::RangeInclusive<u32> {
        1..=self.source.line_of(self.source.text().len() as u32)
    }

    fn statement(&self, line: u32) -> (Option<String>, String) {
        statement(self.source.bytes(self.source.line_span(line)))
    }
}

/// The label of a line, and what follows that, up to any comment.
fn statement(line: &[u8]) -> (Option<String>, String) {
    let text = to_text(line);
    let code = text.split('#').next().unwrap_or_default().trim();
    match code.split_once(':').filter(|(label, _)| !label.contains([' ', '\t'])) {
        Some((label, rest)) => (Some(label.to_owned()), rest.trim().to_owned()),
        None => (None, code.to_owned()),
    }
}
