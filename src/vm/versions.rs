use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{BlockId, Builder};

/// A work list for lowering the same code once for each thing that may be known on the way in.
pub(crate) struct Versions<K> {
    blocks: FxHashMap<K, BlockId>,
    pending: VecDeque<(K, BlockId)>,
}

impl<K: Copy + Eq + Hash> Versions<K> {
    pub(crate) fn new() -> Self {
        Self { blocks: FxHashMap::default(), pending: VecDeque::new() }
    }

    /// The block for `key`, which [`Self::take_pending`] will hand out once.
    pub(crate) fn block<S>(&mut self, key: K, code: &mut Builder<'_, S>) -> BlockId {
        *self.blocks.entry(key).or_insert_with(|| {
            let block = code.block();
            self.pending.push_back((key, block));
            block
        })
    }

    pub(crate) fn get(&self, key: K) -> Option<BlockId> {
        self.blocks.get(&key).copied()
    }

    pub(crate) fn take_pending(&mut self) -> Option<(K, BlockId)> {
        self.pending.pop_front()
    }
}
