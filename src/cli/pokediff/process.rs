//! Starts commands so that none of their processes and files outlives the tool.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempDir;

use crate::cli::signals;

static REGISTRY: Mutex<Registry> = Mutex::new(Registry { running: Vec::new(), inherited: Vec::new() });

struct Registry {
    /// The id and the folder of each command. The terminal's Ctrl-C does not reach them, since each
    /// leads a process group of its own.
    running: Vec<(u32, TempDir)>,
    /// The children that the tool was started with, such as a shell's `>(tee log)`. They are left alone.
    inherited: Vec<u32>,
}

/// A running command with a temporary folder. Dropping it kills the one and removes the other.
pub(super) struct Process {
    child: Child,
    folder: PathBuf,
}

/// Call it once, before the first command starts.
pub(super) fn clean_up_on_signals() {
    system::adopt_orphans();
    registry().inherited = system::children();
    signals::on_termination(|signal| {
        // The lock stays held, so that nothing more starts.
        let mut registry = registry();
        registry.running.iter().for_each(|&(id, _)| system::kill_group(id));
        registry.kill_children();
        registry.running.clear();
        signal.end_process()
    });
}

impl Process {
    /// `prepare` fills the folder and gives the command.
    pub(super) fn start(prepare: impl FnOnce(&Path) -> io::Result<Command>) -> io::Result<Self> {
        // A signal must not come between making something and registering it.
        let mut registry = registry();
        let folder = tempfile::Builder::new().prefix("pokediff-").tempdir()?;
        let mut command = prepare(folder.path())?;
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let process = Self { child: command.spawn()?, folder: folder.path().to_owned() };
        registry.running.push((process.child.id(), folder));
        Ok(process)
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// `None` while it runs.
    pub(super) fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.child.try_wait()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let (mut registry, id) = (registry(), self.child.id());
        #[cfg(windows)]
        if let Ok(None) = self.child.try_wait() {
            system::kill_group(id);
        }
        let _ = self.child.kill().and_then(|()| self.child.wait());
        #[cfg(unix)]
        system::kill_group(id);
        // While another command runs, an orphan may be part of it.
        if registry.running.len() == 1 {
            registry.kill_children();
        }
        registry.running.retain(|&(other, _)| other != id);
    }
}

impl Registry {
    /// Reaches what has left its command's process group. Each death may leave new orphans.
    fn kill_children(&self) {
        let mut spared = self.inherited.clone();
        while let Some(id) = system::children().into_iter().find(|id| !spared.contains(id)) {
            if !system::kill(id) {
                spared.push(id);
            }
        }
    }
}

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
mod system {
    use std::fs;

    use nix::sys::signal::{self, Signal};
    use nix::sys::wait::waitpid;
    use nix::unistd::Pid;

    /// Makes a descendant whose parent has died a child of this process. Only Linux can.
    pub(super) fn adopt_orphans() {
        #[cfg(target_os = "linux")]
        let _ = nix::sys::prctl::set_child_subreaper(true);
    }

    /// Empty but on Linux.
    pub(super) fn children() -> Vec<u32> {
        let threads = fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
        let lists: String =
            threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()).collect();
        lists.split_whitespace().filter_map(|id| id.parse().ok()).collect()
    }

    /// Waits for the child's end, and tells whether it could be killed.
    pub(super) fn kill(child: u32) -> bool {
        let child = Pid::from_raw(child.cast_signed());
        signal::kill(child, Signal::SIGKILL).is_ok() && waitpid(child, None).is_ok()
    }

    pub(super) fn kill_group(leader: u32) {
        let group = Pid::from_raw(-leader.cast_signed());
        while signal::kill(group, Signal::SIGKILL).is_ok() && waitpid(group, None).is_ok() {}
    }
}

#[cfg(windows)]
mod system {
    use std::process::Command;

    pub(super) fn adopt_orphans() {}

    pub(super) fn children() -> Vec<u32> {
        Vec::new()
    }

    pub(super) fn kill(_child: u32) -> bool {
        false
    }

    /// Finds the descendants through their parents, so the leader must still run.
    pub(super) fn kill_group(leader: u32) {
        let _ = Command::new("taskkill").args(["/f", "/t", "/pid", &leader.to_string()]).output();
    }
}
