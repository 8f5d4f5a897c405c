//! `pokekit.toml`.

use crate::harness::Folder;
use crate::programs::{MESSY, TIDY, WASTEFUL, as_saved};
use crate::walking::{messy, selects};

#[test]
fn excludes_hold_for_named_files_only_when_forced() {
    let folder =
        messy(&["a.ppl", "vendor/b.ppl", "sub/vendor/c.ppl", "old.ppl", "sub/old.ppl", "vendor/own/d.ppl"])
            .with("pokekit.toml", "exclude = ['vendor', './old.ppl']")
            .with("vendor/own/pokekit.toml", "");
    selects(&folder, "pokefmt", &["a.ppl", "sub/old.ppl"]);
    selects(&folder, "cd sub; pokefmt ..", &["../a.ppl", "../sub/old.ppl"]);
    selects(&folder, "pokefmt vendor/b.ppl", &["vendor/b.ppl"]);
    selects(&folder, "pokefmt --force-exclude vendor vendor/b.ppl vendor/own/d.ppl sub/../old.ppl", &[]);
    selects(&folder, "pokefmt --force-exclude a.ppl old.ppl", &["a.ppl"]);
    selects(&folder, "pokefmt --isolated sub", &["sub/old.ppl", "sub/vendor/c.ppl"]);
    folder.run("pokecheck --force-exclude old.ppl").stderr("no programs checked\n").check();
}

#[test]
fn excludes_match_only_below_the_root() {
    let folder = messy(&["vendor/project/a.ppl"])
        .with("vendor/project/pokekit.toml", "exclude = ['vendor', 'project']");
    selects(&folder, "pokefmt --force-exclude vendor/project/a.ppl", &["vendor/project/a.ppl"]);
    selects(&folder, "cd vendor/project; pokefmt --force-exclude", &["a.ppl"]);
}

#[test]
fn a_named_configuration_replaces_the_nearest() {
    let folder = messy(&["a.ppl", "b.ppl"])
        .with("pokekit.toml", "exclude = ['a.ppl']")
        .with("ci/other.toml", "exclude = ['/b.ppl']");
    selects(&folder, "pokefmt --config ci/other.toml", &["a.ppl"]);
    folder.run("pokefmt --config gone.toml").refuses("cannot read gone.toml: no such file or directory");
}

#[test]
fn excluded_standard_input_is_echoed() {
    let folder = Folder::new().with("pokekit.toml", "exclude = ['vendor']");
    folder.run("pokefmt --stdin-filename new/a.ppl").stdin(MESSY).stdout(TIDY).check();
    for line in ["pokefmt", "pokefmt --force-exclude -", "pokecheck -q --fix"] {
        folder
            .run(&format!("{line} --stdin-filename vendor/a.ppl"))
            .stdin("not  a program")
            .stdout("not  a program")
            .check();
    }
    folder.run("pokefmt --check --stdin-filename vendor/a.ppl").stdin(MESSY).check();
}

#[test]
fn later_overrides_outrank_earlier_ones_and_flags_outrank_all() {
    let config = "
        rules.unused-value = false
        [[override]]
        files = ['on']
        rules = { unused-value = true }
        [[override]]
        files = ['*/off.ppl']
        rules = { unused-value = false }";
    let folder = ["a.ppl", "on/b.ppl", "on/off.ppl", "own/c.ppl"]
        .iter()
        .fold(Folder::new(), |it, name| it.with(name, WASTEFUL));
    let folder = folder.with("pokekit.toml", config).with("own/pokekit.toml", "");
    let list = |flags: &str| folder.run(&format!("pokecheck -q --format short {flags} | cut -d: -f1"));
    list("").stdout("on/b.ppl\nown/c.ppl\n").check();
    list("--select unused-value a.ppl").stdout("a.ppl\n").check();
    list("--ignore unused-value").check();
}

#[test]
fn every_tool_takes_the_dialect_from_a_glob() {
    let config = "[[override]]\nfiles = ['*.tpcg']\ndialect = 'PokePL'";
    let folder = Folder::new().with("a.tpcg", TIDY).with("pokekit.toml", config);
    folder
        .run("pokefmt -q --check && pokecheck -q && pokerun a.tpcg && pokerun --batch")
        .stdout_has("hi\n1 case: 1 passed")
        .check();
}

#[test]
fn a_slip_is_reported_once_with_its_place_and_a_suggestion() {
    for (config, message) in [
        ("exlude = []", "1:1: there is no key `exlude` here; did you mean exclude?"),
        ("\nline-width = 9", "2:1: there is no key `line-width` here; did you mean line_width?"),
        ("[rules]\nunused-valeu = false", "2:1: there is no rule `unused-valeu`; did you mean unused-value?"),
        ("rules.syntax-error = false", "1:7: `syntax-error` cannot be turned off"),
        ("dialect = 'pokelng'", "1:11: there is no dialect `pokelng`; did you mean pokelang?"),
        ("line_width = 0", "1:14: this must be a whole number from 1 to 65535"),
        ("[[override]]\nstrict = true", "1:1: an override needs `files`"),
        ("exclude = ['a{']", "1:12: `a{` is no glob"),
        ("exclude = ['old\\battles']", "globs separate folders with `/`"),
        ("line_width = '9'", "1:14: this must be a whole number from 1 to 65535, with no quotes"),
        ("[[override]]\nfile = []", "2:1: there is no key `file` here; did you mean files?"),
        ("[override]\nfiles = []", "a section that starts with `[[override]]`"),
        ("strict = 'yes'", "1:10: invalid type"),
        ("exclude = [“old”]", "the line has curly quotes"),
        ("strict\u{a0}= true", "the line has a no-break space"),
    ] {
        let folder = messy(&["bad/a.ppl", "bad/sub/b.ppl", "good/c.ppl"]).with("bad/pokekit.toml", config);
        let [_, errors] = folder.run("pokefmt -q").status(2).stderr_has(message).check();
        assert!(errors.lines().count() == 1 && errors.contains("bad/pokekit.toml:"), "{errors}");
        folder.holds("bad/a.ppl", MESSY);
        folder.holds("good/c.ppl", TIDY);
    }
}

#[test]
fn it_is_read_however_it_was_saved() {
    let folder = messy(&["é.ppl", "b.ppl"]);
    for saved in
        as_saved("# Ours\nexclude = ['é.ppl']\n").into_iter().chain([b"exclude = ['\xe9.ppl']".to_vec()])
    {
        folder.write("pokekit.toml", saved);
        selects(&folder, "pokefmt", &["b.ppl"]);
    }
}

#[test]
fn one_that_cannot_be_read_is_an_error() {
    let folder = messy(&["a.ppl"]);
    folder
        .run("ln -s gone pokekit.toml; pokefmt -q")
        .status(2)
        .stderr_has("pokekit.toml: no such file")
        .check();
    folder.write("huge.toml", "#".repeat((64 << 20) + 1));
    folder.run("pokefmt --config huge.toml").status(3).stderr_has("the TOML size limit of 64 MiB").check();
}

#[test]
fn a_configured_edition_leaves_pokestack_alone() {
    let folder = Folder::new().with("pokekit.toml", "dialect = 'pokelang-draft'").with("a.pokes", "6 7 *\n");
    folder.run("pokecheck -q && pokerun a.pokes").stdout("42\n").check();
}
