//! Joins the commonest pairs of instructions into one. Choosing an instruction takes about as long as
//! running it, so each pair saves a little time.

use crate::tools::interpret::code::{Instr, Register};

/// An instruction that does what `first` and then `second` do. It may leave out a write to a temporary
/// that `second` reads, because a temporary is read only once. Those start at `locals`.
pub fn joined(first: Instr, second: Instr, locals: Register) -> Option<Instr> {
    use Instr::*;
    let passes = |written: Register, read: Register| written == read && written >= locals;
    // An instruction has 16 bytes, so some numbers must be short.
    let short = |number: u32| u16::try_from(number).ok();
    Some(match (first, second) {
        (GetPart { to: part, object, index: field }, GetPart { to, object: read, index })
            if passes(part, read) =>
        {
            GetPartOfField { to, object, field: short(field)?, index }
        }
        (GetPart { to: part, object, index: field }, GetItem { to, array, index })
            if passes(part, array) =>
        {
            GetItemOfField { to, object, field: short(field)?, index }
        }
        (GetGlobal { to: value, global }, GetItem { to, array, index }) if passes(value, array) => {
            GetItemOfGlobal { to, global, index }
        }
        (Add { to: sum, left, right }, GetItem { to, array, index }) if passes(sum, index) => {
            GetItemAtSum { to, array: short(array)?, left, right }
        }
        (GetPart { to, object, index }, GetPart { to: next, object: other, index: then })
            if next == to + 1 =>
        {
            let objects = [short(object)?, short(other)?];
            GetTwoParts { to, objects, indices: [short(index)?, short(then)?] }
        }
        (Move { to: argument, from }, Call { to, function, first }) if argument == first => {
            MoveAndCall { to, function, first, from: short(from)? }
        }
        (Length { to: length, array }, JumpIfAtMost { left, right: index, target })
            if passes(length, left) =>
        {
            JumpIfPastEnd { array, index, target }
        }
        (Move { to, from }, JumpIfEqualInt { left, right: 0, target }) if left == to => {
            MoveAndJumpIfZero { to, from, target }
        }
        (Int { to: number, value }, Multiply { to, left, right }) if passes(number, right) => {
            MultiplyByInt { to, left: short(left)?, right: value }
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
