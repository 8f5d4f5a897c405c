//! The source of a generator's decisions.

use std::ops::RangeInclusive;

use arbitrary::Unstructured;
use arbitrary::unstructured::Int;

use super::common;

/// How large a program should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    /// This many statements, each of which prints what it computed.
    Statements(u8),
    /// Loops that take some hundred steps.
    Full,
}

/// Turns bytes into decisions. Once the bytes run out, every decision is the first and simplest.
pub(crate) struct Choices<'a> {
    bytes: Unstructured<'a>,
    pub(crate) size: Size,
    avoided: &'a [&'static str],
    /// A construct to use often.
    focus: Option<&'static str>,
}

impl<'a> Choices<'a> {
    /// How often a generator writes a part anew, because it has an avoided construct.
    pub(crate) const RETRIES: usize = 6;

    /// For a full program with any constructs.
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self::limited(bytes, Size::Full, &[], None)
    }

    pub(crate) fn limited(
        bytes: &'a [u8],
        size: Size,
        avoided: &'a [&'static str],
        focus: Option<&'static str>,
    ) -> Self {
        Self { bytes: Unstructured::new(bytes), size, avoided, focus }
    }

    pub(crate) fn is_used_up(&self) -> bool {
        self.bytes.is_empty()
    }

    pub(crate) fn is_small(&self) -> bool {
        self.size != Size::Full
    }

    pub(crate) fn between<T: Int>(&mut self, range: RangeInclusive<T>) -> T {
        let lowest = *range.start();
        self.bytes.int_in_range(range).unwrap_or(lowest)
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.between(0..=count - 1)
    }

    pub(crate) fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub(crate) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// `number`, or one beside it. Comparisons go wrong there.
    pub(crate) fn near(&mut self, number: i64) -> i64 {
        number.saturating_add(self.pick(&[0, 0, 1, -1]))
    }

    pub(crate) fn allows(&self, construct: &str) -> bool {
        !self.avoided.contains(&construct)
    }

    /// Whether `text` has no avoided character or number.
    pub(crate) fn allows_text(&self, text: &str) -> bool {
        self.avoided.is_empty() || common::in_characters(text).all(|construct| self.allows(construct))
    }

    /// True one time in `count`, unless the construct is avoided.
    pub(crate) fn sometimes(&mut self, construct: &str, count: usize) -> bool {
        self.allows(construct) && self.one_in(count)
    }

    /// The option that is in focus, or else one that is allowed, as far as there is any.
    pub(crate) fn pick_construct<T: Copy>(&mut self, options: &[T], name: impl Fn(T) -> &'static str) -> T {
        let start = self.below(options.len());
        let mut all = options.iter().cycle().skip(start).take(options.len()).copied();
        let in_focus =
            all.clone().find(|&option| Some(name(option)) == self.focus).filter(|_| !self.one_in(4));
        in_focus.or_else(|| all.find(|&option| self.allows(name(option)))).unwrap_or(options[start])
    }

    /// One of the texts that are allowed, or else the first.
    pub(crate) fn pick_text<'t>(&mut self, texts: &[&'t str]) -> &'t str {
        let start = self.below(texts.len());
        texts[start..].iter().copied().find(|text| self.allows_text(text)).unwrap_or(texts[0])
    }
}
