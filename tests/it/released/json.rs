//! The keys of every JSON output.

use serde_json::Value;

use super::samples;
use crate::harness::json;
use crate::programs::MISSPELT;

/// Asserts that the object at `pointer` has each of the space-separated `keys`.
#[track_caller]
fn has_keys(document: &Value, pointer: &str, keys: &str) {
    let object = document.pointer(pointer).unwrap_or_else(|| panic!("no {pointer} in {document}"));
    for key in keys.split(' ') {
        assert!(object.get(key).is_some(), "no {pointer}/{key} in {document}");
    }
}

/// What a line prints on standard output, whatever its status.
fn printed(line: &str) -> String {
    let folder = samples().with("b.ppl", MISSPELT);
    let [output, _] = folder.run(&format!("{line} || true")).stdout_has("{").stderr_has("").check();
    output
}

#[test]
fn of_pokecheck() {
    let report = json(&printed("pokecheck b.ppl --format json"));
    has_keys(&report, "", "findings omitted");
    let keys = "path line column end_line end_column rule severity message label help fixes";
    has_keys(&report, "/findings/0", keys);
    has_keys(&report, "/findings/0/fixes/0", "title certain edits");
    has_keys(&report, "/findings/0/fixes/0/edits/0", "line column end_line end_column text");

    let log = json(&printed("pokecheck b.ppl --format sarif"));
    has_keys(&log, "/runs/0/properties", "omitted");
    has_keys(&log, "/runs/0/tool/driver/rules/0", "id help");
    has_keys(&log, "/runs/0/results/0", "ruleId level message locations fixes");
}

#[test]
fn of_a_batch() {
    let report = json(&printed("pokerun --batch a.ppl --format json"));
    has_keys(&report, "", "cases passed failed broken blessed");
    has_keys(&report, "/cases/0", "path result details");
}

#[test]
fn of_a_trace() {
    let lines = |line| printed(line).lines().map(json).collect::<Value>();
    let trace = lines("pokerun --trace=json --max-steps 1 a.ppl 2>&1");
    has_keys(&trace, "/0", "step line column action changes");
    has_keys(&trace, "/0/changes/0", "name before after");
    has_keys(&trace, "/1", "error rule line column");
    let trace = lines("echo '7 stack' | pokec --to pokelang - | pokerun --no-stack --trace=json - 2>&1");
    has_keys(&trace, "/1", "aside");
}

#[test]
fn of_pokediff() {
    let report = json(&printed("pokediff --dialect pokepl --cases 2 --seed 1 --format json"));
    has_keys(&report, "", "cases mismatches skipped seed dialects instructions_never_run failures");
    has_keys(&report, "/dialects/0", "dialect cases mismatches endings median_steps constructs_never_run");
    has_keys(&report, "/dialects/0/endings", "normal error limit invalid");

    let report = json(&printed("pokediff a.ppl --against 'true {}' --format json"));
    has_keys(&report, "/failures/0", "dialect origin oracle problem saved program evidence");
    has_keys(&report, "/failures/0/evidence/0", "title text");
}
