//! Lowers the words that run blocks.

use super::stack::{Object, Stack};
use super::{Lowering, Stage};
use crate::dialect::pokelang::word::Word;
use crate::vm::{Action, BlockId, Comparison, Domain, Operand, Reg, Terminator, Types};

/// A block that a loop runs.
#[derive(Clone, Copy)]
enum Body {
    Inline(u32),
    /// It lies so many values below the last that was stashed.
    Stashed(u32),
}

#[derive(Clone, Copy)]
struct LoopHead {
    start: BlockId,
    /// Where the top of the stack is in each round.
    top: i32,
}

impl Lowering<'_> {
    pub(super) fn subroutine(&mut self, block: u32) -> BlockId {
        let entry = self.code.block();
        self.code.start(entry);
        self.stack = Stack::default();
        let close = self.program.at(block).partner;
        self.words(block + 1..close);
        self.stack.settle(&mut self.code);
        let shift = std::mem::take(&mut self.stack).top();
        self.code.end(Terminator::Return { shift, escape: self.exit(close, Stage::Start).into() });
        entry
    }

    pub(super) fn exec(&mut self, index: u32) {
        if let Some([block]) = self.inline_blocks(index) {
            self.discard::<1>();
            return self.inline(block);
        }
        self.stack.settle(&mut self.code);
        self.call(index, Reg::Value(self.stack.top() - 1), 1);
    }

    pub(super) fn if_else(&mut self, index: u32) {
        let Some(blocks) = self.inline_blocks::<2>(index) else { return self.call_either(index) };
        let arms = self.branch::<3>(index, Stage::Start);
        let before = self.stack.clone();
        let ends = [0, 1].map(|arm| {
            self.code.start(arms[arm]);
            self.stack = before.clone();
            self.inline(blocks[arm]);
            self.stack.settle(&mut self.code);
            (self.code.suspend(), std::mem::take(&mut self.stack))
        });
        // The window slides only upward here, so its base stays on the stack.
        let top = ends[0].1.top().min(ends[1].1.top());
        self.stack = Stack::settled(top, ends[0].1.depth().min(ends[1].1.depth()));
        let after = self.code.block();
        for (end, mut stack) in ends {
            self.code.start(end);
            stack.slide_to(top, &mut self.code);
            self.code.jump(after);
        }
        self.code.start(after);
    }

    /// An `ifelse` whose blocks are not written right before it.
    fn call_either(&mut self, index: u32) {
        self.stack.settle(&mut self.code);
        let ([tested, blocks @ ..], chosen) = (self.stack.peek::<3>(), Reg::Value(self.stack.top()));
        self.expect_blocks(index, &blocks);
        let [yes, no, after] = [(); 3].map(|()| self.code.block());
        let condition = Comparison::NotEqual.of(Domain::Integer, tested, 0);
        let escape = Some(self.exit(index, Stage::Start).into());
        self.code.end(Terminator::Branch { condition, yes, no, escape });
        for (arm, block) in [yes, no].into_iter().zip(blocks) {
            self.code.start(arm);
            self.code.assign(chosen, block);
            self.code.jump(after);
        }
        self.code.start(after);
        self.call(index, chosen, 3);
    }

    pub(super) fn repeat(&mut self, index: u32) {
        let inline = self.inline_blocks(index);
        let operands = self.stack.peek::<2>();
        if inline.is_none() {
            self.expect_blocks(index, &operands);
        }
        self.begin_loop(index, if inline.is_none() { &operands } else { &[] });
        let [test, body] =
            inline.map_or([Body::Stashed(1), Body::Stashed(0)], |blocks| blocks.map(Body::Inline));
        let head = self.loop_head(index);
        self.run(index, test);
        let [round, after] = self.branch::<1>(index, Stage::LoopTest);
        let afterwards = self.stack.clone();
        self.code.start(round);
        self.run(index, body);
        self.end_round(index, head);
        self.code.start(after);
        self.stack = afterwards;
        if inline.is_none() {
            self.code.emit(Action::Unstash, None, []);
            self.code.emit(Action::Unstash, None, []);
        }
    }

    /// `fold` and `map`.
    pub(super) fn each(&mut self, index: u32) {
        let inline = self.inline_blocks(index);
        let [array, block] = self.stack.peek();
        self.code.attempt(Action::Expect(Types::ARRAY), None, [array], self.exit(index, Stage::Start));
        if inline.is_none() {
            self.expect_blocks(index, &[block]);
        }
        self.begin_loop(index, &[block, array][usize::from(inline.is_some())..]);
        let is_map = self.program.at(index).word == Word::Map;
        if is_map {
            self.push_mark();
        }
        let head = self.loop_head(index);
        let afterwards = self.stack.clone();
        let (element, body, done) = (Reg::Value(head.top), self.code.block(), self.code.block());
        self.code.end(Terminator::Next { dst: element, takes_rows: is_map, body, done });
        self.code.start(body);
        self.step(index);
        self.stack.push(Object::any(element));
        self.run(index, inline.map_or(Body::Stashed(1), |[block]| Body::Inline(block)));
        self.end_round(index, head);
        self.code.start(done);
        self.stack = afterwards;
        if inline.is_none() {
            self.code.emit(Action::Unstash, None, []);
        }
        if is_map {
            self.gather(index, Stage::MapEnd);
        }
    }

    /// The blocks of the word at `index`, if they are written right before it.
    fn inline_blocks<const N: usize>(&self, index: u32) -> Option<[u32; N]> {
        let mut blocks = [index; N];
        let mut next = index;
        for block in blocks.iter_mut().rev() {
            next = self.program.block_before(next)?;
            *block = next;
        }
        Some(blocks)
    }

    pub(super) fn inline(&mut self, block: u32) {
        self.nesting += 1;
        self.words(block + 1..self.program.at(block).partner);
        self.nesting -= 1;
    }

    fn run(&mut self, index: u32, body: Body) {
        match body {
            Body::Inline(block) => self.inline(block),
            Body::Stashed(below) => {
                self.stack.settle(&mut self.code);
                let callee = Reg::Value(self.stack.top());
                self.code.emit(Action::Stashed(below), callee, []);
                self.call(index, callee, 0);
            }
        }
    }

    /// Drops the top `operands` objects of a settled stack, and runs a block that is not inline.
    fn call(&mut self, index: u32, callee: Reg, operands: i32) {
        let back = self.inlining.return_of(index).unwrap_or_else(|| self.code.block());
        let (shift, weight) = (self.stack.top() - operands, self.nesting + 1);
        let (key, escape) = (self.called_key.take(), self.exit(index, Stage::Start).into());
        self.code.end(Terminator::Call { callee: callee.into(), key, shift, weight, back, escape });
        self.code.start(back);
        self.stack = Stack::default();
    }

    /// Branches on the lowest of the top `N` objects, and drops them. Gives the blocks for true and false.
    fn branch<const N: usize>(&mut self, index: u32, stage: Stage) -> [BlockId; 2] {
        let tested = self.stack.peek::<N>()[0];
        let is_word = matches!(tested, Operand::Int(_) | Operand::Reg(Reg::Int(_)));
        let condition =
            Comparison::NotEqual.of(if is_word { Domain::Word } else { Domain::Integer }, tested, 0);
        let (yes, no) = (self.code.block(), self.code.block());
        let escape = (!is_word).then(|| self.exit(index, stage).into());
        self.code.end(Terminator::Branch { condition, yes, no, escape });
        self.discard::<N>();
        [yes, no]
    }

    /// Drops objects that are known to be numbers or blocks.
    fn discard<const N: usize>(&mut self) {
        let operands = self.stack.peek::<N>();
        self.stack.learn_plain(&operands);
        self.stack.consume(N, None, &mut self.code);
    }

    fn expect_blocks(&mut self, index: u32, operands: &[Operand]) {
        for &operand in operands {
            self.code.attempt(Action::Expect(Types::CODE), None, [operand], self.exit(index, Stage::Start));
        }
    }

    /// Takes a loop's two operands, and sets aside those that its rounds need.
    fn begin_loop(&mut self, index: u32, stashed: &[Operand]) {
        self.code.attempt(
            Action::CheckHeight(self.stack.top() - 2),
            None,
            [],
            self.exit(index, Stage::Start),
        );
        for &operand in stashed {
            self.code.emit(Action::Stash, None, [operand]);
        }
        self.stack.consume(2, None, &mut self.code);
    }

    /// A level loop leaves the window where it is, so that the loops around it need not slide that back.
    fn loop_head(&mut self, index: u32) -> LoopHead {
        if self.is_level(index) {
            self.stack.settle(&mut self.code);
        } else {
            self.stack.rebase(&mut self.code);
            self.stack = Stack::default();
        }
        let start = self.code.block();
        self.code.start(start);
        LoopHead { start, top: self.stack.top() }
    }

    fn end_round(&mut self, index: u32, head: LoopHead) {
        self.stack.settle(&mut self.code);
        self.stack.slide_to(head.top, &mut self.code);
        if !self.is_level(index) {
            self.code.attempt(Action::CheckHeight(0), None, [], self.exit(index, Stage::Start));
        }
        self.code.jump(head.start);
    }

    /// Whether what was checked at the start of the loop holds after every round. The mark that `map`
    /// pushes comes after that check.
    fn is_level(&self, index: u32) -> bool {
        self.program.at(index).word != Word::Map && self.shapes.is_level(index)
    }
}
