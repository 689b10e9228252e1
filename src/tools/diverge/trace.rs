//! Defines a trace, which is what a program should do: its calls, results, writes and output, in order.
//! It speaks of the IR that is being checked, by that IR's symbols and by offsets in its objects.

use std::sync::Arc;

use crate::base::arena::{Arena, Id};
use crate::base::source::Span;
use crate::compiler::ir::global::SymbolId;

/// A trace stops growing at about this size. What the program does after that is not compared.
const MAX_BYTES: usize = 128 << 20;

pub type ObjectId = Id<Object>;
pub type TextId = Id<Box<[u8]>>;

#[derive(Clone, Copy)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Null,
    Text(TextId),
    Function(SymbolId),
    /// So many bytes into an object.
    Pointer(ObjectId, i32),
    /// Every value is right, as for the result of a `void` function.
    Any,
}

/// An array, a struct or a global, as it was when an event first led to it. Until then only the
/// function that made it can have touched it, so that function answers for all that is in it.
pub struct Object {
    pub form: Arc<Form>,
    /// They are in the order of their offsets.
    pub cells: Vec<Cell>,
}

/// What to call an object and its cells.
pub enum Form {
    /// The name of its items' type. The first cell is the length.
    Array(String),
    Struct {
        name: String,
        fields: Vec<String>,
    },
    Variable(String),
    /// Memory of which no type is known, with the name of its global if it has one.
    Bytes(Option<String>),
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub offset: u32,
    pub bytes: u8,
    pub value: Value,
}

pub struct Event {
    pub act: Act,
    /// Where it is in the program that was traced.
    pub at: Span,
    /// How many steps came before it.
    pub time: u64,
}

pub enum Act {
    Call(Box<Call>),
    Return(Value),
    Write {
        object: ObjectId,
        cell: usize,
        value: Value,
    },
    Print(TextId),
    /// A runtime error.
    Fail(String),
}

pub struct Call {
    pub function: SymbolId,
    pub arguments: Vec<Value>,
    /// Calls that have the same number here may be made in any order.
    pub statement: u64,
    /// The position after its `Return`, unless the trace ends first.
    pub end: Option<usize>,
    /// The steps that it took, without those of the functions that it called.
    pub own_steps: u64,
    /// Whether anything is written or printed before it returns.
    pub has_effects: bool,
    /// Whether it is to the right of `&` or `|`, where one compiler calls and another does not.
    pub may_be_skipped: bool,
}

#[derive(Default)]
pub struct Trace {
    pub events: Vec<Event>,
    pub objects: Arena<Object>,
    pub texts: Arena<Box<[u8]>>,
    /// Each global of the IR, with the value that its address stands for.
    pub globals: Vec<(SymbolId, Value)>,
    /// The calls that a right compiler may add: a function, and what it calls if that is known.
    pub leeway: Vec<(SymbolId, Option<SymbolId>)>,
}

/// A trace that is being made.
#[derive(Default)]
pub struct Recording {
    pub trace: Trace,
    calls: Vec<OpenCall>,
    time: u64,
    effects: u64,
    bytes: usize,
}

struct OpenCall {
    position: usize,
    effects_before: u64,
    own_steps: u64,
    /// The statement that it is running, and when that began.
    statement: (Span, u64),
}

impl Recording {
    pub fn is_full(&self) -> bool {
        self.bytes > MAX_BYTES
    }

    /// Whether an object of so many cells fits. If not, the trace is full.
    pub fn has_room_for(&mut self, cells: usize) -> bool {
        self.bytes += 2 * size_of::<Object>() + cells * size_of::<Cell>();
        !self.is_full()
    }

    /// Counts one step, which does as much `work` as that many plain ones.
    pub fn step(&mut self, work: u64) {
        self.time += 1;
        if let Some(call) = self.calls.last_mut() {
            call.own_steps += work;
        }
    }

    pub fn begin_statement(&mut self, at: Span) {
        if let Some(call) = self.calls.last_mut() {
            call.statement = (at, self.time);
        }
    }

    pub fn statement(&self) -> Span {
        self.calls.last().map_or(Span::at(0), |call| call.statement.0)
    }

    pub fn text(&mut self, bytes: &[u8]) -> TextId {
        self.bytes += 2 * size_of::<Box<[u8]>>() + bytes.len();
        self.trace.texts.add(bytes.into())
    }

    pub fn enter(
        &mut self,
        function: SymbolId,
        arguments: Vec<Value>,
        at: Span,
        is_skippable: bool,
    ) {
        self.bytes += size_of::<Call>() + size_of_val(&arguments[..]);
        let call = Call {
            function,
            arguments,
            statement: self.calls.last().map_or(0, |caller| caller.statement.1),
            end: None,
            own_steps: 0,
            has_effects: true,
            may_be_skipped: is_skippable,
        };
        self.calls.push(OpenCall {
            position: self.trace.events.len(),
            effects_before: self.effects,
            own_steps: 0,
            statement: (at, self.time),
        });
        self.push(Act::Call(Box::new(call)), at);
    }

    pub fn leave(&mut self, result: Value) {
        self.push(Act::Return(result), self.statement());
        let end = self.trace.events.len();
        if let Some(open) = self.calls.pop().filter(|_| !self.is_full())
            && let Act::Call(call) = &mut self.trace.events[open.position].act
        {
            call.end = Some(end);
            call.own_steps = open.own_steps;
            call.has_effects = self.effects > open.effects_before;
        }
    }

    /// Adds a write, some output or an error.
    pub fn effect(&mut self, act: Act, at: Span) {
        self.effects += 1;
        self.push(act, at);
    }

    /// An event that fills the trace is left out, since its objects may lack their cells.
    fn push(&mut self, act: Act, at: Span) {
        self.bytes += size_of::<Event>();
        if !self.is_full() {
            self.trace.events.push(Event { act, at, time: self.time });
        }
    }
}

impl Trace {
    pub fn call(&self, position: usize) -> &Call {
        let Act::Call(call) = &self.events[position].act else {
            unreachable!("only the position of a call should be asked for")
        };
        call
    }
}

impl Call {
    pub fn is_needed(&self) -> bool {
        self.has_effects || !self.may_be_skipped
    }
}

impl Object {
    /// The cell that has the byte at `offset`.
    pub fn cell_at(&self, offset: u32) -> Option<usize> {
        let index = self.cells.partition_point(|cell| cell.offset <= offset).checked_sub(1)?;
        let cell = self.cells[index];
        (offset < cell.offset + u32::from(cell.bytes)).then_some(index)
    }
}
