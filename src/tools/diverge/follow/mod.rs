//! Follows a run of the IR through a trace, and stops at the first thing that differs.
//!
//! All that a function can see of the others is compared: arguments, results, and whatever those and
//! the globals lead to. So when something first differs, the function that is running is at fault.

mod calls;
mod writes;

use rustc_hash::{FxHashMap, FxHashSet};

use super::pairing::{Mismatch, Pairing, Sides};
use super::trace::{Act, ObjectId, Trace};
use super::wording::{Wording, quoted};
use crate::compiler::ir::global::SymbolId;
use crate::compiler::ir::module::Module;
use crate::tools::interpret_ir::memory::{self, Memory};
use crate::tools::interpret_ir::watch::{Happening, Operation};
use crate::tools::interpret_ir::word::{Place, Word};
use crate::tools::interpret_ir::{Fault, FaultKind};

/// A call is in an endless loop once it has made this many jumps for each step of its twin, and then
/// so many more.
const JUMPS_FOR_A_STEP: u64 = 50;
const SPARE_JUMPS: u64 = 100_000;
const MAX_EFFORT: u64 = 100_000_000;
/// How many operations and stores it remembers.
const MAX_REMEMBERED: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Global,
    Call,
    Order,
    Result,
    Write,
    Output,
    RuntimeError,
    EndlessLoop,
    Operator,
}

impl Kind {
    /// How the JSON report writes it.
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Global => "global",
            Self::Call => "call",
            Self::Order => "order",
            Self::Result => "result",
            Self::Write => "write",
            Self::Output => "output",
            Self::RuntimeError => "runtime-error",
            Self::EndlessLoop => "endless-loop",
            Self::Operator => "operator",
        }
    }
}

#[derive(Clone)]
pub struct Difference {
    pub kind: Kind,
    /// The positions in the trace of the call that is at fault, and of what it should have done.
    pub call: usize,
    pub expected: usize,
    /// What it did: "returned 12".
    pub did: String,
    pub place: Place,
    /// Where the wrong value was stored, if it is in an object.
    pub stored_at: Option<Place>,
}

/// Why following ends.
pub enum Halt {
    Differs(Box<Difference>),
    /// A global, and what the IR has in the place of its first value.
    StartsWrong(usize, String),
    /// The trace or the allowance has run out, so nothing more is known.
    Unsure,
}

type Followed<T = ()> = Result<T, Halt>;

pub struct Follower<'a> {
    pub trace: Trace,
    module: &'a Module,
    /// The functions whose calls are in the trace. Any other counts as a part of its caller.
    compared: FxHashSet<SymbolId>,
    pairing: Pairing,
    frames: Vec<Frame>,
    /// How each call that is in progress in the IR is treated.
    roles: Vec<Role>,
    /// The place of the last instruction that a compared function ran itself.
    place: Place,
    /// A difference that may prove harmless: a write that a later one mends, or an idle extra call.
    suspect: Option<Box<Difference>>,
    /// The cells that may differ since then.
    doubtful_cells: FxHashSet<(ObjectId, usize)>,
    last_stores: FxHashMap<u64, Place>,
    /// What the calls in progress have computed.
    operations: Vec<(Place, Operation)>,
    /// The first time that two calls that both have effects were made in another order than the trace's.
    pub first_reordering: Option<Box<Difference>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Compared,
    Helper,
    /// It is not in the trace, which is all right if it has no effect.
    Extra,
}

/// A call that is in progress on both sides. Its numbers are positions in the trace.
#[derive(Default)]
struct Frame {
    call: usize,
    /// The calls of its present statement that the IR has still to make, with the first one last.
    awaited: Vec<usize>,
    /// What comes after those.
    next: usize,
    jumps: u64,
    first_operation: usize,
    /// Set while its present statement has its calls in another order.
    reordering: Option<Box<Difference>>,
}

impl<'a> Follower<'a> {
    pub fn new(trace: Trace, module: &'a Module, compared: Vec<SymbolId>) -> Self {
        Self {
            trace,
            module,
            compared: compared.into_iter().collect(),
            pairing: Pairing::default(),
            // This one stands for the runtime, which calls the first function.
            frames: vec![Frame::default()],
            roles: Vec::new(),
            place: 0,
            suspect: None,
            doubtful_cells: FxHashSet::default(),
            last_stores: FxHashMap::default(),
            operations: Vec::new(),
            first_reordering: None,
        }
    }

    pub fn note(&mut self, memory: &Memory, place: Place, happening: Happening) -> Followed {
        let is_own = self.roles.last().is_none_or(|&role| role == Role::Compared);
        if is_own {
            self.place = place;
        }
        match happening {
            _ if self.pairing.effort > MAX_EFFORT => Err(Halt::Unsure),
            Happening::Start => self.start(memory),
            Happening::Call { function, arguments } => self.call(memory, function, arguments),
            Happening::Return(word) => self.leave(memory, word),
            Happening::Store(pointer) => self.store(memory, pointer),
            Happening::Print(text) => self.print(memory, text),
            Happening::Jump { is_conditional } => self.jump(is_own && is_conditional),
            Happening::Operation(operation) => {
                if is_own && self.operations.len() < MAX_REMEMBERED {
                    self.operations.push((place, operation));
                }
                Ok(())
            }
        }
    }

    /// The run has ended, by this `fault` or by exiting. That is a difference if it had more to do.
    pub fn end(&mut self, fault: Option<&Fault>) -> Halt {
        let Some(expected) = self.expected().filter(|_| !self.has_returned()) else {
            return Halt::Unsure;
        };
        if let Some(fault) = fault.filter(|_| self.roles.last() == Some(&Role::Compared)) {
            self.place = fault.place;
        }
        let did = match fault.map(|fault| (fault.kind, fault.message.lines().next())) {
            _ if matches!(self.trace.events[expected].act, Act::Fail(_)) => return Halt::Unsure,
            Some((FaultKind::Check | FaultKind::Bug, Some(message))) => {
                format!("stopped with the error {:?}", message)
            }
            Some((FaultKind::StackOverflow, _)) => "overflowed the stack".to_owned(),
            Some(_) if !self.is_in_extra_call() => return Halt::Unsure,
            _ => "ended the program".to_owned(),
        };
        self.differs(Kind::RuntimeError, did)
    }

    /// Whether the first function has returned what it should.
    pub fn has_returned(&self) -> bool {
        self.frames.len() == 1
    }

    /// Whether a run that has ended did all that the trace does, down to its runtime error.
    pub fn has_done_all(&self, fault: Option<&Fault>) -> bool {
        match self.next_act() {
            Ok(Act::Fail(_)) => fault.is_none_or(|fault| fault.kind == FaultKind::Check),
            Ok(_) => false,
            Err(_) => self.has_returned(),
        }
    }

    /// The position of the call that is running.
    pub fn running_call(&self) -> usize {
        self.frame().call
    }

    /// What the call at fault has computed.
    pub fn operations(&self) -> &[(Place, Operation)] {
        &self.operations[self.frame().first_operation..]
    }

    /// A call in progress that has its own calls in another order, which may be why something differs.
    pub fn open_reordering(&self) -> Option<&Difference> {
        self.frames.iter().rev().find_map(|frame| frame.reordering.as_deref())
    }

    pub fn wording(&self) -> Wording<'_> {
        Wording { trace: &self.trace, module: self.module }
    }

    fn start(&mut self, memory: &Memory) -> Followed {
        let sides = Sides { trace: &self.trace, module: self.module, memory };
        for (index, &(symbol, value)) in self.trace.globals.iter().enumerate() {
            let address = Word::of(memory::address_of(symbol));
            let compared = self.pairing.compare(sides, &[value], &[address]);
            compared.map_err(|mismatch| Halt::StartsWrong(index, mismatch.actual(sides)))?;
        }
        Ok(())
    }

    fn print(&mut self, memory: &Memory, text: &[u8]) -> Followed {
        let did = || format!("printed {}", quoted(text));
        self.settle(memory, did)?;
        match self.next_act()? {
            Act::Print(wanted) if *self.trace.texts[*wanted] == *text => self.advance(),
            _ => return Err(self.differs(Kind::Output, did())),
        }
        Ok(())
    }

    /// A loop's condition is the most useful line to name, so it waits a little for one.
    fn jump(&mut self, is_condition: bool) -> Followed {
        self.frame_mut().jumps += 1;
        let Frame { call, jumps, .. } = *self.frame();
        let call = self.trace.call(call);
        let allowed = JUMPS_FOR_A_STEP * call.own_steps + SPARE_JUMPS;
        if call.end.is_some() && jumps > allowed + if is_condition { 0 } else { 1000 } {
            return Err(self.differs(Kind::EndlessLoop, "was still looping".to_owned()));
        }
        Ok(())
    }

    fn frame(&self) -> &Frame {
        self.frames.last().expect("the runtime's frame should stay")
    }

    fn frame_mut(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the runtime's frame should stay")
    }

    fn is_in_extra_call(&self) -> bool {
        self.roles.last() == Some(&Role::Extra)
    }

    /// The position of the next thing that the running call must do, if the trace goes that far.
    fn expected(&self) -> Option<usize> {
        let Frame { awaited, next, .. } = self.frame();
        let mut position = *next;
        if let Some(&call) = awaited.iter().rfind(|&&call| self.trace.call(call).is_needed()) {
            return Some(call);
        }
        loop {
            position = match &self.trace.events.get(position)?.act {
                Act::Call(call) if !call.is_needed() => call.end?,
                _ => return Some(position),
            };
        }
    }

    fn next_act(&self) -> Followed<&Act> {
        Ok(&self.trace.events[self.expected().ok_or(Halt::Unsure)?].act)
    }

    /// The IR has done what was expected, which is no call.
    fn advance(&mut self) {
        let next = self.expected().map_or(usize::MAX, |position| position + 1);
        let frame = self.frame_mut();
        frame.awaited.clear();
        frame.next = next;
    }

    /// The IR `did` something that is not what was expected.
    fn difference(&self, kind: Kind, did: String) -> Option<Box<Difference>> {
        let (call, expected) = (self.frame().call, self.expected()?);
        Some(Box::new(Difference { kind, call, expected, did, place: self.place, stored_at: None }))
    }

    /// It did the right thing with a wrong value. `did` says so, given the words for that value.
    fn wrong_value(
        &self,
        kind: Kind,
        memory: &Memory,
        mismatch: &Mismatch,
        did: impl FnOnce(String) -> String,
    ) -> Option<Box<Difference>> {
        let actual = mismatch.actual(Sides { trace: &self.trace, module: self.module, memory });
        let mut difference =
            self.difference(kind, did(actual)).filter(|_| !mismatch.is_unwritten())?;
        difference.stored_at = mismatch.address.and_then(|at| self.last_stores.get(&at).copied());
        Some(difference)
    }

    fn differs(&mut self, kind: Kind, did: String) -> Halt {
        self.halt(self.difference(kind, did))
    }

    /// Any suspect came first, and has now proved not to be harmless.
    fn halt(&mut self, difference: Option<Box<Difference>>) -> Halt {
        self.suspect.take().or(difference).map_or(Halt::Unsure, Halt::Differs)
    }
}
