//! Answers the playground's questions, in a WebAssembly module. A question and its answer are JSON,
//! whose types are in `playground/src/compiler/protocol.ts`. Nothing is kept from one to the next.

mod boundary;
mod colours;
mod console;
mod ir;
mod lambda;
mod oat;
mod problems;
mod request;
mod text;

use serde_json::{Value, json};

use crate::base::diagnostic::catalog;
use crate::base::source::{Source, to_text};
use crate::tools::explain::rules;
use crate::tools::test_file::Comment;
use request::{Answer, Kind, Question, Request};

fn answer(request: &Request) -> Answer {
    match (request.question, request.work.kind) {
        (Question::Colours, _) => Ok(colours::within_view(request)),
        (Question::Explain, _) => explain(&request.word),
        (Question::Decode, _) => Ok(decode(&request.word)),

        (Question::Check, Kind::Oat) => Ok(oat::check(request)),
        (Question::Panes, Kind::Oat) => oat::panes(request),
        (Question::Run, Kind::Oat) => oat::run(request),
        (Question::Hover, _) => Ok(oat::hover(request)),
        (Question::Complete, _) => Ok(oat::complete(request)),
        (Question::Name, _) => oat::name(request),
        (Question::Rename, _) => oat::rename(request),
        (Question::Fix, _) => oat::fix(request),
        (Question::Format, _) => oat::format(request),
        (Question::Translate, _) => oat::translate(request),

        (Question::Check, Kind::Ir) => Ok(ir::check(request)),
        (Question::Panes, Kind::Ir) => ir::panes(request),
        (Question::Run, Kind::Ir) => ir::run(request),
        (Question::Compare, _) => ir::compare(request),

        (Question::Check, Kind::Lambda) => lambda::check(request),
        (Question::Run, Kind::Lambda) => lambda::run(request),
        (Question::Walk, _) => lambda::walk(request),
        (Question::Check, Kind::Chains) => lambda::check_chains(request),
        (Question::Panes | Question::Run, _) => Err("this kind of text has no such thing".into()),
    }
}

/// What `oatc explain` says of a code or of a rule.
fn explain(word: &str) -> Answer {
    match catalog::find(word) {
        Some(code) => Ok(catalog::explanation(code).into()),
        None => rules::explanation(word, false).map(Value::from),
    }
}

/// The text of a file, however it was saved, and the switches that its test comment sets. Each
/// character of `bytes` stands for one byte.
fn decode(bytes: &str) -> Value {
    let source = Source::new("", Vec::from_iter(bytes.chars().map(|byte| byte as u8)));
    let comment = Comment::find(&source).ok().flatten();
    let (edition, bool_ops) = comment.map(|one| one.dialect(&source)).unwrap_or_default();
    json!({
        "text": to_text(source.text()),
        "edition": edition.map(|edition| edition.spelling()),
        "boolOps": bool_ops.map(|bool_ops| bool_ops.spelling()),
    })
}
