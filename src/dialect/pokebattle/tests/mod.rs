mod assist;
mod check;
mod fixes;
mod format;
mod long;
mod robustness;
mod run;
mod syntax;

use std::fmt::Write;

use crate::Dialect;
use crate::document::testing::Bench;

const BENCH: Bench = Bench(Dialect::PokeBattle);

const HEADER: &str = "\
Trainer 1: Red
    Mew
    Abra
Trainer 2: Blue
    Muk
    Onix

Battle Start!
Turn 0:
    Red: Mew Go!
    Blue: Muk Go!

";

/// A formatted battle in which Red has Mew and Abra, and Blue Muk and Onix. `/` parts a turn's commands.
fn battle(turns: &[&str]) -> String {
    let mut text = HEADER.to_owned();
    for (number, turn) in (1..).zip(turns) {
        write!(text, "Turn {number}:\n    {}\n\n", turn.replace(" / ", "\n    ")).unwrap();
    }
    text + "Battle End!\nWinner: Red\n"
}

/// A battle with every form of command. It prints `-3` and `7`.
fn every_form() -> String {
    battle(&[
        "Mew uses Fly! It's super effective! / Muk uses Barrier!",
        "Red: That's enough! Go Abra! / Muk flinches!",
        "Red uses Super Potion! / Blue thinks about turn 4.",
        "Abra uses Barrier! / Blue tried to run away! You can't run from a trainer battle!",
    ])
}

/// A battle of one turn, with names of the caller's choice. The first of each roster starts.
fn with_names(red: &[&str], blue: &[&str], turn: &str) -> String {
    let [first, second] = [red, blue].map(|team| team.join("\n    "));
    let starters = format!("{}: {} Go!\n    {}: {} Go!", red[0], red[1], blue[0], blue[1]);
    let turn = turn.replace(" / ", "\n    ");
    format!(
        "Trainer 1: {first}\nTrainer 2: {second}\n\nBattle Start!\nTurn 0:\n    {starters}\n\n\
         Turn 1:\n    {turn}\n\nBattle End!\nWinner: {}\n",
        red[0]
    )
}
