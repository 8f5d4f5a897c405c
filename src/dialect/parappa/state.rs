use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::limit::{Limit, MAX_STACK_HEIGHT};

/// The accumulator and the stack.
///
/// A round adds at most 10 to a number, so 64 bits last for centuries of rounds.
#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub(super) accumulator: i64,
    pub(super) top: i64,
    /// The numbers under the top, lowest first. Below them, the stack is all zeros.
    pub(super) below: Vec<i64>,
}

/// How many numbers under the top are shown.
const SHOWN: usize = 8;

impl State {
    pub(super) fn push(&mut self, value: i64) -> Result<(), Limit> {
        if self.below.len() >= MAX_STACK_HEIGHT {
            return Err(Limit::StackHeight);
        }
        self.below.push(std::mem::replace(&mut self.top, value));
        Ok(())
    }

    /// Takes the same time for any number of pops.
    pub(super) fn pop(&mut self, times: u64) {
        if times > 0 {
            let left = usize::try_from(times).ok().and_then(|times| self.below.len().checked_sub(times));
            self.top = left.map_or(0, |left| self.below[left]);
            self.below.truncate(left.unwrap_or(0));
        }
    }

    pub(super) fn describe(&self) -> Vec<(String, String)> {
        let zeros = self.below.iter().take_while(|&&value| value == 0).count();
        let below = &self.below[zeros..];
        let shown = show_stack(below, self.top);
        let stack = if below.len() > SHOWN {
            format!("{shown} ({} numbers, hash {:016x})", below.len() + 1, FxBuildHasher.hash_one(below))
        } else {
            shown
        };
        vec![("accumulator".to_owned(), self.accumulator.to_string()), ("stack".to_owned(), stack)]
    }

    /// The stack's upper end, pushed zeros included, in a time that does not depend on its height.
    pub(super) fn stack_summary(&self) -> String {
        show_stack(&self.below, self.top)
    }
}

fn show_stack(below: &[i64], top: i64) -> String {
    let hidden = below.len().saturating_sub(SHOWN);
    let numbers: Vec<String> = below[hidden..].iter().chain([&top]).map(i64::to_string).collect();
    format!("[{}{}]", if hidden > 0 { "… " } else { "" }, numbers.join(" "))
}
