//! The body of the fuzz target `editor`.

use std::io::Write;
use std::sync::mpsc;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::server::Server;
use super::{requests, transport};
use crate::cli::config::Lookup;
use crate::dialect::generate::Choices;
use crate::differential::fuzz::dialect_for;
use crate::source::LineIndex;

const EDITED: &str = "untitled:edited";
const FRESH: &str = "untitled:fresh";
const TYPED: [&str; 10] = ["", "\n", "\r", "\r\n", " ", "\"", "(", "é", "🐛", "MEW"];
const METHODS: [&str; 14] = [
    "hover",
    "completion",
    "definition",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "formatting",
    "codeAction",
    "documentSymbol",
    "foldingRange",
    "inlayHint",
    "semanticTokens/full",
    "semanticTokens/range",
];

/// Opens the bytes as a text, edits it and asks about it. The last bytes choose how.
///
/// # Panics
/// If a request goes unanswered, or the edited text is treated otherwise than the same text opened anew.
pub fn fuzz_pokels(bytes: &[u8]) {
    // The bytes are also a stream of their own, which may end in a failure but not in a panic.
    let mut stream = bytes;
    while let Ok(Some(_)) = transport::read(&mut stream) {}

    let reversed: Vec<u8> = bytes.iter().rev().copied().collect();
    let mut choices = Choices::new(&reversed);
    let text = String::from_utf8_lossy(bytes).into_owned();
    let (language, encoding) = (dialect_for(&text).name(), choices.pick(&["utf-16", "utf-8", "utf-32"]));
    let mut editor = Editor { text, encoding, sent: Vec::new(), requests: 0 };
    let capabilities = json!({
        "general": { "positionEncodings": [encoding] },
        "textDocument": {
            "codeAction": { "codeActionLiteralSupport": {} },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": choices.one_in(2) },
        },
    });
    editor.ask("initialize", &json!({ "capabilities": capabilities }));
    editor.open(EDITED, language);
    for version in 1..=choices.between(1..=2) {
        let changes: Vec<Value> = (0..choices.between(0..=3)).map(|_| editor.edit(&mut choices)).collect();
        let params =
            json!({ "textDocument": { "uri": EDITED, "version": version }, "contentChanges": changes });
        editor.send(&json!({ "method": "textDocument/didChange", "params": params }));
        editor.ask_about(EDITED, choices.pick(&METHODS), &mut choices);
    }
    editor.open(FRESH, language);
    for uri in [EDITED, FRESH] {
        editor.ask_about(uri, "semanticTokens/full", &mut choices);
    }

    let answers = serve(&editor.sent);
    assert_eq!(answers.len(), editor.requests, "a request went unanswered");
    for answer in &answers {
        let code = &answer["error"]["code"];
        assert!(code.is_null() || *code == ErrorCode::RequestFailed as i32, "{answer}");
    }
    let [.., edited, fresh] = &answers[..] else { unreachable!() };
    assert_eq!(edited["result"], fresh["result"], "the edits did not give this text:\n{}", editor.text);
}

/// Keeps its own copy of the text, and counts positions without the server's code.
struct Editor {
    text: String,
    encoding: &'static str,
    sent: Vec<u8>,
    requests: usize,
}

impl Editor {
    fn send(&mut self, message: &Value) {
        let mut message = message.clone();
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        let _ = write!(self.sent, "Content-Length: {}\r\n\r\n{body}", body.len());
    }

    fn ask(&mut self, method: &str, params: &Value) {
        self.requests += 1;
        self.send(&json!({ "id": self.requests, "method": method, "params": params }));
    }

    fn open(&mut self, uri: &str, language: &str) {
        let item = json!({ "uri": uri, "languageId": language, "version": 0, "text": self.text });
        self.send(&json!({ "method": "textDocument/didOpen", "params": { "textDocument": item } }));
    }

    /// Each method ignores the parameters of the others.
    fn ask_about(&mut self, uri: &str, method: &str, choices: &mut Choices<'_>) {
        let [mut start, end] =
            [(); 2].map(|()| self.position(self.boundary(choices.below(self.text.len() + 1))));
        // It may then lie inside a character, or beyond its line.
        start["character"] =
            (start["character"].as_u64().unwrap_or(0) + choices.pick(&[0, 0, 1, 500])).into();
        let range = json!({ "start": start, "end": end });
        let params = json!({
            "textDocument": { "uri": uri },
            "position": start,
            "range": range,
            "newName": choices.pick(&TYPED),
            "context": { "includeDeclaration": true, "diagnostics": [] },
        });
        self.ask(&format!("textDocument/{method}"), &params);
    }

    fn edit(&mut self, choices: &mut Choices<'_>) -> Value {
        let start = self.boundary(choices.below(self.text.len() + 1));
        let end = self.boundary(start + choices.pick(&[0, 1, 5, 60]));
        let range = json!({ "start": self.position(start), "end": self.position(end) });
        let typed = choices.pick(&TYPED);
        self.text.replace_range(start..end, typed);
        json!({ "range": range, "text": typed })
    }

    /// The nearest place at or before `offset` where a cursor can stand.
    fn boundary(&self, offset: usize) -> usize {
        let offset = self.text.floor_char_boundary(offset);
        offset - usize::from(self.text[..offset].ends_with('\r') && self.text[offset..].starts_with('\n'))
    }

    fn position(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        let columns = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let character = match self.encoding {
            "utf-8" => columns.len(),
            "utf-16" => columns.encode_utf16().count(),
            _ => columns.chars().count(),
        };
        json!({ "line": LineIndex::new(before).line_of(offset as u32), "character": character })
    }
}

/// The server's answers to the requests in `input`.
fn serve(mut input: &[u8]) -> Vec<Value> {
    let (sender, inbox) = mpsc::channel();
    while let Some(incoming) = transport::read(&mut input).transpose() {
        sender.send(incoming).expect("the inbox is open");
    }
    drop(sender);
    let mut output = Vec::new();
    let ending = Server::new(&mut output, &|| Ok(Lookup::isolated()), requests::answer).run(&inbox);
    assert!(matches!(ending, Ok(Ok(_))), "{ending:?}");
    // JSON escapes its line breaks, so these end a header.
    let bodies = str::from_utf8(&output).expect("the output is UTF-8").split("\r\n\r\n").skip(1);
    let messages = bodies.map(|body| serde_json::Deserializer::from_str(body).into_iter::<Value>().next());
    let messages = messages.map(|message| message.and_then(Result::ok).expect("a message is JSON"));
    messages.filter(|message| message.get("method").is_none()).collect()
}

#[cfg(test)]
mod tests {
    use crate::dialect::Dialect;
    use crate::differential::Recipe;

    #[test]
    fn sessions_on_generated_programs_pass() {
        for &dialect in Dialect::ALL {
            for number in 0..6 {
                let recipe = Recipe::seeded(dialect, 0, number, 0);
                super::fuzz_pokels(&[recipe.trial().text.as_bytes(), &recipe.bytes[..30]].concat());
            }
        }
    }
}
