//! What happens where the system grants less memory than a source or a run needs.

#![cfg(target_os = "linux")]

use crate::harness::Folder;
use crate::programs::TIDY;

/// Room for a tool and a small program, in a debug build too.
const TIGHT: &str = "ulimit -v 100000";
const REFUSAL: &str = "the system's memory limit";

/// Needs about 200 MB in any tool.
fn dense() -> String {
    "1;".repeat(4_000_000)
}

/// Leaves a string of `2 << times` bytes in MEW.
fn doubling(times: usize) -> String {
    format!("WILD MEW APPEARED\nNAME MEW \"ab\"\n{}", "NAME MEW LIKE MEW JOIN MEW\n".repeat(times))
}

#[test]
fn a_source_that_would_not_fit_is_refused_and_costs_no_other_file() {
    let folder = Folder::new().with("a.tpcg", dense()).with("b.ppl", TIDY.to_lowercase());
    let run = |line: &str| folder.run(&format!("{TIGHT}; {line}")).status(3);
    run("pokerun a.tpcg").stderr_has(REFUSAL).check();
    run("pokerun --emit ir a.tpcg").stderr_has(REFUSAL).check();
    run("pokecheck -q --fix a.tpcg").stdout_has(REFUSAL).check();
    run("pokefmt -q --jobs 2").stderr_has(REFUSAL).check();
    folder.holds("b.ppl", TIDY);
    assert!(std::fs::read_to_string(folder.path("a.tpcg")).unwrap() == dense());
}

#[test]
fn a_refusal_needs_no_memory_for_each_line() {
    let folder = Folder::new().with("a.ppl", "\n".repeat(30_000_000));
    folder.run(&format!("{TIGHT}; pokecheck -q")).status(3).stdout_has(REFUSAL).check();
}

#[test]
fn what_would_not_fit_as_code_is_interpreted() {
    let body = "MEW LEVELED UP\n".repeat(50_000);
    let text =
        format!("WILD MEW APPEARED\nLEVEL MEW 0\nBATTLE MEW WEAKER THAN 99999\n{body}OKAY\nMEW USED GROWL\n");
    let folder = Folder::new().with("a.ppl", text);
    folder.run(&format!("{TIGHT}; pokerun --emit ir a.ppl")).status(3).stderr_has(REFUSAL).check();
    folder.run(&format!("{TIGHT}; pokerun a.ppl")).stdout("100000\n").check();
}

#[test]
fn a_run_that_outgrows_the_memory_stops_at_a_limit() {
    let folder = Folder::new()
        .with("stack.parappa", "□○△···············✕·····□")
        .with("speech.tpcg", format!("(set main_text \"ab\");{}", "(say (get main_text));".repeat(30)))
        .with("line.ppl", "WILD MEW APPEARED\nMEW USED SUBSTITUTE\n")
        .with("text.ppl", doubling(30));
    for (name, words) in [
        ("stack", "{ 1 } { 7 7 7 7 } while"),
        ("calls", "0 { 0 load exec 1 pop } store 0 load exec"),
        ("keys", "0 { 1 } { dup dup store 1 + } while"),
        ("array", "[ 1 ] { 1 } { dup join } while"),
        ("arrays", "{ 1 } { [ 1 2 ] } while"),
    ] {
        folder.run(&format!("pokec --to pokelang - -o {name}.poke")).stdin(words).check();
    }
    for name in folder.names() {
        for engine in ["reference", "optimized"] {
            let line = format!("ulimit -v 50000; pokerun --engine {engine} {name} </dev/zero >/dev/null");
            folder.run(&line).status(3).stderr_has(REFUSAL).check();
        }
    }
}

#[test]
fn a_configuration_that_would_not_fit_is_refused() {
    let folder =
        Folder::new().with("pokekit.toml", format!("a = [{}]", "1,".repeat(2_000_000))).with("a.ppl", TIDY);
    let message = format!("pokekit.toml: working on the file would exceed {REFUSAL}");
    folder.run(&format!("{TIGHT}; pokerun a.ppl")).status(3).stderr_has(message).check();
}

#[test]
fn code_between_strings_that_span_lines_is_foreseen() {
    let folder = Folder::new().with("a.tpcg", format!("{}\"a\nb\";", "1;".repeat(100)).repeat(20_000));
    folder.run(&format!("{TIGHT}; pokecheck -q")).status(3).stdout_has(REFUSAL).check();
}

#[test]
fn a_case_that_prints_too_much_fails_alone() {
    let folder = Folder::new()
        .with("a.ppl", format!("{}{}", doubling(20), "MEW USED GROWL\n".repeat(200)))
        .with("a.out", "ab\n")
        .with("b.ppl", TIDY);
    let [output, _] = folder.run(&format!("{TIGHT}; pokerun --batch")).status(1).stdout_has(REFUSAL).check();
    assert!(output.contains("1 passed"), "{output}");
}

#[test]
fn the_repl_and_a_saved_world_heed_the_limit() {
    let script = format!("(set 0 \"ab\");{}", "(set 0 (+ (get 0) (get 0)));".repeat(23));
    let folder = Folder::new().with("a.tpcg", script);
    let run = |line: &str| folder.run(&format!("{TIGHT}; {line}")).status(3).stderr_has(REFUSAL);
    run("pokerun --save-world w.toml a.tpcg").check();
    run("pokerun --repl --dialect textpcg </dev/zero").check();
    let pushes = "700000 { dup } { 1 - dup dup dup } while 1 1 1";
    let call = folder.run("pokec --to pokelang - -o a.poke");
    call.stdin(pushes).check();
    run("pokerun --repl --dialect pokelang --no-stack <a.poke").check();
    assert_eq!(folder.names(), ["a.poke", "a.tpcg"]);
}
