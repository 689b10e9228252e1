//! Says why a script cannot be started. The system's own error is "no such file", which misleads.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::Command;

use crate::base::source::to_display;

/// `error` is what starting `command` gave.
pub fn explain(command: &Command, error: io::Error) -> io::Error {
    match why(command).filter(|_| error.kind() == io::ErrorKind::NotFound) {
        Some(why) => io::Error::new(io::ErrorKind::InvalidData, why),
        None => error,
    }
}

fn why(command: &Command) -> Option<String> {
    let folder = command.get_current_dir().unwrap_or(Path::new("."));
    let path = which::which_in(command.get_program(), std::env::var_os("PATH"), folder).ok()?;
    let mut start = Vec::new();
    File::open(path).ok()?.take(256).read_to_end(&mut start).ok()?;
    let first_line = start.strip_prefix(b"#!")?.split(|&byte| byte == b'\n').next()?;
    if first_line.ends_with(b"\r") {
        return Some("the script has Windows line ends (CRLF); save it with LF".to_owned());
    }
    let interpreter = first_line.trim_ascii().split(u8::is_ascii_whitespace).next()?;
    Some(format!("its first line names `{}`, which is not there", to_display(interpreter)))
}
