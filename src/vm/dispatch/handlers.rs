//! What each instruction does in its common case.
//!
//! No handler passes a reference to its own variables to a function, so each can end in a jump.
//! To allocate an array, or to write over the last holder of some memory, it is run again by [`handle_on_heap`].

use super::arrays::Holder;
use super::operands::At;
use super::values::require;
use super::{Bases, Cell, Context, Cpu, Flow, Handler, Run, Then, handler, run, wrong_instruction};
use crate::runtime::{Array, Value};
use crate::vm::bytecode::{Address, BASE_MASK, IN_WINDOW, Instruction, Row, Word};
use crate::vm::compute::{float_power, integer_power, single};
use crate::vm::ir::Operator;
use crate::vm::memory::{Frame, pop_words};
use crate::vm::raw::{Heap, Raw};

/// The handler for a cell. It runs the next cell or two as well if they make a common sequence.
pub(super) fn choose(cells: &[Instruction]) -> Run {
    /// Takes a list of instructions for each place in the sequence.
    macro_rules! sequences {
        ([$($first:ident)*] $seconds:tt) => {
            match cells[0] { $(Instruction::$first { .. } => sequences!(@last 1, $first, $seconds),)* _ => None }
        };
        ([$first:ident] [$second:ident] $thirds:tt) => {
            match cells {
                [Instruction::$first { .. }, Instruction::$second { .. }, ..] => sequences!(@last 2, Then<$first, $second>, $thirds),
                _ => None,
            }
        };
        (@last $place:literal, $before:ty, [$($last:ident)*]) => {
            match cells.get($place) { $(Some(Instruction::$last { .. }) => Some(($place + 1, run::<Then<$before, $last>, IN_WINDOW, IN_WINDOW, IN_WINDOW> as Run)),)* _ => None }
        };
    }
    /// These often stand in a row, as when a function takes its arguments, and their values may lie anywhere.
    macro_rules! repetitions {
        ($($name:ident)*) => {
            match *cells {
                $([first @ Instruction::$name { .. }, second @ Instruction::$name { .. }, ..]
                    if bases_of(first) == bases_of(second) => Some(handler::<Then<$name, $name>>(bases_of(first))),)*
                _ => None,
            }
        };
    }
    let sequences = [
        sequences!([GetAt][GetAt][AddValues SubtractValues MultiplyValues]),
        sequences!(
            [AddFloats SubtractFloats MultiplyFloats DivideFloats]
            [AddFloats SubtractFloats MultiplyFloats Floor BranchFloatsLess BranchFloatsEqual]
        ),
        sequences!(
            [MoveWord AddWords UnboxInt BoxInt Truth Pop]
            [MoveWord AddWords BoxInt LoadInt StoreInt BranchWordIn]
        ),
        sequences!(
            [AddValues SubtractValues MultiplyValues AddValueWord Copy Get]
            [AddValues AddValueWord Copy Get Lookup BranchValueIn BranchValuesLess Call Return Next]
        ),
        sequences!([Get][MultiplyValues]),
        sequences!([GetAt] [AddValues CompareValueIn]),
        sequences!([PushedAtMost Push] [PushedAtMost Push MoveWord AddWords]),
        sequences!([MultiplyValueWord] [MultiplyValueWord SubtractValues]),
        sequences!([Lookup] [BranchValueIn BranchValuesEqual]),
        sequences!(
            [AddMixed SubtractMixed MultiplyMixed DivideMixed Extreme]
            [AddMixed MultiplyMixed Extreme BranchMixedLess BranchMixedEqual Jump]
        ),
    ];
    let is_in_window = |length: usize| cells[..length].iter().all(|&cell| bases_of(cell) == [IN_WINDOW; _]);
    let sequence = sequences.into_iter().flatten().find(|&(length, _)| is_in_window(length));
    let repetition = || repetitions!(Take Copy AddValueWord Get GetAt);
    sequence.map(|(_, run)| run).or_else(repetition).unwrap_or_else(|| alone(cells[0]))
}

/// A handler is compiled for each place where the values in brackets can lie. Those after a `|` may be constants.
macro_rules! handlers {
    ($cpu:ident; $($name:ident $([$($slot:ident)* $(| $($source:ident)*)?])? { $($field:ident),* } => $body:expr,)*) => {
        $(
            struct $name;

            impl Handler for $name {
                const VALUES: usize = <[&str]>::len(&[$($(stringify!($slot),)* $($(stringify!($source),)*)?)?]);
                const SLOTS: usize = <[&str]>::len(&[$($(stringify!($slot),)*)?]);

                #[inline(always)]
                fn handle($cpu: &mut Cpu<'_, '_>) -> Option<Flow> {
                    let Instruction::$name { $($($slot,)* $($($source,)*)?)? $($field),* } = $cpu.cell().instruction else {
                        // SAFETY: `choose` gives a cell only the handlers of its own instruction and those that follow.
                        unsafe { wrong_instruction() }
                    };
                    $(let [$($slot,)* $($($source,)*)?] = $cpu.locate([$($slot,)* $($($source,)*)?]);)?
                    $body
                }
            }
        )*

        fn bases_of(instruction: Instruction) -> Bases {
            let values: &[i32] = match instruction {
                $(Instruction::$name { $($($slot,)* $($($source,)*)?)? .. } => &[$($($slot,)* $($($source,)*)?)?],)*
            };
            std::array::from_fn(|index| values.get(index).map_or(IN_WINDOW, |source| source & BASE_MASK))
        }

        /// Runs the cell's instruction in a function that does not end in a jump, and so may call others.
        #[inline(never)]
        pub(super) fn handle_on_heap(context: &mut Context<'_>, cell: *const Cell, words: *mut u64) -> Option<Flow> {
            let window = context.window();
            let cpu = &mut Cpu { heap: Heap::MayChange, ..Cpu::new(context, cell, words, window, 0) };
            match cpu.cell().instruction { $(Instruction::$name { .. } => $name::handle(cpu),)* }
        }

        fn alone(instruction: Instruction) -> Run {
            match instruction { $(Instruction::$name { .. } => handler::<$name>(bases_of(instruction)),)* }
        }
    };
}

handlers! {
    cpu;
    Evaluate {} => None,

    MoveWord { dst, a } => cpu.put_int(dst, cpu.int(a)),
    AddWords { dst, a, b } => cpu.put_int(dst, cpu.int(a).wrapping_add(cpu.int(b))),
    SubtractWords { dst, a, b } => cpu.put_int(dst, cpu.int(a).wrapping_sub(cpu.int(b))),
    AddFloats { dst, a, b } => cpu.put_finite(dst, cpu.float(a) + cpu.float(b)),
    SubtractFloats { dst, a, b } => cpu.put_finite(dst, cpu.float(a) - cpu.float(b)),
    MultiplyFloats { dst, a, b } => cpu.put_finite(dst, cpu.float(a) * cpu.float(b)),
    DivideFloats { dst, a, b } => cpu.put_finite(dst, cpu.float(a) / cpu.float(b)),
    Floor { dst, a } => cpu.put_float(dst, floor(cpu.float(a))?),
    Ceiling { dst, a } => cpu.put_float(dst, -floor(-cpu.float(a))?),
    // Adding exactly a half would round the float just below a half up.
    Round { dst, a } => cpu.put_float(dst, floor(cpu.float(a).abs() + 0.5_f64.next_down())?.copysign(cpu.float(a))),
    GuardWordIn { a, range } => require(cpu.is_in(cpu.int(a), range)),

    Copy [dst | a] {} => cpu.put_copy(dst, a),
    Take [dst a] {} => cpu.take(dst, a),
    Clear [a] {} => cpu.put_small(a, 0),
    BoxInt [dst] { a } => cpu.put_small(dst, cpu.int(a)),
    BoxFloat [dst] { a } => cpu.put_boxed_float(dst, cpu.float(a)),
    UnboxInt [a] { dst } => cpu.put_int(dst, cpu.small(a)?),
    Truth [a] { dst } => if let &Value::Bool(truth) = cpu.value(a) { cpu.put_int(dst, truth) } else { None },
    Expect [| a] { types } => require(Raw::of(cpu.value(a)).is_one_of(types)),
    ExpectCode [a] { code } => require(matches!(*cpu.value(a), Value::Code(found) if found == code)),
    AddValues [dst a b] {} => cpu.put_small(dst, cpu.small(a)?.checked_add(cpu.small(b)?)?),
    SubtractValues [dst a b] {} => cpu.put_small(dst, cpu.small(a)?.checked_sub(cpu.small(b)?)?),
    MultiplyValues [dst a b] {} => cpu.put_small(dst, cpu.small(a)?.checked_mul(cpu.small(b)?)?),
    DivideValues [dst a b] {} => cpu.put_small(dst, divide_down(cpu.small(a)?, cpu.small(b)?)?),
    AddValueWord [dst a] { b } => cpu.put_small(dst, cpu.small(a)?.checked_add(cpu.int(b))?),
    MultiplyValueWord [dst a] { b } => cpu.put_small(dst, cpu.small(a)?.checked_mul(cpu.int(b))?),
    DivideValueWord [dst a] { b } => cpu.put_small(dst, divide_down(cpu.small(a)?, cpu.int(b))?),
    SubtractWordValue [dst b] { a } => cpu.put_small(dst, cpu.int(a).checked_sub(cpu.small(b)?)?),
    DivideWordValue [dst b] { a } => cpu.put_small(dst, divide_down(cpu.int(a), cpu.small(b)?)?),
    Remainder [dst a | b] {} => {
        let (a, b) = (cpu.small(a)?, cpu.small(b)?);
        cpu.put_small(dst, if b > 0 { a.rem_euclid(b) } else { a.checked_sub(divide_down(a, b)?.checked_mul(b)?)? })
    },
    CombineWords [dst] { operator, a, b } => cpu.put_small(dst, match operator {
        Operator::Add => cpu.int(a).checked_add(cpu.int(b)),
        Operator::Subtract => cpu.int(a).checked_sub(cpu.int(b)),
        Operator::Multiply => cpu.int(a).checked_mul(cpu.int(b)),
        Operator::Divide => divide_down(cpu.int(a), cpu.int(b)),
    }?),
    CompareValues [a b] { comparison, dst } => cpu.put_int(dst, comparison.holds(cpu.small(a)?.cmp(&cpu.small(b)?))),
    CompareValueWord [a] { comparison, dst, b } => cpu.put_int(dst, comparison.holds(cpu.small(a)?.cmp(&cpu.int(b)))),
    CompareValueIn [a] { dst, range } => cpu.put_int(dst, cpu.is_in(cpu.small(a)?, range)),
    CompareWords { comparison, dst, a, b } => cpu.put_int(dst, comparison.holds(cpu.int(a).cmp(&cpu.int(b)))),
    AddMixed [dst | a b] {} => cpu.mixed(Operator::Add, dst, a, b),
    SubtractMixed [dst | a b] {} => cpu.mixed(Operator::Subtract, dst, a, b),
    MultiplyMixed [dst | a b] {} => cpu.mixed(Operator::Multiply, dst, a, b),
    DivideMixed [dst | a b] {} => cpu.mixed(Operator::Divide, dst, a, b),
    Extreme [dst | a b] { comparison } => cpu.extreme(comparison, dst, a, b),
    Power { dst, a, b } => {
        let (dst, a, b) = (cpu.at(dst), cpu.at(a), cpu.at(b));
        match cpu.small(a).zip(cpu.small(b)) {
            Some((base, exponent)) => cpu.put_small(dst, integer_power(base, exponent)?),
            None => cpu.put_boxed_float(dst, float_power(single(cpu.value(a))?, single(cpu.value(b))?)?),
        }
    },

    Load [dst] { global } => cpu.put_copy(dst, cpu.global(global as usize)?),
    LoadField [dst] { first, offset } => cpu.put_copy(dst, cpu.global(cpu.index(first, offset))?),
    LoadInt { dst, first, offset } => cpu.put_int(dst, cpu.small(cpu.global(cpu.index(first, offset))?)?),
    Store [| a] { global } => cpu.store(cpu.global(global as usize)?, a),
    StoreField [| a] { first, offset } => cpu.store(cpu.global(cpu.index(first, offset))?, a),
    StoreInt { first, offset, a } => cpu.store_small(cpu.global(cpu.index(first, offset))?, cpu.int(a)),
    Lookup [dst key] { offset } => {
        let global = cpu.global_under(key, offset)?;
        cpu.put_copy(dst, global)
    },
    Insert [key | a] { offset } => {
        let global = cpu.global_under(key, offset)?;
        cpu.store(global, a)
    },
    Shift { distance } => cpu.shifted(distance).map(|window| cpu.slide(window, Flow::Onward)),
    Present [a] {} => require(!cpu.value(a).is_void()),
    Push { a } => {
        let word = cpu.int(a);
        require(push_within_capacity(cpu.context.pushed, word))
    },
    Pop { dst } => {
        let word = cpu.context.pushed.pop().unwrap_or(0);
        cpu.put_int(dst, word)
    },
    PopMany { dst, count } => {
        let count = cpu.word(count);
        let word = pop_words(cpu.context.pushed, count);
        cpu.put_int(dst, word)
    },
    PushedAtMost { count } => require(cpu.context.pushed.len() as u64 <= cpu.word(count)),
    Get [dst index | array] { offset } => {
        // A sum that is negative, or that wraps, becomes too large for any array.
        let index = cpu.small(index)?.wrapping_add(offset.into()).cast_unsigned();
        cpu.get(dst, index.try_into().ok()?, |cpu| cpu.array(array))
    },
    GetFromRow [table | place index] { dst } => cpu.get(cpu.at(dst), cpu.index_in(index)?, |cpu| cpu.row(table, place)),
    GetAt [dst array] { index } => cpu.get(dst, index as usize, |cpu| cpu.array(array)),
    Put [array | a index] { global } => cpu.put(Holder::Constant(global), array, a, index),
    Append [array | a] { global } => cpu.append(Holder::Constant(global), array, a),
    Extend { global, array, tail } => cpu.extend(Holder::Constant(global), cpu.at(array), cpu.at(tail)),
    PutUnderKey [array] { key, a, index } => cpu.put(Holder::Key(cpu.at(key)), array, cpu.at(a), cpu.at(index)),
    AppendUnderKey [array] { key, a } => cpu.append(Holder::Key(cpu.at(key)), array, cpu.at(a)),
    RemoveLast [array] { global } => cpu.remove_last(Holder::Constant(global), array),
    RemoveLastUnderKey [array] { key } => cpu.remove_last(Holder::Key(cpu.at(key)), array),
    PutInRow { key, table, row, place, a, index } => {
        let path = [Row { slot: row.into(), place: place.into() }];
        cpu.put_in_row(&path, [cpu.at(key), cpu.at(table), cpu.at(a), cpu.at(index)])
    },
    AppendToRow { key, table, row, place, a } => {
        let path = [Row { slot: row.into(), place: place.into() }];
        cpu.append_to_row(&path, [cpu.at(key), cpu.at(table), cpu.at(a)])
    },
    PutInNestedRow { key, table, path, a, index } => {
        let path = cpu.context.threaded.code.paths.get(path as usize)?;
        cpu.put_in_row(path, [cpu.at(key), cpu.at(table), cpu.at(a), cpu.at(index)])
    },
    AppendToNestedRow { key, table, path, a } => {
        let path = cpu.context.threaded.code.paths.get(path as usize)?;
        cpu.append_to_row(path, [cpu.at(key), cpu.at(table), cpu.at(a)])
    },
    Gather {} => cpu.gather(),
    Length [dst array] {} => cpu.put_small(dst, cpu.array(array)?.len().try_into().ok()?),
    Stash [| a] {} => cpu.stash(a),
    Stashed [dst] { below } => {
        let stashed = cpu.context.stash.iter().nth_back(below as usize)?;
        cpu.put_element(dst, At::found(&stashed.value))
    },
    Unstash {} => cpu.unstash(),
    PushText { text, tail } => cpu.push_text(cpu.at(text), cpu.at(tail)),
    JoinTexts { dst, head, tail } => cpu.join_texts(cpu.at(dst), cpu.at(head), cpu.at(tail)),

    WriteByte { a } => {
        let [byte, ..] = cpu.word(a).to_le_bytes();
        require(cpu.context.output.try_push(byte))
    },
    WriteChar [| a] {} => {
        let code = cpu.small(a)?;
        require(cpu.context.output.try_push_char(code))
    },
    WriteChars [a] {} => cpu.write_chars(a),
    ReadByte { dst } => {
        let byte = cpu.context.input.peek()?;
        cpu.context.input.next += 1;
        cpu.put_int(dst, byte)
    },
    ReadChar [dst] {} => {
        cpu.put_small(dst, cpu.context.input.peek().filter(u8::is_ascii)?.into())?;
        cpu.context.input.next += 1;
        Some(Flow::Onward)
    },
    Random { dst, highest } => {
        let drawn = cpu.context.random.up_to(cpu.word(highest));
        cpu.put_int(dst, drawn.cast_signed())
    },
    RandomFloat { dst, highest } => {
        let drawn = cpu.context.random.up_to_float(cpu.float(highest));
        cpu.put_float(dst, drawn)
    },

    Jump { to } => Some(Flow::Jump(to)),
    BranchWordIn { a, range, to } => Some(branch(cpu.is_in(cpu.int(a), range), to)),
    BranchWordsLess { when, a, b, to } => Some(branch((cpu.int(a) < cpu.int(b)) == when, to)),
    BranchWordsEqual { when, a, b, to } => Some(branch((cpu.int(a) == cpu.int(b)) == when, to)),
    BranchSum { when, a, b, to } => Some(branch((cpu.int(a).checked_add(cpu.int(b))? != 0) == when, to)),
    BranchProduct { when, a, b, to } => Some(branch((cpu.int(a).checked_mul(cpu.int(b))? != 0) == when, to)),
    BranchFloatsLess { when, a, b, to } => Some(branch((cpu.float(a) < cpu.float(b)) == when, to)),
    BranchFloatsEqual { when, a, b, to } => Some(branch(cpu.float(a).eq(&cpu.float(b)) == when, to)),
    BranchValueIn [a] { range, to } => Some(branch(cpu.is_in(cpu.small(a)?, range), to)),
    BranchValuesLess [a b] { when, to } => Some(branch((cpu.small(a)? < cpu.small(b)?) == when, to)),
    BranchValuesEqual [a b] { when, to } => Some(branch((cpu.small(a)? == cpu.small(b)?) == when, to)),
    BranchBelowLength [a array] { when, to } => {
        let length = i64::try_from(cpu.array(array)?.len()).ok()?;
        Some(branch((cpu.small(a)? < length) == when, to))
    },
    BranchMixedLess [| a b] { when, to } => Some(branch(cpu.order(a, b)?.is_lt() == when, to)),
    BranchMixedEqual [| a b] { when, to } => Some(branch(cpu.are_equal(a, b)? == when, to)),
    BranchTextsEqual [| a b] { when, to } => Some(branch(cpu.are_equal_texts(a, b)? == when, to)),
    Switch { index, first, count } => {
        require(cpu.word(index) < count.into())?;
        cpu.checked(*cpu.context.threaded.code.cases.get(cpu.index(first, index))?)
    },
    Call [callee] { weight, shift, back } => cpu.call(callee, shift, weight, back),
    Return { shift } => {
        let (window, frame) = (cpu.shifted(shift)?, *cpu.context.calls.get(cpu.context.depth)?);
        let flow = cpu.checked(frame.back)?;
        cpu.context.depth -= frame.weight as usize;
        Some(cpu.slide(window, flow))
    },
    Next [dst] { takes_rows, body, done } => {
        if *cpu.context.cursor == cpu.stashed_array()?.len() {
            return cpu.unstash().map(|_| Flow::Jump(done));
        }
        cpu.next_element(dst, takes_rows)?;
        *cpu.context.cursor += 1;
        Some(Flow::Jump(body))
    },
}

#[expect(clippy::unnecessary_wraps, reason = "a handler's last call gives its result")]
impl Cpu<'_, '_> {
    #[inline(always)]
    fn int(&self, word: Word) -> i64 {
        self.word(word).cast_signed()
    }

    #[inline(always)]
    fn float(&self, word: Word) -> f64 {
        f64::from_bits(self.word(word))
    }

    #[inline(always)]
    pub(super) fn small(&self, slot: At) -> Option<i64> {
        self.value(slot).small()
    }

    #[inline(always)]
    fn next_element(&mut self, dst: At, takes_rows: bool) -> Option<Flow> {
        let (cursor, stashed) = (*self.context.cursor, &mut self.context.stash.last_mut()?.value);
        let Value::Array(array) = stashed else { return None };
        if let Some(&small) = array.ints().get(cursor) {
            return self.put_small(dst, small);
        }
        if takes_rows && let Some(row) = array.row_to_take(cursor).map(|row| At(row)) {
            return self.take(dst, row);
        }
        self.get(dst, cursor, Self::stashed_array)
    }

    #[inline(always)]
    fn stashed_array(&self) -> Option<&Array> {
        if let Value::Array(array) = &self.context.stash.last()?.value { Some(array) } else { None }
    }

    #[inline(always)]
    fn index(&self, first: u32, offset: Word) -> usize {
        (first as usize).wrapping_add(self.word(offset) as usize)
    }

    #[inline(always)]
    fn put_int(&mut self, dst: Word, int: impl Into<i64>) -> Option<Flow> {
        self.set_word(dst, int.into().cast_unsigned());
        Some(Flow::Onward)
    }

    #[inline(always)]
    fn put_float(&mut self, dst: Word, float: f64) -> Option<Flow> {
        self.set_word(dst, float.to_bits());
        Some(Flow::Onward)
    }

    #[inline(always)]
    fn put_finite(&mut self, dst: Word, float: f64) -> Option<Flow> {
        // Infinity less itself is NaN. That test stays in the floating-point unit, unlike `is_finite`.
        #[expect(clippy::eq_op, reason = "see above")]
        require(!(float - float).is_nan())?;
        self.put_float(dst, float)
    }

    #[inline(always)]
    fn write_chars(&mut self, first: At) -> Option<Flow> {
        let (first, cost) = (self.small(first)?, i64::from(self.cell().cost));
        let Value::Array(array) = &self.context.stash.last()?.value else { return None };
        let (rest, output) =
            (array.ints().get(*self.context.cursor..).unwrap_or_default(), &mut *self.context.output);
        require(output.try_push_char(first))?;
        for &number in rest {
            if self.fuel < cost || !output.try_push_char(number) {
                break;
            }
            self.fuel -= cost;
            *self.context.cursor += 1;
        }
        Some(Flow::Onward)
    }

    #[inline(always)]
    fn call(&mut self, callee: At, shift: i32, weight: u16, back: Address) -> Option<Flow> {
        let &Value::Code(callee) = self.value(callee) else { return None };
        let flow = self.checked(*self.context.entries.get(callee as usize)?)?;
        let (window, depth) = (self.shifted(shift)?, self.context.depth + usize::from(weight));
        *self.context.calls.get_mut(depth)? = Frame { back, weight: weight.into() };
        self.context.depth = depth;
        Some(self.slide(window, flow))
    }
}

#[inline(always)]
fn branch(is_taken: bool, to: Address) -> Flow {
    if is_taken { Flow::Jump(to) } else { Flow::FallThrough }
}

#[inline(always)]
fn push_within_capacity<T>(stack: &mut Vec<T>, item: T) -> bool {
    let fits = stack.len() != stack.capacity();
    if fits {
        stack.push(item);
    }
    fits
}

#[inline(always)]
fn divide_down(dividend: i64, divisor: i64) -> Option<i64> {
    if divisor > 0 {
        return Some(dividend.div_euclid(divisor));
    }
    std::hint::cold_path();
    dividend.checked_neg()?.checked_div_euclid(divisor.checked_neg()?)
}

/// `f64::floor` is a call on processors without SSE4.1. Adding 2^52 rounds away the fraction.
#[inline(always)]
fn floor(float: f64) -> Option<f64> {
    const NO_FRACTION: f64 = 4_503_599_627_370_496.0;
    (float.abs() < NO_FRACTION).then(|| {
        let nearest = (float.abs() + NO_FRACTION - NO_FRACTION).copysign(float);
        if nearest > float { nearest - 1.0 } else { nearest }
    })
}
