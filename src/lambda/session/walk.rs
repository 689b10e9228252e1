//! Implements the REPL's `:step` and the playground's steps, in which the user chooses which redex takes each step.

use std::fmt::Write;

use super::Session;
use super::writer::Writer;
use crate::base::diagnostic::counted;
use crate::base::source::shorten;
use crate::lambda::read::Read;
use crate::lambda::reduce::Stop;
use crate::lambda::reduce::redexes::{self, Redex};
use crate::lambda::term::{Kind, Term};

/// Nobody chooses a step in a larger term, or from a longer list.
const MAX_SIZE: usize = 100_000;
const MAX_LISTED: usize = 40;
/// In the list, a term of more characters shows only what is near the redex.
const WIDTH: usize = 100;

pub struct Walk<'a> {
    session: &'a mut Session,
    writer: Writer,
    now: Term,
    earlier: Vec<Term>,
    floor: usize,
}

impl Drop for Walk<'_> {
    fn drop(&mut self) {
        self.session.scope.terms.truncate(self.floor);
    }
}

fn too_large() -> String {
    format!("that term has over {MAX_SIZE} nodes, which is too many to step through")
}

impl<'a> Walk<'a> {
    /// `read` must be the term that was read last. An error is a message for the user.
    pub fn new(session: &'a mut Session, read: Read) -> Result<Self, String> {
        if session.scope.terms.size(read.expanded) > MAX_SIZE {
            return Err(too_large());
        }
        let writer = session.writer(read);
        let (now, _) = writer.rename(&mut session.scope.terms, session.settings.start(read));
        Ok(Self { session, writer, now, earlier: Vec::new(), floor: read.floor })
    }

    fn redexes(&self) -> Vec<Redex> {
        redexes::of_any_kind(&self.session.scope.terms, self.now)
    }

    pub fn is_over(&self) -> bool {
        self.redexes().is_empty()
    }

    /// The line for the term as it is now.
    pub fn term(&mut self) -> String {
        let terms = &mut self.session.scope.terms;
        format!(
            "   {}{}\n",
            self.writer.show_marked(terms, self.now, None),
            self.writer.legend(terms)
        )
    }

    /// The term as it is now, and the range of each redex in that text.
    #[cfg(feature = "web")]
    pub fn term_with_redexes(&self) -> (String, Vec<std::ops::Range<usize>>) {
        let wanted = Vec::from_iter(self.redexes().iter().map(|redex| redex.position));
        let terms = &self.session.scope.terms;
        crate::lambda::print::show_with_ranges(terms, self.now, self.writer.style, None, &wanted)
    }

    /// A line for each redex, with its number. If there is none, it says where the steps have led.
    pub fn choices(&mut self) -> String {
        let redexes = self.redexes();
        let terms = &mut self.session.scope.terms;
        if redexes.is_empty() && !terms.is_normal(self.now) {
            return "This term is stuck.\n".to_owned();
        }
        if redexes.is_empty() {
            let result = terms.unfolded(self.now);
            let text = self.writer.show(terms, result);
            return format!("This is a normal form: {text}{}\n", self.session.names_of(result));
        }
        let mut text = String::new();
        for (number, redex) in (1..).zip(redexes.iter().take(MAX_LISTED)) {
            let marked = self.writer.show_marked(terms, self.now, Some(redex.position));
            _ = writeln!(text, "{number:>5}: {}", near_mark(&marked));
        }
        if redexes.len() > MAX_LISTED {
            _ = writeln!(text, "       and {} more", redexes.len() - MAX_LISTED);
        }
        text
    }

    /// Contracts the redex with this `number`, and gives the lines that show the step.
    pub fn step(&mut self, number: usize) -> Result<String, String> {
        let redexes = self.redexes();
        let Some(&redex) = number.checked_sub(1).and_then(|index| redexes.get(index)) else {
            return Err(format!(
                "there is no redex {number}: this term offers {}",
                counted(redexes.len(), "step")
            ));
        };
        let terms = &mut self.session.scope.terms;
        let next = match redex.contract_in(terms, self.now, MAX_SIZE) {
            Ok(next) if terms.size(next) <= MAX_SIZE => next,
            Err(Stop::Overflow(..)) => return Err("the result does not fit in 64 bits".to_owned()),
            _ => return Err(too_large()),
        };
        let shifts = self.writer.shifts(terms, self.now, redex.position).unwrap_or_default();
        let lead = if matches!(terms.kind(redex.term), Kind::Defined(_)) { "=  " } else { "-> " };
        let (next, renamings) = self.writer.rename(terms, next);
        self.earlier.push(std::mem::replace(&mut self.now, next));
        Ok(format!("{shifts}{lead}{}{renamings}\n", self.writer.show_marked(terms, next, None)))
    }

    /// Takes back the last step, and gives the line for the term before it.
    pub fn undo(&mut self) -> Result<String, String> {
        self.now = self.earlier.pop().ok_or("there is no step to take back")?;
        Ok(self.term())
    }
}

/// `text`, with less of what is far from its `[` and `]` if it is long.
fn near_mark(text: &str) -> String {
    let parts =
        text.split_once('[').and_then(|(before, rest)| Some((before, rest.split_once(']')?)));
    match parts {
        Some((before, (redex, after))) if text.chars().count() > WIDTH => {
            let [before, after] = [before, after].map(|side| shorten(side, WIDTH / 5));
            format!("{before}[{}]{after}", shorten(redex, WIDTH * 3 / 5))
        }
        _ => text.to_owned(),
    }
}
