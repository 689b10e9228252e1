//! Joins the commonest pairs of instructions into one. Choosing an instruction takes about as long as
//! running it, so each pair saves a little time.

use crate::tools::interpret::code::{Instr, Register};

/// An instruction that does what `first` and then `second` do. It may leave out a write to a temporary
/// that `second` reads, because a temporary is read only once. Those start at `locals`.
pub fn joined(first: Instr, second: Instr, locals: Register) -> Option<Instr> {
    use Instr::*;
    let passes = |written: Register, read: Register| written == read && written >= locals;
    Some(match (first, second) {
        (GetPart { to: part, object, index: field }, GetPart { to, object: read, index })
            if passes(part, read) =>
        {
            GetPartOfField { to, object, field: field.try_into().ok()?, index }
        }
        (GetPart { to: part, object, index: field }, GetItem { to, array, index })
            if passes(part, array) =>
        {
            GetItemOfField { to, object, field: field.try_into().ok()?, index }
        }
        (GetGlobal { to: value, global }, GetItem { to, array, index }) if passes(value, array) => {
            GetItemOfGlobal { to, global, index }
        }
        (Move { to, from }, Move { to: next, from: then }) if next == to + 1 => {
            MoveTwo { to, from, then }
        }
        (AddInt { to, left, right: 1 }, JumpIfLess { left: counter, right: bound, target })
            if to == left && to == counter =>
        {
            CountUp { counter, bound, target }
        }
        (AddInt { to, left, right: 1 }, JumpIfLessInt { left: counter, right: bound, target })
            if to == left && to == counter =>
        {
            CountUpToInt { counter, bound, target }
        }
        _ => return None,
    })
}
