//! Reads what a test file expects. That is TOML, in a comment from a line `/* test` to a line `*/`.
//! In a `.ll` file the lines are `; test` and `; end`. The comment is found without a lexer, because
//! a test's program may be full of errors.

mod near_miss;

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::filecheck::Checks;
use super::toml_advice;
use crate::base::diagnostic::Stage;
use crate::base::source::{Source, Span, to_text};
use crate::compiler::options::{BoolOps, Edition, Flavor};

/// What a test's program is written in.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    Oat,
    Lite,
}

impl Language {
    /// Tells by the extension, in either case.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "oat" => Some(Self::Oat),
            "ll" => Some(Self::Lite),
            _ => None,
        }
    }

    /// The lines that open and close a test comment.
    fn markers(self) -> [&'static str; 2] {
        match self {
            Self::Oat => ["/* test", "*/"],
            Self::Lite => ["; test", "; end"],
        }
    }

    /// `toml` as the lines between those two.
    pub fn commented(self, toml: &str) -> String {
        match self {
            Self::Oat => toml.to_owned(),
            Self::Lite => toml
                .lines()
                .map(|line| if line.is_empty() { ";\n".to_owned() } else { format!("; {line}\n") })
                .collect(),
        }
    }
}

/// Whether a file is LLVM IR, going by its name.
pub fn is_ir(path: impl AsRef<Path>) -> bool {
    Language::of(path.as_ref()) == Some(Language::Lite)
}

#[derive(Default)]
pub struct Spec {
    pub edition: Option<Edition>,
    pub bool_ops: Option<BoolOps>,
    pub flavor: Option<Flavor>,
    /// Why it is known to fail.
    pub xfail: Option<String>,
    /// The C files to link with the program, relative to the test's folder.
    pub link: Vec<PathBuf>,
    pub expectation: Expectation,
    pub ir_check: Option<Checks>,
    pub asm_check: Option<Checks>,
    /// Whether its golden file and its `ir-check` are about the IR that oatc's optimiser makes.
    pub is_ir_optimized: bool,
}

pub enum Expectation {
    /// With no runs, the program need only be accepted.
    Runs(Vec<Run>),
    Rejection(Rejection),
}

impl Default for Expectation {
    fn default() -> Self {
        Self::Runs(vec![Run::default()])
    }
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Run {
    pub args: Vec<String>,
    pub stdout: Bytes,
    pub exit: u8,
    /// What standard error must contain. Without it, standard error must be empty.
    pub stderr: Option<String>,
}

impl Run {
    /// The lines of a test comment that expect this run.
    pub fn keys(&self) -> String {
        let arguments: Vec<_> = self.args.iter().map(|one| toml_value(one.as_bytes())).collect();
        let mut keys = if arguments.is_empty() {
            String::new()
        } else {
            format!("args = [{}]\n", arguments.join(", "))
        };
        keys += &format!("stdout = {}\n", toml_value(self.stdout.as_slice()));
        keys.extend(
            self.stderr.iter().map(|text| format!("stderr = {}\n", toml_value(text.as_bytes()))),
        );
        keys + &format!("exit = {}\n", self.exit)
    }
}

pub struct Rejection {
    pub stage: Stage,
    pub line: Option<u32>,
    pub mentions: Vec<String>,
}

/// TOML strings are Unicode, so other output is written as a list of numbers.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string, or a list of bytes")]
pub enum Bytes {
    Text(String),
    Numbers(Vec<u8>),
}

impl Default for Bytes {
    fn default() -> Self {
        Self::Numbers(Vec::new())
    }
}

impl Bytes {
    pub fn as_slice(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Numbers(bytes) => bytes,
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct TestKeys {
    std: Option<Edition>,
    bool_ops: Option<BoolOps>,
    ir: Option<Flavor>,
    xfail: Option<String>,
    args: Option<Vec<String>>,
    stdout: Option<Bytes>,
    exit: Option<u8>,
    stderr: Option<String>,
    run: Option<Vec<Run>>,
    reject: Option<Stage>,
    line: Option<u32>,
    mentions: Option<Vec<String>>,
    #[serde(default)]
    check_only: bool,
    #[serde(default)]
    link: Vec<PathBuf>,
    ir_check: Option<Lines>,
    asm_check: Option<Lines>,
    #[serde(default)]
    ir_level: u8,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string, or a list of strings")]
enum Lines {
    Text(String),
    List(Vec<String>),
}

impl Lines {
    fn checks(self, key: &str) -> Result<Checks, String> {
        let text = match self {
            Self::Text(text) => text,
            Self::List(lines) => lines.join("\n"),
        };
        Checks::parse(&text).map_err(|why| format!("in `{key}`, {why}"))
    }
}

/// Where a test comment is in its source.
pub struct Comment {
    language: Language,
    /// From its opening line to its closing line.
    whole: Range<usize>,
    /// The lines between those two.
    pub body: Range<usize>,
    first_line: u32,
}

impl Comment {
    pub fn find(source: &Source) -> Result<Option<Self>, String> {
        let is = |line: u32, text: &str| {
            source.bytes(source.line_span(line)).trim_ascii() == text.as_bytes()
        };
        let language = Language::of(Path::new(source.name())).unwrap_or_default();
        let [opening, closing] = language.markers();
        // An editor asks at every key, and one search is faster than a look at each line.
        if memchr::memmem::find(source.text(), opening.as_bytes()).is_none() {
            return Ok(None);
        }
        let last = source.line_of(source.text().len() as u32);
        let Some(open) = (1..=last).find(|&line| is(line, opening)) else { return Ok(None) };
        let close = (open..=last).find(|&line| is(line, closing));
        let close = close
            .ok_or(format!("line {open}: the test comment has no line `{closing}` to close it"))?;
        if let Some(second) = (close..=last).find(|&line| is(line, opening)) {
            return Err(format!(
                "line {second}: a second test comment; for several runs, use `[[run]]` in one"
            ));
        }
        Ok(Some(Self {
            language,
            whole: source.line_span(open).to(source.line_span(close)).range(),
            body: Span::new(source.line_span(open + 1).start, source.line_span(close).start)
                .range(),
            first_line: open + 1,
        }))
    }

    /// As `find`, but it is an error if any other comment seems to be meant as a test comment.
    pub fn find_exactly(source: &Source) -> Result<Option<Self>, String> {
        let found = Self::find(source)?;
        let language = Language::of(Path::new(source.name())).unwrap_or_default();
        let rest = found.as_ref().map_or_else(|| source.text().to_vec(), |one| one.strip(source));
        let [opening, closing] = language.markers();
        match near_miss::find(&Source::new("", rest), language == Language::Lite) {
            Some(line) => Err(format!(
                "line {line}: these expectations are not read; put them between a line `{opening}` \
                 and a line `{closing}`, with nothing else on those lines"
            )),
            None => Ok(found),
        }
    }

    /// Its body, with LF line ends. A comment may be in Windows-1252, which TOML may not.
    pub fn toml(&self, source: &Source) -> String {
        let body =
            to_text(&source.text()[self.body.clone()]).replace("\r\n", "\n").replace('\r', "\n");
        match self.language {
            Language::Oat => body,
            Language::Lite => {
                body.lines().map(|line| uncommented(line).to_owned() + "\n").collect()
            }
        }
    }

    pub fn parse(&self, source: &Source) -> Result<Spec, String> {
        if self.language == Language::Lite {
            let body = to_text(&source.text()[self.body.clone()]);
            let is_bare = |line: &str| line.trim().chars().next().is_some_and(|first| first != ';');
            if let Some(offset) = body.lines().position(is_bare) {
                let line = self.first_line as usize + offset;
                return Err(format!(
                    "line {line}: each line of the test comment must start with `;`"
                ));
            }
        }
        let toml = self.toml(source);
        let keys: TestKeys = toml_edit::de::from_str(&toml).map_err(|error| {
            let lines_before =
                error.span().map_or(0, |span| toml[..span.start].matches('\n').count());
            let help = toml_advice::help(&toml, &error).replace("\nhelp: ", "; ");
            format!("line {}: {}{help}", self.first_line as usize + lines_before, error.message())
        })?;
        keys.into_spec(self.language)
            .map_err(|conflict| format!("line {}: {conflict}", self.first_line - 1))
    }

    /// Its `std` and `bool-ops`. If it is half typed, each line is read alone.
    pub fn dialect(&self, source: &Source) -> (Option<Edition>, Option<BoolOps>) {
        if let Ok(spec) = self.parse(source) {
            return (spec.edition, spec.bool_ops);
        }
        let toml = self.toml(source);
        let lines =
            || toml.lines().filter_map(|line| toml_edit::de::from_str::<TestKeys>(line).ok());
        (lines().find_map(|keys| keys.std), lines().find_map(|keys| keys.bool_ops))
    }

    /// Whether it says what some run should do, and not only with which arguments.
    pub fn states_a_result(&self, source: &Source) -> bool {
        let toml = self.toml(source);
        let Ok(keys) = toml_edit::de::from_str::<serde_json::Value>(&toml) else { return false };
        let mut runs = keys["run"].as_array().into_iter().flatten().chain([&keys]);
        runs.any(|run| ["stdout", "exit", "stderr"].iter().any(|key| run.get(key).is_some()))
    }

    /// Whether it expects an error on a certain line, by `line = 3` or by `stderr = "a.oat:3:1"`.
    pub fn names_a_line(&self, source: &Source) -> bool {
        let has_place = |run: &Run| {
            let mut after_names = run.stderr.iter().flat_map(|text| text.split(".oat:").skip(1));
            after_names.any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        };
        match self.parse(source).map(|spec| spec.expectation) {
            Ok(Expectation::Rejection(rejection)) => rejection.line.is_some(),
            Ok(Expectation::Runs(runs)) => runs.iter().any(has_place),
            Err(_) => self.toml(source).lines().any(|line| line.trim_start().starts_with("line")),
        }
    }

    pub fn expects_rejection(&self, source: &Source) -> bool {
        self.parse(source).is_ok_and(|spec| matches!(spec.expectation, Expectation::Rejection(_)))
    }

    /// The program without the comment, on the same lines.
    pub fn strip(&self, source: &Source) -> Vec<u8> {
        let text = source.text();
        let Range { start, end } = self.whole.clone();
        let line_ends = text[start..end].iter().filter(|byte| b"\r\n".contains(byte));
        text[..start].iter().chain(line_ends).chain(&text[end..]).copied().collect()
    }
}

/// A line of a `.ll` file's comment, without its `;` and the space after that.
fn uncommented(line: &str) -> &str {
    let rest = line.trim_start().strip_prefix(';').unwrap_or(line);
    rest.strip_prefix(' ').unwrap_or(rest)
}

impl TestKeys {
    fn into_spec(self, language: Language) -> Result<Spec, String> {
        if language == Language::Lite && (self.reject.is_some() || self.check_only) {
            return Err("`reject` and `check-only` are for Oat; a `.ll` test is run".into());
        }
        if self.reject.is_some() && (self.ir_check.is_some() || self.asm_check.is_some()) {
            return Err("a program that is rejected has no IR or assembly to check".into());
        }
        if self.ir_level > 3 {
            return Err("`ir-level` is from 0 to 3, as in `-O2`".into());
        }
        let has_one_run = self.args.is_some()
            || self.stdout.is_some()
            || self.exit.is_some()
            || self.stderr.is_some();
        let kinds = [has_one_run, self.run.is_some(), self.reject.is_some(), self.check_only];
        if kinds.iter().filter(|&&is_given| is_given).count() > 1 {
            return Err(
                "a test has only one of: the keys of a run, `[[run]]`, `reject` and `check-only`"
                    .into(),
            );
        }
        let expectation = match (self.reject, self.run) {
            (Some(stage), _) => Expectation::Rejection(Rejection {
                stage,
                line: self.line,
                mentions: self.mentions.unwrap_or_default(),
            }),
            _ if self.line.is_some() || self.mentions.is_some() => {
                return Err("`line` and `mentions` need `reject`".into());
            }
            (_, Some(runs)) if runs.is_empty() => {
                return Err("`run` is empty; to run nothing, use `check-only`".into());
            }
            (_, Some(runs)) => Expectation::Runs(runs),
            _ if self.check_only => Expectation::Runs(Vec::new()),
            _ => Expectation::Runs(vec![Run {
                args: self.args.unwrap_or_default(),
                stdout: self.stdout.unwrap_or_default(),
                exit: self.exit.unwrap_or_default(),
                stderr: self.stderr,
            }]),
        };
        Ok(Spec {
            edition: self.std,
            bool_ops: self.bool_ops,
            flavor: self.ir,
            xfail: self.xfail,
            link: self.link,
            expectation,
            ir_check: self.ir_check.map(|lines| lines.checks("ir-check")).transpose()?,
            asm_check: self.asm_check.map(|lines| lines.checks("asm-check")).transpose()?,
            is_ir_optimized: self.ir_level > 0,
        })
    }
}

/// `bytes` as a TOML value that is safe in the comment: a `*` next to a `/` would open or close one.
pub fn toml_value(bytes: &[u8]) -> String {
    let Ok(text) = std::str::from_utf8(bytes) else { return format!("{bytes:?}") };
    let is_several_lines = text.trim_end_matches('\n').contains('\n');
    let mut body = String::new();
    for (at, c) in text.char_indices() {
        let rest = &text[at + c.len_utf8()..];
        match c {
            '*' if text[..at].ends_with('/') || rest.starts_with('/') => body += "\\u002A",
            // Editors trim the ends of lines.
            ' ' if is_several_lines && rest.starts_with('\n') => body += "\\u0020",
            '\n' if is_several_lines => body.push(c),
            '\n' => body += "\\n",
            '\t' => body += "\\t",
            '"' | '\\' => body.extend(['\\', c]),
            _ if c.is_control() => body += &format!("\\u{:04X}", u32::from(c)),
            _ => body.push(c),
        }
    }
    if is_several_lines { format!("\"\"\"\n{body}\"\"\"") } else { format!("\"{body}\"") }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn parse(body: &str) -> Result<Spec, String> {
        let source = Source::new("t", format!("int x;\n/* test\n{body}\n*/\n"));
        Comment::find(&source)?.unwrap().parse(&source)
    }

    #[test]
    fn mistakes_name_their_line() {
        let error = |body| parse(body).err().unwrap();
        assert!(error("exit = 1\nstdot = 'a'").starts_with("line 4: unknown field `stdot`"));
        assert!(error("[[run]]\nline = 3").starts_with("line 4: unknown field `line`"));
        assert!(error("exit = 256").starts_with("line 3: invalid value"));
        assert!(error("reject = 'type'\nstdout = 'a'").contains("only one of"));
        assert!(error("line = 3").contains("need `reject`"));
        assert!(error("*/\n/* test").contains("a second test comment"));
    }

    #[test]
    fn stripping_keeps_the_lines() {
        let source = Source::new("t", "a\r\n/* test\r\nexit = 1\r\n*/\r\nb");
        assert_eq!(Comment::find(&source).unwrap().unwrap().strip(&source), b"a\r\n\r\n\r\n\r\nb");
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn any_output_reads_back(text in r#"([*/"\\\n\r a\x00é]|/\* test\n){0,20}"#, tail: Option<u8>) {
            let bytes: Vec<u8> = text.bytes().chain(tail).collect();
            let value = toml_value(&bytes);
            prop_assert!(!value.contains("*/") && !value.contains("/*"));
            let Expectation::Runs(runs) = parse(&format!("stdout = {value}")).unwrap().expectation else { panic!() };
            prop_assert_eq!(runs[0].stdout.as_slice(), bytes);
        }
    }
}
