//! Decides which edition of Oat a file in an editor is in. A test comment decides first, then a
//! setting, and then a guess.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Source;
use crate::compiler::analysis::{self, Analysis, Goal};
use crate::compiler::options::{BoolOps, Dialect, Edition};
use crate::tools::test_file::Comment;

#[derive(Clone, Copy, Default)]
pub struct Settings {
    pub edition: Option<Edition>,
    pub bool_ops: BoolOps,
    /// The edition in which this file last had no errors.
    pub last_accepted: Edition,
}

impl Settings {
    pub(super) fn overridden_by_test(self, source: &Source) -> Self {
        let Ok(Some(comment)) = Comment::find(source) else { return self };
        let (edition, bool_ops) = comment.dialect(source);
        Self {
            edition: edition.or(self.edition),
            bool_ops: bool_ops.unwrap_or(self.bool_ops),
            ..self
        }
    }

    /// The guess is that of the course's driver: v2, unless only v1 accepts the file.
    pub(super) fn check(self, source: &Source) -> Analysis<'_> {
        let Self { edition, bool_ops, last_accepted } = self;
        if edition.is_some() || last_accepted != Edition::V1 {
            return analysis::check_in_likely_edition(Goal::Edit, source, edition, bool_ops);
        }
        // Neither edition accepts a half-typed line. That must not make errors all over a v1 file.
        let as_v1 =
            analysis::analyse(Goal::Edit, source, Dialect { edition: Edition::V1, bool_ops });
        let hints_at_v2 = |error: &Diagnostic| {
            matches!(error.code, Code::OtherEdition | Code::FunctionValueInV1)
                || error.mentions("`length`")
        };
        if as_v1.first_error().is_some() && !as_v1.errors().any(hints_at_v2) {
            return as_v1.in_other_edition(Goal::Edit).unwrap_or(as_v1);
        }
        let as_v2 =
            analysis::analyse(Goal::Edit, source, Dialect { edition: Edition::V2, bool_ops });
        if as_v1.errors().count() < as_v2.errors().count() { as_v1 } else { as_v2 }
    }
}
