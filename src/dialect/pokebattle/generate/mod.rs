//! Random battles: `planner` decides what happens, and `spell` writes it down in two ways.

mod constructs;
mod plan;
mod planner;
mod shrink;
mod spell;

use plan::Plan;
use spell::{Names, spell};

use super::PokeBattle;
use super::kind::Kind;
use super::program::{Action, Effect, PokemonId, Program, Side};
use crate::dialect::generate::{Candidates, Choices, Generate, Law, Sample, Vocabulary};
use crate::options::RunOptions;
use crate::runtime::Outcome;
use crate::syntax::Tree;

impl Generate for PokeBattle {
    fn vocabulary(self) -> Vocabulary {
        constructs::vocabulary()
    }

    fn generate(self, choices: &mut Choices<'_>) -> Sample {
        let strict = choices.one_in(4);
        let options = RunOptions { strict, halt_on_eof: choices.one_in(4), ..RunOptions::default() };
        let names = Names::choose(choices, strict);
        let (plan, input) = planner::choose(choices, names.roster_sizes());
        Sample { text: spell(choices, &plan, &names), respelt: spell(choices, &plan, &names), input, options }
    }

    fn constructs_in(self, tree: &Tree<'_, Kind>, program: &Program, _: &Outcome) -> Vec<&'static str> {
        constructs::of_battle(tree, program)
    }

    fn law(self, choices: &mut Choices<'_>) -> Law {
        use Effect::{Leech, MathDamage, PrintNumber, ReadNumber};
        use Side::{First, Second};
        // The second trainer's Pokémon gets the first number, and the first trainer's the other.
        let battle = |moves: &[(Side, Effect)]| {
            let mut plan = Plan::new([PokemonId(0), PokemonId(1)]);
            let reads = [(First, ReadNumber), (Second, ReadNumber)];
            for &(side, effect) in reads.iter().chain(moves).chain(&[(Second, PrintNumber)]) {
                plan.push(side, Action::Move { user: plan.starters[side.index()], effect });
            }
            plan.next_turn();
            spell(&mut Choices::new(&[]), &plan, &Names::plain([1, 1]))
        };
        Law {
            name: "math damage takes away what a leech added",
            programs: [battle(&[(Second, Leech), (First, MathDamage)]), battle(&[])],
            input: format!("{} {}\n", choices.pick(planner::EDGES), choices.pick(planner::EDGES)),
        }
    }

    fn smaller_programs(self, program: &Program) -> Candidates {
        shrink::smaller_battles(program)
    }
}
