//! Holds the server's state, and hands each message to the code for its method. No message ends the
//! server: even a panic becomes the error of the message that caused it.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use super::client::{self, Client};
use super::commands::{self, FIX_COMMAND, Shown, View};
use super::diagnostics;
use super::document::Document;
use super::params::{self, Answer, Failure, Opened};
use super::queries::{self, Query};
use super::text::{Position, Text};
use crate::tools::ide::edition::Settings;

/// The protocol's kinds of message for a user.
const ERROR: u8 = 1;
const INFORMATION: u8 = 3;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Starting,
    Running,
    ShutDown,
}

#[derive(Default)]
pub struct Server {
    pub phase: Phase,
    /// The messages that are yet to be sent.
    pub outbox: Vec<Message>,
    client: Client,
    /// What the command line said.
    flags: Settings,
    settings: Settings,
    documents: BTreeMap<String, Document>,
    shown: Shown,
    edits_requested: i32,
}

impl Server {
    pub fn new(flags: Settings) -> Self {
        Self { flags, settings: flags, ..Self::default() }
    }

    pub fn take_request(&mut self, Request { id, method, params }: Request) {
        let response = match guarded(|| self.answer(&method, params)) {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(Failure { code, message }) => Response::new_err(id, code as i32, message),
        };
        self.outbox.push(response.into());
    }

    pub fn take_notification(&mut self, Notification { method, params }: Notification) {
        if self.phase == Phase::Running
            && let Err(failure) = guarded(|| self.act_on(&method, params))
        {
            self.log(&method, &failure);
        }
    }

    /// The id of a request to show a file is that file's URI. Other requests have numbers.
    pub fn take_response(&mut self, response: &Response) {
        if !response.response_result.as_ref().is_ok_and(|result| result["success"] != false)
            && let Value::String(uri) = json!(response.id)
        {
            self.tell(INFORMATION, &format!("oatc wrote {uri}"));
        }
    }

    pub fn publish_diagnostics(&mut self) {
        let mut failures = Vec::new();
        for document in self.documents.values_mut().filter(|one| !one.is_published) {
            document.is_published = true;
            // The IR of one function lacks all that it refers to, and that is no error.
            let is_fragment = self.shown.holds(&document.uri);
            let find = || {
                Ok(if is_fragment { json!([]) } else { diagnostics::all(document, &self.client) })
            };
            // Diagnostics of an earlier text would point at the wrong places.
            let found = guarded(find).unwrap_or_else(|failure| {
                failures.push(failure);
                json!([])
            });
            let version = document.version.filter(|_| self.client.takes_versions);
            self.outbox.push(publication(&document.uri, version, found));
        }
        failures.iter().for_each(|failure| self.log("checking a file", failure));
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        let refuse = |code, message: &str| Err(Failure { code, message: message.to_owned() });
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                (self.phase, self.client) = (Phase::Running, Client::new(&params["capabilities"]));
                self.configure(&params["initializationOptions"]);
                Ok(self.client.greeting())
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "send `initialize` first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => {
                refuse(ErrorCode::InvalidRequest, "the server has started already")
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, "workspace/executeCommand") if params["command"] == FIX_COMMAND => {
                self.fix(&params)
            }
            (_, "workspace/executeCommand") => self.execute(&params),
            _ => {
                let Some(handler) = queries::handler(method) else {
                    return refuse(
                        ErrorCode::MethodNotFound,
                        &format!("oatc has no method `{method}`"),
                    );
                };
                let document = self.documents.get(&params::uri(&params)?);
                document.map_or(Ok(Value::Null), |document| {
                    let handler =
                        document.ir().map_or(handler, |_| queries::handler_for_ir(method));
                    handler(Query { document, client: &self.client, params })
                })
            }
        }
    }

    fn act_on(&mut self, method: &str, mut params: Value) -> Result<(), Failure> {
        let mut take = |key: &str| params.get_mut(key).map(Value::take).unwrap_or_default();
        match method {
            "textDocument/didOpen" => {
                let Opened { uri, version, text } = params::parse(take("textDocument"))?;
                let text = Text::new(text, self.client.encoding);
                self.documents
                    .insert(uri.clone(), Document::new(uri, version, text, self.settings));
            }
            "textDocument/didChange" => {
                let changes = params::parse(take("contentChanges"))?;
                let document =
                    self.documents.get_mut(&params::uri(&params)?).ok_or_else(not_open)?;
                document.change(params["textDocument"]["version"].as_i64(), changes);
            }
            "textDocument/didClose" => {
                let closed = self.documents.remove(&params::uri(&params)?).ok_or_else(not_open)?;
                self.outbox.push(publication(&closed.uri, None, json!([])));
            }
            "workspace/didChangeConfiguration" => self.configure(&params["settings"]),
            _ => {}
        }
        Ok(())
    }

    fn configure(&mut self, given: &Value) {
        if let Err(message) = client::configure(&mut self.settings, given, self.flags) {
            self.tell(ERROR, &message);
        }
        self.documents.values_mut().for_each(|document| document.configure(self.settings));
    }

    fn execute(&mut self, params: &Value) -> Answer {
        let Some(view) = View::ALL.into_iter().find(|view| params["command"] == view.command())
        else {
            let message = format!("oatc has no command {}", params["command"]);
            return Err(Failure { code: ErrorCode::InvalidParams, message });
        };
        let (uri, position): (String, Position) = params::parse(params["arguments"].clone())?;
        let document = self.documents.get(&uri).ok_or_else(not_open)?;
        let uri = commands::file_uri(&self.shown.write(
            view,
            document,
            document.text.offset(position),
        )?);
        if self.client.shows_documents {
            let params =
                json!({ "uri": uri, "external": view == View::Explanation, "takeFocus": true });
            self.outbox.push(
                Request::new(uri.clone().into(), "window/showDocument".into(), params).into(),
            );
        } else {
            self.tell(INFORMATION, &format!("oatc wrote {uri}"));
        }
        Ok(json!({ "uri": uri }))
    }

    fn fix(&mut self, params: &Value) -> Answer {
        let (uri, version, edits): (String, Option<i64>, Value) =
            params::parse(params["arguments"].clone())?;
        if !self.client.applies_edits {
            return Err("this editor has not declared `workspace.applyEdit`".to_owned().into());
        }
        if self.documents.get(&uri).ok_or_else(not_open)?.version != version {
            return Err("the file has changed since this fix was offered".to_owned().into());
        }
        self.edits_requested += 1;
        let params = json!({ "edit": { "changes": { uri: edits } } });
        self.outbox.push(
            Request::new(self.edits_requested.into(), "workspace/applyEdit".into(), params).into(),
        );
        Ok(Value::Null)
    }

    fn tell(&mut self, kind: u8, message: &str) {
        self.outbox
            .push(notification("window/showMessage", json!({ "type": kind, "message": message })));
    }

    fn log(&mut self, task: &str, failure: &Failure) {
        let message = format!("{task}: {}", failure.message);
        self.outbox
            .push(notification("window/logMessage", json!({ "type": ERROR, "message": message })));
    }
}

fn notification(method: &str, params: Value) -> Message {
    Notification { method: method.to_owned(), params }.into()
}

fn publication(uri: &str, version: Option<i64>, diagnostics: Value) -> Message {
    let mut params = json!({ "uri": uri });
    params["diagnostics"] = diagnostics;
    if let Some(version) = version {
        params["version"] = version.into();
    }
    notification("textDocument/publishDiagnostics", params)
}

fn not_open() -> Failure {
    Failure { code: ErrorCode::InvalidParams, message: "that file is not open".to_owned() }
}

/// A question changes nothing but a cache that is set in one step, so the server is still whole after
/// a panic.
fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let reason = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        let message = format!("this is a bug in oatc: {reason}");
        Err(Failure { code: ErrorCode::InternalError, message })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_the_error_of_its_request() {
        let mut server = Server::default();
        let request = |server: &mut Server, method: &str, params: Value| {
            server.take_request(Request::new(1.into(), method.to_owned(), params));
            json!(server.outbox.pop())
        };
        request(
            &mut server,
            "initialize",
            json!({ "capabilities": { "workspace": { "applyEdit": true } } }),
        );
        let file = json!({ "textDocument": { "uri": "a", "text": "global a = 1;" }, "range": {
            "start": { "line": 0, "character": 0 }, "end": { "line": 0, "character": 0 } } });
        server.take_notification(Notification::new("textDocument/didOpen".to_owned(), &file));

        // No input is known to cause a panic.
        server.documents.get_mut("a").unwrap().plant_fault();
        let failed = request(&mut server, "textDocument/codeAction", file.clone());
        assert_eq!(failed["error"]["code"], ErrorCode::InternalError as i32);
        assert_eq!(
            request(&mut server, "textDocument/documentSymbol", file)["result"][0]["name"],
            "a"
        );
    }
}
