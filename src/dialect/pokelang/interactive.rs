//! A battle that is typed a sentence at a time.

use super::PokeLang;
use super::edition::Edition;
use super::grammar::parse;
use super::interpret::interpret_from;
use super::program::{Instruction, Program};
use super::sentence::{SentenceKind, sentences};
use super::show::{Object, abridged};
use super::state::State;
use super::word::Word;
use crate::dialect::interactive::{Entry, Interactive, Repl, Unclosed};
use crate::options::RunOptions;
use crate::runtime::{At, Interrupt, Runtime, Stop};
use crate::source::Span;

impl Interactive for PokeLang {
    fn repl(self) -> Option<Box<dyn Repl<Self>>> {
        Some(Box::new(Battle {
            edition: self.0,
            machine: Machine::new(Some(self.0)),
            send_outs: Default::default(),
        }))
    }
}

#[derive(Clone)]
struct Battle {
    edition: Edition,
    machine: Machine,
    /// The sentence with which each side last sent out a Pokémon.
    send_outs: [String; 2],
}

impl Repl<PokeLang> for Battle {
    fn copy(&self) -> Box<dyn Repl<PokeLang>> {
        Box::new(self.clone())
    }

    fn examples(&self) -> &'static str {
        "Go! PIKACHU!\nFoe GARY sends out CHARMANDER!\nPIKACHU uses TACKLE!"
    }

    fn unclosed_after(&self, before: Unclosed, line: &str) -> Unclosed {
        let edition = self.edition;
        let Ok(tree) = parse(line, edition) else { return Unclosed::default() };
        let words = sentences(&tree).filter_map(|sentence| match sentence.kind {
            SentenceKind::Attack(attack) => attack.word(edition),
            _ => None,
        });
        before
            .after_brackets(words.map(|word| i32::from(word == Word::Open) - i32::from(word == Word::Close)))
    }

    fn keeps_code(&self) -> bool {
        true
    }

    fn prelude(&self) -> String {
        self.send_outs.concat()
    }

    fn enter(
        &mut self,
        entry: &Entry<'_, PokeLang>,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<Vec<String>, Stop> {
        for sentence in sentences(entry.tree) {
            if let SentenceKind::SendOut(switch) = sentence.kind {
                self.send_outs[switch.side() as usize] = format!("{}\n", entry.tree.slice(sentence.span));
            }
        }
        self.machine.run(entry.program, entry.shift, options, runtime)?;
        Ok(Vec::new())
    }

    fn state(&mut self) -> &mut State {
        &mut self.machine.state
    }
}

/// The stack and the dictionary, with the code of the blocks that they may hold.
#[derive(Clone)]
pub(super) struct Machine {
    program: Program,
    pub(super) state: State,
}

impl Machine {
    pub(super) fn new(edition: Option<Edition>) -> Self {
        Self { program: Program::new(edition, Vec::new()), state: State::default() }
    }

    /// Appends the words of an entry, with their spans moved by `shift`, runs them, and prints the stack.
    pub(super) fn run(
        &mut self,
        entry: &Program,
        shift: i32,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop> {
        let (first, first_integer) = (self.program.code.len(), self.program.integers.len());
        self.program.integers.extend_from_slice(&entry.integers);
        self.program.code.extend(entry.code.iter().map(|instruction| Instruction {
            word: match instruction.word {
                Word::Integer(index) => Word::Integer(index + first_integer as u32),
                word => word,
            },
            partner: instruction.partner + first as u32,
            span: Span::new(
                instruction.span.start.saturating_add_signed(shift),
                instruction.span.end.saturating_add_signed(shift),
            ),
            ..*instruction
        }));
        let Some(&last) = self.program.code[first..].last() else { return Ok(()) };
        interpret_from(first as u32, &self.program, &mut self.state, runtime)?;
        if !entry.words().any(|word| word == Word::Open) {
            self.program.code.truncate(first);
            self.program.integers.truncate(first_integer);
        }
        if options.no_stack { Ok(()) } else { self.print_stack(runtime).at(last.span) }
    }

    /// As the result of a whole run, but short enough to see after every entry.
    fn print_stack(&self, runtime: &mut Runtime<'_>) -> Result<(), Interrupt> {
        const MAX_OBJECTS: usize = 40;
        const MAX_OBJECT_BYTES: usize = 4096;
        let stack = &self.state.stack;
        if stack.is_empty() {
            return Ok(());
        }
        let (hidden, shown) = stack.split_at(stack.len().saturating_sub(MAX_OBJECTS));
        let shown: Vec<_> =
            shown.iter().map(|value| abridged(Object(&self.program, value), MAX_OBJECT_BYTES)).collect();
        runtime.start_line()?;
        runtime.print(format_args!("{}{}\n", if hidden.is_empty() { "" } else { "…," }, shown.join(",")))
    }
}
