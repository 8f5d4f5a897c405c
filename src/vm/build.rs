//! What a dialect lowers its program with.

use rustc_hash::FxHashMap;

use super::compute::number;
use super::ir::{
    Action, Block, BlockId, Condition, Escape, Exit, Function, MAX_BLOCK_OPS, Op, Operand, Operands, Reg,
    Terminator,
};
use super::{Call, Failure, Halt, Lowered, Memory, Native, Types};
use crate::runtime::{Array, Int, Stop, Value};

/// Appends operations to one block at a time. After a block's end they are dropped, as dead code,
/// until another block is started.
pub(crate) struct Builder<'p, S> {
    /// What the globals and the stacks hold when the run starts.
    pub(crate) memory: Memory,
    function: Function,
    natives: Vec<Native<'p, S>>,
    /// Equal texts share a constant, which makes them quick to compare. So do those that the run starts with.
    texts: FxHashMap<String, u32>,
    current: Option<BlockId>,
}

impl<'p, S> Builder<'p, S> {
    pub(crate) fn new() -> Self {
        let function = Function { blocks: vec![Block::default()], ..Function::default() };
        Self {
            memory: Memory::default(),
            function,
            natives: Vec::new(),
            texts: FxHashMap::default(),
            current: Some(BlockId::FIRST),
        }
    }

    /// `conclude` turns the machine's last state into the dialect's, and into its error.
    pub(crate) fn finish(
        mut self,
        conclude: impl FnOnce(&mut S, Halt) -> Result<(), Stop> + 'p,
    ) -> Lowered<'p, S> {
        for value in self.memory.globals.table.iter_mut().chain(&mut self.memory.values) {
            if let Value::Text(text) = value
                && let Some(&index) = { self.texts.get(&*text.as_str()) }
            {
                value.clone_from(&self.function.constants[index as usize]);
            }
        }
        Lowered {
            function: self.function,
            memory: self.memory,
            natives: self.natives,
            conclude: Box::new(conclude),
        }
    }

    /// Promises that the program has no numbers but those of the mixed domain.
    pub(crate) fn use_mixed_numbers(&mut self) {
        self.function.has_narrow_floats = true;
    }

    /// Promises that no native writes a global, and that only an [`Action::StackNative`] reads any. After the run,
    /// they matter only to whoever reads the final state.
    pub(crate) fn keep_globals_private(&mut self) {
        self.function.has_private_globals = true;
    }

    pub(crate) fn int(&mut self) -> Reg {
        Reg::Int(self.word())
    }

    pub(crate) fn float(&mut self) -> Reg {
        Reg::Float(self.word())
    }

    /// Makes a word readable in the [`Halt`], wherever the run ends.
    pub(crate) fn keep(&mut self, reg: Reg) -> Reg {
        if let Some(word) = reg.word() {
            self.function.is_kept[word] = true;
        }
        reg
    }

    pub(crate) fn constant(&mut self, value: Value) -> Operand {
        match value {
            Value::Int(Int::Small(small)) => Operand::Int(small),
            Value::Float(float) => Operand::Float(float),
            other => {
                let next = self.function.constants.len() as u32;
                let index = match &other {
                    Value::Text(text) => *self.texts.entry(text.to_string()).or_insert(next),
                    _ => next,
                };
                if index == next {
                    self.function.constants.push(other);
                }
                Operand::Constant(index)
            }
        }
    }

    /// An array of constants.
    pub(crate) fn constant_array(&mut self, items: &[Operand]) -> Option<Operand> {
        let value = |&item| match item {
            Operand::Constant(index) => Some(self.function.constants[index as usize].clone()),
            _ => number(item),
        };
        let array = Array::new(&items.iter().map(value).collect::<Option<Vec<_>>>()?).ok()?;
        Some(self.constant(Value::Array(array)))
    }

    /// Registers a function of the dialect, for [`Action::Native`] or [`Action::StackNative`].
    pub(crate) fn native(
        &mut self,
        name: &'static str,
        native: impl Fn(&mut S, &mut Call<'_, '_>) -> Result<Value, Failure> + 'p,
    ) -> u32 {
        self.function.native_names.push(name);
        self.natives.push(Box::new(native));
        self.natives.len() as u32 - 1
    }

    pub(crate) fn block(&mut self) -> BlockId {
        self.function.blocks.push(Block::default());
        BlockId(self.function.blocks.len() as u32 - 1)
    }

    /// Says where a call of `Value::Code(code)` goes.
    pub(crate) fn set_entry(&mut self, code: u32, block: BlockId) {
        let entries = &mut self.function.entries;
        entries.resize(entries.len().max(code as usize + 1), None);
        entries[code as usize] = Some(block);
    }

    /// Promises that `Value::Code(code)` is called only as a constant or by calls that name `key`. No key may get two.
    pub(crate) fn name_code(&mut self, key: Option<i64>, code: u32) {
        self.function.named_code.push((key, code));
    }

    /// Goes on in `block`, by a jump if the current block has no end yet.
    pub(crate) fn start(&mut self, block: BlockId) {
        self.jump(block);
        self.current = Some(block);
    }

    /// Leaves the current block unfinished, for [`Self::start`] to come back to.
    pub(crate) fn suspend(&mut self) -> BlockId {
        self.current.take().unwrap_or_else(|| self.block())
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.current.is_none()
    }

    /// Begins a step of the source program. The exit describes the state before it.
    pub(crate) fn step(&mut self, exit: impl FnOnce() -> Exit) {
        self.attempt(Action::Step, None, [], exit());
    }

    pub(crate) fn assign(&mut self, dst: Reg, source: impl Into<Operand>) {
        let source = source.into();
        if source != dst.into() {
            self.emit(Action::Move, dst, [source]);
        }
    }

    /// An operation that cannot fail.
    pub(crate) fn emit(&mut self, action: Action, dst: impl Into<Option<Reg>>, args: impl AsRef<[Operand]>) {
        self.push(Op { action, dst: dst.into(), args: Operands::from_slice(args.as_ref()), escape: None });
    }

    pub(crate) fn attempt(
        &mut self,
        action: Action,
        dst: impl Into<Option<Reg>>,
        args: impl AsRef<[Operand]>,
        otherwise: impl Into<Escape>,
    ) {
        if let (Action::Expect(types), &[Operand::Constant(index)]) = (action, args.as_ref())
            && Types::of(&self.function.constants[index as usize]).meets(types)
        {
            return;
        }
        self.push(Op {
            action,
            dst: dst.into(),
            args: Operands::from_slice(args.as_ref()),
            escape: Some(otherwise.into()),
        });
    }

    pub(crate) fn guard(&mut self, condition: Condition, otherwise: impl Into<Escape>) {
        self.attempt(Action::Guard(condition.domain, condition.comparison), None, condition.args, otherwise);
    }

    pub(crate) fn jump(&mut self, target: BlockId) {
        self.end(Terminator::Jump(target));
    }

    /// A branch on operands that are known to be of the condition's domain.
    pub(crate) fn branch(&mut self, condition: Condition, yes: BlockId, no: BlockId) {
        self.end(Terminator::Branch { condition, yes, no, escape: None });
    }

    pub(crate) fn end(&mut self, end: Terminator) {
        if let Some(block) = self.current.take() {
            self.function.blocks[block.index()].end = end;
        }
    }

    fn push(&mut self, op: Op) {
        if self.current.is_some_and(|block| self.function[block].ops.len() == MAX_BLOCK_OPS) {
            let next = self.block();
            self.start(next);
        }
        if let Some(block) = self.current {
            self.function.blocks[block.index()].ops.push(op);
        }
    }

    fn word(&mut self) -> u32 {
        self.function.is_kept.push(false);
        self.function.is_kept.len() as u32 - 1
    }
}
