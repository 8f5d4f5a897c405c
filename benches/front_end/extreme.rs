//! Inputs whose shape could make a tool's cost outgrow their size.

use crate::random::{Random, fill};
use crate::typical::{
    Dialect, PARAPPA, POKEBATTLE, POKELANG, POKEPL, POKESTACK, TEXTPCG, TRAINERS, battle, battle_from_words,
    cell, six_a_side,
};

pub(crate) struct Input {
    pub(crate) dialect: Dialect,
    pub(crate) name: &'static str,
    pub(crate) generate: fn(usize, &mut Random) -> String,
}

/// Just under the nesting limit.
const DEPTH: usize = 4000;
const OPENING: &str = "Go! PIKACHU!\nFoe GARY sends out EEVEE!\n";
const MEW: &str = "WILD MEW APPEARED\nLEVEL MEW 1\n";

pub(crate) const INPUTS: &[Input] = &[
    input(POKEBATTLE, "jumps all over", |bytes, random| {
        let turns = bytes / 80;
        battle(&six_a_side(), bytes, |number| match number % 3 {
            0 => {
                ["Pikachu uses Sing!".into(), format!("Lt. Surge thinks about turn {}.", random.below(turns))]
            }
            _ => ["Pikachu uses Lear!".into(), "Raichu uses Tackle!".into()],
        })
    }),
    input(POKEBATTLE, "huge rosters", |bytes, random| huge_rosters(bytes, random, false)),
    input(POKEBATTLE, "huge rosters, one loop", |bytes, random| huge_rosters(bytes, random, true)),
    input(POKEBATTLE, "one line", |bytes, _| {
        battle(&[vec!["Mew ".repeat(bytes / 8) + "Two"], vec!["Ditto".into()]], 0, |_| unreachable!())
    }),
    input(POKEBATTLE, "errors", |bytes, random| {
        battle(&six_a_side(), bytes, |_| {
            [random.pick("Pikachu uses Tackel!|Pikachoo flinches!"), random.pick("Raichu naps|Hello there")]
                .map(Into::into)
        })
    }),
    input(POKELANG, "one line", |bytes, _| {
        repeat("Go! MEW! Foe GARY sends out MEW! ", "MEW uses TACKLE! Foe MEW uses POISONSTING! ", bytes)
    }),
    input(POKELANG, "deep blocks", |bytes, _| {
        let blocks =
            nest("PIKACHU uses THUNDERSHOCK!\n", "", "PIKACHU uses THUNDERBOLT!\nPIKACHU uses THUNDER!\n");
        repeat(OPENING, &blocks, bytes)
    }),
    input(POKELANG, "tall stack, many keys", |bytes, random| {
        battle_from_words(&fill("", bytes / 26, || {
            format!(
                "read {{ {} 99 * {} + 1 store }} {{ }} ifelse read\n",
                random.below(150),
                random.below(99)
            )
        }))
    }),
    input(POKELANG, "errors", |bytes, random| {
        fill(OPENING, bytes, || random.pick("PIKACHU uses TACKEL!\n|Go! PIKACHOO!\n|EEVEE naps.\n").into())
    }),
    input(POKESTACK, "one line", |bytes, _| repeat("0", " 1 +", bytes)),
    input(POKESTACK, "deep blocks", |bytes, _| repeat("", &nest("{ ", "", "} exec\n"), bytes)),
    input(POKESTACK, "errors", |bytes, random| {
        fill("", bytes, || random.pick("1 dupp\n|}\n|2x swap\n").into())
    }),
    input(POKEPL, "tiny blocks", |bytes, _| repeat(MEW, "IS MEW SAME AS 1?\nMEW LEVELED UP\nOKAY\n", bytes)),
    input(POKEPL, "one loop", |bytes, _| {
        let start = format!("{MEW}BATTLE MEW STRONGER THAN 0\n");
        repeat(&start, "IS MEW SAME AS 1?\nMEW USED GROWL\nOKAY\n", bytes) + "OKAY\n"
    }),
    input(POKEPL, "deep blocks", |bytes, _| {
        repeat(MEW, &nest("BATTLE MEW WEAKER THAN 9\n", "MEW LEVELED UP\n", "OKAY\n"), bytes)
    }),
    input(POKEPL, "long chains", |bytes, _| {
        repeat(MEW, &format!("LEVEL MEW LIKE {}MEW\n", "1 WITH ".repeat(DEPTH)), bytes)
    }),
    input(POKEPL, "one line", |bytes, _| format!("{MEW}NAME MEW \"{}\"\n", "Mew! ".repeat(bytes / 5))),
    input(POKEPL, "errors", |bytes, random| {
        fill(MEW, bytes, || {
            random.pick("MEW LEVELED\n|MEOW USED GROWL\n|LEVEL MEW LIKE 1 WITH\n|OKAY\n").into()
        })
    }),
    input(PARAPPA, "random cells, one line", |bytes, random| {
        fill("", bytes, || cell(random.below(16), random))
    }),
    input(PARAPPA, "bare buttons", |bytes, _| repeat("", "RL", bytes)),
    input(PARAPPA, "look-alikes", |bytes, _| repeat("□··", "O..X.×·\n", bytes)),
    input(TEXTPCG, "one line", |bytes, _| repeat("(set 0 (+", " (get 0) 1", bytes) + "));\n"),
    input(TEXTPCG, "deep calls", |bytes, _| repeat("", &(nest("(not ", "true", ")") + ";\n"), bytes)),
    input(TEXTPCG, "many registers", |bytes, random| {
        fill("", bytes, || {
            let [from, to] = [(); 2].map(|()| random.below(bytes / 100));
            format!("(feoir (if (get caller.mobile) (set {to} (get {from}))));\n")
        })
    }),
    input(TEXTPCG, "errors", |bytes, random| {
        fill("", bytes, || random.pick("(sya \"Hi\");\n|(- 1);\n|(get player.mana);\n|42;\n").into())
    }),
];

/// 10,000 Pokémon a side in 10 MB, and a switch in every other turn.
fn huge_rosters(bytes: usize, random: &mut Random, loops: bool) -> String {
    let team = |side| (0..bytes / 1000).map(|number| format!("{side} {number}")).collect::<Vec<_>>();
    let teams = ["Unown", "Porygon"].map(team);
    let mut active = [0, 0];
    let text = battle(&teams, bytes, |number| {
        [0, 1].map(|side| {
            if number % 2 == 0 {
                active[side] = random.below(teams[side].len());
                format!("{}: That's enough! Go {}!", TRAINERS[side], teams[side][active[side]])
            } else {
                format!("{} uses {}!", teams[side][active[side]], random.pick("Tackle|Lear|Barrier|Absorb"))
            }
        })
    });
    if !loops {
        return text;
    }
    let [red, surge] = TRAINERS;
    let turns = text.matches("\nTurn ").count();
    let back = format!(
        "\nTurn {turns}:\n    {red}: That's enough! Go Unown 0!\n    {surge}: That's enough! Go Porygon 0!\n\
         \nTurn {}:\n    Unown 0 uses Sing!\n    {surge} thinks about turn 1.\n\nBattle End!",
        turns + 1
    );
    text.replace("\nBattle End!", &back)
}

const fn input(dialect: Dialect, name: &'static str, generate: fn(usize, &mut Random) -> String) -> Input {
    Input { dialect, name, generate }
}

fn repeat(start: &str, piece: &str, bytes: usize) -> String {
    start.to_owned() + &piece.repeat(bytes.div_ceil(piece.len()))
}

fn nest(opening: &str, core: &str, closing: &str) -> String {
    opening.repeat(DEPTH) + core + &closing.repeat(DEPTH)
}
