//! Lets Ctrl-C stop an entry, where it would end the process.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The default catches nothing.
#[derive(Clone, Default)]
pub(super) struct CtrlC(Arc<AtomicBool>);

impl CtrlC {
    /// Call it before any other thread starts. It catches the signal on Unix only.
    pub(super) fn catch() -> Self {
        let key = Self::default();
        #[cfg(unix)]
        {
            use nix::sys::signal::{SigSet, Signal};
            let (signals, key) = (SigSet::from(Signal::SIGINT), key.clone());
            let listen = move || {
                while signals.wait().is_ok() {
                    key.press();
                }
            };
            if signals.thread_block().is_ok() && std::thread::Builder::new().spawn(listen).is_err() {
                let _ = signals.thread_unblock();
            }
        }
        key
    }

    pub(super) fn press(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(super) fn forget(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub(super) fn was_pressed(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
