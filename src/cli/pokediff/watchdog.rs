//! Reports a trial on which pokekit itself hangs. No thread can be stopped, so the tool ends.
//! Only the oracles are watched, so no command of `--against` is running then.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use super::save::{name_of, write_unjudged};
use crate::cli::console::write_stderr;
use crate::cli::status::Status;
use crate::differential::Trial;
use crate::source::printable;

/// The seconds that any trial may take, enough to reach a memory limit several times over.
const BASE_SECONDS: u64 = 120;
/// One more second is allowed for this many steps and bytes of text.
const WORK_PER_SECOND: u64 = 20_000;

/// Each thread's trial, and the seconds that it has left. Counting them down, unlike reading a
/// clock, is not misled when the process is suspended.
type Watchlist = Mutex<HashMap<ThreadId, (Trial, u64)>>;

pub(super) struct Watchdog(Arc<Watchlist>);

/// Ends the watch when dropped.
pub(super) struct Watched<'w>(&'w Watchlist);

impl Watchdog {
    pub(super) fn start(folder: &Path) -> Self {
        let watchlist = Arc::<Watchlist>::default();
        let (watched, folder) = (Arc::downgrade(&watchlist), folder.to_owned());
        // Where the system refuses a thread, the tests go on unwatched.
        let _ = thread::Builder::new().spawn(move || {
            while let Some(watchlist) = watched.upgrade() {
                if let Some(trial) = count_down(&watchlist) {
                    give_up(&folder, &trial);
                }
                thread::sleep(Duration::from_secs(1));
            }
        });
        Self(watchlist)
    }

    pub(super) fn watch(&self, trial: &Trial) -> Watched<'_> {
        let work = trial.options.max_steps.unwrap_or_default().saturating_add(trial.text.len() as u64);
        let entry = (trial.clone(), BASE_SECONDS + work / WORK_PER_SECOND);
        lock(&self.0).insert(thread::current().id(), entry);
        Watched(&self.0)
    }
}

impl Drop for Watched<'_> {
    fn drop(&mut self) {
        lock(self.0).remove(&thread::current().id());
    }
}

/// Takes a second from every trial, and gives one that has none left.
fn count_down(watchlist: &Watchlist) -> Option<Trial> {
    lock(watchlist).values_mut().find_map(|(trial, seconds)| {
        *seconds = seconds.saturating_sub(1);
        (*seconds == 0).then(|| trial.clone())
    })
}

fn give_up(folder: &Path, trial: &Trial) -> ! {
    let place = match write_unjudged(folder, &name_of(trial, "hang"), trial) {
        Ok(path) => format!("saved as {}", path.display()),
        Err(failure) => failure.message,
    };
    write_stderr(&format!("\nerror: pokekit hangs on a {} program; {}\n", trial.dialect, printable(&place)));
    std::process::exit(Status::ProgramError.code().into())
}

fn lock(watchlist: &Watchlist) -> MutexGuard<'_, HashMap<ThreadId, (Trial, u64)>> {
    watchlist.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::Dialect;

    #[test]
    fn only_a_trial_that_overruns_its_time_is_given_up() {
        let watchdog = Watchdog(Arc::default());
        let trial = Trial::of_text(Dialect::TextPcg, "(put 1)".to_owned(), 2 * WORK_PER_SECOND);
        let seconds_until_given_up = || (1..1000).find(|_| count_down(&watchdog.0).is_some());
        drop(watchdog.watch(&trial));
        assert_eq!(seconds_until_given_up(), None);
        let _watched = watchdog.watch(&trial);
        assert_eq!(seconds_until_given_up(), Some(BASE_SECONDS + 2));
    }
}
