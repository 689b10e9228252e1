//! Checks types, and turns the AST into the typed tree. There is one function for each rule of the
//! language. Read `program`, then `stmt`, then `expr`. The wording of the errors is in `errors`.
//!
//! An ill-typed expression gets the type `UNKNOWN`, which fits everywhere. So checking can go on,
//! and one mistake gives only one error.

mod builtin;
pub mod dump;
pub mod entry;
mod errors;
mod expr;
pub mod judgment;
mod lints;
mod program;
pub mod references;
pub mod rule;
mod scope;
mod stmt;
pub mod subtype;
pub mod tree;
pub mod types;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::base::arena::ListStack;
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::names::Symbol;
use crate::base::source::{Source, Span};
use crate::compiler::options::Edition;
use crate::compiler::syntax::Forest;
use crate::compiler::syntax::ast::Ast;
use errors::Clue;
use judgment::{Judgments, Recorder};
use references::References;
use rule::Rule;
use scope::{Excused, Globals, Locals};
use tree::{ExprId, FunctionId, Program, StmtId};
use types::{StructId, Type};

/// What the checker keeps beside the typed tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Nothing,
    /// The premises of every judgment, for `oatc explain`.
    Premises,
    /// What every name refers to, for an editor.
    References,
}

/// Checks a program, and takes the names and strings out of its `forest`. The result is a whole
/// derivation only if no error was reported. The other two results are empty unless `keep` asks for them.
pub fn check(
    source: &Source,
    forest: &mut Forest,
    edition: Edition,
    keep: Keep,
    diagnostics: &mut Diagnostics,
) -> (Program, Judgments, References) {
    let globals = Globals::with_builtins(&mut forest.names);
    let mut program = Program::new(edition);
    program.names = std::mem::take(&mut forest.names);
    program.strings = std::mem::take(&mut forest.strings);
    let trees = forest.trees();
    program.exprs.reserve(trees.iter().map(|ast| ast.exprs.len()).sum());
    program.stmts.reserve(trees.iter().map(|ast| ast.stmts.len()).sum());
    let mut checker = Checker {
        source,
        ast: &Ast::default(),
        diagnostics,
        structs: FxHashMap::default(),
        fields: FxHashMap::default(),
        globals,
        locals: Locals::new(program.names.len()),
        excused: Excused::default(),
        nearest_globals: RefCell::default(),
        function: None,
        recorder: Recorder::new(keep == Keep::Premises),
        references: (keep == Keep::References).then(References::default),
        constant_indexings: Vec::new(),
        clues: FxHashMap::default(),
        never_null: FxHashMap::default(),
        exprs: ListStack::default(),
        stmts: ListStack::default(),
        program,
    };
    checker.typ_prog(&trees);
    (checker.program, checker.recorder.concluded, checker.references.unwrap_or_default())
}

/// The contexts of the judgments, and the tree that is being made.
struct Checker<'a> {
    source: &'a Source,
    /// The tree of the declaration that is being checked.
    ast: &'a Ast,
    diagnostics: &'a mut Diagnostics,
    program: Program,
    /// `H`
    structs: FxHashMap<Symbol, StructId>,
    fields: FxHashMap<(StructId, Symbol), u32>,
    /// `G`
    globals: Globals,
    /// `L`
    locals: Locals,
    /// The function being checked, which gives `rt`.
    function: Option<FunctionId>,
    excused: Excused,
    /// For each unknown name so far, the global that it may be a misspelling of.
    nearest_globals: RefCell<FxHashMap<Symbol, Option<Symbol>>>,
    recorder: Recorder,
    references: Option<References>,
    /// Each array with a constant index, for a lint that waits until all assignments are known.
    constant_indexings: Vec<(FunctionId, ExprId, ExprId)>,
    /// How each blank is used, under its place. See `errors/clues.rs`.
    clues: FxHashMap<Span, Vec<Clue>>,
    /// For each declaration that seems to lack a `?`, the place of the error that says so.
    never_null: FxHashMap<Span, Span>,
    exprs: ListStack<ExprId>,
    stmts: ListStack<StmtId>,
}

impl Checker<'_> {
    /// Reports that a premise of `rule` does not hold, unless the text there did not parse.
    fn fail(&mut self, rule: Rule, mut diagnostic: Diagnostic) {
        if self.ast.doubts.around(diagnostic.span()).is_some() {
            return;
        }
        diagnostic.rule = Some(rule.name());
        diagnostic.expressions_before = self.program.exprs.len();
        self.diagnostics.push(diagnostic);
    }

    fn is_v1(&self) -> bool {
        self.program.edition == Edition::V1
    }

    fn type_of(&self, expr: ExprId) -> Type {
        self.program[expr].ty
    }
}
