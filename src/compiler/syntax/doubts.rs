//! Records the text that did not parse. The tree holds a guess at what it meant, so that an editor
//! still has types there. An error about a guess may be false, so none is reported.

use crate::base::source::Span;

#[derive(Clone, Copy)]
pub struct Doubt {
    pub span: Span,
    /// Whether it declares a name that is not written there, as `var = 1;` does.
    pub hides_a_name: bool,
}

/// They are in source order, and do not overlap.
#[derive(Default)]
pub struct Doubts(Vec<Doubt>);

impl Doubts {
    pub fn new(mut all: Vec<Doubt>) -> Self {
        all.sort_by_key(|doubt| doubt.span);
        all.dedup_by(|later, earlier| {
            let overlaps = later.span.start < earlier.span.end;
            if overlaps {
                earlier.span.end = earlier.span.end.max(later.span.end);
                earlier.hides_a_name |= later.hides_a_name;
            }
            overlaps
        });
        Self(all)
    }

    pub fn all(&self) -> &[Doubt] {
        &self.0
    }

    /// Those that start in `span`.
    pub fn within(&self, span: Span) -> &[Doubt] {
        let before = |offset: u32| self.0.partition_point(|doubt| doubt.span.start < offset);
        &self.0[before(span.start)..before(span.end)]
    }

    /// The one in which `span` starts.
    #[inline]
    pub fn around(&self, span: Span) -> Option<Doubt> {
        let earlier = self.0.partition_point(|doubt| doubt.span.start <= span.start);
        let last = self.0[..earlier].last().copied();
        last.filter(|doubt| span.start < doubt.span.end || span.end <= doubt.span.end)
    }
}
