//! Turns a signal into a request to stop, so that a run can flush its output and say where it stood.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use crate::cli::signals::{Signal, on_termination};

/// How long a run has to stop. It cannot while it writes to a pipe that nobody reads.
const GRACE_PERIOD: Duration = Duration::from_secs(2);

/// What the engines poll.
pub(super) static STOP_REQUESTED: AtomicBool = AtomicBool::new(false);
static IS_RUNNING: AtomicBool = AtomicBool::new(false);
static FATAL_SIGNAL: OnceLock<Signal> = OnceLock::new();

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CtrlC {
    EndsProcess,
    StopsRun,
}

pub(super) fn catch_signals(ctrl_c: CtrlC) {
    on_termination(move |signal| {
        if signal == Signal::CTRL_C && ctrl_c == CtrlC::StopsRun {
            return STOP_REQUESTED.store(true, SeqCst);
        }
        let _ = FATAL_SIGNAL.set(signal);
        STOP_REQUESTED.store(true, SeqCst);
        if IS_RUNNING.load(SeqCst) {
            std::thread::sleep(GRACE_PERIOD);
        }
        signal.end_process()
    });
}

/// Makes a signal wait for `run`, which polls [`STOP_REQUESTED`]. At other times it takes effect at once.
pub(super) fn stoppable<T>(run: impl FnOnce() -> T) -> T {
    STOP_REQUESTED.store(false, SeqCst);
    IS_RUNNING.store(true, SeqCst);
    let result = run();
    IS_RUNNING.store(false, SeqCst);
    if let Some(signal) = FATAL_SIGNAL.get() {
        signal.end_process();
    }
    result
}
