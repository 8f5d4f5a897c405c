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

#[derive(Clone)]
struct Stream {
    generator: ChaCha8Rng,
    /// A batch of the generator's words, and then padding.
    words: [u64; BATCH + LOOKAHEAD],
    next: usize,
}

impl Stream {
    #[cold]
    fn new(seed: u64) -> Box<Self> {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Box::new(Self { generator: ChaCha8Rng::from_seed(key), words: [0; _], next: BATCH })
    }

    #[cold]
    #[inline(never)]
    fn refill(&mut self) {
        let mut bytes = [[0; 8]; BATCH];
        self.generator.fill_bytes(bytes.as_flattened_mut());
        self.words[..BATCH].copy_from_slice(&bytes.map(u64::from_le_bytes));
        self.next = 0;
    }
}

impl Random {
    /// Without a seed, the system gives one at the first draw.
    pub(crate) fn new(seed: Option<u64>) -> Self {
        Self { seed, stream: None, draws: 0 }
    }

    /// Evenly from 0 to `highest`, both included.
    #[inline]
    pub(crate) fn up_to(&mut self, highest: u64) -> u64 {
        self.draws += 1;
        let mask = u64::MAX.checked_shr(highest.leading_zeros()).unwrap_or(0);
        let stream = self.stream.get_or_insert_with(|| Stream::new(self.seed.unwrap_or_else(system_seed)));
        // The result is the first word that fits. A branch on each would often be mispredicted.
        loop {
            if stream.next == BATCH {
                stream.refill();
            }
            let candidates = stream.words[stream.next..][..LOOKAHEAD].iter().rev();
            let fitting = candidates.fold(1_u32, |bits, word| bits << 1 | u32::from(word & mask <= highest));
            let skipped = fitting.trailing_zeros() as usize;
            let found = stream.next + skipped;
            if skipped < LOOKAHEAD && found < BATCH {
                stream.next = found + 1;
                return stream.words[found] & mask;
            }
            stream.next = found.min(BATCH);
        }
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
        for _ in 0..10_000 {
            let fitting = std::iter::repeat_with(|| words.next_u64() & 0xff).find(|&word| word <= 0x80);
            assert_eq!(Some(random.up_to(0x80)), fitting);
        }
    }

    #[test]
    fn a_seed_gives_the_same_numbers_in_every_release() {
        let mut random = Random::new(Some(42));
        let draws = [0, 1, 5, 5, 5, 100, 1_000_000].map(|highest| random.up_to(highest));
        insta::assert_snapshot!(format!("{draws:?} {:e}", random.up_to_float(1e300)));
    }
}
