//! Flags and settings that reach into one dialect.

use crate::harness::Folder;

/// Pushes 1.
const PUSH: &str = "Go! BULBASAUR!\nFoe MISTY sends out SQUIRTLE!\nFoe SQUIRTLE uses TACKLE!\n";

#[test]
fn pokelang_can_hide_its_stack_and_show_its_words() {
    let folder = Folder::new().with("a.poke", PUSH);
    folder.run("pokerun a.poke").stdout("1\n").check();
    folder.run("pokerun --no-stack a.poke").check();
    folder.run("pokefmt --annotate - <a.poke").stdout_has("// 1\n").check();
    let both = "pokefmt --canonical --annotate - <a.poke >b.poke";
    folder.run(&format!("{both} && pokec --to pokelang a.poke | cmp - b.poke")).check();
    folder.with("a.pokes", "1").run("pokerun --no-stack a.pokes").check();
}

#[test]
fn strict_comes_from_a_flag_a_case_or_the_configuration() {
    let folder = Folder::new().with("a.poke", format!("{PUSH}Foe SQUIRTLE uses TACKLE!\n"));
    folder.run("pokerun a.poke").stdout("1,1\n").check();
    folder.run("pokecheck -q").status(1).stdout_has("warning[").check();
    folder.run("pokerun --strict a.poke").status(1).stderr_has("a.poke:4:").check();
    folder.run("pokecheck -q --strict").status(1).stdout_has("error[").check();
    folder.write("pokekit.toml", "strict = true");
    folder.run("pokerun a.poke").status(1).stderr_has("a.poke:4:").check();
    folder.run("pokecheck -q").status(1).stdout_has("error[").check();
    folder.run("pokerun --batch").status(1).stdout_has("exit status 1, expected 0").check();
    folder.with("a.toml", "strict = false").run("pokerun --batch").stdout_has("1 case: 1 passed").check();
}

#[test]
fn textpcg_repeats_and_prints_its_values() {
    let folder = Folder::new().with("a.tpcg", "(set 0 (+ (get 0) 1));\n");
    folder.run("pokerun --values --repeat 3 a.tpcg").stdout("1\n2\n3\n").check();
    folder.run("pokerun --batch --bless --values --repeat 2").stdout_has("1 blessed").check();
    folder.holds("a.toml", "values = true\nrepeat = 2\n");
    folder.holds("a.out", "1\n2\n");
}

#[test]
fn markup_follows_the_terminal_or_the_flag() {
    let folder = Folder::new().with("a.tpcg", "(set main_text \"<fg=red>hot\");\n");
    folder.run("pokerun a.tpcg").stdout("<fg=red>hot").check();
    folder.run("pokerun --markup plain a.tpcg").stdout("hot").check();
    let [coloured, _] = folder.run("pokerun --markup ansi a.tpcg").stdout_has("\x1b[31mhot").check();
    assert_eq!(folder.on_terminal("pokerun a.tpcg").trim_end(), coloured);
    assert_eq!(folder.on_terminal("NO_COLOR=1 pokerun a.tpcg").trim_end(), "hot");
}

#[test]
fn the_line_width_comes_from_the_flag_or_the_configuration() {
    let (wide, narrow) = ("(+ 1000 2000 3000);\n", "(+ 1000\n  2000\n  3000);\n");
    let folder = Folder::new().with("pokekit.toml", "line_width = 12");
    let format = |flags: &str| folder.run(&format!("pokefmt {flags} -")).stdin(wide);
    format("").stdout(narrow).check();
    format("--isolated").stdout(wide).check();
    format("--line-width 40").stdout(wide).check();
}
