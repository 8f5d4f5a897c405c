//! `pokerun --batch`.

use serde_json::json;

use crate::harness::{Folder, json};
use crate::programs::{DICE, ECHO, ENDLESS, MISSPELT, TIDY, as_saved, reading, writing};

fn mixed() -> Folder {
    Folder::new()
        .with("echo.ppl", ECHO)
        .with("echo.in", "<a&b>\n")
        .with("echo.out", "other\n")
        .with("fine.ppl", TIDY)
        .with("odd.ppl", TIDY)
        .with("odd.toml", "max_step = 1")
}

const DIFF: &str = "--- expected\n+++ actual\n@@ -1 +1 @@\n-other\n+<a&b>\n";
const COMPLAINT: &str = "odd.toml:1:1: there is no key `max_step` here; did you mean max_steps?\n";

#[test]
fn each_failure_gets_its_details_and_all_a_count() {
    let report = format!(
        "FAILED echo.ppl\n{DIFF}\nBROKEN odd.ppl\n{COMPLAINT}\n3 cases: 1 passed, 1 failed, 1 broken; output not compared in 1\n"
    );
    mixed().run("pokerun --batch").status(2).stdout(&report).check();
    mixed().run("pokerun --batch *").status(2).stdout(report).check();
    mixed().run("pokerun --batch echo.ppl").status(1).stdout_has("1 case: 0 passed, 1 failed\n").check();
    Folder::new().run("pokerun --batch").refuses("there are no cases to run");
}

#[test]
fn results_come_as_json_or_junit() {
    let [report, _] =
        mixed().run("pokerun --batch --format json --color always").status(2).stdout_has("{").check();
    let cases = json!([
        { "path": "echo.ppl", "result": "failed", "details": DIFF },
        { "path": "fine.ppl", "result": "passed", "details": "" },
        { "path": "odd.ppl", "result": "broken", "details": COMPLAINT },
    ]);
    assert_eq!(
        json(&report),
        json!({
            "cases": cases, "passed": 1, "failed": 1, "broken": 1, "blessed": 0, "not_compared": 1, "orphans": [],
        })
    );
    insta::assert_snapshot!(
        mixed().run("pokerun --batch --format junit").status(2).stdout_has("<").check()[0]
    );
}

#[test]
fn the_status_is_compared_and_at_a_limit_only_the_start_of_the_output() {
    let folder = Folder::new().with("a.ppl", ENDLESS).with("a.out", "1\n1\n");
    for saved in as_saved("exit = 3\nmax_steps = 100\n") {
        folder.write("a.toml", saved);
        folder.run("pokerun --batch --max-steps 1").stdout("1 case: 1 passed\n").check();
    }
    folder.write("a.out", "1\n2\n");
    folder.run("pokerun --batch").status(1).stdout_has(" 1\n-2\n+1\n").check();
    folder.write("a.toml", "");
    let [report, _] = folder
        .run("pokerun --batch --max-steps 100000")
        .status(1)
        .stdout_has("exit status 3, expected 0\nerror[limit-reached]")
        .check();
    assert!(report.lines().count() < 100 && report.contains("first differ on line 2"), "{report}");
}

#[test]
fn each_case_has_its_own_files_in_memory() {
    let folder = Folder::new()
        .with("a.ppl", writing("f.txt") + &reading("f.txt").replace("MUK", "MEW"))
        .with("a.out", "new\n")
        .with("b.ppl", reading("f.txt"))
        .with("b.toml", "exit = 1")
        .with("f.txt", "real");
    folder.run("pokerun --batch --jobs 1").stdout_has("2 cases: 2 passed").check();
    folder.holds("f.txt", "real");
}

#[test]
fn blessing_records_all_that_it_takes_to_pass() {
    let folder = Folder::new()
        .with("dice.ppl", DICE)
        .with("endless.ppl", ENDLESS)
        .with("endless.toml", "exit = 1 # Why\r\nmax_steps = 10_000")
        .with("hello.ppl", TIDY)
        .with("invalid.ppl", MISSPELT);
    folder
        .run("pokerun --batch --bless")
        .stdout_has("BLESSED invalid.ppl\nexit status 1, was 0\nerror[unknown-name]")
        .check();
    folder.holds("dice.toml", "seed = 0\n");
    folder.holds("endless.toml", "exit = 3 # Why\r\nmax_steps = 10_000");
    folder.holds("endless.out", "1\n".repeat(512));
    folder.holds("hello.out", "hi\n");
    folder.holds("invalid.toml", "exit = 1\n");
    assert!(!folder.path("hello.toml").exists() && !folder.path("hello.in").exists());
    folder.run("pokerun --batch && pokerun --batch --bless").stdout("4 cases: 4 passed\n".repeat(2)).check();
}

#[test]
fn a_failure_names_what_saving_did_to_the_case() {
    for (name, content, cause) in [
        ("a.out", &b"hi\r\n"[..], "only in their line endings"),
        ("a.OUT", b"hi", "only in white space"),
        ("a.out", b"\xff\xfeh\0i\0\n\0", "in another encoding"),
        ("a.in", b"\xef\xbb\xbfhi\n", "the .in file is UTF-16 or has a byte-order mark"),
    ] {
        let folder = Folder::new().with("a.ppl", ECHO).with("a.in", "hi\n");
        if name == "a.in" {
            folder.write("a.out", "hi\n");
        }
        folder.with(name, content).run("pokerun --batch").status(1).stdout_has(cause).check();
    }
}

#[test]
fn a_terminal_gets_a_progress_bar() {
    let shown = Folder::new().with("a.ppl", TIDY).with("a.out", "hi\n").on_terminal("pokerun --batch");
    assert!(shown.contains("0/1 cases") && shown.ends_with("1 case: 1 passed\n"), "{shown:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn greedy_cases_take_turns_where_the_address_space_holds_only_one() {
    let greedy = "[ 1 ] { dup len 100000 < } { dup join } while { 1 } { dup 1 append } while";
    let folder = Folder::new().with("a.toml", "exit = 3").with("b.toml", "exit = 3");
    folder.run("pokec --to pokelang - -o a.poke && cp a.poke b.poke").stdin(greedy).check();
    folder.run("ulimit -v 1250000; pokerun --batch --jobs 2").stdout_has("2 passed").check();
}

#[test]
fn programs_of_one_name_are_not_blessed_over_each_other() {
    let folder = Folder::new().with("a.ppl", TIDY).with("a.tpcg", "(get 0);").with("b.ppl", TIDY);
    folder
        .run("pokerun --batch --bless")
        .status(2)
        .stdout_has("a.tpcg: another program has this name")
        .check();
    assert_eq!(folder.names(), ["a.ppl", "a.tpcg", "b.out", "b.ppl"]);
}

#[test]
fn blessing_keeps_the_result_of_a_program_that_has_become_invalid() {
    for options in ["", "exit = 1\n"] {
        let folder = Folder::new().with("a.ppl", MISSPELT).with("a.out", "hi\n").with("a.toml", options);
        let [report, _] = folder
            .run("pokerun --batch --bless")
            .status(1)
            .stdout_has("FAILED a.ppl\nerror[unknown-name]")
            .check();
        assert!(report.contains("delete its .out file"), "{report}");
        folder.holds("a.out", "hi\n");
        folder.holds("a.toml", options);
    }
}

#[test]
fn data_without_a_program_is_reported() {
    let folder = Folder::new()
        .with("new.ppl", TIDY)
        .with("old.out", "hi\n")
        .with("sub/old.IN", "")
        .with("excluded.ppl", TIDY)
        .with("excluded.out", "")
        .with("pokekit.toml", "exclude = ['excluded.ppl']");
    let warning = |name| format!("warning: {name} has no program beside it, so no case uses it\n");
    for line in ["pokerun --batch", "pokerun --batch new.ppl *.out sub"] {
        folder
            .run(line)
            .stdout("1 case: 1 passed; output not compared in 1; 2 files without a program\n")
            .stderr(warning("old.out") + &warning("sub/old.IN"))
            .check();
    }
}

#[test]
fn a_file_that_cannot_be_read_breaks_its_case() {
    for name in ["a.in", "a.out", "a.toml"] {
        for make in ["ln -s gone", "mkdir", "mkfifo"] {
            let line = format!("{make} {name}; pokerun --batch");
            Folder::new()
                .with("a.ppl", TIDY)
                .run(&line)
                .status(2)
                .stdout_has(format!("BROKEN a.ppl\ncannot read {name}"))
                .check();
        }
    }
}

#[test]
fn a_case_runs_in_the_world_that_it_names() {
    let world = "# Shared\r\n[registers]\r\n0 = 41\r\n";
    let folder = Folder::new()
        .with("sub/a.tpcg", "(set 0 (+ (get 0) 1));\n")
        .with("sub/a.toml", "values = true\nworld = 'a.world.toml'\n")
        .with("sub/a.world.toml", world);
    folder
        .run("pokerun --batch --bless sub/*")
        .stdout("BLESSED sub/a.tpcg\n1 case: 0 passed, 1 blessed\n")
        .check();
    folder.holds("sub/a.out", "42\n");
    folder.holds("sub/a.world.toml", world);
    for engine in ["reference", "optimized"] {
        folder.run(&format!("pokerun --batch --engine {engine}")).stdout("1 case: 1 passed\n").check();
    }
    folder.write("sub/a.world.toml", "\nregistres = 1");
    folder.run("pokerun --batch").status(2).stdout_has("sub/a.world.toml:2:1: there is no key").check();
    folder
        .run("rm sub/a.world.toml; pokerun --batch")
        .status(2)
        .stdout_has("cannot read sub/a.world.toml")
        .check();
}

#[test]
fn pokediff_runs_a_case_in_its_world() {
    let folder = Folder::new()
        .with("a.tpcg", "(/ 1 (get 0));\n")
        .with("a.toml", "world = 'cellar.toml'\n")
        .with("cellar.toml", "registers.0 = 1\n");
    let endings = || {
        json(&folder.run("pokediff a.tpcg --format json").stdout_has("{").check()[0])["dialects"][0]["endings"].take()
    };
    assert_eq!(endings()["normal"], 1);
    folder.write("cellar.toml", "registers.0 = 0\n");
    assert_eq!(endings()["error"], 1);
}
