//! Implements `oatc reduce`, which shrinks a program on which some command fails.

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;

use super::check::Messages;
use super::test::parse_seconds;
use super::{Exit, tell};
use crate::compiler::analysis;
use crate::compiler::options::Edition;
use crate::harness::report::symptom::Probe;
use crate::harness::subject::external::pattern;
use crate::host::files::{self, failure, shown};
use crate::host::process::Ending;
use crate::host::template::Template;
use crate::tools::reduce::Reducer;
use crate::tools::test_file::{Comment, Spec};

#[derive(Args)]
pub struct Reduce {
    /// The program to shrink. It must be well typed
    file: PathBuf,
    /// A command that fails on the program, with {src} where the program's path goes. A smaller
    /// program is kept only if the command still fails in the same way. No shell runs the command
    #[arg(long = "while", value_name = "COMMAND")]
    command: String,
    /// Keep a smaller program only if the command's output matches this regular expression
    #[arg(long, value_name = "REGEX")]
    matching: Option<String>,
    /// Where to write the result [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// How long each run of the command may take. By default the first run gets 60 seconds, and
    /// later ones get ten times as long as the first took
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// The edition of Oat. The default is the one in the test comment, or else v2
    #[arg(long = "std", value_name = "EDITION")]
    edition: Option<Edition>,
    #[command(flatten)]
    messages: Messages,
}

impl Reduce {
    pub fn run(self) -> io::Result<Exit> {
        let template = Template::parse(&self.command)?.sparing_inner_commands();
        let source = files::read_source(&self.file)?;
        if !template.mentions("{src}") {
            return failure("the command needs {src}, where the program's path goes");
        }
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        files::keep_apart(output, [self.file.as_path()])?;
        let spec = Comment::find(&source)
            .and_then(|comment| comment.map(|comment| comment.parse(&source)).transpose());
        let spec: Option<Spec> =
            spec.or_else(|error| failure(format!("in `{}`, {error}", shown(&self.file))))?;
        let edition =
            self.edition.or(spec.as_ref().and_then(|spec| spec.edition)).unwrap_or_default();
        let analysis = analysis::check(&source, edition);
        if analysis.checked().is_none() {
            self.messages.report(&source, analysis.diagnostics());
            return Ok(Exit::REJECTED);
        }

        let matching = self
            .matching
            .as_deref()
            .map(|text| pattern(text, "pattern of `--matching`"))
            .transpose()?;
        let name = self.file.file_name().filter(|_| !files::is_standard(&self.file));
        let probe = Probe::new(template, name.unwrap_or("a.oat".as_ref()), matching)?;
        let start = Instant::now();
        let first = probe.run(source.text(), self.timeout.unwrap_or(Duration::from_secs(60)))?;
        if first.ending == Ending::Exit(0) {
            return failure(format!(
                "the command succeeds on `{}`, so there is no failure to keep",
                shown(&self.file)
            ));
        }
        if !first.matches {
            return failure(format!(
                "on `{}`, the command writes nothing that `--matching` matches",
                shown(&self.file)
            ));
        }
        let time = self.timeout.unwrap_or(
            (10 * start.elapsed()).clamp(Duration::from_secs(2), Duration::from_secs(60)),
        );

        let mut runs = 1;
        let fails_alike = |text: &[u8]| {
            runs += 1;
            Ok(probe.run(text, time)? == first)
        };
        // So an interrupted run keeps the best so far.
        let save = |best: &[u8]| if output.is_file() { files::write(output, best) } else { Ok(()) };
        let reduced = Reducer::new(&analysis, spec).reduce(fails_alike, save)?;
        if !self.messages.quiet {
            tell(format!(
                "Reduced {} bytes to {} in {runs} runs of the command.\n",
                source.text().len(),
                reduced.len()
            ));
        }
        files::write(output, reduced).map(|()| Exit::DONE)
    }
}
