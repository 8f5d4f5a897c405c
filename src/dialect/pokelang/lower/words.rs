//! Lowers the words that run no block.

use std::ops::Range;

use super::stack::{Object, Stack};
use super::{Lowering, Stage, number_of};
use crate::dialect::pokelang::state::MARK;
use crate::dialect::pokelang::word::Word;
use crate::runtime::{Array, Value};
use crate::vm::{Action, Comparison, Domain, Operand, Operator, Service, fold};

pub(super) fn calculation_of(word: Word) -> Option<Action> {
    Some(match word {
        Word::Add => Action::Arithmetic(Domain::Integer, Operator::Add),
        Word::Subtract => Action::Arithmetic(Domain::Integer, Operator::Subtract),
        Word::Multiply => Action::Arithmetic(Domain::Integer, Operator::Multiply),
        Word::Divide => Action::Arithmetic(Domain::Integer, Operator::Divide),
        Word::Greater => Action::Compare(Domain::Integer, Comparison::Greater),
        Word::AtLeast => Action::Compare(Domain::Integer, Comparison::GreaterOrEqual),
        Word::Equal => Action::Compare(Domain::Integer, Comparison::Equal),
        Word::AtMost => Action::Compare(Domain::Integer, Comparison::LessOrEqual),
        Word::Less => Action::Compare(Domain::Integer, Comparison::Less),
        _ => return None,
    })
}

impl Lowering<'_> {
    pub(super) fn words(&mut self, range: Range<u32>) {
        let mut index = range.start;
        while index < range.end {
            if let Some((array, end)) = self.constant_array(index) {
                self.push_constant_array(array, index..end);
                index = end;
            } else if self.inline_call(index) {
                index += 1;
            } else {
                self.step(index);
                self.word(index);
            }
            self.stack.tidy(&mut self.code);
            index = self.program.after(index);
        }
    }

    fn word(&mut self, index: u32) {
        let site = Stage::Start.of(index);
        match self.program.at(index).word {
            word @ (Word::Number(_) | Word::Integer(_)) => {
                let number = number_of(self.program, word).expect("both words are numbers");
                self.stack.push(Object::plain(self.code.constant(number)));
            }
            Word::Open => self.stack.push(Object::plain(self.code.constant(Value::Code(index)))),
            Word::Mark => self.push_mark(),
            Word::Skip | Word::Close => {}

            Word::Dup => {
                let object = self.stack.require::<1>(&mut self.code, site)[0];
                self.stack.push(object);
            }
            Word::Pop => {
                self.stack.require::<1>(&mut self.code, site);
                self.stack.consume(1, None, &mut self.code);
            }
            Word::Swap => self.stack.require::<2>(&mut self.code, site).reverse(),
            Word::Rot3 => self.stack.require::<3>(&mut self.code, site).rotate_right(1),

            word @ (Word::Add
            | Word::Subtract
            | Word::Multiply
            | Word::Divide
            | Word::Greater
            | Word::AtLeast
            | Word::Equal
            | Word::AtMost
            | Word::Less) => self.calculate(index, calculation_of(word).expect("each of these calculates")),

            Word::Exec => self.exec(index),
            Word::IfElse => self.if_else(index),
            Word::While => self.repeat(index),
            Word::Fold | Word::Map => self.each(index),

            Word::Gather => self.gather(index, Stage::Start),
            Word::Join => self.change_array::<2>(index, Action::Extend),
            Word::ArrPop => self.pop_element(index),
            Word::Get => self.produce::<2>(index, Action::Get, true),
            Word::Len => self.produce::<1>(index, Action::Length, false),
            Word::Append => self.change_array::<2>(index, Action::Append),
            Word::Put => self.change_array::<3>(index, Action::Put),

            Word::Store => self.store(index),
            Word::Load if self.repeats_load(index) => {
                // Sharing the register shows the passes that two keys are the same.
                let loaded = self.stack.require::<2>(&mut self.code, site)[0];
                self.stack.consume(1, Some(loaded), &mut self.code);
            }
            Word::Load => self.load(index),

            Word::OutA => self.print(index, Action::Runtime(Service::WriteChar)),
            Word::OutI => self.print(index, Action::Native(self.natives.print_number)),
            Word::OutN => {
                let (newline, exit) = (i64::from(b'\n').into(), self.exit(index, Stage::Start));
                self.code.attempt(Action::Runtime(Service::WriteByte), None, [newline], exit);
            }
            Word::Read => self.produce::<0>(index, Action::Native(self.natives.read), false),
            Word::Dict | Word::Stack | Word::Debug => {
                self.stack.rebase(&mut self.code);
                let exit = self.exit(index, Stage::Start);
                self.code.attempt(
                    Action::StackNative(self.natives.show),
                    None,
                    [i64::from(index).into()],
                    exit,
                );
            }
        }
    }

    pub(super) fn push_mark(&mut self) {
        self.stack.push(Object::plain(self.code.constant(MARK)));
    }

    /// If an array of plain numbers is written from `start` on: that array, and the index of its `]`.
    fn constant_array(&self, start: u32) -> Option<(Array, u32)> {
        let word_at = |index: u32| self.program.code.get(index as usize).map(|instruction| instruction.word);
        word_at(start).filter(|&first| first == Word::Mark)?;
        let items: Vec<Value> =
            (start + 1..).map_while(|index| number_of(self.program, word_at(index)?)).collect();
        let end = start + 1 + items.len() as u32;
        word_at(end).filter(|&last| last == Word::Gather)?;
        // An empty array that is neither a result nor an element is about to be filled, so it is not shared.
        let is_kept =
            matches!(word_at(end + 1), Some(Word::Close | Word::Mark | Word::Gather | Word::Append));
        Some((Array::new(&items).ok().filter(|_| is_kept || !items.is_empty())?, end))
    }

    /// The array is made once. Its words still count as steps, since a step limit can fall among them.
    fn push_constant_array(&mut self, array: Array, before_end: Range<u32>) {
        self.step(before_end.start);
        for index in before_end.start + 1..=before_end.end {
            let stack = &self.stack;
            self.code.step(|| stack.exit(Stage::InArray.of(index)));
        }
        let (dst, array) = (self.stack.result_register(0), self.code.constant(Value::Array(array)));
        self.code.assign(dst, array);
        self.stack.push(Object::any(dst));
    }

    pub(super) fn gather(&mut self, index: u32, stage: Stage) {
        self.stack.rebase(&mut self.code);
        self.code.attempt(Action::Gather, None, [], self.exit(index, stage));
        self.stack = Stack::settled(0, 1);
    }

    fn calculate(&mut self, index: u32, action: Action) {
        let operands = self.stack.peek::<2>();
        // Folded here, so that a key that takes arithmetic to write is a constant key too.
        let result = fold(action, &operands).unwrap_or_else(|| {
            let dst = if matches!(action, Action::Compare(..)) {
                self.code.int()
            } else {
                self.stack.result_register(2)
            };
            self.code.attempt(action, dst, operands, self.exit(index, Stage::Start));
            dst.into()
        });
        self.stack.learn_plain(&operands);
        self.stack.consume(2, Some(Object::plain(result)), &mut self.code);
    }

    /// An operation that replaces `N` objects by one. Only the lowest of them may be an array.
    fn produce<const N: usize>(&mut self, index: u32, action: Action, may_be_array: bool) {
        let (operands, dst) = (self.stack.peek::<N>(), self.stack.result_register(N));
        self.code.attempt(action, dst, operands, self.exit(index, Stage::Start));
        self.stack.learn_plain(operands.get(1..).unwrap_or_default());
        self.stack.consume(N, Some(Object { at: dst.into(), may_be_array }), &mut self.code);
    }

    fn change_array<const N: usize>(&mut self, index: u32, action: Action) {
        self.stack.peek::<N>();
        let array = self.stack.own_register(N, &mut self.code);
        let operands = self.stack.peek::<N>();
        self.code.attempt(action, array, operands, self.exit(index, Stage::Start));
        self.stack.learn_plain(&operands[2..]);
        self.stack.consume(N, Some(Object::any(array)), &mut self.code);
    }

    fn pop_element(&mut self, index: u32) {
        self.stack.peek::<1>();
        let array = self.stack.own_register(1, &mut self.code);
        let (element, exit) = (self.stack.spare_register(), self.exit(index, Stage::Start));
        self.code.attempt(Action::Length, element, [array.into()], exit.clone());
        let subtract = Action::Arithmetic(Domain::Integer, Operator::Subtract);
        self.code.attempt(subtract, element, [element.into(), 1.into()], exit.clone());
        self.code.attempt(Action::Get, element, [array.into(), element.into()], exit.clone());
        self.code.attempt(Action::RemoveLast, array, [array.into()], exit);
        self.stack.consume(1, Some(Object::any(array)), &mut self.code);
        self.stack.push(Object::any(element));
    }

    fn print(&mut self, index: u32, action: Action) {
        let operands = self.stack.peek::<1>();
        self.code.attempt(action, None, operands, self.exit(index, Stage::Start));
        self.stack.learn_plain(&operands);
        self.stack.consume(1, None, &mut self.code);
    }

    fn store(&mut self, index: u32) {
        let [key, object] = self.stack.peek();
        let known = self.shapes.key_of(index).map_or(key, Operand::Int);
        self.code.attempt(Action::Store, None, [0.into(), known, object], self.exit(index, Stage::Start));
        self.stack.learn_plain(&[key]);
        self.stack.consume(2, None, &mut self.code);
    }

    /// Whether the words up to this `load` are `k load k load`, with `load` next.
    fn repeats_load(&self, index: u32) -> bool {
        let words =
            index.checked_sub(3).and_then(|start| self.program.code.get(start as usize..index as usize + 2));
        words.is_some_and(|words| {
            let [first, load, second, _, next] = std::array::from_fn(|position| words[position].word);
            matches!(first, Word::Number(_)) && first == second && [load, next] == [Word::Load; 2]
        })
    }

    pub(super) fn load(&mut self, index: u32) {
        let [key] = self.stack.peek();
        let constant = if let Operand::Int(key) = key { Some(key) } else { None };
        if constant.is_none() || !self.program.is_called(index) {
            self.uncalled_loads.insert(constant);
        } else {
            self.called_key = constant;
            // The call would settle the stack anyway. Doing it first puts load and call side by side.
            self.stack.consume(1, None, &mut self.code);
            self.stack.settle(&mut self.code);
            self.stack.push(Object::plain(key));
        }
        let dst = self.stack.result_register(1);
        self.code.attempt(Action::Load, dst, [0.into(), key], self.exit(index, Stage::Start));
        self.stack.learn_plain(&[key]);
        self.stack.consume(1, Some(Object::any(dst)), &mut self.code);
    }
}
