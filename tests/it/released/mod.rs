//! What version 0.1.0 released keeps working. More may be added, but nothing here may change.
//!
//! That version read `config.toml`, and wrote the other files in this folder.

mod api;
mod json;

use std::fs;

use crate::harness::{Folder, in_project};
use crate::programs::{MESSY, TIDY, WASTEFUL};

fn fixture(name: &str) -> String {
    fs::read_to_string(in_project("tests/it/released").join(name)).unwrap()
}

fn samples() -> Folder {
    Folder::new()
        .with("a.ppl", TIDY)
        .with("a.out", "hi\n")
        .with("a.tpcg", "(get 0);\n")
        .with("words.pokes", "6 7 *\n")
        .with("empty.toml", "")
}

#[track_caller]
fn succeeds(folder: &Folder, line: &str) {
    folder.run(line).stdout_has("").stderr_has("").check();
}

#[test]
fn the_flags_that_all_tools_share() {
    let folder = samples();
    for tool in ["pokerun", "pokefmt", "pokecheck", "pokediff", "pokec", "pokels"] {
        for flag in ["-h", "--help", "-V", "--version", "--generate-man"] {
            folder.run(&format!("{tool} {flag}")).stdout_has(tool).check();
        }
        for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
            folder.run(&format!("{tool} --generate-completions {shell}")).stdout_has(tool).check();
        }
        // A wrong value is refused before `--help` is reached.
        for dialect in ["pokebattle", "pokelang", "pokelang-draft", "pokepl", "parappa", "textpcg"] {
            succeeds(&folder, &format!("{tool} --dialect {dialect} --help"));
        }
        for color in ["auto", "always", "never"] {
            succeeds(&folder, &format!("{tool} --color {color} --help"));
        }
    }
    for flag in ["--isolated", "--config empty.toml"] {
        for call in ["pokerun a.ppl", "pokefmt a.ppl", "pokecheck a.ppl", "pokec --to js words.pokes"] {
            succeeds(&folder, &format!("{call} {flag}"));
        }
        succeeds(&folder, &format!("pokels --stdio {flag} --help"));
    }
}

#[test]
fn the_flags_of_each_tool() {
    let folder = samples();
    let lines = "\
        pokerun a.ppl --strict --max-steps 9 --halt-on-eof --seed 1 --allow-dir . --engine reference
        pokerun a.ppl --engine optimized
        pokerun a.ppl --trace
        pokerun a.ppl --trace=text
        pokerun a.ppl --trace=json
        pokerun a.ppl --emit ir
        pokerun --repl --dialect pokepl
        pokerun a.tpcg --values --repeat 2 --markup raw --world empty.toml --save-world saved.toml
        pokerun a.tpcg --markup plain
        pokerun a.tpcg --markup ansi
        pokerun --batch a.ppl --bless -j 1 --format pretty
        pokerun --batch a.ppl --jobs 1 --format json
        pokerun --batch a.ppl --format junit
        pokec words.pokes --to pokelang -o a.poke
        pokec a.poke --to pokestack --output again.pokes
        pokerun a.poke --no-stack
        pokefmt a.poke --annotate -q -j 1
        pokefmt a.tpcg --check --diff --canonical --line-width 60 --quiet --force-exclude --jobs 1
        pokefmt --stdin-filename b.ppl - <a.ppl
        pokecheck a.ppl --fix --select unused-value --ignore endless-loop --strict --max-findings 1 -q -j 1
        pokecheck a.ppl --diff --exit-zero --quiet --force-exclude --jobs 1
        pokecheck --stdin-filename b.ppl - <a.ppl
        pokecheck --explain all
        for format in pretty short json sarif github; do pokecheck a.ppl --format $format || exit; done
        pokediff --dialect pokepl,textpcg --cases 2 --time 60 --seed 1 --shard 1/2 --fail-fast -j 1 --emit suite
        pokediff a.ppl --against 'pokerun {}' --timeout 60 --save failures --jobs 1 --format pretty";
    for line in lines.lines() {
        succeeds(&folder, line);
    }
}

#[test]
fn the_exit_codes() {
    let folder = samples().with("b.ppl", WASTEFUL).with("c.ppl", MESSY);
    for (line, status) in [
        ("pokecheck b.ppl", 1),
        ("pokefmt --check c.ppl", 1),
        ("pokerun gone.ppl", 2),
        ("pokecheck b.ppl gone.ppl", 2),
        ("pokerun --max-steps 1 a.ppl", 3),
    ] {
        folder.run(line).status(status).stdout_has("").stderr_has("").check();
    }
}

#[test]
fn the_rule_names() {
    let names: Vec<String> = fixture("rules.txt").lines().map(str::to_owned).collect();
    assert_eq!(names.len(), 69);
    samples().run(&format!("pokecheck -q a.ppl --select {}", names.join(","))).check();
}

#[test]
fn the_hook_ids() {
    let hooks = fs::read_to_string(in_project(".pre-commit-hooks.yaml")).unwrap();
    for id in ["pokefmt", "pokecheck"] {
        assert!(hooks.contains(&format!("- id: {id}\n")), "{id}");
    }
}

#[test]
fn a_configuration_with_every_key() {
    let folder = Folder::new()
        .with("pokekit.toml", fixture("config.toml"))
        .with("vendor/a.ppl", MESSY)
        .with("a.made.ppl", MESSY)
        .with("kept.generated.ppl", MESSY)
        .with("wasteful.parappa", WASTEFUL)
        .with("a.tpcg", "(set -1 (+ 1000 2000));\n");
    folder
        .run("pokefmt -q --check")
        .status(1)
        .stdout("would reformat a.tpcg\nwould reformat kept.generated.ppl\n")
        .check();
    folder.run("pokecheck -q").check();
}

#[test]
fn cases_with_every_key() {
    let cases = in_project("tests/it/released/cases");
    Folder::new()
        .run(&format!("pokerun --batch '{}'", cases.display()))
        .stdout_has("2 cases: 2 passed")
        .check();
}

#[test]
fn a_world_of_version_1() {
    let script = r#"
        (get 0); (get 1); (get 2); (get 3); (get current_room.short_description);
        (feoir (set main_text (+ (get main_text) " " (get object_iterator.name))));"#;
    let folder = Folder::new().with("world.toml", fixture("world.toml")).with("a.tpcg", script);
    let printed = "41\n2.5\n\"two\\nlines\"\ntrue\n\"A cellar\"\ntrue\nHere: Player Cook Rat \"Ré\"";
    folder.run("pokerun --values --world world.toml a.tpcg").stdout(printed).check();

    folder
        .run("echo '(get 0);' | pokerun --world world.toml --save-world saved.toml -")
        .stdout("Here:")
        .check();
    let saved = fs::read_to_string(folder.path("saved.toml")).unwrap();
    for line in fixture("world.toml").lines() {
        assert!(saved.lines().any(|kept| kept == line), "`{line}` is not in:\n{saved}");
    }
}
