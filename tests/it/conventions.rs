//! What holds for every tool.

use crate::harness::{Folder, TOOLS};
use crate::programs::{ENDLESS, MESSY, MISSPELT, TIDY, UNPARSABLE};

/// Each tool, with the flags that make it print nothing of its own when all is well.
const QUIET: [&str; 3] = ["pokerun", "pokefmt -q", "pokecheck -q"];

#[test]
fn each_tool_describes_itself() {
    let folder = Folder::new();
    for tool in TOOLS.into_iter().chain(["pokediff"]) {
        folder
            .run(&format!("{tool} --version"))
            .stdout(format!("{tool} {}\n", env!("CARGO_PKG_VERSION")))
            .check();
        folder.run(&format!("{tool} --help")).stdout_has(format!("Examples:\n  {tool} ")).check();
        folder.run(&format!("{tool} --generate-man")).stdout_has(format!(".TH {tool} 1")).check();
        for shell in ["bash", "zsh", "fish"] {
            folder
                .run(&format!("{tool} --generate-completions {shell}"))
                .stdout_has("pokelang-draft")
                .check();
        }
        folder
            .run(&format!("{tool} --dialect pokepll a"))
            .status(2)
            .stderr_has("similar value exists: 'pokepl'")
            .check();
    }
}

#[test]
fn a_file_that_cannot_be_used_is_named_with_the_cause() {
    let folder = Folder::new()
        .with("empty.poke", "")
        .with("prose.txt", "1 2 3")
        .with("binary.poke", b"\x7fELF\x02\x01\0\0\0\0\0\0\0\0\xff")
        .with("cut.ppl", b"\xff\xfeW\0I");
    folder
        .run("pokerun empty.poke")
        .refuses("empty.poke: it is empty, so its dialect is unknown; name one with `--dialect`");
    for tool in QUIET {
        for (name, message) in [
            ("gone.ppl", "cannot read gone.ppl: no such file or directory"),
            ("prose.txt", "prose.txt: the text fits no dialect; name one with `--dialect`"),
            (
                "binary.poke",
                "binary.poke: it holds binary data, which fits no dialect; name one with `--dialect`",
            ),
            (
                "cut.ppl",
                "cut.ppl: the file is marked as UTF-16, but byte 4 is not; it may be cut short or damaged",
            ),
        ] {
            folder.run(&format!("{tool} {name}")).refuses(message);
        }
    }
}

#[test]
fn an_oversized_source_is_refused_from_a_file_a_device_or_a_pipe() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("huge.ppl")).unwrap().set_len((64 << 20) + 1).unwrap();
    for tool in QUIET {
        for (source, name) in
            [("huge.ppl", "huge.ppl"), ("/dev/zero", "/dev/zero"), ("- </dev/zero", "<stdin>")]
        {
            let message = format!("error: {name}: the file is larger than the source size limit of 64 MiB\n");
            folder.run(&format!("{tool} {source}")).status(3).stderr(message).check();
        }
    }
}

#[test]
fn pokec_writes_no_battle_that_nests_too_deep_to_read() {
    let blocks = |depth: usize| "{ ".repeat(depth) + &"} ".repeat(depth);
    let folder = Folder::new().with("a.pokes", blocks(4095)).with("b.pokes", blocks(4096));
    folder.run("pokec --to pokelang a.pokes -o a.poke && pokefmt -q --check a.poke").check();
    folder.run("pokec --to pokelang b.pokes").status(3).stderr_has("the nesting limit").check();
}

#[test]
fn nesting_is_accepted_or_refused_alike_on_worker_threads() {
    let nested = |depth: usize| {
        format!(
            "WILD MEW APPEARED\nLEVEL MEW LIKE {}1{}\nMEW USED GROWL\n",
            "(- ".repeat(depth),
            " -)".repeat(depth)
        )
    };
    let folder = Folder::new().with("a.ppl", nested(1000)).with("b.ppl", nested(1000));
    folder
        .run("pokefmt -q -j2 && pokecheck -q -j2 && pokerun --batch -j2")
        .stdout_has("2 cases: 2 passed")
        .check();
    folder.write("b.ppl", nested(20_000));
    folder.run("pokerun b.ppl").status(3).stderr_has("the nesting limit").check();
    folder.run("pokefmt -j2").status(3).stderr_has("the nesting limit").check();
    folder.run("pokecheck -q -j2 --exit-zero").status(3).stdout_has("the nesting limit").check();
    folder.run("pokerun --batch -j2").status(1).stdout_has("the nesting limit").check();
}

#[test]
fn a_closed_pipe_ends_a_tool_quietly() {
    let long = format!("~{}\n{}", "x".repeat(100), "mew  used growl\n".repeat(20_000));
    let folder = Folder::new().with("endless.ppl", ENDLESS).with("long.ppl", long);
    for (line, status) in [
        ("pokerun endless.ppl", 0),
        ("pokerun --trace endless.ppl 2>&1 >/dev/null", 0),
        ("pokefmt --dialect pokepl - <long.ppl", 0),
        ("pokefmt --diff long.ppl", 1),
        ("pokecheck --max-findings 2000 typos.ppl", 1),
    ] {
        folder.write("typos.ppl", "MEWW USED GROWL\n".repeat(2000));
        folder.run(&format!("({line}; echo $? >status) | head -n1 >/dev/null")).check();
        folder.holds("status", format!("{status}\n"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_output_device_is_a_fault_of_the_call() {
    let folder = Folder::new().with("a.ppl", MESSY).with("b.ppl", MISSPELT);
    for line in ["pokefmt - <a.ppl", "pokefmt --diff", "pokecheck", "pokerun --batch a.ppl", "pokerun --help"]
    {
        folder
            .run(&format!("{line} >/dev/full"))
            .refuses("cannot write to standard output: no space left on device");
    }
    folder.run("pokerun a.ppl >/dev/full").refuses("the program's input or output failed: no storage space");
}

#[test]
fn colour_follows_the_terminal_the_environment_and_the_flag() {
    let folder = Folder::new().with("a.ppl", UNPARSABLE);
    for tool in TOOLS {
        let is_coloured = |line: String| folder.on_terminal(&line).contains('\x1b');
        assert!(is_coloured(format!("{tool} a.ppl")), "{tool}");
        assert!(!is_coloured(format!("NO_COLOR=1 {tool} a.ppl")), "{tool}");
        assert!(!is_coloured(format!("{tool} --color never a.ppl")), "{tool}");
        assert!(!is_coloured(format!("{tool} a.ppl 2>&1 | cat")), "{tool}");
        assert!(is_coloured(format!("NO_COLOR=1 {tool} --color always a.ppl 2>&1 | cat")), "{tool}");
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let hostile = "\x1b[2J\u{9b}\u{202e}\x07";
    let folder = Folder::new()
        .with(
            &format!("a{hostile}.ppl"),
            format!("{MISSPELT}wild muk appeared ~{hostile}\nMEWW USED GROWL ~{hostile}\n"),
        )
        .with(&format!("b{hostile}.ppl"), format!("{TIDY}{hostile}\n"))
        .with(&format!("c{hostile}.poke"), "")
        .with("d.ppl", TIDY.replace("hi", hostile))
        .with("d.out", "\x1b[1m")
        .with("wrong.toml", "\"\\u001b[2J\" = 1");
    let formats = ["pretty", "short", "json", "sarif", "github"].map(|it| format!("pokecheck --format {it}"));
    let batches = ["pretty", "json", "junit"].map(|it| format!("pokerun --batch --format {it} 2>/dev/null"));
    let others = [
        "pokecheck --diff --unsafe-fixes",
        "pokecheck --config wrong.toml",
        "pokecheck --select c*",
        "pokefmt --check",
        "pokefmt --diff",
        "pokefmt - <d.ppl",
        "pokerun b*",
        "pokerun --trace d.ppl >/dev/null",
        "pokerun --trace=json d.ppl >/dev/null",
    ];
    for line in formats.iter().chain(&batches).map(String::as_str).chain(others) {
        let shown = folder.on_terminal(&format!("NO_COLOR=1 {line}"));
        assert!(
            shown.contains('␛') || shown.contains("\\u001b") || line.contains("--select"),
            "{line}: {shown}"
        );
        assert!(!shown.contains(['\x1b', '\u{9b}', '\u{202e}', '\x07']), "{line}: {shown:?}");
    }
}
