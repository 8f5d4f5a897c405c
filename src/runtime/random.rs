use std::hint::select_unpredictable;
#[cfg(feature = "native")]
use std::mem::offset_of;

use rand_chacha::ChaCha8Core;
use rand_chacha::rand_core::SeedableRng;
use rand_chacha::rand_core::block::Generator;

const BATCH: usize = 256;

/// Seeded randomness. A seed must give the same numbers for ever, so only the raw ChaCha8 stream
/// comes from a crate, and the mapping to ranges is spelt out here: a draw gives the next word whose
/// low bits lie in its range.
#[derive(Clone)]
pub(crate) struct Random {
    seed: Option<u64>,
    generator: Option<ChaCha8Core>,
    /// Each word is its low half and then its high half.
    words: [[u32; 2]; BATCH],
    next: usize,
    draws: u64,
}

impl Random {
    /// A branch on each word would often be mispredicted, so a draw tests so many at once.
    pub(crate) const LOOKAHEAD: usize = 4;
    /// For machine code: the last position in the words from which it may look ahead.
    #[cfg(feature = "native")]
    pub(crate) const LAST_START: usize = BATCH - Self::LOOKAHEAD;
    /// For machine code: where `words`, `next` and `draws` lie.
    #[cfg(feature = "native")]
    pub(crate) const FIELD_OFFSETS: [usize; 3] =
        [offset_of!(Self, words), offset_of!(Self, next), offset_of!(Self, draws)];

    /// Without a seed, the system gives one at the first draw.
    pub(crate) fn new(seed: Option<u64>) -> Self {
        Self { seed, generator: None, words: [[0; _]; _], next: BATCH, draws: 0 }
    }

    /// The low bits that a range needs.
    #[inline]
    pub(crate) fn mask(highest: u64) -> u64 {
        u64::MAX.unbounded_shr(highest.leading_zeros())
    }

    /// Evenly from 0 to `highest`, both included.
    #[inline]
    pub(crate) fn up_to(&mut self, highest: u64) -> u64 {
        self.draws += 1;
        let mask = Self::mask(highest);
        if let Some(ahead) = self.words[self.next..].first_chunk::<{ Self::LOOKAHEAD }>() {
            let mut found = (u64::MAX, 0);
            for (index, &word) in ahead.iter().enumerate().rev() {
                let number = join_halves(word) & mask;
                found = select_unpredictable(number <= highest, (number, index + 1), found);
            }
            if found.1 > 0 {
                self.next += found.1;
                return found.0;
            }
        }
        self.search(mask, highest)
    }

    #[cold]
    fn search(&mut self, mask: u64, highest: u64) -> u64 {
        loop {
            if self.next == BATCH {
                self.refill();
            }
            let number = join_halves(self.words[self.next]) & mask;
            self.next += 1;
            if number <= highest {
                return number;
            }
        }
    }

    fn refill(&mut self) {
        let generator = self.generator.get_or_insert_with(|| {
            let mut key = [0; 32];
            key[..8].copy_from_slice(&self.seed.unwrap_or_else(system_seed).to_le_bytes());
            ChaCha8Core::from_seed(key)
        });
        for halves in self.words.as_flattened_mut().as_chunks_mut().0 {
            generator.generate(halves);
        }
        self.next = 0;
    }

    /// A whole number from 0 to `highest`, which is not negative.
    #[expect(clippy::cast_precision_loss, reason = "all casts are of 0 to 2^53")]
    #[inline]
    pub(crate) fn up_to_float(&mut self, highest: f64) -> f64 {
        const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
        if highest <= EXACT as f64 {
            self.up_to((highest as i64).cast_unsigned()).cast_signed() as f64
        } else {
            (self.up_to(EXACT) as f64 / EXACT as f64 * highest).floor()
        }
    }

    pub(crate) fn draws(&self) -> u64 {
        self.draws
    }
}

#[inline]
fn join_halves([low, high]: [u32; 2]) -> u64 {
    u64::from(low) | u64::from(high) << 32
}

/// The standard library keys its hash maps from the system's random source.
pub(crate) fn system_seed() -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ())
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::Rng;

    use super::*;

    #[test]
    fn the_stream_is_the_published_chacha8_stream() {
        // The first bytes for an all-zero key are 3e 00 ef 2f 89 5f 40 d6.
        assert_eq!(Random::new(Some(0)).up_to(u64::MAX), 0xd640_5f89_2fef_003e);
    }

    #[test]
    fn a_draw_is_the_first_word_that_fits() {
        let (mut random, mut words) = (Random::new(Some(0)), ChaCha8Rng::from_seed([0; 32]));
        for (repeats, &(highest, mask)) in (1..200).zip([(0x80, 0xff), (0, 0), (5, 7), (7, 7)].iter().cycle())
        {
            for _ in 0..repeats % 71 {
                let fitting =
                    std::iter::repeat_with(|| words.next_u64() & mask).find(|&word| word <= highest);
                assert_eq!(Some(random.up_to(highest)), fitting);
            }
        }
    }

    #[test]
    fn a_seed_gives_the_same_numbers_in_every_release() {
        let mut random = Random::new(Some(42));
        let draws = [0, 1, 5, 5, 5, 100, 1_000_000].map(|highest| random.up_to(highest));
        insta::assert_snapshot!(format!("{draws:?} {:e}", random.up_to_float(1e300)));
    }
}
