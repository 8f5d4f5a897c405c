//! `pokec`. The scripts that it writes are run by the tests beside the compiler.

use crate::harness::{Folder, files_in, in_project};
use crate::programs::{TIDY, as_saved};

const SQUARES: &str = "// Squares\n[ 1 2 3 ] { DUP * } map// done\n";
const SQUARES_BACK: &str = "[ 1 2 3 ] {\n  dup *\n} map\n";

#[test]
fn every_word_assembles_into_a_strict_formatted_battle_and_back() {
    let words = "0 150 + - * / > >= == <= < dup pop swap rot3 skip exec ifelse while [ ] get put append join len arrpop \
                 fold map store load outa outi outn read dict stack debug";
    let folder = Folder::new().with("a.pokes", format!("{{ {words} }}"));
    folder.run("pokec --to pokelang a.pokes -o a.poke && pokefmt -q --check --annotate a.poke").check();
    folder.run("pokerun --strict a.poke").stdout(format!("{{ {words} }}\n")).check();
    folder.run("pokec --to pokestack a.poke | pokec --to pokelang - | cmp - a.poke").check();
}

#[test]
fn any_integer_can_be_written() {
    let numbers = format!("151,-1,1025,-9223372036854775809,{}", "1234567890".repeat(30));
    let call = Folder::new().with("a.pokes", numbers.replace(',', " "));
    call.run("pokec --to pokelang a.pokes | pokerun --strict -").stdout(format!("{numbers}\n")).check();
}

#[test]
fn pokestack_is_read_however_it_was_saved() {
    let folder = Folder::new();
    for file in as_saved(SQUARES) {
        folder.run("pokec --to pokestack -").stdin(file).stdout(SQUARES_BACK).check();
    }
}

#[test]
fn the_corpus_survives_a_round_trip() {
    let folder = Folder::new();
    let battles = files_in(&in_project("corpus/pokelang"));
    for path in &battles {
        folder.write(path.file_name().unwrap().to_str().unwrap(), std::fs::read(path).unwrap());
    }
    let round_trip =
        "for f in *.poke; do pokec --to pokestack $f | pokec --to pokelang - -o $f || exit; done";
    folder.run(&format!("{round_trip}; pokerun --batch --strict")).stdout_has(" passed\n").check();
}

#[test]
fn a_draft_becomes_a_released_battle() {
    let draft = "> Go! PIDGEY!\n> Foe AL sends out MEW!\n> PIDGEY uses TACKLE!\n> PIDGEY uses GUST!\n";
    let folder = Folder::new().with("a.poke", draft);
    folder.run("pokec --to pokestack a.poke").stdout("151 dup\n").check();
    folder
        .run("pokec --to pokelang a.poke | pokerun --strict --dialect pokelang -")
        .stdout("151,151\n")
        .check();
}

#[test]
fn an_error_points_into_the_source_and_leaves_the_output_alone() {
    let folder = Folder::new().with("old.poke", "old");
    for (text, status, place, message) in [
        ("1\n  dupp", 1, "2:3", "did you mean dup?"),
        ("1 {dup }", 1, "1:3", "put white space around each bracket"),
        ("1 1 Ember", 1, "1:5", "the word of this move is `+`"),
        ("1.5", 1, "1:1", "a number is an optional sign and decimal digits"),
        ("{ { }", 1, "1:1", "this block is never closed"),
        ("{ } // }\n}", 1, "2:1", "there is no open block to close"),
        (&"9".repeat(400_000), 3, "1:1", "the integer memory limit"),
    ] {
        folder.write("a.pokes", text);
        let call = folder.run("pokec --to pokelang a.pokes -o old.poke").status(status);
        let [_, errors] = call.stderr_has(message).check();
        assert!(errors.contains(&format!("a.pokes:{place}\n")), "{errors}");
        assert_eq!(errors.matches("error[").count(), 1, "{errors}");
    }
    folder.write("a.poke", "Go! MEW!\nFoe AL sends out MUK!\nMEW uses TAKLE!\n");
    folder.run("pokec --to js a.poke -o old.poke").status(1).stderr_has("a.poke:3:10").check();
    folder.holds("old.poke", "old");
}

#[test]
fn a_listing_becomes_a_tape_and_back() {
    let folder = Folder::new().with("a.listing", "top+10 * 6\ntop+1 * 5 // A\n3\nhalt\n");
    folder.run("pokec --to parappa a.listing -o a.parappa && pokerun a.parappa").stdout("A").check();
    folder.run("pokefmt -q --check a.parappa && pokecheck -q a.parappa").check();
    folder.run("pokec --to listing a.parappa").stdout_has("3  print     // cell 12\n").check();
    folder.run("pokec --to listing - <a.parappa | pokec --to parappa - | cmp - a.parappa").check();
    folder.run("pokec --to parappa -").stdin("3\npritn").status(1).stderr_has("<stdin>:2:1").check();
    folder.run("pokec --to listing -").stdin(b"R\xb7\xb7 R").status(1).stderr_has("encoding").check();
    folder
        .run("pokec --to js a.listing")
        .refuses("a.listing: this is a listing, which translates only with `--to parappa`");
    folder
        .run("pokec --to parappa a.parappa")
        .refuses("a.parappa: this is PaRappa, which translates only with `--to listing`");
}

#[test]
fn a_faulty_call_is_refused() {
    let folder = Folder::new().with("a.pokes", SQUARES).with("a.ppl", TIDY);
    folder
        .run("pokec --to js a.ppl")
        .refuses("a.ppl: this is PokePL, but pokec reads only PokeLang, PokeStack and PaRappa");
    folder
        .run("pokec --to pokestack a.pokes -o ./a.pokes")
        .refuses("a.pokes: the output would replace the source; name another file");
    folder.run("pokec --to js a.pokes -o no/a.js").refuses("cannot write no/a.js: no such file or directory");
    folder.run("pokec a.pokes").status(2).stderr_has("--to <TARGET>").check();
    folder.run("pokec --generate-man").stdout_has(".TH pokec 1").check();
}

#[test]
fn deep_blocks_give_text_of_linear_size() {
    let folder = Folder::new().with("a.pokes", "{ ".repeat(4000) + &"} exec ".repeat(4000));
    for target in ["js", "pokestack"] {
        let [text, _] = folder.run(&format!("pokec --to {target} a.pokes")).stdout_has("exec").check();
        assert!(text.len() < 4000 * 300, "{target}: {}", text.len());
    }
    folder.write("a.pokes", "{ ".repeat(5000) + &"} ".repeat(5000));
    folder.run("pokec --to pokelang a.pokes").status(3).stderr_has("nesting limit").check();
}
