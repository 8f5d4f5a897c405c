//! `pokekit.toml`, the flags, and how the dialect is found.

use serde_json::{Value, json};

use super::client::{Client, apply, each};
use crate::harness::Folder;
use crate::programs::{MESSY, MISSPELT, WASTEFUL};

#[test]
fn an_edited_configuration_takes_effect_unasked() {
    let mut client = Client::new();
    assert_eq!(client.open("deep/a.ppl", WASTEFUL).findings(), ["unused-value"]);
    client.folder.write("next.toml", "[rules]\nunused-value = false");
    client.folder.run("mv next.toml pokekit.toml").check();
    client.await_diagnostics();
    assert!(client.findings().is_empty());
    client.folder.run("rm pokekit.toml").check();
    assert_eq!(client.findings(), ["unused-value"]);
}

#[test]
fn a_faulty_configuration_is_shown_once_and_stops_checking_and_formatting() {
    let mut client = Client::start(Folder::new().with("pokekit.toml", "\nstrikt = true"), &[]);
    client.open("a.ppl", MESSY).open("b.ppl", MISSPELT);
    let findings = client.findings();
    assert_eq!(client.shown.len(), 1);
    assert!(client.shown[0].contains("pokekit.toml:2:1: ") && client.shown[0].contains("strict"));
    assert_eq!(findings, [format!("this file is not checked: {}", client.shown[0])]);
    assert_eq!(client.format()["error"]["message"], client.shown[0]);
    assert!(client.ask_at("b.ppl", "WILD ‸MEW APPEARED", "hover", json!({})).is_object());
    client.folder.run("rm pokekit.toml").check();
    assert_eq!(client.open("b.ppl", MISSPELT).findings(), ["unknown-name"]);
}

#[test]
fn excludes_and_overrides_hold_whatever_the_folder_is_called() {
    let config =
        "exclude = ['vendor']\n[[override]]\nfiles = ['*.txt']\ndialect = 'textpcg'\nline_width = 20";
    let mut client = Client::start(Folder::new().with("é [1]/pokekit.toml", config), &[]);
    let folder = format!("file://{}%C3%A9%20%5B1%5D", client.folder.path("").display());
    assert!(client.open_as(&format!("{folder}/vendor/a.ppl"), "", MISSPELT).findings().is_empty());
    assert_eq!(client.format().get("result"), Some(&Value::Null));

    let script = "(say (+ \"one\" \"two\" \"three\"));\n";
    let formatted = apply(script, &client.open("é [1]/a.txt", script).format()["result"]);
    assert!(formatted.lines().count() > 1);
    client.folder.run("pokefmt --stdin-filename 'é [1]/a.txt'").stdin(script).stdout(formatted).check();
}

#[test]
fn flags_outrank_the_configuration() {
    let folder = Folder::new().with("pokekit.toml", "broken");
    let mut client = Client::start(folder, &["--isolated", "--dialect", "pokepl"]);
    assert_eq!(client.open("a.tpcg", MISSPELT).findings(), ["unknown-name"]);
}

#[test]
fn a_new_file_is_met_calmly() {
    let mut client = Client::new();
    assert!(client.open_as("untitled:new", "pokebattle", "\n").findings().is_empty());
    let openings = client.ask_at("new.poke", "‸", "completion", json!({}));
    assert_eq!(each(&openings, "label"), ["Trainer 1:", "Go! ", "Foe GARY sends out "]);
    assert!(client.findings().is_empty());
    let found = client.open("new.poke", "T").diagnostics();
    assert_eq!((found.len(), &found[0]["severity"]), (1, &json!(3)));
}

#[test]
fn the_language_id_decides_only_where_nothing_else_does() {
    let mut client = Client::new();
    assert_eq!(client.open_as("untitled:a", "textpcg", MISSPELT).findings(), ["unknown-name"]);
    assert_eq!(client.open_as("untitled:b", "pokepl", "OKAY").diagnostics()[0]["severity"], 1);
    assert_eq!(client.open_as("untitled:c", "text", "OKAY").diagnostics()[0]["severity"], 3);
}

#[test]
fn an_editor_can_ask_for_the_dialect() {
    let mut client = Client::new();
    let params = json!({ "textDocument": { "uri": "file:///a.poke" } });
    for (text, dialect) in
        [("", Value::Null), ("Trainer 1: Ash", json!("pokebattle")), ("Go! MEW!", json!("pokelang"))]
    {
        assert_eq!(
            client.open_as("file:///a.poke", "pokelang", text).call("pokekit/dialect", &params)["result"],
            dialect
        );
    }
}

#[test]
fn portable_in_the_configuration_adds_its_findings() {
    let mut client = Client::new();
    let text = "WILD MEW APPEARED\nNAME MEW LIKE (- \"a\" JOIN \"b\" -)\nMEW USED GROWL\n";
    assert!(client.open("a.ppl", text).findings().is_empty());
    client.folder.write("pokekit.toml", "portable = true");
    assert!(client.findings().contains(&"not-portable".to_owned()));
}

#[test]
fn the_configuration_can_ask_for_portability() {
    let text = "WILD ABRA APPEARED\nNAME ABRA LIKE (- \"a\" JOIN \"b\" -)\nABRA USED GROWL\n";
    assert!(Client::new().open("a.ppl", text).findings().is_empty());
    let mut client = Client::start(Folder::new().with("pokekit.toml", "portable = true"), &[]);
    assert!(client.open("a.ppl", text).findings().contains(&"not-portable".to_owned()));
}
