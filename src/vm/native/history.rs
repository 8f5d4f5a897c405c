//! Tells from the ways that a branch has gone whether the processor could predict it.

/// A branch is unpredictable if no period explains all but one in so many of its outcomes.
const OUTCOMES_PER_MISS: u32 = 8;

/// The first 64 outcomes. Later ones would mostly be those for which machine code has given up.
#[derive(Clone, Copy, Default)]
pub(super) struct History {
    outcomes: u64,
    length: u32,
}

impl History {
    pub(super) fn record(&mut self, outcome: bool) {
        if self.length < u64::BITS {
            self.outcomes |= u64::from(outcome) << self.length;
            self.length += 1;
        }
    }

    pub(super) fn is_unpredictable(self) -> bool {
        (1..=self.length.div_ceil(3)).all(|period| {
            let compared = self.length - period;
            let misses = (self.outcomes ^ self.outcomes >> period) & ((1 << compared) - 1);
            misses.count_ones() * OUTCOMES_PER_MISS > compared
        })
    }
}

#[cfg(test)]
mod tests {
    use super::History;
    use crate::runtime::Random;

    fn is_unpredictable(outcome: impl FnMut(u32) -> bool) -> bool {
        let mut history = History::default();
        (0..100).map(outcome).for_each(|outcome| history.record(outcome));
        history.is_unpredictable()
    }

    #[test]
    fn only_outcomes_without_a_pattern_are_unpredictable() {
        assert!(!is_unpredictable(|round| round % 7 < 3));
        assert!(!is_unpredictable(|round| round > 30));
        assert!(!is_unpredictable(|round| round == 11 || round == 40));
        let mut random = Random::new(Some(1));
        assert!(is_unpredictable(|_| random.up_to(2) == 0));
    }
}
