use super::program;
use crate::diagnostic::Fix;
use crate::dialect::pokepl::PokePl;
use crate::dialect::pokepl::kind::Tree;
use crate::dialect::{Assist, Frontend};

/// Asks about the place that `|` marks.
fn at_cursor<T>(lines: &str, ask: impl FnOnce(&Tree<'_>, u32) -> T) -> T {
    let marked = program(lines);
    ask(&PokePl.parse(&marked.replace('|', "")).unwrap(), marked.find('|').unwrap() as u32)
}

#[test]
fn highlights_tell_the_roles_apart() {
    let tree = PokePl.parse("IS MEW SAME LEVEL AS 1?\nLEVEL MEW 'a\nMEW USED CUT").unwrap();
    let roles: Vec<String> = PokePl.highlights(&tree).iter().map(|(_, role)| format!("{role:?}")).collect();
    assert_eq!(
        roles.join(" "),
        "Keyword Variable Operator Operator Operator Number Keyword Variable String Variable Keyword Function"
    );
}

#[test]
fn hover_explains_phrases_functions_and_variables() {
    let places = [
        "IS 1 SAME LE|VEL AS",
        "LE|VEL",
        "MUK leveled up|",
        "MUK USED |CUT",
        "MUK USED ROAR|",
        "LEVEL MUK 1 / MUK| USED SUBSTITUTE",
        "ON|IX",
    ];
    let cards = places.map(|lines| {
        at_cursor(lines, |tree, offset| {
            let hover = PokePl.hover(tree, offset).unwrap();
            format!("[{}]\n{}", tree.slice(hover.span), hover.markdown)
        })
    });
    insta::assert_snapshot!(cards.join("\n\n"));
}

#[test]
fn completion_knows_the_place() {
    for (lines, expected) in [
        ("|", "MUK, ABRA, WILD, NAME, LEVEL, IS, BATTLE"),
        ("WILD MUK FAINTED / BATTLE / F|", "ABRA, WILD, NAME, LEVEL, IS, BATTLE, OKAY, FIGHT, RUN"),
        ("WILD ONIX |", "APPEARED, FAINTED"),
        ("LEVEL AB| / WILD ONIX APPEARED", "MUK, ABRA"),
        ("MUK |", "USED, LEVELED UP"),
        ("MUK USED C|", "GROWL, SUBSTITUTE, CONVERSION, TRANSFORM, CUT, FLY, CLAMP, METRONOME, MIMIC, ROAR"),
        ("MUK USED CUT |", "ON"),
        ("MUK USED GROWL |", ""),
        ("LEVEL MUK LIKE 1 |", "WITH, LESS, BY, OVER, JOIN"),
        ("IS MUK SAME |", "AS, NAME AS, LEVEL AS"),
        ("IS MUK SAME AS |?", "MUK, ABRA"),
        ("IS |", "MUK, ABRA, NOT"),
        ("NAME MUK LIKE 'a |'", ""),
        ("~ a |", ""),
    ] {
        let items = at_cursor(lines, |tree, offset| PokePl.completions(tree, offset).items);
        assert_eq!(items.iter().map(|item| &*item.text).collect::<Vec<_>>().join(", "), expected, "{lines}");
    }
    at_cursor("WILD PI|K", |tree, offset| {
        let completions = PokePl.completions(tree, offset);
        assert_eq!((tree.slice(completions.typed), completions.items.len()), ("PIK", 151));
    });
}

#[test]
fn the_definition_is_the_latest_appearance() {
    at_cursor("WILD MUK FAINTED / WILD muk APPEARED / LEVEL M|UK 1 / WILD Muk APPEARED", |tree, offset| {
        let symbol = PokePl.symbol(tree, offset).unwrap();
        assert_eq!((tree.slice(symbol.definition), symbol.mentions.len()), ("muk", 5));
    });
}

#[test]
fn rename_takes_only_a_free_first_generation_name() {
    let renamed = |name: &str| {
        at_cursor("NAME muk| 'MUK' ~ MUK / IS MUK SAME", |tree, offset| {
            let edits = PokePl.rename(tree, &PokePl.symbol(tree, offset).unwrap(), name)?;
            Ok::<_, String>(Fix::safe_edits("", edits).apply(tree.text()))
        })
    };
    assert_eq!(
        renamed("Mr. Mime").unwrap(),
        "WILD ABRA APPEARED\nWILD MRMIME APPEARED\nNAME MRMIME 'MUK' ~ MUK\nIS MRMIME SAME\n"
    );
    assert_eq!(renamed("abra").unwrap_err(), "ABRA is another variable of this program");
    assert_eq!(renamed("Togepi").unwrap_err(), "Togepi is not one of the first 151 Pokémon");
    assert_eq!(renamed("onyx").unwrap_err(), "there is no Pokémon `onyx`; did you mean ONIX?");
}
