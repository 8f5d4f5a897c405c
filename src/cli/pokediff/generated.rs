//! Testing generated programs, in an order that no thread count changes.

use std::collections::BTreeMap;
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
use crate::differential::{Effort, Failing, Steering, Tally, Trial, catching_panics, examine_law};

/// One case in this many is tested once more after some damage, and another comes with a law.
const EXTRA_TEST_PERIOD: u64 = 8;
/// A dialect is given up once this many cases in a row cannot do without the avoided constructs.
const MAX_MISSES: u64 = 12;
const CHUNKS_AT_ONCE: usize = 512;

pub(super) struct Campaign {
    pub(super) dialects: Vec<Dialect>,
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
        let (mut results, mut failure, mut next) = (Results::default(), None, 0);
        loop {
            let steering = self.steering(judge, &mut results);
            let starts =
                (next..u64::MAX).step_by(chunk_cases).take_while(|&place| self.case_at(place).is_some());
            let chunks: Vec<u64> = starts.take(CHUNKS_AT_ONCE).collect();
            if chunks.is_empty() || steering.is_empty() {
                break;
            }
            let work = |&start: &u64| self.run_chunk(start..start + chunk_cases as u64, judge, &steering);
            // What is learnt from one case steers all later ones, so work that began before is dropped.
            let mut is_outdated = false;
            pool::map_in_order(&chunks, threads, work, |start, chunk| {
                if !is_outdated {
                    next = start + chunk_cases as u64;
                    match chunk {
                        Ok(chunk) => results.add(chunk),
                        Err(error) => failure = Some(error),
                    }
                    is_outdated = failure.is_some()
                        || self.must_stop(&results)
                        || (judge.is_external() && !results.found.is_empty())
                        || steering.keys().any(|&dialect| results.of(dialect).misses >= MAX_MISSES);
                }
                bar.set_position(if self.cases.is_some() {
                    results.cases()
                } else {
                    started.elapsed().as_secs()
                });
                bar.set_message(format!("({} tested, {} failed)", results.cases(), results.mismatches()));
                if is_outdated { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            if judge.is_external() {
                results.find_causes(judge);
            }
            if failure.is_some() || self.must_stop(&results) {
                break;
            }
        }
        results.dialects.retain(|_, results| results.cases + results.misses > 0);
        failure.map_or(Ok(results), Err)
    }

    /// For each dialect that still has cases to give.
    fn steering(&self, judge: &Judge, results: &mut Results) -> BTreeMap<Dialect, Steering> {
        let steering = self.dialects.iter().filter_map(|&dialect| {
            let results = results.of(dialect);
            (results.misses < MAX_MISSES).then(|| (dialect, judge.steering(dialect, &results.causes)))
        });
        steering.collect()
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
        (self.fails_fast && results.mismatches() > 0) || self.deadline.is_some_and(|it| Instant::now() >= it)
    }

    fn run_chunk(
        &self,
        places: Range<u64>,
        judge: &Judge,
        steering: &BTreeMap<Dialect, Steering>,
    ) -> Result<Results, Failure> {
        let mut results = Results::default();
        for (dialect, number) in places.map_while(|place| self.case_at(place)) {
            if let Some(steering) = steering.get(&dialect) {
                self.run_case(steering, number, judge, &mut results)?;
            }
            if self.must_stop(&results) {
                break;
            }
        }
        Ok(results)
    }

    fn run_case(
        &self,
        steering: &Steering,
        number: u64,
        judge: &Judge,
        results: &mut Results,
    ) -> Result<(), Failure> {
        let dialect = steering.dialect;
        let found = |failing, recipe| Found { origin: format!("case {number}"), failing, recipe };
        let blame_generator =
            |mismatch| Failing { trial: Trial::of_text(dialect, String::new(), 0), mismatch };
        let generate = if judge.is_external() { Steering::comparison_case } else { Steering::oracle_case };
        let Some(generated) = catching_panics(|| generate(steering, number)).transpose() else {
            results.skipped += 1;
            results.of(dialect).misses += 1;
            return Ok(());
        };
        results.of(dialect).cases += 1;
        let (trial, recipe) = match generated {
            Ok(generated) => generated,
            Err(panic) => {
                results.record(found(blame_generator(panic), None));
                return Ok(());
            }
        };
        if let Some(folder) = &self.emit {
            write_case(folder, &format!("{dialect}-{number:06}"), &trial.clone().portable(), None)?;
        }
        if let Some(mismatch) = judge.judge(&trial, Effort::Sample, &mut results.of(dialect).tally)? {
            results.record(found(Failing { trial, mismatch }, Some(recipe)));
            return Ok(());
        }
        let failing = match number % EXTRA_TEST_PERIOD {
            _ if judge.is_external() => None,
            0 => {
                let trial = trial.damaged();
                judge
                    .judge(&trial, Effort::Sample, &mut Tally::default())?
                    .map(|mismatch| Failing { trial, mismatch })
            }
            1 => catching_panics(|| examine_law(dialect, &recipe.bytes))
                .unwrap_or_else(|it| Some(blame_generator(it))),
            _ => None,
        };
        if let Some(failing) = failing {
            results.record(found(failing, None));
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
