//! Defines the flat code that the machine runs. It has one step for each instruction, with every name
//! turned into a number and every type into a size.

use super::routine::Routine;
use super::word::{Place, Width, Word};
use crate::base::arena::{Arena, List};
use crate::compiler::ir::instr::{Arithmetic, Comparison};

/// A word's position in the frame of the running function.
pub type Register = u32;
/// Where the result of a `void` call goes.
pub const NO_REGISTER: Register = u32::MAX;
/// A step's position in the code.
pub type Counter = u32;

#[derive(Clone, Copy)]
pub enum Input {
    Register(Register),
    /// A position in `Program::constants`.
    Constant(u32),
}

#[derive(Clone, Copy)]
pub enum Step {
    Binary {
        op: Arithmetic,
        width: Width,
        to: Register,
        left: Input,
        right: Input,
    },
    Compare {
        test: Comparison,
        width: Width,
        to: Register,
        left: Input,
        right: Input,
    },
    /// Extends the sign of a value of the width `signed`, and cuts that to `width`.
    Convert {
        signed: Width,
        width: Width,
        to: Register,
        from: Input,
    },
    Select {
        to: Register,
        condition: Input,
        yes: Input,
        no: Input,
    },
    Copy {
        to: Register,
        from: Input,
    },
    /// A copy that is no instruction. Before a jump, it gives a `phi` its choice.
    Pass {
        to: Register,
        from: Input,
    },
    /// An `alloca` that is only loaded and stored, so that a register can stand for its memory.
    Variable(Register),
    LoadVariable {
        to: Register,
        variable: Register,
    },
    /// `site` is a position in `Program::sites`.
    Alloca {
        to: Register,
        count: Input,
        site: u32,
    },
    Load {
        width: Width,
        to: Register,
        address: Input,
    },
    Store {
        width: Width,
        value: Input,
        address: Input,
    },
    /// Adds `bytes` and each index to `base`.
    Address {
        to: Register,
        base: Input,
        bytes: i64,
        indices: List<Index>,
    },
    /// `signature` is `None` if the verifier has judged the types of this call already.
    Call {
        to: Register,
        callee: Input,
        arguments: List<Input>,
        signature: Option<Signature>,
    },
    Return(Input),
    Jump(Counter),
    Branch {
        condition: Input,
        yes: Counter,
        no: Counter,
    },
    Unreachable,
    /// It has a whole array or struct as a value.
    Unsupported,
}

pub struct Index {
    pub input: Input,
    pub width: Width,
    pub item_bytes: u64,
}

/// An `alloca` that makes an object.
pub struct Site {
    pub item_bytes: u64,
    /// Outside the entry block, native code rounds each up to 16 bytes.
    pub rounding: u64,
    pub has_length: bool,
}

/// A position in `Program::signatures`. Two functions have the same one if they differ only in what
/// their pointers point to.
pub type Signature = u32;

/// What an `@name` stands for.
#[derive(Clone, Copy)]
pub enum Callee {
    Function(Body),
    Library(Routine),
    /// A variable, or something that is only declared.
    Absent,
}

#[derive(Clone, Copy)]
pub struct Body {
    pub start: Counter,
    /// They are its first registers.
    pub parameters: u32,
    pub registers: u32,
    /// About how much of the stack a call takes in native code, apart from its objects.
    pub frame_bytes: u32,
}

#[derive(Default)]
pub struct Program {
    pub steps: Vec<Step>,
    /// For each step, where its instruction is.
    pub places: Vec<Place>,
    /// For each step that uses an address, where that was computed.
    pub address_places: Vec<Place>,
    pub constants: Vec<Word>,
    pub inputs: Arena<Input>,
    pub indices: Arena<Index>,
    pub sites: Vec<Site>,
    /// Each as a message shows it, such as `i64 (i1, ptr)`.
    pub signatures: indexmap::IndexSet<String, rustc_hash::FxBuildHasher>,
    /// For each symbol, what it is, and its signature if it is a function.
    pub callees: Vec<(Callee, Option<Signature>)>,
}
