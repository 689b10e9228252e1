//! Runs a program in the interpreter, and writes a test comment that expects what it did.

use std::io::Cursor;
use std::mem::{Discriminant, discriminant};

use crate::base::source::Source;
use crate::compiler::analysis::{self, Checked, Goal};
use crate::compiler::options::{BoolOps, Edition};
use crate::tools::format::{Outcome, format};
use crate::tools::interpret::{self, Cause, Settings};
use crate::tools::test_file::{Bytes, Run};

const MAX_OUTPUT: usize = 1 << 20;
const MAX_HEAP: usize = 256 << 20;

pub struct Setting {
    pub edition: Edition,
    pub bool_ops: BoolOps,
    pub arguments: Vec<String>,
    pub fuel: u64,
}

/// What a program did.
pub struct Observation {
    /// The test comment that expects it.
    pub comment: String,
    /// The kind of its runtime error, if it had one.
    pub fault: Option<Discriminant<Cause>>,
}

/// Nothing, if the program runs out of anything: where it does is not the same in every build.
pub fn observe(checked: Checked, setting: &Setting) -> Option<Observation> {
    let arguments = ["program"].into_iter().chain(setting.arguments.iter().map(String::as_str));
    let settings = Settings {
        bool_ops: setting.bool_ops,
        arguments: arguments.map(Vec::from).collect(),
        fuel: Some(setting.fuel),
        heap_bytes: Some(MAX_HEAP),
        ..Settings::default()
    };
    let mut output = Cursor::new(vec![0; MAX_OUTPUT].into_boxed_slice());
    let ending = interpret::run(checked, &settings, &mut output).ok()?;

    let fault = ending.as_ref().err().map(|fault| discriminant(&fault.cause));
    let (exit, stderr) = match ending.map_err(|fault| fault.cause) {
        Ok(status) => (status, None),
        Err(Cause::OutOfFuel(_) | Cause::OutOfMemory | Cause::StackOverflow) => return None,
        Err(cause) => (1, Some(cause.to_string())),
    };
    let stdout = Bytes::Numbers(output.get_ref()[..output.position() as usize].to_vec());
    let keys = Run { args: setting.arguments.clone(), stdout, exit, stderr }.keys();
    Some(Observation { comment: wrap(setting.edition, setting.bool_ops, &keys), fault })
}

/// Formats one of oatc's own programs, which needs no arguments, and adds its test comment.
pub fn test_file(text: impl Into<Vec<u8>>, edition: Edition, fuel: u64) -> String {
    let Outcome::Formatted(text) = format(&Source::new("", text)) else {
        unreachable!("oatc's own program should parse")
    };
    let source = Source::new("", text);
    let analysis = analysis::check_for(Goal::RUN_ALONE, &source, edition.into());
    let setting = Setting { edition, bool_ops: BoolOps::default(), arguments: Vec::new(), fuel };
    let observed = analysis.checked().and_then(|checked| observe(checked, &setting));
    String::from_utf8_lossy(source.text()).into_owned()
        + &observed.expect("oatc's own program should run").comment
}

/// The comment around `keys`, which follows a program.
pub fn wrap(edition: Edition, bool_ops: BoolOps, keys: &str) -> String {
    let mut text = "\n/* test\n".to_owned();
    if edition != Edition::default() {
        text += &format!("std = \"{}\"\n", edition.spelling());
    }
    if bool_ops != BoolOps::default() {
        text += &format!("bool-ops = \"{}\"\n", bool_ops.spelling());
    }
    text + keys + "*/\n"
}
