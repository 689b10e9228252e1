//! Describes a paused machine as the stepper would see it, as a redex in a context.

use super::machine::{Continuation, Machine};
use super::stepper::{Frame, plug};
use super::unload::Unloader;
use crate::lambda::term::{Term, Terms};

pub struct Snapshot {
    /// The outermost frame is first.
    pub context: Vec<Frame>,
    /// The next redex, or the result if the machine is done.
    pub focus: Term,
}

/// Uses only the innermost `frames` of the stack. A shared argument that is being evaluated shows its
/// progress wherever it is used.
pub fn take(
    machine: &Machine,
    frames: usize,
    unloader: &mut Unloader,
    terms: &mut Terms,
) -> Snapshot {
    let mut whole = unloader.term(terms, machine.current);
    let mut redex = None;
    let mut context = Vec::new();
    // From the inside out, so that a thunk under evaluation is known before its other uses.
    for &frame in machine.stack.iter().rev().take(frames) {
        let frame = match frame {
            Continuation::Function(argument) => Frame::Function(unloader.at(terms, argument)),
            Continuation::Argument(function) => Frame::Argument(unloader.at(terms, function)),
            Continuation::Left(operator, right) => Frame::Left(operator, unloader.at(terms, right)),
            Continuation::Right(operator, left) => Frame::Right(operator, unloader.at(terms, left)),
            Continuation::Update(thunk) => {
                unloader.assume(thunk, whole);
                continue;
            }
        };
        whole = plug(terms, &[frame], whole).0;
        // The innermost frame is part of the redex.
        match redex {
            None => redex = Some(whole),
            Some(_) => context.push(frame),
        }
    }
    context.reverse();
    Snapshot { context, focus: redex.unwrap_or(whole) }
}
