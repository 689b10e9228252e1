//! Keeps an open file. Its text is checked when it is first asked about after a change.

use std::cell::OnceCell;

use serde_json::{Value, json};

use super::text::{Change, Text};
use crate::base::diagnostic::{Diagnostic, Edit};
use crate::base::source::Source;
use crate::compiler::ir::read::{Reading, read};
use crate::tools::fix::{self, Fixes};
use crate::tools::ide::Snapshot;
use crate::tools::ide::edition::Settings;
use crate::tools::test_file::is_ir;

pub struct Document {
    pub uri: String,
    pub version: Option<i64>,
    pub text: Text,
    /// Whether the editor has the diagnostics of this text.
    pub is_published: bool,
    settings: Settings,
    snapshot: OnceCell<Snapshot>,
    fixes: OnceCell<Fixes>,
    /// A `.ll` file has this, and never a snapshot.
    reading: Option<OnceCell<(Source, Reading)>>,
}

impl Document {
    pub fn new(uri: String, version: Option<i64>, text: Text, settings: Settings) -> Self {
        let (snapshot, reading) = (OnceCell::new(), is_ir(file_name(&uri)).then(OnceCell::new));
        Self {
            uri,
            version,
            text,
            is_published: false,
            settings,
            snapshot,
            fixes: OnceCell::new(),
            reading,
        }
    }

    fn source(&self) -> Source {
        Source::new(file_name(&self.uri), self.text.as_str())
    }

    /// What the file says, if it is IR.
    pub fn ir(&self) -> Option<&(Source, Reading)> {
        Some(self.reading.as_ref()?.get_or_init(|| {
            let source = self.source();
            let reading = read(&source);
            (source, reading)
        }))
    }

    /// Its errors and warnings in either language, and the text that they point into.
    pub fn findings(&self) -> (&Source, &[Diagnostic]) {
        match self.ir() {
            Some((source, reading)) => (source, &reading.diagnostics),
            None => (&self.snapshot().source, &self.snapshot().diagnostics),
        }
    }

    pub fn snapshot(&self) -> &Snapshot {
        self.snapshot.get_or_init(|| Snapshot::new(self.source(), self.settings))
    }

    /// What "fix all" would do. An editor asks at every move of the cursor, so the answer is kept.
    pub fn all_fixes(&self) -> &Fixes {
        self.fixes.get_or_init(|| match self.findings() {
            (_, found) if found.iter().all(|one| one.certain_edits().is_empty()) => {
                Fixes::default()
            }
            (source, _) if self.reading.is_some() => {
                fix::all(source, |text| read(text).diagnostics)
            }
            (source, _) => fix::in_oat(source, self.snapshot().dialect),
        })
    }

    pub fn change(&mut self, version: Option<i64>, changes: Vec<Change>) {
        if let Some(accepted) = self.snapshot.take().filter(|last| !last.has_errors()) {
            self.settings.last_accepted = accepted.dialect.edition;
        }
        self.reading.as_mut().map(OnceCell::take);
        self.fixes.take();
        (self.version, self.is_published) = (version, false);
        self.text.apply(changes);
    }

    pub fn configure(&mut self, settings: Settings) {
        self.snapshot.take();
        self.fixes.take();
        (self.settings, self.is_published) = (settings, false);
    }

    /// A list of `TextEdit`s.
    pub fn text_edits(&self, edits: &[Edit]) -> Value {
        let convert = |edit: &Edit| {
            let range = self.text.range(edit.span);
            json!({ "range": range, "newText": edit.replacement })
        };
        edits.iter().map(convert).collect()
    }

    pub fn workspace_edit(&self, edits: &[Edit]) -> Value {
        json!({ "changes": { &self.uri: self.text_edits(edits) } })
    }
}

/// The last part of `uri`, with its `%20` and the like decoded.
fn file_name(uri: &str) -> String {
    let last = uri.rsplit(['/', ':']).next().unwrap_or(uri);
    let mut parts = last.split('%');
    let mut bytes: Vec<u8> = parts.next().unwrap_or_default().into();
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

#[cfg(test)]
impl Document {
    /// Adds an error whose edit is outside the file, which the checker never does.
    pub fn plant_fault(&mut self) {
        use crate::base::diagnostic::Code;
        use crate::base::source::Span;
        self.snapshot();
        let error =
            Diagnostic::new(Code::Mismatch, Span::at(0), "").edit(Span::new(0, u32::MAX), "");
        self.snapshot.get_mut().unwrap().diagnostics.push(error);
    }
}
