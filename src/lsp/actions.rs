//! Offers the code actions: quick fixes, "fix all", and the commands that show a function.

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::client::{Client, FIX_ALL, QUICK_FIX, SOURCE, is_within};
use super::commands::{self, FIX_COMMAND};
use super::diagnostics;
use super::document::Document;
use crate::base::diagnostic::{Diagnostic, Edit, counted};
use crate::base::source::Span;

pub struct Offer<'a> {
    pub document: &'a Document,
    pub client: &'a Client,
    /// The kinds that the editor has asked for, if it does not want all.
    pub only: Option<Vec<&'a str>>,
}

impl Offer<'_> {
    pub fn actions(&self, selection: Span) -> Vec<Value> {
        let mut actions = Vec::new();
        if self.wants(QUICK_FIX) {
            actions.extend(self.quick_fixes(selection));
        }
        // An editor that asks for quick fixes alone gets "fix all" as one more of those.
        let kind = if self.wants(FIX_ALL) { FIX_ALL } else { QUICK_FIX };
        if kind == FIX_ALL || !actions.is_empty() {
            let fixes = self.document.all_fixes();
            if fixes.mended.len() > usize::from(kind == QUICK_FIX) {
                let title =
                    format!("Fix all that is certain ({})", counted(fixes.mended.len(), "mistake"));
                actions.extend(self.edit(title, kind, &fixes.edits, &[]));
            }
        }
        if self.wants(SOURCE) && self.document.ir().is_none() {
            let views = commands::views(self.document, selection.start).into_iter();
            actions.extend(views.map(|command| match self.client.action_kinds {
                Some(_) => {
                    self.with_kind(json!({ "title": command["title"], "command": command }), SOURCE)
                }
                None => command,
            }));
        }
        actions
    }

    fn wants(&self, kind: &str) -> bool {
        self.only.as_ref().is_none_or(|only| only.iter().any(|outer| is_within(kind, outer)))
    }

    /// The fixes on the lines of `selection`, since a missing `;` has no text that the cursor could be
    /// in. Those that would read the same are one fix.
    fn quick_fixes(&self, selection: Span) -> Vec<Value> {
        let (source, diagnostics) = self.document.findings();
        let lines = source.lines_of(selection);
        let is_selected = |span: Span| {
            source.line_of(span.start) <= *lines.end() && *lines.start() <= source.line_of(span.end)
        };
        let mut alike: IndexMap<String, Vec<&Diagnostic>> = IndexMap::new();
        for one in diagnostics.iter().filter(|one| !one.edits.is_empty() && is_selected(one.span()))
        {
            alike.entry(one.fix_title(source)).or_default().push(one);
        }
        let fix = |(title, mended): (String, Vec<&Diagnostic>)| {
            let edits = Vec::from_iter(mended.iter().flat_map(|one| one.edits.clone()));
            let title =
                if mended.len() > 1 { format!("{title} ({} places)", mended.len()) } else { title };
            self.edit(title, QUICK_FIX, &edits, &mended)
        };
        alike.into_iter().filter_map(fix).collect()
    }

    /// An action that makes the `edits`, in a form that the editor takes. There may be none.
    fn edit(
        &self,
        title: String,
        kind: &str,
        edits: &[Edit],
        mended: &[&Diagnostic],
    ) -> Option<Value> {
        let Self { document, client, .. } = *self;
        if client.action_kinds.is_none() {
            let arguments = json!([document.uri, document.version, document.text_edits(edits)]);
            let command = json!({ "title": title, "command": FIX_COMMAND, "arguments": arguments });
            return client.applies_edits.then_some(command);
        }
        let mut action = json!({ "title": title, "edit": document.workspace_edit(edits) });
        if !mended.is_empty() {
            action["diagnostics"] =
                mended.iter().map(|one| diagnostics::convert(document, client, one)).collect();
            if client.takes_preferred_actions {
                action["isPreferred"] = mended.iter().all(|one| !one.is_guess).into();
            }
        }
        Some(self.with_kind(action, kind))
    }

    fn with_kind(&self, mut action: Value, kind: &str) -> Value {
        if self.only.is_some() || self.client.knows(kind) {
            action["kind"] = kind.into();
        }
        action
    }
}
