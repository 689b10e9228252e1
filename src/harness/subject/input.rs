//! Decides what text another compiler is given for a test, or that the test does not apply to it.

use std::path::{Path, PathBuf};

use super::command::{CompilerCommand, Makes, Reads};
use super::entry_point;
use super::request::{Purpose, Request};
use crate::base::source::Source;
use crate::compiler::lower::beyond_the_parser;
use crate::compiler::options::Flavor;
use crate::compiler::typing::entry;
use crate::harness::outcome::{Setback, Verdict};
use crate::host::files::shown;
use crate::host::template::LINK;
use crate::tools::test_file::Language;

/// The text that the command is given, unless the test does not apply to it.
pub fn input_for(command: &CompilerCommand, request: &Request) -> Verdict<Vec<u8>> {
    let links_itself = command.makes == Some(Makes::Executable);
    let is_left_out = |file: &&PathBuf| {
        !command.template.mentions(LINK)
            && !command.template.names_file(file.file_name().unwrap_or_default())
    };
    if links_itself && let Some(file) = request.linked.iter().find(is_left_out) {
        let name = shown(Path::new(file.file_name().unwrap_or_default()));
        return Err(Setback::skipped(&format!(
            "it needs `{name}`, and the command has no {LINK} to take it"
        )));
    }
    match (request.language, command.reads) {
        (Language::Lite, Reads::Source) if command.makes == Some(Makes::Ir) => Err(
            Setback::skipped("a compiler from {src} to {ll} is a front end, and this is not Oat"),
        ),
        (Language::Lite, _) => Ok(request.program.to_vec()),
        (Language::Oat, Reads::Source) => oat_input(command, request),
        (Language::Oat, Reads::Lite) if request.purpose == Purpose::Reject => {
            Err(Setback::skipped("a back end gets no rejected program"))
        }
        (Language::Oat, Reads::Lite) => {
            let source = Source::new(request.source.name(), oat_input(command, request)?);
            lite_input(&Request { source: &source, analysis: Default::default(), ..*request })
        }
    }
}

fn oat_input(command: &CompilerCommand, request: &Request) -> Verdict<Vec<u8>> {
    let is_compared = request.wants_ir && command.writes_ir;
    if request.purpose == Purpose::Run || is_compared {
        return Ok(request.program.to_vec());
    }
    if request.purpose == Purpose::Reject
        && !entry_point::declares_program(request.program)
        && request.analysis().checked().is_some_and(|checked| entry::is_attempted(checked.program))
    {
        return Err(Setback::skipped("it only lacks `program`, which is for a linker to find"));
    }
    Ok(entry_point::add_if_missing(request.program))
}

fn lite_input(request: &Request) -> Verdict<Vec<u8>> {
    if let Some(part) =
        request.analysis().checked().and_then(|checked| beyond_the_parser(checked.program))
    {
        return Err(Setback::skipped(&format!("the course's LLVMlite cannot express {part}")));
    }
    request
        .plain_ir(Flavor::Lite)?
        .ok_or(Setback::error("oatc rejects it, so there is no LLVMlite to give"))
}
