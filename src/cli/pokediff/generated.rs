//! Testing generated programs, in an order that no thread count changes.

use std::ops::{ControlFlow, Range};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Instant;

use super::judge::Judge;
use super::results::{Found, Results};
use super::save::write_case;
use crate::cli::pool;
use crate::cli::progress::progress_bar;
use crate::cli::status::Failure;
use crate::dialect::Dialect;
use crate::differential::{Choices, Effort, Failing, Tally, Trial, catching_panics};

/// How often a case is generated anew, in search of one that the judge can use.
const MAX_ATTEMPTS: u64 = 200;
/// One case in this many is tested once more after some damage.
const DAMAGE_PERIOD: u64 = 8;
const CHUNKS_AT_ONCE: u64 = 4096;

pub(super) struct Campaign {
    pub(super) dialects: Vec<Dialect>,
    pub(super) seed: u64,
    /// Of all dialects and all shards together.
    pub(super) cases: Option<u64>,
    pub(super) deadline: Option<Instant>,
    pub(super) shard: Shard,
    pub(super) fails_fast: bool,
    pub(super) emit: Option<PathBuf>,
}

/// Every `count`th case of each dialect.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shard {
    first: u64,
    count: u64,
}

impl Campaign {
    pub(super) fn run(&self, judge: &Judge, threads: usize) -> Result<Results, Failure> {
        // A process to start makes one case as slow as a chunk of the others.
        let chunk_cases = if judge.is_external() { 1 } else { 24 };
        let started = Instant::now();
        let bar = match (self.cases, self.deadline) {
            (None, Some(deadline)) => progress_bar((deadline - started).as_secs() as usize, "seconds"),
            (cases, _) => {
                progress_bar(cases.unwrap_or_default().div_ceil(self.shard.count) as usize, "cases")
            }
        };
        let (mut results, mut failure, mut is_over) = (Results::default(), None, false);
        let mut starts =
            (0..u64::MAX).step_by(chunk_cases).take_while(|&place| self.case_at(place).is_some());
        while !is_over {
            let chunks: Vec<u64> = starts.by_ref().take(CHUNKS_AT_ONCE as usize).collect();
            is_over = chunks.is_empty();
            let work = |&start: &u64| self.run_chunk(start..start + chunk_cases as u64, judge);
            pool::map_in_order(&chunks, threads, work, |_, chunk| {
                if !is_over {
                    match chunk {
                        Ok(chunk) => results.add(chunk),
                        Err(error) => failure = Some(error),
                    }
                    is_over = failure.is_some() || self.must_stop(&results);
                }
                bar.set_position(if self.cases.is_some() {
                    results.cases()
                } else {
                    started.elapsed().as_secs()
                });
                bar.set_message(format!("({} tested, {} failed)", results.cases(), results.mismatches()));
                if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
        }
        failure.map_or(Ok(results), Err)
    }

    /// The dialect and the number of the case at this place in the shard's order.
    fn case_at(&self, place: u64) -> Option<(Dialect, u64)> {
        let width = self.dialects.len() as u64;
        let number = (place / width).checked_mul(self.shard.count)?.checked_add(self.shard.first)?;
        let overall = number.checked_mul(width)?.checked_add(place % width)?;
        self.cases
            .is_none_or(|cases| overall < cases)
            .then(|| (self.dialects[(place % width) as usize], number))
    }

    fn must_stop(&self, results: &Results) -> bool {
        (self.fails_fast && !results.found.is_empty()) || self.deadline.is_some_and(|it| Instant::now() >= it)
    }

    fn run_chunk(&self, places: Range<u64>, judge: &Judge) -> Result<Results, Failure> {
        let mut results = Results::default();
        for (dialect, number) in places.map_while(|place| self.case_at(place)) {
            self.run_case(dialect, number, judge, &mut results)?;
            if self.must_stop(&results) {
                break;
            }
        }
        Ok(results)
    }

    fn run_case(
        &self,
        dialect: Dialect,
        number: u64,
        judge: &Judge,
        results: &mut Results,
    ) -> Result<(), Failure> {
        let found = |trial, mismatch, choices| Found {
            origin: format!("case {number}"),
            failing: Failing { trial, mismatch },
            choices,
        };
        let generated = catching_panics(|| {
            (0..MAX_ATTEMPTS).find_map(|attempt| {
                let choices = Choices::seeded(dialect, self.seed, number, attempt);
                Some((judge.admit(choices.trial())?, choices))
            })
        });
        let (trial, choices) = match generated {
            Ok(Some(generated)) => generated,
            Ok(None) => {
                results.skipped += 1;
                return Ok(());
            }
            Err(panic) => {
                results.of(dialect).cases += 1;
                results.record(found(Trial::of_text(dialect, String::new(), 0), panic, None));
                return Ok(());
            }
        };
        results.of(dialect).cases += 1;
        if let Some(folder) = &self.emit {
            write_case(folder, &format!("{dialect}-{number:06}"), &trial.clone().portable(), None)?;
        }
        if let Some(mismatch) = judge.judge(&trial, Effort::Sample, &mut results.of(dialect).tally)? {
            results.record(found(trial, mismatch, Some(choices)));
        } else if number.is_multiple_of(DAMAGE_PERIOD) && !judge.is_external() {
            let damaged = trial.damaged();
            if let Some(mismatch) = judge.judge(&damaged, Effort::Sample, &mut Tally::default())? {
                results.record(found(damaged, mismatch, None));
            }
        }
        Ok(())
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self { first: 0, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(k, n)| Some((k.parse::<u64>().ok()?, n.parse().ok()?)));
        match numbers {
            Some((k, count)) if (1..=count).contains(&k) => Ok(Self { first: k - 1, count }),
            _ => Err("expected K/N with K from 1 to N, such as 2/4"),
        }
    }
}
