use serde_json::json;

use crate::harness::{Folder, json};
use crate::programs::{FIXABLE, MISSPELT, TIDY, WASTEFUL};

const ADVICE: &str = "there is no Pokémon `MEWW`; did you mean MEW?";

#[test]
fn any_finding_fails_unless_told_otherwise() {
    let folder = Folder::new().with("a.ppl", TIDY).with("b.ppl", WASTEFUL);
    folder.run("pokecheck a.ppl").stderr("1 file checked: no findings\n").check();
    folder
        .run("pokecheck")
        .status(1)
        .stdout_has("warning[unused-value]")
        .stderr("2 files checked: 1 finding\n")
        .check();
    folder
        .run("pokecheck a.ppl gone.ppl")
        .status(2)
        .stderr_has("1 file checked: no findings; 1 file could not be checked\n")
        .check();
    folder.run("pokecheck -q --exit-zero").stdout_has("b.ppl:2:").check();
    folder
        .run("pokecheck -q --exit-zero gone.ppl")
        .refuses("cannot read gone.ppl: no such file or directory");
}

#[test]
fn flags_and_comments_choose_among_the_optional_rules() {
    let folder = Folder::new().with("a.ppl", WASTEFUL).with("b.ppl", MISSPELT);
    folder.run("pokecheck -q a.ppl --ignore endless-loop,unused-value").check();
    folder.run("pokecheck -q a.ppl --select endless-loop").check();
    folder.run("pokecheck -q b.ppl --select endless-loop").status(1).stdout_has("unknown-name").check();
    folder.run("pokecheck --select unusedvalue").status(2).stderr_has("did you mean unused-value?").check();
    folder.run("pokecheck --ignore unknown-name").status(2).stderr_has("cannot be turned off").check();
    folder.run("pokecheck -q -").stdin(WASTEFUL.replace('1', "1 ~ pokecheck: allow unused-value")).check();
}

#[test]
fn an_allowance_outlasts_formatting_and_covers_no_other_statement() {
    let long = "x".repeat(60);
    let script = format!(
        "(set -2 1);\n(set -1 (+ \"{long}\" \"{long}\")); // pokecheck: allow negative-register\n(set -3 1);\n"
    );
    let attack = "CHARMANDER uses TACKLE! It's not very effective!";
    let battle = format!(
        "Go! CHARMANDER!\nFoe GARY sends out GEODUDE!\n{attack} // pokecheck: allow unlearnt-move\n{attack}\n"
    );
    let folder = Folder::new().with("a.tpcg", script).with("a.poke", battle);
    let count = "pokecheck -q --format short --select negative-register,unlearnt-move | cut -d: -f1";
    for line in [count.to_owned(), format!("pokefmt -q; {count}")] {
        folder.run(&format!("{line} || true")).stdout("a.poke\na.tpcg\na.tpcg\n").check();
    }
}

#[test]
fn safe_fixes_are_previewed_or_applied_and_unsafe_ones_on_request() {
    let folder = Folder::new().with("a.ppl", FIXABLE).with("b.ppl", MISSPELT);
    let hint = "2 files checked: 2 findings; `--fix` can mend 1; `--fix --unsafe-fixes` can mend 1 more\n";
    let [report, _] = folder
        .run("pokecheck")
        .status(1)
        .stdout_has("note: safe fix (`--fix`): write ABRA")
        .stderr(hint)
        .check();
    assert!(report.contains("note: unsafe fix (`--fix --unsafe-fixes`): write MEW"), "{report}");
    for (flags, files) in [("--diff", 1), ("--fix --diff", 1), ("--diff --unsafe-fixes", 2)] {
        let call = folder.run(&format!("pokecheck {flags}")).status(1).stderr(hint);
        let [diff, _] = call.stdout_has("-ABRAA USED GROWL\n+ABRA USED GROWL\n").check();
        assert_eq!(diff.matches("+++").count(), files);
    }
    let left = "2 files checked: 1 fixed, 1 finding left; `--fix --unsafe-fixes` can mend 1 more\n";
    folder.run("pokecheck --fix").status(1).stdout_has("b.ppl:3:1").stderr(left).check();
    folder.holds("a.ppl", FIXABLE.replace("ABRAA", "ABRA"));
    folder.holds("b.ppl", MISSPELT);
    folder
        .run("pokecheck --fix --unsafe-fixes")
        .stderr("2 files checked: 1 fixed, no findings left\n")
        .check();
    folder.holds("b.ppl", TIDY);
}

#[test]
fn json_and_sarif_give_the_kind_of_each_fix() {
    for (text, is_safe) in [(FIXABLE, true), (MISSPELT, false)] {
        let report = |format| {
            let call = Folder::new().with("a.ppl", text);
            json(&call.run(&format!("pokecheck -q --format {format}")).status(1).stdout_has("{").check()[0])
        };
        let fix = &report("json")["findings"][0]["fixes"][0];
        assert_eq!((&fix["safe"], &fix["certain"]), (&json!(is_safe), &json!(is_safe)));
        assert_eq!(report("sarif")["runs"][0]["results"][0]["fixes"][0]["properties"]["safe"], is_safe);
    }
}

#[test]
fn sarif_describes_its_rules_and_says_what_could_not_be_checked() {
    let folder = Folder::new().with("a.ppl", MISSPELT).with("bad/b.ppl", TIDY).with("bad/pokekit.toml", "=");
    let run = |arguments: &str, status| {
        let call = folder.run(&format!("pokecheck --format sarif {arguments}")).status(status);
        json(&call.stdout_has("{").stderr_has("").check()[0])["runs"][0].take()
    };
    let checked = run("a.ppl", 1);
    assert_eq!(checked["invocations"][0]["executionSuccessful"], true);
    let rule = &checked["tool"]["driver"]["rules"][0];
    let [short, full] =
        ["shortDescription", "fullDescription"].map(|key| rule[key]["text"].as_str().unwrap());
    assert!(!short.is_empty() && full.len() > short.len());

    for arguments in ["bad", "--config gone.toml", "a.ppl gone.ppl"] {
        assert_eq!(run(arguments, 2)["invocations"][0]["executionSuccessful"], false, "{arguments}");
    }
    let notification = &run("'{0}.ppl'", 2)["invocations"][0]["toolExecutionNotifications"][0];
    assert_eq!(notification["message"]["text"], "cannot read {{0}}.ppl: no such file or directory");
    assert_eq!(notification["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "%7B0%7D.ppl");
}

#[test]
fn fixed_standard_input_goes_to_standard_output_and_what_is_left_to_standard_error() {
    let misspelt = WASTEFUL.replace("MEW USED", "MEWW USED");
    Folder::new()
        .run("pokecheck --fix --unsafe-fixes -")
        .stdin(misspelt)
        .status(1)
        .stdout(WASTEFUL)
        .stderr_has("<stdin>:2:")
        .check();
}

#[test]
fn a_flood_of_findings_is_counted_and_still_fixed() {
    let folder = Folder::new().with("a.ppl", format!("{TIDY}{}", "MEWW USED GROWL\n".repeat(1500)));
    let [report, _] = folder
        .run("pokecheck -q --format short")
        .status(1)
        .stdout_has("a.ppl: 1400 more findings not shown\n")
        .check();
    assert_eq!(report.lines().count(), 101);
    folder
        .run("pokecheck -q --max-findings 1 --format json")
        .status(1)
        .stdout_has("\"omitted\": 1499")
        .check();
    folder.run("pokerun a.ppl").status(1).stderr_has("a.ppl: 1400 more findings not shown\n").check();
    folder.run("pokecheck").status(1).stdout_has("").stderr_has("can mend at least 100\n").check();
    folder
        .run("pokecheck --fix --unsafe-fixes")
        .stderr("1 file checked: 1500 fixed, no findings left\n")
        .check();
}

#[test]
fn each_format_keeps_a_name_as_text() {
    let name = "é, 5%:\n::x.ppl";
    let folder = Folder::new().with(name, MISSPELT);
    let report = |format: &str| folder.run(&format!("pokecheck -q --format {format}")).status(1);
    report("short").stdout(format!("é, 5%:␊::x.ppl:3:1: error[unknown-name]: {ADVICE}\n")).check();
    let place = "file=é%2C 5%25%3A%0A%3A%3Ax.ppl,line=3,endLine=3,col=1,endColumn=5";
    report("github").stdout(format!("::error title=unknown-name,{place}::{ADVICE}\n")).check();

    let edit = json!({ "line": 3, "column": 1, "end_line": 3, "end_column": 5, "text": "MEW" });
    let finding = json!({
        "path": name, "line": 3, "column": 1, "end_line": 3, "end_column": 5,
        "rule": "unknown-name", "severity": "error",
        "message": "there is no Pokémon `MEWW`", "label": null, "help": "did you mean MEW?",
        "fixes": [{ "title": "write MEW", "safe": false, "certain": false, "edits": [edit] }],
    });
    assert_eq!(
        json(&report("json").stdout_has("{").check()[0]),
        json!({ "findings": [finding], "omitted": 0 })
    );

    let run = &json(&report("sarif").stdout_has("\"version\": \"2.1.0\"").check()[0])["runs"][0];
    let location = json!({
        "artifactLocation": { "uri": "%C3%A9%2C%205%25%3A%0A%3A%3Ax.ppl" },
        "region": { "startLine": 3, "startColumn": 1, "endLine": 3, "endColumn": 5 },
    });
    assert_eq!(run["results"][0]["locations"][0]["physicalLocation"], location);
    assert_eq!(run["results"][0]["message"]["text"], ADVICE);
    assert_eq!(run["results"][0]["ruleId"], run["tool"]["driver"]["rules"][0]["id"]);
}

#[test]
fn a_clean_run_still_gives_a_document() {
    Folder::new()
        .run("pokecheck -q --format json")
        .stdout("{\n  \"findings\": [],\n  \"omitted\": 0\n}\n")
        .check();
}

#[test]
fn a_rule_is_explained() {
    let folder = Folder::new();
    let [page, _] = folder
        .run("pokecheck --explain Syntax-Error --dialect pokepl")
        .stdout_has("## syntax-error\n\n### PokePL\n")
        .check();
    assert_eq!(page.matches("### ").count(), 1);
    folder
        .run("pokecheck --explain syntax-eror")
        .refuses("there is no rule `syntax-eror`; did you mean syntax-error?");
}

#[test]
fn portability_is_checked_on_request() {
    let text = "WILD ABRA APPEARED\nNAME ABRA LIKE (- \"a\" JOIN \"b\" -)\nABRA USED GROWL\n";
    let folder = Folder::new()
        .with("a.ppl", text)
        .with("on.toml", "portable = true")
        .with("off.toml", "portable = true\n[[override]]\nfiles = ['a.*']\nportable = false");
    for flags in ["", "--config off.toml", "--portable --ignore not-portable"] {
        folder.run(&format!("pokecheck -q {flags}")).check();
    }
    for flags in ["--portable", "--config on.toml", "--select not-portable"] {
        folder.run(&format!("pokecheck -q {flags}")).status(1).stdout_has("warning[not-portable]").check();
    }
}
