//! The life cycle, malformed messages, and the limits.

use serde_json::{Value, json};

use super::client::{Client, frame, range};
use crate::harness::Folder;
use crate::programs::{MISSPELT, TIDY};

fn session(methods: &[&str]) -> Vec<u8> {
    let message = |&method: &&str| match method {
        "exit" => json!({ "method": method }),
        _ => json!({ "id": 1, "method": method }),
    };
    methods.iter().map(message).flat_map(|message| frame(message.to_string())).collect()
}

#[test]
fn it_describes_itself() {
    let folder = Folder::new();
    folder.run("pokels --version").stdout(format!("pokels {}\n", env!("CARGO_PKG_VERSION"))).check();
    folder.run("pokels --help").stdout_has("Examples:\n  pokels ").check();
    folder.run("pokels --generate-man").stdout_has(".TH pokels 1").check();
    folder.run("pokels --generate-completions bash").stdout_has("--stdio").check();
}

#[test]
fn the_life_cycle_decides_the_answers_and_the_status() {
    let folder = Folder::new();
    folder.run("pokels").check();
    for (methods, status, part) in [
        (&["initialize", "shutdown", "exit", "unread"][..], 0, r#""result":null"#),
        (&["initialize", "exit"], 1, "capabilities"),
        (&["shutdown"], 0, "-32002"),
        (&["initialize", "initialize"], 0, "-32600"),
        (&["initialize", "shutdown", "textDocument/hover", "exit"], 0, "-32600"),
    ] {
        folder.run("pokels").stdin(session(methods)).status(status).stdout_has(part).check();
    }
    if cfg!(target_os = "linux") {
        let call = folder.run("pokels >/dev/full").stdin(session(&["initialize"]));
        call.refuses("cannot write to standard output: no space left on device");
    }
}

#[test]
fn a_broken_stream_ends_it_with_the_cause() {
    for (input, cause) in [
        ("hello\n", "`hello` is not a header such as `Content-Length: 52`"),
        ("Content-Length: -1\r\n\r\n", "`Content-Length: -1` is not a length"),
        (
            "Content-Length: 99999999999999\r\n\r\n{}",
            "the input ends before the 99999999999999 bytes that were announced",
        ),
    ] {
        Folder::new()
            .run("pokels")
            .stdin(input)
            .refuses(&format!("cannot read the editor's message: {cause}"));
    }
}

#[test]
fn a_malformed_message_costs_only_itself() {
    let mut client = Client::new();
    client.open("a.ppl", MISSPELT);
    for (body, id, code) in [
        (&b"{\"id\": 1,"[..], Value::Null, -32700),
        (b"", Value::Null, -32700),
        (b"\xff\\", Value::Null, -32700),
        (&b"[".repeat(100_000), Value::Null, -32700),
        (b"[]", Value::Null, -32600),
        (br#"{"id":2,"method":7}"#, json!(2), -32600),
        (br#"{"id":9007199254740991,"method":"nothing"}"#, json!(9_007_199_254_740_991_u64), -32601),
        (br#"{"id":3,"method":"textDocument/hover","params":[1]}"#, json!(3), -32602),
        (
            br#"{"id":4,"method":"textDocument/hover","params":{"textDocument":{"uri":"a:b"}}}"#,
            json!(4),
            -32602,
        ),
    ] {
        client.send(body);
        let response = client.response();
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)), "{response}");
    }
    assert_eq!(
        client.try_ask("hover", json!({ "position": { "line": -1, "character": 0 } }))["error"]["code"],
        -32602
    );
    client.send(r#"{"id":5,"result":null}"#);
    client.notify("textDocument/didOpen", &json!(7));
    client.change(&json!("nonsense"));
    assert_eq!(client.findings(), ["unknown-name"]);
}

#[test]
fn half_an_emoji_keeps_its_column() {
    let mut client = Client::new();
    client.open_as("untitled:a", "textpcg", "");
    client.send(
        r#"{"method":"textDocument/didChange","params":{"textDocument":{"uri":"untitled:a","version":1},
        "contentChanges":[{"text":"(+ \"\ud83c \\ud83c \ud83c\udfb5\" (sya 1));"}]}}"#,
    );
    assert_eq!(client.diagnostics()[0]["range"], range([0, 18], [0, 21]));
}

#[test]
fn a_place_beyond_the_text_is_its_end() {
    let mut client = Client::new();
    client.open("a.ppl", TIDY.trim_end());
    for far in [range([2, u32::MAX], [0, 0]), range([u32::MAX; 2], [0, 0])] {
        let hover = client.ask("hover", json!({ "position": far["start"] }));
        assert_eq!(hover["range"], range([2, 9], [2, 14]));
        assert_eq!(
            client.ask("semanticTokens/range", json!({ "range": far }))["data"].as_array().unwrap().len(),
            45
        );
    }
    client.change(&json!([{ "range": range([70, 0], [50, 3]), "text": "L" }]));
    assert_eq!(client.diagnostics()[0]["range"], range([2, 9], [2, 15]));
}

#[test]
fn a_text_over_a_limit_gets_one_diagnostic_until_it_is_back_under() {
    let nested = |depth| format!("{}true{};\n", "(not ".repeat(depth), ")".repeat(depth));
    let mut client = Client::new();
    assert!(client.open("a.tpcg", &nested(1000)).findings().is_empty());
    assert!(client.format()["result"].is_array());
    assert_eq!(client.ask("semanticTokens/full", json!({}))["data"].as_array().unwrap().len(), 5005);
    for (line, limit) in
        [(nested(20_000), "nesting limit"), (" ".repeat(64 << 20) + "\n", "source size limit of 64 MiB")]
    {
        let found = client.open("a.tpcg", &(line + "(sya 1);")).diagnostics();
        assert_eq!((found.len(), &found[0]["code"]), (1, &json!("limit-reached")));
        assert!(found[0]["message"].as_str().unwrap().contains(limit));
        assert_eq!(client.format().get("result"), Some(&Value::Null));
        client.change(&json!([{ "range": range([0, 0], [1, 0]), "text": "" }]));
        assert_eq!(client.diagnostics()[0]["range"], range([0, 1], [0, 4]));
    }
}

#[test]
fn an_enormous_message_is_skipped() {
    let folder = Folder::new().with("rest", session(&["initialize"]));
    let line =
        "(printf 'Content-Length: 300000000\\r\\n\\r\\n'; head -c 300000000 /dev/zero; cat rest) | pokels";
    let [output, _] = folder.run(line).stdout_has("capabilities").check();
    assert!(output.contains("a text of 287 MiB was left unread: it exceeds the source size limit"));
}

#[test]
fn a_flood_of_findings_is_counted() {
    let findings = Client::new().open("a.tpcg", &"(sya 1);".repeat(5000)).findings();
    assert_eq!((findings.len(), findings[100].as_str()), (101, "4900 more findings not shown"));
}
