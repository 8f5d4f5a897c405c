//! Random tapes. Purely random cells soon leave the tape, so most are built from loops and jumps
//! whose lengths fit.

mod spell;
mod tape;

use super::instruction::Instruction;
use super::kind::Kind;
use super::program::Program;
use super::{PaRappa, interpret};
use crate::dialect::generate::{Choices, Generate, Law, Sample, Vocabulary, common};
use crate::options::RunOptions;
use crate::runtime::Outcome;
use crate::syntax::Tree;

impl Generate for PaRappa {
    fn vocabulary(self) -> Vocabulary {
        Vocabulary {
            basic: &["halt", "print"],
            supporting: &[
                common::RUNTIME_ERROR,
                "acc+1",
                "top+1",
                "push acc",
                "top+10",
                "read",
                "push 0",
                "pop",
                "acc=0",
                "acc-1",
                "acc=top",
            ],
            operations: interpret::constructs(),
            special_cases: &[],
            spellings: spell::SPELLINGS,
            fillers: &[],
        }
    }

    fn generate(self, choices: &mut Choices<'_>) -> Sample {
        let options = RunOptions { halt_on_eof: choices.one_in(8), ..RunOptions::default() };
        let highest_byte = choices.pick(&[3, 8, u8::MAX]);
        let tape = tape::generate(choices, highest_byte);
        let length = if tape.contains(&Instruction::Read) { choices.pick(&[0, 1, 2, 6, 12, 24]) } else { 0 };
        let input = (0..length).map(|_| choices.between(0..=highest_byte)).collect();
        Sample { text: spell::spell(&tape, choices), respelt: spell::spell(&tape, choices), input, options }
    }

    fn constructs_in(self, tree: &Tree<'_, Kind>, program: &Program, _: &Outcome) -> Vec<&'static str> {
        // Every tape has 0 cells, if only around it, so they count only where they run.
        let cells = program.instructions.iter().filter(|&&cell| cell != Instruction::Increment);
        cells.map(|cell| cell.name()).chain(spell::spellings_in(tree.text())).collect()
    }

    fn law(self, choices: &mut Choices<'_>) -> Law {
        use Instruction::{AddOne, Halt, Increment, Pop, Print, PushZero, Read};
        let depth = choices.between(1..=40);
        let buried = [[PushZero, AddOne].repeat(depth), vec![Pop; depth]].concat();
        let tape = |middle: &[Instruction]| [&[Increment, Read], middle, &[Print, Pop, Print, Halt]].concat();
        Law {
            name: "pops undo pushes",
            programs: [tape(&buried), tape(&[])].map(|tape| spell::spell(&tape, &mut Choices::new(&[]))),
            input: char::from(choices.between(0..=127_u8)).into(),
        }
    }

    fn short_form(self, program: &Program) -> Option<(&'static str, String)> {
        let cells = program.instructions.iter().map(|cell| format!("{} ({})", cell.value(), cell.name()));
        Some(("cells, from 0 on", cells.collect::<Vec<_>>().join(", ")))
    }
}
