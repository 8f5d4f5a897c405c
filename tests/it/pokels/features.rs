//! Each feature, in each dialect that has it.

use pokekit::Dialect;
use serde_json::{Value, json};

use super::client::{Client, apply, each, position, range, slice};
use crate::harness::json;
use crate::programs::{ECHO, MISSPELT, TIDY};

const BATTLE: &str = "Trainer 1: 🎵Red\n Nidoran♀\nTrainer 2: Blue\n Muk\nBattle Start!\n\
    Turn 0:\n 🎵Red: Nidoran♀ Go!\n Blue: Muk Go!\n\
    Turn 1:\n Nidoran♀ uses Tackle!\n Muk uses Splash!\n\
    Turn 2:\n 🎵Red thinks about turn 1.\n Muk flinches!\nBattle End!\nWinner: 🎵Red\n";
const STACK: &str = "Go! NIDORAN♀! // 🎵\nFoe GARY sends out RATTATA!\nNIDORAN♀  uses TACKLE!\n";
const SCRIPT: &str = "(set 4 \"🎵♀\");  (say (get 4)); // □\n";
const TAPE: &str = "(🎵)□··○···\n· □\n";
const STEPS: &str = "wild mew appeared\nNAME MEW LIKE \"🎵\" JOIN MEW ~ □\nMEW USED GROWL\n";

/// A file of each dialect, with a mistake that one safe fix mends.
const SAMPLES: [(&str, &str, [&str; 2]); 5] = [
    ("a.poke", BATTLE, ["Tackle", "Tackel"]),
    ("b.poke", STACK, ["TACKLE", "TACKEL"]),
    ("c.ppl", STEPS, ["GROWL", "GROWLL"]),
    ("d.parappa", TAPE, [" □", " "]),
    ("e.tpcg", SCRIPT, ["(get 4)", "(choosee 0 (get 4))"]),
];

/// `text` with the cursor before the last `word`.
fn before(text: &str, word: &str) -> String {
    let (head, tail) = text.split_at(text.rfind(word).unwrap());
    format!("{head}‸{tail}")
}

/// Each sample with its mistake, in each line ending and with a byte-order mark.
fn faulty_files() -> impl Iterator<Item = (&'static str, String)> {
    SAMPLES.into_iter().flat_map(|(name, text, [right, wrong])| {
        [("", "\n"), ("", "\r"), ("\u{feff}", "\r\n")].map(|(mark, ending)| {
            (name, format!("{mark}{}", text.replace(right, wrong).replace('\n', ending)))
        })
    })
}

#[test]
fn diagnostics_are_those_of_pokecheck() {
    let mut client = Client::new();
    for (name, text) in faulty_files() {
        client.folder.write(name, &text);
        let call = client.folder.run(&format!("pokecheck -q --format json {name}"));
        let report = json(&call.status(1).stdout_has("rule").check()[0]);
        let expected = report.get("findings").unwrap_or(&report).as_array().unwrap();
        let found = client.open(name, &text).diagnostics();
        assert_eq!(found.len(), expected.len(), "{text}");
        for (found, expected) in found.iter().zip(expected) {
            assert_eq!(found["code"], expected["rule"]);
            assert_eq!(found["severity"], if expected["severity"] == "error" { 1 } else { 2 });
            assert_eq!(found["message"].as_str().unwrap().lines().next(), expected["message"].as_str());
            let [line, start, end] =
                ["line", "column", "end_column"].map(|key| expected[key].as_u64().unwrap() as usize - 1);
            let lines = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
            let marked: String =
                lines.split(['\n', '\r']).nth(line).unwrap().chars().take(end).skip(start).collect();
            assert_eq!(slice(&text, &found["range"]), marked, "{text}");
        }
    }
}

#[test]
fn fix_all_and_formatting_are_those_of_the_tools() {
    let mut client = Client::new();
    for (name, text) in faulty_files() {
        let context = json!({ "diagnostics": [], "only": ["source.fixAll"] });
        let actions = client.ask_at(name, &format!("{text}‸"), "codeAction", json!({ "context": context }));
        assert_eq!(each(&actions, "kind"), ["source.fixAll.pokekit"], "{text}");
        let fixed = apply(&text, client.edits_in(&actions[0]["edit"]));
        client.folder.write(name, &text);
        client.folder.run(&format!("pokecheck -q --fix --exit-zero {name} >/dev/null")).check();
        client.folder.holds(name, &fixed);

        let formatted = apply(&fixed, &client.open(name, &fixed).format()["result"]);
        client.folder.run(&format!("pokefmt -q {name}")).check();
        client.folder.holds(name, &formatted);
        assert_eq!(client.open(name, &formatted).format()["result"], json!([]));
    }
}

#[test]
fn formatting_leaves_tidy_lines_and_broken_text_alone() {
    let mut client = Client::new();
    let edits = client.open("a.ppl", &TIDY.replace("NAME", "name")).format()["result"].take();
    assert_eq!(edits, json!([{ "range": range([1, 0], [2, 0]), "newText": "NAME MEW \"hi\"\n" }]));
    assert_eq!(client.open("a.ppl", "wild mew").format().get("result"), Some(&Value::Null));
}

#[test]
fn a_quick_fix_is_offered_at_its_finding() {
    let mut client = Client::new();
    let context = json!({ "context": { "diagnostics": [] } });
    let misspelt = ECHO.replace("SUBSTITUTE", "SUBSTITUDE");
    let actions = client.ask_at("a.ppl", &before(&misspelt, "UDE"), "codeAction", context.clone());
    assert_eq!(each(&actions, "title"), ["Write SUBSTITUTE", "Apply all safe fixes"]);
    assert_eq!(apply(&misspelt, client.edits_in(&actions[0]["edit"])), ECHO);
    assert_eq!(
        (&actions[0]["isPreferred"], &actions[0]["diagnostics"]),
        (&json!(true), &json!(client.diagnostics()))
    );
    let elsewhere = client.ask_at("a.ppl", &before(&misspelt, "GROWL"), "codeAction", context.clone());
    assert_eq!(each(&elsewhere, "title"), ["Apply all safe fixes"]);
    assert_eq!(client.ask_at("a.ppl", &before(TIDY, "MEW"), "codeAction", context), json!([]));
}

#[test]
fn an_unsafe_fix_says_so_and_is_no_part_of_fix_all() {
    let context = json!({ "context": { "diagnostics": [] } });
    let actions =
        Client::new().ask_at("a.ppl", "WILD MEW APPEARED\nME‸E USED SUBSTITUTE\n", "codeAction", context);
    assert_eq!(each(&actions, "title"), ["Write MEW (unsafe fix)"]);
    assert_eq!(actions[0]["isPreferred"], false);
}

#[test]
fn hover_explains_the_word() {
    let mut client = Client::new();
    for (name, text, word, explanation) in [
        ("a.poke", BATTLE, "Tackle", "from the opponent's HP"),
        ("a.poke", STACK, "TACKLE", "is `19`"),
        ("a.ppl", STEPS, "GROWL", "USED GROWL"),
        ("a.parappa", TAPE, "□··", "**Cell 1** is **2**"),
        ("a.tpcg", SCRIPT, "say", "(say "),
    ] {
        let hover = client.ask_at(name, &before(text, word), "hover", json!({}));
        assert!(
            hover["contents"]["value"].as_str().is_some_and(|it| it.contains(explanation)),
            "{word}: {hover}"
        );
        assert_eq!(slice(text, &hover["range"]), word);
    }
}

#[test]
fn completion_knows_the_place_in_broken_text() {
    let mut client = Client::new();
    let battle = &BATTLE[..BATTLE.find("Tackle").unwrap()];
    for (name, head, typed, offered, absent) in [
        ("a.poke", battle, "Ta", "Tackle!", "Potion!"),
        ("a.poke", "Go! NIDORAN♀! Foe A sends out MEW! NIDORAN♀ uses ", "T", "TACKLE", "MEW"),
        ("a.ppl", "WILD MEW APPEARED\rNAME MEW LIKE \"🎵\" JOIN ", "M", "MEW", "MUK"),
        ("a.parappa", "(🎵)□··", "", "·", "say"),
        ("a.tpcg", "(say \"🎵\" (get ", "player.", "player.name", "say"),
    ] {
        let items = client.ask_at(name, &format!("{head}{typed}‸"), "completion", json!({}));
        let labels = each(&items, "label");
        assert!(labels.contains(&offered) && !labels.contains(&absent), "{labels:?}");
        assert!(each(&items, "sortText").is_sorted());
        let edit = &items[labels.iter().position(|&label| label == offered).unwrap()]["textEdit"];
        assert_eq!(apply(&format!("{head}{typed}"), &json!([edit])), format!("{head}{offered}"));
    }
    assert_eq!(client.ask_at("a.parappa", "□··(no‸te)", "completion", json!({})), json!([]));
}

#[test]
fn inlay_hints_follow_their_words() {
    let mut client = Client::new();
    for (name, text, after, label) in
        [("a.poke", STACK, "TACKLE!", "19"), ("a.parappa", TAPE, "□··", "#1=2 top+10")]
    {
        let hints = client.open(name, text).ask("inlayHint", json!({ "range": range([0, 0], [99, 0]) }));
        let place = position(text, text.find(after).unwrap() + after.len());
        assert_eq!((&hints[0]["label"], &hints[0]["position"]), (&json!(label), &place));
    }
    assert_eq!(
        each(&client.ask("inlayHint", json!({ "range": range([1, 2], [1, 3]) })), "label"),
        ["#3=16 halt", "#4=0 acc+1"]
    );
}

#[test]
fn semantic_tokens_cover_their_words_line_by_line() {
    let mut client = Client::new();
    let legend = client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let decode = |text: &str, tokens: Value| {
        let (mut line, mut column, mut words) = (0, 0, Vec::new());
        for token in serde_json::from_value::<Vec<u32>>(tokens["data"].clone()).unwrap().chunks(5) {
            (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
            let word = slice(text, &range([line, column], [line, column + token[2]]));
            words.push(format!("{word}:{}", legend[token[3] as usize].as_str().unwrap()));
        }
        words.join(" ")
    };
    for (name, text, part) in [
        ("a.poke", BATTLE, "🎵Red:class Nidoran♀:variable Go:keyword"),
        ("a.poke", STACK, "// 🎵:comment Foe:keyword GARY:class"),
        ("a.ppl", STEPS, "\"🎵\":string JOIN:operator MEW:variable ~ □:comment"),
        ("a.parappa", "(🎵\r\nb)□··", "(🎵:comment b):comment □··:number"),
        ("a.tpcg", SCRIPT, "\"🎵♀\":string say:function get:function 4:variable // □:comment"),
    ] {
        let words = decode(text, client.open(name, text).ask("semanticTokens/full", json!({})));
        assert!(words.contains(part), "{words}");
    }
    let in_range = client.ask("semanticTokens/range", json!({ "range": range([0, 16], [0, 20]) }));
    assert_eq!(decode(SCRIPT, in_range), "say:function");
}

#[test]
fn a_name_leads_to_its_definition_and_can_be_changed() {
    let mut client = Client::new();
    let steps = STEPS.replace("mew", "MEW");
    for (name, text, old, new) in [
        ("a.poke", BATTLE, "Nidoran♀", "Mr. Mime"),
        ("a.poke", BATTLE, "🎵Red", "Ash"),
        ("a.poke", &BATTLE.replace("urn 1", "urn 7").replace("Turn 2", "Turn 8"), "7", "5"),
        ("a.poke", STACK, "NIDORAN♀", "EEVEE"),
        ("a.ppl", &steps, "MEW", "MUK"),
        ("a.tpcg", SCRIPT, "4", "12"),
    ] {
        let params = json!({ "newName": new, "context": { "includeDeclaration": false } });
        let mut ask = |method| client.ask_at(name, &before(text, old), method, params.clone());
        assert_eq!(ask("definition")["range"]["start"], position(text, text.find(old).unwrap()));
        assert_eq!(slice(text, &ask("prepareRename")), old);
        assert_eq!(ask("references").as_array().unwrap().len(), text.matches(old).count() - 1);
        assert_eq!(ask("documentHighlight").as_array().unwrap().len(), text.matches(old).count());
        let edit = ask("rename");
        assert_eq!(apply(text, client.edits_in(&edit)), text.replace(old, new));
    }
    let refused = client.try_ask("rename", json!({ "position": position(SCRIPT, 5), "newName": "gold" }));
    assert!(refused["error"]["message"].as_str().unwrap().starts_with("a register is named by a number"));
    assert_eq!(client.ask_at("a.ppl", &before(TIDY, "USED"), "prepareRename", json!({})), Value::Null);
}

#[test]
fn changes_are_applied_in_order_and_checked() {
    let mut client = Client::new();
    client.open("a.ppl", "WILD MEW APPEARED\r\nMEW USED SUBSTITUTE\nNAME MEW LIKE \"🎵♀\"\rMEW USED GROWL\n");
    assert!(client.findings().is_empty());
    client.change(&json!([
        { "range": range([2, 19], [2, 19]), "text": " JOIN □" },
        { "range": range([2, 25], [3, 0]), "text": "MEWW\n" },
    ]));
    assert_eq!(client.diagnostics()[0]["range"], range([2, 25], [2, 29]));
    client.change(&json!([{ "range": range([2, 28], [2, 999]), "text": "" }]));
    assert!(client.findings().is_empty());
    client.change(&json!([{ "text": MISSPELT }]));
    client.await_diagnostics();
    assert_eq!(client.findings(), ["unknown-name"]);
    client.close();
    assert!(client.findings().is_empty());
}

#[test]
fn every_request_is_answered_while_a_program_is_typed() {
    let mut client = Client::new();
    let drafted = format!("> {STACK}");
    let texts = [BATTLE, STACK, &drafted, STEPS, TAPE, SCRIPT, "1 { \"é\\n\" dup } store // a\n"];
    assert_eq!(texts.len(), Dialect::ALL.len());
    for (dialect, text) in Dialect::ALL.iter().zip(texts) {
        client.open_as("untitled:Untitled-1", dialect.name(), "");
        for (offset, typed) in text.char_indices() {
            let [start, end] = [offset, offset + typed.len_utf8()].map(|offset| position(text, offset));
            client.change(&json!([{ "range": { "start": start, "end": start }, "text": typed }]));
            let whole = range([0, 0], [99, 0]);
            let params = json!({ "position": end, "range": whole, "context": { "diagnostics": [], "triggerKind": 1 } });
            for method in [
                "hover",
                "completion",
                "definition",
                "codeAction",
                "inlayHint",
                "semanticTokens/full",
                "documentSymbol",
                "foldingRange",
            ] {
                client.ask(method, params.clone());
            }
            assert!(!client.findings().iter().any(|it| it.contains("internal error")), "{}", &text[..offset]);
        }
    }
}
