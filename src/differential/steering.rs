//! Decides how large each generated case is, and which constructs it may use.

use super::{Catalog, Constructs, Recipe, Trial};
use crate::dialect::Dialect;
use crate::dialect::generate::common::RUNTIME_ERROR;
use crate::dialect::generate::{Choices, Size};

/// How often a case is generated anew, in search of one that fits.
const MAX_ATTEMPTS: u64 = 120;
/// A round has a case for each construct. The first ones have one statement and one odd spelling at most.
const PLAIN_ROUNDS: u64 = 3;
const SIZES: [Size; 8] = {
    use Size::{Full, Statements};
    [
        Statements(1),
        Statements(1),
        Statements(2),
        Statements(2),
        Statements(3),
        Statements(3),
        Statements(6),
        Full,
    ]
};
/// The last bytes of a recipe are spent on steering.
const STEERING_BYTES: usize = 256;

/// Generates the cases of one dialect.
#[derive(Clone)]
pub(crate) struct Steering {
    pub(crate) dialect: Dialect,
    pub(crate) seed: u64,
    /// No case has all the constructs of one of these.
    pub(crate) avoided: Vec<Constructs>,
}

/// What a case may use, beside the basic constructs.
#[derive(Clone, Copy)]
struct Mix {
    size: Size,
    /// Each operation's chance to be allowed, in eighths.
    operations: usize,
    /// The same for each spelling.
    spellings: usize,
    /// Allowed in any case.
    focus: Option<&'static str>,
}

impl Steering {
    pub(crate) fn permits(&self, used: &[&str]) -> bool {
        !self.avoided.iter().any(|combination| combination.iter().all(|name| used.contains(name)))
    }

    /// A case for the oracles. Most are full programs, which give the optimizer the most to do.
    pub(crate) fn oracle_case(&self, number: u64) -> Option<(Trial, Recipe)> {
        (0..MAX_ATTEMPTS).find_map(|attempt| {
            let recipe = self.recipe(number, attempt, |choices| {
                let is_small = choices.one_in(4) || attempt >= MAX_ATTEMPTS / 2;
                let size = if is_small { choices.pick(&SIZES) } else { Size::Full };
                let share = if is_small { choices.between(2..=8) } else { 8 };
                Mix { size, operations: share, spellings: share, focus: None }
            });
            let trial = recipe.trial();
            (self.avoided.is_empty() || self.permits(&trial.profile()?.used)).then_some((trial, recipe))
        })
    }

    /// A case that any right interpreter must pass. Each construct in turn gets a case that runs it,
    /// among as few others as possible.
    pub(crate) fn comparison_case(&self, number: u64) -> Option<(Trial, Recipe)> {
        let all = &Catalog::of(self.dialect).all;
        let is_early = number / (all.len() as u64) < PLAIN_ROUNDS;
        let focus = Some(all[(number % all.len() as u64) as usize]).filter(|&name| self.permits(&[name]));
        let mut without_focus = None;
        for attempt in 0..MAX_ATTEMPTS {
            let recipe = self.recipe(number, attempt, |choices| {
                // Some constructs need many others, so each attempt allows more.
                let least = (2 + 8 * attempt / MAX_ATTEMPTS).min(8) as usize;
                if is_early {
                    return Mix { size: Size::Statements(1), operations: least, spellings: 0, focus };
                }
                let (size, operations) = (choices.pick(&SIZES), choices.between(least..=8));
                Mix { size, operations, spellings: choices.one_in(4).into(), focus }
            });
            let trial = Trial { respelt: None, ..recipe.trial().with_default_options() };
            let Some(profile) = trial.comparable_profile() else { continue };
            // An error is a poor place to see a fault first, since the run shows only that it failed.
            let fails_early =
                is_early && focus != Some(RUNTIME_ERROR) && profile.used.contains(&RUNTIME_ERROR);
            if !fails_early && self.permits(&profile.used) {
                if focus.is_none_or(|focus| profile.exercised.contains(&focus)) {
                    return Some((trial, recipe));
                }
                without_focus = without_focus.or(Some((trial, recipe)));
            }
        }
        without_focus
    }

    fn recipe(&self, number: u64, attempt: u64, mix: impl FnOnce(&mut Choices<'_>) -> Mix) -> Recipe {
        let catalog = Catalog::of(self.dialect);
        let mut recipe = Recipe::seeded(self.dialect, self.seed, number, attempt);
        let bytes = recipe.bytes.split_off(recipe.bytes.len() - STEERING_BYTES);
        let mut choices = Choices::new(&bytes);
        let Mix { size, operations, spellings, focus } = mix(&mut choices);
        (recipe.size, recipe.focus) = (size, focus);
        for &name in catalog.all.iter().filter(|&&name| !catalog.is_basic(name) && Some(name) != focus) {
            let share = if catalog.vocabulary.spellings.contains(&name) { spellings } else { operations };
            if choices.below(8) >= share {
                recipe.avoided.push(name);
            }
        }
        for combination in &self.avoided {
            if !combination.is_empty() && !combination.iter().any(|name| recipe.avoided.contains(name)) {
                recipe.avoided.push(choices.pick(combination));
            }
        }
        recipe
    }
}
