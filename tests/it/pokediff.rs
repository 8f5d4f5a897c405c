//! `pokediff`.

use std::collections::BTreeSet;

use crate::harness::{Folder, files_in, in_project, json};
use crate::programs::{DICE, ECHO, ENDLESS, MESSY, TIDY, UNPARSABLE, reading};

/// The JSON report of a line that must end with `status`.
#[track_caller]
fn report(folder: &Folder, flags: &str, status: i32) -> serde_json::Value {
    let call = folder.run(&format!("pokediff --format json {flags}"));
    json(&call.status(status).stdout_has("").check()[0])
}

#[test]
fn a_seed_gives_one_report_on_any_number_of_threads() {
    let folder = Folder::new();
    let [one, three] = ["-j1", "-j3"].map(|jobs| report(&folder, &format!("--seed 5 --cases 80 {jobs}"), 0));
    assert_eq!(one, three);
    assert_eq!((&one["cases"], &one["mismatches"], &one["seed"]), (&80.into(), &0.into(), &5.into()));
    let cases: Vec<_> = one["dialects"].as_array().unwrap().iter().map(|it| it["cases"].clone()).collect();
    assert_eq!(cases, [12, 12, 12, 11, 11, 11, 11]);
    assert_ne!(one["dialects"], report(&folder, "--seed 6 --cases 80", 0)["dialects"]);
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn the_summary_names_what_never_ran() {
    let folder = Folder::new().with("a.ppl", TIDY);
    let [summary, _] =
        folder.run("pokediff a.ppl").stdout_has("1 case, no mismatch\n").stderr_has("1 case took").check();
    let line_of = |start: &str| summary.lines().find(|line| line.starts_with(start)).unwrap();
    assert!(line_of("pokepl  ").split_whitespace().eq(["pokepl", "1", "100%", "0%", "0%", "0%", "3", "0"]));
    let constructs = line_of("pokepl constructs that never ran:");
    assert!(constructs.contains("ROAR") && !constructs.contains("GROWL"), "{constructs}");
    assert!(line_of("VM instructions that never ran, and may be for other dialects:").contains("Jump"));
}

#[test]
fn a_time_limit_ends_the_run_and_a_terminal_shows_progress() {
    let folder = Folder::new();
    assert!(report(&folder, "--time 0.05", 0)["cases"].as_u64().unwrap() > 0);
    assert!(folder.on_terminal("pokediff --cases 30").contains("/30 cases"));
}

#[test]
fn shards_share_out_the_cases_and_emitted_ones_pass() {
    let folder = Folder::new();
    report(&folder, "--seed 2 --cases 40 --emit whole", 0);
    let counts =
        [1, 2, 3].map(|k| report(&folder, &format!("--seed 2 --cases 40 --shard {k}/3 --emit parts"), 0));
    assert_eq!(counts.map(|report| report["cases"].clone()), [14, 14, 12]);
    folder.run("diff -r whole parts && pokerun --batch whole").stdout_has("40 passed").check();
}

#[test]
fn existing_programs_pass_whatever_they_do() {
    let folder =
        Folder::new().with("echo.ppl", ECHO).with("echo.in", "hi\n").with("endless.toml", "max_steps = 50");
    for (name, text) in [("messy", MESSY), ("broken", UNPARSABLE), ("endless", ENDLESS), ("dice", DICE)] {
        folder.write(&format!("{name}.ppl"), text);
    }
    folder.write("file.ppl", reading("absent"));
    let endings = json(r#"{ "normal": 3, "error": 1, "limit": 1, "invalid": 1 }"#);
    assert_eq!(report(&folder, ".", 0)["dialects"][0]["endings"], endings);
    let against = report(&folder, ". --against 'pokerun {}'", 0);
    assert_eq!((&against["cases"], &against["skipped"]), (&2.into(), &4.into()));
}

#[test]
fn a_right_interpreter_passes() {
    let report = report(&Folder::new(), "--seed 1 --cases 24 --against 'pokerun {}'", 0);
    assert_eq!((&report["cases"], &report["skipped"]), (&24.into(), &0.into()));
}

#[test]
fn a_wrong_interpreter_is_shown_a_shrunk_case_that_replays() {
    let program = format!("{TIDY}~ the answer\nLEVEL MEW LIKE 6 BY 7\nMEW USED GROWL\nMEW LEVELED UP\n");
    let folder = Folder::new().with("a.ppl", program).with("wrong", "pokerun \"$1\" | sed s/42/41/");
    // The pipe hides a failure, but that is another kind of mismatch, which shrinking must not drift to.
    let call = folder.run("pokediff a.ppl --against 'sh wrong {}' --save found").status(1);
    let [shown, _] = call.stdout_has("").stderr_has("took").check();
    let names: BTreeSet<_> = files_in(&folder.path("found")).iter().map(|it| it.with_extension("")).collect();
    let name = names.first().unwrap().file_name().unwrap().to_str().unwrap();
    let (shown, table) = shown.split_once("\npokepl construct ").unwrap();
    assert!(table.ends_with("\nBY                               differs\n1 case, 1 mismatch\n"), "{table}");
    insta::assert_snapshot!(shown.replace(name, "NAME"));
    folder.run("pokerun --batch found").stdout_has("1 passed").check();
}

#[test]
fn success_and_failure_are_compared_and_a_runaway_is_killed() {
    let folder = Folder::new().with("a.ppl", ECHO).with("b.ppl", "");
    let problem = |flags: &str| report(&folder, flags, 1)["failures"][0]["problem"].clone();
    assert_eq!(problem("b.ppl --against 'false {}'"), "the command fails where the reference succeeds");
    assert_eq!(problem("a.ppl --against 'true {}'"), "the command succeeds where the reference fails");
    assert_eq!(problem("b.ppl --against 'tail -f {}' --timeout 0.05"), "the command does not end in time");
    assert_eq!(problem("b.ppl --against 'yes {}' --timeout 100"), "the command prints far too much");
}

/// One run against the interpreter in `tests/it/faulty` must blame each of its six faults.
#[track_caller]
fn shows_six_faults(dialect: &str, cases: u32, faults: [&str; 6]) {
    let name = dialect.trim_end_matches("-draft");
    let folder =
        Folder::new().with("six", std::fs::read(in_project(&format!("tests/it/faulty/{name}.sh"))).unwrap());
    let report = report(
        &folder,
        &format!("--dialect {dialect} --seed 1 --cases {cases} --against 'sh six {{}} {dialect}'"),
        1,
    );
    let failures = report["failures"].as_array().unwrap();
    let table = report["dialects"][0]["constructs"].as_array().unwrap();
    for fault in faults {
        let failure = failures.iter().find(|failure| failure["blamed"] == fault);
        let failure = failure.unwrap_or_else(|| panic!("no {fault} in {failures:#?}"));
        assert!(failure["constructs"].as_array().unwrap().contains(&fault.into()));
        assert!(failure["program"].as_str().unwrap().lines().count() <= 24, "{failure}");
        assert!(table.iter().any(|row| row["construct"] == fault && row["verdict"] == "differs"));
    }
    assert!(failures.len() <= 10, "{failures:#?}");
}

const POKELANG_FAULTS: [&str; 6] = ["non-ascii", "tab", "join", "/", "<=", "rot3"];

#[test]
fn one_run_shows_six_faults_of_pokebattle() {
    shows_six_faults("pokebattle", 200, ["non-ascii", "crlf", "sleep", "Max Potion", "leech", "freeze"]);
}

#[test]
fn one_run_shows_six_faults_of_pokelang() {
    shows_six_faults("pokelang", 400, POKELANG_FAULTS);
}

#[test]
fn one_run_shows_six_faults_of_the_draft() {
    shows_six_faults("pokelang-draft", 400, POKELANG_FAULTS);
}

#[test]
fn one_run_shows_six_faults_of_pokestack() {
    shows_six_faults("pokestack", 400, ["text literal", "tab", "join", "/", "<=", "rot3"]);
}

#[test]
fn one_run_shows_six_faults_of_pokepl() {
    shows_six_faults("pokepl", 300, ["non-ascii", "comment", "LEVELED UP", "CLAMP", "OVER", "AND"]);
}

#[test]
fn one_run_shows_six_faults_of_parappa() {
    shows_six_faults(
        "parappa",
        250,
        ["other buttons", "crlf", "dot after a space", "top+10", "acc-1", "acc=top"],
    );
}

#[test]
fn one_run_shows_six_faults_of_textpcg() {
    shows_six_faults("textpcg", 500, ["non-ascii", "global prefix", "xor", "between", "max", "<="]);
}

#[test]
fn constructs_are_listed_and_left_out() {
    let folder = Folder::new();
    folder.run("pokediff --list-constructs --dialect pokepl").stdout_has("\nLEVELED UP\nWITH\n").check();
    folder.run("pokediff --list-constructs").stdout_has("\ntextpcg         between\n").check();
    report(&folder, "--dialect pokepl --seed 1 --cases 30 --without leveled-up,with,crlf,cr --emit suite", 0);
    folder
        .run("cat suite/*.ppl | grep -ciE \"leveled|with|$(printf '\\r')\"")
        .status(1)
        .stdout("0\n")
        .check();
    folder.run("pokediff --without crfl").refuses("there is no construct `crfl`; did you mean `crlf`?");
}

#[test]
fn a_command_that_always_fails_ends_the_search_and_a_seed_gives_one_report() {
    let flags =
        |jobs| format!("--dialect parappa --seed 1 --against 'sh -c \"echo no; exit 3\" {{}}' -j{jobs}");
    let [one, three] = [1, 3].map(|jobs| report(&Folder::new(), &flags(jobs), 1));
    assert!(one["cases"].as_u64().unwrap() < 1000, "{one}");
    assert_eq!(one, three);
}

#[test]
fn a_crash_never_matches_a_runtime_error() {
    let folder =
        Folder::new().with("a.ppl", ECHO).with("dies", "kill -KILL $$").with("wraps", "sh dies; exit");
    for command in ["sh dies {}", "sh wraps {}", "sh -c absent {}"] {
        let report = report(&folder, &format!("a.ppl --against '{command}'"), 1);
        assert_eq!(report["failures"][0]["problem"], "the command crashes", "{command}");
    }
    assert_eq!(report(&folder, "a.ppl --against 'false {}'", 0)["cases"], 1);
}

#[test]
fn testing_nothing_is_no_success() {
    let folder = Folder::new().with("dice.ppl", DICE);
    for flags in ["dice.ppl --against 'false {}'", "--dialect pokepl --seed 1 --cases 1 --shard 2/2"] {
        let call = folder.run(&format!("pokediff {flags}")).status(2).stdout_has("0 cases");
        call.stderr_has("error: no program was tested\n").check();
    }
}

#[test]
fn a_program_that_is_too_deep_to_judge_is_reported() {
    let folder = Folder::new().with("deep.tpcg", "(not ".repeat(5000));
    folder.run("pokediff deep.tpcg").status(3).stdout_has("0 cases").stderr_has("error: deep.tpcg: ").check();
}

#[test]
fn shrinking_keeps_the_cause_that_ends_a_long_traceback() {
    let script = r#"
        seq 20000 | sed 's/^/  in frame /' >&2
        grep -q JOIN "$1" && echo "KeyError: JOIN" >&2 || echo "KeyError: other" >&2
        exit 1"#;
    let program = format!("{TIDY}NAME MEW LIKE \"a\" JOIN \"b\"\n");
    let folder = Folder::new().with("a.ppl", program).with("wrong", script);
    let call = folder.run("pokediff a.ppl --against 'sh wrong {}'").status(1).stderr_has("took");
    let [shown, _] = call.stdout_has("in frame 20000\n    KeyError: JOIN\n").check();
    assert!(shown.contains(" JOIN \"") && !shown.contains("GROWL\n"), "{shown}");
}

#[test]
#[cfg(target_os = "linux")]
fn no_process_or_folder_outlives_the_tool() {
    // `cat` reads the pipe to its end only once each `sleep`, which holds it open, is gone.
    let script = "sleep 1000 >&3 & setsid sh -c 'sleep 1000 & echo >started; wait' >&3 & wait";
    let folder = Folder::new().with("a.ppl", TIDY).with("slow", script);
    folder.run("mkfifo started; mkdir tmp").check();
    let tool = "TMPDIR=tmp pokediff a.ppl --against 'sh slow {}' --timeout 1000 3>&1";
    for (signal, status) in [("TERM", "143\n"), ("HUP", "129\n")] {
        let line =
            format!("({tool} & read _ <started; kill -{signal} $!; wait $!; echo $?) | cat; ls -A tmp");
        folder.run(&line).stdout(status).stderr_has("").check();
    }
    folder.write("slow", "setsid sh -c 'sleep 1000 & echo >started; wait' >&3 & read _ <started; pokerun $1");
    folder.run(&format!("({tool} >&- 2>&-) | cat; ls -A tmp")).check();
}

#[test]
fn the_command_gets_no_shell_and_one_mismatch_can_be_enough() {
    let folder = Folder::new();
    let flags =
        "--dialect parappa --seed 1 --cases 9 --fail-fast --against 'false {} ; touch $HOME/made >made'";
    let report = report(&folder, flags, 1);
    assert!(report["mismatches"] == 1 && report["cases"].as_u64().unwrap() < 9, "{report}");
    assert_eq!(folder.names(), ["pokediff-failures"]);
}

#[test]
fn a_faulty_call_is_refused() {
    let folder = Folder::new().with("file", "");
    let refuses = |flags: &str, message: &str| folder.run(&format!("pokediff {flags}")).refuses(message);
    refuses("--against ruby", "the `--against` command needs `{}` where the program's file goes");
    refuses("--against '\"ruby {}'", "the `--against` command has an unclosed quote");
    refuses("--against './absent {}'", "cannot run `./absent`: no such file or directory");
    refuses("--emit file", "cannot create file: file exists");
    refuses(".", "there are no programs to test");
    for flags in [
        "--seed 1 --shard 0/2",
        "--seed 1 --shard 3/2",
        "--shard 1/2",
        "--time 0",
        "--cases 0",
        ". --cases 1",
    ] {
        folder.run(&format!("pokediff {flags}")).status(2).stderr_has("error: ").check();
    }
}

#[test]
fn every_planted_bug_still_has_its_place() {
    let read = |path: &str| std::fs::read_to_string(in_project(path)).unwrap();
    let bugs: toml::Table = read("scripts/planted-bugs.toml").parse().unwrap();
    assert!(bugs.len() >= 20);
    for (name, bug) in bugs {
        let code = bug["code"].as_str().unwrap().replace(['«', '»'], "");
        let places = read(bug["file"].as_str().unwrap()).matches(&code).count();
        assert_eq!(places, 1, "update `{name}` in scripts/planted-bugs.toml");
    }
}
