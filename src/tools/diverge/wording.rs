//! Puts the values and the events of a trace into words, for a student.

use super::trace::{Act, Call, Form, ObjectId, Trace, Value};
use crate::base::source::{shorten, to_text};
use crate::compiler::ir::global::SymbolId;
use crate::compiler::ir::module::Module;
use crate::tools::interpret_ir::memory::{self, Memory};
use crate::tools::interpret_ir::word::Word;

#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub trace: &'a Trace,
    pub module: &'a Module,
}

pub fn quoted(text: &[u8]) -> String {
    format!("{:?}", shorten(&to_text(text), 40))
}

impl Wording<'_> {
    /// A function's name, without the `oat.` that oatc's own IR has before it.
    pub fn function(self, symbol: SymbolId) -> String {
        let name = &self.module.symbols[symbol].name;
        shorten(name.strip_prefix("oat.").unwrap_or(name), 60)
    }

    /// `gcd(12, 18)`
    pub fn call(self, call: &Call) -> String {
        let arguments: Vec<_> = call.arguments.iter().map(|&value| self.brief(value)).collect();
        format!("`{}({})`", self.function(call.function), shorten(&arguments.join(", "), 100))
    }

    /// A value as it stands among the arguments of a call.
    fn brief(self, value: Value) -> String {
        match value {
            Value::Int(number) => number.to_string(),
            Value::Bool(holds) => holds.to_string(),
            Value::Null => "null".to_owned(),
            Value::Text(text) => quoted(&self.trace.texts[text]),
            Value::Function(symbol) => self.function(symbol),
            Value::Pointer(id, _) => match &*self.trace.objects[id].form {
                Form::Array(item) => format!("{item}[{}]", self.trace.objects[id].cells.len() - 1),
                Form::Struct { name, .. } => format!("{name}{{…}}"),
                Form::Variable(name) | Form::Bytes(Some(name)) => format!("@{name}"),
                Form::Bytes(None) => "a pointer".to_owned(),
            },
            Value::Any => "…".to_owned(),
        }
    }

    /// A value as it stands in a sentence.
    pub fn value(self, value: Value) -> String {
        match value {
            Value::Function(_) => format!("`{}`", self.brief(value)),
            Value::Pointer(id, _) => match &*self.trace.objects[id].form {
                Form::Array(_) => format!("an array `{}`", self.brief(value)),
                Form::Struct { name, .. } => format!("a struct `{name}`"),
                Form::Variable(name) | Form::Bytes(Some(name)) => format!("a pointer to `@{name}`"),
                Form::Bytes(None) => self.brief(value),
            },
            _ => self.brief(value),
        }
    }

    /// A word of the IR, taken as a value of the kind that was `expected`.
    pub fn word(self, word: Word, expected: Value, memory: &Memory) -> String {
        let symbol = memory::symbol_at(word.bits, self.module.symbols.len());
        match expected {
            Value::Int(_) | Value::Any => (word.bits as i64).to_string(),
            Value::Bool(_) => (word.bits != 0).to_string(),
            _ if word.bits == 0 => "null".to_owned(),
            Value::Text(_) if let Ok(text) = memory.string(word.bits) => quoted(text),
            Value::Function(_) if let Some(other) = symbol => format!("`{}`", self.function(other)),
            _ if memory.origin(word.bits).is_some() => "a pointer to something else".to_owned(),
            _ => format!("the number {}", word.bits as i64),
        }
    }

    /// `[2].next.x`
    pub fn path(self, steps: &[(ObjectId, usize)]) -> String {
        let step = |&(id, cell): &(ObjectId, usize)| match &*self.trace.objects[id].form {
            Form::Array(_) if cell == 0 => ".length".to_owned(),
            Form::Array(_) => format!("[{}]", cell - 1),
            Form::Struct { fields, .. } => format!(".{}", fields[cell]),
            Form::Variable(_) => String::new(),
            Form::Bytes(_) => format!(".word[{cell}]"),
        };
        shorten(steps.iter().map(step).collect::<String>().trim_start_matches('.'), 60)
    }

    /// "item 3 of an array `int[5]`"
    pub fn cell(self, id: ObjectId, cell: usize) -> String {
        let whole = self.value(Value::Pointer(id, 0));
        match &*self.trace.objects[id].form {
            Form::Array(_) if cell == 0 => format!("the length of {whole}"),
            Form::Array(_) => format!("item {} of {whole}", cell - 1),
            Form::Struct { fields, .. } => format!("the field `{}` of {whole}", fields[cell]),
            Form::Variable(name) => format!("`{name}`"),
            Form::Bytes(Some(name)) => format!("word {cell} of `@{name}`"),
            Form::Bytes(None) => format!("word {cell} of an object"),
        }
    }

    /// What follows "should".
    pub fn act(self, act: &Act) -> String {
        match *act {
            Act::Call(ref call) => format!("call {}", self.call(call)),
            Act::Return(Value::Any) => "return".to_owned(),
            Act::Return(value) => format!("return {}", self.value(value)),
            Act::Write { object, cell, value } => {
                format!("store {} in {}", self.value(value), self.cell(object, cell))
            }
            Act::Print(text) => format!("print {}", quoted(&self.trace.texts[text])),
            Act::Fail(ref message) => format!("stop with the error {}", quoted(message.as_bytes())),
        }
    }
}
