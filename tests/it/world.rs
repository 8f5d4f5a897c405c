//! `--world` and `--save-world`.

use crate::harness::Folder;

const VISIT: &str = "(set 0 (+ (get 0) 1));\n(feoir (set main_text (+ (get main_text) (get object_iterator.name) (get 0))));\n";
const CAVE: &str = "[caller]\nname = \"Zoé\"\n\n[[objects]]\nname = \"Bat\"\n\n[registers]\n0 = 4\n";

fn folder() -> Folder {
    Folder::new().with("a.tpcg", VISIT).with("w.toml", CAVE)
}

#[test]
fn two_runs_through_a_saved_world_are_one_repeated_run() {
    let (folder, twice) = (folder(), "Player5Zoé5Bat5Player6Zoé6Bat6");
    folder.run("pokerun --world w.toml --repeat 2 --save-world both.toml a.tpcg").stdout(twice).check();
    let once = || folder.run("pokerun --world w.toml --save-world w.toml a.tpcg");
    once().stdout("Player5Zoé5Bat5").check();
    once().stdout(twice).check();
    folder.run("cmp w.toml both.toml").check();
}

#[test]
fn a_world_may_be_saved_as_windows_and_old_editors_do() {
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{}", CAVE.replace('\n', "\r\n"));

    for bytes in [marked.clone().into_bytes(), utf16(marked), CAVE.replace('\n', "\r").into_bytes()] {
        folder().with("w.toml", bytes).run("pokerun --world w.toml a.tpcg").stdout("Player5Zoé5Bat5").check();
    }
}

#[test]
fn a_world_in_a_legacy_encoding_gets_a_warning() {
    let folder = folder().with("w.toml", CAVE.chars().map(|c| c as u8).collect::<Vec<u8>>());
    let call = folder.run("pokerun --world w.toml a.tpcg");
    call.stdout("Player5Zoé5Bat5").stderr_has("read as Windows-1252").check();
}

#[test]
fn a_faulty_world_is_refused_with_its_line_before_the_script_runs() {
    let folder = folder();
    let run = |world: &str| {
        folder.write("w.toml", world);
        folder.run("pokerun --world w.toml a.tpcg")
    };
    run("[player]\r\nhitpoint = 3")
        .refuses("w.toml:2:1: there is no key `hitpoint` here; did you mean hitpoints?");
    run("[player]\nattack = 1.5").refuses("w.toml:2:10: `attack` holds an integer, not a float");
    run("\nmain_text = “Hi”").status(2).stderr_has("the line has curly quotes").check();
    folder
        .run("pokerun --world gone.toml a.tpcg")
        .refuses("cannot read gone.toml: no such file or directory");
}

#[test]
fn only_a_script_that_ran_to_its_end_saves_the_world() {
    let folder = folder().with("invalid.tpcg", "(sya 1);").with("error.tpcg", "(set 1 (/ 1 0));");
    let run = |rest: &str| folder.run(&format!("pokerun --world w.toml --save-world w.toml {rest}"));
    run("invalid.tpcg").status(1).stderr_has("w.toml was not written").check();
    run("--max-steps 3 a.tpcg").status(3).stderr_has("w.toml was not written").check();
    folder.holds("w.toml", CAVE);
    run("error.tpcg").status(1).stderr_has("division by zero").check();
    run("- --dialect textpcg").stdin("(get 1);").status(1).stderr_has("Error from an earlier run").check();
}

#[test]
fn a_world_is_not_saved_where_it_would_do_harm_or_has_no_use() {
    let folder = folder().with("empty.ppl", "");
    folder
        .run("pokerun --save-world ./a.tpcg a.tpcg")
        .refuses("a.tpcg: `--save-world` would overwrite the script");
    folder.holds("a.tpcg", VISIT);
    folder
        .run("pokerun --save-world no/w.toml a.tpcg")
        .stdout("Player1Stranger1")
        .refuses("cannot write no/w.toml: no such file or directory");
    folder
        .run("pokerun --save-world w.toml empty.ppl")
        .stderr_has("`--save-world` has no effect here")
        .check();
    folder.holds("w.toml", CAVE);
    folder.run("pokerun --batch --world w.toml").status(2).stderr_has("cannot be used with").check();
}

#[test]
fn a_destroyed_caller_gets_a_warning() {
    let warning = "warning: the caller in w.toml has been destroyed, so its script does not run\n";
    folder()
        .with("w.toml", "caller.destroyed = true")
        .run("pokerun --world w.toml a.tpcg")
        .stderr(warning)
        .check();
}
