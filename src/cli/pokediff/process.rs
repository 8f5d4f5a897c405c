//! A command that is killed together with its children, also when the tool is interrupted.

use std::io;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Each leads a process group of its own, which the terminal's Ctrl-C does not reach.
static RUNNING: Mutex<Vec<u32>> = Mutex::new(Vec::new());

/// A running command, which is killed when this is dropped.
pub(super) struct Process(pub(super) Child);

impl Process {
    pub(super) fn spawn(command: &mut Command) -> io::Result<Self> {
        let mut running = running();
        let child = group::spawn(command)?;
        running.push(child.id());
        Ok(Self(child))
    }

    /// Call it before any other thread starts, since they inherit the setting.
    pub(super) fn kill_all_on_interrupt() {
        group::on_interrupt(|status| {
            // The lock stays held, so that nothing more starts.
            let running = running();
            running.iter().copied().for_each(group::kill);
            std::process::exit(status)
        });
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let id = self.0.id();
        group::kill(id);
        running().retain(|&other| other != id);
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn running() -> MutexGuard<'static, Vec<u32>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
mod group {
    use std::os::unix::process::CommandExt;

    use nix::sys::signal::{SigSet, Signal, killpg};
    use nix::unistd::Pid;

    use super::{Child, Command, io};

    pub(super) fn spawn(command: &mut Command) -> io::Result<Child> {
        // The command must not inherit the blocked signals.
        interrupts().thread_unblock()?;
        let child = command.process_group(0).spawn();
        let _ = interrupts().thread_block();
        child
    }

    pub(super) fn kill(leader: u32) {
        let _ = killpg(Pid::from_raw(leader.cast_signed()), Signal::SIGKILL);
    }

    /// `end` gets the exit status that a shell gives for the signal.
    pub(super) fn on_interrupt(end: fn(i32) -> !) {
        let _ = interrupts().thread_block();
        std::thread::spawn(move || interrupts().wait().map(|signal| end(128 + signal as i32)));
    }

    fn interrupts() -> SigSet {
        Signal::SIGINT | Signal::SIGTERM
    }
}

#[cfg(not(unix))]
mod group {
    use super::{Child, Command, io};

    pub(super) fn spawn(command: &mut Command) -> io::Result<Child> {
        command.spawn()
    }

    pub(super) fn kill(_leader: u32) {}

    pub(super) fn on_interrupt(_end: fn(i32) -> !) {}
}
