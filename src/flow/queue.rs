/// The solver's worklist: a set of nodes whose lowest is found in a few steps, whatever its size.
///
/// The first level has a bit for each node, and each further level a bit for each word of the one
/// before that is not 0. The last is one word.
pub(super) struct Queue(Vec<Vec<u64>>);

impl Queue {
    pub(super) fn new(node_count: usize) -> Self {
        let first = node_count.div_ceil(64).max(1);
        let lengths = std::iter::successors(Some(first), |&words| (words > 1).then(|| words.div_ceil(64)));
        Self(lengths.map(|words| vec![0; words]).collect())
    }

    #[inline]
    pub(super) fn insert(&mut self, mut node: usize) {
        for level in &mut self.0 {
            level[node / 64] |= 1 << (node % 64);
            node /= 64;
        }
    }

    #[inline]
    pub(super) fn pop_lowest(&mut self) -> Option<usize> {
        let descend = |word: usize, level: &Vec<u64>| {
            (level[word] != 0).then(|| word * 64 + level[word].trailing_zeros() as usize)
        };
        let lowest = self.0.iter().rev().try_fold(0, descend)?;
        let mut bit = lowest;
        for level in &mut self.0 {
            level[bit / 64] &= !(1 << (bit % 64));
            bit /= 64;
            if level[bit] != 0 {
                break;
            }
        }
        Some(lowest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_node_comes_once_and_the_lowest_first() {
        let mut queue = Queue::new(5000);
        for node in [4999, 64, 63, 4096, 64, 0] {
            queue.insert(node);
        }
        assert_eq!([queue.pop_lowest(), queue.pop_lowest()], [Some(0), Some(63)]);
        queue.insert(1);
        assert_eq!(std::iter::from_fn(|| queue.pop_lowest()).collect::<Vec<_>>(), [1, 64, 4096, 4999]);
        assert_eq!(Queue::new(0).pop_lowest(), None);
    }
}
