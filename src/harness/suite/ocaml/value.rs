//! Defines the values of OCaml expressions. Some are only partly known, because they come from the
//! course's compiler, which oatc does not run.

use std::rc::Rc;

use super::syntax::Case;
use crate::base::arena::{Arena, Id};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum MlValue {
    Number(i64),
    Text(Id<MlText>),
    Data(Id<Data>),
    Closure(Id<Closure>),
    /// What a function gave that is defined in no file that we read.
    Unknown(Id<Unknown>),
    /// The syntax tree of a test's program.
    Program,
    /// The output or the exit status of that program.
    Observed,
    /// The message of a type error. It equals any text, as compilers word these differently.
    AnyMessage,
}

#[derive(Clone, Default)]
pub struct MlText {
    pub bytes: Vec<u8>,
    /// Whether something unknown comes before the bytes, as in `Config.root ^ "a.oat"`.
    pub has_unknown_start: bool,
    /// Where the last operand of `^` starts. In a path, what comes before is a prefix.
    pub last_operand: usize,
}

/// A constructor with its fields. Tuples, lists and Booleans are all made of these.
pub struct Data {
    pub tag: Rc<str>,
    pub fields: Vec<MlValue>,
    /// Whether a pattern has matched it, which means that some function has made use of it.
    pub is_used: bool,
}

pub struct Closure {
    pub cases: Rc<[Case]>,
    pub scope: MlScope,
}

pub struct Unknown {
    /// The name that has no definition. It is empty for a form that could not be read.
    pub name: Rc<str>,
    pub arguments: Vec<MlValue>,
}

/// The innermost binding, which leads to all the others.
pub type MlScope = Option<Id<MlBinding>>;

pub struct MlBinding {
    pub meaning: MlMeaning,
    pub outer: MlScope,
}

pub enum MlMeaning {
    Value(Rc<str>, MlValue),
    /// All the names of a module that was opened.
    Open(MlScope),
    Alias {
        short: Rc<str>,
        long: Rc<str>,
    },
}

/// Where the values live. They never move, so a value is also its own identity.
#[derive(Default)]
pub struct Store {
    pub texts: Arena<MlText>,
    pub data: Arena<Data>,
    pub closures: Arena<Closure>,
    pub unknowns: Arena<Unknown>,
    pub bindings: Arena<MlBinding>,
    /// About how much they take in all.
    pub bytes: usize,
}

/// How much a store held at some moment.
#[derive(Clone, Copy)]
pub struct Mark([usize; 6]);

/// About what one value takes, apart from its parts.
const VALUE_BYTES: usize = 64;

impl Store {
    pub fn mark(&self) -> Mark {
        let Self { texts, data, closures, unknowns, bindings, bytes } = self;
        Mark([texts.len(), data.len(), closures.len(), unknowns.len(), bindings.len(), *bytes])
    }

    /// Frees every value that was made after the `mark`.
    pub fn free_since(&mut self, Mark([texts, data, closures, unknowns, bindings, bytes]): Mark) {
        self.texts.truncate(texts);
        self.data.truncate(data);
        self.closures.truncate(closures);
        self.unknowns.truncate(unknowns);
        self.bindings.truncate(bindings);
        self.bytes = bytes;
    }

    pub fn add_text(&mut self, text: MlText) -> MlValue {
        self.bytes += VALUE_BYTES + text.bytes.capacity();
        MlValue::Text(self.texts.add(text))
    }

    pub fn new_closure(&mut self, closure: Closure) -> MlValue {
        self.bytes += VALUE_BYTES;
        MlValue::Closure(self.closures.add(closure))
    }

    pub fn new_text(&mut self, bytes: impl Into<Vec<u8>>) -> MlValue {
        self.add_text(MlText { bytes: bytes.into(), ..MlText::default() })
    }

    pub fn new_data(&mut self, tag: impl Into<Rc<str>>, fields: Vec<MlValue>) -> MlValue {
        self.bytes += VALUE_BYTES + size_of_val(&fields[..]);
        MlValue::Data(self.data.add(Data { tag: tag.into(), fields, is_used: false }))
    }

    pub fn new_bool(&mut self, holds: bool) -> MlValue {
        self.new_data(holds.to_string(), Vec::new())
    }

    pub fn new_list(&mut self, items: Vec<MlValue>) -> MlValue {
        let end = self.new_data("[]", Vec::new());
        items.into_iter().rev().fold(end, |rest, item| self.new_data("::", vec![item, rest]))
    }

    pub fn new_unknown(&mut self, name: impl Into<Rc<str>>, arguments: Vec<MlValue>) -> MlValue {
        self.bytes += VALUE_BYTES + size_of_val(&arguments[..]);
        MlValue::Unknown(self.unknowns.add(Unknown { name: name.into(), arguments }))
    }

    pub fn bind(&mut self, meaning: MlMeaning, outer: MlScope) -> MlScope {
        self.bytes += VALUE_BYTES;
        Some(self.bindings.add(MlBinding { meaning, outer }))
    }

    /// The bindings of `scope`, from the innermost outwards.
    pub fn meanings(&self, scope: MlScope) -> impl Iterator<Item = &MlMeaning> {
        std::iter::successors(scope, |&id| self.bindings[id].outer)
            .map(|id| &self.bindings[id].meaning)
    }

    /// The bytes of a string that is wholly known.
    pub fn text(&self, value: MlValue) -> Option<&[u8]> {
        match value {
            MlValue::Text(id) if !self.texts[id].has_unknown_start => Some(&self.texts[id].bytes),
            _ => None,
        }
    }

    pub fn string(&self, value: MlValue) -> Option<String> {
        self.text(value).map(|bytes| String::from_utf8_lossy(bytes).into_owned())
    }

    /// The fields of `value`, if it has this `tag`.
    pub fn fields(&self, value: MlValue, tag: &str) -> Option<&[MlValue]> {
        match value {
            MlValue::Data(id) if *self.data[id].tag == *tag => Some(&self.data[id].fields),
            _ => None,
        }
    }

    /// The items of a list. If its end is unknown, that end is the last item.
    pub fn items(&self, mut list: MlValue) -> Vec<MlValue> {
        let mut items = Vec::new();
        while let Some(&[first, rest]) = self.fields(list, "::") {
            items.push(first);
            list = rest;
        }
        if matches!(list, MlValue::Unknown(_)) {
            items.push(list);
        }
        items
    }
}
