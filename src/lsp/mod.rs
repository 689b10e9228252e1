//! Speaks the Language Server Protocol, for `oatc lsp`. It reads messages, keeps the text of the
//! open files, and converts places. The answers themselves come from `tools/ide`.
//!
//! The results are written as JSON values. A crate of the protocol's types would lengthen a first
//! build, and would refuse the odd URIs that some editors send.

mod actions;
mod client;
mod commands;
mod diagnostics;
mod document;
mod params;
mod queries;
mod server;
mod text;
mod transport;

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver};

use lsp_server::Message;

use crate::tools::ide::edition::Settings;
use server::{Phase, Server};
use transport::Unreadable;

/// How many messages may be read ahead of the one that is being answered.
const READ_AHEAD: usize = 64;

/// Serves the editor on standard input and output. Gives whether it asked to shut down first.
pub fn serve(settings: Settings) -> io::Result<bool> {
    let (sender, messages) = mpsc::sync_channel(READ_AHEAD);
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = transport::read(&mut input)
            && sender.send(message).is_ok()
        {}
    })?;
    answer(&messages, Server::new(settings), &mut io::BufWriter::new(io::stdout().lock()))
}

fn answer(
    messages: &Receiver<Result<Message, Unreadable>>,
    mut server: Server,
    output: &mut impl Write,
) -> io::Result<bool> {
    loop {
        // While more changes wait, checking the text between them would be wasted.
        let waiting = messages.try_recv().ok();
        if !waiting.as_ref().is_some_and(is_change) {
            server.publish_diagnostics();
        }
        server.outbox.drain(..).try_for_each(|message| message.write(output))?;
        match waiting.or_else(|| messages.recv().ok()) {
            None => break,
            Some(Ok(Message::Notification(one))) if one.method == "exit" => break,
            Some(Ok(Message::Notification(notification))) => server.take_notification(notification),
            Some(Ok(Message::Request(request))) => server.take_request(request),
            Some(Ok(Message::Response(response))) => server.take_response(&response),
            Some(Err(unreadable)) => unreadable.report(output)?,
        }
        // An answer need not wait for the diagnostics of other files.
        server.outbox.drain(..).try_for_each(|message| message.write(output))?;
    }
    Ok(server.phase == Phase::ShutDown)
}

fn is_change(message: &Result<Message, Unreadable>) -> bool {
    matches!(message, Ok(Message::Notification(one)) if one.method == "textDocument/didChange")
}
