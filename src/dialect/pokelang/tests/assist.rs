use super::{OPENING, opened};
use crate::diagnostic::Fix;
use crate::dialect::pokelang::PokeLang;
use crate::dialect::{Assist, Frontend};
use crate::source::Span;

const LANGUAGE: PokeLang = PokeLang::RELEASED;

/// The text without its `|`, and where that was.
fn at_cursor(marked: &str) -> (String, u32) {
    (marked.replace('|', ""), marked.find('|').unwrap() as u32)
}

/// What is replaced, and what can replace it.
fn complete(marked: &str) -> (String, Vec<String>) {
    let (text, offset) = at_cursor(marked);
    let completions = LANGUAGE.completions(&LANGUAGE.parse(&text).unwrap(), offset);
    (
        text[completions.typed.range()].to_owned(),
        completions.items.into_iter().map(|item| item.text).collect(),
    )
}

fn rename(marked: &str, name: &str) -> Result<String, String> {
    let (text, offset) = at_cursor(marked);
    let tree = LANGUAGE.parse(&text).unwrap();
    let edits = LANGUAGE.rename(&tree, &LANGUAGE.symbol(&tree, offset).unwrap(), name)?;
    Ok(Fix::safe_edits("", edits).apply(&text))
}

#[test]
fn completion_knows_the_place() {
    let (typed, moves) = complete(&opened("EEVEE uses QU|I\nFoe RATTATA uses TACKLE!"));
    assert_eq!((typed.as_str(), moves[..4].join(" ").as_str()), ("QUI", "BITE QUICKATTACK TACKLE ACID"));
    assert_eq!(moves.len(), 39);
    assert_eq!(complete(&opened("EEVEE uses BITE! Foe RATTATA uses |")).1[..2], ["QUICKATTACK", "TACKLE"]);
    assert_eq!(complete(&opened("Foe GARY calls back |")).1, ["RATTATA"]);
    assert_eq!(complete("Go! MR. M|").0, "MR. M");
    assert_eq!(complete("Foe A sends out |").1.len(), 151);
    assert_eq!(complete("|").1, ["Go! ", "Foe GARY sends out "]);
    assert!(complete(&opened("// |")).1.is_empty());

    let (typed, sentences) = complete("Go! EEVEE!\nFoe Misty sends out ONIX!\nEEVEE uses TACKLE!\nFoe O|");
    assert_eq!(typed, "Foe O");
    let recall = "EEVEE! That's enough! Come back!";
    assert_eq!(
        sentences,
        ["It's not very effective!", "EEVEE uses ", "Foe ONIX uses ", recall, "Foe MISTY calls back ONIX!"]
    );
}

#[test]
fn hover_and_hints_give_the_word() {
    let text = opened("EEVEE uses TACKLE!\nRATTATA uses EMBER! // +\nwhat?\nEEVEE uses VINEWHIP! // pop");
    let tree = LANGUAGE.parse(&text).unwrap();
    let hover = |word| LANGUAGE.hover(&tree, text.find(word).unwrap() as u32).map(|hover| hover.markdown);
    assert_eq!(hover("EMBER").unwrap(), "**EMBER** is `+`\n\n`( a b -- a+b )` Adds.");
    assert!(hover("TACKLE").unwrap().starts_with("**TACKLE** is `19`"));
    assert!(
        hover("RATTATA").unwrap().ends_with("pushes 19.\n\nIt knows QUICKATTACK `len`, TACKLE `number`.")
    );
    assert_eq!(hover("what"), None);

    let hints = LANGUAGE.hints(&tree, Span::from(0..text.len()));
    assert_eq!(hints.iter().map(|hint| hint.text.as_str()).collect::<Vec<_>>(), ["19", "swap"]);
    assert!(text[..hints[0].offset as usize].ends_with("TACKLE!"));
}

#[test]
fn names_are_highlighted_by_their_role() {
    let text = "Foe Lt. Surge sends out MEW! MEW uses POUND";
    let highlights = LANGUAGE.highlights(&LANGUAGE.parse(text).unwrap());
    let kinds: Vec<String> = highlights.iter().map(|(_, kind)| format!("{kind:?}")).collect();
    assert_eq!(
        kinds.join(" "),
        "Keyword Trainer Keyword Keyword Variable Operator Variable Keyword Function"
    );
}

#[test]
fn renaming_keeps_the_program() {
    let text =
        opened("EEVEE uses TACKLE! EEVEE! That's enough! Come back! Go! EEVEE! Foe GARY calls back RATTATA!");
    assert_eq!(
        rename(&text.replacen("EEVEE", "EE|VEE", 1), "onix").unwrap(),
        text.replacen("EEVEE", "ONIX", 3)
    );
    assert_eq!(
        rename(&text.replacen("GARY", "|GARY", 1), "Lt. Surge").unwrap(),
        text.replace("GARY", "Lt. Surge")
    );
    assert!(rename(&text.replacen("RATTATA", "|RATTATA", 1), "MEW").unwrap_err().contains("another number"));
    assert!(rename(&OPENING.replace("GARY", "|GARY"), "who uses").is_err());
    assert!(rename(&OPENING.replace("EEVEE", "|EEVEE"), "Bob").is_err());
}
