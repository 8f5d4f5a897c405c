//! A small editor. It counts lines and UTF-16 columns by its own code.

use std::collections::BTreeMap;
use std::io::{BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::harness::Folder;

pub(super) struct Client {
    pub(super) folder: Folder,
    pub(super) capabilities: Value,
    /// The `showMessage` texts so far.
    pub(super) shown: Vec<String>,
    /// What the server has asked of the editor so far.
    pub(super) requests: Vec<Value>,
    server: Child,
    inbox: Receiver<Value>,
    published: BTreeMap<String, Value>,
    /// The file that was opened last, which requests are about.
    uri: String,
    version: i32,
}

impl Client {
    pub(super) fn new() -> Self {
        Self::start(Folder::new(), &[])
    }

    pub(super) fn start(folder: Folder, flags: &[&str]) -> Self {
        let capabilities = json!({
            "workspace": { "semanticTokens": { "refreshSupport": true }, "inlayHint": { "refreshSupport": true } },
            "textDocument": {
                "hover": { "contentFormat": ["markdown", "plaintext"] },
                "rename": { "prepareSupport": true },
                "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } }, "isPreferredSupport": true },
                "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] }, "versionSupport": true },
            },
        });
        Self::initialized(folder, flags, &json!({ "capabilities": capabilities }))
    }

    /// An editor that has only these capabilities.
    pub(super) fn capable_of(capabilities: &Value) -> Self {
        Self::initialized(Folder::new(), &[], &json!({ "capabilities": capabilities }))
    }

    pub(super) fn initialized(folder: Folder, flags: &[&str], params: &Value) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pokels"));
        command.arg("--stdio").args(flags).current_dir(folder.path(""));
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, inbox)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            while let Some(message) = read_message(&mut output) {
                drop(sender.send(message));
            }
        });
        let (capabilities, shown, requests, published, uri) = Default::default();
        let mut client =
            Self { folder, capabilities, shown, requests, server, inbox, published, uri, version: 0 };
        client.capabilities = client.call("initialize", params)["result"]["capabilities"].take();
        client.notify("initialized", &json!({}));
        client
    }

    pub(super) fn open(&mut self, name: &str, text: &str) -> &mut Self {
        self.open_as(&format!("file://{}", self.folder.path(name).display()), "pokekit", text)
    }

    pub(super) fn open_as(&mut self, uri: &str, language: &str, text: &str) -> &mut Self {
        uri.clone_into(&mut self.uri);
        let document = json!({ "uri": uri, "languageId": language, "version": self.version, "text": text });
        self.notify("textDocument/didOpen", &json!({ "textDocument": document }));
        self
    }

    /// Opens `marked` without its `‸`, and asks there.
    pub(super) fn ask_at(&mut self, name: &str, marked: &str, method: &str, mut params: Value) -> Value {
        params["position"] = position(marked, marked.find('‸').unwrap());
        params["range"] = json!({ "start": params["position"], "end": params["position"] });
        self.open(name, &marked.replace('‸', "")).ask(method, params)
    }

    pub(super) fn change(&mut self, changes: &Value) {
        self.version += 1;
        let document = json!({ "uri": self.uri, "version": self.version });
        self.notify(
            "textDocument/didChange",
            &json!({ "textDocument": document, "contentChanges": changes }),
        );
    }

    pub(super) fn close(&mut self) {
        self.notify("textDocument/didClose", &json!({ "textDocument": { "uri": self.uri } }));
    }

    /// The result of a request that must succeed.
    #[track_caller]
    pub(super) fn ask(&mut self, method: &str, params: Value) -> Value {
        let response = self.try_ask(method, params);
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    pub(super) fn try_ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri });
        self.call(&format!("textDocument/{method}"), &params)
    }

    pub(super) fn format(&mut self) -> Value {
        self.try_ask("formatting", json!({ "options": { "tabSize": 7, "insertSpaces": true } }))
    }

    /// The edits of a workspace edit.
    pub(super) fn edits_in<'v>(&self, edit: &'v Value) -> &'v Value {
        &edit["changes"][&self.uri]
    }

    /// Those of the file, once the server has dealt with all that it was sent.
    pub(super) fn diagnostics(&mut self) -> Vec<Value> {
        self.published()["diagnostics"].as_array().unwrap().clone()
    }

    /// The parameters that the diagnostics came with.
    pub(super) fn published(&mut self) -> Value {
        self.call("$/catchUp", &Value::Null);
        self.published[&self.uri].clone()
    }

    /// The rule of each diagnostic, or else its message.
    pub(super) fn findings(&mut self) -> Vec<String> {
        let name =
            |found: &Value| found.get("code").unwrap_or(&found["message"]).as_str().unwrap().to_owned();
        self.diagnostics().iter().map(name).collect()
    }

    /// Sends nothing, and waits for the next diagnostics.
    pub(super) fn await_diagnostics(&mut self) {
        while self.receive()["method"] != "textDocument/publishDiagnostics" {}
    }

    pub(super) fn call(&mut self, method: &str, params: &Value) -> Value {
        self.send(json!({ "jsonrpc": "2.0", "id": method, "method": method, "params": params }).to_string());
        let response = self.response();
        assert_eq!(response["id"], method);
        response
    }

    pub(super) fn notify(&mut self, method: &str, params: &Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub(super) fn send(&mut self, body: impl AsRef<[u8]>) {
        self.server.stdin.as_ref().unwrap().write_all(&frame(body)).unwrap();
    }

    pub(super) fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|message| message.get("method").is_none()).unwrap()
    }

    /// Waits for the server to end by itself.
    pub(super) fn await_exit(&mut self) {
        assert_eq!(
            self.inbox.recv_timeout(Duration::from_mins(1)),
            Err(mpsc::RecvTimeoutError::Disconnected)
        );
    }

    fn receive(&mut self) -> Value {
        let message = self.inbox.recv_timeout(Duration::from_mins(5)).expect("the server is silent");
        let params = &message["params"];
        if params["diagnostics"].is_array() {
            self.published.insert(params["uri"].as_str().unwrap().to_owned(), params.clone());
        } else if message["method"] == "window/showMessage" {
            self.shown.push(params["message"].as_str().unwrap().to_owned());
        } else if message.get("id").and(message.get("method")).is_some() {
            self.requests.push(message.clone());
        }
        message
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.kill().and_then(|()| self.server.wait()));
    }
}

pub(super) fn frame(body: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat()
}

pub(super) fn range(start: [u32; 2], end: [u32; 2]) -> Value {
    let [start, end] = [start, end].map(|[line, character]| json!({ "line": line, "character": character }));
    json!({ "start": start, "end": end })
}

pub(super) fn position(text: &str, offset: usize) -> Value {
    let starts = line_starts(&text[..offset]);
    let column = text[starts[starts.len() - 1]..offset].encode_utf16().count();
    json!({ "line": starts.len() - 1, "character": column })
}

pub(super) fn slice<'t>(text: &'t str, range: &Value) -> &'t str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

pub(super) fn apply(text: &str, edits: &Value) -> String {
    let mut edited = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let [start, end] = ["start", "end"].map(|end| offset(text, &edit["range"][end]));
        edited.replace_range(start..end, edit["newText"].as_str().unwrap());
    }
    edited
}

/// One text field of each item of a list.
pub(super) fn each<'v>(list: &'v Value, key: &str) -> Vec<&'v str> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start = line_starts(text)[line];
    let before = String::from_utf16(&text[start..].encode_utf16().take(column).collect::<Vec<_>>()).unwrap();
    assert!(!before.contains(['\n', '\r']), "{position} is beyond its line");
    start + before.len()
}

fn line_starts(text: &str) -> Vec<usize> {
    let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    std::iter::once(0).chain(ends.map(|(at, _)| at + 1)).collect()
}

fn read_message(output: &mut impl std::io::BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).and_then(|_| output.read_line(&mut header)).ok()?;
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.strip_suffix("\r\n\r\n")?.parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
