//! Implements `oatc explain`, which shows a program's derivation or says what a code or a rule means.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::Exit;
use super::check::{Language, Messages};
use crate::base::derivation::{TextStyle, latex};
use crate::base::diagnostic::catalog;
use crate::base::source::Source;
use crate::compiler::analysis::{self, Goal};
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::read::read;
use crate::compiler::options::{Flavor, Options};
use crate::host::files::{self, failure};
use crate::tools::explain::{self, rules};
use crate::tools::test_file::is_ir;

#[derive(Args)]
pub struct Explain {
    /// An Oat or .ll file, the code of an error or a warning, such as E0106, or a rule, such as TYP_IFQ
    #[arg(value_name = "FILE|CODE|RULE")]
    subject: PathBuf,
    /// Show only this function
    #[arg(long, value_name = "F")]
    function: Option<String>,
    /// Show only the statements on this line
    #[arg(long, value_name = "N")]
    line: Option<u32>,
    /// What to make
    #[arg(long, value_enum, default_value_t)]
    format: ExplainFormat,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Also show the LLVM IR that each judgment becomes. This is for text and LaTeX
    #[arg(long)]
    translation: bool,
    /// Which kind of LLVM IR to show
    #[arg(long = "ir", value_enum, default_value_t, value_name = "FLAVOR")]
    flavor: Flavor,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    messages: Messages,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum ExplainFormat {
    /// The typing derivation, as text. For a .ll file, its blocks and edges
    #[default]
    Text,
    /// The typing derivation, as a document for pdflatex
    Latex,
    /// The control-flow graph, for Graphviz
    Dot,
    /// A web page with the source, derivation, instructions and graph side by side
    Html,
}

/// How trees are drawn in text, which `lambda` does too.
#[derive(Args, Clone, Copy)]
pub struct Drawing {
    /// Draw derivations with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
    /// How many columns a derivation may take. The default is the variable COLUMNS, or else the
    /// terminal's width, or else 80
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(30..))]
    pub width: Option<u16>,
}

impl Drawing {
    pub fn style(self) -> TextStyle {
        let variable = || std::env::var("COLUMNS").ok()?.parse().ok();
        let terminal = || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0);
        TextStyle {
            width: self.width.or_else(variable).or_else(terminal).unwrap_or(80).max(30).into(),
            is_ascii: self.ascii,
        }
    }
}

fn looks_like_code(text: &str) -> bool {
    matches!(text.as_bytes(), [letter, digits @ ..] if b"EWNewn".contains(letter) && !digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
}

impl Explain {
    pub fn run(self) -> io::Result<Exit> {
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        let word = self.subject.to_str().filter(|_| !self.subject.is_file()).unwrap_or_default();
        if looks_like_code(word) {
            let Some(code) = catalog::find(word) else {
                return failure(format!("no diagnostic has the code `{word}`"));
            };
            return files::write(output, catalog::explanation(code)).map(|()| Exit::DONE);
        }
        if rules::looks_like_rule(word) {
            let text = rules::explanation(word, self.drawing.ascii).or_else(failure)?;
            return files::write(output, text).map(|()| Exit::DONE);
        }
        let source = files::read_source(&self.subject)?;
        files::keep_apart(output, [self.subject.as_path()])?;
        if is_ir(&self.subject) {
            return self.explain_ir(&source, output);
        }
        let analysis = analysis::check_for(Goal::Explain, &source, self.language.dialect());
        let status = self.messages.status(&source, analysis.diagnostics());
        if analysis.diagnostics().iter().any(explain::has_no_derivation) {
            return Ok(status);
        }

        let subjects =
            explain::select(&analysis, self.function.as_deref(), self.line).or_else(failure)?;
        let options =
            Options { bool_ops: self.language.bool_ops, flavor: self.flavor, ..Options::default() };
        let trees =
            || explain::derivations(&analysis, &subjects, self.translation.then_some(&options));
        let text = match (self.format, analysis.checked()) {
            (ExplainFormat::Text, _) => trees()?
                .iter()
                .map(|tree| tree.text(self.drawing.style()))
                .collect::<Vec<_>>()
                .join("\n\n"),
            (ExplainFormat::Latex, _) => latex::document(&trees()?),
            (ExplainFormat::Html, _) => explain::html::page(&analysis, &subjects, &options)?,
            (ExplainFormat::Dot, Some(checked)) => {
                explain::dot::graph(checked, &subjects, &options)?
            }
            (ExplainFormat::Dot, None) => return Ok(status),
        };
        files::write(output, text).map(|()| status)
    }

    /// A function with errors is drawn too, if it could be read.
    fn explain_ir(&self, source: &Source, output: &Path) -> io::Result<Exit> {
        let reading = read(source);
        let status = self.messages.status(source, &reading.diagnostics);
        let graphs =
            explain::ir::select(source, &reading.module, self.function.as_deref(), self.line);
        let graphs = match graphs {
            Err(_) if !reading.has_meaning && reading.module.functions.is_empty() => {
                return Ok(Exit::REJECTED);
            }
            graphs => graphs.or_else(failure)?,
        };
        let text = match self.format {
            ExplainFormat::Text => {
                Printer::graphs(&reading.module, graphs.iter().map(|graph| graph.function))
            }
            ExplainFormat::Dot => explain::dot::of_ir(&graphs).into(),
            ExplainFormat::Html => explain::ir::page(source, &graphs, &reading.diagnostics).into(),
            ExplainFormat::Latex => {
                return failure(
                    "a .ll file has no derivation; use `--format=dot` or `--format=html`",
                );
            }
        };
        files::write(output, text).map(|()| status)
    }
}
