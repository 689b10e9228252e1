//! Implements `oatc check`. The other commands that read a program share its flags, and its way of
//! showing errors.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ColorChoice, ValueEnum};

use super::{Exit, complain, tell};
use crate::base::diagnostic::{Diagnostic, Severity, counted, edited};
use crate::base::source::{Source, to_display};
use crate::compiler::analysis::{self, Analysis, Checked, Goal};
use crate::compiler::ir::read::{Reading, read};
use crate::compiler::options::{BoolOps, Dialect, Edition};
use crate::host::saved::Saved;
use crate::host::{files, heap};
use crate::tools::fix;
use crate::tools::test_file::is_ir;

/// Nobody sees the note of an error that has been fixed, and this one matters.
const BOTH_SIDES: &str = "Here `&` and `|` skip their right side, as `&&` and `||` do. But the course's \
    compiler evaluates both sides, as `--bool-ops=eager` does.";

#[derive(Args)]
pub struct Check {
    /// The .oat and .ll files to check, or `-` for Oat on standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// First make each fix that is certain, in the files themselves. With `-`, the fixed text goes to
    /// standard output
    #[arg(long)]
    fix: bool,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    messages: Messages,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Language {
    /// The edition of Oat
    #[arg(long = "std", value_enum, default_value_t, value_name = "EDITION")]
    pub edition: Edition,
    /// How `&` and `|` evaluate
    #[arg(long, value_enum, default_value_t, value_name = "HOW")]
    pub bool_ops: BoolOps,
}

impl Language {
    pub fn dialect(self) -> Dialect {
        Dialect { edition: self.edition, bool_ops: self.bool_ops }
    }
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Diagnostics")]
pub struct Messages {
    /// When to use colour
    #[arg(long, default_value = "auto", value_name = "WHEN")]
    pub color: ColorChoice,
    /// How to write errors and warnings. They go to standard error
    #[arg(long, value_enum, default_value_t, value_name = "FORMAT")]
    message_format: MessageFormat,
    /// Treat warnings as errors
    #[arg(long)]
    deny_warnings: bool,
    /// Show errors, but no warnings or notes
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum MessageFormat {
    /// Text for a person, with the source quoted
    #[default]
    Human,
    /// One JSON object on each line
    Json,
}

impl Check {
    pub fn run(self) -> Exit {
        let check = |path: &PathBuf| self.check(path).unwrap_or_else(|error| complain(&error));
        self.files.iter().map(check).max().unwrap_or(Exit::DONE)
    }

    fn check(&self, path: &Path) -> io::Result<Exit> {
        heap::prepare_for(path);
        let source = if self.fix { self.fixed(path)? } else { files::read_source(path)? };
        Ok(self.messages.status(&source, &self.diagnostics(path, &source)))
    }

    fn diagnostics(&self, path: &Path, source: &Source) -> Vec<Diagnostic> {
        match is_ir(path) {
            true => read(source).diagnostics,
            false => {
                analysis::check_for(Goal::Translate, source, self.language.dialect()).diagnostics
            }
        }
    }

    /// Makes the certain fixes in the file, and gives its new text.
    fn fixed(&self, path: &Path) -> io::Result<Source> {
        let saved = Saved::read(path)?;
        let fixes = fix::all(&saved.source, |source| self.diagnostics(path, source));
        let source = saved.source.with_text(edited(&saved.source, &fixes.edits));
        saved.change("fix", source.text().to_vec())?;
        let name = to_display(source.name().as_bytes());
        if !fixes.mended.is_empty() {
            self.messages
                .remark(&format!("Fixed {} in `{name}`.", counted(fixes.mended.len(), "mistake")));
        } else if fix::is_meant_to_fail(&source) {
            self.messages
                .remark(&format!("`{name}` is left as it is, since its test expects an error."));
        }
        if fixes.mended.iter().any(|one| one.mentions("--bool-ops=eager")) {
            self.messages.remark(BOTH_SIDES);
        }
        Ok(source)
    }
}

/// Whether to colour what is written to `stream`.
pub fn uses_color(choice: ColorChoice, stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    match choice {
        ColorChoice::Auto => {
            stream.is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
        }
        _ => choice == ColorChoice::Always,
    }
}

impl Messages {
    /// Shows the diagnostics, and gives the program unless they reject it.
    pub fn accept<'a>(&self, analysis: &'a Analysis) -> Option<Checked<'a>> {
        let passes = self.report(analysis.source, analysis.diagnostics());
        analysis.checked().filter(|_| passes)
    }

    /// Shows what is wrong with a `.ll` file, and gives whether clang should have it. What oatc does not
    /// read is left to clang.
    pub fn accept_for_clang(&self, source: &Source, reading: &Reading) -> bool {
        reading.is_unread() || self.report(source, &reading.diagnostics)
    }

    /// Shows the diagnostics, and gives whether they let the program pass.
    pub fn report(&self, source: &Source, diagnostics: &[Diagnostic]) -> bool {
        let mut diagnostics = diagnostics.to_vec();
        for warning in diagnostics
            .iter_mut()
            .filter(|one| self.deny_warnings && one.severity == Severity::Warning)
        {
            warning.severity = Severity::Error;
            warning.notes.push("`--deny-warnings` makes this warning an error".to_owned());
        }
        let first_error = diagnostics.iter().find(|one| one.is_error()).map(Diagnostic::code);
        if self.quiet {
            diagnostics.retain(|one| one.is_error() || one.counts_errors);
        }
        for diagnostic in diagnostics.iter() {
            self.show(source, diagnostic);
        }
        if let Some(code) = first_error {
            self.remark(&format!("For the rule and an example, run `oatc explain {code}`."));
        }
        first_error.is_none()
    }

    /// Shows the diagnostics, and gives the exit status that they deserve.
    pub fn status(&self, source: &Source, diagnostics: &[Diagnostic]) -> Exit {
        if self.report(source, diagnostics) { Exit::DONE } else { Exit::REJECTED }
    }

    pub fn show(&self, source: &Source, diagnostic: &Diagnostic) {
        tell(match self.message_format {
            MessageFormat::Json => diagnostic.to_json(source) + "\n",
            MessageFormat::Human if uses_color(self.color, &io::stderr()) => {
                diagnostic.render_in_color(source)
            }
            MessageFormat::Human => diagnostic.render(source),
        });
    }

    pub fn is_json(&self) -> bool {
        self.message_format == MessageFormat::Json
    }

    /// A line that only a person needs.
    pub fn remark(&self, text: &str) {
        if !self.quiet && !self.is_json() {
            tell(format!("{text}\n"));
        }
    }
}
