//! Decides which edition of Oat a file in an editor is in. A test comment decides first, then a
//! setting, and then a guess.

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
        let likely = analysis::check_in_likely_edition(Goal::Edit, source, edition, bool_ops);
        if edition.is_some() || last_accepted != Edition::V1 || likely.first_error().is_none() {
            return likely;
        }
        // Neither edition accepts a half-typed line. That must not make errors of the rest of a v1 file.
        let dialect = Dialect { edition: Edition::V1, bool_ops };
        let as_v1 = analysis::check_for(Goal::Edit, source, dialect);
        if as_v1.errors().count() < likely.errors().count() { as_v1 } else { likely }
    }
}
