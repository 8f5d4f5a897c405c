use super::{HEADER, battle, every_form};
use crate::diagnostic::Fix;
use crate::dialect::pokebattle::PokeBattle;
use crate::dialect::{Assist, Frontend};
use crate::source::Span;

/// What would be replaced at the `$`, and the items.
fn complete(text: &str) -> (String, Vec<String>) {
    let offset = text.find('$').unwrap() as u32;
    let text = text.replace('$', "");
    let found = PokeBattle.completions(&PokeBattle.parse(&text).unwrap(), offset);
    (text[found.typed.range()].to_owned(), found.items.into_iter().map(|item| item.text).collect())
}

fn renamed(at: &str, name: &str) -> Result<String, String> {
    let text = every_form();
    let tree = PokeBattle.parse(&text).unwrap();
    let symbol = PokeBattle.symbol(&tree, text.rfind(at).unwrap() as u32).unwrap();
    PokeBattle.rename(&tree, &symbol, name).map(|edits| Fix::safe_edits("", edits).apply(&text))
}

#[test]
fn completions_know_the_place() {
    for (turn, typed, first_items) in [
        ("$", "", "Abra|Muk|Red|Blue"),
        ("Muk flinches! / A$b", "Ab", "Abra|Red"),
        ("Muk flinches! / Abra flinches! / $", "", "Turn 3:|Battle End!"),
        ("Abra $", "", "uses|flinches!"),
        ("Abra uses Vine W$", "Vine W", "Splash!|Tackle!"),
        ("Abra uses Ta$ckle!", "Tackle!", "Splash!|Tackle!"),
        ("Abra uses Fly! $", "", "It's super effective!|It's not very effective."),
        ("red uses $", "", "Potion!|Super Potion!|Hyper Potion!|Max Potion!"),
        ("Red th$", "th", "uses|thinks about turn"),
        ("Red thinks about Turn $", "", "0.|1.|2."),
        ("Red: $", "", "That's enough! Go"),
        ("Red: That's enough! Go $", "", "Mew!|Abra!"),
    ] {
        let (found, items) = complete(&battle(&["Red: That's enough! Go Abra! / Muk flinches!", turn]));
        assert_eq!(found, typed, "{turn}");
        assert!(items.join("|").starts_with(first_items), "{turn}: {items:?}");
    }
    assert_eq!(complete(&HEADER.replace("Muk Go!", "$")).1, ["Muk Go!", "Onix Go!"]);
    assert_eq!(complete(&battle(&[]).replace("Winner: Red", "Winner: $")).1, ["Red", "Blue"]);
    assert_eq!(complete("$").1, ["Trainer 1:"]);
    assert_eq!(complete("Trainer 1: Red\n  Bulbasaur\n  I$").1[..2], ["Trainer 2:", "Ivysaur"]);
    assert!(complete(&battle(&["Mew uses Absorb! $"])).1.is_empty());
}

#[test]
fn hover_explains_moves_items_and_names() {
    let text = every_form();
    let tree = PokeBattle.parse(&text).unwrap();
    let hover = |at| PokeBattle.hover(&tree, text.find(at).unwrap() as u32).unwrap().markdown;
    assert_eq!(hover("! It's super"), "**Fly** takes 8 from the opponent's HP, with its tag.");
    assert_eq!(hover("Potion"), "**Super Potion** adds 2 to the HP of the trainer's active Pokémon.");
    assert_eq!(hover("Muk uses"), "**Muk** is on Blue's team, and starts with 5 HP.");
    assert_eq!(hover("thinks"), "Jumps to the start of that turn, at once.");
}

#[test]
fn hints_give_the_amounts_and_highlights_the_roles() {
    let text = every_form();
    let tree = PokeBattle.parse(&text).unwrap();
    let hints = PokeBattle.hints(&tree, Span::from(0..text.len()));
    let hints: Vec<_> = hints
        .iter()
        .map(|hint| (&text[hint.offset as usize - 7..hint.offset as usize], &*hint.text))
        .collect();
    assert_eq!(hints, [("ective!", "−8 HP"), ("Potion!", "+2 HP")]);
    let highlights =
        PokeBattle.highlights(&tree).into_iter().map(|(span, kind)| format!("{kind:?} {}", tree.slice(span)));
    insta::assert_snapshot!(highlights.collect::<Vec<_>>().join("\n"));
}

#[test]
fn a_mention_leads_to_its_definition() {
    let text = every_form().replace("Abra uses", "ABRA uses");
    let tree = PokeBattle.parse(&text).unwrap();
    for (mention, definition, count) in [("ABRA", "Abra", 3), ("4.", "4:", 2), ("Blue thinks", "Blue", 4)] {
        let symbol = PokeBattle.symbol(&tree, text.find(mention).unwrap() as u32).unwrap();
        assert_eq!(
            (symbol.definition.range().start, symbol.mentions.len()),
            (text.find(definition).unwrap(), count)
        );
    }
}

#[test]
fn rename_changes_every_mention_or_says_why_not() {
    assert_eq!(renamed("Abra", "Mr. Mime"), Ok(every_form().replace("Abra", "Mr. Mime")));
    assert_eq!(renamed("Red", "Ace: Jo"), Ok(every_form().replace("Red", "Ace: Jo")));
    assert_eq!(renamed("4.", "40"), Ok(every_form().replace("urn 4", "urn 40")));
    assert_eq!(renamed("Abra", "muk").unwrap_err(), "the name Muk is taken");
    assert_eq!(renamed("4.", "02").unwrap_err(), "there is already a Turn 2");
    assert_eq!(renamed("4.", "four").unwrap_err(), "a turn's name is a number");
    assert_eq!(renamed("0:", "9").unwrap_err(), "Turn 0 must keep its number");
    assert!(renamed("Abra", "Battle Start!").is_err() && renamed("Abra", " ").is_err());
}
