//! The control-flow graph. Building it finds unreachable code and endless loops.

use std::ops::Range;

use super::constant::Constants;
use super::variable_set::VariableSet;
use crate::diagnostic::{Findings, Message, one_of};
use crate::dialect::pokepl::names::Variable;
use crate::dialect::pokepl::program::{Action, Block, Program, Statement};
use crate::dialect::pokepl::rules;
use crate::flow::Neighbours;
use crate::source::Span;

/// The code that can run, in the order of the text. A run starts at the first block.
pub(super) struct Graph<'p> {
    pub(super) steps: Vec<&'p Statement>,
    pub(super) blocks: Vec<BasicBlock>,
}

/// Steps that always run in a row. Only the last can be a test.
#[derive(Default)]
pub(super) struct BasicBlock {
    steps: Range<u32>,
    /// Where the run goes on, or goes if the test holds.
    next: Option<u32>,
    /// Where it goes if the test does not hold.
    otherwise: Option<u32>,
    /// The work of one visit by an analysis.
    pub(super) cost: u32,
    /// It is the test of a loop, and the numbers assigned before the loop make it hold at first.
    pub(super) holds_on_entry: bool,
}

pub(super) fn build<'p>(program: &'p Program, findings: &mut Findings<'_>) -> Graph<'p> {
    let mut builder = Builder {
        program,
        findings,
        graph: Graph { steps: Vec::new(), blocks: vec![BasicBlock::default()] },
        position: Position::In(0),
        loops: Vec::new(),
        known: VariableSet::default(),
        numbers: [0.0; Variable::COUNT],
    };
    builder.statements(&program.body);
    builder.graph
}

impl Graph<'_> {
    pub(super) fn steps_of(&self, block: usize) -> Range<usize> {
        let steps = &self.blocks[block].steps;
        steps.start as usize..steps.end as usize
    }

    /// What an analysis may spend to visit every block so many times.
    pub(super) fn budget(&self, visits: usize) -> usize {
        visits * self.blocks.iter().map(|block| block.cost as usize).sum::<usize>() + 100_000
    }

    pub(super) fn exits(&self, block: usize) -> impl Iterator<Item = usize> + Clone {
        let BasicBlock { next, otherwise, .. } = self.blocks[block];
        [next, otherwise].into_iter().flatten().map(|exit| exit as usize)
    }

    /// As [`Self::exits`], but straight into the body of a loop that is sure to run once.
    pub(super) fn feasible_exits(&self, block: usize) -> impl Iterator<Item = usize> + Clone {
        self.exits(block).map(move |exit| match self.blocks[exit] {
            BasicBlock { holds_on_entry: true, next: Some(body), .. } if block < exit => body as usize,
            _ => exit,
        })
    }

    /// Whether a test that does not hold leads from one block to the other.
    pub(super) fn skips(&self, from: usize, to: usize) -> bool {
        self.blocks[from].otherwise == Some(to as u32)
    }

    /// The edges that `exits` gives, by the block that they lead to.
    pub(super) fn predecessors<I>(&self, exits: impl Fn(usize) -> I + Copy) -> Neighbours
    where
        I: Iterator<Item = usize> + Clone,
    {
        let from = move |block: usize| exits(block).map(move |exit| (exit as u32, block as u32));
        Neighbours::new(self.blocks.len(), (0..self.blocks.len()).flat_map(from))
    }
}

struct Builder<'a, 'f, 'p> {
    program: &'p Program,
    findings: &'a mut Findings<'f>,
    graph: Graph<'p>,
    position: Position,
    loops: Vec<Loop>,
    /// The variables that surely hold their entry of `numbers` here.
    known: VariableSet,
    numbers: [f64; Variable::COUNT],
}

#[derive(Clone, Copy)]
enum Position {
    In(usize),
    /// No path leads here, because of what the span holds.
    Unreachable(Span, &'static str),
}

struct Loop {
    test: usize,
    repeats: bool,
    /// The blocks that end with `RUN`.
    breaks: Vec<usize>,
}

/// What some statements may do.
#[derive(Clone, Copy, Default)]
struct Effects {
    changed: VariableSet,
    reads_input: bool,
}

impl<'p> Builder<'_, '_, 'p> {
    fn statements(&mut self, statements: &'p [Statement]) -> Effects {
        let mut all = Effects::default();
        for (index, statement) in statements.iter().enumerate() {
            let here = match self.position {
                Position::In(here) => here,
                Position::Unreachable(cause, reason) => {
                    self.report_unreachable(&statements[index..], cause, reason);
                    break;
                }
            };
            let effects = match &statement.action {
                Action::Is(compound) => self.branch(here, statement, compound),
                Action::Battle(compound) => self.battle(here, statement, compound),
                _ => self.simple_statement(here, statement),
            };
            all.changed |= effects.changed;
            all.reads_input |= effects.reads_input;
        }
        all
    }

    fn simple_statement(&mut self, here: usize, statement: &'p Statement) -> Effects {
        self.add_step(here, statement);
        let changed = VariableSet::changed_by(&statement.action);
        let assigned = match statement.action {
            Action::Assign { target, value, .. } => self
                .with_known_numbers(|constants| constants.number(value))
                .map(|number| (target.variable, number)),
            _ => None,
        };
        self.known = self.known - changed;
        if let Some((variable, number)) = assigned {
            self.known |= changed;
            self.numbers[variable.index()] = number;
        }
        match (&statement.action, self.loops.last_mut()) {
            (Action::Fight, _) => {
                self.repeat();
                self.position = Position::Unreachable(statement.span, "this starts the next round");
            }
            (Action::Run, Some(innermost)) => {
                innermost.breaks.push(here);
                self.position = Position::Unreachable(statement.span, "this leaves the loop");
            }
            _ => {}
        }
        Effects { changed, reads_input: matches!(statement.action, Action::Substitute(_)) }
    }

    fn branch(&mut self, test: usize, statement: &'p Statement, compound: &'p Block) -> Effects {
        self.add_step(test, statement);
        let truth = Constants::of_literals(self.program).truth(compound.condition);
        let known_before = self.known;
        let effects = self.body(test, compound, truth);
        self.known = known_before - effects.changed;
        match self.position {
            Position::In(end) => self.continue_after(test, truth, &[end]),
            Position::Unreachable(..) if truth == Some(true) => {}
            Position::Unreachable(..) => self.continue_after(test, truth, &[]),
        }
        effects
    }

    fn battle(&mut self, before: usize, statement: &'p Statement, compound: &'p Block) -> Effects {
        let test = self.open_block();
        self.graph.blocks[before].next = Some(test as u32);
        self.add_step(test, statement);
        self.graph.blocks[test].holds_on_entry =
            self.with_known_numbers(|constants| constants.truth(compound.condition)) == Some(true);
        let truth = Constants::of_literals(self.program).truth(compound.condition);
        let known_before = std::mem::take(&mut self.known);
        self.loops.push(Loop { test, repeats: false, breaks: Vec::new() });
        let effects = self.body(test, compound, truth);
        self.repeat();
        self.known = known_before - effects.changed;
        let Some(Loop { repeats, breaks, .. }) = self.loops.pop() else { return effects };
        // Reading until the input ends is how a program uses `--halt-on-eof`.
        let reads_to_the_end = truth == Some(true) && effects.reads_input;
        if repeats && breaks.is_empty() && !reads_to_the_end {
            self.check_progress(statement, effects.changed);
        }
        if truth == Some(true) && breaks.is_empty() {
            self.position = Position::Unreachable(
                statement.span,
                "no RUN leaves this loop, and its condition always holds",
            );
        } else {
            self.continue_after(test, truth, &breaks);
        }
        effects
    }

    fn body(&mut self, test: usize, compound: &'p Block, truth: Option<bool>) -> Effects {
        if truth == Some(false) {
            self.position = Position::Unreachable(self.program[compound.condition].span, "this never holds");
        } else {
            self.graph.blocks[test].next = Some(self.open_block() as u32);
        }
        self.statements(&compound.body)
    }

    /// Leads from here, if that can be reached, to the test of the innermost loop.
    fn repeat(&mut self) {
        if let (Position::In(here), Some(innermost)) = (self.position, self.loops.last_mut()) {
            self.graph.blocks[here].next = Some(innermost.test as u32);
            innermost.repeats = true;
        }
    }

    /// Opens the basic block after an `OKAY`, which the test and `ends` lead to.
    fn continue_after(&mut self, test: usize, truth: Option<bool>, ends: &[usize]) {
        let after = Some(self.open_block() as u32);
        self.graph.blocks[test].otherwise = after.filter(|_| truth != Some(true));
        for &end in ends {
            self.graph.blocks[end].next = after;
        }
    }

    fn open_block(&mut self) -> usize {
        let (next_step, index) = (self.graph.steps.len() as u32, self.graph.blocks.len());
        self.graph.blocks.push(BasicBlock { steps: next_step..next_step, cost: 1, ..BasicBlock::default() });
        self.position = Position::In(index);
        index
    }

    fn add_step(&mut self, block: usize, statement: &'p Statement) {
        const BYTES_PER_UNIT: u32 = 32;
        self.graph.steps.push(statement);
        self.graph.blocks[block].cost += 1 + (statement.span.end - statement.span.start) / BYTES_PER_UNIT;
        self.graph.blocks[block].steps.end += 1;
    }

    fn with_known_numbers<T>(&self, ask: impl FnOnce(Constants<'_>) -> T) -> T {
        let number_in =
            |variable: Variable| self.known.contains(variable).then(|| self.numbers[variable.index()]);
        ask(Constants::knowing(self.program, &number_in))
    }

    fn check_progress(&mut self, battle: &Statement, changed: VariableSet) {
        let tested = VariableSet::read_by(&battle.action, self.program);
        if tested - changed != tested {
            return;
        }
        self.findings.report(&rules::ENDLESS_LOOP, battle.span, || {
            let names: Vec<String> = Variable::all()
                .filter(|&variable| tested.contains(variable))
                .map(|name| name.to_string())
                .collect();
            let message = Message::new("once it has begun, this BATTLE never ends");
            if names.is_empty() {
                message.label("this always holds").help("RUN leaves a loop")
            } else {
                message
                    .label(format!("nothing in the loop changes {}", one_of(&names)))
                    .help("change what the condition reads, or leave with RUN")
            }
        });
    }

    fn report_unreachable(&mut self, statements: &[Statement], cause: Span, reason: &'static str) {
        let (Some(first), Some(last)) = (statements.first(), statements.last()) else { return };
        let end = match &last.action {
            Action::Is(compound) | Action::Battle(compound) => compound.end,
            _ => last.span.end,
        };
        self.findings.report(&rules::UNREACHABLE_CODE, first.span, || {
            let subject = if statements.len() == 1 {
                "this statement never runs"
            } else {
                "from here on, these statements never run"
            };
            Message::new(subject).related(cause, reason).never_runs(Span::new(first.span.start, end))
        });
    }
}
