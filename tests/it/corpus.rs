//! The example programs.

use crate::harness::{Folder, in_project};

fn copy() -> Folder {
    let folder = Folder::new();
    folder
        .run(&format!("cp -R {} .", shlex::try_quote(in_project("corpus").to_str().unwrap()).unwrap()))
        .check();
    folder
}

#[test]
fn every_case_passes_on_both_engines_and_in_canonical_form() {
    let folder = copy();
    for line in [
        "pokerun --batch --engine reference",
        "pokerun --batch --engine optimized",
        "pokefmt -q --canonical && pokerun --batch",
    ] {
        folder.run(line).stdout_has(" passed\n").check();
    }
}

#[test]
fn every_program_is_formatted_and_free_of_findings() {
    let folder = copy();
    folder.run("pokefmt --diff").stderr_has(" files already formatted\n").check();
    folder.run("pokecheck").stderr_has(" files checked: no findings\n").check();
}
