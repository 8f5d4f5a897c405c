//! Follows the words that run blocks.

use std::collections::BTreeMap;

use super::abstract_state::{AbstractState, Dictionary, Object, Shape, StackBase};
use super::difference::Difference;
use super::failure::Failure;
use super::words::{can_be_mark, literal, pop_operands, push_results};
use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::word::{Type, Word};
use crate::syntax::descend;

const BUDGET_FOR_ANY_PROGRAM: usize = 20_000;
const BUDGET_PER_WORD: usize = 24;
/// Subroutines that call each other deeper than this are not followed.
const MAX_CALL_CHAIN: usize = 64;
/// After this many iterations on a recursive block, only the top of the stack is tracked.
const MAX_EXACT_ITERATIONS: usize = 4;
const MAX_SHOWN_CALLS: usize = 3;

/// Which blocks a walk follows from the word that runs them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Follow {
    Subroutines,
    InlineBlocks,
}

pub(super) struct Walk<'p> {
    /// For each word, whether it can succeed on some visit.
    pub(super) has_passed: Vec<bool>,
    /// For each `{`, whether its block was visited.
    pub(super) has_entered: Vec<bool>,
    pub(super) failures: BTreeMap<u32, FailedVisit>,
    /// The words that the original interpreter runs otherwise.
    pub(super) differences: BTreeMap<u32, Difference>,
    pub(super) has_run_unknown_block: bool,
    program: &'p Program,
    follow: Follow,
    budget: usize,
    depth: u32,
    /// The running blocks that are not inline, the outermost first.
    calls: Vec<Call>,
    /// Whether every run that reaches the outermost call gets to this place.
    is_certain: bool,
}

pub(super) struct FailedVisit {
    pub(super) failure: Failure,
    /// The words that led here.
    pub(super) calls: Vec<u32>,
    pub(super) is_certain: bool,
}

struct Call {
    runner: u32,
    block: u32,
    /// Present while the effect of a block that calls itself is being worked out.
    approximation: Option<Approximation>,
}

struct Approximation {
    /// Covers the dictionary at each of its calls.
    entry: Dictionary,
    has_entry_grown: bool,
    /// `None` as long as no path is known to return.
    effect: Option<AbstractState>,
}

impl<'p> Walk<'p> {
    pub(super) fn new(program: &'p Program, follow: Follow) -> Self {
        let length = program.code.len();
        Self {
            has_passed: vec![false; length],
            has_entered: vec![false; length],
            failures: BTreeMap::new(),
            differences: BTreeMap::new(),
            has_run_unknown_block: false,
            program,
            follow,
            budget: BUDGET_FOR_ANY_PROGRAM + BUDGET_PER_WORD * length,
            depth: 0,
            calls: Vec::new(),
            is_certain: true,
        }
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.budget == 0
    }

    /// Walks to the end of a block or of the program, or to the word that no path gets past.
    pub(super) fn words(&mut self, mut index: u32, mut known: AbstractState) -> Result<AbstractState, u32> {
        while let Some(next) = self.program.code.get(index as usize).filter(|next| next.word != Word::Close) {
            self.spend(1).ok_or(index)?;
            if let Some(shape) = literal(next.word, index) {
                // Half of all words are literals, which cannot fail.
                known.objects.push(Object::made_by(index, shape));
                self.has_passed[index as usize] = true;
            } else {
                let operands = self.word(index, &mut known).ok_or(index)?;
                if next.word.operands().contains(&Type::Block) {
                    known = self.run_blocks(index, operands, known).ok_or(index)?;
                }
            }
            known.limit_height();
            index = self.program.after(index);
        }
        Ok(known)
    }

    /// The state after the block. In this and the methods below, `None` means that no path gets that far.
    pub(super) fn block(&mut self, block: u32, known: AbstractState) -> Option<AbstractState> {
        self.spend(known.cost())?;
        self.has_entered[block as usize] = true;
        self.depth += 1;
        let after = descend(self.depth, || self.words(block + 1, known).ok());
        self.depth -= 1;
        after
    }

    /// Does all of a word but run its blocks, and gives its operands.
    fn word(&mut self, index: u32, known: &mut AbstractState) -> Option<[Object; 3]> {
        let word = self.program.at(index).word;
        let mut operands = [Object::UNKNOWN; 3];
        let outcome = pop_operands(word, known, &mut operands)
            .and_then(|()| push_results(self.program, index, &operands, known));
        outcome.map_err(|failure| self.fail(index, failure)).ok()?;
        if let Some((place, difference)) = Difference::of(self.program, index, &operands, known) {
            self.differences.entry(place).or_insert(difference);
        }
        // A `while` passes only when its test has left a number.
        self.has_passed[index as usize] |= word != Word::While;
        Some(operands)
    }

    fn run_blocks(
        &mut self,
        index: u32,
        operands: [Object; 3],
        mut known: AbstractState,
    ) -> Option<AbstractState> {
        let [third, second, top] = operands;
        match self.program.at(index).word {
            Word::Exec => self.run(index, top, known),
            Word::IfElse => match third.shape.constant() {
                Some(0) => self.run(index, top, known),
                Some(_) => self.run(index, second, known),
                None => self.uncertainly(|walk| {
                    let yes = walk.run(index, second, known.fork());
                    AbstractState::either(yes, walk.run(index, top, known))
                }),
            },
            Word::While => self.repeat(known, |walk, known| walk.round_of_while(index, second, top, known)),
            Word::Fold => self.repeat(known, |walk, mut known| Round {
                exit: Some(known.fork()),
                next_round: walk.run_on_element(index, top, known),
            }),
            Word::Map => Some(self.map(index, top, known)),
            _ => Some(known),
        }
    }

    fn round_of_while(&mut self, runner: u32, test: Object, body: Object, known: AbstractState) -> Round {
        let Some(mut known) = self.run(runner, test, known) else { return Round::default() };
        let top = if known.require_height(1) { known.objects.pop() } else { None };
        let Some(result) = top.filter(|top| top.shape.type_of().overlaps(Type::Number)) else {
            self.fail(runner, Failure::LoopTest { top });
            return Round::default();
        };
        self.has_passed[runner as usize] = true;
        match result.shape.constant() {
            Some(0) => Round { exit: Some(known), next_round: None },
            Some(_) => Round { exit: None, next_round: self.run(runner, body, known) },
            None => Round { exit: Some(known.fork()), next_round: self.run(runner, body, known) },
        }
    }

    fn run_on_element(
        &mut self,
        runner: u32,
        block: Object,
        mut known: AbstractState,
    ) -> Option<AbstractState> {
        known.objects.push(Object::UNKNOWN);
        self.run(runner, block, known)
    }

    /// The stack under the new array is as it was, if the block touches nothing below its element.
    fn map(&mut self, runner: u32, block: Object, mut known: AbstractState) -> AbstractState {
        let made = |shape| Object::made_by(runner, shape);
        let mut first_round = known.fork();
        first_round.objects.push(made(Shape::Mark));
        // If the first round cannot end, only an empty array gets through.
        if self.uncertainly(|walk| walk.run_on_element(runner, block, first_round)).is_some() {
            let mut is_contained = true;
            let after = self.repeat(AbstractState::relative(known.dictionary.clone()), |walk, mut before| {
                let exit = Some(before.fork());
                let after = walk.run_on_element(runner, block, before);
                is_contained &= after.as_ref().is_none_or(|after| {
                    after.base == StackBase::Caller(0) && !after.objects.iter().any(can_be_mark)
                });
                Round { exit, next_round: after.map(|after| AbstractState::relative(after.dictionary)) }
            });
            known.dictionary = after.unwrap_or_else(AbstractState::unknown).dictionary;
            known.unshare(None);
            if !is_contained {
                known.keep_top(0);
            }
        }
        known.objects.push(made(Shape::Array));
        known
    }

    /// Walks rounds until what holds at the loop's start covers them all, or the budget is spent.
    fn repeat(
        &mut self,
        mut known: AbstractState,
        mut round: impl FnMut(&mut Self, AbstractState) -> Round,
    ) -> Option<AbstractState> {
        self.uncertainly(|walk| {
            let (mut before, mut after) = (known.fork(), None);
            while walk.spend(known.cost()).is_some() {
                let Round { exit, next_round } = round(walk, before);
                after = AbstractState::either(after, exit);
                if !next_round.is_some_and(|next| known.join(next)) {
                    break;
                }
                before = known.clone();
            }
            after
        })
    }

    fn run(&mut self, runner: u32, block: Object, mut known: AbstractState) -> Option<AbstractState> {
        let block = match block.shape {
            Shape::Block(Some(block)) if self.program.runs_inline(runner) => return self.block(block, known),
            Shape::Block(Some(block))
                if self.follow == Follow::Subroutines && self.calls.len() < MAX_CALL_CHAIN =>
            {
                block
            }
            _ => {
                self.has_run_unknown_block = true;
                return Some(AbstractState::unknown());
            }
        };
        let effect = match self.calls.iter_mut().rfind(|call| call.block == block) {
            None => return self.call(Call { runner, block, approximation: None }, known).0,
            Some(Call { approximation: Some(approximation), .. }) => {
                approximation.has_entry_grown |= approximation.entry.join(&known.dictionary);
                approximation.effect.clone()
            }
            Some(_) => {
                self.uncertainly(|walk| walk.effect_of_recursion(runner, block, known.dictionary.clone()))
            }
        };
        known.apply(effect?);
        Some(known)
    }

    fn call(&mut self, call: Call, known: AbstractState) -> (Option<AbstractState>, Option<Approximation>) {
        let was_certain = self.is_certain;
        self.is_certain |= self.calls.is_empty();
        let block = call.block;
        self.calls.push(call);
        let after = self.block(block, known);
        self.is_certain = was_certain;
        (after, self.calls.pop().and_then(|call| call.approximation))
    }

    /// Finds a fixed point: assumes that the block never returns, and widens that until nothing changes.
    fn effect_of_recursion(&mut self, runner: u32, block: u32, entry: Dictionary) -> Option<AbstractState> {
        let mut approximation = Approximation { entry, has_entry_grown: false, effect: None };
        for iteration in 1.. {
            let known = AbstractState::relative(approximation.entry.clone());
            let (after, used) = self.call(Call { runner, block, approximation: Some(approximation) }, known);
            approximation = used?;
            let has_effect_grown = match (&mut approximation.effect, after) {
                (_, None) => false,
                (Some(effect), Some(mut after)) => {
                    if iteration > MAX_EXACT_ITERATIONS {
                        after.keep_top(after.objects.len());
                    }
                    effect.join(after)
                }
                (effect, Some(mut after)) => effect.replace(after.fork()).is_none(),
            };
            if !std::mem::take(&mut approximation.has_entry_grown) && !has_effect_grown {
                break;
            }
        }
        approximation.effect
    }

    /// Walks code that a run may or may not reach.
    fn uncertainly<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        let was_certain = std::mem::replace(&mut self.is_certain, false);
        let result = walk(self);
        self.is_certain = was_certain;
        result
    }

    fn fail(&mut self, index: u32, failure: Failure) {
        let is_certain = self.is_certain && !self.calls.is_empty();
        if self.failures.get(&index).is_none_or(|earlier| is_certain && !earlier.is_certain) {
            let mut calls: Vec<u32> =
                self.calls.iter().take(MAX_SHOWN_CALLS).map(|call| call.runner).collect();
            calls.dedup();
            self.failures.insert(index, FailedVisit { failure, calls, is_certain });
        }
    }

    fn spend(&mut self, cost: usize) -> Option<()> {
        self.budget = self.budget.saturating_sub(cost);
        (self.budget > 0).then_some(())
    }
}

/// Where one round of a loop can lead.
#[derive(Default)]
struct Round {
    exit: Option<AbstractState>,
    next_round: Option<AbstractState>,
}
