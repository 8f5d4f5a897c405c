//! Each reply keeps to what the editor said in `initialize`.

use std::process::Command;

use serde_json::{Value, json};

use super::client::{Client, apply, each, range};
use crate::harness::Folder;
use crate::programs::{ECHO, TIDY, WASTEFUL};

const MISSPELT: &str = "WILD MEW APPEARED\nMEW USED ‸SUBSTITUDE\nMEW USED GROWL\n";

fn actions(client: &mut Client) -> Value {
    client.ask_at("a.ppl", MISSPELT, "codeAction", json!({ "context": { "diagnostics": [] } }))
}

#[test]
fn hover_is_markdown_only_if_the_editor_prefers_that() {
    for (formats, kind) in [
        (Value::Null, "plaintext"),
        (json!(["plaintext", "markdown"]), "plaintext"),
        (json!(["html", "markdown"]), "markdown"),
    ] {
        let mut client =
            Client::capable_of(&json!({ "textDocument": { "hover": { "contentFormat": formats } } }));
        for (name, text) in [("a.ppl", "WILD MEW APPEARED\nMEW USED ‸GROWL"), ("a.parappa", "‸□·· □")]
        {
            let contents = &client.ask_at(name, text, "hover", json!({}))["contents"];
            assert_eq!(contents["kind"], kind);
            assert_eq!(
                contents["value"].as_str().unwrap().contains(['`', '*']),
                kind == "markdown",
                "{contents}"
            );
        }
    }
}

#[test]
fn a_name_in_a_hover_is_never_markup() {
    let battle = "Trainer 1: ‸[A](b)**\n Mew\n";
    let hover =
        |mut client: Client| client.ask_at("a.poke", battle, "hover", json!({}))["contents"]["value"].take();
    assert_eq!(hover(Client::new()), r"**\[A\](b)\*\*** is Trainer 1, with 1 Pokémon.");
    assert_eq!(hover(Client::capable_of(&json!({}))), "[A](b)** is Trainer 1, with 1 Pokémon.");
}

#[test]
fn an_editor_without_action_literals_gets_commands() {
    assert_eq!(actions(&mut Client::capable_of(&json!({}))), json!([]));

    let mut client = Client::capable_of(&json!({ "workspace": { "applyEdit": true } }));
    assert_eq!(client.capabilities["codeActionProvider"], true);
    let command = actions(&mut client)[0].take();
    assert_eq!(client.capabilities["executeCommandProvider"]["commands"], json!([command["command"]]));
    assert_eq!(client.call("workspace/executeCommand", &command).get("result"), Some(&Value::Null));
    assert_eq!(client.requests[0]["method"], "workspace/applyEdit");
    assert_eq!(
        apply(&MISSPELT.replace('‸', ""), client.edits_in(&client.requests[0]["params"]["edit"])),
        ECHO
    );

    client.change(&json!([{ "text": TIDY }]));
    assert_eq!(client.call("workspace/executeCommand", &command)["error"]["code"], -32801);
}

#[test]
fn actions_and_edits_have_only_the_fields_that_the_editor_knows() {
    let mut client = Client::capable_of(&json!({
        "workspace": { "workspaceEdit": { "documentChanges": true } },
        "textDocument": { "codeAction": { "codeActionLiteralSupport": {} } },
    }));
    let action = actions(&mut client)[0].take();
    assert_eq!((action.get("isPreferred"), action["edit"].get("changes")), (None, None));
    assert_eq!(action["edit"]["documentChanges"][0]["textDocument"]["version"], 0);
    assert_eq!(client.capabilities["renameProvider"], true);
    assert_eq!(Client::new().capabilities["renameProvider"]["prepareProvider"], true);
}

#[test]
fn diagnostics_have_only_the_fields_that_the_editor_knows() {
    let text = "WILD MEW APPEARED\nBATTLE 1 SAME AS 1\nRUN\nMEW LEVELED UP\nOKAY\n";
    let twice = "Trainer 1: Ash\n Mew\n Mew\nTrainer 2: Al\n Muk\nBattle Start!\n";
    for (mut client, knows) in [(Client::new(), true), (Client::capable_of(&json!({})), false)] {
        let published = client.open("a.ppl", text).published().to_string();
        assert_eq!(["\"tags\"", "\"version\""].map(|key| published.contains(key)), [knows; 2], "{published}");
        let published = client.open("a.poke", twice).published().to_string();
        assert_eq!(
            [published.contains("relatedInformation"), !published.contains("line 2: ")],
            [knows; 2],
            "{published}"
        );
    }
}

#[test]
fn columns_count_in_an_encoding_that_the_editor_offers() {
    for (offered, chosen, column) in [
        (json!(["utf-8", "utf-16"]), "utf-16", 9),
        (json!(["utf-7", "utf-8"]), "utf-8", 13),
        (json!(["utf-32"]), "utf-32", 8),
    ] {
        let mut client = Client::capable_of(&json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(client.capabilities["positionEncoding"], chosen);
        let name = range([0, column + 1], [0, column + 4]);
        assert_eq!(client.open("a.tpcg", "(+ \"🎵♀\" (nto true));").diagnostics()[0]["range"], name);
        client.change(&json!([{ "range": name, "text": "not" }]));
        assert!(client.findings().is_empty());
    }
}

#[test]
fn tokens_and_completions_are_of_kinds_that_the_editor_knows() {
    let tokens = json!({ "tokenTypes": ["string", "macro", "keyword"] });
    let mut client = Client::capable_of(&json!({ "textDocument": { "semanticTokens": tokens } }));
    assert_eq!(
        client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"],
        json!(["keyword", "string"])
    );
    let data = client.open("a.ppl", "NAME MEW \"hi\"").ask("semanticTokens/full", json!({}))["data"].take();
    assert_eq!(data, json!([0, 0, 4, 0, 0, 0, 9, 4, 1, 0]));

    for (kinds, operator) in [(Value::Null, Value::Null), (json!([3, 24]), json!(24))] {
        let completion = json!({ "completionItemKind": { "valueSet": kinds } });
        let mut client = Client::capable_of(&json!({ "textDocument": { "completion": completion } }));
        let items = client.ask_at("a.tpcg", "(‸", "completion", json!({}));
        let plus = each(&items, "label").iter().position(|&label| label == "+").unwrap();
        assert_eq!(items[plus]["kind"], operator);
    }
}

#[test]
fn each_move_shows_its_word_in_the_list_if_the_editor_can() {
    let text = "Go! PIKACHU!\nFoe AL sends out MUK!\nPIKACHU uses ‸";
    for (has_support, shown) in [(true, json!("len ( array -- n )")), (false, Value::Null)] {
        let completion = json!({ "completionItem": { "labelDetailsSupport": has_support } });
        let mut client = Client::capable_of(&json!({ "textDocument": { "completion": completion } }));
        let items = client.ask_at("a.poke", text, "completion", json!({}));
        assert_eq!(
            (&items[0]["label"], &items[0]["labelDetails"]["description"]),
            (&json!("QUICKATTACK"), &shown)
        );
    }
}

#[test]
fn a_uri_comes_back_as_it_came() {
    for uri in ["file:///é [1]/100%.poke", "file:///%c3%a9/a.poke", "untitled:Neu 1", "c:\\a|b.poke"] {
        let mut client = Client::new();
        client.open_as(uri, "", "Trainer 1: Ash\n Mew\n Mew\nTrainer 2: Al\n Muk\nBattle Start!\n");
        let found = client.diagnostics();
        assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], uri);
        let place = range([0, 12], [0, 12]);
        let params =
            json!({ "position": place["start"], "range": place, "context": { "diagnostics": found } });
        assert_eq!(client.ask("definition", params.clone())["uri"], uri);
        assert!(client.ask("codeAction", params).is_array());
    }
}

#[test]
fn a_setting_that_changes_the_dialect_asks_for_new_tokens_and_hints() {
    let refreshes = ["workspace/semanticTokens/refresh", "workspace/inlayHint/refresh"];
    for (mut client, expected) in [(Client::new(), &refreshes[..]), (Client::capable_of(&json!({})), &[])] {
        client.folder.write("pokekit.toml", "dialect = 'pokepl'");
        client.open("a.txt", "(say 1);").diagnostics();
        client.folder.write("pokekit.toml", "dialect = 'pokepl'\nstrict = true");
        client.diagnostics();
        assert!(client.requests.is_empty());
        client.folder.run("rm pokekit.toml").check();
        client.diagnostics();
        assert_eq!(each(&json!(client.requests), "method"), expected);
    }
}

#[test]
fn a_text_that_is_no_file_has_the_settings_of_the_workspace() {
    let folder = Folder::new().with("game/pokekit.toml", "[rules]\nunused-value = false");
    let params = json!({ "rootUri": format!("file://{}", folder.path("game").display()) });
    assert!(
        Client::initialized(folder, &[], &params).open_as("untitled:1", "", WASTEFUL).findings().is_empty()
    );
}

#[test]
fn the_server_ends_with_the_editor_s_process() {
    let mut editor = Command::new("sleep").arg("600").spawn().unwrap();
    let mut client = Client::initialized(Folder::new(), &[], &json!({ "processId": editor.id() }));
    editor.kill().and_then(|()| editor.wait()).unwrap();
    client.await_exit();
}
