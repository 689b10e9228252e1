//! Has the two commands that show the function at the cursor. Each writes a temporary file for the
//! editor to open. They are also offered as code actions, so that any editor can reach them.

use std::fmt::Write;
use std::io;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::document::Document;
use crate::base::source::shorten;
use crate::host::files::{self, Context, Scratch};

/// A fix, for an editor that takes only commands. Its arguments are a URI, a version and `TextEdit`s.
pub const FIX_COMMAND: &str = "oatc.fix";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Explanation,
    Ir,
}

impl View {
    pub const ALL: [Self; 2] = [Self::Explanation, Self::Ir];

    /// The arguments of a command are a file's URI and a position in it.
    pub fn command(self) -> &'static str {
        match self {
            Self::Explanation => "oatc.explain",
            Self::Ir => "oatc.showIr",
        }
    }

    fn title(self, function: &str) -> String {
        match self {
            Self::Explanation => format!("Explain the derivation and translation of `{function}`"),
            Self::Ir => format!("Show the LLVM IR of `{function}`"),
        }
    }
}

/// The `Command`s that show the function at the cursor.
pub fn views(document: &Document, cursor: u32) -> Vec<Value> {
    let Some(function) = document.snapshot().function_name(cursor) else { return Vec::new() };
    let arguments = json!([document.uri, document.text.position(cursor)]);
    let command = |view: View| {
        let title = view.title(function);
        json!({ "title": title, "command": view.command(), "arguments": arguments })
    };
    View::ALL.map(command).into()
}

/// The files that have been shown. They are removed when the server ends.
#[derive(Default)]
pub struct Shown {
    folder: Option<Scratch>,
    count: usize,
}

impl Shown {
    pub fn write(
        &mut self,
        view: View,
        document: &Document,
        cursor: u32,
    ) -> Result<PathBuf, String> {
        let snapshot = document.snapshot();
        let (text, extension) = match view {
            View::Explanation => (snapshot.explanation(cursor)?, "html"),
            View::Ir => (snapshot.llvm_ir(cursor)?, "ll"),
        };
        let function = shorten(snapshot.function_name(cursor).unwrap_or_default(), 60);
        self.save(&format!("{function}.{extension}"), &text).map_err(|error| files::reason(&error))
    }

    /// An editor may spell a URI in its own way, so this goes by the folder's random name.
    pub fn holds(&self, uri: &str) -> bool {
        let name = self.folder.as_ref().and_then(|folder| folder.path().file_name()?.to_str());
        name.is_some_and(|name| uri.split('/').any(|part| part == name))
    }

    /// Each file has a new folder, because an editor would not read a path again that it has open.
    fn save(&mut self, name: &str, text: &str) -> io::Result<PathBuf> {
        let scratch = match &mut self.folder {
            Some(scratch) => scratch,
            none => none.insert(Scratch::new()?),
        };
        self.count += 1;
        let folder = scratch.join(self.count.to_string());
        std::fs::create_dir_all(&folder).cannot("make", &folder)?;
        files::write(&folder.join(name), text).map(|()| folder.join(name))
    }
}

pub fn file_uri(path: &Path) -> String {
    let mut uri = "file://".to_owned();
    for &byte in path.as_os_str().as_encoded_bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(char::from(byte));
        } else {
            _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}
