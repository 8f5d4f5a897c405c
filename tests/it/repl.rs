//! `pokerun --repl`.

use std::fs::File;
use std::io::{BufReader, Read, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::harness::{Call, Folder};
use crate::programs::{TIDY, as_saved};

const OPENING: &str = "Go! PIKACHU!\nFoe AL sends out CHARMANDER!\n";

fn piped(folder: &Folder, flags: &str, entries: &str) -> Call {
    folder.run(&format!("pokerun --repl --dialect {flags}")).stdin(entries)
}

fn uses(moves: &str) -> String {
    moves.split(' ').flat_map(|name| ["PIKACHU uses ", name, "!\n"]).collect()
}

#[test]
fn a_battle_keeps_its_stack_blocks_and_active_pokemon() {
    let entries = [
        OPENING,
        &uses("TACKLE THUNDERSHOCK ROCKTHROW FLAMETHROWER THUNDERBOLT"),
        "Foe AL sends out MUK!\n",
        &uses("THUNDER TACKLE KARATECHOP"),
    ];
    piped(&Folder::new(), "pokelang", &entries.concat())
        .stdout("4\n4,{ dup * }\n16\n16,89\n89\n16\n")
        .check();
    let draft = [OPENING, &uses("TACKLE SCRATCH GUST SLASH THUNDERSHOCK")].concat();
    piped(&Folder::new(), "pokelang-draft", &draft).stdout("4\n4,{ dup }\n4,4\n").check();
}

#[test]
fn pokestack_keeps_its_blocks_and_their_integers_and_places() {
    let entries = "1 {\n-5 + } store\n100000 \"}\" pop\n1 load exec\n[ ] 1 load exec\n1 +\n";
    let folder = Folder::new();
    let call = piped(&folder, "pokestack", entries).status(1);
    call.stdout("100000\n99995\n99996\n").stderr_has("<repl>:2:4").check();
}

#[test]
fn a_pasted_file_starts_a_session_too() {
    let folder = Folder::new().with("a.pokes", "Try:\n```\n1 { dup * } store 7\n```\n");
    folder.run("pokerun --repl a.pokes").stdin("1 load exec\n").stdout("7\n49\n").check();
    folder.write("a.pokes", "Try:\n```\n7 +\n```\n");
    folder
        .run("pokerun --repl a.pokes")
        .stdin("dup\n")
        .status(1)
        .stdout("7,7\n")
        .stderr_has("a.pokes:3:3")
        .check();
}

#[test]
fn an_error_undoes_the_whole_entry() {
    let folder = Folder::new();
    let failing = "Foe AL sends out MUK! PIKACHU uses TACKLE! PIKACHU uses THUNDER!\n";
    let entries = [OPENING, &uses("TACKLE"), failing, &uses("TAKLE THUNDERBOLT TACKLE")].concat();
    let [_, errors] =
        piped(&folder, "pokelang", &entries).status(1).stdout("4\n4,4\n").stderr_has("").check();
    assert_eq!(errors.matches("<repl>:4:").count(), 3, "{errors}");

    let entries = "(set 0 1)\n(set 0 2) (say \"lost\") (/ 1 0)\n(get 0) (get main_text)\n";
    piped(&folder, "textpcg", entries)
        .status(1)
        .stdout_has("Error\n1\n\"\"\n")
        .stderr_has("runtime-error")
        .check();
}

#[test]
fn a_limit_undoes_it_too_and_each_entry_has_its_own_steps() {
    let entries =
        "WILD MEW APPEARED\nLEVEL MEW 1\nBATTLE 1 WEAKER THAN 2\nMEW LEVELED UP\nOKAY\nMEW USED GROWL\n";
    piped(&Folder::new(), "pokepl --max-steps 9", entries)
        .status(3)
        .stdout("1\n")
        .stderr_has("step limit")
        .check();
}

#[test]
fn an_open_block_waits_and_a_read_takes_the_next_line() {
    let folder = Folder::new();
    let entries = "WILD MEW APPEARED\r\nIS 1 WEAKER THAN 2?\nIS 1 SAME AS 1?\nMEW USED SUBSTITUTE\nOKAY\n\nOKAY\nhi\nMEW USED GROWL";
    piped(&folder, "pokepl", entries).stdout("hi\n").check();
    piped(&folder, "pokepl", "IS 1 WEAKER THAN 2?\n").status(1).stderr_has("this IS has no OKAY").check();
    piped(&folder, "textpcg", "(+ 1\n(* 2 // )\n3))\n(+ \"a\nb\" 1)\n").stdout("7\n\"a\\nb1\"\n").check();
}

#[test]
fn a_script_shows_its_values_and_only_its_new_text() {
    let folder = Folder::new();
    let entries = "(set main_text \"a\")\n(set main_text \"ab\")\n(set 0 5)\n(set main_text \"c\")\n";
    piped(&folder, "textpcg --save-world w.toml", entries)
        .stdout("\"a\"\na\n\"ab\"\nb\n5\n\"c\"\nc\n")
        .check();
    piped(&folder, "textpcg --world w.toml", "(get 0)").stdout("5\n").check();
}

#[test]
fn a_seed_gives_the_numbers_of_a_whole_run() {
    let program =
        format!("WILD MEW APPEARED\n{}", "MEW USED METRONOME ON 1000000\nMEW USED GROWL\n".repeat(3));
    let folder = Folder::new().with("a.ppl", &program);
    let [whole, _] = folder.run("pokerun --seed 1 a.ppl").stdout_has("\n").check();
    piped(&folder, "pokepl --seed 1", &program).stdout(whole).check();
}

#[test]
fn it_needs_a_dialect_that_has_entries() {
    for line in ["pokerun --repl", "pokerun --repl --dialect parappa"] {
        Folder::new().run(line).refuses(
            "`--repl` needs `--dialect` with pokelang, pokelang-draft, pokepl, textpcg or pokestack",
        );
    }
}

#[test]
fn piped_entries_may_be_saved_as_any_file_may() {
    let folder = Folder::new();
    let entries = "WILD MEW APPEARED\nMEW USED SUBSTITUTE\n\u{10a}\u{a0d}é\nMEW USED GROWL\n";
    for saved in as_saved(entries) {
        piped(&folder, "pokepl", "").stdin(saved).stdout("\u{10a}\u{a0d}é\n").check();
    }
    piped(&folder, "pokepl", "").stdin(b"\"caf\xe9\"\n").stdout("\"café\"\n").check();
    piped(&folder, "pokepl", "")
        .stdin(b"\xff\xfe1\0\n\x002")
        .status(2)
        .stdout("1\n")
        .stderr_has("cut short")
        .check();
}

#[test]
fn a_bare_expression_shows_its_value_and_changes_nothing() {
    let folder = Folder::new();
    let entries = "WILD MEW APPEARED\nLEVEL MEW 6\nMEW BY 7\nmew WEAKER THAN 2\n\"a\" JOIN \"b\"\nMEW\n";
    piped(&folder, "pokepl", entries).stdout("42\nfalse\n\"ab\"\n6\n").check();
    piped(&folder, "pokepl", "1 WITH MUK\n").status(1).stderr_has("<repl>:1:8").check();
    piped(&folder, "textpcg", "player.name\n1.5\n\"a\"\n").stdout("\"Player\"\n1.5\n\"a\"\n").check();
    piped(&folder, "textpcg", "player.nme\n").status(1).stderr_has("player.name").check();
}

#[test]
fn a_destroyed_caller_runs_no_calls_but_can_be_looked_at() {
    let entries = "(set caller.destroyed true)\n(say \"x\")\ncaller.destroyed\n";
    let gone = "The caller has been destroyed, so no more calls run.\n";
    piped(&Folder::new(), "textpcg", entries).stdout("true\ntrue\n").stderr(gone.repeat(2)).check();
}

#[test]
fn the_examples_of_help_run_and_exit_ends_the_session() {
    let folder = Folder::new();
    for dialect in ["pokelang", "pokestack", "pokepl", "textpcg"] {
        let [help, _] = piped(&folder, dialect, "help\nQUIT\nnonsense\n").stdout_has("exit, quit").check();
        let examples = help.split_once("Try these:\n").unwrap().1;
        piped(&folder, dialect, &format!("{examples}exit\nnonsense")).stdout_has("4").check();
    }
}

#[test]
fn a_session_goes_on_from_a_file() {
    let battle = [OPENING, &uses("THUNDERSHOCK ROCKTHROW FLAMETHROWER THUNDERBOLT")].concat();
    let folder = Folder::new()
        .with("a.ppl", TIDY)
        .with("fails.ppl", format!("{TIDY}MUK USED GROWL\n"))
        .with("invalid.ppl", "WILD MEW")
        .with("a.poke", battle.trim_end())
        .with("a.tpcg", "(set 0 6); (set main_text \"hi\");")
        .with("a.parappa", "□·· □");
    let session = |file: &str, entries: &str| folder.run(&format!("pokerun --repl {file}")).stdin(entries);
    session("a.ppl", "MEW").stdout("hi\n\"hi\"\n").check();
    session("fails.ppl", "MEW").status(1).stdout("hi\n\"hi\"\n").stderr_has("fails.ppl:4:").check();
    session("invalid.ppl", "1").status(1).stderr_has("invalid.ppl:1:").check();
    session("a.tpcg", "(get 0)").stdout("hi\n6\n").check();
    // The block comes from the file, and so does the place of its error.
    session("a.poke", &uses("THUNDER")).status(1).stdout("{ dup * }\n").stderr_has("<repl>:4:1").check();
    session("a.parappa", "").status(2).stderr_has("this is parappa, but `--repl` needs").check();
}

/// By the end of a long session, the last copy of the state is many entries old.
#[test]
fn an_undo_in_a_long_session_restores_the_numbers_the_input_and_the_files() {
    let round = "MUK USED METRONOME ON 1000\nMEW USED SUBSTITUTE\n3\nMEW USED CONVERSION\nLEVEL ABRA LIKE ABRA WITH MUK BY MEW\n";
    let file = "ABRA USED ROAR ON \"f\"\nABRA USED MIMIC ON \"f\"\nABRA USED CONVERSION\n";
    let failing = "IS 1 SAME AS 1?\nABRA USED METRONOME ON 9\nLEVEL ABRA LIKE 1 OVER 0\nOKAY\n";
    let session = |between: &str| {
        let start = "WILD MEW APPEARED\nWILD MUK APPEARED\nWILD ABRA APPEARED\nLEVEL ABRA 0\n";
        let rounds = round.repeat(200);
        let entries = [start, &rounds, between, &rounds, file, round, between, round, "ABRA\n"].concat();
        let status = i32::from(!between.is_empty());
        let folder = Folder::new();
        piped(&folder, "pokepl --seed 1", &entries).status(status).stdout_has("\n").stderr_has("").check()
    };
    assert_eq!(session(failing)[0], session("")[0]);
}

#[test]
fn a_flood_of_errors_gets_a_line_each() {
    let [_, errors] =
        piped(&Folder::new(), "textpcg", &"(sya 1)\n".repeat(150)).status(1).stderr_has("").check();
    assert_eq!((errors.matches("error[").count(), errors.matches("<repl>").count()), (150, 100));
}

/// A session on a terminal of its own.
struct Typist {
    child: Child,
    terminal: File,
    screen: Receiver<u8>,
}

impl Typist {
    /// `setsid` keeps the session away from the terminal that runs the tests.
    fn start(folder: &Folder) -> Self {
        let terminal = nix::pty::openpty(None, None).unwrap();
        let mut command = Command::new("setsid");
        // A background job, such as this test may be, ignores SIGINT.
        command.args(["env", "--default-signal=INT"]);
        command.args([env!("CARGO_BIN_EXE_pokerun"), "--repl", "--isolated", "--dialect", "pokepl"]);
        command.env("XDG_STATE_HOME", folder.path("state")).env("TERM", "xterm");
        let end = || terminal.slave.try_clone().unwrap();
        let child = command.stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        let (terminal, (sender, screen)) = (File::from(terminal.master), mpsc::channel());
        let bytes = BufReader::new(terminal.try_clone().unwrap()).bytes();
        std::thread::spawn(move || bytes.map_while(Result::ok).try_for_each(|byte| sender.send(byte)));
        Self { child, terminal, screen }
    }

    /// Types `keys`, and reads until the screen has shown each of `answers` in turn.
    fn types(&mut self, keys: &str, answers: &[&str]) {
        self.terminal.write_all(keys.as_bytes()).unwrap();
        for answer in answers {
            let mut shown = Vec::new();
            while !shown.ends_with(answer.as_bytes()) {
                let Ok(byte) = self.screen.recv_timeout(Duration::from_mins(1)) else {
                    self.child.kill().unwrap();
                    panic!("no {answer:?} after {keys:?}, but {}", shown.escape_ascii());
                };
                shown.push(byte);
                if shown.len() > 1 << 20 {
                    self.child.kill().unwrap();
                    panic!("no {answer:?} in a flood of output");
                }
            }
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn on_a_terminal_ctrl_c_costs_only_the_entry_and_the_history_lasts() {
    const READY: [&str; 2] = ["\n", "pokepl> "];
    let folder = Folder::new();
    let mut typist = Typist::start(&folder);
    typist.types("", &READY);
    typist.types("WILD MEW APPEARED\rLEVEL MEW 41\r", &["MEW: no value", "MEW: 41", "pokepl> "]);
    typist.types("IS 1 SAME AS 1?\r", &["    ... "]);
    typist.types("\x03", &READY);
    typist.types("MEW USED SUBSTITUTE\r", &["text? "]);
    typist.types("\x03", &["undone", "pokepl> "]);
    for line in ["BATTLE 1 SAME AS 1", "MEW LEVELED UP", "MEW USED GROWL"] {
        typist.types(&format!("{line}\r"), &["\n", "    ... "]);
    }
    typist.types("OKAY\r", &["50\r\n"]);
    kill(Pid::from_raw(typist.child.id().cast_signed()), Signal::SIGINT).unwrap();
    typist.types("", &["the program stood here", "undone", "pokepl> "]);
    typist.types("MEW LEVELED UP\r", &["MEW: 42", "pokepl> "]);
    typist.types("\x04", &[]);
    assert!(typist.child.wait().unwrap().success());

    let mut typist = Typist::start(&folder);
    typist.types("", &READY);
    typist.types("\x1b[A", &["MEW LEVELED UP"]);
    typist.types("\r", &["runtime-error", "pokepl> "]);
    typist.types("\x04", &[]);
    assert!(typist.child.wait().unwrap().success());
}

#[test]
#[cfg(target_os = "linux")]
fn tab_finishes_a_word_and_is_a_tab_anywhere_else() {
    let folder = Folder::new();
    let mut typist = Typist::start(&folder);
    typist.types("", &["\n", "pokepl> "]);
    typist.types("wi\t\tpikac\t app\t\r", &["PIKACHU: no value", "pokepl> "]);
    typist.types("LEVEL\tpi\t\tLIKE\t20\tWITH\t3\r", &["PIKACHU: 23", "pokepl> "]);
    typist.types("\"pi\t\"\r", &["\n", "\"pi\t\"\r\n", "pokepl> "]);
    typist.types("exit\r", &[]);
    assert!(typist.child.wait().unwrap().success());
}
