//! What a run of words does to the height of the stack.

/// Positions count from the top of the stack at the start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Effect {
    /// No object below this is touched. It is `None` if nothing is known.
    lowest: Option<i32>,
    end: End,
}

/// Where the top is afterwards.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Never,
    At(i32),
    AtLeast(i32),
}

impl Effect {
    pub(super) const NONE: Self = Self::of(0, 0);
    pub(super) const ENDLESS: Self = Self { lowest: Some(0), end: End::Never };
    pub(super) const UNKNOWN: Self = Self { lowest: None, end: End::AtLeast(0) };

    pub(super) const fn of(taken: i32, given: i32) -> Self {
        Self { lowest: Some(-taken), end: End::At(given - taken) }
    }

    /// How many objects it takes and gives, if that is always the same.
    pub(super) fn exactly(self) -> Option<[usize; 2]> {
        let (Some(lowest), End::At(top)) = (self.lowest, self.end) else { return None };
        Some([lowest.unsigned_abs(), top.abs_diff(lowest)].map(|count| count as usize))
    }

    pub(super) fn is_level(self) -> bool {
        self.exactly().is_some_and(|[taken, given]| taken == given)
    }

    pub(super) fn takes_nothing(self) -> bool {
        self.lowest == Some(0)
    }

    pub(super) fn then(self, next: Self) -> Self {
        let (End::At(top) | End::AtLeast(top)) = self.end else { return self };
        let sequence = || {
            let end = match (self.end, next.end) {
                (_, End::Never) => End::Never,
                (End::At(_), End::At(change)) => End::At(top.checked_add(change)?),
                (_, End::At(change) | End::AtLeast(change)) => End::AtLeast(top.checked_add(change)?),
            };
            Some(Self { lowest: Some(self.lowest?.min(top.checked_add(next.lowest?)?)), end })
        };
        sequence().unwrap_or(Self::UNKNOWN)
    }

    pub(super) fn or(self, other: Self) -> Self {
        let end = match (self.end, other.end) {
            (End::Never, end) | (end, End::Never) => end,
            (a, b) if a == b => a,
            (End::At(a) | End::AtLeast(a), End::At(b) | End::AtLeast(b)) => End::AtLeast(a.min(b)),
        };
        self.lowest.zip(other.lowest).map_or(Self::UNKNOWN, |(a, b)| Self { lowest: Some(a.min(b)), end })
    }

    /// Any number of times, or not at all.
    pub(super) fn repeated(self) -> Self {
        if let End::At(..0) | End::AtLeast(..0) = self.end { Self::UNKNOWN } else { self.or(Self::NONE) }
    }
}
