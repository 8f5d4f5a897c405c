//! From a seed to bytes, and from bytes to a trial.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::generator::generator;
use super::{Catalog, Constructs, Trial};
use crate::dialect::Dialect;
use crate::dialect::generate::{Choices, Sample, Size};
use crate::document::Document;
use crate::options::{FormatOptions, RunOptions};
use crate::runtime::Random;

/// Where a generated run is cut off.
pub(super) const MAX_STEPS: u64 = 10_000;
/// Few, since damage may leave a loop that doubles a value.
const MAX_DAMAGED_STEPS: u64 = 60;
const SEEDED_BYTES: usize = 4096;

/// All that decides a generated trial. Fewer or lower bytes give a simpler one.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub(crate) dialect: Dialect,
    pub(crate) bytes: Vec<u8>,
    pub(crate) size: Size,
    pub(crate) avoided: Constructs,
    pub(crate) focus: Option<&'static str>,
}

impl Recipe {
    /// For a full program with any constructs.
    pub(crate) fn new(dialect: Dialect, bytes: Vec<u8>) -> Self {
        Self { dialect, bytes, size: Size::Full, avoided: Vec::new(), focus: None }
    }

    /// For the dialect's case of this `number`. Each `attempt` gives another.
    pub(crate) fn seeded(dialect: Dialect, seed: u64, number: u64, attempt: u64) -> Self {
        let mut key = [0; 32];
        key.copy_from_slice([seed, dialect as u64, number, attempt].map(u64::to_le_bytes).as_flattened());
        let mut bytes = vec![0; SEEDED_BYTES];
        ChaCha8Rng::from_seed(key).fill_bytes(&mut bytes);
        Self::new(dialect, bytes)
    }

    pub(crate) fn trial(&self) -> Trial {
        let mut choices = Choices::limited(&self.bytes, self.size, &self.avoided, self.focus);
        let seed = choices.between(0..=u32::MAX).into();
        let Sample { mut text, respelt, input, options } = generator(self.dialect).sample(&mut choices);
        if !Catalog::of(self.dialect).vocabulary.spellings.iter().any(|name| choices.allows(name)) {
            let document = Document::parse(&text, self.dialect).ok();
            let formatted = document.and_then(|it| it.format_unverified(&FormatOptions::PLAIN).ok());
            text = formatted.unwrap_or(text);
        }
        let options = RunOptions { seed: Some(seed), max_steps: Some(MAX_STEPS), ..options };
        Trial { dialect: self.dialect, text, respelt: Some(respelt), input, options }
    }
}

impl Trial {
    /// The program with a typing mistake, for the parser's recovery and the checker's fixes.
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
