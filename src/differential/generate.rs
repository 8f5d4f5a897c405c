//! From a seed to bytes, and from bytes to a trial.

use arbitrary::Unstructured;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Trial;
use crate::dialect::{Dialect, Generate, Parts, Sample, Task};
use crate::options::RunOptions;
use crate::runtime::Random;

/// Where a generated run is cut off.
const MAX_STEPS: u64 = 10_000;
/// Few, since damage may leave a loop that doubles a value.
const MAX_DAMAGED_STEPS: u64 = 60;
const SEEDED_BYTES: usize = 4096;

/// The bytes that decide a generated trial. Fewer or lower bytes give a simpler one.
#[derive(Clone, Debug)]
pub(crate) struct Choices {
    pub(crate) dialect: Dialect,
    pub(crate) bytes: Vec<u8>,
}

impl Choices {
    /// Those of the dialect's case of this `number`. Each `attempt` gives others.
    pub(crate) fn seeded(dialect: Dialect, seed: u64, number: u64, attempt: u64) -> Self {
        let mut key = [0; 32];
        key.copy_from_slice([seed, dialect as u64, number, attempt].map(u64::to_le_bytes).as_flattened());
        let mut bytes = vec![0; SEEDED_BYTES];
        ChaCha8Rng::from_seed(key).fill_bytes(&mut bytes);
        Self { dialect, bytes }
    }

    pub(crate) fn trial(&self) -> Trial {
        struct Sampling<'b>(Unstructured<'b>);
        impl Task for Sampling<'_> {
            type Output = Sample;

            fn perform<L: Generate>(mut self, language: L) -> Sample {
                language.generate(&mut self.0).expect("a generator makes a program of any bytes")
            }
        }
        let mut choices = Unstructured::new(&self.bytes);
        let seed = choices.arbitrary::<u32>().unwrap_or_default().into();
        let Sample { text, respelt, input, options } = self.dialect.perform(Sampling(choices));
        let options = RunOptions { seed: Some(seed), max_steps: Some(MAX_STEPS), ..options };
        Trial { dialect: self.dialect, text, respelt: Some(respelt), input, options }
    }
}

/// The names of all that the dialect's programs can do.
pub(crate) fn constructs_of(dialect: Dialect) -> Vec<&'static str> {
    struct Constructs;
    impl Task for Constructs {
        type Output = Vec<&'static str>;

        fn perform<L: Generate>(self, language: L) -> Self::Output {
            language.constructs()
        }
    }
    dialect.perform(Constructs)
}

impl Trial {
    pub(super) fn parts(&self) -> Option<Parts> {
        struct Dividing<'t>(&'t str);
        impl Task for Dividing<'_> {
            type Output = Option<Parts>;

            fn perform<L: Generate>(self, language: L) -> Option<Parts> {
                language.parts(self.0)
            }
        }
        self.dialect.perform(Dividing(&self.text))
    }

    /// The program after a slip of the hand, for the parser's recovery and the checker's fixes.
    pub(crate) fn damaged(&self) -> Self {
        const STRAYS: [&str; 10] = ["\n", "\r", " ", "\"", "(", "!", "é", "\u{a0}", "9", "//"];
        let mut random = Random::new(Some(self.seed()));
        let mut below = |count: usize| random.up_to(count as u64 - 1) as usize;
        let mut text = self.text.clone();
        let start = text.floor_char_boundary(below(text.len() + 1));
        let reach = [1, 1, 8, 60][below(4)];
        let end = text.ceil_char_boundary(start + 1 + below(reach));
        match below(4) {
            0 => text.insert_str(start, STRAYS[below(STRAYS.len())]),
            1 => text.insert_str(start, &self.text[start..end]),
            _ => text.replace_range(start..end, ""),
        }
        let mut damaged = self.with_text(text);
        damaged.options.max_steps = Some(MAX_DAMAGED_STEPS);
        damaged
    }
}
