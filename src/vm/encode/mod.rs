//! Turns a function into bytecode.

mod combine;
mod select;

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::bytecode::{
    Address, Bytecode, IN_CONSTANTS, IN_GLOBALS, Instruction, Range, Row, Source, VALUE_BYTES, Word,
};
use super::compute::number;
use super::ir::{BlockId, Comparison, Function, Operand, Place, Reg, Terminator};
use super::liveness::Liveness;
use super::memory::Reach;
use crate::runtime::Value;

/// A block becomes the instructions for its operations and its end, and a jump if a branch cannot fall through.
pub(super) fn encode(function: &Function) -> Bytecode {
    let reach = function.reach();
    let mut encoder = Encoder {
        function,
        reach,
        scratch: Reg::Value((reach.above as u32).cast_signed()),
        liveness: OnceCell::new(),
        cases: Vec::new(),
        paths: Vec::new(),
        words: vec![0; function.is_kept.len()],
        constant_words: FxHashMap::default(),
        constants: function.constants.clone(),
    };
    let (mut instructions, mut origins, mut starts) = (Vec::new(), Vec::new(), Vec::new());
    let mut escapes = Vec::new();
    for (id, block) in (0..).map(BlockId).zip(&function.blocks) {
        starts.push(instructions.len() as Address);
        let mut place = Place { block: id, index: 0 };
        while place.index as usize <= block.ops.len() {
            let next = encoder.instructions(place, &mut instructions);
            origins.resize(instructions.len(), std::mem::replace(&mut place, next));
            let on_row = block.ops.get(next.index as usize - 1).filter(|op| !op.rows().is_empty());
            let general = on_row.and_then(|op| op.escape.as_ref()?.target());
            escapes.extend(general.map(|general| (instructions.len() as Address - 1, general)));
        }
        if let Terminator::Branch { yes, no, .. } = block.end
            && ![yes.0, no.0].contains(&(id.0 + 1))
        {
            instructions.push(Instruction::Jump { to: no.0 });
            origins.push(place);
        }
    }
    let mut costs = vec![0; instructions.len()];
    for (&start, block) in starts.iter().zip(&function.blocks) {
        costs[start as usize] = block.cost;
    }
    for instruction in &mut instructions {
        instruction.relocate(&starts);
    }
    let address = |block: BlockId| starts[block.index()];
    let entries = function.entries.iter().map(|entry| entry.map_or(Address::MAX, address)).collect();
    let reach = Reach { above: reach.above + 1, ..reach };
    let Encoder { cases, paths, words, constants, .. } = encoder;
    let cases = cases.into_iter().map(address).collect();
    let escapes = escapes.into_iter().map(|(from, to)| (from, address(to))).collect();
    Bytecode { instructions, costs, origins, starts, entries, cases, paths, escapes, words, constants, reach }
}

/// Its instructions have the number of a block in place of each address.
struct Encoder<'f> {
    function: &'f Function,
    reach: Reach,
    /// A value register above all that the function names, and so above its operand stack.
    scratch: Reg,
    /// Few functions need it.
    liveness: OnceCell<Liveness>,
    cases: Vec<BlockId>,
    paths: Vec<Vec<Row>>,
    words: Vec<u64>,
    constant_words: FxHashMap<u64, Word>,
    constants: Vec<Value>,
}

/// Turns a value register or a global into a value register whose number is its [`Source`].
fn in_bytes(reg: Reg) -> Reg {
    match reg {
        Reg::Value(register) => Reg::Value(register * VALUE_BYTES),
        Reg::Global(index) => Reg::Value(index.cast_signed() * VALUE_BYTES + IN_GLOBALS),
        word => word,
    }
}

fn operand_in_bytes(operand: Operand) -> Operand {
    operand.reg().map_or(operand, |reg| in_bytes(reg).into())
}

impl Encoder<'_> {
    /// The numbers that compare so with `constant`, unless there are none.
    fn range(&mut self, comparison: Comparison, constant: i64) -> Option<Range> {
        let (lowest, highest) = match comparison {
            Comparison::Less => (i64::MIN, constant.checked_sub(1)?),
            Comparison::LessOrEqual => (i64::MIN, constant),
            Comparison::Equal => (constant, constant),
            Comparison::NotEqual => (constant.wrapping_add(1), constant.wrapping_sub(1)),
            Comparison::GreaterOrEqual => (constant, i64::MAX),
            Comparison::Greater => (constant.checked_add(1)?, i64::MAX),
        };
        self.words.extend([lowest, highest.wrapping_sub(lowest)].map(i64::cast_unsigned));
        Some(self.words.len() as Range - 2)
    }

    fn int(&mut self, operand: Operand) -> Option<Word> {
        match operand {
            Operand::Reg(Reg::Int(word)) => Some(word),
            Operand::Int(int) => Some(self.constant(int.cast_unsigned())),
            _ => None,
        }
    }

    fn float(&mut self, operand: Operand) -> Option<Word> {
        match operand {
            Operand::Reg(Reg::Float(word)) => Some(word),
            Operand::Float(float) => Some(self.constant(float.to_bits())),
            _ => None,
        }
    }

    fn source(&mut self, operand: Operand) -> Option<Source> {
        let index = match operand {
            Operand::Reg(Reg::Value(slot)) => return Some(slot),
            Operand::Constant(index) => index as usize,
            _ => {
                self.constants.push(number(operand)?);
                self.constants.len() - 1
            }
        };
        Some(i32::try_from(index).ok()?.checked_mul(VALUE_BYTES)? + IN_CONSTANTS)
    }

    fn constant(&mut self, bits: u64) -> Word {
        *self.constant_words.entry(bits).or_insert_with(|| {
            self.words.push(bits);
            self.words.len() as Word - 1
        })
    }
}
