//! Valid programs of any size that mix their dialect's constructs as people do.

use std::path::Path;

use crate::random::{Random, fill};
use crate::timing::tool;
use crate::write;

pub(crate) struct Dialect {
    pub(crate) name: &'static str,
    pub(crate) extension: &'static str,
    pub(crate) generate: fn(usize, &mut Random) -> String,
    /// Its folder in `corpus`, if its programs can be joined end to end.
    corpus: Option<&'static str>,
}

pub(crate) const POKEBATTLE: Dialect =
    Dialect { name: "PokéBattle", extension: "poke", generate: pokebattle, corpus: None };
pub(crate) const POKELANG: Dialect =
    Dialect { name: "PokeLang", extension: "poke", generate: pokelang, corpus: Some("pokelang") };
pub(crate) const POKESTACK: Dialect =
    Dialect { name: "PokeStack", extension: "pokes", generate: pokestack, corpus: Some("pokestack") };
pub(crate) const POKEPL: Dialect =
    Dialect { name: "PokePL", extension: "ppl", generate: pokepl, corpus: Some("pokepl") };
pub(crate) const PARAPPA: Dialect =
    Dialect { name: "PaRappa", extension: "parappa", generate: parappa, corpus: Some("parappa") };
pub(crate) const TEXTPCG: Dialect =
    Dialect { name: "TextPCG", extension: "tpcg", generate: textpcg, corpus: Some("textpcg") };
pub(crate) const DIALECTS: [Dialect; 6] = [POKEBATTLE, POKELANG, POKESTACK, POKEPL, PARAPPA, TEXTPCG];

impl Dialect {
    /// The programs of the corpus, over and over.
    pub(crate) fn joined_corpus(&self, bytes: usize) -> Option<String> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(self.corpus?);
        let entries = std::fs::read_dir(folder).expect("the corpus is there");
        let mut paths: Vec<_> =
            entries.map(|entry| entry.expect("the corpus can be listed").path()).collect();
        paths.retain(|path| path.extension().is_some_and(|extension| extension == self.extension));
        paths.sort();
        let programs = paths.iter().map(|path| std::fs::read_to_string(path).expect("the corpus is UTF-8"));
        // Such a loop, with no way out, would make all that follows dead code, which is cheap to check.
        let ends = |text: &String| !text.contains("BATTLE 0 WEAKER THAN 1") || text.contains("RUN");
        // PokeLang's editions do not mix.
        let is_draft = |text: &String| text.contains("\n> ");
        let all: String = programs.filter(|text| ends(text) && !is_draft(text)).collect();
        Some(fill("", bytes, || all.clone()))
    }
}

pub(crate) const TRAINERS: [&str; 2] = ["Red", "Lt. Surge"];

/// A battle whose turns, numbered from 1, `turn` writes until there are `bytes`.
pub(crate) fn battle(
    teams: &[Vec<String>; 2],
    bytes: usize,
    mut turn: impl FnMut(usize) -> [String; 2],
) -> String {
    let [red, surge] = TRAINERS;
    let [first, second] = teams.each_ref().map(|team| team.join("\n    "));
    let start = format!(
        "Trainer 1: {red}\n    {first}\nTrainer 2: {surge}\n    {second}\n\nBattle Start!\n\
         Turn 0:\n    {red}: {} Go!\n    {surge}: {} Go!\n",
        teams[0][0], teams[1][0]
    );
    let mut number = 0;
    let turns = fill(&start, bytes, || {
        number += 1;
        let [first, second] = turn(number);
        format!("\nTurn {number}:\n    {first}\n    {second}\n")
    });
    turns + "\nBattle End!\nWinner: Red\n"
}

pub(crate) fn six_a_side() -> [Vec<String>; 2] {
    ["Pikachu|Eevee|Mr. Mime|Snorlax|Flabébé|Lapras", "Raichu|Voltorb|Magneton|Electabuzz|Jolteon|Farfetch'd"]
        .map(|team| team.split('|').map(str::to_owned).collect())
}

/// Its loops go back no further than the last switch, so that nobody moves from the bench.
fn pokebattle(bytes: usize, random: &mut Random) -> String {
    const MOVES: &str = "Tackle!|Ember! It's super effective!|Thunder Shock! It's not very effective.|Body Slam!|\
                         Hyper Beam!|Absorb!|Skill Swap!|Barrier!|Lear!|Growl!|Splash!|Fissure!|Ice Beam!";
    let teams = &six_a_side();
    let (mut active, mut settled) = ([&teams[0][0], &teams[1][0]], 1);
    battle(teams, bytes, |number| {
        if number > settled && random.below(6) == 0 {
            let (status, target) =
                (random.pick("Sing|Blizzard|Thunder Wave"), settled + random.below(number - settled));
            settled = number + 1;
            return [
                format!("{} uses {status}!", active[0]),
                format!("Lt. Surge thinks about turn {target}."),
            ];
        }
        [0, 1].map(|side| match random.below(12) {
            // A fresh input keeps every loop's end open.
            _ if number == settled => format!("{} uses Lear!", active[side]),
            0 => {
                (active[side], settled) = (&teams[side][random.below(teams[side].len())], number + 1);
                format!("{}: That's enough! Go {}!", TRAINERS[side], active[side])
            }
            1 => format!("{} uses {}!", TRAINERS[side], random.pick("Potion|Super Potion|Max Potion")),
            2 => format!("{} flinches!", active[side]),
            _ => format!("{} uses {}", active[side], random.pick(MOVES)),
        })
    })
}

fn pokelang(bytes: usize, random: &mut Random) -> String {
    const BATTLE_BYTES_PER_WORD_BYTE: usize = 26;
    battle_from_words(&pokestack(bytes / BATTLE_BYTES_PER_WORD_BYTE, random))
}

fn pokestack(bytes: usize, random: &mut Random) -> String {
    fill("1 { dup * } store 2 0 store\n", bytes, || {
        let (a, b) = (random.below(150), 1 + random.below(150));
        match random.below(6) {
            0 => format!("{a} {b} {} outi outn\n", random.pick("+|-|*|/")),
            1 => format!("2 load {a} {} {{ {b} }} {{ read }} ifelse outi\n", random.pick("<|>|==|<=|>=")),
            2 => format!("{a} {{ dup }} {{ 1 - dup outi }} while pop\n"),
            3 => format!("[ {a} {b} ] {{ 1 load exec }} map {{ outa }} fold\n"),
            4 => format!("2 2 load {a} + store\n"),
            _ => format!("[ {a} ] {b} append 1 get {a} swap - outi\n"),
        }
    })
}

/// The battle that `pokec` makes of PokeStack words.
pub(crate) fn battle_from_words(words: &str) -> String {
    let source = write("words.pokes", words);
    let result = tool("pokec").args(["--to", "pokelang"]).arg(source).output().expect("pokec starts");
    assert!(result.status.success(), "pokec refuses the words");
    String::from_utf8(result.stdout).expect("a battle is UTF-8")
}

fn pokepl(bytes: usize, random: &mut Random) -> String {
    const NUMBERS: &str = "PIKACHU|EEVEE|MEW|SNORLAX|ABRA|GYARADOS|ONIX|CHARMANDER";
    fn statement(random: &mut Random, depth: usize) -> String {
        let [a, b, c] = [(); 3].map(|()| random.pick(NUMBERS));
        let (number, tabs) = (1 + random.below(500), "\t".repeat(depth));
        let body = |random: &mut Random| {
            (0..=random.below(4)).map(|_| statement(random, depth + 1)).collect::<String>()
        };
        let line = match random.below(if depth < 3 { 11 } else { 8 }) {
            0 => format!("LEVEL {a} LIKE {a} {} {number}", random.pick("WITH|LESS|BY|OVER")),
            1 => format!("LEVEL {a} LIKE (- {a} WITH {b} -) BY {c} LESS {number}.5"),
            2 => format!("{a} LEVELED UP"),
            3 => format!("{a} USED GROWL"),
            4 => format!("{a} USED {} ON {a} OVER {number}", random.pick("CUT|FLY|CLAMP")),
            5 => format!("NAME DITTO LIKE DITTO JOIN \"route {number}\""),
            6 => format!("DITTO USED GROWL ~ shows how far {a} has come"),
            7 => format!("WILD ZUBAT APPEARED\n{tabs}ZUBAT USED SUBSTITUTE\n{tabs}WILD ZUBAT FAINTED"),
            8 => format!("IS {a} STRONGER THAN {number}?\n{}{tabs}OKAY", body(random)),
            9 => format!("IS {a} SAME LEVEL AS {b} OR NOT {c} WEAKER THAN 0?\n{}{tabs}OKAY", body(random)),
            _ => {
                format!("BATTLE {a} WEAKER THAN {number}\n{}{tabs}\t{a} LEVELED UP\n{tabs}OKAY", body(random))
            }
        };
        format!("{tabs}{line}\n")
    }
    let declare = |name| format!("WILD {name} APPEARED\nLEVEL {name} 1\n");
    let start =
        NUMBERS.split('|').map(declare).collect::<String>() + "WILD DITTO APPEARED\nNAME DITTO \"\"\n";
    fill(&start, bytes, || statement(random, 0))
}

/// A PaRappa cell.
pub(crate) fn cell(value: usize, random: &mut Random) -> String {
    random.pick("□|○|△|✕|R|L").to_owned() + &"·".repeat(value)
}

fn parappa(bytes: usize, random: &mut Random) -> String {
    let phrase = || {
        let values: &[usize] = match random.below(8) {
            0 | 1 => &[6, 2, 2, 2, 2, 2, 2, 2, 1, 1, 3],
            2 => &[2, 1, 1, 1, 3, 9],
            3 => &[6, 4, 14, 12, 15, 3],
            4 => &[13, 0, 0, 0, 15, 2, 3],
            5 => &[4, 13, 10, 1, 3],
            6 => &[13, 0, 0, 4, 11, 8, 1, 1, 1, 3],
            _ => &[1, 3, 1, 1, 3],
        };
        let note = random.pick("|||(verse)|(chorus_again)");
        values.iter().fold(note.to_owned(), |line, &value| line + &cell(value, random)) + "\n"
    };
    fill("", bytes, phrase) + "□ □\n"
}

fn textpcg(bytes: usize, random: &mut Random) -> String {
    fn number(random: &mut Random, depth: usize) -> String {
        match random.below(if depth < 2 { 6 } else { 3 }) {
            0 => random.below(100).to_string(),
            1 => format!("(get {})", random.below(8)),
            2 => format!("(get {}.{})", random.pick("player|caller"), random.pick("hitpoints|attack")),
            _ => format!(
                "({} {} {})",
                random.pick("+|-|*|min|max"),
                number(random, depth + 1),
                number(random, depth + 1)
            ),
        }
    }
    fill("", bytes, || {
        let (a, b, register) = (number(random, 0), number(random, 1), random.below(8));
        match random.below(8) {
            0 | 1 => format!("(set {register} {a});\n"),
            2 => format!(
                "(if ({} (get player.attack) {a}) (set caller.hitpoints {b}));\n",
                random.pick("<|>|=|>=")
            ),
            3 => format!("(set main_text (+ (get main_text) \"You find \" {b} \" coins.\\n\"));\n"),
            4 => "(say (choose (random 0 2) \"Welcome!\" \"Who goes there?\" \"Move along.\"));\n".to_owned(),
            5 => format!("(feoir (if (get object_iterator.friendly) (set object_iterator.attack {b})));\n"),
            6 => format!("// Register {register} keeps the score.\n(set caller.hit_chance 0.{register});\n"),
            _ => format!(
                "(if (and (get caller.visible) (not (between {b} 1 9))) (set {register} {a}) false);\n"
            ),
        }
    })
}
