//! The loop: the protocol's life cycle, the open texts, and when to publish diagnostics.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use lsp_server::{ErrorCode, Notification};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, LogMessage, Notification as _,
    PublishDiagnostics, ShowMessage,
};
use lsp_types::request::{
    ApplyWorkspaceEdit, ExecuteCommand, Initialize, InlayHintRefreshRequest, Request as _,
    SemanticTokensRefresh, Shutdown,
};
use lsp_types::{LogMessageParams, MessageType, ShowMessageParams, TextDocumentContentChangeEvent};
use serde::Deserialize;
use serde_json::{Value, json};

use super::buffer::{Buffer, Buffers, TextDocumentItem};
use super::client::Client;
use super::serve::Configure;
use super::transport::{Incoming, JsonResult, error_response, notify, respond, send_request, to_json};
use super::{actions, diagnostics, requests};
use crate::cli::status::{Failure, Status};
use crate::cli::tool::catch_panic;
use crate::source::printable;

/// How often an idle server looks for a changed configuration. Not every editor can watch files.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// Answers a request, given its method and parameters.
type Handler = fn(&Client, &Buffers, &str, Value) -> JsonResult;

pub(super) struct Server<'a> {
    output: &'a mut dyn Write,
    configure: Configure<'a>,
    handler: Handler,
    phase: Phase,
    client: Client,
    buffers: Buffers,
    requests_sent: u64,
    /// The configuration errors that the user has been shown, and that still hold.
    shown_errors: BTreeSet<Failure>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialized,
    Running,
    ShutDown,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DocumentParams<T> {
    text_document: T,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DidChangeParams {
    text_document: VersionedIdentifier,
    content_changes: Vec<TextDocumentContentChangeEvent>,
}

#[derive(Deserialize)]
struct Identifier {
    uri: String,
}

#[derive(Deserialize)]
struct VersionedIdentifier {
    uri: String,
    version: i32,
}

impl<'a> Server<'a> {
    pub(super) fn new(output: &'a mut dyn Write, configure: Configure<'a>, handler: Handler) -> Self {
        let (client, buffers, shown_errors) = Default::default();
        Self {
            output,
            configure,
            handler,
            phase: Phase::Uninitialized,
            client,
            buffers,
            requests_sent: 0,
            shown_errors,
        }
    }

    /// The outer error is the output's, and the inner one the input's.
    pub(super) fn run(
        mut self,
        messages: &Receiver<Result<Incoming, Failure>>,
    ) -> io::Result<Result<Status, Failure>> {
        loop {
            let next = if let Ok(waiting) = messages.try_recv() {
                Ok(waiting)
            } else {
                self.refresh()?;
                messages.recv_timeout(POLL_INTERVAL)
            };
            match next {
                Ok(Ok(incoming)) => {
                    if let ControlFlow::Break(status) = self.handle(incoming)? {
                        return Ok(Ok(status));
                    }
                }
                Ok(Err(failure)) => return Ok(Err(failure)),
                Err(RecvTimeoutError::Timeout) if !self.client.is_gone() => {}
                Err(_) => return Ok(Ok(Status::Success)),
            }
        }
    }

    fn handle(&mut self, incoming: Incoming) -> io::Result<ControlFlow<Status>> {
        match incoming {
            Incoming::Request { id, method, params }
                if method == ExecuteCommand::METHOD
                    && self.phase == Phase::Running
                    && self.client.apply_edit =>
            {
                let edit = actions::edit_of_command(&self.buffers, &params);
                if let Ok(edit) = &edit {
                    self.send_request(ApplyWorkspaceEdit::METHOD, Some(json!({ "edit": edit })))?;
                }
                respond(self.output, &id, edit.and_then(|_| to_json(&())))?;
            }
            Incoming::Request { id, method, params } => {
                self.refresh()?;
                let answer = self.answer(&method, params);
                respond(self.output, &id, answer)?;
            }
            Incoming::Notification(notification) if notification.method == Exit::METHOD => {
                let is_orderly = self.phase == Phase::ShutDown;
                return Ok(ControlFlow::Break(if is_orderly {
                    Status::Success
                } else {
                    Status::ProgramError
                }));
            }
            Incoming::Notification(notification) if self.phase == Phase::Running => {
                self.handle_notification(notification)?;
            }
            Incoming::Notification(_) | Incoming::Response => {}
            Incoming::Invalid { id, error } => respond(self.output, &id, Err(error))?,
            Incoming::Oversized(message) => self.show_error(&message)?,
        }
        Ok(ControlFlow::Continue(()))
    }

    fn answer(&mut self, method: &str, params: Value) -> JsonResult {
        match (self.phase, method) {
            (Phase::Uninitialized, Initialize::METHOD) => {
                (self.phase, self.client) = (Phase::Running, Client::new(&params));
                to_json(&requests::initialize(&self.client))
            }
            (Phase::Uninitialized, _) => {
                Err(error_response(ErrorCode::ServerNotInitialized, "`initialize` comes first"))
            }
            (Phase::Running, Initialize::METHOD) => {
                Err(error_response(ErrorCode::InvalidRequest, "the server is initialized already"))
            }
            (Phase::Running, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                self.buffers.clear();
                to_json(&())
            }
            (Phase::Running, _) => {
                catch_panic(|| (self.handler)(&self.client, &self.buffers, method, params))
                    .unwrap_or_else(|bug| Err(error_response(ErrorCode::InternalError, bug)))
            }
            (Phase::ShutDown, _) => Err(error_response(ErrorCode::InvalidRequest, "the server is shut down")),
        }
    }

    fn handle_notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let handled = match method.as_str() {
            DidOpenTextDocument::METHOD => serde_json::from_value(params).map(|params| self.open(params)),
            DidChangeTextDocument::METHOD => serde_json::from_value(params).map(|params| self.change(params)),
            DidCloseTextDocument::METHOD => serde_json::from_value(params).map(|params| self.close(params)),
            _ => return Ok(()),
        };
        handled.unwrap_or_else(|error| self.log_error(format!("`{method}` was ignored: {error}")))
    }

    fn open(&mut self, params: DocumentParams<TextDocumentItem>) -> io::Result<()> {
        let mut buffer = Buffer::new(params.text_document, &self.client);
        // Done here, so that its first settings do not count as a change.
        buffer.configure((self.configure)().as_ref());
        self.buffers.insert(buffer.uri.clone(), buffer);
        self.refresh()
    }

    /// Publishes nothing yet, so that a run of waiting changes is checked once.
    fn change(&mut self, params: DidChangeParams) -> io::Result<()> {
        let uri = params.text_document.uri.as_str();
        let Some(buffer) = self.buffers.get_mut(uri) else {
            return self.log_error(format!("a change to {uri} was ignored: it is not open"));
        };
        buffer.change(params.text_document.version, params.content_changes);
        Ok(())
    }

    fn close(&mut self, params: DocumentParams<Identifier>) -> io::Result<()> {
        let uri = params.text_document.uri;
        self.buffers.remove(uri.as_str());
        notify::<PublishDiagnostics>(self.output, &json!({ "uri": uri, "diagnostics": [] }))
    }

    /// Reads the configuration again, and checks each text that has changed or whose settings have.
    fn refresh(&mut self) -> io::Result<()> {
        if self.buffers.is_empty() {
            return Ok(());
        }
        let lookup = (self.configure)();
        let mut config_errors = BTreeSet::new();
        let mut has_dialect_changed = false;
        for buffer in self.buffers.values_mut() {
            has_dialect_changed |= buffer.configure(lookup.as_ref());
            config_errors.extend(buffer.config_error().cloned());
            if std::mem::take(&mut buffer.needs_check) {
                let mut params = json!({ "uri": buffer.uri, "diagnostics": diagnostics::for_buffer(&self.client, buffer) });
                if self.client.versioned_diagnostics {
                    params["version"] = buffer.version.into();
                }
                notify::<PublishDiagnostics>(self.output, &params)?;
            }
        }
        for config_error in &(&config_errors - &self.shown_errors) {
            self.show_error(&config_error.message)?;
        }
        self.shown_errors = config_errors;
        // The text is the same, so the editor would not ask for these again by itself.
        if has_dialect_changed && self.client.refresh_tokens {
            self.send_request(SemanticTokensRefresh::METHOD, None)?;
        }
        if has_dialect_changed && self.client.refresh_hints {
            self.send_request(InlayHintRefreshRequest::METHOD, None)?;
        }
        Ok(())
    }

    fn send_request(&mut self, method: &str, params: Option<Value>) -> io::Result<()> {
        self.requests_sent += 1;
        send_request(self.output, self.requests_sent, method, params)
    }

    fn show_error(&mut self, message: &str) -> io::Result<()> {
        let message = printable(message).to_string();
        notify::<ShowMessage>(self.output, &ShowMessageParams { typ: MessageType::ERROR, message })
    }

    fn log_error(&mut self, message: String) -> io::Result<()> {
        notify::<LogMessage>(self.output, &LogMessageParams { typ: MessageType::ERROR, message })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;
    use crate::cli::config::Lookup;

    #[test]
    fn a_panic_fails_only_its_own_request() {
        let (sender, messages) = mpsc::channel();
        for (id, method) in ["initialize", "faulty", "sound"].into_iter().enumerate() {
            let request = Incoming::Request { id: id.into(), method: method.to_owned(), params: Value::Null };
            sender.send(Ok(request)).unwrap();
        }
        drop(sender);
        let handler: Handler = |_, _, method, _| {
            assert_ne!(method, "faulty");
            to_json(&method)
        };
        let mut output = Vec::new();
        let ending = Server::new(&mut output, &|| Ok(Lookup::isolated()), handler).run(&messages).unwrap();
        assert_eq!(ending, Ok(Status::Success));
        let output = String::from_utf8(output).unwrap();
        assert!(output.contains(r#""id":1,"error":{"code":-32603,"message":"internal error"#), "{output}");
        assert!(output.ends_with(r#""id":2,"result":"sound"}"#), "{output}");
    }
}
