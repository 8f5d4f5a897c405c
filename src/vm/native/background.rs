//! Compiles on another thread, so that the run can go on meanwhile.

use std::sync::mpsc;
use std::thread::{self, JoinHandle};

use super::code::{Code, Translation};

/// As much as a main thread usually has.
const STACK_BYTES: usize = 8 << 20;

pub(super) enum Compilation {
    Running(JoinHandle<Result<Code, String>>),
    /// The run's own thread will do the work.
    Waiting(Box<Translation>),
}

/// On a single core, a second thread would only delay the code.
pub(super) fn has_second_core() -> bool {
    thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
}

impl Compilation {
    pub(super) fn start(translation: Translation, uses_thread: bool) -> Self {
        if uses_thread {
            // The translation is sent afterwards, since it is still needed if the system refuses a thread.
            let (sender, receiver) = mpsc::channel::<Translation>();
            let compile = move || receiver.recv().expect("the translation is sent").compile();
            if let Ok(thread) = thread::Builder::new().stack_size(STACK_BYTES).spawn(compile) {
                sender.send(translation).expect("the thread waits for it");
                return Self::Running(thread);
            }
        }
        Self::Waiting(Box::new(translation))
    }

    pub(super) fn is_running(&self) -> bool {
        matches!(self, Self::Running(thread) if !thread.is_finished())
    }

    pub(super) fn finish(self) -> Result<Code, String> {
        match self {
            Self::Running(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Self::Waiting(translation) => translation.compile(),
        }
    }
}
