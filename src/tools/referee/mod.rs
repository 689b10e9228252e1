//! Decides whether a test that a student has written is fair to every correct compiler. `oat` and `lite`
//! run the program in oatc's interpreters, and `tokens` tells a copy, and removes what could name an author.

mod lite;
mod oat;
#[cfg(test)]
mod tests;
mod tokens;

use std::path::Path;

use super::generate::expect;
use super::test_file::{Bytes, Comment, Expectation, Language, Run, Spec};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, shorten, to_text};
use crate::compiler::options::{BoolOps, Edition};
pub use tokens::essence;

/// A larger test could make a compiler run out of time, and an argument could be too long for the system.
pub const MAX_FILE_BYTES: u64 = 100 << 10;
const MAX_RUNS: usize = 20;
const MAX_OUTPUT_BYTES: usize = 1 << 20;
/// A correct compiler need not free anything.
const MAX_HEAP_MIB: usize = 128;
/// With the usual 8 MiB of stack, a correct compiler has room for about so many calls.
const MAX_DEPTH: usize = 10_000;
/// A built-in that goes through so many bytes has taken about as long as one step.
const BYTES_PER_STEP: u64 = 64;
/// A test is run under each of these names, since it will not keep its own.
const NAMES: [&str; 2] = ["test", "another-name"];

/// A correct compiler may give a function its own name, which then hides one of these from the C runtime.
const C_NAMES: &str = "atexit calloc exit fflush fprintf free fwrite getenv getrlimit isatty lseek madvise malloc \
    memcpy memset mmap msync printf putchar puts realloc setrlimit sigaction sigaltstack sprintf stderr stdout \
    strcmp strcspn strlen strncmp strtol";

#[derive(Clone, Copy)]
pub struct Rules {
    pub edition: Edition,
    /// If the assignment does not say, a compiler may do either.
    pub bool_ops: Option<BoolOps>,
    pub steps: u64,
}

/// Why a test is set aside. It is made to follow the name of the file.
pub type Objection = String;

/// What a run has done.
#[derive(PartialEq, Eq)]
struct Conduct {
    stdout: Vec<u8>,
    exit: u8,
    /// The message of its runtime error.
    error: Option<String>,
}

/// Gives the test as it will be run. It has a new test comment, and no other comment.
pub fn accept(source: &Source, rules: Rules) -> Result<Vec<u8>, Objection> {
    let faulty = |why| format!("its test comment is faulty: {why}");
    let comment = Comment::find_exactly(source).map_err(faulty)?;
    let spec = comment.as_ref().map(|one| one.parse(source)).transpose().map_err(faulty)?;
    let spec = spec.unwrap_or_default();
    refuse_other_demands(&spec, rules)?;
    let has_result = comment.as_ref().is_some_and(|one| one.states_a_result(source));
    let program =
        Source::new(source.name(), comment.map_or(source.text().to_vec(), |one| one.strip(source)));

    let language = Language::of(Path::new(source.name())).unwrap_or_default();
    let keys = match (&spec.expectation, language) {
        (Expectation::Rejection(wanted), _) => {
            oat::confirm_rejection(&program, rules, wanted.stage)?;
            format!("reject = \"{}\"\n", wanted.stage.as_str())
        }
        (Expectation::Runs(runs), _) if runs.is_empty() => {
            oat::confirm_acceptance(&program, rules)?;
            "check-only = true\n".to_owned()
        }
        (Expectation::Runs(runs), Language::Oat) => {
            keys_of(runs, has_result, |args| oat::conduct(&program, rules, args))?
        }
        (Expectation::Runs(runs), Language::Lite) => {
            keys_of(runs, has_result, |args| lite::conduct(&program, rules, args))?
        }
    };
    let comment = match language {
        Language::Oat => expect::wrap(rules.edition, rules.bool_ops.unwrap_or_default(), &keys),
        Language::Lite => format!("\n; test\n{}; end\n", language.commented(&keys)),
    };
    Ok([tokens::without_comments(&program), comment.into_bytes()].concat())
}

fn refuse_other_demands(spec: &Spec, rules: Rules) -> Result<(), Objection> {
    let runs = if let Expectation::Runs(runs) = &spec.expectation { &runs[..] } else { &[] };
    Err(match spec {
        Spec { link, .. } if !link.is_empty() => {
            "it has `link`, and a student's test must be one file".to_owned()
        }
        Spec { ir_check: Some(_), .. } | Spec { asm_check: Some(_), .. } => {
            "it checks the IR or the assembly, which correct compilers write differently".to_owned()
        }
        Spec { edition: Some(own), .. } if *own != rules.edition => {
            format!(
                "it is for Oat {}, and the assignment is for {}",
                own.spelling(),
                rules.edition.spelling()
            )
        }
        _ if runs.len() > MAX_RUNS => format!("it has more than {MAX_RUNS} runs"),
        _ if runs.iter().flat_map(|run| &run.args).any(|argument| argument.contains('\0')) => {
            "one of its arguments has a zero byte".to_owned()
        }
        _ => return Ok(()),
    })
}

/// The keys that expect what the interpreter does. If the test `has_result`, that must be the same.
fn keys_of(
    runs: &[Run],
    has_result: bool,
    conduct: impl Fn(&[String]) -> Result<Conduct, Objection>,
) -> Result<String, Objection> {
    let mut keys = String::new();
    for (number, run) in (1..).zip(runs) {
        let checked = conduct(&run.args).and_then(|done| match done.differences(run) {
            Some(difference) if has_result => Err(difference),
            _ => Ok(done),
        });
        let lacks_arguments = |why: &str| {
            run.args.is_empty()
                && ["Out of bounds", "Null pointer"].iter().any(|sign| why.contains(sign))
        };
        let Conduct { stdout, exit, error } = match checked {
            Err(why) if !has_result && lacks_arguments(&why) => {
                return Err(format!("{why}; if it needs arguments, give `args` in a test comment"));
            }
            Err(why) if runs.len() > 1 => return Err(format!("in run {number}, {why}")),
            checked => checked?,
        };
        keys += if runs.len() > 1 { "[[run]]\n" } else { "" };
        keys +=
            &Run { args: run.args.clone(), stdout: Bytes::Numbers(stdout), exit, stderr: error }
                .keys();
    }
    Ok(keys)
}

impl Conduct {
    /// Any wording of a runtime error will do.
    fn differences(&self, expected: &Run) -> Option<Objection> {
        let (wanted, printed) = (expected.stdout.as_slice(), &self.stdout[..]);
        if wanted != printed {
            let same = wanted.iter().zip(printed).take_while(|(one, other)| one == other).count();
            let from = |bytes: &[u8]| {
                let start = same.saturating_sub(20);
                format!(
                    "{}{:?}",
                    if start > 0 { "..." } else { "" },
                    shorten(&to_text(&bytes[start..]), 60)
                )
            };
            return Some(format!(
                "it expects the output {}, but the interpreter prints {}",
                from(wanted),
                from(printed)
            ));
        }
        match (&self.error, &expected.stderr) {
            (Some(error), None) => {
                Some(format!("it expects no error, but the interpreter stops with `{error}`"))
            }
            (None, Some(_)) => {
                Some("it expects a runtime error, but the interpreter has none".to_owned())
            }
            _ => (self.exit != expected.exit).then(|| {
                format!(
                    "it expects the exit status {}, but the interpreter gives {}",
                    expected.exit, self.exit
                )
            }),
        }
    }
}

fn words(name: &str, arguments: &[String]) -> Vec<Vec<u8>> {
    [name].into_iter().chain(arguments.iter().map(String::as_str)).map(Vec::from).collect()
}

fn refuse_c_names<'a>(
    mut defined: impl Iterator<Item = &'a str>,
    more: &[&str],
) -> Result<(), Objection> {
    let is_taken = |name: &&str| {
        C_NAMES.split_whitespace().any(|one| one == *name)
            || more.contains(name)
            || name.starts_with("oat_")
    };
    defined.find(is_taken).map_or(Ok(()), |name| {
        Err(format!("it defines `{name}`, and a compiler's C runtime may need that name"))
    })
}

fn not_well_formed(source: &Source, error: &Diagnostic) -> Objection {
    format!(
        "it is not well formed: on line {}, {}",
        source.line_of(error.span().start),
        error.message()
    )
}

fn depends_on(what: &str) -> Objection {
    format!("its result depends on {what}")
}

fn too_long(steps: u64) -> Objection {
    format!("it does not end within {steps} steps")
}

fn too_much_memory() -> Objection {
    format!("it allocates more than {MAX_HEAP_MIB} MiB in all")
}

/// Follows a run of either language, and objects to what not every correct compiler would survive.
#[derive(Default)]
struct Tally {
    stdout: Vec<u8>,
    depth: usize,
}

impl Tally {
    fn call(&mut self) -> Result<(), Objection> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            Err(format!("its calls go more than {MAX_DEPTH} deep"))
        } else {
            Ok(())
        }
    }

    fn print(&mut self, text: &[u8]) -> Result<(), Objection> {
        self.stdout.extend(text);
        if self.stdout.len() > MAX_OUTPUT_BYTES {
            Err("it prints more than 1 MiB".to_owned())
        } else {
            Ok(())
        }
    }

    fn shift(count: i64, line: impl Fn() -> u32) -> Result<(), Objection> {
        match count {
            0..64 => Ok(()),
            _ => Err(format!(
                "it shifts by {count} on line {}, and correct compilers agree only from 0 to 63",
                line()
            )),
        }
    }
}
