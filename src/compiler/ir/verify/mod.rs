//! Checks a function, whether or not each of its blocks can be reached. It serves both oatc's own IR
//! and IR that was read from a text.
//!
//! | What must hold | Where |
//! |---|---|
//! | Each block ends in a terminator, and each jump and `phi` names the right blocks | `blocks` |
//! | Each temporary is defined once, and that definition dominates each of its uses | `temporaries` |
//! | Each operand has the type that its instruction needs | `operands`, `calls` and `addresses` |

mod addresses;
mod blocks;
mod calls;
mod cures;
mod operands;
mod temporaries;
#[cfg(test)]
mod tests;

use super::dominance::Dominance;
use super::function::Function;
use super::instr::Operand;
use super::module::{Mention, Module, Name};
use super::print::{Printable, Printer};
use super::stream::Stream;
use super::types::Type;
use crate::base::diagnostic::{Code, Diagnostic, MAX_SHOWN};
use crate::base::source::{Span, shorten};
use temporaries::Definition;

/// How many characters of a type or a name a message shows.
const MAX_SHOWN_WIDTH: usize = 100;

/// What is wrong with one instruction.
type Validity<T = ()> = Result<T, Box<Diagnostic>>;

/// Gives a diagnostic for each faulty instruction. It has the instruction's span, if there is one.
pub fn verify(module: &Module, function: &Function) -> Vec<Diagnostic> {
    let Function { stream, cfg, .. } = function;
    let mut verifier = Verifier {
        module,
        function,
        dominance: Dominance::new(cfg),
        definitions: vec![Definition::Missing; stream.local_count()],
        here: Point { block: 0, position: None, step: 0 },
        diagnostics: Vec::new(),
    };
    verifier.run(Verifier::define_parameters);
    // Uses may come before definitions in the text, so all definitions are found first.
    for pass in [Verifier::define, Verifier::check] {
        for block in 0..cfg.blocks.len() {
            for (step, position) in (1..).zip(cfg.positions(block, stream)) {
                verifier.here = Point { block, position: Some(position), step };
                verifier.run(|verifier| pass(verifier, stream.elements[position]));
            }
        }
    }
    (0..cfg.blocks.len()).for_each(|block| verifier.check_block(block));
    verifier.diagnostics
}

/// A type as a message shows it.
pub fn spelt(module: &Module, ty: Type) -> String {
    let text = Printer::show(module, &Stream::default(), |printer| ty.print(printer));
    shorten(&text, MAX_SHOWN_WIDTH)
}

/// "an `i64`", or "a `%pair*`".
pub fn described(module: &Module, ty: Type) -> String {
    let text = spelt(module, ty);
    format!("{} `{text}`", if text.starts_with('i') { "an" } else { "a" })
}

#[derive(Clone, Copy)]
struct Point {
    block: usize,
    /// Its position in the stream. The function's header has none.
    position: Option<usize>,
    /// How many instructions of its block have begun.
    step: usize,
}

struct Verifier<'a> {
    module: &'a Module,
    function: &'a Function,
    dominance: Dominance,
    definitions: Vec<Definition>,
    here: Point,
    diagnostics: Vec<Diagnostic>,
}

impl Verifier<'_> {
    /// Runs a check of the present instruction, and keeps its error.
    fn run(&mut self, check: impl FnOnce(&mut Self) -> Validity) {
        let Err(error) = check(self) else { return };
        if self.module.was_read() {
            return self.diagnostics.push(*error);
        }
        // There is no text of this IR for the error to point into.
        let Function { header, stream, .. } = self.function;
        let line = Printer::show(self.module, stream, |printer| match self.here.position {
            Some(position) => printer.element(position),
            None => printer.header(header),
        });
        self.diagnostics
            .push(error.note(format!("in `{}`, at `{line}`", self.show(header.symbol))));
    }

    /// Whether an error that is found now may be shown, and so deserves help that is slow to find.
    fn is_worth_helping(&self) -> bool {
        self.diagnostics.len() <= MAX_SHOWN
    }

    fn show(&self, piece: impl Printable) -> String {
        let text =
            Printer::show(self.module, &self.function.stream, |printer| piece.print(printer));
        shorten(&text, MAX_SHOWN_WIDTH)
    }

    fn span_at(&self, point: Point) -> Span {
        let Function { stream, span: whole, .. } = self.function;
        let header = Span::new(whole.start, stream.span(0).map_or(whole.end, |first| first.start));
        match point.position {
            Some(position) => stream.span(position).unwrap_or_default(),
            None if self.module.was_read() => header,
            None => Span::default(),
        }
    }

    /// The last place where the present instruction has `name`.
    fn mention(&self, name: Name) -> Option<Mention> {
        self.module
            .mentions_in(self.span_at(self.here))
            .iter()
            .rfind(|one| one.name == name)
            .copied()
    }

    fn error(&self, code: Code, message: String) -> Diagnostic {
        Diagnostic::new(code, self.span_at(self.here), message)
    }

    /// An error that points at `name`, if the text has it.
    fn error_at(&self, name: Name, code: Code, message: String) -> Diagnostic {
        let span = self.mention(name).map_or(self.span_at(self.here), |one| one.span);
        Diagnostic::new(code, span, message)
    }

    /// Adds a label at the definition of `operand`, if the text has one.
    fn with_definition(&self, error: Diagnostic, operand: Operand, text: String) -> Diagnostic {
        match self.mention(Name::Operand(operand)).and_then(|one| one.definition) {
            Some(definition) if definition != error.span() => error.also(definition, text),
            _ => error,
        }
    }
}
