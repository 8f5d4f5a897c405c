//! Inputs whose shape could make a tool's cost outgrow their size.

use crate::MEGABYTE;
use crate::dice::{Dice, fill};
use crate::measure::Scratch;
use crate::typical::{
    Dialect, PARAPPA, POKEBATTLE, POKELANG, POKEPL, TEXTPCG, TRAINERS, battle, battle_from_words, cell,
    six_a_side,
};

pub(crate) struct Shape {
    pub(crate) dialect: Dialect,
    pub(crate) name: &'static str,
    pub(crate) generate: fn(usize, &mut Dice) -> String,
}

impl Shape {
    pub(crate) fn title(&self) -> String {
        format!("{}, {}", self.dialect.name, self.name)
    }

    pub(crate) fn file(&self, bytes: usize) -> Scratch {
        let name = format!("{} {}.{}", self.title(), bytes / MEGABYTE, self.dialect.extension);
        Scratch::file(&name, &(self.generate)(bytes, &mut Dice::new(0)))
    }
}

/// Just under the nesting limit.
const DEPTH: usize = 4000;
const OPENING: &str = "Go! PIKACHU!\nFoe GARY sends out EEVEE!\n";
const MEW: &str = "WILD MEW APPEARED\nLEVEL MEW 1\n";

pub(crate) const SHAPES: &[Shape] = &[
    shape(POKEBATTLE, "jumps all over", |bytes, dice| {
        let turns = bytes / 80;
        battle(&six_a_side(), bytes, |number| match number % 3 {
            0 => ["Pikachu uses Sing!".into(), format!("Lt. Surge thinks about turn {}.", dice.below(turns))],
            _ => ["Pikachu uses Lear!".into(), "Raichu uses Tackle!".into()],
        })
    }),
    shape(POKEBATTLE, "huge rosters", |bytes, dice| huge_rosters(bytes, dice, false)),
    shape(POKEBATTLE, "huge rosters, one loop", |bytes, dice| huge_rosters(bytes, dice, true)),
    shape(POKEBATTLE, "one line", |bytes, _| {
        battle(&[vec!["Mew ".repeat(bytes / 8) + "Two"], vec!["Ditto".into()]], 0, |_| unreachable!())
    }),
    shape(POKEBATTLE, "errors", |bytes, dice| {
        battle(&six_a_side(), bytes, |_| {
            [dice.pick("Pikachu uses Tackel!|Pikachoo flinches!"), dice.pick("Raichu naps|Hello there")]
                .map(Into::into)
        })
    }),
    shape(POKELANG, "one line", |bytes, _| {
        repeat("Go! MEW! Foe GARY sends out MEW! ", "MEW uses TACKLE! Foe MEW uses POISONSTING! ", bytes)
    }),
    shape(POKELANG, "deep blocks", |bytes, _| {
        let blocks =
            nest("PIKACHU uses THUNDERSHOCK!\n", "", "PIKACHU uses THUNDERBOLT!\nPIKACHU uses THUNDER!\n");
        repeat(OPENING, &blocks, bytes)
    }),
    shape(POKELANG, "tall stack, many keys", |bytes, dice| {
        battle_from_words(&fill("", bytes / 26, || {
            format!("read {{ {} 99 * {} + 1 store }} {{ }} ifelse read\n", dice.below(150), dice.below(99))
        }))
    }),
    shape(POKELANG, "errors", |bytes, dice| {
        fill(OPENING, bytes, || dice.pick("PIKACHU uses TACKEL!\n|Go! PIKACHOO!\n|EEVEE naps.\n").into())
    }),
    shape(POKEPL, "tiny blocks", |bytes, _| repeat(MEW, "IS MEW SAME AS 1?\nMEW LEVELED UP\nOKAY\n", bytes)),
    shape(POKEPL, "one loop", |bytes, _| {
        let start = format!("{MEW}BATTLE MEW STRONGER THAN 0\n");
        repeat(&start, "IS MEW SAME AS 1?\nMEW USED GROWL\nOKAY\n", bytes) + "OKAY\n"
    }),
    shape(POKEPL, "deep blocks", |bytes, _| {
        repeat(MEW, &nest("BATTLE MEW WEAKER THAN 9\n", "MEW LEVELED UP\n", "OKAY\n"), bytes)
    }),
    shape(POKEPL, "long chains", |bytes, _| {
        repeat(MEW, &format!("LEVEL MEW LIKE {}MEW\n", "1 WITH ".repeat(DEPTH)), bytes)
    }),
    shape(POKEPL, "one line", |bytes, _| format!("{MEW}NAME MEW \"{}\"\n", "Mew! ".repeat(bytes / 5))),
    shape(POKEPL, "errors", |bytes, dice| {
        fill(MEW, bytes, || {
            dice.pick("MEW LEVELED\n|MEOW USED GROWL\n|LEVEL MEW LIKE 1 WITH\n|OKAY\n").into()
        })
    }),
    shape(PARAPPA, "random cells, one line", |bytes, dice| fill("", bytes, || cell(dice.below(16), dice))),
    shape(PARAPPA, "bare buttons", |bytes, _| repeat("", "RL", bytes)),
    shape(PARAPPA, "look-alikes", |bytes, _| repeat("□··", "O..X.×·\n", bytes)),
    shape(TEXTPCG, "one line", |bytes, _| repeat("(set 0 (+", " (get 0) 1", bytes) + "));\n"),
    shape(TEXTPCG, "deep calls", |bytes, _| repeat("", &(nest("(not ", "true", ")") + ";\n"), bytes)),
    shape(TEXTPCG, "many registers", |bytes, dice| {
        fill("", bytes, || {
            let [from, to] = [(); 2].map(|()| dice.below(bytes / 100));
            format!("(feoir (if (get caller.mobile) (set {to} (get {from}))));\n")
        })
    }),
    shape(TEXTPCG, "errors", |bytes, dice| {
        fill("", bytes, || dice.pick("(sya \"Hi\");\n|(- 1);\n|(get player.mana);\n|42;\n").into())
    }),
];

/// 10,000 Pokémon a side in 10 MB, and a switch in every other turn.
fn huge_rosters(bytes: usize, dice: &mut Dice, loops: bool) -> String {
    let team = |side| (0..bytes / 1000).map(|number| format!("{side} {number}")).collect::<Vec<_>>();
    let teams = ["Unown", "Porygon"].map(team);
    let mut active = [0, 0];
    let text = battle(&teams, bytes, |number| {
        [0, 1].map(|side| {
            if number % 2 == 0 {
                active[side] = dice.below(teams[side].len());
                format!("{}: That's enough! Go {}!", TRAINERS[side], teams[side][active[side]])
            } else {
                format!("{} uses {}!", teams[side][active[side]], dice.pick("Tackle|Lear|Barrier|Absorb"))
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

pub(crate) const fn shape(
    dialect: Dialect,
    name: &'static str,
    generate: fn(usize, &mut Dice) -> String,
) -> Shape {
    Shape { dialect, name, generate }
}

pub(crate) fn repeat(start: &str, piece: &str, bytes: usize) -> String {
    start.to_owned() + &piece.repeat(bytes.div_ceil(piece.len()))
}

fn nest(opening: &str, core: &str, closing: &str) -> String {
    opening.repeat(DEPTH) + core + &closing.repeat(DEPTH)
}
