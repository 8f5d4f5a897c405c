use std::os::unix::fs::symlink;

use crate::harness::{Folder, json};
use crate::programs::{DICE, ECHO, ENDLESS, MISSPELT, TIDY, as_saved, reading, writing};

#[test]
fn it_runs_a_file_however_it_was_saved_or_standard_input() {
    let folder = Folder::new();
    for saved in as_saved(ECHO) {
        folder.write("a.txt", saved);
        folder.run("pokerun a.txt").stdin("é\n").stdout("é\n").check();
    }
    folder.run("pokerun -").stdin(TIDY).stdout("hi\n").check();
}

#[test]
fn each_ending_has_its_status_and_keeps_the_output() {
    let folder = Folder::new()
        .with("invalid.ppl", format!("{TIDY}{MISSPELT}"))
        .with("reads.ppl", format!("{TIDY}MEW USED SUBSTITUTE\n"))
        .with("endless.ppl", ENDLESS);
    folder.run("pokerun invalid.ppl").status(1).stderr_has("error[unknown-name]").check();
    for engine in ["reference", "optimized"] {
        let run = |arguments: &str| folder.run(&format!("pokerun --engine {engine} {arguments}"));
        run("reads.ppl").status(1).stdout("hi\n").stderr_has("reads.ppl:4:").check();
        run("--halt-on-eof reads.ppl").stdout("hi\n").check();
        run("--max-steps 6 endless.ppl").status(3).stdout("1\n1\n").stderr_has("the step limit").check();
    }
}

#[test]
fn a_faulty_call_says_what_to_do() {
    let folder = Folder::new().with("a.ppl", TIDY);
    folder.run("pokerun").status(2).stderr_has("<FILE>").check();
    folder.run("pokerun .").refuses(".: this is a folder; `--batch` runs the cases in one");
    folder.run("pokerun a.ppl a.ppl").refuses("give one program, or `--batch` to run several as cases");
    folder.run("pokerun --trace json a.ppl").refuses("write `--trace=json`, with the equals sign");
    folder.run("pokerun --bless a.ppl").status(2).stderr_has("--batch").check();
    folder
        .run("pokerun --trace --engine optimized a.ppl")
        .refuses("`--trace` needs the reference engine; leave out `--engine`");
    folder
        .run("pokerun --allow-dir gone a.ppl")
        .refuses("cannot open the folder gone: no such file or directory");
    let warning = "warning: `--repeat` has no effect here: it is for textpcg programs\n";
    folder.run("pokerun --repeat 2 a.ppl").stdout("hi\n").stderr(warning).check();
}

#[test]
fn a_seed_fixes_the_randomness() {
    let folder = Folder::new().with("a.ppl", DICE);
    let roll = |flags: &str| folder.run(&format!("pokerun {flags} a.ppl")).stdout_has("\n").check();
    assert_eq!(roll("--seed 7"), roll("--seed 7 --engine reference"));
    assert_ne!(roll("--seed 7"), roll("--seed 8"));
    assert_ne!(roll(""), roll(""));
}

#[test]
fn a_trace_has_a_line_for_each_step() {
    let folder = Folder::new().with("a.ppl", TIDY);
    let [_, text] =
        folder.run("pokerun --trace a.ppl").stdout("hi\n").stderr_has("    2  2:1     NAME MEW").check();
    assert!(text.lines().count() == 3 && text.contains("[MEW: no value → \"hi\"]\n"), "{text}");
    let [_, lines] = folder.run("pokerun --trace=json a.ppl").stdout("hi\n").stderr_has("{").check();
    let steps: Vec<_> = lines.lines().map(json).collect();
    let changes = serde_json::json!([{ "name": "MEW", "before": "no value", "after": "\"hi\"" }]);
    let second =
        serde_json::json!({ "step": 2, "line": 2, "column": 1, "action": "NAME MEW", "changes": changes });
    assert_eq!((steps.len(), &steps[1]), (3, &second));
}

#[test]
fn a_program_reaches_only_the_allowed_folders() {
    let folder = Folder::new().with("work/sub/in.txt", "\u{feff}inside").with("other/out.txt", "outside");
    symlink("../other", folder.path("work/door")).unwrap();
    symlink("../other/new.txt", folder.path("work/dangling")).unwrap();
    symlink(folder.path("work/sub/in.txt"), folder.path("work/shortcut")).unwrap();
    let absolute = |name: &str| folder.path(name).display().to_string();
    let run =
        |flags: &str, program: String| folder.run(&format!("cd work; pokerun {flags} -")).stdin(program);
    for path in ["sub/in.txt", "sub/../sub/in.txt", "shortcut", &absolute("work/sub/in.txt")] {
        run("", reading(path)).stdout("inside\n").check();
    }
    for path in ["../other/out.txt", "door/out.txt", &absolute("other/out.txt")] {
        run("", reading(path)).status(1).stderr_has("--allow-dir").check();
        run("--allow-dir ../other", reading(path)).stdout("outside\n").check();
    }
    for path in ["../other/out.txt", "../other/new.txt", "door/new.txt", "dangling"] {
        run("", writing(path)).status(1).stderr_has("--allow-dir").check();
    }
    folder.run("ls other; cat other/out.txt").stdout("out.txt\noutside").check();
    run("", writing("sub/in.txt")).check();
    run("--allow-dir ../other", writing("door/new.txt")).check();
    folder.holds("work/sub/in.txt", "new");
    folder.holds("other/new.txt", "new");
}

#[test]
fn a_file_that_is_no_text_is_a_runtime_error() {
    let folder = Folder::new().with("legacy.txt", b"caf\xe9");
    folder.run("mkfifo pipe").check();
    for (path, cause) in
        [("legacy.txt", "it is not UTF-8"), ("pipe", "not a regular file"), (".", "not a regular file")]
    {
        folder.run("pokerun -").stdin(reading(path)).status(1).stderr_has(cause).check();
    }
}

#[test]
fn a_json_trace_has_only_json_lines() {
    let folder = Folder::new().with("a.pokes", "7 stack +");
    let line = "pokec --to pokelang a.pokes | pokerun --trace=json -";
    let [_, trace] = folder.run(line).status(1).stderr_has("").check();
    let lines: Vec<_> = trace.lines().map(crate::harness::json).collect();
    assert_eq!((lines.len(), &lines[1]["aside"]), (4, &"stack: 7".into()), "{trace}");
    assert_eq!((&lines[2]["step"], &lines[3]["rule"]), (&2.into(), &"runtime-error".into()));
}

#[test]
fn on_a_terminal_each_step_of_a_trace_starts_a_line() {
    let folder = Folder::new().with("a.pokes", "7 outi skip");
    let shown = folder.on_terminal("pokec --to pokelang a.pokes | pokerun --trace -");
    let starts: Vec<_> = shown.lines().take(4).map(|line| line.get(..5).unwrap_or(line)).collect();
    assert_eq!(starts, ["    1", "7", "    2", "    3"]);
}

#[test]
fn a_byte_order_mark_before_a_number_is_named() {
    let converts = "WILD MEW APPEARED\nMEW USED SUBSTITUTE\nMEW USED CONVERSION\n";
    let folder = Folder::new().with("a.ppl", converts);
    folder.run("echo read | pokec --to pokelang - -o a.poke").check();
    for program in ["a.ppl", "a.poke"] {
        let call = folder.run(&format!("pokerun {program}")).stdin("\u{feff}12\n");
        call.status(1).stderr_has("byte-order mark").check();
    }
}

#[test]
fn the_tree_of_an_invalid_pasted_program_adds_up_to_the_file() {
    fn text_of(node: &serde_json::Value, text: &mut String) {
        assert_eq!(node["start"], text.len());
        match node["children"].as_array() {
            Some(children) => children.iter().for_each(|child| text_of(child, text)),
            None => *text += node["text"].as_str().unwrap(),
        }
        assert_eq!(node["end"], text.len());
    }
    let file = "```\n(say \"é\") // hi\n(if (not\n```\n";
    let folder = Folder::new().with("a.tpcg", file).with("deep.tpcg", "(not ".repeat(2000));
    let [json, _] = folder.run("pokerun --emit tree --format json a.tpcg").stdout_has("").check();
    let mut text = String::new();
    text_of(&serde_json::from_str(&json).unwrap(), &mut text);
    assert_eq!(text, file);
    folder.run("pokerun --emit tree a.tpcg").stdout_has("\n  Comment 15..20 \"// hi\"\n").check();
    folder
        .run("pokerun --emit tree --format json deep.tpcg")
        .stdout_has(r#""start":9995,"end":9999"#)
        .check();
    folder.run("pokerun --emit tree --format json deep.tpcg").stdout_has(r#":10000,"text":" "}]}"#).check();
    folder.run("pokerun --format json a.tpcg").refuses("`--format` needs `--batch` or `--emit tree`");
}
