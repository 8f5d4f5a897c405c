//! Messages on a stream. `lsp_server`'s own transport ends at the first message that is not valid,
//! and allocates whatever length a header claims.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Notification, ResponseError};
use serde::Serialize;
use serde_json::{Value, json};

use crate::cli::status::{Failure, reason};
use crate::limit::{Limit, MAX_SOURCE_BYTES};
use crate::source::abridge;

/// Enough for a text well over the size limit, which then gets its diagnostic.
const MAX_MESSAGE_BYTES: u64 = 4 * MAX_SOURCE_BYTES as u64;
const MAX_HEADER_BYTES: u64 = 4096;

pub(super) enum Incoming {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification(Notification),
    /// Nothing depends on the answers to the server's own requests.
    Response,
    /// The id is null where there is none to be found.
    Invalid {
        id: Value,
        error: ResponseError,
    },
    /// Skipped unread, with what to tell the user.
    Oversized(String),
}

/// A request's result as JSON text, which takes far less memory than a [`Value`].
pub(super) type JsonResult = Result<String, ResponseError>;

/// The next message, or `None` at the end. After a failure the stream is out of step, and cannot be read further.
pub(super) fn read(input: &mut impl BufRead) -> Result<Option<Incoming>, Failure> {
    read_frame(input).map_err(|error| Failure::about("cannot read the editor's message", reason(&error)))
}

pub(super) fn respond(output: &mut dyn Write, id: &Value, answer: JsonResult) -> io::Result<()> {
    let (key, content) = match answer {
        Ok(result) => ("result", result),
        Err(error) => ("error", json!(error).to_string()),
    };
    write_frame(output, &[&format!(r#"{{"jsonrpc":"2.0","id":{id},"{key}":"#), &content, "}"])
}

pub(super) fn notify<N: lsp_types::notification::Notification>(
    output: &mut dyn Write,
    params: &impl Serialize,
) -> io::Result<()> {
    write_frame(output, &[&json!({ "jsonrpc": "2.0", "method": N::METHOD, "params": params }).to_string()])
}

pub(super) fn send_request(
    output: &mut dyn Write,
    id: u64,
    method: &str,
    params: Option<Value>,
) -> io::Result<()> {
    let mut request = json!({ "jsonrpc": "2.0", "id": id, "method": method });
    if let Some(params) = params {
        request["params"] = params;
    }
    write_frame(output, &[&request.to_string()])
}

pub(super) fn to_json(result: &impl Serialize) -> JsonResult {
    serde_json::to_string(result).map_err(|error| error_response(ErrorCode::InternalError, error))
}

pub(super) fn error_response(code: ErrorCode, message: impl std::fmt::Display) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

fn write_frame(output: &mut dyn Write, parts: &[&str]) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n", parts.iter().map(|part| part.len()).sum::<usize>())?;
    parts.iter().try_for_each(|part| output.write_all(part.as_bytes()))?;
    output.flush()
}

fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let Some(length) = read_headers(input)? else { return Ok(None) };
    let mut body = input.take(length);
    let mut bytes = Vec::new();
    if length <= MAX_MESSAGE_BYTES {
        body.read_to_end(&mut bytes)?;
    }
    io::copy(&mut body, &mut io::sink())?;
    if body.limit() > 0 {
        return Err(io::Error::other(format!(
            "the input ends before the {length} bytes that were announced"
        )));
    }
    Ok(Some(if length <= MAX_MESSAGE_BYTES {
        classify(bytes)
    } else {
        let size = length.div_ceil(1 << 20);
        Incoming::Oversized(format!("a text of {size} MiB was left unread: it exceeds {}", Limit::SourceSize))
    }))
}

/// The length of the body.
fn read_headers(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line);
        let malformed = |what| io::Error::other(format!("`{}` is not {what}", abridge(line.trim())));
        match line.split_once(':') {
            None if line.trim().is_empty() && length.is_some() => return Ok(length),
            None if line.trim().is_empty() => {}
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                length = Some(value.trim().parse().map_err(|_| malformed("a length"))?);
            }
            Some((name, _)) if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') => {}
            _ => return Err(malformed("a header such as `Content-Length: 52`")),
        }
    }
}

fn classify(mut body: Vec<u8>) -> Incoming {
    // A change that is dropped for one damaged character would leave the two sides with different texts.
    let parsed = serde_json::from_slice(&body).or_else(|_| {
        replace_lone_surrogates(&mut body);
        serde_json::from_str::<Value>(&String::from_utf8_lossy(&body))
    });
    let mut message = match parsed {
        Ok(message) => message,
        Err(error) => {
            let error =
                error_response(ErrorCode::ParseError, format_args!("the message is not JSON: {error}"));
            return Incoming::Invalid { id: Value::Null, error };
        }
    };
    let is_response = message.get("result").or(message.get("error")).is_some();
    let [id, method, params] = ["id", "method", "params"].map(|key| message.get_mut(key).map(Value::take));
    let params = params.unwrap_or_default();
    match (id, method) {
        (None, Some(Value::String(method))) => Incoming::Notification(Notification { method, params }),
        (Some(id), Some(Value::String(method))) => Incoming::Request { id, method, params },
        (_, None) if is_response => Incoming::Response,
        (id, _) => Incoming::Invalid {
            id: id.unwrap_or_default(),
            error: error_response(
                ErrorCode::InvalidRequest,
                "a message is an object whose `method` is a string",
            ),
        },
    }
}

/// Makes each escaped half of a UTF-16 pair that stands alone U+FFFD, which is as long.
fn replace_lone_surrogates(json: &mut [u8]) {
    let unit = |json: &[u8], at: usize| {
        let digits = json.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(found) = json.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += found;
        match (unit(json, at), unit(json, at + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => at += 6,
            (Some(0xd800..0xe000), _) => json[at..at + 6].copy_from_slice(b"\\ufffd"),
            _ => {}
        }
        at += 2;
    }
}
