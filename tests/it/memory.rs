//! Whatever is beyond a limit is refused by name, long before 2 GiB of memory are used.

#![cfg(target_os = "linux")]

use crate::harness::Folder;
use crate::programs::TIDY;

const CAP: &str = "ulimit -v 2097152";

/// Leaves a string of `2 << times` bytes in MEW.
fn doubling(times: usize) -> String {
    format!("WILD MEW APPEARED\nNAME MEW \"ab\"\n{}", "NAME MEW LIKE MEW JOIN MEW\n".repeat(times))
}

#[test]
fn a_source_with_too_many_tokens_is_refused_and_costs_no_other_file() {
    let dense = "1;".repeat(8_000_001);
    let folder = Folder::new().with("a.tpcg", &dense).with("b.ppl", TIDY.to_lowercase());
    folder.run(&format!("{CAP}; pokefmt -q --jobs 2")).status(3).stderr_has("the token limit").check();
    folder.holds("b.ppl", TIDY);
    assert!(std::fs::read_to_string(folder.path("a.tpcg")).unwrap() == dense);
}

#[test]
fn two_sources_at_the_token_limit_are_checked() {
    let dense = format!("\"{}\"", "a".repeat(15_990_000));
    let folder = Folder::new().with("a.pokes", &dense).with("b.pokes", dense.replace('a', "😀"));
    folder.run(&format!("{CAP}; pokecheck --jobs 2")).stderr_has("2 files checked: no findings").check();
}

#[test]
fn a_run_that_grows_for_ever_stops_at_a_limit() {
    let folder = Folder::new()
        .with("speech.tpcg", format!("(set main_text \"ab\");{}", "(say (get main_text));".repeat(30)))
        .with("line.ppl", "WILD MEW APPEARED\nMEW USED SUBSTITUTE\n")
        .with("text.ppl", doubling(30));
    for (name, words) in [("stack", "{ 1 } { 7 7 7 7 } while"), ("array", "[ 1 ] { 1 } { dup join } while")] {
        folder.run(&format!("pokec --to pokelang - -o {name}.poke")).stdin(words).check();
    }
    for name in folder.names() {
        for engine in ["reference", "optimized"] {
            let line = format!("{CAP}; pokerun --engine {engine} {name} </dev/zero >/dev/null");
            folder.run(&line).status(3).stderr_has("memory limit of").check();
        }
    }
}

#[test]
fn a_case_that_prints_too_much_fails_alone() {
    let folder = Folder::new()
        .with("a.ppl", format!("{}{}", doubling(20), "MEW USED GROWL\n".repeat(200)))
        .with("a.out", "ab\n")
        .with("b.ppl", TIDY);
    let call = folder.run(&format!("{CAP}; pokerun --batch"));
    let [output, _] = call.status(1).stdout_has("the collected output limit").check();
    assert!(output.contains("1 passed"), "{output}");
}
