//! Plays the part of an editor towards `oatc lsp`. The benchmark uses this file too.

use std::io::{self, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

pub struct Editor {
    pub server: Child,
    pub input: ChildStdin,
    output: BufReader<ChildStdout>,
    /// What the server has sent that was not being waited for.
    pub others: Vec<Value>,
    count: i32,
}

impl Editor {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let pipes = server.stdin.take().zip(server.stdout.take());
        let (input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self { server, input, output: BufReader::new(output), others: Vec::new(), count: 0 })
    }

    fn send(&mut self, message: Message) -> io::Result<()> {
        let mut bytes = Vec::new();
        message.write(&mut bytes)?;
        self.input.write_all(&bytes)
    }

    pub fn notify(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.send(Notification { method: method.to_owned(), params }.into())
    }

    /// Gives the whole response.
    pub fn request(&mut self, method: &str, params: Value) -> io::Result<Value> {
        self.count += 1;
        let id = self.count;
        self.send(Request { id: id.into(), method: method.to_owned(), params }.into())?;
        self.wait_for(|message| message["id"] == id)
    }

    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> io::Result<Value> {
        loop {
            let message = self.receive()?;
            if is_wanted(&message) {
                return Ok(message);
            }
            self.others.push(message);
        }
    }

    /// The crate's reader would take a response with a null id for a faulty message.
    fn receive(&mut self) -> io::Result<Value> {
        use io::{BufRead, Read};
        let mut header = String::new();
        self.output.read_line(&mut header)?;
        let length =
            header.strip_prefix("Content-Length: ").and_then(|rest| rest.trim().parse().ok());
        let length: usize =
            length.ok_or_else(|| io::Error::other(format!("no header: {header:?}")))?;
        let mut body = vec![0; "\r\n".len() + length];
        self.output.read_exact(&mut body)?;
        Ok(serde_json::from_slice(&body)?)
    }

    /// Gives the file's diagnostics.
    pub fn open(&mut self, uri: &str, text: &str) -> io::Result<Value> {
        let document = json!({ "uri": uri, "languageId": "oat", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }))?;
        self.diagnostics(uri)
    }

    /// Gives the diagnostics after the `changes`.
    pub fn change(&mut self, uri: &str, changes: Value) -> io::Result<Value> {
        self.count += 1;
        let document = json!({ "uri": uri, "version": self.count });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        )?;
        self.diagnostics(uri)
    }

    pub fn diagnostics(&mut self, uri: &str) -> io::Result<Value> {
        let mut published = self.wait_for(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == uri
        })?;
        Ok(published["params"]["diagnostics"].take())
    }
}

pub fn position(line: usize, character: usize) -> Value {
    json!({ "line": line, "character": character })
}

/// Part of one line.
pub fn range(line: usize, start: usize, end: usize) -> Value {
    json!({ "start": position(line, start), "end": position(line, end) })
}
