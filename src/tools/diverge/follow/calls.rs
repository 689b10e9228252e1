//! Follows calls and returns. It allows what two right compilers may do differently: the calls of one
//! statement may come in any order, and one to the right of `&` or `|` may be made or not.

use super::{Difference, Followed, Follower, Frame, Halt, Kind, Role};
use crate::compiler::ir::global::SymbolId;
use crate::tools::diverge::pairing::Sides;
use crate::tools::diverge::trace::Act;
use crate::tools::interpret_ir::memory::Memory;
use crate::tools::interpret_ir::word::Word;

impl Follower<'_> {
    pub(super) fn call(&mut self, memory: &Memory, function: SymbolId, words: &[Word]) -> Followed {
        let role = if self.is_in_extra_call() {
            Role::Extra
        } else if self.compared.contains(&function) {
            self.compared_call(memory, function, words)?
        } else {
            Role::Helper
        };
        self.roles.push(role);
        Ok(())
    }

    fn compared_call(
        &mut self,
        memory: &Memory,
        function: SymbolId,
        words: &[Word],
    ) -> Followed<Role> {
        let name = self.wording().function(function);
        let did = || format!("called `{name}`");
        let may_be_extra = self.suspect.is_none() && self.has_leeway_for(function);
        let mut difference = None;
        // The value of an assignment is computed before it is stored.
        if !(may_be_extra && self.frame().awaited.is_empty() && self.next_write().is_some()) {
            self.settle(memory, did)?;
            match self.find_call(memory, function, words) {
                Ok(position) => return Ok(self.enter(position)),
                Err(nearest) => difference = nearest,
            }
        }
        let difference = difference.or_else(|| self.difference(Kind::Call, did()));
        // In a trace that ends in this statement, the call may be one of those that it lacks.
        let is_cut_short = self.frame().next == usize::MAX
            && !self.frame().awaited.iter().any(|&at| self.trace.call(at).function == function);
        if may_be_extra {
            self.suspect = difference;
            Ok(Role::Extra)
        } else if is_cut_short || self.frames.len() == 1 {
            Err(Halt::Unsure)
        } else {
            Err(self.halt(difference))
        }
    }

    fn has_leeway_for(&self, callee: SymbolId) -> bool {
        let is_allowed = |&(caller, allowed): &(SymbolId, Option<SymbolId>)| {
            caller == self.trace.call(self.frame().call).function
                && allowed.is_none_or(|allowed| allowed == callee)
        };
        self.frames.len() > 1 && self.trace.leeway.iter().any(is_allowed)
    }

    /// Takes the call that the IR has made from among the awaited ones. If it is not there, this gives
    /// how it differs from the first needed call of the same function.
    fn find_call(
        &mut self,
        memory: &Memory,
        function: SymbolId,
        words: &[Word],
    ) -> Result<usize, Option<Box<Difference>>> {
        let mut nearest = None;
        loop {
            for index in (0..self.frame().awaited.len()).rev() {
                let position = self.frame().awaited[index];
                let call = self.trace.call(position);
                self.pairing.effort += 1;
                if call.function != function {
                    continue;
                }
                let sides = Sides { trace: &self.trace, module: self.module, memory };
                match self.pairing.compare(sides, &call.arguments, words) {
                    Ok(()) => return Ok(self.take_awaited(index)),
                    Err(mismatch) if nearest.is_none() && call.is_needed() => {
                        let number = mismatch.position + 1;
                        let did = |actual| format!("passed {actual} as argument {number}");
                        nearest = self.wrong_value(Kind::Call, memory, &mismatch, did);
                        nearest.iter_mut().for_each(|difference| difference.expected = position);
                    }
                    Err(_) => {}
                }
            }
            let is_awaiting =
                self.frame().awaited.iter().any(|&at| self.trace.call(at).is_needed());
            if is_awaiting || !self.await_next_statement() {
                return Err(nearest);
            }
        }
    }

    /// Gives `false` if what comes next is no call.
    fn await_next_statement(&mut self) -> bool {
        let (mut awaited, mut next) = (Vec::new(), self.frame().next);
        while let Some(Act::Call(call)) = self.trace.events.get(next).map(|event| &event.act)
            && awaited.first().is_none_or(|&at| self.trace.call(at).statement == call.statement)
        {
            awaited.push(next);
            next = call.end.unwrap_or(usize::MAX);
        }
        awaited.reverse();
        let frame = self.frame_mut();
        (frame.awaited, frame.next, frame.reordering) = (awaited, next, None);
        !frame.awaited.is_empty()
    }

    fn take_awaited(&mut self, index: usize) -> usize {
        let awaited = &self.frame().awaited;
        let call = self.trace.call(awaited[index]);
        let overtaken = || awaited[index + 1..].iter().map(|&at| self.trace.call(at));
        let swaps_effects = call.has_effects && overtaken().any(|other| other.has_effects);
        if overtaken().any(|other| other.has_effects || call.has_effects && other.is_needed()) {
            let did = format!("called {} first", self.wording().call(call));
            let reordering = self.difference(Kind::Order, did);
            if swaps_effects && self.first_reordering.is_none() {
                self.first_reordering.clone_from(&reordering);
            }
            self.frame_mut().reordering = reordering;
        }
        self.frame_mut().awaited.remove(index)
    }

    fn enter(&mut self, call: usize) -> Role {
        let first_operation = self.operations.len();
        self.frames.push(Frame { call, next: call + 1, first_operation, ..Frame::default() });
        Role::Compared
    }

    pub(super) fn leave(&mut self, memory: &Memory, word: Word) -> Followed {
        match self.roles.last() {
            Some(Role::Compared) => self.compared_return(memory, word)?,
            Some(Role::Extra) if !matches!(self.roles[..], [.., Role::Extra, _]) => {
                self.suspect = None
            }
            _ => {}
        }
        self.roles.pop();
        Ok(())
    }

    fn compared_return(&mut self, memory: &Memory, word: Word) -> Followed {
        let did = || "returned".to_owned();
        self.settle(memory, did)?;
        let &Act::Return(value) = self.next_act()? else {
            return Err(self.differs(Kind::Result, did()));
        };
        let sides = Sides { trace: &self.trace, module: self.module, memory };
        if let Err(mismatch) = self.pairing.compare(sides, &[value], &[word]) {
            let did = |actual| format!("returned {actual}");
            return Err(self.halt(self.wrong_value(Kind::Result, memory, &mismatch, did)));
        }
        self.operations.truncate(self.frame().first_operation);
        self.frames.pop();
        Ok(())
    }
}
