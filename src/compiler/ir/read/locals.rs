//! Keeps the temporaries and labels of one function. The courses give each kind its own names. LLVM has
//! one set of names for both, and also numbers whatever has no name, so this warns where they disagree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Line, Operation, Signature};
use super::{Reader, is_numbered};
use crate::base::diagnostic::{Code, Diagnostic, Edit};
use crate::base::source::{Span, to_display};
use crate::compiler::ir::instr::{Label, Operand, Temp};
use crate::compiler::ir::module::Name;
use crate::compiler::ir::stream::Stream;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Temp,
    Label,
}

#[derive(Default)]
pub struct Locals<'a> {
    /// Where each name is first defined.
    definitions: FxHashMap<(Kind, &'a [u8]), Span>,
    /// The labels that a `phi` names.
    targets: FxHashSet<&'a [u8]>,
    indices: FxHashMap<(Kind, String), u32>,
    /// Every name that is written.
    written: Vec<(Kind, Span)>,
    /// The number that LLVM wants next, and the first name that is not what it wanted.
    next_number: u32,
    misnumbered: Option<(Span, u32)>,
}

impl<'a> Locals<'a> {
    pub fn new(reader: &mut Reader<'a>, signature: &Signature, lines: &[(Line, Span)]) -> Self {
        let mut locals = Self::default();
        let mut defined: Vec<_> =
            signature.parameter_names.iter().flatten().map(|&name| (Kind::Temp, name)).collect();
        for (line, span) in lines {
            match line {
                Line::Label => defined.push((Kind::Label, *span)),
                Line::Instruction { result, operation } => {
                    defined.extend(result.map(|name| (Kind::Temp, name)));
                    if let Operation::Phi { choices, .. } = operation {
                        locals.targets.extend(choices.iter().map(|&(_, from)| reader.name(from)));
                    }
                }
                _ => {}
            }
        }
        for (kind, span) in defined {
            let first = *locals.definitions.entry((kind, reader.name(span))).or_insert(span);
            // Nothing can say which of two blocks a jump means. The verifier reports it.
            reader.has_meaning &= kind == Kind::Temp || first == span;
        }
        locals
    }

    fn index(&mut self, kind: Kind, name: String, stream: &mut Stream) -> u32 {
        *self.indices.entry((kind, name)).or_insert_with_key(|(_, name)| stream.local(&[name], 0))
    }

    /// The temporary or label whose name is written at `span`.
    pub fn mention(
        &mut self,
        reader: &mut Reader<'a>,
        kind: Kind,
        span: Span,
        stream: &mut Stream,
    ) -> u32 {
        let name = reader.name(span);
        let index = self.index(kind, to_display(name), stream);
        let meaning = match kind {
            Kind::Temp => Name::Operand(Operand::Temp(Temp(index))),
            Kind::Label => Name::Label(Label(index)),
        };
        reader.mention(span, meaning, self.definitions.get(&(kind, name)).copied());
        self.written.push((kind, span));
        index
    }

    /// The same, where it is defined.
    pub fn define(
        &mut self,
        reader: &mut Reader<'a>,
        kind: Kind,
        span: Span,
        stream: &mut Stream,
    ) -> u32 {
        let name = reader.name(span);
        // A label such as `1a:` is no number, and a name that is defined twice has an error already.
        let is_number =
            is_numbered(name) && (kind == Kind::Temp || name.iter().all(u8::is_ascii_digit));
        if is_number && self.definitions.get(&(kind, name)) == Some(&span) {
            if name != self.next_number.to_string().as_bytes() {
                self.misnumbered.get_or_insert((span, self.next_number));
            }
            self.next_number += 1;
        }
        self.mention(reader, kind, span, stream)
    }

    /// Gives the next number to something that has no name. If the file has taken that number for
    /// something else, it gets another name.
    pub fn unnamed(&mut self, kind: Kind, stream: &mut Stream) -> u32 {
        let mut name = self.next_number.to_string();
        self.next_number += 1;
        if self.is_defined(name.as_bytes()) {
            name = format!("\"unnamed {name}\"");
        }
        self.index(kind, name, stream)
    }

    /// The label of an entry block that has none, if a `phi` needs it.
    pub fn unnamed_entry(&mut self, stream: &mut Stream) -> Option<Label> {
        if self.targets.contains(self.next_number.to_string().as_bytes()) {
            return Some(Label(self.unnamed(Kind::Label, stream)));
        }
        self.next_number += 1;
        None
    }

    fn is_defined(&self, name: &[u8]) -> bool {
        [Kind::Temp, Kind::Label].iter().any(|&kind| self.definitions.contains_key(&(kind, name)))
    }

    /// Warns of the names that clang refuses, and finds others for them.
    pub fn warn_for_clang(&self, reader: &mut Reader<'a>) {
        let is_shared =
            |name| [Kind::Temp, Kind::Label].map(|kind| self.definitions.get(&(kind, name)));
        let clashes = self.definitions.keys().filter_map(|&(_, name)| match is_shared(name) {
            [Some(&temp), Some(&label)] => Some((label, temp)),
            _ => None,
        });
        let mut warning = match (self.misnumbered, clashes.min()) {
            (Some((span, wanted)), _) => {
                let message = format!(
                    "clang refuses `{}` here, and wants the number {wanted}",
                    reader.quote(span)
                );
                Diagnostic::new(Code::ClangRefuses, span, message)
                    .note("LLVM counts from 0 in each function. An entry block with no label takes a number too, and so does a result with no name")
                    .help("start each name with a letter")
            }
            (None, Some((label, temp))) => Diagnostic::new(
                Code::ClangRefuses,
                label,
                "clang refuses a label that has the name of a temporary",
            )
            .also(temp, "this is that temporary")
            .help("rename one of them"),
            (None, None) => return,
        };
        let [for_temps, for_labels] = ["t", "l"].map(|letter| self.unused_prefix(letter));
        let renaming = |&(kind, span): &(Kind, Span)| {
            let name = reader.name(span);
            let is_refused = self.misnumbered.is_some() && is_numbered(name)
                || kind == Kind::Label && matches!(is_shared(name), [Some(_), Some(_)]);
            let signs = reader.source.bytes(span).iter().take_while(|byte| b"%\"".contains(byte));
            let replacement = if kind == Kind::Temp { &for_temps } else { &for_labels }.clone();
            is_refused
                .then(|| Edit { span: Span::at(span.start + signs.count() as u32), replacement })
        };
        let mut edits: Vec<Edit> = self.written.iter().filter_map(renaming).collect();
        edits.sort_by_key(|edit| edit.span);
        reader.cures_for_clang.extend_from_slice(&edits);
        warning.edits = edits;
        reader.diagnostics.push(warning);
    }

    /// `letter`, and as many `_` as it takes for no name to start that way.
    fn unused_prefix(&self, letter: &str) -> String {
        let rests =
            self.definitions.keys().filter_map(|(_, name)| name.strip_prefix(letter.as_bytes()));
        let taken = rests.map(|rest| 1 + rest.iter().take_while(|&&byte| byte == b'_').count());
        letter.to_owned() + &"_".repeat(taken.max().unwrap_or(0))
    }
}
