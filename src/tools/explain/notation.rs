//! Writes the parts of a judgment that stand for the program: its types, its contexts `H`, `G` and
//! `L`, and quotations of its source.

use std::collections::BTreeSet;

use crate::base::derivation::{Formula, Piece, Sign, code, formula};
use crate::base::source::{Source, Span, shorten};
use crate::compiler::typing::judgment::LocalContext;
use crate::compiler::typing::tree::{Function, Program, Slot, StmtId, StmtKind};
use crate::compiler::typing::types::Type;

/// How many characters of its source a judgment quotes.
pub const QUOTED: usize = 44;

pub struct Typesetter<'a> {
    source: &'a Source,
    program: &'a Program,
    /// A struct or a global has none, and so has no locals.
    function: Option<&'a Function>,
    /// The number of each `L` written so far. `L0` has the parameters, and `Ln` ends with the nth
    /// local that the body declares.
    mentioned: BTreeSet<usize>,
}

impl<'a> Typesetter<'a> {
    pub fn new(source: &'a Source, program: &'a Program, function: Option<&'a Function>) -> Self {
        Self { source, program, function, mentioned: BTreeSet::new() }
    }

    pub fn function(&self) -> &'a Function {
        self.function.expect("statements and locals should be inside a function")
    }

    pub fn ty(&self, ty: Type) -> Piece {
        if ty == Type::UNKNOWN {
            code("?")
        } else {
            code(shorten(&self.program.show(ty), 2 * QUOTED))
        }
    }

    /// `x:t`
    pub fn local(&self, slot: Slot) -> Formula {
        let local = &self.function().locals[slot];
        formula![code(format!("{}:", &self.program.names[local.name])), self.ty(local.ty)]
    }

    /// `H`, or nothing in a program that has no structs.
    pub fn structs(&self) -> Formula {
        if self.program.types.structs.len() == 0 {
            Formula::default()
        } else {
            Piece::Name("H", None).into()
        }
    }

    /// `H;G`
    pub fn globals(&self) -> Formula {
        let structs = self.structs();
        let globals = Piece::Name("G", None);
        if structs.0.is_empty() {
            globals.into()
        } else {
            formula![structs, Sign::SEMICOLON, globals]
        }
    }

    /// The name of a context, such as `L2`, which the legend will define.
    pub fn locals(&mut self, context: LocalContext) -> Formula {
        if self.function.is_none() {
            return Sign::EMPTY.into();
        }
        let number = self.number(context);
        self.mentioned.insert(number);
        Piece::Name("L", Some(number)).into()
    }

    fn number(&self, context: LocalContext) -> usize {
        context.map_or(0, |slot| (slot.index() + 1).saturating_sub(self.function().parameter_count))
    }

    /// Defines each context that was mentioned, as in `L2 = L1, x:int`.
    pub fn legend(&self) -> Vec<Formula> {
        self.mentioned.iter().map(|&number| self.definition(number)).collect()
    }

    /// Lists the locals of a context, back to the nearest outer context that has a name.
    fn definition(&self, number: usize) -> Formula {
        let function = self.function();
        let mut parts = Vec::new();
        let mut at = number;
        loop {
            if at != number && self.mentioned.contains(&at) {
                parts.push(Piece::Name("L", Some(at)).into());
                break;
            }
            if at == 0 {
                parts.push(self.parameters());
                break;
            }
            let slot = Slot::new(function.parameter_count + at - 1);
            parts.push(self.local(slot));
            at = self.number(function.locals[slot].outer);
        }
        parts.reverse();
        formula![Piece::Name("L", Some(number)), Sign::EQUALS, with_commas(parts)]
    }

    fn parameters(&self) -> Formula {
        match self.function().parameter_count {
            0 => Sign::EMPTY.into(),
            count => with_commas((0..count).map(|index| self.local(Slot::new(index))).collect()),
        }
    }

    /// A statement's text, with `…` for the blocks inside it.
    pub fn quote(&self, id: StmtId) -> String {
        let span = self.program[id].span;
        let (body, rest) = match self.program[id].kind {
            StmtKind::If { then, otherwise, .. } | StmtKind::IfNotNull { then, otherwise, .. } => {
                (then, if otherwise.is_some() { "{…} else …" } else { "{…}" })
            }
            StmtKind::While { body, .. } | StmtKind::For { body, .. } => (body, "{…}"),
            _ => return self.source.excerpt(span, QUOTED),
        };
        let header = Span::new(span.start, self.program[body].span.start);
        format!("{} {rest}", self.source.excerpt(header, QUOTED).trim_end())
    }
}

fn with_commas(parts: Vec<Formula>) -> Formula {
    let mut list = Formula::default();
    for (position, part) in parts.into_iter().enumerate() {
        if position > 0 {
            list.0.push(Sign::COMMA.into());
        }
        list.0.extend(part.0);
    }
    list
}
