//! Standard input and output, as a running program needs them.

use std::io::{self, Read, Write};
use std::thread;
use std::time::Duration;

/// Too short for a person to notice.
const TICK_MILLISECONDS: u8 = 30;

/// Shows an unfinished line of standard output soon after it is written.
pub(super) fn flush_regularly() {
    let flush = || {
        loop {
            thread::sleep(Duration::from_millis(TICK_MILLISECONDS.into()));
            // The run's own next write reports a failure.
            let _ = io::stdout().flush();
        }
    };
    // Without the thread, the line shows when it ends.
    let _ = thread::Builder::new().spawn(flush);
}

/// Standard input, unbuffered. A read that has waited for a tick fails as `Interrupted`, which lets
/// the caller look for a request to stop before it tries again.
pub(super) struct Stdin;

impl Read for Stdin {
    #[cfg(unix)]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use std::os::fd::AsFd;

        use nix::sys::select::{FdSet, select};
        use nix::sys::time::{TimeVal, TimeValLike};

        let stdin = io::stdin();
        let mut readable = FdSet::new();
        readable.insert(stdin.as_fd());
        // On macOS, `poll` does not wait for a device such as `/dev/tty`.
        match select(None, &mut readable, None, None, &mut TimeVal::milliseconds(TICK_MILLISECONDS.into()))? {
            0 => Err(io::ErrorKind::Interrupted.into()),
            _ => Ok(nix::unistd::read(&stdin, buffer)?),
        }
    }

    #[cfg(not(unix))]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::stdin().read(buffer)
    }
}
