//! Follows every run of a tape, as long as the accumulator is known at each jump.
//!
//! A jump can land anywhere, so the graph is found on the way. A node is a pointer together with an
//! accumulator, and runs up to the next jump or test with an unknown result. The solver joins the
//! stacks that arrive at a node.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::known::{Known, Number, Stack};
use crate::dialect::parappa::instruction::Instruction;
use crate::dialect::parappa::program::Program;
use crate::flow::{self, Analysis, Edges};

/// Rounds that may be spent on a tape, besides some for each cell.
const BASE_ROUNDS: usize = 4096;
const ROUNDS_PER_CELL: usize = 8;
const BASE_NODES: usize = 256;
const SOURCE_BYTES_PER_NODE: usize = 48;

#[derive(Default)]
pub(super) struct Reach {
    /// For each cell, whether the pointer may come to it.
    pub(super) is_reached: Vec<bool>,
    /// The cells where a 7 may act while the accumulator is known to be 0.
    pub(super) random_pops_at_zero: BTreeSet<i64>,
    exit: Option<Exit>,
    may_halt: bool,
    may_loop: bool,
}

/// A way past the end of the tape.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    /// The last jump or skip on that way.
    pub(super) last_branch: Option<i64>,
}

impl Reach {
    /// Returns `None` if a jump's length is unknown, or the search takes too long for the tape's size.
    pub(super) fn of(program: &Program, source_bytes: usize) -> Option<Self> {
        let cells = program.instructions.len();
        let max_nodes = BASE_NODES + source_bytes / SOURCE_BYTES_PER_NODE;
        let mut explorer = Explorer {
            program,
            reach: Self { is_reached: vec![false; cells], ..Self::default() },
            nodes: Vec::new(),
            node_numbers: FxHashMap::default(),
            max_nodes,
            rounds_left: BASE_ROUNDS + ROUNDS_PER_CELL * cells,
            has_given_up: false,
        };
        // Until a test has an unknown result there is one run, and following it exactly loses nothing.
        let start = Path { pointer: 0, known: Known::AT_START, last_branch: None };
        let mut entries = Vec::new();
        explorer.follow(start, BASE_ROUNDS / 2, &mut |node, stack| entries.push((node, stack)))?;
        if !entries.is_empty() {
            flow::solve(&mut explorer, max_nodes, entries, usize::MAX - 1)?;
        }
        (!explorer.has_given_up).then_some(explorer.reach)
    }

    /// A way past the end, if every run takes one.
    pub(super) fn certain_exit(&self) -> Option<Exit> {
        self.exit.filter(|_| !self.may_halt && !self.may_loop)
    }
}

/// The state between two rounds, for all the runs that come this way.
#[derive(Clone, Copy)]
struct Path {
    pointer: i64,
    known: Known,
    last_branch: Option<i64>,
}

enum Round {
    Stepped,
    Jumped,
    Halted,
}

struct Explorer<'p> {
    program: &'p Program,
    reach: Reach,
    /// The first path that came to each node.
    nodes: Vec<Node>,
    node_numbers: FxHashMap<(i64, Number), u32>,
    max_nodes: usize,
    rounds_left: usize,
    has_given_up: bool,
}

#[derive(Clone, Copy)]
struct Node {
    pointer: i64,
    accumulator: Number,
    last_branch: Option<i64>,
}

impl Analysis for Explorer<'_> {
    type State = Stack;

    fn transfer(&mut self, node: usize, &stack: &Stack, edges: &mut Edges<Stack>) {
        let Node { pointer, accumulator, last_branch } = self.nodes[node];
        let path = Path { pointer, known: Known { accumulator, stack }, last_branch };
        self.has_given_up |= self.follow(path, 0, &mut |node, stack| edges.send(node, stack)).is_none();
    }

    fn join(&mut self, known: &mut Stack, arriving: Stack) -> bool {
        known.join(arriving)
    }

    /// The budget is `rounds_left`, since a node's length shows only when it is followed.
    fn cost(&self, _: usize, _: &Stack) -> usize {
        if self.has_given_up { usize::MAX } else { 0 }
    }
}

impl Explorer<'_> {
    /// Runs to the next test with an unknown result, or to the next jump after `exact_rounds`. Returns
    /// `None` to give up.
    fn follow(
        &mut self,
        mut path: Path,
        exact_rounds: usize,
        send: &mut dyn FnMut(usize, Stack),
    ) -> Option<()> {
        for rounds in 0.. {
            self.rounds_left = self.rounds_left.checked_sub(1)?;
            if path.pointer < -1 {
                path.known.count_up(-1 - path.pointer);
                path.pointer = -1;
            }
            if path.pointer >= self.program.last_cell() {
                self.reach.exit.get_or_insert(Exit { last_branch: path.last_branch });
                break;
            }
            let from = path.pointer;
            let is_equal = path.known.is_equal();
            if is_equal.is_none() && self.program.instruction(from + 1).is_skip() {
                for (known, is_equal) in [(path.known.assuming_equal(), true), (path.known, false)] {
                    let mut branch = Path { known, ..path };
                    if !matches!(self.round(&mut branch, is_equal)?, Round::Halted) {
                        self.send_to_solver(from, branch, send)?;
                    }
                }
                break;
            }
            match self.round(&mut path, is_equal == Some(true))? {
                Round::Jumped if rounds >= exact_rounds => return self.send_to_solver(from, path, send),
                Round::Stepped | Round::Jumped => {}
                Round::Halted => break,
            }
        }
        Some(())
    }

    fn round(&mut self, path: &mut Path, is_equal: bool) -> Option<Round> {
        let mut instruction = self.move_by(path, 1);
        if instruction == if is_equal { Instruction::SkipIfEqual } else { Instruction::SkipIfUnequal } {
            path.last_branch = Some(path.pointer);
            instruction = self.move_by(path, 2);
        }
        let mut round = Round::Stepped;
        while instruction.is_jump() {
            let (jump, length) = (instruction, i64::from(path.known.accumulator?));
            (path.last_branch, round) = (Some(path.pointer), Round::Jumped);
            instruction = self.move_by(path, if jump == Instruction::JumpBack { -length } else { length });
            if !instruction.acts_after(jump) {
                return Some(round);
            }
        }
        if instruction == Instruction::Halt {
            self.reach.may_halt = true;
            return Some(Round::Halted);
        }
        if instruction == Instruction::PopRandom && path.known.accumulator == Some(0) {
            self.reach.random_pops_at_zero.insert(path.pointer);
        }
        path.known.apply(instruction);
        Some(round)
    }

    fn move_by(&mut self, path: &mut Path, cells: i64) -> Instruction {
        path.pointer += cells;
        let index = usize::try_from(path.pointer).ok();
        if let Some(is_reached) = index.and_then(|index| self.reach.is_reached.get_mut(index)) {
            *is_reached = true;
        }
        self.program.instruction(path.pointer)
    }

    /// Gives the solver a path whose last round began with the pointer at `from`.
    fn send_to_solver(&mut self, from: i64, path: Path, send: &mut dyn FnMut(usize, Stack)) -> Option<()> {
        let Path { pointer, known: Known { accumulator, stack }, last_branch } = path;
        self.reach.may_loop |= pointer <= from;
        let number = *self.node_numbers.entry((pointer, accumulator)).or_insert_with(|| {
            self.nodes.push(Node { pointer, accumulator, last_branch });
            self.nodes.len() as u32 - 1
        });
        (self.nodes.len() <= self.max_nodes).then(|| send(number as usize, stack))
    }
}
