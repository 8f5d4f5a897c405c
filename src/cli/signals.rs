//! Lets a tool finish its work when a signal is about to end the process.

/// A signal that ends the process unless it is caught.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signal(i32);

impl Signal {
    /// `SIGINT`, which has this number on every system.
    pub(crate) const CTRL_C: Self = Self(2);

    /// Dies by the signal itself, so that a calling shell stops its script too.
    pub(crate) fn end_process(self) -> ! {
        #[cfg(unix)]
        let _ = signal_hook::low_level::emulate_default_handler(self.0);
        std::process::exit(128 + self.0)
    }
}

/// Calls `handler`, on a thread of its own, for each signal that would have ended the process.
/// Child processes inherit nothing of this.
#[cfg(unix)]
pub(crate) fn on_termination(mut handler: impl FnMut(Signal) + Send + 'static) {
    use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};

    // If the system refuses the thread or its pipe, the signals keep their usual effect.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([0; 0]) else { return };
    let registry = signals.handle();
    let listen = move || signals.forever().for_each(|number| handler(Signal(number)));
    if std::thread::Builder::new().spawn(listen).is_err() {
        return;
    }
    for number in [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU] {
        // `nohup` and background jobs rely on an ignored signal staying so.
        if !is_ignored(number) {
            let _ = registry.add_signal(number);
        }
    }
}

/// Calls `handler`, on a thread of its own, for each Ctrl-C or Ctrl-Break.
#[cfg(windows)]
pub(crate) fn on_termination(mut handler: impl FnMut(Signal) + Send + 'static) {
    // If the system refuses, the keys keep their usual effect.
    let _ = ctrlc::set_handler(move || handler(Signal::CTRL_C));
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "no safe function reads a signal's action without changing it")]
fn is_ignored(number: i32) -> bool {
    use nix::libc;

    // SAFETY: zeroes are a valid `sigaction`, and with no new action the call only fills `current`.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(number, std::ptr::null(), &raw mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}
