//! Defines the tree of an OCaml file. It has only the forms that lists of tests are written in.
//! A pattern is kept as the expression that looks the same.

use std::rc::Rc;

use crate::base::arena::Id;

pub type FormId = Id<Form>;

/// An expression or a pattern. The parts are shared, so a copy is cheap.
#[derive(Clone)]
pub enum Form {
    Text(Rc<[u8]>),
    Number(i64),
    Name(Rc<str>),
    /// A constructor and its fields. A tuple has the tag `,`, and `a :: b` has the tag `::`.
    Construct {
        tag: Rc<str>,
        fields: Rc<[FormId]>,
    },
    List(Rc<[FormId]>),
    /// A call. An operator is a function too.
    Apply {
        function: FormId,
        arguments: Rc<[FormId]>,
    },
    /// A function of one argument.
    Function(Rc<[Case]>),
    Let {
        definition: Definition,
        body: FormId,
    },
    /// A `match`, an `if` or a `try`. The `handlers` are for exceptions.
    Match {
        subject: FormId,
        cases: Rc<[Case]>,
        handlers: Rc<[Case]>,
    },
    /// `a; b; c`
    Sequence(Rc<[FormId]>),
    /// A form whose value is not worked out, such as a record. It keeps the `parts` that may name a file.
    /// As a pattern, it may bind any of its `names`.
    Opaque {
        parts: Rc<[FormId]>,
        names: Rc<[Rc<str>]>,
    },
    /// `let open M in body`, or `M.(body)`
    Open {
        module: Rc<str>,
        body: FormId,
    },
}

/// `pattern when guard -> body`
#[derive(Clone, Copy)]
pub struct Case {
    pub pattern: FormId,
    pub guard: Option<FormId>,
    pub body: FormId,
}

/// `let a = x and b = y`
#[derive(Clone)]
pub struct Definition {
    pub is_recursive: bool,
    /// Each pattern, and the expression that it names.
    pub bindings: Rc<[(FormId, FormId)]>,
}

/// What stands at the top level of a file.
pub enum Phrase {
    Define(Definition),
    Evaluate(FormId),
    Open(Rc<str>),
    /// `module Name = struct ... end`, whose `contents` are opaque.
    Module {
        name: Rc<str>,
        contents: FormId,
    },
    /// `module Short = Long`
    Alias {
        short: Rc<str>,
        long: Rc<str>,
    },
}

/// Gives `map` for `List.map`.
pub fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}
