use std::cell::RefCell;

use serde_json::{Value, json};

const COUNTER: &str =
    "WILD MEW APPEARED ~ é🎵\nMEW USED SUBSTITUTE\nMEW USED GROWL\nLEVEL MEW 1\nMEW USED GROWL\n";

/// The answer, and what was printed.
fn ask(request: &Value) -> (Value, String) {
    let printed = RefCell::new(Vec::new());
    let answer = super::answer(&request.to_string(), &|bytes| printed.borrow_mut().extend_from_slice(bytes));
    (serde_json::from_str(&answer.unwrap()).unwrap(), String::from_utf8(printed.into_inner()).unwrap())
}

fn run(input: &str, goal: &Value) -> (Value, String) {
    ask(&json!({
        "request": "run", "text": COUNTER, "dialect": "pokepl", "options": {},
        "input": input, "typing": "open", "live": true, "goal": goal,
    }))
}

#[test]
fn a_read_pauses_until_a_line_is_typed() {
    let (waiting, _) = run("", &json!("end"));
    assert_eq!((&waiting["status"], &waiting["steps"]), (&json!("reading"), &json!(1)));
    assert_eq!(waiting["place"], json!({ "from": 24, "to": 43 }));
    let (ended, printed) = run("hi\n", &json!("end"));
    assert_eq!((&ended["status"], printed.as_str()), (&json!("ended"), "hi\nhi\n1\n"));
}

#[test]
fn a_breakpoint_pauses_before_its_line_and_shows_the_last_change() {
    let (paused, printed) =
        run("hi\n", &json!({ "breakpoint": { "after": 0, "lines": [{ "from": 71, "to": 85 }] } }));
    assert_eq!(
        (&paused["status"], &paused["steps"], printed.as_str()),
        (&json!("paused"), &json!(4), "hi\nhi\n")
    );
    let mew = &paused["picture"][0]["items"][0];
    assert_eq!((&mew["value"], &mew["changed"], &paused["errors"]), (&json!("1"), &json!(true), &json!([])));
    assert_eq!(paused["picture"], run("hi\n", &json!({ "step": 4 })).0["picture"]);
    assert_eq!(run("hi\n", &json!({ "step": 3 })).0["picture"][0]["items"][0]["changed"], false);
}

#[test]
fn places_count_utf16_units() {
    let text = "~ é🎵\nWILD PIKACHUU APPEARED\n";
    let (analysis, _) = ask(&json!({ "request": "analyze", "text": text, "dialect": "pokepl" }));
    assert_eq!(
        analysis["findings"][0]["fixes"][0]["edits"],
        json!([{ "from": 11, "to": 19, "insert": "PIKACHU" }])
    );
    let (hover, _) = ask(&json!({ "request": "hover", "text": text, "dialect": "pokepl", "at": 6 }));
    assert_eq!((&hover["from"], &hover["to"]), (&json!(6), &json!(10)));
}
