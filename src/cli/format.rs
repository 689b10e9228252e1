//! Implements `oatc fmt`.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use similar::TextDiff;

use super::check::Messages;
use super::{Exit, complain};
use crate::base::source::{Source, to_display};
use crate::host::files::{self, failure, has_extension, shown};
use crate::host::saved::Saved;
use crate::host::walk::{self, Links};
use crate::tools::format::{self, Outcome};
use crate::tools::test_file::is_ir;

#[derive(Args)]
pub struct Format {
    /// Oat files or folders to rewrite, or `-` to format standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing. Show a diff for each file that is not formatted, and exit with 1 if any is
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    messages: Messages,
}

impl Format {
    /// Trouble with one file does not stop the others.
    pub fn run(self) -> Exit {
        let mut status = Exit::DONE;
        for path in &self.paths {
            let found = programs_under(path).unwrap_or_else(|error| {
                status = complain(&error);
                Vec::new()
            });
            for file in found {
                status = status.max(self.format(&file).unwrap_or_else(|error| complain(&error)));
            }
        }
        status
    }

    fn format(&self, path: &Path) -> io::Result<Exit> {
        if is_ir(path) {
            return failure(format!("cannot format `{}`: it is IR, and not Oat", shown(path)));
        }
        let saved = Saved::read(path)?;
        let source = &saved.source;
        let (text, status) = match format::format(source) {
            Outcome::Formatted(text) => (text, Exit::DONE),
            Outcome::Pinned => (source.text().to_vec(), Exit::DONE),
            Outcome::SyntaxErrors(errors) => {
                self.messages.report(source, &errors);
                (source.text().to_vec(), Exit::REJECTED)
            }
        };
        match self.check {
            false => saved.change("format", text).map(|()| status),
            true if text == source.text() => Ok(status),
            true => files::show(diff(source, &text)).map(|()| Exit::REJECTED),
        }
    }
}

/// A link in a folder is left alone, because its file may be someone else's.
fn programs_under(path: &Path) -> io::Result<Vec<PathBuf>> {
    if files::is_standard(path) || !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut found = walk::files_under(path, Links::Skip)?;
    found.retain(|file| has_extension(file, "oat"));
    Ok(found)
}

fn diff(source: &Source, formatted: &[u8]) -> String {
    // Line ends are shown as signs only if they differ in nothing else.
    let shown_as = |hides_returns: bool| {
        [source.text(), formatted].map(|text| {
            let lines = text.split_inclusive(|&byte| byte == b'\n');
            lines.map(|line| displayed_line(line, hides_returns)).collect::<String>()
        })
    };
    let [old, new] =
        Some(shown_as(true)).filter(|[old, new]| old != new).unwrap_or_else(|| shown_as(false));
    let name = to_display(source.name().as_bytes());
    let lines = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&old, &new);
    lines.unified_diff().header(&name, &name).to_string()
}

fn displayed_line(line: &[u8], hides_return: bool) -> String {
    match line {
        [text @ .., b'\r', b'\n'] if hides_return => to_display(text) + "\n",
        [text @ .., b'\n'] => to_display(text) + "\n",
        _ => to_display(line),
    }
}
