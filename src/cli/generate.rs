//! Implements `oatc generate`, which writes random programs, and `oatc reduce`, which shrinks one.

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;

use super::check::Messages;
use super::test::parse_seconds;
use super::{Exit, tell};
use crate::compiler::analysis;
use crate::compiler::options::{BoolOps, Edition};
use crate::host::files::{self, Context, Scratch, failure, shown};
use crate::host::limits;
use crate::host::process::{self, Capture, Ending};
use crate::host::template::Template;
use crate::tools::generate::{self, Request};
use crate::tools::reduce::Reducer;
use crate::tools::test_file::{Comment, Spec};

#[derive(Args)]
pub struct Generate {
    /// Any number. The same seed gives the same program on every machine
    #[arg(long, value_name = "N")]
    seed: u64,
    /// About how many statements to write
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    size: u32,
    /// The edition of Oat
    #[arg(long = "std", value_enum, default_value_t, value_name = "EDITION")]
    edition: Edition,
    /// How `&` and `|` evaluate in the expected result
    #[arg(long, value_enum, default_value_t, value_name = "HOW")]
    bool_ops: BoolOps,
    /// Write a program that every correct Oat compiler runs in the same way. For example, it will
    /// not depend on the order in which arguments are evaluated
    #[arg(long)]
    portable: bool,
    /// Write a program with exactly one type error, as a test that expects it to be rejected
    #[arg(long)]
    ill_typed: bool,
    /// Write N programs, for this seed and those after it. Each goes to OUT/SEED.oat
    #[arg(long, value_name = "N", requires = "output")]
    count: Option<u64>,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Generate {
    pub fn run(self) -> io::Result<Exit> {
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        let write = |seed, path: &Path| {
            let Self { edition, bool_ops, portable: is_portable, ill_typed: is_ill_typed, .. } =
                self;
            let request = Request {
                seed,
                size: self.size as usize,
                edition,
                bool_ops,
                is_portable,
                is_ill_typed,
            };
            files::write(path, generate::test_file(request).or_else(failure)?)
        };
        match self.count {
            None => write(self.seed, output)?,
            Some(count) => {
                std::fs::create_dir_all(output).cannot("make", output)?;
                let mut seeds = (0..count).map(|offset| self.seed.wrapping_add(offset));
                seeds.try_for_each(|seed| write(seed, &output.join(format!("{seed}.oat"))))?;
            }
        }
        Ok(Exit::DONE)
    }
}

#[derive(Args)]
pub struct Reduce {
    /// The program to shrink. It must be well typed
    file: PathBuf,
    /// A command that fails on the program, with {src} where the program's path goes. A smaller
    /// program is kept only if the command still fails. No shell runs the command
    #[arg(long = "while", value_name = "COMMAND")]
    command: String,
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

        let scratch = Scratch::new()?;
        let path = scratch.join(
            self.file
                .file_name()
                .filter(|_| !files::is_standard(&self.file))
                .unwrap_or("a.oat".as_ref()),
        );
        let try_on = |text: &[u8], time| {
            std::fs::write(&path, text).cannot("write", &path)?;
            let command = template.command(&[("{src}", path.as_os_str())], None);
            let finished = process::run(
                command,
                limits::with_defaults(Some(time), None, None),
                Capture::Merged,
            );
            finished.map(|finished| finished.ending).cannot("run", template.program().as_ref())
        };
        let start = Instant::now();
        let first = try_on(source.text(), self.timeout.unwrap_or(Duration::from_secs(60)))?;
        if first == Ending::Exit(0) {
            return failure(format!(
                "the command succeeds on `{}`, so there is no failure to keep",
                shown(&self.file)
            ));
        }
        let time = self.timeout.unwrap_or(
            (10 * start.elapsed()).clamp(Duration::from_secs(2), Duration::from_secs(60)),
        );

        let mut runs = 1;
        let reduced = Reducer::new(&analysis, spec).reduce(|text| {
            runs += 1;
            // A program that has been made to hang shows some other failure than the first did.
            let fails = match (try_on(text, time)?, first) {
                (Ending::Exit(status), _) => status != 0,
                (Ending::Signal(_), _) => true,
                (stopped, first) => {
                    std::mem::discriminant(&stopped) == std::mem::discriminant(&first)
                }
            };
            // So an interrupted run keeps the best so far.
            if fails && output.is_file() {
                files::write(output, text)?;
            }
            Ok(fails)
        })?;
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
