//! Defines what the harness asks of a compiler for one test.

use std::cell::OnceCell;
use std::io;
use std::path::PathBuf;

use super::keeper::Keeper;
use crate::base::source::Source;
use crate::compiler::analysis::{self, Analysis, Goal};
use crate::compiler::options::{BoolOps, Edition, Flavor, Options};
use crate::host::limits::Limits;
use crate::tools::test_file::Language;

/// A program to compile, and how.
pub struct Request<'a> {
    pub source: &'a Source,
    /// The text of the source, without its test comment.
    pub program: &'a [u8],
    pub language: Language,
    /// The files to link with the program.
    pub linked: &'a [PathBuf],
    /// Whether the test looks at the IR, and whether it looks at the assembly.
    pub wants_ir: bool,
    pub wants_assembly: bool,
    /// Whether its IR will be interpreted, so that no machine code is needed.
    pub is_interpreted: bool,
    /// How the course's own harness builds it, if it is from a list.
    pub building: Option<&'a Building>,
    /// What takes a copy of each file that is made, if those of a failure are to be kept.
    pub keeper: Option<&'a Keeper>,
    /// If it is not given, the program shows which edition it is in.
    pub edition: Option<Edition>,
    pub bool_ops: BoolOps,
    pub flavor: Flavor,
    pub purpose: Purpose,
    pub limits: Limits,
    /// What oatc checks the program for, if it comes to check it.
    pub goal: Goal,
    /// It is filled in when it is first needed, so that a test checks its program at most once.
    pub analysis: OnceCell<Analysis<'a>>,
}

impl<'a> Request<'a> {
    pub fn analysis(&self) -> &Analysis<'a> {
        self.analysis.get_or_init(|| {
            analysis::check_in_likely_edition(self.goal, self.source, self.edition, self.bool_ops)
        })
    }

    pub fn edition(&self) -> Edition {
        match (self.edition, self.language) {
            (Some(edition), _) => edition,
            (None, Language::Oat) => self.analysis().program.edition,
            (None, Language::Lite) => Edition::default(),
        }
    }

    /// oatc's own translation, as `--emit=ll` writes it. There is none if oatc rejects the program.
    pub fn plain_ir(&self, flavor: Flavor) -> io::Result<Option<Vec<u8>>> {
        self.ir_with(Options { flavor, ..Options::default() })
    }

    pub fn ir_with(&self, options: Options) -> io::Result<Option<Vec<u8>>> {
        let Some(checked) = self.analysis().checked() else { return Ok(None) };
        let options = Options { bool_ops: self.bool_ops, verify: true, ..options };
        let mut text = Vec::new();
        checked.write_llvm(&options, &mut text)?;
        Ok(Some(text))
    }
}

/// What a test expects: that the program runs, that it only compiles, or that it is rejected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    Accept,
    Reject,
}

/// How the course's own harness builds a program.
#[derive(Clone, Default)]
pub struct Building {
    /// Whether the student's back end makes the assembly. Otherwise clang does.
    pub uses_back_end: bool,
    /// The flags that make the course's driver do the same.
    pub flags: Vec<String>,
}
