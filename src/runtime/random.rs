#[cfg(feature = "native")]
use std::mem::offset_of;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const BATCH: usize = 64;
const LOOKAHEAD: usize = 4;

/// Seeded randomness. A seed must give the same numbers for ever, so only the raw ChaCha8 stream
/// comes from a crate, and the mapping to ranges is spelt out here.
#[derive(Clone)]
pub(crate) struct Random {
    seed: Option<u64>,
    stream: Option<Box<Stream>>,
    draws: u64,
}

/// A draw gives the next word whose low bits lie in its range. A branch on each word would often be
/// mispredicted, so the words are tested ahead, several at a time.
#[derive(Clone)]
struct Stream {
    generator: ChaCha8Rng,
    words: [u64; BATCH],
    next: usize,
    /// The range of the last draw, and the low bits that it needs.
    highest: u64,
    mask: u64,
    /// A bit for each word from `next` up to `tested` that lies in that range.
    fitting: u64,
    tested: usize,
}

impl Stream {
    #[cold]
    fn new(seed: u64) -> Box<Self> {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let generator = ChaCha8Rng::from_seed(key);
        Box::new(Self {
            generator,
            words: [0; _],
            next: BATCH,
            highest: 0,
            mask: 0,
            fitting: 0,
            tested: BATCH,
        })
    }

    #[inline]
    fn up_to(&mut self, highest: u64) -> u64 {
        if highest != self.highest || self.fitting == 0 {
            self.test_ahead(highest);
        }
        let found = self.fitting.trailing_zeros() as usize % BATCH;
        (self.fitting, self.next) = (self.fitting & (self.fitting - 1), found + 1);
        self.words[found] & self.mask
    }

    /// Goes far ahead only if the range has stayed the same, since a new range wastes that work.
    fn test_ahead(&mut self, highest: u64) {
        let mut count = BATCH;
        if highest != self.highest {
            self.mask = u64::MAX.checked_shr(highest.leading_zeros()).unwrap_or(0);
            (self.highest, self.fitting, self.tested, count) = (highest, 0, self.next, LOOKAHEAD);
        }
        while self.fitting == 0 {
            if self.tested == BATCH {
                let mut bytes = [[0; 8]; BATCH];
                self.generator.fill_bytes(bytes.as_flattened_mut());
                (self.words, self.tested) = (bytes.map(u64::from_le_bytes), 0);
            }
            let end = BATCH.min(self.tested + count);
            let words = self.words[self.tested..end].iter().rev();
            let fitting = words.fold(0, |bits, word| 2 * bits + u64::from(word & self.mask <= highest));
            (self.fitting, self.tested) = (fitting << self.tested, end);
        }
    }
}

impl Random {
    /// For machine code: where the pointer to the stream and the count of draws lie.
    #[cfg(feature = "native")]
    pub(crate) const FIELD_OFFSETS: [usize; 2] = [offset_of!(Self, stream), offset_of!(Self, draws)];
    /// For machine code: where the stream has its `words`, `next`, `highest`, `mask` and `fitting`.
    #[cfg(feature = "native")]
    pub(crate) const STREAM_OFFSETS: [usize; 5] = [
        offset_of!(Stream, words),
        offset_of!(Stream, next),
        offset_of!(Stream, highest),
        offset_of!(Stream, mask),
        offset_of!(Stream, fitting),
    ];

    /// Without a seed, the system gives one at the first draw.
    pub(crate) fn new(seed: Option<u64>) -> Self {
        Self { seed, stream: None, draws: 0 }
    }

    /// Evenly from 0 to `highest`, both included.
    #[inline]
    pub(crate) fn up_to(&mut self, highest: u64) -> u64 {
        self.draws += 1;
        self.stream.get_or_insert_with(|| Stream::new(self.seed.unwrap_or_else(system_seed))).up_to(highest)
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

/// The standard library keys its hash maps from the system's random source.
pub(crate) fn system_seed() -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ())
}

#[cfg(test)]
mod tests {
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
