//! Seeded choices, so that every run measures the same files.

pub(crate) struct Random(u64);

impl Random {
    pub(crate) fn new(seed: usize) -> Self {
        Self(seed as u64)
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    /// One of the choices that `|` separates.
    pub(crate) fn pick<'c>(&mut self, choices: &'c str) -> &'c str {
        let index = self.below(choices.split('|').count());
        choices.split('|').nth(index).expect("the index is below the count")
    }
}

/// `start`, then pieces until the text has `bytes`.
pub(crate) fn fill(start: &str, bytes: usize, mut piece: impl FnMut() -> String) -> String {
    let mut text = start.to_owned();
    while text.len() < bytes {
        text += &piece();
    }
    text
}
