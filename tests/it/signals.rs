//! What `pokerun` shows while a program runs, and what it keeps when a signal comes.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use wait_timeout::ChildExt;

use crate::harness::Folder;
use crate::programs::ENDLESS;

const ENGINES: [&str; 4] = ["reference", "optimized", "vm", "native"];

/// A folder whose `a.poke` is the battle for these PokeStack words.
fn battle(words: &str) -> Folder {
    let folder = Folder::new().with("a.pokes", words);
    folder.run("pokec --to pokelang a.pokes -o a.poke").check();
    folder
}

fn start(folder: &Folder, arguments: &str, output: impl Into<Stdio>) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pokerun"));
    command.arg("--isolated").args(arguments.split(' ')).current_dir(folder.path(""));
    command.stdin(Stdio::piped()).stdout(output).stderr(Stdio::piped()).spawn().unwrap()
}

/// Sends the signal, expects the process to die of it, and gives the rest of its standard error.
fn end(child: &mut Child, signal: Signal) -> String {
    // Waiting would close the input, and so end a read.
    let _input = child.stdin.take();
    kill(Pid::from_raw(child.id().cast_signed()), signal).unwrap();
    let status = child.wait_timeout(Duration::from_mins(1)).unwrap();
    child.kill().unwrap();
    assert_eq!(status.and_then(|status| status.signal()), Some(signal as i32));
    io::read_to_string(child.stderr.take().unwrap()).unwrap()
}

#[test]
fn a_signal_keeps_the_output_and_names_the_place() {
    // `stack` tells the test that the run has begun. The 7 is printed after it, and stays buffered.
    let long_array = format!("5 [ 1 ] {} store", "dup join ".repeat(15));
    let slow_steps = format!("{long_array} stack 7 outi {{ 1 }} {{ 6 5 load 7 0 put store }} while");
    for words in ["stack 7 outi { 1 } { } while", "stack 7 outi read", &slow_steps] {
        let folder = battle(words);
        for (engine, signal) in ENGINES.iter().flat_map(|it| [(it, Signal::SIGTERM), (it, Signal::SIGHUP)]) {
            let output = File::create(folder.path("out")).unwrap();
            let mut child = start(&folder, &format!("--engine {engine} a.poke"), output);
            BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
            std::thread::sleep(Duration::from_millis(500));
            let errors = end(&mut child, signal);
            assert!(
                errors.contains("the run was interrupted") && errors.contains("a.poke:"),
                "{engine}: {errors}"
            );
            folder.holds("out", "7");
        }
    }
}

#[test]
fn a_terminal_shows_an_unfinished_line_while_the_program_runs() {
    let folder = battle("7 outi { 1 } { } while");
    for engine in ENGINES {
        let terminal = nix::pty::openpty(None, None).unwrap();
        let mut child = start(&folder, &format!("--engine {engine} a.poke"), terminal.slave);
        let (sender, screen) = std::sync::mpsc::channel();
        let mut master = File::from(terminal.master.try_clone().unwrap());
        std::thread::spawn(move || {
            let mut byte = [0];
            master.read_exact(&mut byte).map(|()| sender.send(byte))
        });
        let shown = screen.recv_timeout(Duration::from_mins(1));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(shown, Ok(*b"7"), "{engine}");
    }
}

#[test]
fn a_full_pipe_does_not_outlast_a_signal() {
    let folder = Folder::new().with("a.ppl", ENDLESS);
    let mut child = start(&folder, "a.ppl", Stdio::piped());
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    std::thread::sleep(Duration::from_millis(500));
    end(&mut child, Signal::SIGTERM);
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let script = "mkfifo in out; trap '' HUP; pokerun a.poke <in >out & exec 3>in 4<out; \
                  read first <&4; kill -HUP $!; sleep 0.3; echo 5 >&3; cat <&4; wait $!";
    battle("outn read outi").run(script).stdout("5").check();
}
