use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// Seeded randomness. A seed must give the same numbers for ever, so only the raw ChaCha8 stream
/// comes from a crate, and the mapping to ranges is spelt out here.
#[derive(Clone)]
pub(crate) struct Random {
    seed: Option<u64>,
    stream: Option<Box<ChaCha8Rng>>,
    draws: u64,
}

impl Random {
    /// Without a seed, the system gives one at the first draw.
    pub(crate) fn new(seed: Option<u64>) -> Self {
        Self { seed, stream: None, draws: 0 }
    }

    /// Evenly from 0 to `highest`, both included.
    pub(crate) fn up_to(&mut self, highest: u64) -> u64 {
        self.draws += 1;
        let mask = u64::MAX.checked_shr(highest.leading_zeros()).unwrap_or(0);
        let stream = self.stream.get_or_insert_with(|| {
            let seed = self.seed.unwrap_or_else(system_seed);
            let mut key = [0; 32];
            key[..8].copy_from_slice(&seed.to_le_bytes());
            Box::new(ChaCha8Rng::from_seed(key))
        });
        loop {
            let candidate = stream.next_u64() & mask;
            if candidate <= highest {
                return candidate;
            }
        }
    }

    /// A whole number from 0 to `highest`, which is not negative.
    #[expect(clippy::cast_precision_loss, reason = "all casts are of 0 to 2^53")]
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
    fn a_seed_gives_the_same_numbers_in_every_release() {
        let mut random = Random::new(Some(42));
        let draws = [0, 1, 5, 5, 5, 100, 1_000_000].map(|highest| random.up_to(highest));
        insta::assert_snapshot!(format!("{draws:?} {:e}", random.up_to_float(1e300)));
    }
}
