//! Writes the report of a divergence: one sentence, and then the lines that it is about.

use std::collections::BTreeSet;
use std::path::Path;

use super::Ir;
use super::follow::{Difference, Kind};
use super::operator::{Wanted, WrongOperator};
use super::trace::{Act, Form, Value};
use super::wording::Wording;
use crate::base::source::{Source, Span, to_text};
use crate::compiler::ir::instr::Operand;
use crate::compiler::ir::module::Name;
use crate::compiler::typing::tree::{ExprKind, Program};
use crate::compiler::typing::types::Type;
use crate::tools::call_list::quote_lines;
use crate::tools::interpret_ir::word::Place;

/// How many lines of the IR are quoted to show where a value came from.
const MAX_QUOTED: usize = 7;

pub struct Divergence {
    pub kind: Kind,
    /// Where it is in the IR.
    pub place: Place,
    pub sentence: String,
    /// The lines that the sentence is about.
    pub lines: String,
    /// What else was found that may be the root of it.
    pub root: String,
    /// Two divergences that have the same text here most likely have one cause.
    pub signature: String,
    /// Whether that text names the mistake itself, and not only the place where it shows.
    pub is_root: bool,
}

pub struct Reporter<'a> {
    /// The program that was traced.
    pub source: &'a Source,
    /// Where its functions are.
    pub functions: Vec<Span>,
    pub ir: Ir<'a>,
    pub wording: Wording<'a>,
}

impl Reporter<'_> {
    pub fn difference(&self, difference: &Difference) -> Divergence {
        let &Difference { kind, expected, place, stored_at, .. } = difference;
        let at = self.wording.trace.events[expected].at;
        let line = self.source.line_of(at.start);
        let mut lines = format!("{}:\n", self.file_name());
        lines += &quote_lines(self.source, &BTreeSet::from([line]), Some(line));
        lines += &self.quote_ir(place);
        let root = stored_at.map_or(String::new(), |store| {
            format!("That value was stored at {}.\n{}", self.ir_line(store), self.quote_ir(store))
        });
        // Two tests share a cause only if they go wrong at the same place in the very same function.
        let is_around = |span: &&Span| span.range().contains(&(at.start as usize));
        let function = *self.functions.iter().find(is_around).unwrap_or(&at);
        let (offset, text) = (at.start - function.start, to_text(self.source.bytes(function)));
        let signature = format!("{} at {offset} in {text}", kind.spelling());
        Divergence {
            kind,
            place,
            sentence: self.sentence(difference),
            lines,
            root,
            signature,
            is_root: false,
        }
    }

    fn sentence(&self, difference: &Difference) -> String {
        let events = &self.wording.trace.events;
        let (call, expected) =
            (self.wording.trace.call(difference.call), &events[difference.expected]);
        let subject = match difference.call {
            0 => format!("`{}`", self.wording.function(call.function)),
            position => {
                format!(
                    "{}, called at {},",
                    self.wording.call(call),
                    self.line(events[position].at)
                )
            }
        };
        let at = match expected.act {
            Act::Return(_) => String::new(),
            _ => format!(" at {}", self.line(expected.at)),
        };
        let (should, did) = (self.wording.act(&expected.act), &difference.did);
        format!("{subject} should {should}{at}, but {did} at {}", self.ir_line(difference.place))
    }

    /// The global at this position of the trace starts with the `actual` value.
    pub fn global(&self, position: usize, actual: &str) -> Divergence {
        let (symbol, address) = self.wording.trace.globals[position];
        let objects = &self.wording.trace.objects;
        let value = match address {
            Value::Pointer(id, _) if matches!(*objects[id].form, Form::Variable(_)) => {
                objects[id].cells[0].value
            }
            _ => address,
        };
        let definition = self.ir.module.symbol_definitions().find(|&(one, _)| one == symbol);
        let place = definition.map_or(0, |(_, span)| span.start);
        let (name, wanted) = (self.wording.function(symbol), self.wording.value(value));
        let sentence = format!(
            "the global `{name}` should start as {wanted}, but is {actual} at {}",
            self.ir_line(place)
        );
        let (lines, signature) = (self.quote_ir(place), format!("a global that is {wanted}"));
        let (kind, root) = (Kind::Global, String::new());
        Divergence { kind, place, sentence, lines, root, signature, is_root: false }
    }

    pub fn operator(&self, program: &Program, wrong: &WrongOperator) -> Option<Divergence> {
        let Wanted { expr, operands: [left, right], result, .. } = wrong.wanted;
        let show = |bits: i64, ty| match ty {
            Type::BOOL => (bits != 0).to_string(),
            _ => bits.to_string(),
        };
        let (operator, computation) = match expr.kind {
            ExprKind::Binary { op, left: operand, .. } => {
                let [left, right] = [left, right].map(|bits| show(bits, program[operand].ty));
                (op.spelling().to_owned(), format!("{left} {} {right}", op.spelling()))
            }
            ExprKind::Unary { op, .. } => {
                let spelling = op.spelling();
                (format!("unary {spelling}"), format!("{spelling}({})", show(left, expr.ty)))
            }
            _ => return None,
        };
        let sentence = format!(
            "`{}` at {} is {computation}, which is {}, but {} gives {}",
            self.source.excerpt(expr.span, 60),
            self.line(expr.span),
            show(result, expr.ty),
            self.ir_line(wrong.place),
            show(wrong.actual.result, expr.ty),
        );
        Some(Divergence {
            kind: Kind::Operator,
            place: wrong.place,
            sentence,
            lines: self.quote_ir(wrong.place),
            root: String::new(),
            signature: format!("{operator} as {}", wrong.actual.name),
            is_root: true,
        })
    }

    pub fn add_root(&self, divergence: &mut Divergence, root: Divergence) {
        let line = self.ir.source.line_of(root.place);
        let is_quoted = self.lines_behind(divergence.place).contains(&line);
        let lines = if is_quoted { "" } else { &root.lines };
        divergence.root = format!("The root of it: {}.\n{lines}", root.sentence);
        (divergence.signature, divergence.is_root) = (root.signature, true);
    }

    fn quote_ir(&self, place: Place) -> String {
        let (source, lines) = (self.ir.source, self.lines_behind(place).into_iter().collect());
        format!("your IR:\n{}", quote_lines(source, &lines, Some(source.line_of(place))))
    }

    /// The line at `place`, and those that compute what it uses. An `alloca` computes nothing.
    fn lines_behind(&self, place: Place) -> Vec<u32> {
        let Ir { source, module } = self.ir;
        let mut lines = vec![source.line_of(place)];
        let mut next = 0;
        while let Some(&line) = lines.get(next) {
            let temporaries = module.mentions_in(source.line_span(line)).iter();
            let temporaries =
                temporaries.filter(|one| matches!(one.name, Name::Operand(Operand::Temp(_))));
            for earlier in temporaries.filter_map(|one| Some(source.line_of(one.definition?.start)))
            {
                let text = source.excerpt(source.line_span(earlier), 1000);
                let computes = !text.contains("= alloca") && !text.starts_with("define");
                if computes && lines.len() < MAX_QUOTED && !lines.contains(&earlier) {
                    lines.push(earlier);
                }
            }
            next += 1;
        }
        lines
    }

    fn file_name(&self) -> String {
        let name = Path::new(self.source.name()).file_name().unwrap_or_default();
        name.to_string_lossy().into_owned()
    }

    /// `t.oat:9`
    fn line(&self, span: Span) -> String {
        format!("{}:{}", self.file_name(), self.source.line_of(span.start))
    }

    fn ir_line(&self, place: Place) -> String {
        format!("line {} of your IR", self.ir.source.line_of(place))
    }
}
