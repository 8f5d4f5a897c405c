//! Pasted programs and legacy bytes, in each tool.

use crate::harness::Folder;

const PAGE: &str = "Try this:\n\n> ```\n> wild mew appeared\n> name mew 'hi'\n> mew used growl\n> ```\n";

#[test]
fn standard_input_is_detected_run_and_formatted_inside_its_wrapping() {
    let folder = Folder::new();
    folder.run("pokerun -").stdin(PAGE).stdout("hi\n").check();
    let formatted = "Try this:\n\n> ```\n> WILD MEW APPEARED\n> NAME MEW \"hi\"\n> MEW USED GROWL\n> ```\n";
    folder.run("pokefmt -").stdin(PAGE).stdout(formatted).check();
}

#[test]
fn traces_and_runtime_errors_have_the_places_of_the_file() {
    let folder = Folder::new().with("a.ppl", PAGE).with("b.ppl", PAGE.replace("> name mew 'hi'\n", ""));
    folder.run("pokerun --trace a.ppl").stdout("hi\n").stderr_has("  6:3 ").check();
    folder.run("pokerun b.ppl").status(1).stderr_has("b.ppl:5:").check();
}

#[test]
fn pokec_reads_a_pasted_battle() {
    let folder = Folder::new();
    let [battle, _] = folder.run("pokec --to pokelang -").stdin("6 7 *").stdout_has("uses").check();
    let page = format!("My battle:\n<pre>\n{battle}</pre>\n");
    folder.run("pokec --to pokestack -").stdin(&page).stdout("6 7 *\n").check();
    folder.run("pokec --to js -").stdin(page.repeat(2)).status(1).stderr_has("several code fences").check();
}
