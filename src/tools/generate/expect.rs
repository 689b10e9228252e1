//! Runs a program in the interpreter, and writes a test comment that expects what it did.

use std::io::Cursor;
use std::mem::{Discriminant, discriminant};

use crate::compiler::analysis::Checked;
use crate::compiler::options::{BoolOps, Edition};
use crate::tools::interpret::{self, Cause, Settings};
use crate::tools::test_file::toml_value;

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
    let mut keys = String::new();
    if !setting.arguments.is_empty() {
        let values: Vec<_> =
            setting.arguments.iter().map(|argument| toml_value(argument.as_bytes())).collect();
        keys += &format!("args = [{}]\n", values.join(", "));
    }
    keys += &format!("stdout = {}\n", toml_value(&output.get_ref()[..output.position() as usize]));
    keys += &match ending.map_err(|fault| fault.cause) {
        Ok(status) => format!("exit = {status}\n"),
        Err(Cause::OutOfFuel(_) | Cause::OutOfMemory | Cause::StackOverflow) => return None,
        Err(cause) => format!("stderr = \"{cause}\"\nexit = 1\n"),
    };
    Some(Observation { comment: wrap(setting, &keys), fault })
}

/// The comment around `keys`, which follows a program.
pub fn wrap(setting: &Setting, keys: &str) -> String {
    let mut text = "\n/* test\n".to_owned();
    if setting.edition != Edition::default() {
        text += &format!("std = \"{}\"\n", setting.edition.spelling());
    }
    if setting.bool_ops != BoolOps::default() {
        text += &format!("bool-ops = \"{}\"\n", setting.bool_ops.spelling());
    }
    text + keys + "*/\n"
}
