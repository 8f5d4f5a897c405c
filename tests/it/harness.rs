//! A scratch folder, and a builder that runs a command line in it.

use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;
use wait_timeout::ChildExt;

pub(crate) const TOOLS: [&str; 3] = ["pokerun", "pokefmt", "pokecheck"];

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.write(name, content);
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub(crate) fn holds(&self, name: &str, content: impl AsRef<[u8]>) {
        let found = fs::read(self.path(name)).unwrap();
        assert_eq!(found.escape_ascii().to_string(), content.as_ref().escape_ascii().to_string(), "{name}");
    }

    /// The names directly in the folder.
    pub(crate) fn names(&self) -> Vec<String> {
        files_in(self.0.path()).iter().map(|path| path.file_name().unwrap().display().to_string()).collect()
    }

    /// A line for `sh`, with the tools on its path. Unless told otherwise, it must exit with 0 and
    /// print nothing on either stream.
    pub(crate) fn run(&self, line: &str) -> Call {
        let tools = Path::new(env!("CARGO_BIN_EXE_pokerun")).parent().unwrap();
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path()).env_clear();
        command.env("PATH", format!("{}:{}", tools.display(), std::env::var("PATH").unwrap()));
        command.env("HOME", self.0.path()).env("TERM", "xterm");
        Call {
            command,
            input: Vec::new(),
            status: 0,
            expected: [const { Expected::Exactly(String::new()) }; 2],
        }
    }

    /// Runs a line with a terminal for both outputs, and gives all that it showed.
    pub(crate) fn on_terminal(&self, line: &str) -> String {
        let terminal = nix::pty::openpty(None, None).unwrap();
        let mut command = self.run(line).command;
        command.stdin(Stdio::null()).stdout(terminal.slave.try_clone().unwrap()).stderr(terminal.slave);
        let mut child = command.spawn().unwrap();
        drop(command);
        let mut shown = Vec::new();
        // Linux reports the end of a terminal as an error.
        let _ = File::from(terminal.master).read_to_end(&mut shown);
        child.wait().unwrap();
        String::from_utf8(shown).unwrap().replace("\r\n", "\n")
    }
}

#[must_use = "nothing runs until `check`"]
pub(crate) struct Call {
    command: Command,
    input: Vec<u8>,
    status: i32,
    /// Of standard output and standard error.
    expected: [Expected; 2],
}

enum Expected {
    Exactly(String),
    Containing(String),
}

impl Call {
    pub(crate) fn stdin(self, input: impl AsRef<[u8]>) -> Self {
        Self { input: input.as_ref().to_vec(), ..self }
    }

    pub(crate) fn status(self, status: i32) -> Self {
        Self { status, ..self }
    }

    pub(crate) fn stdout(self, text: impl Into<String>) -> Self {
        self.expecting(0, Expected::Exactly(text.into()))
    }

    pub(crate) fn stdout_has(self, part: impl Into<String>) -> Self {
        self.expecting(0, Expected::Containing(part.into()))
    }

    pub(crate) fn stderr(self, text: impl Into<String>) -> Self {
        self.expecting(1, Expected::Exactly(text.into()))
    }

    pub(crate) fn stderr_has(self, part: impl Into<String>) -> Self {
        self.expecting(1, Expected::Containing(part.into()))
    }

    /// Expects status 2 and just this error.
    #[track_caller]
    pub(crate) fn refuses(self, message: &str) {
        self.status(2).stderr(format!("error: {message}\n")).check();
    }

    /// Runs the line, asserts on its status and both streams, and gives the streams.
    #[track_caller]
    pub(crate) fn check(mut self) -> [String; 2] {
        let [mut stdin, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().unwrap());
        stdin.write_all(&self.input).and_then(|()| stdin.rewind()).unwrap();
        self.command.stdin(stdin).stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());
        let mut child = self.command.spawn().unwrap();
        let line = self.command.get_args().last().unwrap().display();
        let Some(status) = child.wait_timeout(Duration::from_mins(5)).unwrap() else {
            child.kill().and_then(|()| child.wait()).unwrap();
            panic!("`{line}` hangs");
        };
        let streams = [stdout, stderr]
            .map(|mut file| file.rewind().and_then(|()| std::io::read_to_string(file)).unwrap());
        let context = format!("`{line}`\n-- stdout:\n{}-- stderr:\n{}", streams[0], streams[1]);
        assert_eq!(status.code(), Some(self.status), "{context}");
        for (stream, expected) in streams.iter().zip(&self.expected) {
            match expected {
                Expected::Exactly(text) => assert_eq!(stream, text, "{context}"),
                Expected::Containing(part) => assert!(stream.contains(part), "no {part:?} from {context}"),
            }
        }
        streams
    }

    fn expecting(mut self, stream: usize, expected: Expected) -> Self {
        self.expected[stream] = expected;
        self
    }
}

/// A path in the repository.
pub(crate) fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub(crate) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// Whether a line that a test depends on works here. A test that goes without says so.
pub(crate) fn is_available(line: &str) -> bool {
    let works = Folder::new().run(line).command.output().is_ok_and(|output| output.status.success());
    if !works {
        eprintln!("skipped: `{line}` does not work here");
    }
    works
}

pub(crate) fn json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap()
}
