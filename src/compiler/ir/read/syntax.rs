//! Defines the tree of a `.ll` file. It says only what was written, so a name is still just a span.

use crate::base::arena::{Arena, Id};
use crate::base::source::Span;
use crate::compiler::ir::global::Linkage;
use crate::compiler::ir::instr::{Arithmetic, Comparison, Conversion};
use crate::compiler::ir::types::Type;

pub type TypeId = Id<(TypeSyntax, Span)>;
pub type ValueId = Id<(ValueSyntax, Span)>;

/// Types and values can nest without limit, so they are stored flat.
#[derive(Default)]
pub struct Tree {
    pub types: Arena<(TypeSyntax, Span)>,
    pub values: Arena<(ValueSyntax, Span)>,
}

pub enum TypeSyntax {
    Primitive(Type),
    Named,
    Pointer(TypeId),
    Array { length: Span, item: TypeId },
    Struct(Vec<TypeId>),
    Function { result: TypeId, parameters: Vec<TypeId>, is_variadic: bool },
}

pub enum ValueSyntax {
    Local,
    Symbol,
    Number,
    Truth(bool),
    Null,
    Zeros,
    Undefined,
    Text,
    Array(Vec<Typed>),
    Struct(Vec<Typed>),
    Convert { how: Conversion, value: Typed, to: TypeId },
    Address(Address),
}

/// A value with its type before it, such as `i64 %n`.
#[derive(Clone, Copy)]
pub struct Typed {
    pub ty: TypeId,
    pub value: ValueId,
}

/// The operands of `getelementptr`.
pub struct Address {
    pub target: TypeId,
    pub base: Typed,
    pub indices: Vec<Typed>,
}

/// What stands outside every function.
pub enum Item {
    /// A line such as `target triple = "…"`, which oatc has no use for.
    Target,
    Type {
        name: Span,
        definition: TypeId,
    },
    /// It has no value if it is `external`.
    Global {
        name: Span,
        linkage: Linkage,
        ty: TypeId,
        value: Option<ValueId>,
    },
    Declare(Signature),
    Define {
        linkage: Linkage,
        signature: Signature,
    },
}

pub struct Signature {
    pub name: Span,
    /// The function's type, which has those of the parameters.
    pub ty: TypeId,
    pub parameter_names: Vec<Option<Span>>,
}

/// What stands inside a function.
pub enum Line {
    Label,
    Instruction { result: Option<Span>, operation: Operation },
    Return(TypeId, Option<ValueId>),
    Jump(Span),
    Branch { condition: Typed, yes: Span, no: Span },
    Unreachable,
}

pub enum Operation {
    Binary {
        op: Arithmetic,
        left: Typed,
        right: ValueId,
    },
    Compare {
        test: Comparison,
        left: Typed,
        right: ValueId,
    },
    Alloca {
        ty: TypeId,
        count: Option<Typed>,
    },
    Load {
        ty: TypeId,
        address: Typed,
    },
    Store {
        value: Typed,
        address: Typed,
    },
    /// The type before the callee is that of the result, or else that of the whole function.
    Call {
        callee: Typed,
        arguments: Vec<Typed>,
    },
    Convert {
        how: Conversion,
        value: Typed,
        to: TypeId,
    },
    Address(Address),
    Select {
        condition: Typed,
        choices: [Typed; 2],
    },
    Phi {
        ty: TypeId,
        choices: Vec<(ValueId, Span)>,
    },
}

/// An item, and the lines of its body if it is a function.
pub struct Definition {
    pub item: Item,
    /// For a function, this goes up to its `}`.
    pub span: Span,
    pub lines: Vec<(Line, Span)>,
    /// Whether each line has parsed.
    pub is_whole: bool,
}

#[derive(Default)]
pub struct File {
    pub tree: Tree,
    pub definitions: Vec<Definition>,
    /// The names of the items that have a syntax error. Their uses are no further errors.
    pub broken_names: Vec<Span>,
}
