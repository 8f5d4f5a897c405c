//! The outline and folding, in each dialect.

use serde_json::{Value, json};

use super::client::{Client, each, slice};
use crate::harness::Folder;

const BATTLE: &str = "Trainer 1: Ash\n Mew\n Muk\nTrainer 2: Al\n Onix\nBattle Start!\nTurn 0:\n Ash: Mew Go!\n \
    Al: Onix Go!\n\nTurn 1:\n Mew flinches!\n Onix flin";
const STEPS: &str = "~ a\n~ b\nwild mew appeared\nBATTLE  MEW WEAKER THAN 2 ~ c\n IS 1 SAME AS 1?\n WILD MUK APPEARED\n \
    OKAY\nOKAY\nWILD MEW FAINTED\n";
const SCRIPT: &str = "(set 4 1);\n(if true\n  (set 5\n    2) (set 4\n    3));\n";
const TAPE: &str = "□··○·····\n□·\n\n□··· □\n";

fn nesting_client() -> Client {
    Client::capable_of(
        &json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } }),
    )
}

/// Such as `a [b, c], d`.
fn drawn(text: &str, symbols: &Value) -> String {
    let draw = |symbol: &Value| {
        assert!(slice(text, &symbol["range"]).contains(slice(text, &symbol["selectionRange"])));
        let (name, children) = (symbol["name"].as_str().unwrap(), drawn(text, &symbol["children"]));
        if children.is_empty() { name.to_owned() } else { format!("{name} [{children}]") }
    };
    symbols.as_array().unwrap().iter().map(draw).collect::<Vec<_>>().join(", ")
}

fn folds(client: &mut Client) -> String {
    let ranges = client.ask("foldingRange", json!({}));
    let draw = |it: &Value| {
        format!("{}-{}{}", it["startLine"], it["endLine"], it["kind"].as_str().unwrap_or_default())
    };
    ranges.as_array().unwrap().iter().map(draw).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_dialect_has_an_outline_and_folds() {
    let mut client = nesting_client();
    for (name, text, outline, lines) in [
        (
            "a.poke",
            BATTLE,
            "Trainer 1: Ash [Mew, Muk], Trainer 2: Al [Onix], Turn 0, Turn 1",
            "0-2 3-4 6-8 10-12",
        ),
        ("a.ppl", STEPS, "MEW, BATTLE MEW WEAKER THAN 2 [IS 1 SAME AS 1? [MUK]]", "0-1comment 3-7 4-6"),
        ("a.tpcg", SCRIPT, "(set 4 1) [register 4], (if true [register 5]", "1-4 3-4"),
        ("a.parappa", TAPE, "Cells 1 to 3 [#2 back], Cells 4 to 6 [#5 halt]", "0-1"),
    ] {
        for text in [text.to_owned(), text.replace('\n', "\r\n")] {
            assert_eq!(drawn(&text, &client.open(name, &text).ask("documentSymbol", json!({}))), outline);
            assert_eq!(folds(&mut client), lines, "{name}");
        }
    }
}

#[test]
fn a_battle_lists_what_it_stores() {
    let words = "1 {\n 2 read 3 + store { 1 } { } while } store\n[ 4 ] 5 swap store 2 0 store read { } store";
    let [battle, _] = Folder::new().run("pokec --to pokelang -").stdin(words).stdout_has("uses").check();
    let mut client = nesting_client();
    let symbols = client.open("a.poke", &battle).ask("documentSymbol", json!({}));
    assert_eq!(drawn(&battle, &symbols), "block 1 [variable 2, while], variable 5, block");
    assert!(folds(&mut client).starts_with(&format!("{}-", symbols[0]["range"]["start"]["line"])));
}

#[test]
fn both_keep_to_the_editor_s_capabilities() {
    let folding = json!({ "rangeLimit": 2, "foldingRangeKind": { "valueSet": ["region"] } });
    let mut client = Client::capable_of(&json!({ "textDocument": { "foldingRange": folding } }));
    let symbols = client.open("a.ppl", STEPS).ask("documentSymbol", json!({}));
    assert_eq!(each(&symbols, "name"), ["MEW", "BATTLE MEW WEAKER THAN 2", "IS 1 SAME AS 1?", "MUK"]);
    assert_eq!(slice(STEPS, &symbols[3]["location"]["range"]), "WILD MUK APPEARED");
    assert_eq!(folds(&mut client), "0-1 3-7");
}

#[test]
fn deep_nesting_gives_an_outline_that_json_readers_accept() {
    let text = ["IS 1 SAME AS 1?\n".repeat(1000), "OKAY\n".repeat(1000)].concat();
    let symbols = nesting_client().open("a.ppl", &text).ask("documentSymbol", json!({}));
    assert_eq!(symbols.to_string().matches("\"name\"").count(), 1000);
}
